"""When payments fall. A flow has a row for each year from 0, and a column for each design.

Payments fall at the end of a year. A period or a lifetime need not be whole: its part of a year
gets the amount that keeps the present value of the annuity formula.

The period is the `terms.years` that are appraised. A `Value` is one number for all designs, or an
array with one for each. An escalation is a yearly rise, as a share.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from solvarme.model.finance.accounts import CostItem, Terms
from solvarme.model.plant import Value
from solvarme.model.year import Array

_ROUNDING = 1e-9
# For more designs than this, adding whole rows is the quicker way to the same sums.
_MANY_DESIGNS = 128


def total(flow: Array) -> Array:
    """Sum a flow in the years' order, so that a design's last digit is the same in any batch."""
    if flow[0].size < _MANY_DESIGNS:
        return np.asarray(np.cumsum(flow, axis=0)[-1])
    return np.asarray(reduce(np.add, flow))


def geometric_sum(log_step: Value, count: Value) -> Array:
    """Return 1 + q + q² + ... for q = exp(log_step). The count of terms need not be whole."""
    level = np.abs(log_step) < 1e-12
    return np.where(
        level, count, np.expm1(log_step * count) / np.expm1(np.where(level, 1, log_step))
    )


class Timeline:
    """The flows of one unit of money over a period, which an amount is then multiplied by.

    `year` is a column of the years from 0, and `discount` holds their discount factors. `start` is
    a payment of 1 in year 0, and `level` is a payment of 1 in each year of the period.
    """

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.year = np.arange(np.ceil(np.max(terms.years)) + 1)[:, None]
        self._log_discount = -np.log1p(terms.discount_rate)
        self.discount = np.exp(self.year * self._log_discount)
        self.start = 1.0 * (self.year == 0)
        self.level = self._stretch(0.0, terms.years, 0.0)
        self._growing: dict[float, Array] = {0.0: self.level}

    def present(self, flow: Array) -> Array:
        return total(flow * self.discount)

    def _stretch(self, start: Value, end: Value, log_growth: Value) -> Array:
        """Return a yearly 1 from `start` until `end` that grows by exp(log_growth) each year."""
        # The stretch covers `length` of each year, from `low`. Its worth is taken at that year's
        # end.
        low = np.clip(start, self.year - 1, self.year)
        length = np.clip(end, low, self.year) - low
        first = np.exp(log_growth * (low - start) + self._log_discount * (low + 1 - self.year))
        return np.asarray(first * geometric_sum(log_growth + self._log_discount, length))

    def _within_period(self, years: Value | None) -> Value:
        return self.terms.years if years is None else np.minimum(years, self.terms.years)

    def lasting(self, years: Value | None) -> Array:
        """Return a yearly 1 for some years, and at most for the period. None means the period."""
        return self._stretch(0.0, self._within_period(years), 0.0)

    def growing(self, escalation: Value) -> Array:
        """Return a yearly 1 that grows from the second year."""
        if isinstance(escalation, np.ndarray):
            return self._stretch(0.0, self.terms.years, np.log1p(escalation))
        if escalation not in self._growing:
            self._growing[escalation] = self._stretch(0.0, self.terms.years, np.log1p(escalation))
        return self._growing[escalation]

    def ageing(
        self,
        renewed: Sequence[tuple[Value, Value]],
        escalation: Value = 0.0,
        years: Value | None = None,
    ) -> Array:
        """Return a yearly 1 that escalates, and falls as the collectors degrade, for `years`.

        `renewed` holds the share of the heat and the lifetime of each field that is bought again.
        That share then starts again as new.
        """
        ages = np.greater(self.terms.degradation, 0)
        if years is None and not ages.any():
            return self.growing(escalation)
        log_rise, end = np.log1p(escalation), self._within_period(years)
        log_growth = log_rise + np.log1p(-self.terms.degradation)
        flow = never_renewed = self._stretch(0.0, end, log_growth)
        for share, life in renewed:
            # No life is shorter than a year, so a year meets at most two.
            # This is when the collectors that stand at each year's start were bought.
            born = life * np.floor(np.maximum(self.year - 1, 0) / life + _ROUNDING)
            with_renewals = sum(
                np.exp(log_rise * start)
                * self._stretch(start, np.minimum(start + life, end), log_growth)
                for start in (born, born + life)
            )
            flow = flow + np.where(ages, share * (with_renewals - never_renewed), 0.0)
        return flow

    def once(self, time: Value) -> Array:
        """Return one payment of 1 at this time. Between two years' ends, it is shared by both."""
        before = np.floor(time)
        later = geometric_sum(self._log_discount, time - before)
        return np.asarray((self.year == before) * (1 - later) + (self.year == before + 1) * later)

    def renewals(self, part: CostItem) -> tuple[Array, Value]:
        """Return the flow of buying a part again, and the worth of its unused life at the end."""
        flow = 0.0 * self.start
        if part.lifetime_years is None:
            return flow, 0.0
        lives = self.terms.years / part.lifetime_years
        bought = np.ceil(lives - _ROUNDING)
        for count in range(1, int(np.max(bought))):
            flow = flow + (count < bought) * self.once(count * part.lifetime_years)
        return part.investment * flow, part.investment * (bought - lives)
