"""Any table in a text file or workbook, with columns that are parsed when asked for.

A table's `layout` says where in the text it is. `layout.body` is the slice that holds the rows of
data, and `layout.preamble` are the rows above them. `layout.lead` is a column of dates or numbers
that every row of data fills, and `layout.sample` holds some cells of each column.

For comparing, `units.fold` puts a text in lower case, and `units.bare_name` also drops its
punctuation and any unit in brackets. A decimal mark is "point" or "comma", and `numbers.readings`
gives a cell's value with each of the two, or NaN where that reading is impossible.
"""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.text import decode, read_bytes
from solvarme.base.errors import Fault, InputError, asking_for, suggest
from solvarme.base.wording.notices import Notice, notice
from solvarme.model.year import Array
from solvarme.readers.settings import Column, DemandFile, Series, TableFile
from solvarme.readers.tables import hour_columns, numbers, pasted, unit_columns, units
from solvarme.readers.tables.dates import Cells, is_date
from solvarme.readers.tables.layout import (
    LIST_THEM,
    TIME_WORD,
    WHITESPACE,
    Kind,
    LayoutError,
    find_layout,
)
from solvarme.readers.tables.workbook import sheet_text
from solvarme.readers.tables.wrappers import WrapperError, unwrapped

MAX_BYTES = 1_000_000_000
MAX_ROWS = 12_000_000
# With more cells than this beyond a column of stamps and one of values, a table is parsed one
# column at a time, which takes longer but much less memory.
_AT_ONCE_CELLS = 2_000_000
# Such numbers stand for no value, and their sums would overflow.
_NO_MEASUREMENT = 1e30
# Words that may stand around a column's name in its header without changing what it means.
_FILLER_WORDS = (
    r"(?: ?\b(?:prices?|pris|preis|heat|energy|varme|waerme|load"
    r"|berechnete|\w*aufloesungen|original|calculated|resolutions?)\b ?){0,3}"
)
# One of ENTSO-E's auctions. The first is the market.
_AUCTION = re.compile(r"(?:sequence )+(\d)")
_ROWS_OF_A_YEAR = (12, *(days * steps for days in (365, 366) for steps in (1, 24, 48, 96)))


@dataclass(frozen=True)
class File:
    """A file with the settings that say how to read it."""

    path: Path
    settings: TableFile
    key: str
    """The dotted path of the settings, for messages."""
    sha256: str

    def message(self, text: str, *settings: str) -> Fault:
        """Word one of several faults in this file. `settings` are the dotted keys that it names."""
        return asking_for(f"{self.path}: {text}", *settings)

    def notice(self, code: str, setting: str = "", /, **values: Any) -> Notice:
        """Make a warning about this file, or about its `setting`, such as `time_zone`.

        `code` names the warning's text, and `values` fill in that text.
        """
        key = f"{self.key}.{setting}" if setting else self.key
        return notice(code, key, file=str(self.path), **values)

    def fault(self, text: str, *settings: str, choices: Sequence[str] = ()) -> InputError:
        """Make the error for a fault in this file. `settings` are the dotted keys that it names.

        `choices` are the values that a form is to offer for them.
        """
        return InputError(asking_for(f"{self.path}: {text}", *settings, choices=choices))


def open_file(settings: TableFile, key: str) -> tuple[File, str]:
    """Read the file that the settings at `key` name, and return it with its plain text."""
    if not settings.file:
        raise InputError(asking_for(f"{key}.file is missing; name a file", f"{key}.file"))
    path = Path(settings.file)
    # An upload is in memory only, and its bytes come with the settings.
    raw = settings._content or read_bytes(path, max_bytes=MAX_BYTES)
    file = File(path, settings, key, hashlib.sha256(raw).hexdigest())
    # An xls file or an encrypted workbook begins with these bytes, and a zip archive with PK.
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise file.fault("is an old or locked Excel workbook; save it as xlsx or CSV")
    text = sheet_text(raw, path, settings.sheet, key) if raw[:4] == b"PK\3\4" else decode(raw, path)
    try:
        text = unwrapped(text)
    except WrapperError as error:
        raise file.fault(str(error)) from None
    if text.count("\n") > MAX_ROWS:
        raise file.fault(f"has more than the limit of {MAX_ROWS:,} rows; keep the years you need")
    return file, text


def _is_value(cell: str, wanted: str | float) -> bool:
    """Whether a cell has the wanted value. DK1 also fits BZN|DK1, as ENTSO-E writes an area."""
    if auction := _AUCTION.fullmatch(units.fold(cell)):
        return wanted in (int(auction[1]), auction[1]) or units.fold(str(wanted)) in (
            auction[0],
            f"sequence {auction[1]}",
        )
    if isinstance(wanted, str):
        return units.fold(wanted) in (units.fold(cell), units.fold(cell).rpartition("|")[2])
    return wanted in numbers.readings(cell.strip())


