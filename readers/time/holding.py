"""Holds a value over the steps that its file leaves empty by design, so that they are no gaps.

A `Timeline` has a row of `values` for each series, with a column for each of its `steps`.
"""

from dataclasses import replace

import numpy as np

from solvarme.model.year import DAYS
from solvarme.readers.tables.dates import Integers
from solvarme.readers.time.stamps import DAY_S
from solvarme.readers.time.timeline import Timeline

# An exchange closes for five days when Christmas Eve is a Wednesday.
_MOST_CLOSED_DAYS = 5
_LEAST_SPARSE_PERIODS = 24


def over_longer_steps(timeline: Timeline, row: int = 0) -> Timeline:
    """Fill the hours or half hours that have rows for shorter steps, but a value in only one.

    An hourly market looks so in a download of quarters. Fewer or lone such hours remain gaps.
    """
    for period_min in (60, 30):
        count, rest = divmod(period_min, timeline.step_min)
        if count < 2 or rest or not (empty := np.isnan(timeline.values[row])).any():
            continue
        periods, group = np.unique(timeline.steps // count, return_inverse=True)
        sparse = periods[(np.bincount(group, ~empty) == 1) & (np.bincount(group) == count)]
        sparse = sparse[np.isin(sparse - 1, sparse) | np.isin(sparse + 1, sparse)]
        if len(sparse) >= _LEAST_SPARSE_PERIODS:
            values, held = timeline.values.copy(), np.isin(periods, sparse)[group]
            values[row, held] = np.bincount(group, np.nan_to_num(values[row]))[group[held]]
            timeline = replace(timeline, values=values)
    return timeline


def are_trading_days(seconds: Integers) -> bool:
    """Whether these days, in seconds since 1970, leave out the Saturdays or the Sundays."""
    # 1 January 1970 was a Thursday.
    by_weekday = np.bincount((seconds // DAY_S + 3) % 7, minlength=7)
    return bool(by_weekday[5:].min() < 0.1 * by_weekday[:5].mean())


def over_closed_days(timeline: Timeline) -> Timeline:
    """Hold each daily price until the next, over a weekend or holidays but no longer gaps.

    The closed days at the ends of the file are filled too, where they reach to a New Year.
    """
    known = ~np.isnan(timeline.values[0])
    days, prices = timeline.steps[known], timeline.values[:, known]
    if not len(days):
        return timeline
    if 0 < days[0] % DAYS <= _MOST_CLOSED_DAYS:
        days, prices = (
            np.insert(days, 0, days[0] // DAYS * DAYS),
            np.hstack([prices[:, :1], prices]),
        )
    lengths = np.diff(days, append=(days[-1] // DAYS + 1) * DAYS)
    lengths[lengths > _MOST_CLOSED_DAYS + 1] = 1
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    steps = np.repeat(days, lengths) + within
    return replace(timeline, steps=steps, values=np.repeat(prices, lengths, axis=1))
