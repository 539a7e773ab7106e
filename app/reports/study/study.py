"""A study's result as its report reads it. `PlantStudy` adds what is known of plants."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.paths import is_within, value_at
from solvarme.base.errors import InputError, suggest
from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import words
from solvarme.base.wording.phrases import MOST_LISTED, file_name, listing, some
from solvarme.optimizer.expressions import name_pattern, parse_expression
from solvarme.optimizer.space import Floats
from solvarme.reports.business.case import BusinessCase
from solvarme.reports.page import Block
from solvarme.reports.study.quantities import Quantity, expression_quantity
from solvarme.studies.output.result import StudyOutput
from solvarme.studies.verdict.leading import in_order, most_telling

Entry = dict[str, Any]
"""A case's part of the summary, or a design in it."""

_MOST_RESULTS = 8
_MOST_NAMED = 8


def value_of(design: Entry, name: str) -> Any:
    parts = (design[key] for key in ("variables", "objectives", "metrics"))
    return next((part[name] for part in parts if name in part), None)


class Study:
    """Of any simulator, whose names say nothing of their meaning or their units."""

    has_plants = False
    """Whether each row is a plant, with collector areas and a report of its own."""

    def __init__(self, result: StudyOutput) -> None:
        self.result, self.summary = result, result.summary
        self.inputs: dict[str, Any] = self.summary["inputs"]
        self.entries: list[Entry] = self.summary["cases"]
        self.verdict: dict[str, Any] = self.summary.get("verdict", {})
        self.paths = [
            self.input(it["path"], [it["path"]], it["values"]) for it in self.inputs["cases"]
        ]
        self.variables = [
            replace(
                self.input(it["name"], it["paths"], it.get("values", ())), log=it.get("log", False)
            )
            for it in self.inputs["variables"]
        ]
        self.metrics = [self.metric(name) for name in self.entries[0]["best"]["metrics"]]
        self.known = {it.name: it for it in (*self.metrics, *self.variables)}
        self.objectives = [self.quantity(it["name"]) for it in self.inputs["objectives"]]
        self.signs = {
            it["name"]: 1 if it["direction"] == "min" else -1 for it in self.inputs["objectives"]
        }
        """For each objective, the factor that makes less better."""
        self.swept = [path for path in self.paths if len(path.listed) > 1] or self.paths[:1]
        self.free_variables = [it for it in self.variables if it.name not in self.signs]
        """Those that are not objectives as well."""

    def input(self, name: str, paths: list[str], listed: Any = ()) -> Quantity:
        return Quantity(name, Label(name), listed, words=name)

    def metric(self, name: str) -> Quantity:
        return Quantity(name, Label(name), words=name)

    def usual_metrics(self) -> list[str]:
        return [it.name for it in self.metrics][:_MOST_RESULTS]

    def focus_candidates(self) -> list[Quantity]:
        return self.results

    def headline_quantities(self) -> list[Quantity]:
        # A simulator may give only its objective, and then the design is the news.
        return [self.focus, *self.results, *(it for it in self.variables if it.is_numeric)]

    @cached_property
    def has_existing(self) -> bool:
        """Whether savings are against an existing plant, and not the backup alone."""
        return False

    def quantity(self, name: str) -> Quantity:
        return self.known.get(name) or expression_quantity(name, self.known)

    def column(self, table: pd.DataFrame, name: str) -> Floats:
        """A numeric column or an expression over such; NaN for the designs that failed."""
        if name in table:
            values = table[name].to_numpy(float, na_value=np.nan)
        else:
            expression = parse_expression(name, self.known)
            values = expression({it: table[it].to_numpy(float) for it in expression.names})
        return np.where(table["status"] == "failed", np.nan, values)

    @cached_property
    def results(self) -> list[Quantity]:
        """What a table of designs shows beside the variables."""
        limited = name_pattern(self.known).findall(", ".join(self.inputs["constraints"]))
        names = [it.name for it in self.objectives]
        names += self.usual_metrics()
        names += [it.name for it in self.metrics if it.name in limited]
        found = map(self.quantity, dict.fromkeys(names))
        return [it for it in found if it not in self.variables]

    @cached_property
    def focus(self) -> Quantity:
        """What the answer is about: the first objective, or else a metric that the cases change."""
        if self.objectives:
            return self.objectives[0]
        if self.verdict:
            return self.known[self.verdict["focus"]]
        candidates = self.focus_candidates()
        return candidates[
            most_telling([self.column(self.result.best, it.name) for it in candidates])
        ]

    def sign(self, name: str) -> int:
        """The factor that makes less of a quantity better."""
        return self.signs.get(name, -1 if self.has_plants and name == "npv" else 1)

    @cached_property
    def lead(self) -> int:
        """The case that the answer describes: the best one by `focus`, feasible if any is."""
        if self.verdict:
            return int(self.verdict["case"])
        best = self.result.best
        return in_order(best, self.sign(self.focus.name) * self.column(best, self.focus.name))[0]

    @property
    def described(self) -> tuple[Entry, list[str | int]]:
        """The design that the answer describes, and the keys that lead to it in the summary."""
        if self.verdict and self.verdict["design"] != self.entries[self.lead]["best"]:
            return self.verdict["design"], ["verdict", "design"]
        return self.entries[self.lead]["best"], ["cases", self.lead, "best"]

    @cached_property
    def business_case(self) -> BusinessCase | None:
        """Of that design, if it is a plant."""
        return None

    def searched(self, case: int) -> list[Quantity]:
        """An alternative holds the other variables."""
        return [it for it in self.variables if it.name not in self.entries[case].get("held", ())]

    def baseline(self, name: str) -> str | None:
        """The metric that tells what this one would be if nothing were built, if there is one."""
        return None

    def shown(self, name: str) -> str:
        """The metric that stands for this one beside the net present value."""
        return name

    def prices(self) -> str:
        """A sentence on whose the prices are."""
        return ""

    def case_number(self, case: int | None) -> int:
        if case is not None and case not in range(len(self.entries)):
            raise InputError(f"case is {case!r}; give 0 to {len(self.entries) - 1}")
        return self.lead if case is None else case

    def choose(self, what: str, name: str, among: list[Quantity]) -> Quantity:
        """The quantity that a caller names, or `InputError`."""
        by_name = {it.name: it for it in among}
        if name not in by_name:
            raise InputError(f"{what} is {name!r}; {suggest(name, by_name)}")
        return by_name[name]

    def case_title(self, case: Mapping[str, Any]) -> str:
        """As in "storage volume 5,000 m³"."""
        return ", ".join(path.named(case[path.name]) for path in self.swept if path.name in case)

    def case_name(self, case: Mapping[str, Any]) -> str:
        """For a legend: only the values, of the paths that have several."""
        return ", ".join(path.legend(case[path.name]) for path in self.swept)

    def the(self, quantity: Quantity) -> str:
        """For a sentence."""
        return quantity.noun

    def the_variable(self, name: str) -> str:
        return f"the variable {name}"

    def value_at(self, path: str, case: int | None = None, design: Entry | None = None) -> Any:
        """The scenario's value at a path: as given, in one case, or in a design of that case."""
        for variable in self.inputs["variables"] if design else ():
            for own in variable["paths"]:
                if design and is_within(path, own):
                    value = value_at(design["variables"][variable["name"]], path[len(own) + 1 :])
                    if value is not None:
                        return value
        changes = {} if case is None else self.inputs["subject_by_case"][case]
        return changes.get(
            f"resolved.{path}", value_at(self.inputs["subject"].get("resolved"), path)
        )

    def areas_m2(self, designs: list[tuple[int | None, Entry]]) -> dict[str, list[float]]:
        return {}

    def is_area(self, variable: Quantity) -> bool:
        return False

    def describe(self, design: Entry, case: int | None = None) -> str:
        """As in "flat area 4,500 m² and tilt 35.0°"."""
        variables = self.variables if case is None else self.searched(case)
        items = [it.named(design["variables"][it.name]) for it in variables]
        if len(items) > _MOST_NAMED:
            items[_MOST_NAMED - 1 :] = [f"{len(items) - _MOST_NAMED + 1} more variables"]
        return listing(items)

    def what_to_build(self) -> str:
        """For the answer."""
        return self.describe(self.described[0])

    def design_detail(self) -> str:
        """A sentence on what `what_to_build` leaves out."""
        return ""

    def coverage(self, given: Entry | None) -> str:
        """Sentences on what the design that the answer describes achieves."""
        return ""

    def title(self, kind: str) -> str:
        return kind

    def assumptions(self) -> list[Block]:
        return []

    def provenance(self) -> Iterator[tuple[str, str]]:
        if (record := self.inputs["subject"].get("simulator")) is None:
            return
        command = record.get("command", "")
        yield "Simulator", command if isinstance(command, str) else " ".join(map(str, command))
        if constants := record.get("constants"):
            yield "Constants", some([f"{name} = {words(it)}" for name, it in constants.items()])
        for file in record.get("files", [])[:MOST_LISTED]:
            yield file_name(file["file"]), f"SHA-256 {file['sha256']}"
