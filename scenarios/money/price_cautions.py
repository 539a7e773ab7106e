"""Warnings of prices that are extrapolated, assumed, or look like a slip of the unit.

Each function looks at one design, and yields `notice(code, key, **values)`: a warning's name, the
dotted key that it is about, and the values for its text. A `Purchase` is what the plan adds to one
part. Its `order` is the size at which its cost curve is read, `least` the smallest size that counts
as built, and `listed` the price set's entry if the price is from there. `bought` lists the
purchases that count.

A price that changes through the year is one number times a factor in each time step, which
`site.steps` holds, or `site.timed` for a producer. `years.wh` has the year's sums in Wh, and
`years.weighted` has sums that are weighted by those factors.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvarme.base.config.paths import value_at
from solvarme.base.wording.notices import Notice, notice
from solvarme.base.wording.numbers import words
from solvarme.model.costs import ratio
from solvarme.model.finance.accounts import Accounts
from solvarme.model.finance.cash_flow import CashFlow
from solvarme.model.kernel.block import ProducerSeries
from solvarme.model.kernel.site import Site
from solvarme.model.running import CyclicYears
from solvarme.model.store_kinds import STORE_KINDS
from solvarme.scenarios.money import tariffs
from solvarme.scenarios.money.purchases import Purchase, buy, purchases, stated
from solvarme.scenarios.schema.currency import dkk_per_unit
from solvarme.scenarios.schema.price_sets import CURRENT, RELEASED, built_in
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import number

# Far outside any real price, in DKK: for a unit of each part, and for a kWh.
_USUAL_DKK = {"m²": (100, 30_000), "m³": (10, 50_000), "MW": (2e5, 1e8), "m": (100, 1e5)}
_MOST_HEAT_DKK, _MOST_ELECTRICITY_DKK = 3.0, 12.0
_LEAST_ENERGY_DKK = 0.005
_MOST_CO2_KG_KWH = 2.0


def _unit_price(scenario: Scenario, purchase: Purchase) -> float:
    return float(buy(scenario, purchase).investment / purchase.size)


def _extrapolated_prices(scenario: Scenario, bought: list[Purchase]) -> Iterator[Notice]:
    """Warn of sizes outside their price's range, once for the parts that share a range and size."""
    alike: dict[tuple[str, str, float], list[Purchase]] = {}
    for purchase in bought:
        least, most = purchase.price.valid_range
        if not least <= purchase.order <= most:
            valid = f"from {least:,.0f}" if np.isinf(most) else f"for {least:,.0f} to {most:,.0f}"
            alike.setdefault(
                (valid, purchase.order_unit, round(float(purchase.order), 2)), []
            ).append(purchase)
    for (valid, unit, size), group in alike.items():
        first, store = group[0], scenario.storage
        is_tank = first.key == "storage" and not store.traits.in_ground
        is_huge_tank = is_tank and first.size > STORE_KINDS["pit"].least_m3
        yield notice(
            "tank_price_extrapolated" if is_huge_tank else "price_extrapolated",
            f"{first.key}.price",
            parts=[purchase.key for purchase in group],
            price=_unit_price(scenario, first),
            currency=scenario.economics.currency,
            unit=first.unit,
            curve_unit=unit,
            valid=valid,
            size=words(round(size, 0 if size >= 100 else 2)),
        )


def _unit_slips(scenario: Scenario, bought: list[Purchase], site: Site) -> Iterator[Notice]:
    """Warn of prices that are so high or so low that their unit is probably wrong."""
    economics, rate = scenario.economics, dkk_per_unit(scenario)
    if 0 < economics.subsidy <= 100:
        yield notice("subsidy_is_a_sum", "economics.subsidy", subsidy=economics.subsidy)
    if rate is None:
        return
    for purchase in bought:
        least, most = _USUAL_DKK[purchase.unit]
        price = _unit_price(scenario, purchase)
        # A fixed part makes the unit of a very small order dear.
        too_high = price * rate > most and not purchase.price.fixed
        is_trusted = purchase.price.in_dkk or (purchase.listed and purchase.listed.is_built_in)
        if not is_trusted and (too_high or 0 < price * rate < least):
            details = {"price": price, "currency": economics.currency, "unit": purchase.unit}
            yield notice("part_price_unlikely", f"{purchase.key}.price", **details)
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
    """Warn if the electricity for a kWh from the store's heat pump costs more than backup heat."""
    wh, weighted = years.wh, years.weighted
    pump_cost = tariffs.electricity_per_kwh(scenario) * weighted.priced_heat_pump
    # The pump's heat is what it lifts from the store, plus its electricity.
    pump_cost /= wh.lifted + wh.heat_pump_electricity
    backup_cost = (
        tariffs.backup_per_kwh(scenario) * weighted.priced_load / (wh.demand - wh.must_run)
    )
    if pump_cost[0] > backup_cost[0]:
        costs = {
            "own": pump_cost[0],
            "backup": backup_cost[0],
            "currency": scenario.economics.currency,
        }
        yield notice("heat_pump_loses", "economics.electricity_price_per_kwh", **costs)


