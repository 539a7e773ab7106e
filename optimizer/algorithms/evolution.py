"""SciPy's differential evolution, a whole generation at a time.

A point is a design in the unit cube, where each variable runs from 0 to 1. The cube is widened by
`MARGIN`; a point out there stops at the bound, so bounds can be hit exactly. The merit that is
minimised is a feasible design's cost, and a huge number for any other. `search` keeps every result,
and ends the algorithm by an exception when its `remaining` evaluations are spent.
"""

import numpy as np
from scipy import optimize

from solvarme.optimizer.algorithms.options import PopulationOptions
from solvarme.optimizer.algorithms.sampling import MARGIN, population_size, sobol_points
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats


def evolve(search: Search, population: Floats, *, tolerance: float = 1e-9) -> None:
    """Evolve points of the unit cube until their costs agree within the relative tolerance."""
    # A variable that wraps gets room on both sides, so that a population can straddle its seam.
    margins = np.array([0.5 if variable.wraps else MARGIN for variable in search.space.variables])
    optimize.differential_evolution(
        lambda points: search.evaluate_unit(points.T).merit(),
        optimize.Bounds(-margins, 1 + margins),
        strategy="randtobest1bin",
        maxiter=5000,
        tol=tolerance,
        mutation=(0.4, 0.9),
        recombination=0.9,
        rng=search.rng,
        polish=False,
        init=population,
        updating="deferred",
        vectorized=True,
    )


def differential_evolution(search: Search, options: PopulationOptions) -> None:
    """Evolve a population, and start afresh each time that it has converged."""
    size = options.population or population_size(search, usual=64)
    while search.remaining:
        evolve(search, sobol_points(search, size, MARGIN))
