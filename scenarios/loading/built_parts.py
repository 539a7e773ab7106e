"""Writes down what is built, before an override or an extending file can change the part.

`existing: true` means "built as these keys say". Once another layer changes those keys, they
describe the plan, so the old values must be moved into an `existing` block first.

A part's class has a `spec`, which sorts its keys. `size_key` holds its size. A new value for an
`identity` key, such as `kind`, replaces the built part, and each such key lists the keys that
describe that one machine. The `plan_only` keys, such as a tilt, change in the plan while the built
part stays as it is. `when_unset` has the values by which `existing` says that a key is not set.
"""

from collections.abc import Collection, Mapping
from typing import Any

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import is_within, leaves, value_at, with_values
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.scenario import part_classes_in


def existing_block(part_class: type[Part], keys: Any, changed: Collection[str] = ()) -> Data:
    """Return the `existing` block which says that a part is built as its unchecked `keys` say.

    A `plan_only` key that is left out has its default spelt out only if it is among `changed`.
    """
    spec = part_class.spec
    block: Data = {spec.size_key: 0.0}
    for key in (*spec.identity, *spec.plan_only):
        field = part_class.model_fields[key]
        default = spec.when_unset.get(key, None if field.is_required() else field.default)
        if default is not None and (key in spec.identity or key in changed):
            block[key] = default
    for key in (spec.size_key, *spec.identity, *spec.plan_only):
        if isinstance(keys, dict) and key in keys:
            block[key] = keys[key]
    return block


def _keys_of_old_part(part_class: type[Part], keys: Data, built: Data, changes: Data) -> Data:
    """Pick the `keys` that stay with the built part, if `changes` put another in its place.

    `keys` are the part's keys so far, and `built` is its `existing` block.
    """
    if keys.get("kind", built.get("kind")) != built.get("kind"):
        return {}  # They describe another part than the built one already.
    spec = part_class.spec
    staying: Data = {}
    for identity_key, own_keys in spec.identity.items():
        if (
            identity_key in built
            and changes.get(identity_key, built[identity_key]) != built[identity_key]
        ):
            staying |= {key: keys[key] for key in own_keys if key in keys}
    return staying


def _needs_built_collector(changes: Data) -> bool:
    """Whether changes to a field, by dotted key, need its built collector written down."""
    if any(key.startswith("existing.collector.") for key in changes):
        return True  # The built collector needs writing down, to have its figures changed.
    naming_keys = {f"collector.{key}" for key in ("name", "kind", "extends", "area_basis")}
    return bool(naming_keys & changes.keys()) or not isinstance(changes.get("collector", {}), dict)


def with_built_parts(data: Data, changes: Mapping[str, Any]) -> Data:
    """Copy a scenario's keys, with a whole `existing` block in each built part that will change.

    `changes` are the values that are about to be laid over `data`, by dotted path or as blocks.
    """
    changes = {**changes, **leaves(changes)}
    for path, part_class in part_classes_in(data).items():
        keys = value_at(data, path)
        existing = value_at(keys, "existing")
        inside = {
            changed.removeprefix(f"{path}."): value
            for changed, value in changes.items()
            if is_within(changed, path)
        }
        if inside and (existing is True or isinstance(existing, dict)):
            built = existing_block(part_class, keys, inside)
            if not _needs_built_collector(inside):
                # Written down, it would keep a later change of its figures from the built field.
                built.pop("collector", None)
            built |= {} if existing is True else existing
            built = _keys_of_old_part(part_class, keys, built, inside) | built
            data = with_values(data, {f"{path}.existing": built})
    return data
