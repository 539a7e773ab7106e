"""One design's year, as the step "Explore" shows it.

The page asks for `year_view` at each move of a slider, and for `rest_view` once the slider rests.
The *verdict* is the text that says whether the plan pays, and a *headline* is one of the key
figures above the charts.
"""

from dataclasses import replace
from typing import Any

from solvarme.base.wording.numbers import number_and_unit
from solvarme.reports.page import Figure, Headline
from solvarme.reports.plant import plant_figures, schematic
from solvarme.reports.plant.plant_page import case_of, plant_answer, plant_headlines
from solvarme.reports.plant.producer_sections import heat_by_producer, running_week
from solvarme.reports.terms import sentences
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.simulation import PlantYear, simulate_year

WEEKS = 52


def _headline(headline: Headline) -> dict[str, Any]:
    text, unit = number_and_unit(headline.label, headline.value)
    shown = {"label": headline.label.text, "text": text, "unit": unit, "note": headline.note}
    # `source` is the path to the value in summary.json, and begins with the metric's name.
    return shown | {"name": headline.source[0], "value": headline.value}


def _chart(title: str, figure: Figure) -> dict[str, Any]:
    return {"title": title, "figure": figure}


def _charts(result: PlantYear, week: int) -> dict[str, Any]:
    # Weeks count from 1, and have 168 hours each.
    first_hour = 168 * (min(max(week, 1), WEEKS) - 1)
    hours, store = result.hourly.iloc[first_hour : first_hour + 168], result.scenario.storage
    if result.scenario.producers:
        months = _chart("Heat by producer", heat_by_producer(result))
        figure = running_week(result, hours, brief=True)
    else:
        months = _chart("Monthly heat by source", plant_figures.monthly_heat(result))
        figure = plant_figures.heat_in_hours(result, hours)
    charts = {"months": months, "week": _chart(plant_figures.dates_of(hours), figure)}
    if store.volume_m3:
        figure = plant_figures.store_temperatures(result)
        charts["store"] = _chart(f"Temperatures in the {store.kind}", figure)
    return charts


def year_view(scenario: Scenario, week: int) -> dict[str, Any]:
    """Describe what is shown at once when a slider moves, with the hours of this `week`.

    The verdict lacks the sensitivity and the break-even points, which take further runs.
    """
    # `_what_ifs` is the function that works those out, and `dict` stands in with an empty result.
    result = replace(simulate_year(scenario), _what_ifs=dict)
    return {
        "verdict": plant_answer(result),
        "headlines": list(map(_headline, plant_headlines(result, case_of(result)))),
        "warnings": sentences(result.notices),
        "charts": _charts(result, week),
    }


def rest_view(scenario: Scenario) -> dict[str, Any]:
    """Describe what can wait until the slider rests: the whole verdict, and the plant's drawing."""
    result = simulate_year(scenario)
    return {"verdict": plant_answer(result), "drawing": schematic.schematic(result)}
