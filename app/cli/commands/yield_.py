"""`solvarme yield`."""

from typing import Annotated

import typer

from solvarme.base.errors import InputError
from solvarme.cli import options, terminal

_RANGE_C = (0, 600)
_MOST_TEMPERATURES = 50


def parse_temperatures(text: str) -> list[float]:
    """Read a list such as `30,50,70`, and return its distinct temperatures in rising order."""
    advice = "give mean temperatures in °C, as in 30,50,72.5"
    try:
        values = {float(part) for part in text.replace(",", " ").split()}
    except ValueError:
        raise InputError(f"--temperatures is {text[:80]!r}; {advice}") from None
    if not 1 <= len(values) <= _MOST_TEMPERATURES:
        raise InputError(f"--temperatures has {len(values)} values; give 1 to {_MOST_TEMPERATURES}")
    for value in values:
        if not _RANGE_C[0] <= value <= _RANGE_C[1]:
            raise InputError(
                f"--temperatures has {value:g}; give {_RANGE_C[0]} to {_RANGE_C[1]} °C"
            )
    return sorted(values)


def command(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO",
            help=("A scenario file, or the name of a bundled scenario such as thisted."),
        ),
    ],
    temperatures: Annotated[
        str,
        typer.Option(
            metavar="LIST",
            help=("Compare at these mean fluid temperatures, in °C, separated by commas."),
        ),
    ] = "30,50,70,90,110",
    weather: options.WeatherFlag = None,
    demand: options.DemandFlag = None,
    settings: options.SetFlag = None,
    out: options.OutFlag = None,
    xlsx: options.XlsxFlag = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Compare the yield and cost of collector fields.

    Each field of the scenario is calculated alone for one year, at constant
    mean fluid temperatures. All of its heat counts as used.

    Example: solvarme yield thisted --temperatures 50,70,90
    """
    from solvarme.cli.views.field import show_yields
    from solvarme.results.field_results import write_yields
    from solvarme.scenarios.field_tools.yields import compare_fields
    from solvarme.scenarios.loading.load import load_scenario
    from solvarme.studies.storing.sources import Source

    means_c = parse_temperatures(temperatures)
    loaded = load_scenario(scenario, options.overrides(settings, weather, demand))
    result = compare_fields(loaded, means_c)
    folder, summary = write_yields(result, out, Source.of_scenario(loaded.name, scenario), xlsx)
    if as_json:
        terminal.print_json(summary["yield_kwh_m2"])
    else:
        show_yields(result)
    demand_warnings = (
        ["--demand changes no yield: all of each field's heat counts as used."] if demand else []
    )
    terminal.sign_off([*result.warnings, *demand_warnings], folder, as_json=as_json)
