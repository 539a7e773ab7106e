"""The samples of a study's uncertain inputs and weather years, checked against its scenario.

A sample is one draw of all uncertain inputs and of a weather year. An input sets one or more paths,
which are dotted keys of the scenario, and its `quantile()` is the function from probabilities to
its values. `evaluator` holds the scenario and its series. A `LoadedWeather` has the hourly data in
`year`, with a name and the warnings from reading it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, notice
from solvarme.optimizer.space import Columns, Floats, Rows, is_number
from solvarme.optimizer.uncertainty import draw, listed
from solvarme.readers.weather.reading import LoadedWeather
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.load import given_at
from solvarme.scenarios.metrics.lookup import is_reserved
from solvarme.scenarios.plant.town import shapes_series
from solvarme.scenarios.plant.weather_years import generated_years, real_years
from solvarme.studies.file.reading import StudyFile, with_files_found
from solvarme.studies.file.uncertainty_keys import (
    MAX_WEATHER_YEARS,
    WEATHER,
    InputKeys,
    UncertaintyKeys,
)

_FEW_YEARS = 10
_SAME_SITE_DEG = 1.0
# Every year's series stay in memory: about 1 MB for each year of hourly steps.
_MOST_HOURLY_YEARS = 1200


@dataclass(frozen=True, eq=False)
class Samples:
    values: Columns
    """A column of values for each uncertain input, by its name."""
    year: Rows
    """Each sample's place among the weather years."""

    def __len__(self) -> int:
        return len(self.year)


@dataclass(frozen=True, eq=False)
class Sampler:
    """The maker of samples for a study's `uncertainty` block, `keys`. It draws `count` of them."""

    keys: UncertaintyKeys
    years: list[LoadedWeather]
    """The weather years. The list is empty if the weather is not uncertain."""
    count: int
    seed: int

    @property
    def names(self) -> list[str]:
        return [*self.keys.inputs, *([WEATHER] if self.years else [])]

    def at(self, points: Floats) -> Samples:
        """Return the samples at points of the unit cube, which has an axis for each of `names`."""
        inputs = enumerate(self.keys.inputs.items())
        values = {name: keys.quantile()(points[:, axis]) for axis, (name, keys) in inputs}
        # The last axis picks one of the years, all equally likely. With none, it always picks 0.
        return Samples(values, listed(range(len(self.years) or 1))(points[:, -1]))

    def draw(self) -> Samples:
        if not self.keys.inputs:
            # Only the weather is uncertain, so each year is one sample.
            return Samples({}, np.arange(len(self.years)))
        return self.at(draw(self.count, len(self.names), self.seed))

    def by_path(self, values: Columns) -> dict[str, Any]:
        inputs = self.keys.inputs.items()
        return {path: values[name] for name, keys in inputs for path in keys.paths}

    def notices(self) -> Iterator[Notice]:
        key, count = "uncertainty.weather", len(self.years)
        if self.keys.weather and self.keys.weather.generated:
            yield notice("years_generated", key, count=count)
        elif self.years:
            places = [
                (loaded.year.latitude_deg, loaded.year.longitude_deg) for loaded in self.years
            ]
            if np.ptp(places, axis=0).max() > _SAME_SITE_DEG:
                yield notice("years_of_other_sites", key)
        if 0 < count < _FEW_YEARS:
            yield notice("years_few", key, count=count)
        if self.keys.inputs and self.count < count:
            yield notice("years_unused", "uncertainty.samples", samples=self.count, count=count)
        for loaded in self.years:
            yield from loaded.notices


def picks_weather(path: str) -> bool:
    """Whether this key decides which weather the scenario has.

    That excludes the keys that only say how the light reaches the collectors: the sky model, and
    those that leave the hourly series as they are.
    """
    return path == WEATHER or (
        path.startswith("weather.") and shapes_series(path) and path != "weather.sky_model"
    )


def _with_absolute_files(file: StudyFile, keys: UncertaintyKeys) -> UncertaintyKeys:
    data = keys.model_dump(exclude_unset=True)
    for name, uncertain in keys.inputs.items():
        folder = file.folder_of(f"uncertainty.inputs.{name}.values")
        if uncertain.values:
            absolute = [
                with_files_found(value, uncertain.paths[0], folder) for value in uncertain.values
            ]
            data["inputs"][name]["values"] = absolute
    if keys.weather and keys.weather.files:
        folder = file.folder_of("uncertainty.weather.files")
        absolute = [with_files_found(entry, "", folder) for entry in data[WEATHER]["files"]]
        data[WEATHER]["files"] = absolute
    return UncertaintyKeys.model_validate(data)


