"""Concentrators turn away from the sun when their heat is not wanted.

The step is shared between two ways of running, with the concentrators in and out of focus.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. `heat_w` is the circuit's heat, and `surplus_w` the part that neither network nor
store wants. A field's `next_c` is its temperature at the step's end. Names with `focused_` keep the
results in focus.
"""

from solvarme.model.kernel.block import TINY, FieldBlocks, PlantBlock, Total
from solvarme.model.kernel.circuit import estimate, run_own_loop, warm_up
from solvarme.model.kernel.collector import expose
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.flow import find_flow
from solvarme.model.kernel.lanes import lanes

# A smaller share of the heat may be the two solutions' rounding, while a loop is still warming up.
_WORTH_SHEDDING = 1e-3


@formula
def _blend(focused: float, defocused: float, share: float) -> float:
    return focused + share * (defocused - focused)


@stage
def _run_out_of_focus(plant: PlantBlock, fields: FieldBlocks, air_c: float) -> None:
    """Keep the step's results in focus, and run it again out of focus, to the same outlet."""
    for i in lanes():
        plant.focused_w[i] = plant.heat_w[i]
        plant.focused_electricity_w[i] = plant.electricity_w[i]
    for f in range(len(fields)):
        field = fields[f]
        for i in lanes():
            field.focused_c[i] = field.next_c[i]
            field.focused_w[i] = field.output_w[i]
        if field.concentrates:
            expose(field, 0.0)  # This sets `gain_w_m2` to 0.
            if field.has_own_loop:
                run_own_loop(field, air_c)  # Its own fluid now only cools.
    for i in lanes():
        plant.lowest_rise_k[i] = plant.set_rise_k[i] = plant.rise_k[i]
        plant.water_c[i] = plant.inlet_c[i] + plant.rise_k[i] / 2
    # The fields' heat with the water half way up, `at_middle_w`, gives a guess of one over the
    # flow.
    estimate(fields, air_c, plant.water_c, plant.at_middle_w)
    for i in lanes():
        guess = plant.rise_k[i] / max(plant.at_middle_w[i], TINY)
        plant.per_flow[i] = min(max(guess, plant.per_most_flow[i]), plant.per_least_flow[i])
    # Solve for the flow, and then set `heat_w` and each field's `output_w` and `next_c` anew.
    find_flow(plant, fields, air_c)
    warm_up(plant, fields, air_c)


@stage
def defocus(plant: PlantBlock, fields: FieldBlocks, air_c: float) -> None:
    """Take as much of `surplus_w` as possible off the concentrators."""
    _run_out_of_focus(plant, fields, air_c)
    for i in lanes():
        spare_w = plant.focused_w[i] - plant.heat_w[i]
        spare_w = spare_w if spare_w > _WORTH_SHEDDING * abs(plant.focused_w[i]) else 0.0
        shed_w = min(plant.surplus_w[i], spare_w)
        share = shed_w / max(spare_w, TINY)
        plant.defocus_share[i] = share
        plant.heat_w[i] = plant.focused_w[i] - shed_w
        plant.electricity_w[i] = _blend(
            plant.focused_electricity_w[i], plant.electricity_w[i], share
        )
    for f in range(len(fields)):
        field = fields[f]
        for i in lanes():
            share = plant.defocus_share[i]
            field.next_c[i] = _blend(field.focused_c[i], field.next_c[i], share)
            field.output_w[i] = _blend(field.focused_w[i], field.output_w[i], share)
            forgone_w_m2 = field.absorbed_w_m2[i] - field.gain_w_m2[i]
            plant.total[Total.DEFOCUSED, i] += share * field.area_m2[i] * forgone_w_m2
