"""The case that a study's answer describes.

A case is one combination of a study's listed values, and is numbered from 0. A column has one
metric's value in each case, and a cost is such a value with the sign that makes less better.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvarme.optimizer.space import Floats


def varies(values: Floats) -> bool:
    """Whether the finite values differ by more than rounding errors."""
    known = values[np.isfinite(values)]
    return len(known) > 1 and bool(np.ptp(known) > 1e-9 * np.abs(known).max())


def most_telling(columns: Sequence[Floats]) -> int:
    """Return the index of the first column that varies, or else of the first with any value."""
    # A column scores 1.5 if it varies, 0.5 if it is constant and 0 if it is empty.
    return int(np.argmax([varies(column) + np.isfinite(column).any() * 0.5 for column in columns]))


def in_order(best: pd.DataFrame, costs: Floats) -> list[int]:
    """Return the cases' numbers with the feasible ones first, and then by rising cost.

    `best` has each case's best design as a row. A cost of NaN counts as the highest.
    """
    return list(np.lexsort((costs, np.isnan(costs), best["status"] != "feasible")).tolist())
