"""Finds the data files that a result names, after its project has moved.

Results name each file by its whole path, as it was on the machine that wrote them.
"""

import hashlib
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from solvarme.base.config.paths import leaves

_CHECKSUM_KEY = re.compile(r"(?:^|\.)checksums\.(.+)", re.DOTALL)

log = logging.getLogger(__name__)


def _is_path(value: Any) -> bool:
    """Whether it is a whole path on any system."""
    return isinstance(value, str) and (value[:1] == "/" or PureWindowsPath(value).is_absolute())


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)


def _sha256(path: str | Path) -> str | None:
    try:
        if not Path(path).is_file():
            return None
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def checksums_of(value: Any) -> dict[str, str]:
    """Of the files that nested blocks and lists name."""
    paths = dict.fromkeys(filter(_is_path, texts_in(value)))
    return {path: mark for path in paths if (mark := _sha256(path))}


def _recorded(inputs: Mapping[str, Any]) -> dict[str, str]:
    """The checksums in a result's inputs, by the files' paths."""
    matches = ((_CHECKSUM_KEY.search(key), mark) for key, mark in leaves(inputs).items())
    return {match[1]: mark for match, mark in matches if match and mark}


def _renamed(value: Any, moves: Mapping[str, str]) -> Any:
    if isinstance(value, list):
        return [_renamed(item, moves) for item in value]
    if not isinstance(value, Mapping):
        return moves.get(value, value) if isinstance(value, str) else value
    renamed = {}
    for key, item in value.items():
        match = _CHECKSUM_KEY.search(key)
        start = match.start(1) if match else 0
        renamed[key[:start] + moves.get(key[start:], key[start:])] = _renamed(item, moves)
    return renamed


def _pairs(old: Any, new: Any) -> Iterator[tuple[str, str]]:
    """The paths that stand in the same place of two records."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in old:
            yield from _pairs(old[key], new.get(key))
    elif isinstance(old, list) and isinstance(new, list):
        for both in zip(old, new, strict=False):
            yield from _pairs(*both)
    elif _is_path(old) and _is_path(new):
        yield old, new


def with_paths_of(new: Mapping[str, Any], old: Mapping[str, Any]) -> Any:
    """The old inputs with the new ones' paths. Their checksums still tell if a file differs."""
    known = _recorded(old)
    moves = {
        was: now
        for was, now in _pairs(old, new)
        if was in known or PureWindowsPath(was).name == PureWindowsPath(now).name
    }
    return _renamed(old, moves)


def places_of(path: str, folder: Path) -> Iterator[Path]:
    """The files that a path may mean now: itself, then its ends below the folders around us."""
    parts, folder = PureWindowsPath(path).parts[1:], folder.resolve()
    roots = dict.fromkeys([folder, *folder.parents, Path.cwd()])
    ends = (root.joinpath(*parts[start:]) for root in roots for start in range(len(parts)))
    return filter(os.path.isfile, [Path(path), *ends])


def found_again(value: Any, inputs: Mapping[str, Any], folder: Path) -> Any:
    """Blocks from a result folder, with each file where it is now. One that is lost stays."""
    known, moves = _recorded(inputs), {}
    for path in dict.fromkeys(filter(_is_path, texts_in(value))):
        same = (it for it in places_of(path, folder) if known.get(path) in (None, _sha256(it)))
        if (found := next(same, Path(path))) != Path(path):
            moves[path] = str(found)
            log.info("Reading %s in place of %s", found, path)
    return _renamed(value, moves)
