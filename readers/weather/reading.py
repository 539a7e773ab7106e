"""A weather file as a year on the model's calendar.

A `Source` is what the file states: its time stamps, its series and perhaps its site. A `Timing` is
that source laid on the calendar, after its clock has been checked against the sun. Its `timeline`
counts steps through years of 365 days, and `timing.year(start)` gives each series for the year from
the step `start`.

The series are the air temperature (air) and the three components of the light: global (ghi) and
diffuse (dhi) on the horizontal, and direct normal (dni).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, Warned
from solvarme.model.climate.decomposition import Components, close, complete
from solvarme.model.climate.sun import sun_path
from solvarme.model.year import DAYS, WeatherYear
from solvarme.readers.settings import WeatherFile
from solvarme.readers.tables.table import File, open_file
from solvarme.readers.time import gaps
from solvarme.readers.time.zones import Location
from solvarme.readers.weather import checks, pvgis
from solvarme.readers.weather.formats import Source, read_source
from solvarme.readers.weather.timing import Timing, settle

_KEY = "weather"
# Satellite years lose the odd day. So few are left as published, and cost under 1% of the sun.
_DEAD_DAYS_KEPT = 2
# The limit of each coordinate, and its positive direction.
_COORDINATES = {"latitude_deg": (90, "north"), "longitude_deg": (180, "east")}


@dataclass(frozen=True, eq=False)
class LoadedWeather(Warned):
    year: WeatherYear
    notices: list[Notice]
    name: str
    """The source, and which of its years."""
    sha256: str = ""
    details: Sequence[str] = ()
    """Notes on how the source was read."""

    @property
    def description(self) -> str:
        return "; ".join([self.name, *self.details])


def _site(file: File, source: Source, settings: WeatherFile) -> Location:
    # A setting overrules the coordinate that the file states.
    position, faults = [], []
    for name, (most, positive) in _COORDINATES.items():
        setting = getattr(settings, name)
        value = getattr(source, name) if setting is None else setting
        if value is None or abs(value) > most:
            problem = "does not state its" if value is None else f"states {value:g} as its"
            advice = f"set {_KEY}.{name} ({positive} is positive)"
            faults.append(
                file.message(f"{problem} {name.removesuffix('_deg')}; {advice}", f"{_KEY}.{name}")
            )
        position.append(value)
    if faults:
        raise InputError(*faults)
    return Location(*position)


def _whole_year(
    timing: Timing, start: int, settings: WeatherFile, notices: list[Notice]
) -> LoadedWeather:
    """Check the year from the step `start`, derive the components that it lacks, and fill gaps.

    `notices` are the warnings about the file as a whole.
    """
    file, site, timeline = timing.file, timing.site, timing.timeline
    place = (site.latitude_deg, site.longitude_deg, site.utc_offset_h)
    sun = sun_path(*place, timeline.step_min, timeline.shift_min)
    # `sun.lit` is the share of each step with the sun above the horizon.
    series, daylight = timing.year(start), sun.lit > 0
    unknown = np.full(timeline.per_year, np.nan)
    parts = [series.get(name, unknown) for name in ("ghi", "dni", "dhi")]
    # `close` derives the third component wherever two are known.
    ghi = close(Components(*parts), sun).ghi
    checks.check_scale(file, ghi, sun)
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

    name = "PVGIS" if settings.source else f"{file.path.name} ({timing.source.format})"
    title, notes = f"{name}: {timeline.describe(start)}", [timing.describe()]
    notes += filter(None, [timing.source.columns.description])
    if not {"dni", "dhi"} & set(series):
        notes.append(f"DNI and DHI from GHI by the {settings.diffuse_model} model")
    elif absent := [name.upper() for name in ("ghi", "dni", "dhi") if name not in series]:
        notes.append(f"{absent[0]} from the other two components")
    if dead_days.any() and not dead.any():
        dates = " and ".join(gaps.date_of(day, DAYS) for day in np.flatnonzero(dead_days).tolist())
        notes.append(f"no light at all on {dates}")
    ghi, dni, dhi = filled
    year = WeatherYear(*place, ghi, dni, dhi, gaps.fill(series["air"]), timeline.shift_min)
    return LoadedWeather(year, notices, title, file.sha256, notes)


def _read_timing(settings: WeatherFile) -> tuple[Timing, list[Notice]]:
    file, text = open_file(settings, _KEY)
    source = read_source(file, text, settings)
    del text  # A long file's text takes much memory.
    # `codes` are the warnings about impossible values, and `doubts` those about clock and site.
    series, codes = checks.without_codes(file, source.series)
    timing, doubts = settle(
        file,
        replace(source, columns=replace(source.columns, series=series)),
        _site(file, source, settings),
    )
    return timing, [*source.columns.notices, *codes, *doubts]


def _read(settings: WeatherFile, every_year: bool) -> list[LoadedWeather]:
    # With `source`, the file to read is a typical year that is downloaded for the site.
    download: Path | None = None
    if settings.source:
        if settings.latitude_deg is None or settings.longitude_deg is None:
            raise InputError(
                f"{_KEY}.source: PVGIS needs a site; set {_KEY}.latitude_deg and "
                f"{_KEY}.longitude_deg"
            )
        download = pvgis.typical_year(settings.latitude_deg, settings.longitude_deg)
        settings = settings.model_copy(update={"file": str(download)})
    try:
        timing, notices = _read_timing(settings)
        timeline = timing.timeline
        starts = timeline.starts if every_year else [timeline.chosen_start()]
        return [_whole_year(timing, start, settings, notices) for start in starts]
    except InputError:
        if download:  # or a damaged download would fail every later run too
            download.unlink(missing_ok=True)
        raise


def read_weather(settings: WeatherFile) -> LoadedWeather:
    """Read the year that the settings choose, in the site's standard time and without gaps."""
    return _read(settings, every_year=False)[0]


def read_weather_years(settings: WeatherFile) -> list[LoadedWeather]:
    """Read every whole year in the file, oldest first, or only the one that `year` names."""
    return _read(settings, every_year=settings.year is None)
