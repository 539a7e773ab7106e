"""Design solar district heating plants.

The names in `__all__` are the public Python interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import solvarme.figures as figures
    from solvarme.base.errors import InputError
    from solvarme.pymoo_bridge import pymoo_problem
    from solvarme.results.objects import Simulation, StudyResult
    from solvarme.results.reading import load_result
    from solvarme.scenarios.design_tables import evaluate
    from solvarme.scenarios.loading.load import load_scenario
    from solvarme.scenarios.schema.scenario import Scenario
    from solvarme.simulation import simulate
    from solvarme.study import run_study

__all__ = [
    "InputError",
    "Scenario",
    "Simulation",
    "StudyResult",
    "evaluate",
    "figures",
    "load_result",
    "load_scenario",
    "pymoo_problem",
    "run_study",
    "simulate",
]

# Loaded on first use, so that `solvarme --help` need not import pandas or numba.
_MODULE_BY_NAME = {
    "InputError": "base.errors",
    "Scenario": "scenarios.schema.scenario",
    "Simulation": "results.objects",
    "StudyResult": "results.objects",
    "evaluate": "scenarios.design_tables",
    "load_result": "results.reading",
    "load_scenario": "scenarios.loading.load",
    "pymoo_problem": "pymoo_bridge",
    "run_study": "study",
    "simulate": "simulation",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("solvarme")
    if name == "figures":
        return import_module("solvarme.figures")
    if name in _MODULE_BY_NAME:
        return getattr(import_module(f"solvarme.{_MODULE_BY_NAME[name]}"), name)
    raise AttributeError(f"module 'solvarme' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
