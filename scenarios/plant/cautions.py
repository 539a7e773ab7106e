"""What a user should know before trusting one design's numbers.

A warning is `notice(code, key, **values)`: its name, the dotted key that it is about, and the
values for its text. `batch` is the simulated year of one design, and `metrics` are that design's
results by name.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from solvarme.base.wording.notices import Notice, notice, worded
from solvarme.model.iam import TABLE_ANGLES_DEG
from solvarme.model.kernel.cycle import MOST_YEARS
from solvarme.scenarios.money.assumed_inputs import default_cautions
from solvarme.scenarios.money.listings import listing
from solvarme.scenarios.money.price_cautions import price_cautions, rate_cautions
from solvarme.scenarios.plant.assembly import equator_azimuth_deg
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.plant.built_cautions import built_cautions
from solvarme.scenarios.plant.machine_cautions import machine_cautions
from solvarme.scenarios.plant.part_cautions import part_cautions
from solvarme.scenarios.plant.pipe_cautions import pipe_cautions
from solvarme.scenarios.plant.producer_cautions import producer_cautions
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.solar_keys import SolarField

# Dumping more than this share of the collected heat gives a warning.
_DUMPED_SHARE = 0.01
# Wide limits for the incidence angle modifier at 50°. Datasheets of plates have 0.85 to 0.97.
_USUAL_K50 = {"flat_plate": (0.7, 1.02), "trough": (0.55, 1.1)}


def field_cautions(scenario: Scenario, name: str, latitude_deg: float) -> Iterator[Notice]:
    """Warn of a field's odd or unused angles, of a price for another kind, and of its modifier."""
    key, field = f"fields.{name}", scenario.fields[name]
    if not field.has_axis and field.azimuth_deg is not None and field.tilt_deg:
        equator_deg = equator_azimuth_deg(latitude_deg)
        if np.cos(np.radians(field.azimuth_deg - equator_deg)) < -1e-9:
            angles = {"azimuth_deg": field.azimuth_deg, "equator_deg": equator_deg}
            yield notice("faces_the_pole", f"{key}.azimuth_deg", **angles)
    unused = (
        ("tilt_deg", "azimuth_deg") if field.has_axis else ("axis_azimuth_deg", "axis_tilt_deg")
    )
    for angle in unused:
        if getattr(field, angle):
            code = "unused_on_an_axis" if field.has_axis else "unused_when_fixed"
            yield notice(code, f"{key}.{angle}")
    if field.min_dni_w_m2 and not field.has_axis:
        yield notice("unused_when_fixed", f"{key}.min_dni_w_m2")
    if field.max_rotation_deg < 90 and not field.tracks:
        code = "unused_for_fresnel" if field.has_axis else "unused_when_fixed"
        yield notice(code, f"{key}.max_rotation_deg")
    collector = field.collector
    if field.axis_tilt_deg and field.tracks:
        yield notice("axis_tilted", key)
    elif field.axis_tilt_deg and field.has_axis:
        yield notice("unused_for_fresnel", f"{key}.axis_tilt_deg")
    if not (field.price or collector.price) and field.price_scale == 1:
        # This is the entry of the price set that is used. It may be that of a similar kind.
        listed_as = listing(scenario, collector.traits.listed_as, "price").kind
        if not collector.traits.priced or listed_as != collector.traits.listed_as:
            usual = listed_as.replace("_", " ")
            yield notice("priced_as_another", f"{key}.price", field=key, usual=usual)
        elif field.tracks and not collector.concentrates:
            yield notice("tracker_unpriced", f"{key}.price", field=key)
    yield from _modifier_cautions(key, field)


def _modifier_cautions(key: str, field: SolarField) -> Iterator[Notice]:
    """Warn of an unusual incidence angle modifier. Tubes and reflectors may have any shape."""
    # The second table is None for a modifier with one axis.
    along, across = field.collector.iam.tables()
    if across is None and field.collector.kind in _USUAL_K50:
        # The table's angles fall, and `interp` needs them to rise.
        k50 = np.interp(50, TABLE_ANGLES_DEG[::-1], along[::-1])
        low, high = _USUAL_K50[field.collector.kind]
        if not low <= k50 <= high:
            code = "modifier_high" if k50 > high else "modifier_low"
            yield notice(code, f"{key}.collector.iam", k50=k50)


def design_cautions(batch: Batch, metrics: Mapping[str, float]) -> list[Notice]:
    """List all warnings for a batch of one design, with the scenario's notes and the town's."""
    return [
        *map(worded, batch.scenario.notes),
        *batch.town.notices,
        *part_cautions(batch),
        *pipe_cautions(batch),
        *producer_cautions(batch),
        *built_cautions(batch.scenario),
        *machine_cautions(batch),
        *_field_price_and_heat_cautions(batch, metrics),
    ]


def _field_price_and_heat_cautions(batch: Batch, metrics: Mapping[str, float]) -> Iterator[Notice]:
    """Warn of each field's keys, of prices, of dumped or unmet heat, and of an unsettled store."""
    scenario, town, years = batch.scenario, batch.town, batch.years
    for name, field in scenario.fields.items():
        key = f"fields.{name}"
        if field.area_m2:
            yield from field_cautions(scenario, name, town.weather.latitude_deg)
        # An override that swaps the collector leaves the field's own price, which may not suit it.
        price_overridden = any(
            scenario.is_overridden(f"{key}.{price_key}") for price_key in ("price", "price_scale")
        )
        if (
            field.area_m2
            and field.price
            and scenario.is_overridden(f"{key}.collector")
            and not price_overridden
        ):
            yield notice("price_for_any_collector", f"{key}.price", field=key)
    yield from price_cautions(scenario, town.site, years, metrics["investment"])
    if metrics["investment"] or metrics["npv"]:
        yield from default_cautions(scenario, [run.years for run in (batch, batch.before) if run])
        yield from rate_cautions(batch.cash_flow)
    if metrics["dumped_mwh"] > _DUMPED_SHARE * metrics["collected_mwh"] > 0:
        share, peak_mw = metrics["dumped_mwh"] / metrics["collected_mwh"], metrics["peak_dump_mw"]
        yield notice("heat_dumped", "economics.cooler_price_per_kw", share=share, peak_mw=peak_mw)
    if metrics["unmet_mwh"] > 1e-6:
        yield notice("demand_unmet", "backup.capacity_mw", unmet_mwh=metrics["unmet_mwh"])
    if added_mwh := metrics["added_unmet_mwh"]:
        yield notice("more_demand_unmet", "backup.capacity_mw", added_mwh=added_mwh)
    # A year is cyclic if, when it is repeated, the store ends as it began.
    if not years.cyclic[0]:
        change_mwh = metrics["stored_change_mwh"]
        yield notice("store_unsettled", "storage", years=MOST_YEARS, change_mwh=change_mwh)
