"""Finds where a download was pasted below another without its header, by what the numbers do.

Either two columns trade places there, or a column changes its unit. A level is the logarithm of a
value's size, so that a factor becomes a difference. Rows with 0 or no value have no level. A
change that only pasting explains is refused, and one that a real plant or market may show gets a
warning.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.year import Array
from solvarme.readers.tables import numbers
from solvarme.readers.tables.dates import Integers
from solvarme.readers.tables.layout import LIST_THEM, Kind
from solvarme.readers.tables.table import Table

_WEEK_S = 7 * 86_400
_LEAST_ROWS = 24
_LARGEST = 1e30  # A larger number is a fault of its own, and would make the sums overflow.
# The least factors that count as another currency, and as another unit where the step changes.
_CURRENCY_FACTOR, _SEAM_FACTOR = 4.0, 3.2
HAVE_NO_LEVEL = ("temperature", "share")
"""The quantities that may really change by any factor, since they pass close to 0."""
_LASTING_S = 6 * _WEEK_S


class _Jump(NamedTuple):
    before: int
    after: int
    """The indices of the last value in the old unit and of the first in the new."""
    factor: float
    is_sure: bool

    @property
    def in_words(self) -> str:
        size = max(self.factor, 1 / self.factor)
        return f"{size:,.1f} times {'larger' if self.factor > 1 else 'smaller'}"


def _levels(values: Array) -> Array:
    return np.log(np.where((values == 0) | (np.abs(values) > _LARGEST), np.nan, np.abs(values)))


def _trade(ours: Array, theirs: Array, seconds: Integers) -> tuple[int, bool] | None:
    """Return the index at which two columns of levels trade places and whether that is sure."""
    rows = np.flatnonzero(np.abs(ours - theirs) > 0)
    ours, theirs, seconds = ours[rows], theirs[rows], seconds[rows]
    gap = ours - theirs
    # The runs are those in which one column stays the larger.
    edges = np.r_[0, np.flatnonzero(np.diff(gap > 0)) + 1, len(gap)]
    long = np.diff(edges) >= _LEAST_ROWS
    for run in np.flatnonzero(long[:-1] & long[1:]):
        start, at, end = edges[run : run + 3]
        before, after = slice(at - _LEAST_ROWS, at), slice(at, at + _LEAST_ROWS)
        size = abs(np.median(gap[before]))
        # One quantity in two units has a fixed ratio, which turns upside down.
        strays = np.abs(np.r_[gap[before], -gap[after]] - np.median(gap[before]))
        if np.quantile(strays, 0.75) < 0.02 * size and np.ptp(theirs[before]) > 0:
            return int(rows[at]), True
        # Of two quantities, each goes on where the other left off.
        misfit = abs(ours[at] - theirs[at - 1]) + abs(theirs[at] - ours[at - 1])
        lasts_s = min(seconds[at] - seconds[start], seconds[end - 1] - seconds[at])
        sudden = min(size, abs(gap[at - 1]), abs(gap[at])) > max(np.log(1.5), 2 * misfit)
        # Tariffs and availabilities keep their values, and may cross at any time.
        varies = np.ptp(ours[start:at]) > 0 or np.ptp(theirs[start:at]) > 0
        if sudden and varies and lasts_s > 4 * _WEEK_S:
            # Two boilers may swap roles for a season, and then swap back.
            return int(rows[at]), bool(long.sum() == 2)
    return None


def _shift(before: Array, after: Array) -> float:
    """Return how far the upper quartile moves, or 0 if the two sets of levels overlap much.

    Low values are left aside, since prices near 0 are alike in every unit.
    """
    (median, quartile, top), (new_median, new_quartile, new_top) = (
        np.quantile(side, [0.5, 0.75, 0.9]) for side in (before, after)
    )
    return float(new_quartile - quartile) if new_median > top or new_top < median else 0.0


def _likely_jumps(levels: Array, starts: Integers, ends: Integers, rows: Integers) -> Integers:
    """Return up to three steep steps near the one of `rows` where the mean size changes most.

    The means are taken from each row's start to the row, and from there to its end.
    """
    if not len(rows):
        return rows
    sizes = np.exp(levels)
    sums = np.r_[0, np.cumsum(sizes)]
    before = (sums[rows] - sums[starts[rows]]) / (rows - starts[rows])
    after = (sums[ends[rows]] - sums[rows]) / (ends[rows] - rows)
    changes = np.nan_to_num(_levels(after) - _levels(before))
    best = np.argmax(np.abs(changes))
    if abs(change := changes[best]) < 1:
        return rows[:0]
    near = rows[(rows >= starts[rows[best]]) & (rows < ends[rows[best]])]
    # The likelihood that the sizes up to each row have the earlier mean, and the rest the later.
    fits = change + sizes[near] * (1 / after[best] - 1 / before[best])
    likelihood = np.cumsum(fits) - fits
    steep = (levels[near] - levels[near - 1]) / change > 0.5
    return np.asarray(near[steep][np.argsort(-likelihood[steep])[:3]])


def _jump(
    levels: Array, seconds: Integers, seams: Integers, is_price: bool, *, only_seams: bool = False
) -> _Jump | None:
    """Return where a column seems to change its unit, or None.

    The factor must show both from one row to the next and between the four weeks on either side.
    `seams` are the indices at which the step or the form of the stamps changes.
    """
    known = np.flatnonzero(~np.isnan(levels))
    levels, seconds, seams = levels[known], seconds[known], np.searchsorted(known, seams)
    index = np.arange(len(known))
    starts, ends = (np.searchsorted(seconds, seconds + weeks * _WEEK_S) for weeks in (-4, 4))
    is_inner = np.minimum(seconds - seconds[:1], seconds[-1:] - seconds) >= _WEEK_S
    inner = index[is_inner & (np.minimum(index - starts, ends - index) >= 7)]
    others = () if only_seams else _likely_jumps(levels, starts, ends, inner)
    for at in (*np.intersect1d(seams, inner), *others):
        before, after = levels[starts[at] : at], levels[at : ends[at]]
        shift = _shift(before, after)
        size, step = abs(shift), (np.median(after[:3]) - np.median(before[-3:])) * np.sign(shift)
        # Another unit moves the peaks too, while dull weeks lower only most of the values.
        if not is_price and (after.max() - before.max()) * np.sign(shift) < 0.75 * size:
            continue
        thousandfold = any(abs(size - k) < 1 and step > k / 2 for k in np.log([1e3, 1e6]))
        # A tariff or a tax keeps its value for months, and may then change by any factor.
        varies = min(len(np.unique(before)), len(np.unique(after))) >= 10
        least = np.log(_SEAM_FACTOR if at in seams else _CURRENCY_FACTOR)
        sudden = varies and min(size, step + 0.2) > least and step > size - 0.7
        # A dear season ends again, while another currency holds for the rest of the file.
        lasts = abs(_shift(levels[:at], levels[at:])) > least
        if thousandfold or (sudden and (at in seams or (is_price and lasts))):
            # Near an end of the file, a dear spell has no time to end.
            is_long = min(seconds[at] - seconds[0], seconds[-1] - seconds[at]) > _LASTING_S
            peaks_move = (levels[at:].max() - levels[:at].max()) * np.sign(shift) > size / 2
            holds = lasts and (peaks_move if thousandfold else is_long)
            is_sure = bool(at in seams or holds)
            return _Jump(int(known[at - 1]), int(known[at]), float(np.exp(shift)), is_sure)
    return None


def change_at_seam(
    values: Array, seconds: Integers, seam: int, *, is_price: bool = False
) -> str | None:
    """Word by how much joined files' values jump at the index `seam`, or return None if not."""
    jump = _jump(_levels(values), seconds, np.array([seam]), is_price, only_seams=True)
    return jump.in_words if jump else None


