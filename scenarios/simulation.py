"""One plant through one year, with its hourly and monthly series.

The *plan* is the plant that the scenario describes. Its money is counted against the *existing
plant*, which is what is built today, or the backup alone if nothing is. NPV is the net present
value, and LCOH the levelised cost of heat.
"""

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
from solvarme.scenarios.plant.built_cautions import override_cautions
from solvarme.scenarios.plant.cautions import design_cautions
from solvarme.scenarios.plant.town import SHARED_TOWNS, Town
from solvarme.scenarios.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class PlantYear(Warned):
    """One plant's results. The base class adds `warnings`, the texts of the `notices`."""

    scenario: Scenario = field(repr=False)
    metrics: dict[str, float]
    """The metrics by name. One that has no value is NaN."""
    notices: list[Notice]
    hourly: pd.DataFrame = field(repr=False)
    """Means over each hour, indexed by its start in the site's standard time."""
    monthly: pd.DataFrame = field(repr=False)
    """The monthly sums, in MWh, of each power in `hourly`, indexed by the month from 1 to 12."""
    cost_per_kwh: dict[str, float] = field(repr=False)
    """The levelised cost of the added solar heat before subsidy and tax, split by what is paid for:
    each part by its dotted path, and other items such as `land`, `upkeep` and `electricity`."""
    # What the plan pays at the start: for each part by its dotted path, for `land`, `cooler`, and
    # each `extra_costs.NAME`.
    investment_by_item: dict[str, float] = field(repr=False)
    inputs: dict[str, Any] = field(repr=False)
    """The scenario's keys, as given and with all defaults, and the origin of prices and series."""
    latitude_deg: float = field(repr=False)
    """The site's latitude, which a weather file may have given. NaN if a stored result lacks it."""
    existing: dict[str, float] = field(default_factory=dict, repr=False)
    """The existing plant's metrics by name, without those that only a plan has, such as `npv`. It
    is empty if that plant is the backup alone."""
    cash_flow: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """What the plan gains or pays compared with the existing plant. There is a column for each kind
    of payment, and a row for each year; year 0 is the start. It is empty if a stored result lacks
    it."""
    # A function that returns a dict with the entries `sensitivity` and `break_even`. The default,
    # `dict`, returns an empty one, so that both properties are empty.
    _what_ifs: Callable[[], dict[str, Any]] = field(default=dict, repr=False)

    @cached_property
    def _what_if_results(self) -> dict[str, Any]:
        """The sensitivity and break-even points. They take more runs, so they wait until needed."""
        return self._what_ifs()

    @property
    def sensitivity(self) -> dict[str, dict[str, float]]:
        """The NPV when one uncertain input at a time is made lower and higher.

        The keys are the inputs: `investment`, `fuel_prices`, `electricity_prices`, `demand`,
        `yield`, `discount_rate` and, for a pit store, `pit_loss`. Each has `npv_if_lower`,
        `npv_if_higher` and the `step` of the change. A step of 0.2 means ±20% of the input. The
        discount rate's step is subtracted and added, and the pit's loss is divided and multiplied
        by its step.
        """
        return dict(self._what_if_results.get("sensitivity", {}))

    @property
    def break_even(self) -> dict[str, dict[str, Any]]:
        """How far the investment or the fuel prices must change for the NPV to become zero.

        The keys are `investment` and `fuel_prices`, or none if the plan invests nothing. Each has a
        `factor`, such as 1.3 if the plan breaks even with that input 30% higher. To simulate that
        case, set the scenario's dotted `key` to `value`. Both `factor` and `value` are None if no
        factor from 0 to 100 makes the NPV zero.
        """
        return dict(self._what_if_results.get("break_even", {}))


