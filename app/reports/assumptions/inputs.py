"""Puts a scenario's inputs into words, and marks each as given or default.

An input is given if the user wrote it in the scenario. One that a study varies has no mark. `words`
formats any value as it was typed, and `has_value` tells whether it is a finite number.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from solvarme.base.config.paths import is_within, value_at
from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import has_value, with_unit, words
from solvarme.base.wording.phrases import file_name
from solvarme.model.plant import Plant
from solvarme.scenarios.metrics.lookup import display_of
from solvarme.scenarios.schema.keys import GeneratedPrices
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.town_keys import Curve

VARIED = "varied in this study"
GIVEN, DEFAULT = "given", "default"

Item = tuple[str, str, str]
"""A name, a value and a mark."""
Items = list[Item]


def value_text(value: Any, unit: str) -> str:
    """Put an input's value into words: a number, monthly values, a curve, or a series' source."""

    def scaled(number: float) -> str:
        # The scale turns a share into per cent, and a price per kWh into one per MWh.
        return words(float(f"{number * Label('', unit).scale:.6g}"))

    if has_value(value):
        return with_unit(scaled(value), unit)
    if isinstance(value, list):
        return f"by month, from January: {with_unit(', '.join(map(scaled, value)), unit)}"
    # A curve gives the water's temperature at some temperatures of the air.
    if isinstance(value, Curve):
        pairs = zip(value.water_c, value.air_c, strict=True)
        return ", ".join(
            f"{value_text(hot, unit)} at {value_text(air, unit)} air" for hot, air in pairs
        )
    if isinstance(value, GeneratedPrices):
        spread = scaled(value.deviation)
        return f"generated: {value_text(value.mean, unit)}, with a deviation of {spread}"
    if hasattr(value, "column"):
        source = ", ".join(map(file_name, value.file_names)) or "the demand file"
        return f"column {value.column} of {source}" if value.column else f"from {source}"
    return words(value)


@dataclass(frozen=True)
class Inputs:
    """A scenario whose inputs are put into words, each named by its dotted path."""

    scenario: Scenario
    plant: Plant
    """The model's plant, which holds the defaults that the scenario leaves open."""
    varied: Collection[str]
    """The paths that a study varies."""
    described: set[str] = field(default_factory=set)
    """The paths that have been put into words so far."""

    @property
    def currency(self) -> str:
        return self.scenario.economics.currency

    def varies(self, path: str) -> bool:
        # A block counts as varied if a key in it is, and a key if its whole block is.
        return any(is_within(path, varied) or is_within(varied, path) for varied in self.varied)

    def is_given(self, path: str) -> bool:
        block, _, key = path.rpartition(".")
        # Pydantic lists the keys that the user wrote in `model_fields_set`.
        return key in getattr(self.value(block), "model_fields_set", ())

    def mark(self, path: str) -> str:
        return "" if self.varies(path) else GIVEN if self.is_given(path) else DEFAULT

    def text(self, path: str, value: Any, unit: str = "") -> str:
        """Put a value into words, or say that it is varied, and note its path as described."""
        self.described.add(path)
        # This puts the currency in place of `¤`, and MWh in place of kWh if the scenario asks.
        shown_unit = display_of(self.scenario).label("", unit).unit
        return VARIED if self.varies(path) else value_text(value, shown_unit)

    def value(self, path: str) -> Any:
        return value_at(self.scenario, path)

    def item(self, name: str, path: str, unit: str = "", default: Any = None) -> Item:
        """Describe the input at a path. `default` is shown where the scenario holds None."""
        value = self.value(path)
        return name, self.text(path, default if value is None else value, unit), self.mark(path)

    def worded_item(self, name: str, path: str, text: str) -> Item:
        """Describe the input at a path by `text`, in place of its value."""
        return name, self.text(path, text), self.mark(path)

    def item_unless(self, usual: Any, name: str, path: str, unit: str = "") -> Items:
        """Return the input's item in a list, or no item if it is fixed at its `usual` value."""
        self.described.add(path)
        plays_a_part = self.value(path) != usual or self.varies(path)
        return [self.item(name, path, unit)] if plays_a_part else []

    def has(self, path: str) -> bool:
        """Whether the input is varied, or is anything but zero, empty or None."""
        return bool(self.value(path)) or self.varies(path)
