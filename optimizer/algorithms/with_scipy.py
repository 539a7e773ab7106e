"""SciPy's Nelder-Mead and SLSQP, in units of each variable's step, from the start.

`search.start` is the user's own design. An axis holds a variable's step length and bounds, and
converts between a design's value and a coordinate, which is that value or its logarithm.
`search.rows` evaluates designs and returns their rows in the archive of all results, and
`search.best()` is the best row so far. A merit is a feasible design's cost, and a huge number for
any other. A constraint's `excess` is the share by which it is broken. `search.report` passes a
comment on a row to GenOpt's listing files, and `until_converged` reports the minimum when its block
ends or the budget does.
"""

from functools import lru_cache

import numpy as np
from scipy import optimize

from solvarme.optimizer.algorithms.axes import axes_of
from solvarme.optimizer.algorithms.classic_options import GradientOptions, SimplexOptions
from solvarme.optimizer.algorithms.pattern import until_converged
from solvarme.optimizer.problem import Scores
from solvarme.optimizer.search import Search, StepKind
from solvarme.optimizer.space import Floats

# Slopes are taken over this share of a step. A simulator prints few digits, so a much smaller
# difference would measure rounding.
_DIFFERENCE = 0.01
# SLSQP ends within rounding of an active constraint; this keeps it on the feasible side.
_CLEARANCE = 1e-8
_RESTARTS = 8


class _Steps:
    """The continuous variables as SciPy sees them: a point counts the steps from the start."""

    def __init__(self, search: Search, options: GradientOptions) -> None:
        self.search = search
        # These are the positions of the continuous variables, which have no `count` of values.
        self.free = [
            position
            for position, variable in enumerate(search.space.variables)
            if not variable.count
        ]
        self.axes = [axes_of(search.space, options)[position] for position in self.free]
        self.length = np.array([float(axis.step) for axis in self.axes])
        self.origin = self._coordinates(search.start)
        wraps = np.array([axis.variable.wraps for axis in self.axes], dtype=bool)
        ends = np.array([[axis.low for axis in self.axes], [axis.high for axis in self.axes]])
        self.low, self.high = np.where(
            wraps, [[-np.inf], [np.inf]], (ends - self.origin) / self.length
        )
        self.scores(np.zeros((1, len(self.free))), "Initial point.", "iteration")

    def _coordinates(self, design: Floats) -> Floats:
        return np.array(
            [
                axis.coordinate(design[position])
                for position, axis in zip(self.free, self.axes, strict=True)
            ]
        )

    def best(self) -> Floats:
        # Express the best design so far as a point.
        moved = self._coordinates(self.search.archive.designs[self.search.best()]) - self.origin
        point: Floats = np.clip(moved / self.length, self.low, self.high)
        return point

    def scores(self, points: Floats, comment: str, kind: StepKind = "trial") -> Scores:
        """Evaluate points and return their scores. Each is reported with `comment`, as a `kind`."""
        designs = np.tile(self.search.start, (len(points), 1))
        for design, point in zip(designs, self.origin + points * self.length, strict=True):
            design[self.free] = [
                axis.coded(coordinate) for axis, coordinate in zip(self.axes, point, strict=True)
            ]
        rows = self.search.rows(designs)
        for row in rows.tolist():
            self.search.report(kind, row, comment)
        return self.search.archive.scores[rows]

    def around(self, point: Floats, distance: float) -> Floats:
        """Return a point ahead along each variable, and then one behind along each."""
        moves = distance * np.eye(len(point))
        return np.clip(np.vstack([point + moves, point - moves]), self.low, self.high)

    def folded(self, point: Floats) -> Floats:
        """Mirror a point in the bounds. SciPy would clip it, which flattens a simplex for good."""
        inside: Floats = np.clip(point, self.low, self.high)
        return np.clip(2 * inside - point, self.low, self.high)

    def end_iteration(self, point: Floats) -> None:
        self.search.report("iteration", self.search.best(), "Best point so far.")


