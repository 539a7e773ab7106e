"""A backup that nobody described runs last, and machines beyond physics get a warning."""

import numpy as np
import pytest
import slow_plant
from plants import plant_and_site, year
from producer_plants import by_hand
from producer_plants import town as town_with_spot_prices

from solvarme import load_scenario
from solvarme.scenarios.loading.load import as_data

OIL = {"kind": "boiler", "capacity_mw": 9, "efficiency": 0.9, "fuel_price_per_kwh": 0.9}
OIL |= {"upkeep_per_mwh": 0, "existing": True}
CHIPS = {"kind": "boiler", "fuel": "wood_chips", "capacity_mw": 2, "fuel_price_per_kwh": 0.2}
GAS = CHIPS | {"fuel": "gas"}
PUMP = {"kind": "heat_pump", "capacity_mw": 1}
CODES = ("condensing_at_hot_return", "efficiency_beyond_fuel", "cop_beyond_ideal")


def run(producer, overrides=None):
    weather = as_data(load_scenario("taars"))["weather"]
    network = {"demand": {"annual_mwh": 10_000}, "supply_c": 75, "return_c": 40}
    keys = {"weather": weather, "network": network, "producers": {"it": producer}}
    return year(overrides, keys | {"economics": {"electricity_price_per_kwh": 0.6}})


def codes(result):
    return [it.code for it in result.notices]


@pytest.mark.parametrize("overrides", [{}, {"economics.backup_price_scale": 0.5}])
def test_an_undescribed_backup_undercuts_no_producer(overrides):
    result = run(OIL, overrides)
    assert result.metrics["running_cost"] == pytest.approx(1e7, rel=1e-4)  # 1 DKK/kWh
    assert "backup_undescribed" not in codes(result)


@pytest.mark.parametrize(
    "overrides", [{"economics.backup_price_per_kwh": 0.57}, {"backup.capacity_mw": 20}]
)
def test_a_described_backup_competes(overrides):
    result = run(OIL, overrides)
    assert result.metrics["running_cost"] == pytest.approx(5.7e6, rel=1e-4)
    assert "backup_undescribed" not in codes(result)


def test_what_an_undescribed_backup_gives_is_paid_at_its_own_price():
    result = run(OIL | {"capacity_mw": 0.1})
    assert result.metrics["running_cost"] == pytest.approx(876e3 + 9124e3 * 0.57, rel=1e-4)
    (warning,) = (it for it in result.notices if it.code == "backup_undescribed")
    assert "9,124 MWh a year with the plan and 9,124 MWh without" in str(warning)


@pytest.mark.slow
def test_the_slow_plant_agrees_on_a_backup_that_runs_last():
    keys = as_data(town_with_spot_prices())
    del keys["economics"]["backup_price_per_kwh"]
    keys.pop("backup", None)
    plant, site = plant_and_site({}, keys)
    producers = [(1e6 * mw, cost) for mw, cost in by_hand(site.steps["electricity_price_factor"])]
    load_w = site.steps["load_w"] * plant.network.load_scale
    offers = slow_plant.plan_ahead(load_w, producers, 0.57, 0, np.zeros(1), backup_is_last=True)
    slow, metrics = slow_plant.run_year(plant, [], site.steps, offers), year(name=keys).metrics
    for position, name in enumerate(keys["producers"]):
        heat_mwh = slow["producer", position] / 1e6
        assert metrics[f"{name}.heat_mwh"] == pytest.approx(heat_mwh, abs=5)


@pytest.mark.parametrize(
    ("producer", "return_c", "expected"),
    [
        (CHIPS, 45, []),
        (CHIPS, 50, [("condensing_at_hot_return", "efficiency")]),
        (CHIPS | {"existing": True}, 50, [("condensing_at_hot_return", "efficiency")]),
        (CHIPS | {"availability": 0}, 50, []),
        # The summer's hot return comes with little of the heat.
        (CHIPS, [40] * 5 + [62] * 3 + [40] * 4, []),
        (CHIPS | {"efficiency": 1.2}, 55, []),
        (CHIPS | {"efficiency": 1.05}, 65, [("condensing_at_hot_return", "efficiency")]),
        (CHIPS | {"efficiency": 0.9}, 65, []),
        (GAS | {"efficiency": 1.11}, 40, []),
        (GAS | {"efficiency": 1.2}, 40, [("efficiency_beyond_fuel", "efficiency")]),
        (GAS | {"kind": "chp"}, 40, []),
        (GAS | {"kind": "chp", "efficiency": 0.7}, 40, [("efficiency_beyond_fuel", "efficiency")]),
        (
            GAS | {"efficiency": 1, "existing": {"efficiency": 1.2}},
            40,
            [("efficiency_beyond_fuel", "existing.efficiency")],
        ),
        # From 20 °C to 75/40 °C, Lorenz's COP is 330.3 / 37.2 = 8.88.
        (PUMP | {"source_c": 20, "cop": 8.8}, 40, []),
        (PUMP | {"source_c": 20, "cop": 9}, 40, [("cop_beyond_ideal", "cop")]),
        (PUMP | {"cop": 8}, 40, [("cop_beyond_ideal", "cop")]),
        (PUMP | {"cop": 3, "existing": {"cop": 8}}, 40, [("cop_beyond_ideal", "existing.cop")]),
    ],
)
def test_a_machine_beyond_physics_is_named_once(producer, return_c, expected):
    notices = run(producer, {"network.return_c": return_c}).notices
    found = [(it.code, it.key.removeprefix("producers.it.")) for it in notices if it.code in CODES]
    assert found == expected
