"""The keys of a scenario. The modules beside this one hold its larger blocks."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PrivateAttr

from solvarme.base.config.documents import Origins
from solvarme.base.config.key_block import KeyBlock
from solvarme.base.wording.phrases import shortened
from solvarme.model.year import STEPS_MIN
from solvarme.scenarios.schema.built import (
    BuiltField,
    BuiltOrc,
    ControlToday,
    existing_or,
)
from solvarme.scenarios.schema.collectors import Collector
from solvarme.scenarios.schema.economics import Economics
from solvarme.scenarios.schema.keys import (
    Azimuth,
    Factor,
    Length,
    LoopTemperature,
    LossRate,
    Money,
    Share,
    Size,
    Tilt,
    Timed,
    WaterTemperature,
    Years,
    usable_names,
)
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.store_keys import HeatPump, Storage
from solvarme.scenarios.schema.town_keys import Network, Weather

MAX_FIELDS = 50
MAX_PRODUCERS = 50
LEAST_PIT_M3 = 10_000


class SolarField(KeyBlock):
    """A field consists of long, parallel rows of one collector on level ground."""

    collector: Collector
    """The collector that the rows are made of."""
    area_m2: Size
    """The aperture area of the field, in m². Use 0 to leave the field out."""
    tilt_deg: Tilt | None = None
    """The tilt of fixed rows, in degrees from horizontal. Fixed rows need it."""
    azimuth_deg: Azimuth | None = None
    """The direction that fixed rows face, in degrees clockwise from north, so that 180 is south. By
    default they face the equator."""
    tracking: bool = False
    """Whether flat plates or tubes are mounted on a one-axis tracker. Troughs and Fresnel
    collectors always follow the sun."""
    axis_azimuth_deg: Azimuth | None = None
    """The direction of the axis of a tracker or a Fresnel collector, in degrees. The default of 0
    is north–south, and 90 is east–west."""
    axis_tilt_deg: Tilt = 0.0
    """The tilt of a tracker's axis, in degrees from horizontal. Its lower end is the one nearer the
    equator."""
    max_rotation_deg: Tilt = 90.0
    """The furthest that a tracker can turn from horizontal, in degrees. A trough is out of focus
    when the sun is beyond this angle."""
    min_dni_w_m2: Annotated[float, Field(ge=0, le=1000)] = 0.0
    """The lowest direct normal irradiance at which the sun is tracked, in W/m². Below it, a
    concentrator gives no heat and a tracker lies flat."""
    row_pitch_m: Length | None = None
    """The distance from one row to the next, in m. By default it is 2.5 times the collector's
    width."""
    row_length_m: Length = 120.0
    """The length of each row, in m. With the area and the collector's width, it decides the number
    of rows. Only the first row is unshaded."""
    performance_factor: Annotated[float, Field(gt=0, le=1.5)] = 1.0
    """The heat that the field gives, divided by the heat that the datasheet promises. Use less than
    1 to allow for soiling and ageing."""
    tracking_loss: Share = 0.0
    """The share of the beam radiation that is lost to tracking error, from 0 to 1."""
    heat_exchanger_k: Annotated[float, Field(ge=0, le=50)] = 0.0
    """The temperature difference by which the field's fluid is warmer than the network's water, in
    K."""
    pipe_loss_w_m2k: LossRate | None = None
    """The heat loss of the field's pipes, in W/K per m² of collector. By default it is 0.03
    (assumed), or 0 if the collector's figures include the pipes."""
    pipe_capacity_j_m2k: Annotated[float, Field(ge=0, le=1e6)] | None = None
    """The heat capacity of the field's pipes, in J/K per m² of collector. By default it is 2000
    (assumed), or 0 if the collector's figures include the pipes."""
    loop_c: LoopTemperature | None = None
    """The mean temperature of the field's own loop, in °C, if a fluid such as oil is kept hotter
    than the water. By default there is no such loop."""
    heat_to: Literal["network", "orc"] = "network"
    """Whether a field with `loop_c` heats the network directly, or first drives the organic Rankine
    cycle (ORC)."""
    price: Price | None = None
    """The price of the field, per m². If it is given, it replaces the collector's `price` and
    `price_scale`."""
    price_scale: Factor = 1.0
    """A factor on the price of the field."""
    lifetime_years: Years | None = None
    """The time after which the field is bought again, in years. By default it is the price set's
    lifetime, or else the whole period."""
    subsidy_share: Share | None = None
    """The share of the field's investment that is paid as a subsidy. By default it equals
    `economics.subsidy_share`."""
    existing: existing_or(BuiltField) = False  # type: ignore[valid-type]
    """Whether the field is already built at this size. If the plan changes it, give a block that
    says what is built."""

    @property
    def tracks(self) -> bool:
        mount = self.collector.traits.mount
        return mount == "tracker" or (self.tracking and mount == "fixed")

    @property
    def has_axis(self) -> bool:
        return self.tracking or self.collector.traits.mount != "fixed"


