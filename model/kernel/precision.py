"""Decides which designs need double precision, since seven digits would spoil their sums."""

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

    Each number in `plant` is one for all designs or an array over them, and `site` holds the year's
    weather and load. Double precision is needed where the heat that rounding could lose in a year,
    `lost_wh`, exceeds the share of the demand that the kind of store allows (`rounding_share`).

    Each design is judged by its own numbers only. Otherwise its precision, and so its result, would
    depend on which other designs are simulated with it.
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
