"""A sheet of an xlsx workbook as text, so that one reader serves both.

A `sheet` is a worksheet of openpyxl, unless it is text, and `path` only names the file in messages.
`key` is the dotted path of the file's settings.
"""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError, asking_for, suggest
from solvarme.readers.tables.wrappers import number_text, tabbed

MAX_UNPACKED_BYTES = 500_000_000
_MAX_TEXT_BYTES = 100_000_000
_MAX_RATIO = 100  # Sheets of numbers unpack to 5 to 20 times their size.
MAX_CELLS = 20_000_000
MAX_SHEET_ROWS = 2**20  # Excel's own limit
_LEAST_ROWS = 12  # monthly totals; a shorter sheet is a cover page


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, dt.datetime):
        # Stamps made by adding 1/24 drift by fractions of a second.
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else " ".join(str(value).split())


def _holds_table(sheet: Any, path: Path) -> bool:
    # The first 200 rows are enough to tell a table from a cover page.
    has_digits = (bool(re.search(r"\d", "".join(row))) for row in islice(_rows(sheet, path), 200))
    return sum(has_digits) >= _LEAST_ROWS


def _choose_sheet(sheets: dict[str, Any], wanted: str | None, path: Path, key: str) -> Any:
    """Return the sheet named `wanted`, or else the only one with a table, or else the first.

    If none is named and several hold a table, the user is asked to choose.
    """
    setting = f"{key}.sheet"
    if wanted is not None:
        for name, sheet in sheets.items():
            if name.strip().lower() == wanted.strip().lower():
                return sheet
        text = f"{path}: {setting} is {wanted!r}; {suggest(wanted, sheets)}"
        raise InputError(asking_for(text, setting))
    names = [name for name, sheet in sheets.items() if _holds_table(sheet, path)]
    if len(names) > 1:
        text = f"{path}: has several tables; set {setting} to {' or '.join(names)}"
        raise InputError(asking_for(text, setting, choices=names))
    return sheets[(names or list(sheets))[0]]


def _rows(sheet: Any, path: Path) -> Iterator[list[str]]:
    # Rows are counted as they are read, so that a huge sheet is refused before it fills the memory.
    cells = chars = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(row)
        # One long text may stand in every cell, and yet be stored once.
        chars += sum(len(value) for value in row if isinstance(value, str))
        if cells > MAX_CELLS or number > MAX_SHEET_ROWS or chars > _MAX_TEXT_BYTES:
            limits = f"{MAX_CELLS:,} cells or {_MAX_TEXT_BYTES / 1e6:g} MB of text"
            raise InputError(f"{path}: is past the limit of {limits}; save it as CSV")
        yield list(map(_cell_text, row))


def _check_size(parts: list[zipfile.ZipInfo], path: Path) -> None:
    """Refuse an archive that would unpack to too much, by its index and before it is unpacked."""
    whole = sum(part.file_size for part in parts)
    # Sheets are read row by row, and all other parts at once.
    at_once = sum(
        part.file_size for part in parts if not part.filename.startswith("xl/worksheets/sheet")
    )
    if whole > MAX_UNPACKED_BYTES or at_once > _MAX_TEXT_BYTES:
        limits = f"{MAX_UNPACKED_BYTES / 1e6:g} MB, or {_MAX_TEXT_BYTES / 1e6:g} MB of text"
        raise InputError(f"{path}: unpacks past the limit of {limits}; save it as CSV")
    if any(part.file_size > 5e6 + _MAX_RATIO * part.compress_size for part in parts):
        raise InputError(
            f"{path}: unpacks past the limit of {_MAX_RATIO} times its size, as no table of "
            "measurements does; save it as CSV"
        )


def sheet_text(raw: bytes, path: Path, sheet: str | None, key: str) -> str:
    """Return a sheet's values as text with tabs. Formulas give their last saved result.

    `sheet` is the name in the settings at the dotted path `key`, if they give one.
    """
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            _check_size(archive.infolist(), path)
        with warnings.catch_warnings(action="ignore"):  # about styles that openpyxl drops
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            for worksheet in book.worksheets:
                worksheet.reset_dimensions()  # some programs record a wrong size
            chosen = _choose_sheet(
                {worksheet.title: worksheet for worksheet in book.worksheets}, sheet, path, key
            )
            return tabbed(_rows(chosen, path))
    except InputError:
        raise
    except Exception:  # a damaged archive fails in any of zip, XML and openpyxl
        raise InputError(
            f"{path}: is an archive, but no readable xlsx workbook; unpack it, or save it again "
            "as xlsx or CSV"
        ) from None
