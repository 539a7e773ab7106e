"""Finds the table in a text: its separator, its header, and where its rows begin and end.

The table's kinds say what each column mostly holds. Its lead is a column of dates or numbers by
which a row of data is told from a title, a header or a footer. `units.bare_name` gives a header's
words in lower case, without punctuation or a unit in brackets.
"""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise, takewhile, zip_longest

from solvarme.readers.tables import dates, numbers, units
from solvarme.readers.tables.wrappers import JSON_START

MAX_COLUMNS = 2000
MAX_HEAD_LINES = 1000
_MAX_LINE = 100_000
_SAMPLE_ROWS = 200

WHITESPACE = " "
_NO_SEPARATOR = "\x1f"
LIST_THEM = "save each download as a file of its own, and list them, as in file: [a.csv, b.csv]"
_WANTED = "give a table with one row for each step, and units in its header"
TIME_WORD = r"date|dato|datum|time|tid|zeit|start|period|month|maaned|monat|day|dag|tag"
# The names of a column that counts the steps. It may also have no name.
_COUNTED = r"(hour|hr|h|time|stunde|day|dag|tag|month|maaned|monat)\b.*|"


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()
    DATE = auto()
    TIME_OF_DAY = auto()
    TEXT = auto()


class LayoutError(ValueError):
    """The text holds no table. The message continues the file's name, and the `line` if any."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Layout:
    separator: str
    names: list[str]
    """Each column's name, which may be empty. A unit from a row of units follows in brackets."""
    kinds: list[Kind]
    preamble: list[list[str]]
    """The rows above the data, the header among them."""
    sample: list[tuple[str, ...]]
    """Some cells of each column, from rows all through the file."""
    lead: int
    """The column that every row of data fills."""
    first_line: int
    """The line number of the first row of data, from 1."""
    body: slice
    """The part of the text that holds the rows of data."""


def kind_of(cell: str) -> Kind:
    if numbers.is_blank(cell):
        return Kind.BLANK
    if numbers.reads_as_number(cell):
        return Kind.NUMBER
    if dates.is_date(cell):
        return Kind.DATE
    if dates.is_time_of_day(cell):
        return Kind.TIME_OF_DAY
    return Kind.NUMBER if numbers.is_value(cell) else Kind.TEXT


def split(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _sample_lines(text: str) -> list[str]:
    # Take lines at even distances through the text, and keep those that may be data.
    stride = len(text) // _SAMPLE_ROWS + 1
    starts = {
        text.rfind("\n", max(offset - _MAX_LINE, 0), offset) + 1
        for offset in range(0, len(text), stride)
    }
    lines = (text[start : start + _MAX_LINE].partition("\n")[0] for start in sorted(starts))
    with_digits = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")]
    return [line for line in with_digits if not _is_prose(line)] or with_digits


def _is_prose(line: str) -> bool:
    """Whether a line is a note or a header, with no value in a cell or at either end."""
    words = line.split()
    cells = (cell.strip(' "') for cell in (*re.split(r"[\t;,|]", line), words[0], words[-1]))
    return all(kind_of(cell) in (Kind.TEXT, Kind.BLANK) for cell in cells)


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) > 0.6 * len(flags)


def _is_one_column(lines: list[str], text: str) -> bool:
    """Whether lines such as 1,435 or 1 435 are one number each, and not two columns.

    `lines` are the sampled lines that read as a number, and `text` is the whole file, whose header
    may decide. A first part that counts upwards is a column of its own.
    """
    starts = [re.match(r"(\d{1,9})[, ]", line) for line in lines]
    counter = [int(start[1]) if start else 0 for start in starts]
    if all(a < b or (a, b) == (12, 1) for a, b in pairwise(counter)):  # of rows or months
        return False
    if all(line.startswith(",") for line in lines):
        return False
    above = takewhile(lambda line: not numbers.is_value(line), text[:_MAX_LINE].split("\n"))
    header = "".join([line for line in above if line.strip()][-1:])
    names = split(header, ",")
    if len(names) != 2 or not _mostly(["," in line for line in lines]):
        return True
    # "Load, net" and "Load,kW" name one column; "hour, kW" and "ghi,temp" name two.
    one_name = ", " in header or units.is_unit_row(names[1:])
    return one_name and not re.fullmatch(_COUNTED, units.bare_name(names[0]))


