"""Any number of a scenario can be a column of designs, and gives what a run of its own gives."""

from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from pydantic import BaseModel

from solvarme import InputError, Scenario, evaluate, load_scenario
from solvarme.base.config.checking import forms_at
from solvarme.base.config.paths import value_at, walk
from solvarme.readers.settings import TableFile
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.scenario import PART_CLASSES

RELEASES = Path(__file__).parents[1] / "releases"
TANK = {"storage.kind": "tank", "storage.volume_m3": 3000, "storage.soil": None}
BUILT_TROUGHS = {
    "fields.troughs.existing": {"area_m2": 1000},
    "fields.troughs.collector.iam": {"b1_per_deg": 0.002, "b2_per_deg2": 1e-5},
}
SCENARIOS = [
    (RELEASES / "v0_1/inputs/town.yaml", TANK | {"time_step_min": 60}),
    (RELEASES / "v0_2/inputs/town.yaml", TANK | BUILT_TROUGHS | {"storage.layers": 10}),
    ("dronninglund-as-built", {"storage.layers": 10}),
]
# The first two of these that a key allows stand in for a value that is 0 or not given.
STAND_INS = (70, 85, 20, 3, 0.5, 0.3, 0.05, 200, 2000, 2020, 0.004, 1e-5, 1e-9, 1.5, 2)
ONLY_ZERO = {"Collector.a3", "Collector.a4", "Collector.a6", "Collector.a7"}


def blocks_below(form):
    if isinstance(form, type) and issubclass(form, BaseModel):
        yield form
        for field in form.model_fields.values():
            yield from blocks_below(field.annotation)
    for member in get_args(form):
        yield from blocks_below(member)


def can_vary(block, key):
    """Whether a key takes a number, other than one that says how to read a file."""
    readers = (base for base in block.__mro__ if base.__module__ == TableFile.__module__)
    is_the_site = key.endswith("_deg") and block.__module__ != TableFile.__module__
    is_for_a_file = any(key in base.model_fields for base in readers) and not is_the_site
    return bool({int, float} & set(forms_at(block, [key]))) and not is_for_a_file


def two_values(scenario, path):
    """Two values that the key may have in this scenario, or fewer if there are not two."""
    now, allowed = value_at(scenario, path), []
    if isinstance(now, int) and not isinstance(now, bool):
        tried = (now, now + 10, now // 2)
    else:
        tried = (0.96 * now, now, 1.04 * now) if isinstance(now, float) and now else STAND_INS
    for value in tried:
        try:
            Evaluator(load_scenario(scenario, {path: value}), SHARED_TOWNS)
        except InputError:
            continue
        allowed.append(value)
        if len(allowed) == 2:
            break
    return allowed


def numeric_keys(scenario):
    """Each numeric key's path in a scenario, with its name in the schema, as in `Soil.depth_m`."""
    for path, _ in walk(scenario):
        parent, _, key = path.rpartition(".")
        block = type(value_at(scenario, parent))
        if issubclass(block, BaseModel) and can_vary(block, key):
            yield path, f"{block.__name__}.{key}"


@pytest.mark.slow
def test_the_second_design_of_a_batch_equals_a_run_of_its_own():
    """The batch's scenario is made from the first design, so the second shows a key that sticks.

    A key is tried in one place after another, until it has changed a result.
    """
    tried, effective, differing = set(), set(), []
    for source, overrides in SCENARIOS:
        scenario = load_scenario(source, overrides | {"precision": "double"})
        for path, name in numeric_keys(scenario):
            if name in effective or len(values := two_values(scenario, path)) < 2:
                continue
            batch = evaluate(scenario, {path: values}, jobs=1)
            alone = Evaluator(load_scenario(scenario, {path: values[1]}), SHARED_TOWNS)
            expected = np.concatenate(list(alone.metrics({}, jobs=1).values()))
            if not np.allclose(batch.iloc[1], expected, rtol=1e-9, atol=1e-9, equal_nan=True):
                differing.append((path, values))
            tried.add(name)
            if not np.array_equal(batch.iloc[0], batch.iloc[1], equal_nan=True):
                effective.add(name)
    assert differing == []
    declared = {
        f"{block.__name__}.{key}"
        for block in set(blocks_below(Scenario))
        for key in block.model_fields
        if can_vary(block, key)
    }
    assert declared - tried == ONLY_ZERO, "give one of SCENARIOS a place for each new key"
    # What is built is neither bought nor subsidised, so these keys must have no effect there.
    unused = {
        f"Built{part.__name__}.{key}"
        for part in PART_CLASSES.values()
        for key in part.spec.purchase_keys
    }
    assert unused <= declared - effective
    # The rest decide only warnings or the loan, or are limits that these plants do not reach.
    assert len(effective) > 0.85 * len(declared - unused), " ".join(
        sorted(declared - effective - unused)
    )
