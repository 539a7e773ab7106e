"""Optuna's TPE and NSGA-II samplers, asked for fixed batches.

Optuna sees the unit cube, where each variable runs from 0 to 1, widened by `MARGIN` so that it can
land exactly on a bound. `search.evaluate_unit` scores such points and keeps the results.
`search.remaining` is the number of evaluations left. A design's `violation` is zero if it meets all
constraints.
"""

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution

from solvarme.optimizer.algorithms.options import Options, PopulationOptions
from solvarme.optimizer.algorithms.sampling import MARGIN, population_size
from solvarme.optimizer.problem import WORST_EXCESS
from solvarme.optimizer.search import Search
from solvarme.optimizer.space import Variable

_TPE_BATCH = 8


def _distribution(variable: Variable) -> BaseDistribution:
    if variable.values:
        # The choices are the listed values' places from 0 to 1. For a list, `levels` ignores the 0.
        return CategoricalDistribution(variable.to_unit(variable.levels(0)).tolist())
    return FloatDistribution(-MARGIN, 1 + MARGIN)


def _sample(search: Search, sampler: optuna.samplers.BaseSampler, batch: int) -> None:
    """Evaluate the designs that a sampler proposes, `batch` at a time.

    The sampler learns from a study in memory; the stored record is written separately.
    """
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(
        directions=["minimize"] * len(search.problem.objectives), sampler=sampler
    )
    distributions = {variable.name: _distribution(variable) for variable in search.space.variables}
    # Repeated designs are free, but each trial slows the sampler, so trials are limited too.
    for _ in range(2 * search.remaining // batch + 1):
        trials = [study.ask(distributions) for _ in range(batch)]
        points = [[trial.params[name] for name in distributions] for trial in trials]
        scores = search.evaluate_unit(np.array(points))
        # A failed design has infinite costs, which become the huge but finite `WORST_EXCESS`.
        costs = np.clip(scores.costs, -WORST_EXCESS, WORST_EXCESS)
        for trial, cost, violation in zip(trials, costs, scores.violation, strict=True):
            trial.set_constraint("violation", float(violation))
            study.tell(trial, cost.tolist())


def tpe(search: Search, options: Options) -> None:
    seed = int(search.rng.integers(2**31))
    _sample(search, optuna.samplers.TPESampler(seed=seed, n_startup_trials=16), _TPE_BATCH)


def nsga2(search: Search, options: PopulationOptions) -> None:
    seed = int(search.rng.integers(2**31))
    size = options.population or population_size(search, usual=64)
    _sample(search, optuna.samplers.NSGAIISampler(population_size=size, seed=seed), size)
