"""Keeps what a study chooses for the plan from changing the existing plant too.

The *plan* is the plant that a scenario describes, and the *existing plant* is what stands today.
A key of a built part, or of the control, holds for both unless the `existing` block beside it
states today's value. To *pin* a key is to write today's value there. Without that, a search would
raise its net present value by making the existing plant worse.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.paths import is_within, leaves, value_at
from solvarme.scenarios.loading.built_parts import existing_block
from solvarme.scenarios.loading.load import as_data
from solvarme.scenarios.schema.built import UNSET, PlannedBlock
from solvarme.scenarios.schema.existing import has_existing_plant
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.scenario import NAMED_PARTS, Scenario


def changed_paths(path: str, value: Any) -> list[str]:
    """List the paths of the keys that a value at `path` sets. A block sets each key in it."""
    return list(leaves({path: value}))


def without_removals(scenario: Scenario, path: str, value: Any) -> Any:
    """Return a value for `path` in which a built part gets the size 0 where it would be removed.

    None removes a block from the whole scenario, so that the existing plant would lose it too. An
    `existing: true` that only repeats what is built is dropped, to leave room for pins.
    """
    part = scenario.parts().get(path)
    built = part if part and part.existing else None
    if value is None and built:
        return {built.spec.size_key: 0.0}
    if value is None and path in NAMED_PARTS and has_existing_plant(scenario):
        value = dict.fromkeys(value_at(scenario, path))
    if value is None and path == "control" and has_existing_plant(scenario):
        return dict.fromkeys(sorted(scenario.control.model_fields_set - {"existing"}))
    if not isinstance(value, dict):
        return value
    if (
        built
        and value.get("existing") is True
        and value.get(built.spec.size_key, built.built_size) == built.built_size
    ):
        value = {key: item for key, item in value.items() if key != "existing"}
    return {key: without_removals(scenario, f"{path}.{key}", item) for key, item in value.items()}


def with_built_collectors(scenario: Scenario, values: Mapping[str, Any]) -> dict[str, Any]:
    """Copy values by path, and give each figure of a collector to its pinned twin too.

    A collector is pinned as a whole, so the figures that the plan leaves alone would otherwise no
    longer change in both plants.
    """
    both = dict(values)
    for path, value in values.items():
        field_path, _, figure = path.partition(".collector.")
        field, twin = scenario.parts().get(field_path), f"{field_path}.existing.collector.{figure}"
        is_pinned = figure and field and field.is_kept and "collector" in field.built_values
        if is_pinned and value_at(scenario, twin) == value_at(scenario, path):
            both.setdefault(twin, value)
    return both


def _open_keys(block: PlannedBlock, block_path: str, paths: Collection[str]) -> list[str]:
    """List the keys of a block that these paths change, and that its `existing` leaves open."""
    key_paths = {key: f"{block_path}.{key}" for key in type(block).model_fields}
    return [
        key
        for key, key_path in key_paths.items()
        if key not in ("existing", *block.built_values)
        and any(is_within(path, key_path) for path in paths)
        and not any(is_within(path, f"{block_path}.existing.{key}") for path in paths)
    ]


def _as_written(value: Any) -> Any:
    if isinstance(value, KeyBlock):
        return value.model_dump(mode="json", exclude_unset=True)
    return UNSET if value is None else value


def control_pins(scenario: Scenario, paths: Collection[str]) -> dict[str, Any]:
    """Return the overrides that pin each key of the control that these paths change."""
    if not has_existing_plant(scenario):
        return {}
    return {
        f"control.existing.{key}": _as_written(getattr(scenario.control, key))
        for key in _open_keys(scenario.control, "control", paths)
    }


def _pins_of_part(part: Part, keys: Any, changed: list[str]) -> Iterator[tuple[str, Any]]:
    """Yield today's value of each `changed` key. `keys` are those that the scenario states."""
    spec = part.spec
    # Any override pins these by itself, except the figures of a collector.
    pinned = existing_block(type(part), keys, changed).keys() - {"collector"}
    if not part.existing:
        pinned = set()  # An ORC without a price counts as built, and has no block so far.
    pinned_keys = [key for key in changed if key not in (*spec.market_keys, *spec.purchase_keys)]
    for key in spec.identity.keys() & set(changed) - pinned:
        # A part that is replaced takes these from its defaults, unless they are pinned too.
        pinned_keys += [own for own in spec.identity[key] if own in part.model_fields_set]
    if pinned_keys and not part.existing:
        pinned_keys.append(spec.size_key)
    for key in pinned_keys:
        if key not in (*pinned, *part.built_values):
            is_only_shown = key in spec.shown_defaults and key not in part.model_fields_set
            yield key, UNSET if is_only_shown else _as_written(getattr(part, key))


def part_pins(scenario: Scenario, paths: Collection[str]) -> dict[str, Any]:
    """Return the overrides that pin each key of a built part that these paths change.

    The prices of fuel are left out, because a price changes both plants.
    """
    pins: dict[str, Any] = {}
    for path, part in scenario.parts().items():
        # An ORC that counts as built but has no size is simply not there.
        is_built = part.existing or (part.exists and part.size)
        if is_built and (changed := _open_keys(part, path, paths)):
            keys = value_at(as_data(scenario), path)
            pins |= {
                f"{path}.existing.{key}": value for key, value in _pins_of_part(part, keys, changed)
            }
    return pins
