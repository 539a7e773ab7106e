"""CSV tables that keep every digit, and whose text a spreadsheet never runs as a formula."""

import json
import re
import warnings
from collections.abc import Collection, Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

from solvarme.base.errors import InputError

_ROWS_AT_ONCE = 10_000
_DECIMAL = re.compile(r"(-?\d{1,30})\.(\d{1,30})(?:e([-+]?\d{1,3}))?", re.ASCII)


def cell_text(value: Any) -> str:
    """Return the text of a value's cell, before CSV's own quoting.

    A text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if pd.isna(value) else str(value)


def _encoded_cell(value: Any) -> bytes:
    text = cell_text(value)
    # Semicolons and tabs separate cells in many locales' spreadsheets.
    if any(mark in text for mark in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


def _encoded_rows(frame: pd.DataFrame) -> bytes:
    """Return a table's rows as CSV. Neighbouring columns of one number type are done together."""
    pieces: list[list[bytes]] = []  # Each holds a text for every row.
    kinds = [dtype.kind if isinstance(dtype, np.dtype) else "O" for dtype in frame.dtypes]
    for kind, group in groupby(range(len(kinds)), key=kinds.__getitem__):
        block = frame.iloc[:, list(group)]
        if kind in "fiu":  # Floats, and signed or unsigned integers.
            # The JSON writer prints the shortest exact digits ten times as fast as Python does.
            text = to_json(block.to_numpy().tolist(), inf_nan_mode="null")
            # Cut `[[1,2],[3,null]]` into the rows `1,2` and `3,`.
            pieces.append(text[2:-2].replace(b"null", b"").split(b"],["))
        else:
            pieces += [_encoded_cells(column) for _, column in block.items()]
    # A row of one empty cell is quoted, since readers skip a blank line.
    return b"\n".join(b",".join(row) or b'""' for row in zip(*pieces, strict=True)) + b"\n"


def _encoded_cells(column: pd.Series) -> list[bytes]:
    # Texts repeat a lot, so each distinct one is encoded only once.
    values = column.tolist()
    texts = {
        text: _encoded_cell(text) for text in {value for value in values if isinstance(value, str)}
    }
    return [texts[value] if isinstance(value, str) else _encoded_cell(value) for value in values]


def write_csv(frame: pd.DataFrame | Iterable[pd.DataFrame], path: Path) -> None:
    """Write a table, or several with the same columns as one. The index is not written."""
    with path.open("wb") as file:
        for part in [frame] if isinstance(frame, pd.DataFrame) else frame:
            if not file.tell():  # Only the first part gives the heading.
                file.write(b",".join(map(_encoded_cell, part.columns)) + b"\n")
            for start in range(0, len(part), _ROWS_AT_ONCE):
                file.write(_encoded_rows(part.iloc[start : start + _ROWS_AT_ONCE]))


def _without_decimal_mark(cell: str) -> str:
    """Write a number such as 0.382 as 382E-3, and leave any other cell as it is."""
    if not (match := _DECIMAL.fullmatch(cell)):
        return cell
    whole, decimals, exponent = match.groups("0")
    decimals = decimals.rstrip("0")
    digits, power = int(whole + decimals), int(exponent) - len(decimals)
    return f"{digits}E{power}" if power else str(digits)


def copy_for_excel(path: Path) -> None:
    """Write a copy that Excel reads in any language, beside a table that has letters such as ø.

    It is UTF-16 with tabs, the one form whose letters and columns do not depend on the region's
    settings. Its numbers have no decimal mark, since a point groups thousands in Danish and German,
    and a comma does so in English.
    """
    with path.open("rb") as table:
        if all(block.isascii() for block in iter(lambda: table.read(1 << 20), b"")):
            return
        table.seek(0)
        with path.with_stem(f"{path.stem}-excel").open("wb") as copy:
            copy.write("\N{BYTE ORDER MARK}".encode("utf-16-le"))
            in_quotes = False
            for line in table:
                # Every other piece is quoted text, which may go on in the next line.
                pieces = line.decode().removesuffix("\n").split('"')
                for index in range(in_quotes, len(pieces), 2):
                    pieces[index] = "\t".join(map(_without_decimal_mark, pieces[index].split(",")))
                in_quotes ^= len(pieces) % 2 == 0
                copy.write(('"'.join(pieces) + ("\n" if in_quotes else "\r\n")).encode("utf-16-le"))


def changed_table_error(path: Path, problem: str) -> InputError:
    return InputError(
        f"{path}: {problem}, so its cells do not fit the summary.json beside it; if it was edited "
        "or saved by a spreadsheet, restore it or run again"
    )


def read_csv(
    path: Path,
    *,
    texts: Collection[str] = (),
    numbers: Collection[str] = (),
    rows: int | None = None,
) -> pd.DataFrame:
    """Read a table that `write_csv` wrote.

    Raise `InputError` unless it has the columns `texts` and `numbers`, and `rows` rows if that is
    given.
    """
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            converters = dict.fromkeys(texts, str)
            table = pd.read_csv(path, converters=converters, index_col=False, low_memory=False)
    except FileNotFoundError:
        raise InputError(f"{path}: is missing; restore it, or run again") from None
    except UnicodeError:
        raise changed_table_error(path, "is not in UTF-8") from None
    except (ValueError, pd.errors.ParserWarning):
        raise changed_table_error(path, "is not a table with commas between its cells") from None
    for name in (*texts, *numbers):
        if name not in table:
            raise changed_table_error(path, f"has no column {name}")
    for name in numbers:
        if len(table) and not pd.api.types.is_numeric_dtype(table[name]):
            raise changed_table_error(path, f"has text in the column {name}")
    if rows not in (None, len(table)):
        raise changed_table_error(path, f"has {len(table):,} rows in place of {rows:,}")
    return table
