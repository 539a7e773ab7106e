"""What the kernel simulates. Any `Value` is one number, or an array with one for each design.

A design is one variant of the plant. A `heat_exchanger_k` is the drop in temperature across a heat
exchanger. The backup makes the heat that nothing else gives, and must-run heat is heat that the
network has to take first.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvarme.model.store_kinds import STORE_KINDS, StoreKind, StoreTraits
from solvarme.model.year import Array

Value = float | Array

UNLIMITED = 1e30
"""A limit that never binds. The kernel takes no infinities."""
WATER_J_M3K = 4.11e6
"""Water's heat capacity by volume at 60 °C."""

WATER_J_KGK = 4185.0
KELVIN = 273.15


@dataclass(frozen=True, eq=False)
class Collector:
    """Coefficients of ISO 9806:2017 on the aperture area, in W, J, m² and K."""

    eta0_b: Value
    kd: Value
    a1: Value
    a2: Value
    a5: Value
    a8: Value
    iam: Array
    """The incidence angle modifier at `iam.TABLE_ANGLES_DEG`. It is the longitudinal one if there
    is a transversal one too."""
    iam_transversal: Array | None = None
    concentrates: bool = False
    """Whether it uses the beam only, and can turn away from the sun."""


@dataclass(frozen=True, eq=False)
class RowLayout:
    """Long, parallel rows. A tracker's `tilt_deg` and `azimuth_deg` are those of its axis."""

    tracks: bool
    tilt_deg: Value
    azimuth_deg: Value
    width_m: Value
    pitch_m: Value
    count: Value
    albedo: Value
    tubes_along_row: bool = False
    max_rotation_deg: Value = 90.0
    least_dni_w_m2: Value = 0.0


@dataclass(frozen=True, eq=False)
class Field:
    collector: Collector
    rows: RowLayout
    area_m2: Value
    performance_factor: Value = 1.0
    tracking_loss: Value = 0.0
    heat_exchanger_k: Value = 0.0
    pipe_loss_w_m2k: Value = 0.0
    pipe_capacity_j_m2k: Value = 0.0
    loop_c: Value | None = None
    """The mean temperature of the field's own fluid loop, if it has one."""
    drives_orc: bool = False


@dataclass(frozen=True, eq=False)
class Control:
    """How the solar circuit and the store are run. Flows are for each m² of collector."""

    outlet_c: Value
    min_outlet_c: Value
    low_flow_kg_m2h: Value
    reserve_kwh_m2: Value = 0.0
    """The room that concentrators leave in the store, for each m² that cannot defocus."""
    store_for_prices: bool = True
    max_outlet_c: Value | None = None
    max_flow_kg_m2h: Value = UNLIMITED
    night_cooling: bool = False


@dataclass(frozen=True, eq=False)
class Soil:
    conductivity_w_mk: Value
    heat_capacity_j_m3k: Value
    groundwater_depth_m: Value = UNLIMITED
    year: Value = 1.0
    """The year of the pit's life, from 1. The ground warms as the years pass."""


@dataclass(frozen=True, eq=False)
class Store:
    kind: StoreKind
    volume_m3: Value
    max_c: Value
    top_loss_w_m2k: Value
    wall_loss_w_m2k: Value
    height_m: Value | None = None
    side_slope: Value = 2.0
    """A pit's run over rise."""
    ground_c: Value | None = None
    start_c: Value | None = None
    """Where the search for the cyclic year begins; by default at the return temperature."""
    layers: int = 10
    length_to_width: Value = 1.0
    """A pit's length over its width, half way down."""
    soil: Soil | None = None
    """The soil around a pit. If it is given, `wall_loss_w_m2k` is not used."""
    loss_scale: Value = 1.0
    heat_exchanger_k: Value = 0.0

    @property
    def traits(self) -> StoreTraits:
        return STORE_KINDS[self.kind]


@dataclass(frozen=True, eq=False)
class Tariff:
    """The costs of a kWh of heat from fuel and of a kWh of electricity, before a step's factors."""

    fuel_cost: Value = 0.0
    fuel_co2_cost: Value = 0.0
    electricity_cost: Value = 0.0
    electricity_extra: Value = 0.0
    """What a buyer of electricity pays on top of its price: a tariff, and the cost of its CO₂."""


@dataclass(frozen=True, eq=False)
class Producer:
    """A source of heat with a marginal cost. Its costs are for a kWh of heat."""

    capacity_w: Value
    tariff: Tariff
    upkeep_cost: Value = 0.0
    bought: Value = 0.0
    """The electricity that is bought for each unit of heat; negative if it is sold."""
    lorenz_share: Value | None = None
    """A heat pump's COP as a share of Lorenz's. If it is given, `bought` is not used."""
    source_offset_c: Value = 0.0
    derates: bool = False
    """Whether it gives less in air that is colder than at its rating."""
    runs_last: bool = False
    """Whether it runs only after all that are listed before it, however little it costs."""


@dataclass(frozen=True, eq=False)
class Absorption:
    cop: Value
    drive_c: Value
    driver: int
    """The position among the producers of the one that drives it, if there are any."""


@dataclass(frozen=True, eq=False)
class HeatPump:
    """A heat pump that chills the store to `cold_c`, and gives up to `heat_w` to the network."""

    heat_w: Value
    carnot_share: Value
    cold_c: Value
    tariff: Tariff | None
    """The costs by which it stands still when it is dearer than what it replaces. With `None`, it
    runs whenever it can."""
    absorption: Absorption | None = None


@dataclass(frozen=True, eq=False)
class Orc:
    """An organic Rankine cycle. It takes `input_w` at full load, and stops below `part_load`."""

    input_w: Value
    efficiency: Value
    part_load: Value
    part_load_efficiency: Value
    carnot_share: Value
    """The most of Carnot's efficiency that it reaches."""


@dataclass(frozen=True, eq=False)
class Pipeline:
    """A pair of pipes between the fields and the store; the values are for one of the two."""

    length_m: Value
    loss_w_mk: Value
    capacity_j_mk: Value


@dataclass(frozen=True, eq=False)
class Network:
    """How a design changes the site's series."""

    load_scale: Value = 1.0
    must_run_scale: Value = 1.0
    supply_offset_c: Value = 0.0
    return_offset_c: Value = 0.0
    backup_max_w: Value = UNLIMITED


@dataclass(frozen=True, eq=False)
class Plant:
    fields: tuple[Field, ...]
    control: Control
    store: Store
    network: Network
    heat_pump: HeatPump | None = None
    orc: Orc | None = None
    pipeline: Pipeline | None = None
    producers: tuple[Producer, ...] = ()
    """The producers with the backup as the last, or none if the backup is the only one."""
    precision: Literal["auto", "double"] = "auto"


def row_count(area_m2: Value, width_m: Value, length_m: Value) -> Value:
    """Return the number of rows. It is not rounded, so that a search sees no steps in it."""
    return np.maximum(area_m2 / (width_m * length_m), 1.0)


def land_m2(field: Field) -> Value:
    """Return the land that a field takes, which is one pitch of ground for each row."""
    return field.area_m2 * field.rows.pitch_m / field.rows.width_m
