"""Finds the data files that a result names, after its project has moved.

Results name each file by its whole path, as it was on the machine that wrote them.

`inputs` is a result's record of all that it depends on, as nested dicts and lists. Blocks named
`checksums` in it hold each data file's SHA-256 under the file's path. `folder` is the result
folder.
"""

import hashlib
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from solvarme.base.config.paths import leaves

# A dotted key that leads into a `checksums` block. The group is the rest, which is a file's path.
_CHECKSUM_KEY = re.compile(r"(?:^|\.)checksums\.(.+)", re.DOTALL)

log = logging.getLogger(__name__)


def _is_absolute_path(value: Any) -> bool:
    # A result may have been written on another operating system.
    return isinstance(value, str) and (value[:1] == "/" or PureWindowsPath(value).is_absolute())


def nested_texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from nested_texts(inner)


def _sha256(path: str | Path) -> str | None:
    try:
        if not Path(path).is_file():
            return None
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def checksums_of(value: Any) -> dict[str, str]:
    """Return the SHA-256 of each file that nested blocks and lists name, by its path."""
    paths = dict.fromkeys(filter(_is_absolute_path, nested_texts(value)))
    return {path: checksum for path in paths if (checksum := _sha256(path))}


def _recorded_checksums(inputs: Mapping[str, Any]) -> dict[str, str]:
    """Return the checksums in a result's inputs, by the files' paths."""
    matches = ((_CHECKSUM_KEY.search(key), checksum) for key, checksum in leaves(inputs).items())
    return {match[1]: checksum for match, checksum in matches if match and checksum}


def _renamed(value: Any, moves: Mapping[str, str]) -> Any:
    """Copy nested blocks and lists, with each old path in `moves` replaced by its new one.

    Paths are also replaced in the keys of checksums.
    """
    if isinstance(value, list):
        return [_renamed(inner, moves) for inner in value]
    if not isinstance(value, Mapping):
        return moves.get(value, value) if isinstance(value, str) else value
    renamed = {}
    for key, inner in value.items():
        match = _CHECKSUM_KEY.search(key)
        start = match.start(1) if match else 0
        renamed[key[:start] + moves.get(key[start:], key[start:])] = _renamed(inner, moves)
    return renamed


def _paired_paths(old: Any, new: Any) -> Iterator[tuple[str, str]]:
    """Yield each pair of file paths that stand in the same place of two records."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in old:
            yield from _paired_paths(old[key], new.get(key))
    elif isinstance(old, list) and isinstance(new, list):
        for both in zip(old, new, strict=False):
            yield from _paired_paths(*both)
    elif _is_absolute_path(old) and _is_absolute_path(new):
        yield old, new


def with_paths_of(new: Mapping[str, Any], old: Mapping[str, Any]) -> Any:
    """Return the inputs `old`, with each file's path replaced by its counterpart in `new`.

    Two runs' inputs then compare as equal if their files have only moved. A path is replaced if the
    file's name is the same, or if it has a checksum, which still tells whether the content differs.
    """
    checksums = _recorded_checksums(old)
    moves = {
        old_path: new_path
        for old_path, new_path in _paired_paths(old, new)
        if old_path in checksums or PureWindowsPath(old_path).name == PureWindowsPath(new_path).name
    }
    return _renamed(old, moves)


def possible_places(path: str, folder: Path) -> Iterator[Path]:
    """Yield the existing files that a recorded path may mean now.

    The path itself comes first. Then each of its tails is tried below `folder`, that folder's
    parents and the working directory.
    """
    # A Windows path splits at both kinds of slash. The first part is the root or the drive.
    parts = PureWindowsPath(path).parts[1:]
    folder = folder.resolve()
    roots = dict.fromkeys([folder, *folder.parents, Path.cwd()])
    candidates = (root.joinpath(*parts[start:]) for root in roots for start in range(len(parts)))
    return filter(os.path.isfile, [Path(path), *candidates])


def with_moved_files(value: Any, inputs: Mapping[str, Any], folder: Path) -> Any:
    """Return blocks from a result folder, with each file's path changed to where it is now.

    A file must match its checksum in `inputs`, if it has one. A lost file keeps its old path.
    """
    checksums = _recorded_checksums(inputs)
    moves = {}
    for path in dict.fromkeys(filter(_is_absolute_path, nested_texts(value))):
        matches = (
            place
            for place in possible_places(path, folder)
            if checksums.get(path) in (None, _sha256(place))
        )
        if (new_path := next(matches, Path(path))) != Path(path):
            moves[path] = str(new_path)
            log.info("Reading %s in place of %s", new_path, path)
    return _renamed(value, moves)
