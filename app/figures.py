"""The reports' charts as plotly figures, for notebooks.

A plant's charts take what `simulate` returns. A study's take what `run_study` returns, or its
result folder. Names are those of the result tables' columns. `case` counts from 0, and is by
default the case that the report leads with. A chart that a result lacks raises `InputError`.
"""

import os
from pathlib import Path
from typing import Literal

import numpy as np
from plotly.graph_objects import Figure

from solvarme.base.errors import InputError
from solvarme.reports import page
from solvarme.reports.business import sections as business
from solvarme.reports.business.case import BusinessCase
from solvarme.reports.plant import plant_figures
from solvarme.reports.plant import schematic as drawing
from solvarme.reports.plant.plant_page import case_of
from solvarme.reports.study.figures import (
    clouds,
    front_figures,
    risk_figures,
    search_figures,
    sweep_figures,
)
from solvarme.reports.study.figures.front import Front
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study
from solvarme.scenarios.simulation import PlantYear
from solvarme.studies.output.result import StudyOutput, read_result
from solvarme.studies.storing.folder import jsonable

__all__ = [
    "along_front",
    "best_designs",
    "cash_flow",
    "convergence",
    "cost_per_kwh",
    "distribution",
    "energy_flow",
    "front",
    "monthly_heat",
    "parallel_coordinates",
    "profile",
    "schematic",
    "sobol_indices",
    "store_temperatures",
    "sweep",
    "tornado",
    "week",
]

_Result = StudyOutput | str | os.PathLike[str]

# A study's charts work on a `Study`, the reports' view of a result. A case is one combination of
# the study's listed values, and a `Quantity` is a column with its name, label and unit.
# - `known` has the quantities of all metrics and variables, by name.
# - `paths` has those that the cases set, and `swept` those of them that take several values.
# - `focus` is the quantity that the report leads with, and `signs` is keyed by the objectives.
# - `entries` has each case's entry in summary.json.
# - `case_number` checks a caller's case, and turns None into the leading one.
# - `choose(argument, name, among)` returns the quantity of that name, or raises `InputError`.


def __dir__() -> list[str]:
    return __all__


def _plotly(figure: page.Figure) -> Figure:
    # The reports keep a figure as a plain dict, which may hold arrays and NaN.
    return Figure(jsonable(figure))


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


def _study(result: _Result, kind: str | None = None) -> Study:
    # Return the reports' view of a result or its folder, which must be of this `kind` if given.
    study = study_of(result if isinstance(result, StudyOutput) else read_result(Path(result)))
    actual_kind = study.summary["kind"]
    _require(
        kind in (None, actual_kind),
        f"this chart needs a {kind}, and the study's kind is {actual_kind}",
    )
    return study


def _front(result: _Result, case: int | None) -> Front:
    # A `Front` is one case's Pareto front, and `whole` is the table of its designs.
    study = _study(result, "front")
    case_front = Front(study, study.case_number(case))
    _require(len(case_front.whole), "this case has no feasible design, and so no front")
    return case_front


def _sampled_metric(result: _Result, metric: str, case: int | None) -> tuple[Study, Quantity, int]:
    """Return the study, the metric's quantity and the case's number, for a chart of samples."""
    study = _study(result)
    case = study.case_number(case)
    risk = study.entries[case].get("uncertainty", {})
    _require(risk, "this case has no samples; add an uncertainty block to the study")
    return (
        study,
        study.choose("metric", metric, [study.known[name] for name in risk["statistics"]]),
        case,
    )


def schematic(result: PlantYear) -> Figure:
    """The fields, the store and the network, with their sizes."""
    return _plotly(drawing.schematic(result))


def monthly_heat(result: PlantYear) -> Figure:
    """Each month's heat by source, against the demand."""
    return _plotly(plant_figures.monthly_heat(result))


def energy_flow(result: PlantYear) -> Figure:
    """The year's energy from the sunlight to the network, loss by loss."""
    return _plotly(plant_figures.energy_flow(result))


def store_temperatures(result: PlantYear) -> Figure:
    """The daily means of the store's top, its bottom and the whole."""
    _require(result.scenario.storage.volume_m3, "this plant has no store")
    return _plotly(plant_figures.store_temperatures(result))


def week(result: PlantYear, season: Literal["summer", "spring"] = "summer") -> Figure:
    """The season's week with the median sunshine, hour by hour."""
    _require(season in ("summer", "spring"), f"season is {season!r}; give summer or spring")
    return _plotly(plant_figures.week(result, season))


def cost_per_kwh(result: PlantYear) -> Figure:
    """The net LCOH by item, beside the cost of the heat that it replaces."""
    # LCOH is the levelised cost of heat. `existing` is empty unless a plant stands already.
    lacks = "adds no solar heat alone" if result.existing else "delivers no solar heat"
    _require(np.isfinite(result.metrics["net_lcoh"]), f"this plant {lacks}")
    return _plotly(plant_figures.cost_per_kwh(result))


