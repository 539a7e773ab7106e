"""Keeps account of the stored heat that came from producers, which must not pass for solar heat.

Heat that leaves the store is the producers' in the same share as the stored heat is.

Producers are boilers, engines and heat pumps, and `producers_w` is their stored heat. The store is
a stack of `sections`, each of `LAYERS` layers of equal volume, from the top down. A block of
designs runs side by side, so a record's quantity is a lane: an array with a number for each design
`i`. Heat is in W, as energy over one step's length; flows and heat capacities are likewise in W/K.
"""

from solvarme.model.kernel.block import LAYERS, TINY, Lane, Sections, StoreBlock
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.lanes import lanes


@stage
def take_stock(store: StoreBlock, sections: Sections, low_c: Lane, content_w: Lane) -> None:
    """Set `content_w` to the heat above `low_c`, and renew the producers' share of the stored heat.

    In a store that is chilled below `low_c`, that share is of all the heat above the bottom layer.
    """
    for i in lanes():
        content_w[i] = store.sum_k[i] = 0.0
    for s in range(len(sections)):
        section = sections[s]
        for i in lanes():
            above_low_k = above_bottom_k = 0.0
            for k in range(LAYERS):
                above_low_k += max(section.layer_c[k, i] - low_c[i], 0.0)
                above_bottom_k += section.layer_c[k, i] - store.bottom_c[i]
            content_w[i] += above_low_k * store.layer_capacity_w_k[i]
            store.sum_k[i] += above_bottom_k
    for i in lanes():
        stored_w = max(store.sum_k[i] * store.layer_capacity_w_k[i], content_w[i])
        producers_w = store.producers_w[i]
        store.producers_share[i] = producers_w / max(stored_w, producers_w + TINY)


@stage
def credit_producers(store: StoreBlock, charged_w: Lane) -> None:
    """Note that the heat `charged_w`, which the store has just taken, came from producers."""
    for i in lanes():
        store.producers_w[i] += charged_w[i]


@stage
def debit_producers(store: StoreBlock, drawn_w: Lane, returned_w: Lane) -> None:
    """Set `returned_w` to the producers' part of `drawn_w`, and take it off their stored heat."""
    for i in lanes():
        returned_w[i] = min(store.producers_share[i] * drawn_w[i], store.producers_w[i])
        store.producers_w[i] -= returned_w[i]
