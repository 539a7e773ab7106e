"""The rules between several keys of a scenario, which no key's own range can express.

Each `…_rules` function yields the rules for one part of the scenario. A rule that is yielded need
not be broken. The *plan* is the plant that the scenario describes, and a part's `built_values` are
the values in its `existing` block, which says what is built today.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvarme.base.config.paths import walk
from solvarme.base.config.text import is_file
from solvarme.model.plant import Value
from solvarme.readers.settings import TableFile
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.solar_keys import SolarField
from solvarme.scenarios.schema.store_keys import Storage
from solvarme.scenarios.schema.values import is_constant

LEAST_DIFFERENCE_K = 1.0


@dataclass(frozen=True)
class Rule:
    """A condition between keys, and whether it is broken.

    If the scenario holds arrays, `broken` has a value for each design.
    """

    key: str
    broken: Any
    text: str
    """The message, whose `{}` are filled with the broken design's `values`."""
    values: tuple[Any, ...] = ()

    def explain(self, design: int = 0) -> str:
        # `design` is the position of the design whose numbers go into the message.
        numbers = (np.ravel(value)[design if np.ndim(value) else 0] for value in self.values)
        return self.text.format(*numbers)


def temperature_rules(
    scenario: Scenario, least_gap_k: Value, top_return_c: Value
) -> Iterator[Rule]:
    """Yield the rules that the supply and the fields' outlet are warmer than the return.

    They take the year's least gap between supply and return, and its highest return.
    """
    outlet_c = scenario.control.outlet_c
    yield Rule(
        "network.return_c",
        np.less(least_gap_k, LEAST_DIFFERENCE_K),
        "is not below network.supply_c (the supply minus the return is {:g} K); lower the return "
        "or raise the supply",
        (least_gap_k,),
    )
    yield Rule(
        "control.outlet_c",
        np.less(outlet_c, top_return_c + LEAST_DIFFERENCE_K),
        "is {:g}, which is not above the network's return of {:g} °C; raise it",
        (outlet_c, top_return_c),
    )


def _field_rules(scenario: Scenario, key: str, field: SolarField) -> Iterator[Rule]:
    width_m, outlet_c = field.collector.width_m, scenario.control.outlet_c
    if field.row_pitch_m is not None:
        text = "is {:g}, so the rows are closer than they are wide; give at least {:g}"
        broken = np.less(field.row_pitch_m, width_m)
        yield Rule(f"{key}.row_pitch_m", broken, text, (field.row_pitch_m, width_m))
    if not field.has_axis and field.tilt_deg is None:
        yield Rule(f"{key}.tilt_deg", True, "is missing; give the rows' tilt, or tracking: true")
    if "tilt_deg" in field.built_values:
        built = field.model_copy(update=field.changes_to_built())
        lacks_tilt = not built.has_axis and built.tilt_deg is None
        yield Rule(f"{key}.existing.tilt_deg", lacks_tilt, "has no default; give the rows' tilt")
    if field.loop_c is not None:
        text = "is {:g}, too cool to heat water to control.outlet_c; give at least {:g}"
        yield Rule(f"{key}.loop_c", np.less(field.loop_c, outlet_c), text, (field.loop_c, outlet_c))
    if field.heat_to == "orc":
        if field.loop_c is None:
            yield Rule(f"{key}.loop_c", True, "is missing; an ORC needs the loop's temperature")
        if "input_mw" not in scenario.orc.model_fields_set:
            yield Rule("orc.input_mw", True, "is missing; give the heat that the ORC takes")


def _part_rules(path: str, part: Part) -> Iterator[Rule]:
    """Refuse a key that neither the planned nor the built kind takes, and a missing price."""
    kinds = getattr(part, "kind", None), part.built_values.get("kind")
    for key, taking_kinds in part.spec.unused_by(*kinds).items():
        if key in part.model_fields_set:
            yield Rule(
                f"{path}.{key}", True, f"is only for {' and '.join(taking_kinds)}; remove it"
            )
    if part.needs_own_price and part.price is None:
        yield Rule(f"{path}.price", np.greater(part.added_size, 0), "is missing; give it")


def _store_rules(store: Storage) -> Iterator[Rule]:
    def too_small(volume_m3: Value) -> Any:
        return np.greater(volume_m3, 0) & np.less(volume_m3, store.least_size)

    least = f"no {store.kind} is smaller than {store.least_size} m³"
    text = f"is {{:g}}, but {least}; raise it, or use a tank"
    yield Rule("storage.volume_m3", too_small(store.volume_m3), text, (store.volume_m3,))
    # The built store is then of the plan's kind, so it has the same least size.
    if "kind" not in store.built_values:
        built_m3 = store.built_values.get("volume_m3", 0.0)
        text = f"is {{:g}}, which is too small for a {store.kind}; add kind: tank beside it"
        yield Rule("storage.existing.volume_m3", too_small(built_m3), text, (built_m3,))


