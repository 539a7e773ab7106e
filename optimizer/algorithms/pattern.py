"""Hooke-Jeeves and coordinate search, which visit the same points as GenOpt's.

Both are generalised pattern searches: Hooke and Jeeves (1961), in the form given in the GenOpt
manual's chapter on them. A point outside the bounds costs infinitely much and is not evaluated.

The mesh is the lattice of points that a search may visit, and `delta` is its width as a share of
each variable's step length. An axis turns a variable's exact coordinate into a design's value
(`on_mesh`), says whether it is within the bounds (`holds`), and rounds it to the mesh (`snap`).
`search.rows` evaluates designs and returns their rows in the archive of all results. A point's cost
is its merit, which is huge if it is infeasible or failed. `search.report` passes a comment on a row
to GenOpt's listing files.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvarme.optimizer.algorithms.axes import axes_of, exact_point
from solvarme.optimizer.algorithms.classic_options import PatternOptions, RefiningOptions
from solvarme.optimizer.external.numbers import java_text
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats

_NO_GAIN = "Iteration step did not reduce cost."


@dataclass(frozen=True)
class _Point:
    """A point of the mesh, with its row in the archive. Outside the bounds, the row is -1."""

    coordinates: list[Fraction]
    cost: float = math.inf
    row: int = -1


@contextmanager
def until_converged(search: Search) -> Iterator[None]:
    """Run the block, and report the minimum. Add a note if the budget ended within the block.

    `search.at_most` leaves the block quietly when the evaluations run out.
    """
    converged, budget = False, len(search.archive) + search.remaining
    with search.at_most(search.remaining):
        yield
        converged = True
    # A search that asks for nothing but known designs is ended too, and has converged.
    converged = converged or len(search.archive) < budget
    if not converged:
        search.notes.append(
            f"the search had not converged when its {len(search.archive):,} evaluations were "
            "spent; raise algorithm.evaluations (GenOpt's MaxIte)"
        )
    row = search.best()
    if not search.archive.scores.failed[row]:
        search.report("minimum", row, "Minimum point." if converged else "Current lowest point.")


class PatternSearch:
    """A search on an ever finer mesh: Hooke-Jeeves with `leaps`, and else coordinate search.

    `free` holds the positions of the variables that it moves. `stage` is the position of the
    variable, if any, that takes its next value each time that the mesh is refined.
    """

    def __init__(self, search: Search, options: RefiningOptions, *, leaps: bool) -> None:
        self.search, self.options, self.leaps = search, options, leaps
        self.axes = axes_of(search.space, options)
        names = [variable.name for variable in search.space.variables]
        self.stage = names.index(options.stage) if options.stage else None
        self.free = [position for position in range(len(names)) if position != self.stage]
        # Each variable first tries the direction that served it last.
        self.signs = [1] * len(names)

    def _delta(self, reductions: int) -> Fraction:
        """Return the mesh's width, in steps, after so many refinements."""
        options = self.options
        exponent = options.exponent + reductions * options.exponent_increment
        return Fraction(1, options.divider**exponent)

    def _visit(self, coordinates: list[Fraction]) -> _Point:
        pairs = list(zip(self.axes, coordinates, strict=True))
        if not all(axis.holds(coordinate) for axis, coordinate in pairs):
            return _Point(coordinates)
        rows = self.search.rows(
            np.array([[axis.on_mesh(coordinate) for axis, coordinate in pairs]])
        )
        return _Point(coordinates, float(self.search.archive.scores[rows].merit()[0]), int(rows[0]))

    def _explore(self, base: _Point, delta: Fraction) -> _Point:
        """Try a move each way along each free variable, and keep every move that gains."""
        for position in self.free:
            axis = self.axes[position]
            for _ in range(2):
                coordinates, sign = base.coordinates.copy(), self.signs[position]
                coordinates[position] += sign * axis.width(delta)
                trial = self._visit(coordinates)
                better, name = trial.cost < base.cost, axis.variable.name
                if trial.row >= 0:
                    verdict = "Cost reduced    " if better else "Cost not reduced"
                    move = f"{name}{'+' if sign > 0 else '-'}d{name}"
                    self.search.report("trial", trial.row, f"{verdict} at {move}.")
                if better:
                    base = trial
                    break
                self.signs[position] = -sign
        return base

    def _improve(self, best: _Point, last: _Point | None, delta: Fraction) -> _Point:
        """Run one iteration, and return a better point, or else `best` itself.

        Hooke-Jeeves first leaps, by repeating the move from `last` to `best`, and explores there.
        """
        if self.leaps:
            base = best
            if last:
                leap = [
                    2 * new - old
                    for new, old in zip(best.coordinates, last.coordinates, strict=True)
                ]
                base = self._visit(leap)
                if base.row >= 0:
                    comment = f"Exploration base, Delta = {java_text(float(delta))}."
                    self.search.report("trial", base.row, comment)
            explored = self._explore(base, delta)
            if explored.cost < best.cost:
                self.search.report("iteration", explored.row, "Global search reduced cost.")
                return explored
        explored = self._explore(best, delta)
        if explored.cost < best.cost:
            self.search.report("iteration", explored.row, "Local search reduced cost.")
        return explored

    def _next_stage(self, best: _Point) -> _Point:
        """Move the stage variable to its next value, and return `best` evaluated there.

        Without such a variable, or at its last value, `best` is returned as it is. `search.stage`
        keeps the variable's position and the highest value that any start has reached. Only designs
        with that value count for the result, since the objective changes between stages.
        """
        if self.stage is None or best.coordinates[self.stage] >= self.axes[self.stage].high:
            return best
        coordinates = best.coordinates.copy()
        coordinates[self.stage] += 1
        best = self._visit(coordinates)
        self.search.stage = (self.stage, max(float(coordinates[self.stage]), self._top_stage()))
        self.search.report("iteration", best.row, "Step number increased.")
        return best

    def _top_stage(self) -> float:
        return self.search.stage[1] if self.search.stage else 0.0

    def run(self, start: Floats) -> int:
        """Search from a design until the finest mesh gives no gain, and return the last row."""
        best = self._visit(exact_point(self.axes, start))
        last, reductions = None, 0
        self.search.report("iteration", best.row, "Initial point.")
        while True:
            best, last = self._improve(best, last, self._delta(reductions)), best
            if best is not last:
                continue
            if reductions == self.options.reductions:
                comment = f"{_NO_GAIN} Maximum number of step reductions reached."
                self.search.report("iteration", best.row, comment)
                return best.row
            reductions += 1
            size = java_text(float(self._delta(reductions)))
            self.search.report("iteration", best.row, f"{_NO_GAIN} Reduce step size to '{size}'.")
            best = last = self._next_stage(best)

    def random_start(self) -> Floats:
        # Draw a point of the coarsest mesh through the user's own design.
        start = self.search.start.copy()
        origin = exact_point(self.axes, start)
        for position in self.free:
            axis = self.axes[position]
            anywhere = self.search.rng.uniform(axis.low, axis.high)
            start[position] = axis.on_mesh(axis.snap(anywhere, origin[position], self._delta(0)))
        return start


def _from_each_start(search: Search, options: PatternOptions, *, leaps: bool) -> None:
    # The first search starts at the user's design, and any others at random. `search.optima`
    # collects their ends, as candidates for the report's runners-up.
    pattern = PatternSearch(search, options, leaps=leaps)
    with until_converged(search):
        for number in range(options.starts):
            row = pattern.run(pattern.random_start() if number else search.start)
            if options.starts > 1:
                search.optima.append(row)
                search.report("iteration", row, "Best iterate of current search.")


def hooke_jeeves(search: Search, options: PatternOptions) -> None:
    _from_each_start(search, options, leaps=True)


def coordinate_search(search: Search, options: PatternOptions) -> None:
    _from_each_start(search, options, leaps=False)
