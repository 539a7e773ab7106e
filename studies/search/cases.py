"""Searches a plan's cases, side by side.

A `Plan` is a checked study. A case is one combination of its listed values and alternatives,
numbered from 0, and has a search of its own. The subject is the plant or program that is studied,
and is `slow` if it is another program. A search keeps its evaluated designs in an archive, a row
for each. A measure is a function from an array of designs to an array of their metrics.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from joblib import Parallel, delayed

from solvarme.optimizer.archive import Archive
from solvarme.optimizer.backends import Backend, gather
from solvarme.optimizer.checkpoint import Checkpoint
from solvarme.optimizer.genopt.listings import Listings
from solvarme.optimizer.record import Record
from solvarme.optimizer.search import Search, Watcher
from solvarme.optimizer.space import Floats
from solvarme.studies.search.outcome import Outcome, conclude, variables_as_given
from solvarme.studies.search.plan import Plan

Progress = Callable[[int, int], None]
"""A function that is called with the evaluations done and planned, from any thread."""

# How many designs a fast subject can usefully evaluate at a time.
_FAST_AT_ONCE = 256


class _StoppedError(Exception):
    """Ends a case's thread once the run has ended elsewhere."""


@dataclass
class Cases:
    """The run of all cases of a plan, with the progress that their threads share.

    `backend` evaluates designs, and `checkpoint` saves them so that the run can resume. `records`
    has a recorder of Optuna trials for each case, or is empty. `listings` writes GenOpt's tables of
    the designs, and `watcher` is the caller's function to call after each batch.
    """

    plan: Plan
    backend: Backend
    checkpoint: Checkpoint
    records: list[Record]
    progress: Progress
    jobs: int
    listings: Listings | None
    watcher: Watcher | None
    done: int = 0
    stopped: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)

    def advance(self, count: int) -> None:
        """Count evaluations as done and report them, or end this thread if the run has ended."""
        if self.stopped:
            raise _StoppedError
        with self.lock:
            self.done += count
            self.progress(self.done, self.plan.evaluations * len(self.plan.cases))

    def run(self, case: int) -> Outcome:
        """Search one case, and return its archive, its best design and its warnings."""
        plan = self.plan.of_case(case)
        metric_count = len(plan.model.metric_names)
        slow = plan.model.subject.slow
        counted = 0

        def count(evaluations: int) -> None:
            nonlocal counted
            counted += evaluations
            self.advance(evaluations)

        def watch(archive: Archive, batch: slice) -> None:
            # `batch` holds the archive's new rows. Those of a slow subject may be counted already,
            # since each counts as soon as it is saved.
            count(batch.stop - counted)
            if self.listings:
                self.listings.watch(archive, batch)
            if self.watcher:
                self.watcher(archive, batch)

        def probe(designs: Floats) -> Floats:
            """Evaluate designs outside the search's budget and checkpoint."""
            return gather(self.backend.evaluate(case, designs), len(designs), metric_count)

        record = self.records[case : case + 1]  # Empty if nothing is recorded.
        # A variable starts where the study says, or else at the subject's own value in this case.
        start = variables_as_given(plan, plan.model.variant(case)) | plan.starts
        # This measure takes saved metrics where it can. A slow subject also gets each design's
        # number, to name its run.
        measure = self.checkpoint.measure(
            self.backend, case, metric_count, numbered=slow, on_saved=count if slow else None
        )
        search = Search(
            plan.problem,
            # Add the metrics that a Python caller has defined.
            plan.measuring_own_metrics(case, measure),
            evaluations=plan.evaluations,
            seed=plan.file.keys.seed,
            start=plan.problem.space.nearest(start),
            watchers=[watch, *record],
            reporter=self.listings,
            at_once=max(self.jobs, self.backend.cases_at_once) if slow else _FAST_AT_ONCE,
        )
        archive = search.run(plan.bound_algorithm())
        outcome = conclude(plan, case, search, plan.measuring_own_metrics(case, probe))
        self.advance(self.plan.evaluations - len(archive))  # The unused budget counts as done.
        if record:
            record[0].finish(archive, [outcome.best, *outcome.runners_up])
        return outcome

    def run_all(self) -> list[Outcome]:
        # Threads, because the model releases the interpreter's lock and needs no copy.
        at_once = min(self.backend.cases_at_once, len(self.plan.cases))
        try:
            tasks = map(delayed(self.run), range(len(self.plan.cases)))
            return list(Parallel(at_once, require="sharedmem")(tasks))
        finally:
            self.stopped = True
