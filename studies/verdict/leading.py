"""The case that a study's answer describes."""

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
    return int(np.argmax([varies(column) + np.isfinite(column).any() * 0.5 for column in columns]))


def in_order(best: pd.DataFrame, costs: Floats) -> list[int]:
    """Return the cases' numbers with the feasible ones first, and then by rising cost.

    `best` has each case's best design as a row. A cost of NaN counts as the highest.
    """
    return list(np.lexsort((costs, np.isnan(costs), best["status"] != "feasible")).tolist())
