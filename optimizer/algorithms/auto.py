"""The algorithm `auto`, which a study uses unless it names another.

For one objective it finds several local optima, and so the best of them. For several objectives it
first finds each one's optimum, and then the Pareto front between those ends.

`search.archive` holds every evaluated design, and a row is an index into it. `search.rows`
evaluates designs and returns their rows. `search.remaining` is the budget of evaluations that is
left, and `with search.at_most(n)` leaves its block after n of them. `search.optima` collects the
rows where local searches ended.

A design's merit is one number, of which less is better: its cost if it is feasible, and else a huge
one. `objective` is the index of the objective that gives the cost. A point is a design in the unit
cube, where each variable runs from 0 to 1. A basin is the region around one local optimum.
`descend` evolves a small population within `radius` of each given row, and overwrites that row with
the best that it finds. A round is one pass of exploring and refining, whose phases each get a share
of `round_budget` evaluations.
"""

from itertools import count

import numpy as np

from solvarme.optimizer.algorithms.evolution import evolve
from solvarme.optimizer.algorithms.islands import descend
from solvarme.optimizer.algorithms.options import AutoOptions, GridOptions
from solvarme.optimizer.algorithms.polish import best_since, polish_row
from solvarme.optimizer.algorithms.sampling import MARGIN, grid, population_size, sobol_points
from solvarme.optimizer.fronts import front_rows, thin
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Floats, Rows

# Puts a tenth of a sample on each bound, where the designs that omit a part lie.
_SAMPLE_MARGIN = 0.125
_MAX_BASINS, _LEADERS = 6, 4
_EVALUATIONS_PER_BASIN = 120
_ROUND_PER_VARIABLE = 300
# A search has converged when a round that starts afresh gains less than this share.
_NO_GAIN = 3e-4
# A larger budget asks for a more thorough search, so it uses at least this share.
_LEAST_SHARE = 0.2


