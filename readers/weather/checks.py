"""Whether a weather file's values can be real: codes for no value, units and plausibility.

The series go by name: air is the air temperature in °C, and the irradiances in W/m² are global
(ghi), diffuse (dhi) and beam (bhi) on the horizontal, and direct normal (dni). `Components` holds a
year of ghi, dni and dhi, which should close as GHI = DNI cos z + DHI.

For each step of the year, `sun.up` is the cosine of the zenith angle z, `sun.lit` the share of the
step with the sun above the horizon, and `sun.extra_w_m2` the normal irradiance above the
atmosphere. `file.key` is the dotted path of the file's settings, for messages.
"""

from collections.abc import Collection

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.climate.decomposition import Components
from solvarme.model.climate.sun import Sun
from solvarme.model.year import DAYS, HOURS, Array
from solvarme.readers.tables.dates import Cells
from solvarme.readers.tables.table import File
from solvarme.readers.time import gaps
from solvarme.readers.weather.columns import LIST_BOTH

# Thermopiles read a little below zero at night, and cloud edges can lift a minute's irradiance
# past the solar constant. Outside these bounds a value is a code, such as -999, 9999 or 99.9.
_POSSIBLE = {"ghi": (-50, 1900), "dni": (-50, 1420), "dhi": (-50, 1200), "bhi": (-50, 1420)}
_POSSIBLE_AIR_C = (-90, 65)
_CODES = (99.9, 999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)


def _unit_fault(file: File, name: str, problem: str) -> Exception:
    unit_key = f"{file.key}.{'air' if name == 'air' else 'radiation'}_unit"
    choices = (
        "to C, K, F or 0.1 C (tenths of a degree)"
        if name == "air"
        else "(such as W/m2, Wh/m2, kJ/m2 or J/cm2)"
    )
    column_key = f"{file.key}.columns.{name}"
    text = f"{problem}; set {unit_key} {choices}, or {column_key} to another column"
    return file.fault(text, unit_key, column_key)


def label(name: str) -> str:
    return "the air temperature" if name == "air" else name.upper()


def without_codes(file: File, series: dict[str, Array]) -> tuple[dict[str, Array], list[Notice]]:
    """Clean the series: put NaN for impossible values, and drop those that hold nothing.

    The beam on the horizontal (bhi) is replaced by the global or diffuse irradiance that follows
    from it.
    """
    clean, notices = {}, []
    for name, values in series.items():
        low, high = _POSSIBLE.get(name, _POSSIBLE_AIR_C)
        impossible = (values < low) | (values > high)
        strange = (values > high) & ~np.isin(values, _CODES)
        if strange.mean() > 0.02:
            shown = f"{np.median(values[strange]):g}"
            raise _unit_fault(
                file, name, f"{label(name)} is often about {shown}, which is too high"
            )
        kept = np.where(impossible, np.nan, values if name == "air" else np.maximum(values, 0))
        if np.isnan(kept).all() or (name != "air" and not (kept > 0).any()):
            notices.append(file.notice("column_empty", what=label(name)))
            continue
        clean[name] = kept
        if impossible.any():
            details = {"what": label(name), "count": impossible.sum()}
            notices.append(
                file.notice("impossible_values", **details, example=values[impossible][0])
            )
    if "bhi" in clean and "dhi" in clean:
        clean.setdefault("ghi", clean["bhi"] + clean["dhi"])
    elif "bhi" in clean and "ghi" in clean:
        if (clean["bhi"] > 1.1 * clean["ghi"] + 20).mean() > 0.01:
            raise file.fault(
                "its beam on the horizontal often exceeds the global irradiance; if it is normal "
                f"to the sun, name it in {file.key}.columns.dni, and the global one in "
                f"{file.key}.columns.ghi",
                f"{file.key}.columns.dni",
                f"{file.key}.columns.ghi",
            )
        clean["dhi"] = np.maximum(clean["ghi"] - clean["bhi"], 0)
    clean.pop("bhi", None)
    return clean, notices


def gives_ghi(names: Collection[str]) -> bool:
    """Whether these series hold the global irradiance, or the two components that make it up."""
    return "ghi" in names or ("dni" in names and "dhi" in names)


