"""Design spaces.

A design is a row of coded values: a number variable's own value, or a listed variable's position
in its list. Algorithms may work in the unit cube instead, where each variable runs from 0 to 1,
and convert with `Space.from_unit`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Columns = Mapping[str, NDArray[Any]]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


@dataclass(frozen=True)
class Variable:
    """A range, which may be stepped or logarithmic, or a list of values."""

    name: str
    low: float = 0.0
    high: float = 0.0
    step: float | None = None
    log: bool = False
    wraps: bool = False
    """Whether `high` is the same design as `low`, as for an angle."""
    values: tuple[Any, ...] = ()

    @property
    def count(self) -> int | None:
        """The number of values that the variable can take, or None if it is continuous."""
        if self.values:
            return len(self.values)
        if self.step is None:
            return None
        steps = (self.high - self.low) / self.step
        # The 1e-9 absorbs rounding. If the range wraps, `high` is no value of its own.
        return math.ceil(steps - 1e-9) if self.wraps else math.floor(steps + 1e-9) + 1

    @property
    def is_open(self) -> bool:
        """Whether the range lacks an end. Such a variable has no place in the unit cube."""
        return math.isinf(self.high - self.low)

    @property
    def is_numeric(self) -> bool:
        # A range has no listed values, and so counts as numeric.
        return all(map(is_number, self.values))

    def _coded_at(self, position: Floats) -> Floats:
        # Return the coded values at these positions among a discrete variable's values.
        if self.step is None:
            return position
        # Rounded, so that three steps of 673.2 are 2019.6 and the last never passes the bound.
        digits = 11 - math.floor(math.log10(max(abs(self.low), abs(self.high))))
        return np.clip(np.round(self.low + position * self.step, digits), self.low, self.high)

    def from_unit(self, unit: Floats) -> Floats:
        """Turn shares of the range into coded values. Past 0 and 1 they stop there, or wrap."""
        unit = np.mod(unit, 1.0) if self.wraps else np.clip(unit, 0.0, 1.0)
        if count := self.count:
            return self._coded_at(np.minimum(np.floor(unit * count), count - 1))
        if self.log:
            value = self.low * (self.high / self.low) ** unit
        else:
            value = self.low + unit * (self.high - self.low)
        return np.where(unit == 1.0, self.high, np.minimum(value, self.high))

    def to_unit(self, value: Floats) -> Floats:
        if count := self.count:
            # Each discrete value has an equal cell of 0 to 1, and maps to its middle.
            position = value if self.step is None else np.round((value - self.low) / self.step)
            return (position + 0.5) / count
        if self.log:
            return np.log(np.maximum(value, self.low) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def levels(self, points: int) -> Floats:
        """Return every coded value, or `points` values across the range if it is continuous."""
        if count := self.count:
            return self._coded_at(np.arange(count, dtype=float))
        if self.log:
            return np.geomspace(self.low, self.high, points)
        return np.linspace(self.low, self.high, points, endpoint=not self.wraps)

    def decode(self, coded: Floats) -> NDArray[Any]:
        """Turn coded values into those that the model takes."""
        if not self.values:
            return coded
        if self.is_numeric:
            listed = np.array(self.values)
        else:
            listed = np.fromiter(self.values, dtype=object)
        return listed[coded.astype(np.intp)]

    def nearest(self, value: Any) -> float:
        """Return the coded value that is nearest to a plain value.

        Failing that, it is the first listed value, the middle of a range, or the value of an open
        range that is nearest to zero.
        """
        if self.values:
            return float(self.values.index(value) if value in self.values else 0)
        if self.is_open:
            return min(max(float(value) if is_number(value) else 0.0, self.low), self.high)
        unit = self.to_unit(np.array([float(value)])) if is_number(value) else np.array([0.5])
        if self.step is None and is_number(value) and self.low <= value <= self.high:
            return float(value)
        return float(self.from_unit(unit)[0])


@dataclass(frozen=True)
class Space:
    variables: Sequence[Variable]

    def __len__(self) -> int:
        return len(self.variables)

    def size(self, points: float = math.inf) -> float:
        """Count the designs, as if each continuous variable took `points` values."""
        return math.prod(float(variable.count or points) for variable in self.variables)

    def from_unit(self, unit: Floats) -> Floats:
        designs = np.empty(unit.shape)
        for position, variable in enumerate(self.variables):
            designs[:, position] = variable.from_unit(unit[:, position])
        return designs

    def to_unit(self, designs: Floats) -> Floats:
        unit = np.empty(designs.shape)
        for position, variable in enumerate(self.variables):
            unit[:, position] = variable.to_unit(designs[:, position])
        return unit

    def offsets(self, origin: Floats, unit: Floats) -> Floats:
        """Return the shortest moves from `origin` to points of the unit cube, which may wrap."""
        moves = unit - origin
        wraps = np.array([variable.wraps for variable in self.variables], dtype=bool)
        return np.where(wraps, (moves + 0.5) % 1.0 - 0.5, moves)

    def columns(self, designs: Floats) -> dict[str, NDArray[Any]]:
        return {
            variable.name: variable.decode(np.ascontiguousarray(designs[:, position]))
            for position, variable in enumerate(self.variables)
        }

    def describe(self, design: Floats) -> dict[str, Any]:
        """Return one design's plain values by name."""
        return {name: column.tolist()[0] for name, column in self.columns(design[None]).items()}

    def nearest(self, values: Mapping[str, Any]) -> Floats:
        return np.array(
            [variable.nearest(values.get(variable.name)) for variable in self.variables]
        )
