"""Runs that are killed, and runs on a real Dask cluster on loopback."""

import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from solvarme import run_study

SETTINGS = {"cases.storage.volume_m3": [2430, 5000], "algorithm.evaluations": 1200}
FILES = ("designs.csv", "best.csv", "summary.json")


def files(folder):
    return [(folder / name).read_bytes() for name in FILES]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return files(run_study("storage", overrides=SETTINGS, out=tmp_path_factory.mktemp("a")).folder)


@contextmanager
def process(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as child:
        try:
            yield child
        finally:
            child.kill()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_resume_after_a_signal(tmp_path, unbroken, caplog, how):
    flags = [f"--set={key}={value}" for key, value in SETTINGS.items()]
    # A shell's background jobs ignore Ctrl-C, and would hand that on.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    command = ("solvarme", "run", "storage", *flags, "--out", tmp_path)
    with process(*command, stderr=subprocess.PIPE, text=True) as run:
        signal.signal(signal.SIGINT, handler)
        next(line for line in run.stderr if "% of" in line)
        run.send_signal(getattr(signal, how))
        said = run.communicate(timeout=60)[1]
    if how == "SIGINT":
        assert (run.returncode, "--resume" in said, "Traceback" in said) == (1, True, False), said
    assert not (tmp_path / "summary.json").exists()
    with caplog.at_level("INFO", "solvarme"):
        run_study("storage", overrides=SETTINGS, out=tmp_path, resume=True, jobs=1)
    assert "Resuming after" in caplog.text
    assert files(tmp_path) == unbroken


@contextmanager
def cluster(tmp_path, count):
    """The scheduler's address, a client, and the processes of the scheduler and the workers."""
    distributed = pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def start(*arguments):
            command = process("dask", *arguments, *local, stderr=subprocess.DEVNULL, cwd=tmp_path)
            return stack.enter_context(command)

        scheduler = start("scheduler", "--port", 0, "--scheduler-file", contact)
        deadline = time.monotonic() + 60
        while not (contact.exists() and contact.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        address = json.loads(contact.read_text())["address"]
        workers = [start("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(count)]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(count, timeout=60)
        yield address, client, scheduler, workers


@pytest.mark.slow
def test_a_lost_scheduler_is_named_and_the_run_resumes(tmp_path, unbroken):
    out = tmp_path / "out"
    with cluster(tmp_path, 1) as (address, client, scheduler, _):
        client.close()

        def kill(done, planned):
            scheduler.kill()

        with pytest.raises(ConnectionError, match=f"(?s){address}: .*no longer answers.*resume"):
            run_study("storage", overrides=SETTINGS, out=out, scheduler=address, progress=kill)
    run_study("storage", overrides=SETTINGS, out=out, resume=True)
    assert files(out) == unbroken


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_result(tmp_path, unbroken):
    with cluster(tmp_path, 2) as (address, client, _, workers):

        def kill_one(done, planned):
            if done > planned / 3:
                workers[0].kill()

        out = tmp_path / "out"
        run_study("storage", overrides=SETTINGS, out=out, scheduler=address, progress=kill_one)
        assert len(client.nthreads()) == 1
        (tasks,) = client.run(lambda dask_worker: dask_worker.state.executed_count).values()
        assert tasks > 20
    assert files(out) == unbroken
