"""Axes, marks and hover texts that the charts of all studies share.

A `Quantity` is a path, variable or metric with its label (text, unit and decimals). It may have
`listed` values, which `exact` formats without rounding; `amount` formats any value with its unit.
`fitted` switches a label to millions where sums of money are large. A case maps the dotted paths
that a study sets to their values, and `study.swept` are the paths with several values.
`charts.text(text, width, lines)` escapes and wraps a text for plotly.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import fitted, has_value
from solvarme.reports import charts, theme
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study

AS_GIVEN, PUBLISHED, BROKEN = "As given", "Published", "Breaks a limit"
_MOST_HOVER_LINES = 14
_MOST_TICKS = 12


@dataclass(frozen=True)
class Scale:
    """Places a quantity's values on an axis: by their size, or by their place in its list."""

    quantity: Quantity
    label: Label
    by_place: bool

    @classmethod
    def of(cls, quantity: Quantity, values: Iterable[Any] = (), by_place: bool = False) -> "Scale":
        if by_place or not quantity.is_numeric:
            return cls(quantity, quantity.label, True)
        return cls(quantity, fitted(quantity.label, values), False)

    def __call__(self, values: Iterable[Any]) -> list[Any]:
        """Return each value's coordinate on the axis, or None if it has none."""
        if self.by_place:
            return [self.quantity.position(value) for value in values]
        return charts.shown(self.label, (value if has_value(value) else None for value in values))

    def hover(self, field: str) -> str:
        if self.by_place:
            return ""
        # `field` is plotly's name of the coordinate: x, y or z.
        return f"{charts.text(self.label.text)}: {charts.hover(self.label, field)}"

    def axis(self, upright: bool = False, **settings: Any) -> dict[str, Any]:
        """Return the plotly axis, which is vertical if `upright`, with any further settings.

        Listed values get at most `_MOST_TICKS` ticks. Texts that would not fit side by side in 40
        characters, as on a phone, are turned on end.
        """
        if self.quantity.log:
            settings = {
                "type": "log",
                "tickformat": ",~g",
                "dtick": "D2",
                "minorloglabels": "complete",
            } | settings
        if not self.by_place:
            return charts.axis(self.label, **settings)
        listed = self.quantity.listed
        # This division rounds up.
        step = -(-len(listed) // _MOST_TICKS)
        texts = [self.quantity.exact(value) for value in listed[::step]]
        crowded = not upright and len(texts) * (max(map(len, texts)) + 1) > 40 and len(texts) > 3
        width, lines = (16, 1) if crowded else (16 if upright else max(40 // len(texts), 10), 2)
        ticks = {
            "tickvals": list(range(0, len(listed), step)),
            "ticktext": [charts.text(text, width, lines) for text in texts],
            "tickangle": -90 if crowded else 0,
            "range": [-0.5, len(listed) - 0.5],
        }
        return charts.axis(self.label, **ticks | settings)


def case_rows(study: Study, cases: Sequence[Mapping[str, Any] | str]) -> dict[str, Any]:
    """Return an upright axis with a row for each case, or for a name in its place."""
    names = [
        case
        if isinstance(case, str)
        else ", ".join(path.amount(case[path.name]) for path in study.swept)
        for case in cases
    ]
    title = ", ".join(path.label.text for path in study.swept)
    return charts.axis(
        Label(title) if len(cases) > 2 else None, **charts.named_rows(names, width=14)
    )


def hover_text(title: str, quantities: Sequence[Quantity], values: Mapping[str, Any]) -> str:
    lines = [
        f"{quantity.label.text}: {quantity.amount(values.get(quantity.name))}"
        for quantity in quantities
    ]
    shown = [charts.text(line, 60, 1) for line in lines[:_MOST_HOVER_LINES]]
    return "<br>".join([f"<b>{charts.text(title, 60, 1)}</b>", *shown])


def design_hover(study: Study, title: str, design: Entry) -> str:
    values = design["metrics"] | design["objectives"] | design["variables"]
    # A study without objectives shows its focus, the metric by which its cases are judged.
    return hover_text(title, [*(study.objectives or [study.focus]), *study.free_variables], values)


def mark(name: str, x: Sequence[Any], y: Sequence[Any], texts: Sequence[str]) -> charts.Trace:
    """Mark the scenario as given with a square, published figures with diamonds, else a star."""
    trace = charts.points(name, x, y, theme.INK, "square", 11, hovertext=list(texts))
    if name == PUBLISHED:
        trace["marker"] |= {"symbol": "diamond-open", "size": 10, "line": {"width": 1.5}}
    elif name != AS_GIVEN:
        outline = {"color": theme.INK, "width": 1.3}
        trace["marker"] = {"color": theme.STAR, "symbol": "star", "size": 15, "line": outline}
    return trace | {"hoverinfo": "text"}
