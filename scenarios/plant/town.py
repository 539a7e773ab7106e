"""Reads or generates a scenario's series, and keeps them for the designs that share them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.config.text import is_file
from solvarme.base.errors import InputError
from solvarme.base.memo import Memo
from solvarme.base.wording.notices import Notice, Warned, notice
from solvarme.model.climate import generator
from solvarme.model.climate.load import spread_totals
from solvarme.model.climate.sky import sky_of_year
from solvarme.model.kernel.block import ProducerSeries
from solvarme.model.kernel.site import Site, build_site
from solvarme.model.year import HOURS, Array, WeatherYear, month_of_step, monthly_sums, resample
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.demand import read_demand
from solvarme.readers.series.quantities import (
    EMISSION,
    HEAT,
    SHARE,
    SOURCE,
    WATER,
    Quantity,
)
from solvarme.readers.settings import Series
from solvarme.readers.weather.reading import LoadedWeather, read_weather
from solvarme.scenarios.schema.currency import money_of
from solvarme.scenarios.schema.keys import GeneratedPrices
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.town_keys import Curve
from solvarme.scenarios.schema.values import is_constant

# What each key's column holds; those of the other keys hold prices.
_QUANTITIES = {
    "network.supply_c": WATER,
    "network.return_c": WATER,
    "network.must_run.power_mw": HEAT,
    "backup.co2_kg_kwh": EMISSION,
}
_PRODUCERS_SERIES = {
    ProducerSeries.FUEL_PRICE: ("fuel_price_per_kwh", None),
    ProducerSeries.AVAILABILITY: ("availability", SHARE),
    ProducerSeries.SOURCE_C: ("source_c", SOURCE),
}
_MOST_KEPT = 64
_DNI_DOUBT = 1.5
_MONTHS = "January February March April May June July August September October November December"


@dataclass
class Town(Warned):
    """A site's year, and what a user should know about it."""

    site: Site
    weather: WeatherYear
    weather_description: str
    demand_description: str
    generated: bool
    notices: list[Notice] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    series_descriptions: dict[str, str] = field(default_factory=dict)
    """By key, for the columns other than the demand."""


def _timed(scenario: Scenario) -> dict[str, tuple[str, Any, float]]:
    """For each of the kernel's series: its key, its value, and the series when that is a number.

    A number stays out of the series, so that each design can have its own.
    """
    network, economics = scenario.network, scenario.economics
    return {
        "supply_c": ("network.supply_c", network.supply_c, 0.0),
        "return_c": ("network.return_c", network.return_c, 0.0),
        "must_run_w": ("network.must_run.power_mw", network.must_run.power_mw, 1.0),
        "backup_co2_factor": ("backup.co2_kg_kwh", scenario.backup.co2_kg_kwh, 1.0),
        "backup_price_factor": (
            "economics.backup_price_per_kwh",
            economics.backup_price_per_kwh,
            1,
        ),
        "electricity_price_factor": (
            "economics.electricity_price_per_kwh",
            economics.electricity_price_per_kwh,
            1.0,
        ),
    }


def _producers_timed(scenario: Scenario) -> Iterator[tuple[int, ProducerSeries, str, Any]]:
    """Each producer's position, with the kind, key and value of each of its series."""
    for position, (name, producer) in enumerate(scenario.producers.items()):
        for kind, (key, _) in _PRODUCERS_SERIES.items():
            yield position, kind, f"producers.{name}.{key}", getattr(producer, key)


def _all_timed(scenario: Scenario) -> list[tuple[str, Any]]:
    own = [(key, value) for key, value, _ in _timed(scenario).values()]
    return own + [(key, value) for _, _, key, value in _producers_timed(scenario)]


def _quantity(key: str) -> Quantity | None:
    """None for a price."""
    endings = dict(_PRODUCERS_SERIES.values())
    return _QUANTITIES.get(key) or endings.get(key.rpartition(".")[2])


def shapes_series(path: str) -> bool:
    """Whether a number at this path changes the series, so that designs cannot share them."""
    if path in ("weather.albedo", "network.demand.annual_mwh"):
        return False
    if path.startswith("producers."):
        return any(f".{key}." in path for key, _ in _PRODUCERS_SERIES.values())
    return path.startswith(_series_keys())


