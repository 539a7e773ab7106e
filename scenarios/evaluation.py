"""From a scenario and a table of designs to a table of metrics.

A design is one row of the table, and each column sets a scenario's key, named by its dotted path. A
*batch* is a group of designs that are simulated together, as one scenario whose varying numbers are
arrays. A `Town` holds the year's series (weather, load, temperatures and prices) in its `site`, and
`Towns` loads and keeps them. A `Rule` is a condition between keys, whose `broken` says for each
design whether it fails.
"""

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
from solvarme.scenarios.schema.pipe_size import pipe_diameter_m, pipe_loss_w_mk
from solvarme.scenarios.schema.price_sets import RELEASED
from solvarme.scenarios.schema.rules import Rule, missing_files, rules, temperature_rules
from solvarme.scenarios.schema.scenario import NAMED_PARTS, Scenario
from solvarme.scenarios.schema.values import number

_MOST_TEMPLATES = 1000
# A column of numbers with more distinct values than this is checked only at its two ends.
_MOST_TRIALS = 1000

# Designs are set up this many at a time, which keeps memory flat however many there are.
_CHUNK = 16_384


def all_rules(scenario: Scenario, site: Site) -> Iterator[Rule]:
    """Yield every rule between keys, including those on temperatures from a curve or a file."""
    yield from rules(scenario)
    # A temperature is either a number in the scenario or a series in the site. The other is 0.
    supply_c = number(scenario.network.supply_c, 0.0)
    return_c = number(scenario.network.return_c, 0.0)
    # The rules need the year's least gap between supply and return, and its highest return.
    gap_k = site.least_gap_k + supply_c - return_c
    yield from temperature_rules(scenario, gap_k, site.top_return_c + return_c)


def checked_town(scenario: Scenario, towns: Towns) -> Town:
    """Load the scenario's series, and raise `InputError` if the scenario breaks any rule."""
    town = towns.town(scenario)
    broken = [rule for rule in all_rules(scenario, town.site) if rule.broken]
    if broken:
        raise InputError(*(scenario.fault(rule.key, rule.explain()) for rule in broken))
    return town


