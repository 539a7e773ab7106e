"""The CO₂ price on electricity, and what must not earn money: idle capacity and built parts."""

import numpy_financial as npf
import pytest
from plants import year

from solvarme import load_scenario, simulate

TOWN = {
    "weather": {
        "latitude_deg": 52,
        "longitude_deg": 9,
        "monthly": {
            "ghi_kwh_m2": [20, 40, 80, 120, 150, 160, 160, 135, 95, 55, 25, 15],
            "air_c": [9] * 12,
        },
    },
    "network": {"demand": {"annual_mwh": 6000}},
    "economics": {"years": 20, "backup_price_per_kwh": 0.5, "electricity_price_per_kwh": 0.9},
}
PUMP = {"kind": "heat_pump", "capacity_mw": 5, "cop": 3, "upkeep_per_mwh": 0}
ON_ELECTRICITY = {"economics.co2_price_on_electricity": True}


def town(keys):
    return simulate(load_scenario(TOWN, keys))


def test_a_producer_pays_the_co2_price_on_electricity_only_if_asked():
    keys = {"producers.pump": PUMP, "economics.electricity_co2_kg_kwh": 0.3}
    priced = keys | {"economics.co2_price_per_t": 1000}
    plain, on_fuel, on_both = (town(it).metrics for it in (keys, priced, priced | ON_ELECTRICITY))
    assert on_fuel["annual_saving"] - plain["annual_saving"] == pytest.approx(6000 * 202)
    assert on_fuel["annual_saving"] - on_both["annual_saving"] == pytest.approx(2000 * 300)
    assert on_fuel["co2_saved_t"] == on_both["co2_saved_t"] == pytest.approx(6000 * 0.102)


def test_the_order_of_the_producers_follows_the_books():
    # Backup heat costs 0.702. The pump's costs 0.3, or 0.8 with its electricity's CO₂.
    keys = {"producers.pump": PUMP}
    keys["economics"] = {"co2_price_per_t": 1000, "electricity_co2_kg_kwh": 1.5}
    assert town(keys).metrics["pump.heat_mwh"] == pytest.approx(6000)
    assert town(keys | ON_ELECTRICITY).metrics["pump.heat_mwh"] == 0


@pytest.mark.slow
def test_the_stores_heat_pump_pays_the_co2_price_only_if_asked():
    keys = {"heat_pump.kind": "electric", "heat_pump.runs": "always"}
    keys["economics"] = {"co2_price_per_t": 1000, "electricity_co2_kg_kwh": 0.2}
    on_fuel, on_both = (year(it, "dronninglund").metrics for it in (keys, keys | ON_ELECTRICITY))
    extra = on_fuel["annual_saving"] - on_both["annual_saving"]
    assert extra == pytest.approx(200 * on_fuel["heat_pump_electricity_mwh"])
    assert extra > 0


@pytest.mark.parametrize("built_mw", [0.5, 0.7, 3])
def test_an_enlarged_producer_is_subsidised_only_on_added_heat(built_mw):
    keys = {"producers.pump": PUMP | {"existing": {"capacity_mw": built_mw}}}
    plain, paid = town(keys), town(keys | {"producers.pump.subsidy_per_kwh": 0.1})
    assert paid.metrics["npv"] - plain.metrics["npv"] == pytest.approx(
        npf.pv(0.03, 20, -100 * (6000 - plain.existing["pump.heat_mwh"])), abs=1e-3
    )


@pytest.mark.parametrize("added_mw", [0, 1])
def test_the_price_of_what_is_added_leaves_the_upkeep_of_what_is_built(added_mw):
    pump = PUMP | {"capacity_mw": 5 + added_mw, "price": 1e6, "upkeep_share": 0.02}
    result = town({"producers.pump": pump | {"existing": {"capacity_mw": 5, "price": 9e6}}})
    assert result.cash_flow["upkeep"][1] == pytest.approx(-0.02 * 1e6 * added_mw)
    assert result.metrics["backup_lcoh"] == pytest.approx(0.3 + 0.02 * 45e6 / 6e6)


@pytest.mark.parametrize(("rate", "pays"), [(0, False), (-0.01, False), (-0.05, True)])
def test_a_negative_rate_that_pays_for_nothing_is_told(rate, pays):
    # Three quarters of the tank are left, and 0.75 / 0.95¹⁰ is 1.25.
    tank = {"volume_m3": 500, "upkeep_share": 0, "lifetime_years": 40}
    terms = {"years": 10, "discount_rate": rate, "subsidy_share": 0.4}
    result = town({"storage": tank, "economics": terms})
    assert (result.metrics["npv"] > 0) == pays
    assert any("negative discount rate" in it for it in result.warnings) == pays
