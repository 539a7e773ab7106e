"""Warns of the inputs that a scenario leaves out, and on whose defaults its verdict rests.

The *plan* is the plant that the scenario describes, and the *existing plant* is what is built
today. `runs` holds one design's simulated year with the plan, and then that of the existing plant
if more than the backup is built. A run's `wh` has the year's sums in Wh.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solvarme.base.config.paths import value_at
from solvarme.base.wording.notices import Notice, notice
from solvarme.base.wording.phrases import listing
from solvarme.model.kernel.block import ProducerTotal
from solvarme.model.running import CyclicYears
from solvarme.scenarios.money.purchases import stated
from solvarme.scenarios.money.tariffs import ELECTRICITY_DKK_KWH
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.scenario import Scenario

# The words for each input's default, by the input's path. `{}` stands for its value.
_DEFAULTS = {
    "network.supply_c": "a supply of {:g} °C",
    "network.return_c": "a return of {:g} °C",
    "economics.years": "a period of {:g} years",
    "economics.discount_rate": "a discount rate of {:.0%}",
    "economics.electricity_price_per_kwh": f"electricity at {ELECTRICITY_DKK_KWH} DKK/kWh",
    "economics.electricity_tariff_per_kwh": "no taxes or grid fees on electricity",
    "economics.electricity_co2_kg_kwh": "{:g} kg of CO₂ for each kWh of electricity",
    "backup.co2_kg_kwh": "{:g} kg of CO₂ for each kWh of backup heat",
}


def _is_there(part: Part) -> bool:
    """Whether the part has a size in the plan or in the existing plant."""
    return bool(part.size or part.built_size)


def _temperatures_count(scenario: Scenario) -> bool:
    """Whether the heat or the cost of any part depends on the network's temperatures."""
    pumps = (
        producer
        for producer in scenario.producers.values()
        if "heat_pump" in (producer.kind, producer.built_values.get("kind"))
    )
    return any(map(_is_there, (*scenario.fields.values(), scenario.storage, *pumps)))


def _buys_electricity_for_heat(run: CyclicYears) -> bool:
    by_producers = (wh[ProducerTotal.BOUGHT][0] > 0 for wh in run.by_producer_wh)
    return bool(run.wh.heat_pump_electricity[0] > 0 or any(by_producers))


def _deciding_paths(scenario: Scenario, runs: Sequence[CyclicYears]) -> Iterator[str]:
    """Yield the path of each input that has a default and enters the plan's net present value."""
    economics, pump = scenario.economics, scenario.heat_pump
    if _temperatures_count(scenario):
        yield from ("network.supply_c", "network.return_c")
    yield from ("economics.years", "economics.discount_rate")
    # A heat pump counts even if it never runs, because the default price may be what stops it.
    is_electric = "electric" in (pump.kind, pump.built_values.get("kind"))
    if (is_electric and _is_there(pump)) or _is_there(scenario.orc):
        yield "economics.electricity_price_per_kwh"
    if any(map(_buys_electricity_for_heat, runs)):
        yield "economics.electricity_tariff_per_kwh"
        if economics.co2_price_per_t and economics.co2_price_on_electricity:
            yield "economics.electricity_co2_kg_kwh"
    # Without a run of the existing plant, the plan is compared with the backup alone.
    backup_gives_heat = len(runs) == 1 or any(np.any(run.weighted.emitting_backup) for run in runs)
    if economics.co2_price_per_t and backup_gives_heat:
        yield "backup.co2_kg_kwh"


def _is_left_out(scenario: Scenario, path: str) -> bool:
    block, _, key = path.rpartition(".")
    return stated(value_at(scenario, block), key) is None


def default_cautions(scenario: Scenario, runs: Sequence[CyclicYears]) -> Iterator[Notice]:
    """Warn, once for all, of the defaults that enter the net present value of a plan."""
    if paths := [path for path in _deciding_paths(scenario, runs) if _is_left_out(scenario, path)]:
        defaults = listing(_DEFAULTS[path].format(value_at(scenario, path)) for path in paths)
        yield notice("defaults_decide", paths[0], defaults=defaults, paths=paths)
