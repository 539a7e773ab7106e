"""What is sought: objectives and constraints, and the scores that they give designs.

A design is a row of numbers, one for each variable of the space, and its metrics are the model's
results for it. Objectives and constraints are expressions over `Columns`, which map each variable's
and metric's name to an array with a value for each design. `known` holds the names that an
expression may use. A design is feasible if it breaks no constraint and has not failed.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from solvarme.optimizer.expressions import (
    Expression,
    Inequality,
    parse_expression,
    parse_inequalities,
)
from solvarme.optimizer.space import Columns, Floats, Rows, Space, is_number

# How far a constraint counts as broken when it has no value, and the most that one can count.
WORST_EXCESS = 1e30
# These merits rank infeasible designs after all feasible ones, and failed designs last.
_INFEASIBLE = 1e100
_FAILED = 1e140


def metric_column(metric: str, taken_names: Collection[str]) -> str:
    """Return the name of a metric's column, which gives way if a user has taken its own name."""
    return f"metric.{metric}" if metric in taken_names else metric


def side_by_side(variables: Mapping[str, Any], metrics: Mapping[str, Any]) -> dict[str, Any]:
    """Join the values of variables and metrics by name. A variable keeps a name that both have."""
    renamed = {metric_column(name, variables): values for name, values in metrics.items()}
    return {**variables, **renamed}


@dataclass(frozen=True)
class Objective:
    text: str
    expression: Expression
    maximise: bool = False

    @classmethod
    def parse(cls, text: str, known: Collection[str], *, maximise: bool = False) -> Self:
        return cls(text, parse_expression(text, known), maximise)

    @property
    def sign(self) -> float:
        """The factor that turns the objective into a cost to minimise, and back."""
        return -1.0 if self.maximise else 1.0


@dataclass(frozen=True)
class Constraint:
    text: str
    inequalities: Sequence[Inequality]

    @classmethod
    def parse(cls, text: str, known: Collection[str]) -> Self:
        return cls(text, parse_inequalities(text, known))

    def is_void(self, columns: Columns) -> bool:
        """Whether it only compares 0 with 0 in these rows, as a limit on an absent part does."""
        sides = (side for pair in self.inequalities for side in (pair.smaller, pair.larger))
        return not any(np.any(side(columns)) for side in sides)

    def excess(self, columns: Columns) -> Floats:
        """Return the share of its limit by which each row breaks it; zero or less if it holds."""
        worst: Floats = np.max(
            [_excess(inequality, columns) for inequality in self.inequalities], axis=0
        )
        return worst


def _excess(inequality: Inequality, columns: Columns) -> Floats:
    # The excess is how far the side that should be smaller lies above the other, as a share.
    smaller, larger = inequality.smaller(columns), inequality.larger(columns)
    # The scale is the side that is a plain number, or else the larger side.
    limits = [side for side in (smaller, larger) if side.ndim == 0]
    scale = np.abs(limits[0]) if limits else np.maximum(np.abs(smaller), np.abs(larger))
    with np.errstate(over="ignore"):
        excess = (smaller - larger) / np.where(scale > 0, scale, 1.0)
    if inequality.strict:
        # Equal sides break a strict inequality, by the least amount.
        excess = np.where(excess == 0, 1e-12, excess)
    return np.clip(np.nan_to_num(excess, nan=WORST_EXCESS), -WORST_EXCESS, WORST_EXCESS)


@dataclass(frozen=True)
class Scores:
    """The scores of designs, a row for each. None is NaN: a failed design has infinite costs."""

    costs: Floats
    """The objectives, with the signs that make less better."""
    excess: Floats
    """The share by which each constraint is broken, a column for each; zero or less if it holds."""
    failed: NDArray[np.bool_]

    def __getitem__(self, rows: Rows | slice) -> "Scores":
        return Scores(self.costs[rows], self.excess[rows], self.failed[rows])

    @property
    def violation(self) -> Floats:
        """The sum of each design's excesses: zero if it is feasible, and greatest if it failed."""
        return np.where(self.failed, 1e3 * WORST_EXCESS, np.maximum(self.excess, 0).sum(axis=1))

    @property
    def feasible(self) -> NDArray[np.bool_]:
        return np.asarray(self.violation == 0)

    def merit(self, objective: int = 0) -> Floats:
        """Rank each design by one finite number: feasible ones by cost, the rest by violation.

        Less is better, and failed designs come last. `objective` is the index of the cost's column.
        """
        violation = self.violation
        cost = np.clip(self.costs[:, objective], -_INFEASIBLE / 2, _INFEASIBLE / 2)
        merit = np.where(violation > 0, _INFEASIBLE * (1 + violation), cost)
        return np.where(self.failed, _FAILED, merit)

    def best(self, objective: int = 0) -> int:
        return int(np.argmin(self.merit(objective)))


@dataclass(frozen=True)
class Problem:
    space: Space
    metric_names: Sequence[str]
    objectives: Sequence[Objective]
    constraints: Sequence[Constraint] = ()
    held: Mapping[str, Any] = field(default_factory=dict)
    """The variables that this search does not move, with their values. Expressions may use them."""

    def columns(self, designs: Floats, metrics: Floats) -> Columns:
        """Return a column for each variable, held or not, and for each metric, by name."""
        columns = self.space.columns(designs)
        for name, value in self.held.items():
            cell = math.nan if value is None else value
            columns[name] = np.empty(len(designs), float if is_number(cell) else object)
            columns[name].fill(cell)
        return side_by_side(columns, dict(zip(self.metric_names, metrics.T, strict=True)))

    def score(self, designs: Floats, metrics: Floats) -> Scores:
        """Score designs. One fails if it has no metrics at all, or no value for an objective."""
        columns = self.columns(designs, metrics)
        costs = np.empty((len(designs), len(self.objectives)))
        excess = np.empty((len(designs), len(self.constraints)))
        for position, objective in enumerate(self.objectives):
            costs[:, position] = objective.sign * objective.expression(columns)
        for position, constraint in enumerate(self.constraints):
            excess[:, position] = constraint.excess(columns)
        failed = np.isnan(costs).any(axis=1) | np.isnan(metrics).all(axis=1)
        costs[failed] = np.inf
        return Scores(costs, excess, np.asarray(failed))
