"""A file's heat demand as a year on the weather's calendar.

The load is the heat demand as a power. `periods` holds the file's table and the time that each of
its rows covers. A column is placed when it has been converted and laid on a timeline, which counts
steps through years of 365 days. One year, which goes by its first step, is then cut from the
timeline.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvarme.base.wording.notices import Notice, Warned
from solvarme.model.year import DAYS, Array, WeatherYear, month_of_step
from solvarme.readers.series.demand_columns import (
    heat_column,
    heat_unit,
    number_columns,
    temperature_columns,
)
from solvarme.readers.series.quantities import LOAD
from solvarme.readers.series.reading import (
    Periods,
    Placed,
    cut_year,
    joined,
    place_column,
    read_periods,
)
from solvarme.readers.settings import DemandFile
from solvarme.readers.tables.dates import Cells
from solvarme.readers.tables.table import File, read_table
from solvarme.readers.time import gaps
from solvarme.readers.time.timeline import Timeline

KEY = "network.demand"


@dataclass(frozen=True, eq=False)
class LoadedDemand(Warned):
    power_w: Array
    notices: list[Notice]
    description: str
    """What was read and how, in a sentence or two."""
    checksums: dict[str, str]
    """The SHA-256 of each file, by its name."""
    temperature_columns: list[str]
    """The file's columns that look like supply or return temperatures."""


def _load_warnings(file: File, power_w: Array) -> Iterator[Notice]:
    """Yield warnings about a year's negative load, days without any load, and spikes."""

    def date_of_max(values: Cells) -> str:
        # For flags, this is the date of the first that is set.
        return gaps.date_of(int(np.argmax(values)), len(values))

    if (negative := power_w < 0).any():
        yield file.notice(
            "load_negative", duration=gaps.duration(negative), date=date_of_max(negative)
        )
    if (idle := ~(power_w.reshape(DAYS, -1) != 0).any(axis=1)).any():
        yield file.notice("load_idle", days=idle.sum(), date=date_of_max(idle))
    usual_w = np.quantile(power_w, 0.99)
    if usual_w > 0 and (spikes := power_w > 4 * usual_w).any():
        when = {"date": date_of_max(power_w), "duration": gaps.duration(spikes)}
        yield file.notice("load_spikes", peak_mw=power_w.max() / 1e6, **when)


def _place_column(periods: Periods, settings: DemandFile) -> Placed:
    """Find one file's column of heat, and lay it on the timeline in W."""
    table = periods.table
    column, doubts = heat_column(table, periods.stamps, settings)
    unit, overruled = heat_unit(table, column, settings)
    placed = place_column(periods, column, unit, LOAD)
    return replace(placed, notices=doubts + overruled + placed.notices)


def _has_only_temperatures(periods: Periods) -> bool:
    temperatures = set(temperature_columns(periods.table))
    return bool(temperatures) and temperatures >= set(number_columns(periods.table, periods.stamps))


def place_load(files: Sequence[Periods], settings: DemandFile) -> tuple[list[Placed], Timeline]:
    """Return the column of heat in each of the demand's files, and their joined timeline in W.

    A file that holds only the network's temperatures is passed over. Heat that is no load is
    refused.
    """
    pairs = list(zip(files, settings.each_file(KEY).values(), strict=True))
    pairs = [pair for pair in pairs if not _has_only_temperatures(pair[0])] or pairs
    columns = [_place_column(*pair) for pair in pairs]
    has_heat = any((column.timeline.values > 0).any() for column in columns)
    for column in columns:
        known = column.timeline.values[~np.isnan(column.timeline.values)]
        if (known < 0).sum() > len(known) / 2 or not has_heat:
            raise column.timeline.file.fault(
                f"{column.what} is mostly negative or all 0; give the heat as positive numbers"
            )
    return columns, joined(columns, settings, KEY, "the load")


def read_demand(
    settings: DemandFile, weather: WeatherYear | None, spread: Callable[[Array], Array]
) -> LoadedDemand:
    """Read a year's load. `spread` turns 12 or 365 totals in Wh into hourly power in W.

    Without weather, the calendar is the standard time of the file's own zone.
    """
    tables = [read_table(own, key) for key, own in settings.each_file(KEY).items()]
    columns, timeline = place_load(read_periods(tables, weather), settings)
    start, monthly = timeline.chosen_start(), all(column.periods.monthly for column in columns)
    loaded = cut_year(columns, timeline, start, "the load")
    notices = [*loaded.notices, *_load_warnings(timeline.file, loaded.values)]
    power_w, notes = np.maximum(loaded.values, 0.0), [loaded.description]
    # Monthly and daily files both give one mean power for each day.
    if len(power_w) == DAYS:
        daily_wh = power_w * 24
        totals_wh = np.bincount(month_of_step(DAYS), daily_wh) if monthly else daily_wh
        power_w = spread(np.asarray(totals_wh, np.float64))
        notes.append(f"{'monthly' if monthly else 'daily'} totals, spread by degree-days")
    elif any(column.timeline.per_day == 1 for column in columns):
        notes.append("daily and monthly totals are even over their hours")
    if not monthly and (leap_w := timeline.leap_day_mean(start)):
        notes.append(f"29 February ({leap_w * 24 / 1e6:,.1f} MWh) is left out")
    names = (table.names[column] for table in tables for column in temperature_columns(table))
    temperatures = list(dict.fromkeys(names))
    return LoadedDemand(power_w, notices, "; ".join(notes), loaded.checksums, temperatures)
