"""The prices of energy in the scenario's currency.

The model multiplies each price by a factor in each time step. A constant price is returned here,
and its factor is 1. For a price that changes through the year, the factors hold the price, and 1
stands in for it here, as in `number(value, 1.0)`. The user's scales apply in both cases.

A `Tariff` holds, in this order, the costs of fuel and of its CO₂ per kWh of heat, the price of a
kWh of electricity, and what a buyer pays on top of that price.
"""

from solvarme.model.plant import Tariff, Value
from solvarme.scenarios.money.listings import exchange_rate, upkeep_per_mwh
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import is_constant, number

# Tian et al. 2018, section 2.3.
BACKUP_DKK_KWH = 0.57
ELECTRICITY_DKK_KWH = 2.3


def _per_kwh(scenario: Scenario, key: str, default_dkk: float) -> Value:
    """Return the price under `economics`, or 1 if it varies and the site's series holds it."""
    price = getattr(scenario.economics, key)
    if price is None:
        return default_dkk / exchange_rate(scenario, f"economics.{key}")
    return price if is_constant(price) else 1.0


def backup_per_kwh(scenario: Scenario) -> Value:
    price = _per_kwh(scenario, "backup_price_per_kwh", BACKUP_DKK_KWH)
    return scenario.economics.fuel_price_scale * scenario.economics.backup_price_scale * price


def electricity_per_kwh(scenario: Scenario) -> Value:
    price = _per_kwh(scenario, "electricity_price_per_kwh", ELECTRICITY_DKK_KWH)
    return scenario.economics.electricity_price_scale * price


def electricity_co2_cost_per_kwh(scenario: Scenario) -> Value:
    """Return the CO₂ cost of electricity that makes heat, which is 0 unless it is asked for."""
    economics = scenario.economics
    if not economics.co2_price_on_electricity:
        return 0.0
    return economics.co2_price_per_t / 1000 * economics.electricity_co2_kg_kwh


def buyers_extra_per_kwh(scenario: Scenario) -> Value:
    """Return the tariff and the CO₂ cost that add to the price of electricity that makes heat."""
    return scenario.economics.electricity_tariff_per_kwh + electricity_co2_cost_per_kwh(scenario)


def backup_tariff(scenario: Scenario) -> Tariff:
    co2_cost = scenario.economics.co2_price_per_t / 1000 * number(scenario.backup.co2_kg_kwh, 1.0)
    return Tariff(backup_per_kwh(scenario), co2_cost)


def producer_tariff(scenario: Scenario, producer: Producer) -> Tariff:
    """Return a producer's fuel and CO₂ costs per kWh of heat, and its prices of electricity."""
    fuel = producer.fuel_price_scale * number(producer.fuel_price_per_kwh, 1.0)
    return Tariff(
        scenario.economics.fuel_price_scale * fuel * producer.fuel_per_heat,
        scenario.economics.co2_price_per_t / 1000 * producer.co2_kg_kwh,
        0.0 if producer.kind == "boiler" else electricity_per_kwh(scenario),
        0.0 if producer.burns else buyers_extra_per_kwh(scenario),
    )


def producer_upkeep_per_kwh(scenario: Scenario, producer: Producer) -> Value:
    if producer.upkeep_per_mwh is not None:
        return producer.upkeep_per_mwh / 1000
    return upkeep_per_mwh(scenario, producer.listed_as, "a producer") / 1000
