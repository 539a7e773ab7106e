"""Turns a plant's store into the lanes of its record and of its sections.

The kernel simulates many designs at once. A lane is one quantity, and `LaneValues` map its name to
one value for all designs, or to an array whose last axis is the design. A section is `LAYERS` of
the store's layers of equal volume. `store.traits` holds what is fixed for a tank or a pit. Heat
capacities are divided by a length of time, and so are in W/K.
"""

import numpy as np

from solvarme.model.kernel.block import LAYERS, TINY
from solvarme.model.kernel.ground import wall_loss
from solvarme.model.kernel.records.declaring import LaneValues
from solvarme.model.kernel.site import Site
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.plant import WATER_J_M3K, Plant, Store, Value


def cooling_steps(store: Store, site: Site) -> int:
    """Return the number of steps whose heat loss the kernel takes at once."""
    return round(store.traits.cooling_hours * 3600 / site.step_s)


def store_lanes(store: Store, site: Site) -> LaneValues:
    capacity_w_k = store.volume_m3 * WATER_J_M3K / site.step_s
    return {
        "capacity_w_k": capacity_w_k,
        "layer_capacity_w_k": capacity_w_k / store.layers,
        "max_c": store.max_c,
        "approach_k": store.heat_exchanger_k,
        "ground_c": site.mean_air_c if store.ground_c is None else store.ground_c,
        "wall_air_share": float(not store.traits.in_ground),
        "cooling_steps": cooling_steps(store, site),
        "has_wide_lid": store.traits.in_ground,
        "has_soil": store.soil is not None,
    }


def _start_c(plant: Plant, site: Site) -> Value:
    """Return the temperature at which a run begins: by default that of an empty store."""
    store, pump = plant.store, plant.heat_pump
    if store.start_c is not None:
        return store.start_c
    empty_c = np.minimum(site.mean_return_c + plant.network.return_offset_c, store.max_c)
    if store.traits.seasonal and pump:  # The heat pump has chilled a pit by the time of its start.
        return np.where(np.greater(pump.heat_w, 0), np.minimum(pump.cold_c, empty_c), empty_c)
    return empty_c


def section_lanes(plant: Plant, site: Site, designs: int) -> list[LaneValues]:
    """Return the lanes of each section, from the top: its layers' start, and how fast they cool.

    `cooling_share` is the share of its excess over its surroundings that a layer loses in
    `cooling_hours`. `first_air_share` is the share of a section's first layer's loss that goes to
    the air. `designs` is the number of designs.
    """
    store, shape = plant.store, shape_of(plant.store, designs)
    cooling_s, start_c = store.traits.cooling_hours * 3600, _start_c(plant, site)
    # This is a layer's heat capacity over the time that is cooled at once.
    capacity_w_k = np.maximum(store.volume_m3 * WATER_J_M3K / store.layers / cooling_s, TINY)
    top_w_k = shape.top_m2 * store.top_loss_w_m2k * store.loss_scale
    # Each layer has a conductance to its surroundings (`mean_w_k`). In soil, it also has one to the
    # soil next to the wall (`seasonal_w_k`), which follows the water within `seasonal_s`.
    walls = wall_loss(store, shape)
    layers_w_k = np.concatenate([walls.mean_w_k[:1] + top_w_k, walls.mean_w_k[1:]])
    cooling_share = -np.expm1(-layers_w_k / capacity_w_k)
    if store.traits.in_ground:  # What the lid cools sinks at once, so it draws on all the layers.
        lid_share = -store.layers * np.expm1(-top_w_k / (store.layers * capacity_w_k))
        cooling_share[0] = np.minimum(lid_share - np.expm1(-walls.mean_w_k[0] / capacity_w_k), 1.0)
    by_layer: LaneValues = {"layer_c": start_c, "cooling_share": cooling_share}
    if store.soil:
        to_soil = -np.expm1(-walls.seasonal_w_k / capacity_w_k)
        # The soil warms by what the water gives each time, over the soil's heat capacity.
        follows = to_soil * capacity_w_k * cooling_s / (walls.seasonal_w_k * walls.seasonal_s)
        by_layer |= {
            "soil_c": start_c,
            "to_soil_share": to_soil,
            "soil_follows_share": np.minimum(follows, 1.0),
        }
    sections: list[LaneValues] = [
        {"first_air_share": float(not store.traits.in_ground)}
        | {
            name: np.broadcast_to(values, layers_w_k.shape)[top : top + LAYERS]
            for name, values in by_layer.items()
        }
        for top in range(0, store.layers, LAYERS)
    ]
    if store.traits.in_ground:  # Only a pit's lid meets the air.
        sections[0]["first_air_share"] = top_w_k / np.maximum(layers_w_k[0], TINY)
    return sections
