"""The blocks of a scenario whose keys are names that the user chooses, and their spelling."""

from collections.abc import Collection, Mapping
from typing import Any

from solvarme.base.config.paths import value_at

NAMED_BLOCKS = ("fields", "producers", "economics.extra_costs")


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
