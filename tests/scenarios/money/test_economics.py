"""Money and emissions against the papers, and against cash flows written out year by year."""

import numpy as np
import pandas as pd
import pytest
from plants import year

from solvarme import InputError, evaluate, load_scenario
from solvarme.model.finance.accounts import Accounts, CostItem, Terms
from solvarme.model.finance.appraisal import appraise
from solvarme.model.finance.cash_flow import CashFlow
from solvarme.model.finance.timeline import Timeline
from solvarme.scenarios.money import costing
from solvarme.scenarios.money.purchases import buy, purchases
from solvarme.scenarios.schema.price_sets import built_in
from solvarme.scenarios.schema.prices import Price

TIAN = built_in("tian-2018")
YEARS = np.arange(1, 31)
DISCOUNT = 1.03**-YEARS


def lcoh(rate, heat_kwh):
    accounts = Accounts({"field": CostItem(1e6)}, heat_kwh, demand_kwh=5e6)
    return appraise(CashFlow(accounts, Terms(25, rate)))["net_lcoh"]


def test_the_lcoh_is_discounted_cost_over_discounted_heat():
    assert 1000 * lcoh(0.03, 1e6) == pytest.approx(57.43, abs=0.005)
    assert 1000 * lcoh(0.0, 1e6) == pytest.approx(40.0)
    assert np.isnan(lcoh(0.03, 0.0))


def test_no_heat_has_no_cost_and_a_month_is_no_year(cli, tmp_path):
    none = [f"--set=fields.{name}.area_m2=0" for name in ("flat", "foil", "trough")]
    summary = cli("simulate", "taars", "--json", *none).json
    assert (summary["net_lcoh"], summary["payback_years"]) == (None, None)

    january = year().hourly[["ghi_w_m2", "dni_w_m2", "air_c"]][:744]
    january.to_csv(tmp_path / "january.csv")
    place = ("--set=weather.latitude_deg=57.39", "--set=weather.longitude_deg=10.11")
    refused = cli("simulate", "taars", "--weather", "january.csv", *place)
    assert (refused.status, "whole year" in refused.err) == (2, True)


def test_the_published_yields_through_the_cost_equations():
    scenario = load_scenario("taars")
    parts = {it.key: buy(scenario, it) for it in purchases(scenario)}
    running = sum(
        sum(costing.field_running_costs(scenario, field, *[field.area_m2 * published] * 2))
        for field, published in zip(scenario.fields.values(), (449, 449, 418), strict=True)
    )
    accounts = Accounts(parts, 422 * 9999, 20_167e3, running_cost=running)
    found = appraise(CashFlow(accounts, costing.terms_of(scenario)))["net_lcoh"]
    assert found == pytest.approx(0.440, abs=0.0005)


@pytest.mark.parametrize(
    ("price", "size", "per_unit", "tolerance"),
    [
        (TIAN.flat_plates.price, 1000, 2400, 0),
        (TIAN.flat_plates.price, 1001, 2300, 0),
        (TIAN.flat_plates.price, 10_000, 2180, 0),
        (TIAN.troughs.price, 4039, 13_925 * 4039**-0.17, 0),
        (TIAN.pit.price, 10_000, 67 * 7.44, 0.04),
        (TIAN.pit.price, 60_000, 38 * 7.44, 0.04),
        (TIAN.pit.price, 200_000, 24 * 7.44, 0.04),
        (Price(fixed=1000, per_unit=5), 100, 15, 0),
        (Price(coefficient=100, exponent=-0.5), 400, 5, 0),
    ],
)
def test_cost_curves(price, size, per_unit, tolerance):
    assert price.cost(size, size, 1.0) / size == pytest.approx(per_unit, rel=tolerance + 1e-12)
    assert price.cost(0.0, size, 0.0) == 0


def test_the_plates_share_one_price_tier():
    keys = {"fields.flat.area_m2": 900, "fields.foil.area_m2": 2900, "fields.trough.area_m2": 0}
    investment = year(keys | {"storage.existing": True}).metrics["investment"]
    assert investment == pytest.approx(2180 * (900 + 1.076 * 2900))


