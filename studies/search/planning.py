"""Binds a study file to its subject, and finds every fault before any work starts."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solvarme.base.errors import InputError, suggest
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.expressions import (
    Expression,
    ExpressionError,
    UnknownNameError,
    parse_expression,
)
from solvarme.optimizer.problem import Constraint, Objective, Problem
from solvarme.optimizer.space import Space, Variable
from solvarme.optimizer.uncertainty import STATISTIC
from solvarme.studies.file.reading import StudyFile
from solvarme.studies.file.schema import (
    ALTERNATIVE,
    MAX_DESIGNS,
    MAX_SEARCH_CASES,
    MAX_SWEEP_CASES,
    OWN_COLUMNS,
    VariableKeys,
)
from solvarme.studies.search.own_metrics import OwnMetrics, check_own_metrics
from solvarme.studies.search.plan import Plan
from solvarme.studies.storing.differences import differences
from solvarme.studies.storing.folder import jsonable
from solvarme.studies.subjects.subject import CaseModel, Subject


class _Faults:
    def __init__(self, file: StudyFile) -> None:
        self.file = file
        self.found: list[str] = []

    def add(self, key: str, text: str) -> None:
        self.found.append(self.file.fault(key, text))

    @contextmanager
    def under(self, key: str, known: tuple[str, ...] = (), text: str = "") -> Iterator[None]:
        """Collect the block's faults, placed at a key of the study file."""
        try:
            yield
        except UnknownNameError as error:
            metric, _, statistic = error.name.rpartition(".")
            advice = suggest(error.name, known)
            if metric in known and STATISTIC.fullmatch(statistic):
                advice = (
                    "a statistic needs an uncertainty block, and is written after its metric, as "
                    "in npv.p10"
                )
            self.add(key, f"{text}{error}; {advice}")
        except ExpressionError as error:
            self.add(key, f"{text}{error}")
        except InputError as error:
            # The subject knows the value only as an override; the study knows its line.
            bare = (fault.bare for fault in error.faults)
            self.found += [f"{self.file.origins.where(key)}: {key}: {item}" for item in bare]

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def _listed(key: str, values: list[Any], faults: _Faults) -> list[Any]:
    values = list(jsonable(values))
    texts = [repr(float(item) if type(item) is int else item) for item in values]
    if len(set(texts)) < len(texts):
        faults.add(key, "lists a value twice; keep one")
    return values


def _starts(file: StudyFile, subject: Subject) -> dict[str, Any]:
    return {
        name: subject.located(keys.start, keys.paths[0], file.folder_of(f"variables.{name}.values"))
        for name, keys in file.keys.variables.items()
        if keys.start is not None
    }


def _check_algorithm(file: StudyFile, space: Space, faults: _Faults) -> None:
    for key, text in file.options.faults(space) if len(space) else ():
        faults.add(key, text)
    for variable in space.variables:
        if variable.is_open and file.options.needs_ends(variable):
            advice = "give both ends, or use hooke-jeeves with its length under algorithm.steps"
            faults.add(f"variables.{variable.name}.range", f"is open; {advice}")


def _variable(name: str, keys: VariableKeys, subject: Subject, faults: _Faults) -> Variable:
    if keys.range is None:
        key = f"variables.{name}.values"
        values, folder = _listed(key, keys.values or [], faults), faults.file.folder_of(key)
        found = (subject.located(value, keys.paths[0], folder) for value in values)
        return Variable(name, values=tuple(found))
    low, high = keys.ends
    if None in keys.range and not subject.takes_open_ranges:
        faults.add(
            f"variables.{name}.range",
            "is open at one end, which is allowed only with an external simulator; give both ends",
        )
        faults.raise_any()
    wraps = all(subject.period(path) == high - low for path in keys.paths)
    return Variable(name, low, high, keys.step, keys.log, wraps and not keys.log)


def _check_variables(model: CaseModel, subject: Subject, faults: _Faults) -> None:
    for variable in model.space.variables:
        if variable.values:
            trials = variable.decode(variable.levels(0))
        else:
            # An inner value too, so that a key that takes whole numbers refuses a plain range.
            second = variable.low + (variable.step or (variable.high - variable.low) / math.pi)
            trials = np.array([variable.low, variable.high, second])
        for path in model.paths[variable.name]:
            with faults.under(f"variables.{variable.name}"):
                for part in (trials,) if variable.values else (trials[:2], trials[2:]):
                    subject.check({path: part})


def _own_columns(file: StudyFile) -> list[str]:
    return [*OWN_COLUMNS, *file.keys.cases, *[ALTERNATIVE] * bool(file.keys.alternatives)]


def _free(file: StudyFile, alternative: str) -> list[str]:
    named = file.keys.alternatives[alternative].variables
    return list(file.keys.variables) if named is None else named


