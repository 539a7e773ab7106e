"""How full the store should be, at each hour and for each price of heat.

Going back in time, the heat worth having in store at a price is what the next step should find
there, plus this step's load, less what the sun and all producers up to that price can give:

    E(t, price) = min(max(E(t + 1, price) + load - sun - capacity(price), 0), full)

This is the marginal value of a loss-free store in dynamic programming (Bellman 1957), read as a
content for each value. It is kept for `LEVELS` prices.

Those prices are the levels, and `wanted_w` is E by level and design. A block of designs runs side
by side, so a record's quantity is a lane: an array with a number for each design `i`. Heat is in W,
as energy over one step's length; flows and heat capacities are likewise in W/K.

`producers` are the boilers, engines and heat pumps, with the backup last. `quote` sets each one's
`marginal_cost` and `available_w` in a step, from its series in `timed`. After `rank`,
`find_marginal_cost` sets the plant's `marginal_cost` to that of the dearest one that the load
`unserved_w` needs. `absorb` sets the light that the fields absorb, with the tables of incidence
angle modifiers in `iam_lines`.
"""

from math import sqrt

import numpy as np

from solvarme.model.kernel.block import (
    LANES,
    LEVELS,
    TINY,
    FieldBlocks,
    PlantBlock,
    ProducerBlock,
    ProducerBlocks,
    Step,
    Steps,
    StoreBlock,
)
from solvarme.model.kernel.collector import net_gain
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.lanes import choose, lanes
from solvarme.model.kernel.optics import absorb
from solvarme.model.kernel.producers import find_marginal_cost, quote, rank
from solvarme.model.kernel.store.content import stocking_c
from solvarme.model.year import HOURS, Array

# The levels span the marginal costs of every so many hours, within so many standard deviations.
_SAMPLED_HOURS = 7
_DEVIATIONS = 2.0
# Costs this close count as equal.
_TIE = 1e-9


@stage
def _read_need(plant: PlantBlock, step: Step) -> None:
    """Set `unserved_w` to the load that must-run heat leaves, and book nothing."""
    load_w, must_run_w = step.load_w, step.must_run_w
    for i in lanes():
        need_w = plant.load_scale[i] * load_w - plant.must_run_scale[i] * must_run_w
        plant.unserved_w[i] = max(need_w, 0.0)


@stage
def _expect_sun(plant: PlantBlock, fields: FieldBlocks, step: Step, iam_lines: Array) -> None:
    """Take off `unserved_w` what the fields would give at their mean working temperature."""
    absorb(fields, step, iam_lines)
    for f in range(len(fields)):
        field, has_own_loop = fields[f], fields[f].has_own_loop != 0
        for i in lanes():
            field.gain_w_m2[i] = field.absorbed_w_m2[i]
            water_c = (step.return_c + plant.return_offset_c[i] + plant.outlet_base_c[i]) / 2
            fluid_c = choose(has_own_loop, field.hottest_c[i], water_c + field.approach_k[i])
            net_w_m2 = max(net_gain(field, i, fluid_c - step.air_c), 0.0)
            plant.unserved_w[i] -= field.area_m2[i] * net_w_m2


