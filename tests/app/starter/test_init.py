import json
from pathlib import Path

import jsonschema
import pandas as pd
import pytest
from reader_samples import GREENSBORO, LOAD_KW, load_table, saved

from solvarme import load_scenario
from solvarme.base.config.yaml_files import read_yaml
from solvarme.starter.editor_schema import scenario_schema, study_schema

ROOT = Path(__file__).parents[3]


def run_briefly(cli, study, evaluations):
    """The written study with a smaller budget, and its best design."""
    text = Path(study).read_text(encoding="utf-8")
    assert "evaluations: 10000" in text
    Path(study).write_text(
        text.replace("evaluations: 10000", f"evaluations: {evaluations}"), "utf-8"
    )
    outcome = cli("run", study, "--out", "found")
    assert outcome.status == 0, outcome.err
    return pd.read_csv("found/best.csv").iloc[0]


@pytest.mark.slow
def test_the_files_run_as_they_are_and_fit_their_schemas(cli):
    assert cli("init").status == 0
    assert cli("simulate", "town.yaml", "--json").json["demand_mwh"] == pytest.approx(20_167)
    for name, kind in (("town.yaml", "scenario"), ("town-study.yaml", "study")):
        assert f"$schema={kind}.schema.json" in Path(name).read_text(encoding="utf-8")
        schema = json.loads(Path(f"{kind}.schema.json").read_text())
        jsonschema.validate(read_yaml(Path(name)).data, schema)
    assert read_yaml(Path("town-study.yaml")).data["objectives"] == {"npv": "max"}
    assert {"flat", "foil", "trough", "tilt", "volume"} <= set(
        run_briefly(cli, "town-study.yaml", 100).index
    )


@pytest.mark.parametrize(
    ("supply_c", "ends_c"), [(62, [62, 95]), (75, [75, 95]), (110, [110, 120])]
)
def test_the_outlet_follows_the_supply_and_is_searched(cli, supply_c, ends_c):
    assert cli("init", "--set", f"network.supply_c={supply_c}").status == 0
    assert load_scenario("town.yaml").control.outlet_c == supply_c + 5
    assert read_yaml(Path("town-study.yaml")).data["variables"]["outlet"]["range"] == ends_c


def test_the_plant_and_the_ranges_are_scaled_to_the_town(cli, tmp_path, monkeypatch):
    demand = saved(tmp_path, load_table(values=LOAD_KW * 10, header="#1: load"), "my load.csv")
    flags = ("--weather", GREENSBORO, "--demand", demand, "--set", "network.demand.unit=kW")
    written = cli(
        "init", "Løgstør by", *flags, "--set", "storage.volume_m3=7", "--out", "plan", "--json"
    ).json
    study = read_yaml(Path(written["study"])).data
    monkeypatch.chdir("/")
    scenario = load_scenario(tmp_path / "plan" / study["scenario"])
    annual_mwh = LOAD_KW.sum() / 100
    area_m2 = sum(field.area_m2 for field in scenario.fields.values())
    assert area_m2 == pytest.approx(9999 * annual_mwh / 20_167, rel=0.03)
    assert study["variables"]["flat"]["range"] == pytest.approx([0, annual_mwh], rel=0.03)
    assert (scenario.name, scenario.storage.volume_m3) == ("Løgstør by", 7)
    assert Path(scenario.network.demand.file).samefile(demand)
    assert scenario.weather.latitude_deg is None


def test_nothing_is_overwritten_and_nothing_is_written_on_a_fault(cli, tmp_path):
    assert cli("init", "--demand", "absent.csv").status == 2
    assert cli("init", "../elsewhere").status == 2
    assert not list(tmp_path.iterdir())
    Path("town-study.yaml").write_text("mine")
    assert "exists already" in cli("init").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_schemas_accept_the_bundled_files_and_catch_slips():
    for folder, schema in (("scenarios", scenario_schema()), ("studies", study_schema())):
        validator = jsonschema.Draft202012Validator(schema)
        validator.check_schema(schema)
        for path in (ROOT / folder).glob("*.yaml"):
            validator.validate(read_yaml(path).data)
    validator = jsonschema.Draft202012Validator(scenario_schema())
    assert validator.is_valid({"extends": "taars", "fields": {"foil": None, "flat": {"price": 9}}})
    assert not validator.is_valid({"storage": {"volume": 1}})
    assert not validator.is_valid({"fields": {"flat": {"collector": "heatboast"}}})


@pytest.mark.slow
def test_from_billunds_load_and_karups_weather_to_an_optimum_in_three_commands(cli, shared):
    files = (
        "--weather",
        shared / "data/weather/dmi-karup-2025.csv",
        "--demand",
        shared / "data/demand/billund.csv",
    )
    site = ("--set", "weather.latitude_deg=56.29", "--set", "weather.longitude_deg=9.11")
    assert cli("init", "billund", *files, *site).status == 0
    first = cli("simulate", "billund.yaml", "--json").json
    best = run_briefly(cli, "billund-study.yaml", 1000)
    assert best["demand_mwh"] == pytest.approx(127_995, rel=1e-4)
    assert best["npv"] > first["npv"] > 0
    assert 0.15 < best["solar_fraction"] < 0.5
    assert "248 hours" in Path("found/summary.json").read_text(encoding="utf-8")
