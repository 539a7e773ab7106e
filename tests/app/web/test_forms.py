"""Forms, edits and sliders, without a browser."""

import io
from itertools import chain

import numpy as np
import pandas as pd
import pytest
from reader_samples import HOURS, LOAD_KW, SITE, greensboro, load_table

import solvarme
from solvarme import InputError
from solvarme.base.config.paths import value_at, with_values
from solvarme.scenarios import BUNDLED
from solvarme.web import editing
from solvarme.web.plant_forms import plant_groups
from solvarme.web.sliders import curves, sliders
from solvarme.web.town_forms import town_groups
from solvarme.web.workspace import Workspace

NAMES = sorted(it.stem for it in BUNDLED.glob("*.yaml"))


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def entries(workspace, keys):
    groups = chain(town_groups(workspace, keys)[0], *plant_groups(keys).values())
    return [it for group in groups for it in (*group["entries"], *group["more"])]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_scenario_is_the_same_when_it_is_opened_and_each_entry_is_typed_again(workspace, name):
    keys = workspace.opened(name)
    for entry in entries(workspace, keys):
        text = entry["text"]
        keys = editing.typed(keys, entry["path"], text if isinstance(text, str) else ";".join(text))
    expected = solvarme.simulate(name).metrics
    found = solvarme.simulate(workspace.scenario(keys)).metrics
    assert found == pytest.approx(expected, rel=1e-9, nan_ok=True)


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        ("storage.volume_m3", " 2500,5 ", 2500.5),
        ("storage.volume_m3", "12 500", 12_500),
        ("economics.discount_rate", "3,5 %", 0.035),
        ("economics.backup_price_per_kwh", "550", 0.55),
        ("economics.backup_price_per_kwh", "5,5 ct/kWh", "5,5 ct/kWh"),
        ("economics.backup_price_per_kwh", "\t".join(["50,5"] * 12), [0.0505] * 12),
        ("network.supply_c", ", ".join(["70"] * 12), [70] * 12),
        ("network.supply_c", "{column: Frem}", {"column": "Frem"}),
        ("control.night_cooling", "true", True),
        ("name", "2024", "2024"),
        ("storage.volume_m3", "", None),
    ],
)
def test_values_as_people_type_them(workspace, path, text, value):
    keys = editing.typed(workspace.opened("new-town"), "economics.show_per", "MWh")
    assert value_at(editing.typed(keys, path, text), path) == value


def test_a_point_that_may_separate_thousands_is_not_guessed(workspace):
    with pytest.raises(InputError, match=r"write 5000 or 5\.0000"):
        editing.typed(workspace.opened("new-town"), "fields.plates.area_m2", "5.000")


def test_what_is_built_stays_while_the_plan_grows(workspace):
    keys = editing.typed(workspace.opened("utility"), "storage.volume_m3", "4000")
    expected = solvarme.evaluate("utility", {"storage.volume_m3": 4000})["npv"][0]
    assert solvarme.simulate(workspace.scenario(keys)).metrics["npv"] == expected
    corrected = editing.typed(workspace.opened("utility"), "storage.existing.volume_m3", "3000")
    assert solvarme.simulate(workspace.scenario(corrected)).metrics["investment"] == 0


def test_a_renamed_field_keeps_its_place_and_no_name_is_given_twice(workspace):
    keys = editing.renamed(workspace.opened("taars"), "fields.foil", "Øst")
    assert list(keys["fields"]) == ["flat", "Øst", "trough"]
    for name in ("FLAT", "a.b", "12", ""):
        with pytest.raises(InputError):
            editing.renamed(keys, "fields.trough", name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["utility", "german-town", "taars", "dronninglund", "bronderslev"])
def test_a_curve_is_what_its_slider_would_give(workspace, name):
    scenario = workspace.scenario(workspace.opened(name))
    ranges = sliders(scenario)
    found = curves(scenario, "npv", ranges)
    for slider in ranges:
        path = slider["path"]
        assert slider["low"] <= slider["value"] <= slider["high"]
        expected = solvarme.evaluate(scenario, {path: found[path]["x"][::12]})["npv"]
        np.testing.assert_allclose(found[path]["y"][::12], expected, rtol=1e-9, atol=1e-3)


def test_a_pit_can_be_planned_in_place_of_a_built_tank(workspace):
    plan = {"storage.kind": "pit", "storage.volume_m3": 60_000}
    keys = workspace.opened("utility")
    for path, value in plan.items():
        keys = editing.typed(keys, path, str(value))
    expected = solvarme.simulate(solvarme.load_scenario("utility", plan)).metrics["npv"]
    assert solvarme.simulate(workspace.scenario(keys)).metrics["npv"] == expected


