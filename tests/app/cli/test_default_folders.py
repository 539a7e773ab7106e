"""A result replaces only the one of the same name and file."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from solvarme import run_study
from solvarme.studies.storing.folder import write_results
from solvarme.studies.storing.sources import Source

STUDY = "scenario: {}\ncases: {{storage.volume_m3: [1000, 2000]}}"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(path, text=""):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)
    return Path(path)


def written(name, file, telling="hourly.csv", **summary):
    texts = {telling: "", "summary.json": json.dumps({"name": name} | summary)}
    files = {key: lambda path, text=text: path.write_text(text) for key, text in texts.items()}
    return write_results(None, files, Source(name, Path(file))).name


def as_from_an_earlier_release(folder):
    for path in Path(folder).rglob(".solvarme-files.json"):
        manifest = json.loads(path.read_text())
        del manifest["source"]
        path.write_text(json.dumps(manifest))


def interrupt(study):
    def stop(done, planned):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(study, progress=stop, jobs=1)


def test_each_name_and_file_keeps_its_folder_when_another_is_deleted():
    one, other = saved("a/town.yaml"), saved("b/town.yaml")
    runs = [("Gas +20%", one), ("Gas -20%", one), ("Gas +20%", other)]
    for _ in range(2):
        assert [written(*run) for run in runs] == ["gas-20", "gas-20--2", "gas-20--3"]
    assert written(*runs[0], telling="designs.csv") == "gas-20--study"
    shutil.rmtree("results/gas-20")
    assert written("Gas +20%", Path("a/../b/town.yaml").absolute()) == "gas-20--3"


def test_commands_that_run_at_once_get_a_folder_each():
    files = [saved(f"{number}/town.yaml") for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda file: written("town", file), files))) == 4


@pytest.mark.parametrize("carry", [shutil.copytree, shutil.move])
def test_a_copied_or_moved_project_keeps_its_folders(tmp_path, monkeypatch, carry):
    Path("old").mkdir()
    monkeypatch.chdir("old")
    assert [written("town", saved(f"{it}/town.yaml")) for it in "ab"] == ["town", "town--2"]
    monkeypatch.chdir(tmp_path)
    carry("old", "new")
    monkeypatch.chdir("new")
    assert [written("town", f"{it}/town.yaml") for it in "ba"] == ["town--2", "town"]


def test_an_earlier_releases_folder_is_told_by_its_name_or_its_log():
    file = saved("town.yaml")
    written("Gas +20%", file)
    as_from_an_earlier_release("results")
    assert [written(name, file) for name in ("Gas -20%", "Gas +20%")] == ["gas-20--2", "gas-20"]
    logs = [saved(f"{it}/log.csv", it) for it in "ba"]
    written("log", logs[1], "rows.csv", inputs={"checksums": {str(logs[1].absolute()): "0"}})
    as_from_an_earlier_release("results/log-tracking")
    assert [written("log", it, "rows.csv") for it in logs] == ["log-tracking--2", "log-tracking"]


@pytest.mark.slow
@pytest.mark.parametrize(("command", "folder"), [("simulate", "town"), ("yield", "town-yield")])
def test_the_command_says_where_it_wrote(cli, command, folder):
    first, second = (saved(f"{it}/town.yaml", "extends: taars") for it in "ab")
    for file, ending in ((first, ""), (second, "--2"), (first, "")):
        outcome = cli(command, file)
        assert f"Results are in {Path('results', folder + ending)};" in outcome.out
        assert ("holds another result" in outcome.err) == bool(ending)


@pytest.mark.slow
@pytest.mark.parametrize("earlier_release", [False, True])
def test_two_studies_of_one_name_each_resume_their_own_run(cli, earlier_release):
    north = saved("north/study.yaml", STUDY.format("taars"))
    south = saved("south/study.yaml", STUDY.format("taars-high-demand"))
    interrupt(north)
    if earlier_release:
        as_from_an_earlier_release("results")
    interrupt(south)
    for study, folder in ((south, "study--2"), (north, "study")):
        outcome = cli("run", study, "--resume")
        assert "Resuming after" in outcome.err
        assert f"Results are in {Path('results', folder)};" in outcome.out
    if earlier_release:
        as_from_an_earlier_release("results")
    assert [run_study(it).folder.name for it in (south, north)] == ["study--2", "study"]
    Path("south").rename("moved")
    assert "finished already" in cli("run", "moved/study.yaml", "--resume").err
    keys = {"scenario": "taars", "cases": {"storage.volume_m3": [1]}}
    assert [run_study(keys).folder.name for _ in range(2)] == ["study--3"] * 2
