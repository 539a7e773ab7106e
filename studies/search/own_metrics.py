"""Metrics that a caller adds to a study, as Python functions of its table of designs."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.errors import InputError, option
from solvarme.optimizer.space import Floats

OwnMetrics = Mapping[str, Callable[[pd.DataFrame], Any]]


def check_own_metrics(functions: OwnMetrics, taken_names: list[str]) -> None:
    if not isinstance(functions, Mapping):
        raise InputError(f"{option('metrics')} is not a dict; give names with their functions")
    for name, function in functions.items():
        if not re.fullmatch(r"[^\W\d]\w*", name if isinstance(name, str) else ""):
            problem = "needs a name of letters, digits and _, that starts with a letter"
        elif name in taken_names:
            problem = "has the name of another result column; rename it"
        elif not callable(function):
            problem = "is not a function; give one that takes a table of designs"
        else:
            continue
        raise InputError(f"{option('metrics')}: {name!r} {problem}")


def own_metric_columns(functions: OwnMetrics, columns: Mapping[str, Any], count: int) -> Floats:
    """Return an array with a column for each function, and a row for each of `count` designs.

    Each function also sees the columns of those before it. An infinite value becomes NaN.

    `columns` is the table that the functions get: the designs' inputs and built-in metrics, by
    name.
    """
    table = pd.DataFrame(dict(columns), range(count))
    metrics = np.empty((count, len(functions)))
    for position, (name, function) in enumerate(functions.items()):
        answer = function(table.copy())
        try:
            # A function may have sorted or filtered its rows.
            aligned = answer.reindex(table.index) if isinstance(answer, pd.Series) else answer
            values = np.asarray(aligned, float)
            has_foreign_rows = (
                isinstance(answer, pd.Series) and not answer.index.isin(table.index).all()
            )
            fits = values.shape == (count,) and not has_foreign_rows
        except (TypeError, ValueError):
            fits = False
        if not fits:
            problem = "must return one number for each row of its table, with that table's index"
            raise InputError(f"{option('metrics')}: {name!r} {problem}")
        table[name] = metrics[:, position] = np.where(np.isinf(values), np.nan, values)
    return metrics
