"""The warnings of a study's cases, made to fit the plans that its verdict describes.

A case is one combination of a study's listed values and alternatives, numbered from 0, and its
`Outcome` holds its best design and its warnings, `notices`. If no plant of a case pays, the verdict
shows the plant nearest to paying in place of that optimum, so the warnings must follow.

The verdict and each row of a ranking have a `case` and the `design` shown for it. The row for
building nothing has the case None. Alternatives are ranked within each setting, which is one
combination of the listed values, and the cases of a setting are numbered in a row.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose
from typing import Any

from solvarme.base.wording.notices import notice
from solvarme.studies.file.schema import ALTERNATIVE
from solvarme.studies.search.outcome import Outcome
from solvarme.studies.search.plan import Plan
from solvarme.studies.verdict.nothing import Design

# The warnings that the optimum leaves a part out, and all those on where the optimum lies.
_LEFT_OUT_CODES = ("does_without", "adds_nothing")
_OPTIMUM_CODES = (*_LEFT_OUT_CODES, "at_bound", "constraint_active")


def _with_notices_of_nearest(plan: Plan, case: int, outcome: Outcome, nearest: Design) -> Outcome:
    """Replace the warnings of a case's optimum by those of the plant nearest to paying.

    `best_design_notices` are the warnings on the optimum's plant itself. Those on the search stay.
    """
    subject, model = plan.model.variant(case), plan.model.of_case(case)
    kept = [
        warning
        for warning in outcome.notices
        if warning not in outcome.best_design_notices and warning.code not in _LEFT_OUT_CODES
    ]
    if not outcome.summary["best"]["metrics"]["investment"]:
        # That an optimum which builds nothing lies at a bound is no news.
        kept = [warning for warning in kept if warning.code not in _OPTIMUM_CODES]
    nearest_notices = subject.notices(model.by_path(nearest["variables"]))
    return replace(outcome, notices=[*kept, *nearest_notices], best_design_notices=[])


def fit_warnings_to_verdict(
    plan: Plan, outcomes: Sequence[Outcome], judged: dict[str, Any]
) -> list[Outcome]:
    """Return the outcomes with the warnings of the designs that the verdict and ranking show.

    `judged` holds the summary's entries `verdict` and perhaps `ranking`, or is empty. An
    alternative also gets a warning if the keys that it sets change `backup_lcoh`, which is what
    heat costs when nothing is built.
    """
    fitted = list(outcomes)
    ranking = judged.get("ranking", [])
    alternative_count = len(plan.file.keys.alternatives)
    nothing_by_setting = [row["design"] for row in ranking if row["case"] is None]
    # Without a ranking, the verdict is the only row.
    for row in ranking or judged.values():
        if (case := row["case"]) is None:
            continue
        if row["design"]["variables"] != outcomes[case].summary["best"]["variables"]:
            fitted[case] = _with_notices_of_nearest(plan, case, fitted[case], row["design"])
        if ranking and row["design"]["status"] != "failed":
            backup_lcoh = row["design"]["metrics"]["backup_lcoh"]
            baseline_lcoh = nothing_by_setting[case // alternative_count]["metrics"]["backup_lcoh"]
            name = plan.cases[case][ALTERNATIVE]
            sets_keys = plan.file.keys.alternatives[name].set
            if sets_keys and not isclose(backup_lcoh, baseline_lcoh, rel_tol=1e-4):
                doubt = notice("own_baseline", f"alternatives.{name}.set")
                fitted[case] = replace(fitted[case], notices=[*fitted[case].notices, doubt])
    return fitted
