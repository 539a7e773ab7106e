"""Prints the plant model's figures in docs/validation.md.

python tests/validate_model.py [WEATHER_FILE[@LATITUDE,LONGITUDE] ...]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from plants import random_designs

from solvarme import evaluate, load_scenario
from solvarme.model.climate.generator import climate_of, generate_year
from solvarme.readers.weather.reading import LoadedWeather
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.town import Towns

SEEDS = range(1, 11)


def steps():
    areas = {f"fields.{name}.area_m2": (100, 10_000) for name in ("flat", "foil", "trough")}
    designs = random_designs(128, 1, areas)
    area_m2 = designs.sum(axis=1)
    print("\nSolar heat at 60 over 10 minutes, 128 random designs: median, least, most")
    for litres_m2 in (0, 5, 20, 50, 250, 1000):
        designs["storage.volume_m3"] = area_m2 * litres_m2 / 1000
        long, short = (
            evaluate(load_scenario("taars", {"time_step_min": minutes}), designs)["solar_mwh"]
            for minutes in (60, 10)
        )
        shares = (long / short - 1).quantile([0.5, 0, 1])
        print(f"{litres_m2:>5} litres/m²", *(f"{share:+.1%}" for share in shares))


def generated(entry):
    file, _, place = entry.partition("@")
    weather = {"file": file}
    if place:
        weather["latitude_deg"], weather["longitude_deg"] = map(float, place.split(","))
    real = Evaluator(load_scenario("taars", {"weather": weather}))
    own, climate = real.metrics({})["net_yield_kwh_m2"][0], climate_of(real.town.weather)
    cells = [Path(file).name, f"{own:.0f}"]
    for known in (climate, replace(climate, dni_kwh_m2=None)):
        towns = [Towns(LoadedWeather(generate_year(known, seed), [], "", "")) for seed in SEEDS]
        found = [Evaluator(real.scenario, it).metrics({})["net_yield_kwh_m2"][0] for it in towns]
        off = np.array(found) / own - 1
        cells.append(f"{off[0]:+.1%} ({off.min():+.1%} to {off.max():+.1%})")
    print(" | ".join(cells))


if __name__ == "__main__":
    steps()
    if sys.argv[1:]:
        print("\nYear | its yield | generated with DNI | from GHI alone: seed 1 (seeds 1 to 10)")
    for entry in sys.argv[1:]:
        generated(entry)
