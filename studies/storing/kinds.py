"""Which kind of result a folder holds.

The hidden manifest of a folder lists the files that solvarme wrote there. A new result is first
written as a draft, which waits in the sub-folder `COMPLETE` until it has replaced the old one. Only
a study can be unfinished, which means that it is running or can be resumed.
"""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from solvarme.studies.storing.manifest import COMPLETE, read_manifest
from solvarme.studies.storing.unfinished import has_unfinished

Kind = Literal["study", "plant", "yield", "fit", "comparison", "tracking"]

# The first of these files tells the kind, in every release and even beside a damaged summary.
_TELLING_FILES: dict[str, Kind] = {
    "designs.csv": "study",
    "hourly.csv": "plant",
    "annual.csv": "yield",
    "collector.yaml": "fit",
    "intervals.csv": "comparison",
    "rows.csv": "tracking",
}


def kind_of(names: Collection[str]) -> Kind | None:
    """Return the kind of a result that has files with these names."""
    return next((kind for name, kind in _TELLING_FILES.items() if name in names), None)


def finished_kind(folder: Path) -> Kind | None:
    """Return the kind of a folder's finished result, which may still be a complete draft."""
    if draft_files := read_manifest(folder / COMPLETE):
        return kind_of(draft_files)
    # A folder that was copied without its hidden files has no manifest.
    written = read_manifest(folder)
    present = [name for name in written or _TELLING_FILES if os.path.lexists(folder / name)]
    if written:
        return kind_of(written) if present else None
    return kind_of(present) if os.path.lexists(folder / "summary.json") else None


def kind_in(folder: Path) -> Kind | None:
    return "study" if has_unfinished(folder) else finished_kind(folder)
