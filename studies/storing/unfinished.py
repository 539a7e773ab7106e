"""The state of a run in progress, kept apart from the folder's finished results.

It lies in the sub-folder `UNFINISHED`: a checkpoint with every evaluated design and its metrics,
Optuna's journal of trials, and a manifest with the run's `source`, which is the study's name and
file. A resumed search starts over, and takes the saved metrics in place of evaluating. That needs
the same `inputs`, the record of all that the result depends on, where `subject` describes the plant
or the simulator.

The stamp is the versions of the format and of solvarme. `backend` evaluates designs, and `slow`
says that it does so by running another program, whose answers are too costly to discard.
"""

import hashlib
import json
import logging
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError, option
from solvarme.base.refusals import discard, patiently
from solvarme.base.wording.notices import Notice, from_record, notice
from solvarme.base.writing import write_texts
from solvarme.optimizer.backends import Backend
from solvarme.optimizer.checkpoint import Checkpoint, CheckpointError
from solvarme.scenarios import BUNDLED
from solvarme.studies.storing.data_files import nested_texts, with_paths_of
from solvarme.studies.storing.differences import differences
from solvarme.studies.storing.formats import FORMAT_VERSION, stamp, too_new_error
from solvarme.studies.storing.manifest import MANIFEST
from solvarme.studies.storing.sources import Source

UNFINISHED = ".solvarme-unfinished"
JOURNAL = "optuna.log"
_CHECKPOINT = "checkpoint.sqlite"

Header = dict[str, Any]
"""What a checkpoint records of its run: the stamp, `model`, `run`, `inputs`, `metric_names`, and
sometimes `notices`."""

log = logging.getLogger(__name__)


# The paths of inputs that a release works out from the user's, and another may work out otherwise.
_DERIVED = re.compile(
    r"subject(_by_case\.\d+)?\.(resolved|prices|uncertainty\.weather_years)\b"
    r"|subject_by_case\.\d+\.scenario\b|subject\.scenario\..*\.existing\.collector\b"
)
# The paths of texts that describe a file, with its name. Its checksum and keys count instead.
_DESCRIBED = re.compile(
    r"subject(_by_case\.\d+)?\.(weather|demand|series|uncertainty\.weather_years\.\d+\.name)\b"
)
_SHA256 = re.compile(r"[0-9a-f]{64}")


@dataclass
class Unfinished:
    checkpoint: Checkpoint
    journal: Path | None
    run: str
    """The run's identifier. It stays the same when the run is resumed with the same answers."""
    notices: list[Notice]


