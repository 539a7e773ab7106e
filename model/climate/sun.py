"""Where the sun is in each step of the year."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from pvlib import irradiance, solarposition

from solvarme.model.year import HOURS, Array

# Midway between two leap years, so within six hours of the orbit's phase in any of them.
_YEAR_START = pd.Timestamp("2022-01-01", tz="UTC")


@dataclass(frozen=True, eq=False)
class Sun:
    """The unit vector to the sun at the middle of each step's sunlit part."""

    east: Array
    north: Array
    up: Array
    lit: Array
    """The share of the step in which the sun is above the horizon."""
    extra_w_m2: Array
    """The normal irradiance above the atmosphere."""


def sun_vectors(times_utc: pd.DatetimeIndex, latitude_deg: float, longitude_deg: float) -> Array:
    """Return the east, north and up components of the sun's apparent direction, as three rows."""
    position = solarposition.ephemeris(times_utc, latitude_deg, longitude_deg)
    elevation = np.radians(position["apparent_elevation"].to_numpy())
    azimuth = np.radians(position["azimuth"].to_numpy())
    level = np.cos(elevation)
    return np.array([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)])


@lru_cache(maxsize=8)
def sun_path(
    latitude_deg: float,
    longitude_deg: float,
    utc_offset_h: float,
    step_min: int,
    shift_min: float = 0.0,
) -> Sun:
    """Follow the sun through a year of steps. Callers share the result and must not change it.

    The steps are in the standard time of `utc_offset_h`, and `shift_min` moves them all later.
    """

    # `steps` are times, counted in steps from the year's start.
    def vectors(steps: Array) -> Array:
        seconds = np.round((steps * step_min + shift_min - utc_offset_h * 60) * 60)
        times = _YEAR_START + pd.to_timedelta(seconds.astype(np.int64), unit="s")
        return sun_vectors(times, latitude_deg, longitude_deg)

    edges = np.arange(HOURS * 60 // step_min + 1, dtype=np.float64)
    height = vectors(edges)[2]
    up_before, up_after = height[:-1], height[1:]
    # The share of the step that has passed when the sun rises or sets.
    crossing = np.divide(
        up_before,
        up_before - up_after,
        out=np.zeros_like(up_before),
        where=up_before * up_after < 0,
    )
    start = np.where(up_before > 0, 0.0, crossing)
    end = np.where(up_after > 0, 1.0, crossing)
    lit = end - start
    east, north, up = vectors(edges[:-1] + np.where(lit > 0, (start + end) / 2, 0.5))
    day = edges[:-1] * step_min // 1440 + 1
    lit = np.where(up > 0, lit, 0.0)
    return Sun(east, north, up, lit, np.asarray(irradiance.get_extra_radiation(day)))
