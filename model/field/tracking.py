"""How far a trough may point beside the sun, and what it loses when it does.

The geometry is that of Bendt, Rabl, Gaul and Reed 1979, as used in Tian 2018, thesis paper V.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ndtr

from solvarme.model.kernel.packing import row_axes
from solvarme.model.plant import RowLayout
from solvarme.model.year import Array

# A disc of 4.65 mrad radius has half of that as its standard deviation along one axis.
_SUN_SPREAD_RAD = 4.65e-3 / 2
_LEAST_COSINE = 0.1
_STRIPS = 200


@dataclass(frozen=True)
class Trough:
    width_m: float
    absorber_diameter_m: float
    rim_angle_deg: float
    mirror_error_mrad: float
    """The standard deviation of the reflected rays, across the axis."""

    @property
    def concentration(self) -> float:
        return self.width_m / (np.pi * self.absorber_diameter_m)

    def _half_angle_rad(self, from_middle: Array | float) -> Array:
        """Return half the absorber's angle, seen from the mirror. `from_middle` is 1 at the rim."""
        rim = np.tan(np.radians(self.rim_angle_deg) / 2)
        distance_m = self.width_m / (4 * rim) * (1 + (rim * from_middle) ** 2)
        return np.asarray(np.arcsin(np.minimum(self.absorber_diameter_m / 2 / distance_m, 1.0)))

    @property
    def acceptance_deg(self) -> float:
        """The largest error at which a perfect mirror loses no ray from the sun's centre."""
        return float(np.degrees(self._half_angle_rad(1.0)))

    @property
    def defocus_deg(self) -> float:
        """The error beyond which every ray from the sun's centre misses the absorber."""
        return float(np.degrees(self._half_angle_rad(0.0)))

    def intercept(self, error_rad: Array, spread_rad: Array | float) -> Array:
        """Return the share of the rays that hit, if they scatter normally about this error."""
        half = self._half_angle_rad((np.arange(_STRIPS) + 0.5) / _STRIPS)
        error, spread = error_rad[..., None], np.asarray(spread_rad)[..., None]
        hit = ndtr((half - error) / spread) - ndtr((-half - error) / spread)
        return np.asarray(hit.mean(axis=-1))

    def loss_curve(self) -> Callable[[Array, Array], Array]:
        """Return a function from the error in degrees and cos θ to the share of light lost.

        The share is of a perfect tracker's light. A slanting sun casts a wider image.
        """
        cosines = np.geomspace(_LEAST_COSINE, 1, 24)
        spread = np.hypot(self.mirror_error_mrad / 1000, _SUN_SPREAD_RAD / cosines)
        errors = np.linspace(0, 1, 400) ** 2 * (np.radians(self.defocus_deg) + 6 * spread.max())
        hit = self.intercept(errors[:, None], spread)
        table = RegularGridInterpolator((errors, cosines), np.maximum(1 - hit / hit[0], 0.0))

        def lost_share(error_deg: Array, cos_incidence: Array) -> Array:
            error_rad = np.minimum(np.radians(np.abs(error_deg)), errors[-1])
            return np.asarray(table((error_rad, np.clip(cos_incidence, cosines[0], cosines[-1]))))

        return lost_share


def ideal_turn(rows: RowLayout, sun: Array) -> tuple[Array, Array]:
    """Return the best turn from facing up, in degrees, and the cosine of incidence there.

    `sun` holds east, north and up. The turn is positive towards `rows.azimuth_deg` + 90°.
    """
    # These are the unit vectors of the level aperture's normal, and of the direction across its
    # axis.
    axes = row_axes(rows)
    level, across = (
        sum(axes[f"{name}_{way}"] * sun[i] for i, way in enumerate(("east", "north", "up")))
        for name in ("normal", "side")
    )
    return np.degrees(np.arctan2(across, level)), np.hypot(across, level)
