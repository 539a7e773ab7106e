"""Whom the server answers, and what it reads."""

import io
import os
import re
import subprocess
import sys
import zipfile

import psutil
import pytest
import reader_samples
from served import Client, serving

from solvarme import InputError
from solvarme.web.workspace import MAX_UPLOAD_BYTES

SECRET = "a secret of the neighbours"


@pytest.fixture
def client(tmp_path):
    (tmp_path / "work").mkdir()
    reader_samples.saved(tmp_path, reader_samples.load_table(header=f"{SECRET} (kW)"), "secret.csv")
    (tmp_path / "secret.yaml").write_text(f"extends: taars\nname: {SECRET}")
    with serving(tmp_path / "work") as found:
        yield found


def with_demand(client, demand):
    keys = client.ask("open", name="new-town")["keys"]
    return keys | {"network": {"demand": demand}}


@pytest.mark.slow
def test_the_command_prints_its_address_and_listens_on_loopback_alone(tmp_path):
    line = [sys.executable, "-m", "solvarme", "serve", "taars", "--port", "0", "--no-browser"]
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+", address)
            assert Client(address).ask("start")["first"] == "taars"
            sockets = psutil.Process(process.pid).net_connections()
            assert {it.laddr.ip for it in sockets if it.status == "LISTEN"} == {"127.0.0.1"}
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []


def test_a_port_that_is_taken_and_an_unknown_scenario_are_explained(client, cli):
    assert "choose another --port" in cli("serve", "--port", client.port, "--no-browser").err
    assert "did you mean taars?" in cli("serve", "tars", "--port", 0, "--no-browser").err


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:PORT"},
        {"Host": "127.0.0.1.other.example:PORT"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    headers = {name: it.replace("PORT", str(client.port)) for name, it in headers.items()}
    for method, path in (("GET", "/"), ("POST", "/api/start"), ("POST", "/api/upload?name=a")):
        assert (
            client.send(method, path, "{}", Content_Type="application/json", **headers).status
            == 403
        )


def test_its_own_names_are_served_and_the_page_may_load_from_nowhere_else(client):
    own = f"localhost:{client.port}"
    page = client.send("GET", "/", Host=own, Origin=f"http://{own}")
    assert page.status == 200
    assert page.getheader("Content-Security-Policy").startswith("default-src 'self';")
    assert client.send("GET", "/static/../server.py").status == 404


@pytest.mark.parametrize(
    "file", ["./../secret.csv", "../secret.csv", "FOLDER/secret.csv", "./link.csv"]
)
@pytest.mark.parametrize("key", ["file", "FILE"])
def test_no_data_file_outside_the_folder_is_read(client, tmp_path, key, file):
    if os.name == "posix":
        (tmp_path / "work/link.csv").symlink_to(tmp_path / "secret.csv")
    keys = with_demand(client, {key: file.replace("FOLDER", str(tmp_path))})
    forms = client.ask("forms", keys=keys)
    assert forms["problems"]
    assert SECRET not in str(forms)
    assert "faults" in client.ask("year", keys=keys, week=1)
    assert "faults" in client.ask(
        "download", keys=keys, kind="project.zip", choices=None, name=None
    )


@pytest.mark.parametrize(
    "text",
    [
        "extends: ../secret.yaml",
        "extends: taars\nnetwork: {demand: {file: ../secret.csv}}",
        "extends: taars\nfields: {flat: {collector: ../secret.yaml}}",
        "extends: taars\neconomics: {prices: ../secret.yaml}",
    ],
)
def test_no_scenario_leads_outside_the_folder(client, tmp_path, text):
    (tmp_path / "work/town.yaml").write_text(text)
    for name in ("town.yaml", "../secret.yaml"):
        assert "lies outside the folder" in client.ask("open", name=name)["faults"][0]["text"]
    with pytest.raises(InputError, match="lies outside"), serving(tmp_path / "work", "town.yaml"):
        pass


def test_a_scenario_in_the_folder_is_offered_and_packed_with_its_files(client, tmp_path):
    (tmp_path / "work/data").mkdir()
    reader_samples.saved(tmp_path / "work/data", reader_samples.load_table(), "load.csv")
    (tmp_path / "work/town.yaml").write_text(
        "extends: taars\nnetwork: {demand: {file: data/load.csv}}"
    )
    (tmp_path / "work/study.yaml").write_text("scenario: town.yaml")
    assert [it["name"] for it in client.ask("start")["own"]] == ["town.yaml"]
    keys = client.ask("open", name="town.yaml")["keys"]
    packed = client.ask("download", keys=keys, kind="project.zip", choices=None, name=None)
    assert (
        zipfile.ZipFile(io.BytesIO(packed)).read("data/load.csv")
        == (tmp_path / "work/data/load.csv").read_bytes()
    )


def test_no_simulator_is_run_and_nothing_is_downloaded(client, tmp_path):
    ran = tmp_path / "ran"
    simulator = {"command": [sys.executable, "-c", f"open({str(ran)!r}, 'w')"]}
    keys = client.ask("open", name="new-town")["keys"]
    variable = {"path": "storage.volume_m3", "low": "0", "high": "9", "start": 1}
    choices = {"variables": [variable], "limits": {}, "goals": ["npv"], "simulator": simulator}
    answer = client.ask("begin", keys=keys | {"simulator": simulator}, choices=choices)
    assert "simulator is not a known key" in answer["faults"][0]["text"]
    name = client.ask("begin", keys=keys, choices=choices)["name"]
    while (state := client.ask("search", name=name)["state"]) == "running":
        pass
    assert (state, ran.exists()) == ("done", False)
    online = keys | {"weather": {"source": "PVGIS"}}
    assert "needs the internet" in client.ask("year", keys=online, week=1)["faults"][0]["text"]


def test_an_upload_past_the_limit_is_refused_unread(client):
    too_much = str(MAX_UPLOAD_BYTES + 2)
    assert client.send("POST", "/api/upload?name=a.csv", Content_Length=too_much).status == 413


def test_an_upload_never_replaces_another_or_reaches_the_disk(client, tmp_path):
    names = [client.upload("../../load.csv", it)["name"] for it in (b"a", b"b", b"a")]
    assert names == ["load.csv", "load (2).csv", "load.csv"]
    assert list((tmp_path / "work").iterdir()) == []
    assert "is empty" in client.upload("none.csv", b"")["faults"][0]["text"]


def test_the_types_of_the_pages_files_do_not_come_from_the_system(client, monkeypatch):
    monkeypatch.setattr("mimetypes.guess_type", lambda *_: ("text/plain", None))
    script, style = "text/javascript", "text/css"
    types = {"/": "text/html", "/plotly.js": script, "/static/main.js": script}
    for path, wanted in (types | {"/report.css": style, "/static/app.css": style}).items():
        assert client.send("GET", path).getheader("Content-Type") == f"{wanted}; charset=utf-8"


@pytest.mark.parametrize("name", ["aux.csv", "CON", "Nul .tar.csv", "com1.csv", "LPT².txt"])
def test_an_upload_does_not_keep_the_name_of_a_windows_device(client, name):
    assert client.upload(name, b"1")["name"] == f"_{name}"
    assert client.upload("auxiliary.csv", b"1")["name"] == "auxiliary.csv"
