"""Turns a plant into the values of the lanes that `records/` declares.

The kernel simulates many designs at once, and keeps each part of the plant in a record. A lane is
one quantity of a record, with a number for each design. `LaneValues` map a lane's name to one value
for all designs, or to an array whose last axis is the design; each `_..._lanes` function returns
those of one part. Heat is in W, as energy over one step's length; flows and heat capacities are
likewise in W/K. A field with `loop_c` has a fluid loop of its own, at that temperature. The `site`
holds the year's weather, load and step.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvarme.model.iam import TABLE_ANGLES_DEG, as_lines
from solvarme.model.kernel.block import PERIODS, TINY
from solvarme.model.kernel.records.declaring import LaneValues
from solvarme.model.kernel.records.field import ROWS
from solvarme.model.kernel.site import Site
from solvarme.model.kernel.store.packing import section_lanes, store_lanes
from solvarme.model.plant import (
    UNLIMITED,
    WATER_J_KGK,
    Collector,
    Field,
    Plant,
    Producer,
    RowLayout,
    Tariff,
    Value,
)
from solvarme.model.year import Array

# The least mean flow, reached by pumping in bursts, as a heat capacity rate for each m².
_LEAST_FLOW_W_M2K = 0.05
# A store that is smaller than this fills within an hour, and the outlet rises less for it.
_WORTH_RISING_M3_M2 = 0.01


@dataclass(frozen=True, eq=False)
class Packed:
    """The values with which each record starts. A lane that is not named starts as 0."""

    plant: LaneValues
    fields: list[LaneValues]
    producers: list[LaneValues]
    store: LaneValues
    sections: list[LaneValues]
    iam_lines: Array
    """The intercepts and slopes of all tables of incidence angle modifiers, one after another."""


def row_axes(rows: RowLayout) -> LaneValues:
    """Return the aperture's normal and the direction across its tubes or axis (`side`).

    A tracker's normal is the one that it has when it lies level.
    """
    tilt, azimuth = np.radians(rows.tilt_deg), np.radians(rows.azimuth_deg)
    east, north, sin_tilt, cos_tilt = np.sin(azimuth), np.cos(azimuth), np.sin(tilt), np.cos(tilt)
    down_the_slope = rows.tubes_along_row and not rows.tracks
    side = (cos_tilt * east, cos_tilt * north, -sin_tilt) if down_the_slope else (north, -east, 0.0)
    return {
        "normal_east": sin_tilt * east,
        "normal_north": sin_tilt * north,
        "normal_up": cos_tilt,
        "cos_tilt": cos_tilt,
        **dict(zip(("side_east", "side_north", "side_up"), side, strict=True)),
    }


def _iam_tables(collector: Collector, tracks: bool) -> Array:
    """Return a collector's modifiers as two rows, along and across: for all designs or for each.

    The columns are the incidence angles `TABLE_ANGLES_DEG`, of which the last is 0°.
    """
    along, across = collector.iam, collector.iam_transversal
    if across is not None and tracks:
        along = along * across[..., -1:]  # a tracker keeps the transversal angle at zero
    pair = np.broadcast_arrays(along, 1.0 if across is None else across)
    return np.stack(pair, axis=-2).reshape(-1, len(TABLE_ANGLES_DEG))


def _thermal_lanes(area_m2: Value, capacity_j_m2k: Value, site: Site) -> LaneValues:
    """Return a field's size, heat capacity and first temperature.

    `idle_exposure` is how many K it warms in a step for each W/m², with the pump off.
    """
    capacity_w_m2k = np.maximum(capacity_j_m2k, 1.0) / site.step_s
    return {
        "area_m2": area_m2,
        "capacity_w_k": area_m2 * capacity_w_m2k,
        "idle_exposure": 1 / capacity_w_m2k,
        "mean_c": site.mean_air_c,
    }


def _field_lanes(field: Field, plant: Plant, site: Site) -> LaneValues:
    collector, rows, factor = field.collector, field.rows, field.performance_factor
    hottest_c = plant.control.outlet_c + field.heat_exchanger_k
    return {
        **row_axes(rows),
        **_thermal_lanes(field.area_m2, collector.a5 + field.pipe_capacity_j_m2k, site),
        "tracks": rows.tracks,
        "biaxial": collector.iam_transversal is not None and not rows.tracks,
        "concentrates": collector.concentrates,
        "has_own_loop": field.loop_c is not None,
        "drives_orc": field.drives_orc,
        "has_a8": bool(np.any(collector.a8)),
        "has_a2": bool(np.any(collector.a2)),
        "hdkr": site.hdkr,
        "is_limited": bool(
            np.any(rows.least_dni_w_m2) or np.any(np.less(rows.max_rotation_deg, 90))
        ),
        "cos_stop": np.sin(np.radians(90 - rows.max_rotation_deg)),
        "sin_stop": np.sin(np.radians(rows.max_rotation_deg)),
        "least_dni_w_m2": rows.least_dni_w_m2,
        "spacing": rows.pitch_m / rows.width_m,
        "ground_cover": rows.width_m / rows.pitch_m,
        "inner_share": 1 - 1 / rows.count,
        "albedo": rows.albedo,
        "beam_efficiency": factor * collector.eta0_b * (1 - field.tracking_loss),
        "diffuse_efficiency": factor * collector.eta0_b * collector.kd,
        "a1": factor * collector.a1 + field.pipe_loss_w_m2k,
        "a2": factor * collector.a2,
        "a8": factor * collector.a8,
        "pipe_loss_w_k": field.area_m2 * field.pipe_loss_w_m2k,
        "approach_k": field.heat_exchanger_k,
        "hottest_c": hottest_c if field.loop_c is None else field.loop_c,
    }


def _pipe_lanes(plant: Plant, site: Site) -> list[LaneValues]:
    """Return one transmission pipe, if there is any, as a dark field with metres for its m²."""
    if plant.pipeline is None:
        return []
    pipe = plant.pipeline
    dark = {"spacing": 1.0, "a1": pipe.loss_w_mk, "hottest_c": UNLIMITED}
    return [_thermal_lanes(pipe.length_m, pipe.capacity_j_mk, site) | dark]


def _pipeline_flow(plant: Plant, most_flow: Value) -> Value:
    """Return the flow that arrives hottest: slower water would cool on its way through the pipe.

    It maximises `(1 - exp(-fields / flow)) exp(-pipe / flow)`, where both are loss rates in W/K.
    It is no more than `most_flow`, unless the water would then lose most of its warmth on the way.
    """
    if plant.pipeline is None:
        return 0.0
    pipe_w_k = plant.pipeline.length_m * plant.pipeline.loss_w_mk
    fields_w_k = sum(field.area_m2 * field.collector.a1 for field in plant.fields) + TINY
    # A short pipe takes too little to matter.
    best_flow = np.minimum(fields_w_k / np.log1p(fields_w_k / (pipe_w_k + TINY)), 10 * pipe_w_k)
    return np.minimum(best_flow, np.maximum(most_flow, pipe_w_k))


def highest_outlet_c(plant: Plant) -> Value:
    """Return how hot the outlet may get, which is no hotter than any field's own loop.

    It is never below the set `outlet_c`. An outlet is strict if its minimum is not below the set
    temperature, and then it stays there.
    """
    control, store = plant.control, plant.store
    highest_c = store.max_c if control.max_outlet_c is None else control.max_outlet_c
    for field in plant.fields:
        highest_c = highest_c if field.loop_c is None else np.minimum(highest_c, field.loop_c)
    strict = np.greater_equal(control.min_outlet_c, control.outlet_c)
    return np.where(strict, control.outlet_c, np.maximum(highest_c, control.outlet_c))


def _outlet_lanes(plant: Plant, area_m2: Value) -> LaneValues:
    """Return the outlet's temperatures, and how far its aim rises as the store fills (the span)."""
    control, store, highest_c = plant.control, plant.store, highest_outlet_c(plant)
    span_k = np.maximum(np.minimum(highest_c, store.max_c) - control.outlet_c, 0.0)
    span_k = span_k * np.minimum(store.volume_m3 / (area_m2 * _WORTH_RISING_M3_M2 + TINY), 1.0)
    return {
        "outlet_base_c": control.outlet_c,
        "outlet_set_c": control.outlet_c,
        "outlet_min_c": control.min_outlet_c,
        "outlet_max_c": highest_c,
        "outlet_span_k": span_k,
        "outlet_rises": bool(np.any(span_k)),
        "cools_at_night": control.night_cooling,
    }


