"""The charts of a trade-off between objectives.

A front holds the designs in which no objective can get better without another getting worse, and
its compromise is the suggested one. A `Front` is that of one case, which is one setting of the
inputs that are not searched. `front.whole` is its table, `front.drawn` and `front.sample(n)` are
evenly spaced rows of it, and `front.designs` are all that the case evaluated. `front.groups` splits
rows by the variable `front.listed`, into a position, a name and rows for each colour. `front.entry`
has the compromise as `best`, and the scenario's own design as `as_given`.

A `Quantity` is a path, variable or metric with its label. A `Scale`, called with values, returns
their coordinates on an axis.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import fitted, number
from solvarme.base.wording.phrases import capital
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.reports.study.figures import clouds
from solvarme.reports.study.figures.front import COMPROMISE, MOST_POINTS, Front
from solvarme.reports.study.figures.search_figures import AREA, compared_cases
from solvarme.reports.study.figures.study_marks import AS_GIVEN, BROKEN, Scale, design_hover, mark
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study, value_of
from solvarme.studies.verdict.leading import varies

MOST_AXES = 12

_LEGEND = {"itemsizing": "constant"}


def running_objective(study: Study) -> Quantity:
    """Return the objective along which a front is read: the solar fraction, or else the second."""
    return next(
        (objective for objective in study.objectives if objective.name == "solar_fraction"),
        study.objectives[1],
    )


def _dots(name: str, position: int, table: pd.DataFrame, x: Scale, y: Scale) -> charts.Trace:
    # `position` is the series' number, which chooses its colour and its symbol.
    across, up = (scale(table[scale.quantity.name]) for scale in (x, y))
    style = theme.series_colour(position), theme.SYMBOLS[position]
    # Plotly draws the other symbols smaller than a circle of the same size.
    return charts.points(name, across, up, *style, size=8.5 if position else 6.5)


def _front_points(
    front: Front, x: Scale, y: Scale, *, with_designs: bool
) -> Iterator[charts.Trace]:
    for position, name, rows in front.groups(front.drawn):
        trace = _dots(name, position, rows, x, y)
        # Hovering shows the whole design, or only its row and the two coordinates.
        if with_designs:
            yield trace | {"hovertext": front.hovers(rows), "hoverinfo": "text"}
        else:
            lines = ["<b>Row %{customdata}</b>", x.hover("x"), y.hover("y")]
            hover = "<br>".join(filter(None, lines)) + "<extra></extra>"
            yield trace | {"customdata": rows.index.tolist(), "hovertemplate": hover}


def _given_and_compromise(front: Front, x: Scale, y: Scale) -> Iterator[charts.Trace]:
    for name, design in {
        AS_GIVEN: front.entry["as_given"],
        COMPROMISE: front.entry["best"],
    }.items():
        if design:
            across, up = (scale([value_of(design, scale.quantity.name)]) for scale in (x, y))
            if None not in across + up:
                yield mark(name, across, up, [design_hover(front.study, name, design)])


def _other_designs(front: Front, x: Scale, y: Scale, cells: int) -> Iterator[charts.Trace]:
    """Yield the evaluated designs near the front, thinned to one per cell of a square grid."""
    window = [front.window(scale.quantity) for scale in (x, y)]
    for status, name, colour, symbol in (
        ("infeasible", BROKEN, theme.faded(theme.MARK, 0.25), "x"),
        ("feasible", "Other designs", theme.CLOUD, "circle"),
    ):
        designs = front.designs[front.designs["status"] == status]
        across, up = (front.study.column(designs, scale.quantity.name) for scale in (x, y))
        if len(rows := clouds.thinned(across, up, window, cells)):
            places = charts.short(x(across[rows])), charts.short(y(up[rows]))
            trace = charts.points(name, *places, colour, symbol, 4)
            yield trace | {"hoverinfo": "skip", "legendrank": 2000}


def trade_off(front: Front, across: Quantity, up: Quantity, *, main: bool = True) -> Figure:
    """Draw a front in two objectives.

    A chart that is not the `main` one has fewer points and shorter texts.
    """
    x, y = (Scale.of(objective, front.drawn[objective.name]) for objective in (across, up))
    # The other designs are thinned on a coarser grid if the chart is small, or one of several.
    cells = 60 if main and front.most_points == MOST_POINTS else 35
    traces = [
        *_other_designs(front, x, y, cells),
        *_front_points(front, x, y, with_designs=main),
        *_given_and_compromise(front, x, y),
    ]
    height = 460 if main else 360
    return charts.figure(traces, x.axis(), y.axis(), height=height, showlegend=True, legend=_LEGEND)


def all_fronts(study: Study) -> Figure:
    """Draw the cases' fronts in one chart."""
    fronts = [Front(study, case, most_points=70) for case in compared_cases(study)]
    fronts = [front for front in fronts if len(front.whole)]
    up, across = study.objectives[:2]
    x, y = (Scale.of(objective, fronts[0].drawn[objective.name]) for objective in (across, up))
    traces = [
        _dots(study.case_name(front.entry["case"]), position, front.drawn, x, y)
        | {"hovertext": front.hovers(front.drawn), "hoverinfo": "text"}
        for position, front in enumerate(fronts)
    ]
    return charts.figure(traces, x.axis(), y.axis(), height=420, showlegend=True, legend=_LEGEND)