def _powers_w(scenario: Scenario, steps: Steps) -> dict[str, Array]:
    """Return each flow of heat, light or electricity as an array in W, with a value for each step.

    `steps` is the simulated year, and `steps.w` holds its flows. The keys become the result's
    columns, with `_mw` or `_mwh` added. Flows of a part that the plant may lack are there only if
    it has that part.
    """
    w = steps.w
    powers = {
        "demand": w.demand,
        # The solar heat that reaches the network, directly or through the store.
        "solar": w.solar,
        # The network's heat from the backup, from the producers and as must-run heat.
        "backup": w.from_others,
        "must_run": w.must_run,
        "heat_pump_electricity": w.heat_pump_electricity,
        "unmet": w.unmet,
        "collected": w.collected,
        "direct": w.direct,  # solar heat that goes straight to the network
        "charged": w.charged,  # solar heat that goes into the store
        "discharged": w.discharged,  # heat that the network draws from the store
        "heat_pump_source": w.lifted,  # heat that the heat pump draws from the store
        "loss": w.loss,  # solar heat that the pipes and the store lose
        "store_loss": w.store_loss,  # all that the store loses to the air and the ground
        "dumped": w.dumped,  # solar heat that neither the network nor the store can take
        "defocused": w.defocused,  # light that concentrators forgo by turning away
        "electricity": w.electricity,  # made by the organic Rankine cycle
        "ambient": w.ambient,  # heat from the store that it gained from the air and the ground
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
        # `backup_itself` leaves out the producers and the must-run heat. `stocked` is the heat that
        # the producers put into the store. Of that, `returned` comes out again, and `producer_loss`
        # is lost.
        powers |= {"backup_itself": w.backup, "stocked": w.stocked, "returned": w.returned}
        powers["producer_loss"] = w.producer_loss
    heats = zip(scenario.producers, w.heat_by_producer, strict=True)
    return powers | {f"{name}.heat": heat for name, heat in heats}


def _hourly_table(
    scenario: Scenario, town: Town, steps: Steps, powers_w: dict[str, Array]
) -> pd.DataFrame:
    """Tabulate the hourly means of the weather, the flows in `powers_w` and the temperatures."""
    series = {name: town.site.steps[name] for name in ("air_c", "ghi_w_m2", "dni_w_m2", "dhi_w_m2")}
    series |= {f"{name}_mw": watts / 1e6 for name, watts in powers_w.items()}
    for name, mean_c in zip(scenario.fields, steps.mean_c_by_field, strict=True):
        series[f"{name}.mean_c"] = mean_c
    # A layer is a tenth of the store's volume, counted from the top.
    store_c = steps.layer_c if scenario.storage.volume_m3 else np.full_like(steps.layer_c, np.nan)
    series |= {f"layer_{number}_c": layer for number, layer in enumerate(store_c, start=1)}
    if scenario.producers:
        series["stored_mwh"] = steps.content_wh / 1e6
        if scenario.economics.electricity_price_per_kwh is not None:
            factor = town.site.steps["electricity_price_factor"]
            series["electricity_price_per_kwh"] = electricity_per_kwh(scenario) * factor
    hourly = {name: resample(values, 60) for name, values in series.items()}
    # The outlet temperature is NaN while the fields deliver nothing, so it is averaged over the
    # rest of the hour.
    delivering_share = resample(np.isfinite(steps.outlet_c) * 1.0, 60)
    hourly["outlet_c"] = costs.ratio(resample(np.nan_to_num(steps.outlet_c), 60), delivering_share)
    # The model's year is no particular one; 2001 only lends it 365 dates.
    return pd.DataFrame(hourly, pd.date_range("2001-01-01", periods=HOURS, freq="h", name="time"))


def _existing_metrics(batch: Batch) -> dict[str, float]:
    """Return the existing plant's metrics, or none if that plant is the backup alone."""
    # `batch` is the simulated plan, and `batch.before` the simulated existing plant.
    if batch.before is None:
        return {}
    # What was paid for it is sunk, so it has no appraisal of its own.
    plan_only = {*batch.appraisal, "co2_saved_t", "co2_cost_per_t"}
    metrics = {
        name: value for name, value in measure(batch.before).items() if name not in plan_only
    }
    # The plan's `backup_lcoh`, the cost of all heat if nothing is built, is that of this plant.
    return one_design(metrics | {"system_lcoh": batch.appraisal["backup_lcoh"]})


def simulate_year(scenario: Scenario) -> PlantYear:
    """Check the scenario, simulate and price its year, and gather the results."""
    town = checked_town(scenario, SHARED_TOWNS)
    batch, steps = run_in_detail(scenario, town)
    # A batch holds an array for each figure, of which `one_design` takes the only number.
    metrics, powers_w = one_design(measure(batch)), _powers_w(scenario, steps)
    # The heat and the costs are discounted sums over the plan's years.
    accounts, heat_kwh = batch.books.accounts, present_heat_kwh(batch.cash_flow)
    items = one_design(present_costs(batch.cash_flow))
    return PlantYear(
        scenario,
        metrics,
        [*design_cautions(batch, metrics), *override_cautions(scenario)],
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
