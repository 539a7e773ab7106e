"""Reads a study file, with the overrides that belong to it.

A study has keys of its own, and names either a scenario or a simulator to study. An override is a
value that the caller sets at a dotted path, as with `--set`. A `Document` holds the unchecked keys
in `data`, and in `origins` the place where each was given: a file and line, or
`option("overrides")`, which is the name of the caller's argument.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import create_model

from solvarme.base.config.checking import validate
from solvarme.base.config.documents import Document, Origins
from solvarme.base.config.paths import is_within, value_at, walk, with_values
from solvarme.base.config.yaml_files import find_file, names_yaml, read_yaml, typed_path
from solvarme.base.errors import InputError, option, suggest
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.algorithms.options import Options
from solvarme.readers.file_lists import mapped_with_files
from solvarme.scenarios.loading.load import load_scenario
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies import BUNDLED
from solvarme.studies.file.schema import AlgorithmKeys, StudyKeys

StudySource = str | PathLike[str] | Mapping[str, Any]

# A key in one of these blocks may itself hold dots, so an override's path is not split there.
_FLAT_BLOCKS = ("cases", "objectives", "simulator.templates", "simulator.save")
# An algorithm's default budget above 2,000 is meant for the built-in plant. A simulator gets 500.
_LARGEST_SLOW_DEFAULT, _SLOW_DEFAULT = 2000, 500


@dataclass(frozen=True)
class StudyFile:
    """A study's checked keys, with the place where each was given.

    `scenario_overrides` are those overrides that are meant for the scenario or the simulator.
    """

    path: Path
    keys: StudyKeys
    options: Options
    """The algorithm's own keys."""
    origins: Origins
    scenario_overrides: dict[str, Any]
    data: dict[str, Any]
    """The unchecked keys as they were given, with the overrides applied."""
    notes: Sequence[str] = ()
    """The warnings from making the study, such as those of a GenOpt conversion."""
    scenario: Scenario | None = None
    """The scenario, if it was given as an object or a dict. `keys.scenario` is then its name."""

    @property
    def name(self) -> str:
        return self.keys.name or self.path.stem

    @property
    def is_changed(self) -> bool:
        """Whether the caller has changed the study or its scenario."""
        return bool(self.scenario_overrides) or option("overrides") in self.origins.places.values()

    @property
    def evaluations(self) -> int:
        """The most designs to evaluate in each case: the study's number, or its algorithm's."""
        default = ALGORITHMS[self.keys.algorithm.name.lower()].evaluations
        if self.keys.simulator and default > _LARGEST_SLOW_DEFAULT:
            default = _SLOW_DEFAULT
        return self.keys.algorithm.evaluations or default

    def folder_of(self, key: str) -> Path:
        """Return the folder that a file name under this key is relative to.

        That is the working directory for an override, and otherwise the study file's folder.
        """
        return Path() if self.is_overridden(key) else self.path.parent

    def is_overridden(self, key: str) -> bool:
        return self.origins.where(key) == option("overrides")

    def fault(self, key: str, text: str) -> str:
        # The message is the key's place, the key and then the text. It is returned, not raised.
        return self.origins.fault(key, text)


def with_files_found(value: Any, path: str, folder: Path) -> Any:
    """Return a value that the study lists for a path, with its file names made absolute.

    The value may be a nested block. A file name is a text under a key `file`, or the name of a YAML
    file, and is taken as relative to `folder`.
    """

    def absolute(path: str, value: Any) -> Any:
        if isinstance(value, str) and (path.rpartition(".")[2] == "file" or names_yaml(value)):
            return str((folder / typed_path(value)).absolute())
        return value

    return mapped_with_files(value, absolute, path)


