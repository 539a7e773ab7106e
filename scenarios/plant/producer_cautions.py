"""What a user should know about the producers.

A producer is a boiler, an engine (`chp`), a heat pump or an electric boiler. Its `added_size`
is what the plan adds. A warning is `notice(code,
key, **values)`: its name, the dotted key that it is about, and the values for its text.
"""

from collections.abc import Iterator

from solvarme.base.wording.notices import Notice, notice
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.plant.part_cautions import BUILT_MW, IDLE_HOURS


def producer_cautions(batch: Batch) -> Iterator[Notice]:
    """Yield the warnings on producers, for a batch of one design."""
    scenario = batch.scenario
    heats = zip(scenario.producers.items(), batch.years.wh.heat_by_producer, strict=True)
    for (name, producer), heat_wh in heats:
        key, added_mw = f"producers.{name}", producer.added_size
        if added_mw >= BUILT_MW and heat_wh[0] / 1e6 < IDLE_HOURS * producer.capacity_mw:
            yield notice("producer_idle", f"{key}.capacity_mw", producer=name)
        if producer.burns and producer.fuel is None and producer.capacity_mw:
            if producer.fuel_co2_kg_kwh is None:
                yield notice("fuel_without_co2", f"{key}.fuel_co2_kg_kwh", producer=name)
            if producer.kind == "boiler" and added_mw >= BUILT_MW and not producer.price:
                yield notice("priced_as_gas_boiler", f"{key}.fuel", producer=name)
        if producer.kind == "chp" and producer.fuel == "wood_chips":
            price_is_settled = producer.price or added_mw < BUILT_MW
            if not (price_is_settled and "electric_efficiency" in producer.model_fields_set):
                yield notice("engine_burns_gas", f"{key}.electric_efficiency", producer=name)
    # `lifted` is the year's heat that this pump draws from the store. `[0]` is the only design.
    store_heat_pump_runs = batch.years.wh.lifted[0] > 0
    if scenario.producers and store_heat_pump_runs and scenario.heat_pump.runs == "always":
        yield notice("heat_pump_ignores_producers", "heat_pump.runs")
