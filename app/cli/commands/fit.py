"""`solvarme fit`."""

from typing import Annotated

import typer

from solvarme.cli import log_options, options, terminal


def command(
    file: log_options.LogArgument,
    setup: log_options.SetupFlag = None,
    scenario: log_options.ScenarioFlag = None,
    field: log_options.FieldFlag = None,
    collector: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=(
                "Fit nothing, and compare the log with this collector. Give a name from the "
                "catalogue, or a YAML file."
            ),
        ),
    ] = None,
    settings: log_options.SetFlag = None,
    out: options.OutFlag = None,
    as_json: options.JsonFlag = False,
) -> None:
    """Fit a collector's coefficients to a field's log.

    The command also compares the measured heat with the modelled heat. The log
    must hold the time, the irradiance, the flow or the heat, and the inlet,
    outlet and air temperatures.

    Describe the field in a setup file like the one below. You can give the same
    keys with --set, or take all but the fluid from a scenario.

    latitude_deg: 57.39
    longitude_deg: 10.11
    field: {area_m2: 2980, width_m: 2.3, rows: 18, row_pitch_m: 5, tilt_deg: 50}
    fluid: {name: propylene-glycol, glycol_share: 0.35}

    Example: solvarme fit log.csv --setup setup.yaml
    """
    from solvarme.cli.views.field import show_fit
    from solvarme.results.field_results import write_fit
    from solvarme.scenarios.field_tools.fitting import fit_log
    from solvarme.scenarios.field_tools.setups import FitSetup, load_setup
    from solvarme.studies.storing.sources import Source

    changes = options.overrides(settings) | ({"collector": collector} if collector else {})
    # The setup merges the scenario's site and field, then the setup file, then the changes.
    result = fit_log(
        load_setup(
            FitSetup, log=file, overrides=changes, file=setup, scenario=scenario, field=field
        )
    )
    folder, summary = write_fit(result, out, Source.of_log(file))
    if as_json:
        terminal.print_json(summary)
    else:
        show_fit(result)
    terminal.sign_off(result.warnings, folder, as_json=as_json)
