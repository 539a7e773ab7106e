"""From sun and sky to the light that a field of long, parallel rows absorbs.

Lengths are in row widths, so `spacing` is the pitch over the width, and `cover` is its inverse.
The first row stands in the open; `inner_share` of the area has a row in front of it.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. `step.east`, `north` and `up` are the unit vector to the sun. A field's `normal_`
vector is its aperture's normal (a tracker's when level), and its `side_` vector points across its
tubes or axis. `sun_height` is the sine of the sun's height over the plane of the rows' axes. A
modifier is the incidence angle modifier Kb, and `lines` holds its tables. `mul_add(a, b, c)` is
`a * b + c`, and `choose(condition, a, b)` is `a if condition else b`.
"""

from math import sqrt

import numpy as np

from solvarme.model.iam import INTERVALS
from solvarme.model.kernel.block import LANES, TINY, FieldBlock, FieldBlocks, FieldTotal, Lane, Step
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.lanes import choose, lanes, mul_add
from solvarme.model.year import Array


@formula
def horizon_shape(cos_tilt: float, hdkr: bool) -> float:
    """Return the horizon band's factor: sin β for Perez, and (1 + cos β)/2 sin³(β/2) for HDKR."""
    down = max((1 - cos_tilt) / 2, 0.0)
    sky = 1 - down
    return (sky * down if hdkr else 2.0) * sqrt(down * (1.0 if hdkr else sky))


@formula
def inner_views(cos_tilt: float, spacing: float, cover: float) -> tuple[float, float, float]:
    """Return the view factors of an inner row to sky and to ground, and of that ground to the sky.

    They are Hottel's crossed strings, with the diagonals of the parallelogram between two rows.
    """
    short = sqrt(max(1 + spacing * (spacing - 2 * cos_tilt), 0.0))
    long = sqrt(1 + spacing * (spacing + 2 * cos_tilt))
    return (1 + spacing - short) / 2, (1 + spacing - long) / 2, (short + long - 2) * cover / 2


@formula
def unshaded(cos_incidence: float, sun_height: float, spacing: float) -> float:
    """Return an inner row's share of the normal beam: at most what falls on a pitch of ground."""
    return max(min(cos_incidence, sun_height * spacing), 0.0)


@stage
def set_views(field: FieldBlock) -> None:
    """Set the view factors for `cos_tilt`, the turn about the row's axis. That axis may lean."""
    hdkr, tracks = field.hdkr != 0, field.tracks != 0
    for i in lanes():
        cos_turn = field.cos_tilt[i]
        cos_lean = field.normal_up[i] if tracks else 1.0
        open_sky, over_the_rows = (1 + cos_turn * cos_lean) / 2, (1 + cos_turn) / 2
        field.open_sky_view[i] = open_sky
        field.horizon_factor[i] = horizon_shape(cos_turn * cos_lean, hdkr)
        sky, ground, ground_sky = inner_views(cos_turn, field.spacing[i], field.ground_cover[i])
        # Where the axes lean, part of what the next row hides is ground. Its share is estimated.
        seen_sky = open_sky - (over_the_rows - sky) * (1 + cos_lean) / 2
        field.inner_sky_view[i] = seen_sky
        field.inner_ground_view[i] = ground + (sky - seen_sky)
        field.ground_sky_view[i] = ground_sky


@stage
def _aim_fixed(field: FieldBlock, step: Step) -> None:
    """Set the cosine of the sun's incidence on fixed rows, and the sun's height."""
    east, north, up = step.east, step.north, step.up
    for i in lanes():
        facing = east * field.normal_east[i] + north * field.normal_north[i]
        facing += up * field.normal_up[i]
        field.cos_incidence[i] = facing
        field.sun_height[i] = up


