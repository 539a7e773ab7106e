"""What a report holds, in the order in which it is read. All strings are plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from solvarme.base.wording.labels import Label

Figure = dict[str, Any]
"""Plotly's `data` and `layout`. Build it with `charts`, which escapes the text in it."""


@dataclass(frozen=True)
class Headline:
    """A number at the top of the page."""

    label: Label
    value: float | None
    source: Sequence[str | int]
    """The keys that lead to the value in `summary.json`."""
    note: str = ""


@dataclass(frozen=True)
class Value:
    """A table's cell with a format of its own, in place of its column's."""

    label: Label
    value: Any
    mark: str = ""
    text: str | None = None
    """What the page shows, if the label's rounding will not do."""
    formula: str = ""
    """What the workbook holds in place of the value. It must never contain a user's text."""


@dataclass(frozen=True)
class Table:
    """Rows of unformatted values. A column's label gives its heading, unit and precision."""

    title: str
    columns: Sequence[Label]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    wide: bool = True
    has_total: bool = False
    """Whether the last row is a total."""
    sheet_rows: Sequence[Sequence[Any]] = ()
    """Further rows, which only the workbook has."""


@dataclass(frozen=True)
class Facts:
    """Names and their values in words, such as a group of assumptions."""

    title: str
    items: Sequence[tuple[str, ...]]
    """Each item is a name, its value, and perhaps a mark such as "default"."""
    wide: bool = False


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Figure
    note: str = ""
    wide: bool = True
    """Whether it takes the page's whole width, or shares it on a large screen."""
    narrow: tuple[int, Figure] | None = None
    """A width in pixels, and the figure to draw in less than that."""


@dataclass(frozen=True)
class Command:
    """A command `line` for the reader to type, below a `text` that says what it gives."""

    text: str
    line: str


Block = Chart | Table | Facts | Command


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    text: str = ""


@dataclass(frozen=True)
class Page:
    kind: str
    """The words above the title, such as "Plant report"."""
    title: str
    answer: str
    """The result in a sentence or two."""
    headlines: Sequence[Headline]
    warnings: Sequence[str]
    sections: Sequence[Section]
    assumptions: Sequence[Block] = ()
    provenance: Sequence[tuple[str, str]] = ()
    """Where the numbers come from. The version of solvarme is added."""
    detail: str = ""
    """What the answer leaves out, in smaller type under it."""
