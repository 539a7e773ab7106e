"""Puts a file's rows on the model's calendar, and cuts whole years from them.

The timeline counts steps in standard time from the year 0, through years of 365 days. A stamp's
`lead` is how far into its step it lies: 0 at the start, and 1 at the end.

`seconds` are the rows' time stamps, counted from 1970, and `start` is the step at which a year
begins. A year is whole if the file spans it to within a day at each end, and its gaps are few and
short enough to be filled. `file.key` is the dotted path of the file's settings, for messages.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.year import DAYS, MONTH_DAYS, Array
from solvarme.readers.tables.dates import Cells, Integers
from solvarme.readers.tables.table import File
from solvarme.readers.time import gaps
from solvarme.readers.time.stamps import DAY_S, Stamps, day_numbers
from solvarme.readers.time.stated import END, MIDDLE, START
from solvarme.readers.time.zones import Clock

_YEAR_S = DAYS * DAY_S
_LEAP_DAY = 59
_MONTH_STARTS = np.cumsum((0, *MONTH_DAYS[:-1]))
_LEAST_DAYS = DAYS - 7
_STEADY_ROWS = 48
"""So many equal steps in a row are the file's step there, and not gaps."""
_MAX_STEPS = 60_000_000


def usual_step_s(seconds: Integers) -> int:
    """Return the commonest time between rows, in whole minutes if it is about a minute or more."""
    jumps = np.abs(np.diff(seconds if (np.diff(seconds) >= 0).all() else np.sort(seconds)))
    lengths, counts = np.unique(_whole_minutes(jumps[jumps > 0]), return_counts=True)
    return int(lengths[np.argmax(counts)]) if len(lengths) else 3600


