"""Shares the load that the sun leaves between the store, its heat pump and the producers.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. `sections` hold the store's layers.

`producers` are the boilers, engines and heat pumps, with the backup last. Each has its
`available_w`, and `cheaper_w` is that of all cheaper ones. `unserved_w` is the load that nothing
has served so far. To stock is to put producers' heat into the store. A plan, made ahead, says which
content of the store is worth having at each of `LEVELS` prices of heat: `wanted_w`, by level and
design.
"""

import numpy as np

from solvarme.model.kernel.block import (
    LANES,
    LEVELS,
    Lane,
    PlantBlock,
    ProducerBlocks,
    Sections,
    Step,
    StoreBlock,
    Total,
)
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.heat_pump import lift
from solvarme.model.kernel.lanes import choose, lanes
from solvarme.model.kernel.network import draw_from_store
from solvarme.model.kernel.outlook import find_level
from solvarme.model.kernel.producers import find_marginal_cost, produce, quote, rank
from solvarme.model.kernel.store.content import stocking_c
from solvarme.model.kernel.store.tracing import credit_producers, debit_producers, take_stock
from solvarme.model.kernel.store.water import charge
from solvarme.model.year import Array


@stage
def _follow_prices(plant: PlantBlock, producers: ProducerBlocks, wanted_w: Array) -> None:
    """Find how much heat the producers should make now, to save dearer heat later.

    Each one runs as far as the store would otherwise end below the content that is wanted at its
    cost. That heat serves the load first (`withheld_w`), and the rest is `to_stock_w`.
    """
    for i in lanes():
        plant.withheld_w[i] = 0.0
    for p in range(len(producers)):
        producer, may_stock = producers[p], p < len(producers) - 1  # The backup may not.
        # Its goal is that of the next level up, so that heat is not stored to replace heat of the
        # same cost. With the lower one's, it would also leave less room for the sun.
        find_level(plant, producer)  # This sets `price_level`; `LEVELS` means dearer than all.
        for i in range(LANES):
            level = np.uint64(np.int32(min(producer.price_level[i], LEVELS - 1.0)))
            producer.goal_w[i] = wanted_w[level, i]
        for i in lanes():
            goal_w = choose(producer.price_level[i] < LEVELS, producer.goal_w[i], 0.0)
            short_w = goal_w - plant.content_w[i]
            short_w = short_w if may_stock else min(short_w, 0.0)
            lack_w = plant.unserved_w[i] - producer.cheaper_w[i] + short_w
            plant.withheld_w[i] += min(max(lack_w, 0.0), producer.available_w[i])
    for i in lanes():
        plant.to_stock_w[i] = max(plant.withheld_w[i] - plant.unserved_w[i], 0.0)
        plant.withheld_w[i] = min(plant.withheld_w[i], plant.unserved_w[i])


@stage
def _stock(plant: PlantBlock, store: StoreBlock, sections: Sections) -> None:
    """Offer `to_stock_w` to the store at the supply temperature. It takes `stocked_w` of that."""
    for i in lanes():
        plant.stocking_c[i] = stocking_c(store, i, plant.supply_c[i])
    charge(store, sections, plant.stocking_c, plant.to_stock_w, plant.stocked_w)
    credit_producers(store, plant.stocked_w)  # This heat must not pass for solar heat later.
    for i in lanes():
        plant.total[Total.STOCKED, i] += plant.stocked_w[i]


@stage
def _book_return(plant: PlantBlock, store: StoreBlock, drawn_w: Lane) -> None:
    """Book the producers' part of the heat `drawn_w`, which the store has just given.

    That part is taken off their stored heat, and left in `returned_w`.
    """
    debit_producers(store, drawn_w, plant.returned_w)
    for i in lanes():
        plant.total[Total.RETURNED, i] += plant.returned_w[i]


@stage
def _run_heat_pump(
    plant: PlantBlock, producers: ProducerBlocks, store: StoreBlock, sections: Sections, step: Step
) -> None:
    """Run the store's heat pump, whose heat replaces that of the dearest producer needed.

    `lift` draws `lifted_w` from the store, and lowers `unserved_w`. An absorption heat pump also
    takes `drive_w` of heat from one producer, the driver, which then has less for the network. So
    the producers are ranked again.
    """
    driver = producers[plant.driver]
    find_marginal_cost(plant, producers)
    if plant.is_absorption:
        for i in lanes():
            plant.most_drive_w[i] = driver.available_w[i]
            plant.drive_cost[i] = driver.marginal_cost[i]
    lift(plant, store, sections, step)
    _book_return(plant, store, plant.lifted_w)
    if plant.is_absorption:
        for i in lanes():
            driver.available_w[i] = max(driver.available_w[i] - plant.drive_w[i], 0.0)
        rank(producers)


@stage
def dispatch(
    plant: PlantBlock,
    producers: ProducerBlocks,
    store: StoreBlock,
    sections: Sections,
    step: Step,
    timed: Array,
    wanted_w: Array,
) -> None:
    """Serve `unserved_w` from the store, then from its heat pump, and then from the producers.

    A store that follows prices is spared or filled while heat is cheap. `timed` holds the step's
    values of the producers' series, and `wanted_w` the contents that the plan wants, by level.
    """
    # Set each producer's cost and `available_w`, then its `cheaper_w`, and then `content_w`, the
    # stored heat above the return temperature.
    quote(plant, producers, step, timed)
    rank(producers)
    take_stock(store, sections, plant.store_return_c, plant.content_w)
    if plant.follows_prices:
        _follow_prices(plant, producers, wanted_w)
    for i in lanes():
        plant.unserved_w[i] -= plant.withheld_w[i]
    draw_from_store(plant, store, sections)  # This moves heat from `unserved_w` to `drawn_w`.
    _book_return(plant, store, plant.drawn_w)
    for i in lanes():
        plant.unserved_w[i] += plant.withheld_w[i]
    if plant.has_heat_pump:
        _run_heat_pump(plant, producers, store, sections, step)
    if plant.follows_prices:
        _stock(plant, store, sections)
    produce(plant, producers, step, timed)  # What is then left in `unserved_w` is the backup's.
