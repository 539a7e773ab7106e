"""The reports' tables on the terminal.

`laid_out` formats the first `MOST_ROWS` rows of a table as columns, each with a `label` (its text
and unit) and the `texts` of its cells. `typed` replaces typographic minus signs and spaces by a
keyboard's, and `terminal.plain` defuses control characters. Widths are in characters, and
`terminal.out.width` is the terminal's.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.table import Table as Grid

from solvarme.base.wording.numbers import typed
from solvarme.cli import terminal
from solvarme.reports.layout import MOST_ROWS, Column, laid_out
from solvarme.reports.page import Table

# A table with more rows than this is not turned on its side, however wide it is.
_MOST_TURNED = 14
# Headings and cells are not wrapped to less than these widths.
_LEAST_HEADING = 10
_LEAST_CELL = 20
# A longer word, such as a file's path, may be broken. A number never is.
_LONGEST_WORD = 32
_GAP = 3
# A number with any sign, brackets and marks around it, such as `(-1,200.5)` or `12%`.
_NUMBER = re.compile(r"[-+(]*\d[\d,.]*(e[-+]?\d+)?\W*")


@dataclass(frozen=True)
class _Strip:
    """A column as it is printed."""

    heading: str
    texts: Sequence[str]
    right_aligned: bool

    @property
    def full_width(self) -> int:
        """The width at which only the heading is wrapped."""
        longest_line = max(map(cell_len, self.heading.split("\n")))
        parts = [*self.heading.split(), *self.texts]
        return max([min(longest_line, _LEAST_HEADING), *map(cell_len, parts)])

    @property
    def least_width(self) -> int:
        """The width at which the cells are wrapped too."""
        words = typed(" ".join([self.heading, *self.texts])).split()
        unbroken_widths = [
            len(word) if _NUMBER.fullmatch(word) else min(cell_len(word), _LONGEST_WORD)
            for word in words
        ]
        return min(self.full_width, max([_LEAST_CELL, *unbroken_widths]))


def _table_width(widths: Iterable[int]) -> int:
    return sum(width + _GAP for width in widths) - _GAP


def _fits(strips: Iterable[_Strip]) -> bool:
    return _table_width(strip.full_width for strip in strips) <= terminal.out.width


def _fits_wrapped(strips: Iterable[_Strip], share: float = 1.0) -> bool:
    return _table_width(strip.least_width for strip in strips) <= share * terminal.out.width


def _widths(strips: Sequence[_Strip]) -> list[int]:
    """Narrow the widest columns until the table fits, or nothing more can be wrapped."""
    widths = [min(strip.full_width, max(strip.least_width, terminal.out.width)) for strip in strips]
    least = [strip.least_width for strip in strips]
    while _table_width(widths) > terminal.out.width and widths != least:
        narrowable = (i for i, width in enumerate(widths) if width > least[i])
        widths[max(narrowable, key=widths.__getitem__)] -= 1
    return widths


def _grid(strips: Sequence[_Strip]) -> Grid:
    widths = _widths(strips)
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, width=_table_width(widths))
    for strip, width in zip(strips, widths, strict=True):
        grid.add_column(
            terminal.plain(strip.heading),
            justify="right" if strip.right_aligned else "left",
            width=width,
            overflow="fold",
        )
    for row in zip(*(strip.texts for strip in strips), strict=True):
        grid.add_row(*(terminal.plain(typed(text)) for text in row))
    return grid


def _upright(columns: list[Column]) -> list[_Strip]:
    return [
        _Strip(f"{column.label.text}\n{column.label.unit}".strip(), column.texts, column.numeric)
        for column in columns
    ]


def _on_its_side(columns: list[Column]) -> list[_Strip]:
    """Transpose a table into a strip of names, a strip of units, and a strip for each row."""
    first, *others = columns
    return [
        _Strip(first.label.text, [column.label.text for column in others], False),
        _Strip(first.label.unit, [column.label.unit for column in others], False),
        *(
            _Strip(typed(name), [column.texts[row] for column in others], True)
            for row, name in enumerate(first.texts)
        ),
    ]


def _naming_column_count(strips: list[_Strip]) -> int:
    """Count the leading columns that it takes to tell the rows apart, within half the width."""
    count = 1
    while count < len(strips) - 1 and _fits_wrapped(strips[: count + 1], share=0.5):
        names = list(zip(*(strip.texts for strip in strips[:count]), strict=True))
        if len(set(names)) == len(names):
            break
        count += 1
    return count


def _split(
    strips: list[_Strip], repeated: int, fits: Callable[[list[_Strip]], bool]
) -> list[list[_Strip]]:
    """Split a wide table into several that fit. Each begins with the first `repeated` columns."""
    parts = [strips[: repeated + 1]]
    for strip in strips[repeated + 1 :]:
        if fits([*parts[-1], strip]):
            parts[-1].append(strip)
        else:
            parts.append([*strips[:repeated], strip])
    return parts


def _fitted_tables(columns: list[Column]) -> list[list[_Strip]]:
    # Return one or more tables that fit: as it is, else turned on its side, else wrapped and split.
    upright = _upright(columns)
    if _fits(upright):
        return [upright]
    if len(columns) > 1 and 0 < len(columns[0].texts) <= _MOST_TURNED:
        # Each part repeats the strips of names and units.
        turned = _split(_on_its_side(columns), repeated=2, fits=_fits)
        if all(map(_fits, turned)):
            return turned
    return _split(upright, _naming_column_count(upright), _fits_wrapped)


def show_tables(tables: Iterable[Table]) -> None:
    """Print tables, each under its title.

    One that is too wide is turned on its side if it is short, or else wrapped and split.
    """
    for table in tables:
        terminal.out.print(terminal.plain(table.title), style="bold", soft_wrap=True)
        for position, strips in enumerate(_fitted_tables(laid_out(table))):
            if position:
                terminal.say()
            terminal.out.print(_grid(strips), crop=False)
        if (more := len(table.rows) - MOST_ROWS) > 0:
            terminal.say(f"... and {more:,} more rows in the result files")
        if table.note:
            terminal.prose(table.note)
        terminal.say()
