"""The folder that a result gets if the user names none.

Its usual folder is `results/<name>`. If another result has that, it gets `results/<name>--<kind>`
beside a result of another kind, and else `results/<name>--2` and so on. A result's kind is what
made it, such as a study or a plant, and its `Source` is its name and the file that was run.

A folder's manifest records the source. Releases 0.1 and 0.2 recorded none, so their folders are
told by what their summaries say.
"""

import json
import logging
import os
import re
from collections.abc import Callable, Mapping
from itertools import chain, count
from pathlib import Path, PureWindowsPath
from typing import Any

from solvarme.base.config.paths import value_at
from solvarme.base.file_names import not_a_device
from solvarme.studies.storing.data_files import checksums_of
from solvarme.studies.storing.kinds import Kind, kind_in
from solvarme.studies.storing.manifest import COMPLETE, read_source
from solvarme.studies.storing.sources import Source
from solvarme.studies.storing.unfinished import UNFINISHED, has_unfinished, unfinished_inputs

_ENDINGS = {"yield": "-yield", "fit": "-fit", "comparison": "-check", "tracking": "-tracking"}
_FROM_A_LOG = ("fit", "comparison", "tracking")

log = logging.getLogger(__name__)


def usual_folder(name: str, kind: Kind) -> Path:
    """Return `results/<name>`, with the name made safe for any operating system."""
    if kind in _ENDINGS:
        name = name[:50] + _ENDINGS[kind]
    safe = re.sub(r"[^\w.]+", "-", name.lower())[:60].strip("-.") or "unnamed"
    return Path("results", not_a_device(safe))


def _recorded_source(folder: Path) -> dict[str, Any]:
    """Return the source of a folder's newest work: a run in progress, a whole draft or a result."""
    places = [folder / UNFINISHED] if has_unfinished(folder) else []
    return next(filter(None, map(read_source, [*places, folder / COMPLETE, folder])), {})


def _summary(folder: Path) -> dict[str, Any]:
    """Return what a folder says of its result, or else of any unfinished run."""
    try:
        return dict(json.loads((folder / "summary.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {"inputs": unfinished_inputs(folder)}


def _names_log(checksums: Mapping[str, str], log_file: Path) -> bool:
    """Whether one of the files with these checksums is the log: in place, copied or moved."""
    path = log_file.resolve()
    checksum = checksums_of(str(path)).get(str(path))
    return any(
        recorded == checksum
        or (Path(old) == path if os.path.lexists(old) else PureWindowsPath(old).name == path.name)
        for old, recorded in checksums.items()
    )


def _fits_summary(
    folder: Path, source: Source, kind: Kind, scenario_name: Callable[[], str | None]
) -> bool:
    """Whether nothing that a folder's summary says speaks against this source."""
    summary = _summary(folder)
    if kind in _FROM_A_LOG:
        checksums = value_at(summary, "inputs.checksums")
        return not (checksums and source.file) or _names_log(checksums, source.file)
    studied = value_at(summary, "inputs.subject.resolved.name")
    return summary.get("name", source.name) == source.name and (
        studied is None or studied == scenario_name()
    )


def default_folder(
    source: Source,
    kind: Kind,
    *,
    resume: bool = False,
    scenario_name: Callable[[], str | None] = lambda: None,
) -> Path:
    """Return the folder that holds this source's earlier result of this kind, or else a free one.

    To `resume`, a study also takes the folder of a file that has gone, since resuming checks that
    the inputs are the same. `scenario_name` gives the name of a study's scenario.
    """
    usual = usual_folder(source.name, kind)
    # No usual name has two hyphens in a row, so these are no other name's usual folders.
    others = sorted(usual.parent.glob(f"{usual.name}--*"))
    taken = {
        folder: _recorded_source(folder)
        for folder in (usual, *others)
        if re.fullmatch(rf"(--({kind}|\d+))?", folder.name[len(usual.name) :])
        and kind_in(folder) == kind
    }
    own = (folder for folder, recorded in taken.items() if source.made(folder, recorded))
    unrecorded = (
        folder
        for folder, recorded in taken.items()
        if not recorded and _fits_summary(folder, source, kind, scenario_name)
    )
    moved = (
        folder
        for folder, recorded in taken.items()
        if resume and source.may_have_moved_from(folder, recorded)
    )
    endings = chain([""] if usual in taken else ["", f"--{kind}"], map("--{}".format, count(2)))
    free = (
        folder for ending in endings if not kind_in(folder := usual.with_name(usual.name + ending))
    )
    return next(chain(own, unrecorded, moved, free))


def explain_folder(folder: Path, source: Source, kind: Kind) -> None:
    """Tell the user why a default folder is not the usual one, or if its owner is not certain."""
    if kind_in(folder) and not _recorded_source(folder):
        log.info(
            "%s does not record which file it came from, and is taken to be this one's", folder
        )
    if folder != (usual := usual_folder(source.name, kind)) and kind_in(usual):
        log.info("%s holds another result, so this one has the folder %s", usual, folder)
