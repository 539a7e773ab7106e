"""Makes the year cyclic: a design's result is the first whole year that ends as it began.

The same year is run again and again, since the store's state at its start is not known. A period is
one of the `PERIODS` equal parts of the year. After each one, the store is compared with its state a
year before.

A block of `LANES` designs runs side by side, and the last index `i` is the design. The plant, each
field and each producer keep three tables of sums over the steps, with a row `k` for each quantity:
`total` for the period so far, `periods` for each period's latest run, and `year` for the result.
Heat is in W, as energy over one step's length. `sections` hold the store's layers.
"""

import numpy as np

from solvarme.model.kernel.block import (
    LANES,
    PERIODS,
    FieldBlocks,
    FieldTotal,
    PlantBlock,
    ProducerBlocks,
    ProducerTotal,
    Sections,
    StoreBlock,
    Total,
)
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.store.cycle import compare_with_last_year, leap, remember
from solvarme.model.year import Array

MOST_YEARS = 25
MOST_PERIODS = MOST_YEARS * PERIODS

# The layers' heat may differ from a year before by this share of the year's solar and stored
# heat; the share of the demand serves plants that collect next to nothing.
_OF_SOLAR = 5e-4
_OF_DEMAND = 1e-5

# Compiled code can neither count an enum's members nor loop over them.
_TOTALS = len(Total)
_FIELD_TOTALS = len(FieldTotal)
_PRODUCER_TOTALS = len(ProducerTotal)
_PEAK, _DEMAND = int(Total.PEAK_DUMP), int(Total.DEMAND)
# The solar heat to the network, the solar heat into the store, and the producers' heat into it.
_SOLAR = (int(Total.DIRECT), int(Total.CHARGED), int(Total.STOCKED))


@stage
def _file_away(total: Array, period: Array) -> None:
    """Move a record's running sums to its table for the period, and start them again from 0."""
    for k in range(len(total)):
        for i in range(LANES):
            period[k, i] = total[k, i]
            total[k, i] = 0.0


@stage
def _sum_of_year(periods: Array, k: int, i: int) -> float:
    """Return the sum of row `k` over all periods for design `i`, in double precision."""
    result = np.float64(0.0)
    for period in range(PERIODS):
        result += periods[period, k, i]
    return result


@stage
def _keep_year(plant: PlantBlock, fields: FieldBlocks, producers: ProducerBlocks, i: int) -> None:
    """Keep the sums of the year that now ends as design `i`'s result, in each record's `year`."""
    for k in range(_TOTALS):
        plant.year[k, i] = _sum_of_year(plant.periods, k, i)
    plant.year[_PEAK, i] = 0.0
    for period in range(PERIODS):
        plant.year[_PEAK, i] = max(plant.year[_PEAK, i], plant.periods[period, _PEAK, i])
    for f in range(len(fields)):
        for k in range(_FIELD_TOTALS):
            fields[f].year[k, i] = _sum_of_year(fields[f].periods, k, i)
    for p in range(len(producers)):
        for k in range(_PRODUCER_TOTALS):
            producers[p].year[k, i] = _sum_of_year(producers[p].periods, k, i)


@stage
def _is_cyclic(
    plant: PlantBlock, store: StoreBlock, sections: Sections, period: int, i: int
) -> bool:
    """Return whether design `i`'s store is as it was when `period` ended a year before.

    This also sets `stored_change_w`, the net change of its heat. `drift_w` adds up the changes of
    the layers without their signs.
    """
    plant.stored_change_w[i], drift_w = compare_with_last_year(store, sections, period, i)
    allowed_w = _OF_DEMAND * _sum_of_year(plant.periods, _DEMAND, i)
    for k in _SOLAR:
        allowed_w += _OF_SOLAR * _sum_of_year(plant.periods, k, i)
    return drift_w <= allowed_w


@stage
def begin_run(plant: PlantBlock, store: StoreBlock, sections: Sections) -> None:
    """Keep the store's state as if the period before the first had just ended, and plan checks.

    `check_from_periods` is how many periods must have run before a year may count as cyclic.
    """
    remember(store, sections, (plant.first_period - 1) % PERIODS)
    for i in range(LANES):
        # One period more than a year, so that the fields too have forgotten their start.
        plant.check_from_periods[i] = PERIODS + 1


@stage
def close_period(
    plant: PlantBlock,
    fields: FieldBlocks,
    producers: ProducerBlocks,
    store: StoreBlock,
    sections: Sections,
    period: int,
    steps: int,
) -> None:
    """File the sums of the `period` that has just run, and check each design for a cyclic year.

    `steps` is the number of steps in a year. `cyclic_after_periods` is 0 until a design is cyclic,
    and then the number of periods that this took. A design keeps that year, however long its block
    runs on. The block is finished once every design has its year.
    """
    count = plant.periods_done = plant.periods_done + 1
    _file_away(plant.total, plant.periods[period])
    for f in range(len(fields)):
        _file_away(fields[f].total, fields[f].periods[period])
    for p in range(len(producers)):
        _file_away(producers[p].total, producers[p].periods[period])
    finished = True
    for i in range(LANES):
        if plant.cyclic_after_periods[i] == 0 and count >= plant.check_from_periods[i]:
            if _is_cyclic(plant, store, sections, period, i):
                plant.cyclic_after_periods[i] = count
            if plant.cyclic_after_periods[i] or count == MOST_PERIODS:
                _keep_year(plant, fields, producers, i)
        if plant.cyclic_after_periods[i] == 0:
            finished = False
            # After each whole year, `leap` moves the store's temperatures to where they are
            # heading. Its last argument says that this was the first year. It returns true if
            # another whole year must pass before one can count.
            if count % PERIODS == 0 and leap(store, sections, period, i, steps, count == PERIODS):
                plant.check_from_periods[i] = count + PERIODS
    remember(store, sections, period)  # Keep the store's state, to compare with a year later.
    plant.is_finished = finished
