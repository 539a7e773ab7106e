"""A plan's cash flow as a table, what moves its net present value, and where that is zero."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.paths import value_at, with_values
from solvarme.model.year import Array
from solvarme.scenarios.plant.batch import Batch, run_batch
from solvarme.scenarios.plant.town import Town
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import given

_KEYS = {
    "investment": "economics.investment_scale",
    "fuel_prices": "economics.fuel_price_scale",
    "electricity_prices": "economics.electricity_price_scale",
    "demand": "network.demand_scale",
    "discount_rate": "economics.discount_rate",
    "pit_loss": "storage.loss_scale",
}
# Each input is moved this far both ways: by a share of itself, or a rate by points.
_STEPS = {
    "investment": 0.2,
    "fuel_prices": 0.2,
    "electricity_prices": 0.2,
    "demand": 0.1,
    "yield": 0.1,
    "discount_rate": 0.02,
}
# Built pits have lost from 0.7 to over 2 times what was expected.
_PIT_LOSS_FACTOR = 2.0
BREAK_EVENS = ("investment", "fuel_prices")
_FACTORS = np.concatenate([[0.0], np.geomspace(0.05, 1, 15), np.geomspace(1.1, 100, 16)])
_MOST_ROUNDS = 5
_OF_INVESTMENT = 1e-5


def cash_flow_table(batch: Batch) -> pd.DataFrame:
    """Of one design, by year from 0. `net` is the sum of the columns before it."""
    flow, loan = batch.cash_flow, batch.scenario.economics.loan
    columns = flow.items | {"net": flow.net}
    if loan:
        financing = flow.loan(loan.share, loan.rate, float(given(loan.years, flow.terms.years)))
        columns |= financing | {"owner_net": flow.net + sum(financing.values())}
    years = pd.RangeIndex(len(flow.net), name="year")
    return pd.DataFrame({name: it[:, 0] + 0.0 for name, it in columns.items()}, years)


def _npv(scenario: Scenario, town: Town, moves: Mapping[str, Array]) -> Array:
    """With each input moved as `_STEPS` has it. The existing plant follows."""
    values = {}
    for name, move in moves.items():
        of_fields = [f"fields.{it}.performance_factor" for it in scenario.fields]
        for path in of_fields if name == "yield" else [_KEYS[name]]:
            now = value_at(scenario, path)
            values[path] = now + move if name == "discount_rate" else now * (1 + move)
    count = len(next(iter(moves.values())))
    batch = run_batch(with_values(scenario, values), town, count, repeats=True)
    return np.broadcast_to(batch.appraisal["npv"], count)


def _sensitivity(scenario: Scenario, town: Town) -> dict[str, dict[str, float]]:
    signs = np.kron(np.eye(len(_STEPS)), [-1.0, 1.0])
    moves = {name: step * row for (name, step), row in zip(_STEPS.items(), signs, strict=True)}
    ends = _npv(scenario, town, moves).reshape(-1, 2).tolist()
    found = {
        name: {"step": step, "npv_if_lower": lower, "npv_if_higher": higher}
        for (name, step), (lower, higher) in zip(_STEPS.items(), ends, strict=True)
    }
    if scenario.storage.traits.in_ground and scenario.storage.volume_m3 >= 1:
        factors = np.array([1 / _PIT_LOSS_FACTOR, _PIT_LOSS_FACTOR])
        lower, higher = _npv(scenario, town, {"pit_loss": factors - 1}).tolist()
        found["pit_loss"] = {
            "step": _PIT_LOSS_FACTOR,
            "npv_if_lower": lower,
            "npv_if_higher": higher,
        }
    return found


def _break_even(scenario: Scenario, town: Town, name: str, investment: float) -> float | None:
    """The factor nearest to 1 at which the net present value changes its sign."""
    factors, factor = _FACTORS, None
    for _ in range(_MOST_ROUNDS):
        npv = _npv(scenario, town, {name: factors - 1})
        crossings = np.flatnonzero((npv[:-1] > 0) != (npv[1:] > 0))
        if not len(crossings):
            break
        at = crossings[
            np.argmin(np.abs(np.log(factors[crossings + 1] * factors[crossings] + 1e-9)))
        ]
        (low, high), (before, after) = factors[at : at + 2], npv[at : at + 2]
        factor = float(low + (high - low) * before / (before - after))
        if min(abs(before), abs(after)) <= _OF_INVESTMENT * investment:
            break
        factors = np.sort([factor, *np.linspace(low, high, len(_FACTORS) - 1)])
    return factor


def what_ifs(scenario: Scenario, town: Town, investment: float) -> dict[str, Any]:
    """`sensitivity` and `break_even`, as `summary.json` has them."""
    points: dict[str, Any] = {}
    for name in BREAK_EVENS if investment > 0 else ():
        factor, key = _break_even(scenario, town, name, investment), _KEYS[name]
        value = None if factor is None else factor * value_at(scenario, key)
        points[name] = {"factor": factor, "key": key, "value": value}
    return {"sensitivity": _sensitivity(scenario, town), "break_even": points}
