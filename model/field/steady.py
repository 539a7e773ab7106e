"""A field's yield at a constant mean temperature, and the quick estimate for troughs."""

import numpy as np

from solvarme.model.kernel.collector import heat_loss
from solvarme.model.plant import Field, Value
from solvarme.model.year import Array

# Yield over annual DNI of the Absolicon T160 in north-south rows 1.4 m apart, at latitudes from
# 50° south to 70° north. Ahlgren et al. 2018, Energy Convers. Manag. 174, tables 3 to 5.
_RULE_LATITUDES_DEG = np.arange(-50, 71, 10)
_RULE = {
    85: (0.329, 0.434, 0.492, 0.529, 0.549, 0.550, 0.554, 0.532, 0.493, 0.437, 0.360, 0.299, 0.247),
    120: (0.27, 0.376, 0.443, 0.475, 0.491, 0.489, 0.491, 0.477, 0.439, 0.381, 0.298, 0.246, 0.197),
    160: (0.205, 0.305, 0.379, 0.403, 0.415, 0.411, 0.409, 0.406, 0.369, 0.311, 0.227, 0.185, 0.14),
}
RULE_TEMPERATURES_C = tuple(_RULE)


def loss_w_m2(field: Field, excess_k: Array) -> Array:
    """Return the collectors' loss at this excess over the air, without the field's pipes."""
    collector = field.collector
    loss: Value = heat_loss(excess_k, collector.a1, collector.a2, collector.a8)  # type: ignore[arg-type]
    return np.asarray(field.performance_factor * loss)


def steady_heat_w_m2(field: Field, absorbed_w_m2: Array, air_c: Array, mean_c: float) -> Array:
    """Return each step's heat, with the pump off whenever it is dark or the field would lose."""
    net_w_m2 = absorbed_w_m2 - loss_w_m2(field, mean_c - air_c)
    return np.where(absorbed_w_m2 > 0, np.maximum(net_w_m2, 0.0), 0.0)


def rule_yield_per_dni(latitude_deg: float, mean_c: int) -> float:
    """Estimate a trough's annual yield over the annual DNI, by Ahlgren's rule.

    `mean_c` is one of `RULE_TEMPERATURES_C`. Latitudes that the rule does not cover give NaN.
    """
    return float(np.interp(latitude_deg, _RULE_LATITUDES_DEG, _RULE[mean_c], np.nan, np.nan))


def crossings(temperatures_c: Array, lead: Array) -> list[tuple[float, bool]]:
    """Return each temperature at which `lead` changes its sign, and whether it is positive above.

    `lead` is how far one field is ahead of another at each temperature. Zero and NaN are skipped.
    """
    known = np.flatnonzero(np.nan_to_num(lead))
    at_c, lead = temperatures_c[known], lead[known]
    return [
        (float(at_c[i] + np.diff(at_c)[i] * lead[i] / (lead[i] - lead[i + 1])), bool(lead[i] < 0))
        for i in np.flatnonzero(np.diff(np.sign(lead)))
    ]
