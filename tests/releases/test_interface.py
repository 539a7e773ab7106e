"""What was written against a release keeps working, and keeps its meaning."""

import json
import shutil
import subprocess
import sys

import pytest
from releases import freeze

from solvarme import run_study


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def lost(old, new, path=""):
    """The paths whose value has changed or gone. New keys are welcome."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return [] if old == new else [path]
    return [it for key in old for it in lost(old[key], new.get(key), f"{path}/{key}")]


@pytest.mark.slow
def test_the_program_runs(release, users_files, tmp_path):
    pytest.importorskip("distributed")
    shutil.copytree(release / "inputs", tmp_path / "work")
    shutil.copytree(users_files, tmp_path / "work", dirs_exist_ok=True)
    program = [sys.executable, release / "program.py"]
    done = subprocess.run(program, cwd=tmp_path / "work", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "All of it ran.\n"), done.stderr


def test_the_program_uses_every_function_and_argument(release):
    old, program = recorded(release, "interface"), (release / "program.py").read_text("utf-8")
    words = [name.removeprefix("figures.") for name in old["functions"]]
    words += [f"{it['name']}=" for function in old["functions"].values() for it in function]
    assert [word for word in words if word not in program] == []


def test_the_programs_up_to_a_release_use_all_of_its_flags(release):
    paths = [path for path in release.parent.glob("v*/program.py") if path.parent <= release]
    programs = "".join(path.read_text("utf-8") for path in paths)
    commands = recorded(release, "interface")["flags"]
    words = [word for name, flags in commands.items() for word in (f"{name} ", *flags)]
    assert [word for word in words if word not in programs] == []


def allows(new_form, old_form):
    """Whether a form of value, such as `number 0 90`, includes all of an older one."""
    (kind, *limits), (old_kind, *old_limits) = new_form.split(), old_form.split()
    if kind not in ("number", "integer") or old_kind not in (kind, "integer"):
        return new_form == old_form
    (low, high), (old_low, old_high) = map(float, limits), map(float, old_limits)
    return low <= old_low and old_high <= high


@pytest.mark.releases(since="v0_2")
def test_every_key_takes_all_that_it_took(release):
    now = freeze.keys()
    refused = [
        (path, old)
        for path, forms in recorded(release, "keys").items()
        for old in forms.split("|")
        if not any(allows(new, old) for new in now.get(path, "nothing").split("|"))
    ]
    assert refused == []


def test_every_parameter_keeps_its_name_place_and_default(release):
    old, new = recorded(release, "interface"), freeze.interface()
    for name, parameters in old["functions"].items():
        now = new["functions"][name]
        placed = [it for it in parameters if it["kind"] != "KEYWORD_ONLY"]
        assert now[: len(placed)] == placed, name
        assert all(it in now for it in parameters), name
        assert all("_empty" not in it["default"] for it in now if it not in parameters), name
    for name, flags in old["flags"].items():
        assert set(flags) <= set(new["flags"][name]), name


@pytest.mark.slow
def test_the_bundled_scenarios_studies_and_collectors_keep_their_values(release):
    assert lost(recorded(release, "values"), freeze.values()) == []


def test_a_scenario_with_most_keys_keeps_its_meaning(release):
    assert lost(recorded(release, "town"), freeze.town()) == []


@pytest.mark.slow
@pytest.mark.releases(since="v0_2", until="v0_2")
def test_a_study_of_alternatives_runs(release):
    result = run_study("study.yaml")
    assert list(result.best["alternative"]) == ["Sun", "Air"]
    sun = result.designs[result.designs["alternative"] == "Sun"]
    assert sorted(set(sun["volume"].round())) == [10_000, 30_000]
    assert set(sun["air.heat_mwh"]) == {0}


@pytest.mark.slow
@pytest.mark.releases(until="v0_1")
def test_a_study_with_most_keys_runs(release, tmp_path):
    result = run_study("study.yaml")
    assert (result.summary["kind"], len(result.designs), len(result.samples)) == ("front", 32, 8)
    assert list(result.best)[:6] == [
        "network.demand_scale",
        "plates",
        "troughs",
        "tilt",
        "volume",
        "pump",
    ]
    assert set(result.designs["troughs"]) <= {0, 1000, 2000, 3000, 4000}
    assert len(result.summary["published"]) == 2
    assert (tmp_path / "trials.db").is_file()
