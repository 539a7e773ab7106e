"""Looks a part's figures up in the scenario's price set, and converts them to its currency.

A *price set* is a table of prices, upkeep and lifetimes, with an *entry* for each kind of part,
such as `pit` or `flat_plates`. The user's own set extends a built-in one, and `CURRENT` names the
newest of those. An entry's `index` is the factor from the year of its figures to the set's year.
"""

from dataclasses import dataclass

from solvarme.base.errors import InputError
from solvarme.model.plant import Value
from solvarme.readers.series.prices import currency_code
from solvarme.scenarios.schema.currency import DKK_PER_UNIT, dkk_per_unit
from solvarme.scenarios.schema.price_sets import CURRENT, ListedPart, PriceSet, built_in
from solvarme.scenarios.schema.scenario import Scenario

FIXED_UPKEEP = ("upkeep_share", "upkeep_per_unit", "upkeep_fixed")
"""The figures that are looked up together, so that a set's own upkeep is never added to that of the
set which it extends."""


def exchange_rate(scenario: Scenario, key: str) -> Value:
    """Return the DKK for one unit of the scenario's currency.

    If that is unknown, the error names `key` as the built-in price that needs it.
    """
    rate = dkk_per_unit(scenario)
    if rate is None:
        currency = scenario.economics.currency
        text = f"is missing, and the default for {key} is in DKK or EUR; give what one"
        text += f" {currency} is in DKK"
        raise InputError(scenario.fault("economics.dkk_per_unit", text))
    return rate


@dataclass(frozen=True, eq=False)
class Listing:
    """An entry of a price set, such as `pit`, together with that set."""

    prices: PriceSet
    kind: str
    is_built_in: bool

    @property
    def entry(self) -> ListedPart:
        entry: ListedPart = getattr(self.prices, self.kind)
        return entry

    def _rate(self, scenario: Scenario, key: str, currency: str) -> Value:
        """Return the factor from `currency` to the scenario's. `key` is named in a message."""
        code = currency_code(currency)
        if code == currency_code(scenario.economics.currency):
            return 1.0
        if code not in DKK_PER_UNIT:
            text = f"is {currency}, which has no known rate; give DKK, EUR or economics.currency"
            raise InputError(scenario.fault("economics.prices.currency", text))
        return DKK_PER_UNIT[code] / exchange_rate(scenario, key)

    def price_factor(self, scenario: Scenario, key: str) -> Value:
        """Return the factor from the entry's price to the set's year and the user's currency."""
        in_dkk = self.entry.price and self.entry.price.in_dkk
        return self.entry.index * self._rate(
            scenario, key, "DKK" if in_dkk else self.prices.currency
        )

    def upkeep(self, scenario: Scenario, name: str, key: str) -> Value:
        """Return the entry's upkeep figure `name`, converted. `key` names its part in a message."""
        amount: float = getattr(self.entry, name)
        index = self.entry.index if self.entry.upkeep_index is None else self.entry.upkeep_index
        # A plain 0 needs no rate of exchange. In a table of designs, the amount may be an array.
        if not isinstance(amount, float | int) or amount:
            return amount * index * self._rate(scenario, f"{key}'s upkeep", self.prices.currency)
        return 0.0


def listing(scenario: Scenario, kind: str, *figures: str) -> Listing:
    """Return the user's entry of this kind if it states any of `figures`, else a built-in one.

    `figures` are keys of an entry, such as `price`. If the built-in set has no entry of this kind,
    tubes are priced as flat plates, and any other kind comes from the newest set.
    """
    prices = scenario.economics.prices
    if isinstance(prices, PriceSet):
        if (users_entry := getattr(prices, kind)) and users_entry.model_fields_set.intersection(
            figures
        ):
            return Listing(prices, kind, is_built_in=False)
        prices = prices.extends
    built_in_set = built_in(prices)
    if getattr(built_in_set, kind):
        return Listing(built_in_set, kind, is_built_in=True)
    if kind == "tubes":
        return listing(scenario, "flat_plates", *figures)
    return Listing(built_in(CURRENT), kind, is_built_in=True)


def upkeep_per_mwh(scenario: Scenario, kind: str, key: str) -> Value:
    # `kind` is the entry of the price set, and `key` names the part in a message.
    return listing(scenario, kind, "upkeep_per_mwh").upkeep(scenario, "upkeep_per_mwh", key)
