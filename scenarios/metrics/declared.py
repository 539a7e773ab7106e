"""Every metric of a plant. To add one, declare it in its group, here or in a module beside this.

A `Metric` takes its name, label, unit, decimals, formula and definition. `¤` stands for the
currency, and negative decimals round to tens, hundreds and so on. A formula gets a `Batch` of
simulated designs, and returns a value for each. The batch has the year's energy sums in Wh in
`years.wh`, the first year's costs and emissions in `books`, and the financial figures in
`appraisal`.
"""

from solvarme.model.costs import ratio
from solvarme.model.plant import Value
from solvarme.scenarios.metrics.metric import Metric, Role, by_name
from solvarme.scenarios.metrics.of_heat import FIELDS_AND_STORE, SUPPLY
from solvarme.scenarios.metrics.of_money import COSTS_OF_HEAT, MONEY
from solvarme.scenarios.plant.batch import Batch


def _co2_cost(batch: Batch) -> Value:
    time = batch.cash_flow.time
    # `time.present(time.level)` is the discounted sum of 1 a year, so this is the plan's loss for
    # each discounted tonne that it saves.
    return ratio(-batch.appraisal["npv"], batch.books.co2_saved_t * time.present(time.level))


def _gross_area_m2(batch: Batch) -> Value:
    fields = batch.scenario.fields.values()
    return sum((field.area_m2 * field.collector.gross_per_aperture for field in fields), 0.0)


LAND_AND_CO2: tuple[Metric[[Batch]], ...] = (
    Metric(
        "area_m2",
        "Collector area",
        "m²",
        0,
        lambda batch: batch.area_m2,
        "This is the aperture area of all fields, including those that exist.",
    ),
    Metric(
        "gross_area_m2",
        "Gross collector area",
        "m²",
        0,
        _gross_area_m2,
        "This is the gross collector area of all fields, including those that exist.",
    ),
    Metric(
        "land_m2",
        "Land",
        "m²",
        -1,
        lambda batch: batch.land_m2,
        "This is the ground that all fields take, with one row pitch for each row.",
        roles=Role.HEADLINE,
        rank=9,
    ),
    Metric(
        "co2_t",
        "CO₂ from all heat",
        "t/year",
        0,
        lambda batch: batch.books.co2_t,
        "This is the CO₂ that is emitted in a year for all the heat: by the producers, the "
        "backup, the must-run heat and the store’s heat pump. The electricity that engines sell "
        "is credited, and that of the solar pumps is not counted.",
    ),
    Metric(
        "co2_saved_t",
        "CO₂ saved",
        "t/year",
        0,
        lambda batch: batch.books.co2_saved_t,
        "This is the CO₂ that the plan saves in its first year, compared with the plant that "
        "exists.",
        roles=Role.HEADLINE,
        rank=8,
    ),
    Metric(
        "co2_cost_per_t",
        "Cost of the CO₂ saved",
        "¤/t",
        0,
        _co2_cost,
        "The cost of saving a tonne of CO₂ is the plan’s discounted loss, divided by the "
        "discounted tonnes that it saves. The loss is the net present value with its sign "
        "reversed, so the cost is negative if the plan pays.",
        explained=True,
    ),
)

GROUPS = {
    "The business case": MONEY,
    "The costs of heat": COSTS_OF_HEAT,
    "Heat to the network": SUPPLY,
    "The fields and the store": FIELDS_AND_STORE,
    "Area and CO₂": LAND_AND_CO2,
}
"""The metrics under their headings in the manual."""

RESERVED_NAMES = (
    *("net_lcoh", "system_lcoh", "general_lcoh", "backup_lcoh", "investment", "npv"),
    *("payback_years", "solar_fraction", "net_yield_kwh_m2", "demand_mwh", "solar_mwh"),
    *("backup_mwh", "must_run_mwh", "heat_pump_electricity_mwh", "unmet_mwh", "collected_mwh"),
    *("loss_mwh", "dumped_mwh", "stored_change_mwh", "electricity_mwh", "electricity_revenue"),
    *("defocused_mwh", "dumped_hours", "peak_dump_mw", "store_efficiency", "area_m2", "land_m2"),
    "co2_t",
)
"""The metrics of release 0.1. A study may have named something of its own like any later one."""

# Result files keep their columns in this order. A metric that is not named here comes after these.
_COLUMNS = (
    *RESERVED_NAMES,
    *("ambient_mwh", "running_cost", "producer_loss_mwh", "general_system_lcoh"),
    *("investment_subsidy", "irr", "discounted_payback_years", "annual_saving", "co2_saved_t"),
    *("co2_cost_per_t", "gross_area_m2", "night_cooled_mwh", "drive_heat_mwh"),
)
_DECLARED = by_name(*(metric for group in GROUPS.values() for metric in group))

METRICS: dict[str, Metric[[Batch]]] = {name: _DECLARED[name] for name in _COLUMNS} | _DECLARED

FIELD_METRICS: dict[str, Metric[[Batch, int]]] = by_name(
    Metric(
        "yield_kwh_m2",
        "yield",
        "kWh/m²",
        0,
        lambda batch, field: ratio(
            batch.years.wh.collected_by_field[field] / 1000, batch.plant.fields[field].area_m2
        ),
        "A field’s yield is its part of `collected_mwh`, divided by its aperture area.",
    ),
    Metric(
        "irradiation_kwh_m2",
        "irradiation",
        "kWh/m²",
        0,
        lambda batch, field: batch.years.wh.irradiation_by_field[field] / 1000,
        "A field’s irradiation is the year’s radiation on its plane, without shade. It is the "
        "global radiation for a flat plate, and the beam radiation for a concentrator.",
    ),
)
"""Each field has these, named like `NAME.yield_kwh_m2`. A formula gets the field's position."""


def _heat_mwh(batch: Batch, producer: int) -> Value:
    return batch.years.wh.heat_by_producer[producer] / 1e6


PRODUCER_METRICS: dict[str, Metric[[Batch, int]]] = by_name(
    Metric(
        "heat_mwh",
        "heat",
        "MWh",
        0,
        _heat_mwh,
        "This is the heat that the producer makes in a year.",
    ),
    Metric(
        "full_load_hours",
        "full-load hours",
        "h",
        0,
        lambda batch, producer: ratio(
            _heat_mwh(batch, producer), [*batch.scenario.producers.values()][producer].capacity_mw
        ),
        "A producer’s full-load hours are its heat in a year, divided by its capacity.",
    ),
)
"""Each producer has these, named like `NAME.heat_mwh`. A formula gets the producer's position."""
