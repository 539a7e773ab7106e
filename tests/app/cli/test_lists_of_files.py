"""A list of files works in the commands, in Python, in studies and on the page."""

import io
import zipfile
from pathlib import Path

import pytest
from reader_samples import LOAD_KW, SITE, greensboro, load_table

import solvarme
from solvarme.base.errors import InputError
from solvarme.web import downloads
from solvarme.web.town_forms import town_groups
from solvarme.web.workspace import Workspace

pytestmark = pytest.mark.slow

PLANT = """\
extends: taars
weather:
  file: [sun.csv, {file: air.csv, air_unit: 0.1 C}]
  latitude_deg: 36.1
  longitude_deg: -79.95
network:
  demand: {file: [late.csv, early.csv]}
"""
STUDY = """\
scenario: plant.yaml
variables: {volume: {path: storage.volume_m3, values: [1000, 2000]}}
objectives: {npv: max}
uncertainty:
  weather:
    files:
      - [sun.csv, air.csv]
      - {file: [dull.csv, air.csv], air_unit: 0.1 C, latitude_deg: 36.1, longitude_deg: -79.95}
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    (folder := tmp_path / "project").mkdir()
    monkeypatch.chdir(folder)
    greensboro()[["ghi", "dni", "dhi"]].to_csv("sun.csv")
    (greensboro()[["temp_air"]] * 10).to_csv("air.csv")
    load_table()[:4000].to_csv("early.csv")
    load_table()[4000:].to_csv("late.csv")
    Path("plant.yaml").write_text(PLANT)
    Path("study.yaml").write_text(STUDY)
    return folder


def test_files_and_tables_give_the_result_of_one(project, monkeypatch):
    load, site = load_table().iloc[:, 0], {f"weather.{key}": it for key, it in SITE.items()}
    whole = solvarme.simulate(
        solvarme.load_scenario("taars", site, weather=greensboro(), demand=load)
    )
    weather = [project / "sun.csv", greensboro()[["temp_air"]]]
    mixed = solvarme.load_scenario(
        "taars", site, weather=weather, demand=["early.csv", load[4000:]]
    )
    monkeypatch.chdir(project.parent)
    listed = solvarme.simulate(project / "plant.yaml")
    assert len(listed.inputs["checksums"]) == 4
    for result in (listed, solvarme.simulate(mixed)):
        assert result.metrics["npv"] == pytest.approx(whole.metrics["npv"])


def test_uncertain_years_are_joined_too(project, monkeypatch):
    (greensboro()[["ghi", "dni", "dhi"]] * 0.9).to_csv("dull.csv")
    monkeypatch.chdir(project.parent)
    assert len(solvarme.run_study(project / "study.yaml", out="out").samples) == 2


def test_the_commands_take_several(cli, project, monkeypatch):
    monkeypatch.chdir(project)
    site = [f"--set=weather.{key}={value}" for key, value in SITE.items()]
    site.append("--set=weather.file.1.air_unit=0.1 C")
    weather = cli("weather", "sun.csv", "air.csv", *site, "--json").json
    assert weather["mean_air_c"] == pytest.approx(greensboro()["temp_air"].mean())
    demand = cli("demand", "late.csv", "early.csv", "--json").json
    assert demand["annual_mwh"] == pytest.approx(LOAD_KW.sum() / 1000)
    flags = ["--weather=sun.csv", "--weather=air.csv", "--demand=late.csv", "--demand=early.csv"]
    npv = cli("simulate", "taars", *flags, *site, "--json").json["npv"]
    assert npv == pytest.approx(solvarme.simulate("plant.yaml").metrics["npv"])
    cli("init", "town", *flags, *site)
    assert str(project) not in Path("town.yaml").read_text("utf-8")
    assert len(solvarme.simulate("town.yaml").inputs["checksums"]) == 4


def test_a_missing_file_is_named():
    Path("early.csv").unlink()
    with pytest.raises(InputError, match=r"plant.yaml:7: network.demand.file.1.* not a file"):
        solvarme.load_scenario("plant.yaml")


def test_the_page_opens_and_packs_them(project):
    workspace = Workspace(project)
    keys = workspace.opened("plant.yaml")
    assert keys["network"]["demand"]["file"] == ["./late.csv", "./early.csv"]
    groups, faults = town_groups(workspace, keys)
    assert not faults
    assert "./late.csv, ./early.csv" in [group.get("file") for group in groups]
    with zipfile.ZipFile(io.BytesIO(downloads.project(workspace, keys, None))) as archive:
        archive.extractall("unpacked")
    names = solvarme.load_scenario("unpacked/scenario.yaml").weather.file_names
    assert names == [str(project / "unpacked/data" / name) for name in ("sun.csv", "air.csv")]
    keys["network"]["demand"]["file"][0] = "./../outside.csv"
    with pytest.raises(InputError):
        workspace.scenario(keys)
