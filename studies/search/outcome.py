"""What one case found, as its entry in the summary.

A `Plan` is a checked study, and a case is one combination of its listed values, numbered from 0.
`plan.kind` is `search` for one objective and `front` for several. The subject is the plant or
program that is studied, and `plan.model.variant(case)` is the subject with a case's values set.
`plan.model.paths` has the dotted paths that each variable sets. `problem.held` has the variables
that an alternative keeps fixed, with their values.

An archive holds a search's designs, metrics and scores, a row for each design. In the scores,
`costs` are the objectives with the signs that make less better, and `excess` is above zero for a
broken constraint. The merit ranks designs by one number, lowest first: the feasible by cost, and
then the rest. A bound or constraint is active if the design lies at it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.notices import Notice, notice, worded
from solvarme.optimizer import fronts
from solvarme.optimizer.archive import Archive
from solvarme.optimizer.landscape import (
    NEAR_BEST,
    Landscape,
    active_bounds,
    active_constraints,
    improvements,
)
from solvarme.optimizer.problem import Problem, Scores, side_by_side
from solvarme.optimizer.search import Measure, Search
from solvarme.optimizer.space import Floats, Rows
from solvarme.studies.file.schema import ALTERNATIVE
from solvarme.studies.search.plan import Plan
from solvarme.studies.subjects.subject import Subject


@dataclass(frozen=True)
class Outcome:
    """What the search of one case found.

    `summary` is the case's entry in `summary.json`. `best`, `front` and `runners_up` are rows of
    the archive.

    The runners-up are other local optima. `samples` has the best design in each sample of the
    uncertain inputs, if there are any.
    """

    archive: Archive
    best: int
    """The optimum, a front's compromise, or the design nearest to feasible."""
    front: Rows
    runners_up: list[int]
    summary: dict[str, Any]
    notices: list[Notice]
    best_design_notices: list[Notice]
    """The part of `notices` that the subject gave for the best design."""
    samples: pd.DataFrame | None = None


def statuses(scores: Scores) -> Any:
    words = np.array(["infeasible", "feasible", "failed"], dtype=object)
    return words[np.where(scores.failed, 2, scores.feasible)]


def _signs(problem: Problem) -> Floats:
    return np.array([objective.sign for objective in problem.objectives])


def _by_objective(problem: Problem, costs: Floats) -> dict[str, float]:
    """Turn costs, which are all minimised, back into values by the objectives' names."""
    texts = [objective.text for objective in problem.objectives]
    values = np.where(np.isfinite(costs), costs * _signs(problem), np.nan)
    return dict(zip(texts, values.tolist(), strict=True))


def design_at(archive: Archive, row: int) -> dict[str, Any]:
    """Describe a row of an archive as the summary does: status, variables, objectives, metrics."""
    problem, scores = archive.problem, archive.scores[row : row + 1]
    return {
        "status": statuses(scores)[0],
        "variables": problem.space.describe(archive.designs[row]) | dict(problem.held),
        "objectives": _by_objective(problem, scores.costs[0]),
        "metrics": dict(zip(problem.metric_names, archive.metrics[row].tolist(), strict=True)),
    }


def variables_as_given(plan: Plan, subject: Subject) -> dict[str, Any]:
    # A variable's value as given is the one that the subject has at its first path.
    return {name: subject.value_at(paths[0]) for name, paths in plan.model.paths.items()}


def as_given(plan: Plan, case: int | None) -> dict[str, Any] | None:
    """Return the status, variables, objectives and metrics of a case with no variable changed.

    With `case` None, no case's values are set either. A slow subject, which is another program, is
    not evaluated for this, and gives None.
    """
    subject = plan.model.subject if case is None else plan.model.variant(case)
    if subject.slow:
        return None
    problem = plan.problem
    values = variables_as_given(plan, subject) | dict(problem.held)
    case_values = {path: subject.value_at(path) for path in plan.case_values}
    # Evaluate one design that sets nothing, and append the metrics that a Python caller defined.
    row = plan.with_own_metrics(
        case_values if case is None else plan.cases[case],
        {name: [np.nan if value is None else value] for name, value in values.items()},
        plan.model.metrics_table(subject.metrics({}, jobs=1), count=1),
    )[0]
    metrics = dict(zip(problem.metric_names, row.tolist(), strict=True))
    numbers = {
        name: value if isinstance(value, int | float) else np.nan for name, value in values.items()
    }
    columns = {name: np.array([value]) for name, value in side_by_side(numbers, metrics).items()}
    feasible = all(constraint.excess(columns)[0] <= 0 for constraint in problem.constraints)
    return {
        "status": "feasible" if feasible else "infeasible",
        "variables": values,
        "objectives": {
            objective.text: objective.expression(columns)[0] for objective in problem.objectives
        },
        "metrics": metrics,
    }


