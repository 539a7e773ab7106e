"""Numbers as people write them: either decimal mark, grouped digits, words for no value."""

import math
import re
from collections.abc import Iterable

MARKS = ("point", "comma")

NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", ".", "?", "na", "n/a", "n.a.", "nan", "-nan", "null", "none"}
    | {"nil", "missing", "mangler", "fehlt", "k.a.", "bad", "error", "inf", "-inf", "infinity"}
    | {"n/e", "n.e.", "n/v", "n.v."}
)

_SPACES = " '’\u00a0\u202f\u2009"
_MONEY = r"[€$£]|dkk|euro?|sek|nok|gbp|usd|chf|pln|czk|kr\.?|øre|öre|ct|cent"
_WITH_UNIT = re.compile(
    rf"(?P<sign>[-−]?)(?P<money>{_MONEY})?\s?(?P<number>[-+−]?\d(?:[\d.,{_SPACES}]*\d)?)\s?"
    rf"(?P<unit>(?:{_MONEY}|[kmg]?(?:wh?|j)|[°º] ?[cf]|(?<=\s)[ckf]|%|bar|m[3³]|k?g|l(?=/)|m(?=/))?"
    r"(?: ?/ ?(?:[kmg]?wh|[mg]j|c?m[2²]|[hs]|min))?)",
    re.IGNORECASE,
)


def _pattern(point: str, group: str) -> re.Pattern[str]:
    # `point` is the decimal mark, and `group` or a space may separate the thousands.
    whole = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|\d+"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?")


# For a decimal point and for a decimal comma: a number's pattern, and its translation for `float`.
_READINGS = [
    (_pattern(point, group), str.maketrans(f"{point}−", ".-", group + _SPACES))
    for point, group in (".,", ",.")
]


def is_blank(cell: str) -> bool:
    """Whether the cell says that there is no value. A spreadsheet's errors begin with #."""
    return cell.lower() in NO_VALUE or cell.startswith("#")


def readings(cell: str) -> tuple[float, float]:
    """Read a cell with a decimal point and with a decimal comma. An impossible reading is NaN."""
    point, comma = (
        float(cell.translate(table)) if pattern.fullmatch(cell) else math.nan
        for pattern, table in _READINGS
    )
    return point, comma


def reads_as_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern, _ in _READINGS)


def without_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as "12,5 MW" or "€ 70.1" into its number and its unit, if it has one."""
    match = _WITH_UNIT.fullmatch(cell) if len(cell) < 60 else None
    if not match or not reads_as_number(number := match["sign"] + match["number"]):
        return cell, ""
    return number, (match["money"] or "") + (match["unit"] or "")


def is_value(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return reads_as_number(cell) or bool(without_unit(cell)[1])


def marks_shown(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks of those cells that can be read in only one way."""
    shown = set()
    for cell in set(cells):
        fits = [pattern.fullmatch(cell) is not None for pattern, _ in _READINGS]
        if sum(fits) == 1:
            shown.add(MARKS[fits.index(True)])
    return shown
