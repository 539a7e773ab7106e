"""`solvarme serve`."""

import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from solvarme.base.errors import InputError
from solvarme.cli import terminal

_USUAL_PORT = 8765


def command(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]", help="A scenario file, or a bundled name such as utility."
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            max=65535,
            help="The port to listen on. With 0, any free port is taken.",
            show_default=f"{_USUAL_PORT}, if it is free",
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Design a plant in the browser.

    Example: solvarme serve utility
    """
    from solvarme.web.server import Server

    try:
        # The server takes the first of the ports that is free, and 0 stands for any.
        server = Server(
            folder=Path.cwd(), first=scenario, ports=[_USUAL_PORT, 0] if port is None else [port]
        )
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port} ({error.strerror}); choose another --port"
        ) from None
    terminal.say(server.address)
    terminal.note("Open that address in a browser. Ctrl-C stops the server.")
    if not no_browser:
        # Some browsers do not return until they are closed.
        Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
