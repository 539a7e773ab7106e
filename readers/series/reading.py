"""The one way from a table's column to a year on the weather's calendar, for any quantity.

`read_periods` finds the time that each row covers. `place_column` converts a column and lays it on
a `Timeline`, which counts steps in standard time through years of 365 days. `joined` makes one
timeline of several files' columns, and `cut_year` cuts one year from that.

A stamp is a row's time as the file writes it, in seconds since 1970. A `Clock` says how far the
stamps are ahead of standard time. A `Quantity` is what the column holds, with its allowed range
from `low` to `high`, and a `Unit` converts the column's numbers to that quantity's unit.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvarme.base.wording.notices import Notice, Warned
from solvarme.model.year import Array, WeatherYear
from solvarme.readers.series.quantities import Quantity, Unit
from solvarme.readers.settings import TableFile
from solvarme.readers.tables.dates import Cells, Integers
from solvarme.readers.tables.jumps import HAVE_NO_LEVEL, change_at_seam, check_pasting
from solvarme.readers.tables.table import Table
from solvarme.readers.time import gaps, holding, joining, zones
from solvarme.readers.time.stamps import DAY_S, LEADS, Stamps, read_stamps
from solvarme.readers.time.stated import END, START
from solvarme.readers.time.timeline import (
    Timeline,
    delay,
    place,
    step_lengths_s,
    usual_lead,
    usual_step_s,
)

# What meters write for no value: nines, and the ends of a 16-bit number.
_CODES: tuple[float, ...] = (999, 999.9, 9999, 9999.9, 99999, 999999, 9999999)
_CODES += (32767, 32768, 3276.7, 3276.8, 65535, 6553.5)


@dataclass(frozen=True, eq=False)
class LoadedSeries(Warned):
    values: Array
    """The value for each step or each day of the year, in the quantity's own unit."""
    notices: list[Notice]
    description: str
    """What was read and how, in a sentence or two."""
    checksums: dict[str, str]
    """The SHA-256 of each file, by its name."""


@dataclass(frozen=True, eq=False)
class Periods:
    """The time that each row of a table covers."""

    table: Table
    stamps: Stamps
    clock: zones.Clock
    lengths_s: Integers
    lead: float
    """How far into its step a stamp lies, from 0 at the start to 1 at the end."""
    monthly: bool = False

    @property
    def hours(self) -> Array:
        """Each row's length in hours. A month leaves out 29 February, and so keeps its total."""
        return np.where(
            self.monthly & (self.lengths_s == 29 * DAY_S), 28 * 24, self.lengths_s / 3600
        )

    def place(self, values: Array) -> Timeline:
        # The timeline takes several series at once, so this one becomes its only row.
        return place(
            self.table.file, self.stamps, self.clock, values[None], self.lengths_s, self.lead
        )


def read_periods(tables: Sequence[Table], weather: WeatherYear | None) -> list[Periods]:
    """Work out the time that each row of each table covers: a month, a day or a shorter step.

    `weather` gives the site and the calendar's time zone. Without it, the files' own standard time
    counts.
    """
    site = zones.Location(weather.latitude_deg, weather.longitude_deg) if weather else None
    timed = [(stamps, usual_step_s(stamps.seconds)) for stamps in map(read_stamps, tables)]
    rules = zones.shared_rules(timed, site)
    offset_h = weather.utc_offset_h if weather else None
    if offset_h is None and len(tables) > 1:
        offset_h = zones.common_standard_h([table.file for table in tables], timed)
    return [
        _periods(table, stamps, step_s, site, offset_h, rule)
        for table, (stamps, step_s), rule in zip(tables, timed, rules, strict=True)
    ]


