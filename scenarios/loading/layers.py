"""A scenario's keys, layer by layer: what it extends, its own, and any overrides.

`tables` holds the series that came from pandas, each as a CSV file's content by its name.

A `Document` holds unchecked keys as nested dicts in `data`, those `tables`, and `origins`, which
say in which file and line each key was given. `NAMED_BLOCKS` are the blocks, such as `fields`,
whose keys are names of the user's choice.
"""

import os
import re
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

from solvarme.base.config.checking import tidy, validate
from solvarme.base.config.documents import Data, Document, Origins, origins_of
from solvarme.base.config.paths import is_within, value_at, walk, with_values
from solvarme.base.config.yaml_files import find_file, names_yaml, read_yaml, typed_path
from solvarme.base.errors import InputError
from solvarme.readers.file_lists import mapped_with_files
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.loading.built_parts import with_built_parts
from solvarme.scenarios.loading.merging import apply_overrides, merge
from solvarme.scenarios.loading.pandas_data import with_tables
from solvarme.scenarios.schema.collectors import Collector
from solvarme.scenarios.schema.names import NAMED_BLOCKS
from solvarme.scenarios.schema.price_sets import PriceSet
from solvarme.scenarios.schema.scenario import Scenario

MAX_EXTENDS = 20

# This matches the last key of a path whose value is in the scenario's currency.
_MONEY_KEY = re.compile(
    r".*(price|tariff|subsidy)(_per_\w+)?|investment|upkeep_per_mwh|subsidy_cap|residual_value"
    r"|dkk_per_unit|(once|yearly)(_per_land_m2)?"
)


def read_collector(path: Path) -> Collector:
    document = read_yaml(path)
    return validate(Collector, {"name": path.stem} | document.data, document.origins)


def _read_prices(path: Path) -> Data:
    document = read_yaml(path)
    prices = validate(
        PriceSet, {"name": path.stem[:80] or "own prices"} | document.data, document.origins
    )
    return prices.model_dump(exclude_unset=True, exclude_none=True)


def _locate(value: Any, path: str, folder: Path, tables: Container[str]) -> Any:
    """Make file paths absolute, and read collectors and prices that stand in files of their own.

    `value` stands at the dotted `path` of the scenario, and its file paths start from `folder`.
    """

    def located(path: str, value: Any) -> Any:
        key = path.rpartition(".")[2]
        if not isinstance(value, str) or "\0" in value or value in tables:
            return value
        if key == "file":
            return os.path.realpath(folder / typed_path(value))
        if path == "economics.prices" and names_yaml(value):
            return _read_prices(Path(os.path.realpath(folder / typed_path(value))))
        if key == "collector" and names_yaml(value):
            collector = read_collector(Path(os.path.realpath(folder / typed_path(value))))
            return collector.model_dump(exclude_unset=True)
        return value

    return mapped_with_files(value, located, path)


def _money_keys(data: Data) -> list[str]:
    """List the paths of the amounts, other than 0, that are in the scenario's currency.

    An amount that names its own currency is left out, and so are the keys inside a listed block.
    """
    amounts: dict[str, Any] = {}
    for path, value in walk(data):
        block, _, key = path.rpartition(".")
        if (
            _MONEY_KEY.fullmatch(key)
            and block not in NAMED_BLOCKS
            and not is_within(path, "economics.prices")
            and not re.search("EUR|DKK|€", value if isinstance(value, str) else "")
            and not any(is_within(path, listed) for listed in amounts)
        ):
            amounts[path] = value
    return [path for path, value in amounts.items() if value and not value_at(value, "in_dkk")]


