"""Boilers, engines and heat pumps, run in the order of each step's marginal cost.

The last of `producers` is the backup. No sorting is needed: each gives what is left of the load
after the capacity of all that are cheaper.

A block of designs runs side by side, so a record's quantity is a lane: an array with a number for
each design `i`. `unserved_w` is the load that nothing has served so far. A producer's `cheaper_w`
is the available heat of all that run before it. `timed` holds the step's values by producer and
`ProducerSeries`. `mul_add(a, b, c)` is `a * b + c`, and `choose(condition, a, b)` is
`a if condition else b`.
"""

from solvarme.model.kernel.block import (
    TINY,
    PlantBlock,
    ProducerBlock,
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
"""The air temperature at which the Danish Energy Agency rates an air-source heat pump."""

_NO_COST = -1e12  # below any real cost


@formula
def log_mean_k(hot_c: float, cold_c: float) -> float:
    """Return the logarithmic mean of two temperatures, in K.

    It uses the series of x / atanh x, since a logarithm would not run in vectors.
    """
    mean_k = (hot_c + cold_c) / 2 + KELVIN
    squared = ((hot_c - cold_c) / (2 * mean_k)) ** 2
    return mean_k * (1 - squared * (1 / 3 + squared * (4 / 45)))


@formula
def electricity_for_heat(sink_k: float, source_c: float, lorenz_share: float) -> float:
    """Return one over a heat pump's COP, which is a share of Lorenz's and at least 1.

    `sink_k` is the logarithmic mean of the supply and the return temperature, in K.
    """
    return min(max(sink_k - source_c - KELVIN, LEAST_LIFT_K) / (lorenz_share * sink_k), 1.0)


@stage
def _put_behind(earlier: ProducerBlock, later: ProducerBlock) -> None:
    """Raise the later producer's cost to the earlier one's, wherever that one is available."""
    for i in lanes():
        cost = later.marginal_cost[i]
        dearest = max(cost, earlier.marginal_cost[i])
        later.marginal_cost[i] = choose(earlier.available_w[i] > 0, dearest, cost)


@stage
def quote(plant: PlantBlock, producers: ProducerBlocks, step: Step, timed: Array) -> None:
    """Set what each producer can give in this step, and what a kWh of its heat costs.

    `timed` holds the step's values by producer and `ProducerSeries`. The cost decides only what
    runs, and not what is paid, so one that `runs_last` gets that of the dearest before it.
    """
    price_factor = step.electricity_price_factor
    for p in range(len(producers)):
        producer = producers[p]
        fuel_factor = timed[p, ProducerSeries.FUEL_PRICE]
        co2_factor = timed[p, ProducerSeries.FUEL_CO2]
        availability = timed[p, ProducerSeries.AVAILABILITY]
        source_c = timed[p, ProducerSeries.SOURCE_C]
        for i in lanes():
            producer.available_w[i] = producer.capacity_w[i] * availability
        if producer.follows_source:  # a heat pump whose COP follows its temperatures
            derates = producer.derates
            for i in lanes():
                supply_c = step.supply_c + plant.supply_offset_c[i]
                sink_k = log_mean_k(supply_c, step.return_c + plant.return_offset_c[i])
                share, offset_c = producer.lorenz_share[i], producer.source_offset_c[i]
                per_heat = electricity_for_heat(sink_k, source_c + offset_c, share)
                # The compressor's power is limited to that at the rating.
                rated_lift_k = max(sink_k - RATED_AIR_C - KELVIN, LEAST_LIFT_K)
                limit = min(rated_lift_k / (share * sink_k), 1.0) / per_heat
                producer.available_w[i] *= min(limit, 1.0) if derates else 1.0
                producer.electricity_per_heat[i] = per_heat
        for i in lanes():
            price = price_factor * producer.electricity_cost[i] + producer.electricity_extra_cost[i]
            power_cost = producer.electricity_per_heat[i] * price
            fuel_cost = fuel_factor * producer.fuel_cost[i] + co2_factor * producer.fuel_co2_cost[i]
            producer.marginal_cost[i] = fuel_cost + producer.upkeep_cost[i] + power_cost
        if producer.runs_last:
            for q in range(p):
                _put_behind(producers[q], producer)


@stage
def _compare(earlier: ProducerBlock, later: ProducerBlock) -> None:
    """Add the available heat of the cheaper of two producers to the other's `cheaper_w`."""
    for i in lanes():
        earlier_wins = 1.0 if earlier.marginal_cost[i] <= later.marginal_cost[i] else 0.0
        later.cheaper_w[i] = mul_add(earlier_wins, earlier.available_w[i], later.cheaper_w[i])
        earlier.cheaper_w[i] = mul_add(1 - earlier_wins, later.available_w[i], earlier.cheaper_w[i])


@stage
def rank(producers: ProducerBlocks) -> None:
    """Set each producer's `cheaper_w`. Of two with equal cost, the one listed first runs first."""
    for p in range(len(producers)):
        producer = producers[p]
        for i in lanes():
            producer.cheaper_w[i] = 0.0
        for q in range(p):
            _compare(producers[q], producer)


@stage
def find_marginal_cost(plant: PlantBlock, producers: ProducerBlocks) -> None:
    """Set the plant's `marginal_cost` to that of the dearest producer that `unserved_w` needs.

    With no load it is that of the cheapest, and with none available that of the backup.
    """
    for i in lanes():
        plant.marginal_cost[i] = _NO_COST
    for p in range(len(producers)):
        producer = producers[p]
        for i in lanes():
            needed = producer.cheaper_w[i] < max(plant.unserved_w[i], TINY)
            needed &= producer.available_w[i] > 0
            needed |= (p == len(producers) - 1) & (plant.marginal_cost[i] == _NO_COST)
            dearest = max(plant.marginal_cost[i], producer.marginal_cost[i])
            plant.marginal_cost[i] = choose(needed, dearest, plant.marginal_cost[i])


@stage
def produce(plant: PlantBlock, producers: ProducerBlocks, step: Step, timed: Array) -> None:
    """Let the producers make `unserved_w` and the heat for the store, `stocked_w`, cheapest first.

    What is left in `unserved_w` is the backup's, or unmet. `drive_w` drives an absorption heat
    pump, and comes from the producer at the index `plant.driver`, whose `available_w` is what it
    has beside that. Each producer's heat and electricity are added to its sums in `total`.
    """
    price_factor = step.electricity_price_factor
    for i in lanes():
        plant.unserved_w[i] += plant.stocked_w[i]
        plant.to_produce_w[i] = plant.unserved_w[i] - plant.drive_w[i]
    for p in range(len(producers) - 1):
        producer, is_driver = producers[p], p == plant.driver
        fuel_factor = timed[p, ProducerSeries.FUEL_PRICE]
        for i in lanes():
            wanted_w = max(plant.to_produce_w[i] - producer.cheaper_w[i], 0.0)
            heat_w = min(wanted_w, producer.available_w[i])
            heat_w += plant.drive_w[i] if is_driver else 0.0
            bought_w = heat_w * producer.electricity_per_heat[i]
            plant.unserved_w[i] = max(plant.unserved_w[i] - heat_w, 0.0)
            producer.total[ProducerTotal.HEAT, i] += heat_w
            producer.total[ProducerTotal.PRICED_HEAT, i] += heat_w * fuel_factor
            producer.total[ProducerTotal.BOUGHT, i] += bought_w
            producer.total[ProducerTotal.PRICED_BOUGHT, i] += bought_w * price_factor