def _periods(
    table: Table,
    stamps: Stamps,
    step_s: int,
    site: zones.Location | None,
    utc_offset_h: float | None,
    shared_rule: zones.DaylightRule | None,
) -> Periods:
    """Work out what one table's rows cover, on a calendar that is `utc_offset_h` ahead of UTC."""
    file = table.file
    set_lead = LEADS[file.settings.stamp] if file.settings.stamp else None
    if step_s < DAY_S:
        clock = zones.read_clock(file, stamps, step_s, site, utc_offset_h, shared_rule)
        leads = (set_lead, stamps.lead, usual_lead(stamps.seconds, step_s))
        lead = next(lead for lead in leads if lead is not None)
        return Periods(table, stamps, clock, step_lengths_s(stamps.seconds, lead), lead)
    # A total belongs to the day or month that its stamp names, in any zone. Midnight may close one.
    closes = END in (set_lead, stamps.lead if stamps.dated else None) and set_lead != START
    moments = (stamps.seconds - closes).astype("M8[s]")
    monthly = step_s >= 28 * DAY_S
    if step_s > 31 * DAY_S or not (monthly or step_s == DAY_S):
        raise file.fault(
            f"has steps of {step_s / DAY_S:.3g} days; give a value for each month, "
            "each day or shorter steps"
        )
    periods = moments.astype("M8[M]" if monthly else "M8[D]")
    starts, ends = (edge.astype("M8[s]").astype(np.int64) for edge in (periods, periods + 1))
    clock = zones.Clock(ahead_s=0, name="local time", stated=False)
    return Periods(table, replace(stamps, seconds=starts), clock, ends - starts, START, monthly)


def _without_codes(table: Table, column: int) -> tuple[Array, list[Notice]]:
    """Read a column with NaN for codes such as -999 and 9999, where those are far from the rest."""
    values = table.numbers(column)
    suspect = np.isin(np.abs(values), _CODES)
    rest = values[~suspect & ~np.isnan(values)]
    if not len(rest):
        raise table.file.fault(f"{table.label(column)} holds no values; choose another column")
    codes = suspect & ((values > 2 * rest.max()) | (values < 2 * min(rest.min(), 0)))
    if not codes.any():
        return values, []
    details = {"column": table.label(column), "count": codes.sum(), "example": values[codes][0]}
    return np.where(codes, np.nan, values), [table.file.notice("missing_codes", **details)]


@dataclass(frozen=True, eq=False)
class Placed:
    """A column in its quantity's unit, on the calendar."""

    periods: Periods
    timeline: Timeline
    what: str
    """The column's name and unit, for the description."""
    notices: list[Notice]
    has_value: Cells
    """Whether each row of the table has a usable value."""
    quantity: Quantity

    def describe(self, *year: str) -> str:
        """Say what was read from the file and how, with any words on the `year` that was taken."""
        periods, file = self.periods, self.periods.table.file
        notes = [f"{file.path.name}: {self.what}", *year]
        notes += [
            f"the rows with {name} {wanted}" for name, wanted in (file.settings.where or {}).items()
        ]
        if not periods.stamps.columns:
            notes.append("without time stamps, the rows are taken to begin on 1 January")
        elif self.timeline.per_day > 1:
            moment = next(name for name, lead in LEADS.items() if lead == periods.lead)
            notes.append(f"stamped in {periods.clock.name} at the {moment} of each step")
        return "; ".join(notes)


def joined(columns: Sequence[Placed], settings: TableFile, key: str, noun: str) -> Timeline:
    """Make one timeline of a series' files, in the shortest of their steps.

    `settings` list the files at the dotted `key`, and messages call the series `noun`.
    """
    timelines = [column.timeline for column in columns]
    file = joining.as_one([timeline.file for timeline in timelines], settings, key)
    if len(columns) == 1:
        return replace(timelines[0], file=file)
    step_min = math.gcd(*(timeline.step_min for timeline in timelines))
    whole = joining.join(file, {noun: [(timeline, 0) for timeline in timelines]}, step_min, 0.0)
    return replace(whole, notices=[*whole.notices, *_seam_notices(columns, whole)])


def _seam_notices(columns: Sequence[Placed], whole: Timeline) -> Iterator[Notice]:
    """Warn of each file at whose start the joined series jumps, as if it had another unit."""
    noun = columns[0].quantity.noun
    for timeline in (column.timeline for column in columns if noun not in HAVE_NO_LEVEL):
        first_step = timeline.steps[0] * timeline.step_min // whole.step_min
        seam, seconds = (
            int(np.searchsorted(whole.steps, first_step)),
            whole.steps * whole.step_min * 60,
        )
        if change := change_at_seam(whole.values[0], seconds, seam, is_price=noun == "price"):
            yield timeline.file.notice("file_jumps", change=change)


