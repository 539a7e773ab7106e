"""What a plan buys and keeps up, part by part. Numbers may be arrays, with one for each design.

A part's `Price` is a *cost curve*: a fixed sum plus a unit price that may fall with the size of the
*order*. A part without its own figures takes them from the *price set*, a table with an entry for
each kind of part. `part.listed_as` names that entry, and a `Listing` is the entry together with its
set. `given(value, default)` is the value, unless that is None.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvarme.base.config.key_block import KeyBlock
from solvarme.model.finance.accounts import CostItem
from solvarme.model.plant import Value
from solvarme.model.transmission import rated_w, relative_price
from solvarme.scenarios.money.listings import FIXED_UPKEEP, Listing, exchange_rate, listing
from solvarme.scenarios.schema.existing import as_it_stands
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.pipe_size import pipe_diameter_m
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.solar_keys import SolarField
from solvarme.scenarios.schema.town_keys import Transmission
from solvarme.scenarios.schema.values import given


@dataclass(frozen=True, eq=False)
class Purchase:
    """What a plan adds to one part, with the figures that price it."""

    key: str
    """The part's dotted path."""
    unit: str
    size: Value
    """The size that the plan adds."""
    built: Value
    """The size that exists beside `size`. It costs only its upkeep."""
    price: Price
    listed: Listing | None
    """Where the price is from, if the part has none of its own."""
    kept_up: Listing | None
    """Where the fixed upkeep is from, if the part has none of its own."""
    upkeep_share: Value
    lifetime_years: Value | None
    subsidy_share: Value | None
    scale: Value = 1.0
    gross_per_unit: Value = 1.0
    """A field's gross area for each m² of aperture."""
    bought_with: Value | None = None
    """The size at which the cost curve is read, if that is not the part's own."""
    fixed_among: Value | None = None
    """The size of all parts that share the fixed sum in the price."""

    @property
    def least(self) -> float:
        """The smallest size that counts as built."""
        return 0.001 if self.unit == "MW" else 1.0

    def units(self, source: Listing | None) -> Value:
        """Return the factor from the part's size to the size that a listing's figures refer to."""
        return self.gross_per_unit if source and source.entry.area_basis == "gross" else 1.0

    @property
    def order(self) -> Value:
        """The size at which the cost curve is read, in `order_unit`."""
        return given(self.bought_with, self.size * self.units(self.listed))

    @property
    def order_unit(self) -> str:
        """The unit of `order`. A price set lists pipes by the MW that they carry."""
        return "MW" if self.unit == "m" and self.listed else self.unit

    def factor(self, scenario: Scenario) -> Value:
        """Return the factor from the cost curve to what is paid, in the scenario's currency."""
        key, scale = f"{self.key}.price", self.scale * scenario.economics.investment_scale
        if self.listed:
            return scale * self.listed.price_factor(scenario, key)
        return scale / exchange_rate(scenario, key) if self.price.in_dkk else scale

    def upkeep_per_unit(self, scenario: Scenario) -> Value:
        if not self.kept_up:
            return 0.0
        return self.units(self.kept_up) * self.kept_up.upkeep(scenario, "upkeep_per_unit", self.key)

    def upkeep_fixed(self, scenario: Scenario) -> Value:
        return self.kept_up.upkeep(scenario, "upkeep_fixed", self.key) if self.kept_up else 0.0


def stated(block: KeyBlock, key: str) -> Any:
    """Return the value that the user gave for a key, or else None, whatever its default is."""
    return getattr(block, key) if key in block.model_fields_set else None


def _purchase(
    scenario: Scenario, path: str, part: Part, fallback: KeyBlock | None = None
) -> Purchase:
    """Take each figure from the part, or else from `fallback`, or else from the price set."""
    price, upkeep_share, lifetime_years = (
        stated(fallback or part, key) if stated(part, key) is None else stated(part, key)
        for key in ("price", "upkeep_share", "lifetime_years")
    )
    listed = kept_up = None
    if entry := part.listed_as:
        if price is None:
            listed = listing(scenario, entry, "price")
            price = listed.entry.price
        if upkeep_share is None:
            kept_up = listing(scenario, entry, *FIXED_UPKEEP)
            upkeep_share = kept_up.entry.upkeep_share
        if lifetime_years is None:
            lifetime_years = listing(scenario, entry, "lifetime_years").entry.lifetime_years
    return Purchase(
        path,
        part.spec.unit,
        part.added_size,
        part.kept_size,
        price,
        listed,
        kept_up,
        given(upkeep_share, 0.0),
        lifetime_years,
        part.subsidy_share,
        getattr(part, "price_scale", 1.0),
    )


def _field_alone(scenario: Scenario, path: str, field: SolarField) -> Purchase:
    """Price a field as if there were no other. Its collector's figures stand in for its own."""
    collector = field.collector
    purchase = _purchase(scenario, path, field, fallback=collector)
    scale = purchase.scale * (1.0 if field.price else collector.price_scale)
    return replace(purchase, scale=scale, gross_per_unit=collector.gross_per_aperture)


def field_purchases(scenario: Scenario) -> Iterator[Purchase]:
    """Price the fields. Those of one kind and cost curve are one order, with one fixed sum."""
    fields = [
        (field.collector.kind, _field_alone(scenario, f"fields.{name}", field))
        for name, field in scenario.fields.items()
    ]
    for kind, purchase in fields:
        alike = [peer for peer_kind, peer in fields if peer_kind == kind]
        # `falls_like` is 1 if the two unit prices change with the size in the same way, and else 0.
        order = sum(peer.order * purchase.price.falls_like(peer.price) for peer in alike)
        among = sum(peer.size for peer in alike if peer.listed) if purchase.listed else None
        yield replace(purchase, bought_with=order, fixed_among=among)


