"""The declarations of the kernel's records, against the source that uses them."""

import ast
import re
from pathlib import Path

import pytest

from solvarme.model.kernel import block
from solvarme.model.kernel.records.declaring import declare
from solvarme.model.kernel.records.field import FIELD
from solvarme.model.kernel.records.plant import PLANT
from solvarme.model.kernel.records.producer import PRODUCER
from solvarme.model.kernel.records.step import STEP
from solvarme.model.kernel.records.store import PUBLIC_FLAGS, PUBLIC_LANES, SECTION, STORE

KERNEL = Path(block.__file__).parent
# Each record, with the names of the variables that hold it in compiled code.
RECORDS = {
    "plant": (PLANT, {"plant"}),
    "field": (FIELD, {"field", "fields", "lit"}),
    "producer": (PRODUCER, {"producer", "producers", "driver", "backup", "earlier", "later"}),
    "store": (STORE, {"store"}),
    "section": (SECTION, {"section", "sections", "top", "bottom", "above", "below"}),
    "step": (STEP, {"step", "steps"}),
}
ROWS = (block.Total, block.FieldTotal, block.ProducerTotal, block.ProducerSeries)
# The first pattern that is found in a name gives its unit.
UNIT_BY_PATTERN = {
    r"per_(\w+_)?flow": "K/W",
    r"^per_\w+_w$": "1/W",
    r"_per_cost$": "kWh/money",
    r"_cost_squares$": "(money/kWh)²",
    r"_cost$": "money/kWh",
    r"_w_m2k$|^a1$": "W/m²K",
    r"^a2$": "W/m²K²",
    r"^a8$": "W/m²K⁴",
    r"_w_m2$": "W/m²",
    r"_w_k$|flow$": "W/K",
    r"_w_c$": "W°C",
    r"_exposure$": "m²K/W",
    r"_w$": "W",
    r"_c$": "°C",
    r"_k$": "K",
    r"_m2$": "m²",
    r"_(share|factor|scale|view|efficiency)$": "1",
    r"^(has|is)_": "yes/no",
    r"_steps(_|$)": "steps",
    r"_periods$|^periods_": "periods",
    r"_layers$|layers_": "layers",
}


def unit_in(name):
    units = (unit for pattern, unit in UNIT_BY_PATTERN.items() if re.search(pattern, name))
    return next(units, None)


def compiled_nodes():
    """Yield each syntax node of every compiled function, with the path of its file."""
    for path in KERNEL.rglob("*.py"):
        for function in ast.parse(path.read_text(encoding="utf-8")).body:
            decorators = map(ast.unparse, getattr(function, "decorator_list", ()))
            if {"formula", "stage", "entry"} & set(decorators):
                yield from ((path, node) for node in ast.walk(function))


def without_index(node):
    return node.value if isinstance(node, ast.Subscript) else node


def uses(variables):
    """Yield the file, the name and whether it is written, for each attribute of these variables.

    `+=` counts as writing. A lane that is passed on as an argument counts as read.
    """
    written = set()
    for path, node in compiled_nodes():  # A subscript comes before the attribute inside it.
        if isinstance(getattr(node, "ctx", None), ast.Store):
            written.add(without_index(node))
        if isinstance(node, ast.Attribute) and ast.unparse(without_index(node.value)) in variables:
            yield path, node.attr, node in written


@pytest.mark.parametrize("kind", RECORDS)
def test_the_kernel_reads_all_that_is_declared_and_uses_nothing_else(kind):
    record, variables = RECORDS[kind]
    found = list(uses(variables))
    assert {name for _, name, _ in found} == set(record.attributes)
    only_written = set(record.attributes) - {name for _, name, written in found if not written}
    assert only_written <= {"year", "stored_change_w"}  # These are results, which Python reads.


@pytest.mark.parametrize("rows", ROWS)
def test_the_kernel_uses_every_row(rows):
    assert {name for _, name, _ in uses({rows.__name__})} == set(rows.__members__)


@pytest.mark.parametrize("kind", RECORDS)
def test_a_name_ends_in_its_unit(kind):
    for name, (unit, _) in RECORDS[kind][0].attributes.items():
        if unit_in(name) or unit not in ("1", "yes/no", "index", "by row"):
            assert unit_in(name) == unit, name


@pytest.mark.parametrize("rows", ROWS)
def test_a_rows_name_does_not_contradict_its_unit(rows):
    for row in rows:
        assert unit_in(row.name.lower()) in (None, row.unit), row


@pytest.mark.parametrize("entry", [(), ("W",), ("W", ""), ("", "Heat."), ("kW", "Heat."), "Heat."])
def test_a_lane_needs_a_known_unit_and_a_meaning(entry):
    with pytest.raises(TypeError, match="new_w needs"):
        declare([{"new_w": entry}], {})


def test_a_lane_cannot_be_declared_twice():
    with pytest.raises(ValueError, match="new_w"):
        declare(2 * [{"new_w": ("W", "Heat.")}], {})


def test_a_row_needs_a_unit_and_a_meaning():
    with pytest.raises(TypeError):
        block.DescribedRows("Bare", {"HEAT": "W"})


def test_outside_the_store_only_its_public_lanes_are_used_and_only_to_be_read():
    for path, name, written in uses(RECORDS["store"][1] | RECORDS["section"][1]):
        if path.parent.name != "store":
            assert name in PUBLIC_LANES | PUBLIC_FLAGS, path
            assert not written, (path, name)


def test_the_store_knows_nothing_of_the_plant():
    assert not [name for path, name, _ in uses({"plant"}) if path.parent.name == "store"]