def _producer_rules(scenario: Scenario, name: str, producer: Producer) -> Iterator[Rule]:
    key, built = f"producers.{name}", producer.built_values
    kinds = {producer.kind, built.get("kind", producer.kind)}
    if name.lower() in map(str.lower, scenario.fields):
        yield Rule(key, True, "has the name of a field; give it another")
    price_key = "fuel_price_per_kwh"
    burns_today = built.get("kind", producer.kind) in ("boiler", "chp")
    if producer.fuel_price_per_kwh is None and (
        producer.burns or (burns_today and price_key not in built)
    ):
        yield Rule(f"{key}.{price_key}", True, "is missing; give the price of its fuel")
    elif burns_today and producer.changes_to_built().get(price_key, 0) is None:
        text = "is missing; give the price of the fuel that is burnt today"
        yield Rule(f"{key}.existing.{price_key}", True, text)
    if kinds != {"boiler"} and scenario.economics.electricity_price_per_kwh is None:
        text = "is missing; give it, since a producer buys or sells electricity"
        yield Rule("economics.electricity_price_per_kwh", True, text)
    if producer.burns:
        # Electricity that is sold is negative, so this is heat plus electricity, over the fuel.
        total_efficiency = (1 - producer.electricity_per_heat) / producer.fuel_per_heat
        text = (
            "comes to {:g} for heat and electricity together, which is more than the fuel holds; "
            "their sum may be at most 1.25"
        )
        yield Rule(
            f"{key}.efficiency",
            np.greater(total_efficiency, 1.25 + 1e-9),
            text,
            (total_efficiency,),
        )
    elif producer.efficiency is not None and kinds == {"electric_boiler"}:
        text = "is {:g}, but an electric boiler gives at most 1; for more, use kind: heat_pump"
        yield Rule(
            f"{key}.efficiency", np.greater(producer.efficiency, 1), text, (producer.efficiency,)
        )


def _pipe_rules(scenario: Scenario) -> Iterator[Rule]:
    """Refuse a plan that shortens a built pipe, while a built field at its far end still runs."""
    pipe, fields = scenario.network.transmission, scenario.fields.values()
    if pipe.exists:
        kept_m2 = sum((np.minimum(field.area_m2, field.kept_size) for field in fields), 0.0)
        broken = np.less(pipe.length_m, pipe.kept_size) & np.greater(kept_m2, 0)
        text = (
            "is {:g}, but the built fields lie at the end of {:g} m of pipe; give at least that, "
            "or correct the length under existing too"
        )
        yield Rule("network.transmission.length_m", broken, text, (pipe.length_m, pipe.kept_size))


def _driver_rules(scenario: Scenario) -> Iterator[Rule]:
    """Refuse an absorption heat pump, planned or built, whose driver is no boiler."""
    pump, producers = scenario.heat_pump, scenario.producers
    planned = {name: producer.kind for name, producer in producers.items()}
    built = {name: producers[name].built_values.get("kind", kind) for name, kind in planned.items()}
    text = (
        "is {}, which is no boiler under producers; name one, or remove it to let the backup "
        "drive the heat pump"
    )
    for key, driver, kinds in (
        ("heat_pump.driven_by", pump.driven_by, planned),
        ("heat_pump.existing.driven_by", pump.built_values.get("driven_by"), built),
    ):
        if driver is not None:
            yield Rule(key, kinds.get(driver) != "boiler", text, (driver,))


def _source_rules(scenario: Scenario) -> Iterator[Rule]:
    weather, demand = scenario.weather, scenario.network.demand
    if sum(source is not None for source in (weather.file, weather.source, weather.monthly)) != 1:
        yield Rule("weather", True, "needs exactly one of file, source and monthly")
    elif weather.file is None:
        for key in ("latitude_deg", "longitude_deg"):
            if getattr(weather, key) is None:
                yield Rule(
                    f"weather.{key}",
                    True,
                    "is missing; give it with weather.source or weather.monthly",
                )
    demand_sources = (demand.file, demand.annual_mwh, demand.monthly_mwh)
    if sum(source is not None for source in demand_sources) > 1:
        advice = "" if demand.file is None else ", and use network.demand_scale to scale a file"
        problem = f"has several of file, annual_mwh and monthly_mwh; keep one{advice}"
        yield Rule("network.demand", True, problem)


def rules(scenario: Scenario) -> Iterator[Rule]:
    """Yield the rules that can be checked without reading a file, whether broken or not."""
    yield from _source_rules(scenario)
    supply_c: Any = scenario.network.supply_c
    return_c: Any = scenario.network.return_c
    if is_constant(supply_c) and is_constant(return_c):
        yield from temperature_rules(scenario, supply_c - return_c, return_c)
    for name, field in scenario.fields.items():
        yield from _field_rules(scenario, f"fields.{name}", field)
    for name, producer in scenario.producers.items():
        yield from _producer_rules(scenario, name, producer)
    for path, part in scenario.parts().items():
        yield from _part_rules(path, part)
    yield from _driver_rules(scenario)
    yield from _pipe_rules(scenario)
    economics = scenario.economics
    both = np.not_equal(economics.residual_value, 0) & np.not_equal(economics.residual_share, 0)
    yield Rule("economics.residual_share", both, "is given together with residual_value; keep one")
    yield from _store_rules(scenario.storage)


def missing_files(scenario: Scenario) -> Iterator[Rule]:
    """Yield a broken rule for each data file that is neither in memory nor on the disk."""
    for key, block in walk(scenario):
        name = block.file if isinstance(block, TableFile) and not block._content else None
        if name and isinstance(name, str) and not is_file(name):
            text = "is {}, which is not a file; check the path"
            yield Rule(f"{key}.file", True, text, (name,))
