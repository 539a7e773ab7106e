"""A first scenario and study for a town: the Taars plant, scaled to its heat demand.

Taars is a Danish plant that comes as a bundled scenario, and is called the model plant here.
Overrides and sizes are values by dotted path, and None removes a key. A town's `site.steps` holds
its series, with a value for each time step of the year.
"""

import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.config.checking import tidy
from solvarme.base.config.documents import Data
from solvarme.base.config.yaml_files import names_yaml, read_yaml, typed_path
from solvarme.base.config.yaml_writing import yaml_value
from solvarme.base.errors import InputError, option
from solvarme.base.wording.numbers import two_digits
from solvarme.base.writing import write_texts
from solvarme.model.kernel.circuit import LEAST_RISE_K
from solvarme.model.kernel.site import Site
from solvarme.model.year import Array, monthly_sums
from solvarme.quoting import quoted
from solvarme.readers.file_lists import mapped_with_files
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.loading.load import load_scenario
from solvarme.scenarios.loading.merging import apply_overrides
from solvarme.scenarios.plant.town import Towns
from solvarme.scenarios.schema.names import spelt_paths
from solvarme.scenarios.schema.price_sets import CURRENT
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import number
from solvarme.starter.editor_schema import scenario_schema, study_schema

_MODEL_PLANT = "taars"

# Taars's own peculiarities, which another town should not inherit unseen.
_NOT_INHERITED = {
    "name": None,
    "economics.prices": CURRENT,
    "control.min_outlet_c": None,
    "fields.trough.axis_azimuth_deg": 0,
    "fields.trough.price_scale": None,
    **{f"fields.{name}.row_length_m": None for name in ("flat", "foil", "trough")},
}

_ABOVE_SUPPLY_K = 5
_HOTTEST_OUTLET_C = 95

_COMMENTS_ABOVE = {
    "weather": "The site's year: a file, `source: pvgis`, or monthly means to generate one from.",
    "network": "The heat that the network takes, and at which temperatures.",
    "fields": "Collector fields in series, in the order of the flow.",
    "storage": "The heat store.",
    "economics": "Check these first: they decide how large a plant pays.",
}
_COMMENTS_BESIDE = {
    "monthly": "twelve values each, January first",
    "ghi_kwh_m2": "each month's sum",
    "dni_kwh_m2": "replace it together with the GHI, or delete this line",
    "albedo": "the ground's reflectance inside a field",
    "annual_mwh": "spread by degree-days; or file: load.csv",
    "base_c": "for totals: no space heating on warmer days",
    "constant_share": "for totals: hot water and network losses",
    "demand_scale": "1.2 is a fifth more demand",
    "supply_c": "or twelve values, a curve, or {column: NAME}",
    "collector": "from the catalogue, or a datasheet's values",
    "area_m2": "aperture area",
    "tilt_deg": "the rows face the equator",
    "axis_azimuth_deg": "0 is north-south, 90 east-west",
    "row_pitch_m": "from one row to the next",
    "heat_exchanger_k": "the glycol runs this much warmer than the water",
    "outlet_c": "a little above the supply; it rises as the store fills",
    "reserve_kwh_m2": "troughs defocus early, so that flat plates do not boil",
    "prices": "built-in prices for the parts; or a file with your own",
    "discount_rate": "above inflation; 0.03 is 3%",
    "currency": "with another, change every price that you give",
    "backup_price_per_kwh": "of the heat that solar replaces; or twelve monthly values",
    "time_step_min": "60 down to 1",
}
# Keys that a planner should know of, as comments at the end of a block.
_OFFERED = {
    "network": ["must_run: {power_mw: 1, price_per_kwh: 0.1}  # such as waste heat; before solar"],
    "flat": ["price: 2000                   # per m², for any field; else that of the price set"],
    "storage": [
        "existing: true                  # it is built already; any part takes this key",
        "kind: pit                       # from 10,000 m³, and far cheaper than a tank that large",
        "soil: {conductivity_w_mk: 1.8, groundwater_depth_m: 25}  # around a pit",
        "price: 2000                     # per m³; else that of the price set",
    ],
    "economics": [
        "electricity_price_per_kwh: 2.3  # for pumps and a heat pump; this, in DKK, if not given",
        "land_price_per_m2: 0",
        "co2_price_per_t: 0",
        "show_per: MWh                   # in reports; and a price may be typed as 85 EUR/MWh",
        "subsidy_share: 0.3              # of the investment",
        "extra_costs: {planning: {once_share: 0.05}, lease: {yearly_per_land_m2: 1}}",
        "loan: {share: 1, rate: 0.02, years: 25}",
    ],
}
_AT_THE_END = """\
# heat_pump: {capacity_mw: 1, runs: when_cheaper}  # chills the store further
# producers:  # they run cheapest first, and the backup covers the rest
#   chips: {kind: boiler, fuel: wood_chips, capacity_mw: 2, fuel_price_per_kwh: 0.2, existing: true}
#   air: {kind: heat_pump, capacity_mw: 1}  # needs economics.electricity_price_per_kwh"""

