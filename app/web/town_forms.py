"""The step "My town": for the weather, the demand and the prices, a form and what was read.

Each of these three is a *source*, named by its dotted `path` in the scenario. It comes from a file
or from typed figures. A *reading* is what the page shows of it once it is loaded: a sentence, a
chart and any warnings. `keys` are the unchecked keys of the scenario that the user edits. A `Group`
is one form, whose `entries` are the boxes shown at once, and `more` those shown on request.
"""

from collections.abc import Callable, Mapping, Sequence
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
from solvarme.readers.file_lists import as_block, names_in
from solvarme.readers.series.prices import PRICE_UNITS
from solvarme.readers.series.quantities import ENERGY_UNITS, POWER_UNITS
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

_Asked = Mapping[str, Sequence[str]]
"""The dotted keys that a source's faults name, each with the choices that its reader found."""


@dataclass(frozen=True)
class _Reading:
    text: str
    figure: Figure
    notices: list[Notice]


def _read_weather(scenario: Scenario) -> _Reading:
    loaded = SHARED_TOWNS.weather(scenario)
    year, light = loaded.year, Label("", "kWh/m²", 0)
    text = (
        f"{amount(light, monthly_sums(year.ghi_w_m2).sum() / 1000)} of global radiation a year, "
        f"at latitude {year.latitude_deg:.2f}° and longitude {year.longitude_deg:.2f}°. "
        f"Source: {loaded.description}."
    )
    return _Reading(text, monthly_weather(year), list(loaded.notices))


def _read_demand(scenario: Scenario) -> _Reading:
    town, power = SHARED_TOWNS.town(scenario), Label("Heat demand", "MW", 2)
    load_mw: Array = town.site.steps["load_w"] * load_scale(scenario) / 1e6
    text = (
        f"{amount(Label('', 'MWh', 0), monthly_sums(load_mw).sum())} a year, with a peak of "
        f"{amount(power, load_mw.max())}. Source: {town.demand_description}."
    )
    notices = [notice for notice in town.notices if is_within(notice.key, "network")]
    return _Reading(text, daily_range(power, load_mw, theme.HOT), notices)


def _read_prices(scenario: Scenario) -> _Reading:
    town, label = SHARED_TOWNS.town(scenario), display_of(scenario).label("Price", "¤/kWh", 3)
    # A price is one number times a factor in each time step.
    prices = town.site.steps["electricity_price_factor"] * electricity_per_kwh(scenario)
    text = f"The mean price is {amount(label, prices.mean())}."
    if source := town.series_descriptions.get(_PRICES):
        text += f" Source: {source}."
    notices = [notice for notice in town.notices if is_within(notice.key, _PRICES)]
    return _Reading(text, daily_range(label, prices, theme.ACCENT), notices)


_MONEY = [f"economics.{key}" for key in ("currency", "dkk_per_unit", "show_per")]
# For each source: its title, how it is read, and the keys that it needs beside those before it.
_SOURCES: dict[str, tuple[str, Callable[[Scenario], _Reading], list[str]]] = {
    _WEATHER: ("Weather", _read_weather, [_WEATHER]),
    _DEMAND: ("Heat demand", _read_demand, [_DEMAND, "network.demand_scale", *_NETWORK]),
    _PRICES: (
        "Electricity prices",
        _read_prices,
        [_PRICES, "economics.electricity_price_scale", *_MONEY],
    ),
}
# The keys that a source's form shows when it has no file: at once, and under "more".
_TYPED = {
    _WEATHER: [
        *(f"weather.{name}_deg" for name in ("latitude", "longitude")),
        *(f"weather.monthly.{key}" for key in ("ghi_kwh_m2", "air_c", "dni_kwh_m2")),
    ],
    _DEMAND: [f"{_DEMAND}.annual_mwh"],
    _PRICES: [_PRICES],
}
_ALSO_TYPED = {
    _WEATHER: [f"weather.{key}" for key in ("monthly.dhi_kwh_m2", "seed", "sky_model", "albedo")],
    _DEMAND: [f"{_DEMAND}.{key}" for key in ("monthly_mwh", "base_c", "constant_share")],
    _PRICES: [],
}
_UNITS: dict[str, Sequence[str]] = {
    f"{_WEATHER}.radiation_unit": RADIATION_UNITS,
    f"{_DEMAND}.unit": (*POWER_UNITS, *ENERGY_UNITS),
    f"{_PRICES}.unit": PRICE_UNITS,
}
_NOT_FOR_FILES = ("file", "source", "monthly", "seed", "annual_mwh", "monthly_mwh")
# These keys do not say how a file is read, so having a value does not bring them to the front.
_NOT_ABOUT_READING = ("albedo", "base_c", "constant_share")


@lru_cache(maxsize=8)
def _column_names(file: str, sheet: str | None, content: bytes) -> list[str]:
    # The file is read from `content`, so that an upload works too.
    settings = TableFile(file=file, sheet=sheet)
    settings._content = content
    with suppress(InputError):
        return list(read_table(settings, "").names[:_MOST_COLUMNS])
    return []


