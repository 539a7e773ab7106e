"""Binds a study file to its subject, and finds every fault before any work starts.

The subject is the plant or program that is studied, and a path is the dotted name of one of its
inputs. A variable sets one or more paths, and a `Space` is the variables of a search. The study is
repeated for each case: one combination of the values under `cases`, as a dict by path. An
alternative is a named way to build, with its own settings and choice of variables. Its name stands
in a case under `ALTERNATIVE`.

`file.keys` are the study's checked keys, and `file.options` are its algorithm's. `subject.located`
returns a listed value as the subject takes it, such as a file name made absolute. Faults are
gathered in `_Faults`, each at a dotted `key` of the study file, and raised together.
"""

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
from solvarme.optimizer.problem import Constraint, Objective, Problem, metric_column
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
from solvarme.studies.subjects.subject import CaseModel, Choices, Subject


class _Faults:
    def __init__(self, file: StudyFile) -> None:
        self.file = file
        self.messages: list[str] = []

    def add(self, key: str, text: str) -> None:
        self.messages.append(self.file.fault(key, text))

    @contextmanager
    def under(self, key: str, known: tuple[str, ...] = (), text: str = "") -> Iterator[None]:
        """Collect the faults that the `with` block raises, placed at a key of the study file.

        `known` holds the names to suggest for an unknown one, and `text` is put before the fault of
        an expression.
        """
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
            self.messages += [f"{self.file.origins.where(key)}: {key}: {fault}" for fault in bare]

    def raise_any(self) -> None:
        if self.messages:
            raise InputError(*self.messages)


def _distinct_values(key: str, values: list[Any], faults: _Faults) -> list[Any]:
    """Return listed values as JSON holds them, and add a fault if one is there twice."""
    values = list(jsonable(values))
    # 2 and 2.0 are the same value.
    texts = [repr(float(value) if type(value) is int else value) for value in values]
    if len(set(texts)) < len(texts):
        faults.add(key, "lists a value twice; keep one")
    return values


def _starts(file: StudyFile, subject: Subject) -> dict[str, Any]:
    return {
        name: subject.for_plan(
            subject.located(keys.start, keys.paths[0], file.folder_of(f"variables.{name}.values")),
            keys.paths[0],
        )
        for name, keys in file.keys.variables.items()
        if keys.start is not None
    }


def _check_algorithm(file: StudyFile, space: Space, faults: _Faults) -> None:
    if len(space):
        for key, text in file.options.faults(space):
            faults.add(key, text)
    for variable in space.variables:
        if variable.is_open and file.options.needs_ends(variable):
            advice = "give both ends, or use hooke-jeeves with its length under algorithm.steps"
            faults.add(f"variables.{variable.name}.range", f"is open; {advice}")


def _make_variable(name: str, keys: VariableKeys, subject: Subject, faults: _Faults) -> Variable:
    if keys.range is None:
        key = f"variables.{name}.values"
        values = _distinct_values(key, keys.values or [], faults)
        folder = faults.file.folder_of(key)
        located = (subject.located(value, keys.paths[0], folder) for value in values)
        planned = (subject.for_plan(value, keys.paths[0]) for value in located)
        return Variable(name, values=tuple(planned))
    low, high = keys.ends
    if None in keys.range and not subject.takes_open_ranges:
        faults.add(
            f"variables.{name}.range",
            "is open at one end, which is allowed only with an external simulator; give both ends",
        )
        faults.raise_any()
    # A range of one whole period, such as 0° to 360° of azimuth, has no ends.
    wraps = all(subject.period(path) == high - low for path in keys.paths)
    return Variable(name, low, high, keys.step, keys.log, wraps and not keys.log)


def _check_variables(model: CaseModel, subject: Subject, faults: _Faults) -> None:
    """Try each variable's listed values, or the ends of its range, at each of its paths."""
    for variable in model.space.variables:
        if variable.values:
            # These are all the listed values. The number of points, 0, matters only for a range.
            trials = variable.decode(variable.levels(0))
        else:
            # An inner value too, so that a key that takes whole numbers refuses a plain range.
            # Dividing by pi keeps it from being whole by chance.
            inner = variable.low + (variable.step or (variable.high - variable.low) / math.pi)
            trials = np.array([variable.low, variable.high, inner])
        for path in model.paths[variable.name]:
            with faults.under(f"variables.{variable.name}"):
                for part in (trials,) if variable.values else (trials[:2], trials[2:]):
                    subject.check({path: part})


