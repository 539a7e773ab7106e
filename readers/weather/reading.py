"""One or several weather files as a year on the model's calendar.

A `Source` is what the file states: its time stamps, its series and perhaps its site. A `Timing` is
that source laid on the calendar, after its clock has been checked against the sun. Its `timeline`
counts steps through years of 365 days, and `timing.year(start)` gives each series for the year from
the step `start`.

The series are the air temperature (air) and the three components of the light: global (ghi) and
diffuse (dhi) on the horizontal, and direct normal (dni).
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, Warned
from solvarme.model.climate.decomposition import Components, close, complete
from solvarme.model.climate.sun import Sun, sun_path
from solvarme.model.year import DAYS, Array, WeatherYear
from solvarme.readers.settings import WeatherFile
from solvarme.readers.tables.table import File
from solvarme.readers.time import gaps, joining, zones
from solvarme.readers.time.timeline import Timeline
from solvarme.readers.time.zones import Location
from solvarme.readers.weather import checks, pvgis, seams
from solvarme.readers.weather.parts import KEY, read_parts, site_of
from solvarme.readers.weather.timing import Part, Timing, settle

# Satellite years lose the odd day. So few are left as published, and cost under 1% of the sun.
_DEAD_DAYS_KEPT = 2


@dataclass(frozen=True, eq=False)
class LoadedWeather(Warned):
    year: WeatherYear
    notices: list[Notice]
    name: str
    """The source, and which of its years."""
    sha256: str = ""
    details: Sequence[str] = ()
    """Notes on how the source was read."""
    checksums: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file by its name, or of a download by that of its service."""

    @property
    def description(self) -> str:
        return "; ".join([self.name, *self.details])


@dataclass(frozen=True, eq=False)
class _Weather:
    """All the files of a weather source on one timeline, whose `file` stands for them."""

    timings: list[Timing]
    """The files, in groups that are written alike. The first has the most radiation."""
    timeline: Timeline
    names: list[str]
    """The series in the timeline's rows."""
    checksums: dict[str, str]
    notices: list[Notice]

    def year(self, start: int) -> dict[str, Array]:
        if len(self.timings) == 1:
            return self.timings[0].year(start)
        return dict(zip(self.names, self.timeline.year(start), strict=True))

    def notes(self) -> list[str]:
        """Say how each group of files was read."""
        notes: list[str] = []
        for timing in self.timings:
            name = f"{timing.file.path.name}: " if len(self.timings) > 1 else ""
            notes += filter(None, [name + timing.describe(), timing.source.columns.description])
        return notes


def _light(
    series: dict[str, Array], timeline: Timeline, site: Location
) -> tuple[list[Array], Array, Sun]:
    """Return a year's three components as stated, its GHI and its sun."""
    place = (site.latitude_deg, site.longitude_deg, site.utc_offset_h)
    sun = sun_path(*place, timeline.step_min, timeline.shift_min)
    unknown = np.full(timeline.per_year, np.nan)
    parts = [series.get(name, unknown) for name in ("ghi", "dni", "dhi")]
    # `close` derives the third component wherever two are known.
    return parts, close(Components(*parts), sun).ghi, sun


