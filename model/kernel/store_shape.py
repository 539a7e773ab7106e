"""The surfaces through which each layer of a tank or a pit loses heat."""

from dataclasses import dataclass

import numpy as np

from solvarme.model.plant import Store, Value
from solvarme.model.year import Array

# Dronninglund's pit is 16 m deep and holds 60,000 m³; other sizes keep its proportions.
_PIT_DEPTH_PER_EDGE = 16 / 60_000 ** (1 / 3)
_NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False)
class Shape:
    """The last axis is the design."""

    top_m2: Array
    sides_m2: Array
    """Of each layer."""
    floor_m2: Array
    depths_m: Array
    """Of the top, and then of each layer's bottom."""
    floor_width_m: Array

    @property
    def walls_m2(self) -> Array:
        """The last layer's has the floor."""
        return np.concatenate([self.sides_m2[:-1], self.sides_m2[-1:] + self.floor_m2])


def _tank(volume_m3: Array, height_m: Value | None, layers: int) -> Shape:
    """An upright cylinder, by default as tall as it is wide."""
    height = np.cbrt(4 * volume_m3 / np.pi) if height_m is None else height_m + 0 * volume_m3
    top_m2 = volume_m3 / height
    sides_m2 = np.repeat(2 * np.sqrt(np.pi * top_m2)[None] * height / layers, layers, axis=0)
    return Shape(top_m2, sides_m2, top_m2, np.linspace(0, height, layers + 1), np.sqrt(top_m2))


def _pit(volume_m3: Array, store: Store) -> Shape:
    """A pyramid on its point or its ridge, cut off at the depth; no deeper than the whole one."""
    slope, long = store.side_slope, store.length_to_width
    depth = _PIT_DEPTH_PER_EDGE * np.cbrt(volume_m3) if store.height_m is None else store.height_m
    depth = np.minimum(depth, np.cbrt(volume_m3 / ((long + 1 / 3) * slope**2)))
    middle_m = np.sqrt((volume_m3 / depth - (slope * depth) ** 2 / 3) / long)
    width_m, length_m = middle_m + slope * depth, long * middle_m + slope * depth

    def level_m2(down_m: Array) -> Array:
        return np.asarray(
            np.maximum(width_m - 2 * slope * down_m, 0.0) * (length_m - 2 * slope * down_m)
        )

    # The depths above which equal volumes lie. Simpson's rule is exact for such a body.
    wanted_m3 = np.linspace(0, volume_m3, store.layers + 1)[:-1]
    down_m = wanted_m3 / (width_m * length_m)
    for _ in range(_NEWTON_STEPS):
        above_m3 = down_m * (width_m * length_m + 4 * level_m2(down_m / 2) + level_m2(down_m)) / 6
        down_m = down_m + (wanted_m3 - above_m3) / level_m2(down_m)
    down_m = np.concatenate([down_m, depth[None]])
    levels_m2 = level_m2(down_m)
    sides_m2 = -np.diff(levels_m2, axis=0) * np.hypot(1, slope) / slope
    return Shape(
        levels_m2[0], sides_m2, levels_m2[-1], down_m, np.maximum(width_m - 2 * slope * depth, 0.0)
    )


def shape_of(store: Store, designs: int) -> Shape:
    volume_m3 = np.maximum(np.broadcast_to(store.volume_m3, designs), 1e-12)
    if store.traits.in_ground:
        return _pit(volume_m3, store)
    return _tank(volume_m3, store.height_m, store.layers)
