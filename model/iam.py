"""Incidence angle modifiers for beam radiation, and the tables through which the kernel reads them.

Each form takes angles in degrees along the last axis; its coefficients may vary along the first.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvarme.model.year import Array

INTERVALS = 512

# Evenly spaced in cos θ, from 90° to 0°, so that the kernel needs no arc cosine.
_COSINES = np.arange(INTERVALS + 1) / INTERVALS
TABLE_ANGLES_DEG = np.degrees(np.arccos(_COSINES))


def as_lines(modifiers: Array) -> Array:
    """Return the intercept and slope, over cos θ, of the line from each angle to the next.

    The last axis of `modifiers` runs over `TABLE_ANGLES_DEG`. The result has a further axis of two.
    """
    slopes = np.diff(modifiers, append=modifiers[..., -1:]) * INTERVALS
    return np.stack([modifiers - slopes * _COSINES, slopes], axis=-1)


def _column(value: float | Array) -> Array:
    """Give a coefficient a last axis, so that it broadcasts against the angles."""
    return np.asarray(value, dtype=np.float64)[..., None]


def _facing(angle_deg: Array, modifier: Array) -> Array:
    """Make a modifier zero from 90° on, and wherever its formula is negative."""
    return np.where(angle_deg < 90, np.maximum(modifier, 0.0), 0.0)


def secant(angle_deg: Array, b0: float | Array, b1: float | Array = 0.0) -> Array:
    """Return 1 - b0 (1/cos θ - 1) - b1 (1/cos θ - 1)², falling linearly to zero from 60° to 90°.

    Tian et al. 2018, doi:10.1016/j.enconman.2018.03.034, eq. 9.
    """
    extra = 1 / np.cos(np.radians(np.minimum(angle_deg, 60))) - 1
    fade = np.clip((90 - angle_deg) / 30, 0, 1)
    return _facing(angle_deg, (1 - _column(b0) * extra - _column(b1) * extra**2) * fade)


def tangent(angle_deg: Array, p: float | Array) -> Array:
    """Return 1 - tan^p(θ/2), the form of Perers et al., DTU Civil Engineering report R-292."""
    return _facing(angle_deg, 1 - np.tan(np.radians(np.minimum(angle_deg, 90)) / 2) ** _column(p))


def iec(angle_deg: Array, b1_per_deg: float | Array, b2_per_deg2: float | Array = 0.0) -> Array:
    """Return 1 - (b1 θ + b2 θ²) / cos θ, the form of IEC 62862-3-2 (Jensen et al. 2020, eq. 2)."""
    loss = _column(b1_per_deg) * angle_deg + _column(b2_per_deg2) * angle_deg**2
    return _facing(angle_deg, 1 - loss / np.cos(np.radians(np.minimum(angle_deg, 89.99))))


def table(angle_deg: Array, angles_deg: Sequence[float], values: Sequence[float | Array]) -> Array:
    """Join a datasheet's values by straight lines. Unless it lists them, 0° has 1 and 90° has 0."""
    points = {0.0: 1.0, 90.0: 0.0} | dict(zip(angles_deg, values, strict=True))
    knots = sorted(points)
    # Each knot's weight at every angle. Unlike `np.interp`, this lets the values be arrays.
    hats = [np.interp(angle_deg, knots, row) for row in np.eye(len(knots))]
    parts = [_column(points[knot]) * hat for knot, hat in zip(knots, hats, strict=True)]
    return _facing(angle_deg, np.sum(np.broadcast_arrays(*parts), axis=0))


def end_loss(angles_deg: Array, focal_length_m: Any, width_m: Any, row_length_m: Any) -> Array:
    """Return the share of a row's beam that does not pass the end of its absorber.

    The mean way from a parabola to its focus is f (1 + w² / 48 f²) (Gaul and Rabl 1980).
    """
    way_m = focal_length_m + width_m**2 / (48 * focal_length_m)
    lost = np.multiply.outer(way_m / row_length_m, np.tan(np.radians(np.minimum(angles_deg, 89.9))))
    return np.asarray(np.maximum(1 - lost, 0.0))
