"""The charts of a design under uncertainty.

A design is evaluated for many samples of its uncertain inputs, in each case. A case is one setting
of some other inputs, named by dotted paths. `study.entries[case]` has that setting under `case`.
Under `uncertainty` it has each metric's percentiles (`statistics`), and each input's share of a
metric's variance (`sobol`): alone as `first_order`, and with joint effects as `total_order`.

A `Quantity` is a path, variable or metric with its label. A `Scale`, called with values, returns
their coordinates on an axis. `varies` tells whether values differ by more than rounding errors.
"""

from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import has_value, number
from solvarme.base.wording.phrases import capital
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.reports.study.figures.study_marks import Scale, case_rows
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study
from solvarme.studies.storing.folder import jsonable
from solvarme.studies.verdict.leading import varies

MOST_CASES = 30
PERCENTILES = ("p10", "p50", "p90")

_SAMPLES = Label("Share of the samples", "%", 1)
_VARIANCE = Label("Share of the variance", "%", 0)


def samples_of(study: Study, case: int) -> pd.DataFrame:
    samples = study.result.samples
    assert samples is not None
    # Keep the rows with this case's values. `jsonable` gives a cell the form that the summary has.
    for path, value in study.entries[case]["case"].items():
        samples = samples[[jsonable(sampled) == value for sampled in samples[path]]]
    return samples


def _bin_edges(values: np.ndarray, split_at_zero: bool) -> np.ndarray:
    """Return the edges of about 4 to 36 equal bins, or of one narrow bin if all values agree.

    With `split_at_zero`, the edges are multiples of the width, so no bin mixes losses and gains.
    """
    if not varies(values):
        half = 0.002 * abs(values[0]) or 1.0
        return np.array([values[0] - half, values[0] + half])
    low, high = values.min(), values.max()
    width = (high - low) / np.clip(round(1.2 * np.sqrt(len(values))), 4, 36)
    start = min(np.floor(low / width) * width, low) if split_at_zero else low
    return np.asarray(start + width * np.arange(np.floor((high - start) / width + 1e-9) + 2))


def distribution(study: Study, metric: Quantity, case: int) -> Figure:
    """Draw a histogram with the percentiles. A sample without a value has no bar, but counts."""
    all_values = samples_of(study, case)[metric.name].to_numpy(float)
    values = all_values[np.isfinite(all_values)]
    spread = study.entries[case]["uncertainty"]["statistics"]
    # A few samples, such as paybacks of centuries, must not squeeze all the others into one bar.
    low, high = np.percentile(values, [10, 90])
    values = values[values <= high + 3 * (high - low)] if high > low else values
    x, edges = Scale.of(metric, values), _bin_edges(values, split_at_zero=metric.name == "npv")
    shares = 100 * np.histogram(values, edges)[0] / len(all_values)
    middles = (edges[1:] + edges[:-1]) / 2
    losing = (middles < 0) & (metric.name == "npv")
    colours = np.where(losing, theme.MARK, theme.faded(theme.ACCENT, 0.55)).tolist()
    bars = charts.bars("Samples", x(middles), shares, colours, showlegend=False)
    bars |= {"width": 0.94 * (edges[1] - edges[0]) * x.label.scale}
    bars["hovertemplate"] = (
        f"Around {charts.hover(x.label, 'x')}: {charts.hover(_SAMPLES, 'y')}<extra></extra>"
    )
    traces, top = [bars], 1.08 * shares.max()
    for key, dash in zip(PERCENTILES, ("dot", "solid", "dash"), strict=True):
        if has_value(value := spread[metric.name][key]):
            name = f"{key.upper()}: {number(x.label, value)}"
            traces.append(charts.line(name, x([value] * 2), [0, top], theme.INK, hoverinfo="name"))
            traces[-1]["line"] |= {"dash": dash, "width": 1.5}
    x_range: dict[str, Any] = {}
    if not varies(values):
        # Make the axis ten times as wide as the single bar.
        x_range["range"] = x(middles[0] + 10 * (edges - middles[0]))
    y = charts.axis(_SAMPLES, range=[0, top])
    return charts.figure(traces, x.axis(**x_range), y, height=290, showlegend=True)


def sobol_indices(study: Study, metric: Quantity, case: int) -> Figure:
    indices = study.entries[case]["uncertainty"]["sobol"][metric.name]
    names = sorted(indices, key=lambda name: -indices[name]["total_order"])
    traces = []
    for key, name, colour in (
        ("total_order", "With joint effects", theme.ACCENT),
        ("first_order", "Alone", theme.faded(theme.ACCENT, 0.4)),
    ):
        # An estimate of an index of zero may fall just below it.
        shares = [100 * max(indices[input_name][key], 0.0) for input_name in names]
        traces.append(charts.bars(name, shares, range(len(names)), colour, orientation="h"))
        traces[-1]["hovertemplate"] = charts.hover(_VARIANCE, "x")
    traces[0] |= {"text": [f"{share:.0f}%" for share in traces[0]["x"]], "textposition": "outside"}
    traces[0] |= {"cliponaxis": False, "constraintext": "none"}
    return charts.figure(
        traces,
        charts.axis(_VARIANCE, range=[0, 1.15 * max(*traces[0]["x"], *traces[1]["x"], 1)]),
        charts.named_rows([capital(name.replace("_", " ")) for name in names], width=16),
        height=100 + 36 * len(names),
        barmode="group",
        bargap=0.25,
    )


def spread_by_case(study: Study, metric: Quantity) -> Figure:
    entries = [entry for entry in study.entries if "uncertainty" in entry][:MOST_CASES]
    spreads = [entry["uncertainty"]["statistics"][metric.name] for entry in entries]
    x = Scale.of(metric, (spread[key] for spread in spreads for key in PERCENTILES))
    # No spread has a key "gap": its None breaks the line between two cases.
    ends = x(spread.get(key) for spread in spreads for key in ("p10", "p90", "gap"))
    levels = np.repeat(range(len(entries)), 3).tolist()
    stretch = charts.line("P10 to P90", ends, levels, theme.faded(theme.ACCENT, 0.45))
    stretch["line"]["width"] = 10
    middle = charts.points(
        "P50", x(spread["p50"] for spread in spreads), levels[::3], theme.INK, size=10
    )
    traces = [trace | {"hovertemplate": charts.hover(x.label, "x")} for trace in (stretch, middle)]
    rows = case_rows(study, [entry["case"] for entry in entries])
    return charts.figure(traces, x.axis(), rows, height=110 + 34 * len(entries))
