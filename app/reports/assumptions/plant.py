"""The assumptions on the town and the plant."""

from collections.abc import Iterator
from typing import Any

from solvarme.base.wording.labels import Label, path_label
from solvarme.base.wording.numbers import has_value
from solvarme.base.wording.phrases import capital
from solvarme.model.kernel.packing import highest_outlet_c
from solvarme.reports.assumptions.inputs import DEFAULT, GIVEN, VARIED, Inputs, Items, value_text
from solvarme.reports.page import Block, Facts, Table
from solvarme.scenarios.money import tariffs
from solvarme.scenarios.plant.assembly import SIMULATED_YEAR
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.solar_keys import Orc, SolarField
from solvarme.scenarios.schema.store_keys import HeatPump

# The group of prices tells these.
_OF_PRICES = ("price_scale", "lifetime_years", "upkeep_share", "subsidy_share")


def _network(it: Inputs) -> Facts:
    items = [
        *it.unless(None, "Yearly demand", "network.demand.annual_mwh", "MWh"),
        *it.unless(None, "Monthly demand", "network.demand.monthly_mwh", "MWh"),
        *it.unless(1, "Demand multiplied by", "network.demand_scale"),
        it.item("Supply temperature", "network.supply_c", "°C"),
        it.item("Return temperature", "network.return_c", "°C"),
        it.item("Backup capacity", "backup.capacity_mw", "MW", "unlimited"),
        it.item("Backup emissions", "backup.co2_kg_kwh", "kg CO₂/kWh"),
        it.item("Emissions of electricity", "economics.electricity_co2_kg_kwh", "kg CO₂/kWh"),
    ]
    if it.has("network.must_run.power_mw"):
        items += [
            it.item("Must-run heat on offer", "network.must_run.power_mw", "MW"),
            it.item("Must-run price", "network.must_run.price_per_kwh", "¤/kWh"),
            it.item("Must-run emissions", "network.must_run.co2_kg_kwh", "kg CO₂/kWh"),
        ]
    if it.has("network.transmission.length_m"):
        items += [
            it.item("Transmission pipe", "network.transmission.length_m", "m"),
            it.item("Loss of each pipe", "network.transmission.loss_w_mk", "W/mK"),
        ]
    return Facts("Network and backup", items)


def _walls(it: Inputs, default: Any) -> Items:
    if it.plant.store.soil is None:
        return [
            it.item("Loss through walls and floor", "storage.wall_loss_w_m2k", "W/m²K", default)
        ]
    return [
        it.item("Conductivity of the soil", "storage.soil.conductivity_w_mk", "W/mK"),
        it.item("Heat capacity of the soil", "storage.soil.heat_capacity_mj_m3k", "MJ/m³K"),
        it.item("Depth of groundwater", "storage.soil.groundwater_depth_m", "m", "none"),
        ("The figures of heat are those of", f"year {SIMULATED_YEAR}", ""),
    ]


def _store_and_control(it: Inputs) -> Facts:
    store, items = it.plant.store, [("Store", "none", it.mark("storage.volume_m3"))]
    if it.has("storage.volume_m3"):
        by_kind = it.varies("storage.kind") and "by the kind of store"
        items = [
            it.item("Store", "storage.kind"),
            it.item("Volume", "storage.volume_m3", "m³"),
            it.item("Highest temperature", "storage.max_c", "°C", by_kind or store.max_c),
            it.item("Loss through the lid", "storage.lid_loss_w_m2k", "W/m²K"),
            *_walls(it, by_kind or store.wall_loss_w_m2k),
            *it.unless(1, "All its loss multiplied by", "storage.loss_scale"),
            *it.unless(0, "Heat exchanger to the network", "storage.heat_exchanger_k", "K"),
        ]
    follows = it.varies("control.outlet_c") or it.varies("storage.kind")
    highest_c = "by the design" if follows else float(highest_outlet_c(it.plant))
    items += [
        it.item("Outlet temperature of the fields", "control.outlet_c", "°C"),
        it.item("Highest outlet", "control.max_outlet_c", "°C", highest_c),
        it.item("Highest flow", "control.max_flow_kg_m2h", "kg/m²h"),
        *it.unless(False, "Cooling at night", "control.night_cooling"),
        *it.unless(0, "Lowest useful outlet", "control.min_outlet_c", "°C"),
        *it.unless(0, "Room kept in the store", "control.reserve_kwh_m2", "kWh/m²"),
    ]
    if it.scenario.producers:
        items.append(it.item("The store follows prices", "control.store_for_prices"))
    return Facts("Store and control", items)


