"""The results that the public functions return."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from solvarme.base.wording.phrases import counted, shortened
from solvarme.scenarios.simulation import PlantYear
from solvarme.studies.output.result import StudyOutput

if TYPE_CHECKING:
    from solvarme.reports.page import Page, Table


def _save(page: "Page", sheets: Iterable["Table"], path: str | os.PathLike[str]) -> Path:
    """Write a report to `path`, and return the file. `sheets` are further tables for a workbook."""
    from solvarme.reports.files import save_report

    return save_report(page, sheets, Path(path).expanduser())


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(PlantYear):
    """One plant's year: `.metrics`, `.hourly`, `.monthly`, `.warnings` and `.report(path)`."""

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the report: an `.html` page, an `.xlsx` workbook, or a page in a folder."""
        from solvarme.reports.plant.plant_page import plant_page, plant_sheets

        return _save(plant_page(self), plant_sheets(self), path)

    def __repr__(self) -> str:
        solar_share, net_lcoh = self.metrics["solar_fraction"], self.metrics["net_lcoh"]
        unit = f"{self.scenario.economics.currency}/kWh"
        solar = f"{solar_share:.1%} solar" if solar_share > 0 else "no solar heat"
        solar += "" if math.isnan(net_lcoh) else f" at {net_lcoh:.3g} {unit}"
        name, warnings = shortened(self.scenario.name, 60), counted(len(self.notices), "warning")
        return f"<Simulation {name!r}: {solar}, {warnings}>"


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(StudyOutput):
    """A study's `.best`, `.designs`, `.pareto`, `.samples`, `.summary` and `.warnings`."""

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the report: an `.html` page, an `.xlsx` workbook, or a page in a folder."""
        from solvarme.reports.study.study_page import study_page, study_sheets

        return _save(study_page(self), study_sheets(self), path)

    def __repr__(self) -> str:
        counts = {"case": len(self.best), "design": self.summary["evaluations"]}
        counts["warning"] = len(self.warnings)
        sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
        name = shortened(self.summary["name"], 60)
        return f"<StudyResult {name!r}: {self.summary['kind']}, {sizes}>"


def study_result(output: StudyOutput) -> StudyResult:
    # The same content, in the public class that can also write a report.
    tables = (output.best, output.pareto, output._design_parts, output.samples)
    return StudyResult(output.folder, output.summary, *tables)
