"""The charts of a search for one optimum in each case.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `study.entries` has each case's results, with its values by path under `case` and its
best design under `best`. `study.lead` is the index of the case that the report's answer describes.
A design is a dict of `variables`, `objectives`, `metrics` and `status`; the one as given is the
scenario's own, before any search. An entry's `profiles` hold a cut through the optimum along each
variable: its `values`, with the `objective` and whether it is `feasible` at each. Its `convergence`
holds the `best` objective after some numbers of `evaluations`.

A `Quantity` is a path, variable or metric with its label. A `Scale`, called with values, returns
their coordinates on an axis; it is `by_place` if the values are names, which stand at 0, 1, 2 and
so on. `study.signs` is 1 for an objective to minimise and -1 for one to maximise.
"""

from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import has_value
from solvarme.base.wording.phrases import capital
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.reports.study.figures import clouds
from solvarme.reports.study.figures.study_marks import (
    AS_GIVEN,
    BROKEN,
    Scale,
    case_rows,
    design_hover,
    mark,
)
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study, value_of

MOST_BARS = 24
AREA = Label("Collector area", "m²", 0)

_NEAR_BEST_SHARE = 0.01
# A cut through the optimum shows at most this share above it, or its flat part would not show.
_MOST_RISE = 0.25


def compared_cases(study: Study) -> list[int]:
    """Choose as many cases as have a colour of their own, with the leading case among them."""
    usable = [
        case for case, entry in enumerate(study.entries) if entry["best"]["status"] != "failed"
    ]
    chosen = [usable[position] for position in clouds.spaced(len(usable), theme.MOST_SERIES)]
    return chosen if study.lead in chosen else sorted([*chosen[:-1], study.lead])


def beside_bars(study: Study) -> list[Quantity]:
    """List what stands beside each bar: the objective, and the cost if that is another thing."""
    # This is the levelised cost of all heat if a plant exists, and else of the solar heat. `shown`
    # picks its form after subsidy and tax, where those apply.
    cost = study.known[study.shown("system_lcoh" if study.has_existing else "net_lcoh")]
    return list({quantity.name: quantity for quantity in (study.objectives[0], cost)}.values())


def _bar_text(study: Study, design: Entry) -> str:
    first, *rest = (
        charts.text(quantity.amount(value_of(design, quantity.name)))
        for quantity in beside_bars(study)
    )
    cross = " ✗" if design["status"] == "infeasible" else ""
    return "<br>".join([f"<b>{first}</b>{cross}", *rest])


def best_designs(study: Study) -> Figure:
    """Draw the collector areas of each case's best design, below those of the scenario as given."""
    as_given = study.summary["as_given"]
    designs: list[tuple[int | None, Entry]] = [(None, as_given)] if as_given else []
    rows: list[Any] = [AS_GIVEN] if as_given else []
    for case, entry in enumerate(study.entries[:MOST_BARS]):
        if entry["best"]["status"] != "failed":
            designs.append((case, entry["best"]))
            rows.append(entry["case"] or "Best design")
    places, areas = list(range(len(designs))), study.areas_m2(designs)
    names = [row if isinstance(row, str) else study.case_name(row) for row in rows]
    hovers = [
        design_hover(study, name, design) for name, (_, design) in zip(names, designs, strict=True)
    ]
    traces = [
        charts.bars(capital(field), sizes, places, theme.field_colour(position))
        | {"orientation": "h", "hovertext": hovers, "hoverinfo": "text"}
        for position, (field, sizes) in enumerate(areas.items())
    ]
    totals = np.sum(list(areas.values()), axis=0).tolist()
    beside = {"showarrow": False, "xanchor": "left", "align": "left", "xshift": 3}
    costs = [
        beside | {"x": totals[place], "y": place, "text": _bar_text(study, design)}
        for place, (_, design) in enumerate(designs)
    ]
    return charts.figure(
        traces,
        charts.axis(AREA, range=[0, max(totals) or 1], nticks=4, tickangle=0),
        case_rows(study, rows),
        height=110 + 42 * len(places),
        barmode="stack",
        bargap=0.3,
        annotations=costs,
        showlegend=True,
        margin={"r": 125},
    )


def convergence(study: Study) -> Figure:
    cases = compared_cases(study)
    histories = [study.entries[case]["convergence"] for case in cases]
    y = Scale.of(study.objectives[0], (value for history in histories for value in history["best"]))
    hover = f"{y.hover('y')}<br>after %{{x:,}} designs"
    traces = []
    for position, (case, history) in enumerate(zip(cases, histories, strict=True)):
        name, colour = study.case_name(study.entries[case]["case"]), theme.series_colour(position)
        trace = charts.line(name, history["evaluations"], y(history["best"]), colour)
        # Draw steps: the best value holds until a better one is found.
        trace["line"]["shape"] = "hv"
        traces.append(
            trace | {"hovertemplate": hover, "mode": "lines+markers", "marker": {"size": 3}}
        )
    most = max(entry["evaluations"] for entry in study.entries)
    scale = (
        {"type": "log", "dtick": 1, "tickformat": ",d"} if most > 300 else {"rangemode": "tozero"}
    )
    x = charts.axis(Label("Designs evaluated"), **scale)
    return charts.figure(traces, x, y.axis(), height=320, showlegend=len(cases) > 1)


