"""Faults as the page shows them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from solvarme.base.config.documents import Origins
from solvarme.base.errors import InputError
from solvarme.web.workspace import PLACE

Fault = dict[str, str]
"""Its `key`, which may be empty, and its `text`."""

_PLACE = re.compile(rf"^({PLACE}|study)( \(override\))?: ")


def faults_of(error: InputError, key: str = "") -> list[Fault]:
    """In the command line's words, but for the place. `key` is for those that name none."""
    return [{"key": it.key or key, "text": _PLACE.sub("", it)} for it in error.faults]


def not_among(known: list[Fault], found: list[Fault]) -> list[Fault]:
    texts = {it["text"] for it in known}
    return [it for it in found if it["text"] not in texts]


@contextmanager
def faults_at(place: str, path: str) -> Iterator[None]:
    """Moves an error to the box in which the text was typed."""
    try:
        yield
    except InputError as error:
        raise InputError(Origins(place).placed(path, str(error).partition(": ")[2])) from None
