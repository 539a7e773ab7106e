"""Thins a study's designs to what a chart can show, however many there are.

A design is one evaluated set of the variables' values, and a case is one setting of the other
inputs, with a search of its own. The result's table of designs holds the cases one after another;
`study.entries` has each case's number of `evaluations`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study


def designs_of(study: Study, case: int, quantities: Sequence[Quantity]) -> pd.DataFrame:
    """Return the columns of these quantities, and the status, for all designs of one case."""
    counts = [entry["evaluations"] for entry in study.entries]
    first, parts = sum(counts[:case]), []
    names = list(dict.fromkeys([*(quantity.name for quantity in quantities), "status"]))
    # Read the table in runs of rows, since all columns of a million rows take much memory.
    for part in study.result._design_parts():
        if first < len(part):
            parts.append(part.iloc[max(first, 0) : first + counts[case]][names].copy())
        first -= len(part)  # Now counted from the start of the next part.
        if first + counts[case] <= 0:
            break
    return pd.concat(parts, ignore_index=True)


def thinned(
    x: np.ndarray, y: np.ndarray, window: Sequence[Sequence[float]], cells: int = 60
) -> np.ndarray:
    """Return the index of the first point in each cell of a grid, so that few points overlap.

    `window` is the (low, high) of x and of y, and the grid has `cells` cells along each. Points
    outside the window are dropped.
    """
    across, up = (
        (values - low) / ((high - low) or 1.0) * cells
        for values, (low, high) in zip((x, y), window, strict=True)
    )
    inside = np.flatnonzero((np.minimum(across, up) >= 0) & (np.maximum(across, up) <= cells))
    codes = across[inside].astype(int) * (cells + 1) + up[inside].astype(int)
    return inside[np.unique(codes, return_index=True)[1]]


def spaced(count: int, most: int) -> np.ndarray:
    """Return at most `most` evenly spaced indices below `count`, with both ends among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))
