"""The times in docs/performance.md. They have no targets, since they depend on the machine.

python benchmarks/bench_times.py [years] [commands]
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from bench_release import random_pits, random_taars
from measuring import main, times

from solvarme import evaluate, load_scenario
from solvarme.starter.example import write_example

DESIGNS = 2048


def years():
    random = np.random.default_rng(1)
    solby = {
        "fields.plates.area_m2": random.uniform(0, 25_000, DESIGNS),
        "storage.volume_m3": random.uniform(800, 8000, DESIGNS),
        "producers.heat pump.capacity_mw": random.uniform(0, 5, DESIGNS),
    }
    with tempfile.TemporaryDirectory() as folder:
        write_example(Path(folder))
        for label, (name, overrides, designs) in {
            "Taars": random_taars(random, DESIGNS),
            "a pit": random_pits(random, DESIGNS),
            "the tutorial's town": (Path(folder, "solby.yaml"), {}, solby),
        }.items():
            run = partial(evaluate, load_scenario(name, overrides), designs, jobs=1)
            (seconds,) = times(run, clock=time.thread_time)
            yield f"A year of a random design of {label}, µs", 1e6 * seconds / DESIGNS


def commands():
    with tempfile.TemporaryDirectory() as folder:
        write_example(Path(folder))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}

        def seconds(line, repeats):
            command = [sys.executable, "-m", "solvarme", *line.split()]
            options = {"cwd": folder, "env": environment, "check": True, "capture_output": True}
            return times(partial(subprocess.run, command, **options), repeats=repeats)[0]

        yield "simulate solby.yaml, the first time, s", seconds("simulate solby.yaml", 1)
        for line in ("simulate solby.yaml", "run solby-study.yaml", "run storage"):
            yield f"{line}, s", seconds(line, 3)


if __name__ == "__main__":
    main(years, commands)
