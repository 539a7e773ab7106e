"""`yield`, `fit` and `tracking` as a user runs them, and their reports in a browser."""

import json
from pathlib import Path

import field_logs
import pandas as pd
import pytest
import yaml
from openpyxl import load_workbook

from solvarme import load_scenario, run_study, simulate

SETUP = field_logs.SITE | {"field": field_logs.PLATE_FIELD, "fluid": "water"}
ODD_NAME = "<b>+1 %{x} $a$"


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    folder = tmp_path_factory.mktemp("log")
    (folder / "setup.yaml").write_text(yaml.safe_dump(SETUP))
    path = field_logs.save(field_logs.plate_log(days=40), folder / "south.csv")
    return path, "--setup", folder / "setup.yaml"


def test_yield_gives_each_fields_heat_by_temperature(cli):
    printed = cli("yield", "thisted", "--temperatures", "72.5,30", "--xlsx", "--json").json
    assert list(printed) == ["ht-sa", "ht-a", "sunmark", "trough"]
    assert list(printed["trough"]) == ["30", "72.5"]
    folder = Path("results/thisted-yield")
    months = pd.read_csv(folder / "monthly.csv").query("field == 'ht-a' and mean_c == 72.5")
    assert months["yield_kwh_m2"].sum() == pytest.approx(printed["ht-a"]["72.5"])
    sheet = load_workbook(folder / "report.xlsx")["Yield, kWh m²"]
    assert [cell.value for cell in sheet[3]] == pytest.approx(["ht-a", *printed["ht-a"].values()])
    shown = cli("yield", "thisted").out
    assert all(title in shown for title in ("Cost of heat", "Crossovers", "Quick estimate"))


def test_yield_refuses_a_scenario_without_fields(cli):
    outcome = cli("yield", "bronderslev", "--set", "fields.trough=null")
    assert (outcome.status, "fields is empty" in outcome.err) == (2, True)


def test_the_yield_report_on_one_field_without_heat_or_cost(cli, browser):
    nothing = ("--temperatures", "600", "--set", "fields.trough.area_m2=0")
    assert cli("yield", "bronderslev", *nothing, "--out", "out").status == 0
    assert "Cost by temperature" not in browser.check("out")


def test_the_yield_report_keeps_a_fields_name_as_text(cli, browser):
    field = {"collector": "generic-cpc", "area_m2": 500, "tilt_deg": 40}
    Path("odd.yaml").write_text(yaml.safe_dump({"extends": "thisted", "fields": {ODD_NAME: field}}))
    assert ODD_NAME in cli("yield", "odd.yaml", "--out", "out").out
    assert {"Yield by temperature", "Cost by temperature"} <= set(browser.check("out"))
    assert ODD_NAME in browser.text("body")


def test_a_fit_writes_a_collector_that_a_scenario_and_a_check_can_use(cli, log):
    fitted = cli("fit", *log, "--json").json
    entry = "results/south-fit/collector.yaml"
    collector = load_scenario("taars", {"fields.flat.collector": entry}).fields["flat"].collector
    assert collector.eta0_b == pytest.approx(fitted["terms"]["eta0_b"]["value"], rel=1e-3)
    assert collector.includes_pipes
    assert fitted["inputs"]["checksums"].keys() == {str(log[0])}
    checked = cli("fit", *log, "--collector", entry, "--json").json
    assert (checked["kind"], checked["terms"]) == ("comparison", {})
    assert checked["modelled_mwh"] == pytest.approx(fitted["modelled_mwh"])
    assert Path(entry).is_file()
    assert not Path("results/south-check/collector.yaml").exists()


@pytest.mark.parametrize("args", [("--set", "months=[5]"), ("--collector", "heatstore-35-10")])
def test_the_fit_report(cli, browser, log, args):
    assert "Heat by month" in cli("fit", *log, *args, "--out", "out").out
    assert {"Monthly heat", "Daily input and output"} <= set(browser.check("out"))


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ((), ["latitude_deg is missing", "field.area_m2 is missing", "--setup"]),
        (("--scenario", "taars"), ["--field is missing", "flat, foil, trough"]),
        (("--scenario", "taars", "--field", "fiol"), ["did you mean foil?"]),
        (("--field", "foil"), ["give --scenario too"]),
        (("--scenario", "taars", "--field", "foil"), ["fluid is needed"]),
        (("--collector", "heatstor-35-10"), ["did you mean heatstore-35-10?"]),
        (("--scenario", "bronderslev", "--set", "log.colums.air=3"), ["did you mean columns?"]),
    ],
)
def test_fit_says_what_is_missing_and_writes_nothing(cli, log, args, words):
    outcome = cli("fit", log[0], *args)
    assert outcome.status == 2
    assert all(word in outcome.err for word in words), outcome.err
    assert not Path("results").exists()


def test_a_tracking_loss_goes_into_a_scenario(cli):
    ideal = field_logs.ideal_angles()
    field_logs.save(pd.DataFrame({"east": ideal + 0.5, "west": ideal}).round(2), Path("rows.csv"))
    shown = cli("tracking", "rows.csv", "--scenario", "taars", "--field", "trough").out
    assert "acceptance angle is 0.68° and the defocus angle 1.17°" in shown
    summary = json.loads(Path("results/rows-tracking/summary.json").read_text("utf-8"))
    assert summary["rows"]["east"]["mean_deg"] == pytest.approx(0.5, abs=0.01)
    path, loss = shown.partition("--set ")[2].split()[0].split("=")
    assert float(loss) == pytest.approx(summary["tracking_loss"], abs=1e-4)
    true, off = (
        simulate(load_scenario("bronderslev", changes)).monthly["trough.absorbed_mwh"].sum()
        for changes in ({}, {path: float(loss)})
    )
    assert off / true == pytest.approx(1 - float(loss))


@pytest.mark.slow
def test_the_map_of_bronderslevs_rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    heat = run_study("bronderslev-rows").designs.pivot(
        index="fields.trough.row_pitch_m",
        columns="fields.trough.axis_azimuth_deg",
        values="trough.yield_kwh_m2",
    )
    assert heat.shape == (9, 19)
    assert (heat.diff().iloc[1:] > 0).all(axis=None)
    assert heat[0].tolist() == pytest.approx(heat[180].tolist())


@pytest.mark.slow
def test_dearer_land_brings_the_rows_closer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pitch_m = run_study("bronderslev-land").best["pitch"]
    assert (pitch_m.diff().iloc[1:] < 0).all()
    assert pitch_m.between(8, 39).all()
