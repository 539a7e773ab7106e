"""Alternatives, building nothing, and the designs near the best."""

import re

import numpy as np
import pytest

import solvarme
from solvarme import InputError, load_scenario, simulate

STUDY = {
    "scenario": "utility",
    "variables": {
        "area": {"path": "fields.new.area_m2", "range": [0, 20_000]},
        "pump": {"path": "producers.heat pump.capacity_mw", "range": [1, 8]},
    },
    "alternatives": {
        "Solar": {"variables": ["area"]},
        "=Pump": {"variables": ["pump"]},
        "Tubes": {"variables": ["area"], "set": {"fields.new.collector": "akotec-mega-78"}},
        "Offer": {"variables": [], "set": {"producers.heat pump.capacity_mw": 2}},
    },
    "objectives": {"npv": "max"},
    "algorithm": {"evaluations": 128},
}


def run(changes=None, overrides=None, out=False):
    return solvarme.run_study(STUDY | (changes or {}), overrides=overrides, out=out)


def names(study):
    return [it["setting"]["alternative"] for it in study.summary["ranking"]]


def test_each_is_searched_on_its_own_and_ranked_beside_nothing(cli, browser, tmp_path):
    run(out=tmp_path / "out")
    study = solvarme.load_result(tmp_path / "out")
    best = study.best.set_index("alternative")
    assert list(best.index) == list(STUDY["alternatives"])
    assert best["pump"].drop("=Pump").tolist() == [0, 0, 2]
    assert names(study) == ["=Pump", "Offer", None, "Solar", "Tubes"]
    assert study.designs["alternative"].value_counts()["Offer"] == 1
    for _, row in study.best.iterrows():
        assert simulate(load_scenario("utility", study.overrides(row))).metrics[
            "npv"
        ] == pytest.approx(row["npv"])
    assert cli("report", "out/best.csv", "--row", 4, "--json").json["npv"] == pytest.approx(
        best["npv"]["Offer"]
    )
    browser.check(tmp_path / "out")
    assert browser.text(".answer").startswith("“=Pump” is the best alternative")
    assert "Build nothing" in browser.text()
    assert "Leipzig" in browser.text()


@pytest.mark.parametrize("alternatives", [{"Solar": {}, "Small": {"variables": []}}, {}])
def test_when_nothing_pays_the_answer_is_to_build_nothing(browser, tmp_path, alternatives):
    keys = {"variables": {"area": STUDY["variables"]["area"]}, "alternatives": alternatives}
    dear = {"fields.new.price": {"fixed": 1e7, "per_unit": 3000}}
    study = run(keys, dear, tmp_path)
    assert study.best["investment"].max() == 0 == study.best["npv"].max()
    verdict = study.summary["verdict"]
    nearest = verdict["design"]["metrics"]
    assert verdict["build_nothing"]
    assert nearest["npv"] < 0 < nearest["area_m2"]
    real = study.designs.query("area > 500")
    assert nearest["npv"] / nearest["investment"] >= (real["npv"] / real["investment"]).max() - 1e-9
    browser.check(tmp_path)
    assert browser.text(".answer").startswith("Build nothing")
    assert "It would break even with the investment" in browser.text(".answer")


def test_a_limit_that_nothing_breaks_is_met_at_a_loss():
    changes = {
        "constraints": ["solar_fraction >= 0.2"],
        "alternatives": {"Solar": {"variables": ["area"]}},
    }
    study = run(changes, {"fields.new.price": 9000})
    assert study.best["npv"][0] < 0
    assert names(study) == ["Solar", None]
    assert not study.summary["verdict"]["build_nothing"]


def test_each_case_has_its_own_ranking(browser, tmp_path):
    two = {name: STUDY["alternatives"][name] for name in ("Solar", "=Pump")}
    study = run(
        {"alternatives": two, "cases": {"economics.electricity_tariff_per_kwh": [0.1, 2.5]}},
        out=tmp_path,
    )
    assert names(study)[0] == "=Pump" == names(study)[-1]
    assert [it["rank"] for it in study.summary["ranking"]] == [1, 2, 3, 1, 2, 3]
    browser.check(tmp_path)


