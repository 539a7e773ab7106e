"""The particle swarms that GenOpt has, from the equations in its manual's chapter on them.

Inertia weight: Shi and Eberhart (1998). Constriction: Clerc and Kennedy (2002). A listed variable
is a Gray code whose bits follow the binary swarm of Kennedy and Eberhart (1997).

Two details follow Clerc's Standard PSO and not GenOpt, whose swarms stall sooner for them: each
particle draws its own random weights for each variable, and starts with a velocity.

A particle has a coordinate for each variable: its value, its logarithm, or the position of a
discrete value. The variable's axis turns that into a design's value, directly (`coded`) or after
rounding it to a lattice, the mesh (`snap`, `on_mesh`). `search.rows` evaluates designs and returns
their rows in the archive of all results. A particle's cost is its merit, which is huge if it is
infeasible or failed. `search.report` passes a comment on a row to GenOpt's listing files, and
`until_converged` reports the minimum when its block ends or the budget does.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from solvarme.optimizer.algorithms.axes import axes_of, exact_point
from solvarme.optimizer.algorithms.classic_options import (
    ConstrictionOptions,
    HybridOptions,
    InertiaOptions,
    MeshSizeOptions,
    MeshSwarmOptions,
    SwarmOptions,
)
from solvarme.optimizer.algorithms.pattern import PatternSearch, until_converged
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats, Rows

Damping = Callable[[int, Floats, Floats], Floats]
"""A function from the generation, the velocities and the pulls to the new velocities."""

_REDRAWS = 20


def _leaders(costs: Floats, options: SwarmOptions) -> Rows:
    """Return the index of each particle's leader: the best of its neighbours and itself."""
    size = len(costs)
    particles = np.arange(size)
    if options.topology == "von-neumann":
        lattice = particles.reshape(math.isqrt(size), -1)
        neighbours = [np.roll(lattice, shift, axis).ravel() for shift in (1, -1) for axis in (0, 1)]
    elif options.topology == "lbest" and 2 * options.neighbours + 1 < size:
        neighbours = [
            np.roll(particles, shift)
            for shift in range(-options.neighbours, options.neighbours + 1)
        ]
    else:
        return np.full(size, costs.argmin())
    candidates = np.column_stack([particles, *neighbours])
    leaders: Rows = candidates[particles, costs[candidates].argmin(axis=1)]
    return leaders


def _to_gray_code(positions: Floats, width: int) -> Floats:
    # Each position in a list becomes a row of `width` bits, the highest first.
    whole = positions.astype(np.intp)
    bits = ((whole ^ (whole >> 1))[:, None] >> np.arange(width - 1, -1, -1)) & 1
    return bits.astype(float)


def _from_gray_code(bits: NDArray[np.bool_]) -> NDArray[np.intp]:
    binary = np.cumsum(bits, axis=1) % 2
    return binary @ (1 << np.arange(bits.shape[1] - 1, -1, -1))


