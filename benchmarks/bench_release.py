"""The kernel and whole commands against release 0.2, which is installed from its commit.

Prints a table and exits 1 on a miss. Name parts to run only those:

    python benchmarks/bench_release.py [kernel] [commands]

Both releases are installed the same way and share the libraries. They take turns, and each time is
the least of several, so a call that compiles never counts. A ratio above 1 means slower than 0.2.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import fresh_process, kernel_clock, main, times

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "329719d"
STUDIES = "storage storage-sweep max-yield orientation demand fuel-price ptc-price pareto"
# The same kernel can be several percent slower in one process than in the next, for as long as
# that process lives. So the turns are spread over many pairs of processes.
PROCESS_PAIRS = 12
TURNS_OF_A_PAIR = 10


def _install(source, target):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
    subprocess.run([*pip, "--target", target, source], check=True, capture_output=True)


def _git(*arguments):
    return subprocess.check_output(["git", "-C", ROOT, *arguments])


@cache
def releases():
    """Install release 0.2 and the working tree, and return their two folders."""
    old, new = ROOT / "build/release-0.2", ROOT / "build/release-now"
    with tempfile.TemporaryDirectory() as folder:
        if not old.exists():
            archive = f"{folder}/old.tar"
            _git("archive", "--output", archive, RELEASE)
            _install(archive, old)
        # From a copy, since setuptools leaves files beside the source and would use them again.
        for name in _git("ls-files", "-co", "--exclude-standard").decode().splitlines():
            if (ROOT / name).is_file():
                Path(folder, "new", name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, Path(folder, "new", name))
        _install(f"{folder}/new", new)
    return str(old), str(new)


def command(install_folder, *arguments):
    """Run a command of the release that is installed in this folder."""
    line = [sys.executable, "-m", "solvarme", *arguments]
    environment = os.environ | {"PYTHONPATH": install_folder}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(line, cwd=folder, env=environment, check=True, capture_output=True)


def random_taars(random, count=256):
    """Return a scenario, its overrides, and designs over the ranges of the study `pareto`."""
    areas = [f"fields.{name}.area_m2" for name in ("flat", "foil", "trough")]
    designs = {path: random.uniform(100, 10_000, count) for path in areas}
    designs["storage.volume_m3"] = random.uniform(500, 10_000, count)
    tilts_deg = random.uniform(20, 60, count)
    designs["fields.flat.tilt_deg"] = designs["fields.foil.tilt_deg"] = tilts_deg
    designs["fields.trough.axis_azimuth_deg"] = random.uniform(0, 180, count)
    return "taars", {}, designs


def random_pits(random, count=96):
    """Return a scenario, its overrides, and designs over the ranges of the study `seasonal`."""
    designs = {
        "fields.flat.area_m2": np.exp(random.uniform(*np.log([2000, 120_000]), count)),
        "fields.flat.tilt_deg": random.uniform(20, 60, count),
        "storage.volume_m3": np.exp(random.uniform(*np.log([10_000, 400_000]), count)),
        "heat_pump.capacity_mw": random.uniform(0, 8, count),
    }
    return "dronninglund", {}, designs


def random_towns(random, count=64):
    """Return Taars with four producers and a store that follows prices, and designs of it."""
    burner = {"capacity_mw": 2, "fuel_price_per_kwh": 0.35}
    producers = {"chips": {"kind": "boiler"} | burner, "engine": {"kind": "chp"} | burner}
    for kind in ("heat_pump", "electric_boiler"):
        producers[kind] = {"kind": kind, "capacity_mw": 2}
    overrides = {
        "producers": producers,
        "control.store_for_prices": True,
        "economics.electricity_price_per_kwh": {"mean": 0.6, "deviation": 0.4},
    }
    designs = {f"producers.{name}.capacity_mw": random.uniform(0, 4, count) for name in producers}
    designs["fields.flat.area_m2"] = random.uniform(100, 10_000, count)
    designs["storage.volume_m3"] = random.uniform(500, 10_000, count)
    return "taars", overrides, designs


def kernel_us(install_folder, name, overrides, designs):
    """Time the kernel of the release in this folder, for one plant-year on one core."""
    sys.path.insert(0, install_folder)  # A spawned process gets its parent's path.
    import solvarme

    assert solvarme.__file__.startswith(install_folder)
    scenario, table = solvarme.load_scenario(name, overrides), pd.DataFrame(designs)
    with kernel_clock() as seconds:
        solvarme.evaluate(scenario, table, jobs=1)
    return 1e6 * sum(seconds) / len(table)


def kernel():
    old, new = releases()
    plants = {
        "a random design of Taars": random_taars,
        "a random pit": random_pits,
        "a town whose store follows prices": random_towns,
    }
    cases = {label: draw(np.random.default_rng(1)) for label, draw in plants.items()}
    turns_us = {label: [] for label in cases}
    for _ in range(PROCESS_PAIRS):
        with fresh_process() as in_old, fresh_process() as in_new:
            for label, case in cases.items():
                turns_us[label] += [
                    (in_old(kernel_us, old, *case), in_new(kernel_us, new, *case))
                    for _ in range(TURNS_OF_A_PAIR)
                ]
    for label, pairs_us in turns_us.items():
        old_us, new_us = np.min(pairs_us, axis=0)
        yield f"A year of {label}, µs", new_us
        yield "The same against 0.2", new_us / old_us, "<=", 1.03


def commands():
    for folder in releases():  # This compiles the kernels.
        command(folder, "run", "demand")
    seconds = {}
    for name in STUDIES.split():
        runs = (partial(command, folder, "run", name) for folder in releases())
        old_s, new_s = seconds[name] = times(*runs, repeats=2)
        yield f"run {name}, s", new_s
        yield f"run {name} against 0.2", new_s / old_s
    old_s, new_s = np.sum(list(seconds.values()), axis=0)
    yield "The eight studies, s", new_s
    yield "The eight studies against 0.2", new_s / old_s


if __name__ == "__main__":
    main(kernel, commands)
