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
    """The keys that open every summary."""
    return {"format_version": FORMAT_VERSION, "solvarme_version": version("solvarme")}


def too_new(record: Mapping[str, Any], path: Path) -> InputError:
    return InputError(
        f"{path}: has format {record['format_version']}, from a newer solvarme, and this release "
        f"reads formats up to {FORMAT_VERSION}; upgrade solvarme"
    )


def _from_1(summary: Summary) -> Summary:
    """Format 1 has its warnings as texts only, and a plant's summary lacks two entries."""
    added: Summary = {"notices": [worded(it).record() for it in summary.get("warnings", [])]}
    if summary.get("kind") == "plant":
        weather = summary["inputs"]["resolved"]["weather"]
        added |= {"latitude_deg": weather.get("latitude_deg"), "investment_by_item": None}
    return added | summary


# By the format that each starts from.
_MIGRATIONS: dict[int, Callable[[Summary], Summary]] = {1: _from_1}


def current(summary: Summary, path: Path) -> Summary:
    """With all keys of today's format. Its stamp still says what wrote it."""
    if summary["format_version"] > FORMAT_VERSION:
        raise too_new(summary, path)
    for earlier in range(summary["format_version"], FORMAT_VERSION):
        summary = _MIGRATIONS[earlier](summary)
    return summary
