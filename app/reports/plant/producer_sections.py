"""The sections on a plant's producers, and on the plant before and after.

A producer is a boiler, engine or heat pump beside the solar plant and the backup. `result` is the
plant's simulated year: its `metrics` by name, and its `monthly` (MWh) and `hourly` (MW) tables.
`result.existing` holds the metrics of the plant that stands already, and is empty if there is none.
A `Label` is a quantity's text, unit and decimals.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label, path_label
from solvarme.base.wording.numbers import fitted
from solvarme.base.wording.phrases import capital
from solvarme.reports import charts, theme
from solvarme.reports.page import Chart, Figure, Section, Table, Value
from solvarme.reports.plant.plant_figures import (
    HEAT,
    POWER,
    Season,
    days_axis,
    typical_week,
    week_title,
)
from solvarme.scenarios.metrics.lookup import display_of, metric_label, shown_name
from solvarme.scenarios.money.purchases import added_sizes
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.simulation import PlantYear

_COMPARED = ("solar_mwh", "solar_fraction", "dumped_mwh", "co2_t", "running_cost", "system_lcoh")
# A series that sums to less is left out of a chart.
_NOTICED_MWH = 0.05


def before_and_after(result: PlantYear) -> Table:
    """Tabulate each part's size and the main metrics, for the existing plant and the plan."""
    scenario, comparisons = result.scenario, []
    for path, part in scenario.parts().items():
        size_label, built, planned = path_label(part.spec.size_key), part.built_size, part.size
        # No pipe is laid to an empty field, so only what is really bought counts.
        if path == "network.transmission":
            planned = min(planned, built + float(added_sizes(scenario)[path]))
        comparisons.append(
            (Label(part_name(path), size_label.unit, size_label.decimals), built, planned)
        )
    display = display_of(scenario, result.metrics)
    for name in (*(f"{producer}.heat_mwh" for producer in scenario.producers), *_COMPARED):
        # A cost is shown after subsidy and tax, where those apply.
        shown_as = shown_name(name, display)
        comparisons.append(
            (metric_label(shown_as, display), result.existing[name], result.metrics[shown_as])
        )
    rows = []
    for label, *values in comparisons:
        if any(values):
            shown = fitted(label, values)
            rows.append([shown.text, *(Value(shown, value) for value in values), shown.unit])
    columns = [Label(heading) for heading in ("", "Before", "After", "Unit")]
    note = "Both plants run in the same weather and at the same prices."
    return Table("The plant before and after", columns, rows, note, wide=False)


def _heat_by_maker(
    result: PlantYear, table: pd.DataFrame, unit: str
) -> list[tuple[str, pd.Series, str]]:
    """List the name, heat and colour of each source.

    Heat counts when it is made, and not when it leaves the store. `table` is the monthly one with
    the `unit` "mwh", or the hourly one with "mw".
    """
    column = {heading.removesuffix(f"_{unit}"): table[heading] for heading in table}
    # The store's heat pump adds its electricity, and what the store gains from air and ground.
    lifted = column["heat_pump_electricity"] + column["ambient"]
    made = [
        ("Must-run heat", column["must_run"], theme.SOURCES["must_run"]),
        # Solar heat goes straight to the network, or is charged into the store.
        ("Solar", column["direct"] + column["charged"], theme.SOURCES["solar"]),
        ("The store’s heat pump", lifted, theme.SOURCES["heat_pump"]),
        *(
            (capital(name), column[f"{name}.heat"], theme.producer_colour(position))
            for position, name in enumerate(result.scenario.producers)
        ),
        # The column `backup` would include the producers and the must-run heat.
        ("Backup", column["backup_itself"], theme.SOURCES["backup"]),
        ("Unmet", column["unmet"], theme.SOURCES["unmet"]),
    ]
    return [(name, heat, colour) for name, heat, colour in made if heat.sum() > _NOTICED_MWH]


def heat_by_producer(result: PlantYear) -> Figure:
    hover = charts.hover(HEAT, "y")
    traces = [
        charts.bars(name, charts.MONTHS, heat, colour, hovertemplate=hover)
        for name, heat, colour in _heat_by_maker(result, result.monthly, "mwh")
    ]
    months = {"type": "category", "tickangle": 0, "tickfont": {"size": 11}}
    heat = charts.axis(HEAT, rangemode="tozero")
    return charts.figure(
        traces, months, heat, barmode="stack", hovermode="x unified", showlegend=True
    )