def _own_space(file: StudyFile, alternative: str, space: Space, faults: _Faults) -> Space:
    own = {it.name: it for it in space.variables if it.name in _free(file, alternative)}
    for name, (low, high) in file.keys.alternatives[alternative].ranges.items():
        key, whole = f"alternatives.{alternative}.ranges.{name}", own.get(name)
        if whole is None:
            faults.add(key, f"is not a variable of this alternative; {suggest(name, own)}")
        elif whole.values:
            faults.add(key, "is for a variable with listed values; remove it")
        elif not whole.low <= low < high <= whole.high:
            ends = f"[{whole.low:.10g}, {whole.high:.10g}]"
            faults.add(key, f"must rise, and lie within the variable's range {ends}; change one")
        elif whole.step and high - low < whole.step:
            faults.add(key, "is narrower than the variable's step; widen it")
        elif whole.step and not math.isclose(whole.nearest(low), low):
            faults.add(key, f"starts between two steps; start it at {whole.nearest(low):.10g}")
        else:
            own[name] = replace(whole, low=low, high=high, wraps=False)
    return Space(list(own.values()))


def _check_alternatives(file: StudyFile, subject: Subject, faults: _Faults) -> None:
    keys = file.keys
    if keys.alternatives and not subject.appraised:
        faults.add("alternatives", "needs a scenario; with a simulator, use cases")
    for name, alternative in keys.alternatives.items():
        key, owners = f"alternatives.{name}", {path: f"cases.{path}" for path in keys.cases}
        for variable in _free(file, name):
            if variable in keys.variables:
                owners |= dict.fromkeys(keys.variables[variable].paths, f"variables.{variable}")
            else:
                advice = suggest(variable, keys.variables) if keys.variables else "add it there"
                faults.add(
                    f"{key}.variables", f"has {variable!r}, which is not under variables; {advice}"
                )
        for path in alternative.set.keys() & owners.keys():
            faults.add(f"{key}.set", f"sets {path}, and so does {owners[path]}; keep one")
    faults.raise_any()


def _changes(file: StudyFile, subject: Subject, case: Mapping[str, Any]) -> dict[str, Any]:
    """What a case and its alternative set in the subject."""
    keys = file.keys
    given = [(f"cases.{path}", path, case[path]) for path in keys.cases]
    if keys.alternatives:
        key = f"alternatives.{case[ALTERNATIVE]}.set"
        own = keys.alternatives[case[ALTERNATIVE]].set
        given += [(f"{key}.{path}", path, jsonable(it)) for path, it in own.items()]
    return {path: subject.located(it, path, file.folder_of(key)) for key, path, it in given}


def _case_key(file: StudyFile, case: Mapping[str, Any]) -> str:
    if file.keys.alternatives and not file.keys.cases:
        return f"alternatives.{case[ALTERNATIVE]}"
    return f"cases.{next(iter(case))}" if len(case) == 1 else "cases"


def _check_clashes(file: StudyFile, metric_names: list[str], faults: _Faults) -> None:
    owners = {path: f"cases.{path}" for path in file.keys.cases}
    for name, keys in file.keys.variables.items():
        key = f"variables.{name}"
        if name in (*metric_names, *_own_columns(file)):
            faults.add(key, "has the name of another result column; rename it")
        if not re.match(r"[^\W\d]", name):
            faults.add(key, "needs a name that starts with a letter; rename it")
        for path in keys.paths:
            if path in owners:
                advice = ", and narrow it under an alternative's ranges" * bool(
                    file.keys.alternatives and path not in file.keys.cases
                )
                faults.add(key, f"sets {path}, and so does {owners[path]}; keep one{advice}")
            owners[path] = key


def _check_kind(file: StudyFile, faults: _Faults) -> None:
    keys, name = file.keys, file.keys.algorithm.name.lower()
    if not (keys.variables or keys.cases or keys.alternatives or keys.uncertainty):
        faults.add("variables", "is missing; give variables to search, or cases to sweep")
    if keys.variables and not keys.objectives:
        faults.add("objectives", "is missing; add one, as in objectives: {net_lcoh: min}")
    if len(keys.objectives) > 1 and not ALGORITHMS[name].fronts:
        able = ", ".join(name for name, algorithm in ALGORITHMS.items() if algorithm.fronts)
        faults.add("algorithm.name", f"is {name}, which takes one objective; choose from {able}")


def _evaluations(file: StudyFile, space: Space, cases: int, faults: _Faults) -> int:
    keys, evaluations = file.keys.algorithm, file.evaluations
    if not len(space):
        return 1
    if (size := file.options.designs(space)) is not None:
        if size * cases > MAX_DESIGNS:
            faults.add(
                "algorithm",
                f"asks for a grid of {size * cases:,.0f} designs, past the limit of "
                f"{MAX_DESIGNS:,}; use larger steps or fewer points, or name: auto",
            )
        elif keys.evaluations and size > keys.evaluations:
            faults.add(
                "algorithm.evaluations",
                f"is {keys.evaluations}, but the grid has {size:,.0f} designs; raise or remove it",
            )
        return int(min(size, MAX_DESIGNS))
    if evaluations * cases > MAX_DESIGNS:
        faults.add(
            "algorithm.evaluations",
            f"is {evaluations} in each of {cases} cases, past the limit of {MAX_DESIGNS:,} "
            "designs in a study; lower it",
        )
    return evaluations


