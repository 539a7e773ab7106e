"""Charges and discharges a stratified store of equal layers, the top one first.

Water moves as plug flow, at most one layer in a turn, so no temperature leaves the range of those
that came in, and the heat moved is exact at any flow. Clipping the layers to the temperatures of
the water that enters and leaves lets it in and out at the layers that match.

The store is a stack of `sections`, each of `LAYERS` layers of equal volume, from the top down. A
block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. In a turn, the water moves by `shift_layers`, from 0 to 1, and `passing_c` is the
temperature of what enters the next section. `mul_add(a, b, c)` is `a * b + c`, and
`choose(condition, a, b)` is `a if condition else b`.
"""

import numpy as np

from solvarme.model.kernel.block import LAYERS, TINY, Lane, Section, Sections, StoreBlock
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import choose, lanes, mul_add
from solvarme.model.kernel.store.content import find_room
from solvarme.model.plant import UNLIMITED

_TURNS_BEFORE_FILLING = 2


@stage
def note_ends(store: StoreBlock, sections: Sections) -> None:
    """Copy the top and bottom layers to `top_c` and `bottom_c`. Call it after changing layers."""
    top, bottom = sections[0], sections[len(sections) - 1]
    for i in lanes():
        store.top_c[i] = top.layer_c[0, i]
        store.bottom_c[i] = bottom.layer_c[LAYERS - 1, i]


@formula
def _book_turn(
    store: StoreBlock, i: int, flow: float, span_k: float, left_w: Lane, moved_w: Lane
) -> bool:
    """Move as much from `left_w` to `moved_w` as one layer, or `flow`, carries over `span_k`.

    Set the shift that this takes. Return whether heat was moved and some is still left.
    """
    capacity_w_k = store.layer_capacity_w_k[i]
    heat_w = min(left_w[i], min(capacity_w_k, flow) * span_k)
    store.shift_layers[i] = heat_w / max(capacity_w_k * span_k, TINY)
    left_w[i] -= heat_w
    moved_w[i] += heat_w
    return (heat_w > 0) & (left_w[i] > 0)  # type: ignore[no-any-return]


@stage
def _push_down(store: StoreBlock, section: Section, water_c: Lane) -> None:
    """Let water at `passing_c` in from above, past any layer that is hotter than `water_c`."""
    for i in lanes():
        above_c, high_c, shift = store.passing_c[i], water_c[i], store.shift_layers[i]
        for k in range(LAYERS):
            leaving_c = min(section.layer_c[k, i], high_c)
            section.layer_c[k, i] = mul_add(shift, above_c - leaving_c, section.layer_c[k, i])
            above_c = leaving_c
        store.passing_c[i] = above_c


@stage
def _fill_up(
    store: StoreBlock, sections: Sections, water_c: Lane, left_w: Lane, charged_w: Lane
) -> None:
    """Fill a store at once, and not layer by layer, where `left_w` is enough for all its room.

    The room is the heat that would bring every layer up to `water_c`. It is moved from `left_w` to
    `charged_w`.
    """
    find_room(store, sections, water_c, store.room_w)
    anyone = False
    for i in lanes():
        fills = (left_w[i] >= store.room_w[i]) & (store.is_charging[i] > 0)
        heat_w = store.room_w[i] if fills else 0.0
        left_w[i] -= heat_w
        charged_w[i] += heat_w
        store.passing_c[i] = choose(fills, water_c[i], -UNLIMITED)
        store.layers_charged[i] += np.int16(LAYERS * len(sections)) if fills else 0.0
        anyone |= fills
    for s in range(len(sections) if anyone else 0):
        section = sections[s]
        for i in lanes():
            for k in range(LAYERS):
                section.layer_c[k, i] = max(section.layer_c[k, i], store.passing_c[i])
    note_ends(store, sections)


