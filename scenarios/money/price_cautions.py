"""Prices that are extrapolated, assumed, or look like a slip of the unit."""

from collections.abc import Iterator

import numpy as np

from solvarme.base.config.paths import value_at
from solvarme.base.wording.notices import Notice, notice
from solvarme.base.wording.numbers import words
from solvarme.model.kernel.block import ProducerSeries
from solvarme.model.kernel.site import Site
from solvarme.model.running import CyclicYears
from solvarme.model.store_kinds import STORE_KINDS
from solvarme.scenarios.money import tariffs
from solvarme.scenarios.money.purchases import Purchase, buy, purchases
from solvarme.scenarios.schema.currency import dkk_per_unit
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import number

# Far outside any real price, in DKK: for a unit of each part, and for a kWh.
_USUAL_DKK = {"m²": (100, 30_000), "m³": (10, 50_000), "MW": (2e5, 1e8), "m": (100, 1e5)}
_MOST_HEAT_DKK, _MOST_ELECTRICITY_DKK = 3.0, 12.0
_LEAST_ENERGY_DKK = 0.005
_MOST_KG_KWH = 2.0


def _unit_price(scenario: Scenario, item: Purchase) -> float:
    return float(buy(scenario, item).investment / item.size)


def _extrapolated(scenario: Scenario, bought: list[Purchase]) -> Iterator[Notice]:
    alike: dict[tuple[str, str, float], list[Purchase]] = {}
    for item in bought:
        least, most = item.price.valid_range
        if not least <= item.order <= most:
            valid = f"from {least:,.0f}" if np.isinf(most) else f"for {least:,.0f} to {most:,.0f}"
            alike.setdefault((valid, item.order_unit, round(float(item.order), 2)), []).append(item)
    for (valid, unit, size), items in alike.items():
        first, store = items[0], scenario.storage
        is_tank = first.key == "storage" and not store.traits.in_ground
        large = is_tank and first.size > STORE_KINDS["pit"].least_m3
        yield notice(
            "tank_price_extrapolated" if large else "price_extrapolated",
            f"{first.key}.price",
            parts=[item.key for item in items],
            price=_unit_price(scenario, first),
            currency=scenario.economics.currency,
            unit=first.unit,
            curve_unit=unit,
            valid=valid,
            size=words(round(size, 0 if size >= 100 else 2)),
        )


def _slips(scenario: Scenario, bought: list[Purchase], site: Site) -> Iterator[Notice]:
    economics, rate = scenario.economics, dkk_per_unit(scenario)
    if 0 < economics.subsidy <= 100:
        yield notice("subsidy_is_a_sum", "economics.subsidy", subsidy=economics.subsidy)
    if rate is None:
        return
    for item in bought:
        least, most = _USUAL_DKK[item.unit]
        price = _unit_price(scenario, item)
        # A fixed part makes the unit of a very small order dear.
        dear = price * rate > most and not item.price.fixed
        if not (item.price.in_dkk or (item.listed and item.listed.is_built_in)) and (
            dear or 0 < price * rate < least
        ):
            found = {"price": price, "currency": economics.currency, "unit": item.unit}
            yield notice("part_price_unlikely", f"{item.key}.price", **found)
    for key, per_kwh, most in (
        ("backup_price", tariffs.backup_per_kwh, _MOST_HEAT_DKK),
        ("electricity_price", tariffs.electricity_per_kwh, _MOST_ELECTRICITY_DKK),
    ):
        price = per_kwh(scenario) * site.steps[f"{key}_factor"].mean()
        if price * rate > most or 0 < price * rate < _LEAST_ENERGY_DKK:
            path = f"economics.{key}_per_kwh"
            yield notice("energy_price_unlikely", path, price=price, currency=economics.currency)
    for path in (
        "economics.electricity_tariff_per_kwh",
        "economics.solar_subsidy_per_kwh",
        "network.must_run.price_per_kwh",
        *(f"producers.{name}.subsidy_per_kwh" for name in scenario.producers),
    ):
        if (price := value_at(scenario, path)) * rate > _MOST_HEAT_DKK:
            yield notice("energy_price_unlikely", path, price=price, currency=economics.currency)


