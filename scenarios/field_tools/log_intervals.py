"""What a field did in each row of its log, and which stretches are fit for the regression."""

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

# Of the usual full flow or heat.
_IDLE_SHARE = 0.05
_SHADED_SHARE = 0.005
_LEAST_COVERED = 0.8
_BEYOND_TABLE_K = 30


@dataclass(frozen=True, eq=False)
class Operation:
    """The rows of a log that have every value."""

    utc_s: Array
    lengths_s: Array
    days: NDArray[np.datetime64]
    sky: LoggedSky
    plane_w_m2: Array
    """Unshaded: the beam for a concentrator, all light for the others."""
    heat_w_m2: Array
    mean_c: Array
    excess_k: Array
    warming_k_s: Array
    running: Mask
    unfit: dict[str, Mask]
    """Rows that the regression cannot use, by the reason."""
    notices: list[Notice]


@dataclass(frozen=True, eq=False)
class Intervals:
    """Stretches of equal length, all of whose rows are fit for the regression."""

    rows: NDArray[np.intp]
    place: NDArray[np.intp]
    """The interval of each of `rows`."""
    lengths_s: Array
    minutes: float

    def __len__(self) -> int:
        return int(self.place.max(initial=-1)) + 1

    def mean(self, values: Array) -> Array:
        sums = np.bincount(self.place, values[self.rows] * self.lengths_s)
        return np.asarray(sums / np.bincount(self.place, self.lengths_s))

    @property
    def first_rows(self) -> NDArray[np.intp]:
        return self.rows[np.flatnonzero(np.diff(self.place, prepend=-1))]


def _heat_w(
    setup: FitSetup, log: FieldLog, read: Mapping[str, Array], notices: list[Notice]
) -> Array:
    if "heat" in read:
        return read["heat"]
    if setup.fluid is None:
        raise log.file.fault(
            "gives a flow, so fluid is needed; set it to water, therminol-66 or, for example, "
            "{name: propylene-glycol, glycol_share: 0.35}"
        )
    fluid, mean_c = setup.fluid, (read["inlet"] + read["outlet"]) / 2
    density = 1.0 if log.by_mass else fluid.density(read[setup.log.flow_meter])
    heat_w = read["flow"] * density * fluid.heat_capacity(mean_c) * (read["outlet"] - read["inlet"])
    low_c, high_c = fluid.range_c
    beyond = (mean_c < low_c - _BEYOND_TABLE_K) | (mean_c > high_c + _BEYOND_TABLE_K)
    if np.abs(heat_w[beyond]).sum() > 0.01 * np.abs(heat_w).sum():
        notices.append(notice("fluid_out_of_range", "fluid", low_c=low_c, high_c=high_c))
    return heat_w


def _clock_doubts(log: FieldLog, sun: Sun) -> list[Notice]:
    """Light in the night shows a wrong clock or place."""
    times, light = log.times, np.fmax.reduce([log.series[k] for k in RADIATION if k in log.series])
    # The sun climbs by at most 15° an hour, and twilight is faint below 2°.
    night = sun.up < -np.sin(np.radians(2 + times.lengths_s / 2 / 240))
    lit, bright = light > 15, light > 50
    if (lit & night).sum() <= 0.003 * lit.sum():
        return []
    doubt = log.file.notice("log_light_at_night", count=(lit & night).sum())
    # A little may be a lamp, or a sensor's offset.
    if (bright & night).sum() > 0.01 * bright.sum():
        raise InputError(doubt.text)
    return [doubt]


def _runs(utc_s: Array, lengths_s: Array, running: Mask, mean_c: Array) -> tuple[Array, Mask]:
    """How fast the fluid warms, and where the pump has run long enough and does not stop next."""
    joined = running[1:] & running[:-1]
    joined &= np.diff(utc_s) <= np.maximum(BRIDGED_S, 1.5 * lengths_s[1:])
    row = np.arange(len(utc_s))
    before, after = row - np.append(False, joined), row + np.append(joined, False)
    # Each row takes half of the change to either side, so that a run's changes add up.
    span_s = utc_s[after] - utc_s[before] + lengths_s * (2 - (after - before))
    warming_k_s = (mean_c[after] - mean_c[before]) / span_s
    started = np.maximum.accumulate(np.where(before == row, row, 0))
    return warming_k_s, (utc_s - utc_s[started] >= SETTLING_MIN * 60) & (after > row)


