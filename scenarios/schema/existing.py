"""What is built already: how much of each part, and the scenario of the existing plant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvarme.base.config.paths import value_at, walk, with_values
from solvarme.model.plant import Value
from solvarme.scenarios.schema.producers import ONLY_FOR
from solvarme.scenarios.schema.scenario import Orc, Scenario

SIZES = {
    "fields.*": "area_m2",
    "producers.*": "capacity_mw",
    "storage": "volume_m3",
    "heat_pump": "capacity_mw",
    "network.transmission": "length_m",
    "orc": "input_mw",
}
"""The parts that may exist, and the key of each one's size."""

LAYOUT = (
    *("tilt_deg", "azimuth_deg", "row_pitch_m", "row_length_m"),
    *("tracking", "axis_azimuth_deg", "axis_tilt_deg", "max_rotation_deg", "min_dni_w_m2"),
)
"""What a built field keeps."""

OF_ITS_KIND = {
    "fields": ("price",),
    "storage": (
        *("max_c", "lid_loss_w_m2k", "wall_loss_w_m2k", "loss_scale"),
        *("height_m", "heat_exchanger_k"),
    ),
    "heat_pump": ("price", "upkeep_share"),
    "producers": (
        *("efficiency", "electric_efficiency", "lorenz_share", "cop"),
        *("upkeep_per_mwh", "upkeep_share", "price"),
    ),
}
"""The plan's keys that say nothing of a part that it replaces."""


def parts(scenario: Any) -> Iterator[tuple[str, str]]:
    """The path of each part and the key of its size, in a scenario or in its raw keys."""
    for pattern, size in SIZES.items():
        block = pattern.removesuffix(".*")
        found = value_at(scenario, block)
        if block == pattern:
            yield from [(block, size)] if found is not None else []
        elif isinstance(found, dict):
            yield from ((f"{block}.{name}", size) for name in found)


def as_built(part: Any) -> dict[str, Any]:
    """The keys in which the built part may differ from the plan."""
    block = () if isinstance(part.existing, bool) else part.existing
    return {
        key: None if isinstance(it, str) and it == "default" else it
        for key, it in block
        if it is not None
    }


def exists(part: Any) -> bool:
    return bool(part.existing) or (isinstance(part, Orc) and part.price is None)


def changes_fuel(part: Any) -> bool:
    fuel = as_built(part).get("fuel")
    return bool(fuel and part.burns and fuel != (part.fuel or fuel))


def is_kept(part: Any) -> bool:
    """Whether it exists, and the plan does not replace it with one of another kind."""
    built = as_built(part)
    if "collector" in built:
        old, new = built["collector"], part.collector
        return bool((old.name, old.kind) == (new.name, new.kind))
    same_kind = "kind" not in built or built["kind"] == part.kind
    return exists(part) and same_kind and not changes_fuel(part)


def kept_size(part: Any, size: str) -> Value:
    """How much of the plan's kind is built."""
    return as_built(part).get(size, getattr(part, size)) if is_kept(part) else 0.0


def with_built_layout(scenario: Scenario) -> Scenario:
    """The plan, with each field that is kept standing as it was built."""
    layout = {
        f"fields.{name}.{key}": it
        for name, field in scenario.fields.items()
        for key, it in as_built(field).items()
        if key in LAYOUT and is_kept(field)
    }
    return with_values(scenario, layout) if layout else scenario


def _built_keys(path: str, part: Any) -> dict[str, Any]:
    built = as_built(part)
    if is_kept(part):
        built.pop("collector", None)  # It is the same one, with the plan's figures.
        return built
    own = {*OF_ITS_KIND[path.partition(".")[0]], *["fuel_co2_kg_kwh"] * changes_fuel(part)}
    for kinds, keys in ONLY_FOR.items() if path.startswith("producers.") else ():
        if part.kind not in kinds:  # Such keys can only be meant for the built one.
            own -= set(keys.split())
    if path == "heat_pump":  # Its keys show one price set's figures as their defaults.
        return dict.fromkeys(own) | built
    return {key: type(part).model_fields[key].default for key in own} | built


def as_it_stands(scenario: Scenario) -> Scenario:
    """The scenario with only what is built."""
    changes = {f"control.{key}": it for key, it in as_built(scenario.control).items()}
    for path, size in parts(scenario):
        part = value_at(scenario, path)
        if exists(part):
            changes |= {f"{path}.{key}": it for key, it in _built_keys(path, part).items()}
        else:
            # Designs must not differ in a part that is not there.
            arrays = ((key, it) for key, it in walk(part, path) if isinstance(it, np.ndarray))
            changes |= {key: float(it[0]) for key, it in arrays} | {f"{path}.{size}": 0.0}
    existing: Scenario = with_values(scenario, changes)
    return existing


def has_existing_plant(scenario: Scenario) -> bool:
    """False if the backup is all that is built. Even an idle store costs its upkeep."""
    found = (value_at(scenario, path) for path, _ in parts(scenario) if path != "orc")
    return bool(scenario.producers) or any(part.existing for part in found)
