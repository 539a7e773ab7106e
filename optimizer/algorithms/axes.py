"""Coordinates for the algorithms that move in steps from a start, and need no unit cube.

A design holds coded values: the value itself for a variable with a range, and the position in the
list for one with listed `values`. A variable is discrete if it is listed or has a `step` of its
own; `count` is then its number of values, and else None. One that `wraps` is periodic, as an angle
is. A mesh is a lattice of coordinates, kept as exact fractions so that a point that is visited
twice is the same design.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvarme.optimizer.algorithms.classic_options import StepOptions
from solvarme.optimizer.external.numbers import single_precision
from solvarme.optimizer.space import Floats, Space, Variable


def _exact(value: float) -> Fraction:
    """Return the decimal as it was written, so that 0.9 less eighteen steps of 0.05 is zero."""
    return Fraction(repr(float(value)))


@dataclass(frozen=True)
class Axis:
    """A variable with its step length, both in coordinates.

    A coordinate is the variable's value, its decimal logarithm, or a discrete variable's position.
    """

    variable: Variable
    step: Fraction

    @classmethod
    def of(cls, variable: Variable, length: float | None) -> "Axis":
        """Make a variable's axis. Without a step `length`, the step is a tenth of the range."""
        if variable.values:
            return cls(variable, Fraction(1))
        if length is not None:
            # A stepped variable's coordinate counts its own steps, so convert the length to those.
            return cls(variable, _exact(length) / _exact(variable.step or 1))
        axis = cls(variable, Fraction(1))
        return cls(variable, (_exact(axis.high) - _exact(axis.low)) / 10 or Fraction(1))

    @property
    def low(self) -> float:
        return 0.0 if self.variable.count else self.coordinate(self.variable.low)

    @property
    def high(self) -> float:
        count = self.variable.count
        return count - 1.0 if count else self.coordinate(self.variable.high)

    def coordinate(self, coded: float) -> float:
        if self.variable.step:
            return round((coded - self.variable.low) / self.variable.step)
        return math.log10(coded) if self.variable.log else coded

    def coded(self, coordinate: float) -> float:
        """Turn a coordinate into the value that a design holds, within the bounds."""
        variable = self.variable
        if variable.values:
            return float(round(coordinate))
        if count := variable.count:
            # `from_unit` splits 0 to 1 into one cell for each value. Aim at the cell's middle.
            return float(variable.from_unit(np.array([(round(coordinate) + 0.5) / count]))[0])
        if variable.wraps:
            return variable.low + (coordinate - variable.low) % (variable.high - variable.low)
        value = 10 ** min(coordinate, 300) if variable.log else coordinate
        return min(max(value, variable.low), variable.high)

    def width(self, delta: Fraction) -> Fraction:
        """Return the distance between neighbours on a mesh that is `delta` steps wide."""
        width = self.step * delta
        return Fraction(max(round(width), 1)) if self.variable.count else width

    def holds(self, coordinate: Fraction) -> bool:
        return self.variable.wraps or self.low <= float(coordinate) <= self.high

    def on_mesh(self, coordinate: Fraction) -> float:
        """Return a mesh point's coded value, with GenOpt's seven digits unless it is a bound."""
        value = self.coded(float(coordinate))
        if self.variable.count or value in (self.variable.low, self.variable.high):
            return value
        return min(max(single_precision(value), self.variable.low), self.variable.high)

    def snap(self, coordinate: float, origin: Fraction, delta: Fraction) -> Fraction:
        """Return the nearest point within the bounds, on the mesh of `delta` through `origin`."""
        width = self.width(delta)
        point = origin + round((Fraction(coordinate) - origin) / width) * width
        return point if self.holds(point) else point + (width if point < origin else -width)


def axes_of(space: Space, options: StepOptions) -> list[Axis]:
    # `options.steps` holds the step lengths that the user gave, by variable name.
    return [Axis.of(variable, options.steps.get(variable.name)) for variable in space.variables]


def exact_point(axes: list[Axis], design: Floats) -> list[Fraction]:
    # Return a design's coordinates as exact fractions, one for each axis.
    return [_exact(axis.coordinate(value)) for axis, value in zip(axes, design, strict=True)]
