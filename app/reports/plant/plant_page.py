"""The report on one plant.

`result` is the plant's simulated year: its `metrics` by name, and its `monthly` (MWh) and `hourly`
(MW) tables. `result.existing` holds the metrics of the plant that stands already, and is empty if
there is none. `case` is the plan's business case: `case.has(name)` tells whether a metric has a
value, `case.say(name)` formats it with its unit, and `case.note(name)` gives its small print.

`net_lcoh` is the levelised cost of the added solar heat, and `system_lcoh` that of all heat. A
`display` says how money is shown. It is `adjusted` if subsidy, tax or a residual value count, and
`shown_name` then names the cost with them. A `Label` is a quantity's text, unit and decimals.
`fitted` switches a label to millions where sums of money are large.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solvarme.base.wording.labels import Label, path_label
from solvarme.base.wording.numbers import amount, fitted, has_value, number
from solvarme.base.wording.phrases import capital, listing
from solvarme.reports import charts
from solvarme.reports.assumptions.groups import assumptions, provenance
from solvarme.reports.assumptions.money import prices_sentence
from solvarme.reports.business.case import BusinessCase
from solvarme.reports.business.sections import break_even_table, business_section, cash_section
from solvarme.reports.page import Block, Chart, Headline, Page, Section, Table, Value
from solvarme.reports.plant import plant_figures, schematic
from solvarme.reports.plant.plant_figures import Season
from solvarme.reports.plant.producer_sections import before_and_after, producer_sections
from solvarme.reports.terms import (
    additions,
    glossary,
    sentences,
)
from solvarme.scenarios.metrics.declared import METRICS
from solvarme.scenarios.metrics.lookup import display_of, shown_name, with_role
from solvarme.scenarios.metrics.metric import Role
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.simulation import PlantYear

_SOLAR_FRACTION = Label("Solar fraction", "%", 0)


@dataclass(frozen=True)
class Origin:
    """The row of a study that a plant was taken from."""

    description: str
    given: Mapping[str, Any]
    """The metrics of the study's scenario before the study changed it, to compare with."""


def case_of(result: PlantYear) -> BusinessCase:
    display = display_of(result.scenario, result.metrics)
    return BusinessCase(
        result.scenario,
        result.metrics,
        display,
        result.cash_flow,
        result.sensitivity,
        result.break_even,
    )


def _what_to_build(result: PlantYear) -> str:
    scenario, areas_m2 = result.scenario, defaultdict[str, float](float)
    for field in scenario.fields.values():
        areas_m2[field.collector.traits.plural] += field.area_m2
    items = [
        f"{amount(Label('', 'm²', 0), area_m2)} of {kind}"
        for kind, area_m2 in areas_m2.items()
        if area_m2
    ]
    if scenario.storage.volume_m3:
        size = amount(Label("", "m³", 0), scenario.storage.volume_m3)
        items.append(f"a {scenario.storage.kind} of {size}")
    if scenario.heat_pump.capacity_mw:
        size = amount(Label("", "MW", 2), scenario.heat_pump.capacity_mw)
        kind = "an absorption" if scenario.heat_pump.kind == "absorption" else "a"
        items.append(f"{kind} heat pump of {size}")
    return listing(items)


def plant_answer(result: PlantYear, origin: Origin | None = None) -> str:
    """Say what the plant has or adds, and whether that pays."""
    case = case_of(result)
    verdict = case.verdict(origin.given if origin else None)
    if result.existing:
        added = additions(result.scenario)
        opening = (
            f"The plan adds {added}." if added else "This plan adds nothing to the existing plant."
        )
        verdict = verdict or (
            f"Solar heat covers {case.say('solar_fraction')} of the demand, and all heat costs "
            f"{case.say('system_lcoh')}."
        )
    elif case.has("net_lcoh"):
        opening = f"The plant has {_what_to_build(result)}."
    else:
        opening = "This plant delivers no solar heat, so solar heat has no cost to show."
        if case.has("system_lcoh"):
            verdict = verdict or f"All heat costs {case.say('system_lcoh')}."
    return f"{opening} {verdict}".strip()


