"""Another program as the subject of a study.

A subject is what a study evaluates: it turns designs into metrics. Designs come as `Columns`, an
array of values for each input, and metrics go back in the same form. Here each design is one run of
the program, in a folder of its own. `run` is that run's name, such as `12`, or `2-12` for the
twelfth design of the second case.

A template is an input file with `%name%` marks to fill in, and a function is a formula over such
names.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.errors import InputError, option
from solvarme.base.wording.notices import Notice, notice
from solvarme.optimizer.external.errors import RunError, SetupError
from solvarme.optimizer.external.functions import Function
from solvarme.optimizer.external.numbers import parse_number
from solvarme.optimizer.external.runner import Simulator, failure_in
from solvarme.optimizer.locks import HeldError, holding
from solvarme.optimizer.space import Columns
from solvarme.studies.subjects.subject import RUN, Subject

_LOCK = ".solvarme-lock"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ExternalSimulator(Subject):
    """A program as a subject. Its inputs are the `%names%` of its templates and functions.

    `simulator` makes a single run, and `constants` are the inputs that all runs share.
    `command_place` is the file and line that gave the command, for messages.
    """

    simulator: Simulator
    constants: Mapping[str, Any]
    run_folders: Path
    """The absolute path of a run's folder, without the run's number at its end."""
    shown_as: str
    """`run_folders` as messages show it, so that they do not depend on where the results are."""
    locked_folder: Path | None
    """The folder that two studies at once would both write to, if there is one."""
    command_place: str
    record: dict[str, Any]
    """The keys and the files' checksums on which the results depend."""
    default_jobs: int | None
    """The study's number of runs at once, for when the caller gives none."""

    slow = True
    takes_open_ranges = True

    @property
    def metric_names(self) -> Sequence[str]:
        return list(self.simulator.outputs)

    def fault_in(self, name: str, values: Sequence[Any]) -> str | None:
        """Say why a `%name%` cannot take these values, or return None if it can."""
        simulator = self.simulator
        functions = [*simulator.functions.values(), *simulator.outputs.values()]
        in_function = any(
            isinstance(function, Function) and name in function.names for function in functions
        )
        if not (
            in_function or any(template.uses(name) for template in simulator.templates.values())
        ):
            return f"%{name}% is in no template and no function; write it where its value belongs"
        for value in values:
            if not isinstance(value, int | float | str):
                return f"{name} has the value {value!r}; give a number or text"
            if in_function and isinstance(value, str) and parse_number(value) is None:
                return f"{name} has the value {value!r}, but a function needs it to be a number"
        return None

    def check(self, columns: Columns) -> None:
        self._check({name: values.tolist() for name, values in columns.items()})

    def _check(self, lists: Mapping[str, Sequence[Any]]) -> None:
        faults = [self.fault_in(name, values) for name, values in lists.items()]
        if any(faults):
            raise InputError(*filter(None, faults))

    def folder_of(self, run: str) -> Path:
        return self.run_folders.with_name(self.run_folders.name + run)

    def failure(self, run: str) -> str | None:
        # A failed run leaves the reason in its folder. Without one, this is None.
        return failure_in(self.folder_of(run))

    def metrics(self, columns: Columns, jobs: int) -> Columns:
        """Run the program for each design in turn, and return a column for each of its outputs.

        The column `RUN` names the runs. A failed run gets NaN. `jobs` is not used, since the caller
        makes several calls at once.
        """
        lists = {name: values.tolist() for name, values in columns.items()}
        runs = lists.pop(RUN)
        metrics = {name: np.full(len(runs), np.nan) for name in self.metric_names}
        for row, run in enumerate(runs):
            values = {**self.constants, **{name: column[row] for name, column in lists.items()}}
            try:
                for name, value in self.simulator.run(values, self.folder_of(run), run).items():
                    metrics[name][row] = value
            except RunError as error:
                log.warning("Run %s failed: %s. See %s", run, error, self.folder_of(run))
            except SetupError as error:
                raise InputError(f"{self.command_place}: {error}") from None
        return metrics

    def variant(self, overrides: Mapping[str, Any]) -> "ExternalSimulator":
        # A case of the study is the same program with other constants.
        self._check({name: [value] for name, value in overrides.items()})
        return replace(self, constants={**self.constants, **overrides})

    def value_at(self, path: str) -> Any:
        return self.constants.get(path)

    def why_failed(self, design: Columns, run: str, failed: int, count: int) -> Notice:
        # The warning says that `failed` of `count` runs failed, and why the first, `run`, did.
        first = ": ".join(filter(None, [self.shown_as + run, self.failure(run)]))
        return notice("runs_failed", "simulator", failed=failed, count=count, first=first)

    def jobs(self, wanted: int | None, *, on_cluster: bool) -> int:
        # This is the number of runs at once. It is 1 if all runs write a file outside their
        # folders.
        jobs = super().jobs(self.default_jobs if wanted is None else wanted, on_cluster=on_cluster)
        if not (shared := self.simulator.shared_files):
            return jobs
        if on_cluster:
            problem = f"every run would write {shared[0]}; make its path relative"
            raise InputError(f"{option('scheduler')}: {problem}")
        if jobs > 1:
            log.warning("One run at a time, because every run writes %s", shared[0])
        return 1

    def provenance(self) -> dict[str, Any]:
        # A result records this, and a run resumes only if it is unchanged.
        return {"simulator": self.record | {"constants": dict(self.constants)}}

    def stop(self) -> None:
        self.simulator.processes.stop()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Keep other studies out of the folders during the block, and end all programs after it."""
        with ExitStack() as stack:
            try:
                if self.locked_folder:
                    stack.enter_context(holding(self.locked_folder / _LOCK))
            except HeldError:
                problem = "another run is using this folder; wait, or copy the project"
                raise InputError(f"{self.locked_folder}: {problem}") from None
            except OSError as error:
                problem = f"cannot be written to ({error.strerror}); copy the project elsewhere"
                raise InputError(f"{self.locked_folder}: {problem}") from None
            log.info("Each run starts: %s", self.simulator.command.shown())
            # Files that the runs would overwrite outside their folders are set aside meanwhile.
            stack.enter_context(self.simulator.keeping_shared_inputs())
            try:
                yield
            finally:
                self.stop()
                with suppress(OSError):
                    if self.run_folders.parent != self.locked_folder:
                        self.run_folders.parent.rmdir()
