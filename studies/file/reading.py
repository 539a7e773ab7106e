"""Reads a study file, with the overrides that belong to it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import create_model

from solvarme.base.config.checking import validate
from solvarme.base.config.documents import Document, Origins
from solvarme.base.config.paths import is_within, mapped, value_at, walk, with_values
from solvarme.base.config.yaml_files import find_file, names_yaml, read_yaml, typed_path
from solvarme.base.errors import InputError, option, suggest
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.algorithms.options import Options
from solvarme.scenarios.loading.load import load_scenario
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies import BUNDLED
from solvarme.studies.file.schema import AlgorithmKeys, StudyKeys

StudySource = str | PathLike[str] | Mapping[str, Any]

# The keys of these blocks hold dots of their own.
_FLAT_BLOCKS = ("cases", "objectives", "simulator.templates", "simulator.save")
# A larger default budget is meant for the built-in plant; with a simulator it becomes the second.
_LARGEST_SLOW_DEFAULT, _SLOW_DEFAULT = 2000, 500


@dataclass(frozen=True)
class StudyFile:
    path: Path
    keys: StudyKeys
    options: Options
    """The algorithm's own keys."""
    origins: Origins
    scenario_overrides: dict[str, Any]
    data: dict[str, Any]
    """The keys as they were given, with the overrides."""
    notes: Sequence[str] = ()
    """Warnings from the making of the study."""
    scenario: Scenario | None = None
    """If it was given as an object, whose name `keys.scenario` then holds."""

    @property
    def name(self) -> str:
        return self.keys.name or self.path.stem

    @property
    def is_changed(self) -> bool:
        """Whether the caller has changed the study or its scenario."""
        return bool(self.scenario_overrides) or option("overrides") in self.origins.places.values()

    @property
    def evaluations(self) -> int:
        """The budget of each case: the study's, or else its algorithm's."""
        default = ALGORITHMS[self.keys.algorithm.name.lower()].evaluations
        if self.keys.simulator and default > _LARGEST_SLOW_DEFAULT:
            default = _SLOW_DEFAULT
        return self.keys.algorithm.evaluations or default

    def folder_of(self, key: str) -> Path:
        """What a file name under this key is relative to."""
        return Path() if self.is_overridden(key) else self.path.parent

    def is_overridden(self, key: str) -> bool:
        return self.origins.where(key) == option("overrides")

    def fault(self, key: str, text: str) -> str:
        return self.origins.fault(key, text)


def with_files_found(value: Any, path: str, folder: Path) -> Any:
    """A listed value, with its file names made independent of the working directory."""

    def found(path: str, value: Any) -> Any:
        if isinstance(value, str) and (path.rpartition(".")[2] == "file" or names_yaml(value)):
            return str((folder / typed_path(value)).absolute())
        return value

    return mapped(value, found, path)


def _set(document: Document, path: str, value: Any) -> None:
    """Set one key; None removes it."""
    flat = next((block for block in _FLAT_BLOCKS if path.startswith(f"{block}.")), None)
    if in_set := re.match(r"(alternatives\.[^.]+\.set)\.", path):
        flat = in_set[1]
    parent = flat or path.rpartition(".")[0]
    key, place = path.removeprefix(f"{parent}."), option("overrides")
    for outer, found in walk(document.data):
        if is_within(parent, outer) and not isinstance(found, dict | None):
            problem = f"is inside {outer}, which is not a block; set {outer}"
            raise InputError(f"{place}: {path} {problem}")
    block = dict(value_at(document.data, parent) or {})
    if value is not None:
        block[key] = dict(value) if isinstance(value, Mapping) else value
    elif key in block or not parent:
        block.pop(key, None)
    else:
        raise InputError(f"{place}: {path} is not there to remove; {suggest(key, block)}")
    document.data = with_values(document.data, {parent: block}) if parent else block
    document.origins.replace_block(path, place)


def _spell_out(data: dict[str, Any]) -> None:
    """Expand short forms, and drop keys that were left empty."""
    for key in list(data):
        if (lower := str(key).lower()) in StudyKeys.model_fields and lower not in data:
            data[lower] = data.pop(key)
    for key in [key for key in StudyKeys.model_fields if key in data and data[key] is None]:
        del data[key]
    if isinstance(data.get("algorithm"), str):
        data["algorithm"] = {"name": data["algorithm"]}


