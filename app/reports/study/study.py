"""A study's result as its report reads it. `PlantStudy` adds what is known of plants.

A study evaluates designs of a subject, which is a scenario or another simulator. A case is one
combination of the values that a study lists for some inputs, which are named by dotted paths.
Within each case, the variables are searched for the best objectives. An alternative is a named plan
that is run as a case. A design is a dict of `variables`, `objectives`, `metrics` and `status`; the
one as given is the scenario's own, before any search.

The summary is the content of `summary.json`. Its `inputs` record the study's keys, and each entry
of its `cases` has the values by path (`case`) and the `best` design. A study of plants also has a
`verdict`, with the case, design and focus that it recommends. `result.best` is a table of each
case's best design. The answer is the report's opening sentences. A `Quantity` is a path, variable
or metric with its label, and any `listed` values.
"""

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
from solvarme.optimizer.problem import metric_column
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
    """Look a name up among a design's variables, objectives and metrics; return None if absent."""
    parts = (design[key] for key in ("variables", "objectives", "metrics"))
    return next((part[name] for part in parts if name in part), None)


class Study:
    """A study of any simulator, whose names say nothing of their meaning or their units.

    `PlantStudy` overrides the methods that return nothing or a plain name here.
    """

    has_plants = False
    """Whether each row is a plant, with collector areas and a report of its own."""

    def __init__(self, result: StudyOutput) -> None:
        self.result, self.summary = result, result.summary
        self.inputs: dict[str, Any] = self.summary["inputs"]
        self.entries: list[Entry] = self.summary["cases"]
        self.verdict: dict[str, Any] = self.summary.get("verdict", {})
        self.paths = [
            self.input(path["path"], [path["path"]], path["values"])
            for path in self.inputs["cases"]
        ]
        """The inputs that the cases set."""
        self.variables = [
            replace(
                self.input(variable["name"], variable["paths"], variable.get("values", ())),
                log=variable.get("log", False),
            )
            for variable in self.inputs["variables"]
        ]
        variable_names = [variable.name for variable in self.variables]
        self.metrics = [
            self.metric(metric_column(name, variable_names))
            for name in self.entries[0]["best"]["metrics"]
        ]
        self.known = {quantity.name: quantity for quantity in (*self.metrics, *self.variables)}
        """The metrics and the variables, by name."""
        self.objectives = [
            self.quantity(objective["name"]) for objective in self.inputs["objectives"]
        ]
        self.signs = {
            objective["name"]: 1 if objective["direction"] == "min" else -1
            for objective in self.inputs["objectives"]
        }
        """The factor on each objective that makes less better."""
        self.swept = [path for path in self.paths if len(path.listed) > 1] or self.paths[:1]
        """The paths that have several values, or else the first path."""
        self.free_variables = [
            variable for variable in self.variables if variable.name not in self.signs
        ]
        """The variables that are not objectives as well."""

    def input(self, name: str, paths: list[str], listed: Any = ()) -> Quantity:
        """Make the quantity of an input that sets these dotted paths, with any listed values."""
        return Quantity(name, Label(name), listed, words=name)

    def metric(self, name: str) -> Quantity:
        return Quantity(name, Label(name), words=name)

    def usual_metrics(self) -> list[str]:
        # These are shown in tables even if no objective or constraint names them.
        return [metric.name for metric in self.metrics][:_MOST_RESULTS]

    def focus_candidates(self) -> list[Quantity]:
        # A study without objectives takes its focus from these.
        return self.results

    def headline_quantities(self) -> list[Quantity]:
        # A simulator may give only its objective, and then the design is the news.
        return [
            self.focus,
            *self.results,
            *(variable for variable in self.variables if variable.is_numeric),
        ]

    @cached_property
    def has_existing(self) -> bool:
        """Whether savings are against an existing plant, and not the backup alone."""
        return False

    def quantity(self, name: str) -> Quantity:
        return self.known.get(name) or expression_quantity(name, self.known)

    def column(self, table: pd.DataFrame, name: str) -> Floats:
        """Return a numeric column, or an expression over such, with NaN for failed designs."""
        if name in table:
            values = table[name].to_numpy(float, na_value=np.nan)
        else:
            expression = parse_expression(name, self.known)
            values = expression({term: table[term].to_numpy(float) for term in expression.names})
        return np.where(table["status"] == "failed", np.nan, values)

    @cached_property
    def results(self) -> list[Quantity]:
        """The quantities that a table of designs shows beside the variables."""
        constrained = name_pattern(self.known).findall(", ".join(self.inputs["constraints"]))
        names = [objective.name for objective in self.objectives]
        names += self.usual_metrics()
        names += [metric.name for metric in self.metrics if metric.name in constrained]
        quantities = map(self.quantity, dict.fromkeys(names))
        return [quantity for quantity in quantities if quantity not in self.variables]

    @cached_property
    def focus(self) -> Quantity:
        """The answer's subject: the first objective, or else a metric that the cases change."""
        if self.objectives:
            return self.objectives[0]
        if self.verdict:
            return self.known[self.verdict["focus"]]
        candidates = self.focus_candidates()
        # Take the first that varies between the cases, or else the first that has any value.
        return candidates[
            most_telling(
                [self.column(self.result.best, candidate.name) for candidate in candidates]
            )
        ]

    def sign(self, name: str) -> int:
        """Return the factor, 1 or -1, that makes less of a quantity better."""
        return self.signs.get(name, -1 if self.has_plants and name == "npv" else 1)

    @cached_property
    def lead(self) -> int:
        """The case that the answer describes: the best one by `focus`, feasible if any is."""
        if self.verdict:
            return int(self.verdict["case"])
        best = self.result.best
        # `in_order` sorts the cases' indices with the feasible first, then by rising value.
        return in_order(best, self.sign(self.focus.name) * self.column(best, self.focus.name))[0]

    @property
    def described(self) -> tuple[Entry, list[str | int]]:
        """The design that the answer describes, and the keys that lead to it in the summary."""
        if self.verdict and self.verdict["design"] != self.entries[self.lead]["best"]:
            return self.verdict["design"], ["verdict", "design"]
        return self.entries[self.lead]["best"], ["cases", self.lead, "best"]

    @property
    def describes_nearest(self) -> bool:
        """Whether the answer describes the plan nearest to paying, and not its case's optimum."""
        return bool(self.described[0]["variables"] != self.entries[self.lead]["best"]["variables"])

    @property
    def is_uncertain(self) -> bool:
        """Whether inputs are sampled, so that a metric has statistics beside its plain value."""
        return "uncertainty" in self.inputs["subject"]

    @cached_property
    def business_case(self) -> BusinessCase | None:
        """The business case of the design that the answer describes, if that is a plant."""
        return None

    def searched(self, case: int) -> list[Quantity]:
        """Return the variables that a case searches. An alternative may hold the others fixed."""
        return [
            variable
            for variable in self.variables
            if variable.name not in self.entries[case].get("held", ())
        ]

    def baseline(self, name: str) -> str | None:
        """Name the metric that tells what this one would be if nothing were built, if any does."""
        return None

    def shown(self, name: str) -> str:
        """Name the metric to show for this one. For plants, a cost may be shown after tax."""
        return name

    def prices(self) -> str:
        """Say in a sentence which prices are built in, and which are the user's own."""
        return ""

    def case_number(self, case: int | None) -> int:
        """Check a case's index from a caller. None means the case that the answer describes."""
        if case is not None and case not in range(len(self.entries)):
            raise InputError(f"case is {case!r}; give 0 to {len(self.entries) - 1}")
        return self.lead if case is None else case

    def choose(self, argument: str, name: str, among: list[Quantity]) -> Quantity:
        """Return the quantity called `name` from `among`, or raise `InputError`.

        `argument` is the parameter through which the user gave the name, for the message.
        """
        by_name = {quantity.name: quantity for quantity in among}
        if name not in by_name:
            raise InputError(f"{argument} is {name!r}; {suggest(name, by_name)}")
        return by_name[name]

    def case_title(self, case: Mapping[str, Any]) -> str:
        """Name a case by its swept paths and their values, as in "storage volume 5,000 m³"."""
        return ", ".join(path.named(case[path.name]) for path in self.swept if path.name in case)

    def case_name(self, case: Mapping[str, Any]) -> str:
        """Name a case for a legend, by only the values of its swept paths."""
        return ", ".join(path.legend(case[path.name]) for path in self.swept)

    def the(self, quantity: Quantity) -> str:
        """Name a quantity inside a sentence, with an article if it takes one."""
        return quantity.noun

    def the_variable(self, name: str) -> str:
        return f"the variable {name}"

    def value_at(self, path: str, case: int | None = None, design: Entry | None = None) -> Any:
        """Return the scenario's value at a path: as given, in a case, or in one of its designs."""
        if design:
            for variable in self.inputs["variables"]:
                for variable_path in variable["paths"]:
                    if is_within(path, variable_path):
                        inner_path = path[len(variable_path) + 1 :]
                        value = value_at(design["variables"][variable["name"]], inner_path)
                        if value is not None:
                            return value
        # `resolved` is the scenario with its defaults. A case records only what differs from it.
        changes = {} if case is None else self.inputs["subject_by_case"][case]
        return changes.get(
            f"resolved.{path}", value_at(self.inputs["subject"].get("resolved"), path)
        )

    def areas_m2(self, designs: list[tuple[int | None, Entry]]) -> dict[str, list[float]]:
        """Return each field's area in each of the designs, which come with their cases."""
        return {}

    def is_area(self, variable: Quantity) -> bool:
        return False

    def describe(self, design: Entry, case: int | None = None) -> str:
        """List a design's variables in words, as in "flat area 4,500 m² and tilt 35.0°"."""
        variables = self.variables if case is None else self.searched(case)
        items = [variable.named(design["variables"][variable.name]) for variable in variables]
        if len(items) > _MOST_NAMED:
            items[_MOST_NAMED - 1 :] = [f"{len(items) - _MOST_NAMED + 1} more variables"]
        return listing(items)

    def what_to_build(self) -> str:
        """Put the design that the answer describes into a phrase that can follow "with"."""
        return self.describe(self.described[0])

    def design_detail(self) -> str:
        """Say in a sentence what `what_to_build` leaves out. It is empty if that names all."""
        return ""

    def coverage(self, as_given: Entry | None) -> str:
        """Say what the answer's design achieves, beside the design `as_given` if there is one.

        Only a study of plants can say so; for another simulator the text is empty.
        """
        return ""

    def title(self, kind: str) -> str:
        return kind

    def assumptions(self) -> list[Block]:
        return []

    def provenance(self) -> Iterator[tuple[str, str]]:
        # Yield names and texts that say where the numbers come from: the command and its files.
        if (record := self.inputs["subject"].get("simulator")) is None:
            return
        command = record.get("command", "")
        yield "Simulator", command if isinstance(command, str) else " ".join(map(str, command))
        if constants := record.get("constants"):
            yield (
                "Constants",
                some([f"{name} = {words(value)}" for name, value in constants.items()]),
            )
        for file in record.get("files", [])[:MOST_LISTED]:
            yield file_name(file["file"]), f"SHA-256 {file['sha256']}"
