"""Runs the plant through its year. Time is the outer loop, and the designs are the inner ones.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. `plant`, `fields`, `producers` (boilers and the like) and `store` are such records,
and `sections` hold the store's layers. The stages that are called here pass their results on in
those lanes, and sum them over the steps in each record's `total`. A `step` holds the weather, the
load and the prices, which all designs share. A period is one of the `PERIODS` equal parts of the
year. A design is cyclic once a whole year ends as it began.
"""

from typing import Any

import numpy as np

from solvarme.model.kernel.block import (
    PERIODS,
    FieldBlock,
    FieldBlocks,
    FieldTotal,
    PlantBlock,
    Sections,
    Step,
    Steps,
    StoreBlock,
    Total,
)
from solvarme.model.kernel.circuit import (
    can_run,
    choose_inlet,
    choose_outlet,
    guess_flow,
    run_own_loop,
    stop_pump,
    warm_up,
)
from solvarme.model.kernel.collector import cool_in_the_dark, expose, prepare_nights
from solvarme.model.kernel.compiling import entry, stage
from solvarme.model.kernel.control import cool_at_night, raise_outlet
from solvarme.model.kernel.cycle import begin_run, close_period
from solvarme.model.kernel.defocus import defocus
from solvarme.model.kernel.dispatch import dispatch
from solvarme.model.kernel.flow import find_flow
from solvarme.model.kernel.heat_pump import lift
from solvarme.model.kernel.lanes import lanes
from solvarme.model.kernel.log import log_step
from solvarme.model.kernel.network import (
    call_backup,
    draw_from_store,
    dump,
    find_surplus,
    hold_back,
    read_load,
    take_solar,
    weigh_by_prices,
)
from solvarme.model.kernel.optics import absorb, set_views
from solvarme.model.kernel.outlook import look_ahead
from solvarme.model.kernel.store.cooling import cool
from solvarme.model.year import HOURS, Array


@stage
def _end_field_step(field: FieldBlock, air_c: float) -> None:
    """Move the field to its temperature at the step's end, and add the step to its sums."""
    for i in lanes():
        field.mean_c[i] = field.next_c[i]
        field.total[FieldTotal.OUTPUT, i] += field.output_w[i]
        field.total[FieldTotal.EXCESS_K, i] += field.next_c[i] - air_c


@stage
def _weigh_heat(field: FieldBlock, step: Step) -> None:
    """Sum the collected heat by the step's price of electricity, for the cost of pumping it."""
    price_factor, air_c = step.electricity_price_factor, step.air_c
    for i in lanes():
        collected_w = field.output_w[i] + field.pipe_loss_w_k[i] * (field.mean_c[i] - air_c)
        field.total[FieldTotal.PRICED_HEAT, i] += price_factor * collected_w


@stage
def _run_circuit(
    plant: PlantBlock, fields: FieldBlocks, store: StoreBlock, sections: Sections, air_c: float
) -> None:
    """Find the flow and the heat of the solar circuit, and send that heat where there is room."""
    guess_flow(plant)
    find_flow(plant, fields, air_c)
    choose_outlet(plant)
    warm_up(plant, fields, air_c)
    if find_surplus(plant, store, sections):  # Concentrators make more than fits.
        defocus(plant, fields, air_c)
    if take_solar(plant, store, sections):  # Heat is left over after the network and the store.
        hold_back(plant, fields, store, sections)  # What is only too cool stays in the fields.
        dump(plant)


@stage
def _run_fields_by_day(
    plant: PlantBlock,
    fields: FieldBlocks,
    store: StoreBlock,
    sections: Sections,
    step: Step,
    iam_lines: Array,
) -> None:
    """Take the fields through a step with light, and run the pump if any design can use it."""
    air_c = step.air_c
    absorb(fields, step, iam_lines)
    for f in range(len(fields)):
        field = fields[f]
        expose(field, 1.0)  # in full focus
        if field.has_own_loop:
            run_own_loop(field, air_c)
    if plant.outlet_rises:
        raise_outlet(plant, store, sections)
    if can_run(plant, fields, store, air_c) and choose_inlet(plant, fields, store, air_c):
        _run_circuit(plant, fields, store, sections, air_c)
    else:
        stop_pump(fields, air_c)
    for f in range(len(fields)):
        _end_field_step(fields[f], air_c)