def _case_columns(file: StudyFile) -> list[str]:
    return [*file.keys.cases, ALTERNATIVE] if file.keys.alternatives else list(file.keys.cases)


def _free_variables(file: StudyFile, alternative: str) -> list[str]:
    # These are the variables that the alternative may change: those that it names, or else all.
    named = file.keys.alternatives[alternative].variables
    return list(file.keys.variables) if named is None else named


def _alternative_space(file: StudyFile, alternative: str, space: Space, faults: _Faults) -> Space:
    """Return the variables that an alternative may change, narrowed to its ranges."""
    free = {
        variable.name: variable
        for variable in space.variables
        if variable.name in _free_variables(file, alternative)
    }
    for name, (low, high) in file.keys.alternatives[alternative].ranges.items():
        key, unnarrowed = f"alternatives.{alternative}.ranges.{name}", free.get(name)
        if unnarrowed is None:
            faults.add(key, f"is not a variable of this alternative; {suggest(name, free)}")
        elif unnarrowed.values:
            faults.add(key, "is for a variable with listed values; remove it")
        elif not unnarrowed.low <= low < high <= unnarrowed.high:
            ends = f"[{unnarrowed.low:.10g}, {unnarrowed.high:.10g}]"
            faults.add(key, f"must rise, and lie within the variable's range {ends}; change one")
        elif unnarrowed.step and high - low < unnarrowed.step:
            faults.add(key, "is narrower than the variable's step; widen it")
        elif unnarrowed.step and not math.isclose(unnarrowed.nearest(low), low):
            faults.add(key, f"starts between two steps; start it at {unnarrowed.nearest(low):.10g}")
        else:
            free[name] = replace(unnarrowed, low=low, high=high, wraps=False)
    return Space(list(free.values()))


def _check_alternatives(file: StudyFile, subject: Subject, faults: _Faults) -> None:
    keys = file.keys
    # Only a plant is `appraised` as an investment, which the ranking of alternatives needs.
    if keys.alternatives and not subject.appraised:
        faults.add("alternatives", "needs a scenario; with a simulator, use cases")
    for name, alternative in keys.alternatives.items():
        key = f"alternatives.{name}"
        key_by_path = {path: f"cases.{path}" for path in keys.cases}
        for variable in _free_variables(file, name):
            if variable in keys.variables:
                key_by_path |= dict.fromkeys(
                    keys.variables[variable].paths, f"variables.{variable}"
                )
            else:
                advice = suggest(variable, keys.variables) if keys.variables else "add it there"
                faults.add(
                    f"{key}.variables", f"has {variable!r}, which is not under variables; {advice}"
                )
        for path in alternative.set.keys() & key_by_path.keys():
            faults.add(f"{key}.set", f"sets {path}, and so does {key_by_path[path]}; keep one")
    faults.raise_any()


