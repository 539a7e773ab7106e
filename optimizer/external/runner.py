"""One run of a simulator: write its inputs, start it, check its logs and read its numbers.

A design's `values` are its variables by name. A template is an input file with `%name%` where a
value goes. An output is either read after a `Delimiter`, the text that precedes its number, or
computed by a `Function`; `compute` evaluates such formulas. `old_stamps` holds each file's time of
change and size from before the run. `in_any_case` finds a file whose name differs only in letter
case, and `move_aside` renames one to `NAME.old-N` and returns that path. A `RunError` fails one
design, and the search goes on.
"""

import logging
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from solvarme.base.refusals import discard, replace_file
from solvarme.base.writing import write_files, write_texts, writing
from solvarme.optimizer.external.command_line import CommandLine
from solvarme.optimizer.external.errors import RunError
from solvarme.optimizer.external.files import in_any_case, move_aside, read_text
from solvarme.optimizer.external.functions import Function, compute
from solvarme.optimizer.external.numbers import java_text, single_precision
from solvarme.optimizer.external.outputs import Comma, Delimiter
from solvarme.optimizer.external.processes import MARKER, Processes, end_leftover
from solvarme.optimizer.external.templates import Template

CONSOLE = "console.txt"
"""The file with all that the program printed."""
FAILURE = "solvarme-failure.txt"
"""The file that says why the run failed."""
MAX_OUTPUT_BYTES = 500_000_000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Simulator:
    """Another program, with all that it takes to run it for one design.

    The names of inputs, logs and outputs are relative to a run's folder, or absolute.
    """

    command: CommandLine
    templates: Mapping[Path, Template]
    """The templates, by the input file that each becomes."""
    output_files: Sequence[Path]
    outputs: Mapping[str, Delimiter | Function]
    # These are further values for the templates, computed from the design's before the run.
    functions: Mapping[str, Function] = field(default_factory=dict)
    log_files: Sequence[Path] = ()
    # A run has failed if one of its logs holds any of these texts.
    error_messages: Sequence[str] = ()
    copies: Mapping[Path, Path] = field(default_factory=dict)
    """Files and folders that each run gets, by their names there."""
    saved: Mapping[Path, Path] = field(default_factory=dict)
    """The files to keep from a run, each with the folder that gets its copy."""
    spellings: Mapping[str, Mapping[float, str]] = field(default_factory=dict)
    """The text to write for certain numbers, such as 007 for 7, by name and number."""
    # Whether the inputs get numbers rounded to 32-bit floats, as with GenOpt's `Float`.
    single_precision: bool = False
    # Whether a comma in an output is a decimal sign or a separator, if the user has said so.
    comma: Comma = None
    time_limit_s: float | None = None
    keep_folders: bool = False
    processes: Processes = field(default_factory=Processes)
    _missing_logs: set[Path] = field(default_factory=set)
    _doubted_outputs: set[str] = field(default_factory=set)

    @property
    def shared_files(self) -> list[Path]:
        """The files outside the run's folder, which two runs at once would both write."""
        names = (*self.templates, *self.log_files, *self.output_files)
        return [name for name in names if name.is_absolute()]

    @contextmanager
    def keeping_shared_inputs(self) -> Iterator[None]:
        """Set aside any file at a template's absolute target for the block, then put it back."""
        with ExitStack() as stack:
            for name in self.templates:
                if name.is_absolute() and name.is_file():
                    kept = move_aside(name)
                    stack.callback(replace_file, kept, name)
                    with writing(name):
                        shutil.copy(kept, name)  # for its permissions
                    log.warning("Each run writes %s; until the end, yours is %s", name, kept.name)
            yield

    def run(self, values: Mapping[str, Any], folder: Path, prefix: str = "") -> dict[str, float]:
        """Run the program in a folder and return its outputs, or raise `RunError`.

        A failed run keeps its folder, with the reason in it. `prefix` goes before the names of
        saved files.
        """
        _make_empty(folder)
        try:
            try:
                results = self._run(values, folder)
            finally:
                self._save(folder, prefix)
        except RunError as error:
            write_texts(folder, {FAILURE: f"{error}\n"})
            raise
        if not self.keep_folders:
            discard(folder)
        return results

    def _input_text(self, name: str, value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if spelled := self.spellings.get(name, {}).get(value):
            return spelled
        if isinstance(value, float):
            # GenOpt writes numbers as Java does, as in 7.0E-4.
            return java_text(single_precision(value) if self.single_precision else value)
        return str(value)

    def _run(self, values: Mapping[str, Any], folder: Path) -> dict[str, float]:
        values = {**values, **compute(self.functions, values)}
        for name in (*self.copies, *self.templates, *self.log_files, *self.output_files):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for name, source in self.copies.items():
            with writing(folder / name):
                (shutil.copytree if source.is_dir() else shutil.copy)(source, folder / name)
        old_stamps = {name: _stamp(folder / name) for name in (*self.log_files, *self.output_files)}
        texts = {name: self._input_text(name, value) for name, value in values.items()}
        for name, template in self.templates.items():
            # `writing` adds the path to an error that names no file, as that of a full disk.
            with writing(folder / name):
                (folder / name).write_bytes(template.fill(texts))

        with (folder / CONSOLE).open("wb") as console:
            try:
                command = self.command.for_run(folder)
                self.processes.run(command, folder, console, self.time_limit_s)
            except RunError as error:
                # The log's own words say more than an exit status.
                logged = self._logged_error(folder, old_stamps)
                raise RunError(f"{error}, and {logged}" if logged else error) from None
        if logged := self._logged_error(folder, old_stamps):
            raise RunError(logged)
        results = self._read_outputs(folder, old_stamps)
        derived = {
            name: output for name, output in self.outputs.items() if isinstance(output, Function)
        }
        results |= compute(derived, results | values)
        self._note_missing_logs(folder)
        return results

    def _logged_error(self, folder: Path, old_stamps: Mapping[Path, Any]) -> str | None:
        """Quote the line of a log that holds one of the error messages, if there is one."""
        if not self.error_messages:
            return None
        for name in self.log_files:
            text = _text_if_written(folder, name, old_stamps[name]) or ""
            for message in self.error_messages:
                if (position := text.find(message)) >= 0:
                    start = max(text.rfind("\n", 0, position) + 1, position - 80)
                    line = text[start : position + 200].split("\n")[0]
                    return f"{name} says {line.strip()!r}"
        return None

    def _note_missing_logs(self, folder: Path) -> None:
        for name in {*self.log_files} - self._missing_logs:
            if not in_any_case(folder / name).is_file():
                self._missing_logs.add(name)
                log.warning("The simulator wrote no %s, so no error in it can be seen", name)

    def _note_doubt(self, name: str, delimiter: Delimiter, text: str) -> None:
        # Warn once for each output whose delimiter may have matched inside a longer word or number.
        if name not in self._doubted_outputs and (doubt := delimiter.doubt(text)):
            self._doubted_outputs.add(name)
            advice = "Give a longer delimiter, or pin it to its column"
            log.warning("The delimiter %r of %s %s. %s", delimiter.text, name, doubt, advice)

    def _read_outputs(self, folder: Path, old_stamps: Mapping[Path, Any]) -> dict[str, float]:
        """Read each output from the first file that holds its delimiter."""
        wanted = {
            name: output for name, output in self.outputs.items() if isinstance(output, Delimiter)
        }
        results: dict[str, float] = {}
        absent = []
        for file in self.output_files:
            if not wanted:
                break
            if (text := _text_if_written(folder, file, old_stamps[file])) is None:
                absent.append(str(file))
                continue
            for name, delimiter in list(wanted.items()):
                self._note_doubt(name, delimiter, text)
                try:
                    number = delimiter.read(text, self.comma)
                except RunError as error:
                    raise RunError(f"{name} in {file} {error}") from None
                if number is not None:
                    results[name] = number
                    del wanted[name]
        if wanted and absent:
            raise RunError(f"the program wrote no {' and no '.join(absent)}")
        for name, delimiter in wanted.items():
            files = " or ".join(map(str, self.output_files))
            raise RunError(f"{name} was not found: no line of {files} has {delimiter.text!r}")
        return results

    def _save(self, folder: Path, prefix: str) -> None:
        for name, place in self.saved.items():
            if (source := in_any_case(folder / name)).is_file():
                write_files(place, {f"{prefix}{name.name}": partial(shutil.copyfile, source)})


def _make_empty(folder: Path) -> None:
    """Make an empty run folder, so that an earlier run's output is never read as this one's."""
    # Only a folder marked as a run's is deleted, after ending any program still running in it.
    if (folder / MARKER).exists():
        end_leftover(folder)
        discard(folder)
    if os.path.lexists(folder):
        log.warning("%s was in the way, and is now %s", folder, move_aside(folder).name)
    folder.mkdir(parents=True)
    (folder / MARKER).touch()


def _stamp(path: Path) -> tuple[int, int] | None:
    """Return a file's time of change and size, which show whether a run has written it."""
    path = in_any_case(path)
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def _text_if_written(folder: Path, name: Path, old_stamp: Any) -> str | None:
    """Return a file's text, or None if it is missing or still has its stamp from before the run."""
    if _stamp(folder / name) in (None, old_stamp):
        return None
    try:
        return read_text(in_any_case(folder / name), MAX_OUTPUT_BYTES)
    except ValueError as error:
        raise RunError(f"{name} {error}") from None


def failure_in(folder: Path) -> str | None:
    """Return why the run in this folder failed, or None if this machine cannot see a reason."""
    try:
        return read_text(folder / FAILURE, 100_000).strip()
    except ValueError:
        return None
