"""The metrics of a year's heat: who supplies the network, and where the collected heat goes.

A `Metric` takes its name, label, unit, decimals, formula and definition. A formula gets a `Batch`
of simulated designs, whose `years.wh` holds each heat flow's yearly sum in Wh, for each design. Of
the store's flows, `charged` comes from the sun and `stocked` from the producers, while `discharged`
goes to the network and `lifted` to the heat pump.
"""

from collections.abc import Callable

from solvarme.model.costs import ratio
from solvarme.model.plant import Value
from solvarme.scenarios.metrics.metric import EVERYWHERE, Metric, Role
from solvarme.scenarios.plant.batch import Batch


def _mwh(*totals: str) -> Callable[[Batch], Value]:
    """Make a formula that adds up these yearly totals of the kernel, in MWh."""
    return lambda batch: sum(getattr(batch.years.wh, name) for name in totals) / 1e6


SUPPLY: tuple[Metric[[Batch]], ...] = (
    Metric(
        "demand_mwh",
        "Demand",
        "MWh",
        0,
        _mwh("demand"),
        "The demand is the heat that the network takes in a year.",
    ),
    Metric(
        "solar_mwh",
        "Solar heat",
        "MWh",
        0,
        _mwh("solar"),
        "This is the solar heat that reaches the network in a year. It includes the solar heat "
        "that the heat pump draws from the store, but not the heat pump’s electricity.",
        roles=Role.SAMPLED,
    ),
    Metric(
        "solar_fraction",
        "Solar fraction",
        "%",
        1,
        lambda batch: ratio(batch.years.wh.solar, batch.years.wh.demand),
        "The solar fraction is the solar heat that reaches the network, divided by the demand. A "
        "heat pump’s electricity does not count as solar heat.",
        roles=EVERYWHERE,
        rank=2,
        explained=True,
    ),
    Metric(
        "ambient_mwh",
        "Heat from the air and the ground",
        "MWh",
        0,
        _mwh("ambient"),
        "This is the year’s net gain of heat from the air and the ground, as when a heat pump "
        "chills a pit below the ground’s temperature. It does not count as solar heat. The hourly "
        "table spreads it over the hours in which the store gives heat.",
    ),
    Metric(
        "backup_mwh",
        "Backup heat",
        "MWh",
        0,
        _mwh("from_others"),
        "This is the heat that reaches the network in a year from the backup, from the producers "
        "and as must-run heat.",
    ),
    Metric(
        "must_run_mwh",
        "Must-run part of the backup heat",
        "MWh",
        0,
        _mwh("must_run"),
        "This is the must-run heat that the network takes in a year. It is part of `backup_mwh`.",
    ),
    Metric(
        "drive_heat_mwh",
        "Part of the backup heat that drives the heat pump",
        "MWh",
        0,
        _mwh("drive"),
        "This is the heat from the backup or a boiler that drives an absorption heat pump in a "
        "year. It reaches the network too, and is part of `backup_mwh`.",
    ),
    Metric(
        "heat_pump_electricity_mwh",
        "Heat pump electricity",
        "MWh",
        0,
        _mwh("heat_pump_electricity"),
        "This is the electricity that the store’s heat pump uses in a year. It reaches the "
        "network as heat. Heat pumps under `producers` are not counted here.",
    ),
    Metric(
        "unmet_mwh",
        "Unmet demand",
        "MWh",
        0,
        _mwh("unmet"),
        "This is the year’s demand that is not met because it exceeds `backup.capacity_mw`. It is "
        "priced as backup heat, and a warning says so.",
    ),
    Metric(
        "added_unmet_mwh",
        "Unmet demand that the plan adds",
        "MWh",
        0,
        lambda batch: batch.added_unmet_mwh,
        "This is how much more of the year’s demand is unmet with the plan than with the existing "
        "plant, or 0 if it is not more. A study of variables or alternatives counts a design as "
        "infeasible if this is above 0.",
    ),
)

FIELDS_AND_STORE: tuple[Metric[[Batch]], ...] = (
    Metric(
        "collected_mwh",
        "Collected heat",
        "MWh",
        0,
        _mwh("collected"),
        "This is the heat that the fields give in a year, after defocusing and before the losses "
        "of their pipes.",
    ),
    Metric(
        "net_yield_kwh_m2",
        "Net yield",
        "kWh/m²",
        0,
        lambda batch: ratio(batch.years.wh.solar / 1000, batch.area_m2),
        "The net yield is the solar heat that reaches the network in a year, divided by the "
        "fields’ aperture area.",
        roles=Role.COMPARED,
    ),
    Metric(
        "loss_mwh",
        "Lost from pipes and store",
        "MWh",
        0,
        _mwh("loss"),
        "This is the solar heat that the pipes and the store lose in a year, including "
        "`night_cooled_mwh`. A year’s loss is never negative, but an hour’s loss can be.",
    ),
    Metric(
        "night_cooled_mwh",
        "Part of the loss that is cooled away at night",
        "MWh",
        0,
        _mwh("night_cooled"),
        "This is the heat that is cooled away from the store through the collectors at night, in "
        "a year. It is part of `loss_mwh`.",
    ),
    Metric(
        "producer_loss_mwh",
        "Producers’ heat lost from the store",
        "MWh",
        0,
        _mwh("producer_loss"),
        "This is the producers’ share of the heat that the store loses in a year. It is not part "
        "of `loss_mwh`.",
    ),
    Metric(
        "dumped_mwh",
        "Dumped heat",
        "MWh",
        0,
        _mwh("dumped"),
        "This is the year’s collected heat that neither the network nor the store can take. It "
        "needs a cooler, or else the field boils. More than 1% of the collected heat gives a "
        "warning.",
    ),
    Metric(
        "dumped_hours",
        "Time spent dumping",
        "h",
        0,
        lambda batch: batch.years.dumped_hours,
        "This is the time in a year during which heat is dumped.",
    ),
    Metric(
        "peak_dump_mw",
        "Peak dumping",
        "MW",
        2,
        lambda batch: batch.years.peak_dump_w / 1e6,
        "This is the highest power at which heat is dumped. It decides the size of the cooler.",
    ),
    Metric(
        "defocused_mwh",
        "Defocused heat",
        "MWh",
        0,
        _mwh("defocused"),
        "This is the light that concentrators would have absorbed in a year if they had not "
        "defocused.",
    ),
    Metric(
        "stored_change_mwh",
        "Change in stored heat",
        "MWh",
        1,
        lambda batch: batch.years.stored_change_wh / 1e6,
        "This is the stored heat at the end of the year, less that at its start. It is close to "
        "zero, because the year is repeated until the store ends as it began.",
    ),
    Metric(
        "store_efficiency",
        "Store efficiency",
        "%",
        1,
        lambda batch: ratio(
            batch.years.wh.discharged + batch.years.wh.lifted,
            batch.years.wh.charged + batch.years.wh.stocked,
        ),
        "The store’s efficiency is the heat that is taken from it in a year, divided by the heat "
        "that the sun and the producers put in.",
    ),
    Metric(
        "electricity_mwh",
        "ORC electricity",
        "MWh",
        0,
        _mwh("electricity"),
        "This is the electricity that the organic Rankine cycle (ORC) makes in a year. It leaves "
        "out what engines make.",
    ),
)
