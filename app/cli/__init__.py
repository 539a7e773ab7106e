"""The `solvarme` command: finds the sub-commands and turns faults into exit statuses."""

import atexit
import gc
import logging
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

import solvarme
from solvarme.base.errors import InputError, options_spelt
from solvarme.cli import commands, encodings, options, terminal

# The order of `--help`; a command that is not named here comes last.
_ORDER = (
    *("serve", "simulate", "run", "report", "dashboard", "init"),
    *("weather", "demand", "yield", "fit", "tracking"),
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"solvarme {solvarme.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate and optimise district heating plants with solar heat.

    A scenario is a YAML file that describes a town and its plant. A study is a
    YAML file that says which designs to compare.

    To work in the browser, start with "solvarme serve". To work with files,
    start with "solvarme init". Each command explains itself, as in
    "solvarme simulate --help".
    """


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    # The module `yield_` has its underscore only because `yield` is a Python keyword.
    modules = {
        module.name.rstrip("_"): module.name for module in pkgutil.iter_modules(commands.__path__)
    }
    # Each module of `commands` gives the sub-command of its name, through its function `command`.
    for name in sorted(modules, key=lambda name: (*_ORDER, name).index(name)):
        app.command(name)(import_module(f"solvarme.cli.commands.{modules[name]}").command)
    return app


def main(args: list[str] | None = None) -> None:
    """Run a command. Exit with 0 when done, 2 for bad input and 1 for anything else."""
    # Collecting garbage while the libraries load, and at exit, would take a third of a short run.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # A thread that comes back from the kernel would wait 5 ms for its turn, with its core idle.
    sys.setswitchinterval(5e-4)
    encodings.print_any_letter()
    log = logging.getLogger("solvarme")
    log.handlers[:] = [terminal.NoteHandler()]
    log.setLevel(logging.INFO)
    try:
        # Within this block, messages name an argument by its flag, as --set for `overrides`.
        with options_spelt(options.flag):
            build_app()(args, prog_name="solvarme")
    except InputError as error:
        for fault in error.faults:
            terminal.error(fault)
        sys.exit(2)
    except OSError as error:
        terminal.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        for note in getattr(error, "__notes__", ()):
            terminal.note(note)
        sys.exit(1)
