"""The reports' tables on the terminal."""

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
_NUMBER = re.compile(r"[-+(]*\d[\d,.]*(e[-+]?\d+)?\W*")


@dataclass(frozen=True)
class _Strip:
    """A column as it is printed."""

    heading: str
    texts: Sequence[str]
    right: bool

    @property
    def full_width(self) -> int:
        """The width at which only the heading is wrapped."""
        longest_line = max(map(cell_len, self.heading.split("\n")))
        parts = [*self.heading.split(), *self.texts]
        return max([min(longest_line, _LEAST_HEADING), *map(cell_len, parts)])

    @property
    def least_width(self) -> int:
        """The width with the cells wrapped too."""
        words = typed(" ".join([self.heading, *self.texts])).split()
        whole = [
            len(it) if _NUMBER.fullmatch(it) else min(cell_len(it), _LONGEST_WORD) for it in words
        ]
        return min(self.full_width, max([_LEAST_CELL, *whole]))


def _span(widths: Iterable[int]) -> int:
    return sum(width + _GAP for width in widths) - _GAP


def _fits(strips: Iterable[_Strip]) -> bool:
    return _span(it.full_width for it in strips) <= terminal.out.width


def _fits_wrapped(strips: Iterable[_Strip], share: float = 1.0) -> bool:
    return _span(it.least_width for it in strips) <= share * terminal.out.width


def _widths(strips: Sequence[_Strip]) -> list[int]:
    """The widest columns are narrowed, until the table fits or nothing more can be wrapped."""
    widths = [min(it.full_width, max(it.least_width, terminal.out.width)) for it in strips]
    least = [it.least_width for it in strips]
    while _span(widths) > terminal.out.width and widths != least:
        loose = (i for i, width in enumerate(widths) if width > least[i])
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _grid(strips: Sequence[_Strip]) -> Grid:
    widths = _widths(strips)
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, width=_span(widths))
    for strip, width in zip(strips, widths, strict=True):
        grid.add_column(
            terminal.plain(strip.heading),
            justify="right" if strip.right else "left",
            width=width,
            overflow="fold",
        )
    for row in zip(*(it.texts for it in strips), strict=True):
        grid.add_row(*(terminal.plain(typed(text)) for text in row))
    return grid


def _upright(columns: list[Column]) -> list[_Strip]:
    return [
        _Strip(f"{it.label.text}\n{it.label.unit}".strip(), it.texts, it.numeric) for it in columns
    ]


def _on_its_side(columns: list[Column]) -> list[_Strip]:
    """The names, the units, and then a strip for each row."""
    first, *others = columns
    return [
        _Strip(first.label.text, [it.label.text for it in others], False),
        _Strip(first.label.unit, [it.label.unit for it in others], False),
        *(
            _Strip(typed(name), [it.texts[row] for it in others], True)
            for row, name in enumerate(first.texts)
        ),
    ]


def _naming(strips: list[_Strip]) -> int:
    """How many leading columns it takes to tell the rows apart, within half of the width."""
    count = 1
    while count < len(strips) - 1 and _fits_wrapped(strips[: count + 1], share=0.5):
        names = list(zip(*(it.texts for it in strips[:count]), strict=True))
        if len(set(names)) == len(names):
            break
        count += 1
    return count


def _split(
    strips: list[_Strip], repeated: int, fits: Callable[[list[_Strip]], bool]
) -> list[list[_Strip]]:
    """Tables that each begin with the same `repeated` columns."""
    parts = [strips[: repeated + 1]]
    for strip in strips[repeated + 1 :]:
        if fits([*parts[-1], strip]):
            parts[-1].append(strip)
        else:
            parts.append([*strips[:repeated], strip])
    return parts


def _parts(columns: list[Column]) -> list[list[_Strip]]:
    upright = _upright(columns)
    if _fits(upright):
        return [upright]
    if len(columns) > 1 and 0 < len(columns[0].texts) <= _MOST_TURNED:
        turned = _split(_on_its_side(columns), 2, _fits)
        if all(map(_fits, turned)):
            return turned
    return _split(upright, _naming(upright), _fits_wrapped)


def show_tables(tables: Iterable[Table]) -> None:
    """A table that is too wide is turned on its side if it is short, or else wrapped and split."""
    for table in tables:
        terminal.out.print(terminal.plain(table.title), style="bold", soft_wrap=True)
        for position, strips in enumerate(_parts(laid_out(table))):
            if position:
                terminal.say()
            terminal.out.print(_grid(strips), crop=False)
        if (more := len(table.rows) - MOST_ROWS) > 0:
            terminal.say(f"... and {more:,} more rows in the result files")
        if table.note:
            terminal.prose(table.note)
        terminal.say()
