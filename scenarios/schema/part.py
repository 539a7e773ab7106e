"""What all parts of a plant share: a size, a price, a lifetime, and what is built of them.

The *plan* is the plant that a scenario describes. A part's key `existing` says what is built of it
today: it is true, false, or a block whose values `built_values` holds by key. A *price set* is a
table of default prices, upkeep and lifetimes.

Each kind of part has a `spec`, which sorts its keys. A new value for an `identity` key, such as
`kind`, replaces the built part, and each such key lists the keys that then describe the new part
alone. The `layout` keys also hold for what the plan adds. `shown_defaults` are figures of the
default price set, which keys only show as their defaults. `without` lists the keys for money that
the kind lacks.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

import numpy as np
from pydantic import Discriminator, Field, Tag

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.wording.phrases import listing
from solvarme.model.store_kinds import StoreTraits
from solvarme.scenarios.schema.built import (
    AS_IN_PLAN,
    PlannedBlock,
    built_block,
    with_existing,
    with_keys,
)
from solvarme.scenarios.schema.keys import Factor, Share, Years
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.prices import Price


class Part(PlannedBlock):
    """The base of every kind of part. A kind is a subclass under the decorator `part_kind`."""

    spec: ClassVar[PartSpec]

    if TYPE_CHECKING:  # `part_kind` adds these keys.
        price: Price | None = None
        price_scale: float = 1.0
        upkeep_share: float | None = None
        lifetime_years: float | None = None
        subsidy_share: float | None = None

    @property
    def size(self) -> Any:
        """The size in the plan: one number, or an array with one for each design."""
        return getattr(self, self.spec.size_key)

    @property
    def least_size(self) -> float:
        """The smallest size that can be built, apart from 0."""
        return 0.0

    @property
    def listed_as(self) -> str | None:
        """The part's entry in a price set. A kind without one needs a price of its own."""
        return None

    @property
    def in_words(self) -> str:
        """What the part is, for a sentence such as "2 MW of air-source heat pump"."""
        return self.spec.noun

    @property
    def exists(self) -> bool:
        return bool(self.existing)

    @property
    def needs_own_price(self) -> bool:
        """Whether adding to this part is refused unless it gives a price."""
        return self.listed_as is None

    @property
    def needs_existing_plant(self) -> bool:
        """Whether this part makes the existing plant more than the backup alone."""
        return self.exists

    def replaces(self, key: str, built_value: Any) -> bool:
        """Whether the plan's value of an identity key makes it another part than the built one."""
        return bool(getattr(self, key) != built_value)

    @property
    def replaced_keys(self) -> list[str]:
        """The identity keys, such as `kind`, in which the plan replaces the built part."""
        built = self.built_values
        return [
            key for key in self.spec.identity if key in built and self.replaces(key, built[key])
        ]

    @property
    def is_kept(self) -> bool:
        """Whether the part exists, and the plan does not replace it with another."""
        return self.exists and not self.replaced_keys

    @property
    def built_size(self) -> Any:
        """The size that stands today, whether the plan keeps or replaces it."""
        return self.built_values.get(self.spec.size_key, self.size) if self.exists else 0.0

    @property
    def kept_size(self) -> Any:
        """The size that stands today and stays in the plan."""
        return self.built_size if self.is_kept else 0.0

    @property
    def added_size(self) -> Any:
        """The size that the plan has beyond what it keeps."""
        return np.maximum(self.size - self.kept_size, 0.0) if self.exists else self.size

    def changes_to_built(self) -> dict[str, Any]:
        """Return the values, by key, that turn the plan's part into the one that is built.

        These are the values under `existing`. If the plan replaces the part, the keys that describe
        only the new one also go back to their defaults.
        """
        spec, fields = self.spec, type(self).model_fields
        # A key that the plan's kind does not take can only be meant for the built part.
        unused = spec.unused_by(getattr(self, "kind", None))
        defaults = {
            key: None if key in spec.shown_defaults else fields[key].default
            for replaced in self.replaced_keys
            for key in spec.identity[replaced]
            if key not in unused
        }
        return defaults | self.built_values

    def has_slider(self, store: StoreTraits) -> bool:
        """Whether the page offers a slider for the size, in a plant with this kind of store."""
        return self.spec.has_slider

    @property
    def further_sliders(self) -> dict[str, tuple[float, float]]:
        """The range of each further key that the page lets the user move for a new part."""
        return {}


PartClass = TypeVar("PartClass", bound=Part)

