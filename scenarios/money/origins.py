"""Which of a scenario's prices are the user's and which are built in, and from which year.

A purchase is what the plan adds to one part. Its `listed` is the price set and the entry that its
price is from, or None if the part has a price of its own. `RELEASED` names the default price set.
"""

from typing import Any

import numpy as np

from solvarme.scenarios.money.purchases import Purchase, purchases
from solvarme.scenarios.schema.price_sets import RELEASED, built_in
from solvarme.scenarios.schema.scenario import Scenario

Origin = dict[str, Any]


def _origin_of(purchase: Purchase) -> Origin:
    """Describe where a purchase's price is from, and whether the plan buys any of the part.

    For a price from a set, `price_year` is the year of the source's figure, and `year` the one that
    it is indexed to. `basis` says whether it is known at first hand, at second hand or assumed.
    """
    origin: Origin = {"built_in": False}
    if purchase.listed:
        prices, entry = purchase.listed.prices, purchase.listed.entry
        price_year = entry.price_year or prices.year
        origin = {
            "built_in": purchase.listed.is_built_in,
            "set": prices.name,
            "year": price_year if entry.index == 1 else prices.year,
            "price_year": price_year,
            "basis": entry.basis,
            "source": entry.source,
        }
    return origin | {"bought": bool(np.any(purchase.size))}


def price_origins(scenario: Scenario) -> dict[str, Origin]:
    """Say where the price of each part and of each kind of energy is from, by its dotted path."""
    origins = {purchase.key: _origin_of(purchase) for purchase in purchases(scenario)}
    year = built_in(RELEASED).year
    default: Origin = {"built_in": True, "set": RELEASED, "year": year, "price_year": year}
    default |= {"basis": "first_hand", "source": "Tian et al. 2018, section 2.3."}
    for key in ("backup_price_per_kwh", "electricity_price_per_kwh"):
        is_stated = getattr(scenario.economics, key) is not None
        origins[f"economics.{key}"] = ({"built_in": False} if is_stated else default) | {
            "bought": True
        }
    for name, producer in scenario.producers.items():
        if producer.burns:
            origins[f"producers.{name}.fuel_price_per_kwh"] = {"built_in": False, "bought": True}
    return origins
