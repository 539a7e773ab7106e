"""A seeded year of hourly weather that keeps twelve monthly means.

Each month gets the whole range of daily clearness that its mean implies, in an order with runs of
clear and dull days. Within a day, sun and cloud take turns so as to give that clearness. The
constants are set by the hourly statistics of real years: see docs/validation.md.

GHI, DNI and DHI are the global, direct normal and diffuse irradiance. Clearness is GHI over what a
level plane would get above the atmosphere. In each hour, `sun.up` is the sine of the sun's
elevation, `sun.lit` the share of the hour in which it is up, and `sun.extra_w_m2` the normal
irradiance above the atmosphere.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvarme.model.climate.sun import Sun, sun_path
from solvarme.model.year import DAYS, HOURS, Array, WeatherYear, month_of_step, monthly_sums

# The correlation of one day with the next, and of one hour's cloud with the next's.
_CLEARNESS_MEMORY = 0.4
_AIR_MEMORY = 0.75
_HOUR_MEMORY = 0.8
_HOUR_SPREAD = 0.6
# A low sun meets the sides of clouds too.
_LOW_SUN_CLOUD = 0.5

# Shares of the radiation above the atmosphere.
_DULLEST_DAY = 0.05
_CLEAREST_HOUR = 0.85
_BRIGHT_OVERCAST = 0.33
_CLEAR_DIFFUSE = 0.12
_USUAL_TRANSMITTANCE = 0.72
_BEST_TRANSMITTANCE = 0.8

_LEAST_DIFFUSE_SHARE = 0.08

# Assumed standard deviations between years: of a whole year's sunshine, of each month's besides,
# and of a month's air temperature. In Denmark they give 4% on annual GHI and 9% on DNI.
_YEAR_SPREAD = 0.025
_MONTH_SPREAD = 0.10
_MONTH_AIR_SPREAD_K = 1.4
# The beam changes by this many times the share by which the global radiation does.
_BEAM_SENSITIVITY = 2.2
# A month's spread is scaled by this times its shortfall from a cloudless month, up to 1.
_SPREAD_PER_CLOUDINESS = 2.2


@dataclass(frozen=True, eq=False)
class Climate:
    """Twelve monthly sums in kWh/m², and mean air temperatures. DNI or DHI may be known."""

    latitude_deg: float
    longitude_deg: float
    ghi_kwh_m2: Array
    air_c: Array
    dni_kwh_m2: Array | None = None
    dhi_kwh_m2: Array | None = None

    @property
    def utc_offset_h(self) -> float:
        return float(round(self.longitude_deg / 15))

    @property
    def sun(self) -> Sun:
        return sun_path(self.latitude_deg, self.longitude_deg, self.utc_offset_h, 60)


def _above_atmosphere(sun: Sun) -> Array:
    return sun.extra_w_m2 * np.maximum(sun.up, 0.0) * sun.lit


def most_ghi_kwh_m2(climate: Climate) -> Array:
    """Return the GHI that each month could bring if all its days were cloudless."""
    return _CLEAREST_HOUR * monthly_sums(_above_atmosphere(climate.sun)) / 1000


def _red_noise(random: np.random.Generator, count: int, memory: float) -> Array:
    """Draw a cyclic autoregressive series of unit variance. Neighbours correlate by `memory`.

    Only its phases are random, so every seed has this memory, not only their average.
    """
    spectrum = np.fft.rfft(random.standard_normal(count))
    spectrum *= np.sqrt(count) / np.abs(spectrum)
    damping = 1 - memory * np.exp(-2j * np.pi * np.fft.rfftfreq(count))
    return np.asarray(np.fft.irfft(spectrum / damping, count) * np.sqrt(1 - memory**2))


def _daily_clearness(mean: float, days: int) -> Array:
    """Return the clearness index of each day of a month with this mean, the dullest first.

    These are evenly spaced quantiles of the exponential distribution of Bendt et al. (1981). Its
    top is that of Hollands and Huget (1983).
    """
    top = max(0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, mean + 0.03)
    bottom = min(_DULLEST_DAY, mean / 2)
    # Try many rates of the distribution, and take the one whose mean comes nearest.
    rates = np.linspace(-60, 60, 600)[:, None]
    shares = (np.arange(days) + 0.5) / days
    sets = bottom + np.log1p(shares * np.expm1(rates * (top - bottom))) / rates
    return np.asarray(sets[np.argmin(np.abs(sets.mean(axis=1) - mean))])


def _fit_sums(series: Array, group: NDArray[np.intp], wanted: Array, most: Array) -> Array:
    """Scale each group of steps towards its wanted sum, with no step above `most`.

    `group` holds each step's group, such as its month, and `wanted` a sum for each group.
    """
    for _ in range(40):
        series = np.minimum(series, most)
        sums = np.bincount(group, series)
        scale = np.divide(wanted, sums, out=np.ones_like(sums), where=sums > 1e-9)
        if np.allclose(scale, 1, rtol=1e-7):
            break
        series = series * scale[group]
    return np.minimum(series, most)


def _day_sums(climate: Climate, random: np.random.Generator) -> Array:
    """Draw each day's GHI in Wh/m²: its month's clearness values, in the order of a red noise."""
    above = _above_atmosphere(climate.sun)
    means = 1000 * climate.ghi_kwh_m2 / np.maximum(monthly_sums(above), 1e-9)
    ranks = _red_noise(random, DAYS, _CLEARNESS_MEMORY)
    clearness = np.empty(DAYS)
    for month, mean in enumerate(np.clip(means, 0.01, _CLEAREST_HOUR)):
        days = np.flatnonzero(month_of_step(DAYS) == month)
        clearness[days[np.argsort(ranks[days])]] = _daily_clearness(mean, len(days))
    return np.asarray(clearness * above.reshape(DAYS, 24).sum(axis=1))


def _clear_dni(sun: Sun, transmittance: float) -> Array:
    """Return a clear sky's DNI by Meinel: the zenith's transmittance to a power of the air mass."""
    airmass = 1 / (np.maximum(sun.up, 0.0) + 0.025)
    return np.asarray(sun.lit * sun.extra_w_m2 * transmittance ** (airmass**0.678))


def _radiation(climate: Climate, random: np.random.Generator) -> tuple[Array, Array]:
    """Draw GHI and DNI from an hourly `openness`, whose daily level is found by bisection.

    From 0 to 1 it is the share of the hour with sun; below 0 the overcast thickens.
    """
    sun = climate.sun
    up, above = np.maximum(sun.up, 0.0), _above_atmosphere(sun)
    clear = _clear_dni(sun, _USUAL_TRANSMITTANCE)
    wanted = _day_sums(climate, random)
    scatter = _HOUR_SPREAD * _red_noise(random, HOURS, _HOUR_MEMORY) - _LOW_SUN_CLOUD * (1 - up)
    low, high = np.full(DAYS, -6.0), np.full(DAYS, 4.0)
    for _ in range(16):
        level = (low + high) / 2
        openness = np.repeat(level, 24) + scatter
        sunshine = np.clip(openness, 0, 1)
        cloud = _BRIGHT_OVERCAST * np.exp(np.minimum(openness, 0.0))
        dni = sunshine * clear
        ghi = dni * up + above * (cloud + sunshine * (_CLEAR_DIFFUSE - cloud))
        too_bright = ghi.reshape(DAYS, 24).sum(axis=1) > wanted
        low, high = np.where(too_bright, low, level), np.where(too_bright, level, high)
    fitted_ghi = _fit_sums(
        ghi, month_of_step(HOURS), 1000 * climate.ghi_kwh_m2, _CLEAREST_HOUR * above
    )
    return fitted_ghi, dni * fitted_ghi / np.maximum(ghi, 1e-9)


def _keep_beam(climate: Climate, ghi: Array, dni: Array) -> Array:
    """Scale the hourly DNI so that it keeps each month's DNI or DHI, if one of them is known."""
    month, up = month_of_step(HOURS), np.maximum(climate.sun.up, 1e-3)
    cleanest = _clear_dni(climate.sun, _BEST_TRANSMITTANCE)
    most = np.minimum((1 - _LEAST_DIFFUSE_SHARE) * ghi / up, cleanest)
    # A trace of beam in every hour lets a sunnier month's sum be met.
    traced = dni + 1e-2 * ghi
    if climate.dni_kwh_m2 is not None:
        return _fit_sums(traced, month, 1000 * climate.dni_kwh_m2, most)
    if climate.dhi_kwh_m2 is not None:
        beam_wh_m2 = 1000 * np.maximum(climate.ghi_kwh_m2 - climate.dhi_kwh_m2, 0.0)
        return _fit_sums(traced * up, month, beam_wh_m2, most * up) / up
    return np.minimum(dni, most)


