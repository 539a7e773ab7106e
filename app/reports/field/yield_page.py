"""The report that compares collector fields at constant temperatures.

`result` has a table for each view, with a row for each `field` and mean fluid temperature `mean_c`:
`annual` and `monthly` at the temperatures that were asked for, and `curves` at every degree. `lcoh`
is the levelised cost of heat per kWh. A row of `crossovers` says that the field `better_above`
overtakes `better_below` at `mean_c`, `by` yield or cost. `annual_rows` are the rows of `annual` at
the one temperature that the report's answer is for.

A `Label` is a quantity's text, unit and decimals. In a unit, `¤` stands for the currency. A
`Headline` is a number at the top of the page, with its keys in `summary.json`.
"""

from collections.abc import Iterator

import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, has_value, words
from solvarme.base.wording.phrases import listing
from solvarme.reports import charts, theme
from solvarme.reports.assumptions.groups import provenance
from solvarme.reports.page import Block, Chart, Facts, Figure, Headline, Page, Section, Table
from solvarme.reports.terms import sentences
from solvarme.scenarios.field_tools.yields import Yields
from solvarme.scenarios.metrics.lookup import display_of
from solvarme.scenarios.plant.assembly import build_field

_YIELD = Label("Yield", "kWh/m²", 0)
_MEAN = Label("Mean fluid temperature", "°C", 0)
# Where a field gives next to nothing, its cost would dwarf the others.
_COST_AXIS_SPAN = 2.5
# The answer is for the computed temperature that is nearest to this one.
_USUAL_C = 70


def key_of(mean_c: float) -> str:
    """Format a temperature as a key in `summary.json`."""
    return f"{mean_c:.10g}"


def _degrees(mean_c: float) -> str:
    return f"{key_of(mean_c)}\N{NO-BREAK SPACE}°C"


def _cost_label(result: Yields) -> Label:
    return display_of(result.scenario).label("Cost of heat", "¤/kWh", 3)


def _table_by_temperature(result: Yields, column: str, label: Label, note: str = "") -> Table:
    """Tabulate a column of `annual`, with a row for each field and a column per temperature."""
    table = result.annual.pivot(index="field", columns="mean_c", values=column)
    columns = [Label(_degrees(mean_c), "", label.decimals) for mean_c in table.columns]
    rows = [[name, *table.loc[name] * label.scale] for name in result.scenario.fields]
    return Table(label.heading, [Label("Field"), *columns], rows, note)


def yield_table(result: Yields) -> Table:
    return _table_by_temperature(
        result, "yield_kwh_m2", _YIELD, "The yield is one year’s heat for each m² of aperture."
    )


def cost_table(result: Yields) -> Table:
    note = (
        "This is the cost of heat from each field alone, with its land, upkeep and pumps, if all "
        "of its heat is used."
    )
    return _table_by_temperature(result, "lcoh", _cost_label(result), note)


def crossover_table(result: Yields) -> Table:
    rows = result.crossovers[["by", "better_above", "better_below", "mean_c"]].to_numpy().tolist()
    columns = [Label("In"), Label("Field"), Label("Overtakes"), Label("Above", "°C", 0)]
    low_c, high_c = result.curves["mean_c"].agg(["min", "max"])
    return Table(
        "Crossovers", columns, rows, f"Crossovers were sought from {low_c:g} to {high_c:g} °C."
    )


def estimate_table(result: Yields) -> Table:
    columns = [Label("Field"), Label("Mean", "°C", 0), Label("Rule", "% of DNI", 1)]
    columns += [Label("Rule", "kWh/m²", 0), Label("This field", "kWh/m²", 0)]
    # A row is the field, the temperature, the rule's yield as a share of the direct normal
    # irradiation (DNI), the rule's yield and the computed yield.
    rows = [[*row[:2], 100 * row[2], *row[3:]] for row in result.estimates.to_numpy().tolist()]
    note = (
        f"This rule of thumb uses the latitude and the year’s DNI of {result.dni_kwh_m2:,.0f} "
        "kWh/m² (Ahlgren et al. 2018). The rule is for the small Absolicon T160 in close rows; "
        "large troughs give more."
    )
    return Table("Quick estimate for troughs", columns, rows, note)


