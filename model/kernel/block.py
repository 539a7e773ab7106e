"""The sizes and types of a block of designs, and what is summed over its steps.

A record of `records/` holds each quantity for all designs of a block side by side, as a lane:
`plant.inlet_c[i]` is design `i`'s value. Heat is the mean power over the step, in W, and a heat
capacity is divided by the step's length, in W/K, so the kernel never sees the step's length.
A flow is its heat capacity rate, also in W/K.

A design is one variant of the plant, and a block is `LANES` designs that are simulated together.
Must-run heat is heat that the network has to take first, and the backup serves what is left last.
"""

from enum import IntEnum
from typing import Any, Self

import numpy as np

from solvarme.model.kernel.units import checked

LANES = 32  # designs in a block
LAYERS = 10
"""The number of layers in a section of the store. A tank is one section, and a pit several."""
LEVELS = 16
"""The number of prices of heat for which the store plans ahead."""
PERIODS = 24
"""The year is run in this many equal periods, and checked for being cyclic after each."""

TINY = 1e-9

Real = type[np.float32] | type[np.float64]

# numba's records have no Python type. A plural is an array of records.
Step = Any
Steps = Any
PlantBlock = Any
FieldBlock = Any
FieldBlocks = Any
ProducerBlock = Any
ProducerBlocks = Any
StoreBlock = Any
Section = Any
Sections = Any
Lane = Any
"""One lane of a record, passed as an argument: an array with a number for each design."""


class DescribedRows(IntEnum):
    """The rows of a table, numbered from 0. Each is declared with its unit and its meaning."""

    unit: str
    meaning: str

    def __new__(cls, unit: str, meaning: str) -> Self:
        row = int.__new__(cls, len(cls.__members__))
        row._value_ = len(cls.__members__)
        row.unit, row.meaning = checked(cls.__name__, (unit, meaning))
        return row


class Total(DescribedRows):
    """What is summed over the steps for a plant. The unit is that of one step's term."""

    DEMAND = "W", "The network's demand."
    MUST_RUN = "W", "The part of the demand that must-run heat serves."
    DIRECT = "W", "The solar heat that goes straight to the network."
    CHARGED = "W", "The solar heat that goes into the store."
    DISCHARGED = "W", "The heat that the network draws from the store."
    LIFTED = "W", "The heat that the heat pump draws from the store."
    HEAT_PUMP_ELECTRICITY = "W", "The electricity that the store's heat pump uses."
    BACKUP = "W", "The heat that the backup gives."
    UNMET = "W", "The load that nothing serves."
    STORE_LOSS = "W", "The heat that the store loses to the air and the ground."
    DEFOCUSED = "W", "The light that concentrators forgo by turning away from the sun."
    DUMPED = "W", "The solar heat that neither the network nor the store can take."
    DUMPING_STEPS = "steps", "The steps in which heat is dumped."
    ELECTRICITY = "W", "The electricity that the ORC makes."
    PRICED_LOAD = "W", "The load after must-run heat, times the backup's price factor."
    PRICED_SPARED = "W", "`SPARED` times the backup's price factor."
    EMITTING_SPARED = "W", "`SPARED` times the backup's CO₂ factor."
    PRICED_HEAT_PUMP = "W", "`HEAT_PUMP_ELECTRICITY` times the electricity's price factor."
    PRICED_ELECTRICITY = "W", "`ELECTRICITY` times the electricity's price factor."
    EMITTING_LOAD = "W", "The load after must-run heat, times the backup's CO₂ factor."
    FROZEN_STEPS = "steps", "The steps in which the store's bottom is below 0 °C."
    STOCKED = "W", "The heat that producers put into the store."
    RETURNED = "W", "The producers' part of the heat that the store gives."
    DRIVE = "W", "The heat that drives an absorption heat pump."
    NIGHT_COOLED = "W", "The store's heat that is cooled away through the fields at night."
    PRICED_NIGHT_COOLED = "W", "`NIGHT_COOLED` times the electricity's price factor."
    # This has a sum of its own, because the difference of two large sums would lose digits.
    SPARED = "W", "The load that the backup need not give."
    PEAK_DUMP = "W", "The most heat that is dumped in a step. It is a maximum, and not a sum."


class FieldTotal(DescribedRows):
    """What is summed over the steps for a field. The unit is that of one step's term."""

    OUTPUT = "W", "The heat that the field gives to the circuit, after its pipes' loss."
    EXCESS_K = "K", "The fluid's mean temperature above the air's."
    IRRADIANCE = "W/m²", "The unshaded light on the aperture."
    PRICED_HEAT = "W", "The collected heat times the electricity's price factor, for the pumps."


class ProducerTotal(DescribedRows):
    """What is summed over the steps for a producer. The unit is that of one step's term."""

    HEAT = "W", "The heat that the producer makes."
    PRICED_HEAT = "W", "`HEAT` times the price factor of its fuel."
    BOUGHT = "W", "The electricity that it buys. What it sells is negative."
    PRICED_BOUGHT = "W", "`BOUGHT` times the electricity's price factor."


class ProducerSeries(DescribedRows):
    """A producer's series, which all designs share."""

    FUEL_PRICE = "1", "The step's factor on the cost of its fuel."
    FUEL_CO2 = "1", "The step's factor on the cost of its fuel's CO₂."
    AVAILABILITY = "1", "The share of its capacity that can run."
    SOURCE_C = "°C", "The temperature of a heat pump's source, before a design's offset."
