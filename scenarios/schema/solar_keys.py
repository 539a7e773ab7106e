"""The keys of the solar circuit: the fields, their control, and the ORC that they may drive.

The *plan* is the plant that a scenario describes, and `existing` says what is built today. The
decorators add that key, and `part_kind` also adds the keys for money. A part's `listed_as` names
its entry in a price set, `in_words` is what sentences call it, and `further_sliders` has the ranges
of the keys beside its size that the browser's page lets the user move.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from solvarme.scenarios.schema.built import UNSET, PlannedBlock, with_settings_of_today
from solvarme.scenarios.schema.collectors import Collector
from solvarme.scenarios.schema.keys import (
    Azimuth,
    Factor,
    Length,
    LoopTemperature,
    LossRate,
    Share,
    Size,
    Tilt,
    WaterTemperature,
)
from solvarme.scenarios.schema.part import Part, part_kind
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.prices import Price

_LAYOUT = (
    *("tilt_deg", "azimuth_deg", "tracking", "axis_tilt_deg", "max_rotation_deg"),
    *("min_dni_w_m2", "axis_azimuth_deg", "row_pitch_m", "row_length_m"),
)

_FIELD = PartSpec(
    title="Field",
    size_key="area_m2",
    named_as="{} field",
    order=1,
    without=("upkeep_share",),  # The collector has that key.
    identity={"collector": ("price",)},
    layout=_LAYOUT,
    plan_only=(*_LAYOUT, "loop_c", "heat_to"),
    when_unset={
        "azimuth_deg": UNSET,
        "axis_azimuth_deg": 0.0,
        "row_pitch_m": UNSET,
        "loop_c": UNSET,
    },
    built_notes={
        "azimuth_deg": "Use `default` for rows that face the equator.",
        "row_pitch_m": "Use `default` for 2.5 times the collector's width.",
        "loop_c": "Use `default` if the field has no such loop today.",
    },
    section="fields",
    first_keys=("collector", "area_m2", "tilt_deg", "axis_azimuth_deg"),
    templates={
        "flat plates": {"collector": "heatstore-35-10", "area_m2": 0, "tilt_deg": 35},
        "troughs": {"collector": "aalborg-csp", "area_m2": 0},
    },
)

_ORC = PartSpec(
    title="ORC",
    size_key="input_mw",
    order=6,
    without=("price_scale", "upkeep_share"),
    built_notes={"existing": "An ORC without a price always counts as built."},
    is_rare=True,
    has_slider=False,
)


@part_kind(_FIELD)
class SolarField(Part):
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

    @property
    def tracks(self) -> bool:
        """Whether the whole rows turn to follow the sun."""
        mount = self.collector.traits.mount
        return mount == "tracker" or (self.tracking and mount == "fixed")

    @property
    def has_axis(self) -> bool:
        """Whether the rows or their mirrors turn about an axis, so that they have no fixed tilt."""
        return self.tracking or self.collector.traits.mount != "fixed"

    @property
    def listed_as(self) -> str:
        return self.collector.traits.listed_as

    @property
    def in_words(self) -> str:
        return self.collector.traits.plural

    def replaces(self, key: str, built_value: Any) -> bool:
        """Whether the plan has another collector than the built one, `built_value`.

        The two are compared by name and kind, so that changing a figure replaces nothing. `key` is
        always `collector`.
        """
        return bool(
            (built_value.name, built_value.kind) != (self.collector.name, self.collector.kind)
        )

    @property
    def further_sliders(self) -> dict[str, tuple[float, float]]:
        return {"axis_azimuth_deg": (0, 180)} if self.has_axis else {"tilt_deg": (10, 70)}


@with_settings_of_today
class Control(PlannedBlock):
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


@part_kind(_ORC)
class Orc(Part):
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

    @property
    def exists(self) -> bool:
        # An ORC without a price counts as built.
        return bool(self.existing) or self.price is None

    @property
    def needs_own_price(self) -> bool:
        return False

    @property
    def needs_existing_plant(self) -> bool:
        return False  # It does nothing unless a field that drives it is built too.
