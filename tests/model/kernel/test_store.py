"""The store against closed forms."""

from dataclasses import replace
from types import SimpleNamespace

import measured_pits
import numpy as np
import pandas as pd
import pytest
from plants import plant_and_site, year
from stages import lane, layers_c, records_of

from solvarme import evaluate
from solvarme.model.kernel import network
from solvarme.model.kernel.block import Total
from solvarme.model.kernel.store import content, cooling, tracing, water
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.plant import UNLIMITED, WATER_J_M3K
from solvarme.model.running import run_years


def filled(overrides, layer_c):
    return records_of(*plant_and_site(overrides), layer_c)


def draw(records, load_w):
    """Let the store serve a network at 70 and 40 °C for a step."""
    plant, store, _ = records
    step = SimpleNamespace(load_w=load_w / plant.load_scale[0], must_run_w=0)
    step.supply_c, step.return_c = 70 - plant.supply_offset_c[0], 40 - plant.return_offset_c[0]
    network.read_load(plant, store, step)
    network.draw_from_store(*records)


def test_a_tank_emptied_within_one_step_gives_no_more_than_it_held():
    plant, _, sections = records = filled({"storage.volume_m3": 1}, 90)
    load_w = 10 * WATER_J_M3K / 3600 * 30
    draw(records, load_w)
    drawn_wh = plant.total[Total.DISCHARGED, 0]
    assert layers_c(sections).min() >= 40 - 1e-9
    assert 57_000 < drawn_wh <= 58_200
    assert drawn_wh == pytest.approx((90 - layers_c(sections).mean()) * WATER_J_M3K / 3600)
    assert drawn_wh + plant.unserved_w[0] == pytest.approx(load_w)


ONE_W_K = {"storage.volume_m3": 3600 / WATER_J_M3K, "storage.layers": 20}
"""A tank of two sections, in which 1 W for a step warms all the water by 1 K."""


@pytest.mark.parametrize(("offered_w", "charged_w"), [(0, 0), (1, 1), (25, 25), (99, 40)])
def test_charging_uses_up_the_room_and_leaves_the_rest(offered_w, charged_w):
    _, store, sections = filled(ONE_W_K, 40)
    left_w, taken_w, room_w = lane(offered_w), lane(-1), lane(-1)
    water.charge(store, sections, lane(80), left_w, taken_w)
    content.find_room(store, sections, lane(80), room_w)
    expected_w = (charged_w, offered_w - charged_w, 40 - charged_w)
    assert (taken_w[0], left_w[0], room_w[0]) == pytest.approx(expected_w)
    assert (store.top_c[0], store.bottom_c[0]) == tuple(layers_c(sections)[[0, -1]])


@pytest.mark.parametrize(("flow", "expected_w"), [(UNLIMITED, 30), (0.22, 0.22 * 40)])
def test_a_discharge_keeps_to_its_flow(flow, expected_w):
    _, store, sections = filled(ONE_W_K, 80)
    most_flow, left_w, drawn_w = lane(flow), lane(30), lane(-1)
    water.discharge(store, sections, lane(40), lane(UNLIMITED), most_flow, left_w, drawn_w)
    assert (drawn_w[0], left_w[0]) == pytest.approx((expected_w, 30 - expected_w))
    assert layers_c(sections).mean() == pytest.approx(80 - expected_w)
    assert most_flow[0] == flow


def test_the_producers_get_back_their_share_of_what_is_drawn():
    _, store, sections = filled(ONE_W_K, 80)
    content_w, returned_w = lane(-1), lane(-1)
    tracing.credit_producers(store, lane(10))
    tracing.take_stock(store, sections, lane(40), content_w)
    tracing.debit_producers(store, lane(8), returned_w)
    assert (content_w[0], returned_w[0]) == pytest.approx((40, 2))


