"""Reads or generates a scenario's series, and keeps them for the designs that share them.

A *series* has a value for each hour or time step of the year, such as the air temperature, the load
or a price. A `Site` holds them all as the kernel, the compiled simulation, takes them. A `Town` is
a site with the origin of its series and the warnings on them. A key is *timed* if it may hold
either one number or values that change through the year.
"""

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
# For each series of a producer: its key, and what its column holds. None stands for a price.
_PRODUCERS_SERIES = {
    ProducerSeries.FUEL_PRICE: ("fuel_price_per_kwh", None),
    ProducerSeries.AVAILABILITY: ("availability", SHARE),
    ProducerSeries.SOURCE_C: ("source_c", SOURCE),
}
_MOST_KEPT = 32
_UNUSUAL_DNI_FACTOR = 1.5
_MONTHS = "January February March April May June July August September October November December"


@dataclass
class Town(Warned):
    """A site's year, and what a user should know about it."""

    site: Site
    weather: WeatherYear
    weather_description: str
    demand_description: str
    generated: bool
    """Whether the weather was generated, and not read."""
    notices: list[Notice] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    series_descriptions: dict[str, str] = field(default_factory=dict)
    """Where each series other than the demand came from, by its key."""
    existing_site: Site | None = None
    """The existing plant's series, if one of its producers has another series than in the plan."""

    @property
    def as_it_stands(self) -> "Town":
        """The town with the series on which the existing plant runs."""
        site = self.existing_site
        return self if site is None else replace(self, site=site, existing_site=None)


def _timed(scenario: Scenario) -> dict[str, tuple[str, Any, float]]:
    """Return the scenario's key, its value and the neutral number, by each series' name in a site.

    A value that is one number stays out of the series, so that each design can have its own. The
    series then holds the neutral number: 0 if the kernel adds the two, and 1 if it multiplies them.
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


def _timed_of_producers(scenario: Scenario) -> Iterator[tuple[int, ProducerSeries, str, Any]]:
    """Yield the producer's position, and the kind, key and value, for each producer's series."""
    for position, (name, producer) in enumerate(scenario.producers.items()):
        for kind, (key, _) in _PRODUCERS_SERIES.items():
            yield position, kind, f"producers.{name}.{key}", getattr(producer, key)


def _timed_as_built(scenario: Scenario) -> Iterator[tuple[int, ProducerSeries, str, Any]]:
    """Yield the same as `_timed_of_producers`, where a built producer needs a series of its own."""
    for position, (name, producer) in enumerate(scenario.producers.items()):
        built = producer.changes_to_built()
        for kind, (key, _) in _PRODUCERS_SERIES.items():
            if key in built and (_is_series(built[key]) or _is_series(getattr(producer, key))):
                yield position, kind, f"producers.{name}.existing.{key}", built[key]


def _is_series(value: Any) -> bool:
    return not (value is None or is_constant(value))


def _all_timed_keys(scenario: Scenario) -> list[tuple[str, Any]]:
    """List every key that can change through the year, with its value."""
    town_wide = [(key, value) for key, value, _ in _timed(scenario).values()]
    of_producers = (*_timed_of_producers(scenario), *_timed_as_built(scenario))
    return town_wide + [(key, value) for _, _, key, value in of_producers]


def _quantity(key: str) -> Quantity | None:
    """Return what the column at this key holds, or None if it holds prices."""
    by_last_key = dict(_PRODUCERS_SERIES.values())
    return _QUANTITIES.get(key) or by_last_key.get(key.rpartition(".")[2])


def shapes_series(path: str) -> bool:
    """Whether a number at this path changes the series, so that designs cannot share them."""
    if path in ("weather.albedo", "network.demand.annual_mwh"):
        return False
    if path.startswith("producers."):
        return any(f".{key}." in path for key, _ in _PRODUCERS_SERIES.values())
    return path.startswith(_series_prefixes())


@cache
def _series_prefixes() -> tuple[str, ...]:
    # A path that begins with one of these lies inside the description of a series.
    timed = (f"{key}." for key, _, _ in _timed(Scenario()).values())
    return ("weather.", "network.demand.", "time_step_min", *timed)


def scenario_climate(scenario: Scenario) -> generator.Climate:
    """Return the generator's input, for a scenario whose weather is given as monthly figures."""
    weather, monthly = scenario.weather, scenario.weather.monthly
    assert monthly
    assert weather.latitude_deg is not None
    assert weather.longitude_deg is not None
    figures = {name: np.array(values, float) for name, values in monthly if values is not None}
    return generator.Climate(weather.latitude_deg, weather.longitude_deg, **figures)


