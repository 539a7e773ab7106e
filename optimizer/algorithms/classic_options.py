"""The keys of the algorithms that GenOpt has too. The defaults are its usual settings.

A variable has either listed `values`, or a range from `low` to `high`. Its `count` is the number of
values that it can take, or None if it is continuous. The classes override three methods of
`Options`. `needs_ends` says whether a variable's range must be finite. `faults` yields a study's
key and a message for each thing that keeps the algorithm from searching the space. `designs` gives
the number of designs, where that is fixed in advance.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from solvarme.optimizer.algorithms.options import Fault, GridOptions, Options
from solvarme.optimizer.space import Space, Variable

Acceleration = Annotated[float, Field(ge=0, le=100)]
Weight = Annotated[float, Field(ge=0, le=10)]


def _faults_unless_ranges(key: str, names: list[str], space: Space) -> Iterator[Fault]:
    # `names` are the variables that the user wrote under the option `key`.
    ranges = [variable.name for variable in space.variables if not variable.values]
    for name in names:
        if name not in ranges:
            choices = f"choose from {', '.join(ranges)}" if ranges else "remove it"
            yield f"algorithm.{key}.{name}", f"is not a variable with a range; {choices}"


def _faults_unless_continuous(space: Space) -> Iterator[Fault]:
    for variable in space.variables:
        if (variable.count or 1) > 1:
            advice = "give it a plain range, or use pso-hooke-jeeves"
            yield (
                f"variables.{variable.name}",
                f"is discrete, which this algorithm ignores; {advice}",
            )


class StepOptions(Options):
    steps: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """The step length for each variable, by name. By default it is a tenth of the variable's range.
    For a variable with `log`, it is in powers of ten."""

    def needs_ends(self, variable: Variable) -> bool:
        return variable.name not in self.steps

    def faults(self, space: Space) -> Iterator[Fault]:
        yield from _faults_unless_ranges("steps", list(self.steps), space)


class MeshSizeOptions(StepOptions):
    divider: int = Field(2, ge=2, le=1000)
    """The number by which the mesh is refined. The mesh's width is the step divided by `divider` to
    the power of `exponent`."""
    exponent: int = Field(0, ge=0, le=50)
    """The power of `divider` at the start of the search."""


class RefiningOptions(MeshSizeOptions):
    exponent_increment: int = Field(1, ge=1, le=50)
    """The amount by which `exponent` grows when no neighbour on the mesh is better."""
    reductions: int = Field(4, ge=1, le=100)
    """The number of times that the mesh is refined before the search ends."""
    stage: str | None = None
    """The name of a variable with listed values that is not searched, but takes its next value each
    time that the mesh is refined."""

    def faults(self, space: Space) -> Iterator[Fault]:
        yield from super().faults(space)
        listed = [variable.name for variable in space.variables if variable.values]
        if self.stage is not None and self.stage not in listed:
            yield "algorithm.stage", f"is {self.stage}; name a variable that has values: [...]"


class PatternOptions(RefiningOptions):
    starts: int = Field(1, ge=1, le=10_000)
    """The number of searches to run. All but the first start at random points of the mesh."""

    def needs_ends(self, variable: Variable) -> bool:
        return self.starts > 1 or super().needs_ends(variable)


class SwarmOptions(Options):
    topology: Literal["von-neumann", "lbest", "gbest"] = "von-neumann"
    """The neighbourhood from which a particle learns. With `von-neumann`, the number of particles
    is rounded up to a square number."""
    neighbours: int = Field(5, ge=1, le=10_000)
    """The number of neighbours on each side of a particle, with the topology `lbest`."""
    particles: int = Field(16, ge=1, le=10_000)
    """The number of particles, which is the number of designs in each generation."""
    generations: int = Field(20, ge=1, le=1_000_000)
    """The number of generations, including the first, which is random."""
    cognitive: Acceleration = 2.8
    """The strength of the pull towards a particle's own best design."""
    social: Acceleration = 1.3
    """The strength of the pull towards the best design of a particle's neighbours."""
    max_velocity: float = Field(0.5, le=1e6)
    """The longest move of a particle, as a share of a variable's range. A value of 0 or less sets
    no limit."""
    max_velocity_discrete: float = Field(4.0, gt=0)
    """The highest velocity for the bits that encode a variable with listed values. The lower it is,
    the more often the bits flip."""

    @property
    def swarm_size(self) -> int:
        # The von Neumann lattice is square, so the number of particles is rounded up to fill it.
        side = math.isqrt(self.particles - 1) + 1
        return side**2 if self.topology == "von-neumann" else self.particles

    def needs_ends(self, variable: Variable) -> bool:
        return True


class InertiaOptions(SwarmOptions):
    first_inertia: Weight = 1.2
    """The share of its velocity that a particle keeps in the first generation."""
    last_inertia: Weight = 0.0
    """The share of its velocity that a particle keeps in the last generation."""


class ConstrictionOptions(SwarmOptions):
    constriction: float = Field(0.5, gt=0, le=1)
    """A factor on the particles' velocity. The lower it is, the sooner the swarm gathers in one
    place."""


class MeshSwarmOptions(ConstrictionOptions, MeshSizeOptions):
    pass


class HybridOptions(ConstrictionOptions, RefiningOptions):
    pass


class GradientOptions(StepOptions):
    def faults(self, space: Space) -> Iterator[Fault]:
        yield from super().faults(space)
        yield from _faults_unless_continuous(space)


class SimplexOptions(GradientOptions):
    accuracy: float = Field(1e-6, gt=0)
    """The search ends when the objective differs by less than this amount within the simplex."""
    check_factor: float = Field(0.1, gt=0)
    """The length of the move that checks a result, in steps. The search starts again if such a move
    along one variable gives a better design."""
    iterations: int = Field(2000, ge=1)
    """The largest number of iterations in the whole search."""


class FibonacciOptions(Options):
    interval_reduction: float | None = Field(None, gt=0, lt=1)
    """The search ends when its interval has shrunk to this share of the range. By default it goes
    on until its budget is spent."""

    def faults(self, space: Space) -> Iterator[Fault]:
        yield from _faults_unless_continuous(space)
        if (count := sum(variable.count != 1 for variable in space.variables)) != 1:
            yield "variables", f"has {count} to search, and a line search takes one"


class GoldenSectionOptions(FibonacciOptions):
    cost_difference: float | None = Field(None, gt=0)
    """The search ends when the objective differs by less than this amount between the interval's
    inner points and its ends. By default this test is not used."""


class MeshOptions(GridOptions):
    stop_at_error: bool = False
    """Whether the first failed design ends the search."""


class ParametricOptions(MeshOptions):
    values: dict[str, Annotated[list[float], Field(min_length=1)]] = Field(default_factory=dict)
    """The values to try for each variable, by name, in place of evenly spaced points."""

    def designs(self, space: Space) -> float:
        moving = [variable for variable in space.variables if variable.count != 1]
        counts = [
            len(self.values.get(variable.name, ())) or variable.count or self.points
            for variable in moving
        ]
        return max(sum(counts), 1)

    def faults(self, space: Space) -> Iterator[Fault]:
        yield from _faults_unless_ranges("values", list(self.values), space)
        for variable in space.variables:
            values = () if variable.values else self.values.get(variable.name, ())
            if not all(variable.low <= value <= variable.high for value in values):
                yield f"algorithm.values.{variable.name}", "leaves its variable's range; widen that"
