"""Parts that are paid for and never work, and states that a real part would not survive."""

from collections.abc import Iterator
from typing import Any

from solvarme.base.wording.notices import Notice, notice
from solvarme.model.kernel.circuit import LEAST_RISE_K
from solvarme.model.kernel.ground import LEAST_GAP_M
from solvarme.model.kernel.orc import carnot
from solvarme.model.kernel.packing import highest_outlet_c
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.plant import WATER_J_KGK
from solvarme.scenarios.plant.batch import Batch

_HOTTEST_OIL_C = 400.0
# Water freezes on an evaporator, which is some kelvin colder than the water that leaves it.
_COLDEST_SOURCE_C = 2.0
# Below these, a part does as good as nothing: of a field's light, and of a year at full load.
_IDLE_EFFICIENCY = 0.05
IDLE_HOURS = 1.0
_IDLE_KWH_M3 = 0.01
BUILT_MW = 0.001
# About what good collectors give in full sun.
_NOON_W_M2 = 600.0
_COOLED_SHARE = 0.01
_OF_ABSORPTION = ("absorption_cop", "drive_c", "driven_by")


def _means_c(batch: Batch) -> tuple[float, float]:
    """Of the network's supply and return."""
    steps, network = batch.town.site.steps, batch.plant.network
    supply_c = steps["supply_c"].mean() + network.supply_offset_c
    return float(supply_c), float(steps["return_c"].mean() + network.return_offset_c)


def _fields(batch: Batch) -> Iterator[Notice]:
    scenario, wh, (supply_c, _) = batch.scenario, batch.years.wh, _means_c(batch)
    if batch.area_m2 >= 1 and scenario.control.outlet_c < supply_c - 0.5:
        temperatures = {"outlet_c": scenario.control.outlet_c, "supply_c": supply_c}
        yield notice("outlet_below_supply", "control.outlet_c", **temperatures)
    for position, (name, field) in enumerate(scenario.fields.items()):
        light_wh = field.area_m2 * wh.irradiation_by_field[position][0]
        if field.area_m2 >= 1 and wh.collected_by_field[position][0] <= _IDLE_EFFICIENCY * light_wh:
            hot = "control.outlet_c" if field.loop_c is None else f"fields.{name}.loop_c"
            yield notice("field_idle", f"fields.{name}.area_m2", field=f"fields.{name}", hot=hot)
        if field.area_m2 >= 1 and (field.loop_c or 0) > _HOTTEST_OIL_C and not field.price:
            limits = {"loop_c": field.loop_c, "limit_c": _HOTTEST_OIL_C}
            yield notice("loop_too_hot", f"fields.{name}.loop_c", **limits)
    if scenario.network.transmission.length_m >= 1 > batch.area_m2:
        yield notice("pipe_not_built", "network.transmission.length_m")


def _control(batch: Batch) -> Iterator[Notice]:
    control, wh = batch.scenario.control, batch.years.wh
    if batch.area_m2 < 1:
        return
    if control.max_outlet_c is not None and control.max_outlet_c != control.outlet_c:
        if control.max_outlet_c < control.outlet_c:
            yield notice("below_another", "control.max_outlet_c", other="control.outlet_c")
        elif control.min_outlet_c >= control.outlet_c:
            yield notice("outlet_is_strict", "control.max_outlet_c")
    span_k = float(highest_outlet_c(batch.plant)) - _means_c(batch)[1]
    carried_w_m2 = control.max_flow_kg_m2h * WATER_J_KGK / 3600 * span_k
    if control.max_flow_kg_m2h < control.low_flow_kg_m2h:
        yield notice("flow_below_low", "control.max_flow_kg_m2h")
    elif carried_w_m2 < _NOON_W_M2 and (wh.dumped + wh.defocused)[0] > 0:
        yield notice("flow_too_small", "control.max_flow_kg_m2h", carried_w_m2=carried_w_m2)
    if wh.night_cooled[0] > _COOLED_SHARE * wh.collected[0] > 0:
        share = wh.night_cooled[0] / wh.collected[0]
        yield notice("heat_cooled_away", "control.night_cooling", share=share)


