"""The solar circuit: fields in series share one flow, set to reach the outlet temperature.

A step finds the steady working point for its light, and then charges the heat that the fields
need to get there from where they were. Keeping the two apart makes the result nearly independent
of the step's length.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. A name with `per_` is one over that flow.

A field with an own loop heats its own fluid to `hottest_c`, and hands `loop_w` to the circuit. Any
other field's fluid is `approach_k` warmer than the circuit's water. `net_gain` is a field's gain
less its loss, in W/m², with its fluid so many K above the air. `stand_idle` sets a field's `idle_c`
and `next_c` to its temperature after a step with the pump off. `choose(condition, a, b)` is
`a if condition else b`.
"""

from solvarme.model.kernel.block import TINY, FieldBlock, FieldBlocks, Lane, PlantBlock, StoreBlock
from solvarme.model.kernel.collector import net_gain, stand_idle
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.lanes import choose, lanes
from solvarme.model.kernel.orc import generate

LEAST_RISE_K = 5.0
"""The pump runs only if the fields warm the water by this much."""

# A working point counts as found when it gives this share of the wanted rise.
_REACHED = 0.98
# The heat pump must be able to lift an hour's chilled heat within so many hours.
_LIFT_HOURS = 24.0
# This share of the highest flow is all of it, but for rounding.
_FULL_FLOW = 1 - 1e-5


@stage
def run_own_loop(field: FieldBlock, air_c: float) -> None:
    """Warm a field with its own fluid to its working temperature, and set what it then gives.

    `idle_exposure` is the step's length over the heat capacity of a m², so `warming_share` is the
    share of the step that warming up takes.
    """
    stand_idle(field, air_c)
    for i in lanes():
        mean_c, loop_c = field.mean_c[i], field.hottest_c[i]
        steady_w_m2 = net_gain(field, i, loop_c - air_c)
        warming_w_m2 = (steady_w_m2 + net_gain(field, i, mean_c - air_c)) / 2
        warming_share = (loop_c - mean_c) / (field.idle_exposure[i] * max(warming_w_m2, TINY))
        runs = (steady_w_m2 > 0) & (warming_share < 1)
        field.loop_w[i] = field.area_m2[i] * steady_w_m2 * (1 - warming_share) if runs else 0.0
        field.next_c[i] = choose(runs, loop_c, field.idle_c[i])


@stage
def stop_pump(fields: FieldBlocks, air_c: float) -> None:
    """Let all fields give no heat in this step. One with an own loop keeps its `next_c`."""
    for f in range(len(fields)):
        if fields[f].has_own_loop:
            for i in lanes():
                fields[f].output_w[i] = 0.0
        else:
            stand_idle(fields[f], air_c)


@stage
def estimate(fields: FieldBlocks, air_c: float, water_c: Lane, heat_w: Lane) -> None:
    """Set `heat_w` to what the fields that gain would give with all their water at `water_c`."""
    for i in lanes():
        heat_w[i] = 0.0
    for f in range(len(fields)):
        field = fields[f]
        if field.has_own_loop:
            for i in lanes():
                heat_w[i] += field.loop_w[i]
        else:
            for i in lanes():
                gain_w_m2 = net_gain(field, i, water_c[i] + field.approach_k[i] - air_c)
                heat_w[i] += field.area_m2[i] * max(gain_w_m2, 0.0)


@stage
def can_run(plant: PlantBlock, fields: FieldBlocks, store: StoreBlock, air_c: float) -> bool:
    """Choose between serving the network and warming a chilled store, and set `best_heat_w`.

    That is the most that the fields could give, with all their water at its coldest. `water_c` is
    set half way from the return to the outlet, for the next estimate. Return whether the light
    could give any design its least flow.
    """
    estimate(fields, air_c, plant.return_c, plant.at_return_w)
    if plant.has_heat_pump:
        estimate(fields, air_c, store.bottom_c, plant.at_bottom_w)
    anyone = False
    for i in lanes():
        # In weak sun a store that a heat pump has chilled takes far more than the network would.
        # That heat is of use only if the store can hold it, and the pump can soon lift it.
        gain_w, span_k = plant.at_bottom_w[i], plant.outlet_set_c[i] - store.bottom_c[i]
        chilled = gain_w > 2 * plant.at_return_w[i]
        chilled &= gain_w < _LIFT_HOURS * plant.heat_pump_w[i]
        chilled &= gain_w < store.capacity_w_k[i] * span_k
        plant.serves_network[i] = 0.0 if chilled else 1.0
        plant.best_heat_w[i] = choose(chilled, gain_w, plant.at_return_w[i])
        plant.water_c[i] = (plant.return_c[i] + plant.outlet_set_c[i]) / 2
        anyone |= plant.best_heat_w[i] > plant.least_flow[i] * LEAST_RISE_K
    return anyone


