"""Runs a GenOpt project as a study, with the files that GenOpt would have written.

GenOpt is an optimiser for simulation programs. A `Conversion` holds the `project` as it was read,
and the keys of the study that it becomes in `document`. `project.search` is GenOpt's command file.
The listings are GenOpt's two text tables of the evaluated designs. `overrides` are the user's
values by dotted path, and `bind` checks a study and returns its plan.
"""

import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import solvarme
from solvarme.base.config.yaml_writing import yaml_text
from solvarme.base.errors import InputError
from solvarme.base.writing import write_texts, writing
from solvarme.optimizer.genopt.listings import BANNER, Listings, start_file
from solvarme.studies.external.from_genopt import Conversion
from solvarme.studies.file.reading import StudyFile, study_from
from solvarme.studies.output.result import StudyOutput
from solvarme.studies.storing.default_folders import usual_folder
from solvarme.study import bind, result_folder, run_with_report

_LOG = "GenOpt.log"

log = logging.getLogger(__name__)


class _MessageCollector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(record.getMessage())


@contextmanager
def _recording(conversion: Conversion, listings: Listings) -> Iterator[list[str]]:
    """Collect the run's log messages in a list, and yield that list.

    However the `with` block ends, close the listings and write the log beside the project's file.
    """
    messages = _MessageCollector()
    logger = logging.getLogger("solvarme")
    finished = False
    logger.addHandler(messages)
    try:
        yield messages.lines
        finished = True
    except (InputError, OSError) as error:
        messages.lines.append(str(error))
        raise
    finally:
        logger.removeHandler(messages)
        # A full disk must not hide the run's own fault, which says how to resume.
        with nullcontext() if finished else suppress(OSError):
            listings.close(finished=finished)
            _write_log(conversion, listings, messages.lines, finished=finished)


def _write_log(
    conversion: Conversion, listings: Listings, messages: list[str], *, finished: bool
) -> None:
    # A run that was refused before its first design leaves an earlier log as it is.
    if listings.started:
        succeeded = finished and not listings.ended_by_error
        end = "completed successfully" if succeeded else "terminated with error"
        lines = [f"{BANNER} {solvarme.__version__}", *messages, f"Optimization {end}."]
        path = conversion.project.folder / _LOG
        # `writing` names the path in an OSError. `start_file` keeps a log that GenOpt itself wrote.
        with writing(path), start_file(path) as file:
            file.write("\n".join(lines) + "\n")


def _study_file(conversion: Conversion, overrides: Mapping[str, Any]) -> StudyFile:
    file = study_from(deepcopy(conversion.document), conversion.project.path, overrides)
    return replace(file, notes=conversion.notes)


def run_project(
    conversion: Conversion,
    *,
    overrides: Mapping[str, Any],
    out: Path | None,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None = None,
    xlsx: bool = False,
) -> tuple[StudyOutput, bool]:
    """Run a converted project. Return its result, and whether `StopAtError` ended it early.

    `StopAtError` is GenOpt's setting that ends a sweep at its first failed run. `out` is the result
    folder, `jobs` the number of runs at once, and `scheduler` a Dask address. `progress` is called
    with the evaluations done and planned.
    """
    file = _study_file(conversion, overrides)
    search = conversion.project.search
    if file.keys.cases or not file.keys.variables:
        raise InputError("--set: GenOpt's listings hold one search; use --convert for a sweep")
    folder = result_folder(file, out, resume=resume)
    plan = bind(file, folder)
    listings = Listings(
        folder=search.path.parent,
        version=solvarme.__version__,
        # GenOpt's own name for the algorithm, unless an override has chosen another.
        algorithm=search.method.main
        if plan.algorithm_name == search.method.name
        else plan.algorithm_name,
        columns=[column for column in conversion.columns if column.variable in file.keys.variables],
        step_variable=getattr(file.options, "stage", None),
        failure=lambda row: plan.model.failure(case=0, row=row),
    )
    with _recording(conversion, listings) as lines:
        result = run_with_report(
            plan,
            folder,
            jobs=jobs,
            resume=resume,
            scheduler=scheduler,
            progress=progress,
            listings=listings,
            xlsx=xlsx,
        )
        lines += [*result.summary["warnings"], f"Results are in {folder.absolute()}"]
    return result, listings.ended_by_error


def write_study(conversion: Conversion, overrides: Mapping[str, Any], out: Path | None) -> Path:
    """Write the project as a study file, beside its own unless `out` is a folder or a file."""
    project = conversion.project
    path = (out or project.folder).expanduser()
    if path.suffix.lower() not in (".yaml", ".yml"):
        path /= f"{project.path.stem}.yaml"
    file = _study_file(conversion, overrides)
    bind(file, usual_folder(file.name, "study"))  # A study that could not run is not written.
    data = file.data
    # Overrides that are not keys of the study are values for the simulator's templates.
    if file.scenario_overrides:
        constants = data["simulator"].get("constants", {})
        data["simulator"]["constants"] = constants | file.scenario_overrides
    study_folder, project_folder = path.parent.resolve(), project.folder.resolve()
    if study_folder != project_folder:
        # The study names the project by a relative path, unless that is on another drive.
        folder = (
            os.path.relpath(project_folder, study_folder)
            if study_folder.anchor == project_folder.anchor
            else project_folder
        )
        data["simulator"] = {"folder": Path(folder).as_posix()} | data["simulator"]
    text = "# Converted from a GenOpt project. Run it with: solvarme run FILE\n" + yaml_text(data)
    if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == text.encode()):
        raise InputError(f"{path}: exists already; remove it, or choose another place with --out")
    write_texts(path.parent, {path.name: text})
    return path
