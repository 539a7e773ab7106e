"""Prices a scenario's year. Numbers may be arrays, with one for each design.

The *plan* is the plant that the scenario describes, and the *existing plant* is what is built
today. `years` is the simulated year of each design. `years.wh` has its heat flows as sums in Wh;
`lifted` is what the store's heat pump draws from the store, and `drive` the heat that drives an
absorption heat pump.

A price that changes through the year is one number times a *factor* in each time step.
`years.weighted` has sums in which each step is multiplied by that factor, so that such a sum times
the number is the year's cost.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solvarme.model import costs
from solvarme.model.finance.accounts import Accounts, Support, Terms
from solvarme.model.plant import Value
from solvarme.model.running import CyclicYears
from solvarme.scenarios.money.listings import listing, upkeep_per_mwh
from solvarme.scenarios.money.producer_books import outlays, producers_co2_t
from solvarme.scenarios.money.purchases import cost_items, field_purchases
from solvarme.scenarios.money.tariffs import (
    backup_per_kwh,
    electricity_co2_cost_per_kwh,
    electricity_per_kwh,
)
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.solar_keys import SolarField
from solvarme.scenarios.schema.values import given, number


def terms_of(scenario: Scenario) -> Terms:
    # The financial terms, such as the discount rate, have the same names under `economics`.
    return Terms(**{key: getattr(scenario.economics, key) for key in Terms.__annotations__})


def pump_share(scenario: Scenario, field: SolarField) -> Value:
    """Return the pumps' electricity per unit of heat, from the collector or else the price set."""
    listed = listing(scenario, field.listed_as, "pump_share")
    return given(field.collector.pump_share, listed.entry.pump_share)


def field_running_costs(
    scenario: Scenario, field: SolarField, collected_kwh: Value, priced_kwh: Value
) -> tuple[Value, Value]:
    """Return a field's yearly cost of upkeep and of pump electricity for the heat it collects.

    `priced_kwh` is the same heat, with each step weighted by the electricity price's factor.
    """
    collector, heat_kwh = field.collector, np.maximum(collected_kwh, 0.0)
    upkeep: Value | None = collector.upkeep_per_mwh
    if upkeep is None:
        upkeep = upkeep_per_mwh(scenario, collector.traits.listed_as, "the collector")
    pumping = _electricity_cost(
        scenario, np.where(heat_kwh > 0, priced_kwh, 0.0) * pump_share(scenario, field)
    )
    fees = heat_kwh * pump_share(scenario, field) * scenario.economics.electricity_tariff_per_kwh
    return heat_kwh / 1000 * upkeep, pumping + fees


def _new_share(part: Part) -> Value:
    """Return the share of a part's size that the plan adds."""
    return np.nan_to_num(costs.ratio(part.added_size, part.size)) if part.exists else 1.0


def renewed_fields(scenario: Scenario, collected: Sequence[Value]) -> list[tuple[Value, Value]]:
    """List the share of the collected heat and the lifetime of each field that is renewed.

    Renewal undoes degradation, so the list is empty without that. What exists is not renewed.
    `collected` has each field's yearly heat, in any one unit.
    """
    if not np.any(scenario.economics.degradation):
        return []
    heats = [np.maximum(heat, 0.0) for heat in collected]
    fields = zip(scenario.fields.values(), field_purchases(scenario), heats, strict=True)
    return [
        (
            np.nan_to_num(costs.ratio(heat, sum(heats))) * _new_share(field),
            purchase.lifetime_years,
        )
        for field, purchase, heat in fields
        if purchase.lifetime_years is not None
    ]


def _producer_subsidies(
    scenario: Scenario, years: CyclicYears, before: "Books | None"
) -> Iterator[Support]:
    """Yield the yearly subsidy and its duration, for the heat of each producer's new capacity.

    An enlarged producer earns it on the new capacity's share of its heat, but on no more than it
    gives beyond its heat in the existing plant, whose books `before` holds.
    """
    for position, producer in enumerate(scenario.producers.values()):
        if np.any(producer.subsidy_per_kwh):
            heat_wh = years.wh.heat_by_producer[position]
            new_wh = heat_wh * _new_share(producer)
            if before and producer.is_kept:
                new_wh = np.clip(heat_wh - before.heat_by_producer_wh[position], 0.0, new_wh)
            yield Support(new_wh / 1000 * producer.subsidy_per_kwh, producer.subsidy_years)


def _upkeep_by_heat(scenario: Scenario, years: CyclicYears) -> Value:
    """Return the upkeep that is paid by the MWh, for the store's heat pump and the pipe."""
    wh, cost = years.wh, np.zeros(1)
    if np.any(lifted_mwh := (wh.lifted + wh.heat_pump_electricity + wh.drive) / 1e6):
        cost = cost + lifted_mwh * upkeep_per_mwh(
            scenario, scenario.heat_pump.listed_as, "heat_pump"
        )
    if np.any(length_km := scenario.network.transmission.length_m / 1000):
        carried_mwh_km = np.maximum(wh.collected, 0.0) / 1e6 * length_km
        cost = cost + carried_mwh_km * upkeep_per_mwh(scenario, "pipe", "network.transmission")
    return cost


