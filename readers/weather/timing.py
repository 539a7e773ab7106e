"""Settles where and when a weather file's radiation belongs, by the file and by the sun.

A `Source` is what the file states: its series by name, and its time stamps. A `Clock` says how far
those are ahead of the site's standard time, and is `stated` if the file or a setting gave the zone.
A `Timeline` holds the series by step, through years of 365 days. A lead of `START`, `MIDDLE` or
`END` is 0, 0.5 or 1.

`Timing.late` holds minutes by which the radiation is really later than the timing puts it:
`by_noon`, `by_closure` (None if unclear), and `best`, which is the latter if there is one. Its
`in_summer` is how much later still the days of daylight saving are than the others. Each `_check_…`
function returns the timing, which it may have corrected, and its warnings.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvarme.base.wording.notices import Notice
from solvarme.model.year import DAYS, Array
from solvarme.readers.settings import SOLAR_TIME
from solvarme.readers.tables.table import File
from solvarme.readers.time import holding, joining, zones
from solvarme.readers.time.stamps import LEADS
from solvarme.readers.time.stated import END, MIDDLE, START
from solvarme.readers.time.timeline import (
    Timeline,
    delay,
    place,
    step_lengths_s,
    usual_lead,
    usual_step_s,
)
from solvarme.readers.time.zones import Clock, Location
from solvarme.readers.weather import checks, sun_clock
from solvarme.readers.weather.formats import Source

# The sun tells the time in two ways: by noon, which is the peak of the day, and by closure, which
# is where GHI, DNI and DHI agree best. Sound files stray by up to 5 minutes from their stated time
# by either measure, but fog and hills can move the peak, which closure does not depend on.
_CLOSURE_NOISE_MIN = 10
_NOON_NOISE_MIN = 15
_DISAGREEMENT_MIN = 40


# The sun cannot tell the time from fewer days of radiation than these.
_LEAST_CHECKED_DAYS = 28


@dataclass(frozen=True, eq=False)
class Part:
    """One file of the weather, with what it states."""

    file: File
    source: Source
    shared_rule: zones.DaylightRule | None = None
    """The daylight saving that the other files show, if this one is too short to show any."""

    @cached_property
    def step_s(self) -> int:
        return usual_step_s(self.source.stamps.seconds)

    @property
    def stated_lead(self) -> float | None:
        stamp = self.file.settings.stamp
        return LEADS[stamp] if stamp else self.source.stamps.lead

    def clock(self, site: Location) -> Clock:
        stamps, offset_h = self.source.stamps, site.utc_offset_h
        return zones.read_clock(self.file, stamps, self.step_s, site, offset_h, self.shared_rule)

    def place(self, clock: Clock, lead: float) -> Timeline:
        stamps, series = self.source.stamps, self.source.series
        values, lengths_s = np.array(list(series.values())), step_lengths_s(stamps.seconds, lead)
        timeline = place(self.file, stamps, clock, values, lengths_s, lead)
        if "air" not in series:
            return timeline
        return holding.over_longer_steps(timeline, list(series).index("air"))


@dataclass(frozen=True, eq=False)
class Timing:
    """One way to place a file on the calendar, or several files that are written alike."""

    file: File
    parts: Sequence[Part]
    is_whole: bool
    """Whether no other files belong to the weather, so that these must hold its year."""
    site: Location
    lead: float
    """How far into its step a stamp lies. Outside 0 to 1, this also corrects the clock."""
    hidden_summer_time: bool = False
    """Whether the clock follows daylight saving, though every day has 24 hours."""

    @property
    def source(self) -> Source:
        return self.parts[0].source

    @cached_property
    def clock(self) -> Clock:
        return self.parts[0].clock(self.site)

    @cached_property
    def timeline(self) -> Timeline:
        first = self.parts[0].place(self.clock, self.lead)
        if len(self.parts) == 1:
            return replace(first, file=self.file)
        lines = [first, *(part.place(part.clock(self.site), self.lead) for part in self.parts[1:])]
        rows = {
            checks.label(name): [(line, index) for line in lines]
            for index, name in enumerate(self.source.series)
        }
        return joining.join(self.file, rows, first.step_min, first.shift_min)

    @property
    def can_be_checked(self) -> bool:
        """Whether there is enough radiation to compare with the sun."""
        days = len(self.timeline.steps) / self.timeline.per_day
        return self.is_whole or (
            days >= _LEAST_CHECKED_DAYS and checks.gives_ghi(self.source.series)
        )

    @property
    def checked_start(self) -> int:
        """The first step of the year that is compared with the sun."""
        timeline = self.timeline
        if self.is_whole or timeline.typical:
            return timeline.chosen_start()
        return max(int(timeline.steps[0]), int(timeline.steps[-1]) + 1 - timeline.per_year)

    @cached_property
    def late(self) -> sun_clock.Lateness:
        """How much later the radiation really is than this timing puts it, by the sun."""
        series = self.year(self.checked_start)
        summer = zones.summer_days(self.site)
        return sun_clock.measure(series, self.site, self.timeline.shift_min, summer)

    @property
    def noise_min(self) -> int:
        # So much lateness is within the error of the measure that is used.
        return _NOON_NOISE_MIN if self.late.by_closure is None else _CLOSURE_NOISE_MIN

    def year(self, start: int) -> dict[str, Array]:
        """Return each series for the year from the step `start`, in standard time."""
        year = self._in_standard_time(self.timeline.year(start))
        return dict(zip(self.source.series, year, strict=True))

    @property
    def standard_timeline(self) -> Timeline:
        """The whole timeline in standard time."""
        timeline, per_year = self.timeline, self.timeline.per_year
        if not self.hidden_summer_time and self.parts[0].file.settings.time_zone != SOLAR_TIME:
            return timeline
        starts = np.unique(timeline.steps // per_year) * per_year
        values = np.hstack([self._in_standard_time(timeline.window(start)) for start in starts])
        return replace(
            timeline, steps=(starts[:, None] + np.arange(per_year)).ravel(), values=values
        )

    def _in_standard_time(self, year: Array) -> Array:
        """Take hidden summer time out of a year, and turn true solar time into mean solar time."""
        per_day = self.timeline.per_day
        if self.hidden_summer_time:
            summer = np.repeat(zones.summer_days(self.site), per_day)
            year = np.where(summer, np.roll(year, -per_day // 24, axis=1), year)
        if self.parts[0].file.settings.time_zone == SOLAR_TIME:
            minutes = -np.repeat(sun_clock.equation_of_time_min(), per_day)
            moved = [delay(np.nan_to_num(series), minutes) for series in year]
            year = np.where(np.isnan(year), np.nan, moved)
        return year

    def describe(self) -> str:
        names = {START: "start", MIDDLE: "middle", END: "end"}
        if self.lead in names:
            return f"stamped in {self.clock.name} at the {names[self.lead]} of each step"
        after_min = (MIDDLE - self.lead) * self.timeline.step_min
        side = "before" if after_min > 0 else "after"
        return f"stamped in {self.clock.name} {abs(after_min):.0f} min {side} each step's middle"


def _has_wrong_sign(timing: Timing, mirror: Location, slack_min: float) -> bool:
    """Whether the longitude's other sign explains the radiation better than a wrong zone does.

    `mirror` is the site with that sign. `slack_min` allows for stamps whose place in their steps is
    unknown.
    """
    late_min = timing.late.best
    if not timing.clock.stated or abs(late_min) <= _DISAGREEMENT_MIN:
        return False
    # A degree is 4 minutes, so the other sign moves the sun by 8 minutes for each degree.
    rest_min = abs(sun_clock.around_the_clock(late_min + 8 * timing.site.longitude_deg))
    # Hours of lateness are put down to the sign, if it explains them even roughly.
    if abs(late_min) > 150:
        return rest_min <= slack_min + _DISAGREEMENT_MIN
    if timing.site.at_sea != mirror.at_sea:
        return timing.site.at_sea and rest_min <= slack_min + timing.noise_min
    # A wrong zone would make the radiation late by a multiple of 30 minutes.
    return rest_min + 3 < abs((late_min + 15) % 30 - 15)


def _check_longitude(timing: Timing, slack_min: float) -> tuple[Timing, list[Notice]]:
    site, file = timing.site, timing.file
    mirror = replace(site, longitude_deg=-site.longitude_deg)
    if _has_wrong_sign(timing, mirror, slack_min):
        signs = {"given": site.longitude_deg, "used": mirror.longitude_deg}
        mirrored = file.notice("longitude_mirrored", "longitude_deg", **signs)
        return replace(timing, site=mirror), [mirrored]
    if not timing.clock.stated and site.at_sea and not mirror.at_sea:
        return timing, [file.notice("site_at_sea", "longitude_deg")]
    return timing, []


def _check_summer_time(timing: Timing) -> tuple[Timing, list[Notice]]:
    # A clock on summer time stamps the light an hour late, so `in_summer` is then near -60.
    if timing.late.in_summer > -_DISAGREEMENT_MIN:
        return timing, []
    # A part of the year may have too few days on one side of the clock's change to compare them.
    days = np.unique(timing.timeline.steps // timing.timeline.per_day % DAYS)
    if np.bincount(zones.summer_days(timing.site)[days], minlength=2).min() < _LEAST_CHECKED_DAYS:
        return timing, []
    file, minutes = timing.file, -timing.late.in_summer
    if timing.parts[0].file.settings.time_zone is not None:
        return timing, [
            file.notice("summer_time_kept", "time_zone", minutes=minutes, zone=timing.site.zone)
        ]
    moved = file.notice("summer_time_moved", "time_zone", minutes=minutes)
    return replace(timing, hidden_summer_time=True), [moved]


def _corrected(timing: Timing) -> Timing:
    """Move the timing to fit the sun, by a usual stamp and zone if one of them comes close."""
    step_min, late_min = timing.timeline.step_min, timing.late.best
    if abs(late_min) <= timing.noise_min:
        return timing
    # The moves in minutes that another lead and a zone up to 13 hours away would make.
    options = [
        (timing.lead - lead) * step_min + zone_min
        for lead in (START, MIDDLE, END)
        for zone_min in range(-780, 781, 30)
    ]
    nearest = min(options, key=lambda option: abs(option - late_min))
    move_min = nearest if abs(nearest - late_min) <= timing.noise_min else round(late_min)
    return replace(timing, lead=timing.lead - move_min / step_min)


def _check_clock(timing: Timing, lead_is_stated: bool) -> tuple[Timing, list[Notice]]:
    """Fit the timing to the sun, and warn if it was far off.

    It is kept if the user has set `stamp` and the zone is known, or if the sun's two measures
    disagree.
    """
    late, step_min, file = timing.late, timing.timeline.step_min, timing.file
    if abs(late.best - late.by_noon) > _DISAGREEMENT_MIN:
        return timing, [
            file.notice("no_clock_fits", "time_zone", noon_min=late.by_noon, best_min=late.best)
        ]
    obey = timing.parts[0].file.settings.stamp is not None and timing.clock.stated
    # Writers differ on which moment of a step their stamps mean, which is no fault of the clock.
    expected_min = 0.0 if lead_is_stated else (timing.lead - MIDDLE) * step_min
    allowed_min = timing.noise_min + 2 + (0 if obey else step_min / 2)
    settled = timing if obey else _corrected(timing)
    if abs(late.best - expected_min) <= allowed_min:
        return settled, []
    side = "before" if late.best > 0 else "after"
    details = {"timing": timing.describe(), "minutes": abs(late.best), "side": side}
    return settled, [file.notice("clock_kept" if obey else "clock_moved", **details)]


def settle(
    file: File, parts: Sequence[Part], site: Location, *, is_whole: bool
) -> tuple[Timing, list[Notice]]:
    """Return the timing that the files, the settings and the sun agree on, and the warnings.

    The `parts` are written alike, and `file` stands for them all. `is_whole` says that the weather
    has no other files. The warnings of the timing's timeline are not among those returned.
    """
    seconds = np.concatenate([part.source.stamps.seconds for part in parts])
    step_s, stated_lead = parts[0].step_s, parts[0].stated_lead
    lead = usual_lead(seconds, step_s) if stated_lead is None else stated_lead
    timing = Timing(file, parts, is_whole, site, lead)
    if not timing.can_be_checked:
        return timing, []
    timing, longitude_notices = _check_longitude(timing, step_s / 60 if stated_lead is None else 0)
    timing, summer_notices = _check_summer_time(timing)
    timing, clock_notices = _check_clock(timing, stated_lead is not None)
    return timing, [*longitude_notices, *summer_notices, *clock_notices]