class _Swarm:
    """The particles, as rows of `points` in the coordinates of `axes`.

    The variables with a range, whose positions are in `ranged`, fly with `velocity`. A listed
    variable flips its bits by its `bit_velocity`, unless it is the one named `held`. `delta` is the
    mesh's width in steps, if there is a mesh.
    """

    def __init__(self, search: Search, options: SwarmOptions, held: str | None = None) -> None:
        self.search, self.options, self.rng = search, options, search.rng
        variables, size = search.space.variables, options.swarm_size
        mesh = options if isinstance(options, MeshSizeOptions) else None
        self.axes = axes_of(search.space, mesh or MeshSizeOptions.model_validate({}))
        self.delta = Fraction(1, mesh.divider**mesh.exponent) if mesh else None
        self.origin = exact_point(self.axes, search.start)
        self.ranged = [
            position for position, variable in enumerate(variables) if not variable.values
        ]
        self.low = np.array([self.axes[position].low for position in self.ranged])
        self.span = np.array([self.axes[position].high for position in self.ranged]) - self.low
        self.wraps = np.array([variables[position].wraps for position in self.ranged], dtype=bool)
        self.bit_velocity = {
            position: np.zeros((size, (len(variable.values) - 1).bit_length()))
            for position, variable in enumerate(variables)
            if len(variable.values) > 1 and variable.name != held
        }
        self.points = np.tile(np.array(self.origin, dtype=float), (size, 1))
        places, aims = self.low + self.span * self.rng.random((2, size, len(self.ranged)))
        self.points[1:, self.ranged] = places[1:]
        self.velocity = aims - places
        self.velocity[0] = 0.0  # The user's own design starts at rest.
        for position in self.bit_velocity:
            self.points[1:, position] = self.rng.integers(
                len(variables[position].values), size=size - 1
            )

    def _coded(self, position: int, coordinate: float) -> float:
        axis = self.axes[position]
        if self.delta is None or axis.variable.values:
            return axis.coded(coordinate)
        return axis.on_mesh(axis.snap(coordinate, self.origin[position], self.delta))

    def _evaluate(self, generation: int) -> Floats:
        designs = [
            [self._coded(*pair) for pair in enumerate(point)] for point in self.points.tolist()
        ]
        rows = self.search.rows(np.array(designs))
        for row in rows.tolist():
            self.search.report("iteration", row, f"Generation {generation}.")
        return self.search.archive.scores[rows].merit()

    def _pull(self, here: Floats, personal_best: Floats, leader: Floats) -> Floats:
        # The pull is the randomly weighted sum of the ways to a particle's own best and its
        # leader's.
        cognitive, social = self.rng.random((2, *here.shape))
        options = self.options
        pull: Floats = options.cognitive * cognitive * (personal_best - here)
        pull += options.social * social * (leader - here)
        return pull

    def _fly(
        self, personal_best: Floats, leader: Floats, generation: int, damping: Damping
    ) -> None:
        # Update the velocities of the variables with a range, and move the particles by them.
        here = self.points[:, self.ranged]
        pull = self._pull(here, personal_best[:, self.ranged], leader[:, self.ranged])
        # Without a limit of the user's, one that only keeps the numbers finite.
        limit = self.span * (self.options.max_velocity if self.options.max_velocity > 0 else 1e6)
        self.velocity = np.clip(damping(generation, self.velocity, pull), -limit, limit)
        # A particle that would leave the range is mirrored back into it.
        there, span = here + self.velocity, np.where(self.span > 0, self.span, 1.0)
        mirrored = self.low + span - np.abs((there - self.low) % (2 * span) - span)
        mirrored = np.where(self.wraps, self.low + (there - self.low) % span, mirrored)
        inside = (self.low <= there) & (there <= self.low + self.span)
        self.points[:, self.ranged] = np.where(inside, there, mirrored)

    def _flip(self, personal_best: Floats, leader: Floats) -> None:
        """Update the bit velocities of the listed variables, and draw their new values.

        A bit is 1 with a probability that is the logistic function of its velocity.
        """
        limit = min(self.options.max_velocity_discrete, 500)
        for position, velocity in self.bit_velocity.items():
            codes = [
                _to_gray_code(points[:, position], velocity.shape[1])
                for points in (self.points, personal_best, leader)
            ]
            velocity[:] = np.clip(velocity + self._pull(*codes), -limit, limit)
            # A code past the end of the list is drawn again.
            waiting = np.ones(len(velocity), dtype=bool)
            for _ in range(_REDRAWS):
                drawn = _from_gray_code(
                    self.rng.random(velocity.shape) < 1 / (1 + np.exp(-velocity))
                )
                taken = waiting & (drawn <= self.axes[position].high)
                self.points[taken, position] = drawn[taken]
                waiting &= ~taken
                if not waiting.any():
                    break

    def run(self, damping: Damping) -> None:
        personal_best, personal_best_costs = self.points.copy(), self._evaluate(1)
        for generation in range(1, self.options.generations):
            leader = personal_best[_leaders(personal_best_costs, self.options)]
            self._fly(personal_best, leader, generation, damping)
            self._flip(personal_best, leader)
            costs = self._evaluate(generation + 1)
            better = costs < personal_best_costs
            personal_best[better], personal_best_costs[better] = self.points[better], costs[better]


def _constriction_damping(options: ConstrictionOptions) -> Damping:
    # Clerc and Kennedy's coefficient, times the user's own factor, scales the whole new velocity.
    total, factor = options.cognitive + options.social, options.constriction
    if total > 4:
        factor *= 2 / abs(2 - total - math.sqrt(total**2 - 4 * total))
    return lambda generation, velocity, pull: factor * (velocity + pull)


def inertia(search: Search, options: InertiaOptions) -> None:
    def damping(generation: int, velocity: Floats, pull: Floats) -> Floats:
        # The inertia weight falls linearly from its first value to its last.
        fall = (options.first_inertia - options.last_inertia) * generation / options.generations
        return (options.first_inertia - fall) * velocity + pull

    with until_converged(search):
        _Swarm(search, options).run(damping)


def constriction(search: Search, options: ConstrictionOptions | MeshSwarmOptions) -> None:
    """Run the constricted swarm. With a mesh, each particle is evaluated at its nearest point."""
    with until_converged(search):
        _Swarm(search, options).run(_constriction_damping(options))


def then_hooke_jeeves(search: Search, options: HybridOptions) -> None:
    """Run the swarm on a mesh, then Hooke-Jeeves from its best design with listed values frozen."""
    with until_converged(search):
        # The stage variable is not searched: Hooke-Jeeves advances it as it refines its mesh.
        _Swarm(search, options, held=options.stage).run(_constriction_damping(options))
        row, pattern = search.best(), PatternSearch(search, options, leaps=True)
        if not search.archive.scores.failed[row]:
            search.report("minimum", row, "Minimum point.")
            search.report("iteration", row, "Minimum point of initialization.")
        # `free` holds the positions of the variables that Hooke-Jeeves may move.
        pattern.free = [
            position for position in pattern.free if not search.space.variables[position].values
        ]
        if pattern.free:
            pattern.run(search.archive.designs[row])
