"""Warnings of parts that are paid for and never work, and of states that would damage a part.

Each function takes a batch of one design, so `[0]` picks that design's total.

`batch.scenario` has the user's keys, `batch.plant` the model with all defaults filled in, and
`batch.years.wh` the year's sums in Wh. Of those, `charged` is the solar heat that goes into the
store, `discharged` what the network draws from it, `lifted` what the heat pump draws from it, and
`drive` the heat that drives an absorption heat pump. A warning is `notice(code, key, **values)`:
its name, the dotted key that it is about, and the values for its text. A size below 1 m², 1 m³ or 1
m counts as not built.
"""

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
# Below these, a part does as good as nothing: a field's share of its light, a machine's hours at
# full load in a year, and the heat that a store gives in a year.
_IDLE_EFFICIENCY = 0.05
IDLE_HOURS = 1.0
_IDLE_KWH_M3 = 0.01
# A smaller machine counts as not built.
BUILT_MW = 0.001
# About what good collectors give in full sun.
NOON_W_M2 = 600.0
# Cooling away more than this share of the collected heat at night gives a warning.
_COOLED_SHARE = 0.01
_ABSORPTION_KEYS = ("absorption_cop", "drive_c", "driven_by")


def mean_supply_and_return_c(batch: Batch) -> tuple[float, float]:
    steps, network = batch.town.site.steps, batch.plant.network
    # A temperature that changes is in the site's series, and a constant one in the offset.
    supply_c = steps["supply_c"].mean() + network.supply_offset_c
    return float(supply_c), float(steps["return_c"].mean() + network.return_offset_c)


def widest_span_k(batch: Batch) -> float:
    """Return the rise from the network's mean return to the highest outlet of the fields."""
    return float(highest_outlet_c(batch.plant)) - mean_supply_and_return_c(batch)[1]


def _field_cautions(batch: Batch) -> Iterator[Notice]:
    scenario, wh = batch.scenario, batch.years.wh
    supply_c, _ = mean_supply_and_return_c(batch)
    if batch.area_m2 >= 1 and scenario.control.outlet_c < supply_c - 0.5:
        temperatures = {"outlet_c": scenario.control.outlet_c, "supply_c": supply_c}
        yield notice("outlet_below_supply", "control.outlet_c", **temperatures)
    for position, (name, field) in enumerate(scenario.fields.items()):
        light_wh = field.area_m2 * wh.irradiation_by_field[position][0]
        if field.area_m2 >= 1 and wh.collected_by_field[position][0] <= _IDLE_EFFICIENCY * light_wh:
            hot_key = "control.outlet_c" if field.loop_c is None else f"fields.{name}.loop_c"
            yield notice(
                "field_idle", f"fields.{name}.area_m2", field=f"fields.{name}", hot=hot_key
            )
        if field.area_m2 >= 1 and (field.loop_c or 0) > _HOTTEST_OIL_C and not field.price:
            limits = {"loop_c": field.loop_c, "limit_c": _HOTTEST_OIL_C}
            yield notice("loop_too_hot", f"fields.{name}.loop_c", **limits)
    # A field without an area is an option that the plan passes over, together with its pipe.
    if scenario.network.transmission.length_m >= 1 and not scenario.fields:
        yield notice("pipe_not_built", "network.transmission.length_m")


def _control_cautions(batch: Batch) -> Iterator[Notice]:
    control, wh = batch.scenario.control, batch.years.wh
    if batch.area_m2 < 1:
        return
    if control.max_outlet_c is not None and control.max_outlet_c != control.outlet_c:
        if control.max_outlet_c < control.outlet_c:
            yield notice("below_another", "control.max_outlet_c", other="control.outlet_c")
        elif control.min_outlet_c >= control.outlet_c:
            yield notice("outlet_is_strict", "control.max_outlet_c")
    # Work out the most heat that the highest flow can carry, from the mean return to the outlet.
    carried_w_m2 = control.max_flow_kg_m2h * WATER_J_KGK / 3600 * widest_span_k(batch)
    if control.max_flow_kg_m2h < control.low_flow_kg_m2h:
        yield notice("flow_below_low", "control.max_flow_kg_m2h")
    elif carried_w_m2 < NOON_W_M2 and (wh.dumped + wh.defocused)[0] > 0:
        yield notice("flow_too_small", "control.max_flow_kg_m2h", carried_w_m2=carried_w_m2)
    if wh.night_cooled[0] > _COOLED_SHARE * wh.collected[0] > 0:
        share = wh.night_cooled[0] / wh.collected[0]
        yield notice("heat_cooled_away", "control.night_cooling", share=share)


