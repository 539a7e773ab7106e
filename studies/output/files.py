"""The files of a study's result folder."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from solvarme.studies.output.result import StudyOutput
from solvarme.studies.search.plan import Plan
from solvarme.studies.storing.csv_files import write_csv
from solvarme.studies.storing.folder import write_json

FileWriters = Mapping[str, Callable[[StudyOutput, Path], object]]
"""Functions that each write one file of a result to a path, by the file's name."""


def _write_bytes(content: bytes, result: StudyOutput, path: Path) -> None:
    path.write_bytes(content)


def result_writers(plan: Plan) -> FileWriters:
    """Return a writer for each file of the result of a checked study, apart from its report.

    A search with several objectives adds its Pareto front, and a study with uncertain inputs adds
    its samples. The subject's `tables` are the series that a Python caller gave, which are in no
    file, as bytes by file name.
    """
    files: dict[str, Callable[[StudyOutput, Path], object]] = {
        "summary.json": lambda result, path: write_json(result.summary, path),
        "best.csv": lambda result, path: write_csv(result.best, path),
        # The table of all designs may be huge, so it is made and written in parts.
        "designs.csv": lambda result, path: write_csv(result._design_parts(), path),
    }
    if plan.kind == "front":
        files["pareto.csv"] = lambda result, path: write_csv(result.pareto, path)
    if plan.model.subject.sampled:
        files["samples.csv"] = lambda result, path: write_csv(result.samples, path)
    return files | {
        name: partial(_write_bytes, content) for name, content in plan.model.subject.tables.items()
    }
