"""One simulated plant as a result folder.

A `PlantYear` is a plant's simulated year: its scenario, metrics, tables and warnings.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from solvarme.base.wording.notices import Warned
from solvarme.reports.files import report_files
from solvarme.reports.plant.plant_page import Origin, plant_page, plant_sheets
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.simulation import PlantYear
from solvarme.studies.storing.csv_files import write_csv
from solvarme.studies.storing.folder import jsonable, write_json, write_results
from solvarme.studies.storing.formats import stamp
from solvarme.studies.storing.sources import Source


def warning_entries(result: Warned) -> dict[str, Any]:
    # A summary holds each warning twice: as text, and as a record of its code, key and values.
    return {"warnings": result.warnings, "notices": [notice.record() for notice in result.notices]}


def series_writers(scenario: Scenario) -> dict[str, Callable[[Path], object]]:
    """Return a writer for each series that the caller gave as a Python object, by file name.

    Such a series is in no file of the user's, so the result folder keeps it. The scenario holds the
    content of these files in `_tables`.
    """
    return {
        name: partial(Path.write_bytes, data=content) for name, content in scenario._tables.items()
    }


def summary_of(result: PlantYear) -> dict[str, Any]:
    """Return the content of `summary.json`, with the metrics at its top level."""
    about = {
        "kind": "plant",
        "name": result.scenario.name,
        "currency": result.scenario.economics.currency,
    }
    details = {
        "cost_per_kwh": result.cost_per_kwh,
        "investment_by_item": result.investment_by_item,
        "latitude_deg": result.latitude_deg,
        # The heat, CO₂ and cost of the plant that stands already, to compare the plan with.
        "existing": result.existing,
        "sensitivity": result.sensitivity,
        "break_even": result.break_even,
        **warning_entries(result),
        "seed": result.scenario.weather.seed,
        "inputs": result.inputs,
    }
    summary: dict[str, Any] = jsonable(stamp() | about | result.metrics | details)
    return summary


def write_plant(
    result: PlantYear,
    folder: Path | None,
    source: Source | None = None,
    *,
    xlsx: bool = False,
    origin: Origin | None = None,
) -> Path:
    """Write a plant's result folder, and return it. Without one, `source` gets its default folder.

    `source` is the scenario's name and file, and `origin` describes the study's row that the plant
    came from.
    """
    tables: dict[str, Callable[[Path], object]] = {
        "summary.json": lambda path: write_json(summary_of(result), path),
        "monthly.csv": lambda path: write_csv(result.monthly.reset_index(), path),
        "cash_flow.csv": lambda path: write_csv(result.cash_flow.reset_index(), path),
        "hourly.csv": lambda path: write_csv(result.hourly.reset_index(), path),
    }
    report = report_files(plant_page(result, origin), xlsx=xlsx, more_sheets=plant_sheets(result))
    return write_results(folder, {**tables, **report, **series_writers(result.scenario)}, source)
