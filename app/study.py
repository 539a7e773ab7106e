"""The public function `run_study`, and the choice of a study's subject.

The subject is what a study evaluates: a plant, a plant with uncertain inputs, or another program,
called a simulator. A `StudyFile` holds a study's checked keys, and a `Plan` is that study bound to
its subject and ready to run. `overrides` are values by dotted path, and `metrics` are a Python
caller's functions that compute further metrics, by name.
"""

import logging
from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from solvarme.base.errors import InputError, option
from solvarme.optimizer.genopt.listings import Listings
from solvarme.reports.files import WORKBOOK
from solvarme.reports.study.study_page import study_files
from solvarme.results.objects import StudyResult, study_result
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.loading.conversions import for_scales
from solvarme.scenarios.loading.load import ScenarioSource, load_scenario
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies.external.simulator_setup import external_simulator
from solvarme.studies.file.reading import StudyFile, StudySource, named_values, read_study
from solvarme.studies.file.spelling import respelt
from solvarme.studies.running import run_plan
from solvarme.studies.search.own_metrics import OwnMetrics
from solvarme.studies.search.plan import Plan
from solvarme.studies.search.planning import make_plan
from solvarme.studies.storing.default_folders import default_folder, explain_folder, usual_folder
from solvarme.studies.storing.sources import Source
from solvarme.studies.subjects.plant import PlantSubject
from solvarme.studies.uncertainty.uncertain_plant import uncertain_plant

log = logging.getLogger(__name__)


def load_plan(
    source: StudySource,
    overrides: Mapping[str, Any] | None = None,
    metrics: OwnMetrics | None = None,
) -> Plan:
    """Read and check a study."""
    file = read_study(source, overrides)
    return bind(file, usual_folder(file.name, "study"), metrics)


def _scenario_of(file: StudyFile) -> Scenario:
    source = file.scenario or str(file.keys.scenario)
    return load_scenario(source, file.scenario_overrides, relative_to=file.folder_of("scenario"))


def result_folder(file: StudyFile, out: str | PathLike[str] | None, *, resume: bool) -> Path:
    """Return the folder `out`, or else the study's own folder under `results/`."""
    if out is not None:
        return Path(out).expanduser()
    source = Source.of_study(file)
    folder = default_folder(
        source,
        "study",
        resume=resume,
        scenario_name=lambda: None if file.keys.simulator else _scenario_of(file).name,
    )
    explain_folder(folder, source, "study")
    return folder


def bind(file: StudyFile, folder: Path, metrics: OwnMetrics | None = None) -> Plan:
    """Choose a study's subject, and return the checked plan.

    This is the one place where the kind of subject is chosen. A simulator runs in `folder`.
    """
    if keys := file.keys.simulator:
        return make_plan(file, external_simulator(file, keys, folder), metrics)
    scenario = _scenario_of(file)
    # Whether a built-in price is converted to the scenario's currency depends on its scale, which
    # the study may vary.
    evaluator = Evaluator(for_scales(scenario, named_values(file.keys)))
    # Give the study's paths and metrics the letter case that the scenario has.
    file = respelt(file, evaluator, metrics if isinstance(metrics, Mapping) else ())
    subject = uncertain_plant(file, evaluator) if file.keys.uncertainty else PlantSubject(evaluator)
    return make_plan(file, subject, metrics)


def with_arguments(overrides: Mapping[str, Any] | None, **arguments: Any) -> dict[str, Any]:
    """Add to the overrides each argument that stands for a study's key, unless it is None."""
    return {
        **(overrides or {}),
        **{key: value for key, value in arguments.items() if value is not None},
    }


def run_with_report(
    plan: Plan,
    folder: Path | None,
    *,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
    listings: Listings | None = None,
    xlsx: bool = False,
) -> StudyResult:
    """Run a plan, and write its results and report into `folder`, unless that is None.

    `listings` writes GenOpt's tables of the designs. `run_study` explains the other arguments.
    """
    result = run_plan(
        plan,
        folder,
        jobs=jobs,
        resume=resume,
        scheduler=scheduler,
        progress=progress,
        listings=listings,
        more_files=study_files(xlsx=xlsx),
    )
    if xlsx and folder and not (folder / WORKBOOK).exists():
        log.warning("The finished run has no workbook; run it without %s for one", option("resume"))
    return study_result(result)


def run_study(
    name_or_path: StudySource,
    *,
    overrides: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | Literal[False] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    xlsx: bool = False,
    scenario: ScenarioSource | None = None,
    metrics: OwnMetrics | None = None,
) -> StudyResult:
    """Run a study, and write its result folder.

    Args:
        name_or_path: A bundled name such as `storage`, a YAML file, or a dict with the keys of
            such a file.
        overrides: Values by dotted path. A path that starts with a study's key, such as
            `algorithm.evaluations`, changes the study; any other changes its scenario.
        out: The result folder; `results/<name>` by default, or `results/<name>--2` and so on
            if another study has that. `False` writes nothing.
        jobs: Threads, or a simulator's runs at once; one for each core by default. The result
            does not depend on it.
        seed: The seed of the random numbers, in place of the study's own.
        resume: Continue the interrupted run in the result folder.
        scheduler: The address of a Dask scheduler that evaluates the designs.
        progress: Called with the evaluations done and planned, from any thread.
        xlsx: Also write the tables as a workbook.
        scenario: The scenario to study in place of the study's own, in any form that
            `load_scenario` takes.
        metrics: Your own, by name. Each function takes a DataFrame of designs, with the columns
            of `designs.csv`, and returns a number for each row. Objectives and constraints can
            name them.

    Raises:
        InputError: With every fault in the input.
    """
    if out is False and (resume or xlsx):
        raise InputError(
            f"{option('resume' if resume else 'xlsx')} needs a folder; give one as out"
        )
    if not isinstance(out, str | PathLike | None) and out is not False:
        raise InputError(f"{option('out')} is {out!r}; give a folder, or False to write nothing")
    file = read_study(name_or_path, with_arguments(overrides, seed=seed, scenario=scenario))
    run = partial(
        run_with_report, jobs=jobs, resume=resume, scheduler=scheduler, progress=progress, xlsx=xlsx
    )
    if out is False:
        with TemporaryDirectory(prefix="solvarme-") as scratch:
            return run(bind(file, Path(scratch), metrics), None)
    folder = result_folder(file, out, resume=resume)
    return run(bind(file, folder, metrics), folder)
