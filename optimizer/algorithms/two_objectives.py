"""NSGA-II (Deb et al. 2002) on plain arrays, with pymoo's operators.

pymoo's own keeps an object for each design, which takes half as long as a plant's year.

A point is a design in the unit cube, where each variable runs from 0 to 1; it may stray by
`MARGIN`, which puts it exactly on a bound. `search.rows` evaluates designs and returns their rows
in the archive of all results. It ends the algorithm by an exception when the budget is spent.
`Scores` has a row of `costs` for each design, and its `merit` orders infeasible designs by how far
they break the constraints.
"""

import moocore
import numpy as np
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm

from solvarme.optimizer.algorithms.sampling import MARGIN
from solvarme.optimizer.problem import Scores
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats, Rows

# pymoo's defaults: how near children stay to their parents, and how often variables are swapped.
_CROSSOVER_ETA, _MUTATION_ETA, _SWAPS = 15.0, 20.0, 0.5


def _best_first(scores: Scores) -> Rows:
    """Order the feasible designs by front and crowding distance, and then the rest by violation."""
    feasible, infeasible = np.flatnonzero(scores.feasible), np.flatnonzero(~scores.feasible)
    infeasible = infeasible[np.argsort(scores[infeasible].merit(), kind="stable")]
    if not len(feasible):
        return infeasible
    costs = scores.costs[feasible]
    fronts = moocore.pareto_rank(costs)
    order = np.lexsort((costs[:, 0], fronts))
    costs, fronts = costs[order], fronts[order]
    # The two ends of a front keep an infinite distance, and a repeated design gets none.
    crowding_distance = np.full(len(order), np.inf)
    span = np.ptp(costs[fronts == fronts[0]], axis=0)
    # The slices pair the two neighbours of each design, in the order of the first cost.
    gaps = (np.abs(costs[2:] - costs[:-2]) / np.where(span > 0, span, 1.0)).sum(axis=1)
    crowding_distance[1:-1] = np.where(fronts[2:] == fronts[:-2], gaps, np.inf)
    crowding_distance[1:][(costs[1:] == costs[:-1]).all(axis=1)] = 0.0
    return np.append(feasible[order][np.lexsort((-crowding_distance, fronts))], infeasible)


def _children(search: Search, points: Floats) -> Floats:
    """Breed children by simulated binary crossover and polynomial mutation.

    Parents are chosen by binary tournament. The points are sorted best first, so the lower index
    wins.
    """
    rng = search.rng
    size, dimensions = points.shape
    pairs = size // 2
    bounds = np.full(dimensions, -MARGIN), np.full(dimensions, 1 + MARGIN)
    # The axes are the two contestants, the two parents, and the pairs.
    parents = points[rng.integers(size, size=(2, 2, pairs)).min(axis=0)]
    settings = (np.full((pairs, 1), setting) for setting in (_CROSSOVER_ETA, _SWAPS, _SWAPS))
    crossed = np.concatenate(cross_sbx(parents, *bounds, *settings, random_state=rng))
    eta = np.full(len(crossed), _MUTATION_ETA)
    mutation_rate = np.full(len(crossed), min(1 / dimensions, 0.5))
    # False is pymoo's `at_least_once`: a child may stay without a mutation.
    mutated: Floats = mut_pm(crossed, *bounds, eta, mutation_rate, False, random_state=rng)
    return mutated


def evolve_front(search: Search, size: int, points: Floats) -> None:
    """Evolve `size` designs from these points of the unit cube, until the budget is spent."""
    rows = search.rows(search.space.from_unit(points))
    while True:
        kept = _best_first(search.archive.scores[rows])[:size]
        children = _children(search, points[kept])
        points = np.vstack([points[kept], children])
        rows = np.append(rows[kept], search.rows(search.space.from_unit(children)))
