"""GenOpt's Mesh and Parametric: designs fixed in advance, in its order."""

import numpy as np

from solvarme.optimizer.algorithms.classic_options import MeshOptions, ParametricOptions
from solvarme.optimizer.search import SUCCESSFUL, Search
from solvarme.optimizer.space import Floats


def _evaluate_in_order(
    search: Search, designs: Floats, options: MeshOptions, first_comment: str
) -> None:
    """Evaluate and report the designs in order.

    Slow designs go in small batches, so that the record grows and an error is seen soon.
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
        if variable.count != 1:
            levels = options.values.get(variable.name) or variable.levels(options.points)
            parts.append(np.tile(search.start, (len(levels), 1)))
            parts[-1][:, position] = levels
    _evaluate_in_order(search, np.vstack(parts or [search.start]), options, "Initial point.")
