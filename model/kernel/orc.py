"""An organic Rankine cycle between a hot field and the network, which takes its condenser heat.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`.
"""

from solvarme.model.kernel.block import TINY, FieldBlocks, PlantBlock
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import lanes
from solvarme.model.plant import KELVIN


@formula
def efficiency(load: float, part_load: float, at_part_load: float, at_full_load: float) -> float:
    """Return the electric efficiency at `load`, which is a share of the full load.

    It is linear from `part_load` up, and 0 below that (Jensen et al. 2020, figure 5).
    """
    along = (min(load, 1.0) - part_load) / max(1 - part_load, TINY)
    return at_part_load + along * (at_full_load - at_part_load) if load >= part_load else 0.0


@formula
def carnot(hot_c: float, cold_c: float) -> float:
    return max(hot_c - cold_c, 0.0) / (hot_c + KELVIN)


@stage
def generate(plant: PlantBlock, fields: FieldBlocks) -> None:
    """Turn part of the circuit's `heat_w` into `electricity_w`.

    The cycle gets the heat of the fields that drive it (`orc_w`), up to its full load
    `orc_input_w`; the rest passes by. `orc_hot_w_c` sums each such field's heat times its working
    temperature, to give their mean temperature. The efficiency is at most `orc_carnot_share` of
    Carnot's.
    """
    for i in lanes():
        plant.orc_w[i] = plant.orc_hot_w_c[i] = 0.0
    for f in range(len(fields)):
        field = fields[f]
        if field.drives_orc:
            for i in lanes():
                plant.orc_w[i] += field.output_w[i]
                plant.orc_hot_w_c[i] += field.output_w[i] * field.hottest_c[i]
    for i in lanes():
        input_w = min(min(plant.orc_w[i], plant.heat_w[i]), plant.orc_input_w[i])
        at_part_load, at_full_load = plant.orc_part_efficiency[i], plant.orc_full_efficiency[i]
        load = input_w / max(plant.orc_input_w[i], TINY)
        rated = efficiency(load, plant.orc_part_load[i], at_part_load, at_full_load)
        # The condenser heats the network's supply. A cooler loop lowers the whole curve.
        hot_c = plant.orc_hot_w_c[i] / max(plant.orc_w[i], TINY)
        ceiling = plant.orc_carnot_share[i] * carnot(hot_c, plant.supply_c[i])
        lowering = min(ceiling / max(max(at_part_load, at_full_load), TINY), 1.0)
        electricity_w = input_w * rated * lowering
        plant.electricity_w[i] = electricity_w
        plant.heat_w[i] -= electricity_w
