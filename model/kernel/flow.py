"""The one flow through the fields in series that reaches the outlet temperature.

The unknown is `per_flow`, one over the flow, since the water's rise is nearly in proportion to it.
A `slope_w` says how fast a temperature grows with it.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. A flow is a heat capacity rate, in W/K. A field with an own loop heats its own
fluid to `hottest_c`, and hands `loop_w` to the circuit. Any other field's fluid is `approach_k`
warmer than the water.

`along(field, i, excess_k, grown)` solves the collector equation for fluid that enters `excess_k`
above the air. It returns the rise, the net gain in W/m² at the inlet, and the share of that gain
which is left at the outlet. It takes the area over the flow in the form `grown`, which `grow` makes
of it. `mul_add(a, b, c)` is `a * b + c`, and `choose(condition, a, b)` is `a if condition else b`.
"""

from solvarme.model.kernel.block import TINY, FieldBlock, FieldBlocks, PlantBlock
from solvarme.model.kernel.collector import along, grow
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.lanes import choose, lanes, mul_add

_SLICES = 12
_MOST_PASSES = 6
# A change of the flow by less than this share needs no new pass: the slopes tell what it does.
_NEAR = 0.05


@stage
def _pass_in_slices(plant: PlantBlock, field: FieldBlock, air_c: float) -> None:
    """Repeat the pass through a field in slices of its area, and correct its rise and slope.

    This is for designs with `a8`, the loss by radiation, which grows too fast for one `along`.
    """
    for i in lanes():
        field.sliced_c[i] = plant.water_c[i] - field.rise_k[i] + field.approach_k[i]
        field.sliced_slope_w[i] = plant.slope_w[i] - field.slope_w[i]
    for _ in range(_SLICES):
        for i in lanes():
            area_m2 = field.area_m2[i] / _SLICES
            grown = grow(field.root_w_m2k[i], area_m2 * plant.per_flow[i])
            rise_k, net_w_m2, left_share = along(field, i, field.sliced_c[i] - air_c, grown)
            field.sliced_c[i] += rise_k
            field.sliced_slope_w[i] = left_share * mul_add(
                area_m2, net_w_m2, field.sliced_slope_w[i]
            )
    for i in lanes():
        radiates = field.a8[i] > 0
        more_k = field.sliced_c[i] - field.approach_k[i] - plant.water_c[i] if radiates else 0.0
        more_w = field.sliced_slope_w[i] - plant.slope_w[i] if radiates else 0.0
        field.rise_k[i] += more_k
        plant.water_c[i] += more_k
        field.slope_w[i] += more_w
        plant.slope_w[i] += more_w


@stage
def pass_through(plant: PlantBlock, fields: FieldBlocks, air_c: float) -> None:
    """Send the flow through the fields; `water_c` ends as the outlet temperature."""
    for i in lanes():
        plant.water_c[i], plant.slope_w[i] = plant.inlet_c[i], 0.0
    for f in range(len(fields)):  # A loop of its own need not wait for the field before.
        field = fields[f]
        for i in lanes():
            field.grown_exposure[i] = grow(
                field.root_w_m2k[i], field.area_m2[i] * plant.per_flow[i]
            )
    for f in range(len(fields)):
        field = fields[f]
        if field.has_own_loop:
            for i in lanes():
                field.rise_k[i] = field.loop_w[i] * plant.per_flow[i]
                field.slope_w[i] = field.loop_w[i]
                plant.water_c[i] += field.rise_k[i]
                plant.slope_w[i] += field.slope_w[i]
            continue
        for i in lanes():
            area_m2, excess_k = field.area_m2[i], plant.water_c[i] + (field.approach_k[i] - air_c)
            rise_k, net_w_m2, left_share = along(field, i, excess_k, field.grown_exposure[i])
            slope_w = left_share * mul_add(area_m2, net_w_m2, plant.slope_w[i])
            field.rise_k[i], field.slope_w[i] = rise_k, slope_w - plant.slope_w[i]
            plant.water_c[i] += rise_k
            plant.slope_w[i] = slope_w
        if field.has_a8:
            _pass_in_slices(plant, field, air_c)


@stage
def _improve_flow(plant: PlantBlock, may_go_on: bool) -> bool:
    """Take one step of Newton's method, and return whether any design needs another pass.

    A design that goes on gets its new guess in `next_per_flow`. One that is done keeps its flow,
    and takes its last small step, `per_flow_change`, by the slopes. So does one whose light is too
    weak to pump (`best_heat_w` against `least_heat_w`), and every design without `may_go_on`.
    """
    anyone = False
    for i in lanes():
        per_flow, reached_k = plant.per_flow[i], plant.water_c[i] - plant.inlet_c[i]
        per_slope = 1 / max(plant.slope_w[i], TINY)
        for_lowest = mul_add(plant.lowest_rise_k[i] - reached_k, per_slope, per_flow)
        for_set = mul_add(plant.set_rise_k[i] - reached_k, per_slope, per_flow)
        wanted = max(min(for_set, max(for_lowest, plant.per_low_flow[i])), per_flow / 4)
        change = min(max(wanted, plant.per_most_flow[i]), plant.per_least_flow[i]) - per_flow
        near = _NEAR * per_flow
        goes_on = may_go_on & (abs(change) > near) & (plant.best_heat_w[i] > plant.least_heat_w[i])
        plant.next_per_flow[i] = choose(goes_on, per_flow + change, per_flow)
        plant.per_flow_change[i] = min(max(change, -near), near)
        anyone |= goes_on
    return anyone


@stage
def find_flow(plant: PlantBlock, fields: FieldBlocks, air_c: float) -> None:
    """Find the flow and each field's temperatures, starting from the guess in `per_flow`.

    The outlet is the set one while that leaves more than the low flow. Else the low flow is kept,
    until the outlet has fallen to the lowest.
    """
    for count in range(1, _MOST_PASSES + 1):
        pass_through(plant, fields, air_c)
        if not _improve_flow(plant, count < _MOST_PASSES):
            break
        for i in lanes():
            plant.per_flow[i] = plant.next_per_flow[i]
    for i in lanes():
        plant.flow[i] = 1 / (plant.per_flow[i] + plant.per_flow_change[i])
        plant.water_c[i] = plant.inlet_c[i]
    for f in range(len(fields)):
        field = fields[f]
        for i in lanes():
            field.entering_c[i] = plant.water_c[i] + field.approach_k[i]
            field.rise_k[i] = mul_add(field.slope_w[i], plant.per_flow_change[i], field.rise_k[i])
            plant.water_c[i] += field.rise_k[i]
