"""The designs that are nearly as good as the best, and as unlike it as can be found.

An archive holds evaluated designs with their metrics (the model's results), and a row is an index
into it. `measure` returns the metrics of further designs. A merit is a feasible design's cost, and
a huge number for any other. A point is a design in the unit cube, where each variable runs from 0
to 1, and `offsets` gives the shortest moves from one point to others.
"""

from itertools import chain

import numpy as np

from solvarme.optimizer.archive import Archive
from solvarme.optimizer.search import Measure
from solvarme.optimizer.space import Rows

_ROUNDS, _DESIGNS_PER_ROUND = 4, 64


def _outermost(archive: Archive, rows: Rows) -> Rows:
    """Keep the first row, and those with the least or the most of any variable or metric."""
    points = archive.problem.space.to_unit(archive.designs[rows])
    moves = archive.problem.space.offsets(points[0], points)
    columns = chain(points.T, moves.T, (column[rows] for column in archive.metrics.T))
    ends = {
        int(find_extreme(column)) for column in columns for find_extreme in (np.argmin, np.argmax)
    }
    return rows[sorted(ends | {0})]


def near_best(archive: Archive, measure: Measure, share: float, seed: int) -> Archive:
    """Return the best design, then others within `share` of its cost, with all variables moved.

    A search gathers at its optimum. So each round pushes the designs at the edges further out, with
    a few evaluations beyond the search's own.
    """
    problem, space = archive.problem, archive.problem.space
    rng = np.random.default_rng(seed)
    merit = archive.scores.merit()
    limit = merit.min() + share * abs(merit.min())
    rows = np.argsort(merit, kind="stable")[: np.count_nonzero(merit <= limit)]
    rows = _outermost(archive, rows)
    designs, metrics = archive.designs[rows], archive.metrics[rows]
    count = min(_DESIGNS_PER_ROUND, len(archive) // _ROUNDS // 2)
    # There is nothing to find if the search has already tried every possible design.
    can_explore = count > 0 and len(space) > 0 and space.size() > len(archive)
    for _ in range(_ROUNDS if can_explore else 0):
        points = space.to_unit(designs)
        moves = space.offsets(points[0], points)
        # Take the farthest move each way along each variable, stretch it, and add a little noise.
        edges = moves[np.concatenate([moves.argmin(axis=0), moves.argmax(axis=0)])]
        pushed = edges[np.arange(count) % len(edges)] * rng.uniform(1, 1.8, (count, 1))
        spread = 0.1 * np.ptp(moves, axis=0) + 0.002
        tried = space.from_unit(points[0] + pushed + spread * rng.normal(size=pushed.shape))
        tried_metrics = measure(tried)
        near = problem.score(tried, tried_metrics).merit() <= limit
        designs, metrics = (
            np.vstack([designs, tried[near]]),
            np.vstack([metrics, tried_metrics[near]]),
        )
    kept = Archive(problem, len(designs))
    kept.add(designs, metrics)
    return kept