@stage
def _aim_tracker(field: FieldBlock, step: Step) -> None:
    """Turn from `normal` towards `side` to face the sun, up to 90°, with no backtracking."""
    east, north, up = step.east, step.north, step.up
    for i in lanes():
        level = east * field.normal_east[i] + north * field.normal_north[i]
        level = max(level + up * field.normal_up[i], 0.0)
        across = east * field.side_east[i] + north * field.side_north[i]
        facing = sqrt(level * level + across * across)
        field.cos_incidence[i] = facing
        field.cos_tilt[i] = level / max(facing, TINY)
        field.sun_height[i] = level


@stage
def _keep_to_limits(field: FieldBlock, step: Step) -> None:
    """Turn a tracker only as far as its end stops, and lay it level in too weak a beam.

    A concentrator that does not face the sun is out of focus.
    """
    dni, east, north = step.dni_w_m2, step.east, step.north
    tracks = field.tracks != 0
    is_flat_tracker = tracks & (field.concentrates == 0)
    for i in lanes():
        follows = dni >= field.least_dni_w_m2[i]
        cos_stop, sin_stop = (field.cos_stop[i], field.sin_stop[i]) if follows else (1.0, 0.0)
        stopped = tracks & (field.cos_tilt[i] < cos_stop)
        across = abs(east * field.side_east[i] + north * field.side_north[i])
        facing = field.sun_height[i] * cos_stop + across * sin_stop
        field.cos_incidence[i] = choose(stopped & is_flat_tracker, facing, field.cos_incidence[i])
        field.cos_tilt[i] = choose(stopped & is_flat_tracker, cos_stop, field.cos_tilt[i])
        field.in_focus[i] = 1.0 if is_flat_tracker | (follows & (not stopped)) else 0.0


@stage
def _project(field: FieldBlock, step: Step) -> None:
    """Set the incidence angles in the planes along and across the tubes (`side`), as in ISO 9806.

    A Fresnel collector's mirrors track, so its longitudinal angle is not projected: as for a
    trough, it is the sun's angle to the plane across the axis.
    """
    east, north, up = step.east, step.north, step.up
    mirrors = field.concentrates != 0
    for i in lanes():
        facing = max(field.cos_incidence[i], TINY)
        across = east * field.side_east[i] + north * field.side_north[i] + up * field.side_up[i]
        in_section = sqrt(facing * facing + across * across)
        projected = facing / sqrt(max(1 - across * across, TINY))
        field.cos_along[i] = in_section if mirrors else projected
        field.cos_across[i] = facing / in_section


@stage
def _irradiate(field: FieldBlock, step: Step) -> None:
    """Set the light on the first row, and how much more an inner row gets."""
    dni, dhi, ghi, up = step.dni_w_m2, step.dhi_w_m2, step.ghi_w_m2, step.up
    circumsolar, isotropic, horizon = step.circumsolar_w_m2, step.isotropic_w_m2, step.horizon_w_m2
    counts_diffuse = 0.0 if field.concentrates else 1.0
    for i in lanes():
        spacing, albedo = field.spacing[i], field.albedo[i]
        facing = max(field.cos_incidence[i], 0.0)
        sky = circumsolar * facing + isotropic * field.open_sky_view[i]
        sky += horizon * field.horizon_factor[i]
        open_diffuse = max(sky, 0.0) + albedo * ghi * (1 - field.open_sky_view[i])

        lit = unshaded(facing, field.sun_height[i], spacing)
        ground = dni * max(up - abs(field.cos_incidence[i]) * field.ground_cover[i], 0.0)
        ground += dhi * field.ground_sky_view[i]
        inner_diffuse = max(circumsolar * lit + isotropic * field.inner_sky_view[i], 0.0)
        inner_diffuse += albedo * ground * field.inner_ground_view[i]

        field.open_beam_w_m2[i], field.extra_beam_w_m2[i] = dni * facing, dni * (lit - facing)
        field.open_diffuse_w_m2[i] = open_diffuse
        field.extra_diffuse_w_m2[i] = inner_diffuse - open_diffuse
        field.plane_w_m2[i] = dni * facing + counts_diffuse * open_diffuse


