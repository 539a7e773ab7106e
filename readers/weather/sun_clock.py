"""Reads the time from the radiation itself, to check a file's clock.

`series` holds a year of 365 days for some of the irradiances in W/m²: global (ghi) and diffuse
(dhi) on the horizontal, and direct normal (dni). Closure is how well they meet GHI = DNI cos z +
DHI, where z is the sun's zenith angle. The hour angle is how far the sun is past noon, and grows by
one degree in 4 minutes.
"""

from dataclasses import dataclass

import numpy as np
from pvlib import solarposition

from solvarme.model.year import DAYS, Array, month_of_step
from solvarme.readers.tables.dates import Cells
from solvarme.readers.time.zones import Location

_DAY_NUMBERS = np.arange(DAYS) + 1
_SEARCH_MIN = np.arange(-120, 121, 2)
# A closure that is this good at its best tells the time to a few minutes.
_SHARP_W_M2 = 25.0


@dataclass(frozen=True)
class Lateness:
    """How many minutes later than its place in the calendar the radiation really is."""

    by_noon: float
    """The lateness of the clearest days' middle. Haze or hills can bias it by 15 minutes."""
    by_closure: float | None
    """The lateness at which GHI, DNI and DHI agree best, if all are given and show it clearly."""
    in_summer: float
    """How much later still it is on the days of daylight saving than on the others."""

    @property
    def best(self) -> float:
        return self.by_noon if self.by_closure is None else self.by_closure


def equation_of_time_min() -> Array:
    """Return how far true solar time is ahead of mean solar time on each day."""
    return np.asarray(solarposition.equation_of_time_spencer71(_DAY_NUMBERS))


def around_the_clock(minutes: float) -> float:
    # Wrap a difference in time to within 12 hours either way.
    return (minutes + 720) % 1440 - 720


def _clearest_days(ghi: Array) -> Cells:
    """Flag the sunniest fifth of each month's complete days. `ghi` has a row for each day."""
    sums = np.nan_to_num(ghi.sum(axis=1))
    month_of_day = month_of_step(DAYS)
    least = np.array([np.quantile(sums[month_of_day == month], 0.8) for month in range(12)])
    return np.asarray((sums >= least[month_of_day]) & (sums > 0))


def _by_closure(
    series: dict[str, Array], hour_angle: Array, site: Location, around_min: float
) -> float | None:
    """Return the delay in minutes at which DNI cos z best equals GHI - DHI, or None if unclear.

    `hour_angle` is in radians, by day and step. The search is within two hours of `around_min`.
    """
    if not {"ghi", "dni", "dhi"} <= set(series):
        return None
    beam = (series["ghi"] - series["dhi"]).reshape(hour_angle.shape)
    dni = series["dni"].reshape(hour_angle.shape)
    sunny = (dni > 100) & (series["ghi"].reshape(hour_angle.shape) > 100) & ~np.isnan(beam)
    if sunny.sum() < 100:
        return None
    # A sample at even strides could hold the same part of every hour.
    sample = np.random.default_rng(0).permutation(np.flatnonzero(sunny))[:3000]
    day, step = np.unravel_index(sample, sunny.shape)
    shifts = round(around_min) + _SEARCH_MIN
    zenith = solarposition.solar_zenith_analytical(
        np.radians(site.latitude_deg),
        hour_angle[day, step] + np.radians(shifts / 4)[:, None],
        solarposition.declination_spencer71(_DAY_NUMBERS[day]),
    )
    errors = np.abs(dni[day, step] * np.cos(zenith) - beam[day, step]).mean(axis=1)
    # Hourly values that were repeated over shorter steps fit a range of shifts equally well.
    fitting = shifts[errors <= 1.1 * errors.min()]
    return float(fitting.mean()) if errors.min() < _SHARP_W_M2 else None


def measure(series: dict[str, Array], site: Location, shift_min: float, summer: Cells) -> Lateness:
    """Compare a year of radiation, which is thought to be `shift_min` late, with the sun.

    `summer` flags the days of daylight saving.
    """
    light = series.get("ghi", series.get("dni"))
    assert light is not None
    light = light.reshape(DAYS, -1)
    clock_min = (np.arange(light.shape[1]) + 0.5) * 1440 / light.shape[1] + shift_min
    solar_min = clock_min + 4 * site.longitude_deg - 60 * site.utc_offset_h
    hour_angle = np.radians((solar_min + equation_of_time_min()[:, None]) / 4 - 180)
    # Loggers often leave the night empty; a day with a gap in its light is not among the clearest.
    light = np.nan_to_num(light)
    # Each day's light as one vector, whose angle is the hour angle of the light's middle.
    phases = (light * np.exp(-1j * hour_angle)).sum(axis=1) * _clearest_days(light)

    def late_min(days: Cells) -> float:
        return float(np.angle(phases[days].sum(), deg=True) * 4)

    by_noon = late_min(np.ones(DAYS, bool))
    seasons = phases[summer].any() and phases[~summer].any()
    in_summer = around_the_clock(late_min(summer) - late_min(~summer)) if seasons else 0.0
    return Lateness(by_noon, _by_closure(series, hour_angle, site, by_noon), in_summer)
