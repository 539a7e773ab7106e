"""What a study asks of the thing that it studies.

That thing is the subject: a plant, or another program. A path is the dotted name of one of its
inputs, such as `storage.volume_m3`, and a design gives values to some paths. `Columns` hold many
designs or their metrics, as an array for each path or metric. A study is repeated for each case,
which is a set of overrides by path and is numbered from 0. `jobs` is a number of threads.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.memo import Memo
from solvarme.base.threads import thread_count
from solvarme.base.wording.notices import Notice
from solvarme.optimizer.space import Columns, Floats, Space

RUN = "%run%"
"""A further column that a slow subject gets: a name for each evaluation, such as `12` or `2-12`."""
# Each case may hold its own weather, so a long sweep must not keep the subjects of them all.
_MOST_VARIANTS = 64


@dataclass(frozen=True)
class Assessment:
    """The samples of one design under uncertainty, and what follows from them."""

    samples: pd.DataFrame
    entry: dict[str, Any]
    """The keys that are added to the case's entry in the summary."""
    notices: Sequence[Notice] = ()


Choices = Sequence[tuple[str, Any]]
"""Paths, each with a value that it may take. A path may be there several times."""
Pins = dict[str, Any]


class Subject(ABC):
    """A function from designs to metrics, whose inputs are named by paths. It must pickle.

    A study knows its subject through these members alone, and never asks which kind it is.
    """

    slow = False
    """Whether each design is costly. If so, each is a task of its own and is saved as it ends,
    and nothing is evaluated beyond what the algorithm asks for."""
    sampled = False
    """Whether the subject has uncertain inputs, so that `assess` returns an assessment."""
    appraised = False
    """Whether its designs are investments, with the metrics `npv` and `investment`."""
    takes_open_ranges = False
    noun = "the run"
    """The words for one evaluation in a message."""

    @property
    @abstractmethod
    def metric_names(self) -> Sequence[str]: ...

    @abstractmethod
    def check(self, columns: Columns) -> None:
        """Raise `InputError` for an unknown path, or a value that the path cannot take."""

    @abstractmethod
    def metrics(self, columns: Columns, jobs: int) -> Columns:
        """Evaluate designs, given as a column for each path, and return a column for each metric.

        A design that fails has NaN in all of them.
        """

    @abstractmethod
    def variant(self, overrides: Mapping[str, Any]) -> "Subject":
        """Return the subject with one case's values set, or raise `InputError`."""

    @abstractmethod
    def provenance(self) -> dict[str, Any]:
        """Return all that the metrics depend on, as JSON. A run resumes only if it is unchanged."""

    @property
    def currency(self) -> str:
        return ""

    @property
    def tables(self) -> Mapping[str, bytes]:
        """The series that a Python caller gave, as CSV bytes by the name to save each under."""
        return {}

    @property
    def foci(self) -> Sequence[str]:
        """Metrics to judge a sweep without an objective by. The first one that varies is used."""
        return self.metric_names

    def value_at(self, path: str) -> Any:
        """Return the value as given at a path, or None if there is none. Searches start there."""
        return None

    def period(self, path: str) -> float | None:
        """Return the change after which a path's value means the same again, such as 360°."""
        return None

    def input_unit(self, path: str) -> str:
        return ""

    def metric_unit(self, name: str) -> str:
        return ""

    def built_size(self, path: str) -> float:
        """Return how much of the size at this path is built already."""
        return 0.0

    def is_size(self, path: str) -> bool:
        """Whether a zero at this path leaves a part out."""
        return False

    def located(self, value: Any, path: str, folder: Path) -> Any:
        """Return a value that a study in `folder` lists for a path, as the subject takes it.

        For example, a file name is made absolute.
        """
        return value

    def for_plan(self, value: Any, path: str) -> Any:
        """Return a variable's or an alternative's value in a form that leaves the baseline alone.

        The baseline is what designs are compared with, such as the plant that exists already.
        """
        return value

    def held_for(self, overrides: Mapping[str, Any], chosen: Choices, varied: Choices) -> Pins:
        """Return the further overrides that keep one case of a study from changing its baseline.

        The baseline is what designs are compared with, such as the plant that exists already. It
        shares keys with the plan, so one that varies is pinned, as by `control.existing.outlet_c`.

        `overrides` are all that the case sets. `chosen` has the values that its alternative and its
        variables may take, and `varied` those of the whole study, including its cases.
        """
        return {}

    def limits(self, paths: Collection[str]) -> list[tuple[str, float]]:
        """Return the metrics that no design may raise above a value, while these paths vary."""
        return []

    def owns_name(self, metric: str) -> bool:
        """Whether a study may not use this metric's name for something of its own."""
        return True

    def doubts(self, metrics: Columns) -> list[Notice]:
        """Return the warnings that follow from the metrics of all designs of one search."""
        return []

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        """Return the warnings for one design, which is given as its values by path."""
        return []

    def unbuilt(self) -> Columns:
        """Return the metrics of building nothing, if the subject is `appraised`."""
        return {}

    def plan_of(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """Return a design's whole input as JSON, if the subject is `appraised`."""
        return {}

    def business_case(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """Return a design's `cash_flow`, `sensitivity` and `break_even`, for an investment."""
        return {}

    def why_failed(self, design: Columns, run: str, failed: int, count: int) -> Notice | None:
        """Return a warning that says why `failed` of `count` designs have no metrics.

        `design` is the first of them, and `run` is the name of its run.
        """
        return None

    def failure(self, run: str) -> str | None:
        """Return why a slow subject's run failed, if this process knows it."""
        return None

    def assess(self, design: Columns, jobs: int) -> Assessment | None:
        """Evaluate one design in every sample, if the subject is `sampled`."""
        return None

    def jobs(self, wanted: int | None, *, on_cluster: bool) -> int:
        """Return how many threads, or runs at once, to use when the user asks for `wanted`."""
        return thread_count(wanted)

    def in_use(self) -> AbstractContextManager[None]:
        """Return a context that holds what the subject needs while a study runs, such as a lock."""
        return nullcontext()

    def stop(self) -> None:
        """End the evaluations in progress."""
        return


@dataclass
class CaseModel:
    """A subject and its cases as the optimizer's `Model`: all that a worker needs.

    `cases` has each case's overrides, and `space` has the variables. The optimizer gives `designs`
    as an array with a row for each design and a column for each variable, in which a listed value
    is coded as its position.
    """

    subject: Subject
    cases: Sequence[Mapping[str, Any]]
    space: Space
    paths: Mapping[str, Sequence[str]]
    """The paths that each variable sets, by the variable's name."""
    metric_names: Sequence[str]
    case_spaces: Sequence[Space] = ()
    """The space that each case searches. It is empty if all search the whole space."""
    _variants: Memo[Subject] = field(default_factory=lambda: Memo(_MOST_VARIANTS))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_variants": Memo(_MOST_VARIANTS)}

    def of_case(self, case: int) -> "CaseModel":
        """Return the model with only the variables that this case searches."""
        if not self.case_spaces:
            return self
        space = self.case_spaces[case]
        paths = {variable.name: self.paths[variable.name] for variable in space.variables}
        return replace(self, space=space, paths=paths, case_spaces=())

    def variant(self, case: int) -> Subject:
        # This is the subject with the case's overrides set. It is made once, and then remembered.
        if not self.cases[case]:
            return self.subject
        return self._variants.get(case, lambda: self.subject.variant(self.cases[case]))

    def by_path(self, by_name: Mapping[str, Any]) -> dict[str, Any]:
        # Each variable's value goes to every path that the variable sets.
        return {path: by_name[name] for name, paths in self.paths.items() for path in paths}

    def columns(self, designs: Floats) -> dict[str, Any]:
        """Decode an array of designs into a column of values for each path."""
        return self.by_path(self.space.columns(designs))

    def metrics_table(self, metrics: Columns, count: int) -> Floats:
        """Return the metrics of `count` designs as an array with a row for each.

        A metric that a case lacks is NaN, such as the yield of a field that the case removed.
        """
        table = np.full((count, len(self.metric_names)), np.nan)
        for position, name in enumerate(self.metric_names):
            table[:, position] = metrics.get(name, np.nan)
        table[np.isinf(table)] = np.nan
        return table

    def run_name(self, case: int, row: int) -> str:
        # `row` is the design's position in its case's search, from 0. Names count from 1.
        return f"{case + 1}-{row + 1}" if len(self.cases) > 1 else str(row + 1)

    def failure(self, case: int, row: int) -> str | None:
        return self.subject.failure(self.run_name(case, row))

    def stop(self) -> None:
        self.subject.stop()

    def __call__(self, case: int, designs: Floats, jobs: int) -> Floats:
        """Evaluate designs in one case. A column beyond the variables numbers the runs from 1."""
        case_model = self.of_case(case)
        columns = case_model.columns(designs)
        if designs.shape[1] > len(case_model.space):
            columns[RUN] = np.array(
                [self.run_name(case, int(number) - 1) for number in designs[:, -1]]
            )
        return self.metrics_table(self.variant(case).metrics(columns, jobs), len(designs))
