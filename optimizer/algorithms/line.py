"""Golden section and Fibonacci search along one variable (Kiefer 1953).

Places on the line are shares of the variable's range, from 0 to 1. `search.rows` evaluates designs
and returns their rows in the archive of all results. The cost compared is the merit, which is huge
for an infeasible or failed design. `search.report` passes a comment on a row to GenOpt's listing
files. `options.interval_reduction` is the share of the range to which the interval must shrink.
"""

import math

import numpy as np

from solvarme.optimizer.algorithms.classic_options import FibonacciOptions, GoldenSectionOptions
from solvarme.optimizer.external.numbers import java_text
from solvarme.optimizer.search import Search

_GOLDEN = (math.sqrt(5) - 1) / 2
# By then the interval is as short as a float can tell.
_MOST_EVALUATIONS = 70


def _narrow_interval(search: Search, shares: list[float], difference: float | None = None) -> None:
    """Narrow the interval around the minimum of the one free variable, and report it.

    The interval runs from `low` to `high`, and has the inner points `left` and `right`. `shares`
    are parts of the whole range that place the points: the first two from its lower end, and each
    later one from the interval's nearer end. The search ends early once the best inner point and
    the best end differ by less than `difference` in cost.
    """
    variables = search.space.variables
    # The free variable is the one that can take more than one value.
    position = next((index for index, variable in enumerate(variables) if variable.count != 1), 0)
    variable = variables[position]

    def costs(*units: float) -> list[float]:
        designs = np.tile(search.start, (len(units), 1))
        designs[:, position] = variable.from_unit(np.array(units))
        rows = search.rows(designs)
        for row in rows.tolist():
            search.report("trial", row, "Linesearch.")
        return list(search.archive.scores[rows].merit())

    low, left, right, high = 0.0, shares[1], shares[0], 1.0
    left_cost, right_cost = costs(left, right)
    low_cost = high_cost = math.inf
    # The last pass narrows the interval without placing a new point.
    for share in [*shares[2:], None]:
        if difference and abs(min(low_cost, high_cost) - min(left_cost, right_cost)) < difference:
            break
        if right_cost < left_cost:
            low, low_cost, left, left_cost = left, left_cost, right, right_cost
            if share:
                right = high - share
                (right_cost,) = costs(right)
        else:
            high, high_cost, right, right_cost = right, right_cost, left, left_cost
            if share:
                left = low + share
                (left_cost,) = costs(left)

    # Stay just below 1, where a periodic variable would wrap back to its lower end.
    start, end = (variable.from_unit(np.array([min(unit, 1 - 1e-16)]))[0] for unit in (low, high))
    figures = {
        "Lower border of uncertainty interval": start,
        "Upper border of uncertainty interval": end,
        "Mid point of uncertainty interval": (start + end) / 2,
        "Length of uncertainty interval": end - start,
        "Normalized reduction of uncertainty interval": high - low,
    }
    lines = [f"{name:<44}: {java_text(value)}" for name, value in figures.items()]
    search.report("overview", search.best(), "\n".join(lines))


def _evaluations_allowed(search: Search, wanted: int | None) -> int:
    """Return `wanted`, or the most if it is None, cut to the remaining budget but at least 2.

    If the budget falls short of `wanted`, the user gets a note.
    """
    if wanted and wanted > search.remaining:
        search.notes.append(
            f"the interval reduction takes {wanted} evaluations, and only {search.remaining} were "
            "allowed; raise algorithm.evaluations (GenOpt's MaxIte)"
        )
    return max(min(wanted or _MOST_EVALUATIONS, _MOST_EVALUATIONS, search.remaining), 2)


def golden_section(search: Search, options: GoldenSectionOptions) -> None:
    reduction = options.interval_reduction
    # Each evaluation after the first shrinks the interval by the golden ratio.
    wanted = math.ceil(math.log(reduction, _GOLDEN)) + 1 if reduction else None
    shares = [_GOLDEN ** (power + 1) for power in range(_evaluations_allowed(search, wanted))]
    _narrow_interval(search, shares, options.cost_difference)


def fibonacci(search: Search, options: FibonacciOptions) -> None:
    numbers = [1, 2]
    while len(numbers) <= _MOST_EVALUATIONS:
        numbers.append(numbers[-1] + numbers[-2])
    reduction = options.interval_reduction
    # The last interval is the range divided by the largest Fibonacci number that is used.
    wanted = sum(number * reduction < 1 for number in numbers) if reduction else None
    *parts, whole = numbers[: _evaluations_allowed(search, wanted) + 1]
    _narrow_interval(search, [part / whole for part in reversed(parts)])
