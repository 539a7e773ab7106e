"""Every design that a search has evaluated, in order.

Each design has a row in three tables: `designs` holds its variables' values, `metrics` the model's
results, and `scores` what the problem makes of those (the objectives as costs to minimise, the
share by which each constraint is broken, and whether the design failed). `capacity` is the most
designs that the archive can hold.
"""

import numpy as np

from solvarme.optimizer.problem import Problem, Scores
from solvarme.optimizer.space import Floats


class Archive:
    def __init__(self, problem: Problem, capacity: int) -> None:
        self.problem = problem
        self._count = 0
        # Untouched pages take no memory, and nothing is copied as the archive fills.
        self._designs = np.empty((capacity, len(problem.space)))
        self._metrics = np.empty((capacity, len(problem.metric_names)))
        self._scores = Scores(
            np.empty((capacity, len(problem.objectives))),
            np.empty((capacity, len(problem.constraints))),
            np.empty(capacity, dtype=bool),
        )

    def __len__(self) -> int:
        return self._count

    @property
    def designs(self) -> Floats:
        return self._designs[: self._count]

    @property
    def metrics(self) -> Floats:
        return self._metrics[: self._count]

    @property
    def scores(self) -> Scores:
        return self._scores[: self._count]

    def add(self, designs: Floats, metrics: Floats) -> None:
        rows = slice(self._count, self._count + len(designs))
        scores = self.problem.score(designs, metrics)
        self._designs[rows] = designs
        self._metrics[rows] = metrics
        self._scores.costs[rows] = scores.costs
        self._scores.excess[rows] = scores.excess
        self._scores.failed[rows] = scores.failed
        self._count = rows.stop
