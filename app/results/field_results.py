"""The results of `yield`, `fit` and `tracking`, as folders.

These commands look at collector fields on their own. `yield` compares their heat at fixed mean
temperatures, `fit` fits a collector's coefficients to a measured log, and `tracking` finds from a
log what troughs lose by following the sun badly. `Files` are functions that each write one file to
a given path, by the file's name. With `xlsx`, the report also comes as a workbook.

`source` is the result's name and the file that was run. Without `out`, it gets its default folder.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from solvarme.base.config.yaml_writing import yaml_text
from solvarme.reports.files import report_files
from solvarme.results.plant_results import warning_entries
from solvarme.studies.storing.csv_files import write_csv
from solvarme.studies.storing.folder import jsonable, write_json, write_results
from solvarme.studies.storing.formats import stamp
from solvarme.studies.storing.sources import Source

if TYPE_CHECKING:
    from solvarme.scenarios.field_tools.fitting import Fit
    from solvarme.scenarios.field_tools.tracking import Tracking
    from solvarme.scenarios.field_tools.yields import Yields

Files = Mapping[str, Callable[[Path], None]]


def _write_folder(
    out: Path | None,
    source: Source,
    summary: dict[str, Any],
    tables: Mapping[str, pd.DataFrame],
    more_files: Files,
) -> tuple[Path, dict[str, Any]]:
    """Write a result folder, and return it with its summary as it was written.

    The summary is stamped with the versions of the format and of solvarme. Each table becomes
    `<name>.csv`.
    """
    stamped: dict[str, Any] = jsonable(stamp() | summary)
    files = {f"{name}.csv": partial(write_csv, table) for name, table in tables.items()}
    writers: Files = {"summary.json": partial(write_json, stamped), **files, **more_files}
    return write_results(out, writers, source), stamped


def write_yields(
    result: "Yields", out: Path | None, source: Source, xlsx: bool
) -> tuple[Path, dict[str, Any]]:
    """Write the result folder of `solvarme yield`, and return it with its summary."""
    from solvarme.reports.field.yield_page import key_of, yield_page, yield_sheets

    def by_temperature(column: str) -> dict[str, dict[str, float]]:
        # The result is {field's name: {mean temperature as text: the column's value}}.
        return {
            name: dict(zip(map(key_of, rows["mean_c"]), rows[column], strict=True))
            for name, rows in result.annual.groupby("field", sort=False)
        }

    scenario = result.scenario
    by_field = result.annual.drop_duplicates("field").set_index("field")
    summary = {
        "kind": "yield",
        "name": scenario.name,
        "currency": scenario.economics.currency,
        "yield_kwh_m2": by_temperature("yield_kwh_m2"),
        "lcoh": by_temperature("lcoh"),
        "irradiation_kwh_m2": by_field["irradiation_kwh_m2"].to_dict(),
        "dni_kwh_m2": result.dni_kwh_m2,
        "crossovers": result.crossovers.to_dict("records"),
        "trough_estimates": result.estimates.to_dict("records"),
        **warning_entries(result),
        "seed": scenario.weather.seed,
        "inputs": result.inputs,
    }
    report = report_files(yield_page(result), xlsx=xlsx, more_sheets=yield_sheets(result))
    return _write_folder(
        out, source, summary, {"annual": result.annual, "monthly": result.monthly}, report
    )


def _log_inputs(result: "Fit | Tracking") -> dict[str, Any]:
    # What the result depends on: the settings with their defaults, the files' checksums, and a
    # description of the measured log.
    resolved = result.setup.model_dump(mode="json", exclude_none=True)
    return {"resolved": resolved, "checksums": result.checksums, "log": result.description}


def _write_collector(collector_keys: dict[str, Any], path: Path) -> None:
    stamps = stamp()
    header = (
        f"# Fitted by solvarme {stamps['solvarme_version']} (format {stamps['format_version']}); "
        "summary.json has the errors.\n"
        "# In a scenario: fields.NAME.collector: PATH/collector.yaml\n"
        "# It holds the field's pipes and dirt, so leave performance_factor at 1.\n"
    )
    path.write_text(header + yaml_text(collector_keys), "utf-8")


def write_fit(result: "Fit", out: Path | None, source: Source) -> tuple[Path, dict[str, Any]]:
    """Write the result folder of `solvarme fit`, and return it with its summary."""
    from solvarme.reports.field.fit_page import fit_page

    # `terms` are the fitted coefficients. There are none if the user gave a collector, which is
    # then only compared with the log.
    collector_keys = result.collector.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    terms = {term.name: asdict(term) | {"t_score": term.t_score} for term in result.terms}
    summary = {
        "kind": "fit" if result.terms else "comparison",
        **result.figures,
        "collector": collector_keys,
        "terms": {
            key: {part: value for part, value in term.items() if part != "name"}
            for key, term in terms.items()
        },
        "fitted_intervals": int(result.intervals["fitted"].sum()),
        "hours": result.hours,
        "monthly": result.monthly.to_dict("records"),
        **warning_entries(result),
        "inputs": _log_inputs(result),
    }
    more_files = report_files(fit_page(result))
    if result.terms:
        more_files["collector.yaml"] = partial(_write_collector, collector_keys)
    tables = {"monthly": result.monthly, "daily": result.daily, "intervals": result.intervals}
    return _write_folder(out, source, summary, tables, more_files)


def write_tracking(
    result: "Tracking", out: Path | None, source: Source
) -> tuple[Path, dict[str, Any]]:
    """Write the result folder of `solvarme tracking`, and return it with its summary."""
    summary = {
        "kind": "tracking",
        "tracking_loss": result.tracking_loss,
        "concentration": result.trough.concentration,
        "acceptance_deg": result.trough.acceptance_deg,
        "defocus_deg": result.trough.defocus_deg,
        "rows": result.rows.set_index("row").to_dict("index"),
        **warning_entries(result),
        "inputs": _log_inputs(result),
    }
    return _write_folder(out, source, summary, {"rows": result.rows}, {})
