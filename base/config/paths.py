"""Dotted paths into blocks of keys: dicts, lists (by number from 0) and schema objects alike.

A path such as `storage.volume_m3` names one key at each level. A block is any value that holds
keys.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from solvarme.base.errors import InputError

MAX_DEPTH = 30


def _check_depth(path: str) -> None:
    if path.count(".") > 2 * MAX_DEPTH:
        raise InputError(f"{path[:60]}…: is nested deeper than any key; check the path")


def is_within(path: str, block: str) -> bool:
    """Whether a path is that of the block, or leads into it."""
    return f"{path}.".startswith(f"{block}.")


def _entries(block: Any) -> Mapping[Any, Any]:
    if isinstance(block, list):
        return {str(position): item for position, item in enumerate(block)}
    if isinstance(block, BaseModel):
        return vars(block)
    return block if isinstance(block, Mapping) else {}


def value_at(block: Any, path: str) -> Any:
    """Return the value at a dotted path, or None if there is none. An empty path is the block."""
    for key in path.split(".") if path else ():
        block = _entries(block).get(key)
    return block


def walk(block: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield every path with its value, each block before what it holds.

    A list counts as one value, unless all its items are blocks.
    """
    if isinstance(block, list) and not all(isinstance(item, Mapping | BaseModel) for item in block):
        return
    for key, value in _entries(block).items():
        inner_path = f"{path}.{key}" if path else str(key)
        _check_depth(inner_path)
        yield inner_path, value
        yield from walk(value, inner_path)


def leaves(block: Any) -> dict[str, Any]:
    """Return the values that hold no keys, by their dotted paths."""
    return {
        path: value
        for path, value in dict(walk(block)).items()
        if not (isinstance(value, Mapping) or any(walk(value)))
    }


def mapped(value: Any, change: Callable[[str, Any], Any], path: str = "") -> Any:
    """Copy nested dicts, and replace each value that is no dict by `change(path, value)`."""
    if not isinstance(value, Mapping):
        return change(path, value)
    _check_depth(path)
    prefix = f"{path}." if path else ""
    return {key: mapped(item, change, f"{prefix}{key}") for key, item in value.items()}


def with_values(block: Any, values: Mapping[str, Any]) -> Any:
    """Copy a block with these values at their dotted paths, and without checking them.

    The copy shares all that is unchanged with the original.
    """
    inner: dict[str, dict[str, Any]] = {}
    changes: dict[str, Any] = {}
    for path, value in values.items():
        _check_depth(path)
        key, dot, rest = path.partition(".")
        if dot:
            inner.setdefault(key, {})[rest] = value
        else:
            changes[key] = value
    entries = _entries(block)
    changes |= {key: with_values(entries.get(key), rest) for key, rest in inner.items()}
    if isinstance(block, BaseModel):
        return block.model_copy(update=changes)
    changed = {**entries, **changes}
    return list(changed.values()) if isinstance(block, list) else changed
