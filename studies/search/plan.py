"""A study that is checked, and ready to run.

The subject is the plant or program that is studied. A path is the dotted name of one of its inputs,
and a design gives a value to each variable. The study is repeated for each case. An alternative is
a named way to build, and counts as one more path of the cases. A `Measure` is a function from an
array of designs to an array of their metrics, a row for each.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvarme.optimizer.algorithms import ALGORITHMS, Algorithm
from solvarme.optimizer.expressions import Expression
from solvarme.optimizer.problem import Problem, side_by_side
from solvarme.optimizer.search import Measure, Search
from solvarme.optimizer.space import Floats
from solvarme.studies.file.reading import StudyFile
from solvarme.studies.file.schema import ALTERNATIVE, AlternativeKeys
from solvarme.studies.search.own_metrics import OwnMetrics, own_metric_columns
from solvarme.studies.subjects.subject import CaseModel


@dataclass(frozen=True)
class Plan:
    """A study that is ready to run.

    `case_values` holds the listed values by path, and `cases` holds each combination of them. A
    case is referred to by its position in `cases`.

    `problem` has the space of the variables, the objectives and the constraints. `model` evaluates
    designs: `model.paths` has the paths that each variable sets, and `model.variant(case)` is the
    subject with a case's values set.
    """

    file: StudyFile
    problem: Problem
    model: CaseModel
    case_values: dict[str, list[Any]]
    cases: list[dict[str, Any]]
    algorithm_name: str
    evaluations: int
    """The most designs that may be evaluated in each case."""
    published_terms: dict[str, Expression]
    """The parsed expressions that the published figures name, by their texts."""
    case_provenance: list[dict[str, Any]]
    """What each case changes in the record of all that the subject's metrics depend on."""
    starts: dict[str, Any]
    """The variables' own starts, where the study gives them."""
    own_metrics: OwnMetrics
    """The caller's metric functions. They stay in this process, so they need not pickle, and no
    checkpoint holds their values."""

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def searches(self) -> bool:
        return bool(self.file.keys.variables)

    @property
    def kind(self) -> str:
        if not self.searches:
            return "uncertainty" if self.model.subject.sampled else "sweep"
        return "search" if len(self.problem.objectives) == 1 else "front"

    @property
    def algorithm(self) -> Algorithm:
        return ALGORITHMS[self.algorithm_name]

    def alternative(self, case: int) -> AlternativeKeys | None:
        return self.file.keys.alternatives.get(self.cases[case].get(ALTERNATIVE, ""))

    def of_case(self, case: int) -> "Plan":
        """Return the plan as one case sees it.

        An alternative searches only the variables that it names, and holds the others at the
        scenario's values.
        """
        model = self.model.of_case(case)
        if model is self.model:
            return self
        held = {
            name: model.variant(case).value_at(paths[0])
            for name, paths in self.model.paths.items()
            if name not in model.paths
        }
        case_plan = replace(
            self, model=model, problem=replace(self.problem, space=model.space, held=held)
        )
        # With nothing left to vary, the one design is evaluated as a grid of one point.
        return (
            case_plan
            if len(model.space)
            else replace(case_plan, algorithm_name="grid", evaluations=1)
        )

    def bound_algorithm(self) -> Callable[[Search], None]:
        # This is the algorithm's function with its options filled in. With nothing to vary, the
        # algorithm is a grid, which the study's options do not fit.
        return self.algorithm.bind(self.file.options if len(self.problem.space) else None)

    def with_own_metrics(
        self, case: Mapping[str, Any], variables: Mapping[str, Any], metrics: Floats
    ) -> Floats:
        """Append the caller's metrics to the subject's. A design that failed has none of either.

        `metrics` has a row for each design. The caller's functions also see `case`, the case's
        values by path, and `variables`, a column for each variable by name.
        """
        if not self.own_metrics:
            return metrics
        count = len(metrics)
        succeeded = ~np.isnan(metrics).all(axis=1, keepdims=True)
        columns = {path: [value] * count for path, value in case.items()} | dict(variables)
        columns = side_by_side(columns, dict(zip(self.model.metric_names, metrics.T, strict=True)))
        added = own_metric_columns(self.own_metrics, columns, count)
        return np.hstack([metrics, np.where(succeeded, added, np.nan)])

    def measuring_own_metrics(self, case: int, measure: Measure) -> Measure:
        """Wrap a measure of the subject's metrics, so that it returns the caller's metrics too."""
        if not self.own_metrics:
            return measure

        def measure_all(designs: Floats) -> Floats:
            held = {name: [value] * len(designs) for name, value in self.problem.held.items()}
            variables = held | dict(self.problem.space.columns(designs))
            return self.with_own_metrics(self.cases[case], variables, measure(designs))

        return measure_all


def case_label(case: Mapping[str, Any]) -> str:
    return ", ".join(f"{path}={value}" for path, value in case.items())