@stage
def choose_inlet(plant: PlantBlock, fields: FieldBlocks, store: StoreBlock, air_c: float) -> bool:
    """Choose the inlet and the lowest outlet temperature. Return whether any design reaches it.

    The rises from that inlet to the lowest and to the set outlet are set too, and `least_heat_w`,
    the heat below which the pump stays off. Below `low_flow`, the outlet falls instead of the flow.
    """
    estimate(fields, air_c, plant.water_c, plant.at_middle_w)
    anyone = False
    for i in lanes():
        set_c, return_c, load_w = plant.outlet_set_c[i], plant.return_c[i], plant.load_w[i]
        top_c, bottom_c = store.top_c[i], store.bottom_c[i]
        # A store that the least flow would flush within a step counts as none.
        has_store = store.capacity_w_k[i] > plant.least_flow[i]

        # What the network takes comes back from its return; the rest comes from the store's bottom.
        direct_w = min(plant.at_middle_w[i], load_w)
        # More flow than the store holds comes back at the return temperature too.
        spare_flow = (plant.at_middle_w[i] - direct_w) / max(set_c - bottom_c, LEAST_RISE_K)
        store_flow = min(spare_flow, store.capacity_w_k[i])
        from_store = store_flow / (spare_flow + direct_w / (set_c - return_c) + TINY)
        mixed_c = return_c + from_store * (bottom_c - return_c)
        inlet_c = min(mixed_c, max(set_c - LEAST_RISE_K, return_c))

        chilled = plant.serves_network[i] == 0
        inlet_c = bottom_c if chilled else inlet_c

        # Lukewarm water must not push aside hotter water from the store, or outrun the network.
        useful_c = min(top_c, plant.supply_c[i]) if has_store else return_c
        useful_c = max(useful_c, return_c + LEAST_RISE_K)
        lowest_c = max(plant.outlet_min_c[i], inlet_c + LEAST_RISE_K)
        lowest_c = lowest_c if chilled else max(lowest_c, useful_c)
        low_flow = plant.low_flow[i] if chilled else min(plant.low_flow[i], plant.network_flow[i])

        plant.inlet_c[i] = inlet_c
        plant.lowest_rise_k[i] = min(lowest_c, set_c) - inlet_c
        plant.set_rise_k[i] = set_c - inlet_c
        plant.per_low_flow[i] = 1 / max(low_flow, plant.least_flow[i])
        plant.least_heat_w[i] = plant.least_flow[i] * max(plant.lowest_rise_k[i], LEAST_RISE_K)
        anyone |= plant.best_heat_w[i] > plant.least_heat_w[i]
    return anyone


@stage
def guess_flow(plant: PlantBlock) -> None:
    """Set `per_flow` to a first guess, from which Newton's method then finds the flow.

    The heat lies between that at the water's mean temperature (`at_middle_w`) and that at the
    inlet's (`best_heat_w`). `for_set` would reach the set outlet, and `for_lowest` the lowest.
    """
    for i in lanes():
        expected_w = choose(plant.serves_network[i] > 0, plant.at_middle_w[i], plant.best_heat_w[i])
        for_set = plant.set_rise_k[i] / max(expected_w, TINY)
        lowest_k, best_w = plant.lowest_rise_k[i], plant.best_heat_w[i]
        cooler_w = best_w + (expected_w - best_w) * lowest_k / plant.set_rise_k[i]
        for_lowest = lowest_k / max(cooler_w, TINY)
        guess = min(for_set, max(for_lowest, plant.per_low_flow[i]))
        plant.per_flow[i] = min(max(guess, plant.per_most_flow[i]), plant.per_least_flow[i])


@stage
def choose_outlet(plant: PlantBlock) -> None:
    """Set `rise_k` to the rise that the flow reaches, between the lowest rise and the set one.

    `water_c` is the water after the last field. At the highest flow the outlet may pass the set
    temperature, up to `outlet_max_c`.
    """
    for i in lanes():
        reached_k = min(plant.water_c[i], plant.outlet_max_c[i]) - plant.inlet_c[i]
        rise_k = min(max(reached_k, plant.lowest_rise_k[i]), plant.set_rise_k[i])
        at_full_flow = plant.flow[i] >= _FULL_FLOW * plant.most_flow[i]
        plant.rise_k[i] = max(reached_k, rise_k) if at_full_flow else rise_k