def _losing_heat_pump(scenario: Scenario, years: CyclicYears) -> Iterator[Notice]:
    wh, weighted = years.wh, years.weighted
    own = tariffs.electricity_per_kwh(scenario) * weighted.priced_heat_pump
    own /= wh.lifted + wh.heat_pump_electricity
    backups = tariffs.backup_per_kwh(scenario) * weighted.priced_load / (wh.demand - wh.must_run)
    if own[0] > backups[0]:
        costs = {"own": own[0], "backup": backups[0], "currency": scenario.economics.currency}
        yield notice("heat_pump_loses", "economics.electricity_price_per_kwh", **costs)


def purchase_cautions(scenario: Scenario, site: Site) -> Iterator[Notice]:
    # What a search has shrunk to next to nothing is not worth a warning.
    bought = [it for it in purchases(scenario) if it.scale and it.size >= it.least]
    yield from _slips(scenario, bought, site)
    yield from _extrapolated(scenario, bought)
    if hearsay := [it.key for it in bought if it.listed and it.listed.entry.basis == "second_hand"]:
        yield notice("price_second_hand", f"{hearsay[0]}.price", parts=hearsay)


def _terms(scenario: Scenario, investment: float) -> Iterator[Notice]:
    economics = scenario.economics
    if economics.subsidy >= investment > 0:
        yield notice("subsidy_pays_all", "economics.subsidy")
    lasting = (
        it.lifetime_years and economics.years % it.lifetime_years
        for it in purchases(scenario)
        if it.size >= it.least
    )
    if (economics.residual_share > 0 or economics.residual_value > 0) and any(lasting):
        key = "residual_share" if economics.residual_share else "residual_value"
        yield notice("residual_twice", f"economics.{key}")
    shares = [economics.subsidy_share, *(it.subsidy_share for it in purchases(scenario))]
    if economics.subsidy_cap is not None and not any(shares):
        yield notice("cap_without_share", "economics.subsidy_cap")


def price_cautions(
    scenario: Scenario, site: Site, years: CyclicYears, investment: float
) -> Iterator[Notice]:
    yield from purchase_cautions(scenario, site)
    yield from _terms(scenario, investment)
    backup_kg_kwh = number(scenario.backup.co2_kg_kwh, 1.0) * site.steps["backup_co2_factor"].mean()
    for key, kg_kwh in (
        ("backup.co2_kg_kwh", backup_kg_kwh),
        ("economics.electricity_co2_kg_kwh", scenario.economics.electricity_co2_kg_kwh),
        ("network.must_run.co2_kg_kwh", scenario.network.must_run.co2_kg_kwh),
    ):
        if kg_kwh > _MOST_KG_KWH:
            yield notice("emission_unlikely", key, kg_kwh=kg_kwh)
    for position, (name, producer) in enumerate(scenario.producers.items()):
        key, rate = f"producers.{name}", dkk_per_unit(scenario)
        if (producer.fuel_co2_kg_kwh or 0) > _MOST_KG_KWH:
            yield notice(
                "emission_unlikely", f"{key}.fuel_co2_kg_kwh", kg_kwh=producer.fuel_co2_kg_kwh
            )
        price = producer.fuel_price_scale * number(producer.fuel_price_per_kwh, 1.0)
        price *= site.timed[:, position, ProducerSeries.FUEL_PRICE].mean()
        if producer.burns and rate and price * rate > _MOST_HEAT_DKK:
            found = {"price": price, "currency": scenario.economics.currency}
            yield notice("energy_price_unlikely", f"{key}.fuel_price_per_kwh", **found)
    if scenario.economics.backup_price_per_kwh is None:
        default = tariffs.BACKUP_DKK_KWH
        yield notice("backup_price_assumed", "economics.backup_price_per_kwh", price_dkk=default)
    if years.wh.heat_pump_electricity[0] > 0 and scenario.heat_pump.runs == "always":
        yield from _losing_heat_pump(scenario, years)
