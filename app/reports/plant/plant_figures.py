"""The charts of one plant's year.

`result` is the plant's simulated year: its `metrics` by name, and its `monthly` (MWh) and `hourly`
(MW) tables. `result.existing` holds the metrics of the plant that stands already, and is empty if
there is none.

Must-run heat, such as waste heat, is taken first. Solar heat goes `direct` to the network or
through the store, from which it is `discharged` or lifted by the heat pump (`heat_pump_source`).
`backup` is all heat from other sources, must-run heat included. Surplus is shed: concentrators are
`defocused`, and other heat is `dumped`. An ORC makes electricity from heat.

The levelised costs per kWh are `net_lcoh` for the added solar heat, `system_lcoh` for all heat, and
`backup_lcoh` for all heat without the plan. `display_of` says how money is shown; it is `adjusted`
if subsidy, tax or a residual value count, and `shown_name` then names the cost with them.
"""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import number
from solvarme.model.costs import ratio
from solvarme.model.finance.timeline import Timeline
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.scenarios.metrics.lookup import display_of, shown_name
from solvarme.scenarios.money.costing import renewed_fields, terms_of
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.simulation import PlantYear

Season = Literal["summer", "spring", "winter"]

HEAT = Label("Heat", "MWh", 0)
POWER = Label("Heat", "MW", 2)
_TEMPERATURE = Label("Temperature", "°C", 0)
SOURCE_NAMES = {
    "must_run": "Must-run heat",
    "solar": "Solar, direct",
    "stored": "Solar, stored",
    "heat_pump": "Solar, by heat pump",
    "ambient": "From the air and the ground",
    "electricity": "Heat pump electricity",
    "backup": "Backup",
    "unmet": "Unmet",
}
# These are the months of the northern hemisphere.
_SEASON_MONTHS = {"summer": (6, 7, 8), "spring": (3, 4, 5), "winter": (12, 1, 2)}
# A series that sums to less is left out of a chart.
_NOTICED_MWH = 0.05


def sources(table: pd.DataFrame, unit: str) -> dict[str, pd.Series]:
    """Split the demand by where its heat comes from, in the order of serving.

    `table` is the monthly one with the `unit` "mwh", or the hourly one with "mw". The keys of the
    result are those of `theme.SOURCES`.
    """
    must_run, stored, lifted = (
        table[f"{flow}_{unit}"] for flow in ("must_run", "discharged", "heat_pump_source")
    )
    ambient = table.get(f"ambient_{unit}", 0 * stored)
    returned = table.get(f"returned_{unit}", 0 * stored)
    # The store also gives heat that it gained from its surroundings, or got from producers.
    solar_share = (1 - (ambient + returned) / (stored + lifted)).fillna(0.0)
    heat_by_source = {
        "must_run": must_run,
        "solar": table[f"direct_{unit}"],
        "stored": stored * solar_share,
        "heat_pump": lifted * solar_share,
        "ambient": ambient,
        "electricity": table[f"heat_pump_electricity_{unit}"],
        "backup": table[f"backup_{unit}"] - must_run,
        "unmet": table[f"unmet_{unit}"],
    }
    return {key: heat for key, heat in heat_by_source.items() if heat.sum() > _NOTICED_MWH}


def source_name(result: PlantYear, key: str) -> str:
    return (
        "Producers and backup"
        if key == "backup" and result.scenario.producers
        else SOURCE_NAMES[key]
    )


def monthly_heat(result: PlantYear) -> Figure:
    hover = charts.hover(HEAT, "y")
    traces = [
        charts.bars(
            source_name(result, key), charts.MONTHS, heat, theme.SOURCES[key], hovertemplate=hover
        )
        for key, heat in sources(result.monthly, "mwh").items()
    ]
    demand = charts.points("Demand", charts.MONTHS, result.monthly["demand_mwh"], theme.INK)
    demand["marker"] |= {"symbol": "line-ew", "size": 14, "line": {"color": theme.INK, "width": 2}}
    demand["hovertemplate"] = hover
    return charts.figure(
        [*traces, demand],
        {"type": "category", "tickangle": 0, "tickfont": {"size": 11}},
        charts.axis(HEAT, rangemode="tozero"),
        height=400,
        barmode="stack",
        hovermode="x unified",
        showlegend=True,
    )


