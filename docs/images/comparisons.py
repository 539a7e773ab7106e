"""The charts of docs/validation.md: what was measured or published, beside what is computed."""

import numpy as np
import other_plants
import validate

import solvarme
from solvarme.base.wording.labels import Label
from solvarme.reports import charts, theme
from solvarme.reports.page import Chart
from solvarme.scenarios.field_tools.yields import compare_fields

YIELD = Label("Yield", "kWh/m²", 0)


def _pairs(names, measured, computed, label, spread=None):
    theirs = charts.bars("Measured", names, measured, theme.CLOUD)
    if spread is not None:
        theirs["error_y"] = {"array": list(spread), "color": theme.INK, "thickness": 1.2}
    ours = charts.bars("Computed", names, computed, theme.ACCENT)
    return charts.figure([theirs, ours], {"type": "category"}, charts.axis(label), height=300)


def taars_published():
    paper, traces = other_plants.TAARS, []
    got = solvarme.evaluate("taars", {"network.demand_scale": paper.index})
    plates = (got["flat.yield_kwh_m2"] + got["foil.yield_kwh_m2"]) / 2
    found = (plates, got["trough.yield_kwh_m2"], got["net_yield_kwh_m2"])
    more = 100 * (paper.index - 1)
    for at, name in enumerate(("Flat plates", "Troughs", "Delivered")):
        colour, symbol = theme.series_colour(at), theme.SYMBOLS[at]
        traces.append(charts.line(f"{name}, computed", more, found[at], colour))
        traces.append(
            charts.points(f"{name}, published", more, paper.iloc[:, at], colour, symbol, 9)
        )
    figure = charts.figure(traces, charts.axis(Label("More demand", "%")), charts.axis(YIELD))
    return Chart("Taars against the published simulation", figure)


def taars_measured():
    got = solvarme.simulate("taars-measured-year").metrics
    plates = (got["flat.yield_kwh_m2"] + got["foil.yield_kwh_m2"]) / 2
    computed = [plates, got["trough.yield_kwh_m2"], 1000 * got["collected_mwh"] / got["area_m2"]]
    measured = [448, 354, 4_100_000 / got["area_m2"]]  # Tian 2018
    figure = _pairs(["Flat plates", "Troughs", "All fields"], measured, computed, YIELD)
    return Chart("Taars against its measured year", figure)


def dronninglund():
    months = solvarme.simulate("dronninglund-as-built").monthly
    year, drawn = months.sum(), months["discharged_mwh"] + months["heat_pump_source_mwh"]
    rows = {  # The lowest and the highest of 2015 to 2017, and the computed figure.
        "Collected": (15_121, 16_793, year["collected_mwh"]),
        "Into the pit": (11_116, 12_761, year["charged_mwh"]),
        "Lost from it": (388, 1275, year["store_loss_mwh"]),
        "Out in January": (887, 887, drawn[1]),
        "Out in November": (934, 934, drawn[11]),
        "To the heat pump": (4019, 5398, year["heat_pump_source_mwh"]),
    }
    low, high, computed = np.array(list(rows.values())).T
    figure = _pairs(rows, (low + high) / 2, computed, Label("Heat", "MWh", 0), (high - low) / 2)
    return Chart("Dronninglund against 2015 to 2017, with the range of those years", figure)


def logged_field(name, fit):
    even = fit.monthly[1::2]
    figure = _pairs(charts.MONTHS[1::2], even["measured_kwh_m2"], even["modelled_kwh_m2"], YIELD)
    return Chart(f"{name}: the even months, predicted from a fit on the odd ones", figure)


def thisted():
    result = compare_fields(solvarme.load_scenario("thisted"), other_plants.THISTED_C)
    table = other_plants.thisted(result)
    traces = [
        charts.line(str(name), other_plants.THISTED_C, own, theme.series_colour(at))
        | {"mode": "lines+markers"}
        for at, (name, own) in enumerate((100 * table["off"]).groupby(table["field"], sort=False))
    ]
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -10, "y1": 10}
    band |= {"fillcolor": theme.faded(theme.CLOUD, 0.3), "line": {"width": 0}, "layer": "below"}
    axes = (Label("Mean temperature", "°C"), Label("Above the published", "%"))
    figure = charts.figure(traces, *map(charts.axis, axes), shapes=[band])
    return Chart("Thisted: yield over irradiation, with the band of 10%", figure)


def all_charts():
    """By the names of their pictures."""
    return {
        "taars-published": taars_published(),
        "taars-measured": taars_measured(),
        "dronninglund": dronninglund(),
        "graz": logged_field("Graz", validate.graz_fit(months=validate.ODD_MONTHS)),
        "condat": logged_field("Condat", validate.condat_fit(validate.condat_log())),
        "thisted": thisted(),
    }
