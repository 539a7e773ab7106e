"""The first pages of a report, and the workbook's formulas."""

import re

import numpy_financial as npf
import openpyxl
import pytest

import solvarme
from solvarme import figures
from solvarme.reports.plant.plant_page import plant_page

SOLAR = ("--set=fields.new.area_m2=12000", "--set=storage.volume_m3=3000")


def page(overrides, name="taars"):
    return plant_page(solvarme.simulate(solvarme.load_scenario(name, overrides)))


def test_the_german_example_on_screen_and_on_paper(cli, browser, tmp_path):
    summary = cli("simulate", "german-town", *SOLAR, "--out", "plan", "--json").json
    drawn = browser.check(tmp_path / "plan")
    assert list(drawn)[:2] == ["Cumulative cash flow", "What moves the net present value"]
    header, text = (browser.text(it).replace("\xa0", " ") for it in ("header", "main"))
    for shown in (
        f"{1000 * summary['general_system_lcoh']:.1f} EUR/MWh",
        f"{summary['irr']:.1%}",
        "dea-2025",
    ):
        assert shown in header
    assert "/kWh" not in text.replace("CO₂/kWh", "")
    assert all(
        it in text
        for it in ("made up", "second hand", "Break-even points", "The owner’s cash flow")
    )
    assert "_" not in text
    browser.run("dispatchEvent(new Event('beforeprint'))")
    assert not any(it["clashes"] for it in browser.charts())
    # A4 has 1000 pixels between its margins.
    assert (
        browser.run("return document.querySelector('.warnings').getBoundingClientRect().bottom")
        < 1000
    )
    assert browser.pdf().startswith(b"%PDF")
    assert (tmp_path / "plan/cash_flow.csv").read_text().startswith("year,investment,")


def test_a_subsidised_npv_stands_beside_a_subsidised_cost_of_heat():
    cheap_gas = {"economics.backup_price_per_kwh": 0.35}
    assert re.search("does not pay.*break even.*more than with", page(cheap_gas).answer)
    subsidised = page(cheap_gas | {"economics.subsidy_share": 0.5})
    assert re.search("it pays.*less than with", subsidised.answer)
    solar = subsidised.headlines[0]
    assert (solar.source, solar.note) == (["general_lcoh"], "replaces heat at 0.350\xa0DKK/kWh")
    assert solar.value < 0.35


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        (
            {"economics": {"residual_share": -1, "subsidy_share": 0.9, "years": 12}},
            "zero at several rates",
        ),
        ({"economics.backup_price_per_kwh": 0}, "loses money at every rate"),
        ({"economics.subsidy_share": 1}, "the owner pays nothing in"),
    ],
)
def test_the_report_says_why_there_is_no_irr(keys, why):
    assert why in page(keys).answer


def test_the_report_says_if_only_the_end_value_pays():
    answer = page({"economics": {"residual_share": 1, "years": 5}}).answer
    assert "not paid back within that time. It pays only through what the plant is" in answer
    assert "pays only through" not in page({"economics.residual_share": 0.1}).answer


def test_each_assumption_is_marked():
    groups = [it for it in page({"economics.tax_rate": 0}).assumptions if hasattr(it, "items")]
    marks = {name: mark for it in groups[:-2] for name, _, mark in it.items}
    assert set(marks.values()) == {"given", "default"}
    told = [marks[it] for it in ("Tax rate", "Price of CO₂", "Flat field", "Flat heat exchanger")]
    assert told == ["given", "default", "default", "given"]


@pytest.mark.slow
def test_the_workbook_has_the_npv_and_the_irr_as_formulas(cli, tmp_path):
    summary = cli("simulate", "german-town", *SOLAR, "--out", "plan", "--xlsx", "--json").json
    formulas, values = (
        openpyxl.load_workbook(tmp_path / "plan/report.xlsx", data_only=it)["Cash flow"]
        for it in (False, True)
    )

    def cells(span):
        return [cell.value for row in values[span] for cell in row]

    rows = {row[0].value: row[1].value for row in formulas}
    start, rate, later = re.fullmatch(
        r"=(\w+)\+NPV\(([$\w]+),([\w:]+)\)", rows["Net present value"]
    ).groups()
    flow = [values[start].value, *cells(later)]
    assert npf.npv(values[rate.replace("$", "")].value, flow) == pytest.approx(summary["npv"])
    assert cells(re.match(r"=IRR\(([\w:]+),", rows["Internal rate of return"])[1]) == flow
    assert sum(cells(re.fullmatch(r"=SUM\((.*)\)", formulas[start].value)[1])) == pytest.approx(
        flow[0]
    )


def test_the_charts_for_notebooks():
    result = solvarme.simulate("taars")
    assert figures.cash_flow(result).data[1].y[-1] == pytest.approx(result.metrics["npv"] / 1e6)
    assert figures.tornado(result).layout.yaxis.ticktext[0].startswith(("Discount", "Fuel"))


def test_no_pipe_is_said_to_be_laid_to_an_empty_field(cli):
    said = cli("simulate", "german-town", "--set=producers.heat pump.capacity_mw=2").out
    assert "transmission pipe" not in said.lower()
    assert "of transmission pipe" in " ".join(cli("simulate", "german-town", *SOLAR).out.split())


def test_solar_heat_that_does_not_pay_its_tax_is_not_said_to_be_cheaper_than_the_backup(cli):
    taxed = ("--set=economics.tax_rate=0.3", "--set=economics.backup_price_per_kwh=0.36")
    said = " ".join(cli("simulate", "taars", *taxed).out.split())
    assert "does not pay" in said
    assert float(re.search(r"of the demand at ([\d.]+)", said)[1]) > 0.42


def test_a_store_that_is_all_that_exists_costs_its_upkeep_on_both_sides():
    pit = {"storage": {"kind": "pit", "volume_m3": 70_000, "existing": True}}
    empty = {f"fields.{name}.area_m2": 0 for name in solvarme.load_scenario("taars").fields}
    scenario = solvarme.load_scenario("taars", pit | empty | {"economics.prices": "dea-2025"})
    assert solvarme.simulate(scenario).metrics["npv"] == 0


def test_a_tier_takes_a_price_with_its_unit():
    price = {"tiers": [{"up_to": 9000, "per_unit": "100 EUR/m³"}]}
    assert (
        solvarme.load_scenario("taars", {"storage.price": price}).storage.price.tiers[0].per_unit
        == 744
    )
