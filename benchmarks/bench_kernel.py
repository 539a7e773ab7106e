"""The plant model's speed and memory, each as a ratio within this run.

Prints a table and exits 1 on a miss. Name parts to run only those:

    python benchmarks/bench_kernel.py peer threads

Each time is the least of several, and the two sides of a ratio take turns. Run it on an idle
machine. A first call, which may compile, is never the least.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from functools import cached_property, partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from llvmlite import binding
from measuring import apart, fresh_process, kernel_clock, main, peak_gb, times

from solvarme import evaluate, load_scenario, run_study
from solvarme.model.finance.appraisal import appraise
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.batch import Batch

PLATE = {"collector": "heatboost-35-10", "area_m2": 1000, "tilt_deg": 35}
DOUBLE = {"precision": "double"}
PLANTS = {
    "2 fields": ("taars", {"fields.foil": None}),
    "3 fields": ("taars", {}),
    "5 fields": ("taars", {"fields.fourth": PLATE, "fields.fifth": PLATE}),
    "a pit and a heat pump": ("dronninglund", {}),
}


def tilts(count):
    """Designs that all differ, and are all close to the plant as given."""
    return pd.DataFrame({"fields.flat.tilt_deg": np.linspace(45, 55, count)})


def random_designs(count):
    """Over the ranges of the study `pareto`."""
    random = np.random.default_rng(1)
    sizes = [f"fields.{name}.area_m2" for name in ("flat", "foil", "trough")]
    designs = {path: random.uniform(100, 10_000, count) for path in sizes}
    designs["storage.volume_m3"] = random.uniform(500, 10_000, count)
    designs["fields.flat.tilt_deg"] = designs["fields.foil.tilt_deg"] = random.uniform(
        20, 60, count
    )
    designs["fields.trough.axis_azimuth_deg"] = random.uniform(0, 180, count)
    return pd.DataFrame(designs)


def kernel_us(plant, designs):
    """For one plant-year on one core."""
    scenario = load_scenario(*plant)
    with kernel_clock() as seconds:
        evaluate(scenario, designs, jobs=1)
    return 1e6 * sum(seconds) / len(designs)


def solar_water_heater(weather):
    """SAM's model of one, with the same year in memory."""
    from PySAM import Swh

    model = Swh.default("SolarWaterHeatingNone")
    stamps = pd.date_range("2001-01-01 00:30", periods=8760, freq="h")
    series = {name: getattr(stamps, name) for name in ("year", "month", "day", "hour", "minute")}
    series |= {"dn": weather.dni_w_m2, "df": weather.dhi_w_m2, "gh": weather.ghi_w_m2}
    series |= {"tdry": weather.air_c, "wspd": np.full(8760, 3.0)}
    place = {"lat": weather.latitude_deg, "lon": weather.longitude_deg, "tz": 1, "elev": 0}
    model.SolarResource.solar_resource_data = place | {k: list(v) for k, v in series.items()}
    return model


def peer():
    heater = solar_water_heater(Evaluator(load_scenario("taars")).town.weather)
    designs, single, double = (
        random_designs(4096),
        *(load_scenario("taars", it) for it in ({}, DOUBLE)),
    )
    turns = []
    for _ in range(10):
        (theirs,) = times(heater.execute, repeats=10, clock=time.thread_time)
        runs = (partial(evaluate, it, designs, jobs=1) for it in (single, double))
        turns.append([theirs, *times(*runs, repeats=1, clock=time.thread_time)])
    theirs, ours, in_double = np.min(turns, axis=0) / [1, len(designs), len(designs)]
    assert heater.Outputs.annual_energy > 0
    yield "A year of PySAM's Swh, ms", 1e3 * theirs
    yield "A year of a random design of Taars, µs", 1e6 * ours
    yield "The same in double precision, µs", 1e6 * in_double
    yield "Random designs against Swh", theirs / ours, ">=", 500


def producers():
    burners = {"capacity_mw": 2, "fuel_price_per_kwh": 0.35}
    four = {"chips": {"kind": "boiler"} | burners, "engine": {"kind": "chp"} | burners}
    four |= {kind: {"kind": kind, "capacity_mw": 2} for kind in ("heat_pump", "electric_boiler")}
    keys = {
        "producers": four,
        "economics.electricity_price_per_kwh": {"mean": 0.6, "deviation": 0.4},
    }
    unled = keys | {"control.store_for_prices": False}
    plants = (["taars", DOUBLE], ["taars", unled], ["taars", keys])
    turns = [[kernel_us(plant, tilts(256)) for plant in plants] for _ in range(10)]
    alone, plain, led = np.min(turns, axis=0)
    yield "Four producers against none, in double precision", plain / alone
    yield "The same with a store that follows prices", led / alone, "<=", 2