def _whole_year(weather: _Weather, start: int, settings: WeatherFile) -> LoadedWeather:
    """Check the year from the step `start`, derive the components that it lacks, and fill gaps."""
    timeline, notices, site = weather.timeline, weather.notices, weather.timings[0].site
    file, series = timeline.file, weather.year(start)
    parts, ghi, sun = _light(series, timeline, site)
    checks.check_scale(file, ghi, sun)
    # `sun.lit` is the share of each step with the sun above the horizon.
    daylight = sun.lit > 0
    # A dead day has no light at all, though the sun was up. More than a few count as gaps.
    dead_days = checks.dead_days(ghi, sun)
    dead = np.repeat(dead_days, timeline.per_day) & daylight & (dead_days.sum() > _DEAD_DAYS_KEPT)
    stated = Components(*(np.where(dead, np.nan, part) for part in parts))
    # `complete` also splits the global irradiance by a model where it alone is known.
    known = complete(stated, sun, settings.diffuse_model)

    missing = np.isnan(known.ghi)
    if dead.any():
        notices = [*notices, file.notice("dark_days", days=dead_days.sum())]
    notices = notices + gaps.report(file, "the radiation", missing, matters=daylight)
    notices += gaps.report(file, "the air temperature", np.isnan(series["air"]))
    for name in sorted({"ghi", "dni", "dhi"} & set(series)):
        if (derived := np.isnan(getattr(stated, name)) & ~missing & daylight).any():
            notices.append(
                file.notice("component_derived", what=name.upper(), duration=gaps.duration(derived))
            )
    filled = [
        gaps.fill(np.where(missing, np.nan, part), dark=~daylight)
        for part in (known.ghi, known.dni, known.dhi)
    ]
    notices += checks.doubts(file, stated, Components(*filled), sun)
    notices += checks.stuck_air(file, series["air"])

    formats = ", ".join(dict.fromkeys(timing.source.format for timing in weather.timings))
    name = "PVGIS" if settings.source else f"{file.path.name} ({formats})"
    title, notes = f"{name}: {timeline.describe(start)}", weather.notes()
    if not {"dni", "dhi"} & set(series):
        notes.append(f"DNI and DHI from GHI by the {settings.diffuse_model} model")
    elif absent := [name.upper() for name in ("ghi", "dni", "dhi") if name not in series]:
        notes.append(f"{absent[0]} from the other two components")
    if dead_days.any() and not dead.any():
        dates = " and ".join(gaps.date_of(day, DAYS) for day in np.flatnonzero(dead_days).tolist())
        notes.append(f"no light at all on {dates}")
    ghi, dni, dhi = filled
    place = (site.latitude_deg, site.longitude_deg, site.utc_offset_h)
    year = WeatherYear(*place, ghi, dni, dhi, gaps.fill(series["air"]), timeline.shift_min)
    checksums = {str(settings.source): file.sha256} if settings.source else weather.checksums
    return LoadedWeather(year, notices, title, file.sha256, notes, checksums)


def _alike(parts: Sequence[Part], site: Location) -> list[list[Part]]:
    """Group the files that are written alike, so that the sun checks each group's clock as one.

    The group with the most radiation comes first.
    """
    rules = zones.shared_rules([(part.source.stamps, part.step_s) for part in parts], site)
    groups: dict[object, list[Part]] = {}
    for part, rule in zip(parts, rules, strict=True):
        source, settings = part.source, part.file.settings
        layout = (source.format, source.columns.description, tuple(source.series), part.step_s)
        clock = (source.stamps.zone_h, source.stamps.zone_name, source.stamps.offsets_s is None)
        ruled = replace(part, shared_rule=rule)
        name = ruled.clock(site).name if len(parts) > 1 else ""
        key = (layout, clock, name, part.stated_lead, settings.time_zone, settings.stamp)
        groups.setdefault(key, []).append(ruled)

    def radiation_s(group: list[Part]) -> int:
        lit = (part for part in group if checks.gives_ghi(part.source.series))
        return sum(len(part.source.stamps.seconds) * part.step_s for part in lit)

    return sorted(groups.values(), key=radiation_s, reverse=True)


def _keys_that_set(settings: WeatherFile, name: str) -> set[str]:
    """Return the dotted keys of the entries in the list of files that have the setting `name`."""
    entries = settings.file if isinstance(settings.file, list) else [settings]
    keyed = zip(settings.each_file(KEY), entries, strict=True)
    return {key for key, entry in keyed if getattr(entry, name) is not None}


