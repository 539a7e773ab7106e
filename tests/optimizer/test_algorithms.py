"""Problems with known answers, through the one interface."""

import signal
from contextlib import suppress

import numpy as np
import pytest

from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.algorithms.options import AutoOptions
from solvarme.optimizer.fronts import front_rows
from solvarme.optimizer.landscape import Landscape, active_bounds, active_constraints
from solvarme.optimizer.problem import Constraint, Objective, Problem
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Space, Variable

SQUARE = [Variable("x", -2, 2), Variable("y", -2, 2)]
SMALL_BUDGET = {"tpe": 64, "optuna-nsga2": 160}


def solve(name, variables, metrics, constraints=(), evaluations=None, seed=1, options=None):
    """Minimise every metric. Gives the search and its function."""
    space = Space(variables)
    known = [*metrics, *(variable.name for variable in variables)]
    problem = Problem(
        space,
        list(metrics),
        [Objective.parse(metric, known) for metric in metrics],
        [Constraint.parse(text, known) for text in constraints],
    )

    def measure(designs):
        return np.column_stack([f(**space.columns(designs)) for f in metrics.values()])

    evaluations = evaluations or SMALL_BUDGET.get(name, 600)
    search = Search(problem, measure, evaluations=evaluations, seed=seed)
    search.run(ALGORITHMS[name].bind(options))
    return search, measure


def best(search):
    row = search.archive.scores.best()
    return search.space.describe(search.archive.designs[row]), search.archive.metrics[row, 0]


def rosenbrock(x, y):
    return (1 - x) ** 2 + 100 * (y - x**2) ** 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["auto", "differential-evolution", "polish", "pso", "cma-es"])
def test_rosenbrock(name):
    search, _ = solve(name, SQUARE, {"f": rosenbrock}, evaluations=3000)
    assert best(search)[0] == pytest.approx({"x": 1, "y": 1}, abs=0.02)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_nan_on_half_of_the_space_never_wins_and_a_seed_repeats(name):
    def half(x, y):
        return np.where(x > 0.1, np.nan, (x + 1) ** 2 + y**2)

    search, again = (solve(name, SQUARE, {"f": half}, ["y >= -1"])[0] for _ in range(2))
    assert 0 <= best(search)[1] < 0.3
    assert (search.archive.scores.failed == (search.archive.designs[:, 0] > 0.1)).all()
    assert len(search.archive) <= SMALL_BUDGET.get(name, 600)
    assert np.abs(search.archive.designs).max() <= 2
    np.testing.assert_array_equal(search.archive.designs, again.archive.designs)


@pytest.mark.slow
@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_impossible_constraint_gives_the_nearest_design(name):
    search, _ = solve(name, SQUARE[:1], {"f": lambda x: x}, ["x >= 5"])
    assert not search.archive.scores.feasible.any()
    assert best(search)[0]["x"] > 1.8


@pytest.mark.parametrize("name", ALGORITHMS)
def test_ends_when_everything_fails_in_a_tiny_space(name, monkeypatch):
    monkeypatch.setattr("solvarme.optimizer.search._MAX_REPEATS", 200)
    variables = [Variable("x", values=(1, 2, 3))]
    search, _ = solve(name, variables, {"f": lambda x: x * np.nan}, evaluations=10)
    assert search.archive.scores.failed.all()
    assert 1 <= len(search.archive) <= 3


@pytest.mark.parametrize("name", ["auto", "nsga2", "nsga3"])
def test_zdt1(name):
    def second(x0, **rest):
        g = 1 + 9 * np.mean(list(rest.values()), axis=0)
        return g * (1 - np.sqrt(x0 / g))

    variables = [Variable(f"x{i}", 0, 1) for i in range(6)]
    search, _ = solve(name, variables, {"a": lambda x0, **_: x0, "b": second}, evaluations=5000)
    a, b = search.archive.metrics[front_rows(search.archive.scores)].T
    # The true front, b = 1 - sqrt(a), dominates two thirds of the unit square.
    assert np.sum(np.diff(a, append=1) * np.maximum(1 - b, 0)) == pytest.approx(2 / 3, rel=0.015)


def test_three_objectives_reach_the_unit_sphere():
    def radius(z):
        return 1 + (z - 0.5) ** 2

    metrics = {
        "a": lambda x, y, z: radius(z) * np.cos(x) * np.cos(y),
        "b": lambda x, y, z: radius(z) * np.cos(x) * np.sin(y),
        "c": lambda x, y, z: radius(z) * np.sin(x),
    }
    variables = [Variable("x", 0, np.pi / 2), Variable("y", 0, np.pi / 2), Variable("z", 0, 1)]
    search, _ = solve("auto", variables, metrics, evaluations=3000)
    front = search.archive.metrics[front_rows(search.archive.scores)]
    assert np.median(np.linalg.norm(front, axis=1)) < 1.002
    assert front.max(axis=0).min() > 0.99