def along(front: Front, variable: Quantity) -> Figure:
    """Draw how one variable changes along a front."""
    objective = running_objective(front.study)
    x, y = (Scale.of(quantity, front.drawn[quantity.name]) for quantity in (objective, variable))
    traces = list(_front_points(front, x, y, with_designs=False))
    needs_legend = len(traces) > 1 and front.listed is not variable
    traces += [trace | {"showlegend": False} for trace in _given_and_compromise(front, x, y)]
    axes = x.axis(), y.axis(upright=True)
    return charts.figure(traces, *axes, height=280, showlegend=needs_legend, legend=_LEGEND)


def areas_along(front: Front) -> Figure:
    """Draw each field's area, stacked, at designs spaced along a front."""
    study, objective = front.study, running_objective(front.study)
    table = front.sample(60).sort_values(objective.name)
    # A row holds variables and metrics alike, so it can stand for both parts of a design.
    designs = [{"variables": row, "metrics": row} for row in table.to_dict("records")]
    areas = study.areas_m2([(front.case, design) for design in designs])
    x, hover = Scale.of(objective, table[objective.name]), charts.hover(AREA, "y")
    traces = []
    for position, (field, sizes) in enumerate(areas.items()):
        colour = theme.field_colour(position)
        trace = charts.line(capital(field), x(table[objective.name]), sizes, colour)
        trace["line"]["width"] = 0
        traces.append(trace | {"stackgroup": "area", "fillcolor": colour, "hovertemplate": hover})
    axes = x.axis(hoverformat=",.3r"), charts.axis(AREA, rangemode="tozero")
    return charts.figure(traces, *axes, height=280, hovermode="x unified", showlegend=True)


def _parallel_axis(quantity: Quantity, values: Sequence[Any]) -> tuple[Any, str, dict[float, str]]:
    """Return the values' places from 0 to 1, the axis's heading, and its texts by their place."""
    if not quantity.is_numeric:
        last = max(len(quantity.listed) - 1, 1)
        # Up to three listed values are all named, and of more only the first and the last.
        named = range(len(quantity.listed)) if last < 3 else (0, last)
        texts = {position / last: quantity.exact(quantity.listed[position]) for position in named}
        return np.array(list(map(quantity.position, values))) / last, quantity.label.text, texts
    numbers = np.array(values, float)
    label, low, high = fitted(quantity.label, numbers), numbers.min(), numbers.max()
    if not varies(numbers):
        return np.full(len(numbers), 0.5), label.heading, {0.5: number(label, low)}
    texts = {0.0: number(label, low), 1.0: number(label, high)}
    return (numbers - low) / (high - low), label.heading, texts


def _axis_text(text: str, place: float, level: int, *, above: bool) -> dict[str, Any]:
    # Annotate axis number `level` at a `place` from 0 to 1. Texts at the ends point inwards.
    side = {0: "left", 1: "right"}.get(place, "center")  # type: ignore[call-overload]
    anchors = {
        "xanchor": side,
        "yanchor": "bottom" if above else "top",
        "yshift": 3 if above else -3,
    }
    look = {"showarrow": False, "bgcolor": "rgba(255,255,255,0.85)", "borderpad": 0}
    return {"text": text, "x": place, "y": level} | anchors | look


def parallel_coordinates(front: Front) -> Figure:
    """Draw each design as a line across level axes, one for each objective and variable.

    These are plain lines, because plotly's own kind needs WebGL and does not fit a phone.
    """
    study, table = front.study, front.sample(front.most_points // 4)
    axes = [*study.objectives, *study.free_variables][:MOST_AXES]
    # One more column than there are axes stays NaN, and ends each design's line.
    places, notes = pd.DataFrame(np.nan, table.index, range(len(axes) + 1)), []
    for level, quantity in enumerate(axes):
        places[level], heading, texts = _parallel_axis(quantity, table[quantity.name].tolist())
        notes.append(
            _axis_text(f"<b>{charts.text(heading, width=44, lines=1)}</b>", 0, level, above=True)
        )
        for place, text in texts.items():
            notes.append(
                _axis_text(charts.text(text, 48 // len(texts), 1), place, level, above=False)
            )

    def lines(name: str, rows: pd.DataFrame, colour: str, width: float) -> charts.Trace:
        """Draw all rows as one trace, with a gap after each and its text at the first axis."""
        across = charts.shown(Label(""), places.loc[rows.index].to_numpy().round(4).ravel())
        trace = charts.line(name, across, [*range(len(axes)), None] * len(rows), colour)
        trace["line"]["width"] = width
        texts = [
            point_text for text in front.hovers(rows) for point_text in (text, *[""] * len(axes))
        ]
        return trace | {"hovertext": texts, "hoverinfo": "text"}

    traces = [
        lines(name, rows, theme.faded(theme.series_colour(position), 0.4), 1)
        for position, name, rows in front.groups(table)
    ]
    traces.append(lines(COMPROMISE, table.loc[[front.compromise]], theme.INK, 3))
    rule = {"type": "line", "x0": 0, "x1": 1, "line": {"color": theme.INK, "width": 1}}
    hidden = {"visible": False, "fixedrange": True}
    return charts.figure(
        traces,
        hidden | {"range": [-0.01, 1.01]},
        hidden | {"range": [len(axes) - 0.65, -0.4]},
        height=50 + 72 * len(axes),
        annotations=notes,
        shapes=[rule | {"y0": level, "y1": level} for level in range(len(axes))],
        legend=_LEGEND,
    )