def _case_overrides(file: StudyFile, subject: Subject, case: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that a case and its alternative set in the subject, by path."""
    keys = file.keys
    settings = [(f"cases.{path}", path, case[path]) for path in keys.cases]
    if keys.alternatives:
        key = f"alternatives.{case[ALTERNATIVE]}.set"
        alternative_sets = keys.alternatives[case[ALTERNATIVE]].set
        settings += [
            (f"{key}.{path}", path, subject.for_plan(jsonable(value), path))
            for path, value in alternative_sets.items()
        ]
    return {
        path: subject.located(value, path, file.folder_of(key)) for key, path, value in settings
    }


def _variable_choices(file: StudyFile, space: Space) -> Choices:
    """List each path of these variables with each listed value, or else with its lowest."""
    return [
        (path, value)
        for variable in space.variables
        for path in file.keys.variables[variable.name].paths
        for value in variable.values or [variable.low]
    ]


def _with_baseline_held(
    file: StudyFile, subject: Subject, cases: list[dict[str, Any]], spaces: list[Space]
) -> list[dict[str, Any]]:
    """Return each case's overrides, with those that keep the existing plant as it is.

    Designs are compared with that plant. `spaces` has the variables of each case.
    """
    changes = [_case_overrides(file, subject, case) for case in cases]
    of_variables = {id(space): _variable_choices(file, space) for space in spaces}
    # One value of each kind is enough to tell which keys change.
    of_cases = {
        (path, repr(value) if isinstance(value, dict) else ""): (path, value)
        for change in changes
        for path, value in change.items()
    }
    varied = [*of_cases.values(), *itertools.chain(*of_variables.values())]
    overrides = []
    for change, space in zip(changes, spaces, strict=True):
        of_alternative = [pair for pair in change.items() if pair[0] not in file.keys.cases]
        chosen = [*of_alternative, *of_variables[id(space)]]
        # The pins come last, because a whole block would replace one that came before it.
        overrides.append(change | subject.held_for(change, chosen, varied))
    return overrides


def _case_key(file: StudyFile, case: Mapping[str, Any]) -> str:
    """Return the key of the study file at which a fault of this case is reported."""
    if file.keys.alternatives and not file.keys.cases:
        return f"alternatives.{case[ALTERNATIVE]}"
    return f"cases.{next(iter(case))}" if len(case) == 1 else "cases"


def _check_clashes(file: StudyFile, metric_names: list[str], faults: _Faults) -> None:
    """Refuse a variable whose name is unusable or taken, or whose path is set elsewhere too."""
    key_by_path = {path: f"cases.{path}" for path in file.keys.cases}
    for name, keys in file.keys.variables.items():
        key = f"variables.{name}"
        if name in (*metric_names, *OWN_COLUMNS, *_case_columns(file)):
            faults.add(key, "has the name of another result column; rename it")
        # The pattern matches a letter or an underscore.
        if not re.match(r"[^\W\d]", name):
            faults.add(key, "needs a name that starts with a letter; rename it")
        for path in keys.paths:
            if path in key_by_path:
                can_narrow = file.keys.alternatives and path not in file.keys.cases
                advice = ", and narrow it under an alternative's ranges" if can_narrow else ""
                faults.add(key, f"sets {path}, and so does {key_by_path[path]}; keep one{advice}")
            key_by_path[path] = key


def _check_goals_and_algorithm(file: StudyFile, faults: _Faults) -> None:
    keys, name = file.keys, file.keys.algorithm.name.lower()
    if not (keys.variables or keys.cases or keys.alternatives or keys.uncertainty):
        faults.add("variables", "is missing; give variables to search, or cases to sweep")
    if keys.variables and not keys.objectives:
        faults.add("objectives", "is missing; add one, as in objectives: {net_lcoh: min}")
    if len(keys.objectives) > 1 and not ALGORITHMS[name].fronts:
        able = ", ".join(name for name, algorithm in ALGORITHMS.items() if algorithm.fronts)
        faults.add("algorithm.name", f"is {name}, which takes one objective; choose from {able}")


def _budget(file: StudyFile, space: Space, cases: int, faults: _Faults) -> int:
    """Return how many designs each case may evaluate, and check the total against the limits.

    `cases` is the number of cases. An algorithm such as a grid fixes its number of designs itself.
    """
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


def _expand_cases(
    file: StudyFile, faults: _Faults
) -> tuple[dict[str, list[Any]], list[dict[str, Any]]]:
    """Return the listed values by path, and every combination. The alternatives vary fastest."""
    values = {
        path: _distinct_values(f"cases.{path}", listed, faults)
        for path, listed in file.keys.cases.items()
    }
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
        dict(zip(values, combination, strict=True))
        for combination in itertools.product(*values.values())
    ]


def _check_share(constraint: str, subject: Subject) -> None:
    """Refuse `solar_fraction >= 25` before a search spends its budget on it."""
    # A name, a comparison and a number, with nothing else.
    plain = re.fullmatch(r"\s*([\w.]+)\s*[<>≤≥]=?\s*(\d+\.?\d*)\s*", constraint)
    if plain and subject.metric_unit(plain[1]) == "%" and (limit := float(plain[2])) > 1:
        raise ExpressionError(f"compares a share with {limit:g}; write {limit / 100:g}")


def _parse_expressions(
    file: StudyFile, subject: Subject, known: tuple[str, ...], faults: _Faults
) -> tuple[list[Objective], list[Constraint], dict[str, Expression]]:
    """Parse the objectives, the constraints and the expressions of the published figures.

    `known` holds the names that they may use.
    """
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
    published_faults = _Faults(file) if file.is_changed else faults
    for position, point in enumerate(file.keys.published):
        for text in point.values:
            with published_faults.under(f"published.{position}.values.{text}", known):
                terms[text] = parse_expression(text, known)
        for path in point.case.keys() - set(_case_columns(file)):
            advice = suggest(path, file.keys.cases)
            published_faults.add(
                f"published.{position}.case.{path}", f"is not under cases; {advice}"
            )
    return objectives, constraints, terms


def make_plan(file: StudyFile, subject: Subject, own_metrics: OwnMetrics | None = None) -> Plan:
    """Check a study against its subject and return its plan, or raise `InputError`.

    `own_metrics` are a Python caller's functions that compute further metrics, by name.
    """
    keys = file.keys
    faults = _Faults(file)
    own_metrics = own_metrics or {}
    _check_goals_and_algorithm(file, faults)
    space = Space(
        [_make_variable(name, block, subject, faults) for name, block in keys.variables.items()]
    )
    _check_alternatives(file, subject, faults)
    case_values, cases = _expand_cases(file, faults)
    paths = {name: variable.paths for name, variable in keys.variables.items()}
    alternative_spaces = {
        name: _alternative_space(file, name, space, faults) for name in keys.alternatives
    }
    faults.raise_any()
    case_spaces = [alternative_spaces[case[ALTERNATIVE]] for case in cases if keys.alternatives]
    metric_names = list(subject.metric_names)
    overrides = _with_baseline_held(file, subject, cases, case_spaces or [space] * len(cases))
    model = CaseModel(subject, overrides, space, paths, metric_names, case_spaces)
    evaluations = 1
    # The first cases hold each alternative once.
    for searched_space in case_spaces[: len(alternative_spaces)] or [space]:
        _check_algorithm(file, searched_space, faults)
        evaluations = max(evaluations, _budget(file, searched_space, len(cases), faults))

    # Check each case, and gather the metrics that only some cases have. The provenance records all
    # that the metrics depend on, and each case keeps only what it changes in that.
    provenance = jsonable(subject.provenance())
    case_provenance = []
    limits: dict[str, float] = {}
    for number, case in enumerate(cases):
        with faults.under(_case_key(file, case)):
            variant = model.variant(number)
            _check_variables(model.of_case(number), variant, faults)
            metric_names += [name for name in variant.metric_names if name not in metric_names]
            if keys.variables or keys.alternatives:
                limits |= variant.limits([*itertools.chain(*paths.values())])
            case_provenance.append(differences(provenance, jsonable(variant.provenance())))
    if not case_provenance:
        _check_variables(model, subject, faults)

    # A variable or a caller's metric keeps its name if a later release adds a metric of that name.
    reserved = [name for name in metric_names if subject.owns_name(name)]
    _check_clashes(file, reserved, faults)
    check_own_metrics(own_metrics, [*reserved, *OWN_COLUMNS, *_case_columns(file), *keys.variables])
    users_names = [*keys.variables, *own_metrics]
    known = (
        *(metric_column(name, users_names) for name in metric_names),
        *own_metrics,
        *(variable.name for variable in space.variables if variable.is_numeric),
    )
    objectives, constraints, terms = _parse_expressions(file, subject, known, faults)
    faults.raise_any()
    constraints += [
        Constraint.parse(f"{metric_column(name, users_names)} <= {most:g}", known)
        for name, most in limits.items()
    ]
    all_metrics = [*(metric_column(name, own_metrics) for name in metric_names), *own_metrics]
    return Plan(
        file=file,
        problem=Problem(space, all_metrics, objectives, constraints),
        model=model,
        case_values=case_values,
        cases=cases,
        algorithm_name=keys.algorithm.name.lower() if len(space) else "grid",
        evaluations=evaluations,
        published_terms=terms,
        case_provenance=case_provenance,
        starts=_starts(file, subject),
        own_metrics=own_metrics,
    )
