"""What the operator does as the store fills: a hotter outlet, and cooling at night.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. The store is a stack of `sections`, each of `LAYERS` layers of equal volume, from
the top down. The store's room is the heat that it could still take from water of some temperature.
"""

from solvarme.model.kernel.block import FieldBlocks, PlantBlock, Sections, Step, StoreBlock, Total
from solvarme.model.kernel.circuit import LEAST_RISE_K
from solvarme.model.kernel.collector import expose
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.flow import pass_through
from solvarme.model.kernel.lanes import lanes
from solvarme.model.kernel.store.content import find_fullness, find_room
from solvarme.model.kernel.store.water import discharge

# The outlet rises evenly while the store goes from one of these shares of full to the other.
_RISES_FROM, _RISES_TO = 0.7, 0.95
# Water this near the highest outlet is no room: the flow that it would take is too large.
_USABLE_K = LEAST_RISE_K


@stage
def raise_outlet(plant: PlantBlock, store: StoreBlock, sections: Sections) -> None:
    """Raise the outlet's aim `outlet_set_c` by up to `outlet_span_k` as the store fills.

    The store's `full_share` is 0 when all of it is at `return_c`, and 1 when all of it is at
    `outlet_base_c`. It is found exactly only above `_RISES_FROM`.
    """
    find_fullness(
        store, sections, plant.return_c, plant.outlet_base_c, _RISES_FROM, plant.full_share
    )
    for i in lanes():
        risen = (plant.full_share[i] - _RISES_FROM) * (1 / (_RISES_TO - _RISES_FROM))
        raised_k = min(max(risen, 0.0), 1.0) * plant.outlet_span_k[i]
        plant.outlet_set_c[i] = plant.outlet_base_c[i] + raised_k


@stage
def _find_excess(plant: PlantBlock, store: StoreBlock, sections: Sections, step: Step) -> bool:
    """Set `to_cool_w` to the room that a day like the last would lack, after the night's load.

    `offered_w` is the solar heat that the network has left over since the last dawn, and `room_w`
    is set to the room up to `night_full_c`. Return whether any design lacks room.
    """
    steps_left, anyone = step.dark_steps_left, False
    for i in lanes():
        plant.night_full_c[i] = min(plant.outlet_max_c[i], store.max_c[i]) - _USABLE_K
    find_room(store, sections, plant.night_full_c, plant.room_w)
    for i in lanes():
        lack_w = plant.offered_w[i] - plant.room_w[i] - steps_left * plant.load_w[i]
        plant.to_cool_w[i] = max(lack_w, 0.0)
        plant.offered_w[i] *= steps_left > 1  # The night's last step begins a new day's sum.
        anyone |= lack_w > 0
    return anyone


@stage
def cool_at_night(
    plant: PlantBlock, fields: FieldBlocks, store: StoreBlock, sections: Sections, step: Step
) -> None:
    """Send the store's hottest water through the dark fields, and back to its bottom."""
    if not _find_excess(plant, store, sections, step):
        return
    for f in range(len(fields)):
        expose(fields[f], 0.0)  # no gain from light
        for i in lanes():
            fields[f].loop_w[i] = 0.0
    for i in lanes():
        # The water goes so slowly that it comes back with a third of its warmth over the air.
        plant.flow[i] = min(max(plant.fields_loss_w_k[i], plant.least_flow[i]), plant.most_flow[i])
        plant.inlet_c[i], plant.per_flow[i] = store.top_c[i], 1 / plant.flow[i]
    pass_through(plant, fields, step.air_c)  # This sets `water_c` to the fields' outlet.
    low_c, high_c = plant.water_c, plant.inlet_c
    # Draw at most `flow` of water at `high_c`, and return it at `low_c`. The heat that comes out is
    # moved from `to_cool_w` to `night_cooled_w`.
    discharge(store, sections, low_c, high_c, plant.flow, plant.to_cool_w, plant.night_cooled_w)
    price_factor = step.electricity_price_factor
    for i in lanes():
        plant.total[Total.NIGHT_COOLED, i] += plant.night_cooled_w[i]
        plant.total[Total.PRICED_NIGHT_COOLED, i] += price_factor * plant.night_cooled_w[i]
