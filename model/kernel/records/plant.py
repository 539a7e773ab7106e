"""The plant's record: the solar circuit, the network, the heat pump, the ORC and the dispatch.

Each entry gives a unit and a meaning. A flag holds for a whole block of designs, and any other
entry is a lane, with a number for each design. Heat is in W, as energy over one step's length;
flows and heat capacities are likewise in W/K. A period is one of the `PERIODS` equal parts of the
year.
"""

from solvarme.model.kernel.block import LEVELS, Total
from solvarme.model.kernel.records.declaring import declare, sum_tables

_FLAGS = {
    "has_concentrators": ("yes/no", "Whether any field can turn away from the sun."),
    "has_heat_pump": ("yes/no", "Whether any design has a heat pump on its store."),
    "is_absorption": ("yes/no", "Whether heat drives that pump, and not electricity."),
    "driver": ("index", "The producer that drives an absorption heat pump."),
    "has_orc": ("yes/no", "Whether the plant has an organic Rankine cycle."),
    "has_prices": ("yes/no", "Whether prices or emissions change through the year."),
    "has_producers": ("yes/no", "Whether the plant has producers beside the backup."),
    "follows_prices": ("yes/no", "Whether producers fill the store when their heat is cheap."),
    "outlet_rises": ("yes/no", "Whether any design's outlet gets hotter as its store fills."),
    "cools_at_night": ("yes/no", "Whether a full store is cooled through the fields at night."),
    "first_period": ("index", "The period of the year in which the run begins."),
    "periods_done": ("periods", "How long the block has run."),
    "is_finished": ("yes/no", "Whether every design has found its cyclic year."),
}

# The packing fills these lanes, and the kernel only reads them.
_GIVEN = {
    # The network
    "load_scale": ("1", "The design's factor on the site's demand."),
    "must_run_scale": ("1", "The design's factor on the site's must-run heat."),
    "supply_offset_c": ("°C", "What the design adds to the site's supply temperature."),
    "return_offset_c": ("°C", "What the design adds to the site's return temperature."),
    "backup_max_w": ("W", "The backup's capacity."),
    "no_limit": ("1", "`UNLIMITED` in every lane, for an argument that shall limit nothing."),
    # The solar circuit
    "outlet_base_c": ("°C", "The outlet temperature that is aimed for while the store has room."),
    "outlet_span_k": ("K", "How far that aim rises as the store fills."),
    "outlet_min_c": ("°C", "The lowest useful outlet temperature."),
    "outlet_max_c": ("°C", "The highest outlet temperature."),
    "least_flow": ("W/K", "The least mean flow, which is reached by pumping in bursts."),
    "low_flow": ("W/K", "The flow below which the outlet temperature falls instead."),
    "most_flow": ("W/K", "The highest flow that the pumps can give."),
    "per_least_flow": ("K/W", "One over `least_flow`."),
    "per_most_flow": ("K/W", "One over `most_flow`."),
    "reserve_w": ("W", "The room that concentrators leave in the store for the other fields."),
    "fields_capacity_w_k": ("W/K", "The heat capacity of the fields that have no own loop."),
    "fields_loss_w_k": ("W/K", "The linear heat loss of those fields."),
    # The store's heat pump
    "heat_pump_w": ("W", "The most heat that the heat pump gives to the network."),
    "heat_pump_cold_c": ("°C", "The temperature to which it chills the store's water."),
    "heat_pump_carnot_share": ("1", "An electric heat pump's COP as a share of Carnot's."),
    "absorption_cop": ("1", "An absorption heat pump's heat over the heat that drives it."),
    "drive_c": ("°C", "The temperature of the heat that drives it."),
    "weighs_costs": ("yes/no", "Whether it runs only when it is cheaper than what it replaces."),
    "fuel_cost": ("money/kWh", "The price of the backup's heat, before the step's factor."),
    "fuel_co2_cost": ("money/kWh", "The cost of that heat's CO₂, before the step's factor."),
    "electricity_cost": ("money/kWh", "The price of electricity, before the step's factor."),
    "electricity_extra_cost": ("money/kWh", "The tariff and the CO₂'s cost on top of that price."),
    # The organic Rankine cycle
    "orc_input_w": ("W", "The heat that the ORC takes at full load."),
    "orc_full_efficiency": ("1", "Its electric efficiency at full load."),
    "orc_part_efficiency": ("1", "Its electric efficiency at the least load."),
    "orc_part_load": ("1", "Its least load, as a share of the full load."),
    "orc_carnot_share": ("1", "The most of Carnot's efficiency that it reaches."),
}