_STUDY = """\
# yaml-language-server: $schema=study.schema.json
# The plant with a tank that saves the most money. Run it with: solvarme run {file}
scenario: {scenario}

# What the search may change. If the result lies at the top of a range, widen that range.
variables:
  flat:   {{path: fields.flat.area_m2, range: [0, {area_m2}]}}
  foil:   {{path: fields.foil.area_m2, range: [0, {area_m2}]}}
  trough: {{path: fields.trough.area_m2, range: [0, {area_m2}]}}
  tilt:   {{path: [fields.flat.tilt_deg, fields.foil.tilt_deg], range: [10, 70]}}
  outlet: {{path: control.outlet_c, range: [{lowest_c}, {highest_c}]}}  # from the supply upwards
  volume: {{path: storage.volume_m3, range: [0, {volume_m3}]}}
# That store is a steel tank. A large town may save more with a pit. To let the search choose,
# put these two lines in place of the last:
#  store:  {{path: storage.kind, values: [tank, pit]}}
#  volume: {{path: storage.volume_m3, range: [100, {pit_m3}], log: true}}

# The net present value, against buying all heat from the backup. `net_lcoh: min` finds the
# cheapest solar kWh instead, which is a smaller plant. Two objectives give a front.
objectives: {{npv: max}}

# Heat that is dumped needs a cooler, or the field boils. Add limits such as "land_m2 <= 40000".
constraints: ["dumped_mwh <= 0.01 * collected_mwh"]

# To rank ways to build, each with variables of its own, beside building nothing:
# alternatives:
#   Plates: {{variables: [flat, foil, tilt, outlet, volume], set: {{fields.trough.area_m2: 0}}}}
#   With troughs: {{}}

algorithm: {{name: auto, evaluations: 10000}}
seed: 1
"""


@dataclass(frozen=True)
class Starter:
    """The two files that were written, with notes on the weather and demand that were read."""

    scenario: Path
    study: Path
    notes: list[str]
    warnings: list[str]


def _yaml_lines(block: Data, folder: Path, indent: str = "") -> Iterator[str]:
    """Yield a block of a scenario as YAML with comments, for a file in `folder`."""

    def portable(path: str, value: Any) -> Any:
        return _portable_path(typed_path(value), folder) if path.endswith("file") else value

    for key, value in block.items():
        if not indent:
            yield from ["", f"# {_COMMENTS_ABOVE[key]}"] if key in _COMMENTS_ABOVE else [""]
        if key == "file":
            value = mapped_with_files(value, portable, key)
        elif key == "collector" and names_yaml(value):
            value = _portable_path(typed_path(value), folder)
        if isinstance(value, dict) and value:
            yield _with_comment(key, f"{indent}{yaml_value(key)}:")
            yield from _yaml_lines(value, folder, indent + "  ")
            yield from (f"{indent}  # {line}" for line in _OFFERED.get(key, ()))
        else:
            yield _with_comment(key, f"{indent}{yaml_value(key)}: {yaml_value(value)}")


def _with_comment(key: str, line: str) -> str:
    return f"{line:<34}  # {_COMMENTS_BESIDE[key]}" if key in _COMMENTS_BESIDE else line


def _portable_path(path: Path, folder: Path) -> str:
    """Return a file's path as the scenario in `folder` should name it.

    It is relative if the file is in or beside that folder, so that they can move together.
    """
    path, folder = path.resolve(), folder.resolve()
    near = path.is_relative_to(folder.parent)
    return (Path(os.path.relpath(path, folder)) if near else path).as_posix()


def _annual_mwh(scenario: Scenario, load_w: Array) -> float:
    """Return the town's yearly demand: the stated one, or else that of the series `load_w`."""
    annual_mwh = scenario.network.demand.annual_mwh
    series_mwh = float(monthly_sums(load_w).sum()) / 1e6
    return (series_mwh if annual_mwh is None else annual_mwh) * scenario.network.demand_scale


