"""Runs a plan's cases, and writes the result folder.

A `Plan` is a checked study, and `plan.searches` says whether it has variables. Each case, which is
one combination of listed values, is searched on its own and gives an `Outcome`. The subject is the
plant or program that is studied, and is `slow` if it is another program.

`inputs` is the record of all that the result depends on. Evaluations are saved in a checkpoint as
they end, so that a run with the same inputs can resume. Designs are also recorded as Optuna trials,
in the study's database or else in a journal file.
"""

import logging
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from solvarme.base.errors import InputError, option
from solvarme.base.wording.notices import Notice
from solvarme.optimizer.backends import Backend, OneByOne, Threads
from solvarme.optimizer.genopt.listings import Listings
from solvarme.optimizer.record import Record, open_storage
from solvarme.optimizer.search import Watcher
from solvarme.studies.output import tables
from solvarme.studies.output.files import FileWriters, result_writers
from solvarme.studies.output.result import StudyOutput, read_result
from solvarme.studies.output.summary import resolved_inputs, summarise
from solvarme.studies.search.cases import Cases, Progress
from solvarme.studies.search.outcome import Outcome, as_given, with_uncertainty
from solvarme.studies.search.plan import Plan, case_label
from solvarme.studies.storing.folder import claimed, read_summary, replace_results
from solvarme.studies.storing.kinds import finished_kind
from solvarme.studies.storing.records import absolute_url, without_password
from solvarme.studies.storing.sources import Source
from solvarme.studies.storing.unfinished import (
    JOURNAL,
    Unfinished,
    check_same_inputs,
    has_unfinished,
    unfinished_run,
)
from solvarme.studies.verdict.cautions import fit_warnings_to_verdict
from solvarme.studies.verdict.judging import judge

log = logging.getLogger(__name__)


@contextmanager
def _backend(plan: Plan, jobs: int, scheduler: str | None) -> Iterator[Backend]:
    """Yield what evaluates the designs: this machine, or the workers of a Dask scheduler.

    Here, a slow search runs `jobs` designs at once, each as a task. Otherwise `jobs` threads share
    whole batches.
    """
    slow = plan.model.subject.slow
    if scheduler is None:
        if slow and plan.searches:
            yield OneByOne(plan.model, jobs)
        else:
            yield Threads(plan.model, jobs, len(plan.cases))
        return
    with ExitStack() as stack:
        try:
            from solvarme.optimizer.cluster import connect

            cluster = stack.enter_context(connect(scheduler, plan.model, slow=slow))
        except ImportError:
            raise InputError(
                f"{option('scheduler')} needs Dask; install solvarme[cluster]"
            ) from None
        except ConnectionError as error:
            raise InputError(f"{option('scheduler')} {scheduler}: {error}") from None
        yield cluster


def _database_url(plan: Plan) -> str | None:
    url = plan.file.keys.database
    if url is None or not plan.searches:
        return None
    return absolute_url(url, plan.file.folder_of("database"))


def _open_database(plan: Plan, url: str) -> Any:
    log.info("Recording the trials in %s", without_password(url))
    try:
        return open_storage(url)
    except ConnectionError as error:
        advice = "give a URL such as sqlite:///trials.db, and install its driver"
        problem = without_password(f"{url} does not open ({error})")
        raise InputError(plan.file.fault("database", f"{problem}; {advice}")) from None


def _optuna_records(
    plan: Plan, unfinished: Unfinished, database: Any, url: str | None
) -> list[Record]:
    """Return a recorder of Optuna trials for each case, or none if nothing is to be recorded.

    `database` is the open storage at `url`. Without it, the trials go to the journal of the
    `unfinished` run. Unless `everything` is recorded, it is a sample and the best designs.
    """
    if not plan.searches or unfinished.journal is None:
        return []
    storage = database or open_storage(unfinished.journal)
    place = without_password(url) if url else str(unfinished.journal)
    everything = plan.algorithm.records_all or plan.model.subject.slow
    names = [f"{plan.name}: {case_label(case)}" if case else plan.name for case in plan.cases]
    record = partial(Record, place=place, evaluations=plan.evaluations, everything=everything)
    problems = (plan.of_case(case).problem for case in range(len(names)))
    return [
        record(storage, name, unfinished.run, problem)
        for name, problem in zip(names, problems, strict=True)
    ]


def _finished_result(plan: Plan, folder: Path, inputs: dict[str, Any]) -> StudyOutput | None:
    """Return the folder's result if the run to resume has ended already, and else None."""
    if has_unfinished(folder):
        return None
    if not (folder / "summary.json").exists():
        log.info("Nothing to resume in %s; starting from the beginning", folder)
        return None
    if finished_kind(folder) not in (None, "study"):
        return None
    check_same_inputs(folder, read_summary(folder), inputs)
    if plan.own_metrics:
        log.info("The run in %s has finished, but its functions may have changed", folder)
        return None
    log.info("The run in %s has finished already", folder)
    return read_result(folder)


