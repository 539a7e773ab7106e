"""Global, direct normal and diffuse irradiance, from whichever of them are known.

They are GHI, DNI and DHI, in W/m². In each step, `sun.up` is the sine of the sun's elevation (cos
z), `sun.lit` the share of the step in which it is up, and `sun.extra_w_m2` the normal irradiance
above the atmosphere. Clearness is GHI over what a level plane would get above the atmosphere.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from pvlib import irradiance

from solvarme.model.climate.sun import Sun
from solvarme.model.year import DAYS, Array

DiffuseModel = Literal["dtu", "reindl", "erbs", "dirint"]

# pvlib's floor on the sun's height in a clearness index: 3.7°.
_LEAST_UP = 0.065


@dataclass(frozen=True, eq=False)
class Components:
    """Means over each step in W/m², with NaN where a value is unknown."""

    ghi: Array
    dni: Array
    dhi: Array


def dtu_fraction(clearness: Array) -> Array:
    """Return diffuse over global irradiance by Dragsted's fit to data from DTU, 2006 to 2010.

    Tian (2018), PhD thesis, first paper, eqs. 4 to 7. The cubic term of eq. 4 is printed as
    -0.60921; only -6.0921 joins the next piece. The last two pieces do not join at 0.8, and the
    last leaves 0 to 1, so the fraction is clamped.
    """
    pieces = (
        (-6.0921, 1.9982, -0.2787, 1.0),
        (3.99, -7.1469, 2.3996, 0.746),
        (288.63, -625.26, 448.06, -105.84, 0.0),
        (65.89, -210.69, 222.91, -77.203, 0.0),
    )
    clearness = np.minimum(clearness, 1.2)
    piece = np.digitize(clearness, (0.29, 0.72, 0.80))
    return np.asarray(np.choose(piece, [np.polyval(fit, clearness) for fit in pieces]).clip(0, 1))


def reindl_fraction(clearness: Array, up: Array) -> Array:
    """Return diffuse over global irradiance by the reduced correlation of Reindl et al. (1990).

    Tian (2018), first paper, eqs. 8 to 10, with Reindl's 1.749 for the misprinted 1.794.
    `up` is the sine of the sun's elevation.
    """
    return np.select(
        [clearness <= 0.3, clearness < 0.78],
        [
            np.minimum(1.020 - 0.254 * clearness + 0.0123 * up, 1.0),
            np.clip(1.400 - 1.749 * clearness + 0.177 * up, 0.1, 0.97),
        ],
        np.clip(0.486 * clearness - 0.182 * up, 0.1, 1.0),
    )


def _dni_from_beam(beam_horizontal: Array, sun: Sun) -> Array:
    """Return DNI from the beam on the ground. A low sun magnifies errors, so clean air caps it.

    The cap has the form of Meinel's attenuation, with an assumed 0.88 for the clearest air.
    """
    up = np.maximum(sun.up, 0.01)
    clearest = sun.extra_w_m2 * sun.lit * 0.88 ** (up**-0.678)
    return np.clip(beam_horizontal / up, 0.0, clearest)


def modelled_dni(ghi: Array, sun: Sun, model: DiffuseModel) -> Array:
    """Estimate DNI from a year of global irradiance alone. NaN stays NaN."""
    # The models describe the time when the sun is up, which at dawn is part of a step.
    sunlit = np.divide(ghi, sun.lit, out=np.zeros_like(ghi), where=sun.lit > 0)
    zenith_deg = np.degrees(np.arccos(np.clip(sun.up, -1, 1)))
    times = pd.date_range("2022-01-01", periods=len(ghi), freq=pd.Timedelta(days=DAYS) / len(ghi))
    if model == "dirint":
        dni = irradiance.dirint(pd.Series(sunlit, times), pd.Series(zenith_deg, times), times)
        beam = np.nan_to_num(dni.to_numpy()) * sun.lit * np.maximum(sun.up, 0)
    elif model == "erbs":
        days = times.day_of_year.to_numpy()
        beam = (sunlit - irradiance.erbs(sunlit, zenith_deg, days)["dhi"]) * sun.lit
    else:
        clearness = sunlit / (sun.extra_w_m2 * np.maximum(sun.up, _LEAST_UP))
        fraction = dtu_fraction(clearness) if model == "dtu" else reindl_fraction(clearness, sun.up)
        beam = ghi * (1 - fraction)
    return np.where(np.isnan(ghi), np.nan, _dni_from_beam(np.minimum(beam, ghi), sun))


def close(known: Components, sun: Sun) -> Components:
    """Fill in the third component where two are known, from GHI = DNI cos z + DHI."""
    up = np.maximum(sun.up, 0.0)
    ghi = np.where(np.isnan(known.ghi), known.dni * up + known.dhi, known.ghi)
    dni = np.where(np.isnan(known.dni), _dni_from_beam(ghi - known.dhi, sun), known.dni)
    # Beam that the cap on DNI took away is still light, and counts as diffuse.
    derived = np.isnan(known.dhi) | (np.isnan(known.dni) & ~np.isnan(dni))
    return Components(ghi, dni, np.where(derived, np.maximum(ghi - dni * up, 0.0), known.dhi))


def complete(known: Components, sun: Sun, model: DiffuseModel) -> Components:
    """Fill in all three components wherever two of them, or the global one, are known."""
    closed = close(known, sun)
    only_global = np.isnan(closed.dni) & ~np.isnan(closed.ghi)
    if not only_global.any():
        return closed
    dni = np.where(only_global, modelled_dni(closed.ghi, sun, model), closed.dni)
    return close(Components(closed.ghi, dni, closed.dhi), sun)
