"""What a form does to a project's keys.

Each function in `ACTIONS` takes the keys, the dotted path of a form's entry and the text from the
browser, and returns a changed copy of the keys.

A project's keys are the scenario that the user edits, unchecked and as nested dicts. A part's
`existing` block says what is built today, and its other keys describe the *plan*. `NAMED_PARTS` are
the blocks, such as `fields`, that hold parts under the user's names. `Origins(PLACE).fault(path,
text)` makes a message that the page shows at that key's box.
"""

import re
from itertools import count
from typing import Any

from solvarme.base.config.checking import tidy, typed_number
from solvarme.base.config.documents import Data, Origins
from solvarme.base.config.paths import value_at, with_values
from solvarme.base.config.yaml_files import ambiguous_point, parse_value
from solvarme.base.errors import InputError
from solvarme.base.wording.numbers import has_value
from solvarme.scenarios.loading.merging import apply_overrides
from solvarme.scenarios.schema.keys import usable_names
from solvarme.scenarios.schema.scenario import NAMED_PARTS, PART_CLASSES, Scenario, part_classes_in
from solvarme.web.entries import forms_of, is_text, label_at
from solvarme.web.faults import faults_at
from solvarme.web.workspace import PLACE, as_built

NEW_PARTS = {
    name: place.removesuffix(".*")
    for place, part_class in PART_CLASSES.items()
    for name in part_class.spec.templates
}
"""The parts that the page offers to add, each with the block that it goes into."""

_DEMAND_TOTALS = ("network.demand.annual_mwh", "network.demand.monthly_mwh")
# This matches a number without a unit, with points or commas in it.
_PLAIN_NUMBER = r"[-+]?\d[\d.,]*(?:e[-+]?\d+)?"


def _with(keys: Data, path: str, value: Any) -> Data:
    changed: Data = with_values(keys, {path: value})
    return changed


def _without(keys: Data, path: str) -> Data:
    """Copy the keys without this path. A block that is left empty goes too, unless it is a part."""
    block, _, key = path.rpartition(".")
    if not isinstance(siblings := value_at(keys, block), dict):
        return keys
    rest = {name: value for name, value in siblings.items() if name != key}
    if not block:
        return rest
    is_part = block.rpartition(".")[0] in NAMED_PARTS
    return _with(keys, block, rest) if rest or is_part else _without(keys, block)


def number_in(path: str, text: str) -> Any:
    """Read a typed number as a file's reader does, which refuses 5.000 m² as ambiguous."""
    if problem := ambiguous_point(path, text):
        raise InputError(Origins(PLACE).fault(path, problem))
    value = parse_value(text, PLACE, path)
    number = typed_number(value) if isinstance(value, str) else None
    return value if number is None else number


def _parsed(path: str, text: str) -> Any:
    """Read typed text as a value. Semicolons make a list, and so do more than three numbers."""
    if is_text(path):
        return text
    if text.startswith(("[", "{")):
        with faults_at(PLACE, path):
            return parse_value(text, PLACE, path)
    cells = re.split(r",?\s+|;\s*", text.strip(";"))
    if ";" in text or (len(cells) > 3 and all(re.fullmatch(_PLAIN_NUMBER, cell) for cell in cells)):
        return [number_in(path, cell) for cell in cells]
    return (
        number_in(path, text)
        # The schema allows a number here.
        if {int, float} & set(forms_of(path))
        else parse_value(text, PLACE, path)
    )


def _in_stored_unit(value: Any, scale: float) -> Any:
    # `scale` is the factor from the stored unit to the form's, such as 100 for a percentage.
    if isinstance(value, list):
        return [_in_stored_unit(item, scale) for item in value]
    return float(f"{value / scale:.12g}") if has_value(value) and scale != 1 else value


def typed(keys: Data, path: str, text: str) -> Data:
    """Set a value that was typed in the form's unit. Empty text gives the key its default."""
    if not forms_of(path):
        raise InputError(Origins(PLACE).fault(path, "is not a known key"))
    label, text = label_at(keys, path), text.strip()
    part_path, _, built_key = path.partition(".existing.")
    planned, part_class = f"{part_path}.{built_key}", part_classes_in(keys).get(part_path)
    is_built_size = part_class and built_key == part_class.spec.size_key
    if not text.strip("; "):
        if is_built_size:
            raise InputError(Origins(PLACE).fault(path, "is missing; give the size that is built"))
        return _without(keys, path)
    text = text.removesuffix("%").strip() if label.unit == "%" else text
    value = tidy(Scenario, _in_stored_unit(_parsed(path, text), label.scale), path.split("."))
    if label.unit == "%" and has_value(value) and abs(value) > 1:
        raise InputError(Origins(PLACE).fault(path, f"is {text}%; give at most 100%"))
    if path in _DEMAND_TOTALS:
        # As an override, the total also removes the demand's other sources, such as a file.
        return apply_overrides(keys, {path: value})
    # A plan that adds nothing to a part still adds nothing when its built size is corrected. The
    # same holds for `today_keys`, which the form shows both for today and for the plan.
    follows = is_built_size or (part_class and built_key in part_class.spec.today_keys)
    if follows and value_at(keys, planned) in (None, value_at(keys, path)):
        keys = _with(keys, planned, value)
    return _with(keys, path, value)


def with_file(keys: Data, path: str, text: str) -> Data:
    """Make the series at `path` come from the file that `text` names.

    The figures that were typed in its place go, and so do the settings of another file.
    """
    # A new upload of the same file, such as "load (2).csv", keeps the settings.
    names = (
        re.sub(r" \(\d+\)(?=\.\w+$)", "", str(name))
        for name in (text, value_at(keys, f"{path}.file"))
    )
    if len(set(names)) == 1:
        return _with(keys, f"{path}.file", text)
    if path in ("weather", "network.demand"):
        return apply_overrides(keys, {f"{path}.file": text})
    return _with(keys, path, {"file": text})


def built(keys: Data, path: str, text: str) -> Data:
    """Mark the part at `path` as built if `text` is "true", and else as not built."""
    return as_built(keys, path) if text == "true" else _without(keys, f"{path}.existing")


def _part_names(keys: Data) -> set[str]:
    return {name.lower() for block in NAMED_PARTS for name in value_at(keys, block) or ()}


def added(keys: Data, path: str, text: str) -> Data:
    """Add a part from the template that `text` names, under a name that is still free."""
    block = NEW_PARTS[text]
    part = dict(PART_CLASSES[f"{block}.*"].spec.templates[text])
    names = (text if number == 1 else f"{text} {number}" for number in count(1))
    free_name = next(name for name in names if name not in _part_names(keys))
    return _with(keys, f"{block}.{free_name}", part)


def removed(keys: Data, path: str, text: str) -> Data:
    return _without(keys, path)


def renamed(keys: Data, path: str, text: str) -> Data:
    """Rename a part. It keeps its place, which for a field is its place in the flow."""
    block, _, old = path.partition(".")
    new = text.strip()
    try:
        usable_names({new: None})
        if new.lower() in _part_names(keys) - {old.lower()}:
            raise ValueError(f"has the name {new!r} already; give another")
    except ValueError as error:
        raise InputError(Origins(PLACE).placed(path, f"{block} {error}")) from None
    if block == "producers" and value_at(keys, "heat_pump.driven_by") == old:
        keys = _with(keys, "heat_pump.driven_by", new)
    return keys | {
        block: {new if name == old else name: part for name, part in keys[block].items()}
    }


ACTIONS = {action.__name__: action for action in (typed, with_file, built, added, removed, renamed)}