def _line_per_field(table: pd.DataFrame, x: str, y: str, label: Label) -> list[charts.Trace]:
    """Draw column `y` over column `x` for each field, dashed once the colours are used up."""
    traces = []
    for position, (name, rows) in enumerate(table.groupby("field", sort=False)):
        trace = charts.line(
            name, rows[x], charts.shown(label, rows[y]), theme.series_colour(position)
        )
        trace["line"]["dash"] = ("solid", "dash", "dot")[position // theme.MOST_SERIES % 3]
        traces.append(trace | {"hovertemplate": charts.hover(label, "y")})
    return traces


def _figure_by_temperature(
    result: Yields, column: str, label: Label, axis_top: float | None = None
) -> Figure:
    return charts.figure(
        _line_per_field(result.curves, "mean_c", column, label),
        charts.axis(_MEAN),
        charts.axis(
            label,
            rangemode="tozero",
            **({"range": [0, axis_top * label.scale]} if axis_top else {}),
        ),
        height=380,
        hovermode="x unified",
        showlegend=True,
    )


def _monthly_blocks(result: Yields, mean_c: float) -> list[Block]:
    monthly = result.monthly[result.monthly["mean_c"] == mean_c]
    named = monthly.assign(month=[charts.MONTHS[month - 1] for month in monthly["month"]])
    label = Label("Yield", "kWh/m²", 1)
    figure = charts.figure(
        _line_per_field(named, "month", "yield_kwh_m2", label),
        {"type": "category", "tickangle": 0, "tickfont": {"size": 11}},
        charts.axis(label, rangemode="tozero"),
        hovermode="x unified",
        showlegend=True,
    )
    names = list(result.scenario.fields)
    table = monthly.pivot(index="month", columns="field", values="yield_kwh_m2")[names]
    rows = [[*row] for row in table.set_axis(charts.MONTHS).itertuples(name=None)]
    columns = [Label("Month"), *(Label(name, "kWh/m²", 1) for name in names)]
    return [
        Chart(f"Monthly yield at {_degrees(mean_c)}", figure),
        Table(
            f"Months at {_degrees(mean_c)}",
            columns,
            [*rows, ["Year", *table.sum()]],
            has_total=True,
        ),
    ]


def _answer(result: Yields, annual_rows: pd.DataFrame) -> str:
    """Name the best and the cheapest field. `annual_rows` holds each field at one temperature."""
    best, degrees = (
        annual_rows.loc[annual_rows["yield_kwh_m2"].idxmax()],
        _degrees(annual_rows["mean_c"].iloc[0]),
    )
    if not best["yield_kwh_m2"]:
        return f"No field gives any heat at a mean temperature of {degrees}."
    most = " the most heat:" if len(annual_rows) > 1 else ""
    answer = (
        f"At a mean temperature of {degrees}, the field “{best['field']}” gives{most} "
        f"{amount(_YIELD, best['yield_kwh_m2'])} a year."
    )
    if annual_rows["lcoh"].notna().any():
        cheapest = annual_rows.loc[annual_rows["lcoh"].idxmin()]
        cost = amount(_cost_label(result), cheapest["lcoh"])
        if len(annual_rows) == 1:
            return f"{answer} Its heat costs {cost}."
        whose = (
            "Its heat is also"
            if cheapest["field"] == best["field"]
            else f"Heat from “{cheapest['field']}” is"
        )
        answer += f" {whose} the cheapest, at {cost}."
    crossed = result.crossovers[result.crossovers["by"] == "yield"]
    overtaken = crossed[
        (crossed["better_above"] == best["field"]) & (crossed["mean_c"] < best["mean_c"])
    ]
    if len(overtaken):
        answer += (
            f" “{best['field']}” leads in yield from {amount(_MEAN, overtaken['mean_c'].max())}."
        )
    return answer


def _headlines(result: Yields, annual_rows: pd.DataFrame) -> Iterator[Headline]:
    for row in annual_rows.nlargest(6, "yield_kwh_m2").itertuples():
        label = Label(f"{row.field} at {_degrees(row.mean_c)}", _YIELD.unit, 0)
        note = amount(_cost_label(result), row.lcoh) if has_value(row.lcoh) else "no cost to show"
        yield Headline(
            label, row.yield_kwh_m2, ["yield_kwh_m2", row.field, key_of(row.mean_c)], note
        )


def _assumptions(result: Yields, annual_rows: pd.DataFrame) -> list[Block]:
    scenario, economics, rows = result.scenario, result.scenario.economics, []
    for (name, field), annual in zip(
        scenario.fields.items(), annual_rows.itertuples(), strict=True
    ):
        # The model's field has the geometry of the rows with all defaults filled in.
        layout = build_field(field, result.latitude_deg, albedo=0.0).rows
        mount = f"tilt {words(layout.tilt_deg)}°, facing {words(layout.azimuth_deg)}°"
        if field.has_axis:
            mount = f"axis {words(field.axis_azimuth_deg or 0)}°"
            mount += f", tilted {words(layout.tilt_deg)}°" if layout.tilt_deg else ""
        collector = f"{field.collector.name} ({field.collector.traits.plural})"
        share = field.performance_factor
        rows.append(
            [name, collector, mount, layout.count, layout.pitch_m, share, annual.investment_per_m2]
        )
    columns = [Label("Field"), Label("Collector"), Label("Mounting"), Label("Rows", "", 1)]
    columns += [Label("Pitch", "m"), Label("Performance", "%", 0)]
    columns.append(Label("Price with land", f"{economics.currency}/m²", 0))
    method = [
        (
            "Heat",
            "the steady collector equation of ISO 9806, in every step in which it is positive",
        ),
        ("Counted", "shading between rows, the performance factor and any tracking loss"),
        ("Not counted", listing(["pipes", "warming up", "storage", "heat that is not wanted"])),
        ("Sky", f"{scenario.weather.sky_model}; the ground reflects {scenario.weather.albedo:.0%}"),
        (
            "Money",
            f"{economics.years:g} years at {100 * economics.discount_rate:.3g}%, before subsidy "
            "and tax",
        ),
    ]
    return [Table("Collector fields", columns, rows), Facts("Method", method, wide=True)]


def yield_page(result: Yields) -> Page:
    mean_c = min(result.annual["mean_c"], key=lambda computed_c: abs(computed_c - _USUAL_C))
    annual_rows = result.annual[result.annual["mean_c"] == mean_c]
    cost = _cost_label(result)
    heat_blocks: list[Block] = [
        Chart("Yield by temperature", _figure_by_temperature(result, "yield_kwh_m2", _YIELD)),
        yield_table(result),
        *([crossover_table(result)] if len(result.crossovers) else []),
    ]
    cost_blocks: list[Block] = [cost_table(result)]
    if result.annual["lcoh"].any():
        axis_top = min(
            1.05 * result.curves["lcoh"].max(), _COST_AXIS_SPAN * result.annual["lcoh"].median()
        )
        cost_blocks.insert(
            0, Chart("Cost by temperature", _figure_by_temperature(result, "lcoh", cost, axis_top))
        )
    note = (
        "The share is that of the unshaded light on the aperture. For concentrators, only the "
        "direct beam counts."
    )
    sunlight_blocks: list[Block] = [
        _table_by_temperature(result, "efficiency", Label("Share of the sunlight", "%", 1), note),
        _table_by_temperature(result, "land_yield_kwh_m2", Label("Yield of the land", "kWh/m²", 0)),
        *([estimate_table(result)] if len(result.estimates) else []),
    ]
    return Page(
        "Collector yield report",
        result.scenario.name,
        _answer(result, annual_rows),
        list(_headlines(result, annual_rows)),
        sentences(result.notices),
        [
            Section("How much heat", heat_blocks),
            Section("What it costs", cost_blocks),
            Section("Through the year", _monthly_blocks(result, mean_c)),
            Section("Sunlight and land", sunlight_blocks),
        ],
        _assumptions(result, annual_rows),
        provenance(result.inputs),
    )


def yield_sheets(result: Yields) -> Iterator[Table]:
    """Yield the tables that the workbook holds beyond those of the page."""
    columns = [Label("Field"), Label(_MEAN.text, "°C")]
    light = [Label("Yield", "kWh/m²", 1), Label("Sunlight", "kWh/m²", 1)]
    yield Table("Monthly", [*columns, Label("Month"), *light], result.monthly.to_numpy().tolist())
    yield Table(
        "Curves", [*columns, _YIELD, _cost_label(result)], result.curves.to_numpy().tolist()
    )
