"""The names that users give to parts and costs: how they are spelt in paths, and shown."""

from collections.abc import Collection, Mapping
from typing import Any

from solvarme.base.config.paths import value_at
from solvarme.base.wording.phrases import capital
from solvarme.scenarios.schema.scenario import NAMED_PARTS, part_class_at

NAMED_BLOCKS = (*NAMED_PARTS, "economics.extra_costs")
"""The blocks whose keys are names of the user's choice."""

_OTHER_ITEMS = {
    "land": "Land",
    "cooler": "Cooler",
    "upkeep": "Upkeep",
    "electricity": "Electricity",
    "extra_costs": "Yearly extra costs",
}


def part_name(path: str) -> str:
    """Return what reports call the part at a path, or another item of cost such as `land`."""
    block, _, name = path.rpartition(".")
    if part_class := part_class_at(path):
        spec = part_class.spec
        # `named_as` is a pattern such as "{} field", for the kinds that the user names.
        return spec.named_as.format(capital(name)) if block in NAMED_PARTS else spec.title
    return _OTHER_ITEMS.get(path) or capital(name)


def own_names(scenario: Any) -> list[str]:
    """List the path of each block that the user has named, in a scenario or in its raw keys."""
    blocks = {path: value_at(scenario, path) for path in NAMED_BLOCKS}
    return [
        f"{path}.{name}"
        for path, block in blocks.items()
        if isinstance(block, Mapping)
        for name in block
    ]


def spelt_path(path: str, known_names: Collection[str] = ()) -> str:
    """Put the keys of a dotted path into lower case, and spell a user's name as it is known.

    `known_names` are paths from `own_names`. A name that matches none of them stays as typed.
    """
    typed, spelt = path.split("."), path.lower().split(".")
    for block in NAMED_BLOCKS:
        depth = block.count(".") + 1
        if ".".join(spelt[:depth]) == block and len(typed) > depth:
            alike = [name for name in known_names if name.lower() == ".".join(spelt[: depth + 1])]
            spelt[depth] = alike[0].rpartition(".")[2] if len(alike) == 1 else typed[depth]
    return ".".join(spelt)


def spelt_paths(values: Mapping[Any, Any], known_names: Collection[str] = ()) -> dict[str, Any]:
    """Copy values by dotted path, with each path spelt by `spelt_path`."""
    return {spelt_path(str(path), known_names): value for path, value in values.items()}