def cut_year(columns: Sequence[Placed], timeline: Timeline, start: int, noun: str) -> LoadedSeries:
    """Return the twelve months from the step `start` of the columns' joined timeline.

    Gaps are filled, and warnings call the series `noun`.
    """
    values = timeline.year(start)[0]
    notices = [notice for column in columns for notice in column.notices] + timeline.notices
    notices += gaps.report(timeline.file, noun, np.isnan(values))
    values = gaps.fill(values)
    # Rows that begin between the calendar's steps are really `shift_min` later than their steps.
    values = delay(values, timeline.shift_min) if timeline.shift_min else values
    if len(columns) == 1:
        notes = [columns[0].describe(timeline.describe(start))]
    else:
        notes = [*map(Placed.describe, columns), f"joined: {timeline.describe(start)}"]
    files = [column.timeline.file for column in columns]
    return LoadedSeries(values, notices, "; ".join(notes), joining.checksums(files))


def _in_range(
    table: Table, column: int, values: Array, unit: Unit, quantity: Quantity
) -> tuple[Array, list[Notice]]:
    """Put NaN for values outside the quantity's range, or refuse a column with too many of them."""
    wrong = (values < quantity.low) | (values > quantity.high)
    if not wrong.any():
        return values, []
    label, example = table.label(column), table.numbers(column)[wrong][0]
    limits = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}"
    if wrong.sum() > gaps.MAX_MISSING_SHARE * (~np.isnan(values)).sum():
        raise table.file.fault(
            f"{label}, read in {unit.name}, is outside {limits} in {wrong.sum():,} rows, such as "
            f"with {example:g}; choose another column, or set its unit to {quantity.choices}"
        )
    details = {"column": label, "limits": limits, "count": wrong.sum(), "example": example}
    return np.where(wrong, np.nan, values), [table.file.notice("out_of_range", **details)]


def _without_dead_sensor(
    table: Table, column: int, values: Array, quantity: Quantity
) -> tuple[Array, list[Notice]]:
    """Put NaN for the zeros of a dead sensor, if the quantity cannot really be that low."""
    if quantity.dead_below is None or not (dead := values < quantity.dead_below).any():
        return values, []
    label = table.label(column)
    if dead.sum() == (~np.isnan(values)).sum():
        raise table.file.fault(f"{label} is about 0 in every row; choose another column")
    warning = table.file.notice("sensor_zeros", column=label, count=dead.sum())
    return np.where(dead, np.nan, values), [warning]


def place_column(periods: Periods, column: int, unit: Unit, quantity: Quantity) -> Placed:
    """Convert a column from `unit`, and lay it on the timeline with NaN for unusable values.

    A column of energy that hardly ever falls is a meter's running total, and is refused.
    """
    table = periods.table
    values, codes = _without_codes(table, column)
    known, label = values[~np.isnan(values)], table.label(column)
    rises = np.diff(known)
    if unit.per_step and len(known) > 300 and (rises < 0).sum() <= 2 and (rises > 0).mean() > 0.5:
        raise table.file.fault(
            f"{label} only ever rises, as a meter's reading does; give the difference in each step"
        )
    values, outside = _in_range(table, column, unit.convert(values, periods.hours), unit, quantity)
    values, zeros = _without_dead_sensor(table, column, values, quantity)
    timeline, what = periods.place(values), f"{label} in {unit.name}"
    doubts = check_pasting(table, column, values, periods.stamps.seconds, quantity.noun)
    # An amount in one quarter of an hour may be that of the quarter or of the hour.
    if not unit.per_step and (held := holding.over_longer_steps(timeline)) is not timeline:
        timeline, what = held, f"{what}, with each value held over the empty rows of its hour"
    return Placed(
        periods, timeline, what, codes + outside + zeros + doubts, ~np.isnan(values), quantity
    )