def _all_failed_error(plan: Plan, outcome: Outcome) -> InputError:
    # The first notice says that no design has a value, and a later one may say why.
    first, *causes = outcome.notices
    if cause := next(
        (warning for warning in causes if warning.code in ("runs_failed", "designs_failed")), None
    ):
        return InputError(f"{plan.file.path}: {first}: {cause}; mend that, and run it again")
    return InputError(
        f"{plan.file.path}: {first}; check the objectives, "
        "and that the variables' ranges hold a design that can be evaluated"
    )


@contextmanager
def _saying_how_to_resume(folder: Path | None) -> Iterator[None]:
    """Add advice on resuming to an `OSError`.

    Its cause may be a full disk, or a scheduler or database that is lost.
    """
    try:
        yield
    except OSError as error:
        if folder and has_unfinished(folder):
            error.add_note(
                f"The work so far is saved in {folder}. Once that fault is mended, the same run "
                f"with {option('resume')} continues it."
            )
        raise


def _study_output(
    plan: Plan,
    folder: Path | None,
    inputs: dict[str, Any],
    outcomes: list[Outcome],
    *,
    jobs: int,
    optuna: str | None,
    run_notices: list[Notice],
) -> StudyOutput:
    """Assess and judge the searched cases, and make the summary and the tables from them.

    Assessing evaluates each best design under uncertainty, if the study has any. Judging decides
    what to build, if the subject is `appraised`, which a plant is. `optuna` is the file or URL of
    the trials, and `run_notices` are warnings from resuming.
    """
    outcomes = [
        with_uncertainty(plan, case, outcome, jobs) for case, outcome in enumerate(outcomes)
    ]
    unchanged_design = as_given(plan, case=None)  # The subject with no case or variable set.
    best = tables.best_table(plan, outcomes)
    verdict = judge(plan, outcomes, best, jobs) if plan.model.subject.appraised else {}
    outcomes = fit_warnings_to_verdict(plan, outcomes, verdict)
    return StudyOutput(
        folder,
        summarise(
            plan,
            inputs,
            outcomes,
            as_given=unchanged_design,
            optuna=optuna,
            notices=run_notices,
            verdict=verdict,
        ),
        best,
        tables.pareto_table(plan, outcomes) if plan.kind == "front" else None,
        partial(tables.design_tables, plan, outcomes),
        tables.samples_table(outcomes),
    )


def run_plan(
    plan: Plan,
    folder: Path | None,
    *,
    jobs: int | None,
    resume: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    more_files: FileWriters | None = None,
    listings: Listings | None = None,
    watcher: Watcher | None = None,
) -> StudyOutput:
    """Run a study. `more_files`, such as a report, are written with the rest or not at all.

    Without a folder nothing is written, not even to the study's database.

    `jobs` is the number of threads or runs at once, and `scheduler` is the address of a Dask
    scheduler. `progress` is called with the evaluations done and planned. `listings` writes
    GenOpt's tables of the designs, and `watcher` is called after each batch of them.
    """
    subject, inputs = plan.model.subject, resolved_inputs(plan)
    jobs = subject.jobs(jobs, on_cluster=scheduler is not None)
    url = _database_url(plan) if folder else None
    files = {**result_writers(plan), **(more_files or {})}
    journal = JOURNAL if folder and plan.searches and not url else None
    if folder and resume and (result := _finished_result(plan, folder, inputs)):
        return result

    metric_names = plan.model.metric_names
    source = Source.of_study(plan.file)
    with ExitStack() as stack:
        if folder:
            # Lock the folder, and refuse it now if these files may not be written there.
            stack.enter_context(claimed(folder, [*files, journal] if journal else files))
        stack.enter_context(_saying_how_to_resume(folder))
        database = _open_database(plan, url) if url else None
        stack.enter_context(subject.in_use())
        backend = stack.enter_context(_backend(plan, jobs, scheduler))
        run = stack.enter_context(
            unfinished_run(
                folder,
                inputs,
                metric_names,
                backend,
                resume=resume,
                slow=subject.slow,
                source=source,
            )
        )
        records = _optuna_records(plan, run, database, url)
        progress = progress or (lambda done, planned: None)
        cases = Cases(plan, backend, run.checkpoint, records, progress, jobs, listings, watcher)
        outcomes = cases.run_all()
        if not all(outcome.archive.scores.failed.all() for outcome in outcomes):
            optuna = without_password(url) if url else journal
            result = _study_output(
                plan, folder, inputs, outcomes, jobs=jobs, optuna=optuna, run_notices=run.notices
            )
            writers: dict[str, Any] = {
                name: partial(write, result) for name, write in files.items()
            }
            if journal and run.journal:
                writers[journal] = partial(shutil.copyfile, run.journal)
            if folder:
                replace_results(folder, writers, source)
            return result
    # Every design failed. Earlier results are worth more than a table of failures.
    raise _all_failed_error(plan, outcomes[0])
