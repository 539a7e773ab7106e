"""Compares a scenario's fields: each alone, at constant mean temperatures.

A field's *yield* is its heat per m² of aperture, with the fluid held at the mean temperature
`mean_c` all year. `lcoh` is the levelised cost of that heat. A *crossover* is a temperature at
which one field overtakes another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, Warned, notice
from solvarme.model import costs
from solvarme.model.field import steady
from solvarme.model.finance.accounts import Accounts
from solvarme.model.finance.appraisal import appraise
from solvarme.model.finance.cash_flow import CashFlow
from solvarme.model.kernel.light import light_on
from solvarme.model.plant import Field, Value, land_m2
from solvarme.model.year import Array, monthly_sums
from solvarme.scenarios.evaluation import provenance
from solvarme.scenarios.money.costing import field_running_costs, renewed_fields, terms_of
from solvarme.scenarios.money.price_cautions import purchase_cautions
from solvarme.scenarios.money.purchases import cost_items
from solvarme.scenarios.plant.assembly import build_field
from solvarme.scenarios.plant.cautions import field_cautions
from solvarme.scenarios.plant.town import SHARED_TOWNS, Town
from solvarme.scenarios.schema.scenario import PART_CLASSES, Scenario

# Crossovers are sought at least between these mean temperatures.
_SEARCHED_C = (20, 130)
# Below this, a field gives next to nothing, and which one leads is of no interest.
_NOTICED_KWH_M2 = 1.0


@dataclass(frozen=True, eq=False)
class Yields(Warned):
    """The comparison of the fields. Heat is in kWh per m² of aperture, for a year or a month."""

    scenario: Scenario
    annual: pd.DataFrame
    """The year's yield and cost, with a row for each field and temperature."""
    monthly: pd.DataFrame
    curves: pd.DataFrame
    """The yield and the cost at every degree."""
    crossovers: pd.DataFrame
    """The temperatures at which one field overtakes another, by yield or by cost."""
    estimates: pd.DataFrame
    """The quick estimate of each trough field's yield from the latitude and the DNI."""
    latitude_deg: float
    dni_kwh_m2: float
    notices: list[Notice]
    inputs: dict[str, Any]


def _load_town(scenario: Scenario) -> Town:
    """Load the weather and any prices that change through the year. The demand may be missing."""
    demand = scenario.network.demand
    if demand.file is None:
        no_demand = demand.model_copy(update={"annual_mwh": 0.0, "monthly_mwh": None})
        network = scenario.network.model_copy(update={"demand": no_demand})
        scenario = scenario.model_copy(update={"network": network})
    return SHARED_TOWNS.town(scenario)


def _alone(scenario: Scenario, name: str) -> Scenario:
    """Copy the scenario with this field as its only part, so that no other makes it cheaper."""
    blocks = {path.partition(".")[0] for path in PART_CLASSES}
    empty = {block: getattr(Scenario(), block) for block in blocks}
    return scenario.model_copy(update=empty | {"fields": {name: scenario.fields[name]}})


def _field_costs(
    alone: Scenario, field: Field, yield_kwh_m2: Array, priced_kwh_m2: Array
) -> dict[str, Value]:
    """Return a field's investment per m² and cost of heat, with its land, upkeep and pumps.

    `priced_kwh_m2` is the yield with each step weighted by the electricity price's factor. `alone`
    is the scenario with this field as its only part. Both yields have a value for each temperature.
    """
    heat_kwh = yield_kwh_m2 * field.area_m2
    (keys,) = alone.fields.values()
    upkeep, pumping = field_running_costs(alone, keys, heat_kwh, priced_kwh_m2 * field.area_m2)
    parts, extra_costs = cost_items(alone, land_m2(field), peak_dump_w=0.0)
    renewed = renewed_fields(alone, collected=[1.0])  # The one field collects all the heat.
    accounts = Accounts(
        parts,
        heat_kwh,
        demand_kwh=heat_kwh,
        running_cost=upkeep,
        electricity_cost=pumping,
        renewed=renewed,
        extra_costs=extra_costs,
    )
    money = appraise(CashFlow(accounts, terms_of(alone)))
    per_m2 = float(costs.ratio(money["investment"], field.area_m2))
    return {"investment_per_m2": per_m2, "lcoh": money["net_lcoh"]}


