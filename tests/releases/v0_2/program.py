"""A user's program for release 0.2, with the whole Python interface and the new commands.

It runs in a folder that holds `inputs/` and the files of `users_files.py`. It is never edited:
if it fails, a release has broken its promise. It checks names and shapes, and no physics.
"""

import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pvlib
from distributed import LocalCluster
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

import solvarme
from solvarme import (
    InputError,
    Scenario,
    Simulation,
    StudyResult,
    evaluate,
    figures,
    load_result,
    load_scenario,
    pymoo_problem,
    run_study,
    simulate,
)


def has(names, found):
    missing = [name for name in names.split() if name not in found]
    assert not missing, missing


def refused(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except InputError as error:
        return isinstance(error, ValueError) and str(error) == "\n".join(error.faults)
    return False


def command(line):
    return [sys.executable, "-m", "solvarme", *line.split()]


def scenarios():
    town = load_scenario(name_or_path="town.yaml", relative_to=Path())
    assert isinstance(town, Scenario)
    assert (town.name, town.producers["air"].capacity_mw) == ("Søby", 2)
    assert (town.storage.kind, town.storage.existing.kind) == ("pit", "tank")
    assert town.fields["old"].existing.area_m2 == 4000
    assert town.fields["troughs"].existing is True
    assert town.control.existing.outlet_c == 90
    assert town.economics.backup_price_per_kwh == 0.078
    assert town.economics.loan.years == 20
    assert pickle.loads(pickle.dumps(town)) == town

    no_store = load_scenario({"extends": "taars", "storage": {"volume_m3": 0}})
    dear = load_scenario(no_store, overrides={"economics.backup_price_per_kwh": "800 DKK/MWh"})
    assert (dear.storage.volume_m3, dear.economics.backup_price_per_kwh) == (0, 0.8)

    hours = pd.date_range("2023-01-01", periods=8760, freq="h", tz="UTC")
    load_mw = pd.Series(2.5 + 1.8 * np.cos(2 * np.pi * hours.day_of_year / 365), hours)
    price = {"economics.backup_price_per_kwh": pd.Series(0.5 + 0.1 * (hours.quarter == 1), hours)}
    weather = pvlib.iotools.read_epw("weather.epw")
    from_pandas = load_scenario("taars", price, weather=weather, demand=load_mw)
    assert abs(simulate(from_pandas).metrics["demand_mwh"] - load_mw.sum()) < 1
    assert load_scenario("taars", weather="weather.epw", demand=Path("load.csv")).weather.file
    assert refused(load_scenario, "town.yaml", {"producers.air.kind": "stove"})
    return town


def plants(town):
    plant = simulate(scenario=town)
    assert isinstance(plant, Simulation)
    names = json.loads(Path(__file__).with_name("columns.json").read_bytes())
    for member, columns in names.items():
        has(columns, getattr(plant, member))
    assert list(plant.cash_flow.index) == list(range(26))
    assert (plant.scenario, plant.latitude_deg, len(plant.hourly)) == (town, 56.2, 8760)
    has("step npv_if_lower npv_if_higher", plant.sensitivity["investment"])
    has("factor key value", plant.break_even["investment"])
    assert plant.warnings == [notice.text for notice in plant.notices]
    for notice in plant.notices:
        assert isinstance(notice.code + notice.key, str)
        assert (notice.case, type(dict(notice.values))) == (None, dict)
    assert plant.report(path="plant.html").is_file()
    assert plant.report("plant.xlsx").is_file()
    assert pickle.loads(pickle.dumps(plant)).metrics["npv"] == plant.metrics["npv"]

    designs = {"producers.air.capacity_mw": [-1, 2, 4], "fields.new.tilt_deg": 38}
    table = evaluate(scenario=town, designs=designs, jobs=1, errors="nan")
    has(names["metrics"], table)
    assert table["npv"].isna().tolist() == [True, False, False]
    assert refused(evaluate, town, designs)
    assert len(evaluate({"extends": "utility"}, pd.DataFrame({"storage.volume_m3": [3000]}))) == 1

    for name in ("schematic", "monthly_heat", "energy_flow", "store_temperatures"):
        assert getattr(figures, name)(result=plant).to_json()
    assert figures.week(plant, season="spring").data
    assert figures.cash_flow(plant).data
    assert figures.tornado(plant).data
    assert figures.cost_per_kwh(simulate("taars")).data


def studies(town, scheduler):
    seen = []
    ranked = run_study(
        name_or_path="alternatives.yaml",
        overrides={"algorithm.points": 2, "economics.years": 20},
        out="ranked",
        jobs=1,
        seed=2,
        resume=True,
        progress=lambda done, planned: seen.append((done, planned)),
        xlsx=True,
    )
    assert isinstance(ranked, StudyResult)
    assert (ranked.folder, len(ranked.best), bool(seen)) == (Path("ranked"), 3, True)
    assert list(ranked.best["alternative"]) == ["Solar", "Heat pump", "Warm source"]
    has("kind warnings notices as_given verdict ranking published inputs cases", ranked.summary)
    assert {notice.case for notice in ranked.notices} <= {None, 0, 1, 2}
    assert len(ranked.warnings) == len(ranked.notices)
    assert simulate(load_scenario("german-town", ranked.overrides(row=ranked.best.iloc[2]))).metrics
    again = load_result(folder="ranked")
    assert len(again.designs) == len(ranked.designs)
    assert again.report(path="ranked.html").is_file()
    assert again.report("ranked.xlsx").is_file()
    assert figures.cash_flow(again).data
    assert figures.tornado("ranked").data

    study = {
        "variables": {"flat": {"path": "fields.new.area_m2", "range": [1000, 10_000]}},
        "objectives": {"npv_per_m2": "max"},
        "constraints": ["solar_fraction >= 0.01"],
        "cases": {"economics.fuel_price_scale": [1, 1.2]},
        "algorithm": {"name": "grid", "points": 3},
    }
    own = {"npv_per_m2": lambda table: table.npv / table.land_m2}
    result = run_study(study, scenario="utility", metrics=own, out=False)
    assert (result.folder, result.pareto, result.samples) == (None, None, None)
    has("flat npv_per_m2 status", pickle.loads(pickle.dumps(result)).designs)
    assert figures.sweep(result, metric="npv").data
    assert figures.best_designs(result=result).data
    assert figures.convergence(result).data
    assert figures.profile(result, variable="flat", case=1).data

    front = run_study(Path("front.yaml"), scheduler=scheduler)
    assert figures.front(front, x="npv", y="co2_saved_t", case=0).data
    assert figures.along_front(front, variable="volume", case=0).data
    assert figures.parallel_coordinates(front.folder, case=0).data
    unsure = run_study("uncertainty.yaml", scenario=town)
    has("fuel weather npv", unsure.samples)
    assert figures.distribution(unsure, metric="npv", case=0).data
    assert figures.sobol_indices(unsure, metric="npv", case=0).data

    changes = {"economics.years": 20}
    problem = pymoo_problem(
        study=study, overrides=changes, scenario=town, metrics=own, case=1, jobs=1
    )
    assert (problem.names, problem.n_obj, problem.n_ieq_constr) == (["flat"], 1, 1)
    found = minimize(problem, NSGA2(pop_size=4), ("n_gen", 2), seed=1)
    has("flat npv npv_per_m2", problem.table(found.pop.get("X")))


def commands():
    subprocess.run(command("example --out solby"), check=True, capture_output=True)
    assert load_scenario("solby/solby.yaml").producers
    assert Path("solby/solby-study.yaml").is_file()
    line = "serve town.yaml --port 0 --no-browser"
    with subprocess.Popen(command(line), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            said = (re.search(rb"http://127\.0\.0\.1:\d+", text) for text in server.stdout)
            with build_opener(ProxyHandler({})).open(next(filter(None, said))[0].decode()) as page:
                assert b"solvarme" in page.read()
        finally:
            server.kill()


if __name__ == "__main__":
    assert solvarme.__version__
    town = scenarios()
    plants(town)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        studies(town, cluster.scheduler_address)
    commands()
    print("All of it ran.")
