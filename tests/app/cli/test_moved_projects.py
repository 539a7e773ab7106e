"""A project that is moved, or sent to a colleague, still reports and resumes."""

import json
import shutil
from pathlib import Path

import pytest
import reader_samples

from solvarme import InputError, load_result, run_study, simulate

PRICE = "economics.backup_price_per_kwh"
PRICES = [{"file": f"{folder}/gas.csv", "column": "gas"} for folder in ("low", "high")]
AREA = {"flat": {"path": "fields.flat.area_m2", "values": [1000, 2000, 3000]}}
NAMED_IN = {
    "scenario": {"variables": AREA},
    "cases": {"variables": AREA, "cases": {PRICE: PRICES}},
    "variables": {"variables": AREA | {"gas": {"path": PRICE, "values": PRICES}}},
    "lists": {
        "variables": AREA,
        "cases": {PRICE: [it | {"file": [it["file"]] * 2} for it in PRICES]},
    },
    "uncertainty": {
        "variables": AREA,
        "uncertainty": {
            "inputs": {"gas": {"path": PRICE, "distribution": "listed", "values": PRICES}},
            "samples": 2,
            "sobol_samples": 0,
        },
    },
}


def write_project(folder, keys):
    for name, price in (("low", 0.3), ("high", 0.9)):
        (folder / name).mkdir(parents=True)
        (folder / name / "gas.csv").write_text("gas\n" + f"{price}\n{price + 0.01}\n" * 4380)
    (folder / "data").mkdir()
    reader_samples.saved(folder / "data", reader_samples.epw(), "site.epw")
    (folder / "town.yaml").write_text("extends: taars\nweather: {file: data/site.epw}")
    study = {"scenario": "town.yaml", "objectives": {"npv": "max"}, "algorithm": "grid"}
    (folder / "study.yaml").write_text(json.dumps(study | keys))


def stop(done, planned):
    raise KeyboardInterrupt


@pytest.mark.slow
@pytest.mark.parametrize("where", NAMED_IN)
def test_it_reports_and_resumes_but_not_on_other_data(cli, where):
    write_project(Path("old"), NAMED_IN[where])
    whole = run_study("old/study.yaml", out="old/results/done", jobs=1)
    with pytest.raises(KeyboardInterrupt):
        run_study("old/study.yaml", out="old/results/begun", progress=stop, jobs=1)
    Path("old").rename("new")
    shutil.copytree("new", "edited")

    plant = cli("report", "new/results/done/best.csv", "--json").json
    assert plant["npv"] == pytest.approx(whole.best["npv"][0])
    for name, said in (("done", "finished already"), ("begun", "Resuming after")):
        assert said in cli("run", "new/study.yaml", "--out", f"new/results/{name}", "--resume").err
    assert load_result("new/results/begun").best["npv"].tolist() == pytest.approx(whole.best["npv"])

    with Path("edited", "data/site.epw" if where == "scenario" else "high/gas.csv").open("a") as it:
        it.write("\n")
    for name in ("done", "begun"):
        with pytest.raises(InputError, match="inputs have changed"):
            run_study("edited/study.yaml", out=f"edited/results/{name}", resume=True)


def test_a_file_of_the_same_name_is_not_taken_but_one_that_is_given_is(cli):
    write_project(Path("old"), NAMED_IN["scenario"])
    npv = run_study("old/study.yaml", out="old/out").best["npv"][0]
    Path("old").rename("new")
    shutil.copy("new/data/site.epw", "renamed.epw")
    with Path("new/data/site.epw").open("a") as file:
        file.write("\n")
    refused = cli("report", "new/out/best.csv")
    assert (refused.status, "--set weather.file=FILE" in refused.err) == (2, True)
    given = ("--weather", "renamed.epw")
    assert cli("report", "new/out/best.csv", *given, "--json").json["npv"] == pytest.approx(npv)
    resumed = cli("run", "new/study.yaml", *given, "--out", "new/out", "--resume")
    assert "finished already" in resumed.err


def test_results_of_the_first_format_from_windows(cli):
    write_project(Path("old"), NAMED_IN["variables"])
    npv = run_study("old/study.yaml", out="old/out").best["npv"][0]
    for path in map(Path, ("old/out/summary.json", "old/out/best.csv", "old/out/designs.csv")):
        text, here = path.read_text("utf-8"), json.dumps(str(Path("old").resolve()))[1:-1]
        path.write_text(text.replace(here, r"Q:\\Planer\\old"), "utf-8")
    summary = json.loads(Path("old/out/summary.json").read_bytes())
    del summary["inputs"]["checksums"], summary["notices"]
    summary |= {"format_version": 1, "solvarme_version": "0.1.0"}
    Path("old/out/summary.json").write_text(json.dumps(summary))
    Path("old").rename("new")
    assert cli("report", "new/out/best.csv", "--json").json["npv"] == pytest.approx(npv)
    assert "finished already" in cli("run", "new/study.yaml", "--out", "new/out", "--resume").err


def test_a_moved_plant_simulates_again(cli):
    write_project(Path("old"), {})
    npv = cli("simulate", "old/town.yaml", "--out", "old/out", "--json").json["npv"]
    Path("old").rename("new")
    assert simulate(load_result("new/out").scenario).metrics["npv"] == npv
