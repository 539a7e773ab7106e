"""What an appraisal starts from. Each number is one for all designs, or an array of them.

The period is the span of `years` that is appraised. An escalation is a price's yearly rise, and
degradation the collectors' yearly loss of yield, both as shares. The backup makes the heat that
nothing else gives, must-run heat has to be taken first, and producers are any other boilers,
engines and heat pumps.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solvarme.model.plant import Value
from solvarme.model.year import Array


@dataclass(frozen=True, eq=False)
class Terms:
    """The financial terms of an appraisal. A span of years that is None is the whole period."""

    years: Value
    discount_rate: Value
    subsidy: Value = 0.0
    subsidy_share: Value = 0.0
    subsidy_cap: Value | None = None
    solar_subsidy_per_kwh: Value = 0.0
    solar_subsidy_years: Value | None = None
    tax_rate: Value = 0.0
    depreciation_years: Value | None = None
    residual_value: Value = 0.0
    residual_share: Value = 0.0
    backup_escalation: Value = 0.0
    electricity_escalation: Value = 0.0
    degradation: Value = 0.0


@dataclass(frozen=True, eq=False)
class CostItem:
    """Something that is bought. Without a lifetime, it lasts exactly as long as the period."""

    investment: Value
    lifetime_years: Value | None = None
    yearly_upkeep: Value = 0.0
    subsidy_share: Value | None = None
    """The part's own share of subsidy, which replaces `Terms.subsidy_share`."""


@dataclass(frozen=True, eq=False)
class Outlay:
    """A producer's cost in the first year, with the solar plant and without it."""

    amount: Value
    without_solar: Value
    escalation: Value = 0.0


@dataclass(frozen=True, eq=False)
class Support:
    """A yearly subsidy for a producer's heat."""

    amount: Value
    years: Value | None


@dataclass(frozen=True, eq=False)
class Settling:
    """A first year that differs from the usual one, as while the ground round a pit warms."""

    first_year: "Accounts"
    shares: Array
    """The share of that difference that is left, by year from 0 and by design."""


@dataclass(frozen=True, eq=False)
class Accounts:
    """A plant's parts, and its first year in kWh and money."""

    parts: Mapping[str, CostItem]
    heat_kwh: Value
    """The heat from the solar plant, its heat pump included."""
    demand_kwh: Value
    running_cost: Value = 0.0
    """The costs that follow the amount of heat, other than electricity."""
    electricity_cost: Value = 0.0
    """The cost of the electricity that is bought, less the income from what is sold."""
    fuel_without_solar: Value = 0.0
    fuel_saved: Value = 0.0
    other_without_solar: Value = 0.0
    """The cost of must-run heat and emissions, whose prices do not escalate."""
    other_saved: Value = 0.0
    backup_investment: Value = 0.0
    renewed: Sequence[tuple[Value, Value]] = ()
    """The share of the heat and the lifetime in years, for each field that has its own lifetime."""
    producers: Sequence[Outlay] = ()
    before: "Accounts | None" = None
    """The accounts of the existing plant. Without one, the backup gives all the heat."""
    solar_kwh: Value = 0.0
    changed_producers_mw: Value = 0.0
    """The producers' capacity that the plan adds or removes."""
    extra_costs: Value = 0.0
    """The further yearly costs of what is added."""
    support: Sequence[Support] = ()
    settling: "Settling | None" = None

    @property
    def investment(self) -> Value:
        return sum((part.investment for part in self.parts.values()), 0.0)

    @property
    def first_supply_cost(self) -> Value:
        """The first year's cost of all the heat that is not solar."""
        backup = self.fuel_without_solar - self.fuel_saved
        must_run_and_co2 = self.other_without_solar - self.other_saved
        return backup + must_run_and_co2 + sum(outlay.amount for outlay in self.producers)