def _air_c(climate: Climate, ghi: Array, random: np.random.Generator) -> Array:
    """Draw the hourly air temperature, with the climate's monthly means.

    It has a smooth season, spells of warm and cold days, and a swing that grows with the day's sun.
    """
    hours, month = np.arange(HOURS) + 0.5, month_of_step(HOURS)
    counts = np.bincount(month)
    noons = np.arange(DAYS) * 24 + 12.0
    spread_k = np.clip(1 + 0.1 * np.ptp(climate.air_c), 1, 4)
    spells = np.interp(hours, noons, _red_noise(random, DAYS, _AIR_MEMORY), period=HOURS)
    swing_k = np.interp(
        hours, noons, 0.8 + 0.75 * ghi.reshape(DAYS, 24).sum(1) / 1000, period=HOURS
    )
    # The day is warmest at 14:30 solar time.
    solar_hours = hours + climate.longitude_deg / 15 - climate.utc_offset_h
    air_c = spread_k * spells + swing_k * np.cos(2 * np.pi * (solar_hours - 14.5) / 24)
    # Add a smooth curve through the months' errors, again and again, until their means are met.
    middles = np.bincount(month, hours) / counts
    for _ in range(20):
        missing_k = climate.air_c - np.bincount(month, air_c) / counts
        air_c += np.interp(hours, middles, missing_k, period=HOURS)
    return np.asarray(air_c)


