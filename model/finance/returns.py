"""The internal rate of return and the payback of flows, a column for each design.

The present value is a polynomial in x = 1 / (1 + rate), whose coefficients are the flow.

A flow has a row for each year from 0, and income is positive. `total` sums it over the years.
"""

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from solvarme.model.finance.timeline import total
from solvarme.model.year import Array

LOWEST_RATE = -0.99
_HIGHEST_RATE = 1e12
_LOG_X_RANGE = -np.log1p(_HIGHEST_RATE), -np.log1p(LOWEST_RATE)
_MOST_STEPS = 100
_CLOSE = 1e-9


def rates_of_return(flow: Array) -> list[float]:
    """Return all rates above -99% at which one flow has no present value, lowest first."""
    coefficients = np.trim_zeros(np.where(np.abs(flow) > 1e-14 * np.abs(flow).max(), flow, 0.0))
    roots = polynomial.polyroots(coefficients) if len(coefficients) > 1 else np.empty(0)
    rates = 1 / roots.real[(np.abs(roots.imag) <= 1e-9 * np.abs(roots)) & (roots.real > 0)] - 1
    return sorted(rates[(rates > LOWEST_RATE) & (rates < _HIGHEST_RATE)].tolist())


def _changes_sign_twice(values: Array) -> NDArray[np.bool_]:
    signs = np.sign(values)
    first = np.take_along_axis(signs, np.argmax(signs != 0, axis=0)[None], axis=0)
    turned = np.logical_or.accumulate(signs * first < 0, axis=0)
    return np.asarray((turned & (signs * first > 0)).any(axis=0))


def _may_have_several_rates(flow: Array) -> NDArray[np.bool_]:
    """Whether each flow may have several rates above 0%, or below 0% if it is given backwards.

    Dividing by (1 - x)² sums the flow twice and keeps those roots. Descartes's rule of signs then
    limits their number far better than on the flow itself (Norstrøm 1972 sums once).
    """
    summed = np.cumsum(flow, axis=0)
    return _changes_sign_twice(np.vstack([np.cumsum(summed, axis=0), summed[-1:]]))


class _Balance:
    """The logarithm of the present income over the present outlay. It is nearly linear in ln x."""

    def __init__(self, flow: Array) -> None:
        self._year = np.arange(len(flow), dtype=float)[:, None]
        self._sides = np.maximum(flow, 0.0), np.maximum(-flow, 0.0)
        paying_years = np.where(flow != 0, self._year, np.nan)
        self._first_year = np.fmin.reduce(paying_years, axis=0)
        self._last_year = np.fmax.reduce(paying_years, axis=0)

    def __call__(self, log_x: Array) -> tuple[Array, Array]:
        """Return the balance at this ln x, and its slope there."""
        # The weights are relative to the heaviest year's, so that none overflows.
        heaviest_year = np.where(log_x > 0, self._last_year, self._first_year)
        weights = np.exp(np.minimum((self._year - heaviest_year) * log_x, 0.0))
        income, outlay = (weights * side for side in self._sides)
        gained, spent = (np.maximum(total(side), 1e-300) for side in (income, outlay))
        slope = total(income * self._year) / gained - total(outlay * self._year) / spent
        return np.log(gained) - np.log(spent), slope


def _only_root(flow: Array) -> Array:
    """Find the rate of flows that have at most one on each side of 0%.

    Of two rates it finds the positive one, and none gives NaN.
    """
    balance, count = _Balance(flow), flow.shape[1]
    low, high, log_x = (np.full(count, start) for start in (*_LOG_X_RANGE, 0.0))
    low_sign = np.sign(balance(low)[0])
    # The search starts at 0%, and keeps to the positive rates if the sign changes among them.
    moving = has_root = (low_sign * balance(high)[0] < 0) | (low_sign * total(flow) < 0)
    for _ in range(_MOST_STEPS):
        value, slope = balance(log_x)
        above = value * low_sign > 0
        low, high = np.where(above, log_x, low), np.where(above, high, log_x)
        # Newton's step, or else half of the interval that holds the root.
        step = -value / np.where(np.abs(slope) > 1e-9, slope, 1e-9)
        inside = (low <= log_x + step) & (log_x + step <= high)
        step = np.where(inside, step, (low + high) / 2 - log_x)
        log_x = np.where(moving, log_x + step, log_x)
        moving = moving & (np.abs(step) > _CLOSE)
        if not moving.any():
            break
    return np.where(has_root, np.expm1(-log_x), np.nan)


def internal_rate(flow: Array) -> Array:
    """Return each design's internal rate: its only rate above -99% or its only positive one.

    It is NaN for a design that has neither.
    """
    rates = np.full(flow.shape[1], np.nan)
    mixed = (flow > 0).any(axis=0) & (flow < 0).any(axis=0)
    doubtful = mixed & _changes_sign_twice(flow)
    if doubtful.any():
        suspects = flow[:, doubtful]
        doubtful[doubtful] = (
            _may_have_several_rates(suspects)
            | _may_have_several_rates(suspects[::-1])
            | (total(suspects) == 0)
        )
    if (plain := mixed & ~doubtful).any():
        rates[plain] = _only_root(flow[:, plain])
    for design in np.flatnonzero(doubtful):
        roots = rates_of_return(flow[:, design])
        if len(roots) > 1:
            roots = [root for root in roots if root > _CLOSE]
        if len(roots) == 1:
            rates[design] = roots[0]
    return rates


def payback(flow: Array) -> Array:
    """Return the years after which the summed flow stays at or above 0; NaN if it gains nothing.

    A year's money comes in evenly.
    """
    summed = np.cumsum(flow, axis=0)
    # Rounding must not undo a sum of zero, as at the internal rate of return.
    behind = summed < -1e-12 * np.abs(summed).max(axis=0)
    last_behind = np.minimum(len(flow) - 1 - np.argmax(behind[::-1], axis=0), len(flow) - 2)[None]
    sum_then = np.take_along_axis(summed, last_behind, 0)
    next_flow = np.take_along_axis(flow, last_behind + 1, 0)
    years = (last_behind - sum_then / np.where(next_flow > 0, next_flow, 1.0))[0]
    at_once = np.where(summed[-1] > 1e-6, 0.0, np.nan)
    return np.where(behind[-1], np.nan, np.where(behind.any(axis=0), years, at_once))
