"""`source: pvgis`, against a loopback server that answers as PVGIS documents."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import platformdirs
import pytest
from reader_samples import SITE, assert_is_greensboro, pvgis_json

from solvarme.base.errors import InputError
from solvarme.readers.settings import WeatherFile
from solvarme.readers.weather.reading import read_weather

SETTINGS = WeatherFile(source="pvgis", **SITE)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(urlsplit(self.path))
        status, body = self.server.answer
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        monkeypatch.setenv("SOLVARME_PVGIS_URL", f"http://127.0.0.1:{server.server_port}/api/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / name)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_year_is_downloaded_once(server):
    server.answer = 200, json.dumps(pvgis_json())
    first, second = read_weather(SETTINGS), read_weather(SETTINGS)
    assert_is_greensboro(second)
    assert first.sha256 == second.sha256
    [request] = server.requests
    assert request.path == "/api/tmy"
    assert parse_qs(request.query) == {"lat": ["36.1"], "lon": ["-79.95"], "outputformat": ["json"]}


def test_the_version_and_the_database_are_recorded(server, monkeypatch):
    monkeypatch.setenv("SOLVARME_PVGIS_URL", f"http://127.0.0.1:{server.server_port}/api/v5_2")
    answer = pvgis_json()
    answer["inputs"]["meteo_data"] = {"radiation_db": "PVGIS-SARAH2"}
    server.answer = 200, json.dumps(answer)
    for _ in range(2):
        assert "version 5.2; database PVGIS-SARAH2" in read_weather(SETTINGS).description
    assert [request.path for request in server.requests] == ["/api/v5_2/tmy"]


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (400, '{"message": "Location over the sea.", "status": 400}', "Location over the sea"),
        (429, "Too Many Requests", "status 429; try again later"),
        (529, "Site is overloaded", "status 529; try again later"),
        (500, '{"error": 1}', "no typical year"),
        (200, "<html>Please log in to this network</html>", "no typical year"),
    ],
)
def test_errors_are_explained_and_not_kept(server, tmp_path, status, body, message):
    server.answer = status, body
    with pytest.raises(InputError, match=message):
        read_weather(SETTINGS)
    assert not list(tmp_path.rglob("*.json"))


def test_half_a_year_is_not_kept(server, tmp_path):
    answer = pvgis_json()
    del answer["outputs"]["tmy_hourly"][4000:]
    server.answer = 200, json.dumps(answer)
    with pytest.raises(InputError):
        read_weather(SETTINGS)
    assert not list(tmp_path.rglob("*.json"))


def test_offline_says_so_and_names_the_alternative(monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SOLVARME_PVGIS_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/")
    with pytest.raises(InputError, match=r"cannot be reached.*weather\.file"):
        read_weather(SETTINGS)


def test_a_site_is_needed(server):
    with pytest.raises(InputError, match=r"weather\.latitude_deg"):
        read_weather(WeatherFile(source="pvgis"))
    assert not server.requests
