"""Builds the model's plant from a scenario. Numbers may be arrays, with one for each design.

The classes of `plant` hold plain numbers for the simulation, with all defaults filled in.
`given(value, default)` is the value, unless that is None. `number(value, neutral)` is the value if
it is constant. If it changes through the year, the site's series holds it, and the result is the
neutral number: 1 for a factor on that series, and 0 for an offset.
"""

from dataclasses import replace

import numpy as np

from solvarme.model import iam, plant, transmission
from solvarme.model.plant import UNLIMITED, Value
from solvarme.scenarios.money import tariffs
from solvarme.scenarios.schema.existing import with_built_layout
from solvarme.scenarios.schema.pipe_size import pipe_diameter_m, pipe_loss_w_mk
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.solar_keys import SolarField
from solvarme.scenarios.schema.store_keys import Storage
from solvarme.scenarios.schema.values import given, number

SIMULATED_YEAR = 10
"""The year of its life in which a pit in soil is simulated. Its loss is then near the mean."""

# The defaults for a field's row pitch and pipes.
_PITCH_PER_WIDTH = 2.5
_PIPE_LOSS_W_M2K = 0.03
_PIPE_CAPACITY_J_M2K = 2000.0


def equator_azimuth_deg(latitude_deg: float) -> float:
    return 180.0 if latitude_deg >= 0 else 0.0


def axis_direction_deg(axis_azimuth_deg: Value, latitude_deg: float) -> Value:
    """Return the direction along an axis that points to the equator's side, and its lower end."""
    return equator_azimuth_deg(latitude_deg) + (axis_azimuth_deg + 90) % 180 - 90


def _row_layout(field: SolarField, latitude_deg: float, albedo: Value) -> plant.RowLayout:
    width_m, equator_deg = field.collector.width_m, equator_azimuth_deg(latitude_deg)
    if field.has_axis:
        azimuth_deg = axis_direction_deg(given(field.axis_azimuth_deg, 0.0), latitude_deg)
        tilt_deg: Value = field.axis_tilt_deg if field.tracks else 0.0
    else:
        azimuth_deg, tilt_deg = given(field.azimuth_deg, equator_deg), given(field.tilt_deg, 0.0)
    return plant.RowLayout(
        tracks=field.tracks,
        tilt_deg=tilt_deg,
        azimuth_deg=azimuth_deg,
        width_m=width_m,
        pitch_m=given(field.row_pitch_m, _PITCH_PER_WIDTH * width_m),
        count=plant.row_count(field.area_m2, width_m, field.row_length_m),
        albedo=albedo,
        tubes_along_row=field.collector.tubes_along_row and not field.has_axis,
        max_rotation_deg=field.max_rotation_deg if field.tracks else 90.0,
        least_dni_w_m2=field.min_dni_w_m2 if field.has_axis else 0.0,
    )


def _collector(field: SolarField) -> plant.Collector:
    """Build the model's collector, with the row's end loss and the modifiers as it is mounted."""
    keys = field.collector
    collector = keys.on_aperture()
    if keys.focal_length_m is not None:
        end_factor = iam.end_loss(
            iam.TABLE_ANGLES_DEG, keys.focal_length_m, keys.width_m, field.row_length_m
        )
        collector = replace(collector, iam=collector.iam * end_factor)
    # A tracker's angle of incidence lies along its axis, and so across tubes that cross it.
    crosses_axis = field.tracks and not (keys.concentrates or keys.tubes_along_row)
    if crosses_axis and collector.iam_transversal is not None:
        return replace(collector, iam=collector.iam_transversal, iam_transversal=collector.iam)
    return collector


def build_field(field: SolarField, latitude_deg: float, albedo: Value) -> plant.Field:
    pipe_factor = 0.0 if field.collector.includes_pipes else 1.0
    return plant.Field(
        _collector(field),
        _row_layout(field, latitude_deg, albedo),
        field.area_m2,
        performance_factor=field.performance_factor,
        tracking_loss=field.tracking_loss,
        heat_exchanger_k=field.heat_exchanger_k,
        pipe_loss_w_m2k=given(field.pipe_loss_w_m2k, pipe_factor * _PIPE_LOSS_W_M2K),
        pipe_capacity_j_m2k=given(field.pipe_capacity_j_m2k, pipe_factor * _PIPE_CAPACITY_J_M2K),
        loop_c=field.loop_c,
        drives_orc=field.heat_to == "orc",
    )


def _soil(storage: Storage) -> plant.Soil | None:
    soil = storage.soil
    # The soil matters only for a pit whose loss through the walls is not given.
    if soil is None or not storage.traits.in_ground or storage.wall_loss_w_m2k is not None:
        return None
    depth_m = given(soil.groundwater_depth_m, UNLIMITED)
    return plant.Soil(
        soil.conductivity_w_mk, 1e6 * soil.heat_capacity_mj_m3k, depth_m, SIMULATED_YEAR
    )


def _absorption(scenario: Scenario) -> plant.Absorption | None:
    pump, names = scenario.heat_pump, list(scenario.producers)
    # `driver` is the position of the producer whose heat drives the pump. The backup comes last.
    driver = names.index(pump.driven_by) if pump.driven_by in names else len(names)
    return (
        plant.Absorption(pump.absorption_cop, pump.drive_c, driver)
        if pump.kind == "absorption"
        else None
    )


