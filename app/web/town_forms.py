"""The step "My town": for the weather, the demand and the prices, a form and what was read."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import is_within, value_at, with_values
from solvarme.base.config.yaml_writing import yaml_value
from solvarme.base.errors import InputError
from solvarme.base.wording.labels import Label
from solvarme.base.wording.notices import Notice
from solvarme.base.wording.numbers import amount
from solvarme.base.wording.phrases import capital
from solvarme.model.year import Array, monthly_sums
from solvarme.readers.series.prices import CHOICES
from solvarme.readers.series.quantities import LOAD
from solvarme.readers.settings import TableFile
from solvarme.readers.tables.table import read_table
from solvarme.readers.weather.columns import RADIATION_UNITS
from solvarme.reports import theme
from solvarme.reports.page import Figure
from solvarme.reports.plant.town_figures import daily_range, monthly_weather
from solvarme.reports.terms import sentences
from solvarme.scenarios.metrics.lookup import display_of
from solvarme.scenarios.money.tariffs import electricity_per_kwh
from solvarme.scenarios.plant.assembly import load_scale
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.web.entries import Option, entry, paths_in
from solvarme.web.faults import Fault, faults_of, not_among
from solvarme.web.plant_forms import Group, loose_group
from solvarme.web.workspace import Workspace

_WEATHER, _DEMAND, _PRICES = "weather", "network.demand", "economics.electricity_price_per_kwh"
_NETWORK = ["network.supply_c", "network.return_c"]
_MOST_COLUMNS = 200


@dataclass(frozen=True)
class _Reading:
    text: str
    figure: Figure
    notices: list[Notice]


def _weather(scenario: Scenario) -> _Reading:
    loaded = SHARED_TOWNS.weather(scenario)
    year, light = loaded.year, Label("", "kWh/m²", 0)
    text = (
        f"{amount(light, monthly_sums(year.ghi_w_m2).sum() / 1000)} of global radiation a year, "
        f"at latitude {year.latitude_deg:.2f}° and longitude {year.longitude_deg:.2f}°. "
        f"Source: {loaded.description}."
    )
    return _Reading(text, monthly_weather(year), list(loaded.notices))


def _demand(scenario: Scenario) -> _Reading:
    town, power = SHARED_TOWNS.town(scenario), Label("Heat demand", "MW", 2)
    load_mw: Array = town.site.steps["load_w"] * load_scale(scenario) / 1e6
    text = (
        f"{amount(Label('', 'MWh', 0), monthly_sums(load_mw).sum())} a year, with a peak of "
        f"{amount(power, load_mw.max())}. Source: {town.demand_description}."
    )
    notices = [it for it in town.notices if is_within(it.key, "network")]
    return _Reading(text, daily_range(power, load_mw, theme.HOT), notices)


def _prices(scenario: Scenario) -> _Reading:
    town, label = SHARED_TOWNS.town(scenario), display_of(scenario).label("Price", "¤/kWh", 3)
    prices = town.site.steps["electricity_price_factor"] * electricity_per_kwh(scenario)
    text = f"The mean price is {amount(label, prices.mean())}."
    if source := town.series_descriptions.get(_PRICES):
        text += f" Source: {source}."
    notices = [it for it in town.notices if is_within(it.key, _PRICES)]
    return _Reading(text, daily_range(label, prices, theme.ACCENT), notices)


_MONEY = [f"economics.{it}" for it in ("currency", "dkk_per_unit", "show_per")]
# For each source: its title, how it is read, and the keys that it needs beside those before it.
_SOURCES: dict[str, tuple[str, Callable[[Scenario], _Reading], list[str]]] = {
    _WEATHER: ("Weather", _weather, [_WEATHER]),
    _DEMAND: ("Heat demand", _demand, [_DEMAND, "network.demand_scale", *_NETWORK]),
    _PRICES: (
        "Electricity prices",
        _prices,
        [_PRICES, "economics.electricity_price_scale", *_MONEY],
    ),
}
_TYPED = {
    _WEATHER: [
        *(f"weather.{it}_deg" for it in ("latitude", "longitude")),
        *(f"weather.monthly.{it}" for it in ("ghi_kwh_m2", "air_c", "dni_kwh_m2")),
    ],
    _DEMAND: [f"{_DEMAND}.annual_mwh"],
    _PRICES: [_PRICES],
}
_ALSO_TYPED = {
    _WEATHER: [f"weather.{it}" for it in ("monthly.dhi_kwh_m2", "seed", "sky_model", "albedo")],
    _DEMAND: [f"{_DEMAND}.{it}" for it in ("monthly_mwh", "base_c", "constant_share")],
    _PRICES: [],
}
_UNITS = {f"{_DEMAND}.unit": LOAD.choices, f"{_PRICES}.unit": CHOICES}
_NOT_FOR_FILES = ("file", "source", "monthly", "seed", "annual_mwh", "monthly_mwh")


@lru_cache(maxsize=8)
def _column_names(file: str, sheet: str | None, content: bytes) -> list[str]:
    settings = TableFile(file=file, sheet=sheet)
    settings._content = content
    with suppress(InputError):
        return list(read_table(settings, "").names[:_MOST_COLUMNS])
    return []


def _columns(workspace: Workspace, keys: Data, path: str) -> list[Option]:
    """A column goes by its number if its name is missing, repeated or not plain text."""
    block, names = value_at(keys, path), []
    with suppress(InputError, ValueError, TypeError):
        names = _column_names(
            block["file"], block.get("sheet"), workspace.content(path, block["file"])
        )
    return [
        (it if it[:1].isalpha() and names.count(it) == 1 else str(at), it or f"column {at}")
        for at, it in enumerate(names, start=1)
    ]


def _options(setting: str, columns: list[Option], said: str) -> list[Option]:
    """What a setting may be, as far as the file or its faults tell."""
    key = setting.rpartition(".")[2]
    if key == "column" or ".columns." in setting:
        return columns
    found: list[str] = []
    if key == "radiation_unit":
        found = list(RADIATION_UNITS)
    elif setting in _UNITS:
        found = re.findall(r"\b(?:\w+/)?[kMG]?(?:Wh?|J)\b", _UNITS[setting])
    elif offered := re.search(rf"set {re.escape(setting)} to (.*)", said):
        found = {
            "sheet": offered[1].split(" or "),
            "where": re.findall(r"\{.*?\}", offered[1]),
        }.get(key, [])
    return [(it, it) for it in found]


def _file_form(workspace: Workspace, keys: Data, path: str, faults: list[Fault]) -> Group:
    """The settings that a fault names or the user has given come first."""
    said, columns = " ".join(it["text"] for it in faults), _columns(workspace, keys, path)
    group: Group = {"entries": [], "more": []}
    for setting in paths_in(path, _NOT_FOR_FILES):
        own = entry(keys, setting, path, _options(setting, columns, said))
        asked = re.search(rf"{re.escape(setting)}\b", said)
        given = own["text"] and setting.rpartition(".")[2] not in (
            "albedo",
            "base_c",
            "constant_share",
        )
        group["entries" if asked or given else "more"].append(own)
    return group


def _form(workspace: Workspace, keys: Data, path: str, faults: list[Fault]) -> Group:
    file = value_at(keys, f"{path}.file")
    group = loose_group(keys, path, _SOURCES[path][0], _TYPED[path], _ALSO_TYPED[path])
    for own in (*group["entries"], *group["more"]):
        own["label"] = entry(keys, own["path"])["label"]
    if file is not None:
        group |= _file_form(workspace, keys, path, faults)
    return group | {"file": None if file is None else str(file)}


def _network(workspace: Workspace, keys: Data) -> Group:
    more = ["network.demand_scale", *paths_in("network.must_run")]
    group = loose_group(
        keys, "network", "The town and its network", ["name", *_NETWORK, _MONEY[0]], more
    )
    group["entries"][-1] = entry(keys, _MONEY[0])
    if value_at(keys, f"{_DEMAND}.file"):
        columns = _columns(workspace, keys, _DEMAND)
        for own in group["entries"][1:-1]:
            own["hints"] = [yaml_value({"column": name}) for _, name in columns]
    return group


def town_groups(workspace: Workspace, keys: Data) -> tuple[list[Group], list[Fault]]:
    """Each source is read without the plant, so that a fault in the plant hides none of them."""
    groups, faults, needed = [], list[Fault](), Data()
    for path, (_, read, more) in _SOURCES.items():
        given = {it: value for it in more if (value := value_at(keys, it)) is not None}
        needed, reading, own = with_values(needed, given), None, list[Fault]()
        try:
            # Its outlet must not stand in the way of a hot network.
            scenario = workspace.scenario(needed | {"control": {"outlet_c": 250}})
            reading = None if faults or (path == _PRICES and path not in given) else read(scenario)
        except InputError as error:
            own = not_among(faults, faults_of(error, path))
            faults += own
        shown = reading and {
            "text": capital(reading.text),
            "figure": reading.figure,
            "warnings": [
                it.text if "file" in it.values else sentences([it])[0] for it in reading.notices
            ],
        }
        groups.append(
            _form(workspace, keys, path, own) | {"reading": shown, "given": path in given}
        )
    return [_network(workspace, keys), *groups], faults
