"""A result folder of this release or an earlier one, as the object that its run returned."""

import math
import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import from_record
from solvarme.results.objects import Simulation, StudyResult, study_result
from solvarme.scenarios.loading.load import recorded_scenario
from solvarme.scenarios.metrics.lookup import metric_names, one_design
from solvarme.scenarios.money.purchases import cost_items
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies.output.result import KINDS, read_result
from solvarme.studies.storing.csv_files import cell_text, changed_table_error, read_csv
from solvarme.studies.storing.data_files import with_moved_files
from solvarme.studies.storing.folder import read_summary


def _with_nan_for_none(values: Mapping[str, Any]) -> dict[str, float]:
    return {name: math.nan if value is None else float(value) for name, value in values.items()}


def _priced_again(scenario: Scenario, metrics: Mapping[str, float]) -> dict[str, float]:
    """Work out the investment in each item, for a folder of format 1, which has only the total.

    `metrics` are the stored ones. Return no items if today's prices do not add up to that total.
    """
    parts, _ = cost_items(
        scenario, land_m2=metrics["land_m2"], peak_dump_w=1e6 * metrics["peak_dump_mw"]
    )
    # An amount may be an array with a value for each design, and here there is one design.
    items = one_design({name: part.investment for name, part in parts.items()})
    return items if math.isclose(sum(items.values()), metrics["investment"]) else {}


def _read_series(path: Path, scenario: Scenario, index: str, rows: int) -> pd.DataFrame:
    """Read a plant's table of `rows` rows, indexed by its column `time`, `month` or `year`."""
    table = read_csv(path, texts=[index], rows=rows).set_index(index)
    try:
        if index == "time":
            # Only ISO stamps are accepted: a spreadsheet's may have day and month swapped.
            labels = pd.DatetimeIndex(pd.to_datetime(table.index, format="ISO8601"), freq="h")
        else:
            labels = table.index.astype(int)
        table = table.astype(float).set_axis(labels)
    except ValueError:
        raise changed_table_error(
            path, f"has text among its numbers, or a changed {index}"
        ) from None
    # A column such as `chips.heat` starts with the name of a producer or field. If a spreadsheet
    # would take that name for a formula, `cell_text` put an apostrophe before it. Undo that.
    names = {cell_text(name): name for name in (*scenario.fields, *scenario.producers)}
    split = [column.partition(".") for column in table]
    return table.set_axis([names.get(head, head) + dot + tail for head, dot, tail in split], axis=1)


def _read_simulation(folder: Path, summary: dict[str, Any]) -> Simulation:
    """Rebuild what `simulate` returned from a plant's folder and its parsed `summary.json`."""
    inputs = summary["inputs"]
    # The data files may have moved or be gone, so the rules, which look for them, are not checked.
    keys = with_moved_files(inputs["scenario"], inputs, folder)
    scenario = recorded_scenario(keys, folder / "summary.json", with_rules=False)
    metrics = _with_nan_for_none(
        {name: summary[name] for name in metric_names(scenario) if name in summary}
    )
    # A release that did not store these wrote no cash_flow.csv either.
    what_ifs = {key: summary[key] for key in ("sensitivity", "break_even") if key in summary}
    years = math.ceil(scenario.economics.years) + 1  # The cash flow starts with year 0.
    return Simulation(
        scenario=scenario,
        metrics=metrics,
        notices=list(map(from_record, summary["notices"])),
        hourly=_read_series(folder / "hourly.csv", scenario, "time", 8760),
        monthly=_read_series(folder / "monthly.csv", scenario, "month", 12),
        cost_per_kwh=_with_nan_for_none(summary["cost_per_kwh"]),
        investment_by_item=summary["investment_by_item"] or _priced_again(scenario, metrics),
        inputs=inputs,
        latitude_deg=math.nan if summary["latitude_deg"] is None else summary["latitude_deg"],
        existing=_with_nan_for_none(summary.get("existing", {})),
        cash_flow=_read_series(folder / "cash_flow.csv", scenario, "year", years)
        if what_ifs
        else pd.DataFrame(),
        _what_ifs=partial(dict, what_ifs),
    )


def load_result(folder: str | os.PathLike[str]) -> Simulation | StudyResult:
    """Read the folder that `simulate` or a study wrote, in this release or an earlier one.

    Nothing is computed again, and the scenario's data files are not needed.

    Raises:
        InputError: If the folder is damaged, of another kind, or from a newer release.
    """
    folder = Path(folder).expanduser()
    summary = read_summary(folder)
    if summary.get("kind") not in ("plant", *KINDS):
        raise InputError(
            f"{folder}: holds neither a plant nor a study; read its summary.json and its tables "
            "with json and pandas"
        )
    try:
        if summary["kind"] == "plant":
            return _read_simulation(folder, summary)
        result = study_result(read_result(folder))
        _ = result.designs  # Read now, since the next run may replace the file.
        return result
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"{folder / 'summary.json'}: is damaged; restore it, or run it again"
        ) from None
