"""A heat pump that chills the store below the network's return and heats the supply.

It is electric, or an absorption heat pump that a boiler's heat drives. A block of designs runs side
by side, so a record's quantity is a lane: an array with a number for each design `i`. Heat is the
step's mean power, in W. `sections` hold the store's layers, and `plant.total` sums heat over the
steps.
"""

from solvarme.model.kernel.block import PlantBlock, Sections, Step, StoreBlock, Total
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes
from solvarme.model.kernel.store.water import discharge
from solvarme.model.plant import KELVIN

LEAST_LIFT_K = 10.0


@formula
def cop(source_c: float, supply_c: float, carnot_share: float) -> float:
    """Return a share of Carnot's COP for a lift of at least 10 K, but no less than a heater's."""
    return max(carnot_share * (supply_c + KELVIN) / max(supply_c - source_c, LEAST_LIFT_K), 1.0)


@formula
def carnot_absorption_cop(source_c: float, supply_c: float, drive_c: float) -> float:
    """Return the COP of an ideal heat pump, worked by an ideal engine from drive to supply."""
    lift_k = max(supply_c - source_c, LEAST_LIFT_K)
    return 1 + (source_c + KELVIN) * max(drive_c - supply_c, 0.0) / ((drive_c + KELVIN) * lift_k)


@stage
def lift(plant: PlantBlock, store: StoreBlock, sections: Sections, step: Step) -> None:
    """Cover what the heat pump can of `unserved_w`, the load that nothing has served so far.

    Its source is the water that is too cool for the network: it chills that from at most
    `store_return_c` to `heat_pump_cold_c`, and so draws `lifted_w` from the store. It gives at most
    `heat_pump_w`. With `weighs_costs`, it runs only if its heat costs no more than the heat that it
    replaces: that of the dearest producer needed (`marginal_cost`), or without producers the
    backup's. Costs are for a kWh, and the step's factors make them vary through the year.

    An absorption heat pump's driving heat `drive_w`, at most `most_drive_w`, reaches the network
    too. It is left in `unserved_w`, since a boiler has yet to make it.
    """
    fuel_factor, co2_factor = step.backup_price_factor, step.backup_co2_factor
    price_factor = step.electricity_price_factor
    is_absorption, has_producers = plant.is_absorption != 0, plant.has_producers != 0
    for i in lanes():
        source_c = (min(store.top_c[i], plant.store_return_c[i]) + plant.heat_pump_cold_c[i]) / 2
        electric_cop = cop(source_c, plant.supply_c[i], plant.heat_pump_carnot_share[i])
        ideal_cop = carnot_absorption_cop(source_c, plant.supply_c[i], plant.drive_c[i])
        absorption_cop = min(plant.absorption_cop[i], ideal_cop)
        step_cop = plant.cop[i] = absorption_cop if is_absorption else electric_cop

        backup_cost = fuel_factor * plant.fuel_cost[i] + co2_factor * plant.fuel_co2_cost[i]
        replaced_cost = plant.marginal_cost[i] if has_producers else backup_cost
        drive_cost = plant.drive_cost[i] if has_producers else backup_cost
        power_cost = price_factor * plant.electricity_cost[i] + plant.electricity_extra_cost[i]
        input_cost = drive_cost if is_absorption else power_cost
        runs = (step_cop * replaced_cost >= input_cost) | (plant.weighs_costs[i] == 0)

        heat_w = min(plant.unserved_w[i], plant.heat_pump_w[i])
        heat_w = min(heat_w, step_cop * plant.most_drive_w[i])
        # The store gives all of the heat but the electricity or the drive.
        plant.to_lift_w[i] = heat_w * (1 - 1 / step_cop) if runs else 0.0
    low_c, high_c = plant.heat_pump_cold_c, plant.store_return_c
    # Draw water at up to `high_c` and return it at `low_c`, with no limit on the flow. The heat
    # that is asked for is `to_lift_w`, and `lifted_w` is set to what the store gives.
    discharge(store, sections, low_c, high_c, plant.no_limit, plant.to_lift_w, plant.lifted_w)
    for i in lanes():
        input_w = plant.lifted_w[i] / max(plant.cop[i] - 1, 1e-12)
        electricity_w = plant.lift_electricity_w[i] = 0.0 if is_absorption else input_w
        plant.drive_w[i] = input_w - electricity_w
        plant.unserved_w[i] = max(plant.unserved_w[i] - plant.lifted_w[i] - electricity_w, 0.0)
        plant.total[Total.LIFTED, i] += plant.lifted_w[i]
        plant.total[Total.HEAT_PUMP_ELECTRICITY, i] += electricity_w
        plant.total[Total.DRIVE, i] += plant.drive_w[i]
