"""What a field did in each row of its log, and which stretches are fit for the regression.

The regression fits a collector's coefficients to the means of short intervals of steady, unshaded
running. `log.series` holds the log's columns by name: `inlet`, `outlet` and `air` in °C, `flow` or
`heat`, `skip` for rows to leave out, and the light sensors that `RADIATION` lists. `sun.up` is the
sine of the sun's elevation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, notice
from solvarme.model.climate.sun import Sun
from solvarme.model.field.logged_light import LoggedSky, logged_sky
from solvarme.model.kernel.light import BLACK, Light, arriving
from solvarme.model.plant import Field, RowLayout
from solvarme.model.year import Array
from solvarme.readers.logs.field_log import RADIATION, FieldLog
from solvarme.readers.logs.log_times import BRIDGED_S
from solvarme.scenarios.field_tools.setups import FitSetup

Mask = NDArray[np.bool_]

MOST_INCIDENCE_DEG = 70
LEAST_LIGHT_W_M2 = 100
SETTLING_MIN = 15

# Below this share of the usual full flow or heat, the pump counts as idle.
_IDLE_SHARE = 0.05
# Collectors that lose more than this share of the beam count as shaded.
_SHADED_SHARE = 0.005
# The log's rows must cover this share of an interval.
_LEAST_COVERED_SHARE = 0.8
# A fluid's table may be continued this far without a warning.
_BEYOND_TABLE_K = 30


@dataclass(frozen=True, eq=False)
class Operation:
    """What the field did, in those rows of its log that have every value."""

    utc_s: Array
    lengths_s: Array
    days: NDArray[np.datetime64]
    # The sky that explains the light sensors' readings. `sky.on(field)` gives a field's light.
    sky: LoggedSky
    plane_w_m2: Array
    """The unshaded light on the plane: the beam for a concentrator, and all light for others."""
    heat_w_m2: Array
    mean_c: Array
    excess_k: Array
    """How much warmer the fluid's mean temperature `mean_c` is than the air."""
    warming_k_s: Array
    running: Mask
    unfit: dict[str, Mask]
    """The rows that the regression cannot use, by the reason."""
    notices: list[Notice]


@dataclass(frozen=True, eq=False)
class Intervals:
    """Stretches of equal length, all of whose rows are fit for the regression."""

    rows: NDArray[np.intp]
    interval_of_row: NDArray[np.intp]
    """The number of the interval that each of the used `rows` of the log lies in."""
    lengths_s: Array
    minutes: float

    def __len__(self) -> int:
        return int(self.interval_of_row.max(initial=-1)) + 1

    def mean(self, values: Array) -> Array:
        """Average a value of each of the log's rows over each interval, weighted by time."""
        sums = np.bincount(self.interval_of_row, values[self.rows] * self.lengths_s)
        return np.asarray(sums / np.bincount(self.interval_of_row, self.lengths_s))

    @property
    def first_rows(self) -> NDArray[np.intp]:
        # This is the log's row at which each interval begins.
        return self.rows[np.flatnonzero(np.diff(self.interval_of_row, prepend=-1))]


def _heat_w(
    setup: FitSetup, log: FieldLog, logged: Mapping[str, Array], notices: list[Notice]
) -> Array:
    """Return the logged heat, or else work it out from the flow. A warning goes into `notices`."""
    if "heat" in logged:
        return logged["heat"]
    if setup.fluid is None:
        raise log.file.fault(
            "gives a flow, so fluid is needed; set it to water, therminol-66 or, for example, "
            "{name: propylene-glycol, glycol_share: 0.35}"
        )
    fluid, mean_c = setup.fluid, (logged["inlet"] + logged["outlet"]) / 2
    # A flow by volume needs the density at the meter, which is at the `inlet` or the `outlet`.
    density = 1.0 if log.by_mass else fluid.density(logged[setup.log.flow_meter])
    heat_w = (
        logged["flow"]
        * density
        * fluid.heat_capacity(mean_c)
        * (logged["outlet"] - logged["inlet"])
    )
    low_c, high_c = fluid.range_c
    beyond = (mean_c < low_c - _BEYOND_TABLE_K) | (mean_c > high_c + _BEYOND_TABLE_K)
    if np.abs(heat_w[beyond]).sum() > 0.01 * np.abs(heat_w).sum():
        notices.append(notice("fluid_out_of_range", "fluid", low_c=low_c, high_c=high_c))
    return heat_w


