"""Designs chosen in advance: a full grid and space-filling samples.

In the unit cube each variable runs from 0 to 1. `search.evaluate_unit` evaluates points of it, and
`search.evaluate` designs; the search keeps the results. `search.remaining` is the number of
evaluations left in the budget, all of which a sample uses.
"""

import numpy as np
import scipy  # `scipy.stats` loads on first use, and a sweep needs none of it.

from solvarme.optimizer.algorithms.options import GridOptions, Options
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats

# Optima often lie on a bound. Searching a little past the unit cube, where designs stop at the
# bound, lets an algorithm land exactly on it.
MARGIN = 0.03


def sobol_points(search: Search, count: int, margin: float = 0.0) -> Floats:
    """Spread points evenly over the unit cube, widened by `margin` on every side."""
    sampler = scipy.stats.qmc.Sobol(len(search.space), rng=search.rng)
    # A Sobol sequence is drawn in powers of two, so round up and drop the rest.
    points: Floats = sampler.random_base2(max(count - 1, 1).bit_length())[:count]
    return points * (1 + 2 * margin) - margin


def population_size(search: Search, usual: int) -> int:
    """Return the usual size, or less for a small budget and more for a very large one.

    Each batch has a fixed cost, so a large budget is best spent on larger ones.
    """
    if (generations := search.remaining // usual) >= 100:
        return usual * (4 if generations >= 800 else 2)
    # Leave room for about 25 generations, with a size that is a multiple of 8.
    return min(usual, max(8, search.remaining // 25 // 8 * 8))


def sobol(search: Search, options: Options) -> None:
    search.evaluate_unit(sobol_points(search, search.remaining))


def latin_hypercube(search: Search, options: Options) -> None:
    sampler = scipy.stats.qmc.LatinHypercube(len(search.space), rng=search.rng)
    search.evaluate_unit(sampler.random(search.remaining))


def grid(search: Search, options: GridOptions) -> None:
    """Evaluate every combination, with the last variable changing fastest."""
    # A discrete variable gives all its values, and a continuous one `options.points` of them.
    levels = [variable.levels(options.points) for variable in search.space.variables]
    if not levels:
        # Without variables there is one design, which has no values.
        search.evaluate(np.empty((1, 0)))
        return
    mesh = np.meshgrid(*levels, indexing="ij", copy=False)
    search.evaluate(np.stack(mesh, axis=-1).reshape(-1, len(levels)))
