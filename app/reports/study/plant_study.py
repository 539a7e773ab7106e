"""A study of plants as its report reads it, and the choice between that and any other.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `self.paths` are those inputs, `self.entries` the cases' results, and `self.lead` the
index of the case that the report's answer describes. A design is a dict of `variables`,
`objectives`, `metrics` and `status`; the one as given is the scenario's own, before any search.

`self.described[0]` is the design that the answer describes, and `self.focus` the quantity by which
it was chosen. `self.verdict` holds its appraisal: scenario, prices and cash flow. `self.known` has
each metric and variable by name, as a `Quantity` with a label. `self.inputs` records the study's
keys, with the scenario under `subject`. `self.value_at(path, case, design)` looks an input up.

`net_lcoh`, `system_lcoh` and `backup_lcoh` are the levelised costs of the added solar heat, of all
heat, and of all heat if nothing is built. `with_role` lists the metrics that are declared to be
headlines, or to be compared in tables.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.paths import with_values
from solvarme.base.wording.labels import Display, path_label
from solvarme.base.wording.numbers import has_value, with_unit, words
from solvarme.base.wording.phrases import capital, in_sentence, listing
from solvarme.reports.assumptions.groups import assumptions, provenance
from solvarme.reports.assumptions.money import prices_sentence
from solvarme.reports.business.case import BusinessCase
from solvarme.reports.page import Block
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study
from solvarme.reports.study.uncertain_inputs import uncertain_inputs
from solvarme.reports.terms import additions, glossary
from solvarme.scenarios.metrics.lookup import display_of, metric_label, shown_name, with_role
from solvarme.scenarios.metrics.metric import Role
from solvarme.scenarios.schema.existing import has_existing_plant
from solvarme.scenarios.schema.scenario import PART_CLASSES, Scenario
from solvarme.studies.file.schema import ALTERNATIVE
from solvarme.studies.output.result import StudyOutput


def _size(value: float, unit: str) -> str:
    return with_unit(words(float(f"{value:.3g}")), unit)


class PlantStudy(Study):
    has_plants = True

    def input(self, name: str, paths: list[str], listed: Any = ()) -> Quantity:
        # An input sets one or more paths, and may have `listed` values. The first path's last key
        # gives its unit.
        label = path_label(paths[0], self.display)
        if label.unit and any(isinstance(value, str) for value in listed):
            label = replace(label, unit="")  # A price that is typed with its own unit.
        if len(paths) > 1:
            label = replace(label, text=capital(name.replace("_", " ")))
        return Quantity(name, label, listed, display=self.display)

    def metric(self, name: str) -> Quantity:
        return Quantity(name, metric_label(name, self.display))

    @cached_property
    def display(self) -> Display:
        designs = [entry["best"] for entry in self.entries] + [self.verdict.get("design")]
        return display_of(self.scenario, *(design["metrics"] for design in designs if design))

    def shown(self, name: str) -> str:
        # A cost of heat is shown after subsidy and tax, where those apply.
        return shown_name(name, self.display)

    def usual_metrics(self) -> list[str]:
        names = [*map(self.shown, with_role(Role.COMPARED)), *self.inputs.get("own_metrics", [])]
        return [name for name in names if name in self.known]

    def focus_candidates(self) -> list[Quantity]:
        # A study without objectives is judged by the first of these that its cases change.
        return [self.known["net_lcoh"], self.known["system_lcoh"]]

    def headline_quantities(self) -> list[Quantity]:
        usual = [
            self.known[name]
            for name in map(self.shown, with_role(Role.HEADLINE))
            if name in self.known
        ]
        if not has_value(self.described[0]["metrics"]["net_lcoh"]):
            usual = [quantity for quantity in usual if quantity.name != self.shown("net_lcoh")]
        return [self.focus, *self.objectives, *usual]

    def baseline(self, name: str) -> str | None:
        # Name the metric that tells what this one would be if nothing were built.
        return "backup_lcoh" if name in ("system_lcoh", "general_system_lcoh") else None

    def the(self, quantity: Quantity) -> str:
        return f"the {quantity.noun}"

    def the_variable(self, name: str) -> str:
        return self.the(self.known[name])

    def areas_m2(self, designs: list[tuple[int | None, Entry]]) -> dict[str, list[float]]:
        """Return each field's area in each of the designs, which come with their cases.

        If the fields' areas are not known, the only entry is their total.
        """

        def area_m2(field: str, case: int | None, design: Entry) -> float:
            value = self.value_at(f"fields.{field}.area_m2", case, design)
            return float(value) if has_value(value) else 0.0

        # Each field has a metric NAME.yield_kwh_m2, which tells the fields' names.
        ending = ".yield_kwh_m2"
        fields = [name.removesuffix(ending) for name in self.known if name.endswith(ending)]
        areas = {
            field: [area_m2(field, *case_and_design) for case_and_design in designs]
            for field in fields
        }
        totals = [design["metrics"]["area_m2"] or 0.0 for _, design in designs]
        add_up = areas and np.allclose(np.sum(list(areas.values()), axis=0), totals)
        return areas if add_up else {"Collectors": totals}

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario.model_validate(self.inputs["subject"]["scenario"])

    @cached_property
    def has_existing(self) -> bool:
        return has_existing_plant(self.scenario)

    def is_area(self, variable: Quantity) -> bool:
        paths = self.inputs["variables"][self.variables.index(variable)]["paths"]
        return all(path.endswith(".area_m2") for path in paths)

    @cached_property
    def planned(self) -> Scenario:
        """The plant that the answer describes. Release 0.1 recorded only its sizes."""
        if "scenario" in self.verdict:
            return Scenario.model_validate(self.verdict["scenario"])
        parts = self.scenario.parts()
        keys = [f"{path}.{part.spec.size_key}" for path, part in parts.items()] + ["storage.kind"]
        values = {key: self.value_at(key, self.lead, self.described[0]) for key in keys}
        planned: Scenario = with_values(
            self.scenario, {key: value for key, value in values.items() if value is not None}
        )
        return planned

    @cached_property
    def business_case(self) -> BusinessCase | None:
        if (design := self.described[0])["status"] == "failed":
            return None
        sensitivity, break_even = (
            self.verdict.get(key, {}) for key in ("sensitivity", "break_even")
        )
        flow = pd.DataFrame(self.verdict.get("cash_flow", {}))
        return BusinessCase(
            self.planned, design["metrics"], self.display, flow, sensitivity, break_even
        )

    def what_to_build(self) -> str:
        """List the plant's main sizes, to three digits."""
        if has_existing_plant(self.planned):
            return f"{additions(self.planned) or 'nothing'} added"
        store, pump_mw = self.planned.storage, round(self.planned.heat_pump.capacity_mw, 2)
        items = [f"{_size(self.described[0]['metrics']['area_m2'], 'm²')} of collectors"]
        items.append(
            f"a {store.kind} of {_size(store.volume_m3, 'm³')}" if store.volume_m3 else "no store"
        )
        if pump_mw:
            items.append(f"a heat pump of {_size(pump_mw, 'MW')}")
        return listing(items)

    def design_detail(self) -> str:
        described = self.describe(self.described[0], self.lead)
        return described and f"The design has {described}."

    def coverage(self, as_given: Entry | None) -> str:
        """Say what the answer's plant costs and whether it pays, beside the design `as_given`.

        The net present value is left out if the answer's first sentence names it already. The
        text says which figures it quotes, where the study also has statistics or unsubsidised ones.
        """
        if (case := self.business_case) is None:
            return ""
        answer_has_npv = (
            self.focus.name == "npv" and len(self.objectives) < 2 and "ranking" not in self.summary
        )
        answer_has_npv &= (
            not self.verdict.get("build_nothing") and self.summary["kind"] != "uncertainty"
        )
        verdict = case.verdict(as_given and as_given["metrics"], with_npv=not answer_has_npv)
        if verdict and self.is_uncertain:
            verdict = f"With the inputs as given, {in_sentence(verdict)}"
        if verdict and self.display.adjusted:
            verdict += " These costs of heat take subsidy and tax into account."
        codes = {notice.code for notice in self.result.notices if notice.case in (None, self.lead)}
        if "tank_price_extrapolated" in codes:
            verdict += " The price of a tank of this size is extrapolated, so get an offer."
        if not (self.has_existing or case.has("net_lcoh")):
            return f"That plant delivers no solar heat. {verdict}".strip()
        return verdict

    @property
    def _origins(self) -> dict[str, Any]:
        # Where each price comes from, by the path of what is priced.
        return dict(self.verdict.get("prices", self.inputs["subject"].get("prices", {})))

    def prices(self) -> str:
        return prices_sentence(self._origins)

    def title(self, kind: str) -> str:
        return f"{kind} · {self.value_at('name')}"

    def assumptions(self) -> list[Block]:
        """Return the blocks of assumptions: uncertain inputs, scenario, prices and glossary.

        The prices cover every part and every alternative plan that the study compared.
        """
        varied = [path for variable in self.inputs["variables"] for path in variable["paths"]]
        varied += [path.name for path in self.paths]
        uncertain = [uncertain_inputs(self)] if self.is_uncertain else []
        ranked = [row for row in self.summary.get("ranking", ()) if "scenario" in row]
        alternatives = {row["setting"][ALTERNATIVE]: row["scenario"] for row in ranked}
        # A part that the best design does without has had its price compared all the same.
        size_keys = tuple(part_class.spec.size_key for part_class in PART_CLASSES.values())
        sized = {path.rpartition(".")[0] for path in varied if path.endswith(size_keys)}
        given_origins = self.inputs["subject"].get("prices", {})
        compared = {
            key: origin | {"bought": True} for key, origin in given_origins.items() if key in sized
        }
        origins = [self._origins, compared, *(row["prices"] for row in ranked)]
        scenarios = [(name, Scenario.model_validate(keys)) for name, keys in alternatives.items()]
        return [*uncertain, *assumptions(self.scenario, origins, varied, scenarios), glossary()]

    def provenance(self) -> Iterator[tuple[str, str]]:
        yield "Scenario", self.value_at("name")
        yield from provenance(self.inputs["subject"])
        if any(path.name.startswith(("weather", "network.demand.")) for path in self.paths):
            yield "Cases", "change the weather or demand; summary.json records each"


def study_of(result: StudyOutput) -> Study:
    """Wrap a result for its report: as a `PlantStudy` if it has a scenario, else as a `Study`."""
    return (
        PlantStudy(result) if "resolved" in result.summary["inputs"]["subject"] else Study(result)
    )
