"""A plant under uncertainty as the subject of a study: statistics over samples are its metrics.

A subject is what a study evaluates: it turns designs into metrics, both as `Columns`, an array for
each dotted path or metric. A sample is one draw of all uncertain inputs and of a weather year.
`sampler` makes samples, and `drawn` are the ones that every design meets. An evaluator simulates
one scenario, with the weather that its `towns` hold. A plant-year is one design in one sample.
`CHANCE` names the share of samples whose net present value, `npv`, is above zero.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice
from solvarme.optimizer.space import Columns, Floats
from solvarme.optimizer.uncertainty import STATISTIC
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.plan_alone import with_built_collectors
from solvarme.scenarios.metrics.declared import METRICS
from solvarme.scenarios.metrics.lookup import CHANCE
from solvarme.scenarios.metrics.metric import Role
from solvarme.scenarios.plant.town import Towns
from solvarme.scenarios.schema.existing import as_it_stands
from solvarme.studies.file.reading import StudyFile
from solvarme.studies.subjects.plant import PlantSubject
from solvarme.studies.subjects.subject import Assessment
from solvarme.studies.uncertainty import risk, samples
from solvarme.studies.uncertainty.samples import Sampler, Samples

MAX_PLANT_YEARS = 200_000_000
_USUAL_STATISTICS = ("mean", "p10", "p50", "p90")
# Designs meet their samples this many plant-years at a time, which keeps memory flat.
_AT_ONCE = 32_768


@dataclass(frozen=True, kw_only=True)
class UncertainPlant(PlantSubject):
    """A plant whose metrics include statistics over samples, such as `npv.p10`.

    A plain metric is that of the scenario as given, with its own weather. `by_year` has an
    evaluator for each weather year, and `statistics` names the added metrics.
    """

    sampler: Sampler
    drawn: Samples
    by_year: Sequence[Evaluator]
    statistics: Sequence[str]

    sampled = True

    @property
    def metric_names(self) -> Sequence[str]:
        return [*self.evaluator.metric_names, *self.statistics]

    def sample(self, designs: Columns, drawn: Samples, names: Sequence[str], jobs: int) -> Floats:
        """Evaluate each design in each sample. The result's axes are (names, designs, samples).

        `names` are the metrics to return, and `jobs` is the number of threads. Empty `designs`
        stand for the one design that changes nothing.
        """
        count = len(next(iter(designs.values()))) if designs else 1
        table = np.empty((len(names), count, len(drawn)))
        inputs = with_built_collectors(self.evaluator.scenario, self.sampler.by_path(drawn.values))
        for year in np.unique(drawn.year):
            rows = np.flatnonzero(drawn.year == year)
            for part in np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)):
                columns = {path: np.repeat(values, len(part)) for path, values in designs.items()}
                columns |= {path: np.tile(values[part], count) for path, values in inputs.items()}
                metrics = self.by_year[year].metrics(columns, jobs)
                for position, name in enumerate(names):
                    values = metrics.get(name, np.full(count, np.nan))
                    table[position][:, part] = values.reshape(count, -1)
        return table

    def metrics(self, columns: Columns, jobs: int) -> Columns:
        metrics = dict(self.evaluator.metrics(columns, jobs=jobs))
        if not self.statistics:
            return metrics
        count = len(metrics["npv"])
        metrics |= {name: np.empty(count) for name in self.statistics}
        # `npv.p10` is split into the metric and the kind of statistic.
        pairs = [name.rpartition(".")[::2] for name in self.statistics if name != CHANCE]
        names = list(dict.fromkeys(["npv", *(metric for metric, _ in pairs)]))
        designs_at_once = max(_AT_ONCE // len(self.drawn), 1)
        for start in range(0, count, designs_at_once):
            rows = slice(start, start + designs_at_once)
            designs = {path: values[rows] for path, values in columns.items()}
            table = self.sample(designs, self.drawn, names, jobs)
            # `table[0]` is the NPV. A design that is impossible in one sample has no statistics.
            impossible = np.isnan(table[0]).any(axis=1)
            table[:, impossible] = np.nan
            metrics[CHANCE][rows] = np.where(impossible, np.nan, (table[0] > 0).mean(axis=1))
            for metric, kind in pairs:
                metrics[f"{metric}.{kind}"][rows] = risk.statistic_of(
                    metric, kind, table[names.index(metric)]
                )
        return metrics

    def variant(self, overrides: Mapping[str, Any]) -> "UncertainPlant":
        # This is the plant with one case's values set. It keeps the weather years, unless the case
        # changes the weather that they are generated from.
        evaluator, sampler = self.evaluator.variant(overrides), self.sampler
        if sampler.years and any(map(samples.picks_weather, overrides)):
            years = samples.weather_years(sampler.keys, evaluator, sampler.seed)
            sampler = replace(sampler, years=years)
            by_year = _evaluators_by_year(evaluator, sampler)
        else:
            by_year = [
                Evaluator(evaluator.scenario, year_evaluator.towns)
                for year_evaluator in self.by_year
            ]
        return replace(self, evaluator=evaluator, sampler=sampler, by_year=by_year)

    def unbuilt(self) -> Columns:
        # These are the metrics and statistics of building nothing, beyond what stands already.
        scenario = as_it_stands(self.evaluator.scenario)
        evaluator, *by_year = (
            Evaluator(scenario, planned.towns) for planned in (self.evaluator, *self.by_year)
        )
        sampled = replace(self, evaluator=evaluator, by_year=by_year).metrics({}, jobs=1)
        return {**sampled, **super().unbuilt()}

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        return [*super().notices(design), *self.sampler.notices()]

    def assess(self, design: Columns, jobs: int) -> Assessment:
        # The assessment has one design's table of samples, its statistics and its Sobol indices.
        names = self.evaluator.metric_names
        return risk.assess(
            lambda drawn: self.sample(design, drawn, names, jobs)[:, 0],
            names,
            self.sampler,
            self.drawn,
        )

    def provenance(self) -> dict[str, Any]:
        return super().provenance() | {"uncertainty": samples.provenance(self.sampler)}


def _evaluators_by_year(evaluator: Evaluator, sampler: Sampler) -> list[Evaluator]:
    return [Evaluator(evaluator.scenario, Towns(year)) for year in sampler.years] or [evaluator]


def _named_statistics(texts: Iterable[str], metric_names: Sequence[str]) -> list[str]:
    """Find the statistics that these expressions name, such as `npv.p10` or the chance to pay."""
    names = "|".join(map(re.escape, metric_names))
    # Match CHANCE or `metric.statistic`, but not as a part of a longer name.
    pattern = rf"(?<![\w.])(?:{CHANCE}|(?:{names})\.(?:{STATISTIC.pattern}))(?![\w.])"
    return [name for text in texts for name in re.findall(pattern, text)]


def _check_size(file: StudyFile, sampler: Sampler, sampled_designs: int) -> None:
    """Refuse a study that needs too many plant-years.

    `sampled_designs` is the number of designs that each case evaluates in all samples. Its best
    design is then assessed in them once more, and in further ones for the Sobol indices.
    """
    cases = float(np.prod([float(len(values)) for values in file.keys.cases.values()]))
    cases *= len(file.keys.alternatives) or 1
    for_indices = sampler.keys.sobol_samples * (len(sampler.names) + 2)
    total = cases * ((sampled_designs + 1) * sampler.count + for_indices)
    if total > MAX_PLANT_YEARS:
        text = (
            f"asks for {total:,.0f} plant-years, past the limit of {MAX_PLANT_YEARS:,}; lower "
            "its samples, algorithm.evaluations or the number of cases"
        )
        raise InputError(file.fault("uncertainty", text))


def uncertain_plant(file: StudyFile, evaluator: Evaluator) -> UncertainPlant:
    """Make the subject of a study with an `uncertainty` block, or raise `InputError`.

    Its statistics are the usual ones, and those that the study's expressions name.
    """
    keys, sampler = file.keys, samples.make_sampler(file, evaluator)
    texts = [
        *keys.objectives,
        *keys.constraints,
        *(text for point in keys.published for text in point.values),
    ]
    named = _named_statistics(texts, evaluator.metric_names)
    metrics = [name for name, metric in METRICS.items() if Role.SAMPLED in metric.roles]
    usual = [f"{metric}.{kind}" for metric in metrics for kind in _USUAL_STATISTICS]
    # A search for plain metrics needs no samples until it has found its best design.
    sampled = named or not keys.variables
    statistics = list(dict.fromkeys([*usual, *named, CHANCE])) if sampled else []
    designs = file.evaluations if keys.variables else 1
    _check_size(file, sampler, designs if sampled else 0)
    drawn = sampler.draw()
    if not (keys.variables or keys.cases):
        # There is only one design, so a sample that breaks a rule of the scenario is a fault.
        for _, key, text in evaluator.faults(sampler.by_path(drawn.values)):
            problem = f"give a sample in which {key} {text}; narrow their ranges"
            raise InputError(file.fault("uncertainty.inputs", problem))
    return UncertainPlant(
        evaluator,
        sampler=sampler,
        drawn=drawn,
        by_year=_evaluators_by_year(evaluator, sampler),
        statistics=statistics,
    )