@stage
def _weigh_warming(plant: PlantBlock, field: FieldBlock, air_c: float) -> None:
    """Add up the heat that takes a field to its working point, and the loss saved on the way.

    The working point is the mean temperature `running_c`, and the field is now at `mean_c`.
    """
    for i in lanes():
        area_m2, mean_c = field.area_m2[i], field.mean_c[i]
        field.running_c[i] = field.entering_c[i] + max(field.rise_k[i], 0.0) / 2
        warming_w = field.capacity_w_k[i] * (field.running_c[i] - mean_c)
        start_w = area_m2 * net_gain(field, i, mean_c - air_c)
        saved_loss_w = (start_w - plant.flow[i] * field.rise_k[i]) / 2
        field.warming_w[i] = warming_w
        field.saved_loss_w[i] = saved_loss_w
        plant.warming_w[i] += warming_w
        plant.saved_loss_w[i] += saved_loss_w
        plant.steady_w[i] += plant.flow[i] * field.rise_k[i]


@stage
def _move_to_working_point(plant: PlantBlock, field: FieldBlock) -> None:
    """Set a field's output and its next temperature, from how far the circuit has come.

    `progress_share` is the share of the way that this step covers. `flushed_share` is the share of
    a cooling field's heat that the flow takes out; the rest is lost to the air.
    """
    for i in lanes():
        runs, progress = plant.pump_runs[i] > 0, plant.progress_share[i]
        saved_w = plant.saved_loss_share[i] * field.saved_loss_w[i]
        output_w = plant.flow[i] * field.rise_k[i] + saved_w
        output_w -= progress * plant.flushed_share[i] * field.warming_w[i]
        moved_c = field.mean_c[i] + progress * (field.running_c[i] - field.mean_c[i])
        field.output_w[i] = output_w if runs else 0.0
        field.next_c[i] = choose(runs, moved_c, field.idle_c[i])


@stage
def warm_up(plant: PlantBlock, fields: FieldBlocks, air_c: float) -> None:
    """Circulate until the fields are at the working point, and deliver for the rest of the step.

    This sets the circuit's `heat_w` and `pump_runs`, and each field's `output_w` and its
    temperature at the step's end, `next_c`.
    """
    for i in lanes():
        plant.warming_w[i] = plant.saved_loss_w[i] = plant.steady_w[i] = plant.loop_w[i] = 0.0
    for f in range(len(fields)):
        field = fields[f]
        if field.has_own_loop:
            for i in lanes():
                plant.loop_w[i] += field.loop_w[i]
        else:
            _weigh_warming(plant, field, air_c)
    anyone_stands = False
    for i in lanes():
        runs = plant.water_c[i] - plant.inlet_c[i] >= _REACHED * plant.rise_k[i]
        runs &= plant.best_heat_w[i] > plant.least_heat_w[i]
        steady_w, warming_w = plant.steady_w[i] + plant.loop_w[i], plant.warming_w[i]
        saved_loss_w = max(plant.saved_loss_w[i], 0.0)
        warming_share = max(warming_w, 0.0) / max(steady_w + saved_loss_w, TINY)
        plant.pump_runs[i] = 1.0 if runs else 0.0
        plant.saved_loss_share[i] = min(warming_share, 1.0) if saved_loss_w > 0 else 0.0
        # Fields above their working point give up their heat only as fast as the flow flushes it
        # out. Meanwhile they lose a part, as what is left of it falls evenly to nothing.
        cools = warming_w < 0
        leaving_w_k = plant.flow[i] + plant.fields_loss_w_k[i] / 2
        done, whole = (leaving_w_k, plant.fields_capacity_w_k[i]) if cools else (1.0, warming_share)
        progress = done / max(whole, done)
        plant.progress_share[i] = progress
        plant.flushed_share[i] = plant.flow[i] / leaving_w_k if cools else 1.0
        plant.delivering_share[i] = max(1 - warming_share, 0.0)
        released_w = progress * plant.flushed_share[i] * max(-warming_w, 0.0)
        heat_w = steady_w * plant.delivering_share[i] + released_w
        plant.heat_w[i] = heat_w if runs else 0.0
        anyone_stands |= not runs
    if anyone_stands:
        stop_pump(fields, air_c)
    for f in range(len(fields)):
        field = fields[f]
        if field.has_own_loop:
            for i in lanes():
                field.output_w[i] = field.loop_w[i] * plant.pump_runs[i]
        else:
            _move_to_working_point(plant, field)
    if plant.has_orc:
        generate(plant, fields)  # An organic Rankine cycle turns part of `heat_w` into electricity.
