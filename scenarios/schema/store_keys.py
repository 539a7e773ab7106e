"""The keys of the store, the ground around it, and its heat pump.

`part_kind` adds the keys for money, and `existing` for what is built today. A part's `listed_as`
names its entry in a price set, `in_words` is what sentences call it, and `least_size` is the
smallest that can be built. A store's `traits` are the fixed facts of its kind, a tank or a pit.
"""

from typing import Annotated, Literal

from pydantic import Field

from solvarme.base.config.key_block import KeyBlock
from solvarme.model.store_kinds import STORE_KINDS, StoreKind, StoreTraits
from solvarme.scenarios.schema.keys import (
    Factor,
    Length,
    LossRate,
    Size,
    WaterTemperature,
)
from solvarme.scenarios.schema.part import Part, part_kind
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.price_sets import released

_KEYS_OF_ONE_KIND = (
    *("max_c", "lid_loss_w_m2k", "wall_loss_w_m2k"),
    *("height_m", "heat_exchanger_k", "loss_scale"),
)

_STORE = PartSpec(
    title="Store",
    size_key="volume_m3",
    order=3,
    identity={"kind": _KEYS_OF_ONE_KIND},
    first_keys=("kind", "volume_m3"),
    today_keys=("kind",),  # A pit is often planned in place of a tank.
    is_enlarged=True,
)

_HEAT_PUMP = PartSpec(
    title="Heat pump",
    size_key="capacity_mw",
    order=4,
    shown_defaults=released("store_heat_pump", "price", "upkeep_share", "lifetime_years"),
    identity={"kind": ("price", "upkeep_share")},
    form_title="Heat pump that chills the store",
    first_keys=("kind", "capacity_mw"),
)


class Soil(KeyBlock):
    """This block describes the ground around a pit, as a site survey gives it."""

    conductivity_w_mk: Annotated[float, Field(ge=0.05, le=6)]
    """The soil's thermal conductivity, in W/mK. Dry sand has about 0.4, and wet clay or sand has
    1.5 to 2.5."""
    heat_capacity_mj_m3k: Annotated[float, Field(ge=0.5, le=4.5)] = 2.0
    """The soil's heat capacity, in MJ/m³K (assumed). Dry sand has about 1.4, and wet soil 2.5."""
    groundwater_depth_m: Length | None = None
    """The depth of flowing groundwater below the pit's water level, in m. By default there is no
    groundwater."""


@part_kind(_STORE)
class Storage(Part):
    """The store is a tank or a pit, whose water lies in layers of different temperature."""

    kind: StoreKind = "tank"
    """The kind of store: a steel tank above the ground, or a pit of at least 10,000 m³ in the
    ground."""
    volume_m3: Size = 0.0
    """The water volume of the store, in m³. Use 0 for a plant without a store."""
    max_c: WaterTemperature | None = None
    """The highest water temperature that the store takes, in °C. By default it is 98 °C for a tank
    and 90 °C for a pit."""
    lid_loss_w_m2k: LossRate = 0.2
    """The heat loss through the top of the store to the air, in W/m²K (assumed)."""
    wall_loss_w_m2k: LossRate | None = None
    """The heat loss through the store's walls and floor, in W/m²K. By default it is 0.2 for a tank,
    and 0.3 for a pit without `soil` (assumed)."""
    soil: Soil | None = None
    """The ground around a pit. It decides the loss through the walls, unless `wall_loss_w_m2k` is
    given. The results for heat are then those of the pit's tenth year."""
    loss_scale: Annotated[float, Field(ge=0, le=100)] = 1.0
    """A factor on all of the store's heat loss."""
    heat_exchanger_k: Annotated[float, Field(ge=0, le=50)] = 0.0
    """The temperature difference across a heat exchanger between the store and the network, in
    K."""
    layers: Annotated[int, Field(ge=10, le=200, multiple_of=10)] | None = None
    """The number of layers in the model of the store, which must be a multiple of 10. By default it
    is 10 for a tank and 70 for a pit."""
    height_m: Length | None = None
    """The height of a tank or the depth of a pit, in m. By default a tank is as tall as it is wide,
    and a pit has the shape of the one at Dronninglund."""
    side_slope: Annotated[float, Field(ge=0.1, le=10)] = 2.0
    """The slope of a pit's sides, in metres across for each metre down."""
    length_to_width: Annotated[float, Field(ge=1, le=20)] = 1.0
    """A pit's length divided by its width, measured half way down."""
    ground_c: Annotated[float, Field(ge=-30, le=60)] | None = None
    """The temperature of the ground around a pit, in °C. By default it is the year's mean air
    temperature."""

    @property
    def traits(self) -> StoreTraits:
        return STORE_KINDS[self.kind]

    @property
    def least_size(self) -> float:
        return self.traits.least_m3

    @property
    def listed_as(self) -> str:
        return self.kind

    @property
    def in_words(self) -> str:
        return self.kind


@part_kind(_HEAT_PUMP)
class HeatPump(Part):
    """This heat pump chills the store below the network's return temperature, and heats the supply.

    A heat pump with another source belongs under `producers`.
    """

    kind: Literal["electric", "absorption"] = "electric"
    """The kind of heat pump. An absorption heat pump is driven by a boiler's heat, which then
    reaches the network too."""
    capacity_mw: Factor = 0.0
    """The heat that the heat pump can deliver, in MW, including the electricity or heat that drives
    it. Use 0 for a plant without this heat pump."""
    absorption_cop: Annotated[float, Field(ge=1.05, le=2.5)] = 1.71
    """The heat that an absorption heat pump delivers, divided by the heat that drives it. The
    default is from the Danish Energy Agency."""
    drive_c: Annotated[float, Field(ge=80, le=400)] = 160.0
    """The temperature of the heat that drives an absorption heat pump, in °C (assumed). The
    coefficient of performance (COP) stays below the Carnot limit for this temperature."""
    driven_by: Annotated[str, Field(max_length=80)] | None = None
    """The name of the boiler under `producers` that drives an absorption heat pump. By default the
    backup drives it."""
    carnot_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """An electric heat pump's coefficient of performance (COP), as a share of the ideal Carnot COP
    (assumed)."""
    cold_c: Annotated[float, Field(ge=0, le=100)] = 10.0
    """The temperature to which the heat pump chills the store's water, in °C."""
    runs: Literal["always", "when_cheaper"] = "always"
    """With `always`, the heat pump runs whenever the store has heat for it, before the producers
    and the backup. With `when_cheaper`, it runs only while its heat costs less than the heat that
    it replaces, at the first year's prices of energy and CO₂."""

    @property
    def listed_as(self) -> str:
        return "store_heat_pump" if self.kind == "electric" else "absorption_heat_pump"

    def has_slider(self, store: StoreTraits) -> bool:
        # The page offers a slider beside a seasonal store, or if the scenario gives any key here.
        return store.seasonal or bool(self.model_fields_set)
