"""Several small populations that evolve side by side, each in a valley of its own.

It is the differential evolution DE/best/1/bin (Storn and Price 1997). SciPy's would ask for each
population's designs apart, and a batch of a few designs takes nearly as long as one of a hundred.

An island is one such population. Its members are points of the unit cube, where each variable runs
from 0 to 1; they may stray by `MARGIN`, which puts them exactly on a bound. A row is an index into
`search.archive` of all evaluated designs, and `search.rows` evaluates designs and returns theirs. A
merit is the cost by the objective with the index `objective`, or a huge number for an infeasible or
failed design.
"""

import numpy as np

from solvarme.optimizer.algorithms.sampling import MARGIN
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats, Rows

_MUTATION = (0.4, 0.9)
_CROSSOVER = 0.9
_MOST_GENERATIONS = 200


def _children(search: Search, points: Floats, merit: Floats) -> Floats:
    """Breed a child for each member: its island's best, moved by the difference of two members.

    `points` has the shape (islands, members, variables), and `merit` (islands, members).
    """
    rng = search.rng
    islands, members, _ = points.shape
    island = np.arange(islands)[:, None]
    first = rng.integers(members, size=(islands, members))
    second = (first + rng.integers(1, members, (islands, members))) % members
    moves = rng.uniform(*_MUTATION, (islands, members, 1)) * (
        points[island, first] - points[island, second]
    )
    draws = rng.random(points.shape)
    # The variable with the lowest draw is always crossed, so that no child is a mere copy.
    crossed = draws <= np.maximum(draws.min(axis=2, keepdims=True), _CROSSOVER)
    return np.where(crossed, points[island, merit.argmin(axis=1)[:, None]] + moves, points)


def descend(
    search: Search, starts: Rows, objective: int, *, size: int, radius: float, tolerance: float
) -> None:
    """Move each row of `starts`, in place, to the best row that its population finds.

    A population has `size` members, which begin within `radius` of its start in the unit cube. It
    ends when its costs agree within the relative tolerance. It copes with steps in the cost, such
    as price tiers, where slopes mislead.
    """
    space, shape = search.space, (len(starts), size, len(search.space))
    # A discrete variable, with `count` values, must at least reach its neighbouring ones.
    radii = [max(radius, 1 / (variable.count or np.inf)) for variable in space.variables]
    margins = np.array([np.inf if variable.wraps else MARGIN for variable in space.variables])
    points = np.repeat(space.to_unit(search.archive.designs[starts])[:, None], size, axis=1)
    merit = np.full(shape[:2], np.inf)
    merit[:, 0] = search.archive.scores[starts].merit(objective)
    tried = points + search.rng.uniform(-1, 1, shape) * radii
    alive = np.arange(len(starts))  # The islands that have not yet converged.
    for _ in range(_MOST_GENERATIONS):
        tried = np.clip(tried, -margins, 1 + margins)
        rows = search.rows(space.from_unit(tried.reshape(-1, len(space))))
        tried_merit = search.archive.scores[rows].merit(objective).reshape(-1, size)
        leaders = rows.reshape(-1, size)[np.arange(len(alive)), tried_merit.argmin(axis=1)]
        improved = tried_merit.min(axis=1) < merit[alive].min(axis=1)
        starts[alive[improved]] = leaders[improved]
        points[alive] = np.where((tried_merit <= merit[alive])[..., None], tried, points[alive])
        merit[alive] = np.minimum(tried_merit, merit[alive])
        best, median = merit[alive].min(axis=1), np.median(merit[alive], axis=1)
        alive = alive[median - best > tolerance * np.abs(best)]
        # Stop when all have converged, or the budget cannot pay for a whole generation.
        if not 0 < len(alive) * size <= search.remaining:
            return
        tried = _children(search, points[alive], merit[alive])
