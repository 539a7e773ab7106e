"""The report on one plant, and the figures behind it."""

import json
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import solvarme
from solvarme import InputError, figures
from solvarme.base.wording.notices import notice
from solvarme.reports import theme
from solvarme.reports.plant.plant_page import plant_page
from solvarme.reports.terms import sentences
from solvarme.results.plant_results import write_plant

EVERYTHING = {
    "name": "=1+1 <b>Town</b>",
    "network.demand.annual_mwh": 40_000,
    "network.must_run": {"power_mw": 0.8, "price_per_kwh": 0.1},
    "network.transmission.length_m": 2500,
    "fields.flat.area_m2": 30_000,
    "fields.foil": None,
    "fields.<i>A&B %{x}": {"collector": "heatstore-35-10", "area_m2": 8000, "tilt_deg": 40},
    "fields.trough": {"area_m2": 15_000, "loop_c": 280, "heat_to": "orc"},
    "control": {"outlet_c": 88, "min_outlet_c": 0},
    "storage": {"kind": "pit", "volume_m3": 60_000},
    "heat_pump.capacity_mw": 3,
    "orc.input_mw": 6,
    "backup.capacity_mw": 6,
    "economics": {"degradation": 0.005, "land_price_per_m2": 20, "cooler_price_per_kw": 200},
}


def simulated(overrides=None):
    return solvarme.simulate(solvarme.load_scenario("taars", overrides))


@pytest.fixture(scope="module")
def taars():
    return simulated()


@pytest.fixture(scope="module")
def everything():
    return simulated(EVERYTHING)


def waterfall(figure):
    """Each bar's two ends, by its name."""
    names = [text.replace("<br>", " ").strip("<b>/") for text in figure.layout.yaxis.ticktext]
    bars = figure.data[0]
    return {
        name: (low, low + size) for name, low, size in zip(names, bars.base, bars.x, strict=True)
    }


def test_the_plant_report_in_a_browser(cli, browser, tmp_path):
    summary = cli("simulate", "taars", "--json").json
    drawn = browser.check(tmp_path / "results/taars")
    assert len(drawn) == 9
    sizes = " ".join(drawn["Fields, store and network"]["text"]).replace("\xa0", " ")
    assert all(size in sizes for size in ("2,980 m²", "4,039 m²", "2,430 m³", "20,167 MWh"))
    answer = browser.text(".answer").replace("\xa0", " ")
    assert "5,960 m² of flat plates, 4,039 m² of parabolic troughs" in answer
    assert f"{summary['solar_fraction']:.1%} of the demand at {summary['net_lcoh']:.3f}" in answer
    assert f"{1 - summary['system_lcoh'] / 0.57:.1%} less than with the backup" in answer
    assert "generated from monthly means" in browser.text(".warnings")
    assert "upkeep 2 DKK/MWh; pump electricity 1.5% of the heat" in browser.text()
    assert "_" not in browser.text()  # No raw key.

    browser.run("dispatchEvent(new Event('beforeprint'))")
    widths = browser.run(
        "return [...document.querySelectorAll('.main-svg, table')]"
        ".map((it) => it.getBoundingClientRect().width)"
    )
    assert 600 < max(widths) <= (210 - 2 * 14) / 25.4 * 96  # A4, less the margins.
    assert browser.pdf().startswith(b"%PDF")
    assert browser.console() == []


def test_a_plant_with_every_part_and_awkward_names_in_a_browser(everything, browser, tmp_path):
    write_plant(everything, tmp_path)
    drawn = browser.check(tmp_path)
    parts = " ".join(drawn["Fields, store and network"]["text"])
    for name in ("<i>A&B %{x}", "ORC", "Transmission", "Pit store", "Heat pump", "Must-run heat"):
        assert name in parts
    assert browser.text("h1") == EVERYTHING["name"]
    assert "<i>A&B %{x} field" in drawn["Cost of each kWh"]["text"]
    assert "_" not in browser.text()


def test_the_sources_add_up_to_the_demand_and_keep_their_colours(everything):
    *bars, demand = figures.monthly_heat(everything).data
    assert len(bars) == len(theme.SOURCES.keys() - {"ambient"})
    assert np.sum([bar.y for bar in bars], axis=0) == pytest.approx(demand.y)
    assert sum(demand.y) == pytest.approx(40_000)
    by_name = {bar.name: sum(bar.y) for bar in bars}
    assert by_name["Must-run heat"] == pytest.approx(0.8 * 8760)
    solar_mwh = sum(heat for name, heat in by_name.items() if name.startswith("Solar"))
    assert solar_mwh == pytest.approx(everything.metrics["solar_mwh"])

    colours = {bar.name: bar.marker.color for bar in bars}
    week = figures.week(everything, "spring").data
    stacked = [trace for trace in week if trace.stackgroup]
    assert all(trace.fillcolor == colours[trace.name] for trace in stacked)
    demand = next(trace for trace in week if trace.name == "Demand")
    assert np.sum([trace.y for trace in stacked], axis=0) == pytest.approx(demand.y, abs=0.05)


