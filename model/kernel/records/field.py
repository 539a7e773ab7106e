"""The record of a collector field. A transmission pipe is a field that gets no light.

Each entry gives a unit and a meaning. A flag holds for a whole block of designs, and any other
entry has a number for each design. An exposure x is an area over a flow, or a time over a heat
capacity for each m². `grow` turns it into (e^(root x) - 1) / root: see `collector.py`.
"""

from solvarme.model.kernel.block import FieldTotal
from solvarme.model.kernel.records.declaring import declare, sum_tables

_ROWS_FLAGS = {
    "tracks": ("yes/no", "Whether the rows turn about one axis to follow the sun."),
    "biaxial": ("yes/no", "Whether the modifier depends on two angles, along and across."),
    "concentrates": ("yes/no", "Whether it uses the beam only, and can turn away from the sun."),
    "is_limited": ("yes/no", "Whether any design has end stops, or needs a least beam."),
}
_ROWS_GIVEN = {
    "normal_east": ("1", "The eastward part of the aperture's normal; a tracker's when level."),
    "normal_north": ("1", "The northward part of that normal."),
    "normal_up": ("1", "The upward part of that normal."),
    "side_east": ("1", "The eastward part of the direction across the tubes or the axis."),
    "side_north": ("1", "The northward part of that direction."),
    "side_up": ("1", "The upward part of that direction."),
    "spacing": ("1", "The rows' pitch over their width."),
    "ground_cover": ("1", "The rows' width over their pitch."),
    "albedo": ("1", "The share of the light that the ground reflects."),
    "cos_stop": ("1", "The cosine of a tracker's largest rotation."),
    "sin_stop": ("1", "The sine of a tracker's largest rotation."),
    "least_dni_w_m2": ("W/m²", "The weakest beam that a tracker follows."),
}
ROWS = [*_ROWS_FLAGS, *_ROWS_GIVEN]
"""The names of all that the light on a field's first and inner rows depends on."""

_FLAGS = {
    "light_from": ("index", "The first field whose rows stand like this one's; perhaps itself."),
    "modifier_from": ("index", "The first field that has the same modifier as well."),
    "designs_alike": ("yes/no", "Whether all designs have the same rows and the same modifier."),
    "has_own_loop": ("yes/no", "Whether it has its own fluid, which works at `hottest_c`."),
    "drives_orc": ("yes/no", "Whether its heat goes to the ORC first."),
    "has_a2": ("yes/no", "Whether any design has an `a2` above 0."),
    "has_a8": ("yes/no", "Whether any design has an `a8` above 0."),
    "hdkr": ("yes/no", "Whether the sky's horizon band is that of HDKR, and not Perez's."),
}
_GIVEN = {
    "inner_share": ("1", "The share of the area that has a row in front of it."),
    "iam_table": ("index", "The table of its modifier along. The next is that of the one across."),
    "beam_efficiency": ("1", "η0,b, with the performance factor and the tracking loss."),
    "diffuse_efficiency": ("1", "η0,b Kd, with the performance factor."),
    "a1": ("W/m²K", "ISO 9806's linear loss, with that of the field's pipes."),
    "a2": ("W/m²K²", "ISO 9806's quadratic loss."),
    "a8": ("W/m²K⁴", "ISO 9806's loss by radiation."),
    "area_m2": ("m²", "The aperture area. A transmission pipe has its length here, in m."),
    "capacity_w_k": ("W/K", "The heat capacity of the collectors and their pipes."),
    "idle_exposure": ("m²K/W", "The exposure of one step with the pump off."),
    "approach_k": ("K", "How much warmer the field's fluid is than the circuit's water."),
    "hottest_c": ("°C", "The fluid's working temperature. An idle field is not let past it."),
    "pipe_loss_w_k": ("W/K", "The loss of the field's own pipes."),
}
_OPTICS = {
    "cos_incidence": ("1", "The cosine of the angle between the sun and the aperture's normal."),
    "cos_tilt": ("1", "The cosine of the aperture's turn about the row's own axis."),
    "sun_height": ("1", "The sine of the sun's height over the plane of the rows' axes."),
    "open_sky_view": ("1", "The view factor from the first row to the sky."),
    "horizon_factor": ("1", "The factor on the horizon band's light, at this tilt."),
    "inner_sky_view": ("1", "The view factor from an inner row to the sky."),
    "inner_ground_view": ("1", "The view factor from an inner row to the ground."),
    "ground_sky_view": ("1", "The view factor from the ground between the rows to the sky."),
    "cos_along": ("1", "The cosine of the longitudinal incidence angle."),
    "cos_across": ("1", "The cosine of the transversal incidence angle."),
    "in_focus": ("yes/no", "Whether the light counts. A stopped concentrator gets none."),
    "open_beam_w_m2": ("W/m²", "The beam on the first row, which stands in the open."),
    "extra_beam_w_m2": ("W/m²", "How much more beam an inner row gets; never above 0."),
    "open_diffuse_w_m2": ("W/m²", "The light from the sky and the ground on the first row."),
    "extra_diffuse_w_m2": ("W/m²", "How much more of that light an inner row gets."),
    "plane_w_m2": ("W/m²", "The unshaded light on the aperture; for a concentrator, the beam."),
    "modifier": ("1", "The beam's incidence angle modifier."),
    "modifier_across": ("1", "The transversal factor of a biaxial modifier."),
    "diffuse_w_m2": ("W/m²", "The diffuse light that is absorbed, as the mean over the rows."),
    "absorbed_w_m2": ("W/m²", "All light that is absorbed in focus, as the mean over the rows."),
}
_HEAT = {
    "mean_c": ("°C", "The fluid's mean temperature. It is carried from step to step."),
    "dark_grown_exposure": ("m²K/W", "`idle_exposure` as `grow` makes it for a dark step."),
    "gain_w_m2": ("W/m²", "`absorbed_w_m2`, or 0 while the field is out of focus."),
    "root_w_m2k": ("W/m²K", "The root of the discriminant, √(a1² + 4 a2 gain)."),
    "grown_exposure": ("m²K/W", "The area over the flow, as `grow` makes it."),
    "entering_c": ("°C", "The fluid's temperature at the field's inlet."),
    "rise_k": ("K", "How much the field warms the circuit's water."),
    "slope_w": ("W", "How fast `rise_k` grows with the plant's `per_flow`."),
    "running_c": ("°C", "The fluid's mean temperature at the working point."),
    "saved_loss_w": ("W", "How much less the field loses on its way to the working point."),
    "warming_w": ("W", "The heat that it takes to get there; negative if the field is warmer."),
    "idle_c": ("°C", "The mean temperature at the step's end if the pump stays off."),
    "next_c": ("°C", "The mean temperature at the step's end."),
    "output_w": ("W", "The heat that the field gives to the circuit."),
    "loop_w": ("W", "The heat that a field with its own loop could give."),
    "sliced_c": ("°C", "The fluid's temperature after the slices so far, in a field with `a8`."),
    "sliced_slope_w": ("W", "How fast `sliced_c` grows with the plant's `per_flow`."),
    "focused_c": ("°C", "`next_c` with the concentrators in focus."),
    "focused_w": ("W", "`output_w` with the concentrators in focus."),
}

FIELD = declare(
    [_ROWS_GIVEN, _GIVEN, _OPTICS, _HEAT],
    sum_tables(FieldTotal),
    _ROWS_FLAGS | _FLAGS,
    index_lanes={"iam_line": ("index", "The place in `iam_lines` of the line for this angle.")},
)
