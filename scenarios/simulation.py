"""One plant through one year, with its hourly and monthly series."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.wording.notices import Notice, Warned
from solvarme.model import costs
from solvarme.model.finance.appraisal import present_costs, present_heat_kwh
from solvarme.model.running import Steps
from solvarme.model.year import HOURS, Array, monthly_sums, resample
from solvarme.scenarios.business_case import cash_flow_table, what_ifs
from solvarme.scenarios.evaluation import checked_town, provenance
from solvarme.scenarios.metrics.lookup import measure, one_design
from solvarme.scenarios.money.tariffs import electricity_per_kwh
from solvarme.scenarios.plant.batch import Batch, run_in_detail
from solvarme.scenarios.plant.cautions import design_cautions
from solvarme.scenarios.plant.town import SHARED_TOWNS, Town
from solvarme.scenarios.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class PlantYear(Warned):
    """One plant's results."""

    scenario: Scenario = field(repr=False)
    metrics: dict[str, float]
    """The metrics by name. One that has no value is NaN."""
    notices: list[Notice]
    hourly: pd.DataFrame = field(repr=False)
    """Means over each hour, indexed by its start in the site's standard time."""
    monthly: pd.DataFrame = field(repr=False)
    """The hourly powers as sums, indexed by the month from 1."""
    cost_per_kwh: dict[str, float] = field(repr=False)
    """The net LCOH by item."""
    investment_by_item: dict[str, float] = field(repr=False)
    inputs: dict[str, Any] = field(repr=False)
    """The resolved scenario, and where its series came from."""
    latitude_deg: float = field(repr=False)
    """The site's latitude, which a weather file may have given. NaN if a stored result lacks it."""
    existing: dict[str, float] = field(default_factory=dict, repr=False)
    """The existing plant's heat, CO₂ and cost of all heat. Empty if that is the backup alone."""
    cash_flow: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """Each item by the year from 0, against the existing plant. Empty if a stored result lacks
    it."""
    _what_ifs: Callable[[], dict[str, Any]] = field(default=dict, repr=False)

    @cached_property
    def _what_if_results(self) -> dict[str, Any]:
        """The sensitivity and break-even points. They take more runs, so they wait until needed."""
        return self._what_ifs()

    @property
    def sensitivity(self) -> dict[str, dict[str, float]]:
        """The `step` by which each input is moved, with `npv_if_lower` and `npv_if_higher`."""
        return dict(self._what_if_results.get("sensitivity", {}))

    @property
    def break_even(self) -> dict[str, dict[str, Any]]:
        """The `factor` on `investment` and on `fuel_prices` at which the NPV is zero, or None.

        Each comes with the `key` and the `value` that simulate it.
        """
        return dict(self._what_if_results.get("break_even", {}))


def _powers_w(scenario: Scenario, steps: Steps) -> dict[str, Array]:
    """Return each power in every step, by the name that its result columns begin with."""
    w = steps.w
    powers = {
        "demand": w.demand,
        "solar": w.solar,
        "backup": w.from_others,
        "must_run": w.must_run,
        "heat_pump_electricity": w.heat_pump_electricity,
        "unmet": w.unmet,
        "collected": w.collected,
        "direct": w.direct,
        "charged": w.charged,
        "discharged": w.discharged,
        "heat_pump_source": w.lifted,
        "loss": w.loss,
        "store_loss": w.store_loss,
        "dumped": w.dumped,
        "defocused": w.defocused,
        "electricity": w.electricity,
        "ambient": w.ambient,
    }
    if scenario.control.night_cooling:
        powers["night_cooled"] = w.night_cooled
    if scenario.heat_pump.kind == "absorption":
        powers["drive_heat"] = w.drive
    for position, (name, solar_field) in enumerate(scenario.fields.items()):
        powers[f"{name}.sunlight"] = solar_field.area_m2 * w.irradiation_by_field[position]
        powers[f"{name}.absorbed"] = solar_field.area_m2 * steps.absorbed_w_m2_by_field[position]
        powers[f"{name}.collected"] = w.collected_by_field[position]
    if scenario.producers:
        powers |= {"backup_itself": w.backup, "stocked": w.stocked, "returned": w.returned}
        powers["producer_loss"] = w.producer_loss
    heats = zip(scenario.producers, w.heat_by_producer, strict=True)
    return powers | {f"{name}.heat": heat for name, heat in heats}


def _hourly_table(
    scenario: Scenario, town: Town, steps: Steps, powers_w: dict[str, Array]
) -> pd.DataFrame:
    series = {name: town.site.steps[name] for name in ("air_c", "ghi_w_m2", "dni_w_m2", "dhi_w_m2")}
    series |= {f"{name}_mw": watts / 1e6 for name, watts in powers_w.items()}
    for name, mean_c in zip(scenario.fields, steps.mean_c_by_field, strict=True):
        series[f"{name}.mean_c"] = mean_c
    store_c = steps.layer_c if scenario.storage.volume_m3 else np.full_like(steps.layer_c, np.nan)
    series |= {f"layer_{number}_c": layer for number, layer in enumerate(store_c, start=1)}
    if scenario.producers:
        series["stored_mwh"] = steps.content_wh / 1e6
        if scenario.economics.electricity_price_per_kwh is not None:
            factor = town.site.steps["electricity_price_factor"]
            series["electricity_price_per_kwh"] = electricity_per_kwh(scenario) * factor
    hourly = {name: resample(values, 60) for name, values in series.items()}
    delivering_share = resample(np.isfinite(steps.outlet_c) * 1.0, 60)
    hourly["outlet_c"] = costs.ratio(resample(np.nan_to_num(steps.outlet_c), 60), delivering_share)
    # The model's year is no particular one; 2001 only lends it 365 dates.
    return pd.DataFrame(hourly, pd.date_range("2001-01-01", periods=HOURS, freq="h", name="time"))


def _existing_metrics(batch: Batch) -> dict[str, float]:
    """Return the existing plant's metrics, or none if that plant is the backup alone."""
    if batch.before is None:
        return {}
    # What was paid for it is sunk, so it has no appraisal of its own.
    plan_only = {*batch.appraisal, "co2_saved_t", "co2_cost_per_t"}
    metrics = {
        name: value for name, value in measure(batch.before).items() if name not in plan_only
    }
    return one_design(metrics | {"system_lcoh": batch.appraisal["backup_lcoh"]})


def simulate_year(scenario: Scenario) -> PlantYear:
    town = checked_town(scenario, SHARED_TOWNS)
    batch, steps = run_in_detail(scenario, town)
    metrics, powers_w = one_design(measure(batch)), _powers_w(scenario, steps)
    accounts, heat_kwh = batch.books.accounts, present_heat_kwh(batch.cash_flow)
    items = one_design(present_costs(batch.cash_flow))
    return PlantYear(
        scenario,
        metrics,
        design_cautions(batch, metrics),
        _hourly_table(scenario, town, steps, powers_w),
        pd.DataFrame(
            {f"{name}_mwh": monthly_sums(watts) / 1e6 for name, watts in powers_w.items()},
            pd.RangeIndex(1, 13, name="month"),
        ),
        one_design({name: costs.ratio(cost, heat_kwh) for name, cost in items.items() if cost}),
        one_design({name: part.investment for name, part in accounts.parts.items()}),
        provenance(scenario, town),
        town.weather.latitude_deg,
        _existing_metrics(batch),
        cash_flow_table(batch),
        partial(what_ifs, scenario, town, metrics["investment"]),
    )
