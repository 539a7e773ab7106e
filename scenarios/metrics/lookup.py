"""The declared metrics' names, labels and values for a scenario.

A `Batch` is a group of simulated designs, and each of its values is one number for all of them or
an array with one for each. A `Display` says how money is shown: in which currency, per which unit
of energy, and whether it is `adjusted`, which means that subsidy, tax or a residual value changes
the cost of heat.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvarme.base.wording.labels import PLAIN, Display, Label
from solvarme.base.wording.numbers import has_value
from solvarme.base.wording.phrases import capital
from solvarme.model.plant import Value
from solvarme.scenarios.metrics.declared import (
    FIELD_METRICS,
    METRICS,
    PRODUCER_METRICS,
    RESERVED_NAMES,
)
from solvarme.scenarios.metrics.metric import Metric, Role
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.schema.scenario import Scenario

CHANCE = "chance_to_beat_backup"
"""In an uncertainty run, the share of the samples whose net present value is above zero."""


_PART_METRICS = FIELD_METRICS | PRODUCER_METRICS


def _metrics_of_parts(scenario: Scenario) -> Iterator[tuple[str, Metric[[Batch, int]], int]]:
    """Yield the full name, the declaration and the part's position for each metric of a part."""
    for parts, metrics in (
        (scenario.fields, FIELD_METRICS),
        (scenario.producers, PRODUCER_METRICS),
    ):
        for position, part in enumerate(parts):
            yield from ((f"{part}.{name}", metric, position) for name, metric in metrics.items())


def metric_names(scenario: Scenario) -> list[str]:
    return [*METRICS, *(name for name, _, _ in _metrics_of_parts(scenario))]


def is_reserved(metric: str) -> bool:
    """Whether a study may not give a variable, an input or its own metric this metric's name."""
    return metric in RESERVED_NAMES or "." in metric


def with_role(*roles: Role) -> list[str]:
    """List the metrics that have any of these roles, in the order in which they are shown."""
    chosen = [metric for metric in METRICS.values() if any(role in metric.roles for role in roles)]
    return [metric.name for metric in sorted(chosen, key=lambda metric: metric.rank)]


def measure(batch: Batch) -> dict[str, Value]:
    """Work out every metric of a batch, including those of each field and producer, by name."""
    values = {name: metric.formula(batch) for name, metric in METRICS.items()}
    return values | {
        name: metric.formula(batch, position)
        for name, metric, position in _metrics_of_parts(batch.scenario)
    }


def one_design(values: Mapping[str, Any]) -> dict[str, float]:
    """Take the first design's number from each value."""
    return {name: float(np.ravel(value)[0]) for name, value in values.items()}


def metric_label(name: str, display: Display = PLAIN) -> Label:
    """Label a metric, such as `npv`, `NAME.heat_mwh`, or the statistic `net_lcoh.p90`.

    Any other name is the user's own, and is shown as it is.
    """
    head, _, tail = name.rpartition(".")
    if name in METRICS:
        return METRICS[name].label(display)
    if name == CHANCE:
        return Label("Chance that the plan pays", "%", 0)
    if head and tail in _PART_METRICS:
        label = _PART_METRICS[tail].label(display)
        return replace(label, text=f"{capital(head)} {label.text}")
    if head in METRICS or head.rpartition(".")[2] in _PART_METRICS:
        label = metric_label(head, display)
        return replace(label, text=f"{label.text} ({tail if tail == 'mean' else tail.upper()})")
    return Label(name)


def display_of(scenario: Scenario, *results: Mapping[str, Any]) -> Display:
    """Decide how a report shows money, for this scenario and these sets of metrics."""
    # These are the levelised cost of all heat before, and after, subsidy and tax.
    system_costs = [
        (metrics["system_lcoh"], metrics.get("general_system_lcoh", math.nan))
        for metrics in results
    ]
    adjusted = any(
        has_value(after_tax) and not math.isclose(before_tax, after_tax, rel_tol=1e-9)
        for before_tax, after_tax in system_costs
    )
    return Display(scenario.economics.currency, scenario.economics.show_per, adjusted)


def shown_name(name: str, display: Display) -> str:
    """Return the metric to show for `name`: its form after subsidy and tax, if that differs."""
    return (display.adjusted and name in METRICS and METRICS[name].adjusted) or name