def money():
    """The whole cash flow and all that is read from it, with a renewal and every kind of term."""
    terms = {
        "tax_rate": 0.2,
        "subsidy_share": 0.3,
        "solar_subsidy_per_kwh": 0.05,
        "degradation": 0.005,
    }
    scenario = load_scenario("taars", {"economics": terms, "storage.lifetime_years": 20})
    for count in (64, 4096):
        designs, shares = random_designs(count), []
        for _ in range(5):
            with mock.patch.object(Batch, "appraisal", _timed(seconds := [])):
                start = time.perf_counter()
                evaluate(scenario, designs, jobs=1)
                shares.append(sum(seconds) / (time.perf_counter() - start - sum(seconds)))
        yield (
            f"The cash flow's share on top of evaluate, {count} designs",
            np.median(shares),
            "<=",
            0.1,
        )


def _timed(seconds):
    def appraisal(batch):
        _ = batch.books
        start = time.perf_counter()
        found = appraise(batch.cash_flow)
        seconds.append(time.perf_counter() - start)
        return found

    timed = cached_property(appraisal)
    timed.__set_name__(Batch, "appraisal")
    return timed


def vectors():
    """Time what vector instructions gain. test_machine_code.py checks that they are there."""
    target = 4 if binding.get_host_cpu_features().get("avx512f") else 2.5
    with fresh_process(NUMBA_LOOP_VECTORIZE="0", NUMBA_SLP_VECTORIZE="0") as scalar:
        for name, plant in PLANTS.items():
            turns = [
                (scalar(kernel_us, plant, tilts(32)), kernel_us(plant, tilts(128)))
                for _ in range(40)
            ]
            off, on = np.min(turns, axis=0)
            yield f"Vectorised against not, {name}", off / on, ">=", target


def threads():
    run = partial(evaluate, load_scenario("taars"), tilts(8192))
    one, two = times(partial(run, jobs=1), partial(run, jobs=2))
    yield "Two threads against one", one / two, ">=", 1.8


def overhead():
    scenario, designs, shares = load_scenario("taars"), random_designs(8192), []
    for _ in range(4):
        with kernel_clock() as seconds:
            run = partial(evaluate, scenario, designs, jobs=1)
            (whole,) = times(run, repeats=1, clock=time.thread_time)
        shares.append(sum(seconds) / whole)
    yield "evaluate against the bare kernel, %", 100 * max(shares), ">=", 90


def scaling():
    run = partial(evaluate, jobs=1)
    hourly, short = (load_scenario("taars", {"time_step_min": minutes}) for minutes in (60, 6))
    base, designs, steps = times(
        partial(run, hourly, tilts(1024)),
        partial(run, hourly, tilts(10_240)),
        partial(run, short, tilts(1024)),
        repeats=3,
        clock=time.thread_time,
    )
    yield "Ten times the designs: time", designs / base, "<=", 11
    yield "Ten times the steps: time", steps / base, "<=", 11


def start():
    def command(*arguments):
        return partial(
            subprocess.run, [sys.executable, *arguments], check=True, capture_output=True
        )

    with tempfile.TemporaryDirectory() as folder:
        simulate = command("-m", "solvarme", "simulate", "taars", "--out", folder)
        cold = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder) / "cache")}
        (first,) = times(partial(simulate, env=cold), repeats=1)
        imports, later = times(
            command("-c", "import pandas, numba, pvlib"), partial(simulate, env=cold)
        )
    yield "simulate taars, first run, s", first
    yield "simulate taars, later runs, s", later
    yield "Later runs against importing pandas, numba, pvlib", later / imports, "<=", 2


def robust_peak_gb(designs):
    keys = {"algorithm": {"name": "sobol", "evaluations": designs}, "uncertainty.samples": 1000}
    keys |= {"objectives": {"npv.mean": "max", "npv.p10": "max"}, "constraints": None}
    with tempfile.TemporaryDirectory() as folder:
        result = run_study("robust", overrides=keys | {"uncertainty.sobol_samples": 0}, out=folder)
    assert result.summary["evaluations"] == designs
    return peak_gb()


def memory():
    tenth, whole = (apart(robust_peak_gb, designs) for designs in (100, 1000))
    yield "1000 designs in 1000 samples: peak memory, GB", whole
    yield "The same against 100 designs", whole / tenth, "<=", 1.2


if __name__ == "__main__":
    print(platform.machine(), binding.get_host_cpu_name(), f"with {os.cpu_count()} processors")
    main(memory, peer, producers, money, vectors, threads, overhead, scaling, start)
