"""How sure one design's result is: its samples, statistics and Sobol indices.

A sample is one draw of all uncertain inputs and of a weather year. `Samples` has a column of
`values` for each input, and each sample's `year` as a position in `sampler.years`. The `Sampler`
makes them: `sampler.at` turns points of the unit cube into samples, with an axis for each input in
`sampler.names`. A Sobol index is the share of a metric's variance that an input causes, alone
(first order) or with its joint effects (total order).
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.notices import notice
from solvarme.optimizer.problem import side_by_side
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


SampleMetrics = Callable[[Samples], Floats]
"""A function that evaluates one design in some samples, and returns a row for each metric."""


def statistic_of(metric: str, kind: str, samples: Floats) -> Floats:
    """Return a statistic of a metric over its samples. `kind` is a name such as `mean` or `p90`.

    A sample without a value, such as a payback that never comes, counts as the highest, unless the
    metric declares `lacking_is_low`.
    """
    return statistic(kind, samples, metric in METRICS and METRICS[metric].lacking_is_low)


def _sobol_entries(
    evaluate: SampleMetrics, metric_names: Sequence[str], sampler: Sampler
) -> dict[str, Any]:
    """Return the Sobol indices by metric and input.

    A metric that does not vary, or has gaps, is left out.
    """
    if not sampler.keys.sobol_samples:
        return {}
    first, total = sobol_indices(
        lambda points: evaluate(sampler.at(points)),
        len(sampler.names),
        sampler.keys.sobol_samples,
        sampler.seed,
    )
    return {
        metric: {
            name: {"first_order": first[row, column], "total_order": total[row, column]}
            for column, name in enumerate(sampler.names)
        }
        for row, metric in enumerate(metric_names)
        if np.isfinite(total[row]).all()
    }


def assess(
    evaluate: SampleMetrics, metric_names: Sequence[str], sampler: Sampler, drawn: Samples
) -> Assessment:
    """Evaluate one design in the drawn samples, and work out its statistics and Sobol indices.

    If the plant is impossible in any sample, there is a warning in place of those.

    The assessment holds the table of samples, and the entry `uncertainty` for the summary.
    """
    metrics = dict(zip(metric_names, evaluate(drawn), strict=True))
    columns: dict[str, Any] = dict(drawn.values)
    if sampler.years:
        columns[WEATHER] = [sampler.years[year].name for year in drawn.year]
    table = pd.DataFrame(side_by_side(columns, metrics))
    if impossible := int(np.isnan(metrics["npv"]).sum()):
        counts = {"impossible": impossible, "count": len(drawn)}
        return Assessment(table, {}, [notice("samples_impossible", "uncertainty.inputs", **counts)])
    entry = {
        "samples": len(drawn),
        "convention": CONVENTION,
        # The chance that the plant pays: its net present value is above zero.
        CHANCE: (metrics["npv"] > 0).mean(),
        "statistics": {
            name: {kind: float(statistic_of(name, kind, values)) for kind in _STATISTICS}
            for name, values in metrics.items()
        },
        "sobol": _sobol_entries(evaluate, metric_names, sampler),
    }
    return Assessment(table, {"uncertainty": entry})
