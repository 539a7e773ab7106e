"""The blocks under `existing`, which say what is built of a part."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from solvarme.base.config.key_block import KeyBlock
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
from solvarme.scenarios.schema.prices import Price

Default = Literal["default"]
"""For a key whose default has no number of its own."""


def _shape(value: Any) -> str:
    return "<block>" if isinstance(value, dict | KeyBlock) else "<flag>"


def existing_or(block: type[KeyBlock]) -> Any:
    """The type of an `existing` key: true, false or this block."""
    return Annotated[
        Annotated[bool, Tag("<flag>")] | Annotated[block, Tag("<block>")], Discriminator(_shape)
    ]


class BuiltField(KeyBlock):
    """This block describes what is already built of a field.

    A key that is left out is as in the plan.
    """

    area_m2: Size | None = None
    """The aperture area that is already built, in m²."""
    collector: Collector | None = None
    """The collector of the built field. A plan with another collector replaces the field, and is
    paid for in full."""
    tilt_deg: Tilt | None = None
    """The tilt of the built rows, in degrees from horizontal. Rows that the plan adds to the field
    are built in the same way."""
    azimuth_deg: Azimuth | Default | None = None
    """The direction that the built rows face, in degrees clockwise from north, or `default` for the
    equator. Rows that the plan adds to the field are built in the same way."""
    tracking: bool | None = None
    """Whether the built rows are on trackers. Rows that the plan adds to the field are built in the
    same way."""
    axis_tilt_deg: Tilt | None = None
    """The tilt of the built trackers' axis, in degrees from horizontal. Rows that the plan adds to
    the field are built in the same way."""
    max_rotation_deg: Tilt | None = None
    """The furthest that the built trackers can turn from horizontal, in degrees. Rows that the plan
    adds to the field are built in the same way."""
    min_dni_w_m2: Annotated[float, Field(ge=0, le=1000)] | None = None
    """The lowest direct normal irradiance at which the built trackers work, in W/m². Rows that the
    plan adds to the field are built in the same way."""
    axis_azimuth_deg: Azimuth | None = None
    """The direction of the built trackers' axis, in degrees clockwise from north. Rows that the
    plan adds to the field are built in the same way."""
    row_pitch_m: Length | Default | None = None
    """The distance from one built row to the next, in m, or `default` for 2.5 times the collector's
    width. Rows that the plan adds to the field are built in the same way."""
    row_length_m: Length | None = None
    """The length of the built rows, in m. Rows that the plan adds to the field are built in the
    same way."""
    loop_c: LoopTemperature | Default | None = None
    """The mean temperature of the field's own loop today, in °C, or `default` if it has no such
    loop."""
    heat_to: Literal["network", "orc"] | None = None
    """Whether the field's heat goes straight to the network today, or drives the ORC first."""


class BuiltStore(KeyBlock):
    """This block describes what is already built of the store.

    A key that is left out is as in the plan.
    """

    volume_m3: Size | None = None
    """The water volume that is already built, in m³."""
    kind: Literal["tank", "pit"] | None = None
    """Whether the built store is a tank or a pit. A plan of the other kind replaces it, and is paid
    for in full."""
    max_c: WaterTemperature | None = None
    """The highest water temperature that the built store takes, in °C."""
    lid_loss_w_m2k: LossRate | None = None
    """The heat loss through the top of the built store, in W/m²K."""
    wall_loss_w_m2k: LossRate | None = None
    """The heat loss through the walls and the floor of the built store, in W/m²K."""
    height_m: Length | None = None
    """The height of the built tank or the depth of the built pit, in m."""
    heat_exchanger_k: Annotated[float, Field(ge=0, le=50)] | None = None
    """The temperature difference across the built store's heat exchanger, in K."""
    loss_scale: Annotated[float, Field(ge=0, le=100)] | None = None
    """A factor on all of the built store's heat loss."""


class BuiltOrc(KeyBlock):
    """This block describes what is already built of the organic Rankine cycle (ORC)."""

    input_mw: Factor | None = None
    """The heat that the built ORC takes at full load, in MW."""


class BuiltHeatPump(KeyBlock):
    """This block describes what is already built of the store's heat pump.

    A key that is left out is as in the plan.
    """

    capacity_mw: Factor | None = None
    """The heat that the built heat pump can deliver, in MW."""
    price: Price | None = None
    """The price of the built heat pump, per MW of heat. It is used only to work out the upkeep from
    `upkeep_share`."""
    upkeep_share: Share | None = None
    """The yearly upkeep of the built heat pump, as a share of its price."""
    kind: Literal["electric", "absorption"] | None = None
    """Whether the built heat pump is electric or of the absorption kind. A plan of the other kind
    replaces it, and is paid for in full."""


class ControlToday(KeyBlock):
    """This block describes how the existing plant is run.

    A key that is left out is as in the plan.
    """

    outlet_c: WaterTemperature | None = None
    """The outlet temperature that the fields aim for today, in °C."""
    min_outlet_c: WaterTemperature | None = None
    """The lowest useful outlet temperature today, in °C."""
    low_flow_kg_m2h: Annotated[float, Field(ge=0, le=100)] | None = None
    """The lowest flow in weak sun today, in kg/h per m² of collector."""
    reserve_kwh_m2: Annotated[float, Field(ge=0, le=1000)] | None = None
    """The room that concentrators leave in the store today, in kWh per m² of collector that cannot
    defocus."""
    max_outlet_c: WaterTemperature | None = None
    """The highest outlet temperature today, in °C."""
    max_flow_kg_m2h: Annotated[float, Field(ge=1, le=1000)] | None = None
    """The highest flow today, in kg/h per m² of collector."""
    night_cooling: bool | None = None
    """Whether a full store is cooled through the collectors at night today."""
    store_for_prices: bool | None = None
    """Whether the producers charge the store today when their heat is cheap."""


class BuiltPipe(KeyBlock):
    """This block describes what is already built of the transmission pipe."""

    length_m: Size | None = None
    """The length of trench that is already built, in m. By default it is as in the plan."""
