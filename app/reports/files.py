"""Writes a report's page and workbook, into a result folder or to a path of the caller's."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from solvarme.base.errors import InputError
from solvarme.base.writing import write_files
from solvarme.reports.page import Page, Table
from solvarme.reports.rendering import write_page

REPORT = "report.html"
WORKBOOK = "report.xlsx"


def report_files(
    page: Page, *, xlsx: bool = False, more_sheets: Iterable[Table] = ()
) -> dict[str, Callable[[Path], None]]:
    """Return the function that writes each of the report's files, by the file's name.

    Each function takes the path to write to. `xlsx` adds the workbook. `more_sheets` are tables
    that only the workbook holds, because they are too long for the page; they may be a generator.
    """
    files: dict[str, Callable[[Path], None]] = {REPORT: partial(write_page, page)}
    if xlsx:
        from solvarme.reports.workbook import write_workbook

        files[WORKBOOK] = partial(write_workbook, page, more_sheets)
    return files


def save_report(page: Page, sheets: Iterable[Table], path: Path) -> Path:
    """Write the page or the workbook, as the path's suffix says, and return the file's path.

    A folder gets `report.html`. `sheets` are further tables for the workbook. An earlier file is
    replaced only once the new one is complete.
    """
    if path.is_dir() or not path.suffix:
        path /= REPORT
    file_name = {".html": REPORT, ".htm": REPORT, ".xlsx": WORKBOOK}.get(path.suffix.lower())
    if file_name is None:
        raise InputError(f"{path}: is not a name for a report; end it in .html or .xlsx")
    writers = report_files(page, xlsx=file_name == WORKBOOK, more_sheets=sheets)
    write_files(path.parent, {path.name: writers[file_name]})
    return path
