"""The transmission pipe's diameter limits its heat, and decides its loss and its price."""

import math

import pandas as pd
import pytest
from plants import plant_and_site, year

from solvarme import evaluate, load_scenario, run_study
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.load import as_data
from solvarme.scenarios.money.purchases import buy, purchases
from solvarme.web.entries import entry

PIPE = "network.transmission"
DIAMETER = f"{PIPE}.diameter_m"
# 700 W/m² at 2 m/s and 35 K, in water of 4.11 MJ/m³K.
FOR_8000_M2, FOR_4000_M2 = 0.15743, 0.11132


def town(pipe, area_m2=8000, **field):
    flat = {"collector": "heatboost-35-10", "area_m2": area_m2, "tilt_deg": 35} | field
    return load_scenario(
        {
            "extends": "taars",
            "fields": {"flat": None, "foil": None, "trough": None, "plates": flat},
            "network": {"supply_c": 80, "return_c": 50, "transmission": {"length_m": 900} | pipe},
            "control": {"outlet_c": 80, "min_outlet_c": 0, "max_outlet_c": 95},
            "storage": {"existing": True},
        }
    )


def pipe_notices(scenario):
    return {it.code: it for it in year(name=scenario).notices if "pipe" in it.code}


@pytest.mark.parametrize("diameter_m", [0.02, 0.05, 0.1])
def test_no_hour_has_more_heat_than_the_water_carries(diameter_m):
    scenario = load_scenario(town({"diameter_m": diameter_m}), {"storage.volume_m3": 0})
    most_mw = math.pi / 4 * diameter_m**2 * 2 * 4.11 * (95 - 50)
    assert 0.5 * most_mw < year(name=scenario).hourly["solar_mw"].max() <= 1.001 * most_mw
    assert pipe_notices(scenario)["pipe_limits_heat"].key == DIAMETER


def test_the_best_diameter_is_neither_the_thinnest_nor_the_widest():
    designs = pd.DataFrame({DIAMETER: [0.02, 0.05, 0.08, 0.11, 0.14, 0.2, 0.4]})
    assert designs[DIAMETER][evaluate(town({}), designs)["npv"].idxmax()] in (0.11, 0.14)


@pytest.mark.parametrize("pipe", [{}, {"diameter_m": 0}])
def test_a_diameter_that_is_not_given_follows_the_fields(pipe):
    resolved = Evaluator(town(pipe)).provenance()["resolved"]["network"]["transmission"]
    assert resolved["diameter_m"] == pytest.approx(FOR_8000_M2, rel=1e-3)
    assert resolved["loss_w_mk"] == pytest.approx(0.2726, rel=1e-3)
    assert not pipe_notices(town(pipe))
    assert entry({}, DIAMETER)["default"] == ""


def test_a_stated_loss_is_kept():
    plant, _ = plant_and_site({}, town({"diameter_m": 0.1, "loss_w_mk": 0.3}))
    assert plant.pipeline.loss_w_mk == 0.3


def test_each_design_has_the_pipe_that_it_has_alone():
    designs = pd.DataFrame({"fields.plates.area_m2": [0, 500, 20_000, 20_000]})
    designs[f"{PIPE}.length_m"] = [900, 900, 900, 0]
    together = evaluate(town({}), designs)["npv"]
    for (area_m2, length_m), npv in zip(designs.to_numpy().tolist(), together, strict=True):
        alone = year(name=town({"length_m": length_m}, area_m2))
        assert npv == pytest.approx(alone.metrics["npv"], rel=1e-3, abs=1)


@pytest.mark.parametrize(
    ("pipe", "per_m"),
    [
        ({"diameter_m": 0.2}, 3500),
        ({"diameter_m": 0.1}, 2117.5),
        ({"diameter_m": 0.1, "price": 3000}, 3000),
    ],
)
def test_only_the_built_in_price_follows_the_diameter(pipe, per_m):
    scenario = town(pipe)
    (purchase,) = (it for it in purchases(scenario) if it.key == PIPE)
    assert buy(scenario, purchase).investment == pytest.approx(900 * per_m)


def test_a_built_pipe_keeps_its_diameter():
    built = town({"diameter_m": 0.1, "existing": True}, existing={"area_m2": 4000})
    wider = load_scenario(built, {DIAMETER: 0.3})
    assert year(name=wider).metrics["npv"] == year(name=built).metrics["npv"]
    assert "0.1 m" in str(pipe_notices(wider)["pipe_is_built"])
    assert "layout_is_built" not in {it.code for it in year(name=wider).notices}
    assert "pipe_is_built" not in pipe_notices(town({"existing": {"diameter_m": 0.1}}))


def test_the_existing_plant_does_not_depend_on_the_planned_area():
    plans = [town({"existing": True}, area, existing={"area_m2": 4000}) for area in (4000, 8000)]
    same, larger = (year(name=plan).metrics for plan in plans)
    assert same["npv"] == pytest.approx(0, abs=1)
    assert larger["backup_lcoh"] == same["backup_lcoh"]
    assert not pipe_notices(plans[0])
    assert "0.16 m" in str(pipe_notices(plans[1])["built_pipe_assumed_wide"])


def test_a_built_pipe_gets_no_thinner_with_fewer_collectors():
    scenario = town({"existing": True}, 1000, existing={"area_m2": 4000})
    resolved = Evaluator(scenario).provenance()["resolved"]["network"]["transmission"]
    assert resolved["diameter_m"] == pytest.approx(FOR_4000_M2, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("key", ["diameter_m", "loss_w_mk"])
def test_a_study_leaves_a_built_pipe_as_it_is(key):
    scenario = town({"existing": True}, existing={"area_m2": 4000})
    variables = {"it": {"path": f"{PIPE}.{key}", "values": [0.05, 0.9]}}
    study = {"scenario": as_data(scenario), "variables": variables, "objectives": {"npv": "max"}}
    today = year(name=scenario).metrics["backup_lcoh"]
    assert list(run_study(study, out=False).best["backup_lcoh"]) == [pytest.approx(today)]
