"""What an algorithm sees: a space, a seeded generator, a budget, and `evaluate`.

An algorithm runs in the parent and chooses its own batches, so the designs and their order depend
on the seed alone, however they are evaluated. That is also how a run resumes: it starts again, and
the checkpoint answers for the designs that it already holds.

A design is a row of numbers, one for each variable, and its metrics are the model's results for it.
The archive holds every evaluated design with its metrics and scores, and a row is an index into it.
In the unit cube, each variable runs from 0 to 1. The checkpoint is the file in which a run saves
its evaluations.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from solvarme.optimizer.archive import Archive
from solvarme.optimizer.interrupts import noting_interrupts
from solvarme.optimizer.problem import Problem, Scores
from solvarme.optimizer.space import Floats, Rows

Measure = Callable[[Floats], Floats]
"""A function from designs to their metrics, a row for each, with NaN for no value."""
Watcher = Callable[[Archive, slice], None]
"""A function that is called after each batch, with the archive and the slice of its new rows."""
StepKind = Literal["trial", "iteration", "minimum", "overview", "error"]
Reporter = Callable[[Archive, StepKind, int, str], None]
"""A function that takes an algorithm's comment on an archive's row, for GenOpt's listings."""

SUCCESSFUL = "Function evaluation successful."

# A search that asks for so many known designs in a row has nothing more to find.
_MAX_REPEATS = 20_000
_LARGEST_BATCH = 4096


class _SpentError(Exception):
    """The evaluations have run out. Raising it unwinds the algorithm."""


def design_keys(designs: Floats) -> list[bytes]:
    # Equal designs get equal bytes, by which they can be looked up.
    return [design.tobytes() for design in designs + 0.0]  # Adding zero turns -0.0 into 0.0.


class Search:
    def __init__(
        self,
        problem: Problem,
        measure: Measure,
        *,
        evaluations: int,
        seed: int,
        start: Floats | None = None,
        watchers: Sequence[Watcher] = (),
        reporter: Reporter | None = None,
        at_once: int = 256,
    ) -> None:
        self.problem = problem
        self.space = problem.space
        self.rng = np.random.default_rng(seed)
        self.start = self.space.nearest({}) if start is None else start
        """The user's own design, or else the middle of the space."""
        self.archive = Archive(problem, evaluations)
        self.optima: list[int] = []
        """The rows where the algorithm's local searches ended: the candidates for runners-up."""
        self.at_once = at_once
        """The number of designs that take no longer together than one does alone."""
        self.notes: list[str] = []
        """Messages for the user about how the algorithm ended."""
        self.converged = False
        """Whether the algorithm ended before its budget did, since it found nothing better."""
        self.stage: tuple[int, float] | None = None
        """The position and coded value of the variable that marks a pattern search's stage. The
        objective changes between stages, so only designs with this value count."""
        self.interruptions: list[BaseException] = []
        """The exceptions that must end the search, though a library may have swallowed them."""
        self._reporter = reporter
        self._measure = measure
        self._watchers = watchers
        self._limit = evaluations
        self._row_by_key: dict[bytes, int] = {}
        self._repeats_in_a_row = 0

    @property
    def remaining(self) -> int:
        """The number of new designs that may still be evaluated. A repeated design is free."""
        return 0 if self._repeats_in_a_row > _MAX_REPEATS else self._limit - len(self.archive)

    def current_scores(self) -> Scores:
        """Return the archive's scores, with the designs of earlier stages counted as failed."""
        scores = self.archive.scores
        if self.stage is None:
            return scores
        position, value = self.stage
        unusable = scores.failed | (self.archive.designs[:, position] != value)
        # If the last stage gave no result at all, the earlier ones are the best there is.
        return scores if unusable.all() else replace(scores, failed=unusable)

    def best(self) -> int:
        # This is the feasible row of least cost, or else the one that breaks the constraints least.
        return self.current_scores().best()

    def report(self, kind: StepKind, row: int, comment: str) -> None:
        if self._reporter:
            self._reporter(self.archive, kind, row, comment)

    def run(self, algorithm: Callable[["Search"], None]) -> Archive:
        """Run an algorithm until it returns or the budget is spent."""
        # A Ctrl-C is also put into `interruptions`, in case a library swallows it.
        with noting_interrupts(self.interruptions), self.at_most(self.remaining):
            algorithm(self)
        self._raise_swallowed()
        self._row_by_key.clear()
        return self.archive

    def _raise_swallowed(self) -> None:
        if self.interruptions:
            raise self.interruptions[0]

    @contextmanager
    def at_most(self, evaluations: float) -> Iterator[None]:
        """Leave the block early once it has spent so many evaluations."""
        outer = self._limit
        self._limit = min(outer, len(self.archive) + int(evaluations))
        try:
            with suppress(_SpentError):
                yield
        finally:
            self._limit = outer

    def evaluate(self, designs: Floats) -> Scores:
        """Score a batch. If the budget ends within it, the enclosing `at_most` or `run` is left."""
        rows = self.rows(designs)
        return self.archive.scores[rows]

    def evaluate_unit(self, points: Floats) -> Scores:
        return self.evaluate(self.space.from_unit(points))

    def rows(self, designs: Floats) -> Rows:
        """Evaluate a batch, and give each design's row in the archive."""
        starts = range(0, max(len(designs), 1), _LARGEST_BATCH)
        return np.concatenate(
            [self._add(designs[start : start + _LARGEST_BATCH]) for start in starts]
        )

    def _add(self, designs: Floats) -> Rows:
        """Evaluate the designs that are new, as far as the budget lasts, and return all rows."""
        self._raise_swallowed()
        if not self.remaining:
            raise _SpentError
        keys = design_keys(designs)
        fresh = {key: position for position, key in enumerate(keys) if key not in self._row_by_key}
        taken = list(fresh.values())[: self.remaining]
        self._repeats_in_a_row = 0 if fresh else self._repeats_in_a_row + max(len(keys), 1)
        if taken:
            first = len(self.archive)
            self.archive.add(designs[taken], self._measure(designs[taken]))
            self._row_by_key.update(
                (keys[position], row) for row, position in enumerate(taken, start=first)
            )
            for watcher in self._watchers:
                watcher(self.archive, slice(first, len(self.archive)))
        if len(taken) < len(fresh):
            raise _SpentError
        return np.array([self._row_by_key[key] for key in keys], dtype=np.intp)
