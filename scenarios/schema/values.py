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

    The site's series then holds the value, so `for_series` is 1 for a factor and 0 for an offset.
    """
    return value if is_constant(value) else for_series