def auto(search: Search, options: AutoOptions) -> None:
    """Search the whole grid if the budget allows. Otherwise search in rounds, or for a front.

    For a front, each objective first gets a round of its own, which finds that end.
    """
    budget, objectives = search.remaining, len(search.problem.objectives)
    # The number of possible designs is infinite if any variable is continuous.
    if search.space.size() <= budget:
        grid(search, GridOptions())
        return
    round_budget = min(budget, max(_ROUND_PER_VARIABLE * max(len(search.space), 3), budget // 10))
    if objectives == 1:
        search.converged = _optimise(search, round_budget, may_stop=options.stop_when_converged)
        return

    # Leave most of the budget for the front between the ends.
    round_budget = min(round_budget, int(0.3 * budget / objectives))
    sample = _sample(search, 0.2 * round_budget)
    for objective in range(objectives):
        with search.at_most(1.3 * round_budget):
            _descend_from(search, sample, objective, 0.5 * round_budget)
            _refine(search, search.archive.scores.best(objective), objective, round_budget)
    _spread_front(search)


def _spread_front(search: Search) -> None:
    """Spend the rest of the budget on the front, starting from the best designs so far."""
    size, scores = population_size(search, usual=128), search.archive.scores
    # Seed the population with up to `size` rows spread along the front so far. The best row is
    # added, since the front is empty while no design is feasible.
    rows = np.append(thin(front_rows(scores), size), scores.best())
    known = search.space.to_unit(search.archive.designs[rows])
    # `MARGIN` widens the unit cube a little, so that some points land exactly on a bound.
    population = np.vstack([known, sobol_points(search, size, MARGIN)])
    # Two objectives get NSGA-II, and more get NSGA-III. Both are imported late: pymoo loads slowly.
    if len(search.problem.objectives) == 2:
        from solvarme.optimizer.algorithms.two_objectives import evolve_front

        evolve_front(search, size, population)
    else:
        from solvarme.optimizer.algorithms.with_pymoo import nsga3_from

        nsga3_from(search, size, population)


def _optimise(search: Search, round_budget: int, *, may_stop: bool) -> bool:
    """Search for one objective in rounds, and return whether they converged.

    A round descends from a fresh sample, and refines the result. Every second round from the third
    on uses differential evolution instead of the descent.

    With `may_stop`, the search ends early once a round gains almost nothing on a feasible design,
    and `_LEAST_SHARE` of the budget is spent. Only then is the result True.
    """
    budget = search.remaining
    last_merit = np.inf
    for round_number in count():
        first_row = len(search.archive)
        if round_number < 2 or round_number % 2:
            _descend_from(
                search,
                _sample(search, 0.2 * round_budget),
                objective=0,
                evaluations=0.5 * round_budget,
            )
        else:
            with search.at_most(min(2 * round_budget, 0.7 * search.remaining)):
                population = sobol_points(search, population_size(search, usual=64), MARGIN)
                evolve(search, population, tolerance=1e-4)
            if len(search.archive) > first_row:
                # The evolution's optimum is the best of the rows that this round has added.
                search.optima.append(
                    best_since(search, row=first_row, first_row=first_row, objective=0)
                )
        _refine(
            search,
            search.optima[-1] if search.optima else search.best(),
            objective=0,
            round_budget=round_budget,
        )
        best = search.archive.scores[np.array([search.best()])]
        settled = best.feasible[0] and last_merit - best.merit()[0] <= _NO_GAIN * abs(
            best.merit()[0]
        )
        if may_stop and settled and 0 < search.remaining <= (1 - _LEAST_SHARE) * budget:
            return True
        if len(search.archive) == first_row or not search.remaining:
            break
        last_merit = best.merit()[0]
    return False


def _sample(search: Search, size: float) -> Rows:
    """Evaluate about `size` evenly spread designs (a Sobol sample), and return their rows.

    The search's first sample also holds `search.start`, the user's own design.
    """
    designs = search.space.from_unit(sobol_points(search, max(int(size), 8), _SAMPLE_MARGIN))
    return search.rows(designs if len(search.archive) else np.vstack([search.start, designs]))


def _descend_from(search: Search, sample: Rows, objective: int, evaluations: float) -> None:
    """Descend into the most promising basins of a sample, and add their ends to the optima.

    The first descent may spend `evaluations`, and a second from its best ends 80% of that. The ends
    are added worst first, so the last of `search.optima` is the best of them.
    """
    ranked = sample[np.argsort(search.archive.scores[sample].merit(objective), kind="stable")]
    # Only the better half can start a descent. The cap bounds the work of comparing all pairs.
    ranked = ranked[: min(max(len(ranked) // 2, 8), 1024)]
    basins = int(np.clip(evaluations // _EVALUATIONS_PER_BASIN, 1, _MAX_BASINS))
    points = search.space.to_unit(search.archive.designs[ranked])
    ends = ranked[_most_promising_first(search, points)[:basins]]
    # A population gets about seven generations, and its size is a multiple of 16 if it can be.
    size = int(np.clip(evaluations // basins // 7 // 16 * 16, 8, 64))
    with search.at_most(evaluations):
        descend(search, ends, objective, size=size, radius=0.15, tolerance=1e-5)
    # So early, a near tie may still go either way. The leaders go on, in a smaller space.
    leaders = np.argsort(search.archive.scores[ends].merit(objective), kind="stable")[:_LEADERS]
    further = ends[leaders]
    with search.at_most(0.8 * evaluations):
        descend(search, further, objective, size=size, radius=0.08, tolerance=1e-5)
    ends[leaders] = further
    worst_first = np.argsort(-search.archive.scores[ends].merit(objective), kind="stable")
    search.optima += ends[worst_first].tolist()


def _most_promising_first(search: Search, points: Floats) -> list[int]:
    """Order the positions of points, which come best first, by distance from any better point.

    A point far from all better ones lies in a basin of its own: nearest-better clustering (Preuss).
    """
    # A gap is the squared distance to the nearest better point. The best point has none.
    gaps = [np.inf]
    for position in range(1, len(points)):
        gaps.append((search.space.offsets(points[position], points[:position]) ** 2).sum(1).min())
    # Among equally lonely points, the better is the likelier to hold an optimum that matters.
    promise = np.array(gaps) / np.sqrt(np.arange(len(points)) + 10)
    return [int(position) for position in np.argsort(-promise, kind="stable")]


def _scan(search: Search, objective: int, evaluations: float) -> None:
    """Move each variable of the best design across its whole range, bounds included.

    The others stay as they are. The designs, about `evaluations` in all, go into the archive.
    """
    shares = np.linspace(0, 1, int(np.clip(evaluations // len(search.space), 2, 32)))
    best = search.archive.designs[search.archive.scores.best(objective)]
    designs = np.tile(best, (len(search.space), len(shares), 1))
    for position, variable in enumerate(search.space.variables):
        designs[position, :, position] = variable.from_unit(shares)
    search.evaluate(np.concatenate(designs))


def _refine(search: Search, row: int, objective: int, round_budget: int) -> None:
    """Descend closely around `row`, a round's best, and add the end to the optima.

    If the row is the best of the whole search, it is scanned first. If the descent ends on the best
    of the whole search, that is polished.
    """
    if row == search.archive.scores.best(objective):
        _scan(search, objective, 0.08 * round_budget)
        row = search.archive.scores.best(objective)
    first_row, ends = len(search.archive), np.array([row])
    size = 32 if round_budget >= 1000 else 8
    with search.at_most(0.15 * round_budget):
        descend(search, ends, objective, size=size, radius=0.02, tolerance=1e-6)
    search.optima.append(int(ends[0]))
    # `best_since` gives the best among `row` and the rows that the descent has added.
    if best_since(search, row, first_row, objective) == search.archive.scores.best(objective):
        _polish_best(search, objective, round_budget)


def _polish_best(search: Search, objective: int, round_budget: int) -> None:
    """Polish the best design with SLSQP, a gradient method, until it gains no more.

    Only slopes can follow a narrow valley through many variables.
    """
    scores = search.archive.scores
    while True:
        before = scores.merit(objective).min()
        with search.at_most(0.3 * round_budget):
            polish_row(search, scores.best(objective), objective, iterations=60, tolerance=1e-6)
        scores = search.archive.scores
        if before - scores.merit(objective).min() <= _NO_GAIN * abs(before):
            return