def _tariff_lanes(tariff: Tariff) -> LaneValues:
    return {
        "fuel_cost": tariff.fuel_cost,
        "fuel_co2_cost": tariff.fuel_co2_cost,
        "electricity_cost": tariff.electricity_cost,
        "electricity_extra_cost": tariff.electricity_extra,
    }


def _plant_lanes(plant: Plant, site: Site) -> LaneValues:
    area_m2 = sum(field.area_m2 for field in plant.fields)
    plates_m2 = sum(field.area_m2 for field in plant.fields if not field.collector.concentrates)
    lanes = vars(plant.network) | _outlet_lanes(plant, area_m2)
    low_flow, most_flow = (
        area_m2 * flow_kg_m2h * WATER_J_KGK / 3600
        for flow_kg_m2h in (plant.control.low_flow_kg_m2h, plant.control.max_flow_kg_m2h)
    )
    low_flow = np.minimum(low_flow, most_flow)
    least_flow = np.maximum(area_m2 * _LEAST_FLOW_W_M2K + TINY, _pipeline_flow(plant, most_flow))
    most_flow = np.clip(most_flow, least_flow, UNLIMITED)
    lanes |= {
        "no_limit": UNLIMITED,
        # The run begins in the part of the year in which the store is likely to be empty.
        "first_period": (site.darkest_period + plant.store.traits.first_period) % PERIODS,
        "has_concentrators": any(field.collector.concentrates for field in plant.fields),
        "has_prices": site.has_prices,
        "has_producers": bool(plant.producers),
        "follows_prices": bool(
            plant.producers and plant.control.store_for_prices and np.any(plant.store.volume_m3)
        ),
        "low_flow": low_flow,
        "most_flow": most_flow,
        # Concentrators leave this room in the store for the fields that cannot turn away.
        "reserve_w": plates_m2 * plant.control.reserve_kwh_m2 * 3.6e6 / site.step_s,
        "least_flow": least_flow,
        "per_most_flow": 1 / most_flow,
        "per_least_flow": 1 / least_flow,
    }
    if pump := plant.heat_pump:
        lanes |= {
            "has_heat_pump": bool(np.any(pump.heat_w)),
            "heat_pump_w": pump.heat_w,
            "heat_pump_cold_c": pump.cold_c,
            "heat_pump_carnot_share": pump.carnot_share,
            "weighs_costs": float(pump.tariff is not None),
            "most_drive_w": UNLIMITED,
            **_tariff_lanes(pump.tariff or Tariff()),
        }
    if pump and (absorption := pump.absorption):
        lanes |= {
            "is_absorption": True,
            "absorption_cop": absorption.cop,
            "drive_c": absorption.drive_c,
            "driver": absorption.driver,
            "most_drive_w": plant.network.backup_max_w,
        }
    if orc := plant.orc:
        lanes |= {
            "has_orc": True,
            "orc_input_w": orc.input_w,
            "orc_full_efficiency": orc.efficiency,
            "orc_part_load": orc.part_load,
            "orc_carnot_share": orc.carnot_share,
            "orc_part_efficiency": orc.part_load_efficiency,
        }
    return lanes