def _with_paths(data: dict[str, Any]) -> dict[str, Any]:
    """A simulator's variable fills in its own name, unless it gives a path."""
    if "simulator" not in data or not isinstance(data.get("variables"), dict):
        return data
    variables = dict(data["variables"])
    for name, keys in variables.items():
        if isinstance(keys, dict) and "path" not in map(str.lower, keys):
            variables[name] = {"path": name} | keys
    return data | {"variables": variables}


def _validate(document: Document) -> tuple[StudyKeys, Options]:
    """Check the keys against a schema that holds the named algorithm's own too."""
    block = document.data.get("algorithm")
    block = (
        {str(key).lower(): item for key, item in block.items()} if isinstance(block, dict) else {}
    )
    name = str(block.get("name", "auto")).lower()
    faults = []
    if name not in ALGORITHMS:
        where = document.origins.where("algorithm.name")
        faults.append(f"{where}: algorithm.name is {name!r}; {suggest(name, ALGORITHMS)}")
        document.data["algorithm"] = {}
    if ("scenario" in document.data) == ("simulator" in document.data):
        problem = "is missing; add it, or a simulator block"
        if "scenario" in document.data:
            problem = "is given beside a simulator; keep one of them"
        faults.append(f"{document.origins.where('scenario')}: scenario {problem}")
    options = ALGORITHMS[name].options if name in ALGORITHMS else Options
    both = create_model("Algorithm", __base__=(AlgorithmKeys, options))
    schema = create_model("Study", __base__=StudyKeys, algorithm=(both, ...))
    try:
        keys = validate(schema, {"algorithm": {}} | _with_paths(document.data), document.origins)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    own = {key: getattr(keys.algorithm, key) for key in options.model_fields}
    return keys, options.model_construct(**own)


def read_study(source: StudySource, overrides: Mapping[str, Any] | None = None) -> StudyFile:
    """A bundled study, a file, or the keys of one."""
    if isinstance(source, Mapping):
        return study_from(Document(dict(source), Origins("study")), Path("study"), overrides)
    path = find_file(source, BUNDLED, "study")
    if path.suffix.lower() == ".ini":
        raise InputError(f"{path}: is not a study; give a GenOpt project to `solvarme genopt`")
    document = read_yaml(path)
    if "scenario" not in document.data and document.data.keys() & {"extends", "fields"}:
        raise InputError(
            f"{path}: is a scenario, not a study; give it to `solvarme simulate`, "
            "or name it under `scenario:` in a study file"
        )
    return study_from(document, path, overrides)


def study_from(document: Document, path: Path, overrides: Mapping[str, Any] | None) -> StudyFile:
    """An override whose path starts with a study key changes the study, any other the subject."""
    _spell_out(document.data)
    for_scenario = {}
    for key, value in (overrides or {}).items():
        if key.partition(".")[0] in StudyKeys.model_fields:
            _set(document, key, value)
            _spell_out(document.data)
        else:
            for_scenario[key] = value
    scenario = None
    if isinstance(given := document.data.get("scenario"), Scenario | Mapping):
        scenario = load_scenario(
            given, relative_to=None if "scenario" in (overrides or {}) else path.parent
        )
        document.data["scenario"] = scenario.name
    keys, options = _validate(document)
    return StudyFile(
        path, keys, options, document.origins, for_scenario, document.data, (), scenario
    )


def named_values(keys: StudyKeys) -> dict[str, list[Any]]:
    """By path, the numbers that the cases, variables and uncertain inputs name."""
    found = {path: list(it) for path, it in (keys.cases or {}).items() if isinstance(it, list)}
    inputs = keys.uncertainty.inputs.values() if keys.uncertainty else ()
    for block in (*(keys.variables or {}).values(), *inputs):
        numbers = [*(block.values or ()), *(block.range or ()), getattr(block, "mean", None)]
        found |= dict.fromkeys([block.path] if isinstance(block.path, str) else block.path, numbers)
    return found