def _whole_minutes(jumps: Integers) -> Integers:
    # Times between rows, in seconds, are rounded to minutes unless they are well under one.
    return np.where(jumps < 50, jumps, (jumps + 30) // 60 * 60)


def step_lengths_s(seconds: Integers, lead: float) -> Integers:
    """Return the time that each row stands for. A meter may change its step midway."""
    order = np.argsort(seconds, kind="stable")
    jumps = _whole_minutes(np.diff(seconds[order]))
    # Find the runs of equal jumps. If long runs differ, each row takes its own run's step.
    starts = np.flatnonzero(np.diff(jumps, prepend=-1))
    steady = starts[(np.diff(starts, append=len(jumps)) >= _STEADY_ROWS) & (jumps[starts] > 0)]
    lengths = np.full(len(seconds), usual_step_s(seconds))
    if len(np.unique(jumps[steady])) > 1:
        run = np.searchsorted(steady, np.arange(len(seconds)) - (lead == END), "right") - 1
        lengths[order] = jumps[steady][np.maximum(run, 0)]
    return lengths


def usual_lead(seconds: Integers, step_s: int) -> float:
    """Guess where stamps lie in their steps, from the times of day of the first and the last."""
    first, last = int(seconds.min()) % DAY_S, int(seconds.max()) % DAY_S
    if first == step_s and last == 0:
        return END
    return MIDDLE if 2 * first == step_s else START


def _without_leap_days(seconds: Integers) -> tuple[Integers, Cells]:
    """Turn seconds since 1970 into seconds on the timeline, and flag those on a 29 February."""
    days = seconds // DAY_S
    distinct = np.arange(days.min(), days.max() + 1)
    years = distinct.astype("M8[D]").astype("M8[Y]").astype(np.int64) + 1970
    new_year = day_numbers(years, 1, 1)
    leap = day_numbers(years, 3, 1) - new_year > _LEAP_DAY
    day = distinct - new_year
    moved = years * DAYS + day - (leap & (day > _LEAP_DAY)) - distinct
    index = days - distinct[0]
    return seconds + moved[index] * DAY_S, (leap & (day == _LEAP_DAY))[index]


@dataclass(frozen=True, eq=False)
class Timeline:
    """Series on the model's calendar, of any length. A year in them goes by its first step."""

    file: File
    steps: Integers
    """The steps that have a row in the file, in ascending order."""
    values: Array
    """The values, with a row for each series and a column for each of the `steps`."""
    step_min: int
    shift_min: float
    """How much later than their steps the values really are."""
    dated: bool  # False if the file's stamps have no years
    typical: bool
    """Whether the months come from different years, as in a typical year of weather."""
    leap_days: dict[int, float]
    """The first series' mean on each 29 February that was left out, by year."""
    notices: list[Notice]

    @property
    def per_day(self) -> int:
        return 1440 // self.step_min

    @property
    def per_year(self) -> int:
        return DAYS * self.per_day

    @cached_property
    def _span(self) -> tuple[int, int]:
        """The first step that has a value, and the step after the last one."""
        filled = self.steps[~np.isnan(self.values).all(axis=0)]
        return (int(filled[0]), int(filled[-1]) + 1) if len(filled) else (0, 0)

    def year(self, start: int) -> Array:
        """Return the twelve months from the step `start`, January first, with NaN for gaps."""
        # A year in another zone's clock runs over at one end by what it lacks at the other.
        first, last = self._span
        start = max(min(start, last - self.per_year), first) if not self.typical else start
        return self.window(start)

    def window(self, start: int) -> Array:
        """Return exactly the year of steps from `start`, January first, with NaN for gaps."""
        rows = slice(*np.searchsorted(self.steps, [start, start + self.per_year]))
        year = np.full((len(self.values), self.per_year), np.nan)
        year[:, self.steps[rows] % self.per_year] = self.values[:, rows]
        return year

    def _covers(self, start: int) -> bool:
        first, last = self._span
        return first - self.per_day <= start <= last + self.per_day - self.per_year

    def _is_whole(self, start: int) -> bool:
        rows = np.diff(np.searchsorted(self.steps, [start, start + self.per_year]))[0]
        return (
            self._covers(start)
            and rows > self.per_year / 2
            and gaps.is_fillable(np.asarray(np.isnan(self.year(start)).all(axis=0)))
        )

    def _month_start(self, year: int, month: int) -> int:
        return int(year * DAYS + _MONTH_STARTS[month - 1]) * self.per_day

    def _whole_years(self, month: int) -> list[int]:
        # Try each year in the file from the first of `month`, and return the starts of whole ones.
        years = np.unique(self.steps[:: self.per_day] // self.per_year)
        return [start for year in years if self._is_whole(start := self._month_start(year, month))]

    @cached_property
    def starts(self) -> list[int]:
        """The first step of each whole calendar year, or else of years from another month."""
        first, last = self._span
        if self.typical:
            return [0]
        if last - first < _LEAST_DAYS * self.per_day:
            raise self.file.fault(
                f"covers only {(last - first) / self.per_day:.0f} days{self._span_text()}; "
                "a plant is judged on a whole year, so give any twelve consecutive months. If "
                f"they are in several files, list them all, as in {self.file.key}.file: "
                "[first.csv, second.csv]"
            )
        if starts := self._whole_years(1):
            return starts
        by_first_month = [starts for month in range(2, 13) if (starts := self._whole_years(month))]
        return min(by_first_month, default=[first])

    def chosen_start(self) -> int:
        """Return the first step of the year that the settings ask for, or of the default year."""
        wanted, starts = self.file.settings.year, self.starts
        if wanted is None:
            return starts[-1] if starts[-1] % self.per_year == 0 else starts[0]
        year, _, month = str(wanted).partition("-")
        start = self._month_start(int(year), int(month or 1))
        if self.typical or not self._covers(start):
            advice = "remove it" if self.typical else f"choose from {self._choices()}"
            raise self.file.fault(
                f"{self.file.key}.year is {wanted}, but the file does not hold those twelve "
                f"months{self._span_text()}; {advice}",
                f"{self.file.key}.year",
            )
        return start

    def _year_setting(self, start: int) -> str:
        # The `year` setting that would choose this start is 2024, or 2024-07 for one in July.
        year, day = divmod(start // self.per_day, DAYS)
        month = int(np.searchsorted(_MONTH_STARTS, day, "right"))
        return str(year) if month == 1 else f"{year}-{month:02}"

    def _choices(self) -> str:
        return ", ".join(map(self._year_setting, self.starts))

    def _date_text(self, step: int) -> str:
        return f"{gaps.date_of(step % self.per_year, self.per_year)} {step // self.per_year}"

    def _span_text(self) -> str:
        first, last = self._span
        shown = self.dated and not self.typical and last > first
        return f" ({self._date_text(first)} to {self._date_text(last - 1)})" if shown else ""

    def leap_day_mean(self, start: int) -> float | None:
        """Return the first series' mean on 29 February in the year from `start`, or None."""
        february = (start - _LEAP_DAY * self.per_day) // self.per_year + 1
        return self.leap_days.get(min(self.leap_days, default=0) if self.typical else february)

    def describe(self, start: int) -> str:
        """Say which year begins at `start`, and which others the file has."""
        first, last = self._span
        longer = last - first > self.per_year + 27 * self.per_day
        if self.typical or not (self.dated or longer):
            return "a typical year" if self.typical else "one year"
        if start % self.per_year == 0:
            text = f"year {start // self.per_year}"
        else:
            text = f"{self._date_text(start)} to {self._date_text(start + self.per_year - 1)}"
        if len(self.starts) > 1:
            return f"{text} ({self.file.key}.year chooses from {self._choices()})"
        return f"{text} ({self.file.key}.year chooses another first month)" if longer else text


def _is_typical(seconds: Integers) -> bool:
    """Whether the rows are one year's worth of days, taken from several years."""
    days = np.unique(seconds // DAY_S)
    # Each month's last stamp may fall on the first day of the next.
    once_each = len(days) <= DAYS + 13 and len(np.unique(days % DAYS)) >= DAYS - gaps.MAX_GAP_DAYS
    return once_each and bool(np.ptp(days) > DAYS + 31)


def _merge(steps: Integers, values: Array) -> tuple[Integers, Array]:
    """Sort the steps, and give each distinct step the mean of its values."""
    if (np.diff(steps) > 0).all():
        return steps, values
    distinct, group = np.unique(steps, return_inverse=True)
    sums = np.array([np.bincount(group, np.nan_to_num(series)) for series in values])
    counts = np.array([np.bincount(group, ~np.isnan(series)) for series in values])
    return distinct, np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)


def _repeats(file: File, seconds: Integers, values: Array, groups: tuple[str, ...]) -> list[Notice]:
    """Return the warning about stamps that come again with other values, or refuse the file.

    `groups` are the `where` settings that would each pick one area's or meter's rows, if any.
    """
    order = np.argsort(seconds, kind="stable")
    again = np.flatnonzero(np.diff(seconds[order]) == 0)
    clash = again[(np.abs(values[:, order[again]] - values[:, order[again + 1]]) > 0).any(axis=0)]
    if not len(clash):
        return []
    example = str(seconds[order[clash[0]]].astype("M8[s]")).replace("T", " ")
    if groups:
        raise file.fault(
            "holds the rows of several areas, sites or meters; "
            f"set {file.key}.where to {' or '.join(groups)}",
            f"{file.key}.where",
            choices=groups,
        )
    if len(clash) > 0.01 * len(seconds):
        problem = f"{len(clash):,} time stamps are repeated with other values, first {example}"
        raise file.fault(
            f"{problem}; keep one site's or meter's rows, or set {file.key}.time_column to the "
            "columns that hold the date and the time of day",
            f"{file.key}.time_column",
        )
    return [file.notice("stamps_repeat", "time_zone", count=len(clash), first=example)]


def place(
    file: File, stamps: Stamps, clock: Clock, values: Array, lengths_s: Integers, lead: float
) -> Timeline:
    """Lay series of means on the timeline. Each row lasts `lengths_s`, with its stamp at `lead`.

    `values` has a row for each series and a column for each of the file's rows. `clock.ahead_s` is
    how far the stamps are ahead of standard time, and `clock.exists` is False for rows in the hour
    that summer time skips. Those rows are left out, and so is any 29 February.
    """
    keep = np.broadcast_to(clock.exists, len(lengths_s))
    written, values, lengths_s = stamps.seconds[keep], values[:, keep], lengths_s[keep]
    standard = (stamps.seconds - clock.ahead_s)[keep]
    notices = clock.notices + _repeats(file, standard, values, stamps.groups)
    # The move from each stamp as it is written to the start of its step in standard time.
    moved_s = standard - written - np.round(lead * lengths_s).astype(np.int64)

    minutes = np.unique(lengths_s // 60).tolist()
    # The timeline's step is a day, or the longest that divides both an hour and every row.
    step_s = DAY_S if minutes[0] >= 1440 else 60 * math.gcd(60, *(max(m, 1) for m in minutes))
    # A longer row is repeated over its steps; shorter ones are averaged.
    copies = np.maximum(lengths_s // step_s, 1)
    if copies.sum() > _MAX_STEPS:
        raise file.fault(f"spans more than the limit of {_MAX_STEPS:,} steps; keep fewer years")
    if copies.max() > 1:
        within = np.arange(copies.sum()) - np.repeat(np.cumsum(copies) - copies, copies)
        written = np.repeat(written, copies) + within * step_s
        moved_s, values = np.repeat(moved_s, copies), np.repeat(values, copies, axis=1)

    seconds, leap = _without_leap_days(written)
    has_leap_day = bool(leap.sum() * min(step_s, lengths_s.min()) > DAY_S / 2)
    # A download of March in UTC begins in the last hours of 29 February.
    has_leap_day |= bool(leap[np.argmin(written)])
    typical = _is_typical(seconds)
    if has_leap_day and not typical:
        # The day to leave out is the site's own, not that of the file's clock.
        seconds, leap = _without_leap_days(written + moved_s + step_s // 2)
        seconds -= step_s // 2
    else:
        seconds += moved_s
    leap_days = {}
    if has_leap_day:
        years, left_out = seconds[leap] // _YEAR_S, np.nan_to_num(values[0, leap])
        leap_days = {int(year): float(left_out[years == year].mean()) for year in np.unique(years)}
        seconds, values = seconds[~leap], values[:, ~leap]

    # Rows that do not begin on a step go to the nearest one, and the timeline notes their shift.
    half_s = step_s // 2 if lengths_s.min() >= 60 else 0
    late_s = int(np.median((seconds + half_s) % step_s - half_s)) if half_s else 0
    steps = (seconds - late_s + half_s) // step_s
    steps, values = _merge(steps % (_YEAR_S // step_s) if typical else steps, values)
    return Timeline(
        file,
        steps,
        values,
        step_s // 60,
        late_s / 60,
        stamps.dated,
        typical,
        leap_days,
        notices,
    )


def delay(series: Array, minutes: Array | float) -> Array:
    """Move a year's series later by `minutes`, and keep its energy.

    The delay need not be a whole step, and may vary from step to step.
    """
    steps = len(series)
    moved = np.broadcast_to(minutes, steps) * steps / (DAYS * 1440)
    edges = np.arange(steps + 1) - np.append(moved, moved[0])
    # Read the running sum at the moved edges of the steps. The year's end joins its start.
    total = np.concatenate([[0.0], np.cumsum(series)])
    years, within = np.divmod(edges, steps)
    return np.asarray(np.diff(np.interp(within, np.arange(steps + 1), total) + years * total[-1]))
