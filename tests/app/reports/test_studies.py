"""The reports on studies, their figures, and the way from a row to a plant."""

import json
import shutil
from dataclasses import dataclass, replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from plotly.graph_objects import Figure

import solvarme
from solvarme import InputError, figures
from solvarme.base.wording.labels import Label
from solvarme.reports.page import Chart
from solvarme.reports.study import study_page as study_report
from solvarme.reports.study.quantities import Quantity, constraint_text, expression_quantity
from solvarme.reports.study.study_page import study_files, study_page
from solvarme.studies.file.reading import read_study
from solvarme.studies.output.result import read_result
from solvarme.studies.running import run_plan
from solvarme.studies.search.planning import make_plan
from solvarme.studies.storing.folder import jsonable
from solvarme.studies.subjects.subject import Subject

AREA = {"path": "fields.flat.area_m2", "range": [100, 30_000]}
TROUGH = {"path": "fields.trough.area_m2", "range": [0, 8000]}
FUEL = {"path": "economics.backup_price_per_kwh", "distribution": "uniform", "range": [0.3, 0.8]}
LOAD = {"path": "network.demand_scale", "distribution": "uniform", "range": [0.9, 1.1]}
STUDIES = {
    "curve": {
        "cases": {"storage.volume_m3": [5000, 0, 2430]},
        "published": [{"case": {"storage.volume_m3": 2430}, "values": {"solar_fraction": 0.2}}],
    },
    "map": {
        "cases": {"storage.volume_m3": [5000, 1000], "fields.flat.area_m2": [3000, 9000, 12_000]},
        "constraints": ["land_m2 <= 40000"],
        "published": [
            {
                "case": {"storage.volume_m3": 5000, "fields.flat.area_m2": 3000},
                "values": {"net_lcoh": 0.42},
                "source": "<b>A paper</b>",
            }
        ],
    },
    "search": {
        "variables": {"flat": AREA, "trough": TROUGH},
        "objectives": {"net_lcoh": "min"},
        "cases": {"storage.volume_m3": [5000, 2000]},
        "algorithm": {"name": "sobol", "evaluations": 64},
    },
    "front": {
        "variables": {
            "flat": AREA,
            "trough": TROUGH,
            "store": {"path": "storage.kind", "values": ["tank", "pit"]},
            "volume": {"path": "storage.volume_m3", "values": [1500, 60_000]},
        },
        "objectives": {"net_lcoh": "min", "solar_fraction": "max"},
        "algorithm": {"name": "sobol", "evaluations": 256},
    },
    "uncertainty": {
        "uncertainty": {"inputs": {"fuel": FUEL, "load": LOAD}, "samples": 64, "sobol_samples": 64}
    },
}


