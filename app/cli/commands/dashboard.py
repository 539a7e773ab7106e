"""`solvarme dashboard`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from solvarme.base.errors import InputError
from solvarme.cli import terminal


def command(
    folder: Annotated[
        str,
        typer.Argument(
            metavar="DIR", help=("A study's result folder, or the URL of its database.")
        ),
    ],
    host: Annotated[
        str, typer.Option(help=("Listen on this address. The dashboard has no login."))
    ] = "127.0.0.1",
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, help=("Listen on this port. With 0, any free port is taken.")
        ),
    ] = 8080,
) -> None:
    """Show a study's designs in Optuna's dashboard.

    The study may be finished or still running. The command prints an address to
    open in a browser, and Ctrl-C stops it.

    Example: solvarme dashboard results/storage
    """
    from solvarme.optimizer.dashboard import dashboard_server
    from solvarme.studies.storing.records import (
        check_database_exists,
        find_record,
        without_password,
    )

    # The source is a database's URL, or the paths where the study's Optuna journal may lie.
    source = folder if "://" in folder else find_record(Path(folder))
    if isinstance(source, str):
        check_database_exists(source)
        terminal.note(f"Opening the database {without_password(source)}")
    try:
        server = dashboard_server(source, host, port)
    except ConnectionError as error:
        raise InputError(without_password(f"{source}: does not open ({error})")) from None
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}:{port} ({error.strerror}); choose another --port or --host"
        ) from None
    if host not in ("127.0.0.1", "localhost", "::1"):
        terminal.warn_plainly(
            [f"the dashboard has no login: anyone who can reach {host} can change the record"]
        )
    address = f"[{host}]" if ":" in host else host
    terminal.note(f"The dashboard is at http://{address}:{server.server_port}/ (Ctrl-C stops it)")
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()
