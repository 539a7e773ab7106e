"""The keys of a study file."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.optimizer.space import is_number
from solvarme.studies.file.simulator_keys import SimulatorKeys
from solvarme.studies.file.uncertainty_keys import UncertaintyKeys

MAX_DESIGNS = 2_000_000
MAX_SWEEP_CASES = 10_000
MAX_SEARCH_CASES = 500
MAX_VARIABLES = 100
MAX_OBJECTIVES = 8
MAX_VALUES = 10_000
MAX_ALTERNATIVES = 50

ALTERNATIVE = "alternative"
"""The column that names a row's alternative. It counts as one more path of the cases."""

OWN_COLUMNS = ("status", "compromise")
"""The columns that the result tables add. No variable or output may have these names."""

Values = Annotated[list[Any], Field(min_length=1, max_length=MAX_VALUES)]


class VariableKeys(KeyBlock):
    """A variable is something that the search may change."""

    path: str | Annotated[list[str], Field(min_length=1)]
    """The scenario key that the variable sets, or a list of keys that all take its value. With a
    simulator, it is the `%name%` to fill in, which by default is the variable's own name."""
    range: list[float | None] | None = Field(None, min_length=2, max_length=2)
    """The lowest and the highest value, in the unit of the key. With a simulator, `null` leaves an
    end open."""
    step: float | None = Field(None, gt=0)
    """The distance between the allowed values, counted from the lowest one. By default every value
    in the range is allowed."""
    log: bool = False
    """Whether the range is searched on a logarithmic scale."""
    values: Values | None = None
    """A list of the allowed values, in place of a range."""
    start: Any = None
    """The value at which the search starts. By default it is the scenario's value, or else the
    middle of the range or the first listed value."""

    @property
    def paths(self) -> list[str]:
        return [self.path] if isinstance(self.path, str) else self.path

    @property
    def ends(self) -> tuple[float, float]:
        low, high = self.range or (None, None)
        return -math.inf if low is None else low, math.inf if high is None else high

    @model_validator(mode="after")
    def _has_range_or_values(self) -> Self:
        if (self.range is None) == (self.values is None):
            raise ValueError("needs either range: [low, high] or values: [...]; give one of them")
        if self.range is None:
            if self.step or self.log:
                raise ValueError("has listed values; remove step and log")
            if self.start is not None and self.start not in (self.values or ()):
                raise ValueError(f"starts at {self.start!r}; give one of its values")
            return self
        low, high = self.ends
        if None in self.range and (self.step or self.log or self.start is None):
            raise ValueError("has an open range; give it a start, and neither step nor log")
        if low >= high:
            raise ValueError(
                f"has the range [{low:g}, {high:g}]; put the lower value first, "
                "or fix the value with values: [...]"
            )
        if self.start is not None and not (is_number(self.start) and low <= self.start <= high):
            raise ValueError(f"starts at {self.start!r}; give a number within its range")
        if self.log and (self.step or low <= 0):
            raise ValueError("has log: true; give a range above zero, and no step")
        # The 1e-9 lets a step be as wide as the range, in spite of rounding.
        if self.step and not 1 - 1e-9 <= (high - low) / self.step <= 1e9:
            raise ValueError(
                f"has a step of {self.step:g}; give one that fits 1 to 1e9 times into its range"
            )
        return self


class AlgorithmKeys(KeyBlock):
    """This block chooses the search algorithm and its budget.

    Any further keys are the algorithm's own.
    """

    name: str = "auto"
    """The name of the search algorithm."""
    evaluations: int | None = Field(None, ge=1, le=MAX_DESIGNS)
    """The largest number of designs to evaluate in each case. The default depends on the algorithm.
    For `auto` with a scenario, it is 20,000."""


class AlternativeKeys(KeyBlock):
    """An alternative is one way to build. Each alternative is searched on its own."""

    variables: list[str] | None = Field(None, max_length=MAX_VARIABLES)
    """The variables that this alternative may change, which by default are all of them. The others
    stay as they are in the scenario."""
    set: dict[str, Any] = Field(default_factory=dict)
    """The scenario keys that this alternative sets, with their values."""
    ranges: dict[str, Annotated[list[float], Field(min_length=2, max_length=2)]] = Field(
        default_factory=dict
    )
    """Narrower ranges for this alternative, each under the name of a variable, as in
    `{volume: [0, 10000]}`. Each must lie within the variable's own range."""


class PublishedPoint(KeyBlock):
    """Each entry holds figures from elsewhere, which are shown beside the study's result."""

    case: dict[str, Any] = Field(default_factory=dict)
    """The case that the figures belong to, given as its keys and their values."""
    values: dict[str, float] = Field(min_length=1)
    """The published figures, each under the name of a metric, a variable or an expression."""
    source: str = ""
    """The source that the figures come from."""


class StudyKeys(KeyBlock):
    """A study is a sweep, a search or an uncertainty run."""

    name: str | None = None
    """The title of the study, and the name of its result folder. By default it is the file's
    name."""
    scenario: str | None = None
    """The scenario to study: the name of a bundled scenario, or a path relative to the study
    file."""
    simulator: SimulatorKeys | None = None
    """Another program to study, in place of a scenario."""
    variables: dict[str, VariableKeys] = Field(default_factory=dict, max_length=MAX_VARIABLES)
    """The things that the search may change, each under a name of your choice. A study without
    variables is a sweep."""
    objectives: dict[str, Literal["min", "max"]] = Field(
        default_factory=dict, max_length=MAX_OBJECTIVES
    )
    """The metrics or expressions to minimise or maximise. One objective gives a best design, and
    several give a Pareto front."""
    constraints: list[str] = Field(default_factory=list, max_length=100)
    """The comparisons that a design must meet, such as `solar_fraction >= 0.2`."""
    cases: dict[str, Values] = Field(default_factory=dict)
    """Scenario keys, each with a list of values. The study is repeated for every combination of the
    values."""
    alternatives: dict[Annotated[str, Field(min_length=1, max_length=80)], AlternativeKeys] = Field(
        default_factory=dict, max_length=MAX_ALTERNATIVES
    )
    """The ways to build, each under a name of your choice. They are ranked together with building
    nothing."""
    uncertainty: UncertaintyKeys | None = None
    """The uncertain inputs and weather. Objectives and constraints may then name statistics, such
    as `net_lcoh.p90`."""
    algorithm: AlgorithmKeys = Field(default_factory=lambda: AlgorithmKeys.model_validate({}))
    """The search algorithm and its budget."""
    seed: int = Field(1, ge=0)
    """The seed of the random numbers. The same seed gives the same result."""
    database: str | None = None
    """The URL of a database for Optuna's record of the search. By default the record is a file in
    the result folder."""
    published: list[PublishedPoint] = Field(default_factory=list)
    """Figures from elsewhere to compare the result with."""

    @field_validator("name")
    @classmethod
    def _drop_blank_name(cls, name: str | None) -> str | None:
        return name if name and name.strip() else None
