"""The report on a field's log: the fitted collector, and measured against modelled heat.

`result` compares a collector field's measured log with the collector equation of ISO 9806. Its
`terms` are the fitted coefficients, with the peak efficiency first; there are none if a given
collector was only checked. `figures` holds the totals by name, `setup` the user's settings, and
`hours` the logged time by its use. `monthly`, `daily` and `intervals` are tables. An interval is a
span of `interval_min` minutes in which the field was unshaded and had settled, and its column
`fitted` says whether the fit used it.

A `Label` is a quantity's text, unit and decimals. A `Headline` is a number at the top of the page,
with its label, its keys in `summary.json` and a note.
"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, has_value, words
from solvarme.base.wording.phrases import capital, counted, file_name
from solvarme.reports import charts, theme
from solvarme.reports.page import Block, Chart, Facts, Figure, Headline, Page, Section, Table
from solvarme.reports.terms import sentences
from solvarme.scenarios.field_tools.fitting import Fit
from solvarme.scenarios.schema.collector_kinds import KINDS

_UNITS = {
    "a1": "W/m²K",
    "a2": "W/m²K²",
    "a5": "J/m²K",
    "a8": "W/m²K⁴",
    "b1_per_deg": "1/°",
    "b2_per_deg2": "1/°²",
}
_RATIO = Label("Measured over modelled", "%", 1)
_MEASURED, _MODELLED = theme.SOURCES["solar"], theme.ACCENT
_MOST_POINTS = 4000
# Days with more of their time missing would blur the input-output diagram.
_WHOLE_DAY_SHARE = 0.9


def _total_heat_label(result: Fit, text: str) -> Label:
    return Label(text, "MWh", 0 if abs(result.figures["measured_mwh"]) >= 1000 else 1)


def term_table(result: Fit) -> Table:
    rows: list[list[Any]] = []
    for term in result.terms:
        use = "fitted" if term.kept else "dropped"
        error = float(f"{term.standard_error:.2g}")
        rows.append([term.name, _UNITS.get(term.name, ""), use, term.value, error, term.t_score])
    # The user fixed these coefficients, so they have no error.
    for name, value in result.setup.hold.model_dump(exclude_none=True).items():
        rows.append([name, _UNITS.get(name, ""), "held", value, None, None])
    columns = [Label(text) for text in ("Term", "Unit", "Use", "Value", "Standard error")]
    note = (
        "eta0_b is the peak efficiency, the b terms its fall with the sun’s angle, and kd its "
        "share in diffuse light; a1, a2 and a8 are heat losses, and a5 is the heat capacity. "
        "A term with a t-score under 3 is dropped, and is 0 in the collector entry. The errors "
        "show scatter only: a sensor that reads 2% wrong moves the result by about as much."
    )
    return Table(
        "Coefficients, on the aperture area", [*columns, Label("t-score", "", 1)], rows, note
    )


def month_table(result: Fit) -> Table:
    names = ["month", "running_hours", "fitted_hours", "measured_kwh_m2", "modelled_kwh_m2"]
    columns = [Label("Month"), Label("Running", "h", 0), Label("Fitted", "h", 0)]
    columns += [
        Label("Measured", "kWh/m²", 1),
        Label("Modelled", "kWh/m²", 1),
        Label("Ratio", "%", 1),
    ]
    if not result.terms:
        # Without a fit there are no fitted hours.
        del names[2], columns[2]
    rows = result.monthly[[*names, "measured_over_modelled"]].to_numpy().tolist()
    rows.append(["All", *result.monthly[names[1:]].sum(), result.figures["measured_over_modelled"]])
    note = (
        "The table covers all logged time with the pump on, shaded or not. The ratio is the "
        "measured heat divided by the modelled heat."
    )
    return Table("Heat by month", columns, rows, note, has_total=True)


def answer(result: Fit) -> str:
    """Say how the measured heat compares with the model's, and what a fit rests on."""
    figures, heat = result.figures, _total_heat_label(result, "")
    if not has_value(figures["measured_over_modelled"]):
        return f"The field gave {amount(heat, figures['measured_mwh'])}; the model gives no heat."
    collector = "the fitted collector" if result.terms else f"the collector {result.collector.name}"
    text = (
        f"The field gave {amount(heat, figures['measured_mwh'])}, which is "
        f"{amount(_RATIO, figures['measured_over_modelled'])} of what {collector} gives in the "
        "same light and at the same temperatures."
    )
    if result.terms:
        fitted = counted(int(result.intervals["fitted"].sum()), "interval")
        text += f" The fit rests on {fitted} of {figures['interval_min']:g} min."
    if has_value(held_out_ratio := figures.get("other_months_measured_over_modelled")):
        text += (
            f" In the months kept out of the fit, the field gave {amount(_RATIO, held_out_ratio)}."
        )
    return text


