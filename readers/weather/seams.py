"""Finds the one file in a list of weather files that is in another unit than it seems to be.

A `Part` is one file with its time stamps and its series, of which air is the air temperature in °C.
For each step of the year, `sun.up` is the cosine of the zenith angle, `sun.lit` the share of the
step with the sun above the horizon, and `sun.extra_w_m2` the irradiance above the atmosphere.
"""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from solvarme.model.climate.sun import Sun
from solvarme.model.year import DAYS, Array
from solvarme.readers.time.stamps import DAY_S
from solvarme.readers.weather.timing import Part

# Numbers in °F exceed those in °C by more than this wherever it is warmer than -21 °C.
_MOST_AIR_JUMP_K = 15
_LONGEST_SEAM_S = 3 * DAY_S


def may_be_weather(ghi: Array, sun: Sun, *, unit_is_set: bool) -> bool:
    """Whether clouds alone can explain the light in a part of a year. The rest of `ghi` is NaN.

    A winter month may have no clear hour, so dim light counts against a file only over weeks of
    high sun, and only if the user has not set the unit for that very file.
    """
    known, top = ~np.isnan(ghi), sun.extra_w_m2 * np.maximum(sun.up, 0) * sun.lit
    if ghi[known].sum() > top[known].sum():
        return False
    sun_is_up, sun_is_high = known & (sun.up > 0.25), known & (sun.up > 0.5)
    up_days, high_days = (
        flags.reshape(DAYS, -1).any(axis=1).sum() for flags in (sun_is_up, sun_is_high)
    )
    if up_days < 7:
        return True
    clearest = np.quantile(ghi[sun_is_up] / top[sun_is_up], 0.98)
    # Hourly sums in J/cm², taken for W/m², make a clear sky let about 30% through.
    must_clear_up = (up_days >= 45 or high_days >= 21) and not unit_is_set
    return bool(clearest >= (0.35 if must_clear_up else 0.05))


def _known_air(part: Part) -> tuple[Array, Array]:
    """Return the times in seconds at which a file has an air temperature, and those, in order."""
    seconds, air_c = part.source.stamps.seconds, part.source.series["air"]
    rows = np.flatnonzero(~np.isnan(air_c))
    rows = rows[np.argsort(seconds[rows])]
    return seconds[rows].astype(float), air_c[rows]


def check_air(parts: Sequence[Part], keys_with_unit: Collection[str]) -> None:
    """Refuse air that jumps between two files and stays there, as it does from °C to °F.

    `keys_with_unit` are the dotted keys of the files whose own entries set `air_unit`.
    """
    files = [(part.file, *_known_air(part)) for part in parts if "air" in part.source.series]
    files.sort(key=lambda file: file[1][0])
    for (early, early_s, early_c), (late, late_s, late_c) in pairwise(files):
        before_c = early_c[early_s > early_s[-1] - DAY_S].mean()
        after_c = late_c[late_s < late_s[0] + DAY_S].mean()
        jump_k = min(abs(after_c - before_c), abs(late_c[0] - early_c[-1]))
        if abs(late_s[0] - early_s[-1]) > _LONGEST_SEAM_S or jump_k <= _MOST_AIR_JUMP_K:
            continue
        milder, wilder = (early, late) if abs(before_c) < abs(after_c) else (late, early)
        # A unit beside the list shrinks the numbers of a file that is in °C already.
        is_converted = getattr(milder.settings, "air_unit", None) not in (None, "C")
        suspect = milder if is_converted and milder.key not in keys_with_unit else wilder
        if suspect.key not in keys_with_unit:
            setting = f"{suspect.key}.air_unit"
            raise suspect.fault(
                f"the air temperature jumps from {before_c:.0f} °C on the last day of "
                f"{early.path.name} to {after_c:.0f} °C on the first day of {late.path.name}; set "
                f"{setting} to this file's unit: C, K, F or 0.1 C (tenths of a degree)",
                setting,
            )