def _check_clock(log: FieldLog, sun: Sun) -> list[Notice]:
    """Warn of light in the night, which shows a wrong clock or place. Refuse much of it."""
    times, light_w_m2 = (
        log.times,
        np.fmax.reduce([log.series[sensor] for sensor in RADIATION if sensor in log.series]),
    )
    # The sun climbs by at most 1° in 240 s, and twilight is faint from 2° below the horizon.
    night = sun.up < -np.sin(np.radians(2 + times.lengths_s / 2 / 240))
    lit, bright = light_w_m2 > 15, light_w_m2 > 50
    if (lit & night).sum() <= 0.003 * lit.sum():
        return []
    warning = log.file.notice("log_light_at_night", count=(lit & night).sum())
    # A little may be a lamp, or a sensor's offset.
    if (bright & night).sum() > 0.01 * bright.sum():
        raise InputError(warning.text)
    return [warning]


def _warming_and_settled(
    utc_s: Array, lengths_s: Array, running: Mask, mean_c: Array
) -> tuple[Array, Mask]:
    """Return how fast the fluid warms in each row, and whether the row is settled.

    In a settled row, the pump has run long enough, and does not stop in the next row.
    """
    # Two rows are in one run if the pump is on in both, and the log has no long gap between them.
    joined = running[1:] & running[:-1]
    joined &= np.diff(utc_s) <= np.maximum(BRIDGED_S, 1.5 * lengths_s[1:])
    row = np.arange(len(utc_s))
    # These are each row's neighbours in its run of the pump. At a run's end, it is the row itself.
    before, after = row - np.append(False, joined), row + np.append(joined, False)
    # Each row takes half of the change to either side, so that a run's changes add up.
    span_s = utc_s[after] - utc_s[before] + lengths_s * (2 - (after - before))
    warming_k_s = (mean_c[after] - mean_c[before]) / span_s
    first_of_run = np.maximum.accumulate(np.where(before == row, row, 0))
    return warming_k_s, (utc_s - utc_s[first_of_run] >= SETTLING_MIN * 60) & (after > row)


def _shaded(rows: RowLayout, sky: LoggedSky) -> Mask:
    """Mark the times at which an inner row of collectors is shaded by its neighbour."""
    # Under a beam of 1 W/m², an unshaded row gets the cosine of incidence. With endlessly many
    # rows, the mean row is an inner one.
    sunny = replace(sky.sky, dni_w_m2=np.ones_like(sky.diffuse_scale))
    inner = arriving(replace(rows, count=1.0 if rows.count == 1 else np.inf), sunny)
    return np.asarray(inner.beam_w_m2 < (1 - _SHADED_SHARE) * inner.cos_incidence)


def _plane_w_m2(open_light: Light, concentrates: bool) -> Array:
    return open_light.beam_w_m2 if concentrates else open_light.absorbed_w_m2