@pytest.mark.parametrize("plant", ["taars", "everything"])
def test_the_losses_lead_from_the_sunlight_to_the_solar_heat(plant, request):
    result = request.getfixturevalue(plant)
    bars, metrics = waterfall(figures.energy_flow(result)), result.metrics
    light_mwh = sum(
        field.area_m2 * metrics[f"{name}.irradiation_kwh_m2"] / 1000
        for name, field in result.scenario.fields.items()
    )
    assert bars["Sunlight on the fields"] == pytest.approx((0, light_mwh))
    assert bars["Collectors’ heat loss"][0] == pytest.approx(metrics["collected_mwh"])
    assert np.ptp(bars["Defocused"]) == pytest.approx(metrics["defocused_mwh"])
    assert np.ptp(bars["Dumped"]) == pytest.approx(metrics["dumped_mwh"])
    *_, last_step, delivered = bars.values()
    assert delivered == pytest.approx((0, metrics["solar_mwh"]))
    assert min(abs(end - metrics["solar_mwh"]) for end in last_step) < 0.5


def test_the_cost_items_add_up_and_stand_beside_the_heat_that_solar_replaces(everything):
    *_, last_item, solar, replaced = waterfall(figures.cost_per_kwh(everything)).values()
    assert solar[1] == pytest.approx(everything.metrics["net_lcoh"])
    assert min(abs(end - solar[1]) for end in last_item) < 1e-9
    # Cheap must-run heat lowers the mean price without solar, but solar never replaces it.
    assert everything.metrics["backup_lcoh"] < 0.5
    assert replaced[1] == pytest.approx(0.57)

    table = next(
        it
        for part in plant_page(everything).sections
        for it in part.blocks
        if it.title.startswith("Investment")
    )
    *items, total = (row[1] or 0 for row in table.rows)
    assert sum(items) == pytest.approx(total)


def test_the_seasons_follow_the_hemisphere(taars):
    monthly = {key: list(np.roll(it, 6)) for key, it in taars.scenario.weather.monthly if it}
    south = simulated({"weather": {"latitude_deg": -50, "longitude_deg": 170, "monthly": monthly}})
    for result, season, months in (
        (taars, "summer", {6, 7, 8}),
        (taars, "spring", {3, 4, 5}),
        (south, "summer", {12, 1, 2}),
        (south, "spring", {9, 10, 11}),
    ):
        hours = figures.week(result, season).data[0].x
        assert len(hours) == 7 * 24
        assert {int(hour[5:7]) for hour in hours} <= months


def test_the_store_is_drawn_warmest_at_its_top(taars):
    top, mean, bottom = (np.array(trace.y) for trace in figures.store_temperatures(taars).data)
    assert len(top) == 365
    assert (top >= mean).all()
    assert (mean >= bottom).all()
    assert top[180] == pytest.approx(taars.hourly.loc["2001-06-30", "layer_1_c"].mean(), abs=0.01)


@pytest.mark.parametrize(
    "overrides", [{"fields": None, "storage.volume_m3": 0}, {"network.demand_scale": 0}]
)
def test_a_plant_without_solar_heat_says_so(overrides, tmp_path):
    result = simulated(overrides)
    write_plant(result, tmp_path)
    assert "delivers no solar heat" in plant_page(result).answer
    assert figures.schematic(result).layout.annotations
    with pytest.raises(InputError, match="delivers no solar heat"):
        figures.cost_per_kwh(result)


@pytest.mark.parametrize(
    ("warning", "shown"),
    [
        (notice("axis_tilted", "fields.flat"), "The flat field has a tilted axis."),
        (notice("heat_dumped", "economics.x", share=0.1, peak_mw=1), "or the field boils."),
        (notice("demand_unmet", "backup.capacity_mw", unmet_mwh=1), "exceeds the backup capacity."),
        (
            notice("dark_days", file="/home/me/storage.old_data.csv", days=3),
            "storage.old_data.csv: ",
        ),
    ],
)
def test_warnings_name_parts_in_words(warning, shown):
    (sentence,) = sentences([warning])
    assert shown in sentence
    assert not re.search(r"economics|fields\.|_mw|home", sentence)


@pytest.mark.slow
def test_the_workbook_holds_the_numbers_of_the_summary(cli, tmp_path):
    summary = cli(
        "simulate", "taars", "--xlsx", "--json", "--out", "plant", "--set", "name='=A1'"
    ).json
    book = openpyxl.load_workbook(tmp_path / "plant/report.xlsx", read_only=True)
    metrics = {key: value for _, value, _, key in list(book["Metrics"].values)[1:]}
    assert metrics == pytest.approx({key: summary[key] for key in metrics})
    heading, *months = book["Monthly"].values
    assert sum(row[heading.index("Demand, MWh")] for row in months) == pytest.approx(20_167)
    assert (book["Summary"]["B1"].value, book["Summary"]["B1"].data_type) == ("=A1", "s")
    assert "Hourly" in book.sheetnames
    book.close()

    cli("simulate", "taars", "--out", "plant")
    assert not (tmp_path / "plant/report.xlsx").exists()  # It would be out of date.


@pytest.mark.slow
def test_writing_a_report_imports_no_library_that_it_does_not_use():
    code = "import sys, json, solvarme.results.plant_results; print(json.dumps(list(sys.modules)))"
    modules = json.loads(subprocess.check_output([sys.executable, "-c", code]))
    assert "solvarme.reports.rendering" in modules
    assert not {"plotly", "xlsxwriter", "optuna"} & set(modules)