def _business_case(result: PlantYear | _Result) -> BusinessCase:
    # A business case holds a plant's cash flow and its sensitivity. A study's is that of the plant
    # that it recommends.
    case = case_of(result) if isinstance(result, PlantYear) else _study(result).business_case
    if case is None or case.cash_flow.empty:
        raise InputError("this result has no cash flow; it needs a plant, and release 0.2 or later")
    return case


def cash_flow(result: PlantYear | _Result) -> Figure:
    """The cumulative cash flow of a plant, or of the one that a study's answer describes."""
    return _plotly(business.cumulative_cash_flow(_business_case(result)))


def tornado(result: PlantYear | _Result) -> Figure:
    """The net present value of a plant or a study's answer, as inputs move one at a time."""
    return _plotly(business.tornado(_business_case(result)))


def sweep(result: _Result, metric: str | None = None) -> Figure:
    """A metric over the cases: a curve for one swept path, else a heat map over the first two."""
    study = _study(result)
    _require(study.paths, "this study has no cases")
    # Objectives and published figures may be expressions, which can be drawn too.
    named = [*study.signs, *(point["name"] for point in study.summary["published"])]
    choices = [
        choice
        for choice in (*study.known.values(), *map(study.quantity, named))
        if choice.is_numeric
    ]
    quantity = study.focus if metric is None else study.choose("metric", metric, choices)
    if len(study.swept) == 1:
        return _plotly(sweep_figures.curve(study, quantity, study.swept[0]))
    return _plotly(sweep_figures.heat_map(study, quantity, *study.swept[:2]))


def best_designs(result: _Result) -> Figure:
    """Each case's best design as stacked collector areas, with its cost."""
    study = _study(result, "search")
    _require(study.has_plants, "this study ran another simulator, and has no collector areas")
    return _plotly(search_figures.best_designs(study))


def convergence(result: _Result) -> Figure:
    """The best value so far, by the number of designs evaluated."""
    return _plotly(search_figures.convergence(_study(result, "search")))


def profile(result: _Result, variable: str, *, case: int | None = None) -> Figure:
    """The objective along a variable through the optimum; if no such cut was made, all designs."""
    study = _study(result, "search")
    case, quantity = study.case_number(case), study.choose("variable", variable, study.variables)
    _require(quantity in study.searched(case), f"this alternative does not vary {variable}")
    # A profile is that cut. The search makes none for another simulator, or if no design is
    # feasible.
    if "profiles" in study.entries[case]:
        return _plotly(search_figures.profile(study, quantity, case))
    _require(study.entries[case]["best"]["status"] != "failed", "every design of this case failed")
    designs = clouds.designs_of(study, case, [quantity, *study.objectives])
    return _plotly(search_figures.scatter(study, quantity, case, designs))


def front(
    result: _Result, x: str | None = None, y: str | None = None, *, case: int | None = None
) -> Figure:
    """The front over the other designs. `x` and `y` are objectives: the second and the first."""
    case_front = _front(result, case)
    study = case_front.study
    unchosen = [objective for objective in study.objectives if objective.name not in (x, y)]
    up = unchosen.pop(0) if y is None else study.choose("y", y, study.objectives)
    across = unchosen[0] if x is None else study.choose("x", x, study.objectives)
    return _plotly(front_figures.trade_off(case_front, across, up))


def along_front(result: _Result, variable: str | None = None, *, case: int | None = None) -> Figure:
    """How a variable changes along the front; by default, the fields' areas."""
    case_front = _front(result, case)
    if variable is None:
        _require(case_front.study.has_plants, "this study has no collector areas; name a variable")
        return _plotly(front_figures.areas_along(case_front))
    quantity = case_front.study.choose("variable", variable, case_front.study.variables)
    return _plotly(front_figures.along(case_front, quantity))


def parallel_coordinates(result: _Result, *, case: int | None = None) -> Figure:
    """Designs of the front as lines across all objectives and variables."""
    return _plotly(front_figures.parallel_coordinates(_front(result, case)))


def distribution(result: _Result, metric: str = "net_lcoh", *, case: int | None = None) -> Figure:
    """A metric over the samples of an uncertainty block, with its P10, P50 and P90."""
    study, quantity, case = _sampled_metric(result, metric, case)
    values = risk_figures.samples_of(study, case)[metric]
    _require(values.notna().any(), f"no sample has a value for {metric}")
    return _plotly(risk_figures.distribution(study, quantity, case))


def sobol_indices(result: _Result, metric: str = "net_lcoh", *, case: int | None = None) -> Figure:
    """Each uncertain input's share of a metric's variance."""
    study, quantity, case = _sampled_metric(result, metric, case)
    has_indices = metric in study.entries[case]["uncertainty"]["sobol"]
    _require(has_indices, f"{metric} has no Sobol indices: it is constant, or lacks some values")
    return _plotly(risk_figures.sobol_indices(study, quantity, case))
