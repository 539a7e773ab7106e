"""Downloads that were pasted below each other, each with its own header.

A stretch is the rows under one header. A layout's `names` come from the file's first header, its
`preamble` are the rows above the first row of data, and `body` is the slice with all rows of data.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby

from solvarme.readers.tables import units
from solvarme.readers.tables.layout import (
    LIST_THEM,
    TIME_WORD,
    Kind,
    Layout,
    LayoutError,
    header_names,
    kind_of,
    split,
)


def _meaning(name: str) -> str:
    """Reduce a column's name to what two downloads of that column have in common."""
    # Energinet renamed its columns when the prices became those of quarter hours.
    name = re.sub(r"^time(?=utc$|dk$)", "hour", units.fold(name))
    return re.sub(r"\b(19|20)\d\d\b|[ ()\[\]]", "", name.replace("dayaheadprice", "spotprice"))


def is_a_name(cell: str, layout: Layout) -> bool:
    """Whether a cell repeats the name of one of the table's columns."""
    return _meaning(cell) in set(map(_meaning, layout.names)) - {""}


def _has_values(row: list[str]) -> bool:
    return any(kind_of(cell) in (Kind.NUMBER, Kind.DATE) for cell in row)


def _is_header(row: list[str], layout: Layout) -> bool:
    """Whether a row of words names columns, and is no remark or title."""
    cells = [cell for cell in row if cell]
    if len(cells) < min(sum(map(bool, layout.names)), 2):
        return False
    return (
        any(is_a_name(cell, layout) for cell in cells)
        or bool(re.match(TIME_WORD, units.bare_name(cells[0])))
        or bool(units.named_in(" ".join(cells[1:] or cells)))
    )


def _later_headers(
    lines: list[str], others: list[int], layout: Layout
) -> Iterator[tuple[int, list[str]]]:
    """Yield the index of each later header among the `lines`, and the names that it gives.

    `others` are the indices of the lines that are not data. A title with another unit or time zone
    than those above the table is refused.
    """
    stated = units.named_in(" ".join(cell for row in layout.preamble for cell in row), zones=True)
    for _, run in groupby(enumerate(others), key=lambda pair: pair[1] - pair[0]):
        rows = {i: split(lines[i], layout.separator) for _, i in run}
        rows = {i: row for i, row in rows.items() if any(row) and not _has_values(row)}
        headers = [i for i, row in rows.items() if _is_header(row, layout)]
        for index, row in rows.items():
            new = units.named_in(" ".join(row), zones=True) - stated
            if stated and new and headers and index < headers[0]:
                raise LayoutError(
                    f"{lines[index].strip()[:80]!r} begins a part with another unit or time zone "
                    f"than the first part; {LIST_THEM}",
                    layout.first_line + index,
                )
        if headers:
            above = [row for i, row in rows.items() if i <= headers[-1] or units.is_unit_row(row)]
            names = header_names(above, layout.kinds, layout.separator)
            yield headers[0], names or rows[headers[-1]]


def _order(names: list[str], layout: Layout, line: int) -> list[int] | None:
    """Return where each of the first header's columns stands among `names`, or None if unmoved."""
    first, later = (list(map(_meaning, header)) for header in (layout.names, names))
    later += [""] * (len(first) - len(later))
    if first == later:
        return None
    for name, meaning in zip(layout.names, first, strict=True):
        if later.count(meaning) != 1 or first.count(meaning) != 1:
            raise LayoutError(
                f"is a second header ({', '.join(names)[:200]}), which has no single column "
                f"{name[:80]!r} as the first has; {LIST_THEM}, or remove this line if the columns "
                "below it hold the same as those above, in the same units",
                line,
            )
    return [later.index(meaning) for meaning in first]


def in_one_order(text: str, layout: Layout, others: list[int], row_count: int) -> str | None:
    """Return the text with each stretch's columns in the first header's order, or None if they are.

    The body has `row_count` rows, and `others` are the indices of those that are not data.
    """
    body, footer = text[layout.body], text[layout.body.stop :]
    if not (others or footer.strip()) or not any(layout.names):
        return None
    if body.count("\n") >= row_count:  # a quoted cell breaks a line
        body = re.sub(r'"[^"]*"', lambda quoted: quoted[0].replace("\n", " "), body)
    # Each download may begin with a byte order mark.
    lines = (body + footer).replace("\ufeff", "").split("\n")
    in_body = body.count("\n") + 1
    headers = list(_later_headers(lines, [i for i in others if i < in_body], layout))
    # A last stretch whose times stand in another column looks like a footer.
    for index in range(in_body, len(lines)):
        names = split(lines[index][:2000], layout.separator)
        if sorted(map(_meaning, names)) == sorted(map(_meaning, layout.names)):
            headers.append((index, names))
    orders = {i: _order(names, layout, layout.first_line + i) for i, names in headers}
    if not any(orders.values()):
        return None
    ordered, order = io.StringIO(), None
    writer = csv.writer(ordered, delimiter=layout.separator, lineterminator="\n")
    for index, line in enumerate(lines):
        order = orders.get(index, order)
        if order:
            cells = split(line, layout.separator)
            writer.writerow(cells[i] if i < len(cells) else "" for i in order)
        else:
            ordered.write(f"{line}\n")
    return text[: layout.body.start] + ordered.getvalue()
