"""The surroundings of an optimum: what holds it, how flat it is, and which other optima exist.

Profiles and runners-up take a few extra evaluations, which lie outside the search's budget.

The archive holds every design that the search evaluated, with its scores, and a row is an index
into it. A design holds coded values: the value itself, or its position if the variable has listed
`values`. `to_unit` and `from_unit` convert those to and from shares of the range, and `decode`
gives the plain values. `measure` evaluates designs. A merit is a feasible design's cost, and a huge
number for any other. A constraint's `excess` is the share by which it is broken, and is negative if
it holds with room to spare. A runner-up is another local optimum.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvarme.optimizer.archive import Archive
from solvarme.optimizer.problem import Scores
from solvarme.optimizer.search import Measure
from solvarme.optimizer.space import Floats, Space

# A design is near the best if it costs at most this share more.
NEAR_BEST = 0.01
# A variable is at its bound within this share of its range.
_AT_BOUND = 1e-3
# A constraint is only just met within this share of its limit.
_AT_LIMIT = 5e-3
_PROFILE_POINTS = 31
_MOST_RUNNERS_UP = 5
# Two optima are one design unless some variable differs by this share of its range.
_DISTINCT = 0.1
# A lower ridge than this share of the cost is only the roughness of a model with time steps.
_RIDGE = 3e-3


def active_bounds(space: Space, design: Floats) -> dict[str, str]:
    """Return `lower` or `upper`, by name, for each variable that is at an end of its range."""
    active = {}
    for variable, value in zip(space.variables, design, strict=True):
        # A range that lacks an end has no shares, so only a value exactly on an end counts.
        if variable.is_open:
            unit = {variable.low: 0.0, variable.high: 1.0}.get(value, 0.5)
        else:
            unit = variable.to_unit(np.array([value]))[0]
        # The first of `count` steps has the share 0.5 / count, and the second 1.5 / count.
        tolerance = 0.75 / variable.count if variable.count else _AT_BOUND
        if not (variable.values or variable.wraps) and min(unit, 1 - unit) <= tolerance:
            active[variable.name] = "lower" if unit < 0.5 else "upper"
    return active


def active_constraints(archive: Archive, row: int) -> list[str]:
    """List the constraints that a design only just meets, or that alone rule out a better one.

    The second test finds a limit that falls between two steps of a variable.
    """
    scores = archive.scores
    active = np.abs(scores.excess[row]) <= _AT_LIMIT
    # A constraint that is the same for every design, such as 0 <= 0, limits nothing.
    active &= (scores.excess[~scores.failed] != scores.excess[row]).any(axis=0)
    # With 0 on both sides, a design is not at a limit. Only the second test can then tell.
    columns = archive.problem.columns(archive.designs[[row]], archive.metrics[[row]])
    void = np.array([limit.is_void(columns) for limit in archive.problem.constraints], bool)
    active &= ~void
    broken = scores.excess[(scores.costs < scores.costs[row]).all(axis=1)] > 0
    rules_out_better = broken[broken.sum(axis=1) == 1].any(axis=0)
    active |= rules_out_better & (void | (scores.costs.shape[1] == 1))
    active &= scores.excess[row] <= 0
    return [
        constraint.text
        for constraint, is_active in zip(archive.problem.constraints, active, strict=True)
        if is_active
    ]


def improvements(scores: Scores, most: int = 200) -> dict[int, float]:
    """Return the best feasible cost by the number of evaluations, at each gain and at the end.

    The gains are thinned to about `most`.
    """
    best = np.minimum.accumulate(np.where(scores.feasible, scores.costs[:, 0], np.inf))
    rows = np.flatnonzero(best < np.append(np.inf, best[:-1]))
    rows = np.append(rows[:: len(rows) // most + 1], [*rows[-1:], len(best) - 1]).astype(int)
    return {int(row) + 1: float(best[row]) for row in rows if np.isfinite(best[row])}


@dataclass(frozen=True)
class Profile:
    """The scores along one variable, with the others held at the optimum."""

    values: list[Any]
    scores: Scores
    near_best: list[Any]
    """The two ends of the stretch within 1% of the best, or all listed values that are so near."""


class Landscape:
    """The surroundings of a single-objective search's best design, probed with `measure`."""

    def __init__(self, archive: Archive, measure: Measure) -> None:
        self._archive = archive
        self._space = archive.problem.space
        self._measure = measure
        self._row = archive.scores.best()
        self._design = archive.designs[self._row]
        self._cost = float(archive.scores.costs[self._row, 0])

    def _score(self, designs: Floats) -> Scores:
        return self._archive.problem.score(designs, self._measure(designs))

    def _scores_along(self, coded: dict[int, Floats]) -> dict[int, Scores]:
        """Score the best design with one variable at a time set to each of its coded values.

        Both dicts are keyed by the variable's position. All designs go in one batch, which is
        quicker than several.
        """
        ends = np.cumsum([0, *map(len, coded.values())])
        parts = dict(zip(coded, map(slice, ends, ends[1:]), strict=True))
        designs = np.tile(self._design, (ends[-1], 1))
        for position, values in coded.items():
            designs[parts[position], position] = values
        scores = self._score(designs)
        return {position: scores[part] for position, part in parts.items()}

    def _is_near(self, scores: Scores) -> Any:
        return scores.merit() <= self._cost + NEAR_BEST * abs(self._cost)

    def profiles(self) -> list[Profile]:
        """Return a profile for each variable, across its range or over all its listed values."""
        if not self._space.variables:
            return []
        variables, across = self._space.variables, np.linspace(0, 1, _PROFILE_POINTS)
        coded = {
            position: variable.levels(0)
            if variable.values
            else np.union1d(variable.from_unit(across), self._design[position])
            for position, variable in enumerate(variables)
        }
        scores, ends = self._scores_along(coded), self._near_ends()
        near = {
            position: ends.get(position, coded[position][self._is_near(scores[position])])
            for position in coded
        }
        return [
            Profile(
                variable.decode(coded[position]).tolist(),
                scores[position],
                variable.decode(near[position]).tolist(),
            )
            for position, variable in enumerate(variables)
        ]

    def _near_ends(self) -> dict[int, Floats]:
        """Return the ends of the near-best stretch of each variable with a range, by position.

        It walks out both ways in 16 steps, to the first design that is not near. That last step is
        walked again in finer ones, twice. `inner` holds the farthest near point on each side, and
        `outer` the point beyond it, as shares of the range.
        """
        ranged = {
            position: variable
            for position, variable in enumerate(self._space.variables)
            if not variable.values
        }
        if not ranged:
            return {}
        centre = self._space.to_unit(self._design[None])[0]
        sides = np.array([0, 1])
        inner = {position: centre[[position, position]] for position in ranged}
        # A variable that wraps may walk a whole turn each way.
        outer = {
            position: inner[position] + 2 * sides - 1 if variable.wraps else sides
            for position, variable in ranged.items()
        }
        for _ in range(3):
            walks = {
                position: np.linspace(inner[position], outer[position], 17).T for position in ranged
            }
            tried = {
                position: variable.from_unit(walks[position][:, 1:].ravel())
                for position, variable in ranged.items()
            }
            for position, scores in self._scores_along(tried).items():
                steps = np.cumprod(self._is_near(scores).reshape(2, -1), axis=1).sum(axis=1)
                inner[position] = walks[position][sides, steps]
                outer[position] = walks[position][sides, np.minimum(steps + 1, 16)]
        ends = {}
        for position, variable in ranged.items():
            if variable.wraps and np.ptp(inner[position]) > 1.99:  # It is near all the way round.
                ends[position] = np.array([variable.low, variable.high])
            else:
                stayed = inner[position] == centre[position]
                ends[position] = np.where(
                    stayed, self._design[position], variable.from_unit(inner[position])
                )
        return ends

    def runners_up(self, candidates: list[int]) -> list[int]:
        """Return the feasible candidates that a ridge separates from all better rows, best first.

        `candidates` are the rows where local searches ended. A ridge is a rise in cost on the way.
        """
        scores, kept = self._archive.scores, [self._row]
        remaining = sorted(set(candidates), key=lambda row: (scores.costs[row, 0], row))
        remaining = [row for row in remaining if scores[row : row + 1].feasible[0]]
        while len(kept) <= _MOST_RUNNERS_UP and (
            remaining := self._behind_a_ridge(remaining, kept[-1])
        ):
            kept.append(remaining.pop(0))
        return kept[1:]

    def _behind_a_ridge(self, rows: list[int], better: int) -> list[int]:
        """Keep the rows whose straight way to the row `better` first gets clearly worse.

        This is the hill-valley test. A design with another listed value and another cost passes
        without it.
        """
        space, costs = self._space, self._archive.scores.costs[:, 0]
        listed = np.array([bool(variable.values) for variable in space.variables])
        there = space.to_unit(self._archive.designs[[better]])[0]
        parted, ways = set(), {}
        for row in rows:
            here = space.to_unit(self._archive.designs[[row]])[0]
            move = space.offsets(here, there)
            if move[listed].any() and not np.isclose(costs[row], costs[better], rtol=1e-6, atol=0):
                parted.add(row)
            elif np.abs(move).max() >= _DISTINCT:
                # These 32 points between the two designs lie densest near the row's own.
                ways[row] = here + np.linspace(0, 1, 34)[1:-1, None] ** 2 * move
        if ways:
            merit = self._score(space.from_unit(np.vstack(list(ways.values())))).merit()
            for row, top in zip(ways, merit.reshape(len(ways), -1).max(axis=1), strict=True):
                if top > costs[row] + _RIDGE * abs(costs[row]):
                    parted.add(row)
        return [row for row in rows if row in parted]
