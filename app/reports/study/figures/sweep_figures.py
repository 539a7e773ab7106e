"""A metric over a study's cases: a curve along one path, or a heat map over two.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `study.entries` has each case's results, with its values by path under `case` and its
best design under `best`. `study.lead` is the index of the case that the report's answer describes.
That is the leading case. `study.result.best` is a table with a row for each case, and `free` paths
are those on a chart's axes.

A `Quantity` is a path, variable or metric with its label; a path has its `listed` values. A
`Scale`, called with values, returns their coordinates on an axis. It is `by_place` if listed values
stand at 0, 1, 2 and so on. A published point is a figure from the literature, for one case and
metric.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import has_value, number
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.reports.study.figures import clouds
from solvarme.reports.study.figures.study_marks import AS_GIVEN, BROKEN, PUBLISHED, Scale, mark
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study, value_of

_MOST_POINTS, _MOST_MARKERS = 500, 40
# A heat map on a phone can hold this many rows of numbers, with this many characters in each.
_MOST_ROWS_OF_TEXT, _MOST_CHARACTERS = 12, 42


def _agrees(study: Study, case: Mapping[str, Any], free: Sequence[Quantity]) -> bool:
    """Whether a case has the leading case's values, apart from those of the free paths."""
    lead, names = study.entries[study.lead]["case"], {path.name for path in free}
    return all(value == lead[path] for path, value in case.items() if path not in names)


def _agreeing_cases(study: Study, free: Sequence[Quantity]) -> list[int]:
    return [case for case, entry in enumerate(study.entries) if _agrees(study, entry["case"], free)]


def _published_points(
    study: Study, metric: Quantity, scales: Sequence[Scale]
) -> Iterator[tuple[list[float], float, str]]:
    """Yield each published figure that fits the chart: its places, its value and its hover text."""
    free = [scale.quantity for scale in scales]
    for point in study.summary["published"]:
        case, value = point["case"], point["published"]
        if point["name"] == metric.name and all(path.name in case for path in free):
            place = [scale([case[scale.quantity.name]])[0] for scale in scales]
            if None not in place and _agrees(study, case, free):
                lines = filter(None, [f"{PUBLISHED}: {metric.amount(value)}", point["source"]])
                yield place, value, "<br>".join(charts.text(line, 60) for line in lines)


def _reference_marks(study: Study, x: Scale, y: Scale) -> Iterator[charts.Trace]:
    """Yield marks for the unchanged scenario, if only one path is set, and for published points."""
    as_given, metric = study.summary["as_given"], y.quantity
    if as_given and len(study.paths) == 1:
        value = value_of(as_given, metric.name)
        across, height = x([study.value_at(x.quantity.name)]), y([value])
        if None not in across + height:
            trace = mark(
                AS_GIVEN, across, height, [charts.text(f"{AS_GIVEN}: {metric.amount(value)}")]
            )
            trace["marker"]["size"] = 9
            yield trace
    if points := list(_published_points(study, metric, [x])):
        places, values, hovers = zip(*points, strict=True)
        yield mark(PUBLISHED, [place for (place,) in places], y(values), hovers)


def _least_range(label: Label, traces: Sequence[charts.Trace]) -> dict[str, Any]:
    """Return an axis range that keeps a level curve level, or nothing if the curve is not.

    An axis that is fitted to a level curve would magnify meaningless digits.
    """
    values = [value for trace in traces for value in trace["y"] if value is not None] or [0.0]
    middle = (min(values) + max(values)) / 2
    # The axis spans at least two of the last shown digit either way, or else 0.2% of the value.
    half = 0.002 * abs(middle)
    if label.decimals is not None and label.decimals >= 0:
        half = 2 * 10.0**-label.decimals
    return {"range": [middle - half, middle + half]} if np.ptp(values) < half else {}


