"""What commands print. Results go to standard output, everything else to standard error.

`say` and `prose` print results, and `note`, `warn` and `error` print the rest.
"""

import json
import logging
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.text import Text

from solvarme.base.wording.numbers import typed

# Markup is off so that users' names stay text; the streams are looked up at each print.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str) -> Text:
    """Replace the control characters that a terminal would obey by question marks."""
    return Text(_CONTROL.sub("?", text))


def say(text: str = "") -> None:
    out.print(plain(text), soft_wrap=True)


def prose(text: str) -> None:
    """Print a report's sentences, wrapped between words on a screen and on one line in a file."""
    # `typed` replaces typographic minus signs and spaces by a keyboard's.
    out.print(plain(typed(text)), soft_wrap=not out.is_terminal)


def note(text: str) -> None:
    err.print(plain(text), soft_wrap=True)


def warn_plainly(warnings: Iterable[str]) -> None:
    """Print warnings without pointing to the manual, for those that it does not list."""
    for warning in warnings:
        err.print(Text.assemble(("warning: ", "yellow"), plain(warning)), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    """Print a result's warnings, and where to look them up."""
    if texts := list(warnings):
        warn_plainly(texts)
        note('The page "Warnings" in the manual explains each warning, and what to do.')


def error(text: str) -> None:
    err.print(Text.assemble(("error: ", "bold red"), plain(text)), soft_wrap=True)


def sign_off(warnings: Iterable[str], folder: Path, *, as_json: bool) -> None:
    """Print a command's last lines: the warnings, and where the results are.

    With `as_json`, all of it goes to standard error.
    """
    warn(warnings)
    advice = "; start with report.html" if (folder / "report.html").exists() else ""
    (note if as_json else say)(f"Results are in {folder}{advice}")


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


class NoteHandler(logging.Handler):
    """Shows the layers' log messages, such as the notice of a first compilation."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            warn_plainly([record.getMessage()])
        else:
            note(record.getMessage())
