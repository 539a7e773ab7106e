"""A scenario as the subject of a study.

A subject is what a study evaluates: it turns designs into metrics. A path is a dotted key of the
scenario, such as `storage.volume_m3`. One `design` is its values by path, and `Columns` hold many
designs or their metrics, as an array for each path or metric.

The existing plant is the parts that are built already, and the net present value (NPV) of a design
is counted against it. LCOH is the levelised cost of heat: `net_lcoh` is that of the solar heat,
`system_lcoh` that of all heat, and `backup_lcoh` that of all heat if nothing is built.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.config.paths import value_at
from solvarme.base.errors import InputError
from solvarme.base.wording.labels import Display, path_label
from solvarme.base.wording.notices import Notice, notice
from solvarme.optimizer.space import Columns
from solvarme.scenarios.business_case import cash_flow_table, what_ifs
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.built_parts import existing_block
from solvarme.scenarios.loading.load import as_data, given_at, override
from solvarme.scenarios.loading.plan_alone import (
    changed_paths,
    control_pins,
    part_pins,
    without_removals,
)
from solvarme.scenarios.metrics.lookup import (
    display_of,
    is_reserved,
    measure,
    metric_label,
    one_design,
)
from solvarme.scenarios.money.origins import price_origins
from solvarme.scenarios.plant.batch import run_batch
from solvarme.scenarios.schema.existing import as_it_stands, has_existing_plant
from solvarme.studies.file.reading import with_files_found
from solvarme.studies.subjects.subject import Choices, Pins, Subject

# The turn after which each of these angles means the same again.
_PERIODS_DEG = {"axis_azimuth_deg": 180.0, "azimuth_deg": 360.0}


@dataclass(frozen=True)
class PlantSubject(Subject):
    """A solar plant as a subject. `evaluator` holds its scenario and series, and simulates it."""

    evaluator: Evaluator

    noun = "the plant"
    appraised = True  # Its designs are investments, so a study can say what to build.

    @property
    def metric_names(self) -> Sequence[str]:
        return self.evaluator.metric_names

    @property
    def currency(self) -> str:
        return self.evaluator.scenario.economics.currency

    @property
    def _display(self) -> Display:
        # This says how units are shown, such as the currency.
        return display_of(self.evaluator.scenario)

    @property
    def tables(self) -> Mapping[str, bytes]:
        # These are the series that a Python caller gave, as the contents of files by name.
        return self.evaluator.scenario._tables

    @property
    def foci(self) -> Sequence[str]:
        """The metrics that a sweep without an objective may be judged by, the best first.

        With an existing plant, cheap solar heat says nothing of whether a plan is good.
        """
        if has_existing_plant(self.evaluator.scenario):
            return ["npv", "system_lcoh"]
        return ["net_lcoh", "system_lcoh", "npv"]

    def check(self, columns: Columns) -> None:
        self.evaluator.check(columns)

    def metrics(self, columns: Columns, jobs: int) -> Columns:
        return self.evaluator.metrics(columns, jobs=jobs)

    def variant(self, overrides: Mapping[str, Any]) -> "PlantSubject":
        return PlantSubject(self.evaluator.variant(overrides))

    def value_at(self, path: str) -> Any:
        return given_at(self.evaluator.scenario, path)

    def period(self, path: str) -> float | None:
        return _PERIODS_DEG.get(path.rpartition(".")[2])

    def input_unit(self, path: str) -> str:
        return path_label(path, self._display).unit

    def metric_unit(self, name: str) -> str:
        return metric_label(name, self._display).unit

    def is_size(self, path: str) -> bool:
        return path.endswith((".area_m2", ".volume_m3", ".capacity_mw"))

    def built_size(self, path: str) -> float:
        # This is how much of an area, volume or capacity stands already and is kept.
        block, _, key = path.rpartition(".")
        part = self.evaluator.scenario.parts().get(block)
        return float(part.kept_size) if part and key == part.spec.size_key else 0.0

    def located(self, value: Any, path: str, folder: Path) -> Any:
        """Return a value that a study in `folder` lists for a path, as the scenario takes it.

        File names are made absolute, and `existing: true` becomes a block that describes the built
        part.
        """
        block, _, key = path.rpartition(".")
        part = self.evaluator.scenario.parts().get(block)
        if part and key == "existing" and value is True:
            # It is built as the scenario has it, whatever size the study gives it.
            return existing_block(type(part), value_at(as_data(self.evaluator.scenario), block))
        return with_files_found(value, path, folder)

    def for_plan(self, value: Any, path: str) -> Any:
        return without_removals(self.evaluator.scenario, path, value)

    def held_for(self, overrides: Mapping[str, Any], chosen: Choices, varied: Choices) -> Pins:
        """Return overrides that keep the existing plant as it is, whatever the plan chooses.

        A part is pinned as the case leaves it, because a case changes both plants. The control is
        pinned as the scenario has it, also if it is a case that changes it.
        """
        scenario = self.evaluator.scenario
        pins = control_pins(scenario, {inner for pair in varied for inner in changed_paths(*pair)})
        paths = {inner for pair in chosen for inner in changed_paths(*pair)}
        if not paths:
            return pins
        chosen_paths = {path for path, _ in chosen}
        of_today = {
            path: value
            for path, value in overrides.items()
            if path not in chosen_paths or "existing" in path.split(".")
        }
        with suppress(InputError):  # The fault is reported when the case is checked.
            today = override(scenario, of_today, with_rules=False) if of_today else scenario
            pins = control_pins(today, paths) | pins | part_pins(today, paths)
        # An `existing` that is true or false in a whole block has no room for a pin.
        return {pin: value for pin, value in pins.items() if pin.rpartition(".")[0] not in paths}

    def limits(self, paths: Collection[str]) -> list[tuple[str, float]]:
        # Demand can be left unmet only if the backup's capacity is limited.
        is_limited = self.evaluator.scenario.backup.capacity_mw is not None
        if is_limited or {"backup", "backup.capacity_mw"} & set(paths):
            return [("added_unmet_mwh", 0.0)]
        return []

    def owns_name(self, metric: str) -> bool:
        return is_reserved(metric)

    def doubts(self, metrics: Columns) -> list[Notice]:
        """Warn if the existing plant's cost of heat differs between the designs of one search."""
        costs = metrics["backup_lcoh"][np.isfinite(metrics["backup_lcoh"])]
        varies = len(costs) and np.ptp(costs) > 1e-4 * np.abs(costs).max()
        if varies and has_existing_plant(self.evaluator.scenario):
            return [notice("baseline_varies", "variables")]
        return []

    def notices(self, design: Mapping[str, Any]) -> list[Notice]:
        return self.evaluator.notices(dict(design))

    def unbuilt(self) -> Columns:
        """Return the metrics of building nothing."""
        # `as_it_stands` gives each part that is not built the size 0. `repeats` only saves time.
        scenario, town = as_it_stands(self.evaluator.scenario), self.evaluator.town.as_it_stands
        batch = run_batch(scenario, town, repeats=True)
        return {name: np.ravel(value) for name, value in measure(batch).items()}

    def plan_of(self, design: Mapping[str, Any]) -> dict[str, Any]:
        # A summary records this of a design: its whole scenario, and where each price came from.
        scenario = override(self.evaluator.scenario, design, with_rules=False)
        return {"scenario": as_data(scenario), "prices": price_origins(scenario)}

    def business_case(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """Simulate a design, and return its `cash_flow`, `sensitivity` and `break_even` entries."""
        planned = self.evaluator.variant(design)
        batch = run_batch(planned.scenario, planned.town, repeats=True)
        investment = one_design(batch.appraisal)["investment"]
        flow = {"cash_flow": cash_flow_table(batch).to_dict("list")}
        return flow | what_ifs(planned.scenario, planned.town, investment)

    def why_failed(self, design: Columns, run: str, failed: int, count: int) -> Notice | None:
        # `design` is the first of the `failed` designs among `count`. The warning names the first
        # rule of the scenario that it breaks. Only a simulator has a use for `run`.
        for _, key, reason in self.evaluator.faults(design):
            return notice("designs_failed", key, failed=failed, count=count, reason=reason)
        return None

    def provenance(self) -> dict[str, Any]:
        # This is all that the metrics depend on: the scenario, and the origin of its prices and
        # series.
        return self.evaluator.provenance()
