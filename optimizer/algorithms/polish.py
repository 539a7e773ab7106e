"""Local search: SciPy's SLSQP on the continuous variables, single moves on the others.

A row is an index into `search.archive` of all evaluated designs; `search.rows` evaluates designs
and returns theirs. `objective` is the index of the objective to minimise. A discrete variable has a
`count` of values, and a continuous one has None. A point is a design in the unit cube, where each
variable runs from 0 to 1. A constraint's `excess` is the share by which it is broken, and its slack
is the negative of that.
"""

from functools import lru_cache

import numpy as np
from scipy import optimize

from solvarme.optimizer.algorithms.options import Options
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats

# Slopes are taken over this share of the range. Over less, the slope of a model with seven digits
# would be mostly rounding.
_DIFFERENCE = 2e-4
# SLSQP ends within rounding of an active constraint; this keeps it on the feasible side.
_CLEARANCE = 1e-8


def polish(search: Search, options: Options) -> None:
    """Find the local optimum that is nearest to the start."""
    polish_row(search, int(search.rows(search.start[None])[0]), iterations=200, tolerance=1e-11)


def polish_row(
    search: Search, row: int, objective: int = 0, *, iterations: int, tolerance: float
) -> None:
    """Alternate SLSQP and moves of the discrete variables from a row, until no move gains.

    `iterations` and `tolerance` limit each run of SLSQP. The results are left in the archive.
    """
    while not search.archive.scores.failed[row]:
        first_row = len(search.archive)
        _run_slsqp(search, row, objective, iterations, tolerance)
        row = best_since(search, row, first_row, objective)
        rows = np.append(row, search.rows(_neighbours(search, row)))
        moved = int(rows[search.archive.scores[rows].best(objective)])
        if moved == row:
            return
        row = moved


def best_since(search: Search, row: int, first_row: int, objective: int) -> int:
    """Return the best among `row` and all rows from `first_row` on."""
    rows = np.append(row, np.arange(first_row, len(search.archive)))
    return int(rows[search.archive.scores[rows].best(objective)])


def _neighbours(search: Search, row: int) -> Floats:
    """Return a row's design, and those that are one step or one listed value away."""
    design = search.archive.designs[row]
    neighbours = [design]
    for position, variable in enumerate(search.space.variables):
        if not (count := variable.count):
            continue
        moves = variable.to_unit(design[[position]]) + np.array([-1, 1]) / count
        # A list has no order, so all its values are neighbours; `levels` gives them, and ignores
        # the 0.
        for value in variable.levels(0) if variable.values else variable.from_unit(moves):
            neighbours.append(design.copy())
            neighbours[-1][position] = value
    return np.array(neighbours)


def _run_slsqp(search: Search, row: int, objective: int, iterations: int, tolerance: float) -> None:
    """Run SLSQP on the continuous variables from a row. Its results are left in the archive."""
    variables = search.space.variables
    free = [position for position, variable in enumerate(variables) if not variable.count]
    if not free:
        return
    origin = search.space.to_unit(search.archive.designs[[row]])[0]
    # A periodic variable, such as an angle, may go a whole turn past each bound.
    margins = np.array([1.0 if variables[position].wraps else 0.0 for position in free])
    scale = abs(search.archive.scores.costs[row, objective]) or 1.0
    steps = _DIFFERENCE * np.eye(len(free))

    @lru_cache(maxsize=4)
    def values_and_slopes(*point: float) -> tuple[Floats, Floats]:
        """Return the cost and each constraint's slack, and their slopes, from one batch."""
        ahead, behind = np.minimum(point + steps, 1 + margins), np.maximum(point - steps, -margins)
        points = np.tile(origin, (1 + 2 * len(free), 1))
        points[:, free] = np.vstack([point, ahead, behind])
        scores = search.evaluate_unit(points)
        values = np.column_stack([scores.costs[:, objective] / scale, -scores.excess - _CLEARANCE])
        values = np.clip(values, -1e9, 1e9)
        if not scores.failed[0]:  # A failed neighbour counts as level with the point.
            values[scores.failed] = values[0]
        up, down = np.split(values[1:], 2)
        return values[0], np.ascontiguousarray((up - down).T / np.diag(ahead - behind))

    slack = {
        "type": "ineq",
        "fun": lambda point: values_and_slopes(*point)[0][1:],
        "jac": lambda point: values_and_slopes(*point)[1][1:],
    }
    optimize.minimize(
        lambda point: values_and_slopes(*point)[0][0],
        origin[free],
        jac=lambda point: values_and_slopes(*point)[1][0].copy(),
        method="SLSQP",
        bounds=optimize.Bounds(-margins, 1 + margins),
        constraints=[slack] if search.problem.constraints else [],
        options={"maxiter": iterations, "ftol": tolerance},
    )
