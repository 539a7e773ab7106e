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
    """Each word in the case of the name that it stands for; exact matches come first."""
    words = {word for name in names for word in re.findall(r"\w+", name)}
    by_lower = {word.lower(): word for word in sorted(words)}
    return re.sub(
        r"\w+", lambda it: it[0] if it[0] in words else by_lower.get(it[0].lower(), it[0]), text
    )


def respelt(file: StudyFile, evaluator: Evaluator, own_metrics: Iterable[str]) -> StudyFile:
    keys, parts = file.keys, own_names(evaluator.scenario)
    names = [*evaluator.metric_names, *keys.variables, *map(str, own_metrics), CHANCE, "mean", "sd"]
    names += [f"p{percent}" for percent in range(1, 100)]

    def path(text: str) -> str:
        return spelt_path(text, parts)

    def expression(text: str) -> str:
        return _spelt_expression(text, names)

    def rekeyed(key: str, block: dict[str, Any], spell: Callable[[str], str]) -> dict[str, Any]:
        spelt = {spell(name): value for name, value in block.items()}
        if len(spelt) < len(block):
            raise InputError(file.fault(key, "has an entry twice, in other letters; keep one"))
        return spelt

    def with_paths(items: dict[str, Any]) -> dict[str, Any]:
        return {
            name: item.model_copy(update={"path": list(map(path, item.paths))})
            for name, item in items.items()
        }

    changes: dict[str, Any] = {
        "variables": with_paths(keys.variables),
        "cases": rekeyed("cases", keys.cases, path),
        "alternatives": {
            name: it.model_copy(update={"set": rekeyed(f"alternatives.{name}.set", it.set, path)})
            for name, it in keys.alternatives.items()
        },
        "objectives": rekeyed("objectives", keys.objectives, expression),
        "constraints": list(map(expression, keys.constraints)),
        "published": [
            point.model_copy(
                update={
                    "case": rekeyed("published", point.case, path),
                    "values": rekeyed("published", point.values, expression),
                }
            )
            for point in keys.published
        ],
    }
    if keys.uncertainty:
        inputs = with_paths(keys.uncertainty.inputs)
        changes["uncertainty"] = keys.uncertainty.model_copy(update={"inputs": inputs})
    return replace(file, keys=keys.model_copy(update=changes))
