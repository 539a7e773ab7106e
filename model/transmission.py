"""What a transmission pipe of a given inner diameter carries and loses. All figures are assumed."""

import numpy as np

from solvarme.model.plant import WATER_J_M3K, Value

PEAK_W_M2 = 700.0
"""The most heat that a square metre of collector is taken to give."""

_TOP_SPEED_M_S = 2.0
# A pipe is rated with this difference between its supply and its return.
_RATED_SPAN_K = 35.0
_THINNEST_M = 0.025
# The size DN 200, and its heat loss.
_USUAL_M, _USUAL_LOSS_W_MK = 0.2, 0.3


def water_j_mk(diameter_m: Value) -> Value:
    """Return the heat capacity of the water in a metre of pipe."""
    return np.pi / 4 * diameter_m**2 * WATER_J_M3K


def most_flow_w_k(diameter_m: Value) -> Value:
    """Return the flow at the water's top speed, as a heat capacity rate."""
    return water_j_mk(diameter_m) * _TOP_SPEED_M_S


def rated_w(diameter_m: Value) -> Value:
    """Return the heat that a pipe carries at the top speed and the rated temperature difference."""
    return most_flow_w_k(diameter_m) * _RATED_SPAN_K


def needed_diameter_m(area_m2: Value) -> Value:
    """Return the diameter of the pipe that is rated for the peak of this area of collectors."""
    return np.maximum(np.sqrt(area_m2 * PEAK_W_M2 / rated_w(1.0)), _THINNEST_M)


def usual_loss_w_mk(diameter_m: Value) -> Value:
    """Return one pipe's heat loss. It grows slowly, since a wider pipe has thicker insulation."""
    return _USUAL_LOSS_W_MK * np.power(diameter_m / _USUAL_M, 0.4)


def relative_price(diameter_m: Value) -> Value:
    """Return the price of a metre of trench, as a share of that for the size DN 200."""
    return 0.21 + 0.79 * diameter_m / _USUAL_M