def _limits_reached(archive: Archive, row: int) -> dict[str, Any]:
    problem, scores = archive.problem, archive.scores[row : row + 1]
    if scores.failed[0]:
        return {"active_bounds": {}, "active_constraints": [], "broken_constraints": []}
    excesses = zip(problem.constraints, scores.excess[0], strict=True)
    return {
        "active_bounds": active_bounds(problem.space, archive.designs[row]),
        "active_constraints": active_constraints(archive, row) if scores.feasible[0] else [],
        "broken_constraints": [constraint.text for constraint, excess in excesses if excess > 0],
    }


def _convergence(search: Search) -> dict[str, Any]:
    # `history` has the best feasible cost so far, by the number of evaluations.
    history, sign = improvements(search.current_scores()), search.problem.objectives[0].sign
    return {"evaluations": list(history), "best": [sign * cost for cost in history.values()]}


def _profiles_through_best(
    archive: Archive, landscape: Landscape
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the summary's entries on the objective along each variable, through the optimum.

    The notices name each variable along which a better design turned up.

    `landscape` evaluates these profiles. `within_1_percent` has the values of each variable that
    keep the objective within the share `NEAR_BEST` of the best. A design counts as better if it
    gains a tenth of that share.
    """
    sign, best = archive.problem.objectives[0].sign, archive.scores.merit().min()
    profiles, near_best, doubts = {}, {}, []
    for variable, profile in zip(
        archive.problem.space.variables, landscape.profiles(), strict=True
    ):
        near_best[variable.name] = profile.near_best
        profiles[variable.name] = {
            "values": profile.values,
            "objective": sign * profile.scores.costs[:, 0],
            "feasible": profile.scores.feasible,
        }
        if profile.scores.merit().min() < best - NEAR_BEST / 10 * abs(best):
            doubts.append(
                notice("not_the_optimum", "algorithm.evaluations", variable=variable.name)
            )
    return {"profiles": profiles, "within_1_percent": near_best}, doubts


def _front_entries(archive: Archive, rows: Rows) -> dict[str, Any]:
    """Return the summary's entries on a Pareto front, whose designs are these rows of the archive.

    An end is the design that is best in one objective. The hypervolume shows how the front grew
    with the evaluations. It is measured between `ideal`, the best of each objective, and
    `reference`, a little beyond the worst.
    """
    problem, costs = archive.problem, archive.scores.costs[rows]
    ideal, span = fronts.extent(costs)
    history = fronts.hypervolume_history(archive.scores, costs)
    ends = zip(problem.objectives, rows[costs.argmin(axis=0)], strict=True)
    return {
        "front_size": len(rows),
        "front_ends": {objective.text: design_at(archive, row) for objective, row in ends},
        "hypervolume": {
            "ideal": _by_objective(problem, ideal),
            "reference": _by_objective(problem, ideal + fronts.REFERENCE * span),
            "evaluations": list(history),
            "values": list(history.values()),
        },
    }


def _range_key(plan: Plan, case: int, name: str, bound: float) -> str:
    """Return the study's key that sets this bound: the alternative's range, or the variable's."""
    alternative = plan.alternative(case)
    if (
        alternative
        and name in alternative.ranges
        and bound not in plan.file.keys.variables[name].ends
    ):
        return f"alternatives.{plan.cases[case][ALTERNATIVE]}.ranges.{name}"
    return f"variables.{name}.range"


def _limit_notices(
    plan: Plan, case: int, subject: Subject, entry: dict[str, Any]
) -> Iterator[Notice]:
    """Yield the warnings that a case's best design failed, breaks a limit or lies at one.

    `entry` is the case's entry in the summary. A size at its lower bound has warnings of its own:
    `does_without` if that bound is 0, and `adds_nothing` if it is what is built already.
    """
    broken = entry["broken_constraints"]
    if entry["best"]["status"] == "failed":
        wanted = " and ".join(plan.file.keys.objectives) or "any metric"
        yield notice("no_value", "objectives", wanted=wanted)
    elif broken and plan.searches:
        yield notice("none_feasible", "constraints", constraints=broken)
    elif broken:
        yield notice("limits_broken", "constraints", subject=subject.noun, constraints=broken)
    for variable in plan.problem.space.variables:
        if side := entry["active_bounds"].get(variable.name):
            bound = variable.low if side == "lower" else variable.high
            path = plan.model.paths[variable.name][0]
            code = "at_bound"
            if side == "lower" and subject.is_size(path) and bound in (0, subject.built_size(path)):
                code = "adds_nothing" if bound else "does_without"
            yield notice(
                code,
                _range_key(plan, case, variable.name, bound),
                variable=variable.name,
                side=side,
                bound=bound,
                unit=subject.input_unit(path),
            )
    if plan.searches:
        for text in entry["active_constraints"]:
            yield notice("constraint_active", "constraints", constraint=text)


def _failure_notices(plan: Plan, case: int, archive: Archive) -> Iterator[Notice]:
    """Yield the warnings on designs that have no metrics at all, or no value for an objective."""
    model, failed = plan.model, archive.scores.failed
    empty_rows = np.flatnonzero(np.isnan(archive.metrics).all(axis=1))
    if len(empty_rows):
        design = model.columns(archive.designs[empty_rows[:1]])
        run = model.run_name(case, int(empty_rows[0]))
        # The subject explains the first of them, and the rest need no second warning.
        if cause := model.variant(case).why_failed(design, run, len(empty_rows), len(archive)):
            yield cause
            failed = np.delete(failed, empty_rows)
    if plan.searches and failed.any():
        yield notice("designs_without_value", "objectives", failed=failed.sum(), count=len(archive))


def conclude(plan: Plan, case: int, search: Search, probe: Measure) -> Outcome:
    """Make a case's outcome from its finished search.

    `plan` is the plan as this case sees it, and `probe` evaluates further designs around the best
    one.
    """
    archive, subject = search.archive, plan.model.variant(case)
    scores, best = archive.scores, 0
    front = np.empty(0, dtype=np.intp)
    runners_up: list[int] = []
    details: dict[str, Any] = {}
    doubts: list[Notice] = []
    if plan.searches:
        best = search.best()
        details["as_given"] = as_given(plan, case)
    if plan.kind == "search":
        details["convergence"] = _convergence(search)
        details["converged"] = search.converged
        if scores.feasible[best] and not subject.slow:
            landscape = Landscape(archive, probe)
            runners_up = landscape.runners_up(search.optima)
            surroundings, doubts = _profiles_through_best(archive, landscape)
            details |= surroundings
        details["runners_up"] = [design_at(archive, row) for row in runners_up]
    if plan.kind == "front" and scores.feasible.any():
        front = fronts.front_rows(scores)
        best = int(front[fronts.compromise(scores.costs[front])])
        details |= _front_entries(archive, front)

    entry = {
        "case": plan.cases[case],
        "overrides": plan.model.cases[case],
        "evaluations": len(archive),
        "failed": int(scores.failed.sum()),
        "best": design_at(archive, best),
        **_limits_reached(archive, best),
        **details,
    }
    if plan.file.keys.alternatives:
        entry["held"] = list(plan.problem.held)
    notices = [*_limit_notices(plan, case, subject, entry), *_failure_notices(plan, case, archive)]
    notices += [*map(worded, search.notes), *doubts]
    # The subject may warn of the metrics of all designs together, and of the best design itself.
    notices += subject.doubts(dict(zip(plan.problem.metric_names, archive.metrics.T, strict=True)))
    best_design = plan.model.by_path(entry["best"]["variables"])
    best_design_notices = [] if scores.failed[best] else subject.notices(best_design)
    notices += best_design_notices
    return Outcome(archive, best, front, runners_up, entry, notices, best_design_notices)


def with_uncertainty(plan: Plan, case: int, outcome: Outcome, jobs: int) -> Outcome:
    """Add the samples and statistics of the best design to an outcome, if the subject has any."""
    if not plan.model.subject.sampled or outcome.archive.scores.failed[outcome.best]:
        return outcome
    design = plan.model.of_case(case).columns(outcome.archive.designs[[outcome.best]])
    if (assessment := plan.model.variant(case).assess(design, jobs)) is None:
        return outcome
    case_columns = pd.DataFrame(
        {path: [value] * len(assessment.samples) for path, value in plan.cases[case].items()}
    )
    return replace(
        outcome,
        summary=outcome.summary | assessment.entry,
        notices=[*outcome.notices, *assessment.notices],
        samples=pd.concat([case_columns, assessment.samples], axis=1),
    )
