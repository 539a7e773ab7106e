"""Cost curves. Equations are those of Tian et al. 2018, doi:10.1016/j.enconman.2018.03.034.

A `Value` is one number for all designs, or an array with one for each.
"""

from collections.abc import Sequence

import numpy as np

from solvarme.model.plant import Value
from solvarme.model.year import Array


def ratio(numerator: Value, denominator: Value) -> Array:
    """Divide, with NaN where there is nothing to divide by: the cost of no heat has no value."""
    defined = np.greater(denominator, 1e-6)
    return np.where(defined, numerator / np.where(defined, denominator, 1.0), np.nan)


def power_law(size: Value, coefficient: Value, exponent: Value) -> Value:
    """Return the price of a unit, `coefficient size^exponent` (eqs. 6 and 7)."""
    return coefficient * np.maximum(size, 1e-9) ** exponent


def tier_price(size: Value, tiers: Sequence[tuple[Value, Value]], beyond_exponent: Value) -> Value:
    """Return the price of a unit, which is that of the first tier to hold the size (eq. 5).

    Each tier is its largest size and its price. Beyond the last one, the price follows a power law.
    """
    last_limit, price = tiers[-1]
    price = power_law(np.maximum(size / last_limit, 1.0), price, beyond_exponent)
    for limit, price_in_tier in reversed(tiers):
        price = np.where(np.less_equal(size, limit), price_in_tier, price)
    return price
