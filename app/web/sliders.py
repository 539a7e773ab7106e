"""What can be moved in a plant, and how a goal changes along each slider.

A slider moves one key of the scenario, named by its dotted `path`. A *goal* is a metric that
`GOALS` wants highest or lowest. A part is *kept* if it is built and the plan does not replace it;
its slider then starts at the built size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from math import floor, log10
from typing import Any

import numpy as np

from solvarme.base.config.paths import value_at
from solvarme.base.wording.labels import path_label
from solvarme.base.wording.numbers import amount, two_digits
from solvarme.base.wording.phrases import in_sentence
from solvarme.model.year import HOURS, Array
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.metrics.lookup import display_of, metric_label
from solvarme.scenarios.plant.assembly import load_scale
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import is_constant
from solvarme.web.goals import GOALS

# A curve has this many points, and a slider at least this many steps.
_POINTS = 25
_LEAST_STEPS = 100
# A slider for a length reaches this far beyond its lower end.
_REACH_M = 10_000.0


@dataclass(frozen=True)
class _Range:
    path: str
    low: float
    high: float
    is_price: bool = False
    varies: bool = True
    """Whether a search moves it unless the user says otherwise."""


def _part_ranges(scenario: Scenario) -> Iterator[_Range]:
    """Yield a range that suits the town for each part's size, and for a new part's further keys."""
    site, scale = SHARED_TOWNS.town(scenario).site, float(load_scale(scenario))
    demand_mwh = max(two_digits(site.mean_load_w * scale * HOURS / 1e6), 100)
    store = scenario.storage.traits
    # How far a slider reaches beyond its lower end, by the unit of the size. Areas and volumes
    # follow the demand and the kind of store, and capacities the peak load.
    reach_by_unit = {
        "m²": demand_mwh * store.slider_m2_per_mwh,
        "m³": demand_mwh * store.slider_m3_per_mwh,
        "MW": float(np.ceil(site.steps["load_w"].max() * scale / 1e6)) or 1.0,
        "m": _REACH_M,
    }
    for path, part in scenario.parts(producers_last=True).items():
        if not part.has_slider(store):
            continue
        spec, low = part.spec, max(float(part.kept_size), part.least_size)
        high, varies = low + reach_by_unit[spec.unit], spec.is_enlarged or not part.is_kept
        yield _Range(f"{path}.{spec.size_key}", low, high, varies=varies)
        for key, ends in part.further_sliders.items():
            # A replaced part follows the plan in each key that its `existing` block leaves out.
            if not part.exists or (not part.is_kept and key in part.built_values):
                yield _Range(f"{path}.{key}", *ends)


def _price_ranges(scenario: Scenario) -> Iterator[_Range]:
    """Yield the ranges of the prices. One that changes through the year is moved by its scale."""
    prices = ["economics.backup_price"]
    prices += [
        f"producers.{name}.fuel_price"
        for name, producer in scenario.producers.items()
        if producer.burns
    ]
    if scenario.economics.electricity_price_per_kwh is not None:
        prices.append("economics.electricity_price")
    for price in prices:
        value = value_at(scenario, f"{price}_per_kwh")
        if is_constant(value) and value > 0:
            yield _Range(f"{price}_per_kwh", 0, float(f"{2 * value:.2g}"), is_price=True)
        else:
            scale = value_at(scenario, f"{price}_scale") or 1.0
            yield _Range(f"{price}_scale", 0, float(f"{2 * scale:.2g}"), is_price=True)
    yield _Range("economics.investment_scale", 0.5, 1.5, is_price=True)
    yield _Range("economics.discount_rate", 0, 0.1, is_price=True)


def sliders(scenario: Scenario) -> list[dict[str, Any]]:
    """Describe each slider for the browser. Its range is widened to hold the present value."""
    described = []
    display = display_of(scenario)
    for span in (*_part_ranges(scenario), *_price_ranges(scenario)):
        part, _, key = span.path.rpartition(".")
        value = float(value_at(scenario, span.path) or 0.0)
        label = path_label(key, display)
        text = (
            label.text if part == "economics" else f"{part_name(part)}: {in_sentence(label.text)}"
        )
        low, high = min(span.low, value), max(span.high, value)
        step = _step(low, high)
        shown = {"label": text, "unit": label.unit, "scale": label.scale, "step": step}
        described.append(asdict(span) | shown | {"value": value, "low": low, "high": high})
    return described


def _step(low: float, high: float) -> float:
    # This is the largest power of ten that cuts the range into at least `_LEAST_STEPS` steps.
    return float(10.0 ** floor(log10((high - low) / _LEAST_STEPS)))


def _curve_points(low: float, high: float) -> Array:
    """Spread round values over a range, because a click sets the slider to the best of them."""
    decimals = -round(log10(_step(low, high)))
    return np.clip(np.linspace(low, high, _POINTS).round(decimals), low, high)


def curves(scenario: Scenario, goal: str, ranges: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """Work out the goal along each slider, while the others stay. All points run as one batch.

    `ranges` has each slider's `path`, `low` and `high`. The result has, by path, the slider's
    values `x`, the goal `y` at each, the position of the `best`, and its goal as `text`. A slider
    along which the goal has no value is left out.
    """
    points_of = {span["path"]: _curve_points(span["low"], span["high"]) for span in ranges}
    rows_of = {
        path: slice(position * _POINTS, (position + 1) * _POINTS)
        for position, path in enumerate(points_of)
    }
    columns = {
        path: np.full(_POINTS * len(points_of), float(value_at(scenario, path) or 0.0))
        for path in points_of
    }
    for path, values in points_of.items():
        columns[path][rows_of[path]] = values
    evaluator = Evaluator(scenario, SHARED_TOWNS)
    evaluator.check(columns)
    results = evaluator.metrics(columns, jobs=1)[goal]
    label = metric_label(goal, display_of(scenario))
    by_path = {}
    for path, values in points_of.items():
        curve = results[rows_of[path]]
        if np.isfinite(curve).any():
            best = int((np.nanargmax if GOALS[goal] == "max" else np.nanargmin)(curve))
            by_path[path] = {
                "x": values,
                "y": curve,
                "best": best,
                "text": amount(label, curve[best]),
            }
    return by_path
