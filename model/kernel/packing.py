"""Turns a plant into the lanes of `block.py`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.model.iam import TABLE_ANGLES_DEG, as_lines
from solvarme.model.kernel.block import LAYERS, PERIODS, ROWS, TINY
from solvarme.model.kernel.ground import wall_loss
from solvarme.model.kernel.site import Site
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.plant import (
    UNLIMITED,
    WATER_J_KGK,
    WATER_J_M3K,
    Collector,
    Field,
    Plant,
    Producer,
    RowLayout,
    Store,
    Tariff,
    Value,
)
from solvarme.model.year import Array

Lanes = dict[str, Any]

# The least mean flow, reached by pumping in bursts, as a heat capacity rate for each m².
_LEAST_FLOW_W_M2K = 0.05
# A store that is smaller than this fills within an hour, and the outlet rises less for it.
_WORTH_RISING_M3_M2 = 0.01


@dataclass(frozen=True, eq=False)
class Packed:
    """Lane values by name: one for all designs, or an array whose last axis is the design."""

    plant: Lanes
    fields: list[Lanes]
    producers: list[Lanes]
    sections: list[Lanes]
    iam_lines: Array


def row_axes(rows: RowLayout) -> Lanes:
    """The aperture's normal (a tracker's when level) and the direction across its tubes or axis."""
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
    """Pairs of rows, along and across, for one design or for each."""
    along, across = collector.iam, collector.iam_transversal
    if across is not None and tracks:
        along = along * across[..., -1:]  # a tracker keeps the transversal angle at zero
    pair = np.broadcast_arrays(along, 1.0 if across is None else across)
    return np.stack(pair, axis=-2).reshape(-1, len(TABLE_ANGLES_DEG))


def _thermal(area_m2: Value, capacity_j_m2k: Value, site: Site) -> Lanes:
    capacity_w_m2k = np.maximum(capacity_j_m2k, 1.0) / site.step_s
    return {
        "area_m2": area_m2,
        "capacity": area_m2 * capacity_w_m2k,
        "idle_exposure": 1 / capacity_w_m2k,
        "mean_c": site.mean_air_c,
    }


def _field_lanes(field: Field, plant: Plant, site: Site) -> Lanes:
    collector, rows, factor = field.collector, field.rows, field.performance_factor
    hottest_c = plant.control.outlet_c + field.heat_exchanger_k
    return {
        **row_axes(rows),
        **_thermal(field.area_m2, collector.a5 + field.pipe_capacity_j_m2k, site),
        "tracks": rows.tracks,
        "biaxial": collector.iam_transversal is not None and not rows.tracks,
        "concentrates": collector.concentrates,
        "own_loop": field.loop_c is not None,
        "drives_orc": field.drives_orc,
        "radiates": bool(np.any(collector.a8)),
        "is_curved": bool(np.any(collector.a2)),
        "hdkr": site.hdkr,
        "is_limited": bool(
            np.any(rows.least_dni_w_m2) or np.any(np.less(rows.max_rotation_deg, 90))
        ),
        "cos_stop": np.sin(np.radians(90 - rows.max_rotation_deg)),
        "sin_stop": np.sin(np.radians(rows.max_rotation_deg)),
        "least_dni_w_m2": rows.least_dni_w_m2,
        "spacing": rows.pitch_m / rows.width_m,
        "cover": rows.width_m / rows.pitch_m,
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


def _pipe_lanes(plant: Plant, site: Site) -> list[Lanes]:
    """A transmission pipe is a field that gets no light, with metres for square metres."""
    if plant.pipeline is None:
        return []
    pipe = plant.pipeline
    dark = {"spacing": 1.0, "a1": pipe.loss_w_mk, "hottest_c": UNLIMITED}
    return [_thermal(pipe.length_m, pipe.capacity_j_mk, site) | dark]


def _pipeline_flow(plant: Plant) -> Value:
    """The flow that arrives hottest: slower water would cool on its way through the pipe.

    It maximises `(1 - exp(-fields / flow)) exp(-pipe / flow)`, where both are loss rates in W/K.
    """
    if plant.pipeline is None:
        return 0.0
    pipe = plant.pipeline.length_m * plant.pipeline.loss_w_mk
    fields = sum(field.area_m2 * field.collector.a1 for field in plant.fields) + TINY
    # A short pipe takes too little to matter.
    return np.minimum(fields / np.log1p(fields / (pipe + TINY)), 10 * pipe)


def cooling_steps(store: Store, site: Site) -> int:
    return round(store.traits.cooling_hours * 3600 / site.step_s)


def _start_c(plant: Plant, site: Site) -> Value:
    """That of an empty store. A heat pump has chilled a pit by the time that its run begins."""
    store, pump = plant.store, plant.heat_pump
    if store.start_c is not None:
        return store.start_c
    empty_c = np.minimum(site.mean_return_c + plant.network.return_offset_c, store.max_c)
    if store.traits.seasonal and pump:
        return np.where(np.greater(pump.heat_w, 0), np.minimum(pump.cold_c, empty_c), empty_c)
    return empty_c


def _section_lanes(plant: Plant, site: Site, designs: int) -> list[Lanes]:
    store, shape = plant.store, shape_of(plant.store, designs)
    cooling_s, start_c = store.traits.cooling_hours * 3600, _start_c(plant, site)
    capacity = np.maximum(store.volume_m3 * WATER_J_M3K / store.layers / cooling_s, TINY)
    top_w_k, walls = shape.top_m2 * store.top_loss_w_m2k * store.loss_scale, wall_loss(store, shape)
    layers_w_k = np.concatenate([walls.mean_w_k[:1] + top_w_k, walls.mean_w_k[1:]])
    layers: Lanes = {"layer_c": start_c, "cooling": -np.expm1(-layers_w_k / capacity)}
    if store.traits.in_ground:  # What the lid cools sinks at once, so it draws on all the layers.
        lid = -store.layers * np.expm1(-top_w_k / (store.layers * capacity))
        layers["cooling"][0] = np.minimum(lid - np.expm1(-walls.mean_w_k[0] / capacity), 1.0)
    if store.soil:
        to_soil = -np.expm1(-walls.seasonal_w_k / capacity)
        # What the water gives each time, over the soil's heat capacity.
        follows = to_soil * capacity * cooling_s / (walls.seasonal_w_k * walls.seasonal_s)
        layers |= {"soil_c": start_c, "to_soil": to_soil, "soil_follows": np.minimum(follows, 1.0)}
    in_air = float(not store.traits.in_ground)
    sections: list[Lanes] = [
        {"first_in_air": in_air}
        | {
            name: np.broadcast_to(it, layers_w_k.shape)[top : top + LAYERS]
            for name, it in layers.items()
        }
        for top in range(0, store.layers, LAYERS)
    ]
    sections[0]["first_in_air"] = in_air or top_w_k / np.maximum(layers_w_k[0], TINY)
    return sections


def _store_lanes(plant: Plant, site: Site) -> Lanes:
    store = plant.store
    capacity = store.volume_m3 * WATER_J_M3K / site.step_s
    return {
        "store_capacity": capacity,
        "layer_capacity": capacity / store.layers,
        "store_max_c": store.max_c,
        "store_approach_k": store.heat_exchanger_k,
        "ground_c": site.mean_air_c if store.ground_c is None else store.ground_c,
        "wall_in_air": float(not store.traits.in_ground),
        "cooling_steps": cooling_steps(store, site),
        "first_period": (site.darkest_period + store.traits.first_period) % PERIODS,
        "has_wide_lid": store.traits.in_ground,
        "has_soil": store.soil is not None,
    }


def highest_outlet_c(plant: Plant) -> Value:
    control, store = plant.control, plant.store
    highest_c = store.max_c if control.max_outlet_c is None else control.max_outlet_c
    for field in plant.fields:
        highest_c = highest_c if field.loop_c is None else np.minimum(highest_c, field.loop_c)
    strict = np.greater_equal(control.min_outlet_c, control.outlet_c)
    return np.where(strict, control.outlet_c, np.maximum(highest_c, control.outlet_c))


def _outlet_lanes(plant: Plant, area_m2: Value) -> Lanes:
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


def _plant_lanes(plant: Plant, site: Site) -> Lanes:
    area_m2 = sum(field.area_m2 for field in plant.fields)
    plates_m2 = sum(field.area_m2 for field in plant.fields if not field.collector.concentrates)
    lanes = vars(plant.network) | _store_lanes(plant, site) | _outlet_lanes(plant, area_m2)
    least_flow = np.maximum(area_m2 * _LEAST_FLOW_W_M2K + TINY, _pipeline_flow(plant))
    low_flow, most_flow = (
        area_m2 * it * WATER_J_KGK / 3600
        for it in (plant.control.low_flow_kg_m2h, plant.control.max_flow_kg_m2h)
    )
    lanes |= {
        "has_concentrators": any(field.collector.concentrates for field in plant.fields),
        "has_prices": site.has_prices,
        "has_producers": bool(plant.producers),
        "follows_prices": bool(
            plant.producers and plant.control.store_for_prices and np.any(plant.store.volume_m3)
        ),
        "low_flow": np.minimum(low_flow, most_flow),
        "most_flow": (most_flow := np.clip(most_flow, least_flow, UNLIMITED)),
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
            **vars(pump.tariff or Tariff()),
        }
    if pump and (driven := pump.absorption):
        lanes |= {"absorbs": True, "absorption_cop": driven.cop, "drive_c": driven.drive_c}
        lanes |= {"driver": driven.driver, "most_drive_w": plant.network.backup_max_w}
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


def _producer_lanes(producer: Producer) -> Lanes:
    lanes = {name: it for name, it in vars(producer).items() if name != "tariff" and it is not None}
    return lanes | vars(producer.tariff) | {"follows_source": producer.lorenz_share is not None}


def distinct_designs(packed: Packed, designs: int) -> NDArray[np.intp]:
    """For each design, the first one that has the same values in every lane."""
    parts = (packed.plant, *packed.fields, *packed.producers, *packed.sections)
    rows = [it.reshape(-1, designs) for lanes in parts for it in lanes.values() if np.ndim(it)]
    values = np.concatenate(rows)
    varied = values[(values != values[:, :1]).any(axis=1)]
    if not len(varied):
        return np.zeros(designs, np.intp)
    _, first, kind = np.unique(varied, axis=1, return_index=True, return_inverse=True)
    return first[kind.ravel()]


def _first_equal(table: Array, tables: list[Array]) -> int:
    return next((at for at, it in enumerate(tables) if np.array_equal(it, table)), len(tables))


def _sharing_optics(circuit: list[Lanes]) -> list[Lanes]:
    """Names for each field the first one that gets the same light, and the same modifier too."""
    named = [*ROWS, "iam_table"]
    values = [[np.asarray(own.get(name, 0), float) for name in named] for own in circuit]
    keys = [[it.tobytes() for it in own] for own in values]
    rows = [own[:-1] for own in keys]
    return [
        own
        | {
            "lit_like": rows.index(rows[at]),
            "modified_like": keys.index(keys[at]),
            "all_alike": all(it.size == 1 or (it == it[0]).all() for it in values[at]),
        }
        for at, own in enumerate(circuit)
    ]


def pack(plant: Plant, site: Site, designs: int) -> Packed:
    fields, tables = [], [np.zeros((2, len(TABLE_ANGLES_DEG)))]
    for field in plant.fields:
        own = _iam_tables(field.collector, field.rows.tracks)
        if (same := _first_equal(own, tables)) == len(tables):
            tables.append(own)
        rows = sum(map(len, tables[:same])) + (0 if len(own) == 2 else 2 * np.arange(designs))
        fields.append(_field_lanes(field, plant, site) | {"iam_table": rows})
    pipe = _pipe_lanes(plant, site)
    circuit = _sharing_optics(pipe + fields + pipe)
    flushed = [part for part in circuit if not part.get("own_loop")]
    together = {
        "fields_capacity": sum(part["capacity"] for part in flushed),
        "fields_loss_rate": sum(part["area_m2"] * part["a1"] for part in flushed),
    }
    return Packed(
        _plant_lanes(plant, site) | together,
        circuit,
        list(map(_producer_lanes, plant.producers)),
        _section_lanes(plant, site, designs),
        as_lines(np.concatenate(tables)).ravel(),
    )