def check_enough(file: File, names: Collection[str]) -> None:
    """Refuse weather whose series lack the air temperature or the global irradiance."""
    advice = f"use another file, {LIST_BOTH}"
    if "air" not in names:
        raise file.fault(f"has no air temperature, which the collectors' losses need; {advice}")
    if not gives_ghi(names):
        raise file.fault(
            "has no global horizontal irradiance, and not both DNI and DHI to derive it from; "
            + advice
        )


def _extraterrestrial_w_m2(sun: Sun) -> Array:
    return sun.extra_w_m2 * np.maximum(sun.up, 0) * sun.lit


def check_scale(file: File, ghi: Array, sun: Sun) -> None:
    """Refuse radiation that the sun at this site cannot have given."""
    # `top` is the light on a horizontal plane above the atmosphere.
    top = _extraterrestrial_w_m2(sun)
    known = ~np.isnan(ghi)
    sun_is_high = known & (sun.up > 0.25)
    if not sun_is_high.any():
        return
    # Everywhere on Earth, the clearest hours let 60 to 85% of the sunlight through.
    clearest = float(np.quantile(ghi[sun_is_high] / top[sun_is_high], 0.98))
    daily_ghi, daily_top = (
        np.where(known, series, 0).reshape(DAYS, -1).sum(axis=1) for series in (ghi, top)
    )
    excess = np.maximum(daily_ghi - daily_top, 0).sum()
    if excess > 0.05 * daily_ghi.sum() and daily_ghi.sum() < daily_top.sum():
        raise file.fault(
            "has more radiation on many days than the sun gives at this latitude; check "
            "weather.latitude_deg (south is negative), and that the radiation is on the "
            "horizontal",
            "weather.latitude_deg",
        )
    if not 0.45 <= clearest <= 1.5:
        problem = (
            f"its clearest hours have {clearest:.1%} of the sunlight above the atmosphere, where "
            "about 75% is usual"
        )
        raise _unit_fault(file, "ghi", problem)


def dead_days(ghi: Array, sun: Sun) -> Cells:
    """Flag the days that have no light at all, though the sun was well up: a logger's zeros."""
    days, up = ghi.reshape(DAYS, -1), sun.up.reshape(DAYS, -1)
    return np.asarray(((days == 0) & (up > 0.15)).any(axis=1) & ~(days > 0).any(axis=1))


def stuck_air(file: File, air_c: Array) -> list[Notice]:
    """Return a warning if the thermometer stands still for a week or more."""
    # `gap_hours` gives each flagged step the length of the run of flags that it lies in.
    still = gaps.gap_hours(air_c == np.roll(air_c, 1)) >= 7 * 24
    if not still.any():
        return []
    first = int(np.argmax(still))
    when = {"duration": gaps.duration(still), "date": gaps.date_of(first, len(still))}
    return [file.notice("air_stuck", air_c=air_c[first], **when)]


def doubts(file: File, stated: Components, whole: Components, sun: Sun) -> list[Notice]:
    """Return warnings about components that disagree with each other or with the climate.

    `stated` holds the file's own values, with NaN for the rest, and `whole` the completed year.
    """
    notices = []
    up, to_kwh = np.maximum(sun.up, 0), HOURS / len(sun.up) / 1000
    error = (stated.dni * up + stated.dhi - stated.ghi)[sun.lit > 0]
    error = error[~np.isnan(error)]
    if len(error):
        rms, bias = np.sqrt(np.mean(error**2)), error.sum() / whole.ghi.sum()
        if rms > 35 or abs(bias) > 0.03:
            notices.append(file.notice("components_disagree", rms_w_m2=rms, bias=bias))
    else:
        # The file never has all three at once, but no part may exceed the global irradiance.
        for part in (stated.dhi, stated.dni * up):
            if (excess := part > 1.1 * stated.ghi + 20).mean() > 0.01:
                notices.append(file.notice("component_exceeds", duration=gaps.duration(excess)))
                break
    # Page (1961): the diffuse share of a month is about 1 - 1.13 times its clearness.
    usual = max(1 - 1.13 * whole.ghi.sum() / _extraterrestrial_w_m2(sun).sum(), 0.15)
    share = 1 - (whole.dni * up).sum() / whole.ghi.sum()
    if abs(share - usual) > 0.2:
        sums = {"dni_kwh_m2": whole.dni.sum() * to_kwh, "share": share, "usual": usual}
        notices.append(
            file.notice("dni_implausible", side="low" if share > usual else "high", **sums)
        )
    return notices