def _check_currency(base: Data, merged: Data, origins: Origins) -> None:
    """Refuse a change of currency if a price would be inherited in the old one.

    `base` holds the inherited keys, and `merged` the result of laying a new layer over them.
    `origins` lists the keys that this layer sets.
    """
    blocks = (data.get("economics", {}) for data in (base, merged))
    old_currency, new_currency = (
        str(block.get("currency", "DKK")) if isinstance(block, dict) else "" for block in blocks
    )
    if not (base and old_currency and new_currency) or old_currency.upper() == new_currency.upper():
        return
    inherited = set(_money_keys(base))
    kept = [
        key for key in _money_keys(merged) if key in inherited and key.lower() not in origins.places
    ]
    if kept:
        texts = (f"{key} is inherited in {old_currency}; set it in {new_currency}" for key in kept)
        raise InputError(*(origins.placed("economics.currency", text) for text in texts))


def _tidied(value: Any, path: str, folder: Path, tables: dict[str, bytes]) -> Any:
    """Prepare a value for merging: store its pandas data, tidy its spelling and find its files."""
    value = tidy(Scenario, with_tables(value, path, tables), path.split(".") if path else ())
    return _locate(value, path, folder, tables)


def read_with_parents(path: Path, children: tuple[Path, ...] = ()) -> Document:
    """Read a scenario's file with all that it extends. `children` are the files that led here."""
    document = read_yaml(path)
    if document.is_study:
        raise InputError(f"{path}: is a study, not a scenario; give it to `solvarme run`")
    return _merged_over_parent(document, path.stem, path.parent, (*children, path.resolve()))


def from_keys(keys: Mapping[str, Any], folder: Path) -> Document:
    # Keys from Python have no file, so messages give "scenario" as their place.
    document = Document(dict(keys), origins_of(keys, "scenario", "scenario"))
    if document.is_study:
        raise InputError("scenario: has the keys of a study; give them to run_study")
    return _merged_over_parent(document, "scenario", folder, ())


def _merged_over_parent(
    document: Document, name: str, folder: Path, chain: tuple[Path, ...]
) -> Document:
    """Merge a document over the scenario that it extends, if it extends one.

    `name` is its default name, and its paths start from `folder`. `chain` holds the files that have
    been read on the way here, so that a circle is noticed.
    """
    origins, tables = document.origins, dict[str, bytes]()
    layer = {"name": name} | _tidied(document.data, "", folder, tables)
    extends_key = next((key for key in layer if str(key).lower() == "extends"), "")
    parent = layer.pop(extends_key, None)
    if parent is None:
        return Document(merge({}, layer), origins, tables)
    where = f"{origins.where('extends')}: extends"
    if not isinstance(parent, str):
        raise InputError(f"{where} must be one bundled name or one path")
    try:
        parent_path = find_file(parent, BUNDLED, "scenario", folder)
    except InputError as error:
        raise InputError(f"{where} {error}") from None
    if parent_path.resolve() in chain or len(chain) > MAX_EXTENDS:
        raise InputError(f"{where} goes in a circle, or through over {MAX_EXTENDS} files; cut it")
    base = read_with_parents(parent_path, chain)
    for block in NAMED_BLOCKS:
        named, inherited = value_at(layer, block), value_at(base.data, block)
        if isinstance(named, dict) and isinstance(inherited, dict):
            # An inherited name in another letter case means that part, and no new one.
            spellings = {str(name).lower(): name for name in inherited if name not in named}
            named = {spellings.pop(str(name).lower(), name): keys for name, keys in named.items()}
            layer = with_values(layer, {block: named})
    # What is built is written down first, so that the layer changes only the plan.
    merged = merge(with_built_parts(base.data, layer), layer)
    _check_currency(base.data, merged, origins)
    return Document(merged, origins.over(base.origins), tables)


def overridden(base: Document, overrides: Mapping[str, Any]) -> Document:
    """Copy a document with these values by dotted path, and note where they were given."""
    tables = dict(base.tables)
    tidied = {path: _tidied(value, path, Path(), tables) for path, value in overrides.items()}
    data = apply_overrides(with_built_parts(base.data, tidied), tidied)
    origins = origins_of(tidied, base.origins.default, base.origins.override)
    _check_currency(base.data, data, origins)
    return Document(data, origins.over(base.origins), tables)
