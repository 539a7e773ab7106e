"""A table's cells as text, the same on a page and on the terminal.

A cell is a plain value, which is formatted by its column's `Label` (text, unit and decimals), or a
`Value`, which brings its own label and perhaps a ready `text` and a `mark` to append.
"""

from dataclasses import dataclass
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import fitted, has_value, number
from solvarme.reports.page import Table, Value

MOST_ROWS = 60


@dataclass(frozen=True)
class Column:
    label: Label
    texts: list[str]
    numeric: bool


def _column(label: Label, cells: list[Any], is_first: bool) -> Column:
    """Format one column's cells. The first column names the rows, so it is never numeric."""
    values = [cell if isinstance(cell, Value) else Value(label, cell) for cell in cells]
    # `fitted` switches a label to millions where sums of money are large.
    column_label = fitted(label, (cell.value for cell in values))
    texts = [
        (cell.text or number(column_label if cell.label == label else cell.label, cell.value))
        + cell.mark
        for cell in values
    ]
    numeric = any(isinstance(cell, Value) or has_value(cell) for cell in cells)
    return Column(column_label, texts, numeric and not is_first)


def laid_out(table: Table) -> list[Column]:
    """Format the table's first `MOST_ROWS` rows as columns of text."""
    return [
        _column(label, [row[position] for row in table.rows[:MOST_ROWS]], position == 0)
        for position, label in enumerate(table.columns)
    ]