@stage
def _run_fields(
    plant: PlantBlock,
    fields: FieldBlocks,
    store: StoreBlock,
    sections: Sections,
    step: Step,
    iam_lines: Array,
) -> None:
    """Begin a step, and run the fields through it.

    A stage is skipped only where it would change nothing for any design.
    """
    read_load(plant, store, step)
    if step.ghi_w_m2 + step.dni_w_m2 + step.dhi_w_m2 > 0:
        _run_fields_by_day(plant, fields, store, sections, step, iam_lines)
    else:
        for f in range(len(fields)):
            cool_in_the_dark(fields[f], step.air_c)
        if plant.cools_at_night:
            cool_at_night(plant, fields, store, sections, step)


@stage
def _end_step(plant: PlantBlock, fields: FieldBlocks, step: Step) -> None:
    """Leave the remaining load to the backup, and make the sums that are weighted by prices."""
    call_backup(plant)
    if plant.has_prices:
        weigh_by_prices(plant, step)
        for f in range(len(fields)):
            _weigh_heat(fields[f], step)


@stage
def _cool_when_due(
    plant: PlantBlock, store: StoreBlock, sections: Sections, steps: Steps, t: int
) -> None:
    """Take the store's loss for several steps at once, if step `t` is the last of them.

    `cool` takes their mean air temperature, and sets `store_loss_w` to the heat lost.
    """
    if (t + 1) % store.cooling_steps == 0:
        summed_air_c: Any = 0.0
        for before in range(store.cooling_steps):
            summed_air_c += steps[t - before].air_c
        count = np.float32(store.cooling_steps)
        cool(store, sections, summed_air_c / count, plant.store_loss_w)
        for i in lanes():
            plant.total[Total.FROZEN_STEPS, i] += count if store.bottom_c[i] < 0 else 0.0
            plant.total[Total.STORE_LOSS, i] += plant.store_loss_w[i]


@entry
def run_blocks(
    plants: Any,
    all_fields: Any,
    all_producers: Any,
    stores: Any,
    all_sections: Any,
    steps: Steps,
    timed: Array,
    iam_lines: Array,
    outlook: Any,
    log: Array,
    until: int,
) -> None:
    """Run each block on until it is cyclic, or has run `until` periods in all.

    The first five arguments are arrays of records by block, and then by field, producer or section.
    The results are left in them. `steps` is the year, and `timed` has the producers' series by
    step. `iam_lines` has the tables of the incidence angle modifiers. `outlook` is room for the
    store's plan: the content wanted by hour, price level and design. A `log` with a row for each
    step is filled as well; pass an empty one for none.
    """
    per_period, per_hour = len(steps) // PERIODS, len(steps) // HOURS
    for block in range(len(plants)):
        plant, fields, producers = plants[block], all_fields[block], all_producers[block]
        store, sections = stores[block], all_sections[block]
        if plant.periods_done == 0:  # Work out once what holds for the whole run.
            for f in range(len(fields)):
                set_views(fields[f])
                prepare_nights(fields[f])
            if plant.follows_prices:
                look_ahead(plant, fields, producers, store, steps, timed, iam_lines, outlook)
            begin_run(plant, store, sections)
        while plant.periods_done < until and not plant.is_finished:
            period = (plant.first_period + plant.periods_done) % PERIODS
            end = (period + 1) * per_period
            for t in range(period * per_period, end):
                step = steps[t]
                _run_fields(plant, fields, store, sections, step, iam_lines)
                if plant.has_producers:
                    hour = t // per_hour if plant.follows_prices else 0
                    dispatch(plant, producers, store, sections, step, timed[t], outlook[hour])
                else:
                    draw_from_store(plant, store, sections)
                    if plant.has_heat_pump:
                        lift(plant, store, sections, step)
                _end_step(plant, fields, step)
                _cool_when_due(plant, store, sections, steps, t)
                if len(log):
                    log_step(plant, fields, producers, sections, log[t], t == end - 1)
            # File the period's sums, and set `is_finished` once all designs are cyclic.
            close_period(plant, fields, producers, store, sections, period, len(steps))