def _shaded(rows: RowLayout, sky: LoggedSky) -> Mask:
    sunny = replace(sky.sky, dni_w_m2=np.ones_like(sky.diffuse_scale))
    inner = arriving(replace(rows, count=1.0 if rows.count == 1 else np.inf), sunny)
    return np.asarray(inner.beam_w_m2 < (1 - _SHADED_SHARE) * inner.cos_incidence)


def _plane_w_m2(open_light: Light, concentrates: bool) -> Array:
    return open_light.beam_w_m2 if concentrates else open_light.absorbed_w_m2


def follow_log(setup: FitSetup, log: FieldLog, field: Field) -> Operation:
    times, sun = log.times, log.times.sun()
    notices = log.notices + _clock_doubts(log, sun)
    read = dict(log.series)
    skipped = np.nan_to_num(read.pop("skip", np.zeros_like(sun.up))) != 0
    for name in set(read) & set(RADIATION):
        # Loggers often leave the night empty.
        read[name] = np.where(sun.up > 0, np.maximum(read[name], 0.0), 0.0)
    whole = ~np.isnan(list(read.values())).any(axis=0)
    if not whole.any():
        raise log.file.fault(f"has no row with a value in each of {', '.join(read)}; fill them in")
    if not whole.all():
        notices.append(
            log.file.notice("log_rows_incomplete", count=(~whole).sum(), share=(~whole).mean())
        )
    read = {name: values[whole] for name, values in read.items()}
    sun = Sun(**{name: values[whole] for name, values in vars(sun).items()})
    utc_s, lengths_s = times.utc_s[whole], times.lengths_s[whole]

    sky = logged_sky(sun, field.rows, {k: v for k, v in read.items() if k in RADIATION})
    open_light = sky.on(Field(BLACK, replace(field.rows, count=1.0), 1.0))
    plane_w_m2 = _plane_w_m2(open_light, field.collector.concentrates)
    heat_w_m2 = _heat_w(setup, log, read, notices) / setup.field.area_m2
    drive = read["flow"] if "flow" in read else np.abs(heat_w_m2)
    # A few spikes, or a log that is mostly night, must not set the scale.
    full = np.quantile(drive[plane_w_m2 >= np.quantile(plane_w_m2, 0.98)], 0.9)
    running = drive > max(_IDLE_SHARE * full, 0.0)
    mean_c = (read["inlet"] + read["outlet"]) / 2
    warming_k_s, settled = _runs(utc_s, lengths_s, running, mean_c)
    slanting = open_light.cos_incidence < np.cos(np.radians(MOST_INCIDENCE_DEG))
    unfit = {
        "idle": ~running,
        "sun low or slanting": slanting | (sun.up < np.sin(np.radians(5))),
        "shaded": _shaded(field.rows, sky),
        "marked to skip": skipped[whole],
        "starting or stopping": ~settled,
    }
    return Operation(
        utc_s,
        lengths_s,
        times.days[whole],
        sky,
        plane_w_m2,
        heat_w_m2,
        mean_c,
        mean_c - read["air"],
        warming_k_s,
        running,
        unfit,
        notices,
    )


def usable_intervals(operation: Operation, step_s: int, minutes: float) -> Intervals:
    """Of a whole number of the log's steps, as near to `minutes` as can be."""
    length_s = step_s * max(round(minutes * 60 / step_s), 1)
    place = np.unique(operation.utc_s // length_s, return_inverse=True)[1]
    covered_s = np.bincount(place, operation.lengths_s)
    sound = np.bincount(place, np.any(list(operation.unfit.values()), axis=0)) == 0
    sound &= covered_s >= _LEAST_COVERED * length_s
    light = np.bincount(place, operation.plane_w_m2 * operation.lengths_s) / covered_s
    rows = np.flatnonzero((sound & (light >= LEAST_LIGHT_W_M2))[place])
    kept = np.unique(place[rows], return_inverse=True)[1]
    return Intervals(rows, kept, operation.lengths_s[rows], length_s / 60)


def hours_by_use(operation: Operation, intervals: Intervals) -> dict[str, float]:
    """Each row counts under the first reason that applies to it."""
    left, hours = np.ones(len(operation.utc_s), bool), {}
    left[intervals.rows] = False
    for reason, unfit in (operation.unfit | {"weak light or a broken interval": left}).items():
        hours[reason] = float(operation.lengths_s[left & unfit].sum() / 3600)
        left = left & ~unfit
    return {"usable": float(intervals.lengths_s.sum() / 3600)} | hours