def _night_pumping_cost(scenario: Scenario, years: CyclicYears) -> Value:
    """Return the cost of the electricity for night cooling.

    The pumps take the same share of the heat that they throw away as of what they collect.
    """
    if not np.any(years.wh.night_cooled):
        return 0.0
    fields = scenario.fields.values()
    weighted_m2 = sum(field.area_m2 * pump_share(scenario, field) for field in fields)
    kwh_per_cooled_wh = (
        np.nan_to_num(costs.ratio(weighted_m2, sum(field.area_m2 for field in fields))) / 1000
    )
    fees = years.wh.night_cooled * kwh_per_cooled_wh * scenario.economics.electricity_tariff_per_kwh
    return (
        _electricity_cost(scenario, years.weighted.priced_night_cooled * kwh_per_cooled_wh) + fees
    )


def _electricity_cost(scenario: Scenario, weighted_kwh: Value) -> Value:
    """Price electricity whose steps are already weighted by the price's factor, without fees."""
    if not np.any(weighted_kwh):
        return 0.0
    return weighted_kwh * electricity_per_kwh(scenario)


@dataclass(frozen=True, eq=False)
class Books:
    """A plant's first year: its costs, its emissions, and the land and cooler that it needs."""

    accounts: Accounts
    co2_t: Value
    co2_saved_t: Value
    electricity_revenue: Value
    land_m2: Value
    peak_dump_w: Value
    heat_by_producer_wh: Sequence[Value]

    @property
    def running_cost(self) -> Value:
        """The first year's cost of all the heat, without fixed upkeep."""
        accounts = self.accounts
        return accounts.first_supply_cost + accounts.running_cost + accounts.electricity_cost


def keep_books(
    scenario: Scenario,
    years: CyclicYears,
    land_m2: Value,
    before: Books | None,
    sunless: CyclicYears | None,
) -> Books:
    """Work out a simulated year's purchases, running costs and emissions.

    `before` holds the books of the existing plant, if there is one. `sunless` is the year without
    the fields, and is given only if there are producers. The totals `priced_…` and `emitting_…`
    weight each step by the factor of its price or its emissions.
    """
    economics, must_run = scenario.economics, scenario.network.must_run
    wh, weighted = years.wh, years.weighted
    built_land_m2, built_cooler_w = (before.land_m2, before.peak_dump_w) if before else (0.0, 0.0)
    parts, extra_costs = cost_items(
        scenario,
        np.maximum(land_m2 - built_land_m2, 0.0),
        np.maximum(years.peak_dump_w - built_cooler_w, 0.0),
    )
    priced_load, emitting_load = weighted.priced_load, weighted.emitting_load
    if sunless:
        # Even without the sun, the backup gives only the heat that the producers leave to it.
        priced_load = sunless.weighted.priced_backup
        emitting_load = sunless.weighted.emitting_backup

    revenue = _electricity_cost(scenario, weighted.priced_electricity / 1000)
    electricity = _electricity_cost(scenario, weighted.priced_heat_pump / 1000) - revenue
    electricity = electricity + _night_pumping_cost(scenario, years)
    electricity = (
        electricity + wh.heat_pump_electricity / 1000 * economics.electricity_tariff_per_kwh
    )
    heat_pump_t = wh.heat_pump_electricity / 1e6 * economics.electricity_co2_kg_kwh
    running: Value = wh.heat_pump_electricity / 1000 * electricity_co2_cost_per_kwh(scenario)
    running = running + _upkeep_by_heat(scenario, years)
    heats = zip(
        scenario.fields.values(), wh.collected_by_field, weighted.priced_heat_by_field, strict=True
    )
    for field, collected, priced in heats:
        upkeep, pumping = field_running_costs(scenario, field, collected / 1000, priced / 1000)
        running, electricity = running + upkeep, electricity + pumping

    # From here on, "fuel" is the backup's heat, and "other" is must-run heat and the cost of CO₂.
    fuel_per_wh = backup_per_kwh(scenario) / 1000
    backup_t_per_wh = number(scenario.backup.co2_kg_kwh, 1.0) / 1e6
    must_run_t = wh.must_run / 1e6 * must_run.co2_kg_kwh
    without_solar_t = emitting_load * backup_t_per_wh + must_run_t
    saved_t = (emitting_load - weighted.emitting_backup) * backup_t_per_wh
    accounts = Accounts(
        parts,
        heat_kwh=(wh.solar + wh.ambient + wh.heat_pump_electricity) / 1000,
        demand_kwh=wh.demand / 1000,
        running_cost=running,
        electricity_cost=electricity,
        fuel_without_solar=priced_load * fuel_per_wh,
        fuel_saved=(priced_load - weighted.priced_backup) * fuel_per_wh,
        other_without_solar=wh.must_run / 1000 * must_run.price_per_kwh
        + without_solar_t * economics.co2_price_per_t,
        other_saved=saved_t * economics.co2_price_per_t,
        backup_investment=scenario.backup.investment,
        renewed=renewed_fields(scenario, wh.collected_by_field),
        producers=list(outlays(scenario, years, sunless)) if sunless else (),
        before=before.accounts if before else None,
        extra_costs=extra_costs,
        support=list(_producer_subsidies(scenario, years, before)),
        solar_kwh=wh.solar / 1000,
        # Replacing a producer counts as a change too, even at the same capacity.
        changed_producers_mw=sum(
            np.abs(producer.capacity_mw - producer.kept_size) + bool(producer.replaced_keys)
            for producer in scenario.producers.values()
        ),
    )
    co2_t = without_solar_t - saved_t + heat_pump_t + producers_co2_t(scenario, years)
    co2_saved_t = (before.co2_t if before else without_solar_t) - co2_t
    return Books(
        accounts, co2_t, co2_saved_t, revenue, land_m2, years.peak_dump_w, list(wh.heat_by_producer)
    )