def test_every_term_against_a_cash_flow_table():
    m = year(
        {
            "fields.flat.price": 2000,
            "fields.flat.lifetime_years": 20,
            "storage.price": 250,
            "storage.lifetime_years": 40,
            "heat_pump": {"price": 4e6, "lifetime_years": 15},
            "network.transmission": {"length_m": 2000, "price": 3000},
            "network.must_run": {"power_mw": 0.5, "price_per_kwh": 0.1, "co2_kg_kwh": 0.05},
            "economics": {
                "backup_escalation": 0.02,
                "electricity_escalation": 0.01,
                "degradation": 0.005,
                "co2_price_per_t": 700,
                "co2_price_on_electricity": True,
                "land_price_per_m2": 30,
                "cooler_price_per_kw": 200,
            },
        },
        "dronninglund",
    ).metrics
    field, store, pump = 2000 * 37_573, 250 * 60_000, 12e6
    assert m["land_m2"] == pytest.approx(37_573 * 4.5 / 2)
    investment = field + store + pump + 6e6 + 30 * m["land_m2"] + 200e3 * m["peak_dump_mw"]
    assert m["investment"] == pytest.approx(investment)

    aged = 0.995 ** ((YEARS - 1) % 20)
    heat_kwh = 1000 * (m["solar_mwh"] + m["heat_pump_electricity_mwh"]) * aged
    bought_kwh = 1000 * (m["heat_pump_electricity_mwh"] + 0.015 * m["collected_mwh"]) * aged
    spent = 0.8 * 1.01 ** (YEARS - 1) * bought_kwh + 0.01 * pump
    spent += (2 * m["collected_mwh"] + 0.1 * 700 * m["heat_pump_electricity_mwh"]) * aged
    # New parts as the old wear out, and the unused share of each life back at the end.
    spent[[14, 19, 29]] += [pump, field, -field / 2 - store / 4]
    cost = investment + DISCOUNT @ spent
    assert m["net_lcoh"] == pytest.approx(cost / (DISCOUNT @ heat_kwh))

    fuel = 0.57 * 1.02 ** (YEARS - 1) + 0.202 * 0.7
    assert m["npv"] == pytest.approx(DISCOUNT @ (fuel * heat_kwh) - cost)
    must_run_kwh = 1000 * m["must_run_mwh"]
    rest = fuel * (40e6 - must_run_kwh - heat_kwh) + must_run_kwh * (0.1 + 0.05 * 0.7)
    assert m["system_lcoh"] == pytest.approx((cost + DISCOUNT @ rest) / (40e6 * DISCOUNT.sum()))
    boilers_mwh = m["backup_mwh"] - m["must_run_mwh"]
    emitted = 0.202 * boilers_mwh + 0.05 * m["must_run_mwh"] + 0.1 * m["heat_pump_electricity_mwh"]
    assert m["co2_t"] == pytest.approx(emitted)


def test_subsidy_tax_depreciation_and_residual_value():
    terms = {"subsidy": 5e6, "tax_rate": 0.22, "depreciation_years": 10, "residual_value": 3e6}
    plain, m = year().metrics, year({"economics": terms}).metrics
    assert plain["general_lcoh"] == pytest.approx(plain["net_lcoh"])
    assert m["net_lcoh"] == plain["net_lcoh"]
    heat_kwh = 1000 * m["solar_mwh"]
    running = m["net_lcoh"] * heat_kwh - m["investment"] / DISCOUNT.sum()
    own = m["investment"] - 5e6
    spent = running * 0.78 - 0.22 * own / 10 * (YEARS <= 10) - 0.78 * 3e6 * (YEARS == 30)
    assert m["general_lcoh"] == pytest.approx((own + DISCOUNT @ spent) / DISCOUNT.sum() / heat_kwh)
    assert plain["payback_years"] == pytest.approx(m["investment"] / (0.57 * heat_kwh - running))


def test_cheap_summer_heat_is_what_solar_displaces():
    price = [0.7] * 4 + [0.2] * 5 + [0.7] * 3
    co2 = [0.25] * 4 + [0.02] * 5 + [0.25] * 3
    plain = year().metrics
    result = year({"economics.backup_price_per_kwh": price, "backup.co2_kg_kwh": co2})
    saved = 1000 * (result.monthly["solar_mwh"] @ price - 0.57 * plain["solar_mwh"])
    assert result.metrics["npv"] == pytest.approx(plain["npv"] + saved * DISCOUNT.sum())
    assert result.metrics["co2_t"] == pytest.approx(result.monthly["backup_mwh"] @ co2)


def test_an_hourly_electricity_price_is_paid_hour_by_hour(tmp_path):
    times = pd.date_range("2021-01-01", periods=8760, freq="h", tz="Etc/GMT-1")
    price = np.random.default_rng(1).uniform(-0.2, 2, 8760).round(3)
    pd.DataFrame({"time": times, "spot": price}).to_csv(tmp_path / "spot.csv", index=False)
    key, no_pumps = "economics.electricity_price_per_kwh", {"fields.flat.collector.pump_share": 0}
    column = {"file": str(tmp_path / "spot.csv"), "column": "spot"}
    free, paid = (year(no_pumps | {key: it}, "dronninglund") for it in (0, column))
    bill = 1000 * paid.hourly["heat_pump_electricity_mw"] @ price
    assert free.metrics["npv"] - paid.metrics["npv"] == pytest.approx(bill * DISCOUNT.sum())


def test_the_cost_items_add_up_to_the_net_lcoh():
    result = year(name="dronninglund")
    assert sum(result.cost_per_kwh.values()) == pytest.approx(result.metrics["net_lcoh"])