def _headlines(result: Fit) -> Iterator[Headline]:
    figures = result.figures
    labels = {
        "measured_mwh": (_total_heat_label(result, "Measured heat"), "with the pump on"),
        "modelled_mwh": (_total_heat_label(result, "Modelled heat"), "in the same hours"),
        "measured_over_modelled": (_RATIO, "over the whole log"),
        "usable_measured_over_modelled": (Label("Unshaded and settled", "%", 1), "the same ratio"),
        "rmse_w_m2": (
            Label("Typical miss", "W/m²", 0),
            f"RMS of {figures['interval_min']:g} min means",
        ),
    }
    for name, (label, note) in labels.items():
        yield Headline(label, figures[name], [name], note)
    if result.terms:
        eta = result.terms[0]
        note = f"standard error {eta.standard_error:.2g}"
        yield Headline(
            Label("Peak efficiency η₀", "", 3), eta.value, ["terms", "eta0_b", "value"], note
        )


def _monthly_figure(result: Fit) -> Figure:
    label, months = Label("Heat", "kWh/m²", 1), result.monthly["month"]
    # A month is written as in 2024-07.
    names = [f"{charts.MONTHS[int(month[5:]) - 1]} {month[:4]}" for month in months]
    traces = [
        charts.bars(name, names, result.monthly[f"{name.lower()}_kwh_m2"], colour)
        | {"hovertemplate": charts.hover(label, "y")}
        for name, colour in (("Measured", _MEASURED), ("Modelled", _MODELLED))
    ]
    x = {"type": "category", "nticks": 12}
    return charts.figure(traces, x, charts.axis(label), hovermode="x unified", showlegend=True)


def _input_output_figure(days: pd.DataFrame) -> Figure:
    light, heat = Label("The day’s sunlight", "kWh/m²", 2), Label("The day’s heat", "kWh/m²", 2)
    hover = f"%{{text}}<br>{charts.hover(heat, 'y')} of {charts.hover(light, 'x')}"
    x, traces = days["irradiation_kwh_m2"], []
    for name, colour, symbol in (
        ("Measured", _MEASURED, "circle"),
        ("Modelled", _MODELLED, "circle-open"),
    ):
        trace = charts.points(name, x, days[f"{name.lower()}_kwh_m2"], colour, symbol, 6)
        traces.append(trace | {"text": days["day"].tolist(), "hovertemplate": hover})
    axes = (charts.axis(label, rangemode="tozero") for label in (light, heat))
    return charts.figure(traces, *axes, height=380, showlegend=True)


