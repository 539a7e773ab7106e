"""From the plan to the plant that exists today.

The *plan* is the plant that a scenario describes. A part's `existing` block says what is built of
it, and `built_values` holds those values by key. A part is *kept* if it is built and the plan does
not replace it. `spec.layout` lists the keys, such as a field's tilt, that cannot change in a kept
part. A number may be an array, with one value for each of several designs.
"""

from typing import Any

import numpy as np

from solvarme.base.config.paths import is_within, walk, with_values
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.store_keys import Storage


def with_built_layout(scenario: Scenario) -> Scenario:
    """Copy the plan, with each part that it keeps laid out as it was built."""
    layout = {
        f"{path}.{key}": value
        for path, part in scenario.parts().items()
        for key, value in part.built_values.items()
        if key in part.spec.layout and part.is_kept
    }
    return with_values(scenario, layout) if layout else scenario


def as_it_stands(scenario: Scenario) -> Scenario:
    """Make the scenario of the existing plant, in which a part that is not built has the size 0."""
    changes: dict[str, Any] = {
        f"control.{key}": value for key, value in scenario.control.built_values.items()
    }
    for path, part in scenario.parts().items():
        if part.exists:
            changes |= {f"{path}.{key}": value for key, value in part.changes_to_built().items()}
        else:
            # Designs must not differ in a part that is not there, so all take the first's values.
            changes |= {
                key: float(value[0])
                for key, value in walk(part, path)
                if isinstance(value, np.ndarray)
            }
            changes[f"{path}.{part.spec.size_key}"] = 0.0
    if not scenario.storage.exists:
        # The planned store's highest temperature would limit the outlet of the built fields.
        changes = {key: value for key, value in changes.items() if not is_within(key, "storage")}
        changes["storage"] = Storage()
    existing: Scenario = with_values(scenario, changes)
    return existing


def has_existing_plant(scenario: Scenario) -> bool:
    """Whether more than the backup is built. Even an idle store counts, as it costs its upkeep."""
    return any(part.needs_existing_plant for part in scenario.parts().values())
