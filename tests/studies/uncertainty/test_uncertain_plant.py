"""Uncertainty studies and robust searches on Taars."""

import numpy as np
import pandas as pd
import pytest
import yaml

from solvarme import InputError, evaluate, load_scenario, run_study, simulate
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.weather_years import generated_years
from solvarme.studies.output.result import read_result

PRICE = "economics.backup_price_per_kwh"
FUEL = {"path": PRICE, "distribution": "uniform", "range": [0.3, 0.7]}
AREA = {"flat": {"path": "fields.flat.area_m2", "range": [1000, 5000], "step": 1000}}


@pytest.fixture
def run(tmp_path):
    def run(uncertainty, jobs=None, **keys):
        uncertainty = {"samples": 32, "sobol_samples": 0} | uncertainty
        study = {"scenario": "taars", "uncertainty": uncertainty, **keys}
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
        return run_study(tmp_path / "study.yaml", out=tmp_path / "out", jobs=jobs)

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    "narrow",
    [
        {"distribution": "uniform", "range": [1.0, 1.0]},
        {"distribution": "triangular", "range": [1.0, 1.0], "mode": 1.0},
        {"distribution": "normal", "mean": 1.0, "sd": 0},
        {"distribution": "lognormal", "mean": 1.0, "sd": 0},
        {"distribution": "listed", "values": [1.0]},
    ],
)
def test_zero_width_gives_the_plain_result(run, narrow):
    result = run({"inputs": {"x": {"path": "network.demand_scale", **narrow}}, "sobol_samples": 64})
    risk = result.summary["cases"][0]["uncertainty"]
    for name, value in simulate(load_scenario("taars")).metrics.items():
        assert risk["statistics"][name] == dict.fromkeys(("mean", "p10", "p50", "p90"), value) | {
            "sd": 0
        }
    assert (risk["chance_to_beat_backup"], risk["sobol"]) == (1, {})


def test_an_uncertain_fuel_price_has_a_closed_form(run):
    land = {"path": "economics.land_price_per_m2", "distribution": "uniform", "range": [0, 1]}
    result = run({"inputs": {"fuel": FUEL, "land": land}, "samples": 256, "sobol_samples": 128})
    plain = simulate(load_scenario("taars")).metrics
    per_price = plain["solar_mwh"] * 1000 * (1 - 1.03**-30) / 0.03
    risk = result.summary["cases"][0]["uncertainty"]
    assert risk["chance_to_beat_backup"] == pytest.approx((0.7 - plain["net_lcoh"]) / 0.4, abs=0.01)
    for name, price in (("p10", 0.34), ("p50", 0.5), ("p90", 0.66)):
        expected = (price - plain["net_lcoh"]) * per_price
        assert risk["statistics"]["npv"][name] == pytest.approx(expected, abs=0.003 * per_price)
        assert result.best[f"npv.{name}"][0] == risk["statistics"]["npv"][name]
    assert risk["sobol"]["npv"]["fuel"]["first_order"] == pytest.approx(1, abs=0.02)
    assert risk["sobol"]["net_lcoh"]["fuel"]["total_order"] == 0
    assert "solar_mwh" not in risk["sobol"]
    pd.testing.assert_frame_equal(read_result(result.folder).samples, result.samples)


@pytest.mark.slow
def test_every_design_meets_the_same_samples_on_any_number_of_threads(run):
    load = {"path": "network.demand_scale", "distribution": "normal", "mean": 1, "sd": 0.1}
    keys = {"variables": AREA, "objectives": {"net_lcoh.p75": "min"}, "algorithm": "grid"}
    keys["constraints"] = ["solar_fraction.p10 >= 0.2"]
    result = run({"inputs": {"load": load}}, jobs=1, **keys)
    for _, row in result.designs.iterrows():
        designs = {
            "network.demand_scale": result.samples["load"],
            AREA["flat"]["path"]: row["flat"],
        }
        metrics = evaluate("taars", pd.DataFrame(designs))
        assert row["net_lcoh.p75"] == pytest.approx(np.percentile(metrics["net_lcoh"], 75))
        assert (row["status"] == "feasible") == (metrics["solar_fraction"].quantile(0.1) >= 0.2)
    assert set(result.designs["status"]) == {"feasible", "infeasible"}
    pd.testing.assert_frame_equal(
        run({"inputs": {"load": load}}, jobs=2, **keys).designs, result.designs, check_exact=True
    )


def test_real_years_each_give_their_own_result(run, shared):
    files = [str(shared / "data/weather" / name) for name in ("karup-tmyx.epw", "gedved-2018.epw")]
    result = run({"weather": {"files": files}})
    alone = [simulate(load_scenario("taars", {"weather.file": file})) for file in files]
    assert sorted(result.samples["solar_mwh"]) == sorted(it.metrics["solar_mwh"] for it in alone)
    assert any("Only 2 weather years" in text for text in result.summary["warnings"])