def duration_curves(result: PlantYear) -> Figure:
    # Each curve is sorted from its highest hour down, and every twelfth point is enough to draw it.
    hours = np.arange(0, len(result.hourly), 12)
    curves = [
        ("Demand", result.hourly["demand_mw"], theme.INK),
        *_heat_by_maker(result, result.hourly, "mw"),
    ]
    hover = charts.hover(POWER, "y")
    traces = [
        charts.line(
            name, hours.tolist(), np.sort(power)[::-1][hours].round(4), colour, hovertemplate=hover
        )
        for name, power, colour in curves
    ]
    hours_axis = charts.axis(Label("Time above this level", "h", 0), nticks=6)
    return charts.figure(
        traces, hours_axis, charts.axis(POWER, rangemode="tozero"), hovermode="x unified"
    )


def running_week(result: PlantYear, hourly: pd.DataFrame, *, brief: bool = False) -> Figure:
    """Draw the heat by producer, with the electricity price and the store's content below it.

    With `brief`, those two axes show their units alone, as a low chart needs.
    """
    times, hover = hourly.index.strftime("%Y-%m-%d %H:30"), charts.hover(POWER, "y")
    traces = [
        charts.line(name, times, power.round(4), colour, hovertemplate=hover)
        | {"stackgroup": "made", "fillcolor": colour, "line": {"width": 0}}
        for name, power, colour in _heat_by_maker(result, hourly, "mw")
    ]
    traces.append(
        charts.line("Demand", times, hourly["demand_mw"].round(4), theme.INK, hovertemplate=hover)
    )
    lower_panels = (
        {"stored_mwh": Label("Stored", "MWh", 0)} if result.scenario.storage.volume_m3 else {}
    )
    if "electricity_price_per_kwh" in hourly:
        lower_panels["electricity_price_per_kwh"] = display_of(result.scenario).label(
            "Power", "¤/kWh", 2
        )
    axes = {}
    for place, (column, label) in enumerate(lower_panels.items()):
        values = (label.scale * hourly[column]).round(4)
        hover_setting = {"hovertemplate": charts.hover(label, "y")}
        name = "Heat in store" if column == "stored_mwh" else "Electricity price"
        colour = theme.HOT if column == "stored_mwh" else theme.MUTED
        traces.append(
            charts.line(name, times, values, colour, yaxis=f"y{place + 2}", **hover_setting)
        )
        # Each lower panel takes 21% of the height, with a gap of 6% above it.
        domain = [0.27 * place, 0.27 * place + 0.21]
        title = Label(label.unit) if brief else label
        axes[f"yaxis{place + 2}"] = charts.axis(title, domain=domain, rangemode="tozero", nticks=3)
    heat_axis = charts.axis(POWER, rangemode="tozero", domain=[0.27 * len(lower_panels), 1])
    days = days_axis() | {"anchor": "y2" if lower_panels else "y"}
    height = 330 + 130 * len(lower_panels)
    return charts.figure(traces, days, heat_axis, height=height, hovermode="x unified", **axes)


def producer_sections(result: PlantYear) -> Iterator[Section]:
    if result.existing:
        yield Section("What changes", [before_and_after(result)])
    if result.scenario.producers:
        seasons: tuple[Season, ...] = ("winter", "summer")
        blocks = [
            Chart(
                "Heat by producer",
                heat_by_producer(result),
                "The heat that goes into the store is included.",
            ),
            Chart("Duration curves", duration_curves(result), "Each curve is sorted on its own."),
            *(
                Chart(
                    f"{week_title(result, season)}, by producer",
                    running_week(result, typical_week(result, season)),
                )
                for season in seasons
            ),
        ]
        text = (
            "In each hour the cheapest producers run first. Heat above the demand goes into the "
            "store, and the store covers what is missing below it. Minimum loads, starting costs "
            "and reserve markets are not modelled."
        )
        yield Section("The producers", blocks, text)
