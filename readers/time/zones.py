"""Time zones: a site's own, and how far a file's clock runs ahead of it.

A `zone` is a name in the tz database, such as Europe/Copenhagen, and standard time is its time in
winter. `seconds` are a file's time stamps, counted from 1970 on its own clock, and `step_s` is the
usual time between them. A file may state its zone by an offset from UTC in each stamp
(`stamps.offsets_s`), by one offset for all (`stamps.zone_h`), or by name (`stamps.zone_name`).
`stamps.dated` is False if the stamps have no years.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import tzfpy

from solvarme.base.wording.notices import Notice
from solvarme.readers.settings import SOLAR_TIME
from solvarme.readers.tables.dates import Cells, Integers
from solvarme.readers.tables.table import File
from solvarme.readers.time.stamps import DAY_S, Stamps

# One zone for each common rule of daylight saving, for a file from another place than the site.
_DAYLIGHT_ZONES = (
    "Europe/Copenhagen",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_YEARS = (1970, 2100)

DaylightRule = tuple[str, int]
"""A zone whose clock changes some stamps follow, and how many seconds late they do so."""


@dataclass(frozen=True)
class Location:
    latitude_deg: float
    longitude_deg: float

    @property
    def zone(self) -> str:
        return tzfpy.get_tz(self.longitude_deg, self.latitude_deg) or "Etc/UTC"

    @property
    def at_sea(self) -> bool:
        return self.zone.startswith("Etc/")

    @property
    def utc_offset_h(self) -> float:
        """The offset of the site's standard time from UTC."""
        try:
            return _standard_offset_s(self.zone) / 3600
        except KeyError:  # a zone that is newer than this machine's tz database
            return float(round(self.longitude_deg / 15))


@dataclass(frozen=True, eq=False)
class Clock:
    """How a file's stamps relate to the calendar's standard time."""

    ahead_s: Integers | int
    """How far the stamps are ahead of that standard time: in each row, or in all alike."""
    name: str
    stated: bool
    """Whether the file or a setting gave the zone."""
    exists: Cells | bool = True
    """False for rows in an hour that the clock skips."""
    notices: list[Notice] = field(default_factory=list)


@lru_cache(maxsize=256)
def _changes(zone: str, year: int) -> list[tuple[int, int, int]]:
    """List a zone's clock changes in a year, each as its UTC and the offsets before and after.

    All are in seconds. The first entry is New Year, at which nothing changes.
    """

    def offsets(utc: Integers) -> Integers:
        local = pd.DatetimeIndex(utc.astype("M8[s]"), tz="UTC").tz_convert(ZoneInfo(zone))
        return np.asarray(local.tz_localize(None).asi8 - utc)

    start, end = (np.datetime64(str(edge), "s").astype(np.int64) for edge in (year, year + 1))
    days = np.arange(start, end + 1, DAY_S)
    daily = offsets(days)
    changes = [(int(start), int(daily[0]), int(daily[0]))]
    for day in np.flatnonzero(np.diff(daily)):
        # Find the quarter of an hour in which the clock changes.
        times = days[day] + np.arange(0, DAY_S + 1, 900)
        moment = times[np.argmax(offsets(times) != daily[day])]
        changes.append((int(moment), int(daily[day]), int(daily[day + 1])))
    return changes


def _standard_offset_s(zone: str) -> int:
    # Standard time is the smallest offset from UTC in a recent year.
    return min(after for *_, after in _changes(zone, 2025))


def _changes_during(zone: str, seconds: Integers) -> Cells:
    # The result has a row for each of `_changes`, in all the years that the stamps span.
    years = np.array([seconds.min(), seconds.max()]).astype("M8[s]").astype("M8[Y]").astype(int)
    first, last = np.clip(years + 1970, *_YEARS)
    return np.array([change for year in range(first, last + 1) for change in _changes(zone, year)])


def _zone_offsets(zone: str, seconds: Integers) -> tuple[Integers, Cells]:
    """Return each clock time's offset from UTC in a zone, and whether that time exists there."""
    moments, before, after = _changes_during(zone, seconds).T
    change = np.maximum(
        np.searchsorted(moments + np.minimum(before, after), seconds, "right") - 1, 0
    )
    offsets = after[change]
    in_change = np.flatnonzero(seconds < (moments + np.maximum(before, after))[change])
    skipped = (after > before)[change[in_change]]
    # In the hour that comes twice, a stamp's first appearance is in summer time.
    again = pd.Index(seconds[in_change]).duplicated(
        "first" if seconds[0] <= seconds[-1] else "last"
    )
    offsets[in_change] = np.where(again, after[change[in_change]], before[change[in_change]])
    exists = np.ones(len(seconds), bool)
    exists[in_change[skipped]] = False
    return offsets, exists


def _follows(zone: str, ordered: Integers, step_s: int) -> bool:
    """Whether the stamps skip this zone's hour each spring, or repeat its hour each autumn.

    `ordered` are the stamps, sorted. The rows in the hour of each change are counted, and compared
    with those in the hours before and after it.
    """
    shown: dict[bool, list[bool]] = {True: [], False: []}
    for moment, before, after in _changes_during(zone, ordered):
        low, high = moment + min(before, after), moment + max(before, after)
        edges = np.searchsorted(ordered, [2 * low - high, low, high, 2 * high - low])
        earlier, during, later = np.diff(edges)
        if earlier and later and step_s <= 3600:
            spring = bool(after > before)
            shown[spring].append(during == 0 if spring else during > 1.5 * max(earlier, later))
    return any(flags and all(flags) for flags in shown.values())