def _apply_override(document: Document, path: str, value: Any) -> None:
    """Set one key of the study in place. The value None removes the key."""
    flat_block = next((block for block in _FLAT_BLOCKS if path.startswith(f"{block}.")), None)
    # The keys under an alternative's `set` are dotted paths too.
    if in_set := re.match(r"(alternatives\.[^.]+\.set)\.", path):
        flat_block = in_set[1]
    parent = flat_block or path.rpartition(".")[0]
    key, place = path.removeprefix(f"{parent}."), option("overrides")
    for outer_path, outer_value in walk(document.data):
        if is_within(parent, outer_path) and not isinstance(outer_value, dict | None):
            problem = f"is inside {outer_path}, which is not a block; set {outer_path}"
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


def _expand_short_forms(data: dict[str, Any]) -> None:
    """Put the top-level keys in lower case, drop empty ones, and expand `algorithm: NAME`."""
    for key in list(data):
        if (lower := str(key).lower()) in StudyKeys.model_fields and lower not in data:
            data[lower] = data.pop(key)
    for key in [key for key in StudyKeys.model_fields if key in data and data[key] is None]:
        del data[key]
    if isinstance(data.get("algorithm"), str):
        data["algorithm"] = {"name": data["algorithm"]}


def _with_default_paths(data: dict[str, Any]) -> dict[str, Any]:
    """Give each variable of a simulator study its own name as its path, unless it has one."""
    if "simulator" not in data or not isinstance(data.get("variables"), dict):
        return data
    variables = dict(data["variables"])
    for name, keys in variables.items():
        if isinstance(keys, dict) and "path" not in map(str.lower, keys):
            variables[name] = {"path": name} | keys
    return data | {"variables": variables}


def _validate(document: Document) -> tuple[StudyKeys, Options]:
    """Check the keys, with those of the named algorithm.

    Return the study's keys, and the algorithm's own keys as its options.
    """
    block = document.data.get("algorithm")
    block = (
        {str(key).lower(): value for key, value in block.items()} if isinstance(block, dict) else {}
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
    options_class = ALGORITHMS[name].options if name in ALGORITHMS else Options
    # Make a schema whose `algorithm` block takes both the common keys and this algorithm's own.
    algorithm_schema = create_model("Algorithm", __base__=(AlgorithmKeys, options_class))
    schema = create_model("Study", __base__=StudyKeys, algorithm=(algorithm_schema, ...))
    try:
        keys = validate(
            schema, {"algorithm": {}} | _with_default_paths(document.data), document.origins
        )
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    option_values = {key: getattr(keys.algorithm, key) for key in options_class.model_fields}
    return keys, options_class.model_construct(**option_values)


def read_study(source: StudySource, overrides: Mapping[str, Any] | None = None) -> StudyFile:
    """Read a study from a bundled name, a YAML file or a dict of its keys."""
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
    """Apply the overrides to a study's document, and check it.

    An override whose path starts with a study key changes the study. Any other is kept for the
    scenario or the simulator.
    """
    _expand_short_forms(document.data)
    scenario_overrides = {}
    for key, value in (overrides or {}).items():
        if key.partition(".")[0] in StudyKeys.model_fields:
            _apply_override(document, key, value)
            _expand_short_forms(document.data)
        else:
            scenario_overrides[key] = value
    scenario = None
    if isinstance(scenario_source := document.data.get("scenario"), Scenario | Mapping):
        scenario = load_scenario(
            scenario_source, relative_to=None if "scenario" in (overrides or {}) else path.parent
        )
        document.data["scenario"] = scenario.name
    keys, options = _validate(document)
    return StudyFile(
        path, keys, options, document.origins, scenario_overrides, document.data, (), scenario
    )


def named_values(keys: StudyKeys) -> dict[str, list[Any]]:
    """Collect by path the values that the cases, variables and uncertain inputs name.

    These are listed values, the ends of ranges and means. None stands for one that is not given.
    """
    by_path = {
        path: list(values)
        for path, values in (keys.cases or {}).items()
        if isinstance(values, list)
    }
    inputs = keys.uncertainty.inputs.values() if keys.uncertainty else ()
    for block in (*(keys.variables or {}).values(), *inputs):
        numbers = [*(block.values or ()), *(block.range or ()), getattr(block, "mean", None)]
        by_path |= dict.fromkeys(block.paths, numbers)
    return by_path
