"""`solvarme simulate`."""

from typing import Annotated

import typer

from solvarme.cli import options


def command(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO",
            help=("A scenario file, or the name of a bundled scenario such as taars."),
        ),
    ],
    weather: options.WeatherFlag = None,
    demand: options.DemandFlag = None,
    settings: options.SetFlag = None,
    out: options.OutFlag = None,
    xlsx: options.XlsxFlag = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Simulate one plant for one year.

    The command prints the plant's heat and costs. It writes a report and the
    tables behind it into the result folder.

    Example: solvarme simulate taars --set storage.volume_m3=5000
    """
    from solvarme.cli.views.plant import show_plant
    from solvarme.results.plant_results import write_plant
    from solvarme.scenarios.loading.load import load_scenario
    from solvarme.scenarios.simulation import simulate_year
    from solvarme.studies.storing.sources import Source

    result = simulate_year(load_scenario(scenario, options.overrides(settings, weather, demand)))
    source = Source.of_scenario(result.scenario.name, scenario)
    folder = write_plant(result, out, source, xlsx=xlsx)
    show_plant(result, folder, as_json=as_json)