class Control(KeyBlock):
    """This block says how the solar circuit and the store are run."""

    outlet_c: WaterTemperature = 95.0
    """The temperature that the water should have after the last field, in °C. The flow is set to
    reach it while the store has room."""
    max_outlet_c: WaterTemperature | None = None
    """The highest outlet temperature, in °C. The outlet rises to it as the store fills or when the
    flow is at its limit, unless the outlet is strictly constant. By default it equals
    `storage.max_c`."""
    min_outlet_c: WaterTemperature = 0.0
    """The lowest useful outlet temperature in weak sun, in °C. The outlet is always at least 5 K
    above the inlet. A value of `outlet_c` or more keeps the outlet strictly constant."""
    low_flow_kg_m2h: Annotated[float, Field(ge=0, le=100)] = 3.0
    """The lowest flow, in kg/h per m² of collector (assumed). In still weaker sun, the outlet
    temperature falls instead."""
    max_flow_kg_m2h: Annotated[float, Field(ge=1, le=1000)] = 30.0
    """The highest flow that the pumps can give, in kg/h per m² of collector (assumed)."""
    night_cooling: bool = False
    """Whether a full store is cooled through the collectors at night, to make room for the next
    day."""
    reserve_kwh_m2: Annotated[float, Field(ge=0, le=1000)] = 0.0
    """The room that concentrators leave in the store by defocusing early, in kWh per m² of
    collector that cannot defocus. It keeps flat plates from boiling. A clear day gives them about 5
    kWh/m²."""
    store_for_prices: bool = True
    """Whether the producers charge the store when their heat is cheap, so that the store covers the
    expensive hours."""
    existing: ControlToday = ControlToday()
    """The settings with which the existing plant is run, where they differ from the plan."""


class Orc(KeyBlock):
    """An organic Rankine cycle (ORC) makes electricity from the heat of fields with `heat_to: orc`.

    The defaults are those of the plant at Brønderslev.
    """

    input_mw: Factor = 0.0
    """The heat that the ORC takes at full load, in MW. Any further heat goes straight to the
    network."""
    efficiency: Annotated[float, Field(ge=0, le=0.6)] = 0.22
    """The ORC's electricity divided by the heat that it takes, at full load."""
    part_load: Annotated[float, Field(ge=0, lt=1)] = 0.4
    """The lowest load at which the ORC runs, as a share of its full load, from 0 to 1."""
    part_load_efficiency: Annotated[float, Field(ge=0, le=0.6)] = 0.165
    """The ORC's electricity divided by the heat that it takes, at its lowest load."""
    carnot_share: Annotated[float, Field(gt=0, le=1)] = 0.65
    """The largest share of the Carnot efficiency, between the loop and the network's supply, that
    the ORC can reach (assumed; Brønderslev's reaches 60%). With a cooler loop, both efficiencies
    are lowered to keep within it."""
    price: Price | None = None
    """The price of the ORC, per MW of heat. Without a price, the ORC counts as already built and
    costs nothing."""
    lifetime_years: Years | None = None
    """The time after which the ORC is bought again, in years. By default it lasts for the whole
    period."""
    subsidy_share: Share | None = None
    """The share of the ORC's investment that is paid as a subsidy. By default it equals
    `economics.subsidy_share`."""
    existing: existing_or(BuiltOrc) = False  # type: ignore[valid-type]
    """Whether the ORC is already built at this size. If the plan changes it, give a block that says
    what is built. An ORC without a price always counts as built."""


