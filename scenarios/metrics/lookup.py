"""The declared metrics' names, labels and values for a scenario."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvarme.base.wording.labels import PLAIN, Display, Label
from solvarme.base.wording.numbers import has_value
from solvarme.base.wording.phrases import capital
from solvarme.model.plant import Value
from solvarme.scenarios.metrics.declared import FIELD_METRICS, METRICS, PRODUCER_METRICS
from solvarme.scenarios.metrics.metric import Metric, Role
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.schema.scenario import Scenario

CHANCE = "chance_to_beat_backup"
"""In an uncertainty run, the share of the samples whose net present value is above zero."""


_OF_PARTS = FIELD_METRICS | PRODUCER_METRICS


def _of_parts(scenario: Scenario) -> Iterator[tuple[str, Metric[[Batch, int]], int]]:
    for parts, metrics in (
        (scenario.fields, FIELD_METRICS),
        (scenario.producers, PRODUCER_METRICS),
    ):
        for position, part in enumerate(parts):
            yield from ((f"{part}.{name}", metric, position) for name, metric in metrics.items())


def metric_names(scenario: Scenario) -> list[str]:
    return [*METRICS, *(name for name, _, _ in _of_parts(scenario))]


def with_role(*roles: Role) -> list[str]:
    """The metrics that have any of these roles, in the order in which they are shown."""
    found = [it for it in METRICS.values() if any(role in it.roles for role in roles)]
    return [metric.name for metric in sorted(found, key=lambda it: it.rank)]


def measure(batch: Batch) -> dict[str, Value]:
    values = {name: metric.formula(batch) for name, metric in METRICS.items()}
    return values | {name: it.formula(batch, at) for name, it, at in _of_parts(batch.scenario)}


def one_design(values: Mapping[str, Any]) -> dict[str, float]:
    return {name: float(np.ravel(value)[0]) for name, value in values.items()}


def metric_label(name: str, display: Display = PLAIN) -> Label:
    """Also for a statistic over samples, such as `net_lcoh.p90`, and for a user's own names."""
    head, _, tail = name.rpartition(".")
    if name in METRICS:
        return METRICS[name].label(display)
    if name == CHANCE:
        return Label("Chance that the plan pays", "%", 0)
    if head and tail in _OF_PARTS:
        label = _OF_PARTS[tail].label(display)
        return replace(label, text=f"{capital(head)} {label.text}")
    if head in METRICS or head.rpartition(".")[2] in _OF_PARTS:
        label = metric_label(head, display)
        return replace(label, text=f"{label.text} ({tail if tail == 'mean' else tail.upper()})")
    return Label(name)


def display_of(scenario: Scenario, *results: Mapping[str, Any]) -> Display:
    """For a report on these metrics."""
    pairs = [(it["system_lcoh"], it.get("general_system_lcoh", math.nan)) for it in results]
    adjusted = any(
        has_value(new) and not math.isclose(old, new, rel_tol=1e-9) for old, new in pairs
    )
    return Display(scenario.economics.currency, scenario.economics.show_per, adjusted)


def shown_name(name: str, display: Display) -> str:
    """The cost of heat that may stand beside the net present value."""
    return (display.adjusted and name in METRICS and METRICS[name].adjusted) or name