def _objective_range(study: Study, entry: Entry) -> list[float]:
    """Return one axis range for all of a case's profiles, so that their slopes can be compared."""
    name = study.objectives[0].name
    best, sign = entry["best"]["objectives"][name], study.signs[name]
    values = [
        value
        for cut in entry["profiles"].values()
        for value in cut["objective"]
        if has_value(value)
    ]
    rise = max(sign * (value - best) for value in values)
    # Show at least twice the band of near-best values, and no more than `_MOST_RISE`.
    rise = max(min(rise, _MOST_RISE * abs(best)), 2 * _NEAR_BEST_SHARE * abs(best)) or rise or 1.0
    # Leave a margin on both sides, with more on the better one for the star.
    return sorted([best - sign * 0.12 * rise, best + sign * 1.05 * rise])


def profile(study: Study, variable: Quantity, case: int) -> Figure:
    """Draw the objective along one variable, with the others held at the optimum."""
    entry, objective = study.entries[case], study.objectives[0]
    cut, best = entry["profiles"][variable.name], entry["best"]["objectives"][objective.name]
    x, y = Scale.of(variable, cut["values"]), Scale.of(objective, [best])
    places, heights = x(cut["values"]), y(cut["objective"])
    hover = f"{y.hover('y')}<extra></extra>"
    style = {"hovertemplate": hover if x.by_place else f"{x.hover('x')}<br>{hover}"}
    style["mode"] = "markers" if x.by_place else "lines+markers"
    allowed = [
        height if feasible else None
        for height, feasible in zip(heights, cut["feasible"], strict=True)
    ]
    traces = [charts.line("Feasible", places, allowed, theme.ACCENT, showlegend=False, **style)]
    if allowed != heights:
        traces.insert(0, charts.line(BROKEN, places, heights, theme.CLOUD, **style))
    for trace in traces:
        trace["marker"] = {"size": 11 if x.by_place else 2}
    best_place = x([entry["best"]["variables"][variable.name]])
    traces.append(mark("Best", best_place, y([best]), [design_hover(study, "Best", entry["best"])]))
    traces[-1]["showlegend"] = False
    # Shade the band from the best value to 1% worse.
    low, high = y([best, best + study.signs[objective.name] * _NEAR_BEST_SHARE * abs(best)])
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high}
    band |= {"fillcolor": theme.faded(theme.ACCENT, 0.15), "line": {"width": 0}, "layer": "below"}
    y_range: dict[str, Any] = {} if x.by_place else {"range": y(_objective_range(study, entry))}
    return charts.figure(
        traces, x.axis(), y.axis(**y_range), height=260, shapes=[band], showlegend=len(traces) > 2
    )


def scatter(study: Study, variable: Quantity, case: int, designs: pd.DataFrame) -> Figure:
    """Draw the objective of the evaluated designs along one variable, and mark the best.

    `designs` is the case's table, with that variable, the objective and the status. Where points
    crowd, only some are drawn.
    """
    best, objective = study.entries[case]["best"], study.objectives[0]
    values = study.column(designs, objective.name)
    x, y = Scale.of(variable, designs[variable.name]), Scale.of(objective, values)
    places, heights = np.array(x(designs[variable.name]), float), values * y.label.scale
    window = [(np.nanmin(coordinates), np.nanmax(coordinates)) for coordinates in (places, heights)]
    hover = f"{y.hover('y')}<extra></extra>"
    traces = []
    for status, name, colour, symbol in (
        ("infeasible", BROKEN, theme.CLOUD, "x"),
        ("feasible", "Evaluated", theme.faded(theme.ACCENT, 0.55), "circle"),
    ):
        rows = np.flatnonzero(designs["status"] == status)
        rows = rows[clouds.thinned(places[rows], heights[rows], window, cells=40)]
        if len(rows):
            across, up = charts.short(places[rows]), charts.short(heights[rows])
            traces.append(charts.points(name, across, up, colour, symbol, 6))
            traces[-1]["hovertemplate"] = hover if x.by_place else f"{x.hover('x')}<br>{hover}"
    name = "Best" if best["status"] == "feasible" else "Nearest"
    best_place = x([best["variables"][variable.name]])
    height = y([best["objectives"][objective.name]])
    traces.append(mark(name, best_place, height, [design_hover(study, name, best)]))
    return charts.figure(traces, x.axis(), y.axis(), height=280)
