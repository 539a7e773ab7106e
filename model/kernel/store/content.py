"""Questions to the store: how much room it has, how full it is, and how warm. None moves water.

The store is a stack of `sections`, each of `LAYERS` layers of equal volume, from the top down. A
block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. `approach_k` is the drop across the store's heat exchanger.
"""

from solvarme.model.kernel.block import LAYERS, TINY, Lane, Section, Sections, StoreBlock
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes
from solvarme.model.year import Array


@formula
def stocking_c(store: StoreBlock, i: int, supply_c: float) -> float:
    """Return the temperature at which heat from the network's supply enters design `i`'s store."""
    return min(supply_c - store.approach_k[i], store.max_c[i])  # type: ignore[no-any-return]


@stage
def _add_room(store: StoreBlock, section: Section, water_c: Lane, room_w: Lane) -> None:
    """Add to `room_w` the heat that would bring this section's layers up to `water_c`."""
    for i in lanes():
        short_k, full_c = 0.0, water_c[i]
        for k in range(LAYERS):
            short_k += max(full_c - section.layer_c[k, i], 0.0)
        room_w[i] += short_k * store.layer_capacity_w_k[i]


@stage
def find_room(store: StoreBlock, sections: Sections, water_c: Lane, room_w: Lane) -> None:
    """Set `room_w` to the heat that water at `water_c` could still bring into the store."""
    for i in lanes():
        room_w[i] = 0.0
    for s in range(len(sections)):
        _add_room(store, sections[s], water_c, room_w)


@stage
def find_fullness(
    store: StoreBlock,
    sections: Sections,
    empty_c: Lane,
    full_c: Lane,
    matters_above: float,
    full_share: Lane,
) -> None:
    """Set `full_share`: 0 for a store that is all at `empty_c`, and 1 for one at `full_c`.

    The room is summed from the bottom, and only until it is clear that no design is fuller than
    `matters_above`. So a share that is at most `matters_above` may be too high.
    """
    for i in lanes():
        store.room_w[i] = 0.0
        store.per_full_w[i] = 1 / max(store.capacity_w_k[i] * (full_c[i] - empty_c[i]), TINY)
    for s in range(len(sections)):
        _add_room(store, sections[len(sections) - 1 - s], full_c, store.room_w)
        anyone = False
        for i in lanes():
            full_share[i] = 1 - store.room_w[i] * store.per_full_w[i]
            anyone |= full_share[i] > matters_above
        if not anyone:
            break


@formula
def read_tenths(sections: Sections, i: int, tenths_c: Array) -> None:
    """Set `tenths_c` to the temperature of each tenth of design `i`'s store, from the top."""
    count = len(sections)
    for k in range(LAYERS):
        tenths_c[k] = 0.0
    for k in range(LAYERS * count):
        tenths_c[k // count] += sections[k // LAYERS].layer_c[k % LAYERS, i] / count
