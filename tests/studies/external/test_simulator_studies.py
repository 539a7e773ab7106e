"""Studies of an external simulator: fronts, cases, time limits, resuming and clusters."""

import json
import signal
import subprocess
import sys
import time

import psutil
import pytest
from genopt_projects import PYTHON, calls, edit, without_report, write_project  # noqa: F401

from solvarme import run_study
from solvarme.base.errors import InputError
from solvarme.study import load_plan

STUDY = {
    "simulator": {
        "command": [*PYTHON, "sim.py"],
        "templates": {"x.txt": "template.txt"},
        "output_files": ["f.txt", "console.txt"],
        "outputs": {"f": "f(x) ="},
    },
    "variables": {"x1": {"range": [0, 3], "step": 1}, "x2": {"values": [0, 0.5]}},
    "objectives": {"f": "min"},
    "algorithm": "mesh",
}
# Starts a child in a session of its own and one that is orphaned, and then hangs.
HANG = """
    import signal, subprocess, time
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    nap = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]
    child = subprocess.Popen(nap, start_new_session=True)
    orphan = subprocess.getoutput("sleep 60 >/dev/null 2>&1 & echo $!")
    open("pids.new", "w").write(f"{os.getpid()} {child.pid} {orphan}")
    os.rename("pids.new", "pids")
    time.sleep(60)"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def study(folder, body="", **changes):
    write_project(folder, body=body)
    (folder / "study.yaml").write_text(json.dumps(STUDY | changes, indent=1))
    return folder / "study.yaml"


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def alive(pids):
    def running(pid):
        try:
            return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, pids.split()))


def test_a_front_with_a_constraint(tmp_path):
    path = study(
        tmp_path,
        'print("heat:", 10 * x[0] + x[1])',
        objectives={"f": "min", "heat": "max"},
        constraints=["heat <= 20.2"],
        algorithm="auto",
    )
    result = run_study(path, out=tmp_path / "out", overrides={"simulator.outputs.heat": "heat:"})
    assert result.pareto["heat"].tolist() == [0, 0.5, 10, 10.5, 20]
    assert sorted(calls(tmp_path))[:2] == ["0.0 0", "0.0 0.5"]
    assert not (tmp_path / "out" / "runs").exists()


def test_runs_overlap_and_have_folders_of_their_own(tmp_path):
    # Each run waits until a second one has started.
    body = """import time
while len(open(calls.name).readlines()) < 2: time.sleep(0.01)
f += float(open("data/offset").read())"""
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "offset").write_text("100")
    keys = {"time_limit_s": 30, "keep_folders": True, "copy_in": ["data"], "jobs": 2}
    overrides = {f"simulator.{key}": value for key, value in keys.items()}
    result = run_study(study(tmp_path, body), out=tmp_path / "out", overrides=overrides)
    assert result.designs["f"].tolist() == [100, 101, 104, 109, 100.25, 101.25, 104.25, 109.25]
    assert (tmp_path / "out/runs/run-7/x.txt").read_text() == "2.0 0.5\n"


def test_cases_share_the_jobs(tmp_path):
    # Gives the number of run folders, once a second run has started.
    body = """import time
