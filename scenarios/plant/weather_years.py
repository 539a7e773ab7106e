"""Several weather years for one scenario: real ones from files, or generated ones."""

from collections.abc import Sequence

import numpy as np

from solvarme.model.climate import generator
from solvarme.readers.settings import WeatherFile
from solvarme.readers.weather.reading import LoadedWeather, read_weather_years
from solvarme.scenarios.plant.town import scenario_climate
from solvarme.scenarios.schema.scenario import Scenario


def _dullest_first(years: list[LoadedWeather]) -> list[LoadedWeather]:
    """Sort years by their sunshine, so that even samples of the list cover its range evenly."""
    return sorted(years, key=lambda loaded: float(loaded.year.ghi_w_m2.sum()))


def generated_years(
    scenario: Scenario, base_year: LoadedWeather, count: int, seed: int
) -> list[LoadedWeather]:
    """Generate years around the scenario's monthly figures, or else around those of `base_year`."""
    monthly = scenario.weather.monthly
    climate = scenario_climate(scenario) if monthly else generator.climate_of(base_year.year)
    seeds = np.random.SeedSequence(seed).generate_state(count).tolist()
    # `vary` draws each year's monthly figures at random around the climate's.
    climates_and_seeds = zip(generator.vary(climate, count, seed), seeds, strict=True)
    years = [
        LoadedWeather(generator.generate_year(varied, year_seed), [], f"generated year {number}")
        for number, (varied, year_seed) in enumerate(climates_and_seeds, 1)
    ]
    return _dullest_first(years)


def real_years(scenario: Scenario, files: Sequence[WeatherFile]) -> list[LoadedWeather]:
    """Read every whole year in the files. The scenario's own files are read with its settings."""
    years = []
    for settings in files:
        entries = settings.file if isinstance(settings.file, list) else []
        has_only_names = all(block.model_fields_set == {"file"} for block in (settings, *entries))
        if has_only_names and set(settings.file_names) == set(scenario.weather.file_names):
            settings = scenario.weather.model_copy(update={"year": None})
        years += read_weather_years(settings)
    return _dullest_first(years)
