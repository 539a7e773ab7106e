"""From a scenario and a table of designs to a table of metrics."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.base.config.checking import forms_at
from solvarme.base.config.paths import value_at, with_values
from solvarme.base.errors import InputError, suggest
from solvarme.base.memo import Memo
from solvarme.base.threads import thread_count
from solvarme.base.wording.notices import Notice
from solvarme.model.kernel.site import Site
from solvarme.model.year import Array
from solvarme.scenarios.loading.conversions import SCALED_PRICES
from solvarme.scenarios.loading.load import as_data, override
from solvarme.scenarios.metrics.lookup import measure, metric_names, one_design
from solvarme.scenarios.money.origins import price_origins
from solvarme.scenarios.money.purchases import stated
from solvarme.scenarios.plant.batch import run_batch
from solvarme.scenarios.plant.cautions import design_cautions
from solvarme.scenarios.plant.designs import Columns, as_columns, groups, varies_in_kernel
from solvarme.scenarios.plant.town import Town, Towns, has_price_column
from solvarme.scenarios.schema.price_sets import RELEASED
from solvarme.scenarios.schema.rules import Rule, missing_files, rules, temperature_rules
from solvarme.scenarios.schema.scenario import NAMED_PARTS, Scenario
from solvarme.scenarios.schema.values import number

_MOST_LISTED = 1000

# Designs are set up this many at a time, which keeps memory flat however many there are.
_CHUNK = 16_384


def all_rules(scenario: Scenario, site: Site) -> Iterator[Rule]:
    """With those on temperatures that come from a curve or a file."""
    yield from rules(scenario)
    supply_c, return_c = (
        number(getattr(scenario.network, k), 0.0) for k in ("supply_c", "return_c")
    )
    gap_k = site.least_gap_k + supply_c - return_c
    yield from temperature_rules(scenario, gap_k, site.top_return_c + return_c)


def checked_town(scenario: Scenario, towns: Towns) -> Town:
    town = towns.town(scenario)
    broken = [rule for rule in all_rules(scenario, town.site) if rule.broken]
    if broken:
        raise InputError(*(scenario.fault(rule.key, rule.explain()) for rule in broken))
    return town


def provenance(scenario: Scenario, town: Town) -> dict[str, Any]:
    """The inputs: as given, which loads again, and with every default."""
    resolved = scenario.model_dump(mode="json", exclude_none=True)
    # Some keys show figures of the default price set as their defaults, which may not apply here.
    if scenario.economics.prices != RELEASED or scenario.heat_pump.kind != "electric":
        for path, part in scenario.parts().items():
            for key in part.spec.shown_defaults:
                if stated(part, key) is None:
                    value_at(resolved, path).pop(key, None)
    return {
        "scenario": as_data(scenario),
        "resolved": resolved,
        "prices": price_origins(scenario),
        "checksums": town.checksums,
        "weather": town.weather_description,
        "demand": town.demand_description,
        "series": town.series_descriptions,
        "generated_weather": town.generated,
    }


class Evaluator:
    """A scenario with its series loaded. It pickles, and threads may share it."""

    def __init__(self, scenario: Scenario, towns: Towns | None = None) -> None:
        self.scenario = scenario
        self.towns = towns or Towns()
        self.town = checked_town(scenario, self.towns)
        self.metric_names = metric_names(scenario)
        self._templates = Memo[Scenario](_MOST_LISTED)

    def variant(self, overrides: Mapping[str, Any]) -> "Evaluator":
        """A changed scenario, which shares whatever series it can with this one."""
        return Evaluator(override(self.scenario, overrides), self.towns)

    def provenance(self) -> dict[str, Any]:
        return provenance(self.scenario, self.town)

    def _changed(self, values: Mapping[str, Any]) -> Scenario:
        """Checked against the schema only: rules between keys are for each design to keep."""
        return override(self.scenario, values, with_rules=False)

    def check(self, columns: Mapping[str, Any]) -> None:
        """Raise `InputError` for a wrong path, or a value that its key does not allow."""
        self.check_paths(columns)
        self._check_values(columns)

    def check_paths(self, columns: Collection[str]) -> None:
        for path in columns:
            top, name, key, *_ = [*path.split("."), "", ""]
            made = {f"{top}.{name}", f"{top}.{name}.collector", f"{top}.{name}.kind"} & set(columns)
            known = getattr(self.scenario, top) if top in NAMED_PARTS else None
            if known is not None and key and name not in known and not made:
                advice = suggest(name, known)
                raise InputError(f"{path}: the scenario has no {top[:-1]} {name}; {advice}")
            if not forms_at(Scenario, path.split(".")):
                self._changed({path: 0})  # raises, with the key that was likely meant

    def _check_values(self, columns: Mapping[str, Any]) -> None:
        trials = {}
        for path, column in as_columns(columns).items():
            if varies_in_kernel(path, column) and len(column):
                trials[path] = [column.min(), column.max()]
            elif len(column):
                trials[path] = list({repr(value): value for value in column}.values())
                if len(trials[path]) > _MOST_LISTED and column.dtype != object:
                    trials[path] = [column.min(), column.max()]
        faults: list[str] = []
        for turn in range(max(map(len, trials.values()), default=0)):
            try:
                scenario = self._changed({p: v[min(turn, len(v) - 1)] for p, v in trials.items()})
                faults += [scenario.fault(r.key, r.explain()) for r in missing_files(scenario)]
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults[:20])

    def _template(self, shared: Mapping[str, Any], own: Columns) -> Scenario:
        """The scenario of designs that agree in `shared`, with a number at each path of `own`."""
        # One design's scale must not decide how the prices of all are read.
        firsts = {p: it[0] for p, it in own.items() if p not in SCALED_PRICES.values()}
        key = repr((shared, list(own)))
        return self._templates.get(key, lambda: self._changed({**shared, **firsts}))

    def _batches(
        self, table: Mapping[str, Any]
    ) -> Iterator[tuple[NDArray[np.intp], Scenario, Columns]]:
        columns = as_columns(table)
        own = {path: column for path, column in columns.items() if varies_in_kernel(path, column)}
        # A column of prices is converted at this rate as it is read.
        if has_price_column(self.scenario) or any(
            it.startswith(tuple(SCALED_PRICES)) for it in columns.keys() - own.keys()
        ):
            own.pop("economics.dkk_per_unit", None)
        shared = {path: column for path, column in columns.items() if path not in own}
        count = len(next(iter(columns.values()))) if columns else 1
        for group in groups(shared, count) if count else ():
            for rows in np.split(group, range(_CHUNK, len(group), _CHUNK)):
                values = {path: column[rows] for path, column in own.items()}
                first = {path: column[rows[0]] for path, column in shared.items()}
                yield rows, self._template(first, values), values

    def _broken_rules(self, scenario: Scenario) -> list[Rule]:
        broken = [rule for rule in rules(scenario) if np.any(rule.broken)]
        if any(np.all(rule.broken) for rule in broken):
            return broken
        return [r for r in all_rules(scenario, self.towns.town(scenario).site) if np.any(r.broken)]

    def faults(self, columns: Mapping[str, Any]) -> Iterator[tuple[int, str, str]]:
        """For each rule between keys that designs break: the first such row, the key and why."""
        for rows, template, values in self._batches(columns):
            for rule in self._broken_rules(with_values(template, values)):
                first = int(np.argmax(rule.broken))
                yield int(rows[first]), rule.key, rule.explain(first)

    def metrics(self, columns: Mapping[str, Any], jobs: int | None = None) -> dict[str, Array]:
        """The metrics of designs that `check` would pass; NaN for one that breaks a rule."""
        count = len(next(iter(columns.values()))) if columns else 1
        results = np.full((len(self.metric_names), count), np.nan)
        for rows, template, values in self._batches(columns):
            scenario = with_values(template, values)
            sound = np.ones(len(rows), bool)
            for rule in self._broken_rules(scenario):
                sound &= np.logical_not(rule.broken)
            if not sound.any():
                continue
            if not sound.all():
                scenario = with_values(template, {p: column[sound] for p, column in values.items()})
            town = self.towns.town(scenario)
            measured = measure(run_batch(scenario, town, int(sound.sum()), thread_count(jobs)))
            for position, name in enumerate(self.metric_names):
                results[position, rows[sound]] = measured.get(name, np.nan)
        return dict(zip(self.metric_names, results, strict=True))

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        """Those of the series, and of this design if it keeps the rules."""
        with suppress(InputError):
            scenario = override(self.scenario, design)
            batch = run_batch(scenario, checked_town(scenario, self.towns))
            return design_cautions(batch, one_design(measure(batch)))
        return list(self.town.notices)