def _parity_figure(result: Fit) -> Figure:
    """Plot measured against modelled power, for at most `_MOST_POINTS` intervals."""
    shown = result.intervals[:: len(result.intervals) // _MOST_POINTS + 1]
    modelled, measured = Label("Modelled", "W/m²", 0), Label("Measured", "W/m²", 0)
    hover = f"%{{text}} UTC<br>{charts.hover(measured, 'y')} against {charts.hover(modelled, 'x')}"
    traces = [
        charts.points(
            "Fitted" if fitted else "Not fitted" if result.terms else "Intervals",
            intervals["modelled_w_m2"].round(1),
            intervals["measured_w_m2"].round(1),
            theme.faded(theme.ACCENT if fitted or not result.terms else theme.MARK, 0.5),
            size=4,
            text=intervals["middle_utc"].dt.strftime("%Y-%m-%d %H:%M").tolist(),
            hovertemplate=hover,
        )
        for fitted, intervals in shown.groupby("fitted")
    ]
    ends = [min(shown["modelled_w_m2"].min(), 0), shown["modelled_w_m2"].max()]
    equal = charts.line("Equal", ends, ends, theme.MUTED, hoverinfo="skip")
    equal["line"]["width"] = 1
    axes = (charts.axis(modelled), charts.axis(measured))
    return charts.figure([*traces, equal], *axes, height=380, showlegend=True)


def _daily_charts(result: Fit) -> Iterator[Block]:
    daily = result.daily
    whole_days = daily[daily["logged_hours"] >= _WHOLE_DAY_SHARE * daily["logged_hours"].median()]
    note = (
        "Sunlight is that on an unshaded aperture; for concentrators, the direct beam. The model "
        "follows the logged pump, so a sunny day with no heat shows a plant that stood still."
    )
    yield Chart("Daily input and output", _input_output_figure(whole_days), note, wide=False)
    if len(result.intervals):
        note = (
            f"Each point is an interval of {result.figures['interval_min']:g} min in which the "
            "field was unshaded and had settled after its start."
        )
        yield Chart("Measured against modelled power", _parity_figure(result), note, wide=False)


def _coverage_tables(result: Fit) -> Iterator[Block]:
    rows = [[capital(use), hours] for use, hours in result.hours.items() if hours]
    rows.append(["Logged", sum(result.hours.values())])
    columns = [Label("Use"), Label("Time", "h", 0)]
    yield Table("The log’s time", columns, rows, wide=False, has_total=True)
    usable = result.intervals[result.intervals["fitted"]] if result.terms else result.intervals
    if len(usable):
        spans = {
            "plane_w_m2": "Sunlight, W/m²",
            "mean_c": "Mean fluid temperature, °C",
            "excess_k": "Above the air, K",
            "measured_w_m2": "Heat, W/m²",
        }
        rows = [[text, usable[name].min(), usable[name].max()] for name, text in spans.items()]
        columns = [Label(""), Label("Least", "", 0), Label("Most", "", 0)]
        note = "The result says nothing of conditions outside these."
        yield Table("Conditions covered", columns, rows, note, wide=False)


def _assumptions(result: Fit) -> list[Block]:
    setup, field = result.setup, result.setup.field
    field_keys = field.model_dump(exclude_defaults=True, exclude={"kind"})
    items = [("kind", KINDS[field.kind].plural)]
    items += [(name, words(value)) for name, value in field_keys.items()]
    items.append(("albedo", words(setup.albedo)))
    if fluid := setup.fluid:
        share = f", {fluid.glycol_share:.0%} of the mass" if fluid.glycol_share else ""
        items.append(("fluid", f"{fluid.name or 'from its own table'}{share}"))
    collector_keys = result.collector.model_dump(exclude_defaults=True)
    return [
        Facts("Field", items),
        Facts("Collector", [(name, words(value)) for name, value in collector_keys.items()]),
    ]


def fit_page(result: Fit) -> Page:
    """Make the report on a fit, or on a check of a given collector if no terms were fitted."""
    setup = result.setup
    # The log is the only file that was read.
    ((path, checksum),) = result.checksums.items()
    north, east = setup.latitude_deg, setup.longitude_deg
    sections = [
        Section(
            "Month by month", [Chart("Monthly heat", _monthly_figure(result)), month_table(result)]
        ),
        Section("Day by day", list(_daily_charts(result))),
        Section("What the log covers", list(_coverage_tables(result))),
    ]
    if result.terms:
        text = (
            "The quasi-dynamic equation of ISO 9806, fitted to the whole field between its "
            "sensors, with its pipes and its dirt. A scenario can name collector.yaml as a field’s "
            "collector."
        )
        sections.insert(0, Section("The fitted collector", [term_table(result)], text))
    return Page(
        "Collector fit report" if result.terms else "Field check report",
        file_name(path),
        answer(result),
        list(_headlines(result)),
        sentences(result.notices),
        sections,
        _assumptions(result),
        [
            ("Site", f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"),
            ("Log", result.description),
            ("SHA-256", checksum),
        ],
    )
