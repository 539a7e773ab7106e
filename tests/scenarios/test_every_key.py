"""Any number of a scenario can be a column of designs, and gives what a run of its own gives."""

from functools import cache
from pathlib import Path
from typing import get_args

import numpy as np
from pydantic import BaseModel

from solvarme import InputError, Scenario, evaluate, load_scenario
from solvarme.base.config.checking import forms_at
from solvarme.base.config.paths import value_at, walk
from solvarme.readers.settings import TableFile
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.town import SHARED_TOWNS

RELEASES = Path(__file__).parents[1] / "releases"
TANK = {"storage.kind": "tank", "storage.volume_m3": 3000, "storage.soil": None}
# A key is tried in the first of these scenarios that has it.
SCENARIOS = {
    "without producers": lambda: load_scenario(
        RELEASES / "v0_1/inputs/town.yaml", TANK | {"time_step_min": 60, "precision": "double"}
    ),
    "with producers": lambda: load_scenario(
        RELEASES / "v0_2/inputs/town.yaml", TANK | {"storage.layers": 10}
    ),
    "with a pit": lambda: load_scenario(
        "dronninglund-as-built", {"storage.layers": 10, "precision": "double"}
    ),
}
# These do nothing in the first scenario that has them.
LATER = {
    "with producers": "absorption_cop drive_c fuel_price_scale electricity_tariff_per_kwh",
    "with a pit": "side_slope length_to_width ground_c",
}
TRIED_FOR_ZERO = (0.02, 0.04, 3, 12, 20, 30, 70, 90, 150, 200, 2000, 2020)


def takes_a_number(model, path):
    return bool({int, float} & set(forms_at(model, path.split("."))))


def blocks_below(form):
    if isinstance(form, type) and issubclass(form, BaseModel):
        yield form
        for field in form.model_fields.values():
            yield from blocks_below(field.annotation)
    for member in get_args(form):
        yield from blocks_below(member)


def says_how_to_read_a_file(block, key):
    """A column's number or a file's year is not a design's to vary."""
    return any(
        issubclass(base, TableFile) and base.__module__ == TableFile.__module__
        for base in block.__mro__
        if key in getattr(base, "model_fields", ())
    )


def two_values(scenario, path):
    """Two values that the key may have in this scenario, or fewer if there are not two."""
    now, allowed = value_at(scenario, path), []
    if isinstance(now, int) and not isinstance(now, bool):
        tried = (now, now + 10, now // 2)
    else:
        tried = (0.96 * now, now, 1.04 * now) if isinstance(now, float) and now else TRIED_FOR_ZERO
    for value in tried:
        try:
            Evaluator(load_scenario(scenario, {path: value}), SHARED_TOWNS)
        except InputError:
            continue
        allowed.append(value)
        if len(allowed) == 2:
            break
    return allowed


@cache
def trials():
    """For each block's class and numeric key: a scenario, the key's path in it, and two values."""
    found = {}
    for name, load in SCENARIOS.items():
        scenario = load()
        for path, _ in walk(scenario):
            parent, _, key = path.rpartition(".")
            block = type(value_at(scenario, parent))
            if not (issubclass(block, BaseModel) and takes_a_number(Scenario, path)):
                continue
            is_new = (block, key) not in found or key in LATER.get(name, "").split()
            if is_new and not says_how_to_read_a_file(block, key):
                values = two_values(scenario, path)
                found |= {(block, key): (scenario, path, values)} if len(values) == 2 else {}
    return found


def test_every_numeric_key_is_tried():
    keys = {
        (block, key)
        for block in set(blocks_below(Scenario))
        for key in block.model_fields
        if takes_a_number(block, key) and not says_how_to_read_a_file(block, key)
    }
    untried = {f"{block.__name__}.{key}" for block, key in keys - trials().keys()}
    assert untried == set()


def test_the_second_design_of_a_batch_equals_a_run_of_its_own():
    """The batch's scenario is made from the first design, so the second shows a key that sticks."""
    differing, effective = [], 0
    for scenario, path, values in trials().values():
        batch = evaluate(scenario, {path: values}, jobs=1)
        single = Evaluator(load_scenario(scenario, {path: values[1]}), SHARED_TOWNS).metrics({}, 1)
        expected = np.concatenate([single[name] for name in batch])
        if not np.allclose(batch.iloc[1], expected, rtol=1e-9, atol=1e-9, equal_nan=True):
            differing.append(path)
        effective += not np.array_equal(batch.iloc[0], batch.iloc[1], equal_nan=True)
    assert differing == []
    assert effective > 0.7 * len(trials())
