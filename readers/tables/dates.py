"""Dates and times of day as people write them, parsed a whole column at a time.

A cell is the text of one field of a table, and `Cells` is any numpy array, such as a column of
them.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Cells = NDArray[Any]

ABSENT = -9999
_LONGEST = 64
_CHUNK = 100_000

# English, German, Dutch and the Scandinavian languages.
_MONTHS = (
    "jan(?:uar[iy]?)?|jän(?:ner)?",
    "feb(?:ruar[iy]?)?",
    "mar(?:ch|t?s)?|m(?:ä|ae)rz?|mr[tz]|maart",
    "apr(?:il)?",
    "ma[yji]|mei",
    "jun[ei]?",
    "jul[yi]?",
    "aug(?:ust(?:i|us)?)?",
    "sep(?:t|tember)?",
    "o[ck]t(?:ober)?",
    "nov(?:ember)?",
    "de[csz](?:ember)?",
)
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ZONE_HOURS |= {"eet": 2, "eest": 3}

_NAME = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d(?![:\d]))"
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|man|ti|on|tor|lø|sø|di|mi|do|so)[a-z]{0,8}\.?,? +)?"
_MINUTES = r"(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:\.\d+)?)?"
# What may follow a time: am or pm, a zone's name, an offset from UTC, and the end of a range.
_AFTER = (
    r" ?(?P<half>[ap]\.?m\.?|uhr)? ?\(?(?P<zone>" + "|".join(_ZONE_HOURS) + r")?\)?"
    r" ?(?:(?P<sign>[-+])(?P<zone_h>\d\d?)(?::?(?P<zone_min>\d\d))?)?"
    r"(?P<until> [-–] .+|/\d{4}-.+)?"  # of a range, the start counts
)
_CLOCK = rf"(?:[t:_]|,? +(?:kl\.? ?)?)(?P<hour>\d\d?)(?:[:.]?{_MINUTES})?{_AFTER}"
# In order: 2024-01-31, 31.01.2024 or 1/31/24, 20240131, 31 Jan 2024, Jan 31 2024, Jan 2024,
# 31.01. 13:00, 2024-01 and 01/2024. The groups `first` and `other` are a day and a month in
# either order.
_PATTERNS = [
    re.compile(_WEEKDAY + pattern, re.ASCII)
    for pattern in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:{_CLOCK})?",
        rf"(?P<first>\d\d?)[-/.] ?(?P<other>\d\d?)[-/.] ?{_YEAR}(?:{_CLOCK})?",
        rf"(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d)"
        rf"(?:[t:_ ]?(?P<hour>\d\d)(?::?{_MINUTES})?{_AFTER})?",
        rf"(?P<day>\d\d?)\.?[-/ ]?{_NAME}(?:[-/, ]*{_YEAR})?(?:{_CLOCK})?",
        rf"{_NAME}[- ](?P<day>\d\d?),?[- ]{_YEAR}(?:{_CLOCK})?",
        rf"{_NAME}(?:[-/ ]*{_YEAR})?",
        rf"(?P<first>\d\d?)[-/.](?P<other>\d\d?)\.?{_CLOCK}",
        r"(?P<year>\d{4})[-/.m](?P<month>\d\d?)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
    )
]
_TIME_OF_DAY = re.compile(
    rf"(?P<hour>\d\d?)(?:[:.]{_MINUTES})?(?: ?[-–] ?\d\d?(?:[:.]\d\d){{0,2}})?{_AFTER}", re.ASCII
)
_DIGITS = ("year", "month", "day", "first", "other", "hour", "minute", "second")


def _match(cell: str, time_of_day: bool) -> re.Match[str] | None:
    # Spreadsheets may write no-break spaces. The first pattern that fits the whole cell counts.
    text = cell.lower().replace("\u00a0", " ").replace("\u202f", " ")
    patterns = [_TIME_OF_DAY] if time_of_day else _PATTERNS
    matches = (pattern.fullmatch(text) for pattern in patterns if len(text) < _LONGEST)
    return next(filter(None, matches), None)


def is_date(cell: str) -> bool:
    return _match(cell, time_of_day=False) is not None


def is_range(cell: str) -> bool:
    # A range is a time with its end, as in "01.01.2024 00:00 - 01.01.2024 01:00".
    return bool((match := _match(cell, time_of_day=False)) and match.groupdict().get("until"))


def is_time_of_day(cell: str) -> bool:
    return _match(cell, time_of_day=True) is not None


def _rows_by_shape(codes: Cells) -> Iterator[NDArray[np.intp]]:
    """Yield groups of rows that differ only in their digits, and so can share one regex match.

    `codes` has a row of Unicode code points for each cell.
    """
    shapes = np.where((codes >= ord("0")) & (codes <= ord("9")), ord("0"), codes)
    starts = np.flatnonzero(np.r_[True, (shapes[1:] != shapes[:-1]).any(axis=1)])
    known: dict[bytes, int] = {}
    runs = [known.setdefault(shapes[start].tobytes(), len(known)) for start in starts]
    group = np.repeat(runs, np.diff(starts, append=len(codes)))
    yield from np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])


def _fields(match: re.Match[str], codes: Cells) -> dict[str, Any]:
    """Read the year, month and so on from rows of code points that are all shaped like `match`."""
    groups = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> Any:
        if name not in groups:
            return 0
        # The group's digits stand at the same places in every row.
        digits = codes[:, slice(*match.span(name))].astype(np.int64) - ord("0")
        return digits @ 10 ** np.arange(digits.shape[1])[::-1]

    fields = {name: number(name) for name in _DIGITS if name in groups}
    if len(groups.get("year", "")) == 2:
        fields["year"] += np.where(fields["year"] < 60, 2000, 1900)
    if "name" in groups:
        fits = [bool(re.fullmatch(month, groups["name"])) for month in _MONTHS]
        fields["month"] = fits.index(True) + 1
    # `half` is am or pm.
    if (half := groups.get("half", " ")[0]) in "ap":
        fields["hour"] = fields["hour"] % 12 + 12 * (half == "p")
    if "zone" in groups or "sign" in groups:
        sign = -1 if groups.get("sign") == "-" else 1
        fields["offset_min"] = sign * (number("zone_h") * 60 + number("zone_min"))
        fields["offset_min"] += 60 * _ZONE_HOURS[groups.get("zone", "z")]
    return fields


def parse(cells: Cells, *, time_of_day: bool = False) -> dict[str, NDArray[np.int16]]:
    """Split dates into fields: year, month, day, hour, minute, second and offset_min.

    The result has each field that any cell has, with `ABSENT` where a cell lacks it or cannot be
    read. The fields `first` and `other` are a day and a month in an order that the cell does not
    show.
    """
    fields: dict[str, NDArray[np.int16]] = {}
    for start in range(0, len(cells), _CHUNK):
        texts = np.array([cell.strip()[:_LONGEST] for cell in cells[start : start + _CHUNK]])
        # numpy stores each character as one 32-bit code point.
        codes = texts.view(np.uint32).reshape(len(texts), -1)
        for rows in _rows_by_shape(codes):
            match = _match(str(texts[rows[0]]), time_of_day)
            for name, values in (_fields(match, codes[rows]) if match else {}).items():
                if name not in fields:
                    fields[name] = np.full(len(cells), ABSENT, np.int16)
                fields[name][start + rows] = values
    return fields