def _generated_weather(scenario: Scenario) -> LoadedWeather:
    climate = scenario_climate(scenario)
    cloudless_kwh_m2 = generator.most_ghi_kwh_m2(climate)
    # Twilight gives a little where the sun never rises.
    for month in np.flatnonzero(climate.ghi_kwh_m2 > cloudless_kwh_m2 + 2)[:1]:
        text = (
            f"has {climate.ghi_kwh_m2[month]:g} for {_MONTHS.split()[month]}, but a cloudless sky "
            f"at latitude {climate.latitude_deg:g} gives at most {cloudless_kwh_m2[month]:.0f}; "
            "give monthly sums in kWh/m², January first, and check the latitude's sign"
        )
        raise InputError(scenario.fault("weather.monthly.ghi_kwh_m2", text))
    year = generator.generate_year(climate, scenario.weather.seed)
    name = f"generated from monthly means (seed {scenario.weather.seed})"
    return LoadedWeather(year, list(_generator_notices(climate, year, cloudless_kwh_m2)), name)


def _generator_notices(
    climate: generator.Climate, year: WeatherYear, cloudless_kwh_m2: Array
) -> Iterator[Notice]:
    """Warn that the weather is generated, and of monthly figures that are odd or were missed."""
    yield notice("weather_generated", "weather.monthly")
    if climate.dni_kwh_m2 is None and climate.dhi_kwh_m2 is None:
        yield notice("beam_estimated", "weather.monthly")
    elif climate.dni_kwh_m2 is not None:
        stated_kwh_m2, usual_kwh_m2 = climate.dni_kwh_m2.sum(), generator.usual_dni_kwh_m2(climate)
        if (
            not usual_kwh_m2 / _UNUSUAL_DNI_FACTOR
            <= stated_kwh_m2
            <= usual_kwh_m2 * _UNUSUAL_DNI_FACTOR
        ):
            yield notice(
                "monthly_dni_unusual",
                "weather.monthly.dni_kwh_m2",
                given=stated_kwh_m2,
                usual=usual_kwh_m2,
            )
    if climate.ghi_kwh_m2.sum() < 0.12 * cloudless_kwh_m2.sum():
        yield notice("monthly_ghi_low", "weather.monthly.ghi_kwh_m2")
    for name, series in (("dni_kwh_m2", year.dni_w_m2), ("dhi_kwh_m2", year.dhi_w_m2)):
        wanted_kwh_m2, generated_kwh_m2 = getattr(climate, name), monthly_sums(series).sum() / 1000
        if (
            wanted_kwh_m2 is not None
            and abs(generated_kwh_m2 - wanted_kwh_m2.sum()) > 0.03 * wanted_kwh_m2.sum()
        ):
            key = f"weather.monthly.{name}"
            yield notice(
                "monthly_sum_missed", key, given=wanted_kwh_m2.sum(), generated=generated_kwh_m2
            )


def _load_w(scenario: Scenario, town: Town) -> Array:
    """Read or generate the load, and note its origin and its warnings in `town`.

    With `annual_mwh`, the load is that of 1 MWh in a year, which each design scales.
    """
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
        town.checksums |= loaded.checksums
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


def _series_of(scenario: Scenario, town: Town, key: str, value: Any) -> Array:
    """Make the series for a key whose value is not one number, and note its origin in `town`.

    `value` is twelve monthly values, a curve over the air temperature, the settings for generated
    prices, the word `air`, or a column of a file. A column without a file of its own is in the
    demand's.
    """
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
    if (value.file or scenario.network.demand.file) is None:
        raise InputError(scenario.fault(key, "names a column, but no file; add its file"))
    quantity = _quantity(key) or money_of(scenario)
    loaded = read_series(value, scenario.network.demand, town.weather, key, quantity)
    town.notices += [warning for warning in loaded.notices if warning not in town.notices]
    town.checksums |= loaded.checksums
    town.series_descriptions[key] = loaded.description
    return loaded.values


