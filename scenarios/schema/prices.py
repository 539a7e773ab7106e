"""Price curves: what a part of a given size costs."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.model import costs
from solvarme.model.plant import Value
from solvarme.scenarios.schema.keys import Factor, Money, Size

DKK_PER_EUR = 7.44


class Tier(KeyBlock):
    """A tier gives the unit price for sizes up to a limit."""

    up_to: Annotated[float, Field(gt=0)]
    """The largest size to which this tier applies, in m², m³, m or MW."""
    per_unit: Money
    """The price per m², m³, m or MW in this tier. It applies to the whole size, and not only to the
    part above the tier before."""


class Price(KeyBlock):
    """A price says what a part of a given size costs.

    A plain number stands for `per_unit`, and a part of size zero costs nothing. The cost is `scale
    × (fixed + size × (per_unit + coefficient × size^exponent + the tier's price))`.
    """

    fixed: Money = 0.0
    """A sum that is paid whatever the size. It fades to nothing below 1 m², 1 m³, 1 m or 1 kW."""
    per_unit: Money = 0.0
    """The price per m², m³, m or MW."""
    coefficient: Money = 0.0
    """The coefficient of a unit price that follows a power law of the size."""
    exponent: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The exponent of the power law, which is negative if larger parts are cheaper per unit. With
    tiers, it says how the unit price falls beyond the last tier."""
    tiers: list[Tier] = Field(default=[], max_length=50)
    """A list of unit prices by size, with the smallest size first."""
    scale: Factor = 1.0
    """A factor on the whole price."""
    valid_from: Size = 0.0
    """The smallest size for which the price holds, in m², m³, m or MW. A smaller size gets a
    warning."""
    valid_to: Size | None = None
    """The largest size for which the price holds, in m², m³, m or MW. A larger size gets a warning.
    By default it is the last tier's limit, if there are tiers."""
    in_dkk: bool = False
    """Whether this price is in DKK, whatever the scenario's currency is."""

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        return {"per_unit": value} if isinstance(value, int | float) else value

    @model_validator(mode="after")
    def _tiers_ascend(self) -> Self:
        limits = [tier.up_to for tier in self.tiers]
        if limits != sorted(set(limits)):
            raise ValueError("has tiers out of order; list them by rising up_to")
        return self

    def falls_like(self, other: "Price") -> Value:
        """Return 1 if the two unit prices change with size in the same way, and else 0."""
        # A figure may be an array with one value for each design, and the result is then one too.
        figures, other_figures = (
            [
                price.coefficient,
                price.exponent,
                *(figure for tier in price.tiers for _, figure in tier),
            ]
            for price in (self, other)
        )
        return len(figures) == len(other_figures) and math.prod(
            map(np.equal, figures, other_figures)
        )

    def cost(self, size: Value, order: Value, fixed_share: Value) -> Value:
        """Return the cost of `size` at the unit price for `order`, plus a share of `fixed`.

        `order` is the size of all that is bought together, which decides the unit price.
        `fixed_share` is this part's share of the fixed sum, from 0 to 1.
        """
        unit_price = self.per_unit + costs.power_law(order, self.coefficient, self.exponent)
        if self.tiers:
            tiers = [(tier.up_to, tier.per_unit) for tier in self.tiers]
            unit_price = unit_price + costs.tier_price(order, tiers, self.exponent)
        return self.scale * (self.fixed * fixed_share + size * unit_price)

    @property
    def valid_range(self) -> tuple[float, float]:
        largest = self.tiers[-1].up_to if self.tiers else np.inf
        return self.valid_from, largest if self.valid_to is None else self.valid_to