def _bought(scenario: Scenario) -> list[Purchase]:
    # What a search has shrunk to next to nothing is not worth a warning.
    return [
        purchase
        for purchase in purchases(scenario)
        if purchase.scale and purchase.size >= purchase.least
    ]


def _dated_prices(scenario: Scenario) -> Iterator[Notice]:
    """Warn of parts that are bought at the default set's old prices, unless that set was chosen."""
    if stated(scenario.economics, "prices") is not None:
        return
    if dated := [
        purchase.key
        for purchase in _bought(scenario)
        if purchase.listed and purchase.listed.prices.name == RELEASED
    ]:
        year = built_in(RELEASED).year
        yield notice("prices_dated", "economics.prices", parts=dated, year=year, current=CURRENT)


def purchase_cautions(scenario: Scenario, site: Site) -> Iterator[Notice]:
    """Warn of prices that look like a slip of the unit, are extrapolated, or are second-hand."""
    bought = _bought(scenario)
    yield from _unit_slips(scenario, bought, site)
    yield from _extrapolated_prices(scenario, bought)
    if second_hand := [
        purchase.key
        for purchase in bought
        if purchase.listed and purchase.listed.entry.basis == "second_hand"
    ]:
        yield notice("price_second_hand", f"{second_hand[0]}.price", parts=second_hand)


def _terms_cautions(scenario: Scenario, investment: float) -> Iterator[Notice]:
    """Warn of a subsidy or a residual value that is probably not meant as it is given."""
    economics = scenario.economics
    if economics.subsidy >= investment > 0:
        yield notice("subsidy_pays_all", "economics.subsidy")
    # A part with life left at the period's end is already credited for that.
    outlives_period = (
        purchase.lifetime_years and economics.years % purchase.lifetime_years
        for purchase in purchases(scenario)
        if purchase.size >= purchase.least
    )
    if (economics.residual_share > 0 or economics.residual_value > 0) and any(outlives_period):
        key = "residual_share" if economics.residual_share else "residual_value"
        yield notice("residual_twice", f"economics.{key}")
    shares = [
        economics.subsidy_share,
        *(purchase.subsidy_share for purchase in purchases(scenario)),
    ]
    if economics.subsidy_cap is not None and not any(shares):
        yield notice("cap_without_share", "economics.subsidy_cap")


def rate_cautions(flow: CashFlow) -> Iterator[Notice]:
    """Warn if a negative discount rate makes a part worth more at the end than it costs today."""
    if flow.terms.discount_rate >= 0:
        return
    # Each part is valued alone, with its share of the residual value. A subsidy only scales what
    # the owner pays and gets back, so it is left out.
    share = flow.terms.residual_share + np.nan_to_num(
        ratio(flow.terms.residual_value, flow.own_money)
    )
    terms = replace(
        flow.terms, subsidy=0.0, subsidy_cap=0.0, residual_value=0.0, residual_share=share
    )
    for part in flow.accounts.parts.values():
        idle = CashFlow(Accounts({"part": replace(part, yearly_upkeep=0.0)}, 0.0, 0.0), terms)
        if np.any(idle.time.present(idle.net) > 0):
            yield notice("pays_for_nothing", "economics.discount_rate")
            return


def price_cautions(
    scenario: Scenario, site: Site, years: CyclicYears, investment: float
) -> Iterator[Notice]:
    yield from purchase_cautions(scenario, site)
    yield from _dated_prices(scenario)
    yield from _terms_cautions(scenario, investment)
    backup_kg_kwh = number(scenario.backup.co2_kg_kwh, 1.0) * site.steps["backup_co2_factor"].mean()
    for key, kg_kwh in (
        ("backup.co2_kg_kwh", backup_kg_kwh),
        ("economics.electricity_co2_kg_kwh", scenario.economics.electricity_co2_kg_kwh),
        ("network.must_run.co2_kg_kwh", scenario.network.must_run.co2_kg_kwh),
    ):
        if kg_kwh > _MOST_CO2_KG_KWH:
            yield notice("emission_unlikely", key, kg_kwh=kg_kwh)
    for position, (name, producer) in enumerate(scenario.producers.items()):
        key, rate = f"producers.{name}", dkk_per_unit(scenario)
        if (producer.fuel_co2_kg_kwh or 0) > _MOST_CO2_KG_KWH:
            yield notice(
                "emission_unlikely", f"{key}.fuel_co2_kg_kwh", kg_kwh=producer.fuel_co2_kg_kwh
            )
        price = producer.fuel_price_scale * number(producer.fuel_price_per_kwh, 1.0)
        price *= site.timed[:, position, ProducerSeries.FUEL_PRICE].mean()
        if producer.burns and rate and price * rate > _MOST_HEAT_DKK:
            details = {"price": price, "currency": scenario.economics.currency}
            yield notice("energy_price_unlikely", f"{key}.fuel_price_per_kwh", **details)
    if scenario.economics.backup_price_per_kwh is None:
        default = tariffs.BACKUP_DKK_KWH
        yield notice("backup_price_assumed", "economics.backup_price_per_kwh", price_dkk=default)
    if years.wh.heat_pump_electricity[0] > 0 and scenario.heat_pump.runs == "always":
        yield from _losing_heat_pump(scenario, years)
