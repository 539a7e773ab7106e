"""How sure one design's result is: its samples, statistics and Sobol indices."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.notices import notice
from solvarme.optimizer.space import Floats
from solvarme.optimizer.uncertainty import sobol_indices, statistic
from solvarme.scenarios.metrics.declared import METRICS
from solvarme.scenarios.metrics.lookup import CHANCE
from solvarme.studies.file.uncertainty_keys import WEATHER
from solvarme.studies.subjects.subject import Assessment
from solvarme.studies.uncertainty.samples import Sampler, Samples

CONVENTION = (
    "P90 is the value that 90% of the samples do not exceed. The yield that lenders call P90, "
    "which is exceeded nine times in ten, is P10 here."
)
_STATISTICS = ("mean", "sd", "p10", "p50", "p90")


Sample = Callable[[Samples], Floats]
"""One design's metrics in some samples: a row for each metric."""


def statistic_of(metric: str, kind: str, samples: Floats) -> Floats:
    return statistic(kind, samples, metric in METRICS and METRICS[metric].lacking_is_low)


def _indices(sample: Sample, names: Sequence[str], sampler: Sampler) -> dict[str, Any]:
    """By metric and input. A metric that does not vary, or has gaps, is left out."""
    if not sampler.keys.sobol_samples:
        return {}
    first, total = sobol_indices(
        lambda points: sample(sampler.at(points)),
        len(sampler.names),
        sampler.keys.sobol_samples,
        sampler.seed,
    )
    return {
        metric: {
            name: {"first_order": first[row, column], "total_order": total[row, column]}
            for column, name in enumerate(sampler.names)
        }
        for row, metric in enumerate(names)
        if np.isfinite(total[row]).all()
    }


def assess(sample: Sample, names: Sequence[str], sampler: Sampler, drawn: Samples) -> Assessment:
    metrics, columns = dict(zip(names, sample(drawn), strict=True)), dict[str, Any](drawn.values)
    if sampler.years:
        columns[WEATHER] = [sampler.years[year].name for year in drawn.year]
    table = pd.DataFrame(columns | metrics)
    if impossible := int(np.isnan(metrics["npv"]).sum()):
        counts = {"impossible": impossible, "count": len(drawn)}
        return Assessment(table, {}, [notice("samples_impossible", "uncertainty.inputs", **counts)])
    entry = {
        "samples": len(drawn),
        "convention": CONVENTION,
        CHANCE: (metrics["npv"] > 0).mean(),
        "statistics": {
            name: {kind: float(statistic_of(name, kind, values)) for kind in _STATISTICS}
            for name, values in metrics.items()
        },
        "sobol": _indices(sample, names, sampler),
    }
    return Assessment(table, {"uncertainty": entry})