def _drive(it: Inputs) -> Items:
    if it.scenario.heat_pump.kind == "electric":
        return [it.item("COP, as a share of Carnot’s", "heat_pump.carnot_share", "%")]
    return [
        it.item("Kind", "heat_pump.kind"),
        it.item("COP", "heat_pump.absorption_cop"),
        it.item("Driven by", "heat_pump.driven_by", "", "the backup"),
        it.item("Driving temperature", "heat_pump.drive_c", "°C"),
    ]


def _machines(it: Inputs) -> Iterator[Facts]:
    if it.has("heat_pump.capacity_mw"):
        items = [
            it.item("Heat capacity", "heat_pump.capacity_mw", "MW"),
            it.choice("Runs", "heat_pump.runs", it.scenario.heat_pump.runs.replace("_", " ")),
            *_drive(it),
            it.item("Chills the store to", "heat_pump.cold_c", "°C"),
        ]
        yield Facts("Heat pump", items)
    if it.plant.orc:
        items = [
            it.item("Heat taken at full load", "orc.input_mw", "MW"),
            it.item("Efficiency at full load", "orc.efficiency", "%"),
            it.item("Lowest load", "orc.part_load", "%"),
            it.item("Efficiency at that load", "orc.part_load_efficiency", "%"),
        ]
        yield Facts("ORC", items)


def _producers(it: Inputs) -> Iterator[Facts]:
    for name, producer in it.scenario.producers.items():
        key, kind = f"producers.{name}", producer.kind.replace("_", " ").replace("chp", "engine")
        items = [
            it.choice("Kind", f"{key}.kind", kind),
            it.item("Heat capacity", f"{key}.capacity_mw", "MW"),
            *it.unless(1, "Available share", f"{key}.availability"),
        ]
        if producer.kind != "heat_pump":
            usual = round(float(producer.heat_efficiency), 3)
            items.append(it.item("Efficiency for heat", f"{key}.efficiency", "%", usual))
        elif producer.cop:
            items.append(it.item("COP", f"{key}.cop"))
        else:
            items.append(it.item("Source", f"{key}.source_c", "°C"))
            items.append(it.item("COP, as a share of Lorenz’s", f"{key}.lorenz_share", "%"))
        if producer.kind == "chp":
            items.append(it.item("Efficiency for electricity", f"{key}.electric_efficiency", "%"))
        if producer.burns:
            co2 = producer.co2_kg_kwh / producer.fuel_per_heat
            items += [
                it.item("Price of fuel", f"{key}.fuel_price_per_kwh", "¤/kWh"),
                *it.unless(1, "Factor on that price", f"{key}.fuel_price_scale"),
                *it.unless(None, "Its yearly rise", f"{key}.fuel_escalation", "%"),
                it.item("Emissions of fuel", f"{key}.fuel_co2_kg_kwh", "kg CO₂/kWh", co2),
            ]
        upkeep = float(f"{1000 * tariffs.producer_upkeep_per_kwh(it.scenario, producer):.3g}")
        items.append(it.item("Upkeep", f"{key}.upkeep_per_mwh", f"{it.currency} per MWh", upkeep))
        if it.has(f"{key}.subsidy_per_kwh"):
            items.append(it.item("Subsidy on its heat", f"{key}.subsidy_per_kwh", "¤/kWh"))
            items.append(it.item("Paid for", f"{key}.subsidy_years", "years", "the whole period"))
        yield Facts(capital(name), items)


def _built(it: Inputs) -> Facts:
    items = []
    for path, part in it.scenario.parts().items():
        if part.existing:
            items.append((part_name(path), value_text(part.built_size, part.spec.unit), GIVEN))
    for key, today in it.scenario.control.built_values.items():
        label = path_label(key)
        items.append((f"{label.text} today", value_text(today, label.unit), GIVEN))
    return Facts("Already built", items)


