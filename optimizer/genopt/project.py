"""GenOpt's initialisation and configuration files: where things are, and how to start a run.

The files consist of nested sections, `Name { Key = value; }`, and an `Entry` is one key with its
value and its `place` (file and line). On a section, `[key]` and `section` give a required entry or
section, and `get` and `optional` one that may be missing. `allow` refuses all other names, with `#`
for a number, and `numbers` counts through keys such as File1 and File2. `fault` makes an error that
names the place.

A run is one start of the simulator, in a folder of its own. `RUN_FOLDER` and `PROJECT_FOLDER` are
marks in its command, which are filled in for each run. A path `is_foreign` if it starts at a
Windows drive on a system that has none. `as_path` takes either kind of slash, and `in_any_case`
finds a file whose name differs only in letter case.
"""

import ntpath
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from solvarme.optimizer.external.command_line import PROJECT_FOLDER, RUN_FOLDER
from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.files import as_path, in_any_case, is_foreign
from solvarme.optimizer.external.outputs import Delimiter
from solvarme.optimizer.genopt.command_file import CommandFile, checked_function, read_command_file
from solvarme.optimizer.genopt.parameters import read_name
from solvarme.optimizer.genopt.syntax import Entry, GenOptSection, read

_FILES = "Simulation.Files"
# These sections name the files that the user supplies, and those that each run makes.
_SUPPLIED_FILES = _TEMPLATE, _CONFIGURATION, _COMMAND = (
    f"{_FILES}.Template",
    f"{_FILES}.Configuration",
    "Optimization.Files.Command",
)
_RUN_FILES = _INPUT, _LOG, _OUTPUT = f"{_FILES}.Input", f"{_FILES}.Log", f"{_FILES}.Output"
_OBJECTIVES = "ObjectiveFunctionLocation"
# The dotted name by which one entry refers to another, such as Simulation.Files.Input.File1.
_REFERENCE = re.compile(r"(?:Simulation|Optimization)\.(?:Files|CallParameter|Objective)[\w.]+")


@dataclass(frozen=True)
class File:
    path: Path
    """The path, absolute or from the project's folder. A run's own file starts from the run's."""
    save_in: Path | None
    place: str


@dataclass(frozen=True)
class Output:
    name: str
    source: Delimiter | str
    """The delimiter before the number, or the text of a function that computes it."""
    place: str


@dataclass(frozen=True)
class Project:
    path: Path
    templates: list[File]
    inputs: list[File]
    logs: list[File]
    output_files: list[File]
    outputs: list[Output]
    """The outputs, of which the first is minimised."""
    command: Entry
    """The simulator's command, with the references to the initialisation file filled in."""
    error_messages: list[str]
    single_precision: bool
    search: CommandFile
    notes: list[str]

    @property
    def folder(self) -> Path:
        return self.path.parent


def _entries_by_dotted_name(
    section: GenOptSection, prefix: str = ""
) -> Iterator[tuple[str, Entry]]:
    yield from ((prefix + entry.key, entry) for entry in section.entries)
    for inner in section.sections:
        yield from _entries_by_dotted_name(inner, f"{prefix}{inner.name}.")


