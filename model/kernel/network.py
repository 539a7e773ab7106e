"""Who serves the network, in order: must-run heat, the fields, the store, the backup.

Water that is cooler than the supply can only preheat the network's flow, so it covers at most its
share of the rise from return to supply.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. `sections` hold the store's layers, and `plant.total` sums over the steps.

`unserved_w` is the load that nothing has served so far. `heat_w` is the fields' heat, at `rise_k`
above `inlet_c`. Of that, `uncarried_w` is more than the highest flow can carry, and `unplaced_w`
has found no place yet. `find_room` sets its last argument to the heat that the store could still
take from water of the given temperature.
"""

from solvarme.model.kernel.block import (
    TINY,
    FieldBlocks,
    PlantBlock,
    Sections,
    Step,
    StoreBlock,
    Total,
)
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes
from solvarme.model.kernel.store.content import find_room
from solvarme.model.kernel.store.water import charge, discharge

# Less than this is rounding, and does not make a step count as one of dumping.
_NOTICED_W = 1.0
_NOTICED_K = 0.01


@stage
def read_load(plant: PlantBlock, store: StoreBlock, step: Step) -> None:
    """Begin a step: set the network's temperatures, and the load that must-run heat leaves."""
    load_w, must_run_w = step.load_w, step.must_run_w
    supply_c, return_c = step.supply_c, step.return_c
    for i in lanes():
        demand_w = plant.load_scale[i] * load_w
        served_w = min(plant.must_run_scale[i] * must_run_w, demand_w)
        plant.supply_c[i] = supply_c + plant.supply_offset_c[i]
        plant.return_c[i] = return_c + plant.return_offset_c[i]
        # Behind a heat exchanger, the store's water comes back warmer than the network's return.
        plant.store_return_c[i] = plant.return_c[i] + store.approach_k[i]
        plant.load_w[i] = plant.unserved_w[i] = demand_w - served_w
        plant.network_flow[i] = plant.load_w[i] / (plant.supply_c[i] - plant.return_c[i])
        plant.direct_flow[i] = plant.electricity_w[i] = 0.0
        plant.total[Total.DEMAND, i] += demand_w
        plant.total[Total.MUST_RUN, i] += served_w


@formula
def _carried_w(plant: PlantBlock, i: int) -> float:
    """Return the most heat that the highest flow takes out of the fields, at the highest outlet."""
    return plant.most_flow[i] * (plant.outlet_max_c[i] - plant.inlet_c[i])  # type: ignore[no-any-return]


@stage
def find_surplus(plant: PlantBlock, store: StoreBlock, sections: Sections) -> bool:
    """Find how much of `heat_w` the network can take, and how hot the rest would enter the store.

    With concentrators, also set `surplus_w` to what fits neither there nor in the store above its
    reserve. Return whether any design has such a surplus.
    """
    anyone = False
    for i in lanes():
        outlet_c = plant.inlet_c[i] + plant.rise_k[i]
        above_k = max(outlet_c - plant.return_c[i], 0.0) * plant.serves_network[i]
        plant.direct_rise_k[i] = above_k
        # While the fields warm up, the network is served from elsewhere.
        most_w = min(plant.load_w[i], plant.network_flow[i] * above_k)
        plant.most_direct_w[i] = most_w * plant.delivering_share[i]
        plant.charging_c[i] = min(outlet_c, store.max_c[i])
        anyone |= plant.heat_w[i] > min(plant.most_direct_w[i], _carried_w(plant, i))
    if not (anyone and plant.has_concentrators):
        return False
    find_room(store, sections, plant.charging_c, plant.room_w)
    anyone = False
    for i in lanes():
        taken_w = plant.most_direct_w[i] + max(plant.room_w[i] - plant.reserve_w[i], 0.0)
        taken_w = min(taken_w, _carried_w(plant, i))
        plant.surplus_w[i] = max(plant.heat_w[i] - taken_w, 0.0)
        anyone |= plant.surplus_w[i] > 0
    return anyone


@stage
def take_solar(plant: PlantBlock, store: StoreBlock, sections: Sections) -> bool:
    """Send `heat_w` to the network and then to the store. Return whether any heat is left."""
    anyone = False
    for i in lanes():
        heat_w = min(plant.heat_w[i], _carried_w(plant, i))
        direct_w = min(heat_w, plant.most_direct_w[i])
        plant.direct_flow[i] = direct_w / max(plant.direct_rise_k[i], TINY)
        plant.unserved_w[i] -= direct_w
        plant.total[Total.DIRECT, i] += direct_w
        plant.offered_w[i] += plant.heat_w[i] - direct_w
        plant.uncarried_w[i] = plant.heat_w[i] - heat_w
        plant.unplaced_w[i] = heat_w - direct_w
        plant.charged_w[i] = 0.0
        anyone |= heat_w != direct_w
    if anyone:
        # Move what the store has room for from `unplaced_w` to `charged_w`.
        charge(store, sections, plant.charging_c, plant.unplaced_w, plant.charged_w)
    anyone = False
    for i in lanes():
        plant.total[Total.CHARGED, i] += plant.charged_w[i]
        plant.total[Total.ELECTRICITY, i] += plant.electricity_w[i]
        anyone |= (plant.unplaced_w[i] != 0) | (plant.uncarried_w[i] != 0)
    return anyone


