"""The store's own record, and the record of each of its sections of `LAYERS` layers.

Only the modules of `kernel/store/` write them. Other stages may read what `PUBLIC_LANES` and
`PUBLIC_FLAGS` name, and nothing else.

Each entry gives a unit and a meaning. A flag holds for a whole block of designs, and any other
entry is a lane, with a number for each design. Heat is in W, as energy over one step's length;
flows and heat capacities are likewise in W/K. A period is one of the `PERIODS` equal parts of the
year.
"""

from solvarme.model.kernel.block import LAYERS, PERIODS
from solvarme.model.kernel.records.declaring import declare

PUBLIC_LANES = {
    "capacity_w_k": ("W/K", "The heat capacity of all the water."),
    "max_c": ("°C", "The highest temperature that the store may be charged with."),
    "approach_k": ("K", "The drop across the heat exchanger between the store and the network."),
    "top_c": ("°C", "The top layer's temperature. Every operation keeps it up to date."),
    "bottom_c": ("°C", "The bottom layer's temperature. Every operation keeps it up to date."),
}
PUBLIC_FLAGS = {"cooling_steps": ("steps", "The time whose loss `cool` takes at once.")}

_FLAGS = {
    "has_soil": ("yes/no", "Whether the soil next to the walls holds heat between the seasons."),
    "has_wide_lid": ("yes/no", "Whether the water that the lid cools sinks through many layers."),
}
_GIVEN = {
    "layer_capacity_w_k": ("W/K", "The heat capacity of one layer."),
    "ground_c": ("°C", "The temperature of the undisturbed ground."),
    "wall_air_share": ("1", "The share of the walls' loss that goes to the air, not the ground."),
}
_STATE = {
    "producers_w": ("W", "The stored heat that came from producers, and not from the sun."),
    "producers_share": ("1", "That heat's share of the stored heat, at the last `take_stock`."),
    "layers_charged": ("layers", "The water that charging has let in during this period."),
}
# These hold nothing from one operation to the next.
_SCRATCH = {
    "shift_layers": ("layers", "How far the water moves in this turn, from 0 to 1."),
    "section_shift_layers": ("layers", "The shift in one section: 0 if the water passes it by."),
    "passing_c": ("°C", "The temperature of the water that enters the next section."),
    "left_flow": ("W/K", "The flow that a discharge may still use."),
    "is_charging": ("yes/no", "Whether the last turn moved heat and left some over."),
    "room_w": ("W", "The heat that the store, or the sections seen so far, could still take."),
    "per_full_w": ("1/W", "One over the heat that a full store holds."),
    "sum_k": ("K", "A sum of temperature differences over the layers seen so far."),
    "seen_layers": ("layers", "The layers that the search for the warmest mixture has passed."),
    "mixed_k": ("K", "The warmest mixture's temperature above the top layer's."),
    "mixed_layers": ("layers", "The layers that this mixture takes in, from the top."),
}

STORE = declare(
    [PUBLIC_LANES, _GIVEN, _STATE, _SCRATCH],
    {(PERIODS,): {"past_layers_charged": ("layers", "`layers_charged` of each period.")}},
    PUBLIC_FLAGS | _FLAGS,
)

# The top layer comes first. The shares are those of one call of `cool`.
_BY_LAYER = {
    "layer_c": ("°C", "The water's temperature."),
    "cooling_share": ("1", "The share of its excess over its surroundings that a layer loses."),
    "soil_c": ("°C", "The temperature of the soil next to the layer."),
    "to_soil_share": ("1", "The share of its excess over that soil that a layer loses."),
    "soil_follows_share": ("1", "The share of that same excess by which the soil warms."),
    "last_drift_k": ("K", "How much the layer warmed over the previous whole year."),
    "last_end_c": ("°C", "The layer's temperature at that year's end, before any leap."),
}

SECTION = declare(
    [{"first_air_share": ("1", "The share of the first layer's loss that goes to the air.")}],
    {
        (LAYERS,): _BY_LAYER,
        (PERIODS, LAYERS): {"past_layer_c": ("°C", "`layer_c` at each period's latest end.")},
    },
)
