"""Boilers, engines and heat pumps, run in the order of each step's marginal cost.

The last of `producers` is the backup. No sorting is needed: each gives what is left of the load
after the capacity of all that are cheaper.
"""

from solvarme.model.kernel.block import (
    TINY,
    PlantBlock,
    ProducerBlocks,
    ProducerSeries,
    ProducerTotal,
    Step,
)
from solvarme.model.kernel.compiling import formula, stage
from solvarme.model.kernel.heat_pump import LEAST_LIFT_K
from solvarme.model.kernel.lanes import choose, lanes, mul_add
from solvarme.model.plant import KELVIN
from solvarme.model.year import Array

RATED_AIR_C = -1.0
"""At which the Danish Energy Agency rates an air-source heat pump."""


@formula
def log_mean_k(hot_c: float, cold_c: float) -> float:
    """By the series of x / atanh x, since a logarithm would not run in vectors."""
    mean_k = (hot_c + cold_c) / 2 + KELVIN
    squared = ((hot_c - cold_c) / (2 * mean_k)) ** 2
    return mean_k * (1 - squared * (1 / 3 + squared * (4 / 45)))


@formula
def electricity_for_heat(sink_k: float, source_c: float, lorenz_share: float) -> float:
    """One over the COP, which is a share of Lorenz's, and never less than a heater's."""
    return min(max(sink_k - source_c - KELVIN, LEAST_LIFT_K) / (lorenz_share * sink_k), 1.0)


@stage
def quote(plant: PlantBlock, producers: ProducerBlocks, step: Step, timed: Array) -> None:
    """What each can give in this step, and what a kWh of it costs."""
    price = step.electricity_price_factor
    for p in range(len(producers)):
        own = producers[p]
        fuel, co2 = timed[p, ProducerSeries.FUEL_PRICE], timed[p, ProducerSeries.FUEL_CO2]
        available, source_c = (
            timed[p, ProducerSeries.AVAILABILITY],
            timed[p, ProducerSeries.SOURCE_C],
        )
        for i in lanes():
            own.most_w[i] = own.capacity_w[i] * available
        if own.follows_source:
            derates = own.derates
            for i in lanes():
                supply_c = step.supply_c + plant.supply_offset_c[i]
                sink_k = log_mean_k(supply_c, step.return_c + plant.return_offset_c[i])
                share = own.lorenz_share[i]
                bought = electricity_for_heat(sink_k, source_c + own.source_offset_c[i], share)
                # The compressor's power is limited to that at the rating.
                rated = max(sink_k - RATED_AIR_C - KELVIN, LEAST_LIFT_K)
                limit = min(rated / (share * sink_k), 1.0) / bought
                own.most_w[i] *= min(limit, 1.0) if derates else 1.0
                own.bought[i] = bought
        for i in lanes():
            power = price * own.electricity_cost[i] + own.electricity_extra[i]
            burnt = fuel * own.fuel_cost[i] + co2 * own.fuel_co2_cost[i]
            own.cost[i] = burnt + own.upkeep_cost[i] + own.bought[i] * power


@stage
def _compare(earlier: ProducerBlocks, later: ProducerBlocks) -> None:
    for i in lanes():
        first = 1.0 if earlier.cost[i] <= later.cost[i] else 0.0
        later.before_w[i] = mul_add(first, earlier.most_w[i], later.before_w[i])
        earlier.before_w[i] = mul_add(1 - first, later.most_w[i], earlier.before_w[i])


@stage
def rank(producers: ProducerBlocks) -> None:
    """Sum the capacity that goes before each. At equal cost, the one listed first does."""
    for p in range(len(producers)):
        own = producers[p]
        for i in lanes():
            own.before_w[i] = 0.0
        for q in range(p):
            _compare(producers[q], own)


@stage
def find_marginal_cost(plant: PlantBlock, producers: ProducerBlocks) -> None:
    """That of the dearest one that `backup_w` needs, or else of the cheapest."""
    for i in lanes():
        plant.marginal_cost[i] = -1e12
    for p in range(len(producers)):
        own = producers[p]
        for i in lanes():
            needed = (own.before_w[i] < max(plant.backup_w[i], TINY)) & (own.most_w[i] > 0)
            needed |= (p == len(producers) - 1) & (plant.marginal_cost[i] == -1e12)
            dearest = max(plant.marginal_cost[i], own.cost[i])
            plant.marginal_cost[i] = choose(needed, dearest, plant.marginal_cost[i])


@stage
def produce(plant: PlantBlock, producers: ProducerBlocks, step: Step, timed: Array) -> None:
    """Make `backup_w` and `stocked_w`. What is left in `backup_w` is the backup's, or unmet.

    `drive_w` comes from the driver, and its `most_w` is what it has beside that.
    """
    price = step.electricity_price_factor
    for i in lanes():
        plant.backup_w[i] += plant.stocked_w[i]
        plant.left_w[i] = plant.backup_w[i] - plant.drive_w[i]
    for p in range(len(producers) - 1):
        own, fuel, drives = producers[p], timed[p, ProducerSeries.FUEL_PRICE], p == plant.driver
        for i in lanes():
            heat_w = min(max(plant.left_w[i] - own.before_w[i], 0.0), own.most_w[i])
            heat_w += plant.drive_w[i] if drives else 0.0
            plant.backup_w[i] = max(plant.backup_w[i] - heat_w, 0.0)
            own.total[ProducerTotal.HEAT, i] += heat_w
            own.total[ProducerTotal.PRICED_HEAT, i] += heat_w * fuel
            own.total[ProducerTotal.BOUGHT, i] += heat_w * own.bought[i]
            own.total[ProducerTotal.PRICED_BOUGHT, i] += heat_w * own.bought[i] * price