def plant_headlines(result: PlantYear, case: BusinessCase) -> list[Headline]:
    """Return the numbers at the top of the page: each metric that is declared a headline.

    Each has its label, its value, its key in `summary.json` and a note.
    """
    replaced_cost = plant_figures.replaced_cost(result)
    solar_cost_name = shown_name("net_lcoh", case.display)
    notes = {
        solar_cost_name: "only for plans that add solar heat, and no producer"
        if result.existing
        else "no solar heat is delivered",
        "solar_fraction": f"{case.say('solar_mwh')} of {case.say('demand_mwh')} a year",
        "investment": "for what is added" if result.existing else "",
    }
    if has_value(replaced_cost):
        is_taxed = result.scenario.economics.tax_rate and case.display.adjusted
        after_tax = " after tax" if is_taxed else ""
        notes[solar_cost_name] = (
            f"replaces heat at {amount(case.label(solar_cost_name), replaced_cost)}{after_tax}"
        )
    names = (shown_name(name, case.display) for name in with_role(Role.HEADLINE))
    return [
        Headline(
            case.label(name), result.metrics[name], [name], case.note(name) or notes.get(name, "")
        )
        for name in names
        if name in result.metrics
    ]


def _fields_table(result: PlantYear) -> Table:
    rows = []
    for name, field in result.scenario.fields.items():
        if field.area_m2:
            light_kwh_m2, heat_kwh_m2 = (
                result.metrics[f"{name}.{quantity}_kwh_m2"] for quantity in ("irradiation", "yield")
            )
            efficiency = heat_kwh_m2 / light_kwh_m2 if light_kwh_m2 else None
            rows.append([capital(name), field.area_m2, light_kwh_m2, heat_kwh_m2, efficiency])
    columns = [Label("Field"), Label("Area", "m²", 0), Label("Sunlight", "kWh/m²", 0)]
    columns += [Label("Yield", "kWh/m²", 0), Label("Efficiency", "%", 0)]
    note = "Later fields in the flow run hotter, and so lose more."
    return Table("Each field’s year", columns, rows, note if len(rows) > 1 else "")


def _year_table(result: PlantYear) -> Table:
    """Tabulate the headlines and every other metric that is not zero, with those of money first."""
    values, rows, display = result.metrics, [], display_of(result.scenario, result.metrics)
    for name, metric in sorted(METRICS.items(), key=lambda item: not item[1].is_of_money):
        if name not in values:  # A stored result may be older than the metric.
            continue
        value, label = values[name], metric.label(display)
        # A value that is rounded to zero counts as zero.
        is_nonzero = has_value(value) and number(label, value).strip("0.")
        # With no subsidy, tax or residual value, an adjusted cost equals the plain one.
        is_duplicate = not display.adjusted and any(
            name == declared.adjusted for declared in METRICS.values()
        )
        if Role.HEADLINE in metric.roles or (is_nonzero and not is_duplicate):
            label = fitted(label, [value])
            words = f"{label.text} ({metric.term})" if metric.term else label.text
            if name == "backup_mwh" and result.scenario.producers:
                words = "Heat from producers and backup"
            rows.append([words, Value(label, value), label.unit])
    return Table("The year in figures", [Label(""), Label(""), Label("Unit")], rows, wide=False)


def plant_tables(result: PlantYear) -> list[Table]:
    """Return those of the report's tables that the terminal shows too."""
    changes = [before_and_after(result)] if result.existing else []
    tables = (
        *changes,
        _year_table(result),
        _fields_table(result),
        *break_even_table(case_of(result)),
    )
    return [table for table in tables if table.rows]


def _monthly_table(result: PlantYear) -> Table:
    monthly = result.monthly
    heat = {
        plant_figures.source_name(result, key): heat_mwh
        for key, heat_mwh in plant_figures.sources(monthly, "mwh").items()
    }
    heat = {"Demand": monthly["demand_mwh"], **heat}
    for name in ("Collected", "Defocused", "Dumped"):
        if (column := monthly[f"{name.lower()}_mwh"]).sum() >= 0.5:
            heat[name] = column
    months = pd.DataFrame(heat | {"solar": monthly["solar_mwh"]}).set_axis(charts.MONTHS)
    months.loc["Year"] = months.sum()
    months.insert(0, "share", months.pop("solar") / months["Demand"].where(months["Demand"] > 0))
    rows = list(months.itertuples(name=None))
    columns = [Label("Month"), _SOLAR_FRACTION, *(Label(name, "MWh", 0) for name in heat)]
    return Table("Month by month", columns, rows, has_total=True)


def _cost_table(result: PlantYear, case: BusinessCase) -> Table:
    metrics, invested = result.metrics, result.investment_by_item
    rows = [[part_name(key), invested.get(key), cost] for key, cost in result.cost_per_kwh.items()]
    rows.append(["Total", metrics["investment"], metrics["net_lcoh"]])
    per_kwh = case.display.label("Cost", "¤/kWh", 3)
    note = "Sums of money are rounded to three digits. A part’s cost includes its renewals."
    if case.display.adjusted:
        note += " The costs are before subsidy and tax."
    columns = [Label("Item"), case.label("investment"), per_kwh]
    return Table("Investment and cost by item", columns, rows, note, wide=False, has_total=True)