def curve(study: Study, metric: Quantity, path: Quantity) -> Figure:
    """Draw a metric along one path. Any other paths are held at the leading case."""
    x, cases = Scale.of(path, path.listed), _agreeing_cases(study, [path])
    # Thin a very long sweep evenly, but keep the leading case.
    cases = list({*np.array(cases)[clouds.spaced(len(cases), _MOST_POINTS)], study.lead})
    cases.sort(key=lambda case: x([study.entries[case]["case"][path.name]]))
    table, settings = study.result.best.iloc[cases], [study.entries[case]["case"] for case in cases]
    places, values = x(case[path.name] for case in settings), study.column(table, metric.name)
    y = Scale.of(metric, values)
    style = {
        "mode": "markers" if x.by_place else "lines+markers",
        "marker": {"size": 11 if x.by_place else 6 if len(cases) <= _MOST_MARKERS else 2},
        "hovertext": [charts.text(path.amount(case[path.name]), 60) for case in settings],
        "hovertemplate": f"<b>%{{hovertext}}</b><br>{y.hover('y')}<extra></extra>",
    }
    traces = [charts.line("Computed", places, y(values), theme.ACCENT) | style]
    # This names the metric that tells what this one would be if nothing were built.
    if baseline := study.baseline(metric.name):
        baseline_values = y(study.column(table, baseline))
        traces.append(
            charts.line(
                "If nothing is built" if study.has_existing else "Without solar",
                places,
                baseline_values,
                theme.SOURCES["backup"],
            )
            | style
        )
    if (broken := (table["status"] == "infeasible").to_numpy()).any():
        crosses = charts.points(
            BROKEN, np.array(places)[broken], y(values[broken]), theme.MARK, "x", 11
        )
        traces.append(crosses | {"hoverinfo": "skip"})
    traces += _reference_marks(study, x, y)
    y_axis = y.axis(**_least_range(y.label, traces))
    return charts.figure(traces, x.axis(), y_axis, height=300, showlegend=len(traces) > 1)


def _corner_marks(name: str, cells: Sequence[Sequence[float]], side: int) -> charts.Trace:
    """Mark heat map cells clear of their numbers: upper left if `side` is -1, upper right if 1."""
    across, up = (np.array(cells) + np.array([0.34 * side, 0.3])).T
    colour, symbol = (theme.MARK, "x") if name == BROKEN else (theme.INK, "diamond")
    return charts.points(name, across, up, colour, symbol, 10, hoverinfo="skip", showlegend=True)


def heat_map(study: Study, metric: Quantity, across: Quantity, up: Quantity) -> Figure:
    """Draw a metric over two paths. Any other paths are held at the leading case."""
    x, y = (Scale.of(path.in_order(), by_place=True) for path in (across, up))
    values = study.column(study.result.best, metric.name)
    z, grid = Scale.of(metric, values), np.full((len(up.listed), len(across.listed)), np.nan)
    broken = []
    for case in _agreeing_cases(study, [across, up]):
        entry = study.entries[case]
        (column,), (row,) = x([entry["case"][across.name]]), y([entry["case"][up.name]])
        grid[row, column] = values[case]
        if entry["best"]["status"] == "infeasible":
            broken.append((column, row))
    columns, rows = (
        [charts.text(scale.quantity.amount(value), 30, 1) for value in scale.quantity.listed]
        for scale in (x, y)
    )
    cells = {
        "type": "heatmap",
        "z": [charts.short(z(row)) for row in grid],
        "customdata": [[f"{column}, {row}" for column in columns] for row in rows],
        "hovertemplate": f"<b>%{{customdata}}</b><br>{z.hover('z')}<extra></extra>",
        "hoverongaps": False,
        "colorscale": theme.SCALE,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4, **theme.DIGITS},
    }
    traces = [cells, _corner_marks(BROKEN, broken, side=-1)] if broken else [cells]
    texts = [[number(z.label, value) if has_value(value) else "" for value in row] for row in grid]
    longest = max(len(text) for row in texts for text in row)
    points = list(_published_points(study, metric, [x, y]))
    if points:
        places, _, hovers = zip(*points, strict=True)
        traces.append(
            _corner_marks(PUBLISHED, places, side=1) | {"hovertext": hovers, "hoverinfo": "text"}
        )
    if len(rows) <= _MOST_ROWS_OF_TEXT and len(columns) * (longest + 1) <= _MOST_CHARACTERS:
        for (column, row), value, _ in points:
            texts[int(row)][int(column)] += f"<br>({number(z.label, value)})"
        cells |= {"text": texts, "texttemplate": "%{text}", "xgap": 1, "ygap": 1}
        cells |= {"colorscale": theme.LIGHT_SCALE, "textfont": {"size": 11, "color": theme.INK}}
    plain: dict[str, Any] = {"showgrid": False, "showline": False, "ticks": ""}
    height = 140 + 30 * int(np.clip(len(rows), 7, _MOST_ROWS_OF_TEXT))
    return charts.figure(traces, x.axis(**plain), y.axis(upright=True, **plain), height=height)
