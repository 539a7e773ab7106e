"""`solvarme demand`: what was read from a heat demand file, and what looks wrong."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from solvarme.cli import terminal
from solvarme.cli.options import FileSetFlag, JsonFlag, overrides

if TYPE_CHECKING:
    from solvarme.readers.series.demand import LoadedDemand


def _read_demand_file(changes: dict[str, Any]) -> "LoadedDemand":
    """Read a year's heat load as the dotted scenario keys in `changes` describe it.

    The keys name the demand file, and perhaps a weather file.
    """
    from dataclasses import replace

    import numpy as np

    from solvarme.cli.file_settings import file_settings
    from solvarme.model.climate.load import spread_totals
    from solvarme.model.year import HOURS, Array
    from solvarme.readers.series.demand import read_demand
    from solvarme.readers.weather.reading import read_weather

    settings = file_settings(changes, block="network.demand")
    demand = settings.network.demand
    year = (
        read_weather(settings.weather).year
        if settings.weather.file or settings.weather.source
        else None
    )
    notes = []

    def spread(totals_wh: Array) -> Array:
        # Turn daily or monthly totals into an hourly load in W. `constant_share` of the heat is
        # even over the year, and the rest follows how far the air is below `base_c`.
        if year is None:
            notes.append("without --weather all days are taken as equally cold")
        air_c = year.air_c if year else np.zeros(HOURS)
        return spread_totals(totals_wh, air_c, demand.base_c, demand.constant_share)

    loaded = read_demand(demand, year, spread)
    return replace(loaded, description="; ".join([loaded.description, *notes]))


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help=("The heat demand, as a CSV, text or xlsx table. Several files are joined."),
        ),
    ],
    weather: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help=(
                "Take the site's time zone from this weather file. Daily or monthly totals are "
                "spread over the hours by its air temperatures."
            ),
        ),
    ] = None,
    settings: FileSetFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a heat demand file, and show what is read from it.

    The command prints the heat and the lowest and highest load of each month,
    and warns of what looks wrong.

    Example: solvarme demand load.csv --set network.demand.unit=MW
    """
    from calendar import month_abbr

    from solvarme.base.wording.labels import Label
    from solvarme.cli.tables import show_tables
    from solvarme.model.year import month_of_step, monthly_sums
    from solvarme.reports.page import Table

    loaded = _read_demand_file(overrides(settings, weather, demand=files))
    terminal.warn(loaded.warnings)
    # `monthly_sums` turns a year's power in W into each month's energy in Wh.
    monthly_mwh, power_mw = monthly_sums(loaded.power_w) / 1e6, loaded.power_w / 1e6
    if as_json:
        terminal.print_json(
            {
                "annual_mwh": float(monthly_mwh.sum()),
                "peak_mw": float(power_mw.max()),
                "monthly_mwh": monthly_mwh.tolist(),
                "description": loaded.description,
                "warnings": loaded.warnings,
            }
        )
        return
    terminal.say(loaded.description)
    if loaded.temperature_columns:
        names = ", ".join(loaded.temperature_columns)
        terminal.say(f"Temperatures that network.supply_c and return_c can name: {names}")
    terminal.say()
    # This gives the month, from 0, of each time step of the year.
    month = month_of_step(len(power_mw))
    periods = [(month_abbr[i + 1], monthly_mwh[i], power_mw[month == i]) for i in range(12)]
    rows = [
        [name, heat_mwh, period_mw.min(), period_mw.max()]
        for name, heat_mwh, period_mw in [*periods, ("Year", monthly_mwh.sum(), power_mw)]
    ]
    # A label holds a column's heading, its unit and its number of decimals.
    columns = [
        Label("Month"),
        Label("Heat", "MWh", 1),
        Label("Least", "MW", 3),
        Label("Peak", "MW", 3),
    ]
    show_tables([Table("Heat demand", columns, rows)])