def _seams(stamps: list[str], seconds: Integers) -> Integers:
    """Return the indices at which one steady step, or one form of the stamps, becomes another."""
    steps = np.diff(seconds)
    runs = np.flatnonzero(np.diff(steps, prepend=-1))
    steady = runs[np.diff(runs, append=len(steps)) >= _LEAST_ROWS]
    seams = steady[1:][np.diff(steps[steady]) != 0].tolist()

    def form(index: int) -> str:
        return re.sub(r"[^-./:]", "", stamps[index])[:2]

    low, high = 0, len(stamps) - 1
    if stamps and form(low) != form(high):
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if form(middle) == form(0) else (low, middle)
        seams.append(high)
    return np.array(seams, np.int64)


@lru_cache(maxsize=64)
def _sizes(cells: tuple[str, ...]) -> Array:
    # A cell that can be read with either decimal mark counts as the smaller number.
    sizes = {cell: np.fmin(*np.abs(numbers.readings(cell))) for cell in set(cells)}
    return np.array([sizes[cell] for cell in cells])


def _sampled_sizes_cross(table: Table, column: int, other: int) -> bool:
    """Whether the table's sample shows each of two columns as the larger, with few changes."""
    ours, theirs = (_sizes(table.layout.sample[i]) for i in (column, other))
    larger = (ours > theirs)[(ours != theirs) & (ours > 0) & (theirs > 0)]
    return 1 <= int(np.count_nonzero(np.diff(larger))) <= 4