def _waterfall(rows: Sequence[tuple[str, float, float, str, bool]], label: Label) -> Figure:
    """Draw a bar for each row, which is a name, start, change, colour and whether it is a total."""
    names, starts, changes, colours, totals = zip(*rows, strict=True)
    lows = label.scale * np.minimum(starts, np.add(starts, changes))
    lengths = label.scale * np.abs(changes)
    low, high = min(lows.min(), 0.0), max((lows + lengths).max(), 0.0)

    def totals_in_bold(texts: Sequence[str]) -> list[str]:
        return [
            f"<b>{text}</b>" if is_total else text
            for text, is_total in zip(texts, totals, strict=True)
        ]

    positions, row_axis = list(range(len(rows))), charts.named_rows(names, width=19)
    trace = charts.bars(label.text, lengths, positions, list(colours))
    trace |= {"orientation": "h", "base": lows.tolist(), "hoverinfo": "skip", "cliponaxis": False}
    trace |= {
        "text": totals_in_bold([number(label, change) for change in changes]),
        "textposition": "outside",
    }
    return charts.figure(
        [trace | {"constraintext": "none"}],
        # The axis is longer than the bars, to leave room for their numbers.
        charts.axis(label, range=[low, high + 0.27 * (high - low) or 1], nticks=5, tickangle=0),
        row_axis | {"ticktext": totals_in_bold(row_axis["ticktext"])},
        height=70 + 36 * len(rows),
        bargap=0.3,
    )


def _all_fields_mwh(result: PlantYear, quantity: str) -> float:
    return float(
        sum(result.monthly[f"{name}.{quantity}_mwh"].sum() for name in result.scenario.fields)
    )


def energy_steps(result: PlantYear) -> list[tuple[str, float, bool]]:
    """List the steps from sunlight to the network: each name, its MWh and whether it is a total."""
    metrics, scenario = result.metrics, result.scenario
    sunlight, absorbed = _all_fields_mwh(result, "sunlight"), _all_fields_mwh(result, "absorbed")
    store_loss, ambient = float(result.monthly["store_loss_mwh"].sum()), metrics.get("ambient_mwh")
    # The loss of heat that producers put into the store is no loss of solar heat.
    store_loss -= metrics.get("producer_loss_mwh", 0.0)
    if ambient:  # What the store gained beyond all losses is no solar heat.
        store_loss = 0.0
    concentrates = any(
        field.collector.concentrates and field.area_m2 for field in scenario.fields.values()
    )
    steps = [
        ("Sunlight on the fields", sunlight, True),
        ("Shading and optics", absorbed - sunlight, False),
        ("Defocused", -metrics["defocused_mwh"], False),
        (
            "Collectors’ heat loss",
            metrics["collected_mwh"] + metrics["defocused_mwh"] - absorbed,
            False,
        ),
        ("Collected", metrics["collected_mwh"], True),
        ("Lost from pipes", store_loss - metrics["loss_mwh"], False),
        ("ORC electricity", -metrics["electricity_mwh"], False),
        ("Dumped", -metrics["dumped_mwh"], False),
        ("Lost from the store" if store_loss >= 0 else "Gained by the store", -store_loss, False),
        ("Change in stored heat", -metrics["stored_change_mwh"], False),
        ("Solar heat to the network", metrics["solar_mwh"], True),
    ]
    # That nothing is shed is worth seeing, too.
    always = {"Dumped", "Defocused"} if concentrates else {"Dumped"}
    return [
        (name, energy_mwh, is_total)
        for name, energy_mwh, is_total in steps
        if is_total or name in always or abs(energy_mwh) >= 0.5
    ]


