"""The assumptions on the town and the plant.

`inputs` wraps the scenario, and names each input by its dotted path. `inputs.plant` is the model's
plant, which holds the defaults that the scenario leaves open. An item is a name, a value in words,
and a mark such as given or default. `inputs.item(name, path, unit, default)` makes one, and shows
`default` if the scenario holds None. `inputs.item_unless(usual, ...)` gives a list of one item, or
of none if the input has that usual value. `inputs.varies(path)` tells whether a study varies the
input, and `inputs.has(path)` whether it is varied or not zero. In a unit, `¤` stands for the
currency. `Facts` is a titled group of items.
"""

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
from solvarme.scenarios.schema.pipe_size import pipe_diameter_m, pipe_loss_w_mk, stated_diameter_m
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.solar_keys import Orc, SolarField
from solvarme.scenarios.schema.store_keys import HeatPump

# These keys are described in the group of prices, and so not among the further inputs.
_PRICE_KEYS = ("price_scale", "lifetime_years", "upkeep_share", "subsidy_share")


def _network(inputs: Inputs) -> Facts:
    items = [
        *inputs.item_unless(None, "Yearly demand", "network.demand.annual_mwh", "MWh"),
        *inputs.item_unless(None, "Monthly demand", "network.demand.monthly_mwh", "MWh"),
        *inputs.item_unless(1, "Demand multiplied by", "network.demand_scale"),
        inputs.item("Supply temperature", "network.supply_c", "°C"),
        inputs.item("Return temperature", "network.return_c", "°C"),
        inputs.item("Backup capacity", "backup.capacity_mw", "MW", "unlimited"),
        inputs.item("Backup emissions", "backup.co2_kg_kwh", "kg CO₂/kWh"),
        inputs.item("Emissions of electricity", "economics.electricity_co2_kg_kwh", "kg CO₂/kWh"),
    ]
    if inputs.has("network.must_run.power_mw"):
        items += [
            inputs.item("Must-run heat on offer", "network.must_run.power_mw", "MW"),
            inputs.item("Must-run price", "network.must_run.price_per_kwh", "¤/kWh"),
            inputs.item("Must-run emissions", "network.must_run.co2_kg_kwh", "kg CO₂/kWh"),
        ]
    if inputs.has("network.transmission.length_m"):
        items += _pipe_items(inputs)
    return Facts("Network and backup", items)


def _pipe_items(inputs: Inputs) -> Items:
    """Describe the transmission pipe, with the diameter and the loss that hold for it."""
    scenario, path = inputs.scenario, "network.transmission"
    pipe = scenario.network.transmission
    diameter = f"{pipe_diameter_m(scenario):.3g} m"
    loss = f"{pipe_loss_w_mk(scenario):.3g} W/mK"
    # In a study, a figure that follows from others can differ from design to design.
    if not stated_diameter_m(pipe):
        diameter = "sized for the fields" + ("" if inputs.varied else f": {diameter}")
    if not inputs.is_given(f"{path}.loss_w_mk"):
        loss = "as usual for the diameter" + ("" if inputs.varied else f": {loss}")
    block = f"{path}.existing" if "diameter_m" in pipe.built_values else path
    return [
        inputs.item("Transmission pipe", f"{path}.length_m", "m"),
        inputs.worded_item("Diameter of each pipe", f"{block}.diameter_m", diameter),
        inputs.worded_item("Loss of each pipe", f"{path}.loss_w_mk", loss),
    ]


def _wall_loss_items(inputs: Inputs, default_w_m2k: Any) -> Items:
    # Walls lose heat by a fixed coefficient, unless the soil around the store is simulated.
    if inputs.plant.store.soil is None:
        return [
            inputs.item(
                "Loss through walls and floor", "storage.wall_loss_w_m2k", "W/m²K", default_w_m2k
            )
        ]
    return [
        inputs.item("Conductivity of the soil", "storage.soil.conductivity_w_mk", "W/mK"),
        inputs.item("Heat capacity of the soil", "storage.soil.heat_capacity_mj_m3k", "MJ/m³K"),
        inputs.item("Depth of groundwater", "storage.soil.groundwater_depth_m", "m", "none"),
        ("The figures of heat are those of", f"year {SIMULATED_YEAR}", ""),
    ]