def _producer_lanes(producer: Producer) -> LaneValues:
    return _tariff_lanes(producer.tariff) | {
        "capacity_w": producer.capacity_w,
        "upkeep_cost": producer.upkeep_cost,
        "electricity_per_heat": producer.bought,
        "follows_source": producer.lorenz_share is not None,
        "lorenz_share": 0.0 if producer.lorenz_share is None else producer.lorenz_share,
        "source_offset_c": producer.source_offset_c,
        "derates": producer.derates,
        "runs_last": producer.runs_last,
    }


def distinct_designs(packed: Packed, designs: int) -> NDArray[np.intp]:
    """Return for each design the index of the first that has the same values in every lane."""
    parts = (packed.plant, *packed.fields, *packed.producers, packed.store, *packed.sections)
    arrays = [value for lanes in parts for value in lanes.values() if np.ndim(value)]
    rows = np.concatenate([array.reshape(-1, designs) for array in arrays])
    varied = rows[(rows != rows[:, :1]).any(axis=1)]
    if not len(varied):
        return np.zeros(designs, np.intp)
    _, first, kind = np.unique(varied, axis=1, return_index=True, return_inverse=True)
    return first[kind.ravel()]


def _first_equal(table: Array, tables: list[Array]) -> int:
    """Return the position of `table` among `tables`, or their number if it is new."""
    equal = (position for position, known in enumerate(tables) if np.array_equal(known, table))
    return next(equal, len(tables))


