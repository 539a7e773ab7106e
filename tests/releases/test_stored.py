"""What a release stored opens, reports and resumes. Today's physics may give other figures."""

import json
import shutil
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from served import serving

from solvarme import InputError, figures, load_result, run_study
from solvarme.reports.plant.plant_page import plant_page

STUDIES = ["sweep", "optimum", "front", "uncertainty"]


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_row_of_a_finished_study_becomes_a_plant(release, cli, name):
    plant, row = cli("report", f"{name}/best.csv", "--json").json, pd.read_csv(f"{name}/best.csv")
    assert plant["area_m2"] == pytest.approx(row["area_m2"][0])
    assert plant["solar_mwh"] == pytest.approx(row["solar_mwh"][0], rel=0.1)
    assert Path(name, "best-row-1/report.html").is_file()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "chart"),
    [
        ("sweep", figures.sweep),
        ("optimum", figures.best_designs),
        ("front", figures.front),
        ("uncertainty", partial(figures.sobol_indices, metric="npv")),
    ],
)
def test_a_finished_study_is_drawn(release, name, chart):
    assert chart(name).data


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_resuming_a_finished_study_changes_nothing(release, cli, name):
    before = Path(name, "summary.json").read_bytes()
    summary = cli("run", f"{name}.yaml", "--out", name, "--resume", "--json").json
    assert Path(name, "summary.json").read_bytes() == before
    for old, new in zip(json.loads(before)["cases"], summary["cases"], strict=True):
        assert old["best"] == new["best"]


@pytest.mark.slow
def test_a_new_simulation_replaces_a_stored_one(release, cli):
    assert cli("simulate", "small.yaml", "--out", "plant").status == 0
    names = {path.name for path in Path("plant").glob("[!.]*")}
    assert names >= {"summary.json", "monthly.csv", "hourly.csv", "report.html"}
    assert not [name for name in names if "edited" in name]


@pytest.mark.slow
def test_an_interrupted_search_ends_as_an_unbroken_one(release):
    resumed = run_study("front.yaml", out="interrupted-front", resume=True)
    pd.testing.assert_frame_equal(
        resumed.designs, run_study("front.yaml").designs, check_exact=True
    )
    assert not Path("interrupted-front/.solvarme-unfinished").exists()


def test_an_interrupted_simulator_repeats_no_run(release):
    result = run_study("simulator.yaml", out="interrupted-simulator", resume=True)
    assert result.designs["f"].tolist() == [(x / 2 - 1) ** 2 for x in range(6)]
    assert Path("calls.txt").read_text().split() == ["3.0", "4.0", "5.0"]


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_finished_study_opens_whole_and_reports(release, name):
    stored, result = json.loads(Path(name, "summary.json").read_bytes()), load_result(name)
    assert {key: result.summary[key] for key in stored} == stored
    assert result.warnings == stored["warnings"]
    for path in Path(name).glob("*.csv"):
        pd.testing.assert_frame_equal(
            getattr(result, path.stem), pd.read_csv(path), check_exact=True, check_dtype=False
        )
    assert "generated from monthly means, not measured" in result.report("a.html").read_text(
        "utf-8"
    )
    assert result.report("a.xlsx").stat().st_size


@pytest.mark.slow
def test_a_simulation_opens_whole_and_reports(release):
    stored, plant = json.loads(Path("plant/summary.json").read_bytes()), load_result("plant")
    numbers = {key: it for key, it in stored.items() if isinstance(it, float)}
    np.testing.assert_equal(plant.latitude_deg, numbers.pop("latitude_deg", 57.39))
    assert numbers.items() <= plant.metrics.items()
    assert plant.warnings == stored["warnings"]
    costs = {
        item: np.nan if cost is None else cost for item, cost in stored["cost_per_kwh"].items()
    }
    np.testing.assert_equal(plant.cost_per_kwh, costs)
    for name in ("hourly", "monthly"):
        np.testing.assert_array_equal(
            getattr(plant, name), pd.read_csv(f"plant/{name}.csv", index_col=0)
        )
    assert sum(plant.investment_by_item.values()) == pytest.approx(stored["investment"])
    first = plant_page(plant).headlines[0]
    shown = stored["general_lcoh" if plant.existing else "net_lcoh"]
    np.testing.assert_equal(first.value, np.nan if shown is None else shown)
    assert plant.report("a.html").stat().st_size
    assert plant.report("a.xlsx").stat().st_size