def _store(storage: Storage) -> plant.Store:
    traits = storage.traits
    return plant.Store(
        storage.kind,
        storage.volume_m3,
        max_c=given(storage.max_c, traits.default_max_c),
        top_loss_w_m2k=storage.lid_loss_w_m2k,
        wall_loss_w_m2k=given(storage.wall_loss_w_m2k, traits.default_wall_loss_w_m2k),
        height_m=storage.height_m,
        side_slope=storage.side_slope,
        ground_c=storage.ground_c,
        layers=storage.layers or traits.default_layers,
        length_to_width=storage.length_to_width,
        soil=_soil(storage),
        loss_scale=storage.loss_scale,
        heat_exchanger_k=storage.heat_exchanger_k,
    )


def _heat_pump_tariff(scenario: Scenario) -> plant.Tariff | None:
    """Return the prices that decide when the store's heat pump runs, or None if it always does."""
    if scenario.heat_pump.runs == "always":
        return None
    return replace(
        tariffs.backup_tariff(scenario),
        electricity_cost=tariffs.electricity_per_kwh(scenario),
        electricity_extra=tariffs.buyers_extra_per_kwh(scenario),
    )


def _producer(scenario: Scenario, keys: Producer) -> plant.Producer:
    # Without a fixed COP, a heat pump's COP follows the temperature of its source.
    follows_source = keys.kind == "heat_pump" and keys.cop is None
    return plant.Producer(
        1e6 * keys.capacity_mw * number(keys.availability, 1.0),
        tariffs.producer_tariff(scenario, keys),
        tariffs.producer_upkeep_per_kwh(scenario, keys),
        bought=keys.electricity_per_heat,
        lorenz_share=keys.lorenz_share if follows_source else None,
        source_offset_c=number(keys.source_c, 0.0),
        derates=keys.on_air,  # An air-source heat pump loses capacity in frost.
    )


def _pipeline(scenario: Scenario) -> plant.Pipeline | None:
    length_m = scenario.network.transmission.length_m
    if not np.any(length_m):
        return None
    water_j_mk = transmission.water_j_mk(pipe_diameter_m(scenario))
    return plant.Pipeline(length_m, pipe_loss_w_mk(scenario), water_j_mk)


def _control(scenario: Scenario) -> plant.Control:
    """Build the control, whose highest flow is no more than the transmission pipe carries."""
    control = plant.Control(**{key: value for key, value in scenario.control if key != "existing"})
    length_m = scenario.network.transmission.length_m
    if not np.any(length_m):
        return control
    area_m2 = sum((field.area_m2 for field in scenario.fields.values()), 0.0)
    carried_kg_h = transmission.most_flow_w_k(pipe_diameter_m(scenario)) / plant.WATER_J_KGK * 3600
    # The limit fades away below a length of 1 m, as a design without a pipe has none.
    carried_kg_m2h = carried_kg_h / np.maximum(area_m2 * np.minimum(length_m, 1.0), 1e-12)
    return replace(control, max_flow_kg_m2h=np.minimum(control.max_flow_kg_m2h, carried_kg_m2h))


def describes_backup(scenario: Scenario) -> bool:
    """Whether the scenario gives the backup's price, or any key under `backup`."""
    has_price = scenario.economics.backup_price_per_kwh is not None
    return has_price or bool(scenario.backup.model_fields_set)


def load_scale(scenario: Scenario) -> Value:
    """Return the factor from the site's load series to the scenario's demand."""
    # With `annual_mwh`, the site's series is that of 1 MWh in a year.
    return scenario.network.demand_scale * given(scenario.network.demand.annual_mwh, 1.0)


def build_plant(scenario: Scenario, latitude_deg: float) -> plant.Plant:
    """Build the whole plant. A part that is built and kept has the layout that it has today."""
    scenario = with_built_layout(scenario)
    network, pump, orc = scenario.network, scenario.heat_pump, scenario.orc
    albedo = scenario.weather.albedo
    fields = tuple(build_field(field, latitude_deg, albedo) for field in scenario.fields.values())
    backup_max_w = 1e6 * given(scenario.backup.capacity_mw, UNLIMITED)
    producers = [_producer(scenario, keys) for keys in scenario.producers.values()]
    if producers:  # The backup then runs as the last of them.
        tariff, runs_last = tariffs.backup_tariff(scenario), not describes_backup(scenario)
        producers.append(plant.Producer(backup_max_w, tariff, runs_last=runs_last))
    return plant.Plant(
        fields,
        _control(scenario),
        _store(scenario.storage),
        plant.Network(
            load_scale=load_scale(scenario),
            must_run_scale=1e6 * number(network.must_run.power_mw, 1.0),
            supply_offset_c=number(network.supply_c, 0.0),
            return_offset_c=number(network.return_c, 0.0),
            backup_max_w=backup_max_w,
        ),
        plant.HeatPump(
            1e6 * pump.capacity_mw,
            pump.carnot_share,
            pump.cold_c,
            _heat_pump_tariff(scenario),
            _absorption(scenario),
        ),
        plant.Orc(
            1e6 * orc.input_mw,
            orc.efficiency,
            orc.part_load,
            orc.part_load_efficiency,
            orc.carnot_share,
        )
        if any(field.drives_orc for field in fields)
        else None,
        _pipeline(scenario),
        tuple(producers),
        scenario.precision,
    )
