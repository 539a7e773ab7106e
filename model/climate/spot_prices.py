"""A made-up year of hourly electricity prices, shaped like those of a windy and sunny grid."""

import numpy as np
import scipy  # `scipy.signal` loads on first use, which takes half a second.

from solvarme.model.year import HOURS, Array, WeatherYear, resample

# The amounts below only shape the prices, which are scaled to their mean and deviation at the end.
# From midnight: a peak in the morning, and a higher one in the evening (assumed).
_DAY_HOURS = (0, 4, 8, 13, 16, 19, 22, 24)
_DAY_SHAPE = (-0.3, -0.6, 0.6, 0.0, 0.3, 1.1, 0.1, -0.3)
_WEEKEND = -0.6
_FULL_SUN = -1.3
_MIDWINTER = 0.2
# Wind comes and goes over days.
_WIND, _WIND_MEMORY_H = 1.0, 36.0


def generate_prices(weather: WeatherYear, mean: float, deviation: float, seed: int) -> Array:
    """Draw hourly prices with exactly this mean and standard deviation. Day 1 is a Monday."""
    hours, memory = np.arange(HOURS), np.exp(-1 / _WIND_MEMORY_H)
    gusts = np.random.default_rng(seed).standard_normal(HOURS)
    shape = _WIND * scipy.signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], gusts)
    shape += np.interp(hours % 24, _DAY_HOURS, _DAY_SHAPE) + _WEEKEND * (hours // 24 % 7 >= 5)
    shape += _FULL_SUN * resample(weather.ghi_w_m2, 60) / 800
    shape += _MIDWINTER * np.sign(weather.latitude_deg) * np.cos(2 * np.pi * hours / HOURS)
    return np.asarray(mean + deviation * (shape - shape.mean()) / shape.std())
