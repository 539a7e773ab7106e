"""The parts of a study's summary that a board reads: `verdict`, and the alternatives' `ranking`.

A row of a ranking is a dict with a `case`, the `design` that stands for it, and `nothing_pays`,
which says that no plant of that case pays. The row for building nothing has the case None. A
setting is one combination of the values under `cases`, within which the alternatives are ranked.

A case is a setting with one alternative, and is numbered from 0. Its `Outcome` has the `archive` of
all evaluated designs, and the best one in `summary["best"]`. A design is a dict of `status`,
`variables`, `objectives` and `metrics`, and `nothing` is the design of building nothing. A plant
pays if its net present value, `npv`, is above zero. The one nearest to paying earns back the
largest share of its investment.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solvarme.optimizer.near_best import near_best
from solvarme.optimizer.search import Measure
from solvarme.studies.file.schema import ALTERNATIVE
from solvarme.studies.search.outcome import Outcome, design_at
from solvarme.studies.search.plan import Plan
from solvarme.studies.verdict.leading import in_order, most_telling
from solvarme.studies.verdict.nothing import Design, nearest_to_paying, unbuilt

NEAR_BEST = 0.02  # A design is near the best if its objective is worse by at most this share.


def _is_trifling(design: Design) -> bool:
    """Whether a plant costs under 1% of what a year's solar heat is worth.

    Rough spots in that heat could make so small an investment seem to pay.
    """
    metrics = design["metrics"]
    # `backup_lcoh` is what a kWh costs without the plant. 10 is 1% of the 1,000 kWh in a MWh.
    return bool(0 < metrics["investment"] < 10 * metrics["solar_mwh"] * metrics["backup_lcoh"])


def _pays(design: Design) -> bool:
    return bool(design["metrics"]["npv"] > 0) and not _is_trifling(design)


@dataclass
class _Judge:
    """The ranking and appraisal of a study's cases. `best` has each case's best design as a row."""

    plan: Plan
    outcomes: Sequence[Outcome]
    best: pd.DataFrame
    jobs: int

    def best_column(self, name: str) -> Any:
        return self.best[name].to_numpy(float, na_value=np.nan)

    @cached_property
    def focus(self) -> tuple[str, float]:
        """The name that the cases are judged by, and the sign that makes less of it better.

        It is the first objective. Without one, it is the NPV for alternatives, and else the first
        of the subject's suggested metrics, `foci`, that differs between the cases.
        """
        if objectives := self.plan.problem.objectives:
            return objectives[0].text, objectives[0].sign
        names = ["npv"] if self.plan.file.keys.alternatives else self.plan.model.subject.foci
        name = names[most_telling(list(map(self.best_column, names)))]
        return name, -1.0 if name == "npv" else 1.0

    def cost(self, design: Design) -> float:
        # This is the design's value of the focus, with the sign that makes less better.
        name, sign = self.focus
        return float(sign * (design["metrics"] | design["objectives"])[name])

    def measure(self, case: int) -> Measure:
        # This function evaluates an array of designs in the case, with the caller's own metrics.
        plan = self.plan.of_case(case)
        return plan.measuring_own_metrics(
            case, lambda designs: plan.model(case, designs, self.jobs)
        )

    def nothing_beats(self, nothing: Design, design: Design) -> bool:
        """Whether building nothing is at least as good as the design.

        If only one of them is feasible, that one wins. Otherwise the focus decides. Where building
        nothing has no value for the focus, or the design is trifling, the design must pay to win.
        """
        if (nothing["status"] == "feasible") != (design["status"] == "feasible"):
            return bool(nothing["status"] == "feasible")
        if np.isnan(self.cost(nothing)) or _is_trifling(design):
            return not _pays(design)
        gain = self.cost(nothing) - self.cost(design)
        # A gain within rounding errors is none.
        return not gain > 1e-12 * abs(self.cost(nothing))

    def ranking_row(self, case: int, nothing: Design) -> dict[str, Any]:
        """Return the row of a case's best design, or if nothing pays, of the nearest to paying."""
        design, plan = self.outcomes[case].summary["best"], self.plan.of_case(case)
        loses = (
            design["status"] == "feasible"
            and not _pays(design)
            and self.nothing_beats(nothing, design)
        )
        if loses and plan.searches:
            nearest = nearest_to_paying(plan, self.outcomes[case].archive, self.measure(case))
            if not (nearest and _pays(nearest)):
                return {"case": case, "design": nearest or design, "nothing_pays": True}
        return {"case": case, "design": design, "nothing_pays": loses and not plan.searches}

    def ranking(self, cases: Sequence[int], nothing: Design) -> list[dict[str, Any]]:
        """Rank cases together with building nothing. `cases` are of one setting, best first."""
        rows = [self.ranking_row(case, nothing) for case in cases]
        losers = sorted((row for row in rows if row["nothing_pays"]), key=_share_of_investment_lost)
        rows = [row for row in rows if not row["nothing_pays"]]
        ahead = [row for row in rows if not self.nothing_beats(nothing, row["design"])]
        behind = [row for row in rows if self.nothing_beats(nothing, row["design"])]
        # A design that breaks a limit comes last.
        behind = sorted([*behind, *losers], key=lambda row: row["design"]["status"] != "feasible")
        return [*ahead, {"case": None, "design": nothing, "nothing_pays": False}, *behind]

    def values_by_path(self, case: int, design: Design) -> dict[str, Any]:
        return self.plan.model.of_case(case).by_path(design["variables"])

    def near_designs(self, case: int) -> Iterator[Design]:
        """Yield the near-best designs at the extremes of each variable and of the investment.

        They come in the order of their investment.

        `near_best` finds them by evaluating further designs around the optimum, and returns an
        archive.
        """
        archive, seed = self.outcomes[case].archive, self.plan.file.keys.seed
        near = near_best(archive, self.measure(case), NEAR_BEST, seed)
        invested = near.metrics[:, list(near.problem.metric_names).index("investment")]
        columns = [invested, *near.designs.T]
        rows = {int(find(column)) for column in columns for find in (np.argmin, np.argmax)}
        return (design_at(near, row) for row in sorted(rows, key=lambda row: (invested[row], row)))

    def verdict(self, ranked: Sequence[dict[str, Any]]) -> dict[str, Any]:
        """Describe the best plant of a ranking, with its inputs and its business case.

        `build_nothing` says that even this plant does not pay. `plan_of` adds its scenario and
        prices, and `business_case` adds its cash flow, sensitivity and break-even points.
        """
        first = next(row for row in ranked if row["case"] is not None)
        case, design = first["case"], first["design"]
        verdict = {"case": case, "design": design, "focus": self.focus[0]}
        verdict["build_nothing"] = ranked[0]["case"] is None and first["nothing_pays"]
        if design["status"] != "failed":
            subject, values = self.plan.model.variant(case), self.values_by_path(case, design)
            verdict |= subject.plan_of(values) | subject.business_case(values)
        if (
            self.plan.kind == "search"
            and design["status"] == "feasible"
            and not first["nothing_pays"]
        ):
            verdict["within_2_percent"] = list(self.near_designs(case))
        return verdict