def _store(batch: Batch) -> Iterator[Notice]:
    keys, wh, (supply_c, return_c) = batch.scenario.storage, batch.years.wh, _means_c(batch)
    max_c, outlet_c = float(batch.plant.store.max_c), batch.scenario.control.outlet_c
    if keys.volume_m3 < 1:
        return
    if (wh.discharged + wh.lifted)[0] / 1000 <= _IDLE_KWH_M3 * keys.volume_m3:
        if max_c < return_c + LEAST_RISE_K:
            yield notice("store_too_cool", "storage.max_c", max_c=max_c, return_c=return_c)
        elif keys.volume_m3 > keys.kept_size:
            yield notice("store_idle", "storage.volume_m3")
    elif max_c < min(supply_c, outlet_c) - 0.5:
        yield notice("store_below_supply", "storage.max_c", max_c=max_c, supply_c=supply_c)
    hottest_c = min(max_c, float(highest_outlet_c(batch.plant)))
    water = {"water_c": hottest_c, "limit_c": keys.traits.safe_c}
    if water["water_c"] > water["limit_c"] and wh.charged[0] > 0:
        if keys.traits.in_ground:
            yield notice("pit_too_hot", "storage.max_c", **water)
        elif not (keys.price or keys.existing):
            yield notice("tank_under_pressure", "storage.max_c", **water)
    if hours := batch.years.frozen_hours[0]:
        yield notice("store_frozen", "storage.volume_m3", hours=hours)


def _soil(batch: Batch) -> Iterator[Notice]:
    keys, store = batch.scenario.storage, batch.plant.store
    if keys.soil is None or keys.volume_m3 < 1:
        return
    if not keys.traits.in_ground:
        yield notice("soil_for_tank", "storage.soil")
    elif store.soil is None:
        yield notice("soil_overruled", "storage.wall_loss_w_m2k")
    elif (
        store.soil.groundwater_depth_m
        < (depth_m := shape_of(store, 1).depths_m[-1, 0]) + LEAST_GAP_M
    ):
        yield notice("groundwater_near", "storage.soil.groundwater_depth_m", depth_m=depth_m)


def _lacks_drive(batch: Batch) -> bool:
    scenario, pump = batch.scenario, batch.scenario.heat_pump
    driver: Any = scenario.producers[pump.driven_by] if pump.driven_by else scenario.backup
    return bool(pump.drive_c <= _means_c(batch)[0] or driver.capacity_mw == 0)


def _heat_pump(batch: Batch) -> Iterator[Notice]:
    pump, wh = batch.scenario.heat_pump, batch.years.wh
    if pump.capacity_mw < BUILT_MW:
        return
    for key in _OF_ABSORPTION if pump.kind == "electric" else ():
        if getattr(pump, key) != type(pump).model_fields[key].default:
            yield notice("unused_when_electric", f"heat_pump.{key}")
    if batch.scenario.storage.volume_m3 < 1:
        yield notice("heat_pump_without_store", "storage.volume_m3")
    elif (wh.lifted + wh.heat_pump_electricity + wh.drive)[0] / 1e6 < IDLE_HOURS * pump.capacity_mw:
        if pump.cold_c >= _means_c(batch)[1]:
            yield notice("heat_pump_too_warm", "heat_pump.cold_c", cold_c=pump.cold_c)
        elif pump.kind == "absorption" and _lacks_drive(batch):
            yield notice("heat_pump_without_drive", "heat_pump.drive_c")
        elif pump.runs == "when_cheaper":
            yield notice("heat_pump_never_cheaper", "heat_pump.capacity_mw")
        else:
            yield notice("heat_pump_idle", "heat_pump.capacity_mw")
    elif pump.cold_c < _COLDEST_SOURCE_C:
        yield notice("heat_pump_freezes", "heat_pump.cold_c", cold_c=pump.cold_c)


def _orc(batch: Batch) -> Iterator[Notice]:
    orc, (supply_c, _) = batch.scenario.orc, _means_c(batch)
    if orc.input_mw < BUILT_MW:
        return
    drives = False
    for name, field in batch.scenario.fields.items():
        if field.heat_to == "orc" and field.loop_c and field.area_m2 >= 1:
            drives, most = True, orc.carnot_share * carnot(field.loop_c, supply_c)
            if most < orc.efficiency:
                shares = {"most": most, "rated": orc.efficiency, "loop_c": field.loop_c}
                yield notice("orc_loop_cool", f"fields.{name}.loop_c", **shares)
    full_wh = 1e6 * orc.input_mw * orc.efficiency
    if (drives or orc.price) and batch.years.wh.electricity[0] <= IDLE_HOURS * full_wh:
        yield notice("orc_idle", "orc.input_mw")


def part_cautions(batch: Batch) -> Iterator[Notice]:
    """For a batch of one design."""
    for part in (_fields, _control, _store, _soil, _heat_pump, _orc):
        yield from part(batch)
