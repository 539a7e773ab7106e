"""The keys that describe a town: its weather, and its network's load and temperatures."""

from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.model.climate import load
from solvarme.model.climate.sky import SkyModel
from solvarme.readers.settings import DemandFile, Series, WeatherFile
from solvarme.scenarios.schema.keys import (
    TWELVE,
    Factor,
    Money,
    Share,
    Size,
    Timed,
    WaterTemperature,
    shape_of,
)
from solvarme.scenarios.schema.part import Part, part_kind
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.price_sets import released

MonthlyRadiation = Annotated[list[Annotated[float, Field(ge=0, le=800)]], TWELVE]
AirTemperature = Annotated[float, Field(ge=-80, le=60)]


class Monthly(KeyBlock):
    """An hourly year is generated from these monthly figures.

    Each key takes twelve values, with January first.
    """

    ghi_kwh_m2: MonthlyRadiation
    """Each month's sum of global horizontal radiation, in kWh/m²."""
    air_c: Annotated[list[AirTemperature], TWELVE]
    """Each month's mean air temperature, in °C."""
    dni_kwh_m2: MonthlyRadiation | None = None
    """Each month's sum of direct normal radiation, in kWh/m². Give it if you can, above all for
    concentrators."""
    dhi_kwh_m2: MonthlyRadiation | None = None
    """Each month's sum of diffuse horizontal radiation, in kWh/m². It is used only if the direct
    normal radiation is not given."""


class Weather(WeatherFile):
    """The weather comes from exactly one of `file`, `source` and `monthly`.

    If you name one, it replaces all of the weather source that the scenario inherits.
    """

    monthly: Monthly | None = None
    """Monthly figures from which an hourly year is generated, in place of a weather file."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of the random numbers that decide the order of clear and dull days in a generated
    year."""
    sky_model: SkyModel = "perez-1990"
    """The model of how diffuse light is spread over the sky."""
    albedo: Share = 0.1
    """The share of the light that the ground inside a field reflects, from 0 to 1."""


class Demand(DemandFile):
    """The demand comes from one of `file`, `annual_mwh` and `monthly_mwh`.

    If you name one, it replaces the one that the scenario inherits.
    """

    annual_mwh: Annotated[float, Field(ge=0, le=1e10)] | None = None
    """The year's heat demand including the network's losses, in MWh. It is spread over the year by
    degree-days."""
    monthly_mwh: Annotated[list[Size], TWELVE] | None = None
    """Each month's heat demand, in MWh, with January first. It is spread over the month by
    degree-days."""
    base_c: Annotated[float, Field(ge=0, le=30)] = load.BASE_C
    """The daily mean air temperature above which no space heating is needed, in °C. It is the base
    of the degree-days."""
    constant_share: Share = load.CONSTANT_SHARE
    """The share of the year's heat that does not depend on the weather."""


class Curve(KeyBlock):
    """A curve gives a water temperature as a function of the air temperature.

    It is straight between its points, and constant beyond the first and the last.
    """

    air_c: Annotated[list[AirTemperature], Field(min_length=2, max_length=50)]
    """The air temperatures of the curve's points, in °C and in rising order."""
    water_c: list[WaterTemperature]
    """The water temperature at each of the air temperatures, in °C."""

    @model_validator(mode="after")
    def _pairs(self) -> Self:
        if len(self.water_c) != len(self.air_c):
            raise ValueError("needs one water_c for each air_c")
        if self.air_c != sorted(set(self.air_c)):
            raise ValueError("has air_c out of order; list the points from cold to warm")
        return self


NetworkTemperature = Annotated[
    Annotated[WaterTemperature, Tag("<number>")]
    | Annotated[list[WaterTemperature], TWELVE, Tag("<list>")]
    | Annotated[Curve, Tag("<block>")]
    | Annotated[Series, Tag("<column>")],
    Discriminator(shape_of),
]


class MustRun(KeyBlock):
    """Must-run heat is heat that the network takes before solar heat, such as that of a waste
    incinerator."""

    power_mw: Timed = 0.0
    """The must-run heat that is on offer, in MW: one number, twelve monthly values, or a column of
    a file."""
    price_per_kwh: Money = 0.0
    """The price of the must-run heat that the network takes."""
    co2_kg_kwh: Factor = 0.0
    """The CO₂ emissions of the must-run heat that the network takes, in kg/kWh."""


_PIPE = PartSpec(
    title="Transmission pipe",
    size_key="length_m",
    order=5,
    priced_per="metre of trench",
    without=("price_scale",),
    shown_defaults={**released("pipe", "price"), "loss_w_mk": 0.3, "diameter_m": 0.2},
    layout=("diameter_m",),
    plan_only=("diameter_m",),
    when_unset={"diameter_m": 0.0},
    built_types={"length_m": Size},
    has_slider=False,
)


@part_kind(_PIPE)
class Transmission(Part):
    """The transmission pipe is a pair of pipes from the fields to the store.

    It is built only if there are collectors. Its diameter limits the flow through the fields.
    """

    length_m: Annotated[float, Field(ge=0, le=1e5)] = 0.0
    """The length of the pipes' trench, in m. Use 0 for a plant without a transmission pipe."""
    loss_w_mk: Annotated[float, Field(ge=0, le=20)] = 0.3
    """The heat loss of each of the two pipes, in W per metre and per kelvin above the air
    temperature. If you leave it out, it follows the diameter D as 0.3 × (D / 0.2 m)^0.4 (assumed),
    so the default that is shown holds only for 0.2 m."""
    diameter_m: Annotated[float, Field(ge=0, le=3)] = 0.2
    """The inner diameter of each of the two pipes, in m. The water flows at 2 m/s at most, and has
    to be warmed again after a stop. If you leave the key out or give 0, the default that is shown
    is not used. The pipe is then sized to carry 700 W for each m² of collector, with 35 K between
    supply and return."""

    @property
    def listed_as(self) -> str:
        # This names the part's entry in a price set.
        return "pipe"


class Network(KeyBlock):
    """This block describes the district heating network that the plant supplies."""

    demand: Demand = Demand()
    """The heat that the network takes from the plant."""
    demand_scale: Factor = 1.0
    """A factor on the demand in every hour."""
    supply_c: NetworkTemperature = 75.0
    """The network's supply temperature, in °C: one number, twelve monthly values, a curve over the
    air temperature, or a column of a file."""
    return_c: NetworkTemperature = 42.0
    """The network's return temperature, in °C: one number, twelve monthly values, a curve over the
    air temperature, or a column of a file."""
    must_run: MustRun = MustRun()
    """Heat that the network must take before solar heat, such as that of a waste incinerator."""
    transmission: Transmission = Transmission()
    """The pipes from the fields to the store. There are none unless you give them a length."""
