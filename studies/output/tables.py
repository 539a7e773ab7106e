"""A study's tables: cases, variables, metrics and status, a row for each design.

A `Plan` is a checked study, and `plan.searches` says whether it has variables. It is run once for
each case, which is one combination of `plan.case_values` and is numbered from 0. A case's `Outcome`
has an `archive` of all evaluated designs with their metrics. Its `best` is a row of that archive,
and its `front` holds the rows on the Pareto front. `plan.model.paths` is keyed by the variables'
names.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solvarme.optimizer.problem import metric_column
from solvarme.optimizer.space import Rows, Variable
from solvarme.studies.search.outcome import Outcome, statuses
from solvarme.studies.search.plan import Plan

_ROWS_AT_ONCE = 50_000


def _designs_table(plan: Plan, outcomes: Sequence[Outcome], rows: dict[int, Rows]) -> pd.DataFrame:
    """Make one table of some designs. `rows` maps a case to the rows to take of its archive."""
    if plan.model.case_spaces and len(rows) > 1:  # Each alternative has variables of its own.
        parts = [
            _designs_table(plan, outcomes, {case: case_rows}) for case, case_rows in rows.items()
        ]
        return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
    problem = outcomes[next(iter(rows))].archive.problem
    designs = np.concatenate(
        [outcomes[case].archive.designs[case_rows] for case, case_rows in rows.items()]
    )
    metrics = np.concatenate(
        [outcomes[case].archive.metrics[case_rows] for case, case_rows in rows.items()]
    )
    cases = np.repeat(list(rows), [len(case_rows) for case_rows in rows.values()])

    columns: dict[str, Any] = {}
    # The cases are all combinations of the listed values, so a case's number gives its values.
    if shape := [len(values) for values in plan.case_values.values()]:
        positions = np.unravel_index(cases, shape)
        for (path, values), position in zip(plan.case_values.items(), positions, strict=True):
            # Decoding turns positions in the list into a column of the listed values.
            columns[path] = Variable(path, values=tuple(values)).decode(position.astype(float))
    by_name = problem.columns(designs, metrics)
    metric_columns = [metric_column(name, plan.model.paths) for name in problem.metric_names]
    columns |= {name: by_name[name] for name in (*plan.model.paths, *metric_columns)}
    for objective in problem.objectives:
        columns.setdefault(objective.text, objective.expression(columns))
    return pd.DataFrame(columns | {"status": statuses(problem.score(designs, metrics))})


def best_table(plan: Plan, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    table = _designs_table(
        plan, outcomes, {case: np.array([outcome.best]) for case, outcome in enumerate(outcomes)}
    )
    if plan.searches:
        # A case where everything failed has no best design.
        for name in plan.model.paths:
            table[name] = table[name].mask(table["status"] == "failed")
    return table


def pareto_table(plan: Plan, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    # On a front, a case's `best` design is the compromise between the objectives.
    table = _designs_table(
        plan, outcomes, {case: outcome.front for case, outcome in enumerate(outcomes)}
    )
    return table.assign(
        compromise=np.concatenate([outcome.front == outcome.best for outcome in outcomes])
    )


def design_tables(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[pd.DataFrame]:
    """Yield every design, in parts, so that a large study needs no second copy in memory."""
    if not plan.searches:
        yield best_table(plan, outcomes)
        return
    for case, outcome in enumerate(outcomes):
        rows = np.arange(len(outcome.archive))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            yield _designs_table(plan, outcomes, {case: rows[start : start + _ROWS_AT_ONCE]})


def samples_table(outcomes: Sequence[Outcome]) -> pd.DataFrame | None:
    # Only a study with uncertain inputs has samples, which are those of each case's best design.
    tables = [outcome.samples for outcome in outcomes if outcome.samples is not None]
    return pd.concat(tables, ignore_index=True) if tables else None