@cache
def _series_keys() -> tuple[str, ...]:
    timed = (f"{key}." for key, _, _ in _timed(Scenario()).values())
    return ("weather.", "network.demand.", "time_step_min", *timed)


def scenario_climate(scenario: Scenario) -> generator.Climate:
    weather, monthly = scenario.weather, scenario.weather.monthly
    assert monthly
    assert weather.latitude_deg is not None
    assert weather.longitude_deg is not None
    given = {name: np.array(values, float) for name, values in monthly if values is not None}
    return generator.Climate(weather.latitude_deg, weather.longitude_deg, **given)


def _generated(scenario: Scenario) -> LoadedWeather:
    climate = scenario_climate(scenario)
    most = generator.most_ghi_kwh_m2(climate)
    # Twilight gives a little where the sun never rises.
    for month in np.flatnonzero(climate.ghi_kwh_m2 > most + 2)[:1]:
        text = (
            f"has {climate.ghi_kwh_m2[month]:g} for {_MONTHS.split()[month]}, but a cloudless sky "
            f"at latitude {climate.latitude_deg:g} gives at most {most[month]:.0f}; give monthly "
            "sums in kWh/m², January first, and check the latitude's sign"
        )
        raise InputError(scenario.fault("weather.monthly.ghi_kwh_m2", text))
    year = generator.generate_year(climate, scenario.weather.seed)
    name = f"generated from monthly means (seed {scenario.weather.seed})"
    return LoadedWeather(year, list(_generator_notices(climate, year, most)), name)


def _generator_notices(
    climate: generator.Climate, year: WeatherYear, most: Array
) -> Iterator[Notice]:
    yield notice("weather_generated", "weather.monthly")
    if climate.dni_kwh_m2 is None and climate.dhi_kwh_m2 is None:
        yield notice("beam_estimated", "weather.monthly")
    elif climate.dni_kwh_m2 is not None:
        given, usual = climate.dni_kwh_m2.sum(), generator.usual_dni_kwh_m2(climate)
        if not usual / _DNI_DOUBT <= given <= usual * _DNI_DOUBT:
            yield notice(
                "monthly_dni_unusual", "weather.monthly.dni_kwh_m2", given=given, usual=usual
            )
    if climate.ghi_kwh_m2.sum() < 0.12 * most.sum():
        yield notice("monthly_ghi_low", "weather.monthly.ghi_kwh_m2")
    for name, series in (("dni_kwh_m2", year.dni_w_m2), ("dhi_kwh_m2", year.dhi_w_m2)):
        wanted, got = getattr(climate, name), monthly_sums(series).sum() / 1000
        if wanted is not None and abs(got - wanted.sum()) > 0.03 * wanted.sum():
            key = f"weather.monthly.{name}"
            yield notice("monthly_sum_missed", key, given=wanted.sum(), generated=got)


def _load_w(scenario: Scenario, town: Town) -> Array:
    """With `annual_mwh` it is that of 1 MWh, which each design scales."""
    demand = scenario.network.demand
    spread = partial(
        spread_totals,
        air_c=town.weather.air_c,
        base_c=demand.base_c,
        constant_share=demand.constant_share,
    )
    if demand.file is not None:
        loaded = read_demand(demand, town.weather, spread)
        town.demand_description = loaded.description
        town.notices += loaded.notices
        town.checksums[demand.file] = loaded.sha256
        if loaded.temperature_columns and is_constant(scenario.network.return_c):
            columns = ", ".join(loaded.temperature_columns)
            town.notices.append(notice("temperatures_unused", "network.return_c", columns=columns))
        return loaded.power_w
    if demand.annual_mwh is None and demand.monthly_mwh is None:
        text = "is missing; give its file, annual_mwh or monthly_mwh"
        raise InputError(scenario.fault("network.demand", text))
    town.demand_description = "generated by degree-days"
    town.notices.append(notice("load_generated", "network.demand"))
    return spread(1e6 * np.array(demand.monthly_mwh or [1.0]))


