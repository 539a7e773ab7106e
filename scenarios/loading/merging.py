"""Lays one scenario's keys over another's, for `extends` and for overrides."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at, with_values
from solvarme.base.errors import InputError
from solvarme.scenarios.schema.collectors import catalogue

# For a block that holds a source: the keys that name one, and the keys that outlive a change.
_SOURCES = {
    ("weather",): ({"file", "source", "monthly"}, {"sky_model", "albedo"}),
    ("network", "demand"): ({"file", "annual_mwh", "monthly_mwh"}, {"base_c", "constant_share"}),
}

# Blocks with several forms. A new form replaces the old one; the same form changes its numbers.
_FORMS = {"iam", "price", "supply_c", "return_c"}


def _inherited(base: Any, layer: Data, path: tuple[str, ...]) -> Data:
    """The part of `base` that `layer` builds on."""
    if len(path) == 3 and path[::2] == ("fields", "collector"):
        if "area_basis" in layer or "extends" in layer:
            base = catalogue().get(str(layer.get("extends")).lower())
            if base:
                layer.pop("extends")
        elif isinstance(base, str):
            base = catalogue().get(base.lower(), {"extends": base})
    if not isinstance(base, dict) or (path == ("economics", "prices") and "name" in layer):
        return {}
    if path in _SOURCES:
        naming, lasting = _SOURCES[path]
        monthly = layer.get("monthly")
        # Monthly figures without a GHI are no source of their own; they change the inherited one.
        changes = "monthly" in base and isinstance(monthly, dict) and "ghi_kwh_m2" not in monthly
        if not changes and any(layer.get(key) is not None for key in naming):
            return {key: value for key, value in base.items() if key in lasting}
    # Generated prices and a column of prices replace each other.
    if ("mean" in base and {"file", "column"} & set(layer)) or (
        "mean" in layer and "mean" not in base
    ):
        return {}
    if path and path[-1] in _FORMS and not set(layer) & set(base):
        return {}
    return dict(base)


def merge(base: Any, layer: Any, path: tuple[str, ...] = ()) -> Any:
    """Blocks merge key by key, anything else is replaced, and null removes an entry."""
    if not isinstance(layer, dict):
        return layer
    layer = dict(layer)
    merged = _inherited(base, layer, path)
    for key, value in layer.items():
        if value is not None or (key not in merged and path in (("fields",), ("producers",))):
            merged[key] = merge(merged.get(key), value, (*path, key))
        else:
            merged.pop(key, None)
    return merged


def _layer(overrides: Mapping[str, Any]) -> Data:
    layer: Data = {}
    for path, value in overrides.items():
        block, inside, _ = path.partition(".collector.")
        # A collector that was just named keeps its other keys.
        if inside and isinstance(name := value_at(layer, f"{block}.collector"), str):
            layer = with_values(layer, {f"{block}.collector": {"extends": name}})
        layer = with_values(layer, {path: value})
    return layer


def apply_overrides(data: Data, overrides: Mapping[str, Any]) -> Data:
    """Overrides act together, as one more file would. A number in a path picks a list's entry."""
    in_lists = {
        path: it for path, it in overrides.items() if any(map(str.isdigit, path.split(".")))
    }
    merged = merge(data, _layer({p: it for p, it in overrides.items() if p not in in_lists}))
    for path in in_lists:
        if value_at(merged, path) is None:
            raise InputError(
                f"{path} is not an entry of a list; count from 0, or give the whole list"
            )
    changed: Data = deepcopy(with_values(merged, in_lists))
    return changed
