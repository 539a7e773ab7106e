"""The keys of a study's `uncertainty` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.optimizer import uncertainty
from solvarme.readers.settings import WeatherFile

MAX_SAMPLES = 65_536
MAX_INPUTS = 30
MAX_WEATHER_YEARS = 100
WEATHER = "weather"
"""The name of the weather year among the inputs."""

# The keys that each distribution needs, and those that it may have besides.
_DISTRIBUTION_KEYS = {
    "uniform": (("range",), ()),
    "triangular": (("range", "mode"), ()),
    "normal": (("mean", "sd"), ("range",)),
    "lognormal": (("mean", "sd"), ("range",)),
    "listed": (("values",), ("weights",)),
}


class InputKeys(KeyBlock):
    """An uncertain input is a value that is not known for sure.

    The inputs are independent of each other.
    """

    path: str | Annotated[list[str], Field(min_length=1)]
    """The scenario key that is uncertain, or a list of keys that all take the same value."""
    distribution: Literal["uniform", "triangular", "normal", "lognormal", "listed"]
    """The shape of the input's probability distribution."""
    range: list[float] | None = Field(None, min_length=2, max_length=2)
    """The lowest and the highest value, in the unit of the key. It cuts off a normal or lognormal
    distribution, which otherwise ends at four standard deviations."""
    mode: float | None = None
    """The most likely value of a triangular distribution, in the unit of the key."""
    mean: float | None = None
    """The mean of a normal or lognormal distribution before it is cut off, in the unit of the
    key."""
    sd: float | None = Field(None, ge=0)
    """The standard deviation of a normal or lognormal distribution before it is cut off, in the
    unit of the key."""
    values: Annotated[list[Any], Field(min_length=1, max_length=1000)] | None = None
    """The values that an input with the distribution `listed` can take."""
    weights: list[Annotated[float, Field(gt=0, le=1e12)]] | None = None
    """The relative likelihood of each listed value. By default all values are equally likely."""

    @property
    def paths(self) -> list[str]:
        return [self.path] if isinstance(self.path, str) else self.path

    @model_validator(mode="after")
    def _fits_its_distribution(self) -> Self:
        needed, optional = _DISTRIBUTION_KEYS[self.distribution]
        given_keys = [key for key, value in self if value is not None]
        if missing := [key for key in needed if key not in given_keys]:
            raise ValueError(f"is {self.distribution}; add {' and '.join(missing)}")
        allowed = ("path", "distribution", *needed, *optional)
        if unused := [key for key in given_keys if key not in allowed]:
            raise ValueError(f"is {self.distribution}; remove {' and '.join(unused)}")
        if self.weights is not None and len(self.weights) != len(self.values or ()):
            raise ValueError("needs one weight for each value")
        if self.distribution == "lognormal" and (self.mean or 0) <= 0:
            raise ValueError("is lognormal; give a mean above zero")
        if self.range:
            low, high = self.range
            if low > high:
                raise ValueError(f"has the range [{low:g}, {high:g}]; put the lower value first")
            for key, value in (("mode", self.mode), ("mean", self.mean)):
                if value is not None and not low <= value <= high:
                    raise ValueError(f"has its {key} outside its range; give {low:g} to {high:g}")
        return self

    def quantile(self) -> uncertainty.Quantile:
        # The quantile function turns probabilities from 0 to 1 into values of this input.
        ends = self.range or []
        if self.values:
            return uncertainty.listed(self.values, self.weights)
        if self.mean is not None and self.sd is not None:
            distribution = (
                uncertainty.normal if self.distribution == "normal" else uncertainty.lognormal
            )
            return distribution(self.mean, self.sd, *ends)
        if self.mode is not None:
            return uncertainty.triangular(ends[0], self.mode, ends[1])
        return uncertainty.uniform(*ends)


def _file_name_as_block(entry: Any) -> Any:
    return {"file": entry} if isinstance(entry, str | list) else entry


class WeatherYearsKeys(KeyBlock):
    """The weather years come from either `generated` or `files`. Every year is equally likely."""

    generated: int | None = Field(None, ge=2, le=MAX_WEATHER_YEARS)
    """The number of weather years to generate. They vary around the monthly figures of the
    scenario's weather."""
    files: list[Annotated[WeatherFile, BeforeValidator(_file_name_as_block)]] | None = Field(
        None, min_length=1, max_length=MAX_WEATHER_YEARS
    )
    """The weather files, of which every whole year is used. Each entry is a file name, a list of
    files that are to be joined, or a block with the keys that a scenario has for reading them."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.generated is None) == (self.files is None):
            raise ValueError("needs either generated: 30 or files: [...]; give one of them")
        if not all(entry.file and not entry.source for entry in self.files or ()):
            raise ValueError("has an entry under files that is not a file; give each its file")
        return self


class UncertaintyKeys(KeyBlock):
    """This block says what is uncertain. Every design is evaluated with the same samples."""

    inputs: dict[str, InputKeys] = Field(default_factory=dict, max_length=MAX_INPUTS)
    """The uncertain values of the scenario, each under a name of your choice."""
    weather: WeatherYearsKeys | None = None
    """Several weather years, which are used in place of the scenario's one year."""
    samples: int | None = Field(None, ge=2, le=MAX_SAMPLES)
    """The number of samples for each design. By default it is 1024, or 64 in a search. Without
    `inputs`, each weather year is one sample."""
    sobol_samples: int = Field(1024, ge=0, le=MAX_SAMPLES)
    """The size of the base sample for the Sobol indices, which show how much each input matters. It
    is a power of two from 64, or 0 for no indices."""

    @field_validator("sobol_samples")
    @classmethod
    def _power_of_two(cls, count: int) -> int:
        if count and (count < 64 or count.bit_count() > 1):
            raise ValueError(f"is {count}; give a power of two from 64, such as 1024, or 0")
        return count

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if not (self.inputs or self.weather):
            raise ValueError("is empty; give it inputs or weather")
        return self