@stage
def hold_back(
    plant: PlantBlock, fields: FieldBlocks, store: StoreBlock, sections: Sections
) -> None:
    """Leave in the fields the heat that is too cool for the store, but would fit if hotter."""
    for i in lanes():
        plant.set_charging_c[i] = min(plant.outlet_set_c[i], store.max_c[i])
    find_room(store, sections, plant.set_charging_c, plant.room_w)
    for i in lanes():
        too_cool = plant.charging_c[i] < plant.set_charging_c[i] - _NOTICED_K
        too_cool &= plant.fields_capacity_w_k[i] > 0
        held_w = min(plant.unplaced_w[i], plant.room_w[i]) if too_cool else 0.0
        plant.unplaced_w[i] -= held_w
        plant.held_back_k[i] = held_w / max(plant.fields_capacity_w_k[i], TINY)
    for f in range(len(fields)):
        field = fields[f]
        if not field.has_own_loop:
            for i in lanes():
                next_c, held_k = field.next_c[i], plant.held_back_k[i]
                field.output_w[i] -= field.capacity_w_k[i] * held_k
                field.next_c[i] = min(next_c + held_k, max(next_c, field.hottest_c[i]))


@stage
def dump(plant: PlantBlock) -> None:
    """Book the solar heat that has found no place as dumped."""
    for i in lanes():
        dumped_w = plant.unplaced_w[i] + plant.uncarried_w[i]
        plant.total[Total.DUMPED, i] += dumped_w
        plant.total[Total.DUMPING_STEPS, i] += 1.0 if dumped_w > _NOTICED_W else 0.0
        plant.total[Total.PEAK_DUMP, i] = max(plant.total[Total.PEAK_DUMP, i], dumped_w)


@stage
def draw_from_store(plant: PlantBlock, store: StoreBlock, sections: Sections) -> None:
    """Serve what the store can of `unserved_w`, with the flow that the fields have not warmed."""
    anyone = False
    for i in lanes():
        plant.drawn_w[i] = 0.0
        anyone |= (plant.unserved_w[i] > 0) & (store.top_c[i] > plant.store_return_c[i])
    if anyone:
        for i in lanes():
            plant.store_flow[i] = max(plant.network_flow[i] - plant.direct_flow[i], 0.0)
        low_c, high_c = plant.store_return_c, plant.no_limit
        # Draw at most `store_flow` of water, however hot, and return it at `low_c`. The heat that
        # comes out is moved from `unserved_w` to `drawn_w`.
        discharge(store, sections, low_c, high_c, plant.store_flow, plant.unserved_w, plant.drawn_w)
        for i in lanes():
            plant.total[Total.DISCHARGED, i] += plant.drawn_w[i]


@stage
def call_backup(plant: PlantBlock) -> None:
    """Book `unserved_w` as the backup's heat, and as unmet where it passes the capacity."""
    for i in lanes():
        backup_w = min(plant.unserved_w[i], plant.backup_max_w[i])
        plant.total[Total.SPARED, i] += plant.load_w[i] - plant.unserved_w[i]
        plant.total[Total.BACKUP, i] += backup_w
        plant.total[Total.UNMET, i] += plant.unserved_w[i] - backup_w


@stage
def weigh_by_prices(plant: PlantBlock, step: Step) -> None:
    """Sum what is bought and sold, weighted by the step's prices and emissions.

    `spared_w` is the load that the backup need not give.
    """
    price_factor, co2_factor = step.backup_price_factor, step.backup_co2_factor
    power_factor = step.electricity_price_factor
    for i in lanes():
        spared_w = plant.load_w[i] - plant.unserved_w[i]
        plant.total[Total.PRICED_LOAD, i] += price_factor * plant.load_w[i]
        plant.total[Total.PRICED_SPARED, i] += price_factor * spared_w
        plant.total[Total.EMITTING_LOAD, i] += co2_factor * plant.load_w[i]
        plant.total[Total.EMITTING_SPARED, i] += co2_factor * spared_w
        plant.total[Total.PRICED_HEAT_PUMP, i] += power_factor * plant.lift_electricity_w[i]
        plant.total[Total.PRICED_ELECTRICITY, i] += power_factor * plant.electricity_w[i]
