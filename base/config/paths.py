"""Dotted paths into blocks of keys: dicts, lists (by number from 0) and schema objects alike."""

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
    """None for what is not there. The empty path is the block itself."""
    for key in path.split(".") if path else ():
        block = _entries(block).get(key)
    return block


def walk(block: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every path with its value, each block before what it holds. A plain list is one value."""
    if isinstance(block, list) and not all(isinstance(item, Mapping | BaseModel) for item in block):
        return
    for key, value in _entries(block).items():
        own = f"{path}.{key}" if path else str(key)
        _check_depth(own)
        yield own, value
        yield from walk(value, own)


def leaves(block: Any) -> dict[str, Any]:
    """The values that hold no keys, by their paths."""
    found = dict(walk(block))
    return {p: it for p, it in found.items() if not (isinstance(it, Mapping) or any(walk(it)))}


def mapped(value: Any, change: Callable[[str, Any], Any], path: str = "") -> Any:
    """A copy of nested dicts, in which `change(path, value)` stands for each other value."""
    if not isinstance(value, Mapping):
        return change(path, value)
    _check_depth(path)
    prefix = f"{path}." if path else ""
    return {key: mapped(item, change, f"{prefix}{key}") for key, item in value.items()}


def with_values(block: Any, values: Mapping[str, Any]) -> Any:
    """A copy with these values at their paths, unchecked. It shares all that is unchanged."""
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