def _store_and_control(inputs: Inputs) -> Facts:
    store, items = inputs.plant.store, [("Store", "none", inputs.mark("storage.volume_m3"))]
    if inputs.has("storage.volume_m3"):
        # If a study varies the kind of store, no one number is the default.
        by_kind = inputs.varies("storage.kind") and "by the kind of store"
        items = [
            inputs.item("Store", "storage.kind"),
            inputs.item("Volume", "storage.volume_m3", "m³"),
            inputs.item("Highest temperature", "storage.max_c", "°C", by_kind or store.max_c),
            inputs.item("Loss through the lid", "storage.lid_loss_w_m2k", "W/m²K"),
            *_wall_loss_items(inputs, by_kind or store.wall_loss_w_m2k),
            *inputs.item_unless(1, "All its loss multiplied by", "storage.loss_scale"),
            *inputs.item_unless(
                0, "Heat exchanger to the network", "storage.heat_exchanger_k", "K"
            ),
        ]
    follows_design = inputs.varies("control.outlet_c") or inputs.varies("storage.kind")
    highest_c = "by the design" if follows_design else float(highest_outlet_c(inputs.plant))
    items += [
        inputs.item("Outlet temperature of the fields", "control.outlet_c", "°C"),
        inputs.item("Highest outlet", "control.max_outlet_c", "°C", highest_c),
        inputs.item("Highest flow", "control.max_flow_kg_m2h", "kg/m²h"),
        *inputs.item_unless(False, "Cooling at night", "control.night_cooling"),
        *inputs.item_unless(0, "Lowest useful outlet", "control.min_outlet_c", "°C"),
        *inputs.item_unless(0, "Room kept in the store", "control.reserve_kwh_m2", "kWh/m²"),
    ]
    if inputs.scenario.producers:
        items.append(inputs.item("The store follows prices", "control.store_for_prices"))
    return Facts("Store and control", items)


def _heat_pump_drive_items(inputs: Inputs) -> Items:
    if inputs.scenario.heat_pump.kind == "electric":
        return [inputs.item("COP, as a share of Carnot’s", "heat_pump.carnot_share", "%")]
    return [
        inputs.item("Kind", "heat_pump.kind"),
        inputs.item("COP", "heat_pump.absorption_cop"),
        inputs.item("Driven by", "heat_pump.driven_by", "", "the backup"),
        inputs.item("Driving temperature", "heat_pump.drive_c", "°C"),
    ]


def _heat_pump_and_orc(inputs: Inputs) -> Iterator[Facts]:
    if inputs.has("heat_pump.capacity_mw"):
        items = [
            inputs.item("Heat capacity", "heat_pump.capacity_mw", "MW"),
            inputs.worded_item(
                "Runs", "heat_pump.runs", inputs.scenario.heat_pump.runs.replace("_", " ")
            ),
            *_heat_pump_drive_items(inputs),
            inputs.item("Chills the store to", "heat_pump.cold_c", "°C"),
        ]
        yield Facts("Heat pump", items)
    if inputs.plant.orc:
        items = [
            inputs.item("Heat taken at full load", "orc.input_mw", "MW"),
            inputs.item("Efficiency at full load", "orc.efficiency", "%"),
            inputs.item("Lowest load", "orc.part_load", "%"),
            inputs.item("Efficiency at that load", "orc.part_load_efficiency", "%"),
        ]
        yield Facts("ORC", items)


def _producers(inputs: Inputs) -> Iterator[Facts]:
    for name, producer in inputs.scenario.producers.items():
        key, kind = f"producers.{name}", producer.kind_in_words
        items = [
            inputs.worded_item("Kind", f"{key}.kind", kind),
            inputs.item("Heat capacity", f"{key}.capacity_mw", "MW"),
            *inputs.item_unless(1, "Available share", f"{key}.availability"),
        ]
        if producer.kind != "heat_pump":
            efficiency = round(float(producer.heat_efficiency), 3)
            items.append(inputs.item("Efficiency for heat", f"{key}.efficiency", "%", efficiency))
        elif producer.cop:
            items.append(inputs.item("COP", f"{key}.cop"))
        else:
            items.append(inputs.item("Source", f"{key}.source_c", "°C"))
            items.append(inputs.item("COP, as a share of Lorenz’s", f"{key}.lorenz_share", "%"))
        if producer.kind == "chp":
            items.append(
                inputs.item("Efficiency for electricity", f"{key}.electric_efficiency", "%")
            )
        if producer.burns:
            # The producer's figure is per kWh of heat, and the one shown is per kWh of fuel.
            co2_kg_kwh = producer.co2_kg_kwh / producer.fuel_per_heat
            items += [
                inputs.item("Price of fuel", f"{key}.fuel_price_per_kwh", "¤/kWh"),
                *inputs.item_unless(1, "Factor on that price", f"{key}.fuel_price_scale"),
                *inputs.item_unless(None, "Its yearly rise", f"{key}.fuel_escalation", "%"),
                inputs.item(
                    "Emissions of fuel", f"{key}.fuel_co2_kg_kwh", "kg CO₂/kWh", co2_kg_kwh
                ),
            ]
        upkeep_per_mwh = float(
            f"{1000 * tariffs.producer_upkeep_per_kwh(inputs.scenario, producer):.3g}"
        )
        items.append(
            inputs.item(
                "Upkeep", f"{key}.upkeep_per_mwh", f"{inputs.currency} per MWh", upkeep_per_mwh
            )
        )
        if inputs.has(f"{key}.subsidy_per_kwh"):
            items.append(inputs.item("Subsidy on its heat", f"{key}.subsidy_per_kwh", "¤/kWh"))
            items.append(
                inputs.item("Paid for", f"{key}.subsidy_years", "years", "the whole period")
            )
        yield Facts(capital(name), items)