def idle(records, steps, air_c):
    """Let the store cool for so many steps, and return its mean temperature."""
    _, store, sections = records
    for _ in range(steps // store.cooling_steps):
        cooling.cool(store, sections, air_c, lane())
    return layers_c(sections).mean()


def test_an_idle_tank_loses_the_same_at_any_step():
    height_m = np.cbrt(4 * 2430 / np.pi)
    rate = 0.2 * 1.5 * np.pi * height_m**2 / (2430 * WATER_J_M3K)
    for step_min in (60, 15):
        mean_c = idle(filled({"time_step_min": step_min}, 90), 1500 // step_min, 10)
        assert 90 - mean_c == pytest.approx(-80 * np.expm1(-rate * 90_000), rel=2e-3)


def test_no_tank_has_no_loss_and_no_cost():
    result = year({"storage.volume_m3": 0})
    assert result.metrics["solar_mwh"] > 0
    assert not result.hourly[["store_loss_mw", "charged_mw"]].any(axis=None)
    assert "storage" not in result.cost_per_kwh


PIT = {"storage.kind": "pit", "storage.volume_m3": 60_000, "storage.ground_c": 8}


def test_a_pit_has_the_surfaces_of_its_frustum():
    # 16 m deep with sides of 1 in 2: a top of 90 m and a floor of 26 m.
    volume_m3 = 16 / 3 * (90**2 + 90 * 26 + 26**2)
    keys = PIT | {"storage.volume_m3": volume_m3, "storage.height_m": 16}
    shape = shape_of(plant_and_site(keys)[0].store, 1)
    assert shape.top_m2[0] == pytest.approx(90**2)
    assert shape.walls_m2.sum() == pytest.approx(26**2 + 4 * 58 * np.hypot(16, 32))


def test_a_long_pit_has_the_surfaces_of_its_own_shape():
    # 10 m deep: a top of 170 by 70 m, and a floor of 130 by 30 m.
    volume_m3 = 10 / 6 * (170 * 70 + 4 * 150 * 50 + 130 * 30)
    keys = {"storage.volume_m3": volume_m3, "storage.height_m": 10, "storage.length_to_width": 3}
    shape = shape_of(plant_and_site(PIT | keys)[0].store, 1)
    assert (shape.top_m2[0], shape.floor_m2[0]) == pytest.approx((170 * 70, 130 * 30))
    assert shape.sides_m2.sum() == pytest.approx(2 * (150 + 50) * np.hypot(10, 20))


@pytest.mark.parametrize("layers", [10, 70])
def test_an_idle_pit_follows_its_cooling_curve(layers):
    # With losses through the lid alone, the cooled water sinks and the pit stays mixed.
    keys = PIT | {"storage.wall_loss_w_m2k": 0, "storage.height_m": 16, "storage.layers": layers}
    lid_m2 = (np.sqrt(60_000 / 16 - 32**2 / 3) + 32) ** 2
    records = filled(keys, 85)
    for days in (20, 40):
        expected_k = -80 * np.expm1(-0.2 * lid_m2 * days * 86_400 / (60_000 * WATER_J_M3K))
        assert 85 - idle(records, 20 * 24, air_c=5) == pytest.approx(expected_k, rel=0.002)


def test_an_idle_pits_layers_each_cool_towards_the_ground():
    # So steep a stratification that no layer mixes with the next.
    start_c = np.linspace(88, 25, 20)
    keys = PIT | {"storage.lid_loss_w_m2k": 0, "storage.layers": 20}
    walls_w_k = 0.3 * shape_of(plant_and_site(keys)[0].store, 1).walls_m2[:, 0]
    records = filled(keys, start_c)
    idle(records, 240, air_c=-20)
    kept = np.exp(-walls_w_k * 240 * 3600 / (3000 * WATER_J_M3K))
    assert layers_c(records[2]) == pytest.approx(8 + (start_c - 8) * kept, rel=1e-9)


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"heat_pump.capacity_mw": 0},
        {"storage.soil": {"conductivity_w_mk": 2}, "control.night_cooling": True},
        {"storage.volume_m3": 400_000, "heat_pump.capacity_mw": 0},
        {"storage.volume_m3": 400_000, "heat_pump.capacity_mw": 0.3},
        {"storage.volume_m3": 300_000, "fields.flat.area_m2": 110_000},
        {"storage.volume_m3": 200_000, "fields.flat.area_m2": 8000, "heat_pump.capacity_mw": 0},
    ],
)
def test_no_design_gains_from_how_its_store_started(overrides):
    plant, site = plant_and_site(overrides, "dronninglund")
    store = replace(plant.store, start_c=np.array([5.0, 40, 90]))
    years = run_years(replace(plant, store=store), site, 3)
    assert years.cyclic.all()
    assert np.ptp(years.wh.solar) < 0.002 * years.wh.solar.mean()


def test_a_pits_heat_is_within_one_percent_of_that_with_100_layers():
    layers = pd.DataFrame({"storage.layers": [10, 70, 100]})
    few, usual, many = evaluate("dronninglund", layers)["solar_mwh"]
    assert usual == year(name="dronninglund").metrics["solar_mwh"]
    assert few < 0.99 * many < usual < many


def test_behind_a_heat_exchanger_the_store_gives_only_what_is_that_much_warmer():
    keys = {"storage.volume_m3": 1, "storage.heat_exchanger_k": 4}
    plant, _, sections = records = filled(keys, 90)
    draw(records, 1e9)
    assert layers_c(sections) == pytest.approx(44)
    assert plant.total[Total.DISCHARGED, 0] == pytest.approx(46 * WATER_J_M3K / 3600)


@pytest.mark.slow
def test_two_measured_pits(shared):
    files = [shared / "data/pits" / name for name in measured_pits.PITS]
    assert measured_pits.autumn_error_k(files[0]) < 2
    assert list(map(measured_pits.yearly_loss_mwh, files)) == pytest.approx([1175, 3585], rel=0.2)
