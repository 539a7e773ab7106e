"""A set of prices for all kinds of part: one of the two that are built in, or the user's own."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from solvarme.base.config.checking import validate
from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.yaml_files import read_yaml
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.schema.keys import Currency, Factor, Money, Share, Years
from solvarme.scenarios.schema.prices import Price

BuiltIn = Literal["tian-2018", "dea-2025"]
# `RELEASED` is the default set, so that older scenarios keep their results. A user's own set
# extends `CURRENT` by default.
RELEASED: BuiltIn = "tian-2018"
CURRENT: BuiltIn = "dea-2025"

_Year = Annotated[int, Field(ge=1950, le=2200)]
_Text = Annotated[str, Field(max_length=1000)]


class ListedPart(KeyBlock):
    """A listed part holds a price set's figures for one kind of part.

    A figure that it leaves out comes from the set that is extended.
    """

    price: Price | None = None
    """The investment per m², m³, metre or MW of heat, with the sizes for which it holds. A pipe's
    tiers and range refer to the MW that it can carry."""
    area_basis: Literal["aperture", "gross"] = "aperture"
    """The collector area that this entry's figures refer to."""
    upkeep_share: Share = 0.0
    """The yearly upkeep, as a share of the investment."""
    upkeep_per_unit: Money = 0.0
    """The yearly upkeep per m², m³, metre or MW."""
    upkeep_fixed: Money = 0.0
    """The yearly upkeep that does not depend on the size."""
    upkeep_per_mwh: Money = 0.0
    """The upkeep per MWh of heat. For a pipe, it is per MWh and kilometre."""
    pump_share: Share = 0.0
    """The electricity for a field's pumps, as a share of the heat that the field collects."""
    lifetime_years: Years | None = None
    """The time after which the part is bought again, in years."""
    price_year: _Year | None = None
    """The year that the figures are from. By default it is the set's year."""
    index: Factor = 1.0
    """The factor that converts the figures from their own year to the set's year."""
    upkeep_index: Factor | None = None
    """The factor that converts the upkeep to the set's year, if the upkeep is from another year
    than the price. By default it equals `index`."""
    source: _Text = ""
    """The source of the figures, which reports quote."""
    basis: Literal["first_hand", "second_hand", "assumed"] = "first_hand"
    """This says how well the price is known. A part that is bought at a second-hand price gets a
    warning."""


class PriceSet(KeyBlock):
    """A price set holds prices, upkeep and lifetimes for the parts that give none of their own."""

    name: Annotated[str, Field(min_length=1, max_length=80)] = "own prices"
    """The name under which results show the set. A set in a file has the file's name by default."""
    extends: BuiltIn = CURRENT
    """The built-in set that supplies the figures which this set leaves out."""
    currency: Currency
    """The currency of the set's figures: DKK, EUR or the scenario's own."""
    year: _Year
    """The year whose price level the set has."""
    flat_plates: ListedPart | None = None
    """The figures for fields of flat plates, per m²."""
    tubes: ListedPart | None = None
    """The figures for fields of evacuated tubes or CPC collectors, per m²."""
    troughs: ListedPart | None = None
    """The figures for fields of parabolic troughs or Fresnel collectors, per m²."""
    tank: ListedPart | None = None
    """The figures for a steel tank, per m³."""
    pit: ListedPart | None = None
    """The figures for a pit store, per m³."""
    pipe: ListedPart | None = None
    """The figures for the transmission pipe, per metre of trench."""
    store_heat_pump: ListedPart | None = None
    """The figures for an electric heat pump that chills the store, per MW of heat."""
    absorption_heat_pump: ListedPart | None = None
    """The figures for an absorption heat pump that chills the store, per MW of all its heat."""
    gas_boiler: ListedPart | None = None
    """The figures for a boiler that burns any fuel but wood chips, per MW of heat."""
    wood_chip_boiler: ListedPart | None = None
    """The figures for a boiler that burns wood chips, per MW of heat."""
    engine: ListedPart | None = None
    """The figures for a gas engine, per MW of heat."""
    air_heat_pump: ListedPart | None = None
    """The figures for a heat pump that takes its heat from the air, per MW of heat."""
    source_heat_pump: ListedPart | None = None
    """The figures for a heat pump with a source other than the air, per MW of heat."""
    electric_boiler: ListedPart | None = None
    """The figures for an electric boiler, per MW of heat."""


def _prices_shape(value: Any) -> str:
    return "<word>" if isinstance(value, str) else "<block>"


Prices = Annotated[
    Annotated[BuiltIn, Tag("<word>")] | Annotated[PriceSet, Tag("<block>")],
    Discriminator(_prices_shape),
]


@cache
def built_in(name: BuiltIn) -> PriceSet:
    document = read_yaml(BUNDLED / "data" / f"prices-{name}.yaml")
    return validate(PriceSet, {"name": name} | document.data, document.origins)


def released(kind: str, *keys: str) -> dict[str, Any]:
    """Return some figures of an entry in the default price set, with the price marked as DKK.

    `kind` names the entry, such as `pipe`, and `keys` are the figures that are wanted of it.
    """
    entry = getattr(built_in(RELEASED), kind)
    in_dkk = entry.model_copy(update={"price": entry.price.model_copy(update={"in_dkk": True})})
    return {key: getattr(in_dkk, key) for key in keys}