@pytest.mark.parametrize(
    "changes",
    [
        {"objectives": {"npv": "max", "co2_t": "min"}},
        {
            "variables": {},
            "objectives": {},
            "alternatives": {"Offer": STUDY["alternatives"]["Offer"], "As it is": {}},
        },
        {
            "uncertainty": {
                "samples": 8,
                "sobol_samples": 0,
                "inputs": {
                    "gas": {
                        "path": "economics.fuel_price_scale",
                        "distribution": "uniform",
                        "range": [0.8, 1.2],
                    }
                },
            }
        },
    ],
    ids=["front", "fixed", "uncertain"],
)
def test_alternatives_in_other_kinds_of_study(browser, tmp_path, changes):
    assert run(changes, out=tmp_path).summary["ranking"][0]["design"]["metrics"]["npv"] > 0
    browser.check(tmp_path)


@pytest.mark.parametrize(
    ("alternative", "fault"),
    [
        ({"variables": ["aera"]}, r"alternatives\.A\.variables has 'aera'.*area"),
        ({"set": {"fields.new.area_m2": 5}}, "and so does variables.area"),
        ({"set": {"fields.new.colector": "x"}}, r"alternatives\.A.*collector"),
    ],
)
def test_a_faulty_alternative_is_refused(alternative, fault):
    with pytest.raises(InputError, match=fault):
        run({"alternatives": {"A": alternative}})


@pytest.mark.slow
def test_the_designs_near_the_best_reach_as_far_as_a_fine_grid():
    study = solvarme.run_study(
        "extension", overrides={"algorithm.evaluations": 600, "variables.volume": None}, out=False
    )
    best, near = study.best["npv"][0], study.summary["verdict"]["within_2_percent"]
    assert all(it["metrics"]["npv"] >= 0.98 * best for it in near)
    pump, area = (
        it.ravel() for it in np.meshgrid(np.linspace(3, 9, 31), np.linspace(0, 20_000, 11))
    )
    grid = solvarme.evaluate(
        "utility", {"producers.heat pump.capacity_mw": pump, "fields.new.area_m2": area}
    )
    found = [it["variables"]["heat_pump"] for it in near]
    assert np.ptp(found) >= 0.9 * np.ptp(pump[grid["npv"] >= 0.98 * best]) > 0


@pytest.mark.slow
def test_building_nothing_has_no_risk_and_beats_a_likely_gain_that_may_be_a_loss():
    gas = {"path": "economics.fuel_price_scale", "distribution": "uniform", "range": [0.1, 1.2]}
    study = run(
        {
            "alternatives": {"Solar": {"variables": ["pump"], "set": {"storage.volume_m3": 9000}}},
            "variables": {"pump": STUDY["variables"]["pump"]},
            "objectives": {"npv.p10": "max"},
            "algorithm": {"evaluations": 16},
            "uncertainty": {"samples": 16, "sobol_samples": 0, "inputs": {"gas": gas}},
        }
    )
    assert study.best["npv.p10"][0] < 0 < study.best["npv"][0]
    assert names(study) == [None, "Solar"]
    assert study.summary["ranking"][0]["design"]["objectives"] == {"npv.p10": 0}


def test_building_nothing_takes_no_price_from_an_alternative():
    taxed = {"variables": [], "set": {"economics.co2_price_per_t": 3000}}
    study = run({"alternatives": {"Taxed": taxed, "Offer": STUDY["alternatives"]["Offer"]}})
    nothing = study.summary["ranking"][names(study).index(None)]["design"]["metrics"]
    assert nothing["system_lcoh"] == pytest.approx(simulate("utility").metrics["backup_lcoh"])
    (warning,) = (it for it in study.summary["warnings"] if "same terms" in it)
    assert "Taxed" in warning