def _input_faults(keys: InputKeys, evaluator: Evaluator) -> Iterator[str]:
    """Yield the faults of one uncertain input.

    Its extremes, and a value between them, must be allowed at each of its paths. That value lies
    at the probability 1/pi, so that it is not a whole number by chance.
    """
    trials = keys.values or keys.quantile()(np.array([0.0, 1.0, 1 / np.pi]))
    for path in keys.paths:
        try:
            evaluator.check({path: trials})
        except InputError as error:
            fault = error.faults[0]
            unbounded = keys.sd and not keys.range and fault.key == path
            advice = "; cut it off with range" if unbounded else ""
            yield f"can take a value that is refused: {fault.bare}{advice}"
            continue
        scenario_value = given_at(evaluator.scenario, path)
        # A drawn number must not replace a series. A price has a `_scale` key to vary instead.
        if not (keys.values or scenario_value is None or is_number(scenario_value)):
            scale = path.removesuffix("_per_kwh") + "_scale"
            better_key = scale if given_at(evaluator.scenario, scale) is not None else "another key"
            yield f"would replace all of {path} by one number; name {better_key} in its place"


def _faults(file: StudyFile, keys: UncertaintyKeys, evaluator: Evaluator) -> Iterator[str]:
    # Each input needs a free name and paths that nothing else sets. With uncertain weather, nothing
    # else may choose the weather.
    study = file.keys
    key_by_path = {path: f"cases.{path}" for path in study.cases}
    key_by_path |= {
        path: f"variables.{name}"
        for name, variable in study.variables.items()
        for path in variable.paths
    }
    for name, uncertain in keys.inputs.items():
        key = f"uncertainty.inputs.{name}"
        if name in (WEATHER, *filter(is_reserved, evaluator.metric_names), *study.cases):
            yield file.fault(key, "has the name of another result column; rename it")
        yield from (file.fault(key, text) for text in _input_faults(uncertain, evaluator))
        for path in uncertain.paths:
            if path in key_by_path:
                yield file.fault(key, f"sets {path}, and so does {key_by_path[path]}; keep one")
            key_by_path[path] = key
    if not keys.weather:
        return
    for path, key in key_by_path.items():
        # A case may move the town, if its years are generated there.
        if picks_weather(path) and not (path in study.cases and keys.weather.generated):
            yield file.fault(key, "changes the weather, which uncertainty.weather replaces")
    for name in (name for entry in keys.weather.files or () for name in entry.file_names):
        if not Path(name).is_file():
            yield file.fault("uncertainty.weather.files", f"names {name}, which is not there")


def weather_years(keys: UncertaintyKeys, evaluator: Evaluator, seed: int) -> list[LoadedWeather]:
    scenario = evaluator.scenario
    if keys.weather is None:
        return []
    if keys.weather.generated:
        scenario_weather = evaluator.towns.weather(scenario)
        return generated_years(scenario, scenario_weather, keys.weather.generated, seed)
    return real_years(scenario, keys.weather.files or [])


def _year_faults(years: list[LoadedWeather], step_min: int) -> Iterator[str]:
    if len(years) == 1:
        yield "holds one whole year; add files, or give generated: 30 in their place"
    if len(years) > (most := min(MAX_WEATHER_YEARS, _MOST_HOURLY_YEARS * step_min // 60)):
        yield f"has {len(years)} years, past the limit of {most} at {step_min}-minute steps"
    seen: dict[bytes, LoadedWeather] = {}
    for loaded in years:
        if seen.setdefault(loaded.year.ghi_w_m2.tobytes(), loaded) is not loaded:
            yield f"holds a year twice ({loaded.name}); keep one"


def make_sampler(file: StudyFile, evaluator: Evaluator) -> Sampler:
    assert file.keys.uncertainty
    keys = _with_absolute_files(file, file.keys.uncertainty)
    if faults := list(_faults(file, keys, evaluator)):
        raise InputError(*faults)
    years = weather_years(keys, evaluator, file.keys.seed)
    if faults := list(_year_faults(years, evaluator.scenario.time_step_min)):
        raise InputError(*(file.fault("uncertainty.weather", text) for text in faults))
    # A search may evaluate every design in every sample, so it gets fewer by default.
    count = keys.samples or (64 if file.keys.variables else 1024)
    return Sampler(keys, years, count if keys.inputs else len(years), file.keys.seed)


def provenance(sampler: Sampler) -> Mapping[str, Any]:
    """Return all that the samples depend on, for the summary's inputs."""
    years = [
        {
            "name": loaded.name,
            "ghi_kwh_m2": round(loaded.year.ghi_w_m2.sum() / 1000, 1),
            "dni_kwh_m2": round(loaded.year.dni_w_m2.sum() / 1000, 1),
            "checksum": loaded.sha256 or None,
        }
        for loaded in sampler.years
    ]
    keys = sampler.keys.model_dump(mode="json", exclude_none=True)
    return keys | {"samples": sampler.count, "weather_years": years}