while len(open(calls.name).readlines()) < 2: time.sleep(0.01)
f = len(os.listdir(".."))"""
    variables = {"x1": {"range": [0, 1]}}
    algorithm = {"name": "golden-section", "evaluations": 3}
    path = study(tmp_path, body, variables=variables, algorithm=algorithm, cases={"x2": [0, 1, 2]})
    overrides = {"simulator.time_limit_s": 30}
    result = run_study(path, out=tmp_path / "out", jobs=2, overrides=overrides)
    assert len(result.designs) == 9
    assert result.designs["f"].max() == 2


@pytest.mark.parametrize("searches", [True, False])
def test_cases_and_constants(tmp_path, searches):
    variables = {"x1": {"values": [3, 1]}} if searches else {}
    path = study(tmp_path, "assert f != 5", variables=variables, cases={"x2": [0, 2, 3]})
    result = run_study(path, out=tmp_path / "out", overrides={} if searches else {"x1": 1})
    assert result.best["f"].fillna(-1).tolist() == [1, 13 if searches else -1, 10]
    (kept,) = (tmp_path / "out" / "runs").iterdir()
    assert kept.name == ("run-2-2" if searches else "run-2-1")


@pytest.mark.slow
@posix
def test_a_hung_run_fails_and_its_children_are_ended(tmp_path):
    path = study(tmp_path, f"if f == 0:{HANG}")
    result = run_study(path, out=tmp_path / "out", overrides={"simulator.time_limit_s": 1.5})
    assert result.designs["status"].tolist() == ["failed"] + ["feasible"] * 7
    assert "time limit of 1.5 s" in result.summary["warnings"][-1]
    wait_for(lambda: not alive((tmp_path / "out/runs/run-1/pids").read_text()))


@pytest.mark.slow
@posix
@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_resuming_repeats_no_finished_run(tmp_path, how):
    """The second run hangs while the other six of its batch end, and one of those fails."""
    flag, out = tmp_path / "hang", tmp_path / "out"
    flag.touch()
    path = study(tmp_path, f"assert f != 9\nif f == 1 and os.path.exists({str(flag)!r}):{HANG}")
    command = [sys.executable, "-m", "solvarme", "run", path, "--out", out, "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            next(line for line in run.stderr if line.startswith("75%"))
            wait_for(lambda: len(calls(tmp_path)) == 8 and (out / "runs/run-2/pids").exists())
            wait_for(lambda: len(list((out / "runs").iterdir())) == 2)
            time.sleep(0.5)  # For the last result to reach the checkpoint.
            pids = (out / "runs/run-2/pids").read_text()
            run.send_signal(getattr(signal, how))
            said = run.communicate(timeout=60)[1]
        finally:
            run.kill()
    if how == "SIGTERM":
        assert ("--resume" in said, "Traceback" in said, alive(pids)) == (True, False, [])

    flag.unlink()
    with pytest.raises(InputError, match="unfinished run of 7 evaluations"):
        run_study(path, out=out)
    edit(tmp_path / "template.txt", "\n", " \n")
    with pytest.raises(InputError, match="inputs have changed"):
        run_study(path, out=out, resume=True)
    edit(tmp_path / "template.txt", " \n", "\n")
    result = run_study(path, out=out, resume=True, overrides={"simulator.time_limit_s": 30})
    assert calls(tmp_path)[8:] == ["1.0 0"]
    wait_for(lambda: not alive(pids))
    assert result.designs["f"].fillna(-1).tolist() == [0, 1, 4, -1, 0.25, 1.25, 4.25, 9.25]


def test_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    path = study(tmp_path, "assert f != 4")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, **options
    ) as cluster:
        result = run_study(path, out=tmp_path / "out", scheduler=cluster.scheduler_address)
        assert cluster.workers[0].state.executed_count == 8
    assert result.designs["f"].fillna(-1).tolist() == [0, 1, -1, 9, 0.25, 1.25, 4.25, 9.25]
    assert (tmp_path / "out/runs/run-3/solvarme-failure.txt").is_file()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"scenario": "taars"}, "scenario is given beside a simulator"),
        ({"simulator.outputs.g": {"function": "%x11%"}}, "name %x11%; did you mean x1?"),
        ({"simulator.templates": {"../x.txt": "template.txt"}}, "not in a run's folder"),
        ({"simulator.command": "sim > out"}, "no shell reads it"),
        ({"simulator.copy_in": ["none"]}, "is not there"),
        ({"x3": 1}, "overrides: %x3% is in no template"),
        ({"variables.x2.values": [[1]]}, "give a number or text"),
        ({"variables.x2.start": 7}, "starts at 7; give one of its values"),
        ({"variables.x1": {"range": [0, None], "start": 1}, "algorithm": "auto"}, "range is open"),
        ({"algorithm": {"name": "hooke-jeeves", "steps": {"y": 1}}}, "y is not a variable"),
        ({"algorithm": "nelder-mead"}, "variables.x1 is discrete"),
    ],
)
def test_faults_are_found_before_any_run(tmp_path, overrides, message):
    with pytest.raises(InputError) as error:
        load_plan(study(tmp_path), overrides)
    assert message in str(error.value)


@pytest.mark.parametrize("name", ["hooke-jeeves", "pso-hooke-jeeves"])
def test_genopts_algorithms_on_the_built_in_plant(tmp_path, name):
    overrides = dict.fromkeys(["cases", "variables.tilt", "variables.axis", "variables.foil"])
    keys = {"particles": 9, "generations": 3} if name.startswith("pso") else {}
    overrides["algorithm"] = {"name": name, "reductions": 1, **keys}
    summary = run_study("storage", overrides=overrides, out=tmp_path).summary
    found, given = summary["cases"][0]["best"], summary["as_given"]
    assert found["objectives"]["net_lcoh"] < 0.99 * given["objectives"]["net_lcoh"]


def test_a_file_at_an_absolute_target_is_put_back_and_the_command_is_shown(cli, tmp_path):
    mine = tmp_path / "deck.txt"
    mine.write_text("mine")
    path = study(tmp_path, f"assert open({str(mine)!r}).read() == open('x.txt').read()")
    templates = {"x.txt": "template.txt", str(mine): "template.txt"}
    outcome = cli("run", path, "--set", f"simulator.templates={json.dumps(templates)}")
    assert (outcome.status, "failed" in outcome.err) == (0, False)
    assert [it.read_text() for it in tmp_path.glob("deck*")] == ["mine"]
    assert "sim.py" in next(it for it in outcome.err.splitlines() if "Each run starts" in it)
