"""The store's loss to the air and the ground, and the mixing that follows from it.

The store is a stack of `sections`, each of `LAYERS` layers of equal volume, from the top down. A
block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. A layer's `cooling_share`, `to_soil_share` and `soil_follows_share` are the shares
of a temperature difference that act in one call of `cool`. `note_ends` copies the end layers to the
store's `top_c` and `bottom_c`.
"""

from solvarme.model.kernel.block import LAYERS, Lane, Section, Sections, StoreBlock
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes, mul_add
from solvarme.model.kernel.store.water import note_ends


@formula
def _in_order(upper_c: float, lower_c: float) -> tuple[float, float]:
    """Return the temperatures of two layers, which mix if the upper one is the colder."""
    mixed_c = mul_add(upper_c, 0.5, lower_c * 0.5)
    return max(upper_c, mixed_c), min(lower_c, mixed_c)


@stage
def _exchange_with_soil(store: StoreBlock, section: Section, lost_w: Lane) -> None:
    """Let the soil next to each layer take heat in summer, and give it back in winter."""
    for i in lanes():
        lost_k = 0.0
        for k in range(LAYERS):
            warmer_k = section.layer_c[k, i] - section.soil_c[k, i]
            section.soil_c[k, i] += section.soil_follows_share[k, i] * warmer_k
            section.layer_c[k, i] -= section.to_soil_share[k, i] * warmer_k
            lost_k += section.to_soil_share[k, i] * warmer_k
        lost_w[i] += lost_k * store.layer_capacity_w_k[i]


@stage
def _cool_section(store: StoreBlock, section: Section, air_c: float, lost_w: Lane) -> None:
    """Cool each layer, mix it with the one above if that is now colder, and add up the loss.

    A layer's surroundings lie between the ground and the air, by `wall_air_share`. The first layer
    has its own share, since it may have the lid.
    """
    for i in lanes():
        ground_c = store.ground_c[i]
        beyond_wall_c = ground_c + store.wall_air_share[i] * (air_c - ground_c)
        beyond_first_c = ground_c + section.first_air_share[i] * (air_c - ground_c)
        lost_k = section.cooling_share[0, i] * (section.layer_c[0, i] - beyond_first_c)
        upper_c = section.layer_c[0, i] - lost_k
        for k in range(1, LAYERS):
            drop_k = section.cooling_share[k, i] * (section.layer_c[k, i] - beyond_wall_c)
            lost_k += drop_k
            section.layer_c[k - 1, i], upper_c = _in_order(upper_c, section.layer_c[k, i] - drop_k)
        section.layer_c[LAYERS - 1, i] = upper_c
        lost_w[i] += lost_k * store.layer_capacity_w_k[i]


@stage
def _mix_across(above: Section, below: Section) -> None:
    """Mix the two layers in which two sections meet, if the upper one is the colder."""
    for i in lanes():
        upper_c, lower_c = _in_order(above.layer_c[LAYERS - 1, i], below.layer_c[0, i])
        above.layer_c[LAYERS - 1, i], below.layer_c[0, i] = upper_c, lower_c


@stage
def _sink_from_lid(store: StoreBlock, sections: Sections) -> None:
    """Mix the water that the lid has cooled with as many layers as make the mixture warmest.

    Temperatures count from the top layer's, so that their sum keeps its last digits.
    """
    note_ends(store, sections)
    for i in lanes():
        store.sum_k[i] = store.seen_layers[i] = store.mixed_k[i] = store.mixed_layers[i] = 0.0
    for s in range(len(sections)):
        section = sections[s]
        for i in lanes():
            sum_k, seen_layers = store.sum_k[i], store.seen_layers[i]
            mixed_k, mixed_layers = store.mixed_k[i], store.mixed_layers[i]
            for k in range(LAYERS):
                sum_k += section.layer_c[k, i] - store.top_c[i]
                seen_layers += 1
                mixed_layers = seen_layers if sum_k / seen_layers > mixed_k else mixed_layers
                mixed_k = max(mixed_k, sum_k / seen_layers)
            store.sum_k[i], store.seen_layers[i] = sum_k, seen_layers
            store.mixed_k[i], store.mixed_layers[i] = mixed_k, mixed_layers
    for s in range(len(sections)):
        section = sections[s]
        for i in lanes():
            mixed_c, layers_left = store.top_c[i] + store.mixed_k[i], store.mixed_layers[i]
            for k in range(LAYERS):
                section.layer_c[k, i] += min(layers_left, 1.0) * (mixed_c - section.layer_c[k, i])
                layers_left = max(layers_left - 1, 0.0)
            store.mixed_layers[i] = layers_left


@stage
def cool(store: StoreBlock, sections: Sections, air_c: float, lost_w: Lane) -> None:
    """Let each layer cool towards its surroundings for `store.cooling_steps`, and set `lost_w`.

    `air_c` is the air's mean temperature in those steps. `producers_w`, the stored heat that came
    from boilers and the like, bears its share of the loss.
    """
    for i in lanes():
        lost_w[i] = 0.0
    for s in range(len(sections)):
        if s:
            _mix_across(sections[s - 1], sections[s])
        _cool_section(store, sections[s], air_c, lost_w)
        if store.has_soil:
            _exchange_with_soil(store, sections[s], lost_w)
    if store.has_wide_lid:
        _sink_from_lid(store, sections)
    note_ends(store, sections)
    for i in lanes():
        store.producers_w[i] = max(store.producers_w[i] - store.producers_share[i] * lost_w[i], 0.0)
