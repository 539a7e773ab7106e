"""pymoo's NSGA-II, NSGA-III, particle swarm and CMA-ES, driven by ask and tell.

pymoo sees the unit cube, where each variable runs from 0 to 1, widened by `MARGIN` so that it can
land exactly on a bound. `search.evaluate_unit` scores such points, keeps the results, and ends the
algorithm by an exception when the budget is spent. A design's `violation` is zero if it meets all
constraints. Its `merit` is its cost if so, and else a huge number that grows with the violation.
`population_size` adapts a usual size to the budget.
"""

import math
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.ref_dirs import get_reference_directions

from solvarme.optimizer.algorithms.options import PopulationOptions
from solvarme.optimizer.algorithms.sampling import MARGIN, population_size, sobol_points
from solvarme.optimizer.problem import WORST_EXCESS
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats


class _UnitCube(Problem):  # type: ignore[misc]
    """The search as pymoo sees it. A failed design is a very infeasible one, never NaN."""

    def __init__(self, search: Search, dimensions: int, *, constrained: bool = True) -> None:
        objectives = len(search.problem.objectives)
        super().__init__(
            n_var=dimensions,
            n_obj=objectives,
            n_ieq_constr=int(constrained),
            xl=-MARGIN,
            xu=1 + MARGIN,
        )
        self.search = search

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        scores = self.search.evaluate_unit(points[:, : len(self.search.space)])
        # pymoo reads the objectives from F and the constraints from G. A failed design's infinite
        # costs become the huge but finite `WORST_EXCESS`.
        out["F"] = np.clip(scores.costs, -WORST_EXCESS, WORST_EXCESS)
        if self.n_ieq_constr:
            out["G"] = scores.violation[:, None]


class _MeritCube(_UnitCube):
    """The search as CMA-ES sees it, with the merit as its one objective.

    CMA-ES only ranks designs, and would give all infeasible ones the same rank.
    """

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.search.evaluate_unit(points[:, : len(self.search.space)]).merit()[:, None]


def _set_up(search: Search, algorithm: Any, problem: Problem | None = None) -> Any:
    # The algorithm gets a seed from the search, and no end of its own: the budget ends it.
    problem = problem or _UnitCube(search, len(search.space))
    seed = int(search.rng.integers(1, 2**31))
    return algorithm.setup(problem, termination=NoTermination(), seed=seed, verbose=False)


def _run(algorithm: Any) -> None:
    while algorithm.has_next():
        algorithm.next()


def _less_violation(population: Any, pairs: Any, **kwargs: Any) -> Any:
    """Pick the winners of NSGA-III's tournaments. pymoo's own way breaks ties without a seed."""
    # CV is pymoo's constraint violation, and each pair holds the indices of two contestants.
    violation = population.get("CV")[:, 0]
    first, second = pairs.T
    return np.where(violation[second] < violation[first], second, first)[:, None]


def _nsga2(search: Search, size: int, population: Floats) -> None:
    # The search already knows repeated designs, and pymoo's check for them is slow.
    algorithm = NSGA2(size, sampling=population, eliminate_duplicates=False)
    # So is its constraint handling. Without it, a failed design's huge costs rank it last.
    problem = _UnitCube(search, len(search.space), constrained=bool(search.problem.constraints))
    _run(_set_up(search, algorithm, problem))


def nsga3_from(search: Search, size: int, population: Floats) -> None:
    """Run NSGA-III with `size` designs a generation, starting from the points in `population`."""
    objectives, partitions = len(search.problem.objectives), 1
    # Take as many reference directions as fit into the population's size.
    while objectives > 1 and math.comb(partitions + objectives, objectives - 1) <= size:
        partitions += 1
    directions = get_reference_directions("das-dennis", objectives, n_partitions=partitions)
    algorithm = NSGA3(
        directions,
        pop_size=max(size, len(directions)),
        sampling=population,
        selection=TournamentSelection(func_comp=_less_violation),
        eliminate_duplicates=False,
    )
    _run(_set_up(search, algorithm))


def nsga2(search: Search, options: PopulationOptions) -> None:
    size = options.population or population_size(search, 128)
    _nsga2(search, size, sobol_points(search, size, MARGIN))


def nsga3(search: Search, options: PopulationOptions) -> None:
    size = options.population or population_size(search, 128)
    nsga3_from(search, size, sobol_points(search, size, MARGIN))


def particle_swarm(search: Search, options: PopulationOptions) -> None:
    from pymoo.algorithms.soo.nonconvex.pso import PSO

    size = options.population or population_size(search, 64)
    _run(_set_up(search, PSO(size, sampling=sobol_points(search, size, MARGIN))))


class _Strategy:
    """A wrapper of CMA-ES's steps that notes interruptions, so that they end the search.

    pymoo takes any exception in CMA-ES's own step for convergence, and starts afresh.
    """

    def __init__(self, steps: Any, search: Search) -> None:
        self._steps, self._search = steps, search

    def send(self, costs: Any) -> Any:
        try:
            return self._steps.send(costs)
        except (KeyboardInterrupt, SystemExit, MemoryError) as error:
            # The search raises this again before its next batch.
            self._search.interruptions.append(error)
            raise


def cma_es(search: Search, options: PopulationOptions) -> None:
    """Run CMA-ES, and start afresh from a random point each time that it has converged."""
    from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

    size = options.population or population_size(search, 32)
    dimensions = max(len(search.space), 2)  # The library needs two; a spare one does nothing.
    while search.remaining:
        algorithm = CMAES(x0=search.rng.random(dimensions), sigma=0.25, pop_size=size)
        _set_up(search, algorithm, _MeritCube(search, dimensions, constrained=False))
        # Left alone it seeds and draws from numpy's global generator, which cases would share.
        algorithm.options.update(seed=np.nan, randn=lambda *shape: search.rng.normal(size=shape))
        algorithm.next()  # The first step makes the strategy.
        algorithm.es = _Strategy(algorithm.es, search)
        _run(algorithm)