def _cases(file: StudyFile, faults: _Faults) -> tuple[dict[str, list[Any]], list[dict[str, Any]]]:
    values = {path: _listed(f"cases.{path}", it, faults) for path, it in file.keys.cases.items()}
    if file.keys.alternatives:
        values[ALTERNATIVE] = list(file.keys.alternatives)
    count = math.prod(map(len, values.values()))
    if count > (limit := MAX_SEARCH_CASES if file.keys.variables else MAX_SWEEP_CASES):
        faults.add(
            "cases",
            f"has {count:,} combinations, past the limit of {limit:,}; list fewer, "
            "or make them variables with the grid algorithm",
        )
        return values, []
    return values, [
        dict(zip(values, it, strict=True)) for it in itertools.product(*values.values())
    ]


def _check_share(constraint: str, subject: Subject) -> None:
    """Refuse `solar_fraction >= 25` before a search spends its budget on it."""
    plain = re.fullmatch(r"\s*([\w.]+)\s*[<>≤≥]=?\s*(\d+\.?\d*)\s*", constraint)
    if plain and subject.metric_unit(plain[1]) == "%" and (limit := float(plain[2])) > 1:
        raise ExpressionError(f"compares a share with {limit:g}; write {limit / 100:g}")


def _goals(
    file: StudyFile, subject: Subject, known: tuple[str, ...], faults: _Faults
) -> tuple[list[Objective], list[Constraint], dict[str, Expression]]:
    objectives, constraints, terms = [], [], {}
    under = partial(faults.under, known=known)
    for text, direction in file.keys.objectives.items():
        with under(f"objectives.{text}"):
            objectives.append(Objective.parse(text, known, maximise=direction == "max"))
    for position, text in enumerate(file.keys.constraints):
        with under(f"constraints.{position}", text=f"({text[:80]}) "):
            constraints.append(Constraint.parse(text, known))
            _check_share(text, subject)
    # Overrides may take away what the file's published points refer to; those are then left out.
    published = _Faults(file) if file.is_changed else faults
    for position, point in enumerate(file.keys.published):
        for text in point.values:
            with published.under(f"published.{position}.values.{text}", known):
                terms[text] = parse_expression(text, known)
        for path in point.case.keys() - set(_own_columns(file)[len(OWN_COLUMNS) :]):
            advice = suggest(path, file.keys.cases)
            published.add(f"published.{position}.case.{path}", f"is not under cases; {advice}")
    return objectives, constraints, terms


def make_plan(file: StudyFile, subject: Subject, own_metrics: OwnMetrics | None = None) -> Plan:
    keys, faults, own = file.keys, _Faults(file), own_metrics or {}
    _check_kind(file, faults)
    space = Space([_variable(name, it, subject, faults) for name, it in keys.variables.items()])
    _check_alternatives(file, subject, faults)
    case_values, cases = _cases(file, faults)
    paths = {name: variable.paths for name, variable in keys.variables.items()}
    changes = [_changes(file, subject, case) for case in cases]
    held = subject.held_for({*itertools.chain(*paths.values(), *changes)})
    own_spaces = {name: _own_space(file, name, space, faults) for name in keys.alternatives}
    faults.raise_any()
    free = [own_spaces[case[ALTERNATIVE]] for case in cases if keys.alternatives]
    metric_names = list(subject.metric_names)
    model = CaseModel(subject, [held | it for it in changes], space, paths, metric_names, free)
    evaluations = 1
    for own_space in free[: len(own_spaces)] or [space]:
        _check_algorithm(file, own_space, faults)
        evaluations = max(evaluations, _evaluations(file, own_space, len(cases), faults))

    provenance, case_provenance = jsonable(subject.provenance()), []
    for number, case in enumerate(cases):
        with faults.under(_case_key(file, case)):
            variant = model.variant(number)
            _check_variables(model.of_case(number), variant, faults)
            metric_names += [name for name in variant.metric_names if name not in metric_names]
            case_provenance.append(differences(provenance, jsonable(variant.provenance())))
    if not case_provenance:
        _check_variables(model, subject, faults)

    _check_clashes(file, metric_names, faults)
    check_own_metrics(own, [*metric_names, *_own_columns(file), *keys.variables])
    known = (*metric_names, *own, *(item.name for item in space.variables if item.is_numeric))
    objectives, constraints, terms = _goals(file, subject, known, faults)
    faults.raise_any()
    return Plan(
        file=file,
        problem=Problem(space, [*metric_names, *own], objectives, constraints),
        model=model,
        case_values=case_values,
        cases=cases,
        algorithm_name=keys.algorithm.name.lower() if len(space) else "grid",
        evaluations=evaluations,
        published_terms=terms,
        case_provenance=case_provenance,
        starts=_starts(file, subject),
        own_metrics=own,
    )
