"""The collector equation of ISO 9806:2017, and its solution along a row and through time.

With `excess` the fluid's temperature over the air's, a square metre nets
`q = gain - a1 excess - a2 excess² - a8 excess⁴ - a5 dT/dt`.

The fluid follows `dT/dx = q(T)` over an exposure x, in m²K/W. Along a row, x is the area over the
flow's heat capacity rate. In an idle field, it is the time over the heat capacity of a m², and
`idle_exposure` is that of one step. The closed solution needs two more numbers: the root, √(a1² + 4
a2 gain), and the grown exposure, (e^(root x) - 1) / root.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. `mean_c` is the fluid's mean temperature as a step begins, and `next_c` as it ends.
`mul_add(a, b, c)` is `a * b + c`.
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
    """Return the grown exposure, (e^(root exposure) - 1) / root, in m²K/W.

    The exponential is cut to a polynomial. That is fast, needs no division by a root that may be 0,
    and still rises with the exposure.
    """
    return exposure * _growth(root * exposure)


@formula
def _along(
    field: FieldBlock, i: int, excess_k: float, grown: float, gain: float, root: float
) -> tuple[float, float, float]:
    """Warm design `i`'s fluid from `excess_k` above the air, over the grown exposure `grown`.

    `gain` is the absorbed light in W/m², and `root` is the root for that gain. Return the rise in
    K, the net gain at the start in W/m², and the share of that net gain which is left at the end.
    """
    a1, a2, a8, warm_k = field.a1[i], field.a2[i], field.a8[i], _above_air(excess_k)
    half_slopes = mul_add(warm_k, mul_add(2 * a8, warm_k * warm_k, a2), (root + a1) / 2)
    net = gain - heat_loss(excess_k, a1, a2, a8)
    slowed = 1 / mul_add(half_slopes, grown, 1.0)
    return net * grown * slowed, net, mul_add(root, grown, 1.0) * slowed * slowed


@formula
def along(field: FieldBlock, i: int, excess_k: float, grown: float) -> tuple[float, float, float]:
    """Warm design `i`'s fluid from `excess_k` above the air, in the field's present light.

    `grown` is the grown exposure, `grow(field.root_w_m2k[i], x)`. Return the rise in K, the net
    gain at the start in W/m², and the share of that net gain which is left at the end.

    This is the closed solution of the Riccati equation `dT/dx = q(T)` (to second order in `a8`). No
    exposure takes the fluid past its stagnation temperature.
    """
    return _along(field, i, excess_k, grown, field.gain_w_m2[i], field.root_w_m2k[i])


@stage
def prepare_nights(field: FieldBlock) -> None:
    """Work out once the grown exposure of a dark step. Without gain, the root is just `a1`."""
    for i in lanes():
        field.dark_grown_exposure[i] = grow(field.a1[i], field.idle_exposure[i])


@stage
def expose(field: FieldBlock, focus: float) -> None:
    """Set the field's gain to the share `focus` of the absorbed light, and its root to match.

    `focus` is 1 for a field in focus, and 0 for one that has turned away or is dark.
    """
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
    """Set `idle_c` and `next_c` to the temperature after a step with the pump off and no output.

    The field is not let warm past its working temperature, `hottest_c`.
    """
    for i in lanes():
        mean_c, grown = field.mean_c[i], grow(field.root_w_m2k[i], field.idle_exposure[i])
        free_c = mean_c + along(field, i, mean_c - air_c, grown)[0]
        field.next_c[i] = field.idle_c[i] = min(free_c, max(mean_c, field.hottest_c[i]))
        field.output_w[i] = 0.0


@stage
def cool_in_the_dark(field: FieldBlock, air_c: float) -> None:
    """Cool a field through a step without light, and add its excess to the field's running sum.

    Half of all steps are dark, so this shortcut updates `mean_c` at once and does nothing else.
    """
    for i in lanes():
        mean_c, grown = field.mean_c[i], field.dark_grown_exposure[i]
        next_c = mean_c + _along(field, i, mean_c - air_c, grown, 0.0, field.a1[i])[0]
        field.mean_c[i] = next_c
        field.absorbed_w_m2[i] = field.output_w[i] = 0.0
        field.total[FieldTotal.EXCESS_K, i] += next_c - air_c
