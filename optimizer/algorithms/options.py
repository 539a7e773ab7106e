"""The keys that a study may give an algorithm.

A `Space` is the list of variables to search. Its `size(points)` counts all combinations of their
values, with `points` values for each continuous variable.
"""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict, Field

from solvarme.optimizer.space import Space, Variable

Fault = tuple[str, str]
"""A study's key, and what is wrong with it."""


class Options(BaseModel):
    """No keys. An algorithm that takes some declares them in a subclass."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        strict=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def designs(self, space: Space) -> float | None:
        """Return the number of designs that the algorithm asks for, if that is fixed in advance."""
        return None

    def needs_ends(self, variable: Variable) -> bool:
        """Whether the variable's range must have both of its ends."""
        return True

    def faults(self, space: Space) -> Iterator[Fault]:
        """Yield each fault that keeps the algorithm from searching this space."""
        yield from ()


class AutoOptions(Options):
    stop_when_converged: bool = True
    """Whether a search for one objective ends once it finds nothing better. With `false`, it uses
    all of its evaluations."""


class PopulationOptions(Options):
    population: int | None = Field(None, ge=5, le=10_000)
    """The number of designs in each generation. Multiples of 64 run fastest. By default it is 32,
    64 or 128, depending on the algorithm, and is adjusted for a small or a large budget."""


class GridOptions(Options):
    points: int = Field(11, ge=2, le=10_000_000)
    """The number of values to try for each variable that has neither a step nor a list."""

    def designs(self, space: Space) -> float:
        return space.size(self.points)
