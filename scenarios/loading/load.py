"""From a name, a file or a dict to a checked scenario, and from one scenario to the next.

A `Document` holds a scenario's unchecked keys in `data`, where each was given in `origins`, and in
`tables` the content of files that exist only in memory, such as uploads and pandas series.
`with_rules` says whether the rules between keys are checked too, beside each key's own type and
range.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from solvarme.base.config.checking import salvage
from solvarme.base.config.documents import Data, Document, Origins
from solvarme.base.config.paths import is_within, value_at, walk
from solvarme.base.config.text import read_bytes
from solvarme.base.config.yaml_files import find_file
from solvarme.base.errors import InputError, option
from solvarme.readers.settings import TableFile
from solvarme.readers.tables.table import MAX_BYTES
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.loading.conversions import for_scales, with_conversions
from solvarme.scenarios.loading.layers import from_keys, overridden, read_with_parents
from solvarme.scenarios.loading.typed_money import with_plain_prices
from solvarme.scenarios.schema.collectors import Collector
from solvarme.scenarios.schema.names import own_names, spelt_paths
from solvarme.scenarios.schema.rules import missing_files, rules
from solvarme.scenarios.schema.scenario import Scenario

ScenarioSource = Scenario | str | PathLike[str] | Mapping[str, Any]

# The keys that say where the weather or the demand comes from.
_SOURCE_KEYS = ("file", "source", "monthly", "annual_mwh", "monthly_mwh")


def _attach_tables(scenario: Scenario, tables: Mapping[str, bytes]) -> None:
    """Give each block that names a file held in memory the content of that file."""
    if not tables:
        return
    for _, block in walk(scenario):
        if isinstance(block, TableFile) and isinstance(block.file, str) and block.file in tables:
            block._content = scenario._tables[block.file] = tables[block.file]


def _checked(document: Document, *, with_rules: bool = True) -> Scenario:
    """Make a scenario from merged keys, or raise `InputError` with every fault found."""
    # `salvage` sets faulty keys aside, so that the rules can still be checked on the rest.
    scenario, faults = salvage(
        Scenario, with_plain_prices(document.data, document.origins), document.origins
    )
    if scenario is not None:
        scenario._origins = document.origins
        _attach_tables(scenario, document.tables)
        if with_rules:
            for rule in (*rules(scenario), *missing_files(scenario)):
                if rule.broken and not any(is_within(key, rule.key) for key in faults):
                    faults[rule.key] = scenario.fault(rule.key, rule.explain())
    if scenario is None or faults:
        raise InputError(*faults.values())
    return with_conversions(scenario)


def _document(source: ScenarioSource, relative_to: Path | None = None) -> Document:
    """Gather a scenario's unchecked keys, with all that it inherits, from any kind of source."""
    if isinstance(source, Scenario):
        return Document(as_data(source), source._origins, source._tables)
    if isinstance(source, Mapping):
        return from_keys(source, Path(relative_to or ""))
    return read_with_parents(find_file(source, BUNDLED, "scenario", relative_to))


def load_scenario(
    name_or_path: ScenarioSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    relative_to: Path | None = None,
    weather: Any = None,
    demand: Any = None,
) -> Scenario:
    """Read and check a scenario.

    Args:
        name_or_path: A bundled name such as `taars`, a YAML file, a dict with the keys of such a
            file, or a `Scenario`.
        overrides: Values by dotted path, as in `{"storage.volume_m3": 5000}`. File paths in them
            are relative to the working directory. A key that takes a column of a file also takes
            a pandas Series with time stamps.
        relative_to: The folder that the scenario's path, or the paths in its dict, start from.
        weather: In place of the scenario's: a file, a DataFrame with time stamps, or the
            `(data, metadata)` that pvlib's readers return. A list of these is joined.
        demand: In place of the scenario's: a file, or a Series with time stamps. A Series is in
            MW, unless its name holds another unit. A list of these is joined.

    Raises:
        InputError: With every fault found.
    """
    # If an override's factor converts a price file's unit, the reader must not convert it too.
    if isinstance(name_or_path, Scenario) and overrides:
        name_or_path = for_scales(
            name_or_path, {path: [value] for path, value in overrides.items()}
        )
    document = _document(name_or_path, relative_to)
    changes = spelt_paths(overrides or {}, own_names(document.data))
    for name, path, source in (
        ("weather", "weather", weather),
        ("demand", "network.demand", demand),
    ):
        if source is None:
            continue
        if clashing := {path, *(f"{path}.{key}" for key in _SOURCE_KEYS)} & changes.keys():
            raise InputError(f"{option(name)} and the override {min(clashing)} clash; keep one")
        is_file = isinstance(source, str | PathLike | list)
        document = overridden(document, {path: {"file": source} if is_file else source})
    scenario = _checked(overridden(document, changes))
    if isinstance(name_or_path, Scenario) and not any(
        path.startswith("economics") for path in changes
    ):
        # Remember which price files were converted only because they had no such factor.
        scenario._unscaled = name_or_path._unscaled
    return scenario


def as_scenario(source: ScenarioSource) -> Scenario:
    return source if isinstance(source, Scenario) else load_scenario(source)


def recorded_scenario(data: Data, summary: Path, *, with_rules: bool = True) -> Scenario:
    """Load the scenario whose keys, `data`, were recorded in the result file `summary`.

    Series that came from Python were saved as files beside it, and are read from there.
    """
    files = [
        value for path, value in walk(data) if path.endswith(".file") and isinstance(value, str)
    ]
    beside = [summary.with_name(name) for name in files if name and Path(name).name == name]
    tables = {file.name: read_bytes(file, max_bytes=MAX_BYTES) for file in beside if file.is_file()}
    return _checked(Document(data, Origins(str(summary)), tables), with_rules=with_rules)


def merged_keys(name_or_path: str | PathLike[str], relative_to: Path) -> Data:
    """Return a scenario's own and inherited keys, unchecked and with absolute file paths."""
    return _document(name_or_path, relative_to).data


def scenario_of(data: Data, place: str, tables: Mapping[str, bytes]) -> Scenario:
    """Check keys that inherit nothing, and that name no file but those of their series.

    Messages say that the keys were given in `place`. `tables` holds files in memory, by name.
    """
    return _checked(Document(data, Origins(place), dict(tables)))


def as_data(scenario: Scenario) -> Data:
    return scenario.model_dump(mode="json", exclude_unset=True)


def override(
    scenario: Scenario, overrides: Mapping[str, Any], *, with_rules: bool = True
) -> Scenario:
    """Copy a scenario with these values by dotted path, and check it like any other."""
    return _checked(overridden(_document(scenario), overrides), with_rules=with_rules)


def given_at(scenario: Scenario, path: str) -> Any:
    """Return the value at a path as a study would list it, such as a collector by its name."""
    value = value_at(scenario, path)
    if isinstance(value, Collector):
        return value.name
    return value.model_dump(exclude_unset=True) if hasattr(value, "model_dump") else value