def follow_log(setup: FitSetup, log: FieldLog, field: Field) -> Operation:
    """Work out the light, the heat and the state of the field in each complete row of its log."""
    times, sun = log.times, log.times.sun()
    notices = log.notices + _check_clock(log, sun)
    logged = dict(log.series)
    skipped = np.nan_to_num(logged.pop("skip", np.zeros_like(sun.up))) != 0
    for name in set(logged) & set(RADIATION):
        # Loggers often leave the night empty.
        logged[name] = np.where(sun.up > 0, np.maximum(logged[name], 0.0), 0.0)
    complete = ~np.isnan(list(logged.values())).any(axis=0)
    if not complete.any():
        raise log.file.fault(
            f"has no row with a value in each of {', '.join(logged)}; fill them in"
        )
    if not complete.all():
        notices.append(
            log.file.notice(
                "log_rows_incomplete", count=(~complete).sum(), share=(~complete).mean()
            )
        )
    logged = {name: values[complete] for name, values in logged.items()}
    sun = Sun(**{name: values[complete] for name, values in vars(sun).items()})
    utc_s, lengths_s = times.utc_s[complete], times.lengths_s[complete]

    sky = logged_sky(
        sun, field.rows, {name: values for name, values in logged.items() if name in RADIATION}
    )
    # This is the unshaded light: that on a single row of a collector that absorbs all of it.
    open_light = sky.on(Field(BLACK, replace(field.rows, count=1.0), 1.0))
    plane_w_m2 = _plane_w_m2(open_light, field.collector.concentrates)
    heat_w_m2 = _heat_w(setup, log, logged, notices) / setup.field.area_m2
    pumping = logged["flow"] if "flow" in logged else np.abs(heat_w_m2)
    # A few spikes, or a log that is mostly night, must not set the scale.
    full_pumping = np.quantile(pumping[plane_w_m2 >= np.quantile(plane_w_m2, 0.98)], 0.9)
    running = pumping > max(_IDLE_SHARE * full_pumping, 0.0)
    mean_c = (logged["inlet"] + logged["outlet"]) / 2
    warming_k_s, settled = _warming_and_settled(utc_s, lengths_s, running, mean_c)
    slanting = open_light.cos_incidence < np.cos(np.radians(MOST_INCIDENCE_DEG))
    unfit = {
        "idle": ~running,
        "sun low or slanting": slanting | (sun.up < np.sin(np.radians(5))),
        "shaded": _shaded(field.rows, sky),
        "marked to skip": skipped[complete],
        "starting or stopping": ~settled,
    }
    return Operation(
        utc_s,
        lengths_s,
        times.days[complete],
        sky,
        plane_w_m2,
        heat_w_m2,
        mean_c,
        mean_c - logged["air"],
        warming_k_s,
        running,
        unfit,
        notices,
    )


def usable_intervals(operation: Operation, step_s: int, minutes: float) -> Intervals:
    """Cut the log into intervals, and keep those that are fit for the regression.

    An interval is a whole number of the log's steps, and as near to `minutes` as can be.
    """
    length_s = step_s * max(round(minutes * 60 / step_s), 1)
    interval_of_row = np.unique(operation.utc_s // length_s, return_inverse=True)[1]
    covered_s = np.bincount(interval_of_row, operation.lengths_s)
    usable = np.bincount(interval_of_row, np.any(list(operation.unfit.values()), axis=0)) == 0
    usable &= covered_s >= _LEAST_COVERED_SHARE * length_s
    light_w_m2 = (
        np.bincount(interval_of_row, operation.plane_w_m2 * operation.lengths_s) / covered_s
    )
    rows = np.flatnonzero((usable & (light_w_m2 >= LEAST_LIGHT_W_M2))[interval_of_row])
    renumbered = np.unique(interval_of_row[rows], return_inverse=True)[1]
    return Intervals(rows, renumbered, operation.lengths_s[rows], length_s / 60)


def hours_by_use(operation: Operation, intervals: Intervals) -> dict[str, float]:
    """Sum the usable hours, and the others under the first reason that applies to each row."""
    hours = {}
    uncounted = np.ones(len(operation.utc_s), bool)
    uncounted[intervals.rows] = False
    for reason, unfit in (operation.unfit | {"weak light or a broken interval": uncounted}).items():
        hours[reason] = float(operation.lengths_s[uncounted & unfit].sum() / 3600)
        uncounted = uncounted & ~unfit
    return {"usable": float(intervals.lengths_s.sum() / 3600)} | hours