@pytest.mark.slow
def test_the_nearest_plan_has_its_own_warnings_and_its_own_command(cli, tmp_path):
    (tmp_path / "tank.yaml").write_text(
        "scenario: utility\nobjectives: {npv: max}\nalgorithm: {evaluations: 60}\n"
        "variables: {volume: {path: storage.volume_m3, range: [2500, 150000]}}\n"
    )
    said = " ".join(cli("run", "tank.yaml", "--out", "out").out.split())
    summary = solvarme.load_result(tmp_path / "out").summary
    assert any("10,000" in it for it in summary["warnings"])
    assert not any("bound" in it for it in summary["warnings"])
    options = re.search(r"best.csv (--row 1 --set \S+)", said)[1].split()
    plan = cli("report", "out/best.csv", *options, "--json").json
    assert plan["npv"] == pytest.approx(summary["verdict"]["design"]["metrics"]["npv"])


@pytest.mark.slow
def test_an_own_metric_sees_the_variables_that_an_alternative_holds():
    own = {"twice": lambda designs: 2 * designs.pump}
    study = solvarme.run_study(STUDY, metrics=own, out=False)
    assert study.best["twice"].tolist() == (2 * study.best["pump"]).tolist()


def test_a_small_plant_in_a_large_town_can_pay():
    keys = {"network.demand_scale": 50, "storage.volume_m3": 0, "control.min_outlet_c": 0}
    study = {
        "scenario": "taars",
        "variables": {"area": {"path": "fields.flat.area_m2", "range": [100, 450]}},
        "objectives": {"npv": "max"},
        "algorithm": {"evaluations": 64},
    }
    keys |= {"fields.foil": None, "fields.trough": None}
    verdict = solvarme.run_study(study, overrides=keys, out=False).summary["verdict"]
    assert verdict["design"]["metrics"]["npv"] > 0
    assert not verdict["build_nothing"]


@pytest.mark.slow
def test_an_alternative_keeps_to_its_narrower_range(tmp_path):
    narrow = {"variables": ["pump"], "ranges": {"pump": [1, 1.5]}}
    ways = {"Small": narrow, "Any": {"variables": ["pump"]}}
    study = run({"alternatives": ways}, {"variables.pump.start": 6}, out=tmp_path / "out")
    sizes = study.designs.groupby("alternative")["pump"].max()
    assert sizes["Small"] == 1.5 < sizes["Any"]
    assert names(study)[:2] == ["Any", "Small"]
    keys = [it.key for it in study.notices if it.code == "at_bound"]
    assert "alternatives.Small.ranges.pump" in keys


@pytest.mark.parametrize(
    ("ranges", "said"),
    [
        ({"pump": [0, 4]}, r"within the variable's range \[1, 8\]"),
        ({"pump": [4, 2]}, "must rise"),
        ({"area": [0, 10]}, "not a variable of this alternative"),
    ],
)
def test_a_narrower_range_that_does_not_fit_is_refused(ranges, said):
    with pytest.raises(InputError, match=said):
        run({"alternatives": {"Small": {"variables": ["pump"], "ranges": ranges}}})


@pytest.mark.slow
def test_a_limit_on_collectors_is_not_active_in_a_plant_without_them():
    changes = {"alternatives": {"Pump": {"variables": ["pump"]}}}
    study = run(changes | {"constraints": ["area <= 0.01 * area"]})
    assert study.summary["cases"][0]["active_constraints"] == []


@pytest.mark.slow
def test_the_verdict_says_that_a_very_large_tank_needs_an_offer(cli, tmp_path):
    def said(volume_m3):
        changes = {"storage.kind": "tank", "storage.volume_m3": volume_m3}
        run({"alternatives": {"Tank": {"variables": [], "set": changes}}}, out=tmp_path / "out")
        return "so get an offer" in (tmp_path / "out" / "report.html").read_text()

    assert said(50_000)
    assert not said(8000)


def test_a_narrower_range_starts_on_a_step_of_its_variable():
    ways = {"alternatives": {"Large": {"ranges": {"pump": [2.2, 8]}}}}
    with pytest.raises(InputError, match=r"start it at 2\b"):
        run(ways, {"variables.pump.step": 1})


@pytest.mark.slow
def test_an_alternative_with_nothing_to_vary_runs_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    study = STUDY | {"algorithm": {"name": "grid", "points": 3}}
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, **local
    ) as cluster:
        result = solvarme.run_study(study, out=False, scheduler=cluster.scheduler_address)
    assert result.designs["alternative"].value_counts()["Offer"] == 1
    assert result.best.equals(solvarme.run_study(study, out=False).best)
