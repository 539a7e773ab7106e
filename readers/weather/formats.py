"""Recognises a weather file by its content, and reads what it states.

A stamp's `lead` is how far into its step it lies. The series are the air temperature (air) and the
irradiances: global (ghi), diffuse (dhi) and beam (bhi) on the horizontal, and direct normal (dni).

A lead is `START` (0), `MIDDLE` (0.5) or `END` (1), or any number between or beyond them. `Stamps`
holds the rows' times in seconds since 1970, with their lead and their zone's offset from UTC
(`zone_h`). `read_columns` reads the series in W/m² and °C. It takes what is `Known` of a format:
each series' column from 0, and the units where the header has none.

`table.matching` returns the columns whose headers fit a pattern, in lower case and without
punctuation, so that "g h" fits G(h). `position` finds the site's latitude and longitude in a file,
and `metadata` the values that stand by name above its table.
"""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solvarme.model.year import Array
from solvarme.readers.settings import WeatherFile
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import File, Table
from solvarme.readers.time.stamps import (
    DAY_S,
    Stamps,
    counted_stamps,
    day_numbers,
    from_columns,
    read_stamps,
)
from solvarme.readers.time.stated import END, MIDDLE, START
from solvarme.readers.time.timeline import usual_step_s
from solvarme.readers.weather.columns import Columns, Known, has_usual_ghi, read_columns
from solvarme.readers.weather.position import (
    NUMBER,
    epw_site,
    from_lambert,
    metadata,
    number,
    position,
    tmy3_site,
)

_MAX_JSON_CHARS = 100_000_000
_HEAD_CHARS = 50_000


@dataclass(frozen=True, eq=False)
class Source:
    """What a file states, before any check."""

    format: str
    stamps: Stamps
    columns: Columns
    latitude_deg: float | None = None
    longitude_deg: float | None = None

    @property
    def series(self) -> dict[str, Array]:
        return self.columns.series


def _number_after(pattern: str, text: str) -> float | None:
    """Return the number that follows `pattern` near the start of a text, or None."""
    match = re.search(pattern + NUMBER, text[:_HEAD_CHARS], re.IGNORECASE)
    return number(match[1]) if match else None


def _pvgis_timing(stamps: Stamps, text: str) -> Stamps:
    """Set the stamps' zone and lead, if the text is from PVGIS and gives its time offset.

    PVGIS stamps in UTC, and says how long after its stamp each irradiance was seen.
    """
    offset_h = _number_after(r"irradiance time offset \(h\): *", text)
    return stamps if offset_h is None else replace(stamps, zone_h=0.0, lead=MIDDLE - offset_h)


def _lower_head(text: str) -> str:
    return text[:_HEAD_CHARS].lstrip().lower()


def _epw(file: File, text: str, settings: WeatherFile) -> Source | None:
    """Read an EPW file, or return None for another format.

    See EnergyPlus, Auxiliary Programs, "Weather File (EPW) Data Dictionary".
    """
    start = _lower_head(text)
    if not (re.search(r"^\"?location\"? *[,;\t]", start, re.MULTILINE) and "data periods" in start):
        return None
    table = Table(file, text, header=False)
    location = next((row for row in table.layout.preamble if row[0].lower() == "location"), [])
    # A row begins with the year, month, day and hour, and the last field needed is the 16th.
    if len(table.names) < 16:
        raise file.fault("begins as an EPW file, but its rows are too short; download it again")
    latitude, longitude, zone_h = epw_site(location)
    # Generated years may be numbered 0.
    stamps = from_columns(table, [0, 1, 2, 3] if table.numbers(0).all() else [1, 2, 3])
    # The minute field is 0 or 60 as the writer pleases, so an hour's rows go by their order.
    hours = stamps.seconds
    starts = np.flatnonzero(np.diff(hours, prepend=-1))
    counts = np.diff(starts, append=len(hours))
    per_hour = int(np.median(counts))
    number_in_hour = np.minimum(np.arange(len(hours)) - np.repeat(starts, counts) + 1, per_hour)
    seconds = hours - 3600 + number_in_hour * 3600 // per_hour
    stamps = replace(stamps, seconds=seconds, zone_h=zone_h, lead=END)
    columns = read_columns(
        table, settings, stamps, Known({"air": 6, "ghi": 13, "dni": 14, "dhi": 15})
    )
    return Source("EPW", _pvgis_timing(stamps, text), columns, latitude, longitude)