class _Initialisation:
    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        self.notes: list[str] = []
        if path.suffix.lower() in (".yaml", ".yml"):
            raise SetupError(f"{path}: is no GenOpt file; give a study to `solvarme run`")
        self.root = read(path)
        if self.root.optional("Vary") or self.root.optional("SimulationStart"):
            raise SetupError(f"{path}: is another of GenOpt's files; expected the project's .ini")
        self.root.allow(sections=("Simulation", "Optimization"))
        self.simulation = self.root.section("Simulation")
        self.simulation.allow(sections=("Files", "CallParameter", _OBJECTIVES))
        self.section(_FILES).allow(sections=("Template", "Input", "Log", "Output", "Configuration"))
        self.section("Optimization").allow(sections=["Files"])
        self.section("Optimization.Files").allow(sections=["Command"])
        if call := self.simulation.optional("CallParameter"):
            call.allow(("Prefix", "Suffix"))
            for key in ("Prefix", "Suffix"):
                call.get(key)  # This refuses a key that is given twice.
        for name in _SUPPLIED_FILES:
            self.section(name).allow(("File#", "Path#"))
        for name in _RUN_FILES:
            self.section(name).allow(("File#", "Path#", "SavePath#"))
        self.entries = dict(_entries_by_dotted_name(self.root))
        self.former_folder = self._former_folder()
        if self.former_folder:
            self.notes.append(
                f"{self.former_folder} is not here, so the folder of {path.name} stands for it"
            )

    def section(self, name: str) -> GenOptSection:
        section = self.root
        for part in name.split("."):
            section = section.section(part)
        return section

    def value(self, reference: str, referrer: Entry, seen: tuple[str, ...] = ()) -> str:
        """Return the text of the entry that `referrer` names; an omitted optional one is empty.

        `seen` holds the references that led here, to catch a circle.
        """
        if reference in seen:
            raise referrer.fault(f"refers back to itself through {reference}; expected a value")
        if reference in self.entries:
            return self.text(self.entries[reference], (*seen, reference))
        file_key = re.sub(r"\.(Save)?Path(\d+)$", r".File\2", reference)
        if file_key in self.entries or re.fullmatch(
            r"Simulation\.CallParameter\.(Pre|Suf)fix", file_key
        ):
            return ""
        raise referrer.fault(
            f"refers to {reference}; expected an entry of the initialisation file, such as "
            f"{_FILES}.Input.File1"
        )

    def text(self, entry: Entry | None, seen: tuple[str, ...] = ()) -> str:
        # An unquoted dotted name stands for the value of the entry that it names.
        if entry and not entry.quoted and _REFERENCE.fullmatch(entry.raw):
            return self.value(entry.raw, entry, seen)
        return entry.text if entry else ""

    def _typed_paths(self, name: str) -> Iterator[tuple[str, Entry, int]]:
        """Yield each file of a section: its Path and File joined, its entry, and its number."""
        section = self.section(name)
        for number in section.numbers():
            entry = section[f"File{number}"]
            if not (file := self.text(entry)).strip():
                raise entry.fault("is empty; expected a file's name")
            folder = self.text(section.get(f"Path{number}"))
            stands_alone = is_foreign(file) or as_path(file).is_absolute() or not folder
            yield (file if stands_alone else f"{folder}/{file}"), entry, number

    def _former_folder(self) -> PureWindowsPath | None:
        """Find where the project lay on the machine that it was written on, if its paths tell."""
        for name in reversed(_SUPPLIED_FILES):
            for text, _, _ in self._typed_paths(name):
                if is_foreign(text) or (as_path(text).is_absolute() and not as_path(text).exists()):
                    path = PureWindowsPath(text)
                    for parent in reversed(path.parents):
                        inside = path.relative_to(parent).as_posix()
                        if (parent.drive or parent.name) and self._has_file(inside):
                            return parent
        # A run's files are not there to be found, but the folder may have kept its name.
        texts = (text for name in _RUN_FILES for text, _, _ in self._typed_paths(name))
        for text in filter(is_foreign, texts):
            for parent in PureWindowsPath(text).parents:
                if parent.name.lower() == self.folder.resolve().name.lower():
                    return parent
        return None

    def _has_file(self, text: str) -> bool:
        return in_any_case(self.folder / as_path(text)).is_file()

    def _relocated(self, text: str, entry: Entry, *, supplied: bool) -> str:
        """Turn a path of the machine that the project was written on into a path here."""
        path, former = PureWindowsPath(text), self.former_folder
        if former and path.is_relative_to(former):
            return str(path.relative_to(former))
        if not is_foreign(text):
            return text
        # What lay outside the project may have moved along with it, or been copied into it.
        beside = ntpath.relpath(path, former) if former and former.drive == path.drive else ""
        for candidate in (beside, path.name):
            if supplied and self._has_file(candidate):
                self.notes.append(f"{path} is not here, so {candidate} stands for it")
                return candidate
        raise entry.fault(
            f"is at {path}, on a Windows drive that is not here; expected a path relative to the "
            "initialisation file"
        )

    def path(self, text: str, entry: Entry, *, supplied: bool = False) -> Path:
        """Return a typed path as a path here, relative to the project's folder if it is inside.

        A `supplied` file is the user's and should exist, so it is sought in any letter case.
        """
        text = self._relocated(text, entry, supplied=supplied)
        folder = self.folder.resolve()
        path = Path(os.path.normpath(folder / as_path(text)))
        path = in_any_case(path) if supplied else path
        for form in (path, path.parent.resolve() / path.name):
            if form.is_relative_to(folder):
                return form.relative_to(folder)
        return Path(os.path.relpath(path, folder)) if supplied and ".." in text else path

    def files(self, name: str) -> list[File]:
        files = []
        for text, entry, number in self._typed_paths(name):
            save = self.section(name).get(f"SavePath{number}")
            save_in = self.path(self.text(save), save) if save and self.text(save) else None
            files.append(
                File(self.path(text, entry, supplied=name in _SUPPLIED_FILES), save_in, entry.place)
            )
        return files

    def only_file(self, name: str) -> tuple[Path, Entry]:
        """Return the path of a section's one file, and the entry that names it."""
        section, (file, *more) = self.section(name), self.files(name)
        if more:
            raise section["File2"].fault(f"is one too many; expected one file in {section.name}")
        return self.folder / file.path, section["File1"]

    def in_command(self, reference: str, command: Entry, *, extensions: bool) -> str:
        """Return the text that replaces a `%reference%` in the simulator's command.

        Without `extensions`, an input file's name loses its extension.
        """
        text = self.value(reference, command)
        section, _, key = reference.rpartition(".")
        if key.startswith("File") and section == _INPUT and not extensions:
            return text.removesuffix(as_path(text).suffix)
        if not key.startswith(("Path", "SavePath")) or (key.startswith("Save") and not text):
            return text
        path = self.path(text, command)
        base = RUN_FOLDER if section in _RUN_FILES and key.startswith("Path") else PROJECT_FOLDER
        if path.is_absolute():
            return str(path)
        return f"{base}{os.sep}{path}" if path.parts else base

    def command(self, start: GenOptSection) -> Entry:
        # `start` is the section SimulationStart. Its Command is returned with references filled in.
        entry, extensions = start["Command"], start["WriteInputFileExtension"].flag()
        text = re.sub(
            f"%({_REFERENCE.pattern})%",
            lambda match: self.in_command(match[1], entry, extensions=extensions),
            entry.text,
        )
        if self.former_folder:
            # Replace that folder where it starts a word or a value, with either kind of slash.
            former = r"[\\/]+".join(
                re.escape(part.rstrip("\\")) for part in self.former_folder.parts
            )
            text = re.sub(rf'(?i)(?<![^\s"=]){former}(?=[\\/"\s]|$)', PROJECT_FOLDER, text)
        return replace(entry, raw=text.strip(), quoted=False)

    def outputs(self, section: GenOptSection) -> list[Output]:
        # Each output has a name, and either the text that precedes its number or a formula.
        section.allow(("Name#", "Delimiter#", "Function#", "FirstCharacterAt#"))
        outputs: list[Output] = []
        for number in section.numbers():
            name = section[f"Name{number}"]
            if read_name(name) in (output.name for output in outputs):
                raise name.fault(f"is {name.text} again; expected a new name")
            delimiter = section.get(f"Delimiter{number}")
            function = section.get(f"Function{number}")
            if function and not delimiter:
                outputs.append(Output(name.text, checked_function(function).text, function.place))
            elif delimiter and not function:
                column = section.get(f"FirstCharacterAt{number}")
                text = delimiter.text_with_tabs if delimiter.quoted else self.text(delimiter)
                source = Delimiter(text, (column.whole(0) or None) if column else None)
                outputs.append(Output(name.text, source, name.place))
            else:
                raise name.fault(
                    f"is {name.text}; expected Delimiter{number} or else Function{number}"
                )
        return outputs


