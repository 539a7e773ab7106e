"""Reads what a `simulator` block names, and finds its faults before the first run."""

import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError, option, suggest
from solvarme.optimizer.external.command_line import CommandLine
from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.files import as_path, in_any_case, is_foreign
from solvarme.optimizer.external.functions import CircleError, Function, in_order
from solvarme.optimizer.external.numbers import parse_number
from solvarme.optimizer.external.outputs import Delimiter
from solvarme.optimizer.external.runner import CONSOLE, Simulator
from solvarme.optimizer.external.templates import Template
from solvarme.studies.external.simulator import ExternalSimulator
from solvarme.studies.file.reading import StudyFile
from solvarme.studies.file.schema import OWN_COLUMNS
from solvarme.studies.file.simulator_keys import OutputKeys, SimulatorKeys

_RUNS = "runs/run-"
# These may change before a run is resumed.
_NO_EFFECT = {"time_limit_s", "jobs", "keep_folders", "save", "folder", "run_folders"}

log = logging.getLogger(__name__)


def _checksum(path: Path) -> str:
    if path.is_dir():
        sums = [_checksum(item) for item in sorted(path.rglob("*")) if item.is_file()]
        return hashlib.sha256("".join(sums).encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _Setup:
    def __init__(self, file: StudyFile, keys: SimulatorKeys) -> None:
        self.file, self.keys = file, keys
        self.faults: list[str] = []
        base = file.folder_of("simulator.folder")
        self.project = (base / as_path(keys.folder).expanduser()).resolve()
        self.constants = keys.constants | file.scenario_overrides
        varied = [path for item in file.keys.variables.values() for path in item.paths]
        self.given = {*self.constants, *file.keys.cases, *varied}
        self.sources: list[Path] = []

    def fault(self, key: str, text: str) -> None:
        self.faults.append(self.file.fault(f"simulator.{key}", text))

    @contextmanager
    def under(self, key: str) -> Iterator[None]:
        try:
            yield
        except SetupError as error:
            self.fault(key, str(error))

    def path(self, key: str, text: str) -> Path:
        if is_foreign(text):
            self.fault(key, f"is {text}, on a Windows drive that is not here; give a relative path")
        return Path(os.path.normpath(as_path(text).expanduser()))

    def of_a_run(self, key: str, text: str) -> Path:
        path = self.path(key, text)
        if not path.parts or path.parts[0] == "..":
            self.fault(key, f"is {text}, which is not in a run's folder; give a file's name")
        return path

    def source(self, key: str, text: str) -> Path:
        self.sources.append(in_any_case(self.project / self.path(key, text)))
        return self.sources[-1]

    def templates(self) -> dict[Path, Template]:
        found = {}
        for name, text in self.keys.templates.items():
            key = f"templates.{name}"
            target, source = self.of_a_run(key, name), self.source(key, text)
            if target == Path(CONSOLE) or (
                target.is_absolute() and target.resolve() == source.resolve()
            ):
                self.fault(key, f"would overwrite {target}; give the input file another name")
            try:
                found[target] = Template.read(source)
            except SetupError as error:
                self.faults.append(f"{self.file.origins.where(f'simulator.{key}')}: {error}")
        return found

    def copies(self, runs: Path) -> dict[Path, Path]:
        found = {}
        for position, text in enumerate(self.keys.copy_in):
            key, path = f"copy_in.{position}", self.path("copy_in", text)
            if not (source := self.source(key, text)).exists():
                self.fault(key, f"is {text}, and {source} is not there; check its name")
            elif runs.resolve().is_relative_to(source.resolve()):
                self.fault(key, f"is {text}, which holds the runs' folders; name what is inside it")
            found[Path(path.name) if path.is_absolute() or ".." in path.parts else path] = source
        return found

    def functions(self, block: str, texts: dict[str, str], known: set[str]) -> dict[str, Function]:
        found = {}
        for name, text in texts.items():
            with self.under(f"{block}.{name}"):
                found[name] = Function.parse(text)
                for unknown in sorted(found[name].names - known):
                    advice = suggest(unknown, sorted(known - {name}))
                    raise SetupError(f"has the unknown name %{unknown}%; {advice}")
        try:
            in_order(found, self.given)
        except CircleError as error:
            self.fault(f"{block}.{error.name}", str(error))
        return found

    def outputs(self) -> dict[str, Delimiter | Function]:
        keys = {
            name: OutputKeys(after=item, column=None) if isinstance(item, str) else item
            for name, item in self.keys.outputs.items()
        }
        for name in keys.keys() & {*OWN_COLUMNS, *self.file.keys.cases}:
            self.fault(f"outputs.{name}", "has the name of another result column; rename it")
        for name, item in keys.items():
            if "\n" in (item.after or ""):
                self.fault(f"outputs.{name}", "has a line break; give text from one line")
        texts = {name: item.function for name, item in keys.items() if item.function is not None}
        functions = self.functions("outputs", texts, {*self.given, *self.keys.functions, *keys})
        return {
            name: functions.get(name) or Delimiter(item.after or "", item.column)
            for name, item in keys.items()
        }

    def spellings(self) -> dict[str, dict[float, str]]:
        # A list of whole and other numbers reaches the templates as floats.
        lists = {path: it.values for it in self.file.keys.variables.values() for path in it.paths}
        found: dict[str, dict[float, str]] = {
            name: {value: str(value) for value in values or () if type(value) is int}
            for name, values in lists.items()
        }
        for name, texts in self.keys.spellings.items():
            if name not in self.given:
                self.fault(f"spellings.{name}", f"has no values; {suggest(name, self.given)}")
            for text in texts:
                if (number := parse_number(text)) is None:
                    self.fault(f"spellings.{name}", f"has {text!r}; give numbers, in quotes")
                else:
                    found.setdefault(name, {})[number] = text
        return found

    def command(self, own: list[Path]) -> CommandLine:
        given = self.keys.command
        words = given if isinstance(given, str) else list(map(str, given))
        for name in sorted({*self.given, *self.keys.functions}):
            if f"%{name}%" in " ".join([words] if isinstance(words, str) else words):
                advice = "values never enter a command, so pass it in a template"
                self.fault("command", f"has %{name}%; {advice}")
        with self.under("command"):
            return CommandLine.parse(words, self.project, own)
        return CommandLine((), (), self.project)

    def simulator(self, runs: Path) -> Simulator:
        keys, templates, copies = self.keys, self.templates(), self.copies(runs)
        logs = [self.of_a_run("log_files", text) for text in keys.log_files]
        results = [self.of_a_run("output_files", text) for text in keys.output_files]
        for name in keys.functions.keys() & self.given:
            self.fault(f"functions.{name}", "has the name of a variable or constant; rename it")
        return Simulator(
            command=self.command([*templates, *copies, *logs, *results]),
            templates=templates,
            output_files=results,
            outputs=self.outputs(),
            functions=self.functions("functions", keys.functions, {*self.given, *keys.functions}),
            log_files=logs,
            error_messages=keys.error_messages,
            copies=copies,
            saved={
                self.of_a_run("save", name): self.project / self.path("save", text)
                for name, text in keys.save.items()
            },
            spellings=self.spellings(),
            single_precision=keys.number_format == "float",
            comma=keys.comma,
            time_limit_s=keys.time_limit_s,
            keep_folders=keys.keep_folders,
        )

    def check_use(self, subject: ExternalSimulator) -> None:
        where = self.file.origins.where
        named: list[tuple[str, str, list[Any]]] = [
            (where(f"simulator.functions.{name}"), name, []) for name in self.keys.functions
        ]
        for name, value in self.constants.items():
            overridden = name in self.file.scenario_overrides
            place = option("overrides") if overridden else where(f"simulator.constants.{name}")
            named.append((place, name, [value]))
        for place, name, values in named:
            if fault := subject.unusable(name, values):
                self.faults.append(f"{place}: {fault}")

    def warn_of_unfilled(self, simulator: Simulator) -> None:
        for name, template in simulator.templates.items():
            known = {*self.given, *self.keys.functions}
            if left := [f"%{mark}%" for mark in template.marks() if mark not in known]:
                log.warning("Nothing gives a value to %s in %s", ", ".join(left[:5]), name)

    def record(self, simulator: Simulator) -> dict[str, Any]:
        files = {
            os.path.relpath(path, self.project)
            if path.anchor == self.project.anchor
            else path: path
            for path in (*self.sources, *simulator.command.scripts())
        }
        sums = [{"file": str(name), "sha256": _checksum(path)} for name, path in files.items()]
        return self.keys.model_dump(exclude=_NO_EFFECT) | {"files": sums}

    def raise_any(self) -> None:
        if self.faults:
            raise InputError(*self.faults)


def external_simulator(file: StudyFile, keys: SimulatorKeys, results: Path) -> ExternalSimulator:
    setup = _Setup(file, keys)
    # A path that ends in a slash names the folder that holds the numbered ones.
    shown_as = (keys.run_folders or _RUNS).replace("\\", "/")
    if shown_as.endswith("/"):
        shown_as += "run-"
    runs = (setup.project if keys.run_folders else results) / setup.path("run_folders", shown_as)
    simulator = setup.simulator(runs)
    if file.keys.uncertainty:
        advice = "it needs the built-in plant, so remove it, or list the values under cases"
        setup.faults.append(file.fault("uncertainty", f"is given with a simulator; {advice}"))
    setup.raise_any()
    guarded = setup.project if simulator.shared_files else runs.parent if keys.run_folders else None
    subject = ExternalSimulator(
        simulator,
        setup.constants,
        runs.absolute(),
        shown_as,
        guarded,
        file.origins.where("simulator.command"),
        setup.record(simulator),
        keys.jobs,
    )
    setup.check_use(subject)
    setup.raise_any()
    setup.warn_of_unfilled(simulator)
    return subject