def _series(scenario: Scenario, town: Town, key: str, value: Any) -> Array:
    if isinstance(value, list):
        return np.array(value, float)[month_of_step(HOURS)]
    if isinstance(value, Curve):
        return np.interp(town.weather.air_c, value.air_c, value.water_c)
    if isinstance(value, GeneratedPrices):
        from solvarme.model.climate.spot_prices import generate_prices  # scipy is slow to import

        town.notices.append(notice("prices_generated", key))
        town.series_descriptions[key] = f"generated (seed {value.seed})"
        return generate_prices(town.weather, value.mean, value.deviation, value.seed)
    if value == "air":
        return town.weather.air_c
    assert isinstance(value, Series)
    file = value.file or scenario.network.demand.file
    if file is None:
        raise InputError(scenario.fault(key, "names a column, but no file; add its file"))
    holds = _quantity(key) or money_of(scenario)
    loaded = read_series(value, scenario.network.demand, town.weather, key, holds)
    town.notices += [it for it in loaded.notices if it not in town.notices]
    town.checksums[file] = loaded.sha256
    town.series_descriptions[key] = loaded.description
    return loaded.values


def has_price_column(scenario: Scenario) -> bool:
    """If so, the currency and its rate shape the series."""
    return any(isinstance(it, Series) and not _quantity(key) for key, it in _all_timed(scenario))


def _town(scenario: Scenario, loaded: LoadedWeather) -> Town:
    weather, step_min = loaded.year, scenario.time_step_min
    sky = sky_of_year(weather, step_min, scenario.weather.sky_model)
    town = Town(build_site(sky), weather, loaded.description, "", not loaded.sha256)
    town.notices += loaded.notices
    if loaded.sha256:
        town.checksums[scenario.weather.file or str(scenario.weather.source)] = loaded.sha256
    series: dict[str, Any] = {"air_c": weather.air_c, "load_w": _load_w(scenario, town)}
    numbers = {}
    for name, (key, value, neutral) in _timed(scenario).items():
        if value is None or is_constant(value):
            numbers[name] = neutral
        else:
            series[name] = _series(scenario, town, key, value)
    if "must_run_w" in series and series["must_run_w"].min() < 0:
        raise InputError(
            scenario.fault("network.must_run.power_mw", "has negative values; give none")
        )
    stepped = {name: resample(values, step_min) for name, values in series.items()}
    producers: list[dict[ProducerSeries, Any]] = [
        {ProducerSeries.SOURCE_C: 0.0} for _ in scenario.producers
    ]
    for position, kind, key, value in _producers_timed(scenario):
        if not (value is None or is_constant(value)):
            producers[position][kind] = resample(_series(scenario, town, key, value), step_min)
    return replace(town, site=build_site(sky, producers, **numbers, **stepped))


class Towns:
    """Loads each weather year and each site once. Its users share what it returns."""

    def __init__(self, weather: LoadedWeather | None = None, *, watch_files: bool = False) -> None:
        """`weather` stands in for whatever the scenarios name."""
        self._weather = weather
        self._watch_files = watch_files
        self._years = Memo[LoadedWeather](_MOST_KEPT)
        self._towns = Memo[Town](_MOST_KEPT)

    def _versions(self, files: list[str | None]) -> tuple[tuple[int, int], ...]:
        """Return each file's time and size, if a changed file is to be read again."""
        watched = [file for file in files if self._watch_files and file and is_file(file)]
        states = (Path(file).stat() for file in watched)
        return tuple((state.st_mtime_ns, state.st_size) for state in states)

    def weather(self, scenario: Scenario) -> LoadedWeather:
        if self._weather:
            return self._weather
        source = scenario.weather
        key = repr([pair for pair in source if pair[0] not in ("albedo", "sky_model")])
        return self._years.get(
            (key, self._versions([source.file])),
            lambda: _generated(scenario) if source.monthly else read_weather(source),
        )

    def town(self, scenario: Scenario) -> Town:
        demand = scenario.network.demand
        key = repr(
            (
                [pair for pair in scenario.weather if pair[0] != "albedo"],
                [pair for pair in demand if pair[0] != "annual_mwh"],
                demand.annual_mwh is None,
                [(key, None if is_constant(it) else it) for key, it in _all_timed(scenario)],
                scenario.time_step_min,
                money_of(scenario) if has_price_column(scenario) else None,
            )
        )
        files = [getattr(value, "file", None) for _, value in _all_timed(scenario)]
        files += [scenario.weather.file, demand.file]
        return self._towns.get(
            (key, self._versions(files)), lambda: _town(scenario, self.weather(scenario))
        )


SHARED_TOWNS = Towns(watch_files=True)
"""Serves the public functions, so that calls in a loop read their files once."""