def test_the_same_file_keeps_its_settings_and_another_does_not(workspace):
    keys = editing.with_file(workspace.opened("new-town"), "network.demand", "load.csv")
    keys = editing.typed(keys, "network.demand.year", "2017")
    for name, year in (("load.csv", 2017), ("load (2).csv", 2017), ("load-2024.csv", None)):
        assert (
            value_at(editing.with_file(keys, "network.demand", name), "network.demand.year") == year
        )


@pytest.mark.parametrize(
    ("path", "text"), [("storage.existing.volume_m3", ""), ("economics.discount_rate", "400")]
)
def test_what_would_mislead_is_refused(workspace, path, text):
    with pytest.raises(InputError, match=path):
        editing.typed(workspace.opened("utility"), path, text)


def test_a_new_town_has_no_price_that_another_currency_would_relabel(workspace):
    keys = workspace.opened("new-town")
    in_dkk, in_eur = (
        solvarme.simulate(workspace.scenario(it)).metrics["irr"]
        for it in (keys, editing.typed(keys, "economics.currency", "EUR"))
    )
    assert in_eur == pytest.approx(in_dkk)


DEMAND, PRICES = "network.demand", "economics.electricity_price_per_kwh"


def first_entries(workspace, path, content, name="data.csv", **settings):
    """The options of each setting that the form of an uploaded file shows at once."""
    if not isinstance(content, bytes):
        content = content.to_csv().encode()
    block = {"file": workspace.add(name, content), **settings}
    groups, _ = town_groups(workspace, with_values(workspace.opened("new-town"), {path: block}))
    group = next(group for group in groups if group["path"] == path)
    return {
        entry["path"].removeprefix(f"{path}."): [typed for typed, _ in entry["options"]]
        for entry in group["entries"]
    }


def test_a_sound_file_is_asked_nothing(workspace):
    assert first_entries(workspace, DEMAND, load_table(), base_c=16) == {}


@pytest.mark.parametrize("sheets", [["East", "West"], ["Gas or oil", "Chips"]])
def test_the_sheets_of_a_workbook_are_offered(workspace, sheets):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for sheet in sheets:
            load_table().head(20).to_excel(writer, sheet_name=sheet)
    assert first_entries(workspace, DEMAND, book.getvalue(), "load.xlsx") == {"sheet": sheets}


def test_the_areas_and_units_of_a_price_file_are_offered(workspace):
    prices = pd.concat(
        load_table(values=LOAD_KW * factor, header="Price [EUR/MWh]").assign(Area=area)
        for area, factor in (("DK1", 0.01), ("DK2", 0.02))
    )
    assert first_entries(workspace, PRICES, prices, unit="EUR/MWh") == {
        "where": ["{Area: DK1}", "{Area: DK2}"],
        "unit": ["DKK/kWh", "øre/kWh", "EUR/MWh", "ct/kWh", "DKK/GJ"],
    }


def test_a_demand_without_a_unit_is_asked_for_one(workspace):
    units = ["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh", "MJ", "GJ"]
    assert first_entries(workspace, DEMAND, load_table(header="load")) == {"unit": units}


def test_a_demand_with_two_likely_columns_is_asked_for_one(workspace):
    table = load_table(header="East kW").assign(**{"West kW": 5.5})
    assert first_entries(workspace, DEMAND, table) == {"column": ["time", "East kW", "West kW"]}


def test_a_gap_asks_for_another_year_and_offers_none(workspace):
    table = load_table()[HOURS.month != 6]
    assert first_entries(workspace, DEMAND, table) == {"year": []}


def test_a_faulty_key_comes_first_though_it_is_not_about_the_file(workspace):
    assert list(first_entries(workspace, DEMAND, load_table(), base_c="warm")) == ["base_c"]


@pytest.mark.parametrize(
    ("change", "site", "asked"),
    [
        (lambda rows: rows, {}, []),
        (lambda rows: rows * [100, 1, 1, 1], SITE, ["columns.ghi", "radiation_unit"]),
        (lambda rows: rows.rename(columns={"temp_air": "x"}), SITE, ["columns.air"]),
        (
            lambda rows: rows[["dni", "temp_air"]].rename(columns={"dni": "beam"}),
            SITE,
            ["columns.dni", "columns.dhi", "columns.bhi"],
        ),
    ],
)
def test_a_weather_file_is_asked_for_each_setting_that_would_mend_it(
    workspace, change, site, asked
):
    shown = first_entries(workspace, "weather", change(greensboro()), **site)
    assert list(shown) == ["latitude_deg", "longitude_deg", *asked]