# The first line of a TMY2 file: the zone, the latitude as in N 25 48, and the longitude likewise.
_TMY2_HEAD = re.compile(
    r"[^\n]{0,80}?([-+]?\d\d?(?:\.\d+)?) +([NS]) *(\d\d?) +(\d\d?) +([EW]) *(\d{1,3}) +(\d\d?)"
    r"[^\n]{0,200}\n\s*?(?= ?[ \d]{17})",
    re.IGNORECASE,
)
# The characters of a line that hold each value.
_TMY2_FIELDS = {
    "month": (3, 5),
    "day": (5, 7),
    "hour": (7, 9),
    "ghi": (17, 21),
    "dni": (23, 27),
    "dhi": (29, 33),
    "air": (67, 71),
}


def _tmy2(file: File, text: str, settings: WeatherFile) -> Source | None:
    """Read a TMY2 file, or return None for another format.

    See Marion and Urban (1995), User's Manual for TMY2s, section 3. Meteonorm pads the first line
    otherwise.
    """
    if not (head := _TMY2_HEAD.match(text)):
        return None
    lines = [line for line in text[head.end() :].split("\n") if line.strip()]
    if len(lines[0].rstrip()) == 141 and lines[0][0] != " ":  # an editor trimmed the blank
        lines = [f" {line}" for line in lines]
    try:
        rows = np.array(
            [[int(line[start:end]) for start, end in _TMY2_FIELDS.values()] for line in lines]
        )
    except ValueError:
        raise file.fault("begins as a TMY2 file, but has a damaged row; export it again") from None
    month, day, hour, ghi, dni, dhi, air = rows.T
    # The years count from 1, or from the leap year 4. A fall of 11 in the month is New Year.
    year = 4 if ((month == 2) & (day == 29)).any() else 1
    year += np.cumsum(np.diff(month, prepend=1) == -11)
    seconds = day_numbers(year, month, day) * DAY_S + hour * 3600
    latitude, longitude = (
        (int(degrees) + int(minutes) / 60) * (1 if side.upper() in "NE" else -1)
        for side, degrees, minutes in (head.groups()[1:4], head.groups()[4:])
    )
    # The file has the temperature in tenths of a degree.
    series = {"ghi": ghi * 1.0, "dni": dni * 1.0, "dhi": dhi * 1.0, "air": air / 10}
    stamps = Stamps(seconds, dated=False, zone_h=float(head[1]), lead=END)
    return Source("TMY2", stamps, Columns(series), latitude, longitude)


_TYPE99_NAMES = {
    "iglob_h": "ghi",
    "ibeam_n": "dni",
    "idiff_h": "dhi",
    "ibeam_h": "bhi",
    "tamb": "air",
}


def _type99(file: File, text: str, settings: WeatherFile) -> Source | None:
    """Read the user format of TRNSYS's weather readers, or return None. East is negative in it."""
    if "<userdefined>" not in _lower_head(text):
        return None
    data = re.search(r"<data>.*", text[:_HEAD_CHARS], re.IGNORECASE)
    head = re.sub(r"!.*", "", text[: data.start() if data else 0]).lower()
    interval_h = _number_after(r"<interval>\s*", head)
    if not data or not interval_h or not 1 / 3600 <= interval_h <= 24:
        raise file.fault("begins as a TRNSYS weather file; add its <interval> and <data> lines")
    table = Table(file, "\n" * head.count("\n") + text[data.end() :], header=False)
    series, lead = {}, END
    # Each <var> line gives a series' column, a factor and an addend. Its <samp> says that a value
    # is for the step before its stamp (-1), around it (0) or after it (1).
    for name, line in re.findall(r"<var>\s*(\w+)(.*)", head):
        column, factor, addend, sampling = (
            _number_after(rf"<{tag}>\s*", line) for tag in ("col", "mult", "add", "samp")
        )
        if name in _TYPE99_NAMES and column:
            values = table.numbers(table.find(int(column), f"<col> of {name.upper()}"))
            series[_TYPE99_NAMES[name]] = values * (1 if factor is None else factor) + (addend or 0)
            if name != "tamb":
                lead = {0.0: MIDDLE, 1.0: START}.get(-1 if sampling is None else sampling, END)
    first_h = _number_after(r"<firsttime>\s*", head)
    step_s = round(interval_h * 60) * 60 or round(interval_h * 3600)
    first_s = step_s if first_h is None else round(first_h % 8760 * 60) * 60
    stamps = counted_stamps(len(table), step_s, first_s)
    stamps = replace(stamps, zone_h=_number_after(r"<gmt>\s*", head), lead=lead)
    west = _number_after(r"<longitude>\s*", head)
    latitude = _number_after(r"<latitude>\s*", head)
    return Source(
        "TRNSYS Type 99", stamps, Columns(series), latitude, None if west is None else -west
    )