def _already_built(inputs: Inputs) -> Facts:
    items = []
    for path, part in inputs.scenario.parts().items():
        if part.existing:
            items.append((part_name(path), value_text(part.built_size, part.spec.unit), GIVEN))
    # These are the control's settings in the existing plant, where the scenario states them.
    for key, today in inputs.scenario.control.built_values.items():
        label = path_label(key)
        items.append((f"{label.text} today", value_text(today, label.unit), GIVEN))
    return Facts("Already built", items)


def _field_row(inputs: Inputs, name: str, pitch_m: Any) -> list[str]:
    """Return a field's cells under the headings of `_fields_table`, with defaults marked.

    `pitch_m` is the distance between its rows, as given or as the model chose it.
    """
    field = inputs.scenario.fields[name]
    collector = field.collector

    def cell(key: str, value: Any, unit: str = "") -> str:
        path = f"fields.{name}.{key}"
        text = inputs.text(path, value, unit).replace(VARIED, "varied")
        # A key with a dot belongs to the collector's datasheet, and is never marked.
        return f"{text} ({DEFAULT})" if inputs.mark(path) == DEFAULT and "." not in key else text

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


def _fields_table(inputs: Inputs) -> Table:
    pairs = zip(inputs.scenario.fields, inputs.plant.fields, strict=True)
    headings = ("Field", "Collector", "Area", "Mounting", "Pitch", "η₀ / a₁ / a₂", "Performance")
    return Table(
        "Collector fields",
        [Label(text) for text in headings],
        [_field_row(inputs, name, built.rows.pitch_m) for name, built in pairs],
        "Fields are in series, in this order. Areas are aperture areas, and angles run clockwise "
        "from north. The efficiency η₀ and the losses a₁ (W/m²K) and a₂ (W/m²K²) refer to the area "
        "in brackets; performance is the share of the datasheet’s heat that is expected. What is "
        "not marked as a default is given.",
    )


def _has_further_keys(inputs: Inputs, path: str, part: Part) -> bool:
    """Whether a part's remaining numbers belong in the group of further inputs.

    They do if the plant has the part. Producers and the heat pump are described in full elsewhere.
    """
    if isinstance(part, Producer | HeatPump):
        return False
    if isinstance(part, Orc):
        return inputs.plant.orc is not None
    return isinstance(part, SolarField) or inputs.has(f"{path}.{part.spec.size_key}")


def _further_inputs(inputs: Inputs) -> Facts:
    """List each number that plays a part, and that no other group has described.

    This must run after the other groups, which fill `inputs.described`.
    """
    parts = inputs.scenario.parts()
    blocks = [
        "control",
        *(path for path, part in parts.items() if _has_further_keys(inputs, path, part)),
    ]
    paths = [f"{block}.{key}" for block in blocks for key, _ in inputs.value(block)]
    paths += [
        f"fields.{name}.collector.{key}"
        for name in inputs.scenario.fields
        for key in ("kd", "focal_length_m")
    ]
    paths += ["weather.albedo", "weather.sky_model"]
    if not inputs.scenario.network.demand.file:
        paths += ["network.demand.base_c", "network.demand.constant_share"]
    unused = (
        {"storage.side_slope", "storage.length_to_width"}
        if not inputs.scenario.storage.traits.in_ground
        else set()
    )
    defaults = {}
    for (name, field), built in zip(
        inputs.scenario.fields.items(), inputs.plant.fields, strict=True
    ):
        for key in ("pipe_loss_w_m2k", "pipe_capacity_j_m2k"):
            defaults[f"fields.{name}.{key}"] = float(getattr(built, key))
        unused |= {
            f"fields.{name}.{key}"
            for key in ("axis_tilt_deg", "tracking_loss", "max_rotation_deg", "min_dni_w_m2")
            if not field.has_axis
        }
    items = []
    for path in paths:
        value = defaults.get(path) if inputs.value(path) is None else inputs.value(path)
        label = path_label(path)
        is_plain = has_value(value) or path == "weather.sky_model"
        if is_plain and path not in inputs.described | unused and not path.endswith(_PRICE_KEYS):
            items.append(inputs.item(label.text, path, label.unit, value))
    return Facts("Further inputs", items)


def plant_groups(inputs: Inputs) -> list[Block]:
    """Return the groups of assumptions that are not empty, after the table of any fields."""
    fields = [_fields_table(inputs)] if inputs.scenario.fields else []
    groups = [
        _network(inputs),
        _store_and_control(inputs),
        *_heat_pump_and_orc(inputs),
        *_producers(inputs),
        _already_built(inputs),
    ]
    return [*fields, *(group for group in (*groups, _further_inputs(inputs)) if group.items)]
