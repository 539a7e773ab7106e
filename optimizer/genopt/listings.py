"""`OutputListingAll.txt` and `OutputListingMain.txt`, written as the search goes.

These are GenOpt's tables of results. The archive holds every design that the search has evaluated,
with its metrics (the simulator's results), and a row is an index into it. `java_text` writes a
number as GenOpt does, `move_aside` renames a file to `NAME.old-N`, and `writing` adds a file's path
to an error that lacks it.
"""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from solvarme.base.writing import writing
from solvarme.optimizer.archive import Archive
from solvarme.optimizer.external.files import move_aside
from solvarme.optimizer.external.numbers import java_text
from solvarme.optimizer.search import SUCCESSFUL, StepKind

ALL = "OutputListingAll.txt"
MAIN = "OutputListingMain.txt"
BANNER = "solvarme"
_BANNER_LINES = 11

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Column:
    heading: str
    variable: str
    texts: Mapping[Any, str]
    """The text in which each listed value was typed."""


def start_file(path: Path) -> TextIO:
    """Open a file to write it anew. One that GenOpt wrote is first kept under another name."""
    if path.is_file():
        with path.open("rb") as file:
            opening = file.read(len(BANNER))
        if opening not in (BANNER.encode(), b""):
            log.info("The earlier %s is now %s", path, move_aside(path).name)
    return path.open("w", encoding="utf-8", buffering=1)


def _write(file: TextIO, text: str) -> None:
    with writing(Path(file.name)):
        file.write(text)


class Listings:
    """A search's `Reporter`, which writes both listings.

    Designs on which an algorithm makes no report are listed too. GenOpt numbers the lines by main
    iteration and sub-iteration, and only the end of a main iteration goes into the main listing.
    `failure` gives the reason why the design in an archive's row failed.

    `columns` are the variables to list. `step_variable` names the one, if any, whose value is the
    Step Number.
    """

    def __init__(
        self,
        folder: Path,
        version: str,
        algorithm: str,
        columns: Sequence[Column],
        step_variable: str | None,
        failure: Callable[[int], str | None],
    ) -> None:
        self._folder, self._version, self._algorithm = folder, version, algorithm
        self._columns, self._step_variable, self._failure = columns, step_variable, failure
        self._start_time = time.strftime("%a %b %d %H:%M:%S %Z %Y")
        self._files: list[TextIO] = []
        self._archive: Archive | None = None
        self._main_iteration, self._sub_iteration = 1, 0
        self._iteration_of_row: dict[int, tuple[int, int]] = {}
        self._unlisted_from = 0
        self.ended_by_error = False

    @property
    def started(self) -> bool:
        return bool(self._files)

    def _open(self, archive: Archive) -> None:
        """Start both files. This waits for the first row, so that a refused run changes nothing."""
        names = [*archive.problem.metric_names, *(column.heading for column in self._columns)]
        banner = [f"{BANNER} {self._version}", "", "A listing in the format of GenOpt 3.1.1."]
        banner += ["A failed run has NaN for its results."] + [""] * (_BANNER_LINES - 4)
        for name, title, sub_heading in ((ALL, "All", ["Sub Iteration"]), (MAIN, "Main", [])):
            header = ["Simulation Number", "Main Iteration", *sub_heading, "Step Number", *names]
            lines = [*banner, "_" * 63, "", f"Results of {self._algorithm} algorithm"]
            lines += [f"Start time: {self._start_time}", "", f"{title} Iterations", "", ""]
            self._files.append(start_file(self._folder / name))
            _write(self._files[-1], "\n".join([*lines, "\t".join(header), ""]))

    def _write_row(
        self, archive: Archive, row: int, comment: str, iteration: tuple[int, int], main: bool
    ) -> None:
        # `iteration` is the main and the sub-iteration. With `main`, both listings get the line.
        design = archive.problem.space.describe(archive.designs[row])
        if archive.scores.failed[row]:
            reason = self._failure(row) or "the objective has no value"
            comment = f"Simulation failed: {' '.join(reason.split())}"
        cells = [str(design.get(self._step_variable or "", 1))]
        cells += map(java_text, archive.metrics[row].tolist())
        for column in self._columns:
            value = design[column.variable]
            plain = value if isinstance(value, str) else java_text(value)
            cells.append(column.texts.get(value, plain).replace("\t", " "))
        line = "\t".join([*cells, comment])
        _write(self._files[0], f"{row + 1}\t{iteration[0]}\t{iteration[1]}\t{line}\n")
        if main:
            _write(self._files[1], f"{row + 1}\t{iteration[0]}\t{line}\n")
        self._iteration_of_row[row] = iteration

    def _write_next(self, archive: Archive, row: int, comment: str, *, main: bool) -> None:
        self._write_row(
            archive, row, comment, (self._main_iteration, self._sub_iteration + 1), main
        )
        if main:
            self._main_iteration, self._sub_iteration = self._main_iteration + 1, 0
        else:
            self._sub_iteration += 1

    def _catch_up(self, archive: Archive, stop: int) -> None:
        """List the rows before `stop` on which the algorithm has made no report."""
        if not self._files:
            self._open(archive)
        self._archive = archive
        for row in range(self._unlisted_from, stop):
            if row not in self._iteration_of_row:
                self._write_next(archive, row, SUCCESSFUL, main=True)
        self._unlisted_from = stop

    def _append(self, text: str) -> None:
        for file in self._files:
            _write(file, f"\n\n{text}\n")

    def watch(self, archive: Archive, batch: slice) -> None:
        # The search calls this after each batch of new rows, which the algorithm has yet to report
        # on.
        self._catch_up(archive, batch.start)

    def __call__(self, archive: Archive, kind: StepKind, row: int, comment: str) -> None:
        """List an algorithm's comment on a row, according to its `kind`.

        A `trial` is a sub-iteration, and an `iteration` ends a main one. A `minimum` lists the best
        row again, an `overview` appends the comment as text, and an `error` marks the search as
        ended by one.
        """
        if kind in ("trial", "iteration"):
            self._write_next(archive, row, comment, main=kind == "iteration")
            return
        self._catch_up(archive, len(archive))
        if kind == "minimum":
            main, sub = self._iteration_of_row[row]
            self._write_row(archive, row, comment, (main, sub + 1), True)
        elif kind == "overview":
            self._append(f"Result overview\n{'*' * 15}\n{comment}")
        else:
            self.ended_by_error = True

    def close(self, *, finished: bool) -> None:
        if self._archive is not None:
            self._catch_up(self._archive, len(self._archive))
        if self.ended_by_error or not finished:
            self._append("Optimization terminated with error.")
        for file in self._files:
            file.close()
