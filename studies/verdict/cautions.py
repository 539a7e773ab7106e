"""The warnings of a study's cases, made to fit the plans that its verdict describes."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose
from typing import Any

from solvarme.base.wording.notices import notice
from solvarme.studies.file.schema import ALTERNATIVE
from solvarme.studies.search.outcome import Outcome
from solvarme.studies.search.plan import Plan
from solvarme.studies.verdict.nothing import Design

_LEAVES_OUT = ("does_without", "adds_nothing")
_OF_THE_OPTIMUM = (*_LEAVES_OUT, "at_bound", "constraint_active")


def _for_nearest(plan: Plan, case: int, outcome: Outcome, nearest: Design) -> Outcome:
    subject, model = plan.model.variant(case), plan.model.of_case(case)
    kept = [
        warning
        for warning in outcome.notices
        if warning not in outcome.best_design_notices and warning.code not in _LEAVES_OUT
    ]
    if not outcome.summary["best"]["metrics"]["investment"]:
        # That an optimum which builds nothing lies at a bound is no news.
        kept = [it for it in kept if it.code not in _OF_THE_OPTIMUM]
    nearest_notices = subject.notices(model.by_path(nearest["variables"]))
    return replace(outcome, notices=[*kept, *nearest_notices], best_design_notices=[])


def with_verdict(plan: Plan, outcomes: Sequence[Outcome], judged: dict[str, Any]) -> list[Outcome]:
    found, ranking = list(outcomes), judged.get("ranking", [])
    count = len(plan.file.keys.alternatives)
    nothing = [row["design"] for row in ranking if row["case"] is None]
    for row in ranking or judged.values():
        if (case := row["case"]) is None:
            continue
        if row["design"]["variables"] != outcomes[case].summary["best"]["variables"]:
            found[case] = _for_nearest(plan, case, found[case], row["design"])
        if ranking and row["design"]["status"] != "failed":
            own, shared = (
                it["metrics"]["backup_lcoh"] for it in (row["design"], nothing[case // count])
            )
            name = plan.cases[case][ALTERNATIVE]
            if plan.file.keys.alternatives[name].set and not isclose(own, shared, rel_tol=1e-4):
                doubt = notice("own_baseline", f"alternatives.{name}.set")
                found[case] = replace(found[case], notices=[*found[case].notices, doubt])
    return found
