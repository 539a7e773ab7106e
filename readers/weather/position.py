"""Where a weather file says that its site is.

Angles are in degrees, with north and east positive. `table.layout.preamble` are the rows above a
table's data, each as a list of cells. A bare name is a header in lower case, without punctuation or
a unit in brackets.
"""

import math
import re
from itertools import groupby, pairwise

from solvarme.readers.tables import numbers, units
from solvarme.readers.tables.table import Table

NUMBER = r"([-+]?\d+(?:[.,]\d+)?)"
# An angle, with groups for a compass letter, degrees, minutes, seconds, and a letter after it.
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
# One coordinate of a pair. A comma is its decimal mark only where it cannot separate the two.
_VALUE = (
    r"[NSEW]? ?[-+]?\d+(?:\.\d+|,\d+(?=\s*[°;/NSEW]|, | +[-+]?\d+,\d|\s*(?:\n|$)))?"
    r"(?:[° ]{0,2}[NSEW]\b|°)?"
)
# Both names and then both values, as in "Lat, Lon: 56.1, 9.5".
_PAIR = re.compile(
    rf"\b({_EITHER})\b\.? ?(?:[,/&]|and) ?(?:{_EITHER})\b"
    rf"[^\d\n+-]{{0,20}}?({_VALUE})[,;/\t ]+({_VALUE})",
    re.IGNORECASE,
)
# A number that counts something else, as in "long 10-year series".
_PROSE = re.compile(r"\d+[ -](?!deg|grad|north|south|east|west|l[ao]|alt|elev)[a-z]{3}")
# A label that counts towards the west or the south, as in "Long (deg W)".
_WESTWARD = re.compile(r"[(\[][^)\]]*(\b|°)(w|west|s|south)\b", re.IGNORECASE)


def number(cell: str) -> float | None:
    # The cell is read with a decimal point, or else with a decimal comma.
    values = [value for value in numbers.readings(cell.strip()) if not math.isnan(value)]
    return values[0] if values else None


def from_lambert(east_m: float, north_m: float) -> tuple[float, float]:
    """Return the latitude and longitude of a point in DWD's grid, EPSG:3034.

    The symbols are those of Snyder (1987), eqs. 15-7 to 15-11.
    """
    radius_m, eccentricity = 6_378_137.0, 0.081819191

    def flattened(latitude: float) -> float:
        sine = eccentricity * math.sin(latitude)
        return math.pow((1 - sine) / (1 + sine), eccentricity / 2)

    # The grid's two standard parallels, and its origin at 52° N, 10° E, which has the coordinates
    # 4,000 km east and 2,800 km north.
    south, north, origin = map(math.radians, (35, 65, 52))
    m1, m2 = (
        math.cos(p) / math.sqrt(1 - (eccentricity * math.sin(p)) ** 2) for p in (south, north)
    )
    t1, t2, t0 = (math.tan(math.pi / 4 - p / 2) / flattened(p) for p in (south, north, origin))
    cone = math.log(m1 / m2) / math.log(t1 / t2)
    scale_m = radius_m * m1 / (cone * t1**cone)
    x, y = east_m - 4_000_000, scale_m * t0**cone - (north_m - 2_800_000)
    t, latitude = (math.hypot(x, y) / scale_m) ** (1 / cone), origin
    # The latitude is found by iteration, which converges quickly.
    for _ in range(5):
        latitude = math.pi / 2 - 2 * math.atan(t * flattened(latitude))
    return round(math.degrees(latitude), 4), round(10 + math.degrees(math.atan2(x, y) / cone), 4)


def metadata(table: Table) -> dict[str, str]:
    """Return the site's values by name, from a row of names above a row of values.

    SAM and Open-Meteo write their sites in this way.
    """
    for names, values in pairwise(table.layout.preamble):
        bare = [units.bare_name(name) for name in names]
        if {"latitude", "longitude"} <= set(bare) or {"lat", "lon"} <= set(bare):
            # With more values than names, none is known to stand below its own.
            return dict(zip(bare, values, strict=False)) if len(values) <= len(names) else {}
    return {}


