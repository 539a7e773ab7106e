"""A default that moves the net present value is named in a warning, and so are dated prices."""

import numpy as np
import pytest
from plants import year

from solvarme import evaluate, load_scenario, simulate

WEATHER = {
    "latitude_deg": 55,
    "longitude_deg": 10,
    "monthly": {
        "ghi_kwh_m2": [15, 35, 75, 120, 160, 165, 160, 130, 90, 50, 20, 10],
        "air_c": [1, 1, 3, 7, 11, 15, 17, 17, 13, 9, 5, 2],
    },
}
TOWN = {"weather": WEATHER, "network": {"demand": {"annual_mwh": 8000}}}
OTHER_VALUES = {
    "network.supply_c": 83,
    "network.return_c": 50,
    "economics.years": 17,
    "economics.discount_rate": 0.06,
    "economics.electricity_price_per_kwh": 0.7,
    "economics.electricity_tariff_per_kwh": 0.2,
    "economics.electricity_co2_kg_kwh": 0.3,
    "backup.co2_kg_kwh": 0.3,
}
PRICE = "economics.electricity_price_per_kwh"


def random_plant(seed):
    random = np.random.default_rng(seed)

    def chance(share=0.5):
        return bool(random.random() < share)

    keys = {path: value for path, value in OTHER_VALUES.items() if chance(0.2)}
    keys["economics.co2_price_per_t"] = 600 * chance(0.7)
    keys["economics.co2_price_on_electricity"] = chance()
    if seed % 2:
        # The solar pumps' electricity alone gives no warning.
        collector = {"extends": "heatstore-35-10", "pump_share": 0}
        keys["fields.plates"] = {"collector": collector, "area_m2": 4000, "tilt_deg": 35}
        keys["storage"] = {"volume_m3": 1500, "existing": chance()}
        if chance(0.7):
            keys["heat_pump"] = {
                "capacity_mw": 0.5,
                "runs": "always" if chance() else "when_cheaper",
            }
    for producer in (
        {"kind": "boiler", "fuel": "gas", "fuel_price_per_kwh": 0.3},
        {"kind": "heat_pump"},
        {"kind": "electric_boiler"},
    ):
        if chance(0.25 if seed % 2 else 0.6):
            size = {"capacity_mw": random.choice([0.5, 5]).item(), "existing": chance(0.3)}
            keys[f"producers.{producer['kind']}"] = producer | size
            keys |= {} if producer["kind"] == "boiler" else {PRICE: 0.4}
    return keys


def notices_of(result, code):
    return [it for it in result.notices if it.code == code]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_a_default_that_moves_the_npv_is_named(seed):
    keys = random_plant(seed)
    result = simulate(load_scenario(TOWN, keys))
    warnings = notices_of(result, "defaults_decide")
    assert len(warnings) <= 1
    named = [path for it in warnings for path in it.values["paths"] if path in it.text]
    assert not set(named) & set(keys)
    for path in OTHER_VALUES.keys() - keys - set(named):
        changed = evaluate(load_scenario(TOWN, keys), {path: [OTHER_VALUES[path]]})
        assert changed["npv"][0] == pytest.approx(result.metrics["npv"], rel=1e-9, abs=1e-6), path


def test_a_plant_that_stays_as_it_is_has_no_such_warning():
    result = simulate(load_scenario(TOWN, {"storage": {"volume_m3": 500, "existing": True}}))
    assert not notices_of(result, "defaults_decide") + notices_of(result, "prices_dated")


def test_the_warning_words_each_default():
    result = simulate(load_scenario(TOWN, {"storage.volume_m3": 500}))
    (warning,) = notices_of(result, "defaults_decide")
    assert (
        "75 °C, a return of 42 °C, a period of 30 years and a discount rate of 3%" in warning.text
    )
    assert simulate(load_scenario(result.scenario)).warnings == result.warnings


@pytest.mark.parametrize(
    ("keys", "parts"),
    [
        ({}, ["fields.flat", "fields.foil", "fields.trough", "storage"]),
        ({"storage.price": 900, "fields.trough.area_m2": 0}, ["fields.flat", "fields.foil"]),
        ({"economics.prices": "tian-2018"}, []),
        ({"economics.prices": "dea-2025"}, []),
    ],
)
def test_prices_of_2018_are_told_unless_they_were_chosen(keys, parts):
    warnings = notices_of(year(keys), "prices_dated")
    assert [part for it in warnings for part in it.values["parts"]] == parts