@stage
def _find_light(field: FieldBlock, step: Step) -> None:
    """Aim the rows, and set the light on them and the angles at which the beam arrives."""
    if field.tracks:
        _aim_tracker(field, step)
    else:
        _aim_fixed(field, step)
    if field.is_limited:
        _keep_to_limits(field, step)
    if field.tracks:
        set_views(field)
    _irradiate(field, step)
    if field.is_limited:
        for i in lanes():
            field.open_beam_w_m2[i] *= field.in_focus[i]
            field.extra_beam_w_m2[i] *= field.in_focus[i]
            field.open_diffuse_w_m2[i] *= field.in_focus[i]
            field.extra_diffuse_w_m2[i] *= field.in_focus[i]
    if field.biaxial:
        _project(field, step)


@stage
def _look_up(field: FieldBlock, lines: Array, cosines: Lane, table: int, modifier: Lane) -> None:
    """Set `modifier` at these `cosines` from the field's `table`: 0 along, or 1 across.

    `lines` holds an intercept and a slope for each interval of the cosine, table after table, and
    `iam_table` is the number of the field's first table. Where designs differ, the look-up cannot
    use vector instructions.
    """
    for i in lanes():
        place = np.int32(min(max(cosines[i], 0.0), 1.0) * INTERVALS)
        field.iam_line[i] = 2 * (np.int32(field.iam_table[i] + table) * (INTERVALS + 1) + place)
    if field.designs_alike:  # as when only sizes or prices vary
        intercept, slope = lines[field.iam_line[0]], lines[field.iam_line[0] + np.uint64(1)]
        for i in lanes():
            modifier[i] = mul_add(slope, cosines[i], intercept)
    else:
        for i in range(LANES):
            line = field.iam_line[i]
            modifier[i] = mul_add(lines[line + np.uint64(1)], cosines[i], lines[line])


@stage
def _find_modifier(field: FieldBlock, lit: FieldBlock, lines: Array) -> None:
    """Set a field's modifier for the angles in `lit`, the field whose light it shares."""
    if field.biaxial:
        _look_up(field, lines, lit.cos_along, 0, field.modifier)
        _look_up(field, lines, lit.cos_across, 1, field.modifier_across)
        for i in lanes():
            field.modifier[i] *= field.modifier_across[i]
    else:
        _look_up(field, lines, lit.cos_incidence, 0, field.modifier)


@stage
def _take_in(field: FieldBlock, lit: FieldBlock, modifier: Lane) -> None:
    """Set what a field absorbs of the light on `lit`, whose rows stand like its own."""
    for i in lanes():
        beam = mul_add(field.inner_share[i], lit.extra_beam_w_m2[i], lit.open_beam_w_m2[i])
        diffuse = mul_add(field.inner_share[i], lit.extra_diffuse_w_m2[i], lit.open_diffuse_w_m2[i])
        field.diffuse_w_m2[i] = field.diffuse_efficiency[i] * diffuse
        efficiency = field.beam_efficiency[i] * modifier[i]
        field.absorbed_w_m2[i] = mul_add(efficiency, beam, field.diffuse_w_m2[i])
        field.total[FieldTotal.IRRADIANCE, i] += lit.plane_w_m2[i]


@stage
def absorb(fields: FieldBlocks, step: Step, lines: Array) -> None:
    """Set each field's `absorbed_w_m2`, which is η0 Kb Gb + η0 Kd Gd of ISO 9806.

    All diffuse light, circumsolar too, takes Kd. A field whose rows stand like an earlier one's
    takes its light, and perhaps its modifier: `light_from` and `modifier_from` are the indices of
    the fields that work them out.
    """
    for f in range(len(fields)):
        field = fields[f]
        if field.light_from == f:
            _find_light(field, step)
        if field.modifier_from == f and step.dni_w_m2 > 0:
            _find_modifier(field, fields[field.light_from], lines)
        _take_in(field, fields[field.light_from], fields[field.modifier_from].modifier)
