"""The store's part in finding the cyclic year: its past, its drift, and a leap ahead.

The year is repeated until the store ends it as it began. Its drift is its change over a year. To
settle sooner, it leaps: its temperatures are moved on by a multiple of the latest change. A period
is one of the `PERIODS` equal parts of the year. `steps` is the number of steps in a year.

The store is a stack of `sections`, each of `LAYERS` layers of equal volume, from the top down. The
last index `i` is the design, of the `LANES` that run side by side. Heat is in W, as energy over one
step's length; flows and heat capacities are likewise in W/K. `layers_charged` counts the water that
charging has let in during a period, in layers.
"""

from math import exp

import numpy as np

from solvarme.model.kernel.block import LANES, LAYERS, PERIODS, TINY, Sections, StoreBlock
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.store.water import note_ends

# A store's memory is the share of a change in its start that is still there a year later.
_MOST_MEMORY = 0.97
# A leap is a multiple of the last year's change. One that is smaller than this is not made.
_LEAST_LEAP = 0.03


@stage
def remember(store: StoreBlock, sections: Sections, period: int) -> None:
    """Keep the store's state at the end of `period`, to compare with a year later.

    Call it once before the first step too, for the period before the first.
    """
    for s in range(len(sections)):
        for k in range(LAYERS):
            for i in range(LANES):
                sections[s].past_layer_c[period, k, i] = sections[s].layer_c[k, i]
    for i in range(LANES):
        store.past_layers_charged[period, i] = store.layers_charged[i]
        store.layers_charged[i] = 0.0
    note_ends(store, sections)  # A leap may have left `top_c` and `bottom_c` out of date.


@stage
def compare_with_last_year(
    store: StoreBlock, sections: Sections, period: int, i: int
) -> tuple[float, float]:
    """Return how the heat in design `i`'s store has changed since `period` last ended, in W.

    The first number is the net change. The second adds up the layers' changes without their signs.
    """
    net_k = unsigned_k = 0.0
    for s in range(len(sections)):
        for k in range(LAYERS):
            change_k = sections[s].layer_c[k, i] - sections[s].past_layer_c[period, k, i]
            net_k += change_k
            unsigned_k += abs(change_k)
    return net_k * store.layer_capacity_w_k[i], unsigned_k * store.layer_capacity_w_k[i]


@stage
def _first_leap(store: StoreBlock, sections: Sections, period: int, i: int, steps: int) -> float:
    """Estimate the leap from one year, as a multiple of that year's drift.

    The store remembers what neither cooled nor was flushed out by charging. A layer loses
    `cooling_share` of its excess once in every `cooling_steps`. Each year's drift is `memory` times
    the one before, and the leap is the sum of all that are to come.
    """
    cooled, layers = 0.0, LAYERS * len(sections)
    for s in range(len(sections)):
        for k in range(LAYERS):
            cooled += sections[s].cooling_share[k, i] * (steps // store.cooling_steps) / layers
    charged_layers = np.float64(0.0)
    for p in range(PERIODS):  # The period that now ends is not yet remembered.
        charged_layers += (
            store.layers_charged[i] if p == period else store.past_layers_charged[p, i]
        )
    memory: float = min(exp(-cooled) * max(1 - charged_layers / layers, 0.0), _MOST_MEMORY)
    return memory / (1 - memory)


@stage
def _secant_leap(sections: Sections, period: int, i: int) -> float:
    """Estimate the leap from the last two years' drifts, by Anderson's secant method."""
    along = squared = 0.0
    for s in range(len(sections)):
        for k in range(LAYERS):
            drift_k = sections[s].layer_c[k, i] - sections[s].past_layer_c[period, k, i]
            change_k = drift_k - sections[s].last_drift_k[k, i]
            along -= drift_k * change_k
            squared += change_k * change_k
    return along / max(squared, TINY)


@stage
def leap(
    store: StoreBlock, sections: Sections, period: int, i: int, steps: int, is_first_year: bool
) -> bool:
    """Move design `i`'s store to where it is heading, at the end of a whole year of `steps`.

    `period` is the one that has just ended. Call this before `remember`. Return whether another
    whole year must pass before one can count as cyclic.
    """
    if is_first_year:
        factor = _first_leap(store, sections, period, i, steps)
    else:
        factor = _secant_leap(sections, period, i)
    # A negative factor goes back towards the earlier state, but never all the way.
    factor = min(max(factor, -0.9), _MOST_MEMORY / (1 - _MOST_MEMORY))
    factor = factor if abs(factor) > _LEAST_LEAP else 0.0
    for s in range(len(sections)):
        section = sections[s]
        for k in range(LAYERS):
            end_c, start_c = section.layer_c[k, i], section.past_layer_c[period, k, i]
            behind_c = start_c if is_first_year else section.last_end_c[k, i]
            section.last_drift_k[k, i] = end_c - start_c
            section.last_end_c[k, i] = end_c
            ahead_c = min(end_c + factor * (end_c - behind_c), max(end_c, store.max_c[i]))
            section.layer_c[k, i] = max(ahead_c, min(end_c, min(store.ground_c[i], 0.0)))
            section.soil_c[k, i] += section.layer_c[k, i] - end_c
    # The soil takes most of a year to forget its start.
    return factor != 0 or (store.has_soil != 0 and is_first_year)
