"""Each row's tracking error from its inclinometer, and the light that the error costs.

A *row* here is a row of troughs, which has one column of angles in the log. The *turn* is the
rotation from facing straight up that follows the sun exactly. `reading_deg` holds a row's logged
angles, and `ideal_deg` what it would log if it tracked perfectly. `KEY` is the setup's key for the
log, and `sun.up` is the sine of the sun's elevation.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solvarme.base.wording.notices import Notice, Warned, notice
from solvarme.model.field.tracking import Trough, ideal_turn
from solvarme.model.plant import RowLayout
from solvarme.model.year import Array
from solvarme.readers.logs.angle_log import AngleLog, read_angle_log
from solvarme.readers.logs.field_log import KEY
from solvarme.scenarios.field_tools.setups import TrackingSetup, TroughField
from solvarme.scenarios.plant.assembly import axis_direction_deg

LEAST_READINGS = 30

_LEAST_ELEVATION_DEG = 5
_LEAST_DNI_W_M2 = 100
_LEAST_SWEEP_DEG = 20
# Of a row's moving readings, at least this share must be near the sun for it to be tracking.
_LEAST_FOLLOWING_SHARE = 0.3
_OFTEN_PARKED_SHARE = 0.05
_NOTICED_LAG_S = 20
_COMPASS_DEG = {"north": 0, "east": 90, "south": 180, "west": 270}


@dataclass(frozen=True, eq=False)
class Tracking(Warned):
    setup: TrackingSetup
    trough: Trough
    rows: pd.DataFrame
    """The errors of each row of troughs, as the reading less the ideal one. A row that cannot be
    judged has NaN."""
    tracking_loss: float
    """The share of the beam that the errors cost, as a mean of the rows."""
    description: str
    notices: list[Notice]
    checksums: dict[str, str]


def _wrapped_deg(angle_deg: Array) -> Array:
    """Bring angles into the range from −180° to 180°."""
    return (angle_deg + 180) % 360 - 180


def _moves(reading_deg: Array, ideal_deg: Array) -> NDArray[np.bool_]:
    """Mark the readings at which a row has turned at least a quarter as far as the sun asked.

    Both turns are since the reading before. The first reading counts as moving.
    """
    turned, wanted = (np.abs(_wrapped_deg(np.diff(angle))) for angle in (reading_deg, ideal_deg))
    return np.append(True, turned > 0.25 * wanted)


def _following_share(setup: TrackingSetup, reading_deg: Array, ideal_deg: Array) -> float:
    """Return the share of a row's moving readings that are near the sun."""
    near = np.abs(_wrapped_deg(reading_deg - ideal_deg)) <= setup.parked_beyond_deg
    moves = _moves(reading_deg, ideal_deg) & ~np.isnan(reading_deg)
    return float((near & moves).sum() / max(moves.sum(), LEAST_READINGS))


def _parked(setup: TrackingSetup, reading_deg: Array, ideal_deg: Array) -> NDArray[np.bool_]:
    """Mark the readings at which a row is far from the sun, or stands while the sun passes by."""
    far = np.abs(_wrapped_deg(reading_deg - ideal_deg)) > setup.parked_beyond_deg
    # The readings of one standstill share a number, and all are parked if any of them is far.
    standstill = np.cumsum(_moves(reading_deg, ideal_deg))
    return np.asarray(np.bincount(standstill, far)[standstill] > 0)


