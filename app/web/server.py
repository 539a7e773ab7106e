"""The server, and the rules that keep other sites and other machines away from it."""

import logging
import socket
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from flask import Flask, Response, abort, request
from waitress import create_server
from waitress.wasyncore import close_all

from solvarme.base.errors import InputError
from solvarme.base.hosts import is_own_host
from solvarme.simulation import simulate
from solvarme.web.routes import add_routes
from solvarme.web.searches import Searches
from solvarme.web.workspace import MAX_UPLOAD_BYTES, Workspace

_HOST = "127.0.0.1"
_THREADS = 12
_HEADERS = {
    # Plotly sets styles on its elements, and makes a picture of a chart from a blob.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def _guard(app: Flask, port: int) -> None:
    """Refuse requests for another host name or from another site, and add the safety headers.

    Any site can send the browser here, or point a name of its own at this machine.
    """

    @app.before_request
    def refuse_strangers() -> None:
        host, origin = request.headers.get("Host", "").lower(), request.headers.get("Origin")
        is_own = is_own_host(host, (_HOST, "localhost"), port=port)
        if not is_own or origin not in (None, f"http://{host}"):
            abort(403, "solvarme answers only to its own page. Use the address that it printed.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response


def _open_socket(ports: Sequence[int]) -> socket.socket:
    """Listen on the first of these ports that is free."""
    for port in ports[:-1]:
        with suppress(OSError):
            return socket.create_server((_HOST, port))
    return socket.create_server((_HOST, ports[-1]))


class Server:
    def __init__(self, folder: Path, first: str | None, ports: Sequence[int]) -> None:
        """Prepare to serve the files under `folder`. A new tab opens the scenario `first`."""
        self._workspace, self._searches = Workspace(folder), Searches()
        # This holds the keys of the first scenario, if there is one, for the warm-up.
        self._first = [self._workspace.opened(first)] if first else []
        listening = _open_socket(ports)
        port = listening.getsockname()[1]
        self.address = f"http://{_HOST}:{port}"
        app = Flask(__name__, root_path=str(Path(__file__).parent))
        app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOAD_BYTES
        _guard(app, port)
        add_routes(app, self._workspace, self._searches, first)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        # Waitress keeps its open sockets in here, so that `stop` can close them.
        self._channels: dict[int, object] = {}
        self._server = create_server(
            app,
            self._channels,
            sockets=[listening],
            threads=_THREADS,
            max_request_body_size=MAX_UPLOAD_BYTES + 1,
        )

    def _warm_up(self) -> None:
        """Compile the model in both precisions while the user reads the first page."""
        for keys in self._first:
            with suppress(InputError):
                simulate(self._workspace.scenario(keys))
        for precision in ("auto", "double"):
            simulate({"extends": "taars", "precision": precision})

    def run(self) -> None:
        threading.Thread(target=self._warm_up, daemon=True).start()
        try:
            self._server.run()
        finally:
            self._searches.stop_all()

    def stop(self) -> None:
        """Make `run` return. Call this from another thread."""
        with suppress(OSError):  # It may have closed its trigger before that is pulled.
            self._server.trigger.pull_trigger(lambda: close_all(self._channels))
