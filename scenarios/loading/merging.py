"""Lays one scenario's keys over another's, for `extends` and for overrides.

`base` is always the inherited block, `layer` the block that is laid over it, and `path` their place
in the scenario.

A *source* is where the weather or the demand comes from, such as a file or monthly figures. The
*catalogue* holds the built-in collectors by name.
"""

import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, NamedTuple

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at, with_values
from solvarme.base.errors import InputError
from solvarme.readers.file_lists import as_block
from solvarme.scenarios.schema.collectors import catalogue
from solvarme.scenarios.schema.scenario import NAMED_PARTS


class _Source(NamedTuple):
    naming_keys: set[str]
    """Giving one of these keys names a new source."""
    lasting_keys: set[str]
    """These keys are inherited even by a new source."""


_SOURCES: dict[tuple[str, ...], _Source] = {
    ("weather",): _Source({"file", "source", "monthly"}, {"sky_model", "albedo"}),
    ("network", "demand"): _Source(
        {"file", "annual_mwh", "monthly_mwh"}, {"base_c", "constant_share"}
    ),
}

# These keys take blocks in several forms, such as a curve or a column for `supply_c`.
_KEYS_WITH_FORMS = {"iam", "price", "supply_c", "return_c"}


def _collector_to_change(base: Any, layer: Data) -> tuple[Any, Data]:
    """Return the keys of the collector that `layer` changes, and the changes themselves.

    A layer that names a collector under `extends`, or is a whole datasheet, inherits nothing of
    the old collector. An unknown name stays under `extends`, for the schema to refuse.
    """
    if "extends" in layer or "area_basis" in layer:
        listed = catalogue().get(str(layer.get("extends")).lower())
        return listed, {
            key: value for key, value in layer.items() if not (listed and key == "extends")
        }
    if isinstance(base, str):
        return catalogue().get(base.lower(), {"extends": base}), layer
    return base, layer


def _names_new_source(base: Data, layer: Data, source: _Source) -> bool:
    monthly = layer.get("monthly")
    if "monthly" in base and isinstance(monthly, dict) and "ghi_kwh_m2" not in monthly:
        return False  # Without the global radiation, these only change the inherited months.
    return any(layer.get(key) is not None for key in source.naming_keys)


def _has_new_form(base: Data, layer: Data, path: tuple[str, ...]) -> bool:
    """Whether `layer` is another form of block than `base`, so that the two cannot be mixed."""
    if "mean" in base and ("file" in layer or "column" in layer):
        return True  # A column of prices replaces generated prices.
    if "mean" in layer and "mean" not in base:
        return True  # Generated prices replace a column.
    if path == ("economics", "prices") and "name" in layer:
        return True  # A price set with a name is a whole set.
    return bool(path) and path[-1] in _KEYS_WITH_FORMS and layer.keys().isdisjoint(base)


def _inherited(base: Any, layer: Data, path: tuple[str, ...]) -> Data:
    """Drop the inherited keys that `layer` replaces as a group, such as the weather's source."""
    if not isinstance(base, dict):
        return {}
    if path in _SOURCES and _names_new_source(base, layer, _SOURCES[path]):
        return {key: value for key, value in base.items() if key in _SOURCES[path].lasting_keys}
    return {} if _has_new_form(base, layer, path) else dict(base)


def merge(base: Any, layer: Any, path: tuple[str, ...] = ()) -> Any:
    """Merge two blocks key by key. Any other value replaces the old one, and None removes it."""
    if not isinstance(layer, dict):
        return layer
    if path[:1] == ("fields",) and path[2:] in (("collector",), ("existing", "collector")):
        base, layer = _collector_to_change(base, layer)
    merged = _inherited(base, layer, path)
    holds_parts = ".".join(map(str, path)) in NAMED_PARTS
    for key, value in layer.items():
        # Removing a part that is not there is a slip, so its None stays for the schema to refuse.
        if value is not None or (holds_parts and key not in merged):
            merged[key] = merge(merged.get(key), value, (*path, key))
        else:
            merged.pop(key, None)
    return merged


def _as_layer(overrides: Mapping[str, Any]) -> Data:
    """Turn values by dotted path into nested blocks."""
    layer: Data = {}
    for path, value in overrides.items():
        field, is_in_collector, _ = path.partition(".collector.")
        # If an earlier override has named the collector, this one changes that collector.
        if is_in_collector and isinstance(name := value_at(layer, f"{field}.collector"), str):
            layer = with_values(layer, {f"{field}.collector": {"extends": name}})
        layer = with_values(layer, {path: value})
    return layer


def apply_overrides(data: Data, overrides: Mapping[str, Any]) -> Data:
    """Lay values by dotted path over a scenario's keys, all together, as one more file would.

    A number in a path picks an entry of a list, as in `weather.monthly.air_c.0`.
    """
    list_entries = {
        path: value for path, value in overrides.items() if any(map(str.isdigit, path.split(".")))
    }
    whole_keys = {path: value for path, value in overrides.items() if path not in list_entries}
    merged = merge(data, _as_layer(whole_keys))
    for path in list_entries:
        # A file in a list takes keys of its own, also if it has been only a name so far.
        listed = re.match(r"(.+\.file\.\d+)\.", path)
        if listed and (entry := value_at(merged, listed[1])) is not None:
            merged = with_values(merged, {listed[1]: as_block(entry)})
        elif value_at(merged, path) is None:
            raise InputError(
                f"{path} is not an entry of a list; count from 0, or give the whole list"
            )
    changed: Data = deepcopy(with_values(merged, list_entries))
    return changed
