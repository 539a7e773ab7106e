"""A key's value, which is one number or, in a table of designs, an array of them."""

from typing import Any

import numpy as np

from solvarme.model.plant import Value


def is_constant(value: Any) -> bool:
    """Whether a value is one number, or one for each design, and not a list, curve or column."""
    return isinstance(value, int | float | np.ndarray)


def given(value: Value | None, default: Value) -> Value:
    return default if value is None else value


def number(value: Any, for_series: float) -> Value:
    """Return a key's number, or `for_series` if its value changes through the year.

    The model combines this number with a series that has a value for each time step. A changing
    value is in that series, so `for_series` must leave it as it is: 1 where the two are multiplied,
    and 0 where they are added.
    """
    return value if is_constant(value) else for_series