def _dwd(table: Table, text: str, settings: WeatherFile) -> Source:
    """Read a test reference year of 2010 or 2015 from DWD. It is in Central European Time."""
    month, day, hour, air, beam, diffuse = (
        table.matching(name)[0] for name in ("mm", "dd", "hh", "t", "b", "d")
    )
    stamps = replace(from_columns(table, [month, day, hour]), zone_h=1.0, lead=END)
    columns = read_columns(
        table, settings, stamps, Known({"air": air, "bhi": beam, "dhi": diffuse})
    )
    # The files of 2015 give the site in metres east and north, in a Lambert projection.
    east_m, north_m = (
        _number_after(rf"{name}\s*:\s*", text) for name in ("rechtswert", "hochwert")
    )
    if east_m and north_m:
        return Source("DWD TRY 2015", stamps, columns, *from_lambert(east_m, north_m))
    # The older files give the site as in 54°11'N <- B. 12°05'O <- L.
    angles = re.findall(r"(\d\d?)\D{1,3}(\d\d?)'[NO] <- [BL]", text[:_HEAD_CHARS], re.IGNORECASE)
    site_deg = [int(degrees) + int(minutes) / 60 for degrees, minutes in angles[:2]]
    return Source("DWD TRY 2010", stamps, columns, *site_deg)


# The columns of DWD's station files, for ten minutes and for hours.
_DWD_STATION = {"air": "tt 10|tt tu", "dhi": "ds 10|fd lberg", "ghi": "gs 10|fg lberg"}
# No hour has more J/cm² than this, so larger values have been converted to W/m².
_MOST_J_CM2 = 500


def _dwd_station(table: Table, text: str, settings: WeatherFile) -> Source:
    """Read a station's observations from DWD's Climate Data Center, which are stamped in UTC.

    The radiation is a sum in J/cm² up to its stamp, and the air temperature is that of the moment.
    """
    indices = _first_matches(table, _DWD_STATION)
    light = [table.numbers(column) for name, column in indices.items() if name != "air"]
    stamps = read_stamps(table, None if settings.time_column else table.matching("mess datum")[:1])
    stamps = replace(stamps, zone_h=0.0, lead=END if light else MIDDLE)
    is_converted = any((values > _MOST_J_CM2).mean() > 0.001 for values in light)
    known = Known(indices, radiation_unit="" if is_converted else "J/cm2")
    columns = read_columns(table, settings, stamps, known)
    return Source("DWD station", stamps, columns, *position(table, text))


def _first_matches(table: Table, patterns: dict[str, str]) -> dict[str, int]:
    """Return the first column whose name fits each series' pattern, for those that have one."""
    matches = {name: table.matching(pattern) for name, pattern in patterns.items()}
    return {name: columns[0] for name, columns in matches.items() if columns}


def _pvgis_plane(table: Table, text: str, settings: WeatherFile, stamps: Stamps) -> Source:
    """Read an hourly series from PVGIS, in which each value holds for the moment of its stamp.

    Its radiation is on the plane that was asked for, which must be the horizontal.
    """
    if _number_after(r"slope:\s*", text) != 0 and settings.columns is None:
        raise table.file.fault(
            "has its radiation on a tilted or tracking plane, and not on the horizontal; download "
            "it again with a slope of 0, or take PVGIS's typical year"
        )
    known = Known(_first_matches(table, {"ghi": "g i", "bhi": "gb i", "dhi": "gd i", "air": "t2m"}))
    stamps = replace(stamps, zone_h=0.0, lead=MIDDLE)
    columns = read_columns(table, settings, stamps, known)
    return Source("PVGIS", stamps, columns, *position(table, text))


