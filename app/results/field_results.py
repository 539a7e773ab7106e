"""The results of `yield`, `fit` and `tracking`, as folders."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from solvarme.base.config.yaml_writing import yaml_text
from solvarme.reports.files import report_files
from solvarme.results.plant_results import notices_of
from solvarme.studies.storing.csv_files import write_csv
from solvarme.studies.storing.folder import jsonable, write_json, write_results
from solvarme.studies.storing.formats import stamp

if TYPE_CHECKING:
    from solvarme.scenarios.field_tools.fitting import Fit
    from solvarme.scenarios.field_tools.tracking import Tracking
    from solvarme.scenarios.field_tools.yields import Yields

Files = Mapping[str, Callable[[Path], None]]


def _write(
    folder: Path, summary: dict[str, Any], tables: Mapping[str, pd.DataFrame], more: Files
) -> dict[str, Any]:
    whole: dict[str, Any] = jsonable(stamp() | summary)
    files = {f"{name}.csv": partial(write_csv, table) for name, table in tables.items()}
    write_results(folder, {"summary.json": partial(write_json, whole), **files, **more})
    return whole


def write_yields(result: "Yields", folder: Path, xlsx: bool) -> dict[str, Any]:
    """Returns the summary."""
    from solvarme.reports.field.yield_page import key_of, yield_page, yield_sheets

    def by_temperature(column: str) -> dict[str, dict[str, float]]:
        return {
            name: dict(zip(map(key_of, own["mean_c"]), own[column], strict=True))
            for name, own in result.annual.groupby("field", sort=False)
        }

    scenario, first = result.scenario, result.annual.drop_duplicates("field").set_index("field")
    summary = {
        "kind": "yield",
        "name": scenario.name,
        "currency": scenario.economics.currency,
        "yield_kwh_m2": by_temperature("yield_kwh_m2"),
        "lcoh": by_temperature("lcoh"),
        "irradiation_kwh_m2": first["irradiation_kwh_m2"].to_dict(),
        "dni_kwh_m2": result.dni_kwh_m2,
        "crossovers": result.crossovers.to_dict("records"),
        "trough_estimates": result.estimates.to_dict("records"),
        **notices_of(result),
        "seed": scenario.weather.seed,
        "inputs": result.inputs,
    }
    report = report_files(yield_page(result), xlsx=xlsx, more_sheets=yield_sheets(result))
    return _write(folder, summary, {"annual": result.annual, "monthly": result.monthly}, report)


def _inputs(result: "Fit | Tracking") -> dict[str, Any]:
    resolved = result.setup.model_dump(mode="json", exclude_none=True)
    return {"resolved": resolved, "checksums": result.checksums, "log": result.description}


def _write_collector(entry: dict[str, Any], path: Path) -> None:
    marks = stamp()
    header = (
        f"# Fitted by solvarme {marks['solvarme_version']} (format {marks['format_version']}); "
        "summary.json has the errors.\n"
        "# In a scenario: fields.NAME.collector: PATH/collector.yaml\n"
        "# It holds the field's pipes and dirt, so leave performance_factor at 1.\n"
    )
    path.write_text(header + yaml_text(entry), "utf-8")


def write_fit(result: "Fit", folder: Path) -> dict[str, Any]:
    """Returns the summary."""
    from solvarme.reports.field.fit_page import fit_page

    entry = result.collector.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    terms = {term.name: asdict(term) | {"t_score": term.t_score} for term in result.terms}
    summary = {
        "kind": "fit" if result.terms else "comparison",
        **result.figures,
        "collector": entry,
        "terms": {
            key: {k: v for k, v in term.items() if k != "name"} for key, term in terms.items()
        },
        "fitted_intervals": int(result.intervals["fitted"].sum()),
        "hours": result.hours,
        "monthly": result.monthly.to_dict("records"),
        **notices_of(result),
        "inputs": _inputs(result),
    }
    more = report_files(fit_page(result))
    if result.terms:
        more["collector.yaml"] = partial(_write_collector, entry)
    tables = {"monthly": result.monthly, "daily": result.daily, "intervals": result.intervals}
    return _write(folder, summary, tables, more)


def write_tracking(result: "Tracking", folder: Path) -> dict[str, Any]:
    """Returns the summary."""
    summary = {
        "kind": "tracking",
        "tracking_loss": result.tracking_loss,
        "concentration": result.trough.concentration,
        "acceptance_deg": result.trough.acceptance_deg,
        "defocus_deg": result.trough.defocus_deg,
        "rows": result.rows.set_index("row").to_dict("index"),
        **notices_of(result),
        "inputs": _inputs(result),
    }
    return _write(folder, summary, {"rows": result.rows}, {})