def nelder_mead(search: Search, options: SimplexOptions) -> None:
    """Run Nelder-Mead with the check of O'Neill (1971): a better neighbour starts it again."""
    with until_converged(search):
        steps, iterations_left = _Steps(search, options), options.iterations
        while steps.free:
            start = steps.best()
            ahead, behind = np.split(steps.around(start, 1.0), 2)
            more_room_ahead = np.diag(ahead - start) >= np.diag(start - behind)
            simplex = np.vstack([start, np.where(more_room_ahead[:, None], ahead, behind)])
            steps.scores(simplex[1:], "Establish initial simplex.")
            iterations_left -= optimize.minimize(
                lambda point: steps.scores(steps.folded(point)[None], "Simplex move.").merit()[0],
                start,
                method="Nelder-Mead",
                callback=steps.end_iteration,
                options={
                    "initial_simplex": simplex,
                    "fatol": options.accuracy,
                    "xatol": options.check_factor,
                    "maxiter": iterations_left,
                },
            ).nit
            if iterations_left <= 0:
                search.notes.append(
                    f"the search had not converged after {options.iterations:,} iterations; "
                    "raise algorithm.iterations (GenOpt's MaxIte)"
                )
                return
            row = search.best()
            steps.scores(steps.around(steps.best(), options.check_factor), "Test of optimality.")
            if search.best() == row:
                return


def quasi_newton(search: Search, options: GradientOptions) -> None:
    """Run SLSQP with central differences, and again from its end until that gains nothing."""
    with until_converged(search):
        steps = _Steps(search, options)
        for _ in range(_RESTARTS if steps.free else 0):
            row = search.best()
            if search.archive.scores.failed[row]:
                return
            _run_slsqp(steps)
            before, after = search.archive.scores.merit()[[row, search.best()]]
            # The gain is measured against the larger of the last cost and the start's, in row 0.
            if before - after <= 1e-6 * max(abs(before), abs(search.archive.scores.costs[0, 0])):
                return


def _run_slsqp(steps: _Steps) -> None:
    """Run SLSQP once from the best design so far. Its results are left in the archive."""

    def cost_and_slack(scores: Scores) -> Floats:
        """Return a row for each design, with its cost and then each constraint's slack."""
        values = np.column_stack([scores.costs[:, 0], -scores.excess - _CLEARANCE])
        return np.clip(values, -1e100, 1e100)

    @lru_cache(maxsize=4)
    def values(*point: float) -> Floats:
        row: Floats = cost_and_slack(steps.scores(np.array([point]), "Line search."))[0]
        return row

    @lru_cache(maxsize=4)
    def slopes(*point: float) -> Floats:
        # Central differences give a row of slopes for the cost, and one for each constraint's
        # slack.
        points = steps.around(np.array(point), _DIFFERENCE)
        scores = steps.scores(points, "Search direction computation.")
        nearby = cost_and_slack(scores)
        # Beside a failed design, the slope is taken on the other side alone.
        nearby[scores.failed], points[scores.failed] = values(*point), point
        (up, down), (ahead, behind) = np.split(nearby, 2), np.split(points, 2)
        spans = np.diag(ahead - behind)
        return np.ascontiguousarray((up - down).T / np.where(spans > 0, spans, np.inf))

    start = steps.best()
    # With this scale the first move is one step long.
    scale = float(np.linalg.norm(slopes(*start)[0])) or 1.0
    slack = {
        "type": "ineq",
        "fun": lambda point: np.clip(values(*point)[1:], -1e9, 1e9),
        "jac": lambda point: np.clip(slopes(*point)[1:], -1e9, 1e9),
    }
    optimize.minimize(
        # The cap keeps a failed design's huge cost from wrecking the line search.
        lambda point: min(values(*point)[0] / scale, abs(values(*start)[0]) / scale + 1e6),
        start,
        jac=lambda point: slopes(*point)[0] / scale,
        method="SLSQP",
        bounds=optimize.Bounds(steps.low, steps.high),
        constraints=[slack] if steps.search.problem.constraints else [],
        callback=steps.end_iteration,
        options={"maxiter": 1000, "ftol": 1e-7},
    )
