"""`solvarme tracking`."""

from solvarme.cli import log_options, options, terminal


def command(
    file: log_options.LogArgument,
    setup: log_options.SetupFlag = None,
    scenario: log_options.ScenarioFlag = None,
    field: log_options.FieldFlag = None,
    settings: log_options.SetFlag = None,
    out: options.OutFlag = None,
    as_json: options.JsonFlag = False,
) -> None:
    """Find the tracking error of troughs, and the light that it loses.

    The log must hold the time, and a column of inclinometer readings in degrees
    for each row of troughs.

    Describe the field in a setup file like the one below. You can give the same
    keys with --set, or take them from a scenario.

    latitude_deg: 57.39
    longitude_deg: 10.11
    field: {axis_azimuth_deg: 13.4, width_m: 5.77}

    Example: solvarme tracking angles.csv --setup setup.yaml
    """
    from solvarme.cli.views.field import show_tracking
    from solvarme.results.field_results import write_tracking
    from solvarme.scenarios.field_tools.setups import TrackingSetup, load_setup
    from solvarme.scenarios.field_tools.tracking import check_tracking
    from solvarme.studies.storing.sources import Source

    changes = options.overrides(settings)
    # The setup merges the scenario's site and field, then the setup file, then the changes.
    result = check_tracking(
        load_setup(
            TrackingSetup, log=file, overrides=changes, file=setup, scenario=scenario, field=field
        )
    )
    folder, summary = write_tracking(result, out, Source.of_log(file))
    if as_json:
        terminal.print_json(summary)
    else:
        show_tracking(result, field)
    terminal.sign_off(result.warnings, folder, as_json=as_json)