def _daylight_rule(zones: list[str], seconds: Integers, step_s: int) -> DaylightRule | None:
    """Return the first zone whose clock changes the stamps show, and how many seconds late.

    Stamps at the ends of their steps may change one step late. Return None if no zone fits.
    """
    ordered = np.sort(seconds)
    jumps = np.diff(ordered)
    if (jumps == 0).any() or (jumps > 3600).any():
        for zone in zones:
            for late_s in (0, step_s):
                if _follows(zone, ordered - late_s, step_s):
                    return zone, late_s
    return None


def _zones_to_try(site: Location | None) -> list[str]:
    return [site.zone, *_DAYLIGHT_ZONES] if site else list(_DAYLIGHT_ZONES)


def shared_rules(
    files: Sequence[tuple[Stamps, int]], site: Location | None
) -> list[DaylightRule | None]:
    """Return for each of several files the daylight saving that only the others can show, if any.

    `files` holds each one's stamps and usual step. A file of July has no change of the clock, so it
    follows a file of March that says the same of its zone.
    """
    if len(files) == 1:
        return [None]
    shown = {
        stamps.zone_h: rule
        for stamps, step_s in files
        if stamps.dated and stamps.offsets_s is None
        if (rule := _daylight_rule(_zones_to_try(site), stamps.seconds, step_s))
    }

    def borrowed(stamps: Stamps) -> DaylightRule | None:
        rule = shown.get(stamps.zone_h)
        has_change = rule and np.ptp(_zone_offsets(rule[0], stamps.seconds)[0])
        return None if has_change else rule

    return [borrowed(stamps) for stamps, _ in files]


def _zone_name(offset_h: float) -> str:
    return f"UTC{offset_h:+g}" if offset_h else "UTC"


def read_clock(
    file: File,
    stamps: Stamps,
    step_s: int,
    site: Location | None,
    utc_offset_h: float | None,
    shared_rule: DaylightRule | None = None,
) -> Clock:
    """Work out how far a file's clock is ahead of the standard time at `utc_offset_h`.

    If that is None, the file's own standard time counts. An offset in each stamp comes first, then
    the `time_zone` setting, then what the file shows, and last the site's standard time.
    `shared_rule` is the daylight saving to assume if the stamps show none.
    """
    zone = stamps.zone_name if file.settings.time_zone is None else file.settings.time_zone
    if zone is None and stamps.zone_h is not None and not -12 <= stamps.zone_h <= 14:
        problem = f"states a time zone {stamps.zone_h:g} hours from UTC, which no place has"
        raise file.fault(
            f"{problem}; correct its line on the site, or set {file.key}.time_zone",
            f"{file.key}.time_zone",
        )

    def ahead(offsets_s: Integers | int) -> Integers | int:
        # Turn the stamps' offsets from UTC into offsets from the calendar's standard time.
        file_standard_s = int(np.min(offsets_s))
        return offsets_s - (file_standard_s if utc_offset_h is None else round(utc_offset_h * 3600))

    if stamps.offsets_s is not None:
        name = "the file's own zone" if stamps.offsets_s.any() else "UTC"
        return Clock(ahead(stamps.offsets_s), name, stated=True)
    if zone == SOLAR_TIME:
        # The sun takes 240 seconds for each degree of longitude.
        return Clock(
            ahead(round(site.longitude_deg * 240)) if site else 0, "solar time", stated=True
        )
    if isinstance(zone, str):
        if not stamps.dated:
            return Clock(
                ahead(_standard_offset_s(zone)), f"the standard time of {zone}", stated=True
            )
        _, late_s = _daylight_rule([zone], stamps.seconds, step_s) or (zone, 0)
        offsets, exists = _zone_offsets(zone, stamps.seconds - late_s)
        return Clock(ahead(offsets), zone, stated=True, exists=exists)
    if zone is not None:
        return Clock(ahead(round(zone * 3600)), _zone_name(zone), stated=True)
    local_s = ahead(round(site.utc_offset_h * 3600)) if site else 0
    zones = _zones_to_try(site)
    if stamps.dated and (rule := _daylight_rule(zones, stamps.seconds, step_s) or shared_rule):
        offsets, exists = _zone_offsets(rule[0], stamps.seconds - rule[1])
        # Exchanges write CET for the clock of Central Europe, summer and all.
        standard_s = ahead(round(stamps.zone_h * 3600)) if stamps.zone_h else local_s
        ahead_s = standard_s + offsets - _standard_offset_s(rule[0])
        doubt = file.notice("utc_with_summer_time", "time_zone")
        name = "local time with daylight saving"
        return Clock(
            ahead_s,
            name,
            stated=False,
            exists=exists,
            notices=[doubt] if stamps.zone_h == 0 else [],
        )
    if stamps.zone_h is not None:
        return Clock(ahead(round(stamps.zone_h * 3600)), _zone_name(stamps.zone_h), stated=True)
    return Clock(local_s, "local standard time", stated=False)


def common_standard_h(files: Sequence[File], timed: Sequence[tuple[Stamps, int]]) -> float | None:
    """Return one standard time for files without a site, in hours from UTC, if all state a zone.

    `timed` holds each file's stamps and usual step. The zone furthest from UTC is taken as local.
    """
    clocks = [read_clock(file, *own, None, 0.0) for file, own in zip(files, timed, strict=True)]
    offsets_h = [float(np.min(clock.ahead_s)) / 3600 for clock in clocks]
    return max(offsets_h, key=abs) if all(clock.stated for clock in clocks) else None


def summer_days(site: Location) -> Cells:
    """Flag which of 365 days have daylight saving at the site, in a recent year."""
    noons = np.datetime64("2025-01-01T12", "s").astype(np.int64) + np.arange(365) * DAY_S
    return np.asarray(_zone_offsets(site.zone, noons)[0] > _standard_offset_s(site.zone))