def _store_cautions(batch: Batch) -> Iterator[Notice]:
    storage, wh = batch.scenario.storage, batch.years.wh
    supply_c, return_c = mean_supply_and_return_c(batch)
    max_c, outlet_c = float(batch.plant.store.max_c), batch.scenario.control.outlet_c
    if storage.volume_m3 < 1:
        return
    if (wh.discharged + wh.lifted)[0] / 1000 <= _IDLE_KWH_M3 * storage.volume_m3:
        if max_c < return_c + LEAST_RISE_K:
            yield notice("store_too_cool", "storage.max_c", max_c=max_c, return_c=return_c)
        elif storage.volume_m3 > storage.kept_size:
            yield notice("store_idle", "storage.volume_m3")
    elif max_c < min(supply_c, outlet_c) - 0.5:
        yield notice("store_below_supply", "storage.max_c", max_c=max_c, supply_c=supply_c)
    hottest_c = min(max_c, float(highest_outlet_c(batch.plant)))
    water = {"water_c": hottest_c, "limit_c": storage.traits.safe_c}
    if hottest_c > storage.traits.safe_c and wh.charged[0] > 0:
        if storage.traits.in_ground:
            yield notice("pit_too_hot", "storage.max_c", **water)
        elif not (storage.price or storage.existing):
            yield notice("tank_under_pressure", "storage.max_c", **water)
    if hours := batch.years.frozen_hours[0]:
        yield notice("store_frozen", "storage.volume_m3", hours=hours)


def _soil_cautions(batch: Batch) -> Iterator[Notice]:
    storage, store = batch.scenario.storage, batch.plant.store
    if storage.soil is None or storage.volume_m3 < 1:
        return
    if not storage.traits.in_ground:
        yield notice("soil_for_tank", "storage.soil")
    elif store.soil is None:
        yield notice("soil_overruled", "storage.wall_loss_w_m2k")
    else:
        depth_m = shape_of(store, designs=1).depths_m[-1, 0]  # the pit's floor
        if store.soil.groundwater_depth_m < depth_m + LEAST_GAP_M:
            yield notice("groundwater_near", "storage.soil.groundwater_depth_m", depth_m=depth_m)


def _lacks_drive(batch: Batch) -> bool:
    """Whether the heat that should drive an absorption heat pump is too cool, or is missing."""
    scenario, pump = batch.scenario, batch.scenario.heat_pump
    driver: Any = scenario.producers[pump.driven_by] if pump.driven_by else scenario.backup
    return bool(pump.drive_c <= mean_supply_and_return_c(batch)[0] or driver.capacity_mw == 0)


def _heat_pump_cautions(batch: Batch) -> Iterator[Notice]:
    pump, wh = batch.scenario.heat_pump, batch.years.wh
    if pump.capacity_mw < BUILT_MW:
        return
    for key in _ABSORPTION_KEYS:
        if pump.kind == "electric" and getattr(pump, key) != type(pump).model_fields[key].default:
            yield notice("unused_when_electric", f"heat_pump.{key}")
    if batch.scenario.storage.volume_m3 < 1:
        yield notice("heat_pump_without_store", "storage.volume_m3")
    elif (wh.lifted + wh.heat_pump_electricity + wh.drive)[0] / 1e6 < IDLE_HOURS * pump.capacity_mw:
        if pump.cold_c >= mean_supply_and_return_c(batch)[1]:
            yield notice("heat_pump_too_warm", "heat_pump.cold_c", cold_c=pump.cold_c)
        elif pump.kind == "absorption" and _lacks_drive(batch):
            yield notice("heat_pump_without_drive", "heat_pump.drive_c")
        elif pump.runs == "when_cheaper":
            yield notice("heat_pump_never_cheaper", "heat_pump.capacity_mw")
        else:
            yield notice("heat_pump_idle", "heat_pump.capacity_mw")
    elif pump.cold_c < _COLDEST_SOURCE_C:
        yield notice("heat_pump_freezes", "heat_pump.cold_c", cold_c=pump.cold_c)


def _orc_cautions(batch: Batch) -> Iterator[Notice]:
    orc = batch.scenario.orc
    supply_c, _ = mean_supply_and_return_c(batch)
    if orc.input_mw < BUILT_MW:
        return
    # The organic Rankine cycle (ORC) makes electricity from the heat of a field's hot loop.
    is_driven = False
    for name, field in batch.scenario.fields.items():
        if field.heat_to == "orc" and field.loop_c and field.area_m2 >= 1:
            is_driven = True
            best_efficiency = orc.carnot_share * carnot(field.loop_c, supply_c)
            if best_efficiency < orc.efficiency:
                shares = {"most": best_efficiency, "rated": orc.efficiency, "loop_c": field.loop_c}
                yield notice("orc_loop_cool", f"fields.{name}.loop_c", **shares)
    full_load_w = 1e6 * orc.input_mw * orc.efficiency
    if (is_driven or orc.price) and batch.years.wh.electricity[0] <= IDLE_HOURS * full_load_w:
        yield notice("orc_idle", "orc.input_mw")


def part_cautions(batch: Batch) -> Iterator[Notice]:
    for cautions_of in (
        _field_cautions,
        _control_cautions,
        _store_cautions,
        _soil_cautions,
        _heat_pump_cautions,
        _orc_cautions,
    ):
        yield from cautions_of(batch)