def _columns(workspace: Workspace, keys: Data, path: str) -> list[Option]:
    """List the columns of the files at `path` as options, or none if it cannot be read.

    A column goes by its number if its name is missing, repeated or not plain text.
    """
    block = value_at(keys, path)
    names: list[str] = []
    with suppress(InputError, ValueError, TypeError):
        listed = block["file"] if isinstance(block["file"], list) else [block["file"]]
        for own in (block | as_block(file) for file in listed):
            content = workspace.content(path, own["file"])
            found = _column_names(own["file"], own.get("sheet"), content)
            # Only the first file's columns can go by their numbers.
            names += [
                name for name in found if not names or (name[:1].isalpha() and name not in names)
            ]
    return [
        (
            name if name[:1].isalpha() and names.count(name) == 1 else str(number),
            name or f"column {number}",
        )
        for number, name in enumerate(names, start=1)
    ]


def _options(setting: str, columns: list[Option], asked: _Asked) -> list[Option]:
    """List what a file's setting may be: its columns, units, or the choices that a fault gives."""
    if setting.endswith(".column") or ".columns." in setting:
        return columns
    return [(choice, choice) for choice in _UNITS.get(setting) or asked.get(setting, ())]


def _asked_by(error: InputError, known: list[Fault]) -> _Asked:
    """Gather the keys that an error's faults name, but for those of faults that are `known`."""
    asked: dict[str, Sequence[str]] = {}
    for fault, shown in zip(error.faults, faults_of(error), strict=True):
        if not_among(known, [shown]):
            asked = {fault.key: (), **asked, **fault.settings}
    return asked


def _file_form(workspace: Workspace, keys: Data, path: str, asked: _Asked) -> Group:
    """Make the entries for a file's settings. Those that are asked for or given come first."""
    columns = _columns(workspace, keys, path)
    group: Group = {"entries": [], "more": []}
    for setting in paths_in(path, _NOT_FOR_FILES):
        box = entry(keys, setting, path, _options(setting, columns, asked))
        is_asked = any(is_within(key, setting) for key in asked)
        is_given = box["text"] and setting.rpartition(".")[2] not in _NOT_ABOUT_READING
        group["entries" if is_asked or is_given else "more"].append(box)
    return group


def _source_form(workspace: Workspace, keys: Data, path: str, asked: _Asked) -> Group:
    """Make a source's form: the settings of its file, or else the figures that replace a file."""
    file = value_at(keys, f"{path}.file")
    group = loose_group(keys, path, _SOURCES[path][0], _TYPED[path], _ALSO_TYPED[path])
    # Label each box by its last key alone.
    for box in (*group["entries"], *group["more"]):
        box["label"] = entry(keys, box["path"])["label"]
    if file is not None:
        group |= _file_form(workspace, keys, path, asked)
    return group | {"file": None if file is None else ", ".join(names_in(file))}


def _network_form(workspace: Workspace, keys: Data) -> Group:
    more = ["network.demand_scale", *paths_in("network.must_run")]
    group = loose_group(
        keys, "network", "The town and its network", ["name", *_NETWORK, _MONEY[0]], more
    )
    # The last box is the currency, which lies outside `network` and so needs its own label.
    group["entries"][-1] = entry(keys, _MONEY[0])
    if value_at(keys, f"{_DEMAND}.file"):
        columns = _columns(workspace, keys, _DEMAND)
        # The supply and the return temperature may be columns of the demand's file.
        for box in group["entries"][1:-1]:
            box["hints"] = [yaml_value({"column": name}) for _, name in columns]
    return group


def _shown(reading: _Reading) -> Data:
    # A warning on a file is shown as it is, and any other as a report would word it.
    warnings = [
        notice.text if "file" in notice.values else sentences([notice])[0]
        for notice in reading.notices
    ]
    return {"text": capital(reading.text), "figure": reading.figure, "warnings": warnings}


def town_groups(workspace: Workspace, keys: Data) -> tuple[list[Group], list[Fault]]:
    """Return the forms of the network and of each source, and the faults in the sources.

    Each source is read without the plant, so that a fault in the plant hides none of them.
    """
    groups, faults, town_keys = [], list[Fault](), Data()
    for path, (_, read, needed) in _SOURCES.items():
        values = {key: value for key in needed if (value := value_at(keys, key)) is not None}
        town_keys = with_values(town_keys, values)
        reading = None
        asked: _Asked = {}
        try:
            # The default outlet temperature must not stand in the way of a hot network.
            scenario = workspace.scenario(town_keys | {"control": {"outlet_c": 250}})
            if not faults and (path != _PRICES or path in values):
                reading = read(scenario)
        except InputError as error:
            asked = _asked_by(error, faults)
            faults += not_among(faults, faults_of(error, path))
        form = _source_form(workspace, keys, path, asked)
        groups.append(form | {"reading": reading and _shown(reading), "given": path in values})
    return [_network_form(workspace, keys), *groups], faults