def provenance(scenario: Scenario, town: Town) -> dict[str, Any]:
    """Describe a result's inputs: its scenario, and the origin of its prices and series.

    `scenario` holds the keys as given, and can be loaded again. `resolved` adds every default.
    """
    resolved = scenario.model_dump(mode="json", exclude_none=True)
    # Some keys show figures of the default price set as their defaults, which may not apply here.
    # `RELEASED` names that set. Where they may not apply, those that the user left out are dropped.
    if scenario.economics.prices != RELEASED or scenario.heat_pump.kind != "electric":
        for path, part in scenario.parts().items():
            for key in part.spec.shown_defaults:
                if stated(part, key) is None:
                    value_at(resolved, path).pop(key, None)
    resolved["network"]["transmission"] |= {
        "loss_w_mk": float(pipe_loss_w_mk(scenario)),
        "diameter_m": float(pipe_diameter_m(scenario)),
    }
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
    """Works out the metrics of designs, for one scenario whose series it has loaded.

    A table of designs has a column of values for each dotted path. An evaluator can be pickled, and
    threads may share it.
    """

    def __init__(self, scenario: Scenario, towns: Towns | None = None) -> None:
        self.scenario = scenario
        self.towns = towns or Towns()
        self.town = checked_town(scenario, self.towns)
        self.metric_names = metric_names(scenario)
        self._templates = Memo[Scenario](_MOST_TEMPLATES)

    def variant(self, overrides: Mapping[str, Any]) -> "Evaluator":
        """Make the evaluator of a changed scenario, which shares what series it can with this."""
        return Evaluator(override(self.scenario, overrides), self.towns)

    def provenance(self) -> dict[str, Any]:
        return provenance(self.scenario, self.town)

    def _changed(self, values: Mapping[str, Any]) -> Scenario:
        """Copy the scenario with these values, and check it against the schema only.

        The rules between keys are left out, because each design must keep them for itself.
        """
        return override(self.scenario, values, with_rules=False)

    def check(self, columns: Mapping[str, Any]) -> None:
        """Raise `InputError` for a wrong path, or a value that its key does not allow."""
        self.check_paths(columns)
        self._check_values(columns)

    def check_paths(self, columns: Collection[str]) -> None:
        """Raise `InputError` for a path that is no key, or that lies in a part which is missing."""
        for path in columns:
            block, name, key, *_ = [*path.split("."), "", ""]
            part = f"{block}.{name}"
            # A column may bring a new field or producer, by giving all of it, its collector or
            # kind.
            adds_part = {part, f"{part}.collector", f"{part}.kind"} & set(columns)
            known_parts = getattr(self.scenario, block) if block in NAMED_PARTS else None
            if known_parts is not None and key and name not in known_parts and not adds_part:
                advice = suggest(name, known_parts)
                raise InputError(f"{path}: the scenario has no {block[:-1]} {name}; {advice}")
            if not forms_at(Scenario, path.split(".")):
                self._changed({path: 0})  # This raises, and names the key that was likely meant.

    def _check_values(self, columns: Mapping[str, Any]) -> None:
        """Raise `InputError` if a column holds a value that its key does not allow.

        The scenario is loaded with the extremes of each column of plain numbers, and with each
        distinct value of any other column.
        """
        trials = {}
        for path, column in as_columns(columns).items():
            if varies_in_kernel(path, column) and len(column):
                trials[path] = [column.min(), column.max()]
            elif len(column):
                trials[path] = list({repr(value): value for value in column}.values())
                if len(trials[path]) > _MOST_TRIALS and column.dtype != object:
                    trials[path] = [column.min(), column.max()]
        faults: list[str] = []
        for turn in range(max(map(len, trials.values()), default=0)):
            # A column that has run out of values repeats its last one.
            design = {path: values[min(turn, len(values) - 1)] for path, values in trials.items()}
            try:
                scenario = self._changed(design)
                faults += [
                    scenario.fault(rule.key, rule.explain()) for rule in missing_files(scenario)
                ]
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults[:20])

    def _template(self, shared: Mapping[str, Any], varying: Columns) -> Scenario:
        """Return the checked scenario of a batch, into which the `varying` columns can be set.

        It has the values in `shared`, which all designs of the batch have in common, and the first
        design's number at each path of `varying`. It is kept for the next batch of the same kind.
        """
        # The factors on prices are left out. One such as 0.001 is taken to convert a price file's
        # unit, and one design's factor must not decide how the prices of all are read.
        first_design = {
            path: column[0]
            for path, column in varying.items()
            if path not in SCALED_PRICES.values()
        }
        key = repr((shared, list(varying)))
        return self._templates.get(key, lambda: self._changed({**shared, **first_design}))

    def _batches(
        self, table: Mapping[str, Any]
    ) -> Iterator[tuple[NDArray[np.intp], Scenario, Columns]]:
        """Split a table into batches of designs that can run side by side.

        Yield each batch's row numbers, its template scenario, and the columns to set into that.
        Plain numbers may vary within a batch. Designs that differ in anything else, such as a
        collector or a weather file, go into separate batches.
        """
        columns = as_columns(table)
        varying = {
            path: column for path, column in columns.items() if varies_in_kernel(path, column)
        }
        # Prices in a file are converted at this exchange rate as they are read, so designs with
        # different rates then need different batches.
        if has_price_column(self.scenario) or any(
            path.startswith(tuple(SCALED_PRICES)) for path in columns.keys() - varying.keys()
        ):
            varying.pop("economics.dkk_per_unit", None)
        shared = {path: column for path, column in columns.items() if path not in varying}
        count = len(next(iter(columns.values()))) if columns else 1
        if not count:
            return
        for group in groups(shared, count):
            for rows in np.split(group, range(_CHUNK, len(group), _CHUNK)):
                values = {path: column[rows] for path, column in varying.items()}
                shared_values = {path: column[rows[0]] for path, column in shared.items()}
                yield rows, self._template(shared_values, values), values

    def _broken_rules(self, scenario: Scenario) -> list[Rule]:
        """List the rules that any design breaks. If all break the same one, no series is read."""
        broken = [rule for rule in rules(scenario) if np.any(rule.broken)]
        if any(np.all(rule.broken) for rule in broken):
            return broken
        return [
            rule
            for rule in all_rules(scenario, self.towns.town(scenario).site)
            if np.any(rule.broken)
        ]

    def faults(self, columns: Mapping[str, Any]) -> Iterator[tuple[int, str, str]]:
        """Yield the first row, the key and the reason for each rule that some designs break."""
        for rows, template, values in self._batches(columns):
            for rule in self._broken_rules(with_values(template, values)):
                first = int(np.argmax(rule.broken))
                yield int(rows[first]), rule.key, rule.explain(first)

    def metrics(self, columns: Mapping[str, Any], jobs: int | None = None) -> dict[str, Array]:
        """Return the metrics of designs that pass `check`. A design that breaks a rule gets NaN."""
        count = len(next(iter(columns.values()))) if columns else 1
        results = np.full((len(self.metric_names), count), np.nan)
        for rows, template, values in self._batches(columns):
            scenario = with_values(template, values)
            valid = np.ones(len(rows), bool)
            for rule in self._broken_rules(scenario):
                valid &= np.logical_not(rule.broken)
            if not valid.any():
                continue
            if not valid.all():
                scenario = with_values(
                    template, {path: column[valid] for path, column in values.items()}
                )
            town = self.towns.town(scenario)
            measured = measure(run_batch(scenario, town, int(valid.sum()), thread_count(jobs)))
            for position, name in enumerate(self.metric_names):
                results[position, rows[valid]] = measured.get(name, np.nan)
        return dict(zip(self.metric_names, results, strict=True))

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        """Return the warnings on the series, and those on this design if it keeps the rules."""
        with suppress(InputError):
            scenario = override(self.scenario, design)
            batch = run_batch(scenario, checked_town(scenario, self.towns))
            return design_cautions(batch, one_design(measure(batch)))
        return list(self.town.notices)