@stage
def charge(
    store: StoreBlock, sections: Sections, water_c: Lane, left_w: Lane, charged_w: Lane
) -> None:
    """Let in water at `water_c`, and as much out at the bottom, to store the heat in `left_w`.

    Afterwards `charged_w` is the heat that went in, and `left_w` is what found no room.
    `water_c` must not be above `store.max_c`.
    """
    for i in lanes():
        charged_w[i] = 0.0
    for turn in range(LAYERS * len(sections)):
        if turn == _TURNS_BEFORE_FILLING:
            _fill_up(store, sections, water_c, left_w, charged_w)
        moves = unfinished = False
        for i in lanes():
            span_k = max(water_c[i] - store.bottom_c[i], 0.0)
            goes_on = _book_turn(store, i, UNLIMITED, span_k, left_w, charged_w)
            store.layers_charged[i] += store.shift_layers[i]
            store.passing_c[i] = water_c[i]
            store.is_charging[i] = 1.0 if goes_on else 0.0
            moves |= store.shift_layers[i] > 0
            unfinished |= goes_on
        for s in range(len(sections) if moves else 0):
            _push_down(store, sections[s], water_c)
        note_ends(store, sections)
        if not unfinished:
            break


@formula
def _clipped(water_c: float, low_c: float, high_c: float) -> float:
    return max(min(water_c, high_c), low_c)


@stage
def _is_stirred(store: StoreBlock, section: Section, low_c: Lane, high_c: Lane) -> bool:
    """Set `section_shift_layers`, and return whether any design moves water in this section.

    Water that is as warm as both ends of a section passes it by.
    """
    anyone = False
    for i in lanes():
        top_c = _clipped(section.layer_c[0, i], low_c[i], high_c[i])
        bottom_c = _clipped(section.layer_c[LAYERS - 1, i], low_c[i], high_c[i])
        differs = (top_c != store.passing_c[i]) | (bottom_c != store.passing_c[i])
        store.section_shift_layers[i] = store.shift_layers[i] if differs else 0.0
        anyone |= store.section_shift_layers[i] > 0
    return anyone


@stage
def _push_up(store: StoreBlock, section: Section, low_c: Lane, high_c: Lane, shifts: Lane) -> None:
    """Let water at `passing_c` in from below, through the layers from `low_c` to `high_c`."""
    for i in lanes():
        below_c, shift = store.passing_c[i], shifts[i]
        for k in range(LAYERS - 1, -1, -1):
            leaving_c = _clipped(section.layer_c[k, i], low_c[i], high_c[i])
            section.layer_c[k, i] = mul_add(shift, below_c - leaving_c, section.layer_c[k, i])
            below_c = leaving_c
        store.passing_c[i] = below_c


@stage
def discharge(
    store: StoreBlock,
    sections: Sections,
    low_c: Lane,
    high_c: Lane,
    most_flow: Lane,
    left_w: Lane,
    drawn_w: Lane,
) -> None:
    """Draw water at up to `high_c` and return it at `low_c`, to get the heat in `left_w`.

    No more water than `most_flow` is moved. Afterwards `drawn_w` is the heat that came out, and
    `left_w` is what the store could not give.
    """
    for i in lanes():
        drawn_w[i] = 0.0
        store.left_flow[i] = most_flow[i]
    for _ in range(LAYERS * len(sections)):
        moves = unfinished = False
        for i in lanes():
            span_k = max(min(store.top_c[i], high_c[i]) - low_c[i], 0.0)
            goes_on = _book_turn(store, i, store.left_flow[i], span_k, left_w, drawn_w)
            store.left_flow[i] = max(store.left_flow[i] - store.layer_capacity_w_k[i], 0.0)
            store.passing_c[i] = low_c[i]
            moves |= store.shift_layers[i] > 0
            unfinished |= goes_on & (store.left_flow[i] > 0)
        for s in range(len(sections) if moves else 0):
            section = sections[len(sections) - 1 - s]
            if len(sections) == 1:
                _push_up(store, section, low_c, high_c, store.shift_layers)
            elif _is_stirred(store, section, low_c, high_c):
                _push_up(store, section, low_c, high_c, store.section_shift_layers)
        note_ends(store, sections)
        if not unfinished:
            break