def energy_flow(result: PlantYear) -> Figure:
    colours = {"Defocused": theme.MARK, "Dumped": theme.MARK, "ORC electricity": theme.ACCENT}
    rows, level = [], 0.0
    for name, energy_mwh, is_total in energy_steps(result):
        start = 0.0 if is_total else level
        colour = theme.SOURCES["solar"] if is_total else colours.get(name, theme.LOSS)
        rows.append((name, start, energy_mwh, colour, is_total))
        level = start + energy_mwh
    return _waterfall(rows, Label("Energy in a year", "MWh", 0))


def cost_per_kwh(result: PlantYear) -> Figure:
    """Draw how each item adds to the cost of solar heat, beside the cost that it replaces."""
    scenario, metrics = result.scenario, result.metrics
    display = display_of(scenario, metrics)
    colours = {
        f"fields.{field}": theme.field_colour(position)
        for position, field in enumerate(scenario.fields)
    }
    colours |= {"storage": theme.SOURCES["stored"], "heat_pump": theme.SOURCES["heat_pump"]}
    rows, level = [], 0.0
    for key, cost in result.cost_per_kwh.items():
        name = (
            "Electricity, less sales" if key == "electricity" and metrics["electricity_mwh"] else ""
        )
        rows.append((name or part_name(key), level, cost, colours.get(key, theme.LOSS), False))
        level += cost
    solar = metrics[shown_name("net_lcoh", display)]
    if display.adjusted:
        rows.append(("Subsidy and tax", level, solar - level, theme.LOSS, False))
    replaced = "Heat that it replaces" if result.existing else "Backup heat that it replaces"
    rows += [
        ("Solar heat", 0.0, solar, theme.SOURCES["solar"], True),
        (replaced, 0.0, replaced_cost(result), theme.SOURCES["backup"], True),
    ]
    return _waterfall(rows, display.label("Cost", "¤/kWh", 3))


def replaced_cost(result: PlantYear) -> float:
    """Return what each kWh from the solar plant saves at the backup, levelised like its own cost.

    It differs from `backup_lcoh` where prices change with the season or must-run heat is bought.
    Where the cost is shown after tax, so is this.
    """
    metrics, scenario = result.metrics, result.scenario
    # The timeline lays out yearly flows over the plan's years, and discounts them.
    timeline = Timeline(terms_of(scenario))
    collected_mwh = [result.monthly[f"{name}.collected_mwh"].sum() for name in scenario.fields]
    # These are the present values of 1 a year that stays level, that falls as the collectors
    # degrade, and that falls but recovers when the plan's fields are bought again.
    level_factor, old_factor, new_factor = (
        timeline.present(flow)[0]
        for flow in (
            timeline.level,
            timeline.ageing(renewed=()),
            timeline.ageing(renewed_fields(scenario, collected_mwh)),
        )
    )
    # The present value of what the plan saves, after paying for the solar plant.
    gain = (metrics["backup_lcoh"] - metrics["system_lcoh"]) * metrics["demand_mwh"] * level_factor
    new_mwh, old_mwh = (
        sum(
            figures.get(f"{source}_mwh", 0.0)
            for source in ("solar", "ambient", "heat_pump_electricity")
        )
        for figures in (metrics, result.existing)
    )
    after_tax_share = 1 - scenario.economics.tax_rate * display_of(scenario, metrics).adjusted
    # A kWh replaces its own cost, plus the gain for each discounted kWh that the plan adds.
    return after_tax_share * (
        metrics["net_lcoh"] + float(ratio(gain, new_factor * new_mwh - old_factor * old_mwh))
    )


def store_temperatures(result: PlantYear) -> Figure:
    # The store's layers are numbered from the top.
    layers = result.hourly.filter(regex=r"^layer_\d+_c$")
    daily_c = layers.to_numpy().reshape(-1, 24, layers.shape[1]).mean(axis=1).round(2)
    days = result.hourly.index[::24].strftime("%Y-%m-%d")
    curves = (
        ("Top", daily_c[:, 0], theme.HOT),
        ("Mean", daily_c.mean(axis=1).round(2), theme.INK),
        ("Bottom", daily_c[:, -1], theme.COLD),
    )
    hover = charts.hover(_TEMPERATURE, "y")
    traces = [
        charts.line(name, days, temperatures_c, colour, hovertemplate=hover)
        for name, temperatures_c, colour in curves
    ]
    traces[1]["line"] |= {"width": 1.2, "dash": "dot"}
    return charts.figure(
        traces,
        charts.months_axis(),
        charts.axis(_TEMPERATURE),
        height=320,
        hovermode="x unified",
    )


