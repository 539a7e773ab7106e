"""A network's hourly heat load from totals, by the degree-day method.

`air_c` is a year of air temperatures. `constant_share` of the heat is spread evenly over the days,
and the rest follows each day's shortfall below `base_c`.
"""

import numpy as np

from solvarme.model.year import DAYS, HOURS, MONTH_DAYS, Array, resample

BASE_C = 17.0
"""The base of Danish degree-days: no space heating on a warmer day."""

CONSTANT_SHARE = 0.35
"""Hot water and the network's own losses, as a share of the year's heat (assumed)."""

# A year with fewer has less space heating, and a more even load. Otherwise a warm climate's few
# cool days would take most of the year's heat. Assumed; Denmark has about 3000.
_LEAST_DEGREE_DAYS = 500.0

# An assumed day with morning and evening peaks: (hour, width in hours, height over the mean).
_PEAKS = ((7.0, 2.0, 0.35), (18.5, 2.5, 0.2), (1.5, 2.5, -0.12))


def daily_profile() -> Array:
    """Return the load's factor for each hour of a day. Their mean is one."""
    hours = np.arange(24) + 0.5
    profile = np.ones(24)
    for hour, width_h, height in _PEAKS:
        distance_h = (hours - hour + 12) % 24 - 12
        profile += height * np.exp(-0.5 * (distance_h / width_h) ** 2)
    return np.asarray(profile / profile.mean())


def degree_days(air_c: Array, base_c: float) -> Array:
    """Return each day's shortfall of the mean air temperature below the base."""
    shortfall_k: Array = base_c - air_c.reshape(DAYS, -1).mean(axis=1)
    return np.maximum(shortfall_k, 0.0)


def load_shape(
    air_c: Array, base_c: float = BASE_C, constant_share: float = CONSTANT_SHARE
) -> Array:
    """Return each hour's share of the year's heat."""
    shortfall_k = degree_days(air_c, base_c)
    heating = shortfall_k / max(shortfall_k.sum(), _LEAST_DEGREE_DAYS)
    heating += max(1 - heating.sum(), 0.0) / DAYS
    day_shares = constant_share / DAYS + (1 - constant_share) * heating
    return np.outer(day_shares, daily_profile() / 24).ravel()


def spread_totals(
    totals_wh: Array, air_c: Array, base_c: float = BASE_C, constant_share: float = CONSTANT_SHARE
) -> Array:
    """Spread one annual, 12 monthly or 365 daily totals into an hourly load in W."""
    days = {1: (DAYS,), 12: MONTH_DAYS, DAYS: (1,) * DAYS}[len(totals_wh)]
    period = np.repeat(np.arange(len(days)), np.array(days) * 24)
    # The floor gives a shape to a warm period even when nothing is constant.
    shape = load_shape(resample(air_c, 60), base_c, constant_share) + 1e-12 / HOURS
    return np.asarray(shape * (totals_wh / np.bincount(period, shape))[period])
