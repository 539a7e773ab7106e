"""Commands that meet other results, other commands, a full disk or a spreadsheet."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from solvarme import InputError, figures, load_result, run_study
from solvarme.optimizer import record

STUDY = {
    "name": "Taars",
    "scenario": "taars",
    "variables": {"flat": {"path": "fields.flat.area_m2", "range": [100, 9000]}},
    "objectives": {"net_lcoh": "min", "solar_fraction": "max"},
    "algorithm": {"name": "nsga2", "evaluations": 24, "population": 8},
}


@pytest.fixture(autouse=True)
def study_file(cli):
    Path("study.yaml").write_text(json.dumps(STUDY))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def interrupt(**arguments):
    def stop(done, planned):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study("study.yaml", progress=stop, **arguments)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "other"),
    [
        ("run study.yaml", "simulate taars", "taars--plant"),
        ("simulate taars", "run study.yaml", "taars--study"),
    ],
)
def test_a_study_and_a_plant_of_one_name_are_both_kept(cli, first, second, other):
    assert cli(*first.split()).status == 0
    before = contents("results/taars")
    for _ in range(2):
        assert other in cli(*second.split()).out
    assert contents("results/taars") == before
    assert sorted(path.name for path in Path("results").iterdir()) == ["taars", other]


def test_no_other_kind_replaces_a_study_even_beside_a_damaged_summary(cli):
    run_study("study.yaml", out="out")
    for line in ("report out/best.csv", "simulate taars", "yield taars"):
        before = contents("out")
        outcome = cli(*line.split(), "--out", "out")
        assert (outcome.status, "replace the study's" in outcome.err) == (2, True), line
        assert contents("out") == before
        Path("out/summary.json").write_text("{")


def test_a_running_or_unfinished_study_keeps_its_folder(cli):
    said = []

    def intrude(done, planned):
        said.append(cli("simulate", "taars", "--out", "out").err)
        said.append(cli("run", "study.yaml", "--out", "out").err)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study("study.yaml", out="out", progress=intrude)
    assert "running or unfinished study" in said[0]
    assert "another run is writing here" in said[1]
    assert cli("simulate", "taars", "--out", "out").status == 2
    assert "Resuming after 8" in cli("run", "study.yaml", "--out", "out", "--resume").err


@pytest.mark.slow
def test_a_study_that_began_in_a_plants_folder_ends_beside_that_plant(cli):
    cli("simulate", "taars", "--out", "out")
    interrupt(out="begun")
    Path("begun/.solvarme-unfinished").rename("out/.solvarme-unfinished")
    assert cli("run", "study.yaml", "--out", "out", "--resume").status == 0
    assert len(load_result("out").designs) == 24
    assert load_result("out/earlier-plant-1").scenario.name == "Taars"


def test_a_full_disk_is_named_and_the_run_resumes(cli, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("solvarme.studies.output.files.write_csv", full)
        outcome = cli("run", "study.yaml", "--out", "out")
    assert (outcome.status, "--resume" in outcome.err) == (1, True)
    assert f"{Path('out/best.csv')}: No space left" in outcome.err
    assert "Resuming after 24" in cli("run", "study.yaml", "--out", "out", "--resume").err


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits on a file's size")
def test_a_checkpoint_that_cannot_grow_is_not_called_damaged():
    interrupt(out="out")
    limited = "import resource as r, solvarme.cli as c; r.setrlimit(r.RLIMIT_FSIZE, (9, 9))"
    line = ["-B", "-c", f"{limited}; c.main()", "run", "study.yaml", "--out", "out", "--resume"]
    done = subprocess.run([sys.executable, *line], capture_output=True, text=True)
    assert (done.returncode, "--resume" in done.stderr) == (1, True), done.stderr
    assert "error: out/.solvarme-unfinished/" in done.stderr
    assert "remove" not in done.stderr


def test_a_lost_database_is_named(cli, monkeypatch):
    def lost(*arguments):
        raise record.StorageInternalError("disk I/O error")

    monkeypatch.setattr("optuna.Study.add_trial", lost)
    outcome = cli("run", "study.yaml", "--set", "database=sqlite:///trials.db")
    assert "Recording the trials in sqlite:///" in outcome.err
    assert "trials.db: cannot be written to (disk I/O error)" in outcome.err
    assert (outcome.status, "--resume" in outcome.err) == (1, True)


SAVED = {
    "danish": lambda table: table.to_csv(sep=";", decimal=",", index=False).encode(),
    "decimal commas": lambda table: table.to_csv(decimal=",", index=False).encode(),
    "unicode text": lambda table: table.to_csv(sep="\t", index=False).encode("utf-16"),
    "empty": lambda table: b"",
}


@pytest.mark.slow
@pytest.mark.parametrize("how", SAVED)
def test_a_table_that_a_spreadsheet_saved_is_blamed_by_its_name(cli, how):
    run_study("study.yaml", out="out")
    cli("simulate", "taars", "--out", "plant")
    for name in ("out/pareto", "out/best", "out/designs", "plant/hourly", "plant/monthly"):
        path = Path(f"{name}.csv")
        original = path.read_bytes()
        path.write_bytes(SAVED[how](pd.read_csv(path)))
        for read in (load_result, figures.front) if "out" in name else (load_result,):
            with pytest.raises(InputError, match=rf"{path.name}: .*spreadsheet"):
                read(path.parent)
        if path.stem == "pareto":
            assert "pareto.csv: " in cli("report", "out/best.csv").err
            assert "pareto.csv: " in cli("run", "study.yaml", "--out", "out", "--resume").err
        path.write_bytes(original)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits on a file's size")
@pytest.mark.parametrize(
    ("command", "file"), [("example", "weather.csv"), ("init", "scenario.schema.json")]
)
def test_first_files_that_do_not_fit_are_named_and_leave_nothing(cli, command, file):
    limit = "import resource as r, solvarme.cli as c; r.setrlimit(r.RLIMIT_FSIZE, (20000, 20000))"
    line = [sys.executable, "-B", "-c", f"{limit}; c.main()", command, "--out", "new/town"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, f"error: new/town/{file}: File too large" in done.stderr) == (1, True)
    assert not Path("new").exists()
    assert cli(command, "--out", "new/town").status == 0
