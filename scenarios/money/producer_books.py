"""What the producers' heat costs in a year, and what it emits.

A producer is a boiler, an engine, a heat pump or an electric boiler. `years.by_producer_wh` has its
yearly sums in Wh, indexed by `ProducerTotal`: `HEAT` is what it makes, and `BOUGHT` the electricity
that it buys, which is negative if it sells. In the `PRICED_` sums, each time step is weighted by
that step's factor on the price of the fuel or the electricity.
"""

from collections.abc import Iterator

from solvarme.model.finance.accounts import Outlay
from solvarme.model.kernel.block import ProducerTotal
from solvarme.model.plant import Value
from solvarme.model.running import CyclicYears
from solvarme.model.year import Array
from solvarme.scenarios.money.tariffs import producer_tariff, producer_upkeep_per_kwh
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import given


def _yearly_costs(scenario: Scenario, producer: Producer, wh: Array) -> list[Value]:
    """Return a producer's costs of fuel, of electricity bought less sold, and of the rest.

    The prices of the rest do not escalate. `wh` holds the year's totals by `ProducerTotal`.
    """
    tariff, kwh = producer_tariff(scenario, producer), wh / 1000
    heat, bought = kwh[ProducerTotal.HEAT], kwh[ProducerTotal.BOUGHT]
    fees = 0.0 if producer.burns else scenario.economics.electricity_tariff_per_kwh
    # `electricity_extra` is the fees plus the cost of the electricity's CO₂. The fees are counted
    # with the electricity, so the rest has only the CO₂ and the upkeep.
    return [
        kwh[ProducerTotal.PRICED_HEAT] * tariff.fuel_cost,
        kwh[ProducerTotal.PRICED_BOUGHT] * tariff.electricity_cost + bought * fees,
        heat * (tariff.fuel_co2_cost + producer_upkeep_per_kwh(scenario, producer))
        + bought * (tariff.electricity_extra - fees),
    ]


def outlays(scenario: Scenario, years: CyclicYears, sunless: CyclicYears) -> Iterator[Outlay]:
    """Yield each producer's three costs, with and without the sun, and their yearly growth.

    The costs are those of fuel, of electricity, and of CO₂ and upkeep. `years` is the simulated
    year, and `sunless` the same year without the solar plant.
    """
    economics = scenario.economics
    for position, producer in enumerate(scenario.producers.values()):
        with_solar = _yearly_costs(scenario, producer, years.by_producer_wh[position])
        without_solar = _yearly_costs(scenario, producer, sunless.by_producer_wh[position])
        growth = given(producer.fuel_escalation, economics.backup_escalation)
        yield from map(
            Outlay, with_solar, without_solar, (growth, economics.electricity_escalation, 0.0)
        )


def producers_co2_t(scenario: Scenario, years: CyclicYears) -> Value:
    """Return the producers' yearly emissions. Electricity that is sold counts against the fuel."""
    return sum(
        wh[ProducerTotal.HEAT] / 1e6 * producer.co2_kg_kwh
        + wh[ProducerTotal.BOUGHT] / 1e6 * scenario.economics.electricity_co2_kg_kwh
        for producer, wh in zip(scenario.producers.values(), years.by_producer_wh, strict=True)
    )