@pytest.mark.parametrize("name", ["auto", "differential-evolution", "polish"])
def test_constrained_mixed_problem(name):
    def cost(x, n, scale, kind):
        price = np.array([{"a": 2.0, "b": 0.0, "c": 1.0}[item] for item in kind])
        return (x - 3) ** 2 + (n - 4.4) ** 2 + np.log10(scale / 0.01) ** 2 + price

    variables = [
        Variable("x", 0, 5),
        Variable("n", 0, 10, step=1),
        Variable("scale", 1e-4, 10, log=True),
        Variable("kind", values=("a", "b", "c")),
    ]
    search, _ = solve(name, variables, {"f": cost}, ["x + n <= 6"], evaluations=4000)
    design, value = best(search)
    assert (design["n"], design["kind"]) == (4, "b")
    assert value == pytest.approx(1 + 0.4**2, abs=1e-3)
    assert active_constraints(search.archive, search.archive.scores.best()) == ["x + n <= 6"]


def test_auto_finds_a_narrow_optimum_on_a_bound_and_lists_the_others():
    def wells(x, y):
        return 1 + np.min(
            [8 * ((x + 2) ** 2 + y**2), 0.1 + x**2 + y**2, 0.2 + (x - 1.5) ** 2 + (y - 1.5) ** 2], 0
        )

    search, measure = solve("auto", SQUARE, {"f": wells}, evaluations=8000)
    archive = search.archive
    assert active_bounds(search.space, archive.designs[archive.scores.best()]) == {"x": "lower"}
    others = Landscape(archive, measure).runners_up(search.optima)
    np.testing.assert_allclose(archive.designs[others], [[0, 0], [1.5, 1.5]], atol=0.01)


def test_the_stretch_within_one_percent_follows_the_curvature_and_wraps():
    def bowl(x, axis):
        return 1 + x**2 + np.sin(np.radians(axis - 178)) ** 2

    variables = [SQUARE[0], Variable("axis", 0, 180, wraps=True)]
    search, measure = solve("auto", variables, {"f": bowl}, evaluations=2000)
    landscape, half_width = Landscape(search.archive, measure), np.degrees(np.arcsin(0.1))
    assert landscape.profiles()[0].near_best == pytest.approx([-0.1, 0.1], abs=2e-3)
    ends = [178 - half_width, half_width - 2]
    assert landscape.profiles()[1].near_best == pytest.approx(ends, abs=0.1)
    assert landscape.runners_up(search.optima) == []


def test_a_grid_visits_each_design_once():
    variables = [Variable("x", 0, 2100, step=673.2), Variable("y", 0, 180, step=90, wraps=True)]
    search, _ = solve("grid", variables, {"f": lambda x, y: x + y})
    expected = [[x, y] for x in (0, 673.2, 1346.4, 2019.6) for y in (0, 90)]
    assert search.archive.designs.tolist() == expected


def test_an_interrupt_inside_cma_es_ends_the_search(monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("cma.CMAEvolutionStrategy.tell", interrupted)
    with pytest.raises(KeyboardInterrupt):
        solve("cma-es", SQUARE, {"f": rosenbrock})


def test_a_ctrl_c_that_any_library_swallows_ends_the_search():
    def careless(x, y):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return x + y

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve("nsga2", SQUARE, {"f": careless})
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)


def test_auto_stops_when_it_has_converged_unless_it_is_told_not_to():
    bowl = {"f": lambda x, y: 1 + (x - 0.3) ** 2 + y**2}
    for budget in (10_000, 40_000):
        search, _ = solve("auto", SQUARE, bowl, evaluations=budget)
        assert search.converged
        assert 0.2 * budget <= len(search.archive) < 0.35 * budget
        assert best(search)[1] == pytest.approx(1, abs=1e-6)
    on = AutoOptions(stop_when_converged=False)
    search, _ = solve("auto", SQUARE, bowl, evaluations=10_000, options=on)
    assert (search.converged, len(search.archive)) == (False, 10_000)


def test_auto_has_not_converged_while_nothing_is_feasible():
    search, _ = solve("auto", SQUARE, {"f": rosenbrock}, ["x >= 5"], evaluations=5000)
    assert not search.converged


@pytest.mark.parametrize("seed", range(5))
def test_auto_finds_the_lowest_of_many_valleys(seed):
    def rastrigin(**xs):
        return 1 + sum((x - 0.7) ** 2 + 1 - np.cos(2 * np.pi * (x - 0.7)) for x in xs.values())

    variables = [Variable(f"x{i}", -4, 4) for i in range(4)]
    search, _ = solve("auto", variables, {"f": rastrigin}, evaluations=20_000, seed=seed)
    assert best(search)[1] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_auto_follows_a_narrow_valley_through_many_variables_before_it_stops(seed):
    def chain(**xs):
        x = np.array(list(xs.values()))
        return 1 + rosenbrock(x[:-1], x[1:]).sum(axis=0)

    variables = [Variable(f"x{i}", 0, 2.5) for i in range(10)]
    search, _ = solve("auto", variables, {"f": chain}, evaluations=20_000, seed=seed)
    assert best(search)[1] == pytest.approx(1, rel=1e-3)


def test_a_search_whose_budget_ran_out_has_not_converged():
    search, _ = solve("auto", SQUARE, {"f": lambda x, y: 1 + 0 * x}, evaluations=50)
    assert search.converged == (len(search.archive) < 50)
