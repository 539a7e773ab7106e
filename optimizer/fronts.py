"""Pareto fronts: their designs, a compromise among them, and their hypervolume.

`Scores` has a row for each evaluated design, in order: its `costs` (the objectives, signed so that
less is better) and whether it is `feasible`. `rows` are indices into those. A `front` is the table
of costs of the designs that no other beats in every objective.
"""

import moocore
import numpy as np

from solvarme.optimizer.problem import Scores
from solvarme.optimizer.space import Floats, Rows

# The reference point lies this far along the way from the front's best values to its worst.
REFERENCE = 1.1
_MOST_EXACT_OBJECTIVES = 4


def _undominated(costs: Floats, rows: Rows) -> Rows:
    if not len(rows):
        return rows
    if costs.shape[1] == 1:
        return rows[[np.argmin(costs[rows, 0])]]
    kept: Rows = rows[moocore.is_nondominated(costs[rows])]
    return kept


def front_rows(scores: Scores) -> Rows:
    """Return the rows of the feasible designs that no other dominates, one for each tie.

    They are sorted by the first objective, best first.
    """
    rows = _undominated(scores.costs, np.flatnonzero(scores.feasible))
    return rows[np.lexsort(scores.costs[rows].T[::-1])]


def thin(rows: Rows, most: int) -> Rows:
    """Pick at most `most` rows, evenly spread, including the first and the last."""
    if len(rows) <= most:
        return rows
    return rows[np.linspace(0, len(rows) - 1, most).round().astype(np.intp)]


def extent(front: Floats) -> tuple[Floats, Floats]:
    """Return each objective's best cost on the front, and the span to its worst (1 if none)."""
    span = np.ptp(front, axis=0)
    return front.min(axis=0), np.where(span > 0, span, 1.0)


def compromise(front: Floats) -> int:
    """Return the position of the point nearest to the ideal, with each cost scaled to its span."""
    ideal, span = extent(front)
    return int(np.argmin((((front - ideal) / span) ** 2).sum(axis=1)))


def hypervolume(costs: Floats, ideal: Floats, span: Floats) -> float:
    """Return the dominated share of the box from the ideal point to the reference point.

    `ideal` and `span` are a front's best cost and its range of costs, for each objective.
    """
    scaled = (costs - ideal) / span / REFERENCE
    scaled = scaled[(scaled < 1).all(axis=1)]
    if not len(scaled):
        return 0.0
    if len(ideal) > _MOST_EXACT_OBJECTIVES:
        return float(moocore.hv_approx(scaled, ref=np.ones(len(ideal)), nsamples=4096))
    return float(moocore.hypervolume(scaled, ref=np.ones(len(ideal))))


def hypervolume_history(scores: Scores, front: Floats, points: int = 40) -> dict[int, float]:
    """Return the hypervolume by the number of evaluations, measured in the final front's box.

    `points` is the most entries that the result has.
    """
    ideal, span = extent(front)
    feasible = scores.feasible
    rows, done = np.empty(0, dtype=np.intp), 0
    history = {}
    # The counts grow quadratically, so they are densest early in the search.
    for count in np.unique(np.ceil(np.linspace(0, 1, points + 1)[1:] ** 2 * len(feasible))):
        fresh = done + np.flatnonzero(feasible[done : int(count)])
        rows, done = _undominated(scores.costs, np.append(rows, fresh)), int(count)
        history[done] = hypervolume(scores.costs[rows], ideal, span)
    return history
