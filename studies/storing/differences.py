"""Compares two records of a run's inputs."""

from typing import Any

from solvarme.base.config.paths import leaves


def differences(old: Any, new: Any, *, added: bool = True) -> dict[str, Any]:
    """The new value at each dotted path that differs, with or without the paths only it has."""
    before, after = leaves(old), leaves(new)
    paths = before | after if added else before
    return {path: after.get(path) for path in paths if before.get(path) != after.get(path)}
