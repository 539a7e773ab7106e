"""A study's result, fresh from a run or read from its folder.

A study is repeated for each case, which is one combination of the values listed under `cases`. In
the summary, `inputs["cases"]` has each such path with its values, and `inputs["variables"]` has
each variable with the paths that it sets. `summary["cases"]` has an entry for each case, with its
values in `case`, all that it changes in the scenario in `overrides`, and its `best` design. If the
case is an alternative, `held` names the variables that it does not search.
"""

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
from solvarme.studies.storing.data_files import with_moved_files
from solvarme.studies.storing.folder import jsonable, read_summary

KINDS = ("sweep", "search", "front", "uncertainty")


@dataclass(frozen=True, eq=False)
class StudyOutput:
    """The content of a result folder."""

    folder: Path | None
    """The result folder, or None for a run that wrote nothing."""
    summary: dict[str, Any] = field(repr=False)
    best: pd.DataFrame
    """The best design of each case, one to a row."""
    pareto: pd.DataFrame | None = field(repr=False)
    """The designs on the Pareto front, or None unless there are several objectives."""
    _design_parts: Callable[[], Iterator[pd.DataFrame]] = field(repr=False)
    """A function that yields the table `designs` in parts, so that it is made only on demand."""
    samples: pd.DataFrame | None = field(default=None, repr=False)
    """Each case's best design in each sample; None without an `uncertainty` block."""

    @cached_property
    def designs(self) -> pd.DataFrame:
        """Every design that was evaluated, one to a row."""
        return pd.concat(self._design_parts(), ignore_index=True)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def notices(self) -> list[Notice]:
        return list(map(from_record, self.summary["notices"]))

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the table of designs, in place of the search that it would be made from."""
        return vars(self) | {
            "designs": self.designs,
            "_design_parts": partial(iter, [self.designs]),
        }

    def overrides(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """Return the changes to the study's scenario that give a row of any of the tables."""
        inputs = self.summary["inputs"]
        case = {axis["path"]: _cell_value(row[axis["path"]]) for axis in inputs["cases"]}
        case_entry = next(entry for entry in self.summary["cases"] if entry["case"] == case)
        values = dict(case_entry["overrides"]) | {
            path: _cell_value(row[variable["name"]])
            for variable in inputs["variables"]
            if variable["name"] not in case_entry.get("held", ())
            for path in variable["paths"]
        }
        # A value may name a data file, which may have moved since the study ran.
        return dict(with_moved_files(values, inputs, self.folder or Path()))


def _cell_value(cell: Any) -> Any:
    return jsonable(cell)  # Also turns the NaN that pandas puts for None back into None.


def _read_table(path: Path, summary: dict[str, Any], rows: int | None = None) -> pd.DataFrame:
    """Read one of a study's CSV tables, and check it against the summary.

    Listed values come back as they were given, not as the text that stands for them. `rows` is the
    number of rows that the table must have.
    """
    inputs = summary["inputs"]
    is_samples = path.name == "samples.csv"
    variables = [] if is_samples else inputs["variables"]
    listed = {axis["path"]: axis["values"] for axis in inputs["cases"]}
    listed |= {
        variable["name"]: variable["values"] for variable in variables if "values" in variable
    }
    # An alternative may hold a variable at a value that the variable does not list.
    for entry in summary["cases"]:
        for name in listed.keys() & set(entry.get("held", ())):
            listed[name] = [*listed[name], entry["best"]["variables"][name]]
    input_columns = [*listed, *(variable["name"] for variable in variables)]
    # Listed numbers can be read as numbers. All else is read as text, and looked up below.
    listed = {name: values for name, values in listed.items() if not all(map(is_number, values))}
    metrics = ["npv"] if is_samples else summary["cases"][0]["best"]["metrics"]
    number_columns = [cell_text(name) for name in (*input_columns, *metrics) if name not in listed]
    text_columns = [*listed] if is_samples else [*listed, "status"]
    table = read_csv(path, texts=text_columns, numbers=number_columns, rows=rows)
    for name, values in listed.items():
        by_text = {cell_text(value): value for value in values}
        table[name] = pd.Series([by_text.get(text) for text in table[name]], dtype=object)
    # An objective such as `-npv` was written with a mark that makes it text in a spreadsheet.
    names = {cell_text(goal["name"]): goal["name"] for goal in inputs["objectives"]}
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
