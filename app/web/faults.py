"""Faults as the page shows them.

An `InputError` holds one or more faults, each of which is a message with a dotted `key`. A message
begins with its *place*, which is usually a file and a line, and on the page is `scenario` or
`study`.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from solvarme.base.config.documents import Origins
from solvarme.base.errors import InputError
from solvarme.web.workspace import PLACE

Fault = dict[str, str]
"""A fault as it is sent to the page: its dotted `key`, which may be empty, and its `text`."""

# The start of a message that names the scenario or the study, which have no file on the page.
_PLACE = re.compile(rf"^({PLACE}|study)( \(override\))?: ")


def faults_of(error: InputError, key: str = "") -> list[Fault]:
    """List an error's faults without their place. `key` stands in where a fault has no key."""
    return [{"key": fault.key or key, "text": _PLACE.sub("", fault)} for fault in error.faults]


def not_among(known: list[Fault], candidates: list[Fault]) -> list[Fault]:
    # Keep the candidates whose text is not known yet.
    texts = {fault["text"] for fault in known}
    return [fault for fault in candidates if fault["text"] not in texts]


@contextmanager
def faults_at(place: str, path: str) -> Iterator[None]:
    """Give an error in the block the key `path`, so that the page shows it at that key's box."""
    try:
        yield
    except InputError as error:
        raise InputError(Origins(place).placed(path, str(error).partition(": ")[2])) from None