def test_another_currency_converts_the_built_in_prices_or_asks():
    euros = year({"economics": {"currency": "EUR", "backup_price_per_kwh": 0.57 / 7.44}}).metrics
    for name in ("net_lcoh", "system_lcoh", "npv"):
        assert euros[name] == pytest.approx(year().metrics[name] / 7.44)
    with pytest.raises(InputError, match="dkk_per_unit"):
        year({"economics": {"currency": "SEK", "backup_price_per_kwh": 0.8}})


def test_any_price_can_differ_between_designs():
    designs = pd.DataFrame(
        {"economics.discount_rate": [0, 0.06], "fields.trough.price_scale": [1.2, 0.5]}
    )
    for (_, design), found in zip(
        designs.iterrows(), evaluate("taars", designs)["npv"], strict=True
    ):
        assert found == pytest.approx(year(design.to_dict()).metrics["npv"])


def test_a_field_with_a_price_of_its_own_pays_it_whole_and_earns_others_no_discount():
    plates = {"fields.trough.area_m2": 0, "storage.existing": True}
    own = year(plates | {"fields.foil.price": {"fixed": 3e6, "per_unit": 1500}}).metrics
    assert own["investment"] == pytest.approx(2980 * 2300 + 3e6 + 1500 * 2980)
    tiers = {"tiers": [{"up_to": 4000, "per_unit": 2000}, {"up_to": 9000, "per_unit": 1000}]}
    both = year(plates | {"fields.flat.price": tiers, "fields.foil.price": tiers}).metrics
    assert both["investment"] == pytest.approx(5960 * 1000)


def test_a_heat_pump_that_loses_money_is_pointed_out_or_left_off():
    free = {"heat_pump": {"capacity_mw": 1, "price_scale": 0}}
    assert any("when_cheaper" in text for text in year(free).warnings)
    idle = year(free | {"heat_pump.runs": "when_cheaper"}).metrics
    assert idle["heat_pump_electricity_mwh"] == 0
    assert idle["npv"] == pytest.approx(year().metrics["npv"], rel=0.01)


def test_a_heat_pump_can_follow_the_prices():
    # Its COP is 2.7 to 3.5, so against 0.57 it pays at 1.4 and not at 2.1, unless CO₂ is priced.
    keys = {"heat_pump.runs": "when_cheaper", "economics.electricity_price_per_kwh": [1.4, 2.1] * 6}
    used = year(keys, "dronninglund").monthly["heat_pump_electricity_mwh"]
    assert used[[1, 3, 11]].min() > 0 == used[[2, 4, 12]].max()
    taxed = year(keys | {"economics.co2_price_per_t": 1500}, "dronninglund").monthly
    assert taxed["heat_pump_electricity_mwh"][[2, 4, 12]].min() > 0


def test_a_wrong_column_of_prices_is_told_under_its_own_key(tmp_path):
    (tmp_path / "prices.csv").write_text("spot\n" + "0.5\n" * 8760)
    prices = {"file": str(tmp_path / "prices.csv"), "column": "sopt"}
    with pytest.raises(InputError, match=r"economics\.backup_price_per_kwh\.column is 'sopt'"):
        year({"economics.backup_price_per_kwh": prices})


@pytest.mark.parametrize("lifetime", [7, 15, 30, 40])
def test_a_renewed_field_starts_again_as_new(lifetime):
    time = Timeline(Terms(30, 0.04, degradation=0.02))
    by_year = [1.01**n * 0.98 ** (n % lifetime) / 1.04 ** (n + 1) for n in range(30)]
    assert time.present(time.ageing([(1.0, lifetime)], 0.01)) == pytest.approx(sum(by_year))


def test_two_lives_of_a_field_are_worth_twice_one():
    keys = {"fields": {"foil": None, "trough": None, "flat": {"lifetime_years": 10}}}
    keys |= {"storage.existing": True, "economics": {"discount_rate": 0, "degradation": 0.02}}
    one, two = (year(keys | {"economics.years": it}).metrics["npv"] for it in (10, 20))
    assert two == pytest.approx(2 * one)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_residual_value_never_exceeds_the_investment(sign):
    plain, huge = (year({"economics.residual_value": it}).metrics for it in (0, sign * 1e12))
    assert huge["npv"] - plain["npv"] == pytest.approx(sign * plain["investment"] / 1.03**30)


def test_pumps_pay_each_hours_price_on_that_hours_heat():
    prices = [5, 4, -1, 0.4, 0.3, 0.2, 0.2, 0.3, 0.9, 2, 5, 6]
    plant = year({"economics.electricity_price_per_kwh": prices})
    plates_kwh = 1000 * plant.monthly[["flat.collected_mwh", "foil.collected_mwh"]].sum(axis=1)
    paid = plant.cost_per_kwh["electricity"] * 1000 * plant.metrics["solar_mwh"]
    assert paid == pytest.approx(0.015 * plates_kwh @ prices)
