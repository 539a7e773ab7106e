"""`solvarme run` on the plant."""

import json
from pathlib import Path

import pandas as pd
import pytest

from solvarme import evaluate
from solvarme.scenarios.loading.load import override, recorded_scenario
from solvarme.studies import BUNDLED
from solvarme.studies.output.result import read_result
from solvarme.study import load_plan

SMALL = ("--set", "cases.storage.volume_m3=[2430]", "--set", "algorithm.evaluations=400")


def study(text):
    Path("study.yaml").write_text(f"scenario: taars\n{text}", encoding="utf-8")
    return "study.yaml"


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_bundled_study_is_sound(path):
    plan = load_plan(path.stem)
    for point in plan.file.keys.published:
        assert any(point.case.items() <= case.items() for case in plan.cases)


def test_the_search_beats_the_plant_as_built_and_shows_units(cli):
    outcome = cli("run", "storage", *SMALL)
    assert outcome.status == 0, outcome.err
    for text in ("As given", "DKK/kWh", "m²", "Within 1%", "Published", "results/storage"):
        assert text in outcome.out
    assert "generated" in outcome.err
    summary = json.loads(Path("results/storage/summary.json").read_text())
    designs = pd.read_csv("results/storage/designs.csv")
    best = summary["cases"][0]["best"]["metrics"]["net_lcoh"]
    assert len(designs) == 400
    assert best == designs["net_lcoh"].min() < summary["as_given"]["metrics"]["net_lcoh"]


def test_an_optimum_that_is_merely_a_bound_says_so(cli):
    name = study("""
variables:
  flat: {path: fields.flat.area_m2, range: [1000, 5000]}
  trough: {path: fields.trough.area_m2, range: [0, 4039.2], step: 673.2}
objectives: {system_lcoh: min}
constraints: [trough >= 1000, land_m2 <= 1e6]
algorithm: {evaluations: 300}
""")
    outcome = cli("run", name, "--json", "--set", "economics.backup_price_per_kwh=0.001")
    (case,) = outcome.json["cases"]
    assert case["best"]["variables"] == {"flat": 1000, "trough": 1346.4}
    assert case["active_bounds"] == {"flat": "lower"}
    assert case["active_constraints"] == ["trough >= 1000"]
    assert "flat is at its lower bound" in outcome.err


def test_any_row_of_a_front_can_be_rebuilt_from_the_folder(cli):
    name = study("""
variables:
  flat: {path: fields.flat.area_m2, range: [100, 10000], log: true}
  axis: {path: fields.trough.axis_azimuth_deg, range: [0, 180]}
  panel: {path: fields.foil.collector, values: [heatboost-35-10, heatstore-35-10]}
objectives: {-npv / 1e6: min, trough.yield_kwh_m2: max}
cases: {name: ["=1+1", "[red]b"], storage.volume_m3: [1000]}
algorithm: {evaluations: 64}
""")
    outcome = cli("run", name, "--out", "out", "--set", "network.demand_scale=1.2")
    assert "[red]b" in outcome.out, outcome.err
    Path(name).unlink()
    assert "\n'=1+1," in Path("out/pareto.csv").read_text()
    result = read_result(Path("out"))
    assert result.summary["inputs"]["variables"][1]["wraps"]
    base = recorded_scenario(result.summary["inputs"]["subject"]["scenario"], "summary.json")
    for row in (result.pareto.iloc[0], result.best.iloc[1]):
        metrics = evaluate(override(base, result.overrides(row)), pd.DataFrame(index=[0]))
        assert -metrics["npv"][0] / 1e6 == pytest.approx(row["-npv / 1e6"], rel=1e-9)


def test_a_sweep_prices_the_backup_heat(cli):
    summary = cli("run", "fuel-price", "--json").json
    table = pd.read_csv("results/fuel-price/best.csv")
    step = table.select_dtypes("number").diff().iloc[1:]
    slope = step["system_lcoh"] / step["economics.backup_price_per_kwh"]
    assert slope.tolist() == pytest.approx([1 - table["solar_fraction"][0]] * 3)
    computed = [point["computed"] for point in summary["published"]]
    assert computed == pytest.approx(table["system_lcoh"].tolist())


def test_all_faults_come_at_once_with_their_lines(cli):
    name = study("""variables:
  flat: {path: fields.flat.aera_m2, range: [0, 10]}
  tank: {path: storage.volume_m3, range: [-5, 10]}
  npv: {path: fields.foil.collector, values: [heatstor-35-10]}
objectives: {net_lcho: min}
constraints: [solar_fraction >= 30%]
""")
    outcome = cli("run", name)
    assert outcome.status == 2
    lines = outcome.err.splitlines()
    expected = [(3, "area_m2?"), (4, "-5"), (5, "heatstore"), (5, "rename"), (6, "net_lcoh?")]
    for line, text in [*expected, (7, "0.3")]:
        assert any(f"study.yaml:{line}:" in fault and text in fault for fault in lines), lines
    assert not Path("results").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("algorithm={name: grid, points: 100}", "limit of 2,000,000"),
        ("algorithm.evaluations=1000000", "limit of 2,000,000"),
        ("algorithm.name=nsga-2", "did you mean nsga2?"),
        ("algorithm.evaluation=10", "did you mean evaluations?"),
        ("algorithm.population=64", "not a known key"),
        ("variables.tilt.range=[60, 20]", "lower value first"),
        ("variables.tilt.path=storage.volume_m3", "keep one"),
        ("objectives=null", "add one"),
        ("cases.storage.volume_m3=[100, -1]", "at least 0"),
        ("scenario=tars", "did you mean taars?"),
        ("database=nonsense", "does not open"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, setting, advice):
    outcome = cli("run", "storage", "--set", setting)
    assert (outcome.status, outcome.out) == (2, "")
    assert advice in outcome.err
    assert not Path("results").exists()


def test_results_show_the_metrics_that_the_constraints_name_and_no_others(cli, tmp_path):
    (tmp_path / "limits.yaml").write_text(
        "scenario: taars\ncases: {storage.volume_m3: [1000, 2000]}\n"
        "constraints: ['loss_mwh<=9000', 'heat_pump_electricity_mwh <= 1']"
    )
    shown = cli("run", "limits.yaml").out
    assert "Lost from pipes" in shown
    assert "ORC electricity" not in shown
    assert "Lost from pipes" in (tmp_path / "results/limits/report.html").read_text("utf-8")


@pytest.mark.parametrize("command", ["simulate", "run", "report"])
def test_a_missing_argument_is_named(cli, command):
    outcome = cli(command)
    assert (outcome.status, "Missing argument" in outcome.err) == (2, True)
