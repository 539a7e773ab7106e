"""Result folders: written whole or not at all, and never at the cost of a user's file.

A manifest lists the files that we wrote, with their checksums. New files are written into a draft
folder, which one rename marks as complete; only then do they replace the old ones. If the process
dies during that last step, the next reader or writer finishes it. A writer holds the folder with a
lock, and replaces only results of its own kind.

The draft lies inside the result folder, and is named `COMPLETE` once it is whole. A result's kind
is what made it, such as a study or a plant, and is told by its files' names. `read_manifest`
returns the checksums by file name, or nothing if there is no manifest. A `Source` is a result's
name and the file that was run. `patiently` repeats a step that the system refuses for a moment.
"""

import errno
import json
import logging
import math
import os
import shutil
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError, option
from solvarme.base.file_names import refuse_device
from solvarme.base.refusals import OPEN_ELSEWHERE, discard, patiently, replace_file
from solvarme.base.writing import without_empty_new_folders, writing
from solvarme.optimizer.locks import HeldError, holding
from solvarme.studies.storing.csv_files import copy_for_excel
from solvarme.studies.storing.default_folders import default_folder, explain_folder
from solvarme.studies.storing.formats import FORMAT_VERSION, migrated, stamp, too_new_error
from solvarme.studies.storing.kinds import finished_kind, kind_in, kind_of
from solvarme.studies.storing.manifest import COMPLETE, MANIFEST, checksum, read_manifest
from solvarme.studies.storing.sources import Source
from solvarme.studies.storing.unfinished import has_unfinished, in_use_error

Writers = Mapping[str, Callable[[Path], object]]
"""Functions that each write one file to the path that they are given, by the file's name."""

_DRAFT = ".solvarme-draft"
_LOCK = ".solvarme-writing"
# Long enough for several commands that each write one result.
_WAIT_S = 20

log = logging.getLogger(__name__)