def _findings(
    table: Table, column: int, values: Array, seconds: Integers, noun: str
) -> Iterator[tuple[int, str, bool]]:
    """Yield the row, the words and the sureness of each sign that downloads were pasted."""
    backwards = (np.diff(seconds) < 0).sum() > len(seconds) / 2
    order = np.argsort(seconds, kind="stable") if backwards else np.arange(len(seconds))
    # A typical year leaps between years, so count only the time that the rows cover.
    steps_s = np.diff(seconds[order], prepend=seconds[order[:1]])
    elapsed_s = np.cumsum(np.where((steps_s < 0) | (steps_s > 5 * _WEEK_S), 0, steps_s))
    for other, kind in enumerate(table.kinds):
        if kind is Kind.NUMBER and _sampled_sizes_cross(table, column, other):
            pair = (_levels(table.numbers(i, strict=False))[order] for i in (column, other))
            if trade := _trade(next(pair), next(pair), elapsed_s):
                names = f"{table.label(column)} and {table.label(other)}"
                yield int(order[trade[0]]), f"{names} trade places", trade[1]
    if noun in HAVE_NO_LEVEL:
        return
    dated = table.kinds[table.layout.lead] is Kind.DATE
    seams = _seams(table.cells(table.layout.lead)[order].tolist() if dated else [], elapsed_s)
    if jump := _jump(_levels(values)[order], elapsed_s, seams, noun == "price"):
        rows = order[[jump.before, jump.after]]
        old, new = (cell.strip()[:40] for cell in table.cells(column)[rows])
        words = f"{table.label(column)} goes from {old} to {new} and stays about {jump.in_words}"
        yield int(rows[1]), words, jump.is_sure


def check_pasting(
    table: Table, column: int, values: Array, seconds: Integers, noun: str
) -> list[Notice]:
    """Refuse, or warn of, a column that trades places with another or changes its unit.

    `values` are the column's numbers as rates, with NaN for none, and `seconds` the rows' times.
    `noun` is what the column holds, such as "price".
    """
    notices = []
    for row, words, is_sure in _findings(table, column, values, seconds, noun):
        if is_sure:
            raise table.fault_at(
                row,
                f"{words}, as if two downloads were pasted together at or near this line; "
                f"{LIST_THEM}, each with its own header; do the same if the change is real",
            )
        notices.append(table.file.notice("sudden_change", change=words, row=row + 1))
    return notices
