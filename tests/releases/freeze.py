"""Stores what a release makes of a folder of inputs: `PYTHONPATH=tests python freeze.py v0_2`.

Run it once, with that release installed. The stored files are never edited or made again.
"""

import inspect
import json
import lzma
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import typer.main
import yaml
from served import serving

import solvarme
from solvarme.cli import build_app
from solvarme.studies.file.schema import StudyKeys

FINISHED = ("sweep", "optimum", "front", "uncertainty", "alternatives")
INTERRUPTED = {"front": 16, "simulator": 3, "alternatives": 10}


def stop_after(count):
    def progress(done, planned):
        if done >= count:
            raise KeyboardInterrupt

    return progress


def results(folder):
    command = [sys.executable, "-m", "solvarme"]
    subprocess.run([*command, "simulate", "small.yaml", "--out", folder / "plant"], check=True)
    for name in FINISHED:
        solvarme.run_study(f"{name}.yaml", out=folder / name)
    for name, count in INTERRUPTED.items():
        with suppress(KeyboardInterrupt):
            out = folder / f"interrupted-{name}"
            solvarme.run_study(f"{name}.yaml", out=out, jobs=1, progress=stop_after(count))
    # A report is 5 MB, most of it plotly's, and no release reads one.
    for report in folder.rglob("report.html"):
        report.unlink()
    hourly = folder / "plant/hourly.csv"
    hourly.with_suffix(".csv.xz").write_bytes(lzma.compress(hourly.read_bytes()))
    hourly.unlink()


def project_from_page(folder):
    """Download a project as a user would: an example with an uploaded load and a few changes."""
    with serving(".") as page:
        keys = page.ask("open", name="utility")["keys"]
        load = page.upload("days.csv", Path("days.csv").read_bytes())["name"]
        for action, path, text in (
            ("typed", "name", "Søby varmeværk"),
            ("with_file", "network.demand", load),
            ("typed", "network.demand.column", "heat"),
            ("typed", "network.demand.unit", "MWh"),
            ("typed", "network.return_c", "{column: return}"),
            ("added", "", "boiler"),
            ("typed", "producers.boiler.fuel", "wood_chips"),
            ("typed", "producers.boiler.fuel_price_per_kwh", "30 EUR/MWh"),
            ("typed", "producers.boiler.capacity_mw", "2"),
            ("built", "producers.boiler", "true"),
            ("typed", "fields.new.area_m2", "4000"),
            ("typed", "economics.discount_rate", "3,5%"),
        ):
            keys = page.ask("edit", keys=keys, action=action, path=path, text=text)["keys"]
        area = {"path": "fields.new.area_m2", "low": "0", "high": "20000", "start": 4000}
        choices = {"variables": [area], "limits": {"dumped_mwh": "1"}, "goals": ["npv"]}
        packed = page.ask("download", keys=keys, kind="project.zip", choices=choices, name=None)
    (folder / "project.zip").write_bytes(packed)


def parameters(function):
    return [
        {"name": it.name, "kind": it.kind.name, "default": repr(it.default)}
        for it in inspect.signature(function).parameters.values()
    ]


def interface():
    """The public functions with their parameters, and the commands with their flags."""
    public = {name: getattr(solvarme, name) for name in solvarme.__all__}
    public |= {f"figures.{it}": getattr(solvarme.figures, it) for it in solvarme.figures.__all__}
    commands = typer.main.get_command(build_app()).commands
    return {
        "functions": {
            name: parameters(it) for name, it in public.items() if inspect.isfunction(it)
        },
        "flags": {
            name: [flag for it in command.params for flag in it.opts if flag.startswith("--")]
            for name, command in commands.items()
        },
    }


def _forms(node, blocks, path):
    """Yield each path below a JSON Schema's node, with each form of value that it takes."""
    if "$ref" in node:
        yield from _forms(blocks[node["$ref"].rpartition("/")[2]], blocks, path)
        return
    for option in node.get("anyOf", node.get("oneOf", ())):
        yield from _forms(option, blocks, path)
    words = node.get("enum", [node["const"]] if "const" in node else [])
    yield from ((path, f"= {word}") for word in words)
    if "type" in node and not words:
        low = node.get("minimum", node.get("exclusiveMinimum", "-inf"))
        high = node.get("maximum", node.get("exclusiveMaximum", "inf"))
        is_number = node["type"] in ("number", "integer")
        yield path, f"{node['type']} {float(low):g} {float(high):g}" if is_number else node["type"]
    inner = node.get("properties", {}) | {"*": node.get("items", node.get("additionalProperties"))}
    for key, child in inner.items():
        if isinstance(child, dict):
            yield from _forms(child, blocks, f"{path}.{key}")


def keys():
    """Every key of a scenario and a study, with the values that it takes, joined by `|`."""
    found = {}
    for name, model in (("scenario", solvarme.Scenario), ("study", StudyKeys)):
        schema = model.model_json_schema()
        for path, form in _forms(schema, schema["$defs"], name):
            found.setdefault(path, {})[form] = None
    return {path: "|".join(forms) for path, forms in found.items()}


def bundled(layer):
    found = (it for it in files(f"solvarme.{layer}").iterdir() if it.name.endswith(".yaml"))
    return {it.name.removesuffix(".yaml"): it for it in sorted(found, key=lambda it: it.name)}


def resolved(name, overrides=None):
    return solvarme.load_scenario(name, overrides).model_dump(mode="json", exclude_none=True)


def values():
    """All that users' files can name or extend, with the defaults filled in."""
    catalogue = files("solvarme.scenarios") / "data/collectors.yaml"
    collectors = {}
    for name in yaml.safe_load(catalogue.read_bytes()):
        changes = {"fields.flat.collector": name, "fields.flat.row_pitch_m": None}
        collectors[name] = resolved("taars", changes)["fields"]["flat"]["collector"]
    return {
        "scenarios": {name: resolved(name) for name in bundled("scenarios")},
        "collectors": collectors,
        "studies": {
            name: yaml.safe_load(it.read_bytes()) for name, it in bundled("studies").items()
        },
    }


def town():
    """The sample scenario as it is read, without the folder that it lay in."""
    folder = json.dumps(f"{Path.cwd().resolve()}{os.sep}")[1:-1]
    return json.loads(json.dumps(resolved("town.yaml")).replace(folder, ""))


def columns():
    """The names in each table and dict of the sample scenario's result."""
    plant = solvarme.simulate("town.yaml")
    tables = "metrics hourly monthly cash_flow existing investment_by_item sensitivity break_even"
    return {name: " ".join(getattr(plant, name)) for name in tables.split()}


if __name__ == "__main__":
    release = Path(__file__).resolve().parent / sys.argv[1]
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(release / "inputs", scratch, dirs_exist_ok=True)
        os.chdir(scratch)
        results(release / "stored")
        project_from_page(release / "stored")
        for record in (interface, keys, values, town, columns):
            text = json.dumps(record(), indent=1, ensure_ascii=False)
            (release / f"{record.__name__}.json").write_text(text + "\n", "utf-8")
        os.chdir(release)
