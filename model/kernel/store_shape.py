"""The surfaces through which each layer of a tank or a pit loses heat.

The layers have equal volumes. A pit's `side_slope` is its run over its rise. `designs` is the
number of designs, and each of a store's numbers is one for all of them or an array with one for
each.
"""

from dataclasses import dataclass

import numpy as np

from solvarme.model.plant import Store, Value
from solvarme.model.year import Array

# Dronninglund's pit is 16 m deep and holds 60,000 m³; other sizes keep its proportions.
_PIT_DEPTH_PER_EDGE = 16 / 60_000 ** (1 / 3)
_NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False)
class Shape:
    """The surfaces and depths of a store. The last axis is the design."""

    top_m2: Array
    sides_m2: Array
    """The side wall of each layer, from the top."""
    floor_m2: Array
    depths_m: Array
    """The depth of the top, which is 0, and then that of each layer's bottom."""
    floor_width_m: Array

    @property
    def walls_m2(self) -> Array:
        """Each layer's side wall, with the floor added to the last layer's."""
        return np.concatenate([self.sides_m2[:-1], self.sides_m2[-1:] + self.floor_m2])


def _tank(volume_m3: Array, height_m: Value | None, layers: int) -> Shape:
    """Return the shape of an upright cylinder, which by default is as tall as it is wide."""
    height = np.cbrt(4 * volume_m3 / np.pi) if height_m is None else height_m + 0 * volume_m3
    top_m2 = volume_m3 / height
    sides_m2 = np.repeat(2 * np.sqrt(np.pi * top_m2)[None] * height / layers, layers, axis=0)
    return Shape(top_m2, sides_m2, top_m2, np.linspace(0, height, layers + 1), np.sqrt(top_m2))


def _pit(volume_m3: Array, store: Store) -> Shape:
    """Return the shape of a pit: a pyramid on its point or its ridge, cut off at the pit's depth.

    A depth that is too great for the volume is reduced to that of the whole pyramid.
    """
    slope, aspect = store.side_slope, store.length_to_width
    depth = _PIT_DEPTH_PER_EDGE * np.cbrt(volume_m3) if store.height_m is None else store.height_m
    depth = np.minimum(depth, np.cbrt(volume_m3 / ((aspect + 1 / 3) * slope**2)))
    middle_m = np.sqrt((volume_m3 / depth - (slope * depth) ** 2 / 3) / aspect)
    width_m, length_m = middle_m + slope * depth, aspect * middle_m + slope * depth

    def cross_section_m2(down_m: Array) -> Array:
        return np.asarray(
            np.maximum(width_m - 2 * slope * down_m, 0.0) * (length_m - 2 * slope * down_m)
        )

    # Find the depths that part equal volumes. Simpson's rule is exact for such a body.
    wanted_m3 = np.linspace(0, volume_m3, store.layers + 1)[:-1]
    down_m = wanted_m3 / (width_m * length_m)
    for _ in range(_NEWTON_STEPS):
        above_m3 = (
            down_m
            * (width_m * length_m + 4 * cross_section_m2(down_m / 2) + cross_section_m2(down_m))
            / 6
        )
        down_m = down_m + (wanted_m3 - above_m3) / cross_section_m2(down_m)
    down_m = np.concatenate([down_m, depth[None]])
    levels_m2 = cross_section_m2(down_m)
    sides_m2 = -np.diff(levels_m2, axis=0) * np.hypot(1, slope) / slope
    return Shape(
        levels_m2[0], sides_m2, levels_m2[-1], down_m, np.maximum(width_m - 2 * slope * depth, 0.0)
    )


def shape_of(store: Store, designs: int) -> Shape:
    volume_m3 = np.maximum(np.broadcast_to(store.volume_m3, designs), 1e-12)
    if store.traits.in_ground:
        return _pit(volume_m3, store)
    return _tank(volume_m3, store.height_m, store.layers)
