"""The parts of a plotly figure, as plain dicts.

Plotly reads tags, `%{fields}` and `$formulas$` in its strings, so every name that may be a user's
goes through `text`. The helpers here do that for the labels and names that they are given.

A `Label` is a quantity's text, unit and decimals. Its `scale` is the factor from the stored value
to the shown one. A trace is one series of a figure. `settings` and `layout` are further plotly
attributes, which override those made here.
"""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import is_large_money, with_unit
from solvarme.base.wording.phrases import shortened
from solvarme.reports import theme
from solvarme.reports.page import Figure

Trace = dict[str, Any]

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;", "$": "&#36;"})


def text(plain: str, width: int | None = None, lines: int = 2) -> str:
    """Escape plain text for plotly. With a `width` in characters, wrap it and cut it to `lines`."""
    if width is None:
        return plain.translate(_ESCAPES)
    wrapped = textwrap.wrap(plain, width, break_on_hyphens=False) or [""]
    if len(wrapped) > lines:
        wrapped[lines - 1 :] = [shortened(" ".join(wrapped[lines - 1 :]), width)]
    return "<br>".join(line.translate(_ESCAPES) for line in wrapped)


def shown(label: Label, values: Iterable[Any]) -> list[float | None]:
    """Scale values to the label's unit, such as shares to per cent. Missing ones become None."""
    scaled = np.array(list(values), dtype=float) * label.scale
    return [
        value if is_finite else None
        for value, is_finite in zip(scaled.tolist(), np.isfinite(scaled), strict=True)
    ]


def short(values: Iterable[float | None]) -> list[float | None]:
    """Round values to seven digits, for charts with so many points that the file's size matters."""
    return [None if value is None else float(f"{value:.7g}") for value in values]


def hover(label: Label, field: str) -> str:
    """Return a hover template for `x`, `y` or `z`, with the label's precision and unit."""
    # These are d3 formats: "r" counts significant digits, "f" decimals, and "~" drops end zeros.
    if label.decimals is None:
        spec = ",.4~r"
    else:
        three_digits = is_large_money(label) or label.decimals == 3
        spec = ",.3r" if three_digits else f",.{max(label.decimals, 0)}f"
    return with_unit(f"%{{{field}:{spec}}}", text(label.unit))


def axis(label: Label | None = None, **settings: Any) -> dict[str, Any]:
    """Return an axis with these plotly settings, titled by the label's text and unit if given."""
    title = {"title": {"text": text(label.heading, width=34)}} if label else {}
    return title | settings


def months_axis() -> dict[str, Any]:
    """Return an axis for the days of a year, with the months as its ticks."""
    months = {"dtick": "M1", "tickformat": "%b", "ticklabelmode": "period", "tickangle": 0}
    return {"type": "date", "hoverformat": "%-d %B", "tickfont": {"size": 11}, **months}


def named_rows(names: Iterable[str], width: int = 16) -> dict[str, Any]:
    """Return an upright axis with a name at 0, 1, 2 and so on, from the top down."""
    texts = [text(name, width) for name in names]
    ticks = {"tickvals": list(range(len(texts))), "ticktext": texts}
    look = {"tickfont": {"color": theme.INK}, "showgrid": False}
    return ticks | look | {"range": [len(texts) - 0.5, -0.5]}


def line(name: str, x: Iterable[Any], y: Iterable[Any], colour: str, **settings: Any) -> Trace:
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": text(name, width=36, lines=1),
        "x": list(x),
    }
    return trace | {"y": list(y), "line": {"color": colour, "width": 2}} | settings


def points(
    name: str,
    x: Iterable[Any],
    y: Iterable[Any],
    colour: str,
    symbol: str = "circle",
    size: float = 7,
    **settings: Any,
) -> Trace:
    """Return a trace of markers. Large ones get a white edge, to stand out from what is below."""
    marker: dict[str, Any] = {"color": colour, "symbol": symbol, "size": size}
    if size >= 9:
        marker["line"] = {"color": "white", "width": 1.5 if symbol.endswith("open") else 1}
    trace = {
        "type": "scatter",
        "mode": "markers",
        "name": text(name, width=36, lines=1),
        "x": list(x),
    }
    return trace | {"y": list(y), "marker": marker, "cliponaxis": False} | settings


def bars(name: str, x: Iterable[Any], y: Iterable[Any], colour: Any, **settings: Any) -> Trace:
    trace = {"type": "bar", "name": text(name, width=36, lines=1), "x": list(x), "y": list(y)}
    return trace | {"marker": {"color": colour, "line": {"width": 0}}} | settings


def figure(
    traces: Iterable[Trace],
    x: dict[str, Any],
    y: dict[str, Any],
    *,
    height: int = 340,
    **layout: Any,
) -> Figure:
    """Make a figure in the reports' theme from its traces and its two axes."""
    common = {"template": theme.template(), "height": height, "xaxis": x, "yaxis": y}
    return {"data": list(traces), "layout": common | layout}