def written(keys, folder):
    (folder / "study.yaml").write_text(
        yaml.safe_dump({"scenario": "taars"} | keys, sort_keys=False)
    )
    return folder / "study.yaml"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Runs each of the studies above once."""
    results = {}

    def result(name):
        if name not in results:
            folder = tmp_path_factory.mktemp(name)
            results[name] = solvarme.run_study(written(STUDIES[name], folder), out=folder, jobs=1)
        return results[name]

    return result


@dataclass(frozen=True)
class Valley(Subject):
    """A simulator that is no plant. Its runs fail where a > 4."""

    slow: bool = True
    shift: float = 0.0
    metric_names = ("E_<b>tot", "npv", "third")

    def metrics(self, columns, jobs):
        a, b = (np.asarray(columns.get(path, [0.0])) + self.shift for path in "ab")
        values = (1e9 * (1 + (a - 1) ** 2 + b**2), 1e-6 * (a + b), (a - b) ** 2)
        return {
            name: np.where(a > 4, np.nan, it)
            for name, it in zip(self.metric_names, values, strict=True)
        }

    def variant(self, overrides):
        return replace(self, shift=overrides.get("shift", 0.0))

    def provenance(self):
        return {}

    def check(self, columns):
        pass


VALLEY = {"x_1": {"path": "a", "range": [-5, 5]}, "y": {"path": "b", "range": [-5, 5]}}


def run_valley(keys, folder, slow=True, evaluations=16):
    keys = {"algorithm": {"name": "sobol", "evaluations": evaluations}} | keys
    plan = make_plan(read_study(written(keys, folder), None), Valley(slow))
    return run_plan(plan, folder, jobs=1, more_files=study_files())


def charts_of(result):
    """By title, each checked by plotly."""
    blocks = (block for section in study_page(result).sections for block in section.blocks)
    return {it.title: Figure(jsonable(it.figure)) for it in blocks if isinstance(it, Chart)}


def trace(figure, name):
    return next(it for it in figure.data if it.name == name)


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("curve", ["Cost of solar heat", "Solar fraction"]),
        ("map", ["Cost of solar heat, DKK/kWh", "Investment, million DKK"]),
        ("search", ["Collector areas", "Trough area", "The lowest cost of solar heat so far"]),
        ("front", ["Cost of solar heat against solar fraction", "Storage kind", "Storage volume"]),
        ("uncertainty", ["Net present value over the samples", "What moves the net present value"]),
    ],
)
def test_each_kind_of_report_in_a_browser(name, titles, study, browser):
    result = study(name)
    drawn = browser.check(result.folder)
    assert set(titles) <= set(drawn) == set(charts_of(result))
    assert "_" not in browser.text()  # No raw key.
    if name == "front":
        browser.run(
            "Plotly.Fx.hover(document.querySelectorAll('.chart')[2], "
            "[{curveNumber: 1, pointNumber: 0}])"
        )
        shown, row = (
            browser.run("return document.querySelectorAll('.hoverlayer')[2].textContent"),
            result.pareto.iloc[0],
        )
        assert "Row 1 of pareto.csv" in shown
        assert f"Flat area: {row['flat']:,.0f}\xa0m²" in shown
    if name == "uncertainty":
        assert "P90 is the value that 90% of the samples do not exceed" in browser.text()


def test_another_simulators_front_of_three_objectives_in_a_browser(browser, tmp_path):
    run_valley(
        {"variables": VALLEY, "objectives": dict.fromkeys(Valley.metric_names, "min")}, tmp_path
    )
    axes = browser.check(tmp_path)["Objectives and variables"]["text"]
    assert {"E_<b>tot", "npv", "third", "x_1", "y"} <= set(axes)
    assert "solar" not in browser.text().lower()


def test_a_sweep_is_drawn_in_order_with_its_published_point(study):
    result = study("curve")
    figure, best = (
        figures.sweep(result, "solar_fraction"),
        result.best.sort_values("storage.volume_m3"),
    )
    assert trace(figure, "Computed").x == (0, 2430, 5000)
    assert trace(figure, "Computed").y == pytest.approx(100 * best["solar_fraction"].to_numpy())
    assert (trace(figure, "Published").x, trace(figure, "Published").y) == ((2430,), (20,))


def test_a_level_curve_gets_no_magnified_axis(study):
    assert figures.sweep(study("curve"), "demand_mwh").layout.yaxis.range == pytest.approx(
        (20_165, 20_169)
    )
    assert figures.sweep(study("curve"), "solar_mwh").layout.yaxis.range is None


def test_a_heat_map_puts_each_case_in_its_cell(study):
    result = study("map")
    table = result.best.pivot(index="fields.flat.area_m2", columns="storage.volume_m3")
    figure = figures.sweep(result)
    assert np.array(figure.data[0].z) == pytest.approx(table["net_lcoh"].to_numpy(), rel=1e-6)
    assert figure.layout.xaxis.ticktext == ("1,000", "5,000")
    assert figure.data[0].text[0][1].endswith("(0.420)")
    assert len(trace(figure, "Breaks a limit").x) == (table["land_m2"] > 40_000).sum().sum() > 0
    money = figures.sweep(result, "investment").data[0]
    assert np.array(money.z) == pytest.approx(table["investment"].to_numpy() / 1e6, rel=1e-6)
    assert money.text[0][0] == f"{table['investment'].iloc[0, 0] / 1e6:.1f}"


def test_warnings_that_differ_only_in_their_numbers_stand_once(study):
    result = study("map")
    dumping = [text for text in result.summary["warnings"] if "is dumped" in text]
    (shown,) = [text for text in study_page(result).warnings if "is dumped" in text]
    assert len(dumping) > 1
    assert shown.startswith(f"In {len(dumping)} of the 6 cases, such as with storage volume")


def test_a_search_leads_with_its_best_case_and_stacks_each_design(study):
    result = study("search")
    best = result.best.loc[result.best["net_lcoh"].idxmin()]
    assert f"{best['net_lcoh']:.3f}\xa0DKK/kWh" in study_page(result).answer
    assert f"a tank of {best['storage.volume_m3']:,.0f}\xa0m³" in study_page(result).answer
    bars = figures.best_designs(result)
    assert trace(bars, "Flat").x == pytest.approx([2980, *result.best["flat"]])
    assert trace(bars, "Foil").x == (2980, 2980, 2980)
    assert trace(bars, "Trough").x == pytest.approx([4039, *result.best["trough"]])
    ends = [curve.y[-1] for curve in figures.convergence(result).data]
    assert ends == pytest.approx(result.best["net_lcoh"].tolist())


def test_a_cut_through_the_optimum_agrees_with_the_model(study):
    result = study("search")
    cut = trace(figures.profile(result, "flat", case=0), "Feasible")
    design = result.overrides(result.best.iloc[0]) | {"fields.flat.area_m2": cut.x[5]}
    assert cut.y[5] == pytest.approx(
        solvarme.evaluate("taars", pd.DataFrame([design]))["net_lcoh"][0]
    )


def test_a_front_shows_which_store_each_point_uses(study):
    result = study("front")
    figure = figures.front(result.folder)
    for store, rows in result.pareto.groupby("store"):
        assert trace(figure, f"Front: {store}").x == pytest.approx(
            100 * rows["solar_fraction"].to_numpy()
        )
        assert trace(figure, f"Front: {store}").y == pytest.approx(rows["net_lcoh"].to_numpy())
    assert len({trace(figure, f"Front: {it}").marker.color for it in ("tank", "pit")}) == 2
    assert trace(figure, "As given").y == pytest.approx(
        [solvarme.simulate("taars").metrics["net_lcoh"]]
    )
    stacked = np.sum([it.y for it in figures.along_front(result).data], axis=0)
    assert stacked == pytest.approx(
        result.pareto.sort_values("solar_fraction")["area_m2"].to_numpy()
    )


def test_the_distributions_and_the_chance_are_those_of_the_samples(study):
    result = study("uncertainty")
    npv, figure = result.samples["npv"], figures.distribution(result, "npv")
    bars, *percentiles = figure.data
    assert [it.x[0] for it in percentiles] == pytest.approx(np.percentile(npv, [10, 50, 90]) / 1e6)
    assert sum(bars.y) == pytest.approx(100)
    losses = sum(share for middle, share in zip(bars.x, bars.y, strict=True) if middle < 0)
    assert losses == pytest.approx(100 * (npv < 0).mean())
    assert f"beats the backup in {(npv > 0).sum()} of 64 samples" in study_page(result).answer
    # The fuel's price has no part in the cost of solar heat.
    indices = figures.sobol_indices(result, "net_lcoh")
    assert indices.layout.yaxis.ticktext == ("Load", "Fuel")
    assert indices.data[0].x == pytest.approx([100, 0], abs=10)


ONE, TWO = (
    {"variables": VALLEY, "objectives": it} for it in ({"npv": "max"}, {"y": "min", "npv": "max"})
)
ONE_FAILS, IMPOSSIBLE = {"cases": {"shift": [20, 0]}}, {"constraints": ["third < -1"]}


@pytest.mark.parametrize(
    ("keys", "start"),
    [
        ({"cases": {"shift": [9, 0, 2]}}, "Among 3 cases, the lowest E_<b>tot is 2e+09"),
        ({"cases": {"shift": [0]}}, "With shift"),
        ({"cases": {"shift": [9, 0], "u": ["a", None], "v": [1, 2]}}, "E_<b>tot does not change"),
        (ONE | ONE_FAILS, "The highest npv"),
        (TWO | ONE_FAILS, "Among the best"),
        (ONE | IMPOSSIBLE, "No design meets"),
        (TWO | IMPOSSIBLE, "No design meets"),
        (ONE | {"objectives": {"npv": "min", "2 * npv": "min"}}, "The objectives do not conflict"),
    ],
)
def test_failed_cases_and_impossible_limits_still_get_a_report(keys, start, tmp_path):
    result = run_valley(keys, tmp_path, evaluations=8)
    for same in (result, read_result(tmp_path)):
        assert study_page(same).answer.startswith(start)
    assert charts_of(result)


@pytest.mark.slow
def test_the_report_of_300_000_designs_stays_under_8_mb(tmp_path):
    unused = {f"a rather long name {n}": {"path": f"v{n}", "range": [0, 1]} for n in range(4)}
    keys = {"variables": VALLEY | unused, "objectives": {"E_<b>tot": "min", "npv": "max"}}
    result = run_valley(keys, tmp_path, slow=False, evaluations=300_000)
    assert result.summary["evaluations"] == 300_000
    assert "Row 1 of pareto.csv" in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "report.html").stat().st_size < 8e6


def test_a_fault_in_the_report_costs_no_results(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(study_report, "study_page", lambda result: 1 / 0)
    run_valley({"cases": {"shift": [0, 1]}}, tmp_path)
    assert len(read_result(tmp_path).best) == 2
    assert "could not be drawn" in (tmp_path / "report.html").read_text("utf-8")
    assert "ZeroDivisionError" in caplog.text


def test_expressions_and_limits_are_spelled_out_with_their_units():
    labels = {
        "a": Label("Flat area", "m²", 0),
        "b": Label("Foil area", "m²", 0),
        "s": Label("Share", "%", 1),
    }
    known = {name: Quantity(name, label) for name, label in labels.items()}
    headings = {
        "a + b": "Flat area + foil area, m²",
        "(a + b) / 2": "(flat area + foil area) / 2, m²",
        "a / (a + b)": "Flat area / (flat area + foil area)",
        "a / 10000": "Flat area / 10000",
        "a * b": "Flat area * foil area",
    }
    assert {text: expression_quantity(text, known).label.heading for text in headings} == headings
    assert constraint_text("0.2<=s<=0.3", known) == "20% ≤ share ≤ 30%"


def test_a_figure_that_a_result_lacks_is_a_clear_error(study):
    for call, message in (
        (lambda: figures.front(study("search")), "needs a front"),
        (lambda: figures.profile(study("search"), "flatt"), "did you mean flat"),
        (lambda: figures.profile(study("search"), "flat", case=2), "give 0 to 1"),
        (lambda: figures.distribution(study("curve")), "add an uncertainty block"),
        (lambda: figures.sobol_indices(study("uncertainty"), "investment"), "it is constant"),
    ):
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize(("name", "table"), [("front", "pareto.csv"), ("search", "best.csv")])
def test_a_row_becomes_the_same_plant_with_a_full_report(name, table, study, cli, tmp_path):
    folder = shutil.copytree(study(name).folder, tmp_path / "moved")
    rows = pd.read_csv(folder / table)
    summary = cli("report", folder / table, "--row", len(rows), "--json").json
    for metric in ("net_lcoh", "solar_fraction", "investment"):
        assert summary[metric] == pytest.approx(rows[metric].iloc[-1], rel=1e-9)
    assert not [text for text in summary["warnings"] if "differ" in text]
    html = (folder / f"{table[:-4]}-row-{len(rows)}" / "report.html").read_text("utf-8")
    assert f"row {len(rows)} of {table}" in html
    assert "as given: " in html


def test_a_row_warns_when_a_data_file_has_changed(cli, tmp_path):
    load = tmp_path / "load.csv"
    load.write_text("heat_mw\n" + "2.0\n" * 8760)
    cli("run", written(STUDIES["curve"], tmp_path), "--demand", load, "--out", "sweep", "--xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "sweep/report.xlsx")["Best"]
    assert [row[:2] for row in sheet.values] == [
        ("Row", "Storage volume, m³"),
        (1, 5000),
        (2, 0),
        (3, 2430),
    ]

    changed = cli("report", "sweep/best.csv", "--row", 1, "--set", "storage.volume_m3=7", "--json")
    assert changed.json["inputs"]["scenario"]["storage"]["volume_m3"] == 7
    assert "differ" not in changed.err
    load.write_text("heat_mw\n" + "3.0\n" * 8760)
    assert "load.csv has changed" in cli("report", "sweep/best.csv", "--row", 1).err


def test_a_bad_row_or_table_is_refused_and_nothing_is_lost(study, cli, tmp_path):
    folder = shutil.copytree(study("front").folder, tmp_path / "front")
    failed = 1 + int(pd.read_csv(folder / "designs.csv")["status"].eq("failed").idxmax())
    (tmp_path / "other").mkdir()
    run_valley({"cases": {"shift": [0]}}, tmp_path / "other")

    def refusal(table, row, *flags):
        outcome = cli("report", table, "--row", row, *flags)
        assert outcome.status == 2
        return outcome.err

    assert "give 1 to 1" in refusal("front/best.csv", 0)
    assert "failed, and is no plant" in refusal("front/designs.csv", failed)
    assert "is not a study's table" in refusal("front", 1)
    assert "no such file" in refusal("nowhere/best.csv", 1)
    assert "another simulator" in refusal("other/best.csv", 1)
    assert "would replace the study" in refusal("front/best.csv", 1, "--out", "front")
    pd.read_csv(folder / "pareto.csv").to_csv(folder / "pareto.csv", sep=";", decimal=",")
    assert "saved by a spreadsheet" in refusal("front/pareto.csv", 1)
    assert json.loads((folder / "summary.json").read_text())["kind"] == "front"
