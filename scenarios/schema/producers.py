"""The keys of a producer.

The *plan* is the plant that a scenario describes, and a producer's `existing` block says what is
built today. `listed_as` names its entry in a price set, which is a table of default prices. A
figure may be an array with one value for each design, and `given(value, default)` is the value,
unless that is None.
"""

from typing import Annotated, Any, Literal, get_args

from pydantic import Discriminator, Field, Tag, field_validator

from solvarme.base.errors import suggest
from solvarme.model.plant import Value
from solvarme.readers.settings import Series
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
from solvarme.scenarios.schema.part import Part, part_kind
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.values import given

Kind = Literal["boiler", "chp", "heat_pump", "electric_boiler"]
Fuel = Literal["gas", "wood_chips"]


def _known_fuel(value: Any) -> Any:
    if isinstance(value, str) and value not in get_args(Fuel):
        workaround = "leave this key out, and give efficiency and fuel_co2_kg_kwh"
        advice = suggest(value, get_args(Fuel))
        raise ValueError(f"is {value!r}; {advice} (for another fuel, {workaround})")
    return value


_Source = Annotated[float, Field(ge=-30, le=120)]

_MACHINE_KEYS = (
    *("efficiency", "electric_efficiency", "lorenz_share", "cop"),
    *("upkeep_per_mwh", "upkeep_share", "price"),
)
_PRICE_KEYS = ("fuel_price_per_kwh", "fuel_price_scale", "fuel_escalation")
_FUEL_KEYS = (*_PRICE_KEYS, "fuel_co2_kg_kwh")

_PRODUCER = PartSpec(
    title="Producer",
    size_key="capacity_mw",
    order=2,
    identity={"kind": _MACHINE_KEYS, "fuel": (*_MACHINE_KEYS, *_FUEL_KEYS)},
    market_keys=_PRICE_KEYS,
    purchase_keys=("lifetime_years", "subsidy_share", "subsidy_per_kwh", "subsidy_years"),
    built_notes={"fuel_price_per_kwh": "It is needed if the plan has another fuel."},
    only_for={
        ("boiler", "chp"): ("fuel", *_FUEL_KEYS),
        ("boiler", "chp", "electric_boiler"): ("efficiency",),
        ("chp",): ("electric_efficiency",),
        ("heat_pump",): ("source_c", "lorenz_share", "cop"),
    },
    section="producers",
    first_keys=("kind", "capacity_mw", "fuel", "fuel_price_per_kwh", "efficiency", "source_c"),
    templates={
        "boiler": {"kind": "boiler", "capacity_mw": 0},
        "engine": {"kind": "chp", "capacity_mw": 0, "fuel": "gas"},
        "heat pump": {"kind": "heat_pump", "capacity_mw": 0},
        "electric boiler": {"kind": "electric_boiler", "capacity_mw": 0},
    },
)

_GAS_CO2_KG_KWH = 0.201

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


@part_kind(_PRODUCER)
class Producer(Part):
    """A producer is a boiler, an engine, a heat pump or an electric boiler."""

    kind: Kind
    """The kind of producer. An engine (`chp`) makes heat and power, and sells its electricity."""
    capacity_mw: Factor
    """The heat that the producer can deliver, in MW. An air-source heat pump delivers this at −1 °C
    and above."""
    efficiency: Annotated[float, Field(ge=0.05, le=1.25)] | None = None
    """The heat divided by the fuel's lower heating value, or by an electric boiler's electricity.
    By default it is 1.03 for a gas boiler, 1.14 for a wood chip boiler, 0.474 for an engine and
    0.99 for an electric boiler."""
    electric_efficiency: Annotated[float, Field(ge=0, le=0.65)] = _ELECTRIC_EFFICIENCY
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
    lorenz_share: Annotated[float, Field(ge=0.05, le=1)] = 0.5
    """A heat pump's coefficient of performance (COP), as a share of the ideal Lorenz COP."""
    cop: Annotated[float, Field(ge=1, le=30)] | None = None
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
    subsidy_per_kwh: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The subsidy on heat from the capacity that the plan adds. An enlarged producer earns it on
    no more heat than it gives beyond today's. It has no effect on when the producer runs."""
    subsidy_years: Years | None = None
    """The time for which the subsidy on the producer's heat is paid, in years. By default it is the
    whole period."""

    @property
    def burns(self) -> bool:
        return self.kind in ("boiler", "chp")

    @property
    def on_air(self) -> bool:
        return self.kind == "heat_pump" and isinstance(self.source_c, str)

    @property
    def listed_as(self) -> str:
        if self.kind == "boiler":
            return "wood_chip_boiler" if self.fuel == "wood_chips" else "gas_boiler"
        if self.kind == "heat_pump":
            return "air_heat_pump" if self.on_air else "source_heat_pump"
        return "engine" if self.kind == "chp" else self.kind

    @property
    def kind_in_words(self) -> str:
        return "engine" if self.kind == "chp" else self.kind.replace("_", " ")

    @property
    def in_words(self) -> str:
        return f"air-source {self.kind_in_words}" if self.on_air else self.kind_in_words

    @property
    def needs_existing_plant(self) -> bool:
        # Even one that is not built yet needs a run without it, to compare the plan with.
        return True

    def replaces(self, key: str, built_value: Any) -> bool:
        """Whether the plan has another kind or fuel. A plan without a fuel keeps the old one."""
        if key == "fuel" and not (self.burns and self.fuel):
            return False
        return super().replaces(key, built_value)

    @property
    def heat_efficiency(self) -> Value:
        """The heat for each kWh of fuel or electricity. A heat pump has no such figure."""
        return given(self.efficiency, _EFFICIENCIES[self.listed_as])

    _check_fuel = field_validator("fuel", mode="before")(_known_fuel)

    @property
    def fuel_per_heat(self) -> Value:
        return 1 / self.heat_efficiency if self.burns else 0.0

    @property
    def electricity_per_heat(self) -> Value:
        """The electricity that is bought for a kWh of heat, which is negative if it is sold.

        It does not hold for a heat pump whose COP follows its temperatures.
        """
        if self.burns:
            return -self.electric_efficiency * self.fuel_per_heat * (self.kind == "chp")
        if self.kind == "heat_pump":
            return 1 / given(self.cop, 1.0)
        return 1 / self.heat_efficiency

    @property
    def co2_kg_kwh(self) -> Value:
        """The emissions of the fuel for a kWh of heat."""
        default_kg_kwh = _GAS_CO2_KG_KWH if self.fuel == "gas" else 0.0
        return self.fuel_per_heat * given(self.fuel_co2_kg_kwh, default_kg_kwh)