@stage
def _choose_levels(
    plant: PlantBlock, producers: ProducerBlocks, steps: Steps, timed: Array
) -> None:
    """Spread the plan's levels evenly over the marginal costs of a sample of the year's hours.

    The result is `lowest_cost`, the first level's price, and `levels_per_cost`, one over their
    spacing.
    """
    count = 0.0
    for i in lanes():
        plant.lowest_cost[i], plant.highest_cost[i] = 1e12, -1e12
    for t in range(0, len(steps), _SAMPLED_HOURS * (len(steps) // HOURS)):
        _read_need(plant, steps[t])
        quote(plant, producers, steps[t], timed[t])
        rank(producers)
        find_marginal_cost(plant, producers)
        count += 1
        for i in lanes():
            cost = plant.marginal_cost[i]
            plant.summed_cost[i] += cost
            plant.summed_cost_squares[i] += cost * cost
            plant.lowest_cost[i] = min(plant.lowest_cost[i], cost)
            plant.highest_cost[i] = max(plant.highest_cost[i], cost)
    for i in range(LANES):
        mean = plant.summed_cost[i] / count
        reach = _DEVIATIONS * sqrt(max(plant.summed_cost_squares[i] / count - mean * mean, 0.0))
        lowest = max(plant.lowest_cost[i], mean - reach) + _TIE
        span = min(plant.highest_cost[i], mean + reach) - lowest
        plant.lowest_cost[i], plant.levels_per_cost[i] = lowest, LEVELS / max(span, TINY)


@stage
def find_level(plant: PlantBlock, producer: ProducerBlock) -> None:
    """Set a producer's `price_level` to the first at or above its cost, or else to `LEVELS`."""
    for i in lanes():
        place = (producer.marginal_cost[i] - plant.lowest_cost[i]) * plant.levels_per_cost[i]
        producer.price_level[i] = np.ceil(min(max(place, 0.0), LEVELS))


@stage
def _step_back(plant: PlantBlock, producers: ProducerBlocks, store: StoreBlock, step: Step) -> None:
    """Turn `wanted_w` from the contents wanted at a step's end into those wanted at its start."""
    backup = producers[len(producers) - 1]
    for i in lanes():  # The backup serves the network, and never fills the store.
        backup.available_w[i] = min(backup.available_w[i], max(plant.unserved_w[i], 0.0))
    for p in range(len(producers)):
        producer = producers[p]
        find_level(plant, producer)
        for i in lanes():
            level, available_w = producer.price_level[i], producer.available_w[i]
            for k in range(LEVELS):
                plant.wanted_w[k, i] -= choose(level <= np.int16(k), available_w, 0.0)
    supply_c, return_c = step.supply_c, step.return_c
    for i in lanes():
        # A full store is all at the temperature at which the supply's heat enters it.
        hot_c = stocking_c(store, i, supply_c + plant.supply_offset_c[i])
        span_k = max(hot_c - return_c - plant.return_offset_c[i] - store.approach_k[i], 0.0)
        full_w, need_w = store.capacity_w_k[i] * span_k, plant.unserved_w[i]
        for k in range(LEVELS):
            wanted_w = min(max(plant.wanted_w[k, i] + need_w, 0.0), full_w)
            plant.wanted_w[k, i] = np.float32(wanted_w)  # as `outlook` keeps it


@stage
def _copy_wanted(plant: PlantBlock, row: Array) -> None:
    for k in range(LEVELS):
        for i in range(LANES):
            row[k, i] = plant.wanted_w[k, i]


@stage
def _holds_wanted(plant: PlantBlock, row: Array) -> bool:
    """Whether an hour's row of the outlook holds `wanted_w` already, for all designs."""
    changed = False
    for k in range(LEVELS):
        for i in range(LANES):
            changed |= row[k, i] != plant.wanted_w[k, i]
    return not changed


@stage
def look_ahead(
    plant: PlantBlock,
    fields: FieldBlocks,
    producers: ProducerBlocks,
    store: StoreBlock,
    steps: Steps,
    timed: Array,
    iam_lines: Array,
    outlook: Array,
) -> None:
    """Fill `outlook` with the contents wanted at each hour's end, for each level and design.

    It goes backwards through the year. Since the year is cyclic, it then goes round again, until an
    hour comes out as it did the first time, or the second round ends.
    """
    _choose_levels(plant, producers, steps, timed)
    per_hour = len(steps) // HOURS
    for count in range(2 * HOURS):
        hour = HOURS - 1 - count % HOURS
        if count >= HOURS and _holds_wanted(plant, outlook[hour]):
            break
        _copy_wanted(plant, outlook[hour])
        for t in range((hour + 1) * per_hour - 1, hour * per_hour - 1, -1):
            step = steps[t]
            _read_need(plant, step)
            if step.ghi_w_m2 + step.dni_w_m2 + step.dhi_w_m2 > 0:
                _expect_sun(plant, fields, step, iam_lines)
            quote(plant, producers, step, timed[t])
            _step_back(plant, producers, store, step)
    for f in range(len(fields)):  # `absorb` has summed the light, which the run will do again.
        for k in range(len(fields[f].total)):
            for i in lanes():
                fields[f].total[k, i] = 0.0
