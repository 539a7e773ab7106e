"""Distributions, samples of them, statistics over the samples, and Sobol indices."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy  # `scipy.stats` loads on first use, which takes half a second.
from numpy.typing import NDArray

from solvarme.optimizer.space import Floats, Variable

CUT_SD = 4.0
"""Bell curves end this many standard deviations out, so that every input has extremes to check."""

STATISTIC = re.compile(r"mean|sd|p[1-9]\d?")

Quantile = Callable[[Floats], NDArray[Any]]
"""A distribution, as a function from shares to the values below which those shares lie."""


def _fixed(value: float) -> Quantile:
    return lambda shares: np.full(len(shares), float(value))


def uniform(low: float, high: float) -> Quantile:
    return lambda shares: np.minimum(low + shares * (high - low), high)


def triangular(low: float, mode: float, high: float) -> Quantile:
    if low == high:
        return _fixed(low)
    shape = scipy.stats.triang((mode - low) / (high - low), low, high - low)
    return lambda shares: np.clip(shape.ppf(shares), low, high)


def normal(mean: float, sd: float, low: float = -math.inf, high: float = math.inf) -> Quantile:
    """Return a bell curve cut at `low` and `high`. `mean` and `sd` are those before the cut."""
    if sd == 0 or low == high:
        return _fixed(mean)
    ends = max((low - mean) / sd, -CUT_SD), min((high - mean) / sd, CUT_SD)
    return lambda shares: np.clip(scipy.stats.truncnorm.ppf(shares, *ends, mean, sd), low, high)


def lognormal(mean: float, sd: float, low: float = 0.0, high: float = math.inf) -> Quantile:
    """Return a log-normal curve. `mean` and `sd` are those of the value, not of its logarithm."""
    if sd == 0 or low == high:
        return _fixed(mean)
    variance = math.log1p((sd / mean) ** 2)
    ends = (math.log(end) if end > 0 else -math.inf for end in (low, high))
    logarithm = normal(math.log(mean) - variance / 2, math.sqrt(variance), *ends)
    return lambda shares: np.clip(np.exp(logarithm(shares)), low, high)


def listed(values: Sequence[Any], weights: Sequence[float] | None = None) -> Quantile:
    # Each value takes a part of 0 to 1 by its weight. `decode` turns positions into the values.
    edges = np.cumsum(weights or np.ones(len(values)))
    decode = Variable("", values=tuple(values)).decode
    return lambda shares: decode(
        np.searchsorted(edges[:-1] / edges[-1], shares, "right").astype(float)
    )


def draw(count: int, dimensions: int, seed: int) -> Floats:
    """Spread `count` points evenly over the unit cube, by a scrambled Sobol sequence."""
    sequence = scipy.stats.qmc.Sobol(dimensions, rng=np.random.default_rng(seed))
    return np.asarray(sequence.random_base2(math.ceil(math.log2(count)))[:count])


def statistic(name: str, samples: Floats, lacking_is_low: bool = False) -> Floats:
    """Compute `mean`, `sd` or a percentile such as `p90` over the last axis.

    `p90` is the value that 90% of the samples do not exceed. Between samples it is interpolated, as
    in NumPy and spreadsheets. A sample without a value, such as a payback that never comes, counts
    as above all others, unless `lacking_is_low`.
    """
    if name in ("mean", "sd"):
        # Taken from the first sample, so that equal samples give exactly their value, and zero.
        offsets = samples - samples[..., :1]
        if name == "sd":
            return np.asarray(offsets.std(axis=-1))
        return np.asarray(samples[..., 0] + offsets.mean(axis=-1))
    position = int(name[1:]) * (samples.shape[-1] - 1) / 100
    ordered = (
        -np.sort(-samples, axis=-1)[..., ::-1] if lacking_is_low else np.sort(samples, axis=-1)
    )
    below, above = ordered[..., math.floor(position)], ordered[..., math.ceil(position)]
    return np.asarray(below + (above - below) * (position % 1))


def sobol_indices(
    function: Callable[[Floats], Floats], dimensions: int, count: int, seed: int
) -> tuple[Floats, Floats]:
    """Estimate the first-order and the total indices, by Saltelli's scheme of 2010.

    Each has the shape (outputs, dimensions). `function` maps rows of the unit cube to (outputs,
    rows), and is asked for `count`, a power of two, times `dimensions + 2` of them. An output that
    is constant or has gaps gets NaN.
    """
    points = draw(count, 2 * dimensions, seed + 1)
    first, second = points[:, :dimensions], points[:, dimensions:]
    crossed = [np.where(np.arange(dimensions) == i, second, first) for i in range(dimensions)]
    outputs = function(np.concatenate([first, second, *crossed]))
    spread = np.ptp(outputs, axis=1)
    varies = spread > 1e-9 * np.abs(outputs).max(axis=1)
    indices = np.full((2, len(outputs), dimensions), np.nan)
    if dimensions == 1:
        indices[:, varies] = 1.0
    elif varies.any():
        # SciPy wants the outputs at `first` (A), at `second` (B) and at each crossed sample (AB).
        parts = np.moveaxis(outputs[varies].reshape(-1, dimensions + 2, count), 1, 0)
        estimate = scipy.stats.sobol_indices(
            func={"f_A": parts[0], "f_B": parts[1], "f_AB": parts[2:]}, n=count
        )
        indices[:, varies] = np.reshape(
            [estimate.first_order, estimate.total_order], (2, -1, dimensions)
        )
    # An estimate can stray a little outside what a share can be.
    return np.clip(indices[0], 0, 1), np.clip(indices[1], 0, 1)