def _angle_convention(
    setup: TrackingSetup, log: AngleLog, rows: RowLayout, angles: dict[str, Array], turn_deg: Array
) -> tuple[float, float, str]:
    """Find how the log counts its angles, by trying what the setup leaves open against the sun.

    Return the reading of a level trough, the sign from the model's turn to the reading, and the
    compass direction towards which the readings rise. `rows` is the field's layout, `angles` has
    each row's readings by its name, and `turn_deg` is the ideal turn at each reading.
    """
    # This is 1 for the direction that a positive turn faces, -1 for its opposite, 0 along the axis.
    alignment = {
        direction: np.cos(np.radians(rows.azimuth_deg + 90 - azimuth_deg))
        for direction, azimuth_deg in _COMPASS_DEG.items()
    }
    direction, level_deg = setup.log.rises_towards, setup.log.level_deg
    if direction and abs(alignment[direction]) < 0.1:
        raise log.file.fault(
            f"{KEY}.rises_towards is {direction}, along the axis; give a way across it"
        )
    if (direction is None or level_deg is None) and np.ptp(turn_deg) < _LEAST_SWEEP_DEG:
        raise log.file.fault(
            f"covers a turn of only {np.ptp(turn_deg):.0f}°, which does not show how its angles "
            f"are counted; set {KEY}.level_deg and {KEY}.rises_towards"
        )
    scores = {
        (level, sign): max(
            _following_share(setup, reading_deg, level + sign * turn_deg)
            for reading_deg in angles.values()
        )
        for level in ((0.0, 90.0, 180.0, -90.0) if level_deg is None else (level_deg,))
        for sign in ((float(np.sign(alignment[direction])),) if direction else (1.0, -1.0))
    }
    level_deg, sign = max(scores, key=scores.__getitem__)
    if scores[level_deg, sign] < _LEAST_FOLLOWING_SHARE:
        raise log.file.fault(
            f"has no column of angles that follows the sun within {setup.parked_beyond_deg:g}° "
            f"({log.times.description.partition(': ')[2]}); give degrees, and check "
            f"{KEY}.time_zone, field.axis_azimuth_deg, the position, {KEY}.level_deg and "
            f"{KEY}.rises_towards"
        )
    return level_deg, sign, max(alignment, key=lambda name: sign * alignment[name])


def _lag_s(errors_deg: Array, rate_deg_s: Array) -> float:
    """Return the clock error that would explain the errors, or 0 if it explains little of them.

    A wrong clock gives errors in proportion to `rate_deg_s`, the speed of the ideal turn. The
    result is the slope of that line, if it explains over half of the errors' variance.
    """
    if min(errors_deg.std(), rate_deg_s.std()) < 1e-9:
        return 0.0
    correlation = np.corrcoef(errors_deg, rate_deg_s)[0, 1]
    return float(correlation * errors_deg.std() / rate_deg_s.std()) if correlation**2 > 0.5 else 0.0


def _cautions(setup: TrackingSetup, log: AngleLog, table: pd.DataFrame) -> Iterator[Notice]:
    """Warn of rows that are unjudged or often parked, of a wrong clock, and of assumed sizes.

    `table` has the errors of each row of troughs.
    """

    def row_names(chosen: pd.Series) -> str:
        return ", ".join(table["row"][chosen][:10]) + (", …" if chosen.sum() > 10 else "")

    if (unjudged := table["tracking_loss"].isna()).any():
        yield notice("rows_unjudged", f"{KEY}.rows", rows=row_names(unjudged), least=LEAST_READINGS)
    if (parked := (table["parked_share"] > _OFTEN_PARKED_SHARE) & ~unjudged).any():
        share = table["parked_share"][parked].max()
        light = "daylight" if log.dni_w_m2 is None else "sunshine"
        yield notice("rows_parked", rows=row_names(parked), share=share, light=light)
    if abs(lag_s := table["lag_s"].median()) > _NOTICED_LAG_S:
        side = "ahead of" if lag_s > 0 else "behind"
        yield notice("rows_lag", f"{KEY}.stamp", lag_s=abs(lag_s), side=side)
    stated, defaults = setup.field.model_fields_set, TroughField(axis_azimuth_deg=0.0)
    if "width_m" not in stated:
        yield notice("width_assumed", "field.width_m", width_m=defaults.width_m)
    elif "absorber_diameter_m" not in stated and abs(setup.field.width_m - defaults.width_m) > 0.1:
        sizes = {"diameter_m": defaults.absorber_diameter_m, "width_m": defaults.width_m}
        yield notice("absorber_assumed", "field.absorber_diameter_m", **sizes)


