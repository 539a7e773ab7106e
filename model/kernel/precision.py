"""Which designs single precision, with its seven digits, would spoil."""

from typing import Any

import numpy as np

from solvarme.model.kernel.site import Site
from solvarme.model.plant import WATER_J_M3K, Plant
from solvarme.model.year import HOURS

# The most that rounding was seen to add up to in random plants. A store's temperatures lose this
# much in each step, and a sum this share of itself for each step in an hour.
_LOST_K = 2e-7
_LOST_SHARE = 1e-7


def needs_double(plant: Plant, site: Site) -> Any:
    """Return whether double precision is needed, as one bool or as one for each design.

    The answer depends on the design alone, as its result must.
    """
    # Rounding can change which of two producers is the cheaper, and an hour's heat with it.
    if plant.precision == "double" or plant.producers:
        return True
    steps = len(site.steps)
    demand_wh = plant.network.load_scale * site.mean_load_w * HOURS
    light_wh = sum(field.area_m2 for field in plant.fields) * site.mean_ghi_w_m2 * HOURS
    lost_wh = _LOST_K * steps * plant.store.volume_m3 * WATER_J_M3K / 3600
    lost_wh = lost_wh + _LOST_SHARE * steps / HOURS * (demand_wh + light_wh)
    return np.greater(lost_wh, plant.store.traits.rounding_share * demand_wh)
