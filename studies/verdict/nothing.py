"""Building nothing as a design, and the plant that comes nearest to paying.

A `Plan` is a checked study, and a case is one combination of its listed values and alternatives,
numbered from 0. `plan.model.cases` has each case's overrides by dotted path. An archive holds the
designs that a search evaluated, with their metrics and scores, a row for each. A plant pays if its
net present value, `npv`, is above zero.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from solvarme.base.config.paths import is_within
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.archive import Archive
from solvarme.optimizer.problem import WORST_EXCESS, Constraint, Objective, side_by_side
from solvarme.optimizer.search import Measure, Search
from solvarme.studies.search.outcome import design_at
from solvarme.studies.search.plan import Plan

Design = dict[str, Any]
"""A design as the summary holds it, with `status`, `variables`, `objectives` and `metrics`."""

_MOST_EVALUATIONS = 1000
# A plant below this share of the largest investment that the search met is as good as none.
_LEAST_SHARE = 0.01


def unbuilt(plan: Plan, case: int) -> Design:
    """Describe building nothing as a design, in a case without its alternative's changes.

    A constraint that has no value for it, such as one on the payback, counts as met.
    """
    problem = plan.problem
    no_value = np.array([np.nan])
    alternative = plan.alternative(case)
    shared_overrides = {
        path: value
        for path, value in plan.model.cases[case].items()
        if not (alternative and any(is_within(path, changed) for changed in alternative.set))
    }
    row = plan.model.metrics_table(plan.model.subject.variant(shared_overrides).unbuilt(), count=1)
    variables = dict.fromkeys(plan.file.keys.variables, no_value)
    # The caller's own metrics may need the variables, which have no values here.
    values = [*row.T, *(no_value for _ in plan.own_metrics)]
    metrics = dict(zip(problem.metric_names, values, strict=True))
    columns = side_by_side(variables, metrics)
    # The excess is above zero if a constraint is broken, and WORST_EXCESS if it has no value.
    feasible = not any(
        0 < constraint.excess(columns)[0] < WORST_EXCESS for constraint in problem.constraints
    )
    return {
        "status": "feasible" if feasible else "infeasible",
        "variables": dict.fromkeys(variables),
        "objectives": {
            objective.text: objective.expression(columns)[0] for objective in problem.objectives
        },
        "metrics": {name: column[0] for name, column in metrics.items()},
    }


def nearest_to_paying(plan: Plan, archive: Archive, measure: Measure) -> Design | None:
    """Search for the feasible plant that earns back the largest share of its investment.

    Plants too small to count are left out. Return None if the archive holds no plant to start from.

    `archive` is that of a case's finished search, and `measure` evaluates further designs in that
    case.
    """
    problem, names = archive.problem, list(archive.problem.metric_names)
    npv, investment = (archive.metrics[:, names.index(name)] for name in ("npv", "investment"))
    least_investment = _LEAST_SHARE * np.fmax.reduce(investment)
    eligible = archive.scores.feasible & (investment >= least_investment) & (investment > 0)
    if not eligible.any():
        return None
    start = int(np.argmax(np.where(eligible, npv / np.where(eligible, investment, 1.0), -np.inf)))
    return_problem = replace(
        problem,
        objectives=[Objective.parse("npv / investment", names, maximise=True)],
        constraints=[
            *problem.constraints,
            Constraint.parse(f"investment >= {least_investment:f}", names),
        ],
    )
    budget = min(_MOST_EVALUATIONS, len(archive))
    # If the first search could try every design, a second finds nothing new.
    if not len(problem.space) or problem.space.size() <= len(archive):
        return design_at(archive, start)
    seed = plan.file.keys.seed
    search = Search(
        return_problem, measure, evaluations=budget, seed=seed, start=archive.designs[start]
    )
    searched = search.run(ALGORITHMS["auto"].bind())
    best_rows = [search.best()]
    # The design is described by the study's own objectives and constraints.
    scored = Archive(problem, 1)  # It has room for one design.
    scored.add(searched.designs[best_rows], searched.metrics[best_rows])
    return design_at(scored, 0)
