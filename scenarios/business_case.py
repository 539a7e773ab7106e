"""A plan's cash flow as a table, what moves its net present value, and where that is zero.

The *plan* is the plant that the scenario describes, and its cash flow is counted against the plant
that exists today. An *input* is an uncertain figure that is varied, such as `investment` or
`demand`. `town` holds the year's weather, load and prices.
"""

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

# The scenario key behind each input. `yield` has one in each field, its `performance_factor`.
_INPUT_PATHS = {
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
# The search for a break-even point first tries these factors on the input.
_FIRST_FACTORS = np.concatenate([[0.0], np.geomspace(0.05, 1, 15), np.geomspace(1.1, 100, 16)])
_MOST_ROUNDS = 5
# It ends when the net present value is within this share of the investment from zero.
_NPV_TOLERANCE_SHARE = 1e-5


def cash_flow_table(batch: Batch) -> pd.DataFrame:
    """Tabulate the cash flow of a batch of one design, with a row for each year from the start, 0.

    There is a column for each kind of payment, and `net` is their sum. With a loan, its payments
    follow, and `owner_net` is `net` with those added.
    """
    flow, loan = batch.cash_flow, batch.scenario.economics.loan
    columns = flow.items | {"net": flow.net}
    if loan:
        financing = flow.loan(loan.share, loan.rate, float(given(loan.years, flow.terms.years)))
        columns |= financing | {"owner_net": flow.net + sum(financing.values())}
    years = pd.RangeIndex(len(flow.net), name="year")
    # The amounts are by year and design. Adding 0.0 turns -0.0 into 0.0.
    return pd.DataFrame({name: amounts[:, 0] + 0.0 for name, amounts in columns.items()}, years)


def _on_both_sides(scenario: Scenario, path: str) -> dict[str, Any]:
    """Return a key's value by its path, and the built part's too if that has one of its own."""
    block, _, key = path.rpartition(".")
    values, part = {path: value_at(scenario, path)}, scenario.parts().get(block)
    if part and key in part.changes_to_built():
        values[f"{block}.existing.{key}"] = part.changes_to_built()[key]
    return values


def _npv(scenario: Scenario, town: Town, moves: Mapping[str, Array]) -> Array:
    """Return the net present value of several runs, in each of which some inputs are moved.

    `moves` holds an array for each input, by its name, with a number for each run. A move is a
    share of the input's value, except that it is added to the discount rate. The existing plant is
    run with the same moved inputs.
    """
    values = {}
    for name, move in moves.items():
        yield_paths = [f"fields.{field}.performance_factor" for field in scenario.fields]
        for path in yield_paths if name == "yield" else [_INPUT_PATHS[name]]:
            for side, current in _on_both_sides(scenario, path).items():
                values[side] = current + move if name == "discount_rate" else current * (1 + move)
    count = len(next(iter(moves.values())))
    # With `repeats`, runs that differ only in their costs are simulated once.
    batch = run_batch(with_values(scenario, values), town, count, repeats=True)
    return np.broadcast_to(batch.appraisal["npv"], count)


def _sensitivity(scenario: Scenario, town: Town) -> dict[str, dict[str, float]]:
    """Return, for each input, the net present value with that input one step lower and higher."""
    # There are two runs for each input, in which that input alone moves down and then up.
    signs = np.kron(np.eye(len(_STEPS)), [-1.0, 1.0])
    moves = {name: step * row for (name, step), row in zip(_STEPS.items(), signs, strict=True)}
    npv_pairs = _npv(scenario, town, moves).reshape(-1, 2).tolist()
    by_input = {
        name: {"step": step, "npv_if_lower": lower, "npv_if_higher": higher}
        for (name, step), (lower, higher) in zip(_STEPS.items(), npv_pairs, strict=True)
    }
    if scenario.storage.traits.in_ground and scenario.storage.volume_m3 >= 1:
        factors = np.array([1 / _PIT_LOSS_FACTOR, _PIT_LOSS_FACTOR])
        lower, higher = _npv(scenario, town, {"pit_loss": factors - 1}).tolist()
        by_input["pit_loss"] = {
            "step": _PIT_LOSS_FACTOR,
            "npv_if_lower": lower,
            "npv_if_higher": higher,
        }
    return by_input


def _break_even(scenario: Scenario, town: Town, name: str, investment: float) -> float | None:
    """Find the factor on an input, nearest to 1, at which the net present value changes its sign.

    `name` is the input, and the plan's `investment` sets the tolerance. Each round narrows the
    search to the two factors around the change, and interpolates between them. Return None if the
    sign never changes.
    """
    factors, factor = _FIRST_FACTORS, None
    for _ in range(_MOST_ROUNDS):
        npv = _npv(scenario, town, {name: factors - 1})
        crossings = np.flatnonzero((npv[:-1] > 0) != (npv[1:] > 0))
        if not len(crossings):
            break
        # Nearness to 1 is by ratio. The 1e-9 keeps the logarithm of the factor 0 finite.
        nearest = crossings[
            np.argmin(np.abs(np.log(factors[crossings + 1] * factors[crossings] + 1e-9)))
        ]
        (low, high), (low_npv, high_npv) = (
            factors[nearest : nearest + 2],
            npv[nearest : nearest + 2],
        )
        factor = float(low + (high - low) * low_npv / (low_npv - high_npv))
        if min(abs(low_npv), abs(high_npv)) <= _NPV_TOLERANCE_SHARE * investment:
            break
        factors = np.sort([factor, *np.linspace(low, high, len(_FIRST_FACTORS) - 1)])
    return factor


def what_ifs(scenario: Scenario, town: Town, investment: float) -> dict[str, Any]:
    """Work out the entries `sensitivity` and `break_even` of `summary.json`.

    `investment` is what the plan pays at the start. Each break-even point has the `factor` on its
    input, and the scenario's `key` with the `value` that this factor gives it.
    """
    points: dict[str, Any] = {}
    if investment > 0:
        for name in BREAK_EVENS:
            factor, key = _break_even(scenario, town, name, investment), _INPUT_PATHS[name]
            value = None if factor is None else factor * value_at(scenario, key)
            points[name] = {"factor": factor, "key": key, "value": value}
    return {"sensitivity": _sensitivity(scenario, town), "break_even": points}