def check_tracking(setup: TrackingSetup) -> Tracking:
    """Compare each row's logged angles with the sun's, and work out the light that is lost."""
    field = setup.field
    trough = Trough(**field.model_dump(exclude={"axis_azimuth_deg", "axis_tilt_deg"}))
    azimuth_deg = axis_direction_deg(field.axis_azimuth_deg, setup.latitude_deg)
    rows = RowLayout(
        tracks=True,
        tilt_deg=field.axis_tilt_deg,
        azimuth_deg=azimuth_deg,
        width_m=field.width_m,
        pitch_m=field.width_m,
        count=1.0,
        albedo=0.0,
    )
    log = read_angle_log(setup.log, setup.site)
    sun, later = log.times.sun(), log.times.sun(later_s=10)
    sunny = sun.up > np.sin(np.radians(_LEAST_ELEVATION_DEG))
    if log.dni_w_m2 is not None:
        sunny &= log.dni_w_m2 >= _LEAST_DNI_W_M2
    if sunny.sum() < LEAST_READINGS:
        light = "" if log.dni_w_m2 is None else f" and a DNI of {_LEAST_DNI_W_M2} W/m² or more"
        raise log.file.fault(
            f"has too few usable rows: {sunny.sum()} with the sun above "
            f"{_LEAST_ELEVATION_DEG}°{light}, where {LEAST_READINGS} are needed; give a longer "
            f"log, and check {KEY}.time_zone"
        )
    turn_deg, cos_incidence = ideal_turn(rows, np.array([sun.east, sun.north, sun.up])[:, sunny])
    later_deg, _ = ideal_turn(rows, np.array([later.east, later.north, later.up])[:, sunny])
    # Without a sensor, Meinel's clear sky weighs the hours.
    dni = 0.7 ** (sun.up[sunny] ** -0.678) if log.dni_w_m2 is None else log.dni_w_m2[sunny]
    beam = dni * cos_incidence * log.times.lengths_s[sunny]
    angles = {name: values[sunny] for name, values in log.angles_deg.items()}
    level_deg, sign, direction = _angle_convention(setup, log, rows, angles, turn_deg)
    ideal_deg, rate_deg_s = level_deg + sign * turn_deg, _wrapped_deg(later_deg - turn_deg) / 10
    # This is a function from the error and the cosine of incidence to the share of light lost.
    lost_share = trough.loss_curve()

    def row_errors(reading_deg: Array) -> dict[str, float]:
        """Sum up one row's errors, or give only a count of `readings` if it cannot be judged."""
        known = np.flatnonzero(~np.isnan(reading_deg))
        if (
            len(known) < LEAST_READINGS
            or _following_share(setup, reading_deg, ideal_deg) < _LEAST_FOLLOWING_SHARE
        ):
            return {"readings": 0}
        used = known[~_parked(setup, reading_deg[known], ideal_deg[known])]
        if len(used) < LEAST_READINGS:
            return {"readings": len(used)}
        error_deg = _wrapped_deg(reading_deg - ideal_deg)[used]
        return {
            "readings": len(used),
            "least_deg": error_deg.min(),
            "greatest_deg": error_deg.max(),
            "mean_deg": error_deg.mean(),
            "spread_deg": error_deg.std(ddof=1),
            "inside_acceptance_share": np.mean(np.abs(error_deg) <= trough.acceptance_deg),
            "inside_defocus_share": np.mean(np.abs(error_deg) <= trough.defocus_deg),
            "parked_share": 1 - beam[used].sum() / beam[known].sum(),
            "tracking_loss": np.average(
                lost_share(error_deg, cos_incidence[used]), weights=beam[used]
            ),
            "lag_s": _lag_s(sign * error_deg, rate_deg_s[used]),
        }

    table = pd.DataFrame([{"row": name} | row_errors(values) for name, values in angles.items()])
    if "tracking_loss" not in table:
        raise log.file.fault(
            f"has too few usable rows: no column has {LEAST_READINGS} readings that follow the "
            "sun; give a longer log"
        )
    weights = "a clear sky" if log.dni_w_m2 is None else "the logged DNI"
    return Tracking(
        setup,
        trough,
        table.drop(columns="lag_s"),
        float(table["tracking_loss"].mean()),
        f"{log.times.description}; angles are {level_deg:g}° facing up and rise towards the "
        f"{direction}; the loss is weighted by {weights}",
        [*log.notices, *_cautions(setup, log, table)],
        {str(log.file.path): log.file.sha256},
    )
