"""GenOpt's Mesh and Parametric: designs that are fixed in advance, and run in GenOpt's order.

`search.rows` evaluates designs and returns their rows in the archive of all results, and
`search.report` passes a comment on a row to GenOpt's listing files. A variable's `levels` are all
its values if it is discrete, and else `options.points` values across its range.
"""

import numpy as np

from solvarme.optimizer.algorithms.classic_options import MeshOptions, ParametricOptions
from solvarme.optimizer.search import SUCCESSFUL, Search
from solvarme.optimizer.space import Floats


def _evaluate_in_order(
    search: Search, designs: Floats, options: MeshOptions, first_comment: str
) -> None:
    """Evaluate and report the designs in order.

    Slow designs go in small batches, so that the record grows and an error is seen soon.

    `search.at_once` is the number of designs that can run side by side. The first design is listed
    with `first_comment`, and the others as successful.
    """
    size = search.at_once if options.stop_at_error else 16 * search.at_once
    for start in range(0, len(designs), size):
        rows = search.rows(designs[start : start + size])
        for number, row in enumerate(rows.tolist(), start):
            search.report("iteration", row, SUCCESSFUL if number else first_comment)
        if options.stop_at_error and search.archive.scores[rows].failed.any():
            search.notes.append(
                f"the search stopped at a failed design, after {start + len(rows):,} of "
                f"{len(designs):,}, because of algorithm.stop_at_error (GenOpt's StopAtError)"
            )
            search.report("error", int(rows[-1]), "")
            return


def mesh(search: Search, options: MeshOptions) -> None:
    """Evaluate every combination, with the first variable changing fastest."""
    levels = [variable.levels(options.points) for variable in search.space.variables]
    columns = np.meshgrid(*levels[::-1], indexing="ij", copy=False)[::-1]
    _evaluate_in_order(
        search, np.stack(columns, axis=-1).reshape(-1, len(levels)), options, SUCCESSFUL
    )


def parametric(search: Search, options: ParametricOptions) -> None:
    """Vary one variable at a time, with the others at their start."""
    parts = []
    for position, variable in enumerate(search.space.variables):
        # A variable with a single value has nothing to vary.
        if variable.count != 1:
            levels = options.values.get(variable.name) or variable.levels(options.points)
            parts.append(np.tile(search.start, (len(levels), 1)))
            parts[-1][:, position] = levels
    _evaluate_in_order(search, np.vstack(parts or [search.start]), options, "Initial point.")
