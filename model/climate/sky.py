"""Splits diffuse light into the parts from which the irradiance on any plane follows.

On a plane of tilt β and incidence θ the sky gives
`circumsolar cos θ + isotropic (1 + cos β) / 2 + horizon shape(β)`; see `optics.horizon_shape`.

`ghi`, `dni` and `dhi` are the global, direct normal and diffuse irradiance, in W/m². In each step,
`sun.up` is the sine of the sun's elevation, `sun.lit` the share of the step in which it is up, and
`sun.extra_w_m2` the normal irradiance above the atmosphere.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pvlib import atmosphere, irradiance

from solvarme.model.climate.sun import Sun, sun_path
from solvarme.model.year import Array, WeatherYear, resample

SkyModel = Literal["isotropic", "hay-davies", "hdkr", "perez-1988", "perez-1990"]

_PEREZ = {"perez-1988": "sandiacomposite1988", "perez-1990": "allsitescomposite1990"}

# Rb = cos θ / cos z has no bound at the horizon; pvlib holds cos z at 89°.
_LOWEST_UP = 0.01745


@dataclass(frozen=True, eq=False)
class Sky:
    """Sun and light for each step, in W/m²."""

    model: SkyModel
    sun: Sun
    ghi_w_m2: Array
    dni_w_m2: Array
    dhi_w_m2: Array
    circumsolar_w_m2: Array
    isotropic_w_m2: Array
    horizon_w_m2: Array


def _perez(sun: Sun, dni: Array, dhi: Array, coefficients: str) -> tuple[Array, Array, Array]:
    """Return the circumsolar, isotropic and horizon parts of Perez's sky, in W/m².

    They are read from pvlib's light on a level plane and an upright one. The model is that of
    Perez et al. 1990, doi:10.1016/0038-092X(90)90055-H.
    """
    zenith_deg = np.degrees(np.arccos(sun.up))
    airmass = atmosphere.get_relative_airmass(zenith_deg)

    def parts(tilt_deg: float) -> Any:
        # Both azimuths are 0, and the last argument asks for the parts and not only their sum.
        return irradiance.perez(
            tilt_deg, 0, dhi, dni, sun.extra_w_m2, zenith_deg, 0, airmass, coefficients, True
        )

    level = parts(0)
    circumsolar = level["poa_circumsolar"] / np.maximum(sun.up, 1e-9)
    return circumsolar, level["poa_isotropic"], parts(90)["poa_horizon"]


def _hay_davies(sun: Sun, ghi: Array, dni: Array, dhi: Array) -> tuple[Array, Array, Array]:
    """Return the circumsolar and isotropic parts by Hay and Davies, and Reindl's horizon part.

    Tian 2018, thesis paper 1, eqs. 13 to 15.
    """
    anisotropy = np.minimum(dni / sun.extra_w_m2, 1.0)
    isotropic = dhi * (1 - anisotropy)
    beam_share = np.clip(dni * sun.up / np.maximum(ghi, 1e-9), 0, 1)
    circumsolar = dhi * anisotropy / np.maximum(sun.up, _LOWEST_UP)
    return circumsolar, isotropic, isotropic * np.sqrt(beam_share)


def split_sky(sun: Sun, ghi: Array, dni: Array, dhi: Array, model: SkyModel) -> Sky:
    """Build the sky for any series of sun positions. Twilight is isotropic and has no beam."""
    day = sun.lit > 0
    dni = np.where(day, dni, 0.0)
    zeros = np.zeros_like(dhi)
    if model == "isotropic":
        circumsolar, isotropic, horizon = zeros, dhi, zeros
    elif model in _PEREZ:
        circumsolar, isotropic, horizon = _perez(sun, dni, dhi, _PEREZ[model])
    else:
        circumsolar, isotropic, horizon = _hay_davies(sun, ghi, dni, dhi)
        horizon = horizon if model == "hdkr" else zeros
    shines = day & (dhi > 0)
    return Sky(
        model,
        sun,
        ghi,
        dni,
        dhi,
        np.where(shines, circumsolar, 0.0),
        np.where(shines, isotropic, dhi),
        np.where(shines, horizon, 0.0),
    )


def _in_daylight(series: Array, lit: Array, old_step_min: int, step_min: int) -> Array:
    """Resample radiation so that a long step's energy falls in its sunlit short steps.

    `series` is a year in steps of `old_step_min`. `lit` is the sunlit share of each new step.
    """
    held = resample(series, step_min)
    if old_step_min <= step_min or old_step_min % step_min:
        return held
    parts = lit.reshape(len(series), -1)
    mean = parts.mean(axis=1, keepdims=True)
    shape: Array = np.divide(parts, mean, out=np.ones_like(parts), where=mean > 0)
    return held * shape.ravel()


def sky_of_year(weather: WeatherYear, step_min: int, model: SkyModel) -> Sky:
    """Build a weather year's sky at the simulation's step."""
    sun = sun_path(
        weather.latitude_deg,
        weather.longitude_deg,
        weather.utc_offset_h,
        step_min,
        weather.sun_shift_min,
    )
    ghi, dni, dhi = (
        _in_daylight(series, sun.lit, weather.step_min, step_min)
        for series in (weather.ghi_w_m2, weather.dni_w_m2, weather.dhi_w_m2)
    )
    return split_sky(sun, ghi, dni, dhi, model)