@pytest.mark.releases(since="v0_2")
def test_a_business_case_opens_whole(release):
    stored, plant = json.loads(Path("plant/summary.json").read_bytes()), load_result("plant")
    cash_flow = pd.read_csv("plant/cash_flow.csv", index_col=0)
    np.testing.assert_array_equal(plant.cash_flow[cash_flow.columns], cash_flow)
    assert (plant.sensitivity, plant.break_even) == (stored["sensitivity"], stored["break_even"])
    assert plant.existing["running_cost"] == stored["existing"]["running_cost"]
    assert figures.cash_flow(plant).data


@pytest.mark.slow
@pytest.mark.releases(since="v0_2")
def test_ranked_alternatives_open_whole_and_each_becomes_a_plant(release, cli):
    stored = json.loads(Path("alternatives/summary.json").read_bytes())
    result = load_result("alternatives")
    assert {key: result.summary[key] for key in stored} == stored
    assert list(result.best["alternative"]) == ["Solar", "Heat pump", "Warm source"]
    assert "Warm source" in result.report("a.html").read_text("utf-8")
    assert result.report("a.xlsx").stat().st_size
    for row, best in result.best.iterrows():
        plant = cli("report", "alternatives/best.csv", "--row", row + 1, "--json").json
        assert plant["investment"] == pytest.approx(best["investment"], rel=0.1)


@pytest.mark.slow
@pytest.mark.releases(since="v0_2")
def test_interrupted_alternatives_end_as_unbroken_ones(release):
    resumed = run_study("alternatives.yaml", out="interrupted-alternatives", resume=True)
    unbroken = run_study("alternatives.yaml", out=False)
    pd.testing.assert_frame_equal(resumed.designs, unbroken.designs, check_exact=True)


@pytest.mark.slow
@pytest.mark.releases(since="v0_2")
def test_a_project_from_the_page_runs_and_opens_on_the_page(release, cli):
    shutil.unpack_archive("project.zip", "project")
    plant = cli("simulate", "project/scenario.yaml", "--json").json
    days = pd.read_csv("days.csv", sep=";", decimal=",")
    assert plant["demand_mwh"] == pytest.approx(days["heat"].sum())
    assert plant["area_m2"] == 14_000
    study = run_study("project/study.yaml", overrides={"algorithm.evaluations": 40}, out=False)
    assert 0 <= study.best["new_area_m2"][0] <= 20_000
    with serving("project") as page:
        keys = page.ask("open", name="scenario.yaml")["keys"]
        assert page.ask("forms", keys=keys)["problems"] == []
        headlines = page.ask("year", keys=keys, week=1)["headlines"]
    assert {it["name"]: it["value"] for it in headlines}["npv"] == plant["npv"]


def checkpoint(folder):
    return closing(sqlite3.connect(f"{folder}/.solvarme-unfinished/checkpoint.sqlite"))


@pytest.mark.slow
def test_figures_from_a_model_that_has_changed_are_named_and_never_kept(release):
    with checkpoint("interrupted-front") as saved, saved:
        for row, blob in saved.execute("SELECT rowid, metrics FROM batches").fetchall():
            other = (0.5 * np.frombuffer(blob)).tobytes()
            saved.execute("UPDATE batches SET metrics = ? WHERE rowid = ?", (other, row))

    def stop(done, planned):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study("front.yaml", out="interrupted-front", resume=True, progress=stop)
    resumed = run_study("front.yaml", out="interrupted-front", resume=True)
    version = release.name.removeprefix("v").replace("_", ".")
    assert f"answers have changed since solvarme {version}.0" in resumed.warnings[0]
    assert resumed.designs.equals(run_study("front.yaml", out=False).designs)


@pytest.mark.slow
def test_a_newer_format_is_refused_and_left_alone(release, cli):
    path = Path("front/summary.json")
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"format_version": 99}))
    with checkpoint("interrupted-front") as saved, saved:
        saved.execute("UPDATE header SET json = json_set(json, '$.format_version', 99)")
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"format 99.*upgrade solvarme"):
        load_result("front")
    for line in (
        "report front/best.csv",
        "run front.yaml --out front",
        "run front.yaml --out front --resume",
        "run front.yaml --out interrupted-front",
        "run front.yaml --out interrupted-front --resume",
    ):
        outcome = cli(*line.split())
        assert (outcome.status, "upgrade solvarme" in outcome.err) == (2, True), line
    assert path.read_bytes() == before