def _separator(lines: list[str], text: str) -> str:
    """Choose the mark between columns from sample `lines`. One column has `_NO_SEPARATOR`."""
    # A quoted cell may hold any separator, so it is replaced by a number.
    unquoted = [re.sub(r'(?<![^\t;,|])"[^"]*"(?![^\t;,|])', "0", line) for line in lines]
    for mark in "\t;|":
        rows = [split(line, mark) for line in unquoted]
        # A bar is also part of names, such as that of a price area.
        numeric = mark != "|" or any(numbers.is_value(cell) for row in rows for cell in row)
        if numeric and _mostly([len(row) > 1 for row in rows]):
            return mark
    single = [numbers.without_unit(line.strip(' "'))[0] for line in lines]
    single = [line for line in single if numbers.reads_as_number(line)]
    if len(single) > 0.8 * len(lines) and _is_one_column(single, text):
        return _NO_SEPARATOR
    kinds_by_space = [[kind_of(word) for word in line.split()] for line in lines]
    spaced = _mostly([len(kinds) > 1 and Kind.TEXT not in kinds for kinds in kinds_by_space])
    kinds_by_comma = [[kind_of(cell) for cell in split(line, ",")] for line in lines]
    if _mostly(
        [len(kinds) > 1 and not (spaced and Kind.TEXT in kinds) for kinds in kinds_by_comma]
    ):
        return ","
    return WHITESPACE if _mostly([len(kinds) > 1 for kinds in kinds_by_space]) else _NO_SEPARATOR


def column_kinds(rows: list[list[str]]) -> list[Kind]:
    kinds = []
    # A column is of the commonest kind among its cells that are not blank.
    for column in zip_longest(*rows, fillvalue=""):
        counts: Counter[Kind] = Counter()
        for cell, count in Counter(column).items():
            counts[kind_of(cell)] += count
        del counts[Kind.BLANK]
        # One or two cells of text are a title or the header of an empty column.
        if counts[Kind.TEXT] <= 2:
            del counts[Kind.TEXT]
        kinds.append(counts.most_common(1)[0][0] if counts else Kind.BLANK)
    return kinds


def _head_rows(text: str, separator: str) -> list[tuple[int, list[str]]]:
    """Return the first rows that hold anything, as pairs of a line's index from 0 and its cells."""
    lines = text[: 20 * _MAX_LINE].split("\n", MAX_HEAD_LINES)[:MAX_HEAD_LINES]
    rows, index = [], 0
    while index < len(lines):
        # A spreadsheet's header may break a line inside quotes, as before a unit.
        count = 1
        if lines[index].count('"') % 2:
            ends = [n for n in (2, 3, 4) if "".join(lines[index : index + n]).count('"') % 2 == 0]
            count = min(ends, default=1)
        cells = split(" ".join(lines[index : index + count])[:_MAX_LINE], separator)
        if any(cells):
            rows.append((index, cells))
        index += count
    return rows


