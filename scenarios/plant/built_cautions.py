"""What a user should know about the parts that are built already.

The *plan* is the plant that a scenario describes, and the *existing plant* is what stands today.
A part's `built_values` are those of its `existing` block, and its `kept_size` is what stands today
and stays. A warning is `notice(code, key, **values)`: its name, the dotted key that it is about,
and the values for its text.
"""

from collections.abc import Iterator

from solvarme.base.wording.notices import Notice, notice
from solvarme.base.wording.numbers import words
from solvarme.scenarios.schema.built import PlannedBlock
from solvarme.scenarios.schema.scenario import Scenario


def built_cautions(scenario: Scenario) -> Iterator[Notice]:
    """Warn of a built part that shrinks, and of keys that cannot change what is built."""
    for path, part in scenario.parts().items():
        if part.size < part.kept_size:
            yield notice("smaller_than_built", f"{path}.{part.spec.size_key}")
        for key, built in part.built_values.items():
            if key in part.spec.purchase_keys:
                yield notice("unused_when_built", f"{path}.existing.{key}")
            # What is added to a kept part has its layout, such as its tilt, whatever the plan says.
            # The transmission pipe has a warning of its own for this.
            is_laid_out = key in part.spec.layout and part is not scenario.network.transmission
            if part.is_kept and is_laid_out and getattr(part, key) not in (None, built):
                built_text = "the default" if built is None else words(built)
                yield notice("layout_is_built", f"{path}.{key}", built=built_text)


def _overridden_for_both(scenario: Scenario, path: str, block: PlannedBlock) -> list[str]:
    """List the keys of a block that an override has changed, and that `existing` leaves open."""
    return [
        key
        for key in type(block).model_fields
        if key not in ("existing", *block.built_values)
        and scenario.is_changed_by_override(f"{path}.{key}")
    ]


def _collectors_left_behind(scenario: Scenario) -> Iterator[Notice]:
    """Warn if an override changes a kept field's collector in the plan alone."""
    for name, field in scenario.fields.items():
        key, today = f"fields.{name}.collector", f"fields.{name}.existing.collector"
        built = field.built_values.get("collector", field.collector)
        differs = field.kept_size and built.model_dump() != field.collector.model_dump()
        if (
            differs
            and scenario.is_changed_by_override(key)
            and not scenario.is_changed_by_override(today)
        ):
            yield notice("collector_changed_for_free", key, today=today)


def override_cautions(scenario: Scenario) -> Iterator[Notice]:
    """Warn of each override that changes the existing plant too, or unexpectedly does not."""
    yield from _collectors_left_behind(scenario)
    changed: dict[str, list[str]] = {}
    built = {path: part for path, part in scenario.parts().items() if part.built_size}
    for path, part in built.items():
        # A part that the overrides bring, or first call built, has no earlier state to differ from.
        if not scenario.is_overridden(f"{path}.existing") or part.built_values:
            spec = part.spec
            prices = ("price", "price_scale", *spec.market_keys, *spec.purchase_keys)
            keys = _overridden_for_both(scenario, path, part)
            changed[path] = [key for key in keys if key not in (*prices, *part.changes_to_built())]
    # The store alone follows the prices, and the rest of the control runs the fields.
    has_field = any(field.built_size for field in scenario.fields.values())
    changed["control"] = [
        key
        for key in _overridden_for_both(scenario, "control", scenario.control)
        if ("storage" in built and scenario.producers if key == "store_for_prices" else has_field)
    ]
    for path, keys in changed.items():
        for key in keys:
            today = f"{path}.existing.{key}"
            yield notice("override_changes_existing", f"{path}.{key}", today=today)