class Backup(KeyBlock):
    """The backup covers the demand that no other part of the plant covers."""

    capacity_mw: Size | None = None
    """The heat that the backup can deliver, in MW. By default it is unlimited. Demand beyond it is
    reported as unmet, but is still priced as backup heat."""
    co2_kg_kwh: Timed = 0.202
    """The CO₂ emissions of the backup's heat, in kg/kWh: one number, twelve monthly values, or a
    column of a file. The default is for natural gas, with 56.1 t/TJ (IPCC 2006), burnt at an
    assumed 100% of its lower heating value."""
    investment: Money = 0.0
    """The sum that is paid for new backup boilers. It counts in the cost of all heat, with and
    without the plan, but not in the net present value."""


def _divides_the_hour(minutes: int) -> int:
    if minutes not in STEPS_MIN:
        raise ValueError(f"is {minutes}; give one of {', '.join(map(str, STEPS_MIN))}")
    return minutes


class Scenario(KeyBlock):
    """A scenario describes a town, its plant and its prices.

    In Python, `load_scenario` makes one.
    """

    name: Annotated[str, Field(min_length=1, max_length=200)] = "scenario"
    """The name under which results show the scenario. A scenario in a file has the file's name by
    default. The name is not inherited."""
    notes: list[Annotated[str, Field(min_length=1, max_length=1000)]] = Field([], max_length=20)
    """A list of sentences that every result repeats among its warnings, for example to say which
    figures are guessed."""
    weather: Weather = Weather()
    """The site and its weather for one year."""
    network: Network = Network()
    """The district heating network, with its demand and its temperatures."""
    fields: Annotated[
        dict[str, SolarField], Field(max_length=MAX_FIELDS), AfterValidator(usable_names)
    ] = Field(default={})
    """The collector fields, each under a name of your choice. The water flows through them in
    series, in the order in which they are listed."""
    control: Control = Control()
    """The settings with which the solar circuit and the store are run."""
    storage: Storage = Storage()
    """The heat store, which is a stratified tank or pit."""
    heat_pump: HeatPump = HeatPump()
    """The heat pump that chills the store. There is none unless you give it a capacity."""
    orc: Orc = Orc()
    """The organic Rankine cycle (ORC), which makes electricity from solar heat. There is none
    unless a field drives it."""
    producers: Annotated[
        dict[str, Producer], Field(max_length=MAX_PRODUCERS), AfterValidator(usable_names)
    ] = Field(default={})
    """The boilers, engines and heat pumps, each under a name of your choice."""
    backup: Backup = Backup()
    """The heat source that covers the rest of the demand."""
    economics: Economics = Economics()
    """The prices of energy and the financial terms."""
    time_step_min: Annotated[int, AfterValidator(_divides_the_hour)] = 60
    """The length of the model's time step, in minutes. It must be from 1 to 60, and divide the hour
    evenly."""
    precision: Literal["auto", "double"] = "auto"
    """The number of digits that the model works with. With `auto`, it keeps seven wherever that is
    safe. With `double`, it always keeps sixteen, and is slower."""

    _origins: Origins = PrivateAttr(default_factory=lambda: Origins("scenario"))
    _tables: dict[str, bytes] = PrivateAttr(default_factory=dict)
    """The series that came from Python, as files by name."""
    _unscaled: tuple[str, ...] = PrivateAttr(default=())
    """The prices that this loading chose to convert, because they had no scale."""

    def __repr__(self) -> str:
        areas = ", ".join(f"{name} {it.area_m2:,.0f} m²" for name, it in self.fields.items())
        store = f"{self.storage.kind} {self.storage.volume_m3:,.0f} m³"
        name, fields = shortened(self.name, 60), shortened(areas, 90) or "no fields"
        return f"<Scenario {name!r}: {fields}; {store}>"

    __str__ = __repr__

    def is_overridden(self, key: str) -> bool:
        """Whether a caller or a study has set this key, and not the scenario's own files."""
        return self._origins.where(key) == self._origins.override

    def fault(self, key: str, text: str) -> str:
        """A message that names the place where this key was given."""
        return self._origins.fault(key, text)
