"""The version of what is stored, and the way from each earlier version to this one."""

from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import worded

FORMAT_VERSION = 2

Summary = dict[str, Any]


def stamp() -> dict[str, Any]:
    """Return the keys that open every summary."""
    return {"format_version": FORMAT_VERSION, "solvarme_version": version("solvarme")}


def too_new_error(record: Mapping[str, Any], path: Path) -> InputError:
    # Make the error for a summary, manifest or checkpoint at `path` that a later release wrote.
    return InputError(
        f"{path}: has format {record['format_version']}, from a newer solvarme, and this release "
        f"reads formats up to {FORMAT_VERSION}; upgrade solvarme"
    )


def _migrate_from_1(summary: Summary) -> Summary:
    """Add what format 1 lacks: the warnings as notices, and two entries of a plant's summary.

    A notice is a warning as a record with a code, a key and values. `worded` makes one from a bare
    text.
    """
    added: Summary = {"notices": [worded(text).record() for text in summary.get("warnings", [])]}
    if summary.get("kind") == "plant":
        weather = summary["inputs"]["resolved"]["weather"]
        added |= {"latitude_deg": weather.get("latitude_deg"), "investment_by_item": None}
    return added | summary


# Each migration stands under the format that it starts from.
_MIGRATIONS: dict[int, Callable[[Summary], Summary]] = {1: _migrate_from_1}


def migrated(summary: Summary, path: Path) -> Summary:
    """Return a summary with all keys of today's format. Its stamp still says what wrote it."""
    if summary["format_version"] > FORMAT_VERSION:
        raise too_new_error(summary, path)
    for earlier in range(summary["format_version"], FORMAT_VERSION):
        summary = _MIGRATIONS[earlier](summary)
    return summary
