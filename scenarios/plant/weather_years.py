"""Several weather years for one scenario: real ones from files, or generated ones."""

from collections.abc import Sequence

import numpy as np

from solvarme.model.climate import generator
from solvarme.readers.settings import WeatherFile
from solvarme.readers.weather.reading import LoadedWeather, read_weather_years
from solvarme.scenarios.plant.town import scenario_climate
from solvarme.scenarios.schema.scenario import Scenario


def _dullest_first(years: list[LoadedWeather]) -> list[LoadedWeather]:
    """In this order, samples that are spread evenly over the list are so over the sunshine."""
    return sorted(years, key=lambda loaded: float(loaded.year.ghi_w_m2.sum()))


def generated_years(
    scenario: Scenario, own: LoadedWeather, count: int, seed: int
) -> list[LoadedWeather]:
    """Years that vary around the scenario's monthly figures, or those of its `own` year."""
    monthly = scenario.weather.monthly
    climate = scenario_climate(scenario) if monthly else generator.climate_of(own.year)
    seeds = np.random.SeedSequence(seed).generate_state(count).tolist()
    years = [
        LoadedWeather(generator.generate_year(one, its_seed), [], f"generated year {number}")
        for number, (one, its_seed) in enumerate(
            zip(generator.vary(climate, count, seed), seeds, strict=True), 1
        )
    ]
    return _dullest_first(years)


def real_years(scenario: Scenario, files: Sequence[WeatherFile]) -> list[LoadedWeather]:
    """Every whole year in the files. The scenario's own file is read with its settings."""
    years = []
    for settings in files:
        if settings.model_fields_set == {"file"} and settings.file == scenario.weather.file:
            settings = scenario.weather.model_copy(update={"year": None})
        years += read_weather_years(settings)
    return _dullest_first(years)
