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
from solvarme.readers.settings import Column, TableFile
from solvarme.readers.tables import numbers, units
from solvarme.readers.tables.dates import Cells, is_date
from solvarme.readers.tables.layout import WHITESPACE, Kind, LayoutError, find_layout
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
    r"|berechnete|\w*aufloesungen)\b ?){0,3}"
)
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
    if isinstance(wanted, str):
        return units.fold(wanted) in (units.fold(cell), units.fold(cell).rpartition("|")[2])
    return wanted in numbers.readings(cell.strip())


class Table:
    """A file's rows of data, without titles, empty rows, repeated headers and totals.

    Columns and rows go by their index from 0. Rows that the `where` setting rules out are left out.
    """

    def __init__(self, file: File, text: str, *, header: bool = True) -> None:
        self.file = file
        try:
            self.layout = find_layout(text, header=header)
        except LayoutError as error:
            raise file.fault(str(error)) from None
        except csv.Error:
            raise file.fault("is not a table; give one row for each step") from None
        self.names, self.kinds = self.layout.names, self.layout.kinds
        # One column more than the header names, to catch rows that run over.
        numbering = self.layout.separator.join(map(str, range(len(self.names) + 1)))
        self._body = f"{numbering}\n{text[self.layout.body]}".encode()
        small = self._body.count(b"\n") * (len(self.names) - 2) <= _AT_ONCE_CELLS
        spare = len(self.names)
        self._parsed = self._parse(list(range(spare + 1)) if small else [self.layout.lead, spare])
        self._rows = self._data_rows(self._parsed[self.layout.lead])
        self._refuse_overruns(self._parsed.pop(spare)[self._rows])
        if self._ends_in_a_bare_total():
            self._rows = self._rows[:-1]
        for name, value in (file.settings.where or {}).items():
            self._keep_where(name, value)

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
            raise self.file.fault("has a quotation mark that is never closed; remove it") from None
        return {column: frame[str(column)].to_numpy() for column in columns}

    def _data_rows(self, lead: Cells) -> Cells:
        # A row is data if its cell in the `lead` column is a date or a number, or begins as one.
        dated = self.kinds[self.layout.lead] is Kind.DATE

        def is_data(cell: str) -> bool:
            return is_date(cell) if dated else numbers.reads_as_number(cell)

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

    def _ends_in_a_bare_total(self) -> bool:
        """Whether a year without dates has its sum, with no label, as one row more."""
        if self.kinds[self.layout.lead] is Kind.DATE or len(self) - 1 not in _ROWS_OF_A_YEAR:
            return False
        values = self.numbers(self.layout.lead)
        return bool(values[-1] > 0 and np.isclose(values[-1], np.nansum(values[:-1]), rtol=1e-3))

    def _refuse_overruns(self, spare: Cells) -> None:
        """Refuse a row with a number in the `spare` column, which lies past the header's end."""
        # A remark beside a row does no harm, but a number there may be half of another.
        for row in np.flatnonzero(spare != "").tolist():
            if numbers.reads_as_number(spare[row].strip()):
                raise self.fault_at(
                    row,
                    f"has more values than the {len(self.names)} columns of the table; name every "
                    "column, and if numbers hold commas, separate the columns with semicolons",
                )

    def fault_at(self, row: int, text: str, *settings: str) -> InputError:
        """Make the error for a fault in a row. `settings` are the dotted keys that it names."""
        line = self.layout.first_line + self._rows[row]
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

    def numbers(self, column: int) -> Array:
        """Return a column's values, with NaN where there is none."""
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
        point, comma = np.array([numbers.readings(cell) for cell in distinct]).T
        for index in np.flatnonzero(np.isnan(point) & np.isnan(comma)):
            if not numbers.is_blank(distinct[index]):
                raise self.fault_at(
                    int(np.argmax(codes == index)),
                    f"{self.label(column)} is {distinct[index][:40]!r}; write a plain number, or "
                    "leave the cell empty",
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
