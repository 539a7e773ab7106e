"""The light on a field from whichever sensors it has. They are taken to stand in the open.

`readings` holds each sensor's series in W/m², by its name in `SENSOR_SETS`. `arriving(rows, sky)`
models the light that reaches such rows: `plane_w_m2` is all of it without shade, and `diffuse_w_m2`
the diffuse part. `sun.up` is the sine of the sun's elevation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solvarme.model.climate.decomposition import Components, complete
from solvarme.model.climate.sky import Sky, split_sky
from solvarme.model.climate.sun import Sun
from solvarme.model.kernel.light import Light, arriving, light_under
from solvarme.model.plant import Field, RowLayout
from solvarme.model.year import Array

SENSOR_SETS = (
    ("gti", "dni"),
    ("bti", "dti"),
    ("gti", "dti"),
    ("gti", "bti"),
    ("dni", "dti"),
    ("gti", "ghi", "dhi"),
    ("dni", "dhi"),
    ("dni", "ghi"),
    ("ghi", "dhi"),
    ("gti",),
    ("dni",),
    ("ghi",),
)
"""The sets of sensors that give the light, the best first.

They measure global, beam or diffuse light (g, b, d) on the aperture (ti) or the horizontal (hi),
or the direct normal irradiance (dni).
"""

_MOST_DNI_W_M2 = 1150.0
_LEAST_COSINE = 0.05
_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class LoggedSky:
    """The sky that explains the sensors' readings."""

    sky: Sky
    diffuse_scale: Array
    """The diffuse light that the sensors read on the aperture, over what this sky gives there."""

    def on(self, field: Field) -> Light:
        """Return the light on a field, with its diffuse part scaled to the sensors' readings."""
        light = light_under(field, self.sky)
        return replace(light, diffuse_w_m2=light.diffuse_w_m2 * self.diffuse_scale)


def _sky(sun: Sun, **known: Array) -> Sky:
    """Build a sky from the `known` ones of `ghi`, `dni` and `dhi`, and model the others."""
    unknown = np.full_like(sun.up, np.nan)
    parts = Components(*(known.get(name, unknown) for name in ("ghi", "dni", "dhi")))
    whole = complete(parts, sun, "reindl")
    return split_sky(sun, whole.ghi, whole.dni, whole.dhi, "perez-1990")


def _towards(guess: Array, wanted: Array, modelled: Array) -> Array:
    """Scale a guess by how far its modelled result is off, by at most a factor of two."""
    return np.asarray(guess * np.clip(wanted / np.maximum(modelled, 1e-3), 0.5, 2.0))


def _dni(sun: Sun, rows: RowLayout, cos_incidence: Array, readings: Mapping[str, Array]) -> Array:
    """Find the DNI in the most direct way that the sensors allow, given one on the aperture."""
    if "dni" in readings:
        return readings["dni"]
    if "bti" in readings or "dti" in readings:
        beam = readings["bti"] if "bti" in readings else readings["gti"] - readings["dti"]
        return np.clip(beam / np.maximum(cos_incidence, _LEAST_COSINE), 0.0, _MOST_DNI_W_M2)
    if "dhi" in readings:
        return _sky(sun, ghi=readings["ghi"], dhi=readings["dhi"]).dni_w_m2
    # Seek the global irradiance whose modelled parts give the reading on the aperture.
    ghi = np.minimum(readings["gti"], sun.extra_w_m2 * np.maximum(sun.up, 0.0))
    for _ in range(2 * _ROUNDS):
        modelled_gti = arriving(rows, _sky(sun, ghi=ghi)).plane_w_m2
        ghi = np.sqrt(ghi * _towards(ghi, readings["gti"], modelled_gti))
    return _sky(sun, ghi=ghi).dni_w_m2


def logged_sky(sun: Sun, rows: RowLayout, readings: Mapping[str, Array]) -> LoggedSky:
    """Find the sky that explains the readings of one of `SENSOR_SETS`, in W/m² and with no gaps."""
    first_row, dark = replace(rows, count=1.0), np.zeros_like(sun.up)
    if not {"gti", "dti"} & set(readings):
        known = {"dhi": dark, **readings} if set(readings) == {"dni"} else readings
        return LoggedSky(_sky(sun, **known), np.ones_like(dark))
    # The angle does not depend on the light, so a dark sky serves.
    cos_incidence = np.maximum(
        arriving(first_row, _sky(sun, dni=dark, dhi=dark)).cos_incidence, 0.0
    )
    dni = _dni(sun, first_row, cos_incidence, readings)
    if "gti" in readings:
        dni = np.minimum(dni, readings["gti"] / np.maximum(cos_incidence, 1e-6))
    dti = (
        readings["dti"]
        if "dti" in readings
        else np.maximum(readings["gti"] - dni * cos_incidence, 0.0)
    )
    # Seek the diffuse irradiance on the horizontal that gives this much on the aperture.
    dhi = dti
    for _ in range(_ROUNDS // 2):
        sky = _sky(sun, dni=dni, dhi=dhi)
        modelled_dti = arriving(first_row, sky).diffuse_w_m2
        dhi = _towards(dhi, dti, modelled_dti)
    return LoggedSky(sky, dti / np.maximum(modelled_dti, 1e-3))
