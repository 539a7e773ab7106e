"""File names in unchecked keys, where `file` holds one name or a list of names and blocks.

A path is a dotted key. `weather.file.0` is the first entry of the list under `weather.file`.
"""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from solvarme.base.config.paths import mapped


def mapped_with_files(value: Any, change: Callable[[str, Any], Any], path: str = "") -> Any:
    """Copy nested dicts and lists of files, with `change(path, value)` in place of each value.

    The path of a file's name always ends in `file`, also where it stands alone in a list.
    """

    def changed(path: str, value: Any) -> Any:
        if path.rpartition(".")[2].lower() == "file" and isinstance(value, list):
            return [
                mapped(entry, changed, f"{path}.{number}") for number, entry in enumerate(value)
            ]
        is_name = re.search(r"(^|\.)file\.\d+$", path) and isinstance(value, str | PathLike)
        return change(f"{path}.file" if is_name else path, value)

    return mapped(value, changed, path)


def as_block(entry: Any) -> Any:
    """Return an entry of a list of files as a block of keys, also if it is only a name."""
    return {"file": entry} if isinstance(entry, str) else entry


def names_in(file: Any) -> list[str]:
    """Return the name of each file in the value of a key `file`."""
    entries = file if isinstance(file, list) else [file]
    return [str(entry.get("file") if isinstance(entry, Mapping) else entry) for entry in entries]
