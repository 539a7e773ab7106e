"""The heat that a pit loses to the ground, by conduction.

As in Hellström 1991, "Ground heat storage", the loss is a steady part, a part that builds up the
ground's warmth over the first years, and a part that follows the seasons and sums to nothing.
The steady part flows on circular arcs round the pit's rim (Latta and Boileau 1969), and straight
down to the groundwater. The limits are joined as a root of the sum of their powers (Churchill
and Usagi 1972): 2 for the warming and 4 for the groundwater, which fit conduction in two
dimensions.

A `Shape` holds the store's depths and surfaces by layer, from the top, and by design. `soil.year`
is the year of the pit's life, from 1. A `Value` is one number for all designs, or an array with one
for each.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvarme.model.kernel.store_shape import Shape, shape_of
from solvarme.model.plant import Soil, Store, Value
from solvarme.model.year import HOURS, Array

LEAST_GAP_M = 1.0
"""The least distance from the pit to the groundwater. Nearer water is taken to be this far."""

_YEAR_S = HOURS * 3600.0
# A lid that reaches 1 m over the bank (assumed) lengthens each arc's radius by a quarter of that.
_RIM_M = 0.25


@dataclass(frozen=True, eq=False)
class WallLoss:
    """How each layer loses heat through its walls. The last axis is the design."""

    mean_w_k: Array
    """The conductance to the undisturbed ground."""
    seasonal_w_k: Value = 0.0
    """The conductance to the soil next to the wall."""
    seasonal_s: Value = 1.0
    """The time in which that soil follows the water."""


def _steady_w_m2k(store: Store, soil: Soil, shape: Shape) -> Array:
    """Return the steady loss of each layer's side, and last the floor's, without groundwater."""
    slant, angle = np.hypot(1, store.side_slope), np.pi - np.arctan(1 / store.side_slope)
    along_m = shape.depths_m * slant + _RIM_M
    edges_m = np.concatenate([along_m, along_m[-1:] + shape.floor_width_m / 2 + 1e-6])
    arcs = np.diff(np.log(edges_m), axis=0) / (angle * np.diff(edges_m, axis=0))
    # Heat also spreads downwards: under the middle of a warm disc, the gradient is 1 / radius.
    spreading = (1 - 1 / np.pi) / np.sqrt(_summed(shape.walls_m2) / np.pi)
    return np.asarray(soil.conductivity_w_mk * (arcs + spreading))


def _summed(layers: Array) -> Array:
    """Sum over the layers, in an order that does not depend on the number of designs."""
    return np.asarray(np.cumsum(layers, axis=0)[-1])


def _warming_w_m2k(soil: Soil) -> Value:
    """Return the mean loss in `soil.year` into a half-space whose face warmed when the pit did."""
    effusivity = np.sqrt(soil.conductivity_w_mk * soil.heat_capacity_j_m3k)
    rooted_years = np.sqrt(soil.year) - np.sqrt(soil.year - 1)
    return np.asarray(2 * effusivity * rooted_years / np.sqrt(np.pi * _YEAR_S))


def _mean_w_k(store: Store, soil: Soil, shape: Shape) -> Array:
    """Return each layer's conductance to the undisturbed ground, as the mean of `soil.year`."""
    depths_m = shape.depths_m
    middles_m = np.concatenate([(depths_m[1:] + depths_m[:-1]) / 2, depths_m[-1:]])
    gap_m = np.maximum(soil.groundwater_depth_m - middles_m, LEAST_GAP_M)
    down_w_m2k = soil.conductivity_w_mk / gap_m
    dry_squared = _steady_w_m2k(store, soil, shape) ** 2 + _warming_w_m2k(soil) ** 2
    joined_w_m2k = np.sqrt(np.hypot(dry_squared, down_w_m2k**2))
    mean_w_k: Array = shape.sides_m2 * joined_w_m2k[:-1]
    mean_w_k[-1] += shape.floor_m2 * joined_w_m2k[-1]
    return mean_w_k


def wall_loss(store: Store, shape: Shape) -> WallLoss:
    """Find the walls' loss from the store's soil, or without one from its `wall_loss_w_m2k`."""
    if (soil := store.soil) is None:
        return WallLoss(shape.walls_m2 * store.wall_loss_w_m2k * store.loss_scale)
    mean_w_k = _mean_w_k(store, soil, shape)
    # One resistance and one capacity answer a yearly swing as the ground does.
    mean = mean_w_k / shape.walls_m2
    angular_frequency = 2 * np.pi / _YEAR_S
    # This is 1 / (sqrt(mean² + storing) - mean), in a form that does not cancel for a tiny store.
    storing = 1j * angular_frequency * soil.conductivity_w_mk * soil.heat_capacity_j_m3k
    impedance = (np.sqrt(mean**2 + storing) + mean) / storing
    seasonal_s = -impedance.real / (angular_frequency * impedance.imag)
    return WallLoss(mean_w_k * store.loss_scale, shape.walls_m2 / impedance.real, seasonal_s)


def first_years_shares(store: Store, designs: int, last_year: int) -> Array:
    """Return how much of a new pit's extra loss is left, by year from 0 to `last_year` and design.

    A new pit loses more while the ground warms. The share is 1 in the first year, and 0 in the year
    that is simulated (`store.soil.year`). `designs` is the number of designs.
    """
    soil, shape = store.soil, shape_of(replace(store, layers=10), designs)
    assert soil
    usual, *by_year = (
        _summed(_mean_w_k(store, replace(soil, year=np.maximum(year, 1)), shape))
        for year in (soil.year, *range(last_year + 1))
    )
    return np.asarray((np.array(by_year) - usual) / np.maximum(by_year[1] - usual, 1e-30))