def _degrees(text: str) -> float | None:
    """Read the angle that a text begins with: 56.1, 56,1 N, W 79.95 or 79°57'30" W."""
    match = _ANGLE.match(text.strip())
    if not match:
        return None
    before, whole, minutes, seconds, after = match.groups(default="0")
    parts = (abs(float(part.replace(",", "."))) for part in (whole, minutes, seconds))
    value = sum(part / 60**place for place, part in enumerate(parts))
    return -value if whole[0] == "-" or set((before + after).upper()) & set("SWV") else value


def site_numbers(cells: list[str]) -> list[float | None]:
    """Return the first three numbers of a site's line, with None for those that it lacks.

    They follow the names, and the station's number if that is there. Writers differ in the fields
    before and after them.
    """
    runs = [list(run) for numeric, run in groupby(cells, numbers.reads_as_number) if numeric]
    run = next((run for run in runs if len(run) >= 3), [])
    # A station's number has over three digits, or is followed by four or more numbers.
    if run and run[0].isdigit() and (len(run[0]) > 3 or len(run) > 4):
        del run[0]
    return [*map(number, run), None, None, None][:3]


def tmy3_site(cells: list[str]) -> list[float | None]:
    """Return the zone, latitude and longitude from the cells of a TMY3 file's first line.

    They are taken from their own fields if those follow the station's number, name and state, and
    else sought in the line.
    """
    site = [number(cell) for cell in cells[3:6]]
    limits = zip(site, (14, 90, 180), strict=False)
    fits = all(value is not None and abs(value) <= most for value, most in limits)
    is_standard = len(cells) >= 7 and fits and number(cells[2]) is None
    return site if is_standard else site_numbers(cells[1:])


def epw_site(location: list[str]) -> list[float | None]:
    """Return the latitude, longitude and zone from the cells of an EPW file's LOCATION line.

    They are taken from their own fields if the line has the standard ten, and else sought in it.
    """
    cells = location[: max((i + 1 for i, cell in enumerate(location) if cell), default=0)]
    site = [number(cell) for cell in cells[6:9]]
    limits = zip(site, (90, 180, 14), strict=False)
    if len(cells) == 10 and all(value is not None and abs(value) <= most for value, most in limits):
        return site
    return site_numbers(location[2:])


def _labelled(label: str, text: str) -> float | None:
    """Read an angle from a text. A label such as "Long (deg W)" makes a positive one negative."""
    value = _degrees(text)
    turned = _WESTWARD.search(label) and not re.search(r"(?i)east|north|negativ|\b[en]\b", label)
    return -value if value is not None and value > 0 and turned else value


def _coordinate(table: Table, head: str, names: tuple[str, ...]) -> float | None:
    """Return the coordinate that goes by one of `names`, or None if the file does not state it.

    It is sought below a row of names, then in a constant column, and then in `head`, the text above
    the data: first as one of a pair, and last after a label of its own.
    """
    stated, words = metadata(table), "|".join(names)
    if name := next((name for name in names if name in stated), None):
        return _degrees(stated[name])
    for column in table.matching(words):
        if len(cells := set(table.layout.sample[column])) == 1:
            return _labelled(table.names[column], cells.pop())
    if pair := _PAIR.search(head):
        return _degrees(pair[2] if pair[1].lower() in names else pair[3])
    # A name, perhaps its unit in brackets, and the text that follows them.
    label = rf"\b(?:{words})\b( *[(\[][^)\]\n]*[)\]])?[\"\t :=;,]+(?=(.{{1,40}}))"
    labelled = re.findall(label, head, re.IGNORECASE)
    values = (_labelled(unit, rest) for unit, rest in labelled if not _PROSE.match(rest))
    return next((value for value in values if value is not None), None)


def position(table: Table, text: str) -> tuple[float | None, float | None]:
    """Return the latitude and longitude from the rows above the table, or from constant columns."""
    head = text[: table.layout.body.start][:200_000]
    latitude, longitude = (_coordinate(table, head, names) for names in _NAMES.values())
    return latitude, longitude
