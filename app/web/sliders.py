"""What can be moved in a plant, and how a goal changes along each slider."""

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

_POINTS = 25
_LEAST_STEPS = 100
_REACH_M = 10_000.0


@dataclass(frozen=True)
class _Range:
    path: str
    low: float
    high: float
    is_price: bool = False
    varies: bool = True
    """Whether a search moves it unless the user says otherwise."""


def _sizes(scenario: Scenario) -> Iterator[_Range]:
    site, scale = SHARED_TOWNS.town(scenario).site, float(load_scale(scenario))
    demand_mwh = max(two_digits(site.mean_load_w * scale * HOURS / 1e6), 100)
    store = scenario.storage.traits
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
        if not part.is_kept:
            yield from (
                _Range(f"{path}.{key}", *ends) for key, ends in part.further_sliders.items()
            )


def _prices(scenario: Scenario) -> Iterator[_Range]:
    """A price that changes through the year is moved by its scale."""
    prices = ["economics.backup_price"]
    prices += [
        f"producers.{name}.fuel_price" for name, it in scenario.producers.items() if it.burns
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
    found, display = [], display_of(scenario)
    for it in (*_sizes(scenario), *_prices(scenario)):
        (part, _, key), value = it.path.rpartition("."), float(value_at(scenario, it.path) or 0.0)
        label = path_label(key, display)
        text = (
            label.text if part == "economics" else f"{part_name(part)}: {in_sentence(label.text)}"
        )
        low, high = min(it.low, value), max(it.high, value)
        step = _step(low, high)
        shown = {"label": text, "unit": label.unit, "scale": label.scale, "step": step}
        found.append(asdict(it) | shown | {"value": value, "low": low, "high": high})
    return found


def _step(low: float, high: float) -> float:
    return float(10.0 ** floor(log10((high - low) / _LEAST_STEPS)))


def _points(low: float, high: float) -> Array:
    """Round values, since a click sets the slider to the best of them."""
    decimals = -round(log10(_step(low, high)))
    return np.clip(np.linspace(low, high, _POINTS).round(decimals), low, high)


def curves(scenario: Scenario, goal: str, ranges: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The goal along each slider, while all others stay. They are run as one batch."""
    along = {it["path"]: _points(it["low"], it["high"]) for it in ranges}
    parts = {path: slice(at * _POINTS, (at + 1) * _POINTS) for at, path in enumerate(along)}
    columns = {
        path: np.full(_POINTS * len(along), float(value_at(scenario, path) or 0.0))
        for path in along
    }
    for path, values in along.items():
        columns[path][parts[path]] = values
    evaluator = Evaluator(scenario, SHARED_TOWNS)
    evaluator.check(columns)
    results, label = (
        evaluator.metrics(columns, jobs=1)[goal],
        metric_label(goal, display_of(scenario)),
    )
    found = {}
    for path, values in along.items():
        own = results[parts[path]]
        if np.isfinite(own).any():
            best = int((np.nanargmax if GOALS[goal] == "max" else np.nanargmin)(own))
            found[path] = {"x": values, "y": own, "best": best, "text": amount(label, own[best])}
    return found
