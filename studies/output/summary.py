"""A study's `summary.json`.

A `Plan` is a checked study. It is run once for each case, which is one combination of the values
under `cases` and of the alternatives, and is numbered from 0. A case's `Outcome` holds its entry in
the summary, its warnings as `notices`, its `archive` of all evaluated designs, and the row of the
`best`. The subject is the plant or program that is studied, and its provenance is the record of all
that its metrics depend on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solvarme.base.wording.notices import Notice, notice, worded
from solvarme.optimizer.space import Variable
from solvarme.studies.search.outcome import Outcome
from solvarme.studies.search.plan import Plan, case_label
from solvarme.studies.storing.data_files import checksums_of
from solvarme.studies.storing.folder import jsonable
from solvarme.studies.storing.formats import stamp

_MOST_CASES_NAMED = 3


def _variable_record(variable: Variable, plan: Plan) -> dict[str, Any]:
    # `paths` are the keys that the variable sets. It `wraps` if its range is a full turn.
    keys: dict[str, Any] = {"name": variable.name, "paths": plan.model.paths[variable.name]}
    if variable.name in plan.starts:
        keys["start"] = plan.starts[variable.name]
    if variable.values:
        return keys | {"values": variable.values}
    return keys | {
        "range": [variable.low, variable.high],
        "step": variable.step,
        "log": variable.log,
        "wraps": variable.wraps,
    }


def resolved_inputs(plan: Plan) -> dict[str, Any]:
    """Return all that the result depends on, as JSON. Where order matters, it is in lists."""
    keys, problem = plan.file.keys, plan.problem
    algorithm = {"name": plan.algorithm_name, "evaluations": plan.evaluations}
    inputs: dict[str, Any] = jsonable(
        {
            "variables": [_variable_record(variable, plan) for variable in problem.space.variables],
            "objectives": [
                {"name": name, "direction": direction}
                for name, direction in keys.objectives.items()
            ],
            "constraints": keys.constraints,
            "cases": [
                {"path": path, "values": values} for path, values in plan.case_values.items()
            ],
            "algorithm": algorithm | plan.file.options.model_dump(),
            "seed": keys.seed,
            "subject": plan.model.subject.provenance(),
            "subject_by_case": plan.case_provenance,
        }
    )
    # A file that only a variable, a case or an uncertain input names is in no provenance.
    listed = [inputs["variables"], list(plan.model.cases), inputs["subject"].get("uncertainty")]
    if not keys.simulator and (checksums := checksums_of(listed)):
        inputs["checksums"] = checksums
    if keys.alternatives:
        inputs["alternatives"] = [
            {"name": name}
            | jsonable(alternative.model_dump(exclude=None if alternative.ranges else {"ranges"}))
            for name, alternative in keys.alternatives.items()
        ]
    if plan.own_metrics:
        inputs["own_metrics"] = list(plan.own_metrics)
    return inputs


def _published_rows(plan: Plan, outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    """Return a row for each published figure, with the study's value beside it.

    That value is NaN unless the figure belongs to one case, which has one feasible best design.

    A published figure is one from elsewhere, which the study file lists for comparison.
    `plan.published_terms` has the parsed expression for each figure's name.
    """
    rows = []
    for point in plan.file.keys.published:
        pairs = zip(plan.cases, outcomes, strict=True)
        matches = [outcome for case, outcome in pairs if point.case.items() <= case.items()]
        columns = None
        if len(matches) == 1 and plan.kind != "front":
            archive, best_rows = matches[0].archive, [matches[0].best]
            if archive.scores.feasible[best_rows[0]]:
                columns = archive.problem.columns(
                    archive.designs[best_rows], archive.metrics[best_rows]
                )
        for name, value in point.values.items():
            if expression := plan.published_terms.get(name):
                computed = expression(columns)[0] if columns else np.nan
                figures = {"name": name, "published": value, "computed": computed}
                rows.append({"case": point.case, **figures, "source": point.source})
    return rows


def _study_notices(plan: Plan) -> Iterator[Notice]:
    """Yield the warnings on the study as a whole.

    They are the notes from making its file, each override that a case or variable replaces, and
    that the published figures are for a scenario which the caller has changed.
    """
    file = plan.file
    yield from map(worded, file.notes)
    varied = {*plan.case_values, *(path for paths in plan.model.paths.values() for path in paths)}
    yield from (
        notice("override_varied", path) for path in file.scenario_overrides if path in varied
    )
    changed = [*file.scenario_overrides, *(["scenario"] if file.is_overridden("scenario") else [])]
    if file.keys.published and changed:
        yield notice("published_for_another", "published", paths=changed)


def _cases_by_notice(
    plan: Plan, outcomes: Sequence[Outcome], run_notices: Sequence[Notice]
) -> dict[Notice, list[int]]:
    """Map each distinct notice to the cases that it holds for, or to [] if it holds for all."""
    cases: dict[Notice, list[int]] = {}
    for case, outcome in enumerate(outcomes):
        for warning in dict.fromkeys(outcome.notices):
            cases.setdefault(warning, []).append(case)
    case_notices = {
        warning: numbers if len(numbers) < len(outcomes) else []
        for warning, numbers in cases.items()
    }
    return {warning: [] for warning in (*run_notices, *_study_notices(plan))} | case_notices


def _warning_texts(plan: Plan, cases_by_notice: dict[Notice, list[int]]) -> Iterator[str]:
    """Yield each warning's text, prefixed by the cases that it holds for unless it holds for all.

    Notices that read alike are merged.
    """
    by_text: dict[str, list[int]] = {}
    for warning, cases in cases_by_notice.items():
        by_text.setdefault(warning.text, []).extend(cases)
    for text, cases in by_text.items():
        if len(cases) in (0, len(plan.cases)):
            yield text
        elif len(cases) <= _MOST_CASES_NAMED:
            yield f"{'; '.join(case_label(plan.cases[case]) for case in sorted(cases))}: {text}"
        else:
            yield f"{len(cases)} cases: {text}"


def summarise(
    plan: Plan,
    inputs: dict[str, Any],
    outcomes: Sequence[Outcome],
    *,
    as_given: dict[str, Any] | None,
    optuna: str | None,
    notices: Sequence[Notice],
    verdict: dict[str, Any],
) -> dict[str, Any]:
    """Return the content of `summary.json`.

    `inputs` is the result of `resolved_inputs`. `as_given` has the variables and metrics of the
    subject with nothing changed, and `optuna` is the file or URL where the trials are recorded.
    `notices` are those of the run itself. `verdict` holds the summary's entries on what to build,
    `verdict` and `ranking`, and is empty for a simulator.
    """
    cases_by_notice = _cases_by_notice(plan, outcomes, notices)
    # A notice gets a record for each of its cases, or one with the case None if it holds for all.
    records = [
        replace(warning, case=case).record()
        for warning, cases in cases_by_notice.items()
        for case in list[int | None](cases) or [None]
    ]
    entries = [
        outcome.summary | {"warnings": list(dict.fromkeys(map(str, outcome.notices)))}
        for outcome in outcomes
    ]
    subject = plan.model.subject
    summary: dict[str, Any] = jsonable(
        stamp()
        | {
            "kind": plan.kind,
            "name": plan.name,
            "scenario": plan.file.keys.scenario,
            "currency": subject.currency,
            "seed": plan.file.keys.seed,
            "evaluations": sum(len(outcome.archive) for outcome in outcomes),
            "warnings": list(_warning_texts(plan, cases_by_notice)),
            "notices": records,
            "as_given": as_given,
            "cases": entries,
            **verdict,
            "published": _published_rows(plan, outcomes),
            "optuna": optuna,
            "inputs": inputs,
        }
    )
    return summary