def generate_year(climate: Climate, seed: int) -> WeatherYear:
    random = np.random.default_rng(seed)
    ghi, dni = _radiation(climate, random)
    dni = _keep_beam(climate, ghi, dni)
    dhi = ghi - dni * np.maximum(climate.sun.up, 0.0)
    place = (climate.latitude_deg, climate.longitude_deg, climate.utc_offset_h)
    return WeatherYear(*place, ghi, dni, dhi, _air_c(climate, ghi, random))


def usual_dni_kwh_m2(climate: Climate) -> float:
    """Return the year's DNI that the monthly GHI alone suggests."""
    return float(_radiation(climate, np.random.default_rng(0))[1].sum() / 1000)


def climate_of(weather: WeatherYear) -> Climate:
    """Sum up a year of weather in its monthly figures."""
    ghi, dni = monthly_sums(weather.ghi_w_m2) / 1000, monthly_sums(weather.dni_w_m2) / 1000
    air_c = monthly_sums(weather.air_c) / monthly_sums(np.ones(HOURS))
    return Climate(weather.latitude_deg, weather.longitude_deg, ghi, air_c, dni)


def vary(climate: Climate, count: int, seed: int) -> Iterator[Climate]:
    """Draw the monthly figures of `count` years, whose means are the long-term ones."""
    random = np.random.default_rng([seed, 1])
    # Sunny climates vary less: a month cannot be clearer than cloudless.
    clearness = climate.ghi_kwh_m2 / np.maximum(most_ghi_kwh_m2(climate), 1e-9)
    spread_scale = np.clip(_SPREAD_PER_CLOUDINESS * (1 - clearness), 0, 1)
    draws = _YEAR_SPREAD * random.standard_normal((count, 1))
    draws = draws + _MONTH_SPREAD * random.standard_normal((count, 12))
    warmer_k = _MONTH_AIR_SPREAD_K * np.array([_red_noise(random, 12, 0.25) for _ in range(count)])
    changes = spread_scale * np.clip(_centred(draws), -0.35, 0.35)
    dni, dhi = climate.dni_kwh_m2, climate.dhi_kwh_m2
    for change, air_change_k in zip(changes, _centred(warmer_k), strict=True):
        ghi, beam_factor = climate.ghi_kwh_m2 * (1 + change), 1 + _BEAM_SENSITIVITY * change
        yield replace(
            climate,
            ghi_kwh_m2=ghi,
            air_c=climate.air_c + air_change_k,
            dni_kwh_m2=None if dni is None else dni * beam_factor,
            dhi_kwh_m2=None if dhi is None else ghi - (climate.ghi_kwh_m2 - dhi) * beam_factor,
        )


def _centred(draws: Array) -> Array:
    """Shift each column to a mean of zero, and restore the spread that it was drawn with."""
    return np.asarray((draws - draws.mean(axis=0)) * np.sqrt(len(draws) / (len(draws) - 1)))