def _share_of_investment_lost(row: dict[str, Any]) -> float:
    metrics = row["design"]["metrics"]
    return -metrics["npv"] / metrics["investment"] if metrics["investment"] > 0 else np.inf


def judge(plan: Plan, outcomes: Sequence[Outcome], best: pd.DataFrame, jobs: int) -> dict[str, Any]:
    """Return the summary's `verdict`, and its `ranking` if the study has alternatives.

    `plan` is the checked study, and `best` has each case's best design as a row. `jobs` is the
    number of threads for further evaluations.
    """
    judging = _Judge(plan, outcomes, best, jobs)
    focus, sign = judging.focus
    # These are the cases' numbers, with the feasible ones first, and then the best first.
    order = in_order(best, sign * judging.best_column(focus))
    lead = order[0]
    alternative_count = len(plan.file.keys.alternatives)
    if not alternative_count:
        design = outcomes[lead].summary["best"]
        ranked = [{"case": lead, "design": design, "nothing_pays": False}]
        if plan.kind == "search" and design["status"] == "feasible" and not _pays(design):
            ranked = judging.ranking([lead], unbuilt(plan, lead))
        return {"verdict": judging.verdict(ranked)}
    # The alternatives are the cases' last axis, so those of one setting lie together.
    rankings = [
        judging.ranking(
            [case for case in order if first <= case < first + alternative_count],
            unbuilt(plan, first),
        )
        for first in range(0, len(outcomes), alternative_count)
    ]
    rows = []
    for setting, ranked in enumerate(rankings):
        for rank, row in enumerate(ranked, start=1):
            case = row["case"]
            setting_values = dict(plan.cases[setting * alternative_count])
            setting_values[ALTERNATIVE] = None if case is None else plan.cases[case][ALTERNATIVE]
            if case is not None and row["design"]["status"] != "failed":
                row = row | plan.model.variant(case).plan_of(
                    judging.values_by_path(case, row["design"])
                )
            rows.append({"rank": rank, "setting": setting_values} | row)
    return {"verdict": judging.verdict(rankings[lead // alternative_count]), "ranking": rows}
