"""Reads what a `simulator` block names, and finds its faults before the first run.

A simulator is another program, which runs once for each design in a folder of its own. Its input
files are made from templates, by filling in each `%name%`. A function is a formula over such names,
and an output is either a function or the number after a `Delimiter`, a text in an output file.

Throughout, `key` is a dotted key below `simulator`, at which a fault is reported, and `text` is
what the user typed there. `runs` is the path of a run's folder without the run's number.
"""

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
_KEYS_WITHOUT_EFFECT = {"time_limit_s", "jobs", "keep_folders", "save", "folder", "run_folders"}

log = logging.getLogger(__name__)


def _checksum(path: Path) -> str:
    if path.is_dir():
        sums = [
            _checksum(file_path) for file_path in sorted(path.rglob("*")) if file_path.is_file()
        ]
        return hashlib.sha256("".join(sums).encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _Setup:
    """The builder of a `Simulator` from its keys. It gathers faults, to raise them together.

    `input_names` are the names that the study gives values to. `sources` are the project's files
    that the keys have named so far.
    """

    def __init__(self, file: StudyFile, keys: SimulatorKeys) -> None:
        self.file, self.keys = file, keys
        self.faults: list[str] = []
        base = file.folder_of("simulator.folder")
        self.project = (base / as_path(keys.folder).expanduser()).resolve()
        # With a simulator, the caller's overrides that are not the study's own keys set constants.
        self.constants = keys.constants | file.scenario_overrides
        varied = [path for variable in file.keys.variables.values() for path in variable.paths]
        self.input_names = {*self.constants, *file.keys.cases, *varied}
        self.sources: list[Path] = []

    def fault(self, key: str, text: str) -> None:
        self.faults.append(self.file.fault(f"simulator.{key}", text))

    @contextmanager
    def catching_faults(self, key: str) -> Iterator[None]:
        try:
            yield
        except SetupError as error:
            self.fault(key, str(error))

    def path(self, key: str, text: str) -> Path:
        if is_foreign(text):
            self.fault(key, f"is {text}, on a Windows drive that is not here; give a relative path")
        return Path(os.path.normpath(as_path(text).expanduser()))

    def run_file(self, key: str, text: str) -> Path:
        # This is a file that a run reads or writes. A relative path must stay in the run's folder.
        path = self.path(key, text)
        if not path.parts or path.parts[0] == "..":
            self.fault(key, f"is {text}, which is not in a run's folder; give a file's name")
        return path

    def source(self, key: str, text: str) -> Path:
        # This is a file of the project, in whatever letter case. It is noted for its checksum.
        self.sources.append(in_any_case(self.project / self.path(key, text)))
        return self.sources[-1]

    def templates(self) -> dict[Path, Template]:
        templates = {}
        for name, text in self.keys.templates.items():
            key = f"templates.{name}"
            target, source = self.run_file(key, name), self.source(key, text)
            # CONSOLE is the file that gets all that the program prints.
            if target == Path(CONSOLE) or (
                target.is_absolute() and target.resolve() == source.resolve()
            ):
                self.fault(key, f"would overwrite {target}; give the input file another name")
            try:
                templates[target] = Template.read(source)
            except SetupError as error:
                self.faults.append(f"{self.file.origins.where(f'simulator.{key}')}: {error}")
        return templates

    def copies(self, runs: Path) -> dict[Path, Path]:
        """Return the source of each file or folder of `copy_in`, by its path in a run's folder."""
        copies = {}
        for position, text in enumerate(self.keys.copy_in):
            key, path = f"copy_in.{position}", self.path("copy_in", text)
            if not (source := self.source(key, text)).exists():
                self.fault(key, f"is {text}, and {source} is not there; check its name")
            elif runs.resolve().is_relative_to(source.resolve()):
                self.fault(key, f"is {text}, which holds the runs' folders; name what is inside it")
            copies[Path(path.name) if path.is_absolute() or ".." in path.parts else path] = source
        return copies

    def functions(self, block: str, texts: dict[str, str], known: set[str]) -> dict[str, Function]:
        """Parse the formulas in `texts`, and note a fault for an unknown name or a circle.

        `block` is the key that they stand under, and `known` holds the names that they may use.
        """
        functions = {}
        for name, text in texts.items():
            with self.catching_faults(f"{block}.{name}"):
                functions[name] = Function.parse(text)
                for unknown in sorted(functions[name].names - known):
                    advice = suggest(unknown, sorted(known - {name}))
                    raise SetupError(f"has the unknown name %{unknown}%; {advice}")
        try:
            in_order(functions, self.input_names)
        except CircleError as error:
            self.fault(f"{block}.{error.name}", str(error))
        return functions

    def outputs(self) -> dict[str, Delimiter | Function]:
        keys = {
            name: OutputKeys(after=output, column=None) if isinstance(output, str) else output
            for name, output in self.keys.outputs.items()
        }
        for name in keys.keys() & {*OWN_COLUMNS, *self.file.keys.cases}:
            self.fault(f"outputs.{name}", "has the name of another result column; rename it")
        for name, output in keys.items():
            if "\n" in (output.after or ""):
                self.fault(f"outputs.{name}", "has a line break; give text from one line")
        texts = {
            name: output.function for name, output in keys.items() if output.function is not None
        }
        functions = self.functions(
            "outputs", texts, {*self.input_names, *self.keys.functions, *keys}
        )
        return {
            name: functions.get(name) or Delimiter(output.after or "", output.column)
            for name, output in keys.items()
        }

    def spellings(self) -> dict[str, dict[float, str]]:
        """Return the text that templates get for certain numbers, by name and number."""
        # A list of whole and other numbers reaches the templates as floats, so 2 would become 2.0.
        lists = {
            path: variable.values
            for variable in self.file.keys.variables.values()
            for path in variable.paths
        }
        spellings: dict[str, dict[float, str]] = {
            name: {value: str(value) for value in values or () if type(value) is int}
            for name, values in lists.items()
        }
        for name, texts in self.keys.spellings.items():
            if name not in self.input_names:
                self.fault(f"spellings.{name}", f"has no values; {suggest(name, self.input_names)}")
            for text in texts:
                if (number := parse_number(text)) is None:
                    self.fault(f"spellings.{name}", f"has {text!r}; give numbers, in quotes")
                else:
                    spellings.setdefault(name, {})[number] = text
        return spellings

    def command(self, run_files: list[Path]) -> CommandLine:
        # `run_files` lie in a run's folder, so the command's words for them are not sought in the
        # project.
        command = self.keys.command
        words = command if isinstance(command, str) else list(map(str, command))
        for name in sorted({*self.input_names, *self.keys.functions}):
            if f"%{name}%" in " ".join([words] if isinstance(words, str) else words):
                advice = "values never enter a command, so pass it in a template"
                self.fault("command", f"has %{name}%; {advice}")
        with self.catching_faults("command"):
            return CommandLine.parse(words, self.project, run_files)
        return CommandLine((), (), self.project)  # An empty stand-in, after a fault was noted.

    def simulator(self, runs: Path) -> Simulator:
        keys = self.keys
        templates, copies = self.templates(), self.copies(runs)
        logs = [self.run_file("log_files", text) for text in keys.log_files]
        results = [self.run_file("output_files", text) for text in keys.output_files]
        for name in keys.functions.keys() & self.input_names:
            self.fault(f"functions.{name}", "has the name of a variable or constant; rename it")
        return Simulator(
            command=self.command([*templates, *copies, *logs, *results]),
            templates=templates,
            output_files=results,
            outputs=self.outputs(),
            functions=self.functions(
                "functions", keys.functions, {*self.input_names, *keys.functions}
            ),
            log_files=logs,
            error_messages=keys.error_messages,
            copies=copies,
            saved={
                self.run_file("save", name): self.project / self.path("save", text)
                for name, text in keys.save.items()
            },
            spellings=self.spellings(),
            single_precision=keys.number_format == "float",
            comma=keys.comma,
            time_limit_s=keys.time_limit_s,
            keep_folders=keys.keep_folders,
        )

    def check_use(self, subject: ExternalSimulator) -> None:
        """Note a fault for each function or constant that nothing uses, or whose value is unfit."""
        where = self.file.origins.where
        named: list[tuple[str, str, list[Any]]] = [
            (where(f"simulator.functions.{name}"), name, []) for name in self.keys.functions
        ]
        for name, value in self.constants.items():
            overridden = name in self.file.scenario_overrides
            place = option("overrides") if overridden else where(f"simulator.constants.{name}")
            named.append((place, name, [value]))
        for place, name, values in named:
            if fault := subject.fault_in(name, values):
                self.faults.append(f"{place}: {fault}")

    def warn_of_unfilled(self, simulator: Simulator) -> None:
        for name, template in simulator.templates.items():
            known = {*self.input_names, *self.keys.functions}
            if unfilled := [f"%{mark}%" for mark in template.marks() if mark not in known]:
                log.warning("Nothing gives a value to %s in %s", ", ".join(unfilled[:5]), name)

    def record(self, simulator: Simulator) -> dict[str, Any]:
        """Return the keys and the files' checksums on which the results depend."""
        # A file is named relative to the project, unless it is on another drive.
        files = {
            os.path.relpath(path, self.project)
            if path.anchor == self.project.anchor
            else path: path
            for path in (*self.sources, *simulator.command.scripts())
        }
        sums = [{"file": str(name), "sha256": _checksum(path)} for name, path in files.items()]
        return self.keys.model_dump(exclude=_KEYS_WITHOUT_EFFECT) | {"files": sums}

    def raise_any(self) -> None:
        if self.faults:
            raise InputError(*self.faults)


def external_simulator(file: StudyFile, keys: SimulatorKeys, results: Path) -> ExternalSimulator:
    """Return the program that a study's `simulator` block describes, or raise all its faults.

    `keys` is that block. The runs go into the result folder `results`, unless it names another
    place.
    """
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
    locked_folder = runs.parent if keys.run_folders else None
    if simulator.shared_files:
        locked_folder = setup.project
    subject = ExternalSimulator(
        simulator,
        setup.constants,
        runs.absolute(),
        shown_as,
        locked_folder,
        file.origins.where("simulator.command"),
        setup.record(simulator),
        keys.jobs,
    )
    setup.check_use(subject)
    setup.raise_any()
    setup.warn_of_unfilled(simulator)
    return subject
