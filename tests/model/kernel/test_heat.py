"""Collectors, pipes and the heat pump against closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plants import WEAK_SUN, plant_and_site, year
from scipy.integrate import solve_ivp

from solvarme import evaluate, load_scenario
from solvarme.model.running import run_steps

PLATE = {"area_basis": "aperture", "eta0_b": 0.8, "kd": 1, "a1": 3.0, "a2": 0.01, "a5": 7000}
ONE_LEVEL_PLATE = WEAK_SUN | {
    "fields.foil": None,
    "fields.trough": None,
    "fields.flat.collector": PLATE | {"iam": {"b0": 0}, "width_m": 2},
    "fields.flat.tilt_deg": 0,
    "fields.flat.heat_exchanger_k": 0,
    "fields.flat.pipe_loss_w_m2k": 0,
    "storage.volume_m3": 0,
}


def overcast(site, light_w_m2, air_c):
    """Return the site with a short year in which nothing changes."""
    steps = np.zeros(240, site.steps.dtype)
    steps["up"], steps["air_c"], steps["load_w"] = 1, air_c, 1e4
    steps["ghi_w_m2"] = steps["dhi_w_m2"] = steps["isotropic_w_m2"] = light_w_m2
    return replace(site, steps=steps)


def test_the_pump_does_not_run_at_a_loss():
    plant, site = plant_and_site(ONE_LEVEL_PLATE | {"network.return_c": 60})
    years, steps = run_steps(plant, overcast(site, 100, air_c=0))
    assert (years.wh.solar[0], years.wh.collected[0]) == (0, 0)
    # The idle field stands where 0.8 × 100 = 3 ΔT + 0.01 ΔT².
    assert steps.mean_c_by_field[0][-1] == pytest.approx((np.sqrt(9 + 3.2) - 3) / 0.02, abs=1e-3)


@pytest.mark.parametrize("light_w_m2", [600, 800, 1000])
def test_steady_heat_is_the_collector_equation_integrated_along_the_row(light_w_m2):
    plant, site = plant_and_site(ONE_LEVEL_PLATE | {"control.min_outlet_c": 95})
    steps = run_steps(plant, overcast(site, light_w_m2, air_c=10))[1]

    def area_per_flow(water_c, _):
        return 1 / (0.8 * light_w_m2 - 3 * (water_c - 10) - 0.01 * (water_c - 10) ** 2)

    exposure = solve_ivp(area_per_flow, (42, 95), [0], rtol=1e-9).y[0, -1]
    # The kernel's series for the exponential falls 0.1% short close to stagnation.
    assert steps.w.solar[-1] == pytest.approx(2980 * (95 - 42) / exposure, rel=2e-3)


@pytest.mark.parametrize("carnot_share", [0.5, 1.0])
def test_the_heat_pump_keeps_below_carnot_and_its_capacity(carnot_share):
    hours = year({"heat_pump.carnot_share": carnot_share}, "dronninglund").hourly
    layers = hours.filter(like="layer_")
    assert layers.min(axis=None) < 12  # far below the return of 40 °C
    assert layers.max(axis=None) <= 90 + 1e-12
    running = hours[hours["heat_pump_electricity_mw"] > 1e-3]
    heat_mw = running["heat_pump_source_mw"] + running["heat_pump_electricity_mw"]
    assert heat_mw.max() == pytest.approx(3)
    # It is given water no warmer than the return, and chills it to 10 °C.
    carnot = (75 + 273.15) / (75 - (40 + 10) / 2)
    cop = heat_mw / running["heat_pump_electricity_mw"]
    assert cop.max() == pytest.approx(carnot_share * carnot, rel=1e-6)
    assert cop.min() >= carnot_share * (75 + 273.15) / (75 - 10) - 1e-6


def test_a_pit_stays_below_its_highest_temperature():
    layers = year({"control.outlet_c": 99, "fields.flat.area_m2": 50_000}, "dronninglund")
    layers = layers.hourly.filter(like="layer_")
    assert 89.5 < layers.max(axis=None) <= 90 + 1e-12


def test_must_run_heat_is_served_before_solar():
    result = year({"network.must_run.power_mw": 0.9})
    hours = result.hourly
    assert hours["must_run_mw"].to_numpy() == pytest.approx(np.minimum(hours["demand_mw"], 0.9))
    assert result.metrics["solar_mwh"] < 0.7 * year().metrics["solar_mwh"]


def test_a_pipeline_loses_what_its_two_pipes_should():
    keys = {
        "network.transmission": {"length_m": 1000, "loss_w_mk": 0.3},
        "control.min_outlet_c": 95,
    }
    plant, site = plant_and_site(ONE_LEVEL_PLATE | keys)
    steps = run_steps(plant, overcast(site, 1000, air_c=10))[1]
    assert steps.w.pipe_loss[-1] == pytest.approx(300 * ((42 - 10) + (95 - 10)), rel=0.01)


def test_a_long_pipeline_still_charges_the_store_while_must_run_heat_covers_the_summer():
    keys = {"network.must_run.power_mw": 2.2, "fields.flat.area_m2": 10_000}
    keys |= {"heat_pump.capacity_mw": 0}
    lengths = pd.DataFrame({"network.transmission.length_m": [0, 500, 1000, 2000, 5000, 8000]})
    solar_mwh = evaluate(load_scenario("dronninglund", keys), lengths)["solar_mwh"]
    assert solar_mwh.is_monotonic_decreasing
    # No more than two pipes would lose if they were kept at 85 and 40 °C all year.
    most_mwh = 5000 * 0.3 * ((85 - 8) + (40 - 8)) * 8760 / 1e6
    assert 0 < solar_mwh[0] - solar_mwh[4] < most_mwh


def test_nothing_is_dumped_while_the_store_has_room():
    keys = {"fields.flat.area_m2": 60_000, "storage.volume_m3": 200_000}
    hours = year(keys | {"heat_pump.capacity_mw": 0}, "dronninglund").hourly
    assert hours["layer_10_c"].max() > 70
    assert hours.loc[hours["layer_10_c"] < 84, "dumped_mw"].max() < 1e-6