def _field_row(it: Inputs, name: str, pitch_m: Any) -> list[str]:
    field = it.scenario.fields[name]
    collector = field.collector

    def cell(key: str, value: Any, unit: str = "") -> str:
        path = f"fields.{name}.{key}"
        text = it.text(path, value, unit).replace(VARIED, "varied")
        return f"{text} ({DEFAULT})" if it.mark(path) == DEFAULT and "." not in key else text

    if field.has_axis:
        mount = f"tracking, axis {cell('axis_azimuth_deg', field.axis_azimuth_deg or 0, '°')}"
    else:
        facing = "the equator" if field.azimuth_deg is None else field.azimuth_deg
        mount = f"tilt {cell('tilt_deg', field.tilt_deg or 0, '°')}"
        mount += f", facing {cell('azimuth_deg', facing, '°')}"
    if field.tracks and field.axis_tilt_deg:
        mount += f", tilted {cell('axis_tilt_deg', field.axis_tilt_deg, '°')}"
    if field.loop_c:
        mount += f"; own loop at {cell('loop_c', field.loop_c, '°C')}"
        mount += ", to the ORC" if field.heat_to == "orc" else ""
    curve = [cell(f"collector.{key}", getattr(collector, key)) for key in ("eta0_b", "a1", "a2")]
    return [
        capital(name),
        cell("collector.name", f"{collector.name} ({collector.traits.plural})"),
        cell("area_m2", field.area_m2, "m²"),
        mount,
        cell("row_pitch_m", pitch_m, "m"),
        cell("collector.name", f"{' / '.join(curve)} ({collector.area_basis})"),
        cell("performance_factor", field.performance_factor, "%"),
    ]


def _fields(it: Inputs) -> Table:
    pairs = zip(it.scenario.fields, it.plant.fields, strict=True)
    headings = ("Field", "Collector", "Area", "Mounting", "Pitch", "η₀ / a₁ / a₂", "Performance")
    return Table(
        "Collector fields",
        [Label(text) for text in headings],
        [_field_row(it, name, built.rows.pitch_m) for name, built in pairs],
        "Fields are in series, in this order. Areas are aperture areas, and angles run clockwise "
        "from north. The efficiency η₀ and the losses a₁ (W/m²K) and a₂ (W/m²K²) refer to the area "
        "in brackets; performance is the share of the datasheet’s heat that is expected. What is "
        "not marked as a default is given.",
    )


def _has_further_keys(it: Inputs, path: str, part: Part) -> bool:
    """Whether the plant has this part, and no group of its own tells all that matters of it."""
    if isinstance(part, Producer | HeatPump):
        return False
    if isinstance(part, Orc):
        return it.plant.orc is not None
    return isinstance(part, SolarField) or it.has(f"{path}.{part.spec.size_key}")


def _further(it: Inputs) -> Facts:
    """Each number that plays a part, and that no other group has told."""
    parts = it.scenario.parts()
    blocks = [
        "control",
        *(path for path, part in parts.items() if _has_further_keys(it, path, part)),
    ]
    paths = [f"{block}.{key}" for block in blocks for key, _ in it.value(block)]
    paths += [
        f"fields.{name}.collector.{key}"
        for name in it.scenario.fields
        for key in ("kd", "focal_length_m")
    ]
    paths += ["weather.albedo", "weather.sky_model"]
    if not it.scenario.network.demand.file:
        paths += ["network.demand.base_c", "network.demand.constant_share"]
    unused = (
        {"storage.side_slope", "storage.length_to_width"}
        if not it.scenario.storage.traits.in_ground
        else set()
    )
    defaults = {}
    for (name, keys), built in zip(it.scenario.fields.items(), it.plant.fields, strict=True):
        for key in ("pipe_loss_w_m2k", "pipe_capacity_j_m2k"):
            defaults[f"fields.{name}.{key}"] = float(getattr(built, key))
        unused |= {
            f"fields.{name}.{key}"
            for key in ("axis_tilt_deg", "tracking_loss", "max_rotation_deg", "min_dni_w_m2")
            if not keys.has_axis
        }
    items = []
    for path in paths:
        value, label = (
            defaults.get(path) if it.value(path) is None else it.value(path),
            path_label(path),
        )
        plain = has_value(value) or path == "weather.sky_model"
        if plain and path not in it.told | unused and not path.endswith(_OF_PRICES):
            items.append(it.item(label.text, path, label.unit, value))
    return Facts("Further inputs", items)


def plant_groups(it: Inputs) -> list[Block]:
    """The table of fields first, if there are any."""
    fields = [_fields(it)] if it.scenario.fields else []
    groups = [_network(it), _store_and_control(it), *_machines(it), *_producers(it), _built(it)]
    return [*fields, *(group for group in (*groups, _further(it)) if group.items)]
