"""The record of a boiler, an engine, a heat pump with its own source, or the backup."""

from solvarme.model.kernel.block import ProducerTotal
from solvarme.model.kernel.records.declaring import declare, sum_tables

_FLAGS = {
    "follows_source": ("yes/no", "Whether it is a heat pump whose COP follows its temperatures."),
    "derates": ("yes/no", "Whether it gives less in air that is colder than at its rating."),
    "runs_last": ("yes/no", "Whether it counts as no cheaper than any that is listed before it."),
}
_GIVEN = {
    "capacity_w": ("W", "The most heat that it makes."),
    "fuel_cost": ("money/kWh", "The fuel's cost for its heat, before the step's factor."),
    "fuel_co2_cost": ("money/kWh", "The CO₂'s cost for its heat, before the step's factor."),
    "upkeep_cost": ("money/kWh", "The upkeep for its heat."),
    "electricity_cost": ("money/kWh", "The price of electricity, before the step's factor."),
    "electricity_extra_cost": ("money/kWh", "The tariff and the CO₂'s cost on top of that price."),
    "lorenz_share": ("1", "A heat pump's COP as a share of Lorenz's."),
    "source_offset_c": ("°C", "What the design adds to the series of the source's temperature."),
    "electricity_per_heat": ("1", "Bought, or sold if negative. `follows_source` renews it."),
}
_IN_A_STEP = {
    "available_w": ("W", "The most heat that it can make in this step."),
    "marginal_cost": ("money/kWh", "The cost of its heat in this step."),
    "cheaper_w": ("W", "The available heat of all producers that run before it."),
    "price_level": ("index", "The store plan's first level at or above its cost, or `LEVELS`."),
    "goal_w": ("W", "The content that the store's plan wants at that level."),
}

PRODUCER = declare([_GIVEN, _IN_A_STEP], sum_tables(ProducerTotal), _FLAGS)