# The kernel writes these lanes.
_WORKING = {
    # The load, and what the store gives and loses (network.py)
    "load_w": ("W", "The step's demand, less the must-run heat."),
    "unserved_w": ("W", "The load that nothing has served so far. The store's plan uses it too."),
    "supply_c": ("°C", "The network's supply temperature."),
    "return_c": ("°C", "The network's return temperature."),
    "network_flow": ("W/K", "The flow that carries `load_w` from return to supply."),
    "store_return_c": ("°C", "The return temperature on the store's side of its heat exchanger."),
    "store_flow": ("W/K", "The part of the network's flow that the fields leave to the store."),
    "drawn_w": ("W", "The heat that the network draws from the store."),
    "store_loss_w": ("W", "The heat that the store lost when it was last cooled."),
    # The flow and the temperatures of the solar circuit (circuit.py, flow.py)
    "outlet_set_c": ("°C", "The outlet temperature that is aimed for; at first `outlet_base_c`."),
    "full_share": ("1", "How full the store is, as far as it matters for `outlet_set_c`."),
    "at_return_w": ("W", "What the fields would give with all their water at the return."),
    "at_middle_w": ("W", "What they would give with it half way to the outlet temperature."),
    "at_bottom_w": ("W", "What they would give with it as cold as the store's bottom."),
    "serves_network": ("yes/no", "Whether the fields serve it, and not only a chilled store."),
    "best_heat_w": ("W", "The most that the fields could give, with all water at its coldest."),
    "least_heat_w": ("W", "The heat that it takes to give the least flow the lowest rise."),
    "inlet_c": ("°C", "The water's temperature before the first field."),
    "lowest_rise_k": ("K", "The rise from the inlet to the lowest useful outlet."),
    "set_rise_k": ("K", "The rise from the inlet to `outlet_set_c`."),
    "rise_k": ("K", "The rise from the inlet to the outlet that is chosen."),
    "flow": ("W/K", "The flow through the fields."),
    "per_flow": ("K/W", "One over the flow, which is the unknown of Newton's method."),
    "per_low_flow": ("K/W", "One over the low flow of this step."),
    "next_per_flow": ("K/W", "`per_flow` for the next pass through the fields."),
    "per_flow_change": ("K/W", "Newton's last small step, which is taken without a new pass."),
    "water_c": ("°C", "The water that meets the next field; after a pass, the outlet's."),
    "slope_w": ("W", "How fast `water_c` grows with `per_flow`."),
    # Warming up, and the heat that is then delivered (circuit.py, orc.py)
    "pump_runs": ("yes/no", "Whether the fields reach the outlet temperature in this step."),
    "steady_w": ("W", "The heat of the fields without an own loop, at the working point."),
    "loop_w": ("W", "The heat of the fields with an own loop."),
    "warming_w": ("W", "The heat that brings all fields to the working point."),
    "saved_loss_w": ("W", "How much less they lose on the way there."),
    "saved_loss_share": ("1", "The share of the step in which they lose that much less."),
    "progress_share": ("1", "The share of the way to the working point that the step covers."),
    "delivering_share": ("1", "The share of the step that is left after warming up."),
    "flushed_share": ("1", "The share of cooling fields' heat that the flow takes out."),
    "heat_w": ("W", "The heat that the circuit delivers, less the ORC's electricity."),
    "orc_w": ("W", "The heat of the fields that drive the ORC."),
    "orc_hot_w_c": ("W°C", "The sum of each such field's heat times its temperature."),
    "electricity_w": ("W", "The electricity that the ORC makes."),
    # Where the solar heat goes (network.py, defocus.py)
    "direct_rise_k": ("K", "How far the fields can warm the network's return."),
    "most_direct_w": ("W", "The most solar heat that the network can take."),
    "direct_flow": ("W/K", "The part of the network's flow that the fields warm."),
    "charging_c": ("°C", "The temperature at which solar heat enters the store."),
    "set_charging_c": ("°C", "The temperature at which it would enter from `outlet_set_c`."),
    "room_w": ("W", "The answer of the latest `find_room`, which its caller reads at once."),
    "surplus_w": ("W", "The heat that concentrators should shed."),
    "focused_w": ("W", "`heat_w` with the concentrators in focus."),
    "focused_electricity_w": ("W", "`electricity_w` with the concentrators in focus."),
    "defocus_share": ("1", "The share of the step in which they are out of focus."),
    "uncarried_w": ("W", "The solar heat that the highest flow cannot take out of the fields."),
    "unplaced_w": ("W", "The solar heat that the flow carries, and that has found no place yet."),
    "charged_w": ("W", "The solar heat that the store takes."),
    "held_back_k": ("K", "How much the heat that stays in the fields warms them."),
    # Cooling at night (control.py)
    "offered_w": ("W", "The solar heat that the network has left over since the last dawn."),
    "night_full_c": ("°C", "The temperature up to which the store counts as having room."),
    "to_cool_w": ("W", "The heat that should still be cooled away in this night."),
    "night_cooled_w": ("W", "The heat that is cooled away in this step."),
    # The store's heat pump (heat_pump.py)
    "cop": ("1", "The heat pump's heat over its electricity, or over the heat that drives it."),
    "to_lift_w": ("W", "The heat that the heat pump asks of the store."),
    "lifted_w": ("W", "The heat that it gets from the store."),
    "lift_electricity_w": ("W", "The electricity that it uses."),
    "drive_w": ("W", "The heat that drives an absorption heat pump."),
    "most_drive_w": ("W", "The most heat that its driver can give. The packing sets it at first."),
    "drive_cost": ("money/kWh", "The cost of the driver's heat, if that is a producer."),
    # The producers and the store (dispatch.py, producers.py)
    "marginal_cost": ("money/kWh", "The cost of the dearest producer that `unserved_w` needs."),
    "content_w": ("W", "The stored heat that the network could draw, before it draws any."),
    "withheld_w": ("W", "The load that is kept from the store, since producers are cheap now."),
    "stocking_c": ("°C", "The temperature at which the producers' heat enters the store."),
    "to_stock_w": ("W", "The heat that the producers offer to the store."),
    "stocked_w": ("W", "The part of it that the store takes."),
    "returned_w": ("W", "The producers' part of the heat that the store has just given."),
    "to_produce_w": ("W", "The heat that is shared among the producers by their cost."),
    # The levels of the store's plan (outlook.py)
    "lowest_cost": ("money/kWh", "The price of the plan's first level."),
    "highest_cost": ("money/kWh", "The highest marginal cost in the sampled hours."),
    "levels_per_cost": ("kWh/money", "One over the step in price from level to level."),
    "summed_cost": ("money/kWh", "The sum of the sampled marginal costs."),
    "summed_cost_squares": ("(money/kWh)²", "The sum of their squares."),
    # The cyclic year (cycle.py)
    "check_from_periods": ("periods", "The length of run from which a year may count as cyclic."),
    "cyclic_after_periods": ("periods", "The length of run at which it was cyclic; 0 until then."),
    "stored_change_w": ("W", "How much more heat the store holds than a year before."),
}
_BY_LEVEL = {"wanted_w": ("W", "The content that is worth having at each level's price.")}

PLANT = declare([_GIVEN, _WORKING], sum_tables(Total) | {(LEVELS,): _BY_LEVEL}, _FLAGS)
