"""`evaluate`: from a caller's table of designs to a table of metrics.

A design is one row, and each column sets a scenario's key, named by its dotted path. `Columns`
holds an array for each path. `Evaluator.check` raises `InputError` for a value that its key does
not allow, and `Evaluator.faults` yields the broken rules between several keys.
"""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solvarme.base.errors import InputError, option
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.conversions import for_scales
from solvarme.scenarios.loading.load import ScenarioSource, as_scenario
from solvarme.scenarios.plant.designs import Columns, as_columns, varies_in_kernel
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.names import own_names, spelt_path

_MOST_FAULTS = 20


def _as_table(designs: Any) -> pd.DataFrame:
    if isinstance(designs, pd.DataFrame):
        return designs
    try:
        # A dict of plain values is one design.
        single = isinstance(designs, Mapping) and all(map(pd.api.types.is_scalar, designs.values()))
        table = pd.DataFrame([designs] if single else designs)
        if all(isinstance(path, str) for path in table):
            return table
    except (TypeError, ValueError):
        pass
    raise InputError("designs: give a DataFrame, or a dict from dotted paths to equally long lists")


def _passes_check(evaluator: Evaluator, columns: Mapping[str, Any]) -> bool:
    try:
        evaluator.check(columns)
    except InputError:
        return False
    return True


def _take_rows(columns: Columns, rows: Any) -> Columns:
    return {path: column[rows] for path, column in columns.items()}


def _in_range(
    evaluator: Evaluator, valid_design: Columns, path: str, column: NDArray[Any]
) -> NDArray[np.bool_]:
    """Mark the values of a numeric column that the key at `path` allows.

    The allowed values form one interval. Its ends are found by bisection, outwards from the value
    in `valid_design`, which is one design that passes the check.
    """

    def is_refused(value: float) -> bool:
        return not _passes_check(evaluator, {**valid_design, path: [value]})

    values, valid_value = np.unique(column[np.isfinite(column)]), valid_design[path][0]
    sides = (values[values <= valid_value][::-1], values[values >= valid_value])
    # On each side, take the last value before the first that is refused.
    low, high = (side[bisect_left(side, True, key=is_refused) - 1] for side in sides)
    return np.asarray((column >= low) & (column <= high))


def _allowed_designs(evaluator: Evaluator, columns: Columns, count: int) -> NDArray[np.bool_]:
    """Mark the designs that have only values which their keys allow."""
    allowed = np.ones(count, bool)
    if _passes_check(evaluator, columns):
        return allowed
    designs = (_take_rows(columns, [row]) for row in range(count))
    valid_design = next((design for design in designs if _passes_check(evaluator, design)), None)
    if valid_design is None:
        return ~allowed
    for path, column in columns.items():
        # Columns of plain numbers are checked by their range, which takes few trials.
        if varies_in_kernel(path, column):
            allowed &= _in_range(evaluator, valid_design, path, column)
    unchecked = [np.flatnonzero(allowed)]
    for rows in unchecked:  # The list grows, because a group that holds a fault is halved.
        if _passes_check(evaluator, as_columns(_take_rows(columns, rows))):
            continue
        if len(rows) > 1:
            unchecked += np.array_split(rows, 2)
        else:
            allowed[rows] = False
    return allowed


def evaluate(
    scenario: ScenarioSource,
    designs: pd.DataFrame | Mapping[str, Any],
    jobs: int | None = None,
    *,
    errors: Literal["raise", "nan"] = "raise",
) -> pd.DataFrame:
    """The metrics of each design, with the index of `designs`. A metric without a value is NaN.

    Args:
        scenario: Anything that `load_scenario` takes.
        designs: A DataFrame or a dict, whose columns are dotted scenario paths.
        jobs: The number of threads; by default one for each core.
        errors: With `nan`, an impossible design gets NaN for every metric.

    Raises:
        InputError: For an unknown path, and by default for an impossible design.
    """
    if errors not in ("raise", "nan"):
        raise InputError(f"{option('errors')} is {errors!r}; give raise or nan")
    scenario, table = as_scenario(scenario), _as_table(designs)
    paths = pd.Index([spelt_path(str(path), own_names(scenario)) for path in table.columns])
    if paths.has_duplicates:
        repeated = paths[paths.duplicated()][0]
        raise InputError(f"designs: has the column {repeated} twice; keep one")
    # If a column of scales converts a price file's unit, the reader must not convert it too.
    scenario = for_scales(scenario, {path: table.iloc[:, i] for i, path in enumerate(paths)})
    evaluator, rows = Evaluator(scenario, SHARED_TOWNS), np.arange(len(table))
    columns: Columns = as_columns(
        {path: table.iloc[:, i].to_numpy() for i, path in enumerate(paths)}
    )
    if errors == "nan":
        evaluator.check_paths(columns)
        rows = rows[_allowed_designs(evaluator, columns, len(table))]
        columns = _take_rows(columns, rows)
    else:
        evaluator.check(columns)
        broken = evaluator.faults(columns)
        if faults := [
            f"design {table.index[row]!r}: {key} {reason}" for row, key, reason in broken
        ]:
            raise InputError(*faults[:_MOST_FAULTS])
    metrics = np.full((len(evaluator.metric_names), len(table)), np.nan)
    for position, values in enumerate(evaluator.metrics(columns, jobs).values()):
        metrics[position, rows] = values
    return pd.DataFrame(metrics.T, table.index, evaluator.metric_names, copy=False)