def typical_week(result: PlantYear, season: Season) -> pd.DataFrame:
    """Return the hourly rows of the season's week with the median sunshine.

    Any seven days in a row within the season count as a week.
    """
    months = np.array(_SEASON_MONTHS[season])
    southern = result.latitude_deg < 0
    # Without a latitude, a December that is sunnier than June shows the southern hemisphere.
    if np.isnan(result.latitude_deg):
        by_month = result.hourly["ghi_w_m2"].groupby(result.hourly.index.month).mean()
        southern = by_month[12] > by_month[6]
    if southern:
        # Shift the season by six months.
        months = (months + 5) % 12 + 1
    hourly, seven_days = result.hourly, np.ones(7)
    in_season = np.convolve(hourly.index[::24].month.isin(months), seven_days, "valid") == 7
    week_radiation = np.convolve(
        hourly["ghi_w_m2"].to_numpy().reshape(-1, 24).sum(axis=1), seven_days, "valid"
    )
    starts = np.flatnonzero(in_season)
    first_day = starts[np.argsort(week_radiation[starts], kind="stable")[len(starts) // 2]]
    return hourly.iloc[24 * first_day : 24 * (first_day + 7)]


def dates_of(hourly: pd.DataFrame) -> str:
    first, last = hourly.index[[0, -1]]
    return f"{first.day} {first.month_name()} to {last.day} {last.month_name()}"


def week_title(result: PlantYear, season: Season) -> str:
    return f"A {season} week: {dates_of(typical_week(result, season))}"


def days_axis() -> dict[str, Any]:
    # One tick for each day, given in milliseconds.
    days = {"dtick": 86_400_000, "tickformat": "%-d<br>%b", "ticklabelmode": "period"}
    return {"type": "date", "hoverformat": "%-d %B, %H:%M", "tickangle": 0, **days}


def week(result: PlantYear, season: Season) -> Figure:
    return heat_in_hours(result, typical_week(result, season))


def heat_in_hours(result: PlantYear, hourly: pd.DataFrame) -> Figure:
    """Draw these hours' demand, stacked by source, with the heat that is collected and shed."""
    times = (hourly.index + pd.Timedelta(minutes=30)).strftime("%Y-%m-%d %H:%M")

    def curve(name: str, power: pd.Series, colour: str, **style: Any) -> charts.Trace:
        trace = charts.line(name, times, power.round(5), colour)
        trace["line"] |= style
        return trace | {"hovertemplate": charts.hover(POWER, "y")}

    traces = [
        curve(source_name(result, key), power, theme.SOURCES[key], width=0)
        | {"stackgroup": "demand", "fillcolor": theme.SOURCES[key]}
        for key, power in sources(hourly, "mw").items()
    ]
    traces.append(curve("Demand", hourly["demand_mw"], theme.INK, width=1.2))
    traces.append(curve("Collected", hourly["collected_mw"], theme.ACCENT, width=1.5))
    for name, dash in (("Defocused", "dot"), ("Dumped", "solid")):
        if (shed := hourly[f"{name.lower()}_mw"]).sum() > _NOTICED_MWH:
            # Draw the curve only where heat is shed and an hour either side, not along zero.
            near_shedding = shed.rolling(3, center=True, min_periods=1).max() > 1e-6
            traces.append(curve(name, shed.where(near_shedding), theme.MARK, width=1.5, dash=dash))
    return charts.figure(
        traces,
        days_axis(),
        charts.axis(POWER, rangemode="tozero"),
        height=330,
        hovermode="x unified",
    )
