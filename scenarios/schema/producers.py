"""The keys of a producer."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Discriminator, Field, Tag, field_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.errors import suggest
from solvarme.model.plant import Value
from solvarme.readers.settings import Series
from solvarme.scenarios.schema.built import existing_or
from solvarme.scenarios.schema.keys import (
    TWELVE,
    Factor,
    Money,
    Rate,
    Share,
    Timed,
    Years,
    timed_shape,
)
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.values import given

Kind = Literal["boiler", "chp", "heat_pump", "electric_boiler"]
Fuel = Literal["gas", "wood_chips"]


def _known_fuel(value: Any) -> Any:
    if isinstance(value, str) and value not in get_args(Fuel):
        other = "leave this key out, and give efficiency and fuel_co2_kg_kwh"
        advice = suggest(value, get_args(Fuel))
        raise ValueError(f"is {value!r}; {advice} (for another fuel, {other})")
    return value


_Source = Annotated[float, Field(ge=-30, le=120)]
_Efficiency = Annotated[float, Field(ge=0.05, le=1.25)]
_ElectricEfficiency = Annotated[float, Field(ge=0, le=0.65)]
_LorenzShare = Annotated[float, Field(ge=0.05, le=1)]
_Cop = Annotated[float, Field(ge=1, le=30)]

ONLY_FOR = {
    ("boiler", "chp"): "fuel fuel_price_per_kwh fuel_price_scale fuel_co2_kg_kwh fuel_escalation",
    ("boiler", "chp", "electric_boiler"): "efficiency",
    ("chp",): "electric_efficiency",
    ("heat_pump",): "source_c lorenz_share cop",
}
"""The keys that only some kinds take."""

_GAS_KG_KWH = 0.201

# From the Danish Energy Agency's catalogue for generation (2023).
_ELECTRIC_EFFICIENCY, _POWER_PER_HEAT = 0.45, 0.95
_EFFICIENCIES = {
    "gas_boiler": 1.03,
    "wood_chip_boiler": 1.14,
    "engine": _ELECTRIC_EFFICIENCY / _POWER_PER_HEAT,
    "electric_boiler": 0.99,
}


def _source_shape(value: Any) -> str:
    return "<word>" if isinstance(value, str) else timed_shape(value)


class BuiltProducer(KeyBlock):
    """This block describes what is already built of a producer.

    A key that is left out is as in the plan, or has its default if the plan replaces the producer.
    """

    capacity_mw: Factor | None = None
    """The heat that the built producer can deliver, in MW."""
    kind: Kind | None = None
    """The kind of the built producer. A plan of another kind replaces it, and is paid for in
    full."""
    fuel: Fuel | None = None
    """The fuel of the built producer. A plan with another fuel replaces the producer, and is paid
    for in full."""
    fuel_price_per_kwh: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """The price of the built producer's fuel, as one number. It is needed if the plan has another
    fuel."""
    fuel_co2_kg_kwh: Factor | None = None
    """The CO₂ emissions of the built producer's fuel, in kg per kWh of fuel."""
    efficiency: _Efficiency | None = None
    """The built producer's heat divided by its fuel or electricity."""
    electric_efficiency: _ElectricEfficiency | None = None
    """The built engine's electricity divided by its fuel."""
    lorenz_share: _LorenzShare | None = None
    """The built heat pump's coefficient of performance (COP), as a share of the ideal Lorenz
    COP."""
    cop: _Cop | None = None
    """A fixed coefficient of performance (COP) for the built heat pump."""
    upkeep_per_mwh: Money | None = None
    """The built producer's upkeep per MWh of heat."""
    upkeep_share: Share | None = None
    """The built producer's yearly upkeep, as a share of its price."""
    price: Price | None = None
    """The price of the built producer, per MW of heat. It is used only to work out the upkeep from
    `upkeep_share`."""


