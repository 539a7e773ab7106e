"""Joins the timelines of several files into one, and names the files that disagree.

A `Timeline` holds a row of values for each series, at steps of `step_min` that are really
`shift_min` later than the calendar's. A `Row` is one series of one timeline.
"""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.year import DAYS, HOURS, Array
from solvarme.readers.settings import TableFile
from solvarme.readers.tables.dates import Integers
from solvarme.readers.tables.table import File
from solvarme.readers.time import gaps
from solvarme.readers.time.timeline import Timeline

# Rounding and a day's exchange rate make two downloads differ by less than this share.
_TOLERANCE = 0.01
_MOST_DISAGREEING_H = 0.01 * HOURS

Row = tuple[Timeline, int]


def as_one(files: Sequence[File], settings: TableFile, key: str) -> File:
    """Return what stands in messages for all the files that the settings at `key` list."""
    if len(files) == 1:
        return File(files[0].path, settings, key, files[0].sha256)
    names = [file.path.name for file in files]
    names = names if len(names) <= 3 else [names[0], f"{len(names) - 2} more", names[-1]]
    checksums = "".join(sorted(file.sha256 for file in files)).encode()
    return File(Path(" + ".join(names)), settings, key, hashlib.sha256(checksums).hexdigest())


def checksums(files: Sequence[File]) -> dict[str, str]:
    """Return each file's SHA-256, by the name that its settings give it."""
    return {str(file.settings.file): file.sha256 for file in files}


@dataclass(frozen=True, eq=False)
class _Joined(Timeline):
    def year(self, start: int) -> Array:
        """Return the twelve months from the step `start`, January first, with NaN for gaps.

        Files in other clocks begin hours apart. What a series lacks at one end of the year is
        therefore taken from what it has too much at the other.
        """
        rows = []
        for index, values in enumerate(self.values):
            steps = self.steps[~np.isnan(values)]
            own = max(min(start, steps[-1] + 1 - self.per_year), steps[0]) if len(steps) else start
            rows.append(self.window(own if abs(own - start) <= self.per_day else start)[index])
        return np.array(rows)


def _regridded(
    row: Row, step_min: int, shift_min: float, least_share: float
) -> tuple[Integers, Array]:
    """Return a series' means over other steps, where it covers at least `least_share` of them."""
    timeline, index = row
    known = ~np.isnan(timeline.values[index])
    # Cut the series into pieces that each lie in one new step, or across the edge between two.
    piece_min = math.gcd(timeline.step_min, step_min)
    within = np.arange(0, timeline.step_min, piece_min)
    whole_min, part_min = divmod(timeline.shift_min - shift_min, 1)
    starts_min = (timeline.steps[known, None] * timeline.step_min + within).ravel() + int(whole_min)
    values = np.repeat(timeline.values[index, known], len(within))
    steps, into_min = np.divmod(starts_min, step_min)
    inside_min = np.minimum(step_min - into_min - part_min, piece_min)
    minutes = np.concatenate([inside_min, piece_min - inside_min])
    steps, group = np.unique(np.concatenate([steps, steps + 1]), return_inverse=True)
    covered_min = np.bincount(group, minutes)
    kept = covered_min >= least_share * step_min
    return steps[kept], np.bincount(group, minutes * np.tile(values, 2))[kept] / covered_min[kept]


def _disagreements(file: File, what: str, rows: Sequence[Row]) -> Iterator[Notice]:
    """Yield a warning for each two files that differ for some hours, and refuse longer spans."""
    for pair in combinations(rows, 2):
        fine, coarse = sorted((timeline for timeline, _ in pair), key=lambda line: line.step_min)
        spans_min = np.array([line.steps[[0, -1]] * line.step_min for line in (fine, coarse)])
        if spans_min[:, 0].max() > spans_min[:, 1].min() + 1440:
            continue
        step_min = math.lcm(fine.step_min, coarse.step_min)
        (steps, one), (other_steps, other) = (
            _regridded(row, step_min, coarse.shift_min, least_share=0.999) for row in pair
        )
        shared, here, there = np.intersect1d(steps, other_steps, True, return_indices=True)
        if not len(shared):
            continue
        allowed = _TOLERANCE * (np.abs(one[here]) + np.abs(one).mean())
        clashes = shared[np.abs(one[here] - other[there]) > allowed]
        if not len(clashes):
            continue
        hours, per_year = len(clashes) * step_min / 60, DAYS * 1440 // step_min
        year, step = divmod(int(clashes[0]), per_year)
        date = gaps.date_of(step, per_year) + (f" {year}" if year > 1000 else "")
        paths = [timeline.file.path for timeline, _ in pair]
        names = " and ".join(str(it) if paths[0].name == paths[1].name else it.name for it in paths)
        duration = gaps.duration_text(hours)
        if hours > _MOST_DISAGREEING_H:
            raise file.fault(
                f"{names} give other values for {what} in {duration}, first on {date}; files are "
                "joined and never added up, so check that they are for one site, area or meter, "
                "and that each has its right column, unit and time_zone, or remove the shared "
                "times from one",
                f"{file.key}.file",
            )
        yield file.notice("files_disagree", names=names, what=what, duration=duration, date=date)


def _merged(rows: Sequence[Row], step_min: int, shift_min: float) -> tuple[Integers, Array]:
    """Make one series of several. The shortest steps count, and of equal ones the mean."""
    steps, values = np.empty(0, np.int64), np.empty(0)
    for own_min in sorted({timeline.step_min for timeline, _ in rows}):
        alike = [
            _regridded(row, step_min, shift_min, least_share=0.499)
            for row in rows
            if row[0].step_min == own_min
        ]
        more_steps, more = (np.concatenate(arrays) for arrays in zip(*alike, strict=True))
        more_steps, group = np.unique(more_steps, return_inverse=True)
        new = ~np.isin(more_steps, steps)
        steps = np.concatenate([steps, more_steps[new]])
        values = np.concatenate([values, (np.bincount(group, more) / np.bincount(group))[new]])
    return steps, values


def join(file: File, series: dict[str, list[Row]], step_min: int, shift_min: float) -> Timeline:
    """Make one timeline, with a row for each of the `series`, from the rows that hold its parts.

    `series` goes by the names that messages use, and `file` stands for all the files.
    """
    timelines = list(dict.fromkeys(timeline for rows in series.values() for timeline, _ in rows))
    if len({(line.dated and not line.typical, line.typical) for line in timelines}) > 1:
        odd = next(line for line in timelines if line.typical or not line.dated)
        raise odd.file.fault(
            f"{'is a typical year' if odd.typical else 'has no years in its time stamps'}, unlike "
            f"other files under {file.key}.file, so their times cannot be matched; list files "
            "with real dates",
            f"{file.key}.file",
        )
    notices = list({each.text: each for line in timelines for each in line.notices}.values())
    for what, rows in series.items():
        notices += _disagreements(file, what, rows)
    merged = [_merged(rows, step_min, shift_min) for rows in series.values()]
    typical = timelines[0].typical
    if typical:
        merged = [(steps % (DAYS * 1440 // step_min), values) for steps, values in merged]
    steps = np.unique(np.concatenate([own_steps for own_steps, _ in merged]))
    values = np.full((len(merged), len(steps)), np.nan)
    for row, (own_steps, own_values) in zip(values, merged, strict=True):
        row[np.searchsorted(steps, own_steps)] = own_values
    leap_days = {year: mean for line in timelines for year, mean in line.leap_days.items()}
    dated = timelines[0].dated
    return _Joined(file, steps, values, step_min, shift_min, dated, typical, leap_days, notices)
