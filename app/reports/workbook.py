"""A report's tables as a workbook. Numbers keep their digits, and text is never a formula.

A `Label` is a quantity's text, unit and decimals. A table's cell is a plain value in its column's
format, or a `Value` with a label of its own and perhaps a formula. `Facts` are lists of names and
values in words.
"""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import InMillions, has_value, words
from solvarme.reports.page import Facts, Page, Table, Value
from solvarme.studies.storing.formats import stamp

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\'\s]+")
_LONGEST_SHEET_NAME = 31
_MOST_ROWS = 1_048_575
_WIDEST_COLUMN = 70


def _number_format(label: Label) -> str:
    if isinstance(label, InMillions):
        return "#,##0.00"
    if label.decimals is None:
        return "0.0##%" if label.unit == "%" else "General"
    digits = "#,##0" + ("." + "0" * label.decimals if label.decimals > 0 else "")
    return f"{digits}%" if label.unit == "%" else digits


def _cell_text(value: Any) -> str:
    text = _NOT_IN_XML.sub("?", words(value))
    # XlsxWriter takes text between these tags for its own markup.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _sheet_name(title: str, taken: Sequence[str]) -> str:
    """Turn a title into a name that Excel allows, with a number after it if it is taken."""
    name = _NOT_IN_SHEET_NAMES.sub(" ", _NOT_IN_XML.sub("", title)).strip() or "Table"
    # Excel keeps the name "History" for itself.
    lowered = {used_name.lower() for used_name in (*taken, "History")}
    endings = ["", *(f" {number}" for number in range(2, len(taken) + 3))]
    candidates = (name[: _LONGEST_SHEET_NAME - len(ending)].rstrip() + ending for ending in endings)
    return next(candidate for candidate in candidates if candidate.lower() not in lowered)


class _Book:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        # The prefix keeps a text such as =A1 a text when its cell is edited.
        text = {"quote_prefix": True, "text_wrap": True, "valign": "top"}
        self._text_format = book.add_format(text)
        self._heading_format = book.add_format(text | {"bold": True})
        self._number_formats: dict[str, Any] = {}

    def _style(self, label: Label) -> tuple[Any, float]:
        """Return a number's format and its factor. A spreadsheet scales a percentage by itself."""
        code = _number_format(label)
        if code not in self._number_formats:
            self._number_formats[code] = self._book.add_format(
                {"num_format": code, "valign": "top"}
            )
        return self._number_formats[code], 1.0 if label.unit == "%" else label.scale

    def add(self, table: Table) -> None:
        """Write a table to a new sheet.

        Rows beyond Excel's limit go on in further sheets, under the same headings.
        """
        for start in range(0, len(table.rows) or 1, _MOST_ROWS):
            self._add_sheet(replace(table, rows=table.rows[start : start + _MOST_ROWS]))

    def _add_sheet(self, table: Table) -> None:
        sheet = self._book.add_worksheet(_sheet_name(table.title, list(self._book.sheetnames)))
        sheet.freeze_panes(1, 0)
        for column, label in enumerate(table.columns):
            # The width follows the texts of the first hundred rows.
            lengths = [len(row[column]) for row in table.rows[:100] if isinstance(row[column], str)]
            sheet.set_column(column, column, min(max([14, *lengths]) + 2, _WIDEST_COLUMN))
            sheet.write_string(0, column, _cell_text(label.heading), self._heading_format)
        styles = list(map(self._style, table.columns))
        for row, cells in enumerate([*table.rows, *table.sheet_rows], start=1):
            for column, (value, (style, factor)) in enumerate(zip(cells, styles, strict=True)):
                formula = ""
                if isinstance(value, Value):
                    formula, (style, factor) = value.formula, self._style(value.label)
                    value = value.value
                # None, NaN, infinity and empty text all leave the cell blank.
                if formula:
                    sheet.write_formula(row, column, formula, style, float(value))
                elif math.isfinite(value) if isinstance(value, float) else has_value(value):
                    sheet.write_number(row, column, float(value) * factor, style)
                elif not (value is None or isinstance(value, float) or value == ""):
                    sheet.write_string(row, column, _cell_text(value), self._text_format)


def _summary(page: Page) -> Table:
    rows: list[Sequence[Any]] = [("Answer", f"{page.answer} {page.detail}".strip(), "")]
    rows += [
        (headline.label.text, Value(headline.label, headline.value), headline.label.unit)
        for headline in page.headlines
    ]
    rows += [("Warning", warning, "") for warning in page.warnings]
    rows += [(name, value, "") for name, value in page.provenance]
    rows.append(("Computed with", f"solvarme {stamp()['solvarme_version']}", ""))
    return Table("Summary", [Label(page.kind), Label(page.title), Label("")], rows)


def _tables(page: Page, more_sheets: Iterable[Table]) -> Iterator[Table]:
    """Yield the table of each sheet, in the workbook's order."""
    yield _summary(page)
    for section in page.sections:
        yield from (block for block in section.blocks if isinstance(block, Table))
    yield from more_sheets
    yield from (block for block in page.assumptions if isinstance(block, Table))
    groups = [block for block in page.assumptions if isinstance(block, Facts)]
    # An item is a name, a value and perhaps its origin, so each row is padded to four cells.
    if rows := [(group.title, *item, "")[:4] for group in groups for item in group.items]:
        yield Table(
            "Assumptions",
            [Label(heading) for heading in ("Part", "Assumption", "Value", "Origin")],
            rows,
        )


def write_workbook(page: Page, more_sheets: Iterable[Table], path: Path) -> None:
    """Write a sheet for the summary, each of the page's tables and each of `more_sheets`."""
    content = io.BytesIO()  # XlsxWriter would hide a full disk's OSError in an error of its own.
    with Workbook(content, {"in_memory": True}) as opened:
        book = _Book(opened)
        for table in _tables(page, more_sheets):
            book.add(table)
    path.write_bytes(content.getvalue())
