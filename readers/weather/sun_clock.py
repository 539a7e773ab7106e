"""Reads the time from the radiation itself, to check a file's clock."""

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
    """From the middle of the clearest days. Haze or hills can bias it by a quarter of an hour."""
    by_closure: float | None
    """From where three components agree best."""
    in_summer: float
    """How much later still it is on the days of daylight saving than on the others."""

    @property
    def best(self) -> float:
        return self.by_noon if self.by_closure is None else self.by_closure


def equation_of_time_min() -> Array:
    """For each day, how far true solar time is ahead of mean solar time."""
    return np.asarray(solarposition.equation_of_time_spencer71(_DAY_NUMBERS))


def around_the_clock(minutes: float) -> float:
    return (minutes + 720) % 1440 - 720


def _clearest_days(ghi: Array) -> Cells:
    """The sunniest fifth of each month's complete days."""
    sums = np.nan_to_num(ghi.sum(axis=1))
    month = month_of_step(DAYS)
    least = np.array([np.quantile(sums[month == each], 0.8) for each in range(12)])
    return np.asarray((sums >= least[month]) & (sums > 0))


def _by_closure(
    series: dict[str, Array], angle: Array, site: Location, around_min: float
) -> float | None:
    if not {"ghi", "dni", "dhi"} <= set(series):
        return None
    beam, dni = (
        (series["ghi"] - series["dhi"]).reshape(angle.shape),
        series["dni"].reshape(angle.shape),
    )
    sunny = (dni > 100) & (series["ghi"].reshape(angle.shape) > 100) & ~np.isnan(beam)
    if sunny.sum() < 100:
        return None
    # A sample at even strides could hold the same part of every hour.
    sample = np.random.default_rng(0).permutation(np.flatnonzero(sunny))[:3000]
    day, step = np.unravel_index(sample, sunny.shape)
    shifts = round(around_min) + _SEARCH_MIN
    zenith = solarposition.solar_zenith_analytical(
        np.radians(site.latitude_deg),
        angle[day, step] + np.radians(shifts / 4)[:, None],
        solarposition.declination_spencer71(_DAY_NUMBERS[day]),
    )
    errors = np.abs(dni[day, step] * np.cos(zenith) - beam[day, step]).mean(axis=1)
    # Hourly values that were repeated over shorter steps fit a range of shifts equally well.
    fitting = shifts[errors <= 1.1 * errors.min()]
    return float(fitting.mean()) if errors.min() < _SHARP_W_M2 else None


def measure(series: dict[str, Array], site: Location, shift_min: float, summer: Cells) -> Lateness:
    """Compare a year of radiation, which is thought to be `shift_min` late, with the sun."""
    light = series.get("ghi", series.get("dni"))
    assert light is not None
    light = light.reshape(DAYS, -1)
    clock_min = (np.arange(light.shape[1]) + 0.5) * 1440 / light.shape[1] + shift_min
    solar_min = clock_min + 4 * site.longitude_deg - 60 * site.utc_offset_h
    angle = np.radians((solar_min + equation_of_time_min()[:, None]) / 4 - 180)
    # Loggers often leave the night empty; a day with a gap in its light is not among the clearest.
    light = np.nan_to_num(light)
    phases = (light * np.exp(-1j * angle)).sum(axis=1) * _clearest_days(light)

    def late_min(days: Cells) -> float:
        return float(np.angle(phases[days].sum(), deg=True) * 4)

    by_noon = late_min(np.ones(DAYS, bool))
    seasons = phases[summer].any() and phases[~summer].any()
    in_summer = around_the_clock(late_min(summer) - late_min(~summer)) if seasons else 0.0
    return Lateness(by_noon, _by_closure(series, angle, site, by_noon), in_summer)