def _pipe(scenario: Scenario, path: str, pipe: Transmission) -> Purchase:
    """Price the transmission pipe by the heat that it can carry. None is laid to an empty field."""
    purchase = _purchase(scenario, path, pipe)
    area_m2 = sum((field.area_m2 for field in scenario.fields.values()), 0.0)
    diameter_m, listed = pipe_diameter_m(scenario), purchase.listed
    # A built-in price without classes of size is that of DN 200.
    is_for_one_size = listed and listed.is_built_in and not purchase.price.tiers
    return replace(
        purchase,
        size=purchase.size * np.minimum(area_m2, 1.0),
        scale=relative_price(diameter_m) if is_for_one_size else 1.0,
        bought_with=rated_w(diameter_m) / 1e6 if listed else purchase.size,
    )


def purchases(scenario: Scenario) -> Iterator[Purchase]:
    """Yield a purchase for each part that has a price, even if the plan adds nothing to it."""
    yield from field_purchases(scenario)
    for path, part in scenario.parts(producers_last=True).items():
        if isinstance(part, Transmission):
            yield _pipe(scenario, path, part)
        elif not isinstance(part, SolarField) and (part.listed_as or part.price):
            yield _purchase(scenario, path, part)


def added_sizes(scenario: Scenario) -> dict[str, Value]:
    """Return the size that the plan buys of each part, by the part's path."""
    return {purchase.key: purchase.size for purchase in purchases(scenario)}


def buy(scenario: Scenario, purchase: Purchase) -> CostItem:
    """Work out a purchase's investment, and the yearly upkeep of what it adds.

    Below the least real size, a fixed sum fades to nothing, so that the cost has no jump at 0.
    """
    size, built, least, price = purchase.size, purchase.built, purchase.least, purchase.price
    factor = purchase.factor(scenario) if np.any(size) else 0.0
    units = purchase.units(purchase.listed)
    fixed_share = size / np.maximum(given(purchase.fixed_among, size), least)
    cost = factor * price.cost(size * units, purchase.order, fixed_share)
    upkeep = cost * purchase.upkeep_share
    if np.any(size):
        # A part has its fixed upkeep once, so what is added to a built part pays none.
        fixed_added = np.minimum((size + built) / least, 1.0) - np.minimum(built / least, 1.0)
        upkeep = upkeep + size * purchase.upkeep_per_unit(scenario)
        upkeep = upkeep + fixed_added * purchase.upkeep_fixed(scenario)
    return CostItem(cost, purchase.lifetime_years, upkeep, purchase.subsidy_share)


def _built_upkeep(scenario: Scenario, purchase: Purchase) -> Value:
    """Return the yearly upkeep of what is built of a part, by the purchase's figures."""
    built, fixed_share = purchase.built, np.minimum(purchase.built / purchase.least, 1.0)
    upkeep = built * purchase.upkeep_per_unit(scenario)
    upkeep = upkeep + fixed_share * purchase.upkeep_fixed(scenario)
    if np.any(purchase.upkeep_share):
        # This upkeep is a share of what the built part would cost.
        size = built * purchase.units(purchase.listed)
        order = purchase.order if purchase.order_unit != purchase.unit else size
        sunk = purchase.factor(scenario) * purchase.price.cost(size, order, fixed_share)
        upkeep = upkeep + sunk * purchase.upkeep_share
    return upkeep


def _kept_upkeep(scenario: Scenario) -> dict[str, Value]:
    """Return the yearly upkeep of each built part that the plan keeps, by the part's path.

    It follows the figures of the existing plant, so the price of what is added cannot change it.
    """
    kept = {path for path, part in scenario.parts().items() if part.is_kept}
    if not kept:
        return {}
    existing = as_it_stands(scenario)
    return {
        purchase.key: _built_upkeep(existing, purchase)
        for purchase in purchases(existing)
        if purchase.key in kept and np.any(purchase.built)
    }


def cost_items(
    scenario: Scenario, land_m2: Value, peak_dump_w: Value
) -> tuple[dict[str, CostItem], Value]:
    """Return all that is bought or kept up, by item, and the sum of the yearly extra costs.

    `land_m2` is the land that the plan adds, and `peak_dump_w` the cooler that it adds.
    """
    economics, scale = scenario.economics, scenario.economics.investment_scale
    present = [
        purchase for purchase in purchases(scenario) if np.any(purchase.size + purchase.built)
    ]
    items = {purchase.key: buy(scenario, purchase) for purchase in present}
    for path, upkeep in _kept_upkeep(scenario).items():
        added = items.get(path, CostItem(0.0))
        items[path] = replace(added, yearly_upkeep=added.yearly_upkeep + upkeep)
    items["land"] = CostItem(scale * land_m2 * economics.land_price_per_m2)
    items["cooler"] = CostItem(scale * peak_dump_w / 1000 * economics.cooler_price_per_kw)
    # This is 1 if the plan builds anything, and fades to 0 with the sizes.
    builds = np.minimum(sum((purchase.size / purchase.least for purchase in present), 0.0), 1.0)
    before_extras = sum((item.investment for item in items.values()), 0.0)
    for name, extra in economics.extra_costs.items():
        sums = scale * (extra.once * builds + extra.once_per_land_m2 * land_m2)
        items[f"extra_costs.{name}"] = CostItem(sums + extra.once_share * before_extras)
    investment = sum((item.investment for item in items.values()), 0.0)
    yearly = (
        extra.yearly * builds + extra.yearly_share * investment + extra.yearly_per_land_m2 * land_m2
        for extra in economics.extra_costs.values()
    )
    return items, sum(yearly, 0.0)
