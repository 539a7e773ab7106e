"""Gives a study's paths and metrics the letter case that its scenario has for them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from solvarme.base.errors import InputError
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.metrics.lookup import CHANCE
from solvarme.scenarios.schema.names import own_names, spelt_path
from solvarme.studies.file.reading import StudyFile


def _spelt_expression(text: str, names: Sequence[str]) -> str:
    """Give each word the letter case of the name that it stands for. An exact match wins."""
    words = {word for name in names for word in re.findall(r"\w+", name)}
    by_lower = {word.lower(): word for word in sorted(words)}
    return re.sub(
        r"\w+",
        lambda match: match[0] if match[0] in words else by_lower.get(match[0].lower(), match[0]),
        text,
    )


def respelt(file: StudyFile, evaluator: Evaluator, own_metrics: Iterable[str]) -> StudyFile:
    """Return the study with every path and metric in the scenario's letter case.

    `evaluator` holds the scenario and the names of its metrics. `own_metrics` are the names of the
    metrics that a Python caller adds.
    """
    keys = file.keys
    # These are the paths of the blocks that the user has named, such as `fields.Flat`.
    named_blocks = own_names(evaluator.scenario)
    # Expressions may also name statistics: CHANCE, the chance to pay, or as in `npv.p10`.
    names = [*evaluator.metric_names, *keys.variables, *map(str, own_metrics), CHANCE, "mean", "sd"]
    names += [f"p{percent}" for percent in range(1, 100)]

    def spell_path(text: str) -> str:
        return spelt_path(text, named_blocks)

    def spell_expression(text: str) -> str:
        return _spelt_expression(text, names)

    def rekeyed(key: str, block: dict[str, Any], spell: Callable[[str], str]) -> dict[str, Any]:
        # Respell the keys of a block. `key` is where the block stands in the study, for the fault.
        spelt = {spell(name): value for name, value in block.items()}
        if len(spelt) < len(block):
            raise InputError(file.fault(key, "has an entry twice, in other letters; keep one"))
        return spelt

    def with_spelt_paths(entries: dict[str, Any]) -> dict[str, Any]:
        return {
            name: entry.model_copy(update={"path": list(map(spell_path, entry.paths))})
            for name, entry in entries.items()
        }

    changes: dict[str, Any] = {
        "variables": with_spelt_paths(keys.variables),
        "cases": rekeyed("cases", keys.cases, spell_path),
        "alternatives": {
            name: alternative.model_copy(
                update={"set": rekeyed(f"alternatives.{name}.set", alternative.set, spell_path)}
            )
            for name, alternative in keys.alternatives.items()
        },
        "objectives": rekeyed("objectives", keys.objectives, spell_expression),
        "constraints": list(map(spell_expression, keys.constraints)),
        "published": [
            point.model_copy(
                update={
                    "case": rekeyed("published", point.case, spell_path),
                    "values": rekeyed("published", point.values, spell_expression),
                }
            )
            for point in keys.published
        ],
    }
    if keys.uncertainty:
        inputs = with_spelt_paths(keys.uncertainty.inputs)
        changes["uncertainty"] = keys.uncertainty.model_copy(update={"inputs": inputs})
    return replace(file, keys=keys.model_copy(update=changes))