def _scaled_sizes(model_plant: Data, scale: float, latitude_deg: float) -> dict[str, Any]:
    """Return the model plant's sizes times `scale`, and tilts to suit the latitude, by path."""
    sizes = {"storage.volume_m3": two_digits(scale * model_plant["storage"]["volume_m3"])}
    for name, field in model_plant["fields"].items():
        sizes[f"fields.{name}.area_m2"] = two_digits(scale * field["area_m2"])
        if "tilt_deg" in field:
            # A rule of thumb, which the study then improves on.
            sizes[f"fields.{name}.tilt_deg"] = round(min(max(0.65 * abs(latitude_deg), 15), 45))
    return sizes


def _sunny_supply_c(scenario: Scenario, site: Site) -> int:
    """Return the mean supply temperature in sunshine, but no less than the fields can work at."""
    network, steps = scenario.network, site.steps
    light = steps["ghi_w_m2"] + 1e-9  # The weights must not sum to zero.
    # A temperature is either in the series or a plain number in the scenario. The other is 0.
    supply_c = np.average(steps["supply_c"], weights=light) + number(network.supply_c, 0.0)
    return_c = steps["return_c"].max() + number(network.return_c, 0.0)
    # The pump runs only if the fields warm the water by LEAST_RISE_K, so leave twice that. The 1e-6
    # keeps a rounding error from adding a degree.
    return math.ceil(float(max(supply_c, return_c + 2 * LEAST_RISE_K)) - 1e-6)


def write_starter(name: str, folder: Path, overrides: dict[str, Any]) -> Starter:
    """Write NAME.yaml, NAME-study.yaml and their schemas. Existing YAML is never replaced.

    `overrides` are the user's values for the town, such as its weather and demand. They win over
    those that are scaled from the model plant.
    """
    paths = (folder / f"{name}.yaml", folder / f"{name}-study.yaml")
    if taken := [path for path in paths if path.exists()]:
        raise InputError(
            *(f"{path}: exists already; choose another NAME or {option('out')}" for path in taken)
        )
    # Put right the letter case of paths and values, and numbers that were typed as text.
    user_values = {
        key: tidy(Scenario, value, key.split(".")) for key, value in spelt_paths(overrides).items()
    }
    scenario = load_scenario(_MODEL_PLANT, {"name": name} | user_values)
    if not {"flat", "foil", "trough"} <= set(scenario.fields):
        raise InputError(
            f"{option('overrides')}: the study needs all three fields; remove one in the files"
        )
    town = Towns().town(scenario)
    annual_mwh = _annual_mwh(scenario, town.site.steps["load_w"])
    model_plant = read_yaml(BUNDLED / f"{_MODEL_PLANT}.yaml").data
    scale = annual_mwh / model_plant["network"]["demand"]["annual_mwh"]
    town_values = _NOT_INHERITED | _scaled_sizes(model_plant, scale, town.weather.latitude_deg)
    supply_c = _sunny_supply_c(scenario, town.site)
    town_values["control.outlet_c"] = supply_c + _ABOVE_SUPPLY_K
    data = apply_overrides(apply_overrides(model_plant, town_values), user_values)

    head = [
        "# yaml-language-server: $schema=scenario.schema.json",
        f"# A first plant for {annual_mwh:,.0f} MWh a year, scaled from the one at Taars, Denmark.",
        f"# Run it with: solvarme simulate {quoted(paths[0].name)}",
    ]
    # One m² and one m³ for each MWh cover about half of a northern town's heat.
    size = max(two_digits(annual_mwh), 100)
    texts = (
        "\n".join([*head, *_yaml_lines(data, folder), "", _AT_THE_END, ""]),
        _STUDY.format(
            file=quoted(paths[1].name),
            scenario=yaml_value(paths[0].name),
            area_m2=size,
            lowest_c=supply_c,
            highest_c=max(_HOTTEST_OUTLET_C, supply_c + 2 * _ABOVE_SUPPLY_K),
            volume_m3=size,
            pit_m3=max(5 * size, 20_000),
        ),
    )
    files = {path.name: text for path, text in zip(paths, texts, strict=True)}
    for kind, schema in (("scenario", scenario_schema()), ("study", study_schema())):
        files[f"{kind}.schema.json"] = json.dumps(schema, indent=1) + "\n"
    write_texts(folder, files)
    notes = [
        f"Weather: {town.weather_description}",
        f"Demand: {annual_mwh:,.0f} MWh a year; {town.demand_description}",
    ]
    return Starter(*paths, notes, town.warnings)
