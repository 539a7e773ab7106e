"""Search algorithms behind one interface.

An algorithm is a function `(search: Search, options) -> None` that hands batches of designs to
`search.evaluate` and draws its random numbers from `search.rng`. It need not count evaluations,
keep the best design or save its state. To add one, write that function and a line in `ALGORITHMS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from solvarme.optimizer.algorithms import classic_options as classic
from solvarme.optimizer.algorithms.options import (
    AutoOptions,
    GridOptions,
    Options,
    PopulationOptions,
)
from solvarme.optimizer.search import Search


@dataclass(frozen=True)
class Algorithm:
    function: str
    """Its `module.function` in this package, which is imported on use: libraries load slowly."""
    options: type[Options] = Options
    fronts: bool = True
    """Whether it takes several objectives."""
    evaluations: int = 20_000
    """The budget for each search, unless the study gives one."""
    records_all: bool = False
    """Whether the record for Optuna's dashboard gets every design, and not only a sample."""

    def bind(self, options: Options | None = None) -> Callable[[Search], None]:
        """Import the algorithm, and return it as a function of the search alone.

        It runs with `options`, or else with the defaults of its own class of options.
        """
        module, _, name = self.function.rpartition(".")
        function = getattr(import_module(f"{__name__}.{module}"), name)
        return partial(function, options=options or self.options())


_classic = partial(Algorithm, fronts=False, evaluations=2000)

ALGORITHMS = {
    "auto": Algorithm("auto.auto", AutoOptions),
    "grid": Algorithm("sampling.grid", GridOptions),
    "sobol": Algorithm("sampling.sobol", evaluations=4096),
    "latin-hypercube": Algorithm("sampling.latin_hypercube", evaluations=4096),
    "differential-evolution": Algorithm(
        "evolution.differential_evolution", PopulationOptions, fronts=False
    ),
    "polish": Algorithm("polish.polish", fronts=False, evaluations=2000),
    "nsga2": Algorithm("with_pymoo.nsga2", PopulationOptions),
    "nsga3": Algorithm("with_pymoo.nsga3", PopulationOptions),
    "pso": Algorithm("with_pymoo.particle_swarm", PopulationOptions, fronts=False),
    "cma-es": Algorithm("with_pymoo.cma_es", PopulationOptions, fronts=False),
    "tpe": Algorithm("with_optuna.tpe", evaluations=400, records_all=True),
    "optuna-nsga2": Algorithm(
        "with_optuna.nsga2", PopulationOptions, evaluations=2000, records_all=True
    ),
    "hooke-jeeves": _classic("pattern.hooke_jeeves", classic.PatternOptions),
    "coordinate-search": _classic("pattern.coordinate_search", classic.PatternOptions),
    "pso-inertia": _classic("swarm.inertia", classic.InertiaOptions),
    "pso-constriction": _classic("swarm.constriction", classic.ConstrictionOptions),
    "pso-mesh": _classic("swarm.constriction", classic.MeshSwarmOptions),
    "pso-hooke-jeeves": _classic("swarm.then_hooke_jeeves", classic.HybridOptions),
    "nelder-mead": _classic("with_scipy.nelder_mead", classic.SimplexOptions),
    "quasi-newton": _classic("with_scipy.quasi_newton", classic.GradientOptions),
    "golden-section": _classic("line.golden_section", classic.GoldenSectionOptions),
    "fibonacci": _classic("line.fibonacci", classic.FibonacciOptions),
    "mesh": Algorithm("sweeps.mesh", classic.MeshOptions),
    "parametric": Algorithm("sweeps.parametric", classic.ParametricOptions),
}