def test_one_long_file_holds_several_years(run, tmp_path):
    year = Evaluator(load_scenario("taars")).town.weather
    times = pd.date_range("2021-01-01", periods=3 * 8760, freq="h", tz="Etc/GMT-1")
    scale = np.repeat([1.0, 0.8, 0.9], 8760)
    light = {name: np.tile(getattr(year, f"{name}_w_m2"), 3) * scale for name in ("ghi", "dni")}
    table = pd.DataFrame({"time": times, **light, "temp_air": np.tile(year.air_c, 3)})
    table.to_csv(tmp_path / "long.csv", index=False, float_format="%.1f")
    entry = {"file": "long.csv", "latitude_deg": 57.39, "longitude_deg": 10.11}
    samples = run({"weather": {"files": [entry]}}).samples
    sun = samples["trough.irradiation_kwh_m2"]
    assert list(sun / sun.max()) == pytest.approx([0.8, 0.9, 1.0], abs=0.002)
    assert samples["weather"].nunique() == 3


def test_generated_years_vary_around_the_climate():
    evaluator = Evaluator(load_scenario("taars"))
    own = evaluator.towns.weather(evaluator.scenario)
    years = [it.year for it in generated_years(evaluator.scenario, own, 30, seed=1)]
    ghi, dni = (
        np.array([getattr(y, k).sum() / 1000 for y in years]) for k in ("ghi_w_m2", "dni_w_m2")
    )
    assert (ghi.mean(), dni.mean()) == pytest.approx((1030, 1150), rel=0.005)
    assert 0.025 < ghi.std() / 1030 < 0.055
    assert 0.06 < dni.std() / 1150 < 0.12


def test_each_case_has_its_own_statistics(run):
    result = run({"inputs": {"fuel": FUEL}}, cases={"storage.volume_m3": [2430, 20_000]})
    assert result.summary["kind"] == "uncertainty"
    chances = result.samples.groupby("storage.volume_m3")["npv"].agg(lambda npv: (npv > 0).mean())
    assert list(chances) == list(result.best["chance_to_beat_backup"])
    assert chances[2430] > chances[20_000]


def test_a_design_that_is_impossible_in_one_sample_never_wins(run):
    back = {"path": "network.return_c", "distribution": "uniform", "range": [40, 68]}
    variables = {"supply": {"path": "network.supply_c", "values": [60, 80]}}
    result = run({"inputs": {"back": back}}, variables=variables, objectives={"npv.p10": "max"})
    assert dict(result.designs[["supply", "status"]].to_numpy()) == {60: "failed", 80: "feasible"}


@pytest.mark.parametrize(
    ("uncertainty", "keys", "message"),
    [
        ({}, {}, "give it inputs or weather"),
        ({"inputs": {"x": FUEL | {"distribution": "triangular"}}}, {}, "add mode"),
        ({"inputs": {"x": FUEL | {"sd": 1}}}, {}, "remove sd"),
        ({"inputs": {"x": FUEL | {"path": "economics.backup_price"}}}, {}, "backup_price_per_kwh"),
        ({"inputs": {"npv": FUEL}}, {}, "rename it"),
        ({"inputs": {"x": FUEL}}, {"cases": {PRICE: [0.5]}}, "keep one"),
        (
            {"inputs": {"x": {"path": PRICE, "distribution": "normal", "mean": 1, "sd": 1e16}}},
            {},
            "cut it off with range",
        ),
        (
            {"inputs": {"x": FUEL | {"path": "network.return_c", "range": [40, 90]}}},
            {},
            "narrow their ranges",
        ),
        ({"weather": {"files": ["none.epw"]}}, {}, "none.epw, which is not there"),
        ({"weather": {"generated": 5}, "sobol_samples": 1000}, {}, "power of two"),
        (
            {"weather": {"generated": 5}, "inputs": {"x": FUEL | {"path": "weather.latitude_deg"}}},
            {},
            "which uncertainty.weather replaces",
        ),
        (
            {"inputs": {"x": FUEL}, "samples": 60_000},
            {"variables": AREA, "objectives": {"npv.mean": "max"}},
            "past the limit",
        ),
        ({"inputs": {"x": FUEL}}, {"objectives": {"npv.p100": "max"}}, "unknown name npv.p100"),
    ],
)
def test_faults_name_their_key_and_remedy(run, uncertainty, keys, message):
    with pytest.raises(InputError, match=rf"study\.yaml.*{message}"):
        run(uncertainty, **keys)


def test_a_statistic_needs_samples(tmp_path):
    with pytest.raises(InputError, match="needs an uncertainty block"):
        run_study("storage", overrides={"objectives": {"net_lcoh.p90": "min"}}, out=tmp_path)


def test_the_terminal_states_the_convention(cli):
    few = ("--set=uncertainty.samples=32", "--set=uncertainty.sobol_samples=64")
    shown = cli("run", "uncertainty", *few, "--set=uncertainty.weather.generated=2")
    assert shown.status == 0, shown.err
    for words in ("P90 is the value that 90%", "Solar beats the backup", "fuel price"):
        assert words in shown.out
