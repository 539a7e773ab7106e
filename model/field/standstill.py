"""What the collectors did while the pump stood still, which their log does not show."""

from math import expm1

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel.collector import heat_loss
from solvarme.model.plant import Field
from solvarme.model.year import Array


def head_start_k(
    field: Field,
    absorbed_w_m2: Array,
    mean_c: Array,
    air_c: Array,
    lengths_s: Array,
    standing: NDArray[np.bool_],
) -> Array:
    """Return how much warmer the collectors are than their sensors in each row after a stop.

    With the pump off, sensors in the pipes say nothing of the collectors, which cool at night and
    warm in the morning sun. Concentrators stand out of focus. All other rows get 0.

    Each array has a value for each row of the log: `mean_c` is the sensors' mean temperature,
    `lengths_s` the row's duration, and `standing` whether the pump is off. `a1`, `a2` and `a8` are
    the loss coefficients of ISO 9806, and `a5` is the heat capacity for each m².
    """
    collector, ahead_k = field.collector, np.zeros_like(mean_c)
    a1, a2, a8, a5 = (float(getattr(collector, name)) for name in ("a1", "a2", "a8", "a5"))
    if not a5:  # Without a heat capacity, the collectors keep nothing from a stop.
        return ahead_k
    gain_w_m2 = absorbed_w_m2 * (not collector.concentrates)
    # Each stop's first row, and the row after its last.
    stops = np.flatnonzero(np.diff(standing, prepend=False, append=False)).reshape(-1, 2)
    for first, end in stops[stops[:, 1] < len(mean_c)].tolist():
        collector_c = float(mean_c[max(first - 1, 0)])
        rows = (series[first:end].tolist() for series in (gain_w_m2, air_c, lengths_s))
        for gain, outside_c, length_s in zip(*rows, strict=True):
            loss = heat_loss(collector_c - outside_c, a1, a2, a8)
            slope = max(heat_loss(collector_c - outside_c + 1, a1, a2, a8) - loss, 1e-9)
            # This is the exact step for a loss that is linear in the temperature.
            collector_c -= (gain - loss) / slope * expm1(-slope * length_s / a5)
        ahead_k[end] = collector_c - mean_c[end]
    return ahead_k
