"""The columns of a table of designs, and which designs can run side by side.

A design is one row, and each column sets a scenario's key, named by its dotted path. The kernel,
which is the compiled simulation, runs a block of designs at once. They may differ in plain numbers,
but must share the year's series, such as the weather, and the shapes of their arrays.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solvarme.scenarios.plant.town import shapes_series

Columns = Mapping[str, NDArray[Any]]


def as_columns(table: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Turn each column into an array: of floats if it holds only numbers, and else of objects."""
    columns = {}
    for path, values in table.items():
        column = np.asarray(values) if hasattr(values, "dtype") else None
        if column is None or column.dtype.kind not in "iuf":
            column = np.fromiter(values, object)
            if pd.api.types.infer_dtype(column, skipna=False) in (
                "integer",
                "floating",
                "mixed-integer-float",
            ):
                column = column.astype(float)
        columns[path] = column if column.dtype == object else column.astype(float, copy=False)
    return columns


def varies_in_kernel(path: str, column: NDArray[Any]) -> bool:
    """Whether designs that differ in this column can run side by side in one block."""
    # These keys set the number of the store's layers, or the angles of a modifier's table.
    shapes_block = path in ("storage.layers", "storage.existing.layers") or ".angles_deg." in path
    return column.dtype != object and not (shapes_series(path) or shapes_block)


def groups(columns: Columns, count: int) -> Iterator[NDArray[np.intp]]:
    """Yield the row numbers of each group of designs that agree in all of these columns."""
    if not columns:
        yield np.arange(count)
        return
    codes = [
        pd.factorize(column if column.dtype != object else np.array(list(map(repr, column))))[0]
        for column in columns.values()
    ]
    group = np.unique(codes, axis=1, return_inverse=True)[1].ravel()
    order = np.argsort(group, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
