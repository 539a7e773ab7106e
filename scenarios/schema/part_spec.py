"""The declaration of a kind of part, such as a field, a store or a producer.

The *plan* is the plant that a scenario describes, and a part's `existing` block says what is built
of it today. A *price set* is a table of default prices. The *page* is the one in the browser.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from solvarme.base.wording.labels import path_label
from solvarme.base.wording.phrases import in_sentence

Keys = tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class PartSpec:
    """What the `existing` block, the purchase, the labels, the form and the sliders derive from.

    Only `title` and `size_key` are needed.
    """

    title: str
    """What reports call such a part, such as "Heat pump"."""
    size_key: str
    """The key that holds the part's size. It ends in `_m2`, `_m3`, `_m` or `_mw`."""
    named_as: str = "{}"
    """How reports show the user's name for a part, if a scenario can have several of this kind."""
    order: int = 100
    """Lists of parts show the kinds in rising order of this number."""

    # What it costs
    priced_per: str = ""
    """What a unit of the price buys, if the unit of the size says too little."""
    without: Keys = ()
    """Those of `price_scale` and `upkeep_share` that this kind does not take."""
    shown_defaults: Mapping[str, Any] = field(default_factory=dict)
    """Figures that keys only show as their defaults. They decide nothing, because a key that the
    user leaves out follows the scenario's own price set, or other keys."""

    # What may be built already
    identity: Mapping[str, Keys] = field(default_factory=dict)
    """The keys for which another value in the plan replaces the built part. Each lists the keys
    that then describe the new part alone, and say nothing about the old one."""
    layout: Keys = ()
    """The keys whose built value also holds for all that the plan adds to the part."""
    plan_only: Keys = ()
    """The keys beside the size and the identity that an override changes in the plan alone."""
    market_keys: Keys = ()
    """The prices of what the part consumes. A study changes them for the built part too."""
    purchase_keys: Keys = ("lifetime_years", "subsidy_share")
    """The keys that concern only what the plan buys, and so mean nothing under `existing`."""
    when_unset: Mapping[str, Any] = field(default_factory=dict)
    """The value that an override leaves under `existing` for a key that was not set before it."""
    built_types: Mapping[str, Any] = field(default_factory=dict)
    """The type of each built key that takes more than the plan's key does."""
    built_notes: Mapping[str, str] = field(default_factory=dict)
    """Sentences to add to the descriptions of built keys, and of `existing` itself."""
    only_for: Mapping[Keys, Keys] = field(default_factory=dict)
    """The keys that only some values of the key `kind` take, under those values."""

    # How the page shows it
    section: Literal["producers", "fields", "store"] = "store"
    """The section of the page that holds its form."""
    form_title: str = ""
    """The title of its form, if `title` says too little there."""
    first_keys: Keys = ()
    """The keys that its form shows at once. By default that is the size alone."""
    today_keys: Keys = ()
    """The keys beside the size that the form shows twice, for today and for the plan."""
    is_rare: bool = False
    """Whether its form is shown only if the scenario mentions the part."""
    has_slider: bool = True
    is_enlarged: bool = False
    """Whether a built part usually grows, so that a search varies its size unless told not to."""
    templates: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The parts that the page offers to add, each with its name and its first keys."""

    @property
    def noun(self) -> str:
        return in_sentence(self.title)

    @property
    def unit(self) -> str:
        return path_label(self.size_key).unit

    def unused_by(self, *kinds: Any) -> dict[str, Keys]:
        """Return the keys that none of these values of `kind` takes, each with those that do."""
        return {
            key: users
            for users, keys in self.only_for.items()
            if not any(kind in users for kind in kinds)
            for key in keys
        }
