"""Warnings of producers that are better than physics allows, and of a backup that is assumed.

`batch` is the simulated year of one design, and `batch.before` that of the plant as it is built
today. `[0]` picks the design's total. A warning is `notice(code, key, **values)`: its name, the
dotted key that it is about, and the values for its text.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvarme.base.wording.notices import Notice, notice
from solvarme.model.kernel.block import ProducerSeries
from solvarme.model.kernel.producers import electricity_for_heat, log_mean_k
from solvarme.scenarios.money.tariffs import BACKUP_DKK_KWH
from solvarme.scenarios.plant.assembly import describes_backup
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.plant.part_cautions import BUILT_MW, mean_supply_and_return_c

Doubt = tuple[str, str, dict[str, Any]]
"""A warning's name, the producer's key that it is about, and the values for its text."""

# The default efficiencies need a return below the first. No flue gas condenses above the second.
_COOL_RETURN_C, _DEW_POINT_C = 45.0, 60.0
# The higher heating value of natural gas, over its lower one.
_MOST_OF_GAS = 1.11
# Less heat than this in a year counts as none.
_LEAST_MWH = 0.5


def _weighted_return_c(batch: Batch) -> float:
    """Return the network's mean return temperature, with each step weighted by its heat."""
    steps = batch.town.site.steps
    # A temperature that changes is in the site's series, and a constant one in the offset.
    series_c = np.average(steps["return_c"], weights=steps["load_w"])
    return float(series_c + batch.plant.network.return_offset_c)


def _burner_doubts(batch: Batch, position: int, name: str) -> Iterator[Doubt]:
    """Doubt an efficiency that the fuel cannot give, or that needs a cooler return."""
    producer = batch.scenario.producers[name]
    efficiency = float(producer.heat_efficiency)
    total = efficiency + (producer.electric_efficiency if producer.kind == "chp" else 0.0)
    if producer.fuel != "wood_chips" and round(total, 6) > _MOST_OF_GAS:
        values = {"producer": name, "total": total, "most": _MOST_OF_GAS}
        yield "efficiency_beyond_fuel", "efficiency", values
    gives_heat = batch.years.wh.heat_by_producer[position][0] / 1e6 >= _LEAST_MWH
    if producer.kind == "boiler" and efficiency > 1 and gives_heat:
        return_c = _weighted_return_c(batch)
        if round(return_c, 3) > (_COOL_RETURN_C if producer.efficiency is None else _DEW_POINT_C):
            values = {"producer": name, "efficiency": efficiency, "return_c": return_c}
            yield "condensing_at_hot_return", "efficiency", values


def _cop_doubts(batch: Batch, position: int, cop: float) -> Iterator[Doubt]:
    """Doubt a fixed COP above that of the Lorenz cycle at the year's mean temperatures."""
    series_c = batch.town.site.timed[:, position, ProducerSeries.SOURCE_C].mean()
    source_c = float(series_c + batch.plant.producers[position].source_offset_c)
    sink_k = log_mean_k(*mean_supply_and_return_c(batch))
    ideal = 1 / electricity_for_heat(sink_k, source_c, 1.0)
    if cop > ideal:
        yield "cop_beyond_ideal", "cop", {"cop": cop, "ideal": ideal, "source_c": source_c}


def _doubts(batch: Batch, position: int, name: str) -> list[Doubt]:
    """List the doubts about the producer that has this position and name."""
    producer = batch.scenario.producers[name]
    if producer.capacity_mw < BUILT_MW:
        return []
    if producer.burns:
        return list(_burner_doubts(batch, position, name))
    if producer.kind == "heat_pump" and producer.cop is not None:
        return list(_cop_doubts(batch, position, producer.cop))
    return []


def _backup_cautions(batch: Batch) -> Iterator[Notice]:
    """Warn if a backup that the scenario never mentions gives heat beside listed producers."""
    if batch.before is None or not batch.scenario.producers or describes_backup(batch.scenario):
        return
    planned_mwh, today_mwh = (side.years.wh.backup[0] / 1e6 for side in (batch, batch.before))
    if max(planned_mwh, today_mwh) >= _LEAST_MWH:
        yield notice(
            "backup_undescribed",
            "economics.backup_price_per_kwh",
            planned_mwh=planned_mwh,
            today_mwh=today_mwh,
            price_dkk=BACKUP_DKK_KWH,
        )


def machine_cautions(batch: Batch) -> Iterator[Notice]:
    """Yield the warnings on the backup, and on each producer as planned and as built."""
    yield from _backup_cautions(batch)
    for position, (name, producer) in enumerate(batch.scenario.producers.items()):
        planned = _doubts(batch, position, name)
        for code, key, values in planned:
            yield notice(code, f"producers.{name}.{key}", **values)
        built = _doubts(batch.before, position, name) if batch.before else []
        for code, key, values in (doubt for doubt in built if doubt not in planned):
            is_as_planned = producer.is_kept and key not in producer.built_values
            block = f"producers.{name}" if is_as_planned else f"producers.{name}.existing"
            yield notice(code, f"{block}.{key}", **values)