def jsonable(value: Any) -> Any:
    """Convert a value to plain dicts, lists and scalars, with None for NaN and the infinities."""
    if isinstance(value, Mapping):
        return {str(key): jsonable(inner) for key, inner in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [jsonable(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value


def write_json(document: Any, path: Path) -> None:
    path.write_text(json.dumps(jsonable(document), indent=2, allow_nan=False) + "\n", "utf-8")


def read_summary(folder: Path) -> dict[str, Any]:
    """Read the `summary.json` of a result folder from this release or an earlier one."""
    # A writer is replacing the files, or died while it did. Wait for it, or finish its work.
    if (folder / COMPLETE).is_dir():
        with _locked(folder, _WAIT_S):
            _publish(folder)
    path = folder / "summary.json"
    if not path.is_file():
        raise InputError(f"{folder}: holds no summary.json; name the folder that a run wrote")
    try:
        summary: dict[str, Any] = json.loads(patiently(path.read_bytes))
        return migrated(summary, path)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is damaged or not from solvarme; run it again") from None


@contextmanager
def _locked(folder: Path, wait_s: float) -> Iterator[None]:
    # Hold the folder's lock, after waiting up to `wait_s` for another process to release it.
    with ExitStack() as stack:
        try:
            stack.enter_context(holding(folder / _LOCK, wait_s))
        except HeldError:
            raise in_use_error(folder) from None
        yield


@contextmanager
def _locked_for_writing(folder: Path, wait_s: float) -> Iterator[None]:
    """Hold a folder's lock, or refuse a place that cannot be written to.

    Making the lock's file is the test, since `os.access` passes every folder on Windows.
    """
    refuse_device(folder)
    advice = f"choose another place with {option('out')}"
    # The folder may not exist yet, so its nearest existing parent stands in for it.
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest}: is not a folder; {advice}")
    with ExitStack() as stack:
        try:
            stack.enter_context(_locked(folder, wait_s))
        except OSError as error:
            if isinstance(error, PermissionError) or error.errno == errno.EROFS:
                raise InputError(f"{nearest}: cannot be written to; {advice}") from None
            raise
        yield


def _check_kind(folder: Path, names: Collection[str]) -> None:
    """Refuse a folder that holds another kind of result than files with these names make."""
    if (kind := kind_in(folder)) not in (None, kind_of(names)):
        running = has_unfinished(folder)
        held = "a running or unfinished study" if running else f"the {kind}'s results"
        raise InputError(
            f"{folder}: this would replace {held} there; choose another folder with {option('out')}"
        )


def _check_files(folder: Path, names: Collection[str]) -> None:
    """Refuse to write these files over a later format, another kind, or a user's own files."""
    _refuse_later_format(folder)
    _check_kind(folder, names)
    ours = read_manifest(folder)
    faults = [
        f"{folder / name}: was not written by solvarme and would be overwritten; "
        f"move it, or choose another folder with {option('out')}"
        for name in names
        if name not in ours and os.path.lexists(folder / name)
    ]
    if faults:
        raise InputError(*faults)


@contextmanager
def claimed(folder: Path, names: Collection[str]) -> Iterator[None]:
    """Hold a folder for a result with these files, or refuse it. Enter it before long work."""
    if has_study := has_unfinished(folder):
        _check_kind(folder, names)
    # A study may hold its folder for hours.
    wait_s = 0 if has_study else _WAIT_S
    with without_empty_new_folders(folder), _locked_for_writing(folder, wait_s):
        _publish(folder)
        _check_files(folder, names)
        _check_not_open_elsewhere(folder)
        for draft in folder.glob(f"{_DRAFT}*"):
            discard(draft)
        yield


def _write_draft(draft: Path, files: Writers, source: Source | None) -> None:
    """Write the files and their manifest into the draft folder, and flush them to the disk.

    `writing` makes an `OSError` name a file's final path, beside the draft, since that is the one
    that the user knows.
    """
    for name, write in files.items():
        with writing(draft.with_name(name), draft / name):
            write(draft / name)
            if name.endswith(".csv"):
                # A table with letters such as ø gets a second file, which Excel reads rightly.
                copy_for_excel(draft / name)
    with writing(draft.with_name(MANIFEST), draft / MANIFEST):
        checksums = {path.name: checksum(path) for path in sorted(draft.iterdir())}
        made_from = {"source": source.record(draft.parent)} if source else {}
        write_json(stamp() | made_from | {"files": checksums}, draft / MANIFEST)
    for path in draft.iterdir():
        with writing(draft.with_name(path.name), path), patiently(path.open, "rb+") as file:
            os.fsync(file.fileno())


def _rescue(draft: Path) -> Path:
    """Keep a whole draft that cannot replace the old results, and return where it now is."""
    kept = _free_name(draft.with_name(f"new-{number}") for number in count(1))
    try:
        return draft.rename(kept)
    except OSError:
        # Files that are held open can still be read.
        with suppress(OSError):
            shutil.copytree(draft, kept)
            shutil.rmtree(draft, ignore_errors=True)
            return kept
    discard(kept)
    return draft


def replace_results(folder: Path, files: Writers, source: Source | None = None) -> None:
    """Replace the results in a folder that the caller has `claimed`, wholly or not at all.

    New results that are whole are never deleted. If they cannot take the place of the old ones, a
    note on the error says where they are.
    """
    # tempfile is not used: on Windows, files from its folders are open to their owner alone.
    draft = _free_name(folder / f"{_DRAFT}-{number}" for number in count(1))
    draft.mkdir()
    try:
        _write_draft(draft, files, source)
    except BaseException:
        discard(draft)
        raise
    try:
        _check_not_open_elsewhere(folder)
        if (kind := finished_kind(folder)) not in (None, kind_of(files)):
            _move_results_aside(folder, f"earlier-{kind}")
        with writing(folder, draft):
            patiently(draft.rename, folder / COMPLETE)
    except OSError as error:
        error.add_note(f"The new results are kept in {_rescue(draft)}.")
        raise
    _publish(folder)


def write_results(folder: Path | None, files: Writers, source: Source | None = None) -> Path:
    """Write a result folder, and return it. Without a folder, the source gets its default one."""
    if folder:
        with claimed(folder, files):
            replace_results(folder, files, source)
        return folder
    kind = kind_of(files)
    assert source, "a default folder is named after the source"
    assert kind, "and it depends on the kind"
    while True:
        with claimed(folder := default_folder(source, kind), files):
            # Another command may have taken the folder while this one waited for it.
            if folder == default_folder(source, kind):
                explain_folder(folder, source, kind)
                replace_results(folder, files, source)
                return folder


def _move_results_aside(folder: Path, name: str) -> None:
    """Move a folder's results into a new sub-folder `<name>-<number>`.

    Release 0.1 began studies in the folders of other results, and such a study may resume.
    """
    kept = _free_name(folder / f"{name}-{number}" for number in count(1))
    kept.mkdir()
    for file in (*read_manifest(folder), MANIFEST):
        with suppress(FileNotFoundError):
            patiently((folder / file).rename, kept / file)
    log.warning("The other results in %s are now in %s", folder, kept)


def _free_name(paths: Iterator[Path]) -> Path:
    return next(path for path in paths if not os.path.lexists(path))


def _refuse_later_format(folder: Path) -> None:
    """Refuse a later release's folder, since we cannot know which of its files belong together."""
    for name in (MANIFEST, "summary.json"):
        try:
            record = json.loads((folder / name).read_bytes())
            later = record["format_version"] > FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError):
            continue
        if later:
            raise too_new_error(record, folder)


def _check_not_open_elsewhere(folder: Path) -> None:
    """Fail before any result is replaced, since Windows cannot replace a file that is open."""
    for path in (folder / name for name in read_manifest(folder)):
        # Other systems do replace a file that may not be written to.
        if path.is_file() and (sys.platform == "win32" or os.access(path, os.W_OK)):
            try:
                patiently(path.open, "rb+").close()
            except PermissionError:
                raise PermissionError(errno.EACCES, OPEN_ELSEWHERE, str(path)) from None


def _publish(folder: Path) -> None:
    """Move a complete draft into place. Safe to repeat after an interruption at any point."""
    complete = folder / COMPLETE
    if not complete.is_dir():
        return
    try:
        if new := read_manifest(complete):
            _move_in(folder, new)
    except OSError as error:
        error.add_note(
            f"The new results wait in {complete}. The next command that reads or writes {folder} "
            "puts them in place."
        )
        raise
    discard(complete)


def _move_in(folder: Path, names: Collection[str]) -> None:
    """Replace a folder's results by the files of its complete draft, which have these names.

    An old file that the new result lacks is deleted, unless the user has edited it. An edited file
    that would be replaced is kept under another name.
    """
    complete, old = folder / COMPLETE, read_manifest(folder)
    for name in old.keys() - names:
        if checksum(folder / name) == old[name]:
            patiently((folder / name).unlink)
    # The summary goes last, so that whoever sees the new one finds the new tables.
    for name in sorted(names, key=lambda name: name == "summary.json"):
        target = folder / name
        if (complete / name).exists():
            if os.path.lexists(target) and checksum(target) != old.get(name, ""):
                _keep_aside(target)
            replace_file(complete / name, target)
    replace_file(complete / MANIFEST, folder / MANIFEST)


def _keep_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    kept = patiently(path.rename, _free_name(names))
    log.warning("%s was changed after it was written; that version is now %s", path, kept.name)
