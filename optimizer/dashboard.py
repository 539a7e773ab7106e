"""Serves Optuna's dashboard."""

import ipaddress
import socket
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from socketserver import ThreadingMixIn
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer

import optuna_dashboard
from optuna.storages import InMemoryStorage, JournalStorage

from solvarme.base.hosts import is_own_host
from solvarme.optimizer.record import Journal, open_storage

_Application = Callable[[Any, Any], Iterable[bytes]]


class _VanishingJournal(Journal):
    """A run's journal, which moves when the run ends, perhaps in the middle of a request."""

    def read_logs(self, log_number_from: int) -> Any:
        def entries() -> Iterator[dict[str, Any]]:
            with suppress(FileNotFoundError):
                yield from Journal.read_logs(self, log_number_from)

        return entries()


class _Follower:
    """Shows the first of some journals that exists, and follows as runs begin and end."""

    def __init__(self, journals: Sequence[Path]) -> None:
        self._journals = journals
        self._shown: tuple[Path, bytes] | None = None
        self._application: _Application = optuna_dashboard.wsgi(InMemoryStorage())
        self._lock = threading.Lock()

    def _refresh(self) -> None:
        for path in self._journals:
            with suppress(FileNotFoundError), path.open("rb") as file:
                # The first line holds its writer's random name, so it tells runs apart.
                if (found := (path, file.readline())) != self._shown:
                    storage = JournalStorage(_VanishingJournal(path))
                    self._application, self._shown = optuna_dashboard.wsgi(storage), found
                return

    def __call__(self, environ: Any, start_response: Any) -> Iterable[bytes]:
        with self._lock:
            self._refresh()
        return self._application(environ, start_response)


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True
    # On Windows this option takes a port that another program listens on.
    allow_reuse_address = sys.platform != "win32"


class _Server6(_Server):
    address_family = socket.AF_INET6


class _QuietHandler(WSGIRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """The page polls every few seconds, which is no news."""


def _for_own_host(application: _Application, host: str, server: WSGIServer) -> _Application:
    """Any web page can point its own name at this machine, and would then read the record."""
    local = ipaddress.ip_address(server.socket.getsockname()[0]).is_loopback
    machine = [] if local else [socket.gethostname(), server.server_name]
    names = ["localhost", host, *machine]

    def guarded(environ: Any, start_response: Any) -> Iterable[bytes]:
        header = environ.get("HTTP_HOST", "localhost")
        if is_own_host(header, names, addresses="loopback" if local else "all"):
            return application(environ, start_response)
        start_response("403 Forbidden", [("Content-Type", "text/plain")])
        return [b"The dashboard does not go by this name. Use the address that it printed.\n"]

    return guarded


def dashboard_server(source: Sequence[Path] | str, host: str, port: int) -> WSGIServer:
    """A listening server for journal files or a database URL. Call its `serve_forever`."""
    if isinstance(source, str):
        application = optuna_dashboard.wsgi(open_storage(source))
    else:
        application = _Follower(source)
    server = (_Server6 if ":" in host else _Server)((host, port), _QuietHandler)
    server.set_app(_for_own_host(application, host, server))
    return server
