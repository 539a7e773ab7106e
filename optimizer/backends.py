"""Backends: the ways in which a batch of designs is evaluated on this machine.

A design is a row of variables' values, and its metrics are a row of the model's results. A case is
one of the settings, such as a gas price, for which a study repeats its search. `jobs` is the number
of threads that all cases share.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from joblib import Parallel, delayed

from solvarme.optimizer.space import Floats

Model = Callable[[int, Floats, int], Floats]
"""A model takes a case's number, designs and a number of threads, and returns the metrics.

A design that cannot be evaluated gets NaN; an exception ends the run. A slow model's designs come
with a further column, their number in the search from 1. A slow model may have a `stop()` method
that ends the evaluations in progress.
"""


class Backend(Protocol):
    @property
    def cases_at_once(self) -> int:
        """The number of cases that must be searched at once to keep the backend busy."""

    def evaluate(self, case: int, designs: Floats) -> Iterator[tuple[slice, Floats]]:
        """Yield the metrics in parts as they finish, each with its slice of the designs."""


@dataclass(frozen=True)
class Threads:
    """The backend for a fast model, which shares a whole batch among its own threads."""

    model: Model
    jobs: int
    cases: int = 1

    @property
    def cases_at_once(self) -> int:
        return min(self.jobs, self.cases)

    def evaluate(self, case: int, designs: Floats) -> Iterator[tuple[slice, Floats]]:
        yield slice(None), self.model(case, designs, math.ceil(self.jobs / self.cases_at_once))


class OneByOne:
    """The backend for a slow model, such as another program. Each design is a joblib task.

    Cases run side by side, since some algorithms ask for one design at a time. They share the jobs.
    """

    def __init__(self, model: Model, jobs: int) -> None:
        self.model, self.cases_at_once = model, jobs
        self._slots = threading.Semaphore(jobs)

    def evaluate(self, case: int, designs: Floats) -> Iterator[tuple[slice, Floats]]:
        jobs = min(self.cases_at_once, max(len(designs), 1))
        pool = Parallel(jobs, prefer="threads", batch_size=1, return_as="generator_unordered")
        task = delayed(self._evaluate_one)
        yield from pool(task(case, row, design) for row, design in enumerate(designs))

    def _evaluate_one(self, case: int, row: int, design: Floats) -> tuple[slice, Floats]:
        with self._slots:
            return slice(row, row + 1), self.model(case, design[None], 1)


def gather(parts: Iterator[tuple[slice, Floats]], count: int, width: int) -> Floats:
    """Join a backend's parts into a table of `count` designs by `width` metrics, in order."""
    metrics = np.empty((count, width))
    for rows, part in parts:
        metrics[rows] = part
    return metrics