def read_project(path: Path) -> Project:
    """Read a project's three files. A `SetupError` gives the file, the line and the remedy."""
    ini = _Initialisation(path)
    templates, inputs = ini.files(_TEMPLATE), ini.files(_INPUT)
    if len(templates) != len(inputs):
        raise ini.section(_INPUT).fault(
            f"has {len(inputs)} files; expected {len(templates)}, one for each template"
        )
    for index, file in enumerate(inputs):
        if file.path in (earlier.path for earlier in inputs[:index]):
            raise SetupError(
                f"{file.place}: {file.path} is an input already; expected another name"
            )

    configuration = read(*ini.only_file(_CONFIGURATION))
    configuration.allow(sections=("SimulationError", "IO", "SimulationStart", _OBJECTIVES))
    messages = configuration.section("SimulationError").allow(["ErrorMessage"]).entries
    number_format = configuration.section("IO").allow(["NumberFormat"])["NumberFormat"]
    start = configuration.section("SimulationStart").allow(("Command", "WriteInputFileExtension"))
    objectives = ini.simulation.optional(_OBJECTIVES) or configuration.optional(_OBJECTIVES)
    if objectives is None:
        raise ini.simulation.fault(
            f"has no section {_OBJECTIVES}; expected it here or in {configuration.place}"
        )
    return Project(
        path=path,
        templates=templates,
        inputs=inputs,
        logs=ini.files(_LOG),
        output_files=ini.files(_OUTPUT),
        outputs=ini.outputs(objectives),
        command=ini.command(start),
        error_messages=[entry.text_with_tabs for entry in messages if entry.text.strip()],
        single_precision=number_format.choice("Float", "Double") == "Float",
        search=read_command_file(*ini.only_file(_COMMAND)),
        notes=list(dict.fromkeys(ini.notes)),
    )
