"""Where a weather file says that its site is."""

import math
import re
from itertools import groupby, pairwise

from solvarme.readers.tables import numbers, units
from solvarme.readers.tables.table import Table

NUMBER = r"([-+]?\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW])? ?{NUMBER}(?: ?[°º] ?{NUMBER} ?['\u2032’](?: ?{NUMBER} ?[\"″”']+)?)?"
    r"(?:[°º ]{0,3}([NSEWV])(?:orth|outh|ast|est|yd|üd)?\b)?",
    re.IGNORECASE,
)
_NAMES = {
    "latitude": ("latitude", "lat", "breddegrad", "breitengrad"),
    "longitude": ("longitude", "lon", "long", "lng", "længdegrad", "längengrad"),
}
_EITHER = "|".join(name for names in _NAMES.values() for name in names)
_VALUE = (
    r"[NSEW]? ?[-+]?\d+(?:\.\d+|,\d+(?=\s*[°;/NSEW]|, | +[-+]?\d+,\d|\s*(?:\n|$)))?"
    r"(?:[° ]{0,2}[NSEW]\b|°)?"
)
_PAIR = re.compile(
    rf"\b({_EITHER})\b\.? ?(?:[,/&]|and) ?(?:{_EITHER})\b"
    rf"[^\d\n+-]{{0,20}}?({_VALUE})[,;/\t ]+({_VALUE})",
    re.IGNORECASE,
)
_PROSE = re.compile(r"\d+[ -](?!deg|grad|north|south|east|west|l[ao]|alt|elev)[a-z]{3}")
_WESTWARD = re.compile(r"[(\[][^)\]]*(\b|°)(w|west|s|south)\b", re.IGNORECASE)


def number(cell: str) -> float | None:
    values = [value for value in numbers.readings(cell.strip()) if not math.isnan(value)]
    return values[0] if values else None


def from_lambert(east_m: float, north_m: float) -> tuple[float, float]:
    """Latitude and longitude from DWD's grid, EPSG:3034. Snyder (1987), eqs. 15-7 to 15-11."""
    radius_m, eccentricity = 6_378_137.0, 0.081819191

    def flattened(latitude: float) -> float:
        sine = eccentricity * math.sin(latitude)
        return math.pow((1 - sine) / (1 + sine), eccentricity / 2)

    south, north, origin = map(math.radians, (35, 65, 52))
    m1, m2 = (
        math.cos(p) / math.sqrt(1 - (eccentricity * math.sin(p)) ** 2) for p in (south, north)
    )
    t1, t2, t0 = (math.tan(math.pi / 4 - p / 2) / flattened(p) for p in (south, north, origin))
    cone = math.log(m1 / m2) / math.log(t1 / t2)
    scale_m = radius_m * m1 / (cone * t1**cone)
    x, y = east_m - 4_000_000, scale_m * t0**cone - (north_m - 2_800_000)
    t, latitude = (math.hypot(x, y) / scale_m) ** (1 / cone), origin
    for _ in range(5):
        latitude = math.pi / 2 - 2 * math.atan(t * flattened(latitude))
    return round(math.degrees(latitude), 4), round(10 + math.degrees(math.atan2(x, y) / cone), 4)


def metadata(table: Table) -> dict[str, str]:
    """A row of names with a row of values below it, as SAM and Open-Meteo write their sites."""
    for names, values in pairwise(table.layout.preamble):
        bare = [units.bare_name(name) for name in names]
        if {"latitude", "longitude"} <= set(bare) or {"lat", "lon"} <= set(bare):
            # With more values than names, none is known to stand below its own.
            return dict(zip(bare, values, strict=False)) if len(values) <= len(names) else {}
    return {}


def _degrees(text: str) -> float | None:
    """The angle that a text begins with: 56.1, 56,1 N, W 79.95 or 79°57'30" W."""
    found = _ANGLE.match(text.strip())
    if not found:
        return None
    before, whole, minutes, seconds, after = found.groups(default="0")
    parts = (abs(float(part.replace(",", "."))) for part in (whole, minutes, seconds))
    value = sum(part / 60**place for place, part in enumerate(parts))
    return -value if whole[0] == "-" or set((before + after).upper()) & set("SWV") else value


def site_numbers(cells: list[str]) -> list[float | None]:
    """The first three numbers of a site's line. Fields before and after them may come and go.

    They follow the names, and the station's number if that is there.
    """
    runs = [list(run) for numeric, run in groupby(cells, numbers.reads_as_number) if numeric]
    run = next((run for run in runs if len(run) >= 3), [])
    if run and run[0].isdigit() and (len(run[0]) > 3 or len(run) > 4):
        del run[0]
    return [*map(number, run), None, None, None][:3]


def epw_site(location: list[str]) -> list[float | None]:
    """Latitude, longitude and zone: from their own fields, if the line has the standard ten."""
    cells = location[: max((i + 1 for i, cell in enumerate(location) if cell), default=0)]
    site = [number(cell) for cell in cells[6:9]]
    limits = zip(site, (90, 180, 14), strict=False)
    if len(cells) == 10 and all(it is not None and abs(it) <= most for it, most in limits):
        return site
    return site_numbers(location[2:])


def _labelled(label: str, text: str) -> float | None:
    """A label such as "Long (deg W)" turns the sign of a number that has none."""
    value = _degrees(text)
    turned = _WESTWARD.search(label) and not re.search(r"(?i)east|north|negativ|\b[en]\b", label)
    return -value if value is not None and value > 0 and turned else value


def _coordinate(table: Table, head: str, names: tuple[str, ...]) -> float | None:
    stated, words = metadata(table), "|".join(names)
    if name := next((name for name in names if name in stated), None):
        return _degrees(stated[name])
    for column in table.matching(words):
        if len(cells := set(table.layout.sample[column])) == 1:
            return _labelled(table.names[column], cells.pop())
    if pair := _PAIR.search(head):
        return _degrees(pair[2] if pair[1].lower() in names else pair[3])
    label = rf"\b(?:{words})\b( *[(\[][^)\]\n]*[)\]])?[\"\t :=;,]+(?=(.{{1,40}}))"
    labelled = re.findall(label, head, re.IGNORECASE)
    values = (_labelled(*found) for found in labelled if not _PROSE.match(found[1]))
    return next((value for value in values if value is not None), None)


def position(table: Table, text: str) -> tuple[float | None, float | None]:
    """From the rows above the table, or from columns that never change."""
    head = text[: table.layout.body.start][:200_000]
    latitude, longitude = (_coordinate(table, head, names) for names in _NAMES.values())
    return latitude, longitude
