"""Writes down what is built before an override or an extending file can change it."""

from collections.abc import Collection, Mapping
from typing import Any

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import is_within, leaves, value_at, with_values
from solvarme.scenarios.schema.existing import LAYOUT, OF_ITS_KIND, parts
from solvarme.scenarios.schema.scenario import SolarField

_KINDS = {"storage": {"kind": "tank"}, "heat_pump": {"kind": "electric"}}
_OF_A_FIELD = (*LAYOUT, "loop_c", "heat_to")


def built_block(data: Data, path: str, size: str, changed: Collection[str] = ()) -> Data:
    """A part as its keys have it. A default is spelt out only where a path may change it."""
    part = value_at(data, path)
    part = part if isinstance(part, dict) else {}
    built: Data = {size: 0.0} | _KINDS.get(path, {})
    for key in _OF_A_FIELD if path.startswith("fields.") else ():
        if key != "tilt_deg" and f"{path}.{key}" in changed:
            default = SolarField.model_fields[key].default
            unsaid = 0.0 if key == "axis_azimuth_deg" else "default"
            built[key] = unsaid if default is None else default
    keys = (size, "kind", "fuel", "collector", *_OF_A_FIELD)
    return built | {key: part[key] for key in keys if key in part}


def _if_replaced(path: str, part: Data, built: Data, changes: Mapping[str, Any]) -> Data:
    """The keys that stay with the old part, if these changes put another in its place."""
    other = {
        key
        for key in ("kind", "fuel")
        if key in built and changes.get(f"{path}.{key}", built[key]) != built[key]
    }
    if not other or part.get("kind", built["kind"]) != built["kind"]:
        return {}
    keys = [*OF_ITS_KIND[path.partition(".")[0]]]
    if "fuel" in other:
        keys.append("fuel_co2_kg_kwh")
        keys += ["fuel_price_per_kwh"] * isinstance(
            part.get("fuel_price_per_kwh"), int | float | str
        )
    return {key: part[key] for key in keys if key in part}


def with_built_parts(data: Data, changes: Mapping[str, Any]) -> Data:
    """`existing` becomes a whole block in each part that these values, by path, lead into."""
    changes = {**changes, **leaves(changes)}
    for path, size in parts(data):
        part = value_at(data, path)
        said = part.get("existing") if isinstance(part, dict) else None
        if (said is True or isinstance(said, dict)) and any(is_within(it, path) for it in changes):
            own = said if isinstance(said, dict) else {}
            built = built_block(data, path, size, changes) | own
            if "kind" in built:
                built = _if_replaced(path, part, built, changes) | built
            data = with_values(data, {f"{path}.existing": built})
    return data