def _knmi(table: Table, settings: WeatherFile) -> Source:
    """Read the Dutch service's hourly data, in the units of its legend. Stamps end hours in UT."""
    date, hour, air, ghi = (table.matching(name)[0] for name in ("yyyymmdd", "hh", "t", "q"))
    stamps = replace(read_stamps(table, [date, hour]), zone_h=0.0, lead=END)
    known = Known({"air": air, "ghi": ghi}, radiation_unit="J/cm2", air_unit="0.1 °C")
    # A comment gives the station's number, followed by its longitude and latitude.
    station = table.cells(table.matching("stn")[0])[0].strip()
    pattern = rf"[# ]*{re.escape(station)}:? +{NUMBER} +{NUMBER}"
    places = [match.groups() for line in table.comments if (match := re.match(pattern, line))]
    east, north = map(number, places[0]) if places else (None, None)
    return Source("KNMI", stamps, read_columns(table, settings, stamps, known), north, east)


@dataclass(frozen=True)
class _Service:
    """A source whose tables have standard names, and no units. Its stamps are in UTC.

    `columns` holds a pattern for the name of each series' column.
    """

    name: str
    columns: dict[str, str]
    lead: float | None = None
    radiation_unit: str = ""
    air_unit: str = ""


_SERVICES = (
    _Service("ERA5", {"ghi": "ssrd", "bhi": "fdir", "air": "t2m|2t"}, END, "J/m2", "K"),
    _Service("MeteoSwiss", {"ghi": "gre000[hz]0", "dhi": "ods000[hz]0", "air": "tre200[hs]0"}),
    _Service("GeoSphere", {"ghi": "cglo", "dhi": "chim", "air": "tl"}),
    _Service("renewables.ninja", {"ghi": "swgdn", "air": "t2m|temperature"}),
)


def _from_service(service: _Service, table: Table, text: str, settings: WeatherFile) -> Source:
    stamps = read_stamps(table)
    stamps = replace(stamps, zone_h=stamps.zone_h or 0.0, lead=service.lead or stamps.lead)
    indices = _first_matches(table, service.columns)
    # Someone may have converted the values, and kept the names.
    # No air is above 150 °C, and no irradiance above 10,000 W/m².
    in_kelvin = "air" in indices and (table.numbers(indices["air"]) > 150).any()
    in_joules = (table.numbers(indices["ghi"]) > 10_000).any()
    known = Known(
        indices, service.radiation_unit if in_joules else "", service.air_unit if in_kelvin else ""
    )
    columns = read_columns(table, settings, stamps, known)
    if service.name == "ERA5":
        for name in columns.series.keys() - {"air"}:
            columns.series[name] = _by_hour(columns.series[name], stamps)
    return Source(service.name, stamps, columns, *position(table, text))


def _by_hour(values: Array, stamps: Stamps) -> Array:
    """Return each hour's own radiation, if the values are running sums.

    ERA5-Land sums its radiation up through each day, until midnight in UTC.

    Values that fall in under 1% of the other hours are taken for such sums. Any others are returned
    as they are.
    """
    rises = np.diff(values, prepend=np.nan)
    is_first_hour = stamps.seconds % DAY_S == 3600
    return (
        np.where(is_first_hour, values, rises)
        if (rises[~is_first_hour] < -1).mean() < 0.01
        else values
    )