class Table:
    """A file's rows of data, without titles, empty rows, repeated headers and totals.

    Columns and rows go by their index from 0. Rows that the `where` setting rules out are left out.
    A unit that stands in a column's cells, or in a column of units, joins the column's name.
    """

    _rows: Cells
    """The indices of the rows of data among the rows of the body."""

    def __init__(self, file: File, text: str, *, header: bool = True) -> None:
        self.file = file
        # The file's line for each row of the body, if the rows have been rearranged.
        self._lines: list[int] | None = None
        try:
            self._load(text, header)
            others = np.setdiff1d(np.arange(self._row_count), self._rows, assume_unique=True)
            if ordered := pasted.in_one_order(text, self.layout, others.tolist(), self._row_count):
                self._load(text := ordered, header)
            self._unfold_hours(text)
        except LayoutError as error:
            place = f"{file.path}:{error.line}" if error.line else file.path
            raise InputError(asking_for(f"{place}: {error}")) from None
        except csv.Error:
            raise file.fault(
                "has a cell too long for a table, or a line break inside a row; give one row for "
                "each step"
            ) from None
        self._refuse_overruns(self._parsed.pop(len(self.names))[self._rows])
        if self._ends_in_a_bare_total():
            self._rows = self._rows[:-1]
        for name, value in (file.settings.where or {}).items():
            self._keep_where(name, value)
        self._keep_first_auction()
        self._name_units()

    def _load(self, text: str, header: bool) -> None:
        """Find the table in a text, and tell its rows of data from the others."""
        self.layout = find_layout(text, header=header)
        self.names, self.kinds = list(self.layout.names), self.layout.kinds
        # The unit in each column's cells, and the column of units that belongs to a column.
        self._cell_units: dict[int, str] = {}
        self._unit_columns: dict[int, int] = {}
        # One column more than the header names, to catch rows that run over.
        numbering = self.layout.separator.join(map(str, range(len(self.names) + 1)))
        self._body = f"{numbering}\n{text[self.layout.body]}".encode()
        small = self._body.count(b"\n") * (len(self.names) - 2) <= _AT_ONCE_CELLS
        spare = len(self.names)
        self._parsed = self._parse(list(range(spare + 1)) if small else [self.layout.lead, spare])
        self._rows = self._data_rows(self._parsed[self.layout.lead])
        self._row_count: int = len(self._parsed[spare])

    def _unfold_hours(self, text: str) -> None:
        """Give each hour a row, if a series' table has a column for each and none is named."""
        settings = self.file.settings
        if not isinstance(settings, DemandFile | Series):
            return
        values = units.bare_name(hour_columns.VALUES)
        if settings.column is not None and units.bare_name(str(settings.column)) != values:
            self._refuse_one_hour(text, settings.column)
            return
        if steps := hour_columns.as_steps(text, self.layout, settings.unit):
            self._load(steps[0], header=True)
            self._lines = steps[1][-self._row_count :]
            if self.names[-1] == hour_columns.VALUES and settings.column is None:
                setting = f"{self.file.key}.unit"
                raise self.file.fault(
                    f"has a column for each hour, and names no unit for them; set {setting}, such "
                    "as to MWh or EUR/MWh",
                    setting,
                )

    def _refuse_one_hour(self, text: str, wanted: Column) -> None:
        """Refuse the `wanted` column if it is one hour's, in a table with a column for each."""
        setting, hours = f"{self.file.key}.column", hour_columns.hour_columns(self.names)
        if not hours or (column := self.find(wanted, setting)) not in hours:
            return
        # Numbered columns that do not run from midnight to midnight are no hours.
        with suppress(LayoutError):
            if hour_columns.as_steps(text, self.layout, None):
                raise self.file.fault(
                    f"has a column for each hour, and {setting} names only {self.label(column)!r}, "
                    f"which would stand for the whole day; leave {setting} out to read every hour",
                    setting,
                )

    def __len__(self) -> int:
        return len(self._rows)

    def _parse(self, columns: list[int]) -> dict[int, Cells]:
        separator = self.layout.separator
        try:
            frame = pd.read_csv(
                io.BytesIO(self._body),
                sep=r"\s+" if separator == WHITESPACE else separator,
                usecols=columns,
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError:
            odd = (i for i, line in enumerate(self._body.split(b"\n")[1:]) if line.count(b'"') % 2)
            line = self.layout.first_line + next(odd, 0)
            text = f"{self.file.path}:{line}: has a quotation mark that is never closed; remove it"
            raise InputError(asking_for(text)) from None
        return {column: frame[str(column)].to_numpy() for column in columns}

    def _data_rows(self, lead: Cells) -> Cells:
        # A row is data if its cell in the `lead` column is a date or a number, or begins as one.
        dated = self.kinds[self.layout.lead] is Kind.DATE

        def is_data(cell: str) -> bool:
            return is_date(cell) if dated else numbers.is_value(cell)

        return np.flatnonzero([cell[:1].isdigit() or is_data(cell.strip()) for cell in lead])

    def _keep_where(self, name: str, wanted: str | float) -> None:
        setting = f"{self.file.key}.where"
        column = self.find(name, setting)
        codes, distinct = pd.factorize(self.cells(column))
        fitting = np.array([_is_value(cell, wanted) for cell in distinct], bool)
        if not fitting.any():
            hint = suggest(str(wanted), [cell.strip()[:40] for cell in distinct[:40]])
            raise self.file.fault(
                f"{setting} asks for {wanted!r} in {self.label(column)}, which no row has; {hint}",
                setting,
            )
        # Keep the rows whose column `name` has the wanted value, and narrow the sample likewise.
        self._rows = self._rows[fitting[codes]]
        rows = [
            row for row in zip(*self.layout.sample, strict=True) if _is_value(row[column], wanted)
        ]
        if rows:
            self.layout = replace(self.layout, sample=list(zip(*rows, strict=True)))

    def _keep_first_auction(self) -> None:
        """Leave out the rows of ENTSO-E's second auction, if the table also has the first."""
        for column in self.matching("sequence"):
            codes, distinct = pd.factorize(self.cells(column))
            matches = (_AUCTION.fullmatch(units.fold(cell)) for cell in distinct)
            auctions = np.array([int(match[1]) if match else 0 for match in matches])
            if 1 in auctions and auctions.max() > 1:
                self._rows = self._rows[auctions[codes] <= 1]
                # The description of what was read names the rows by this setting.
                where = {**(self.file.settings.where or {}), self.names[column]: "1"}
                settings = self.file.settings.model_copy(update={"where": where})
                self.file = replace(self.file, settings=settings)

    def _name_units(self) -> None:
        """Add to each column's name the unit in most of its cells, or in a column of units."""
        numeric = [i for i, kind in enumerate(self.kinds) if kind is Kind.NUMBER]
        for column in numeric:
            cells = [cell for cell in self.layout.sample[column] if not numbers.is_blank(cell)]
            typed = Counter(numbers.without_unit(cell)[1] for cell in cells[::4])
            unit = max(typed, key=typed.__getitem__, default="")
            if unit and units.agrees(unit, self.names[column]):
                self._cell_units[column] = unit
                if units.fold(unit) not in re.split(r"[ ()\[\]]", units.fold(self.names[column])):
                    self.names[column] = f"{self.names[column]} [{unit}]".strip()
        times = self.matching(rf".*({TIME_WORD}|unix|epoch|year|hour|minute).*")
        values = [i for i in numeric if i not in times]
        for column in self.matching("units?|enhed|einheit|unit of measure(ment)?|uom"):
            # Among several columns of numbers, a unit belongs to the one just before it.
            owners = values if len(values) == 1 else [i for i in values if i == column - 1]
            unit = next(filter(None, map(str.strip, self.cells(column))), "")
            if not owners or self.kinds[column] is not Kind.TEXT:
                continue
            header = self.names[owners[0]]
            if unit_columns.is_unit(unit[:40]) and unit_columns.may_belong(unit[:40], header):
                self._unit_columns[owners[0]] = column
                if units.is_lacking(header):
                    self.names[owners[0]] += f" [{unit[:40]}]"

    def _refuse_other_unit(self, column: int, unit_column: int) -> None:
        """Refuse a series whose header and column of units disagree, unless `unit` settles it."""
        settings, setting = self.file.settings, f"{self.file.key}.unit"
        if not isinstance(settings, DemandFile | Series) or settings.unit is not None:
            return
        cells = enumerate(self.cells(unit_column))
        row, unit = next(((row, cell.strip()[:40]) for row, cell in cells if cell.strip()), (0, ""))
        if unit_columns.contradicts(unit, self.names[column], hourly=len(self) in (8760, 8784)):
            raise self.fault_at(
                row,
                f"{self.label(unit_column)} is {unit!r}, but the header says {self.label(column)}; "
                f"set {setting} to the unit that is right",
                setting,
            )

    def _refuse_mixed_units(self, column: int) -> None:
        """Refuse a column of units that does not name the same unit in every row."""
        codes, distinct = pd.factorize(self.cells(column))
        named = [(code, cell.strip()) for code, cell in enumerate(distinct) if cell.strip()]
        for code, unit in named:
            if units.fold(unit) != units.fold(named[0][1]):
                setting = f"{self.file.key}.where"
                raise self.fault_at(
                    int(np.argmax(codes == code)),
                    f"{self.label(column)} is {unit[:40]!r}, and {named[0][1][:40]!r} above; give "
                    f"all rows in one unit, or choose some by setting {setting} to "
                    f"{{{self.names[column]}: {named[0][1][:40]}}}",
                    setting,
                )

    def _ends_in_a_bare_total(self) -> bool:
        """Whether a year without dates has its sum, with no label, as one row more."""
        if self.kinds[self.layout.lead] is Kind.DATE or len(self) - 1 not in _ROWS_OF_A_YEAR:
            return False
        values = self.numbers(self.layout.lead)
        return bool(values[-1] > 0 and np.isclose(values[-1], np.nansum(values[:-1]), rtol=1e-3))

    def _refuse_overruns(self, spare: Cells) -> None:
        """Refuse a row with a number or a header in the `spare` column, past the header's end."""
        # A remark beside a row does no harm, but a number there may be half of another.
        for row in np.flatnonzero((spare != "") & ~pd.Index(spare).duplicated()).tolist():
            if pasted.is_a_name(spare[row], self.layout):
                raise self.fault_at(
                    row,
                    f"runs on into a second header, with {spare[row][:40]!r}; begin that header on "
                    f"a new line, or {LIST_THEM}",
                )
            if numbers.is_value(spare[row].strip()):
                raise self.fault_at(
                    row,
                    f"has more values than the {len(self.names)} columns of the table, such as "
                    f"{spare[row].strip()[:40]!r}; name every "
                    "column, and if numbers hold commas, separate the columns with semicolons",
                )

    def fault_at(self, row: int, text: str, *settings: str) -> InputError:
        """Make the error for a fault in a row. `settings` are the dotted keys that it names."""
        index = self._rows[row]
        line = self._lines[index] if self._lines else self.layout.first_line + index
        return InputError(asking_for(f"{self.file.path}:{line}: {text}", *settings))

    def label(self, column: int) -> str:
        return self.names[column][:80] or f"column {column + 1}"

    def choices(self, columns: list[int]) -> str:
        """List columns for a message as a setting would name them: by name, or else by number."""
        shown = [self.names[column][:80] or str(column + 1) for column in columns]
        return ", ".join(shown[:40]) + (", …" if len(shown) > 40 else "")

    def find(self, wanted: Column, setting: str) -> int:
        """Return the column that a setting names, with or without its unit, or by number from 1.

        `setting` is the dotted key that holds `wanted`, for messages.
        """
        for form in (str, units.fold, units.bare_name):
            text = form(str(wanted))
            columns = [i for i, name in enumerate(self.names) if text and form(name) == text]
            if len(columns) == 1:
                return columns[0]
            if columns:
                numbers_text = " or ".join(str(column + 1) for column in columns)
                raise self.file.fault(
                    f"several columns are {wanted!r}; set {setting} to {numbers_text}", setting
                )
        if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        # As DK1 in "DK1 Price (EUR)", or a name from one of a header's two rows.
        words = units.bare_name(str(wanted))
        columns = self.matching(rf"{_FILLER_WORDS}{re.escape(words)}{_FILLER_WORDS}")
        if len(columns) == 1 and words:
            return columns[0]
        known = [name[:80] or str(i + 1) for i, name in enumerate(self.names[:60])]
        hint = suggest(str(wanted), known)
        raise self.file.fault(f"{setting} is {wanted!r}, which is no column; {hint}", setting)

    @cached_property
    def comments(self) -> list[str]:
        """The lines above the header."""
        rows = self.layout.preamble[:-1] if any(self.names) else self.layout.preamble
        return [" ".join(row)[:500] for row in rows]

    def explained(self, column: int) -> str:
        """Return a column's name, followed by what a legend above the table says of it."""
        name = self.names[column]
        entry = re.compile(rf"[# ]*(\d+\. )?{re.escape(name)} *[=:.-] ", re.IGNORECASE)
        lines = [line for line in self.comments if name and entry.match(line)]
        return f"{name} {lines[0]}" if len(lines) == 1 else name

    def matching(self, pattern: str) -> list[int]:
        """Return the columns whose names fit a pattern, once `units.bare_name` has tidied them."""
        return [i for i, name in enumerate(self._bare_names) if re.fullmatch(pattern, name)]

    @cached_property
    def _bare_names(self) -> list[str]:
        return [units.bare_name(name) for name in self.names]

    def cells(self, column: int) -> Cells:
        cells = self._parsed[column] if column in self._parsed else self._parse([column])[column]
        return np.asarray(cells[self._rows])

    def numbers(self, column: int, *, strict: bool = True) -> Array:
        """Return a column's values, with NaN where there is none.

        A column that cannot be read is refused if `strict`, and otherwise has no values.
        """
        if not strict:
            with suppress(InputError):
                return self.numbers(column)
            return np.full(len(self), np.nan)
        if column in self._unit_columns:
            self._refuse_mixed_units(self._unit_columns[column])
            self._refuse_other_unit(column, self._unit_columns[column])
        cells = self.cells(column)
        values = self._plain_numbers(cells, column)
        if values is None:
            codes, distinct = pd.factorize(cells)
            values = self._any_numbers([cell.strip() for cell in distinct], codes, column)[codes]
        return np.where(np.abs(values) < _NO_MEASUREMENT, values, np.nan)

    def _plain_numbers(self, cells: Cells, column: int) -> Array | None:
        """Parse cells quickly, or return None unless they have a known mark and plain digits.

        The mark is known if the column's sample and the `decimal` setting together show just one.
        """
        marks = numbers.marks_shown(self.layout.sample[column])
        if self.file.settings.decimal:
            marks |= {self.file.settings.decimal}
        with suppress(ValueError):
            if marks == {"point"}:
                return np.where(cells == "", "nan", cells).astype(np.float64)
            if marks == {"comma"}:
                # A dot would group thousands here. As "?" it makes `float` fail, for the slow way.
                swapped = (cell.replace(".", "?").replace(",", ".") or "nan" for cell in cells)
                return np.fromiter(map(float, swapped), np.float64, len(cells))
        return None

    def _any_numbers(self, distinct: list[str], codes: Cells, column: int) -> Array:
        """Parse a column's `distinct` cells in any notation. `codes` maps the rows to them."""
        if unit := units.fold(self._cell_units.get(column, "")):
            parts = zip(distinct, map(numbers.without_unit, distinct), strict=True)
            distinct = [bare if units.fold(its) == unit else cell for cell, (bare, its) in parts]
        point, comma = np.array([numbers.readings(cell) for cell in distinct]).T
        for index in np.flatnonzero(np.isnan(point) & np.isnan(comma)):
            if not numbers.is_blank(distinct[index]):
                advice = "write a plain number, or leave the cell empty"
                if numbers.is_value(distinct[index]):
                    advice = "give the whole column in one unit, and name that in the header alone"
                raise self.fault_at(
                    int(np.argmax(codes == index)),
                    f"{self.label(column)} is {distinct[index][:40]!r}; {advice}",
                )
        either = np.where(np.isnan(point), comma, point)
        ambiguous = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
        if not ambiguous.any():
            return np.asarray(either)
        first = int(np.argmax(ambiguous))
        mark = self._decimal_mark(distinct, bool(ambiguous[~np.isnan(either)].all()))
        if mark is None:
            raise self.fault_at(
                int(np.argmax(codes == first)),
                f"{self.label(column)} is {distinct[first]}, which is {point[first]:g} with a "
                f"decimal point and {comma[first]:g} with a decimal comma; set "
                f"{self.file.key}.decimal to point or comma",
                f"{self.file.key}.decimal",
            )
        return np.where(ambiguous & (mark == "comma"), comma, either)

    def _decimal_mark(self, cells: list[str], all_ambiguous: bool) -> str | None:
        """Choose the decimal mark of cells such as 1.234, or return None if nothing shows it.

        The setting decides, or else the column's other cells, the other columns, or the separator.
        `all_ambiguous` says that every number in the column can be read in two ways.
        """
        if self.file.settings.decimal:
            return self.file.settings.decimal
        columns = zip(self.layout.sample, self.kinds, strict=True)
        sampled_cells = (cell for sample, kind in columns if kind is Kind.NUMBER for cell in sample)
        if shown := numbers.marks_shown(cells) or numbers.marks_shown(sampled_cells):
            return shown.pop() if len(shown) == 1 else None
        commas = any("," in cell for cell in cells)
        if commas:
            # Spreadsheets separate by semicolons where the comma is the decimal mark.
            return "comma" if self.layout.separator == ";" and all_ambiguous else None
        return "point" if self.layout.separator in (",", WHITESPACE) else None


def read_table(settings: TableFile, key: str) -> Table:
    return Table(*open_file(settings, key))