# The ends of the descriptions of `price`, `upkeep_share` and `lifetime_years`.
_FROM_PRICE_SET = (
    "By default it comes from the price set.",
    "By default the price set's upkeep is used.",
    "By default it is the price set's lifetime, or else the whole period.",
)
_WITHOUT_PRICE_SET = (
    "It is needed if the plan adds to the size.",
    "By default it is 0.",
    "By default it lasts for the whole period.",
)


def _money_keys(spec: PartSpec, *, is_listed: bool) -> dict[str, tuple[Any, Any, str]]:
    """Return the type, default and description of each key that says what a part costs.

    `is_listed` says whether price sets have an entry for this kind of part.
    """
    noun = spec.noun
    unit = spec.priced_per or ("MW of heat" if spec.unit == "MW" else spec.unit)
    usual_price, usual_upkeep, usual_life = _FROM_PRICE_SET if is_listed else _WITHOUT_PRICE_SET
    return {
        "price": (Price | None, None, f"The price of the {noun}, per {unit}. {usual_price}"),
        "price_scale": (Factor, 1.0, f"A factor on the price of the {noun}."),
        "upkeep_share": (
            Share | None,
            None,
            f"The {noun}'s yearly upkeep, as a share of its investment. {usual_upkeep}",
        ),
        "lifetime_years": (
            Years | None,
            None,
            f"The time after which the {noun} is bought again, in years. {usual_life}",
        ),
        "subsidy_share": (
            Share | None,
            None,
            f"The share of the {noun}'s investment that is paid as a subsidy. By default it equals "
            "`economics.subsidy_share`.",
        ),
    }


def _built_note(spec: PartSpec, key: str) -> str:
    """Word what a key means under `existing`, after the description of the plan's key."""
    sentences = [f"Here it describes the {spec.noun} that is already built."]
    if key in spec.identity:
        sentences.append(f"A plan with another replaces the {spec.noun}, and is paid for in full.")
    if key in spec.layout:
        sentences.append(f"What the plan adds to the {spec.noun} is built in the same way.")
    if key in spec.purchase_keys:
        return f"It is not used here, because the {spec.noun} that is built is not bought again."
    if key in ("price", "price_scale"):
        sentences.append("It is used only to work out the upkeep from `upkeep_share`.")
    return " ".join([*sentences, spec.built_notes.get(key, "")]).strip()


def _replacement_note(spec: PartSpec) -> str:
    """Word which keys under `existing` are not taken from a plan that replaces the part."""
    keys = [f"`{key}`" for key in next(iter(spec.identity.values()), ())]
    if not keys:
        return ""
    return f" If the plan replaces the {spec.noun}, the default holds instead for {listing(keys)}."


def _flag_or_block(value: Any) -> str:
    # This tells pydantic which form of `existing` to check a value against.
    return "<block>" if isinstance(value, dict | KeyBlock) else "<flag>"


def part_kind(spec: PartSpec) -> Callable[[type[PartClass]], type[PartClass]]:
    """Declare a class as a kind of part, which gives it the keys for money and `existing`.

    The class may declare one of the keys for money itself, to describe it in other words.
    """

    def declare(keys: type[PartClass]) -> type[PartClass]:
        keys.spec = spec
        # A kind has an entry in the price sets if it overrides `listed_as`.
        money, is_listed = {}, keys.listed_as is not Part.listed_as
        for key, (form, default, about) in _money_keys(spec, is_listed=is_listed).items():
            if key in spec.shown_defaults and key != "price":
                about += " The default that is shown is that of `tian-2018`."
            if key not in (*spec.without, *keys.model_fields):
                money[key] = (form, Field(spec.shown_defaults.get(key, default), description=about))
        priced = with_keys(keys, money)
        built = built_block(
            priced,
            {key: _built_note(spec, key) for key in (spec.size_key, *priced.model_fields)},
            f"This block describes what is already built of the {spec.noun}.\n\n"
            f"{AS_IN_PLAN}{_replacement_note(spec)}",
            spec.shown_defaults,
            spec.built_types,
        )
        flag_or_block: Any = Annotated[bool, Tag("<flag>")] | Annotated[built, Tag("<block>")]
        about = (
            f"Whether the {spec.noun} is already built at this size. If the plan changes it, give "
            f"a block that says what is built. {spec.built_notes.get('existing', '')}"
        ).strip()
        form = Annotated[flag_or_block, Discriminator(_flag_or_block)]
        return with_existing(priced, built, form, Field(False, description=about))

    return declare