def _crossovers(curves: pd.DataFrame, names: list[str]) -> Iterator[dict[str, Any]]:
    """Yield each temperature at which one of two fields overtakes the other, by yield or by cost.

    `curves` has a row for each field and temperature, and `names` are the fields to compare.
    """
    heat, cost = (
        curves.pivot(index="mean_c", columns="field", values=key)
        for key in ("yield_kwh_m2", "lcoh")
    )
    heat = heat.where(heat > _NOTICED_KWH_M2)
    for measure, merit in (("yield", heat), ("cost", -cost.where(heat.notna()))):
        for first, second in combinations(names, 2):
            # Rounding keeps two equal fields from seeming to cross.
            lead = (merit[first] - merit[second]).round(9).to_numpy()
            for at_c, first_leads in steady.crossings(merit.index.to_numpy(), lead):
                above, below = (first, second) if first_leads else (second, first)
                yield {"by": measure, "mean_c": at_c, "better_above": above, "better_below": below}


def _table(rows: Any, columns: str) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split())


def compare_fields(scenario: Scenario, temperatures_c: Sequence[float]) -> Yields:
    """Sum each field's steady collector equation over the steps in which it gives heat."""
    if not scenario.fields:
        raise InputError(scenario.fault("fields", "is empty; add the fields to compare"))
    town = _load_town(scenario)
    latitude_deg, air_c = town.weather.latitude_deg, town.site.steps["air_c"]
    step_h = town.site.step_s / 3600
    dni_kwh_m2 = float(town.site.steps["dni_w_m2"].sum() * step_h / 1000)
    span = (*_SEARCHED_C, *temperatures_c)
    degrees = np.union1d(np.arange(np.ceil(min(span)), max(span) + 1e-9), temperatures_c)
    notices = list(SHARED_TOWNS.weather(scenario).notices)
    curves, monthly, estimates = [], [], []
    for name, keys in scenario.fields.items():
        field = build_field(keys, latitude_deg, scenario.weather.albedo)
        alone = _alone(scenario, name)
        light = light_on(field, town.site)
        absorbed = light.absorbed_w_m2
        in_daylight = (field, absorbed[absorbed > 0], air_c[absorbed > 0])
        price_factor = town.site.steps["electricity_price_factor"][absorbed > 0]
        heat_by_degree = (steady.steady_heat_w_m2(*in_daylight, mean_c) for mean_c in degrees)
        totals = [
            (heat_w_m2.sum(), (heat_w_m2 * price_factor).sum()) for heat_w_m2 in heat_by_degree
        ]
        yield_kwh_m2, priced_kwh_m2 = np.array(totals).T * step_h / 1000
        plane_kwh_m2 = monthly_sums(light.plane_w_m2) / 1000
        columns = {"field": name, "collector": keys.collector.name, "mean_c": degrees}
        columns |= {"yield_kwh_m2": yield_kwh_m2, "irradiation_kwh_m2": plane_kwh_m2.sum()}
        columns |= {"efficiency": costs.ratio(yield_kwh_m2, plane_kwh_m2.sum())}
        columns |= {"land_yield_kwh_m2": yield_kwh_m2 * field.rows.width_m / field.rows.pitch_m}
        curves.append(
            pd.DataFrame(columns | _field_costs(alone, field, yield_kwh_m2, priced_kwh_m2))
        )
        for mean_c in temperatures_c:
            sums = monthly_sums(steady.steady_heat_w_m2(field, absorbed, air_c, mean_c)) / 1000
            monthly += [
                (name, mean_c, month + 1, sums[month], plane_kwh_m2[month]) for month in range(12)
            ]
        if keys.collector.kind == "trough":
            # A rule of thumb gives a trough's yield per unit of DNI, from the latitude.
            for rule_c in steady.RULE_TEMPERATURES_C:
                summed_kwh_m2 = steady.steady_heat_w_m2(*in_daylight, rule_c).sum() * step_h / 1000
                per_dni = steady.rule_yield_per_dni(latitude_deg, rule_c)
                estimates.append((name, rule_c, per_dni, per_dni * dni_kwh_m2, summed_kwh_m2))
        notices += field_cautions(scenario, name, latitude_deg)
        notices += purchase_cautions(alone, town.site)
        if not keys.area_m2:
            notices.append(notice("field_without_area", f"fields.{name}"))
    all_curves = pd.concat(curves, ignore_index=True)
    crossovers = _table(
        _crossovers(all_curves, list(scenario.fields)), "by mean_c better_above better_below"
    )
    return Yields(
        scenario,
        all_curves[all_curves["mean_c"].isin(temperatures_c)].reset_index(drop=True),
        _table(monthly, "field mean_c month yield_kwh_m2 irradiation_kwh_m2"),
        all_curves[["field", "mean_c", "yield_kwh_m2", "lcoh"]],
        crossovers.sort_values(["by", "mean_c"], ascending=[False, True], ignore_index=True),
        _table(estimates, "field mean_c yield_per_dni estimate_kwh_m2 yield_kwh_m2").dropna(),
        latitude_deg,
        dni_kwh_m2,
        notices,
        provenance(scenario, town) | {"demand": "not used"},
    )
