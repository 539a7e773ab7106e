import json
import re
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from threading import Thread
from urllib.request import ProxyHandler, build_opener

import pytest

from solvarme import run_study
from solvarme.optimizer.dashboard import dashboard_server

SETTINGS = {
    "cases": None,
    "algorithm": {"name": "tpe", "evaluations": 40},
    "constraints": ["land_m2 <= 40000"],
}


def get(url):
    with build_opener(ProxyHandler({})).open(url, timeout=30) as response:
        return json.load(response)


def study_with(url, trials):
    """The dashboard keeps its answers for two seconds."""
    deadline = time.monotonic() + 30
    while len((study := get(url))["trials"]) < trials:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return study


@pytest.mark.slow
def test_a_dashboard_reads_a_running_study_and_no_trial_is_lost(tmp_path):
    urls, counts = [], []
    with ExitStack() as stack:

        def look(done, planned):
            if done > 8 and not urls:
                command = [sys.executable, "-m", "solvarme", "dashboard", tmp_path, "--port", "0"]
                server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
                stack.enter_context(server)
                stack.callback(server.kill)
                line = next(line for line in server.stderr if "http" in line)
                urls.append(re.search(r"http://127\.0\.0\.1:\d+/", line)[0] + "api/studies/0")
            if urls:
                counts.append(len(study_with(urls[0], 8 if done < 32 else 24)["trials"]))

        result = run_study("storage", overrides=SETTINGS, out=tmp_path, progress=look)
        study = study_with(urls[0], 40)
    assert 0 < counts[0] < counts[-1]
    assert study["objective_names"] == ["net_lcoh"]
    assert [trial["values"][0] for trial in study["trials"]] == result.designs["net_lcoh"].tolist()
    broken = [trial["constraints"][0] > 0 for trial in study["trials"]]
    assert broken == (result.designs["land_m2"] > 40000).tolist()
    assert "solar_fraction" in {item["key"] for item in study["trials"][0]["user_attrs"]}


def test_a_folder_without_a_record_is_refused(cli):
    assert "holds no summary.json" in cli("dashboard", "nowhere").err
    assert cli("run", "fuel-price").status == 0
    outcome = cli("dashboard", "results/fuel-price")
    assert (outcome.status, "only a study with variables" in outcome.err) == (2, True)


def test_a_port_in_use_is_refused(cli, tmp_path):
    (tmp_path / "optuna.log").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("dashboard", tmp_path, "--port", taken.getsockname()[1])
    assert (outcome.status, "--port" in outcome.err) == (2, True)


def test_only_the_dashboards_own_names_are_answered(tmp_path):
    def status(host):
        with closing(HTTPConnection("127.0.0.1", server.server_port, timeout=30)) as connection:
            connection.request("GET", "/api/studies", headers={"Host": host})
            return connection.getresponse().status

    with dashboard_server([tmp_path / "optuna.log"], "127.0.0.1", 0) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        own = [status(it) for it in ("localhost:80", "127.0.0.1:1", "[::1]:8080")]
        foreign = [status(it) for it in ("other.example", "localhost.example", "192.0.2.1", "[")]
        server.shutdown()
    assert (own, foreign) == ([200] * 3, [403] * 4)
