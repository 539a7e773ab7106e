"""A study's `summary.json`."""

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


def _variable(variable: Variable, plan: Plan) -> dict[str, Any]:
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
    """All that the result depends on. Where order matters, entries are in lists."""
    keys, problem = plan.file.keys, plan.problem
    algorithm = {"name": plan.algorithm_name, "evaluations": plan.evaluations}
    inputs: dict[str, Any] = jsonable(
        {
            "variables": [_variable(variable, plan) for variable in problem.space.variables],
            "objectives": [
                {"name": name, "direction": way} for name, way in keys.objectives.items()
            ],
            "constraints": keys.constraints,
            "cases": [{"path": path, "values": it} for path, it in plan.case_values.items()],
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
            {"name": name} | jsonable(it.model_dump(exclude=None if it.ranges else {"ranges"}))
            for name, it in keys.alternatives.items()
        ]
    if plan.own_metrics:
        inputs["own_metrics"] = list(plan.own_metrics)
    return inputs


def _published(plan: Plan, outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    """A row for each figure. It has a computed value if it names one case's one best design."""
    rows = []
    for point in plan.file.keys.published:
        pairs = zip(plan.cases, outcomes, strict=True)
        matches = [outcome for case, outcome in pairs if point.case.items() <= case.items()]
        columns = None
        if len(matches) == 1 and plan.kind != "front":
            archive, row = matches[0].archive, [matches[0].best]
            if archive.scores.feasible[row[0]]:
                columns = archive.problem.columns(archive.designs[row], archive.metrics[row])
        for name, value in point.values.items():
            if term := plan.published_terms.get(name):
                computed = term(columns)[0] if columns else np.nan
                figures = {"name": name, "published": value, "computed": computed}
                rows.append({"case": point.case, **figures, "source": point.source})
    return rows


def _of_the_study(plan: Plan) -> Iterator[Notice]:
    file = plan.file
    yield from map(worded, file.notes)
    varied = {*plan.case_values, *(path for paths in plan.model.paths.values() for path in paths)}
    yield from (notice("override_varied", it) for it in file.scenario_overrides if it in varied)
    changed = [*file.scenario_overrides, *(["scenario"] if file.is_overridden("scenario") else [])]
    if file.keys.published and changed:
        yield notice("published_for_another", "published", paths=changed)


def _placed(
    plan: Plan, outcomes: Sequence[Outcome], more: Sequence[Notice]
) -> dict[Notice, list[int]]:
    """Each notice once, with its cases; with none, if it holds for all."""
    cases: dict[Notice, list[int]] = {}
    for case, outcome in enumerate(outcomes):
        for found in dict.fromkeys(outcome.notices):
            cases.setdefault(found, []).append(case)
    placed = {found: own if len(own) < len(outcomes) else [] for found, own in cases.items()}
    return {found: [] for found in (*more, *_of_the_study(plan))} | placed


def _warnings(plan: Plan, placed: dict[Notice, list[int]]) -> Iterator[str]:
    """Notices whose numbers round alike stand once."""
    by_text: dict[str, list[int]] = {}
    for found, cases in placed.items():
        by_text.setdefault(found.text, []).extend(cases)
    for text, cases in by_text.items():
        if len(cases) in (0, len(plan.cases)):
            yield text
        elif len(cases) <= _MOST_CASES_NAMED:
            yield f"{'; '.join(case_label(plan.cases[it]) for it in sorted(cases))}: {text}"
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
    """`notices` are those of the run itself."""
    placed = _placed(plan, outcomes, notices)
    records = [
        replace(found, case=case).record()
        for found, cases in placed.items()
        for case in list[int | None](cases) or [None]
    ]
    entries = [
        it.summary | {"warnings": list(dict.fromkeys(map(str, it.notices)))} for it in outcomes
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
            "warnings": list(_warnings(plan, placed)),
            "notices": records,
            "as_given": as_given,
            "cases": entries,
            **verdict,
            "published": _published(plan, outcomes),
            "optuna": optuna,
            "inputs": inputs,
        }
    )
    return summary
