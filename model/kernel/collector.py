"""The collector equation of ISO 9806:2017, and its solution along a row and through time.

With `excess` the fluid's temperature over the air's, a square metre nets
`q = gain - a1 excess - a2 excess² - a8 excess⁴ - a5 dT/dt`.
"""

from math import sqrt

import numpy as np

from solvarme.model.kernel.block import FieldBlock, FieldTotal
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes, mul_add


@formula
def _above_air(excess_k: float) -> float:
    return np.maximum(excess_k, 0.0)  # type: ignore[no-any-return]


@formula
def _growth(x: float) -> float:
    """Return (e^x - 1) / x, by the first five terms of its series."""
    return mul_add(x, mul_add(x, mul_add(x, mul_add(x, 1 / 120, 1 / 24), 1 / 6), 1 / 2), 1.0)


@formula
def heat_loss(excess_k: float, a1: float, a2: float, a8: float) -> float:
    """Return the loss in W/m², for arrays too.

    Below the air's temperature only `a1` acts, since the air cannot cool a colder collector.
    """
    warm_k = _above_air(excess_k)
    return excess_k * mul_add(warm_k, mul_add(a8, warm_k * warm_k, a2), a1)


@formula
def net_gain(field: FieldBlock, i: int, excess_k: float) -> float:
    """Return what design `i`'s field nets, in W/m², with its fluid this far above the air."""
    loss = heat_loss(excess_k, field.a1[i], field.a2[i], field.a8[i])
    return field.gain_w_m2[i] - loss  # type: ignore[no-any-return]


@formula
def grow(root: float, exposure: float) -> float:
    """Return (e^(root x) - 1) / root for the exposure x, by a series that only grows."""
    return exposure * _growth(root * exposure)


@formula
def _along(
    field: FieldBlock, i: int, excess_k: float, grown: float, gain: float, root: float
) -> tuple[float, float, float]:
    """Do what `along` does, for any gain in W/m² and the root that belongs to it."""
    a1, a2, a8, warm_k = field.a1[i], field.a2[i], field.a8[i], _above_air(excess_k)
    half_slopes = mul_add(warm_k, mul_add(2 * a8, warm_k * warm_k, a2), (root + a1) / 2)
    net = gain - heat_loss(excess_k, a1, a2, a8)
    slowed = 1 / mul_add(half_slopes, grown, 1.0)
    return net * grown * slowed, net, mul_add(root, grown, 1.0) * slowed * slowed


@formula
def along(field: FieldBlock, i: int, excess_k: float, grown: float) -> tuple[float, float, float]:
    """Follow `dT/dx = q(T)` from `excess_k` over an exposure x (m²K/W), given as `grow` makes it.

    Return the rise, `q` at the start, and the share of that `q` which is left at the end.

    Along a row x is area over flow; in an idle field it is time over heat capacity. This is the
    closed solution of that Riccati equation (to second order in `a8`). No exposure takes the fluid
    past its stagnation temperature.
    """
    return _along(field, i, excess_k, grown, field.gain_w_m2[i], field.root_w_m2k[i])


@stage
def prepare_nights(field: FieldBlock) -> None:
    for i in lanes():
        field.dark_grown_exposure[i] = grow(field.a1[i], field.idle_exposure[i])


@stage
def expose(field: FieldBlock, focus: float) -> None:
    """Set the gain to the share `focus` of the absorbed light, and the root that `along` needs."""
    for i in lanes():
        field.gain_w_m2[i] = focus * field.absorbed_w_m2[i]
        field.root_w_m2k[i] = field.a1[i]
    if field.has_a2:  # Square roots are slow, and most troughs need none.
        for i in lanes():
            field.root_w_m2k[i] = sqrt(
                field.a1[i] * field.a1[i] + 4 * field.a2[i] * field.gain_w_m2[i]
            )


@stage
def stand_idle(field: FieldBlock, air_c: float) -> None:
    """Find the temperature after a step with the pump off. It is not let past `hottest_c`."""
    for i in lanes():
        mean_c, grown = field.mean_c[i], grow(field.root_w_m2k[i], field.idle_exposure[i])
        free_c = mean_c + along(field, i, mean_c - air_c, grown)[0]
        field.next_c[i] = field.idle_c[i] = min(free_c, max(mean_c, field.hottest_c[i]))
        field.output_w[i] = 0.0


@stage
def cool_in_the_dark(field: FieldBlock, air_c: float) -> None:
    """Take a field through a whole step without light. It is lean, as half of all steps are."""
    for i in lanes():
        mean_c, grown = field.mean_c[i], field.dark_grown_exposure[i]
        next_c = mean_c + _along(field, i, mean_c - air_c, grown, 0.0, field.a1[i])[0]
        field.mean_c[i] = next_c
        field.absorbed_w_m2[i] = field.output_w[i] = 0.0
        field.total[FieldTotal.EXCESS_K, i] += next_c - air_c