@cache
def _model_fingerprint() -> str:
    """Hash all code and data that a plant's figures come from.

    Two builds of one version may differ in it.
    """
    digest = hashlib.sha256()
    for package in ("base", "model", "readers", "scenarios", "studies"):
        for path in sorted(Path(str(files(f"solvarme.{package}"))).rglob("*.py")):
            digest.update(path.read_bytes())
    for path in sorted((BUNDLED / "data").glob("*.yaml")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def has_unfinished(folder: Path) -> bool:
    return (folder / UNFINISHED / _CHECKPOINT).is_file()


def unfinished_inputs(folder: Path) -> dict[str, Any]:
    """Return the inputs of a folder's unfinished run, or {} if it has none that can be read now."""
    if has_unfinished(folder):
        path = folder / UNFINISHED / _CHECKPOINT
        with suppress(CheckpointError), closing(Checkpoint(path)) as checkpoint:
            return dict((checkpoint.header or {}).get("inputs", {}))
    return {}


def in_use_error(folder: Path) -> InputError:
    return InputError(
        f"{folder}: another run is writing here; wait, or choose another folder "
        f"with {option('out')}"
    )


def _changed_inputs(old: dict[str, Any], new: dict[str, Any], *, same_model: bool) -> list[str]:
    """List the dotted paths at which two runs' inputs differ in a way that forbids resuming.

    `same_model` says that the same release and code recorded both. If not, what a release derives
    from the user's inputs may differ.
    """
    # A simulator's paths name programs, which have no checksums.
    if "simulator" not in new["subject"]:
        old = with_paths_of(new, old)
    # A later release may record keys that the earlier one did not have.
    differing = [
        path for path in differences(old, new, added=same_model) if not _DESCRIBED.match(path)
    ]
    changed = [path for path in differing if same_model or not _DERIVED.match(path)]
    # A checksum that only the old inputs have means that a file's content has changed.
    if not changed and set(filter(_SHA256.fullmatch, nested_texts(old))) - set(nested_texts(new)):
        return ["a data file"]
    return changed


def check_same_inputs(folder: Path, earlier: dict[str, Any], inputs: dict[str, Any]) -> None:
    """Refuse to resume what a checkpoint's header or a summary describes, if it differs.

    `earlier` is that header or summary, and `inputs` are those of the run that wants to resume.
    """
    if earlier["format_version"] > FORMAT_VERSION:
        raise too_new_error(earlier, folder)
    same_model = earlier["solvarme_version"] == stamp()["solvarme_version"]
    same_model &= earlier.get("model", _model_fingerprint()) == _model_fingerprint()
    if changed := _changed_inputs(earlier.get("inputs", {}), inputs, same_model=same_model):
        more = f" and {len(changed) - 5} more" if len(changed) > 5 else ""
        raise InputError(
            f"{folder}: cannot resume, because the inputs have changed "
            f"({', '.join(changed[:5])}{more}); restore them, or run without "
            f"{option('resume')}"
        )


def _open_checkpoint(folder: Path) -> Checkpoint:
    (folder / UNFINISHED).mkdir(parents=True, exist_ok=True)
    try:
        return Checkpoint(folder / UNFINISHED / _CHECKPOINT)
    except CheckpointError as error:
        if error.in_use:
            raise in_use_error(folder) from None
        if not error.damaged:
            raise
        raise InputError(f"{error}; remove {folder / UNFINISHED} to start again") from None


def _evaluate_again(
    checkpoint: Checkpoint, earlier: Header, header: Header, backend: Backend
) -> Header:
    """Evaluate a checkpoint's designs again, and return the header to go on with.

    Another release's model may give other numbers. It is fast, so all designs simply run again.

    `earlier` is the checkpoint's header, and `header` is this run's. If any design's metrics have
    changed, the run gets a new identifier and a warning.
    """
    release, count = earlier["solvarme_version"], checkpoint.count
    log.info("solvarme %s began this run, so its designs are evaluated again", release)
    with checkpoint.all_or_nothing():
        changed = checkpoint.renew(backend, header["metric_names"], earlier["metric_names"])
        if changed:
            warning = notice("resumed_anew", version=release, changed=changed, count=count)
            header = header | {"notices": [warning.record()]}
        else:
            header = header | {"run": earlier["run"], "notices": earlier.get("notices", [])}
        checkpoint.set_header(header)
    return header


def _begin_or_resume(
    folder: Path,
    checkpoint: Checkpoint,
    header: Header,
    backend: Backend,
    *,
    resume: bool,
    slow: bool,
) -> Header:
    """Resume the checkpoint's run or begin anew, and return the header to go on with."""
    earlier, count = checkpoint.header, checkpoint.count
    if earlier and earlier["format_version"] > FORMAT_VERSION:
        raise too_new_error(earlier, folder)
    if earlier and resume:
        check_same_inputs(folder, earlier, header["inputs"])
        log.info("Resuming after %s evaluations", f"{count:,}")
        # A simulator's answers are its own, whichever release ran it.
        model_keys = ("solvarme_version", "model", "metric_names")
        if slow or all(earlier.get(key) == header[key] for key in model_keys):
            return earlier
        return _evaluate_again(checkpoint, earlier, header, backend)
    if count and slow:
        raise InputError(
            f"{folder}: holds an unfinished run of {count:,} evaluations; continue it with "
            f"{option('resume')}, or remove {folder / UNFINISHED} to start again"
        )
    if count:
        log.info("Starting again; %s would have continued the run in %s", option("resume"), folder)
    checkpoint.begin(header)
    return header


def _discard(folder: Path) -> None:
    for name in (JOURNAL, _CHECKPOINT, MANIFEST):
        discard(folder / UNFINISHED / name)
    with suppress(OSError):
        (folder / UNFINISHED).rmdir()


@contextmanager
def unfinished_run(
    folder: Path | None,
    inputs: dict[str, Any],
    metric_names: Sequence[str],
    backend: Backend,
    *,
    resume: bool,
    slow: bool,
    source: Source,
) -> Iterator[Unfinished]:
    """Keep a run's state in a claimed folder, or in memory if there is no folder.

    The state is removed if the `with` block ends well, and is otherwise kept.
    """
    if folder is None:
        with closing(Checkpoint(None)) as checkpoint:
            yield Unfinished(checkpoint, None, "", [])
        return
    header = stamp() | {"model": _model_fingerprint(), "run": uuid.uuid4().hex}
    header |= {"inputs": inputs, "metric_names": list(metric_names)}
    with closing(_open_checkpoint(folder)) as checkpoint:
        header = _begin_or_resume(folder, checkpoint, header, backend, resume=resume, slow=slow)
        manifest = stamp() | {"source": source.record(folder)}
        write_texts(folder / UNFINISHED, {MANIFEST: json.dumps(manifest)})
        # A kill may have cut the journal's last line. The search records it again as it replays.
        journal = folder / UNFINISHED / JOURNAL
        with suppress(FileNotFoundError):
            patiently(journal.unlink)
        notices = list(map(from_record, header.get("notices", [])))
        yield Unfinished(checkpoint, journal, header["run"], notices)
    _discard(folder)