def _week_chart(result: PlantYear, season: Season) -> Chart:
    return Chart(plant_figures.week_title(result, season), plant_figures.week(result, season))


def _sections(result: PlantYear, case: BusinessCase) -> Iterator[Section]:
    scenario, delivers_solar = result.scenario, has_value(result.metrics["net_lcoh"])
    has_collectors = result.metrics["area_m2"] > 0
    width_px = schematic.STATION_WIDTH_PX * len(schematic.stations(result))
    drawing = Chart(
        "Fields, store and network",
        schematic.schematic(result),
        "Each part has its size, and the heat that it gives in a year. Hot water flows towards "
        "the network, and cold water returns. The drawing shows the parts, not the piping.",
        narrow=(width_px, schematic.schematic(result, across=False)),
    )
    yield from business_section(case)
    yield Section("The plant", [drawing, _fields_table(result)] if has_collectors else [drawing])
    yield from producer_sections(result)
    monthly = Chart("Monthly heat by source", plant_figures.monthly_heat(result))
    yield Section("Where the heat comes from", [monthly, _monthly_table(result)])
    if delivers_solar:
        costs = Chart(
            f"Cost of each {case.display.per}", plant_figures.cost_per_kwh(result), wide=False
        )
        yield Section("What it costs", [costs, _cost_table(result, case)])
    elif result.existing and result.metrics["investment"]:
        rows = [
            [part_name(key), investment]
            for key, investment in result.investment_by_item.items()
            if investment
        ]
        rows.append(["Total", result.metrics["investment"]])
        columns = [Label("Item"), case.label("investment")]
        yield Section(
            "What it costs",
            [Table("Investment by item", columns, rows, wide=False, has_total=True)],
        )
    energy: list[Block] = [_year_table(result)]
    if has_collectors:
        note = (
            "Sunlight is that on unshaded collectors; for concentrators, only the direct beam. "
            "Concentrators defocus when their heat is not wanted. Other surplus must be dumped."
        )
        flow = Chart(
            "From sunlight to the network", plant_figures.energy_flow(result), note, wide=False
        )
        energy.insert(0, flow)
    yield Section("Where the energy goes", energy)
    running = [_week_chart(result, "summer"), _week_chart(result, "spring")]
    if scenario.storage.volume_m3:
        title = f"Temperatures in the {scenario.storage.kind}"
        running.insert(0, Chart(title, plant_figures.store_temperatures(result), "Daily means."))
    text = (
        "Each week is typical of its season: half of the season’s weeks are sunnier, and half "
        "duller. Heat that is collected beyond the demand is stored while there is room."
    )
    yield Section("How it runs", running, text)
    yield from cash_section(case)


def plant_page(result: PlantYear, origin: Origin | None = None) -> Page:
    # `origins` says where each price comes from. `origin` is the study's row, if there is one.
    case, origins = case_of(result), result.inputs.get("prices", {})
    return Page(
        "Plant report",
        result.scenario.name,
        plant_answer(result, origin),
        plant_headlines(result, case),
        sentences(result.notices),
        list(_sections(result, case)),
        [*assumptions(result.scenario, [origins]), glossary()],
        ([("Design", origin.description)] if origin else []) + provenance(result.inputs),
        prices_sentence(origins),
    )


def _series_sheet(title: str, time_heading: str, times: list[Any], series: pd.DataFrame) -> Table:
    radiation_names = {"ghi_w_m2": "GHI", "dni_w_m2": "DNI", "dhi_w_m2": "DHI"}
    columns = [
        Label(radiation_names[name], "W/m²", 0)
        if name in radiation_names
        # `path_label` reads a name and a unit from a key, and a field's name from after `fields.`.
        else path_label(f"fields.{name}")
        for name in series
    ]
    rows = [[time, *row] for time, row in zip(times, series.to_numpy().tolist(), strict=True)]
    return Table(title, [Label(time_heading), *columns], rows)


def plant_sheets(result: PlantYear) -> Iterator[Table]:
    """Yield the tables that the workbook holds beyond those of the page."""
    case = case_of(result)
    labels = {name: case.label(name) for name in result.metrics}
    rows = [
        [label.text, Value(label, result.metrics[name]), label.unit, name]
        for name, label in labels.items()
    ]
    yield Table("Metrics", [Label(heading) for heading in ("Metric", "Value", "Unit", "Key")], rows)
    yield _series_sheet("Monthly", "Month", list(charts.MONTHS), result.monthly)
    hours = list(result.hourly.index.strftime("%m-%d %H:%M"))
    yield _series_sheet("Hourly", "Hour from", hours, result.hourly)
