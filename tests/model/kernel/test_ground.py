"""A pit's loss to the ground, against conduction in two dimensions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import slow_ground
from plants import plant_and_site, year
from stages import lane, records_of, set_layers

from solvarme import evaluate, load_scenario
from solvarme.model.kernel.ground import first_years_shares, wall_loss
from solvarme.model.kernel.store import cooling
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.running import run_years

# Volume, depth, conductivity, heat capacity, and the depth of groundwater.
PITS = {
    "dry sand": (60_000, 16, 0.4, 1.4, None),
    "wet clay": (60_000, 16, 1.8, 2.5, None),
    "groundwater 3 m below": (60_000, 16, 1.8, 2.5, 19),
    "groundwater 10 m below": (60_000, 16, 1.0, 2.0, 26),
    "small": (10_000, 8, 2.5, 2.0, None),
    "large and shallow": (300_000, 12, 1.5, 2.0, 20),
}


def pit_keys(name):
    volume_m3, depth_m, conductivity, capacity, groundwater_m = PITS[name]
    soil = {"conductivity_w_mk": conductivity, "heat_capacity_mj_m3k": capacity}
    soil["groundwater_depth_m"] = groundwater_m
    return {"storage": {"volume_m3": volume_m3, "height_m": depth_m, "soil": soil}}


def slow_w_m2(name, excess_k):
    """Return the loss by year and step of the round pit with the same volume, depth and slope."""
    volume_m3, depth_m, conductivity, capacity, groundwater_m = PITS[name]
    top_m = np.sqrt(volume_m3 / (np.pi * depth_m) - depth_m**2 / 3) + depth_m
    ground = (conductivity, 1e6 * capacity, groundwater_m)
    flow_w = slow_ground.heat_flow_w(top_m, depth_m, 2, *ground, excess_k)
    return flow_w.reshape(-1, slow_ground.STEPS) / slow_ground.wall_m2(top_m, depth_m, 2)


def yearly_w_m2k(name, years):
    store = plant_and_site(pit_keys(name), "dronninglund")[0].store
    shape = shape_of(store, 1)
    aged = (replace(store, soil=replace(store.soil, year=number)) for number in years)
    return np.array([wall_loss(pit, shape).mean_w_k.sum() for pit in aged]) / shape.walls_m2.sum()


@pytest.mark.slow
@pytest.mark.parametrize("name", PITS)
def test_each_years_loss_is_that_of_conduction(name):
    expected = slow_w_m2(name, np.ones(25 * slow_ground.STEPS)).mean(axis=1)
    found = yearly_w_m2k(name, range(1, 26))
    assert found == pytest.approx(expected, rel=0.10)


@pytest.mark.slow
@pytest.mark.parametrize("name", PITS)
def test_the_ground_answers_the_seasons_as_conduction_does(name):
    turn = np.exp(2j * np.pi * np.arange(slow_ground.STEPS) / slow_ground.STEPS)
    expected = 2 * np.mean(slow_w_m2(name, np.tile(turn.real, 6))[-1] / turn)
    store = plant_and_site(pit_keys(name), "dronninglund")[0].store
    shape = shape_of(store, 1)
    loss = wall_loss(store, shape)
    lag = 2j * np.pi * loss.seasonal_s / slow_ground.YEAR_S
    found = (loss.mean_w_k + loss.seasonal_w_k * lag / (1 + lag)).sum() / shape.walls_m2.sum()
    assert abs(found / expected - 1) < 0.05


@pytest.mark.slow
def test_the_kernel_gives_the_soil_its_heat_in_summer_and_takes_it_back_in_winter():
    turns = np.exp(2j * np.pi * np.arange(4 * slow_ground.STEPS) / slow_ground.STEPS)
    expected = 2 * np.mean(slow_w_m2("wet clay", turns.real)[-1] / turns[: slow_ground.STEPS])
    bare = {"storage.lid_loss_w_m2k": 0, "storage.ground_c": 0, "storage.layers": 10}
    plant, site = plant_and_site(pit_keys("wet clay") | bare, "dronninglund")
    _, store, sections = records_of(plant, site, 0)
    count = len(site.steps) // store.cooling_steps
    times, lost_w = np.exp(2j * np.pi * np.arange(count) / count), []
    for water_c in np.tile(times.real, 3):
        set_layers(store, sections, water_c)
        cooled_w = lane()
        cooling.cool(store, sections, 0.0, cooled_w)
        lost_w.append(cooled_w[0] / store.cooling_steps)
    found = 2 * np.mean(lost_w[-count:] / times) / shape_of(plant.store, 1).walls_m2.sum()
    assert abs(found / expected - 1) < 0.05


def test_the_first_years_save_less_and_the_tenth_is_the_simulated_one():
    result = year(pit_keys("wet clay"), "dronninglund")
    savings = result.cash_flow["savings"]
    assert savings[1:].is_monotonic_increasing
    plant, site = plant_and_site(pit_keys("wet clay"), "dronninglund")
    assert first_years_shares(plant.store, 1, 10)[[1, 10], 0] == pytest.approx([1, 0])
    demand_mwh, backup_mwh = (result.metrics[name] for name in ("demand_mwh", "backup_mwh"))
    assert savings[10] == pytest.approx(570 * (demand_mwh - backup_mwh))
    for number, within in ((1, 1e-9), (3, 0.002), (20, 0.002)):
        store = replace(plant.store, soil=replace(plant.store.soil, year=number))
        wh = run_years(replace(plant, store=store), site).wh
        assert savings[number] == pytest.approx(570e-6 * (wh.demand - wh.backup)[0], rel=within)
    assert savings[1] < 0.98 * savings[10]


def test_a_pit_that_exists_has_warmed_its_ground_already():
    keys = pit_keys("wet clay") | {"storage.existing": True}
    savings = year(keys, "dronninglund").cash_flow["savings"]
    assert savings[1] == pytest.approx(savings[10])


def test_a_given_loss_through_the_walls_overrules_the_soil_and_says_so():
    fixed = {"storage.wall_loss_w_m2k": 0.3}
    result = year(fixed | {"storage.soil.conductivity_w_mk": 2}, "dronninglund")
    assert result.metrics == pytest.approx(year(name="dronninglund").metrics, nan_ok=True)
    assert "soil_overruled" in [notice.code for notice in result.notices]


def test_wetter_soil_and_nearer_groundwater_lose_more_heat():
    scenario = load_scenario("dronninglund", pit_keys("groundwater 10 m below"))
    for key, values in (("conductivity_w_mk", [0.4, 1, 2]), ("groundwater_depth_m", [60, 22, 17])):
        loss_mwh = evaluate(scenario, pd.DataFrame({f"storage.soil.{key}": values}))["loss_mwh"]
        assert np.all(np.diff(loss_mwh) > 0)
    near = year(pit_keys("dry sand") | {"storage.soil.groundwater_depth_m": 5}, "dronninglund")
    assert "groundwater_near" in [notice.code for notice in near.notices]


def test_the_verdict_tells_how_much_the_pits_loss_matters(cli):
    tried = cli("simulate", "dronninglund", "--json").json["sensitivity"]["pit_loss"]
    for side, factor in (("lower", 0.5), ("higher", 2)):
        walls = {"storage.lid_loss_w_m2k": 0.2 * factor, "storage.wall_loss_w_m2k": 0.3 * factor}
        assert tried[f"npv_if_{side}"] == pytest.approx(year(walls, "dronninglund").metrics["npv"])
    assert "with twice as much" in " ".join(cli("simulate", "dronninglund").out.split())
    assert "pit_loss" not in year().sensitivity
