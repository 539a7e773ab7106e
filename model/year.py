"""The one calendar of the model, and a year of weather on it.

A year has 365 days in the site's standard time. Step `i` begins `i * step_min` minutes after
1 January 00:00, and every series holds the mean over its step.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

DAYS = 365
HOURS = DAYS * 24
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
STEPS_MIN = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60)


@dataclass(frozen=True, eq=False)
class WeatherYear:
    latitude_deg: float
    longitude_deg: float
    """The longitude, which is positive to the east."""
    utc_offset_h: float
    """The hours by which the calendar's clock is ahead of UTC."""
    ghi_w_m2: Array
    dni_w_m2: Array
    dhi_w_m2: Array
    air_c: Array
    sun_shift_min: float = 0.0
    """The time by which each step's radiation really lies later than its place in the calendar."""

    @property
    def step_min(self) -> int:
        return HOURS * 60 // len(self.air_c)


def month_of_step(steps: int) -> NDArray[np.intp]:
    """Return each step's month, counted from 0, in a year of this many steps."""
    return np.repeat(np.arange(12), np.array(MONTH_DAYS) * (steps // DAYS))


def monthly_sums(series: Array) -> Array:
    """Sum a year's power to each month's energy, so that W becomes Wh."""
    sums = np.bincount(month_of_step(len(series)), series, minlength=12)
    return np.asarray(sums * HOURS / len(series), dtype=np.float64)


def resample(series: Array, step_min: int) -> Array:
    """Return a year's means over steps of another length, which keeps the energy."""
    old_step_min = HOURS * 60 // len(series)
    common_min = int(np.gcd(old_step_min, step_min))
    fine = np.repeat(series, old_step_min // common_min)
    return np.asarray(fine.reshape(-1, step_min // common_min).mean(axis=1))
