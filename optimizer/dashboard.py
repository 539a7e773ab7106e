"""The web server for Optuna's dashboard.

A journal is the file in which a search records its designs for Optuna, one JSON entry a line.
"""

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
    """A web application that shows the first journal that exists, as runs begin and end."""

    def __init__(self, journals: Sequence[Path]) -> None:
        self._journals = journals
        self._shown: tuple[Path, bytes] | None = None
        self._application: _Application = optuna_dashboard.wsgi(InMemoryStorage())
        self._lock = threading.Lock()

    def _refresh(self) -> None:
        # Load the first journal that exists, unless it is the one that is shown already.
        for path in self._journals:
            with suppress(FileNotFoundError), path.open("rb") as file:
                # The first line holds its writer's random name, so it tells runs apart.
                if (identity := (path, file.readline())) != self._shown:
                    storage = JournalStorage(_VanishingJournal(path))
                    self._application, self._shown = optuna_dashboard.wsgi(storage), identity
                return

    def __call__(self, environ: Any, start_response: Any) -> Iterable[bytes]:
        with self._lock:
            self._refresh()
        return self._application(environ, start_response)


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True
    # On Windows this option takes a port that another program listens on.
    allow_reuse_address = sys.platform != "win32"


class _IPv6Server(_Server):
    address_family = socket.AF_INET6


class _QuietHandler(WSGIRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing, because the page polls every few seconds."""


def _refusing_other_hosts(application: _Application, host: str, server: WSGIServer) -> _Application:
    """Wrap an application, so that it refuses requests that name another host than this one.

    Any web page can point its own name at this machine, and would then read the record.
    """
    is_loopback = ipaddress.ip_address(server.socket.getsockname()[0]).is_loopback
    machine_names = [] if is_loopback else [socket.gethostname(), server.server_name]
    names = ["localhost", host, *machine_names]

    def guarded(environ: Any, start_response: Any) -> Iterable[bytes]:
        header = environ.get("HTTP_HOST", "localhost")
        # The header must hold one of `names`, or an IP address of the kind that `addresses` allows.
        if is_own_host(header, names, addresses="loopback" if is_loopback else "all"):
            return application(environ, start_response)
        start_response("403 Forbidden", [("Content-Type", "text/plain")])
        return [b"The dashboard does not go by this name. Use the address that it printed.\n"]

    return guarded


def dashboard_server(source: Sequence[Path] | str, host: str, port: int) -> WSGIServer:
    """Return a listening server for journal files or a database URL. Call its `serve_forever`."""
    if isinstance(source, str):
        application = optuna_dashboard.wsgi(open_storage(source))
    else:
        application = _Follower(source)
    server = (_IPv6Server if ":" in host else _Server)((host, port), _QuietHandler)
    server.set_app(_refusing_other_hosts(application, host, server))
    return server
