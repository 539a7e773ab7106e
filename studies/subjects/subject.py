"""What a study asks of the thing that it studies."""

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
    """How sure one design's result is."""

    samples: pd.DataFrame
    entry: dict[str, Any]
    """What it adds to the case's part of the summary."""
    notices: Sequence[Notice] = ()


class Subject(ABC):
    """A function from designs to metrics, whose inputs are named by paths. It must pickle.

    A study knows its subject through these members alone, and never asks which kind it is.
    """

    slow = False
    """Whether each design is costly. If so, each is a task of its own and is saved as it ends,
    and nothing is evaluated beyond what the algorithm asks for."""
    sampled = False
    """Whether it has uncertain inputs, and so an answer to `assess`."""
    appraised = False
    """Whether its designs are investments, with the metrics `npv` and `investment`."""
    takes_open_ranges = False
    noun = "the run"
    """One evaluation, in a sentence."""

    @property
    @abstractmethod
    def metric_names(self) -> Sequence[str]: ...

    @abstractmethod
    def check(self, columns: Columns) -> None:
        """Raise `InputError` for an unknown path, or a value that the path cannot take."""

    @abstractmethod
    def metrics(self, columns: Columns, jobs: int) -> Columns:
        """A column for each metric. A design that fails has NaN in all of them."""

    @abstractmethod
    def variant(self, overrides: Mapping[str, Any]) -> "Subject":
        """The subject of one case, or `InputError`."""

    @abstractmethod
    def provenance(self) -> dict[str, Any]:
        """All that the metrics depend on, as JSON. A run resumes only if it is unchanged."""

    @property
    def currency(self) -> str:
        return ""

    @property
    def tables(self) -> Mapping[str, bytes]:
        """Inputs that are in no file, by the names under which the result folder keeps them."""
        return {}

    @property
    def foci(self) -> Sequence[str]:
        """What a sweep without an objective is judged by: the first of these that varies."""
        return self.metric_names

    def value_at(self, path: str) -> Any:
        """The value as given, where searches start; None if there is none."""
        return None

    def period(self, path: str) -> float | None:
        """The change after which a path's value means the same again, if there is one."""
        return None

    def input_unit(self, path: str) -> str:
        return ""

    def metric_unit(self, name: str) -> str:
        return ""

    def built_size(self, path: str) -> float:
        """How much of a size is there already."""
        return 0.0

    def is_size(self, path: str) -> bool:
        """Whether a zero at this path leaves a part out."""
        return False

    def located(self, value: Any, path: str, folder: Path) -> Any:
        """A value that a study in this folder lists for a path, as the subject takes it."""
        return value

    def held_for(self, paths: Collection[str]) -> dict[str, Any]:
        """Overrides that keep a study of these paths from changing what it compares with."""
        return {}

    def doubts(self, metrics: Columns) -> list[Notice]:
        """On all the designs of one search together."""
        return []

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        return []

    def unbuilt(self) -> Columns:
        """The metrics of building nothing, if it is `appraised`."""
        return {}

    def plan_of(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """A design's whole input as JSON, if it is `appraised`."""
        return {}

    def business_case(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """A design's cash flow, sensitivity and break-even points, if it is `appraised`."""
        return {}

    def why_failed(self, design: Columns, run: str, failed: int, count: int) -> Notice | None:
        """On the designs without any metric, given the first of them and its run's name."""
        return None

    def failure(self, run: str) -> str | None:
        """Why a slow subject's run failed, if that is known here."""
        return None

    def assess(self, design: Columns, jobs: int) -> Assessment | None:
        return None

    def jobs(self, wanted: int | None, *, on_cluster: bool) -> int:
        """How many threads, or runs at once."""
        return thread_count(wanted)

    def in_use(self) -> AbstractContextManager[None]:
        """Entered for as long as the study runs."""
        return nullcontext()

    def stop(self) -> None:
        """End the evaluations in progress."""
        return


@dataclass
class CaseModel:
    """A subject and its cases as the optimizer's `Model`: all that a worker needs."""

    subject: Subject
    cases: Sequence[Mapping[str, Any]]
    space: Space
    paths: Mapping[str, Sequence[str]]
    metric_names: Sequence[str]
    free: Sequence[Space] = ()
    """What each case searches, if not all search the whole space."""
    _variants: Memo[Subject] = field(default_factory=lambda: Memo(_MOST_VARIANTS))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_variants": Memo(_MOST_VARIANTS)}

    def of_case(self, case: int) -> "CaseModel":
        """With only the variables that this case searches."""
        if not self.free:
            return self
        space = self.free[case]
        paths = {it.name: self.paths[it.name] for it in space.variables}
        return replace(self, space=space, paths=paths, free=())

    def variant(self, case: int) -> Subject:
        if not self.cases[case]:
            return self.subject
        return self._variants.get(case, lambda: self.subject.variant(self.cases[case]))

    def by_path(self, by_name: Mapping[str, Any]) -> dict[str, Any]:
        return {path: by_name[name] for name, paths in self.paths.items() for path in paths}

    def columns(self, designs: Floats) -> dict[str, Any]:
        """The designs' values by path."""
        return self.by_path(self.space.columns(designs))

    def table(self, metrics: Columns, count: int) -> Floats:
        """NaN for a metric that a case lacks, such as the yield of a field that it removed."""
        table = np.full((count, len(self.metric_names)), np.nan)
        for position, name in enumerate(self.metric_names):
            table[:, position] = metrics.get(name, np.nan)
        table[np.isinf(table)] = np.nan
        return table

    def run_name(self, case: int, row: int) -> str:
        return f"{case + 1}-{row + 1}" if len(self.cases) > 1 else str(row + 1)

    def failure(self, case: int, row: int) -> str | None:
        return self.subject.failure(self.run_name(case, row))

    def stop(self) -> None:
        self.subject.stop()

    def __call__(self, case: int, designs: Floats, jobs: int) -> Floats:
        own = self.of_case(case)
        columns = own.columns(designs)
        if designs.shape[1] > len(own.space):
            columns[RUN] = np.array([self.run_name(case, int(it) - 1) for it in designs[:, -1]])
        return self.table(self.variant(case).metrics(columns, jobs), len(designs))