class Producer(KeyBlock):
    """A producer is a boiler, an engine, a heat pump or an electric boiler."""

    kind: Kind
    """The kind of producer. An engine (`chp`) makes heat and power, and sells its electricity."""
    capacity_mw: Factor
    """The heat that the producer can deliver, in MW. An air-source heat pump delivers this at −1 °C
    and above."""
    efficiency: _Efficiency | None = None
    """The heat divided by the fuel's lower heating value, or by an electric boiler's electricity.
    By default it is 1.03 for a gas boiler, 1.14 for a wood chip boiler, 0.474 for an engine and
    0.99 for an electric boiler."""
    electric_efficiency: _ElectricEfficiency = _ELECTRIC_EFFICIENCY
    """An engine's electricity divided by its fuel."""
    fuel: Fuel | None = None
    """The fuel chooses a boiler's default figures and the default CO₂ emissions. Without a fuel, a
    boiler has the figures of a gas boiler, and no CO₂ is counted."""
    fuel_price_per_kwh: Timed | None = None
    """The price of the fuel: one number, twelve monthly values, or a column of a file. A boiler and
    an engine need it."""
    fuel_price_scale: Factor = 1.0
    """A factor on the price of this producer's fuel. Vary this key in a study if the price changes
    through the year."""
    fuel_co2_kg_kwh: Factor | None = None
    """The CO₂ emissions of the fuel, in kg per kWh of fuel. By default they are 0.201 if the fuel
    is gas, and otherwise 0."""
    fuel_escalation: Rate | None = None
    """The yearly growth of the fuel's price, above inflation. By default it equals
    `economics.backup_escalation`."""
    source_c: Annotated[
        Annotated[Literal["air"], Tag("<word>")]
        | Annotated[_Source, Tag("<number>")]
        | Annotated[list[_Source], TWELVE, Tag("<list>")]
        | Annotated[Series, Tag("<column>")],
        Discriminator(_source_shape),
    ] = "air"
    """The temperature of a heat pump's source, in °C. Use `air` for the outdoor air. For another
    source, give the mean of its inlet and outlet as one number, twelve monthly values, or a column
    of a file."""
    lorenz_share: _LorenzShare = 0.5
    """A heat pump's coefficient of performance (COP), as a share of the ideal Lorenz COP."""
    cop: _Cop | None = None
    """A fixed coefficient of performance (COP) for a heat pump. If it is given, neither the COP nor
    the capacity follows the temperatures."""
    availability: Annotated[
        Annotated[Share, Tag("<number>")]
        | Annotated[list[Share], TWELVE, Tag("<list>")]
        | Annotated[Series, Tag("<column>")],
        Discriminator(timed_shape),
    ] = 1.0
    """The share of the capacity that can be used, from 0 to 1: one number, twelve monthly values,
    or a column of a file."""
    upkeep_per_mwh: Money | None = None
    """The producer's upkeep per MWh of heat. By default it comes from the price set."""
    upkeep_share: Share | None = None
    """The producer's yearly upkeep, as a share of its investment. By default the price set's sum
    per MW is used."""
    price: Price | None = None
    """The price of the producer, per MW of heat. By default it comes from the price set."""
    price_scale: Factor = 1.0
    """A factor on the price of the producer."""
    lifetime_years: Years | None = None
    """The time after which the producer is bought again, in years. By default it comes from the
    price set."""
    subsidy_share: Share | None = None
    """The share of the producer's investment that is paid as a subsidy. By default it equals
    `economics.subsidy_share`."""
    subsidy_per_kwh: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The subsidy on heat from the capacity that the plan adds. It has no effect on when the
    producer runs."""
    subsidy_years: Years | None = None
    """The time for which the subsidy on the producer's heat is paid, in years. By default it is the
    whole period."""
    existing: existing_or(BuiltProducer) = False  # type: ignore[valid-type]
    """Whether the producer is already built at this size. If the plan changes it, give a block that
    says what is built."""

    @property
    def burns(self) -> bool:
        return self.kind in ("boiler", "chp")

    @property
    def on_air(self) -> bool:
        return self.kind == "heat_pump" and isinstance(self.source_c, str)

    @property
    def listed_as(self) -> str:
        """Its entry in a price set."""
        if self.kind == "boiler":
            return "wood_chip_boiler" if self.fuel == "wood_chips" else "gas_boiler"
        if self.kind == "heat_pump":
            return "air_heat_pump" if self.on_air else "source_heat_pump"
        return "engine" if self.kind == "chp" else self.kind

    @property
    def heat_efficiency(self) -> Value:
        """Not of a heat pump."""
        return given(self.efficiency, _EFFICIENCIES[self.listed_as])

    _check_fuel = field_validator("fuel", mode="before")(_known_fuel)

    @property
    def fuel_per_heat(self) -> Value:
        return 1 / self.heat_efficiency if self.burns else 0.0

    @property
    def electricity_per_heat(self) -> Value:
        """Negative if it is sold. Not of a heat pump whose COP follows its temperatures."""
        if self.burns:
            return -self.electric_efficiency * self.fuel_per_heat * (self.kind == "chp")
        if self.kind == "heat_pump":
            return 1 / given(self.cop, 1.0)
        return 1 / self.heat_efficiency

    @property
    def co2_kg_kwh(self) -> Value:
        """Of its fuel, for a kWh of heat."""
        return self.fuel_per_heat * given(self.fuel_co2_kg_kwh, _GAS_KG_KWH * (self.fuel == "gas"))