def has_price_column(scenario: Scenario) -> bool:
    """Whether a price is read from a file, so that the currency and its rate shape the series."""
    return any(
        isinstance(value, Series) and not _quantity(key) for key, value in _all_timed_keys(scenario)
    )


def _load_town(scenario: Scenario, loaded: LoadedWeather) -> Town:
    """Gather all of a scenario's series at its time step, around the weather that is `loaded`."""
    weather, step_min = loaded.year, scenario.time_step_min
    sky = sky_of_year(weather, step_min, scenario.weather.sky_model)
    # Only weather that was read has a checksum. The site is made again below, with all series.
    town = Town(
        build_site(sky),
        weather,
        loaded.description,
        demand_description="",
        generated=not loaded.sha256,
    )
    town.notices += loaded.notices
    town.checksums |= loaded.checksums
    series: dict[str, Any] = {"air_c": weather.air_c, "load_w": _load_w(scenario, town)}
    neutral_numbers = {}
    for name, (key, value, neutral) in _timed(scenario).items():
        if _is_series(value):
            series[name] = _series_of(scenario, town, key, value)
        else:
            neutral_numbers[name] = neutral
    if "must_run_w" in series and series["must_run_w"].min() < 0:
        raise InputError(
            scenario.fault("network.must_run.power_mw", "has negative values; give none")
        )
    stepped = {name: resample(values, step_min) for name, values in series.items()}

    def site_of(timed: list[tuple[int, ProducerSeries, str, Any]]) -> Site:
        # A later entry for the same series of a producer replaces an earlier one.
        latest = {(position, kind): (key, value) for position, kind, key, value in timed}
        producers: list[dict[ProducerSeries, Any]] = [
            {ProducerSeries.SOURCE_C: 0.0} for _ in scenario.producers
        ]
        for (position, kind), (key, value) in latest.items():
            if _is_series(value):
                hourly = _series_of(scenario, town, key, value)
                producers[position][kind] = resample(hourly, step_min)
        return build_site(sky, producers, **neutral_numbers, **stepped)

    planned, built = list(_timed_of_producers(scenario)), list(_timed_as_built(scenario))
    site, existing_site = site_of(planned), site_of(planned + built) if built else None
    return replace(town, site=site, existing_site=existing_site)


class Towns:
    """Loads each weather year and each site once. Its users share what it returns."""

    def __init__(self, weather: LoadedWeather | None = None, *, watch_files: bool = False) -> None:
        """If `weather` is given, it stands in for whatever weather the scenarios name."""
        self._weather = weather
        self._watch_files = watch_files
        self._years = Memo[LoadedWeather](_MOST_KEPT)
        self._towns = Memo[Town](_MOST_KEPT)

    def _file_versions(self, files: list[str]) -> tuple[tuple[int, int], ...]:
        """Return each file's time and size, if a changed file is to be read again."""
        watched = [file for file in files if self._watch_files and is_file(file)]
        states = (Path(file).stat() for file in watched)
        return tuple((state.st_mtime_ns, state.st_size) for state in states)

    def weather(self, scenario: Scenario) -> LoadedWeather:
        if self._weather:
            return self._weather
        source = scenario.weather
        # The cache's key leaves out the two settings that do not change the weather year itself.
        key = repr([(name, value) for name, value in source if name not in ("albedo", "sky_model")])
        return self._years.get(
            (key, self._file_versions(source.file_names)),
            lambda: _generated_weather(scenario) if source.monthly else read_weather(source),
        )

    def town(self, scenario: Scenario) -> Town:
        demand = scenario.network.demand
        # The key leaves out the numbers that each design can have for itself.
        key = repr(
            (
                [(name, value) for name, value in scenario.weather if name != "albedo"],
                [(name, value) for name, value in demand if name != "annual_mwh"],
                demand.annual_mwh is None,
                [
                    (path, None if is_constant(value) else value)
                    for path, value in _all_timed_keys(scenario)
                ],
                scenario.time_step_min,
                money_of(scenario) if has_price_column(scenario) else None,
            )
        )
        blocks = [*(value for _, value in _all_timed_keys(scenario)), scenario.weather, demand]
        files = [name for block in blocks for name in getattr(block, "file_names", ())]
        return self._towns.get(
            (key, self._file_versions(files)), lambda: _load_town(scenario, self.weather(scenario))
        )


SHARED_TOWNS = Towns(watch_files=True)
"""The towns of the public functions, so that calls in a loop read their files only once."""
