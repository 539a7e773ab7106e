"""Fills the gaps in a year, and says so. A year's end joins its start.

A series has a value for each equal step of a year of 365 days, with NaN in its gaps. `missing` is
an array that is True for those steps.
"""

import datetime as dt

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.year import DAYS, HOURS, Array
from solvarme.readers.tables.dates import Cells
from solvarme.readers.tables.table import File

SHORT_GAP_H = 3
MAX_GAP_DAYS = 21
MAX_MISSING_SHARE = 0.10


def _neighbours(missing: Cells) -> tuple[Cells, Cells]:
    """Return the index of the nearest value before and after each place, along the first axis.

    The year wraps round, so an index may be negative or past the end.
    """
    size = len(missing)
    places = np.arange(size).reshape(-1, *[1] * (missing.ndim - 1))
    before = np.maximum.accumulate(np.where(missing, -size, places))
    after = np.minimum.accumulate(np.where(missing, 2 * size, places)[::-1])[::-1]
    return (
        np.where(before < 0, before[-1] - size, before),
        np.where(after >= size, after[0] + size, after),
    )


def gap_hours(missing: Cells) -> Array:
    """Return the length in hours of the gap that each step of a year lies in, or else 0."""
    before, after = _neighbours(missing)
    steps = np.where(missing, np.minimum(after - before - 1, len(missing)), 0)
    return np.asarray(steps * HOURS / len(missing))


def is_fillable(missing: Cells) -> bool:
    return bool(
        missing.mean() <= MAX_MISSING_SHARE and gap_hours(missing).max() <= MAX_GAP_DAYS * 24
    )


def date_of(step: int, steps: int) -> str:
    # `step` is an index into a year of `steps`. 2001 stands for any year without a leap day.
    day = dt.date(2001, 1, 1) + dt.timedelta(int(step) * DAYS // steps)
    return f"{day.day} {day:%B}"


def duration_text(hours: float) -> str:
    count, unit = (hours, "hour") if hours > 0.99 else (hours * 60, "minute")
    return f"{count:,.0f} {unit}{'' if round(count) == 1 else 's'}"


def duration(flags: Cells) -> str:
    """Say how long the flagged steps of a year last together, as in "12 hours"."""
    return duration_text(flags.mean() * HOURS)


def report(file: File, what: str, missing: Cells, matters: Cells | None = None) -> list[Notice]:
    """Return the warning about a series' gaps, or refuse the file if they are too many or long.

    `what` names the series. If `matters` is given, only the steps that it flags count towards the
    limits.
    """
    if not missing.any():
        return []
    lengths = gap_hours(missing)
    # The first step of the longest gap.
    worst = int(np.argmax((lengths == lengths.max()) & ~np.roll(missing, 1)))
    longest, date = duration_text(lengths.max()), date_of(worst, len(missing))
    gap = {"what": what, "duration": duration(missing), "longest": longest, "date": date}
    counted = missing if matters is None else missing & matters
    share = counted.sum() / (len(missing) if matters is None else max(matters.sum(), 1))
    if share > MAX_MISSING_SHARE or lengths[counted].max(initial=0) > MAX_GAP_DAYS * 24:
        raise file.fault(
            f"{what} is missing for {gap['duration']} (the longest gap is {longest}, from {date}); "
            f"at most {MAX_MISSING_SHARE:.0%} of a year and {MAX_GAP_DAYS} days in a row "
            f"are filled in, so complete the file, list the missing part beside it under "
            f"{file.key}.file, or set {file.key}.year to another year",
            f"{file.key}.year",
        )
    if lengths.max() <= SHORT_GAP_H:
        return [file.notice("gaps_interpolated", **gap)]
    return [file.notice("gaps_filled", short_h=SHORT_GAP_H, **gap)]


def fill(values: Array, dark: Cells | bool = False) -> Array:
    """Interpolate short gaps. Longer ones mirror the days beside them, at the same time of day.

    Copies keep the contrast between clear and dull days, which a mean of them would lose.
    `dark` flags the steps without sun, in which missing radiation is 0.
    """
    missing = np.isnan(values)
    if not missing.any():
        return values
    values = np.where(missing & dark, 0.0, values)
    steps, known = np.arange(len(values)), ~np.isnan(values)
    straight = np.interp(steps, steps[known], values[known], period=len(values))
    days = np.where(gap_hours(~known) <= SHORT_GAP_H, straight, np.nan).reshape(DAYS, -1)
    before, after = _neighbours(np.isnan(days))
    day = np.arange(DAYS)[:, None]
    backward = day - before <= after - day
    mirrored = np.where(backward, 2 * before + 1 - day, 2 * after - 1 - day)
    # Where the mirrored day has a gap too, the nearest day with a value is copied.
    for source in (mirrored, np.where(backward, before, after)):
        days = np.where(np.isnan(days), np.take_along_axis(days, source % DAYS, axis=0), days)
    return np.where(np.isnan(days.ravel()), straight, days.ravel())
