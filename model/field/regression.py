"""Linear least squares for logged data, whose errors are alike within a day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvarme.model.year import Array

# No heat meter is finer. Without a floor, noiseless data would seem to settle any term.
_LEAST_SCATTER_W_M2 = 0.5
_SINGULAR = 1e-9
_STRAY_SIGMAS = 5.0
_LEAST_STRAY_W_M2 = 25.0


@dataclass(frozen=True, eq=False)
class Solution:
    names: list[str]
    values: Array
    plain: Array
    """The covariance, if all errors are independent."""
    by_day: Array
    """The covariance, if only days are independent (Liang and Zeger 1986).

    See doi:10.1093/biomet/73.1.13.
    """

    def estimate(self, name: str, over: str | None = None) -> tuple[float, float]:
        """Return a coefficient, or its ratio to `over`, and the larger of its standard errors."""
        slopes = np.zeros(len(self.names))
        value = self.values[self.names.index(name)]
        slopes[self.names.index(name)] = 1.0
        if over:
            divisor = self.values[self.names.index(over)] or _SINGULAR
            value /= divisor
            slopes[self.names.index(over)] = -value
            slopes /= divisor
        variance = max(
            float(slopes @ covariance @ slopes) for covariance in (self.plain, self.by_day)
        )
        return float(value), float(np.sqrt(max(variance, _SINGULAR**4)))

    def partner(self, name: str) -> tuple[str, float]:
        """Name the coefficient whose error correlates most with this one's, and by how much."""
        index, spread = self.names.index(name), np.sqrt(np.diag(self.plain))
        correlation = np.abs(self.plain[index] / spread / spread[index])
        correlation[index] = 0.0
        return self.names[int(np.argmax(correlation))], float(correlation.max())


def _scaled(columns: Mapping[str, Array]) -> tuple[Array, Array]:
    """Return the columns as a matrix, each scaled to length 1, and their lengths before."""
    matrix = np.column_stack(list(columns.values()))
    scale = np.linalg.norm(matrix, axis=0)
    scale[scale == 0] = 1.0
    return matrix / scale, scale


def solve(columns: Mapping[str, Array], measured: Array, day: NDArray[np.int64]) -> Solution:
    """Fit a coefficient to each column by least squares. `day` holds each row's day.

    A term that the data leave open gets a vast standard error.
    """
    matrix, scale = _scaled(columns)
    left, singular_values, right = np.linalg.svd(matrix, full_matrices=False)
    inverse = right.T / np.maximum(singular_values, _SINGULAR)
    values = inverse @ (left.T @ measured * (singular_values > _SINGULAR))
    errors = measured - matrix @ values
    count, terms = matrix.shape
    variance = max(errors @ errors / (count - terms), _LEAST_SCATTER_W_M2**2)
    days, day_index = np.unique(day, return_inverse=True)
    day_scores = np.array([np.bincount(day_index, column * errors) for column in left.T])
    inverse /= scale[:, None]
    by_day = inverse @ day_scores @ day_scores.T @ inverse.T * len(days) / max(len(days) - 1, 1)
    return Solution(list(columns), values / scale, variance * inverse @ inverse.T, by_day)


def strays(columns: Mapping[str, Array], measured: Array) -> NDArray[np.bool_]:
    """Mark the outliers: rows far from a fit of least absolute errors, which few cannot sway."""
    matrix, weights = _scaled(columns)[0], np.ones_like(measured)
    for _ in range(40):
        values = np.linalg.lstsq(matrix * weights[:, None], measured * weights, _SINGULAR)[0]
        errors = np.abs(measured - matrix @ values)
        weights = np.maximum(errors, _LEAST_SCATTER_W_M2) ** -0.5
    # For normal errors, this is their standard deviation.
    sigma = 1.4826 * np.median(errors)
    return np.asarray(errors > max(_STRAY_SIGMAS * sigma, _LEAST_STRAY_W_M2))