def _check_scales(group: Timing, keys_with_unit: Collection[str]) -> None:
    """Refuse a file, or a group of short ones, whose light is not what the sun gives.

    `keys_with_unit` are the dotted keys of the files whose own entries set `radiation_unit`.
    """
    if not checks.gives_ghi(group.source.series):
        return
    timings = [] if group.is_whole else [group]
    if len(group.parts) > 1:
        alone = (replace(group, file=it.file, parts=[it], is_whole=False) for it in group.parts)
        timings = [*alone, *timings]
    for timing in timings:
        if timing.can_be_checked:
            _, ghi, sun = _light(timing.year(timing.checked_start), timing.timeline, timing.site)
            is_set = all(part.file.key in keys_with_unit for part in timing.parts)
            if not seams.may_be_weather(ghi, sun, unit_is_set=is_set):
                checks.check_scale(timing.file, ghi, sun)


def _joined(file: File, timings: Sequence[Timing], names: Sequence[str]) -> Timeline:
    """Join groups of files at the longest step of their radiation, with a row for each name."""
    rows: dict[str, list[joining.Row]] = {checks.label(name): [] for name in names}
    for timing in timings:
        timeline = timing.standard_timeline
        for index, name in enumerate(timing.source.series):
            rows[checks.label(name)].append((timeline, index))
    lit = [timing.timeline for timing in timings if timing.source.series.keys() - {"air"}]
    step_min = math.lcm(*(timeline.step_min for timeline in lit))
    return joining.join(file, rows, step_min, max(lit, key=lambda line: line.step_min).shift_min)


def _read_files(settings: WeatherFile) -> _Weather:
    """Read the files that the settings name, check their clocks by the sun, and join them."""
    parts, notices = read_parts(settings)
    files = [part.file for part in parts]
    file = joining.as_one(files, settings, KEY)
    names = list(dict.fromkeys(name for part in parts for name in part.source.series))
    checks.check_enough(file, names)
    seams.check_air(parts, _keys_that_set(settings, "air_unit"))
    site, timings, doubts = site_of(file, parts), [], []
    groups = _alike([part for part in parts if part.source.series], site)
    for group in groups:
        first, is_whole = group[0].file, len(groups) == 1
        own = joining.as_one([part.file for part in group], first.settings, first.key)
        timing, own_doubts = settle(file if is_whole else own, group, site, is_whole=is_whole)
        # The sun may have shown that the longitude has the wrong sign.
        site = timing.site
        _check_scales(timing, _keys_that_set(settings, "radiation_unit"))
        timings.append(timing)
        doubts += own_doubts
    timeline = timings[0].timeline if len(groups) == 1 else _joined(file, timings, names)
    notices += timeline.notices + doubts
    return _Weather(timings, timeline, names, joining.checksums(files), notices)


def _read(settings: WeatherFile, every_year: bool) -> list[LoadedWeather]:
    # With `source`, the file to read is a typical year that is downloaded for the site.
    download: Path | None = None
    if settings.source:
        if settings.latitude_deg is None or settings.longitude_deg is None:
            raise InputError(
                f"{KEY}.source: PVGIS needs a site; set {KEY}.latitude_deg and {KEY}.longitude_deg"
            )
        download = pvgis.typical_year(settings.latitude_deg, settings.longitude_deg)
        settings = settings.model_copy(update={"file": str(download)})
    try:
        weather = _read_files(settings)
        timeline = weather.timeline
        starts = timeline.starts if every_year else [timeline.chosen_start()]
        years = [_whole_year(weather, start, settings) for start in starts]
    except InputError:
        if download:  # or a damaged download would fail every later run too
            download.unlink(missing_ok=True)
        raise
    origin = pvgis.origin(download) if download else []
    return [replace(year, details=[*origin, *year.details]) for year in years]


def read_weather(settings: WeatherFile) -> LoadedWeather:
    """Read the year that the settings choose, in the site's standard time and without gaps."""
    return _read(settings, every_year=False)[0]


def read_weather_years(settings: WeatherFile) -> list[LoadedWeather]:
    """Read every whole year in the file, oldest first, or only the one that `year` names."""
    return _read(settings, every_year=settings.year is None)
