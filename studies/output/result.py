"""A study's result, fresh from a run or read from its folder."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, from_record
from solvarme.optimizer.space import is_number
from solvarme.studies.storing.csv_files import cell_text, read_csv
from solvarme.studies.storing.data_files import found_again
from solvarme.studies.storing.folder import jsonable, read_summary

KINDS = ("sweep", "search", "front", "uncertainty")


@dataclass(frozen=True, eq=False)
class StudyOutput:
    """The content of a result folder."""

    folder: Path | None
    """None for a run that wrote nothing."""
    summary: dict[str, Any] = field(repr=False)
    best: pd.DataFrame
    """A row for each case."""
    pareto: pd.DataFrame | None = field(repr=False)
    """None unless there are several objectives."""
    _design_parts: Callable[[], Iterator[pd.DataFrame]] = field(repr=False)
    samples: pd.DataFrame | None = field(default=None, repr=False)
    """Each case's best design in each sample; None without an `uncertainty` block."""

    @cached_property
    def designs(self) -> pd.DataFrame:
        """Every design evaluated."""
        return pd.concat(self._design_parts(), ignore_index=True)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def notices(self) -> list[Notice]:
        return list(map(from_record, self.summary["notices"]))

    def __getstate__(self) -> dict[str, Any]:
        """With the table of designs, in place of the search that it would be made from."""
        return vars(self) | {
            "designs": self.designs,
            "_design_parts": partial(iter, [self.designs]),
        }

    def overrides(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """The changes to the study's scenario that give a row of any of the tables."""
        inputs = self.summary["inputs"]
        case = {item["path"]: _cell_value(row[item["path"]]) for item in inputs["cases"]}
        found = next(item for item in self.summary["cases"] if item["case"] == case)
        values = dict(found["overrides"]) | {
            path: _cell_value(row[variable["name"]])
            for variable in inputs["variables"]
            if variable["name"] not in found.get("held", ())
            for path in variable["paths"]
        }
        return dict(found_again(values, inputs, self.folder or Path()))


def _cell_value(cell: Any) -> Any:
    return jsonable(cell)  # Also turns the NaN that pandas puts for None back into None.


def _read_table(path: Path, summary: dict[str, Any], rows: int | None = None) -> pd.DataFrame:
    """Listed values come back as they were given, not as the text that stands for them."""
    inputs, of_samples = summary["inputs"], path.name == "samples.csv"
    variables = [] if of_samples else inputs["variables"]
    listed = {item["path"]: item["values"] for item in inputs["cases"]}
    listed |= {item["name"]: item["values"] for item in variables if "values" in item}
    for entry in summary["cases"]:
        for name in listed.keys() & set(entry.get("held", ())):
            listed[name] = [*listed[name], entry["best"]["variables"][name]]
    given = [*listed, *(item["name"] for item in variables)]
    listed = {name: values for name, values in listed.items() if not all(map(is_number, values))}
    metrics = ["npv"] if of_samples else summary["cases"][0]["best"]["metrics"]
    numbers = [cell_text(name) for name in (*given, *metrics) if name not in listed]
    texts = [*listed] if of_samples else [*listed, "status"]
    table = read_csv(path, texts=texts, numbers=numbers, rows=rows)
    for name, values in listed.items():
        by_text = {cell_text(value): value for value in values}
        table[name] = pd.Series([by_text.get(text) for text in table[name]], dtype=object)
    names = {cell_text(item["name"]): item["name"] for item in inputs["objectives"]}
    return table.rename(columns=names)


def _design_parts(folder: Path, summary: dict[str, Any]) -> Iterator[pd.DataFrame]:
    yield _read_table(folder / "designs.csv", summary, summary["evaluations"])


def read_result(folder: Path) -> StudyOutput:
    summary = read_summary(folder)
    if summary.get("kind") not in KINDS:
        raise InputError(f"{folder}: holds no study; name a folder that `solvarme run` wrote")

    best = _read_table(folder / "best.csv", summary, len(summary["cases"]))
    pareto = _read_table(folder / "pareto.csv", summary) if summary["kind"] == "front" else None
    sampled = "uncertainty" in summary["inputs"]["subject"]
    samples = _read_table(folder / "samples.csv", summary) if sampled else None
    parts = partial(_design_parts, folder, summary)
    return StudyOutput(folder, summary, best, pareto, parts, samples)