def _from_table(table: Table, text: str, settings: WeatherFile) -> Source:
    """Read any format that is a plain table under a few lines about the site."""
    if all(table.matching(name) for name in ("mm", "dd", "hh", "t", "b", "d")):
        return _dwd(table, text, settings)
    if all(table.matching(name) for name in ("stn", "yyyymmdd", "hh", "t", "q")):
        return _knmi(table, settings)
    dwd_names = _first_matches(table, _DWD_STATION)
    if (
        table.matching("mess datum")
        and dwd_names
        and ("ghi" in dwd_names or not has_usual_ghi(table))
    ):
        return _dwd_station(table, text, settings)
    # A service's name does not count beside a usual one, or if the settings name the columns.
    named = settings.columns.model_dump(exclude_none=True).keys() if settings.columns else set()
    ignores_services = has_usual_ghi(table) or bool(named - {"air"})
    service = next((known for known in _SERVICES if table.matching(known.columns["ghi"])), None)
    if service and not ignores_services:
        return _from_service(service, table, text, settings)
    name, stamps = "table", read_stamps(table)
    stated = metadata(table)
    latitude, longitude = position(table, text)
    site_row = table.layout.preamble[-2] if len(table.layout.preamble) > 1 else []
    # Each format is known by a column or a value that is peculiar to it. TMY3 has its site in the
    # row above the header.
    if table.matching("ghi source") and len(site_row) >= 5:
        zone_h, latitude, longitude = tmy3_site(site_row)
        name, stamps = "TMY3", replace(stamps, zone_h=zone_h, lead=END)
    elif "utc offset seconds" in stated:
        zone_h = (number(stated["utc offset seconds"]) or 0) / 3600
        instant = table.matching(".* instant") and not table.matching("shortwave radiation")
        name, stamps = "Open-Meteo", replace(stamps, zone_h=zone_h, lead=MIDDLE if instant else END)
    elif "time zone" in stated or "tz" in stated:
        # With a minute column, each row is for that very moment.
        lead = MIDDLE if table.matching("minute") else stamps.lead or START
        zone_h = number(stated.get("time zone") or stated.get("tz", ""))
        name, stamps = "SAM or NSRDB", replace(stamps, zone_h=zone_h, lead=lead)
    elif table.matching("g h"):
        name, stamps = "PVGIS", _pvgis_timing(stamps, text)
    elif table.matching("g[bd]? i") and not has_usual_ghi(table):
        return _pvgis_plane(table, text, settings, stamps)
    # A name such as temp_mean_past1h says that each stamp ends its step.
    elif stamps.lead is None and any(
        table.kinds[i] is Kind.NUMBER for i in table.matching(r".* past\d+[hm]")
    ):
        stamps = replace(stamps, lead=END)
    return Source(name, stamps, read_columns(table, settings, stamps), latitude, longitude)


def _json_as_table(file: File, text: str) -> str:
    """Lay out PVGIS's or Open-Meteo's JSON as the same service's CSV."""
    if len(text) > _MAX_JSON_CHARS:
        raise file.fault(f"is larger than the limit of {_MAX_JSON_CHARS / 1e6:g} MB for JSON")
    try:
        document: Any = json.loads(text)
        if "outputs" in document:
            site, rows = document["inputs"]["location"], document["outputs"]["tmy_hourly"]
            head = f"Latitude: {site['latitude']}\nLongitude: {site['longitude']}\n"
            if site.get("irradiance_time_offset") is not None:
                head += f"Irradiance Time Offset (h): {site['irradiance_time_offset']}\n"
        else:
            keys = ("latitude", "longitude", "utc_offset_seconds")
            head = f"{','.join(keys)}\n{','.join(str(document[key]) for key in keys)}\n"
            unit = document["hourly_units"]
            rows = {f"{name} ({unit[name]})": column for name, column in document["hourly"].items()}
        return head + str(pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise file.fault(
            "is neither a typical year from PVGIS nor hourly data from Open-Meteo, the two kinds "
            "of JSON that can be read; download it again, or save it as CSV"
        ) from None


def _any_table(file: File, text: str, settings: WeatherFile) -> Source:
    text = _json_as_table(file, text) if _lower_head(text).startswith("{") else text
    return _from_table(Table(file, text), text, settings)


# Each gives None for a file of another format. The last takes whatever is left.
FORMATS = (_epw, _type99, _tmy2, _any_table)


def read_source(file: File, text: str, settings: WeatherFile) -> Source:
    """Read a file's `text` in the first format that fits, and refuse steps of over an hour."""
    source = next(filter(None, (read(file, text, settings) for read in FORMATS)))
    if (step_s := usual_step_s(source.stamps.seconds)) > 3600:
        raise file.fault(
            f"has steps of {step_s / 3600:g} hours; give weather for every hour or shorter step, "
            "or give twelve monthly means under weather.monthly",
            "weather.monthly",
        )
    return source
