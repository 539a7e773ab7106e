"""Compares two records of a run's inputs."""

from typing import Any

from solvarme.base.config.paths import leaves


def differences(old: Any, new: Any, *, added: bool = True) -> dict[str, Any]:
    """Return the new value at each dotted path that differs between two records.

    With `added` False, the paths that only the new record has are left out.

    A record is nested dicts and lists, which `leaves` flattens to values by dotted path. A path
    that the new record lacks has the value None.
    """
    before, after = leaves(old), leaves(new)
    paths = before | after if added else before
    return {path: after.get(path) for path in paths if before.get(path) != after.get(path)}
