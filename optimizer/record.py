"""The record of a search in an Optuna storage, written live for the dashboard.

The archive holds every design that the search has evaluated, with its metrics and scores, and a row
is an index into it. A design holds a listed variable as its position in `values`. Its `costs` are
the objectives times their `sign`, so that less is better, and a constraint's `excess` is above zero
if it is broken. The front is the feasible designs that no other beats in every objective; `thin`
picks evenly among its rows.
"""

import json
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from optuna.exceptions import StorageInternalError
from optuna.storages import BaseStorage, JournalStorage, RDBStorage
from optuna.storages.journal import JournalFileBackend
from optuna.trial import TrialState

from solvarme.base.writing import writing
from solvarme.optimizer.archive import Archive
from solvarme.optimizer.fronts import front_rows, thin
from solvarme.optimizer.problem import Problem
from solvarme.optimizer.space import Rows, Variable

# A trial costs as much as several plant-years. So a long search records only so many evenly
# spaced designs, winners of generations, and designs of the front.
SAMPLE = 150
GENERATIONS = 150
FRONT = 2000


class Journal(JournalFileBackend):
    """A stock journal file, without the lock and the disk flush for each trial.

    One appending write needs no lock, and a resumed run writes the journal anew.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(str(path))
        self.path = path

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        text = "".join(json.dumps(entry, separators=(",", ":")) + "\n" for entry in logs)
        # `writing` adds the path to an error that names no file, as that of a full disk.
        with writing(self.path), self.path.open("ab") as file:
            file.write(text.encode())


def open_storage(place: Path | str) -> BaseStorage:
    """Open a journal file or a database URL. Raises `ConnectionError` if the database fails."""
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    if isinstance(place, Path):
        return JournalStorage(Journal(place))
    # A reading dashboard holds SQLite's lock for a moment: wait for it, and lose no trial.
    patience = {"connect_args": {"timeout": 120}} if place.startswith("sqlite") else {}
    try:
        return RDBStorage(place, engine_kwargs=patience)
    except Exception as error:  # Each database driver has errors of its own.
        raise ConnectionError(str(error.__cause__ or error).splitlines()[0]) from None


@contextmanager
def _recording_in(place: str) -> Iterator[None]:
    """Turn a database's error during the block into a `ConnectionError` that names the place."""
    try:
        yield
    except Exception as error:
        from sqlalchemy.exc import SQLAlchemyError  # Slow to import, and a journal needs none.

        if not isinstance(error, StorageInternalError | SQLAlchemyError):
            raise
        reason = str(error.__cause__ or error).partition("\n")[0]
        raise ConnectionError(f"{place}: cannot be written to ({reason})") from None


def _choices(variable: Variable) -> list[Any]:
    return [
        # Optuna's choices must be plain values, so a dict or a list becomes its JSON text.
        json.dumps(value) if isinstance(value, dict | list) else value
        for value in variable.values
    ]


def _distribution(variable: Variable, value: float = 0.0) -> BaseDistribution:
    """Describe a variable to Optuna. It knows no open range, so `value` fills a missing end."""
    if variable.values:
        return CategoricalDistribution(_choices(variable))
    low, high = (end if math.isfinite(end) else value for end in (variable.low, variable.high))
    return FloatDistribution(min(low, high), max(low, high), log=variable.log)


def _open_study(storage: BaseStorage, name: str, run: str, problem: Problem) -> optuna.Study:
    """Load or create this run's study. If another run has the name, a number is added to it."""
    directions: Any = [
        "maximize" if objective.maximise else "minimize" for objective in problem.objectives
    ]
    for number in count(1):
        numbered = name if number == 1 else f"{name} ({number})"
        try:
            storage.get_study_id_from_name(numbered)
        except KeyError:
            break
        study = optuna.load_study(study_name=numbered, storage=storage)
        if study.user_attrs.get("run") == run:
            return study
    study = optuna.create_study(storage=storage, study_name=numbered, directions=directions)
    study.set_user_attr("run", run)
    study.set_user_attr("constraints", [constraint.text for constraint in problem.constraints])
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        study.set_metric_names([objective.text for objective in problem.objectives])
    return study


class Record:
    """A search's watcher, which adds the designs to an Optuna study as trials.

    It records `everything`, or else a sample, each generation's best and the front. `run` tells
    this run from others with the same `name`, and `place` names the storage in messages.

    `evaluations` is the search's budget, which sets how sparse the sample is.
    """

    def __init__(
        self,
        storage: BaseStorage,
        name: str,
        run: str,
        problem: Problem,
        *,
        place: str,
        evaluations: int,
        everything: bool,
    ) -> None:
        self._place = place
        with _recording_in(place):
            self._study = _open_study(storage, name, run, problem)
            trials = self._study.get_trials(deepcopy=False)
        self._distributions = {
            variable.name: _distribution(variable) for variable in problem.space.variables
        }
        self._stride = 1 if everything else math.ceil(evaluations / SAMPLE)
        self._least_generation = evaluations / GENERATIONS
        self._pending_from = 0
        # A resumed run's study has trials already. Their `evaluation` is the row, counted from 1.
        self._recorded_rows = {trial.user_attrs.get("evaluation", 0) - 1 for trial in trials}

    def __call__(self, archive: Archive, batch: slice) -> None:
        """Record what is due of a batch, which is the slice of the archive's newest rows."""
        rows = np.arange(batch.start, batch.stop)
        rows = rows[rows % self._stride == 0]
        # Small generations are pooled, which bounds the number of their winners.
        if batch.stop - self._pending_from >= self._least_generation:
            pooled = archive.scores[self._pending_from : batch.stop]
            best = [pooled.best(objective) for objective in range(pooled.costs.shape[1])]
            rows = np.append(rows, self._pending_from + np.array(best))
            self._pending_from = batch.stop
        self._add(archive, rows)

    def finish(self, archive: Archive, chosen: list[int]) -> None:
        """Add the front, and the rows that the result names."""
        rows = thin(front_rows(archive.scores), FRONT)
        self._add(archive, np.append(rows, np.array(chosen, dtype=np.intp)))

    def _add(self, archive: Archive, rows: Rows) -> None:
        for row in sorted(set(rows.tolist()) - self._recorded_rows):
            with _recording_in(self._place):
                self._study.add_trial(self._trial(archive, row))
            self._recorded_rows.add(row)

    def _trial(self, archive: Archive, row: int) -> optuna.trial.FrozenTrial:
        problem, scores = archive.problem, archive.scores
        failed = bool(scores.failed[row])
        costs = zip(problem.objectives, scores.costs[row].tolist(), strict=True)
        design = list(zip(problem.space.variables, archive.designs[row].tolist(), strict=True))
        metrics = zip(problem.metric_names, archive.metrics[row].tolist(), strict=True)
        return optuna.trial.create_trial(
            state=TrialState.FAIL if failed else TrialState.COMPLETE,
            values=None if failed else [objective.sign * cost for objective, cost in costs],
            params={
                variable.name: _choices(variable)[int(value)] if variable.values else value
                for variable, value in design
            },
            distributions=self._distributions
            | {
                variable.name: _distribution(variable, value)
                for variable, value in design
                if variable.is_open
            },
            user_attrs={name: value for name, value in metrics if math.isfinite(value)}
            | {"evaluation": row + 1},
            # The dashboard reads constraints only as this list, not as Optuna's named ones.
            system_attrs={"constraints": scores.excess[row].tolist()}
            if problem.constraints
            else {},
        )
