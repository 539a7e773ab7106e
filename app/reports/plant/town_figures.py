"""The charts of a town's input data: its weather, and series such as its demand.

`monthly_sums` adds a year's series up over each month's hours, so W/m² become Wh/m². A `Label` is a
quantity's text, unit and decimals.
"""

import numpy as np
import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.model.year import DAYS, MONTH_DAYS, Array, WeatherYear, monthly_sums
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure

_HEIGHT_PX = 250


def monthly_weather(year: WeatherYear) -> Figure:
    light, air = Label("Radiation", "kWh/m²", 0), Label("Air", "°C", 1)
    radiations = (
        ("Global", year.ghi_w_m2, theme.SOURCES["solar"]),
        ("Direct normal", year.dni_w_m2, theme.SOURCES["stored"]),
    )
    hover = charts.hover(light, "y")
    traces = [
        charts.bars(
            name, charts.MONTHS, monthly_sums(irradiance_w_m2) / 1000, colour, hovertemplate=hover
        )
        for name, irradiance_w_m2, colour in radiations
    ]
    air_c, hover = monthly_sums(year.air_c) / 24 / MONTH_DAYS, charts.hover(air, "y")
    traces.append(
        charts.line("Air", charts.MONTHS, air_c, theme.ACCENT, yaxis="y2", hovertemplate=hover)
    )
    return charts.figure(
        traces,
        {"type": "category", "tickangle": 0},
        charts.axis(light),
        yaxis2=charts.axis(air, overlaying="y", side="right", showgrid=False, tickmode="auto"),
        height=_HEIGHT_PX,
        hovermode="x unified",
    )


def daily_range(label: Label, series: Array, colour: str) -> Figure:
    """Draw each day's mean, in a band from its lowest to its highest step.

    `series` covers one year in equal time steps.
    """
    by_day = label.scale * series.reshape(DAYS, -1)
    # Any year without a leap day will do, since the axis shows only the months.
    days = pd.date_range("2001-01-01", periods=DAYS).strftime("%Y-%m-%d")
    low, high, mean = (
        charts.line(name, days, charts.short(statistic(by_day, axis=1)), colour)
        | {"hovertemplate": charts.hover(label, "y")}
        for name, statistic in (("Lowest", np.min), ("Highest", np.max), ("Daily mean", np.mean))
    )
    edge = {"line": {"width": 0, "color": colour}, "showlegend": False}
    band = {"fill": "tonexty", "fillcolor": theme.faded(colour, 0.25)}
    return charts.figure(
        [low | edge, high | edge | band, mean],
        charts.months_axis(),
        charts.axis(label, rangemode="tozero"),
        height=_HEIGHT_PX,
        hovermode="x unified",
        showlegend=True,
    )
