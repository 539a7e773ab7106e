"""`pymoo_problem`: a study for an algorithm of one's own.

A `Plan` is a checked study, and a case is one combination of its listed values. `plan.problem` has
the variables, objectives and constraints, and `plan.model` evaluates designs. pymoo's points are
the rows of its X, in which a variable with listed values is its position in the list.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem

from solvarme.base.errors import InputError, option
from solvarme.optimizer.problem import WORST_EXCESS
from solvarme.optimizer.space import Floats, Variable
from solvarme.scenarios.loading.load import ScenarioSource
from solvarme.studies.file.reading import StudySource
from solvarme.studies.search.own_metrics import OwnMetrics
from solvarme.studies.search.plan import Plan
from solvarme.study import load_plan, with_arguments


def _bounds(variable: Variable) -> tuple[float, float]:
    return (0, len(variable.values) - 1) if variable.values else (variable.low, variable.high)


def _nearest_allowed(variable: Variable, values: Floats) -> Floats:
    values = np.clip(values, *_bounds(variable))
    if variable.values:
        return np.round(values)
    # The way to a share of the range and back rounds a value to its nearest step.
    return variable.from_unit(variable.to_unit(values)) if variable.step else values


class StudyProblem(Problem):  # type: ignore[misc]
    """One case of a study. `names` are its variables, in the order of the columns of X."""

    def __init__(self, plan: Plan, case: int, jobs: int, reload: Callable[[], Problem]) -> None:
        # `jobs` is the number of threads, and `reload` makes this problem anew after pickling.
        problem = plan.problem
        low, high = np.array(list(map(_bounds, problem.space.variables)), float).T
        counts = {"n_obj": len(problem.objectives), "n_ieq_constr": len(plan.file.keys.constraints)}
        super().__init__(n_var=len(low), xl=low, xu=high, **counts)
        self.names = [variable.name for variable in problem.space.variables]
        self._plan, self._case, self._jobs, self._reload = plan, case, jobs, reload

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a call that loads the study again, for pymoo's checkpoints.

        A plan holds compiled code, so it is not pickled itself.
        """
        return self._reload, ()

    def __deepcopy__(self, memo: Any) -> "StudyProblem":
        """Return the problem itself, since pymoo copies it for each step of a history."""
        return self

    def _designs_and_metrics(self, points: Any) -> tuple[Floats, Floats]:
        # Move each point to the nearest allowed design, and evaluate it with the caller's metrics
        # too.
        plan, points = self._plan, np.atleast_2d(np.asarray(points, float))
        if points.shape[1:] != (self.n_var,) or not np.isfinite(points).all():
            raise InputError(f"X needs a number for each of {', '.join(self.names)} in each row")
        designs = np.column_stack(
            list(map(_nearest_allowed, plan.problem.space.variables, points.T))
        )
        measure = plan.measuring_own_metrics(
            self._case, lambda rows: plan.model(self._case, rows, self._jobs)
        )
        return designs, measure(designs)

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        # pymoo wants the costs to minimise in F, and in G a value above zero for a broken
        # constraint. The huge WORST_EXCESS stands in for the infinity of a failed design.
        scores = self._plan.problem.score(*self._designs_and_metrics(points))
        # G has a column only for each constraint that the study states. They come first.
        stated, implied = np.hsplit(scores.excess, [self.n_ieq_constr])
        impossible = (scores.failed | (implied > 0).any(axis=1))[:, None]
        costs = np.clip(scores.costs, -WORST_EXCESS, WORST_EXCESS)
        out["F"] = np.where(impossible, WORST_EXCESS, costs)
        if self.n_ieq_constr:
            out["G"] = np.where(impossible, WORST_EXCESS, stated)

    def table(self, points: Any) -> pd.DataFrame:
        """Return the variables and all metrics of the rows of an X."""
        return pd.DataFrame(self._plan.problem.columns(*self._designs_and_metrics(points)))


def pymoo_problem(
    study: StudySource,
    *,
    overrides: Mapping[str, Any] | None = None,
    scenario: ScenarioSource | None = None,
    metrics: OwnMetrics | None = None,
    case: int = 0,
    jobs: int | None = None,
) -> StudyProblem:
    """A study as a vectorised pymoo problem. The arguments are those of `run_study`.

    X holds the variables in their own units. A stepped variable is rounded to its nearest step,
    and a listed one is its position in the list, rounded. F holds the objectives, with the sign
    turned for those to maximise. G holds the constraints, each as the share of its limit by which
    it is broken. An impossible design has 1e30 in both. `case` counts from 0.
    """
    plan = load_plan(study, with_arguments(overrides, scenario=scenario), metrics)
    if not plan.searches:
        raise InputError(plan.file.fault("variables", "is missing; pymoo needs something to vary"))
    if plan.model.subject.slow:
        raise InputError(f"{plan.file.path}: runs another program, which only run_study can do")
    if not isinstance(case, int | np.integer) or case not in range(len(plan.cases)):
        raise InputError(f"{option('case')} is {case!r}; give 0 to {len(plan.cases) - 1}")
    plan = plan.of_case(case)
    if not len(plan.problem.space):
        raise InputError(f"{option('case')} is {case}, an alternative with nothing to vary")
    arguments = {"overrides": overrides, "scenario": scenario, "metrics": metrics, "jobs": jobs}
    reload = partial(pymoo_problem, study, case=case, **arguments)  # type: ignore[arg-type]
    return StudyProblem(plan, case, plan.model.subject.jobs(jobs, on_cluster=False), reload)