def _sharing_optics(circuit: list[LaneValues]) -> list[LaneValues]:
    """Add to each field the flags that let it take its light and modifier from an earlier one.

    `light_from` is the index of the first field whose rows stand alike (`ROWS` names what must
    agree), and `modifier_from` that of the first that has the same `iam_table` too.
    """
    names = [*ROWS, "iam_table"]
    optics = [[np.asarray(lanes.get(name, 0), float) for name in names] for lanes in circuit]
    keys = [[value.tobytes() for value in values] for values in optics]
    keys_of_rows = [key[:-1] for key in keys]
    return [
        lanes
        | {
            "light_from": keys_of_rows.index(key[:-1]),
            "modifier_from": keys.index(key),
            "designs_alike": all(value.size == 1 or (value == value[0]).all() for value in values),
        }
        for lanes, values, key in zip(circuit, optics, keys, strict=True)
    ]


def pack(plant: Plant, site: Site, designs: int) -> Packed:
    """Pack a plant whose values are one number, or an array with one for each of `designs`."""
    fields = []
    tables = [np.zeros((2, len(TABLE_ANGLES_DEG)))]  # A pipe's modifiers, which are 0, come first.
    for field in plant.fields:
        table = _iam_tables(field.collector, field.rows.tracks)
        if (position := _first_equal(table, tables)) == len(tables):
            tables.append(table)
        # A table has two rows, along and across, either for all designs or for each.
        by_design = 0 if len(table) == 2 else 2 * np.arange(designs)
        first_row = sum(map(len, tables[:position])) + by_design
        fields.append(_field_lanes(field, plant, site) | {"iam_table": first_row})
    pipe = _pipe_lanes(plant, site)
    circuit = _sharing_optics(pipe + fields + pipe)
    # These are the parts through which the circuit's own water flows.
    flushed = [part for part in circuit if not part.get("has_own_loop")]
    together = {
        "fields_capacity_w_k": sum(part["capacity_w_k"] for part in flushed),
        "fields_loss_w_k": sum(part["area_m2"] * part["a1"] for part in flushed),
    }
    return Packed(
        _plant_lanes(plant, site) | together,
        circuit,
        list(map(_producer_lanes, plant.producers)),
        store_lanes(plant.store, site),
        section_lanes(plant, site, designs),
        as_lines(np.concatenate(tables)).ravel(),
    )
