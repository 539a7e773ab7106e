"""The evaluations of an unfinished run, in an SQLite file that survives a kill at any moment.

It holds plain numbers and no algorithm's state, so any later release can read it.

An evaluation is a design (a row of variables' values) with its metrics (a row of the model's
results). A case is one of the settings, such as a gas price, for which a study repeats its search.
`backend.evaluate` yields metrics in parts, each with its slice of the designs, and `gather` joins
them into one table. `design_keys` gives each design's bytes, to look it up by. A `Measure` is a
function from designs to their metrics.
"""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.optimizer.backends import Backend, gather
from solvarme.optimizer.search import Measure, design_keys
from solvarme.optimizer.space import Floats, Rows

_SET_UP = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS header (json TEXT);
CREATE TABLE IF NOT EXISTS batches (case_number INTEGER, count INTEGER, designs BLOB, metrics BLOB);
CREATE INDEX IF NOT EXISTS by_case ON batches (case_number);
COMMIT;
"""
_FLOAT = "<f8"
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def _read_table(blob: bytes, count: int) -> Floats:
    numbers = np.frombuffer(blob, _FLOAT)
    return numbers.reshape(count, len(numbers) // count)


class CheckpointError(OSError):
    """The file cannot be read or written."""

    in_use = False
    """Whether another run holds the file."""
    damaged = False
    """Whether the fault is in the file itself, and not in a full or lost disk."""


class Checkpoint:
    """The saved designs and metrics of a run. Without a path, nothing is kept.

    Only one process can have the file open. The lock ends with the process, however that ends.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._lock = threading.Lock()
        try:
            self._database = sqlite3.connect(
                path or ":memory:", timeout=0, isolation_level=None, check_same_thread=False
            )
            self._database.executescript(_SET_UP)
        except sqlite3.Error as error:
            fault = CheckpointError(f"{path}: cannot be used ({error})")
            fault.in_use = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
            fault.damaged = error.sqlite_errorcode in _DAMAGE_CODES
            raise fault from None

    def _execute(self, statement: str, *values: Any) -> list[Any]:
        with self._lock:
            try:
                return self._database.execute(statement, values).fetchall()
            except sqlite3.Error as error:
                raise CheckpointError(f"{self._path}: cannot be used ({error})") from None

    def close(self) -> None:
        with self._lock:
            self._database.close()

    @property
    def header(self) -> dict[str, Any] | None:
        """The description of the run that `begin` stored, or None for a new file."""
        rows = self._execute("SELECT json FROM header")
        return json.loads(rows[0][0]) if rows else None

    @property
    def count(self) -> int:
        # This counts the saved designs of all cases.
        return int(self._execute("SELECT total(count) FROM batches")[0][0])

    def begin(self, header: dict[str, Any]) -> None:
        """Forget all evaluations, and note what the coming ones belong to."""
        self._execute("DELETE FROM header")
        self._execute("DELETE FROM batches")
        self._execute("INSERT INTO header VALUES (?)", json.dumps(header))

    def renew(self, backend: Backend, names: Sequence[str], old_names: Sequence[str]) -> int:
        """Evaluate every saved design again, and return how many got different metrics.

        `names` are the backend's metrics and `old_names` the saved ones. Those in both are
        compared.
        """
        shared = [name for name in names if name in old_names]
        new_columns = [names.index(name) for name in shared]
        old_columns = [old_names.index(name) for name in shared]
        changed = 0
        for (batch,) in self._execute("SELECT rowid FROM batches"):
            query = "SELECT case_number, count, designs, metrics FROM batches WHERE rowid = ?"
            ((case, count, *blobs),) = self._execute(query, batch)
            designs, old = (_read_table(blob, count) for blob in blobs)
            new = gather(backend.evaluate(case, designs), count, len(names))
            # Another processor may round the last digits otherwise.
            same = np.isclose(
                new[:, new_columns], old[:, old_columns], rtol=1e-9, atol=1e-6, equal_nan=True
            )
            changed += int((~same.all(axis=1)).sum())
            blob = new.astype(_FLOAT).tobytes()
            self._execute("UPDATE batches SET metrics = ? WHERE rowid = ?", blob, batch)
        return changed

    def set_header(self, header: dict[str, Any]) -> None:
        self._execute("UPDATE header SET json = ?", json.dumps(header))

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        self._execute("BEGIN")
        try:
            yield
        except BaseException:
            with suppress(CheckpointError):
                self._execute("ROLLBACK")
            raise
        self._execute("COMMIT")

    def _saved_metrics(self, case: int) -> dict[bytes, Floats]:
        saved: dict[bytes, Floats] = {}
        query = "SELECT count, designs, metrics FROM batches WHERE case_number = ?"
        for count, *blobs in self._execute(query, case):
            designs, metrics = (_read_table(blob, count) for blob in blobs)
            saved.update(zip(design_keys(designs), metrics, strict=True))
        return saved

    def measure(
        self,
        backend: Backend,
        case: int,
        width: int,
        *,
        numbered: bool = False,
        on_saved: Callable[[int], None] | None = None,
    ) -> Measure:
        """Return a case's `Measure`, which takes metrics from the file where it can.

        It evaluates the other designs on the backend, saves each part as it ends, and calls
        `on_saved` with the part's size. `width` is the number of metrics. With `numbered`, the
        backend gets each design's number in the search as a last column.
        """
        saved, asked = self._saved_metrics(case), 0

        def evaluate_and_save(designs: Floats, numbers: Rows) -> Iterator[tuple[slice, Floats]]:
            tasks = np.column_stack([designs, numbers]) if numbered else designs
            for rows, metrics in backend.evaluate(case, tasks):
                blobs = (table.astype(_FLOAT).tobytes() for table in (designs[rows], metrics))
                if self._path:
                    statement = "INSERT INTO batches VALUES (?, ?, ?, ?)"
                    self._execute(statement, case, len(metrics), *blobs)
                if on_saved:
                    on_saved(len(metrics))
                yield rows, metrics

        def measure(designs: Floats) -> Floats:
            nonlocal asked
            metrics = np.empty((len(designs), width))
            missing = np.ones(len(designs), dtype=bool)
            if saved:
                for row, key in enumerate(design_keys(designs)):
                    if key in saved:
                        metrics[row], missing[row] = saved.pop(key), False
            if count := int(missing.sum()):
                numbers = asked + 1 + np.flatnonzero(missing)
                metrics[missing] = gather(
                    evaluate_and_save(designs[missing], numbers), count, width
                )
            asked += len(designs)
            return metrics

        return measure