def _without_empty_end(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _spaced_names(words: list[str], kinds: list[Kind]) -> list[str]:
    """Join a header's words into a name for each column, or return none if they do not fit.

    A unit in brackets stays with its name, and one name may cover a date and a time of day.
    """
    names = re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", " ".join(words).lstrip("# "))
    if len(names) == len(kinds) - 1 and kinds[:2] == [Kind.DATE, Kind.TIME_OF_DAY]:
        names.insert(1, "")
    return names if len(names) == len(kinds) else []


def _holds_values(row: list[str], kinds: list[Kind]) -> bool:
    """Whether a row above the data is a total or a faulty row. Years or hours may name columns."""
    cells = [cell for cell, kind in zip(row, kinds, strict=False) if kind is Kind.NUMBER]
    values = [
        numbers.reads_as_number(cell) and not re.fullmatch(r"(19|20)\d\d", cell) for cell in cells
    ]
    names_hours = ";".join(map(str, range(10, 24))) in ";".join(cells)
    return Kind.DATE in kinds and bool(values) and all(values) and not names_hours


def _two_row_names(upper: list[str], lower: list[str], width: int) -> list[str]:
    """Return the names of a header of two rows, or the lower row if the upper is no part of it.

    A merged cell in the upper row counts for each column below it.

    The upper row is part of the header if the lower one repeats a name, or leaves the name of the
    time column to it. `width` is the number of columns of data.
    """
    named = [cell for cell in lower if cell]
    continues = not lower[0] and re.search(TIME_WORD, units.bare_name(upper[0]))
    fits = 2 <= len(upper) <= max(width, len(lower))
    repeats = len(set(named)) < len(named)
    if not fits or any(map(numbers.reads_as_number, upper)) or not (continues or repeats):
        return lower
    names, above = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        above = top or (above if bottom else "")
        names.append(f"{above} {bottom}".strip())
    return names


def header_names(above: list[list[str]], kinds: list[Kind], separator: str) -> list[str]:
    """Return the columns' names from the rows `above` the data, or none if there is no header.

    The header may have two rows, and a row of units, each of which joins its name in brackets.
    """
    # Rules such as ---- and DWD's line of *** are no part of the header.
    rows = [
        _without_empty_end(row) for row in above if re.match(r"(?!\*\*\*).*[^\W_]", "".join(row))
    ]
    while len(rows) > 1 and _holds_values(rows[-1], kinds):
        rows.pop()
    unit_row: list[str] = []
    width = sum(kind is not Kind.BLANK for kind in kinds)
    if len(rows) > 1 and len(rows[-2]) >= min(width, 2) and units.is_unit_row(rows[-1]):
        unit_row = rows.pop()
    names = rows[-1] if rows else []
    if len(rows) > 1 and separator != WHITESPACE:
        names = _two_row_names(rows[-2], names, len(kinds))
    if separator == WHITESPACE:
        names = _spaced_names(names, kinds)
        unit_row = [""] * (len(names) - len(unit_row)) + unit_row
    if len(names) < min(width, 2):
        return []
    return [
        f"{name.lstrip('# ')} [{unit.strip('[]() ')}]" if unit else name.lstrip("# ")
        for name, unit in zip_longest(names, unit_row, fillvalue="")
    ]


def _no_numbers(text: str, lines: list[str], separator: str, kinds: list[Kind]) -> LayoutError:
    """Say why no column holds numbers, by the middle one of the sampled `lines`."""
    if not lines:
        first = text.strip().partition("\n")[0][:80]
        return LayoutError(f"begins with {first!r}, and has no rows with numbers; {_WANTED}")
    line = lines[len(lines) // 2]
    marks = [_separator(part, text) for part in (lines[5:15], lines[-15:-5]) if len(lines) > 40]
    if len(set(marks)) > 1:
        line = next((row for row in lines[15:] if _separator([row], text) != marks[0]), line)
        return LayoutError(
            f"{line[:80]!r} has its columns separated unlike the first rows; {LIST_THEM}",
            text.count("\n", 0, text.find(line)) + 1,
        )
    number = text.count("\n", 0, text.find(line)) + 1
    cells = split(line, separator)
    texts = [cell for cell in cells if kind_of(cell) is Kind.TEXT]
    if texts and len(lines) == 1:
        problem = f"{line[:80]!r} has no rows of data below it; {_WANTED}"
    elif not texts:
        problem = (
            f"{line[:80]!r} has no value beside its time, nor do the other rows; export the file"
            " again with its values, and save a workbook in Excel if they are formulas"
        )
    elif Kind.DATE in kinds:
        cell = max(texts, key=lambda cell: bool(re.search(r"\d", cell)))
        problem = (
            f"{cell[:40]!r} is no number, and no other column has numbers; write them as 12.5 or"
            " 12,5, with the unit in the header"
        )
    else:
        problem = (
            f"{line[:80]!r} cannot be split into a time and numbers; separate the columns with "
            "semicolons, commas or tabs, and give one row for each step"
        )
    return LayoutError(problem, number)


def find_layout(text: str, *, header: bool = True) -> Layout:
    """Find the table in a text, or raise `LayoutError`. Without `header`, all names are empty."""
    if not text or text.isspace():
        raise LayoutError("is empty; export it again")
    if JSON_START.match(text):
        raise LayoutError(
            f"is JSON that begins with {' '.join(text[:200].split())[:80]!r}, and has no rows that "
            "can be read; give a list of records, a list of [time, value] pairs or a list for each "
            "column, or download it as CSV"
        )
    if re.match(r"\s*<\?xml", text):
        raise LayoutError("is XML, which cannot be read; download it as CSV or xlsx")
    lines = _sample_lines(text)
    try:
        return _layout_by(lines, text, header)
    except LayoutError:
        # Notes may outnumber the rows of a short table, so try the lines that begin with a digit.
        rows = [line for line in lines if line.lstrip(' "')[:1].isdigit()]
        if not 2 <= len(rows) < len(lines):
            raise
        return _layout_by(rows, text, header)


def _layout_by(lines: list[str], text: str, header: bool) -> Layout:
    """Find the table in a text, of which `lines` are a sample that is mostly rows of data."""
    separator = _separator(lines, text)
    rows = [split(line, separator) for line in lines]
    if max(map(len, rows), default=0) > MAX_COLUMNS:
        raise LayoutError(f"has more than the limit of {MAX_COLUMNS:,} columns")
    kinds = column_kinds(rows)
    if Kind.NUMBER not in kinds:
        raise _no_numbers(text, lines, separator, kinds)
    filled = [sum(i < len(row) and bool(row[i]) for row in rows) for i in range(len(kinds))]
    usable = [i for i, kind in enumerate(kinds) if kind in (Kind.DATE, Kind.NUMBER)]
    # The lead is the first column that is mostly filled, and one of dates if there is any.
    lead = min(usable, key=lambda i: (filled[i] < len(rows) / 2, kinds[i] is not Kind.DATE))

    def is_data(row: list[str]) -> bool:
        return lead < len(row) and kind_of(row[lead]) is kinds[lead]

    head = _head_rows(text, separator)
    # A title can pass for a row of data, but the header below it cannot.
    pairs = (is_data(row) and is_data(below) for (_, row), (_, below) in pairwise(head))
    first = next((i for i, both in enumerate(pairs) if both), None)
    if first is None:
        raise LayoutError(
            f"has no two rows of data in succession, such as {lines[len(lines) // 2][:80]!r}, in "
            f"its first {MAX_HEAD_LINES:,} lines; {_WANTED}"
        )
    # The body runs from that row to the last row of data, and so leaves out any footer.
    start, end = 0, len(text)
    for _ in range(head[first][0]):
        start = text.index("\n", start) + 1
    for _ in range(MAX_HEAD_LINES):
        before = text.rfind("\n", start, end)
        if before < 0 or is_data(split(text[before + 1 : end][:_MAX_LINE], separator)):
            break
        end = before

    rows = [_without_empty_end(row) for row in (head[first][1], *rows) if is_data(row)]
    kinds = kinds[: max(map(len, rows))]
    preamble = [_without_empty_end(row) for _, row in head[:first]]
    names = header_names(preamble, kinds, separator) if header else []
    width = len(names) or len(kinds)
    if lead >= width:
        raise LayoutError(
            f"has {len(kinds)} columns, but the header above it names only "
            f"{', '.join(names)[:200]}; name every column",
            head[first][0] + 1,
        )
    return Layout(
        separator,
        names or [""] * width,
        (kinds + [Kind.BLANK] * width)[:width],
        preamble,
        [tuple(row[i] if i < len(row) else "" for row in rows) for i in range(width)],
        lead,
        head[first][0] + 1,
        slice(start, end),
    )
