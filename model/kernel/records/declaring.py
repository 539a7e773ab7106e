"""Builds the numpy dtypes of a record from the declaration of its attributes.

Every lane lies at a constant offset in its record. That lets LLVM prove that lanes do not overlap,
and turn a loop over the designs into vector instructions.

A record holds one part of the plant for a block of `LANES` designs. A lane is one of its
quantities, with a number for each design. A period is one of the `PERIODS` equal parts of the year.
A design's cyclic year is the first that ends as it began.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvarme.model.kernel.block import LANES, PERIODS, DescribedRows, Real
from solvarme.model.kernel.units import checked

Attributes = dict[str, tuple[str, str]]
"""The unit and the meaning of each name."""
Tables = dict[tuple[int, ...], Attributes]
"""The tables of each shape. Every cell of a table is a lane."""
LaneValues = dict[str, Any]
"""What to fill a record with, by name: one value for all designs, or an array whose last axis is
the design."""


@dataclass(frozen=True)
class RecordType:
    attributes: Attributes
    dtypes: dict[Real, np.dtype[np.void]]


def declare(
    lanes: Sequence[Attributes],
    tables: Tables,
    flags: Attributes | None = None,
    index_lanes: Attributes | None = None,
) -> RecordType:
    """Declare a record. An attribute without a unit or a meaning raises a `TypeError`.

    A lane has a real number for each design, an index lane an unsigned integer for each, and a
    flag one integer for the whole block. `layout.regroup` relies on the order in memory: first
    come rows of `LANES` cells of one size, and then the flags.
    """
    flags, index_lanes = flags or {}, index_lanes or {}
    groups = (index_lanes, *lanes, *tables.values(), flags)
    attributes = {name: checked(name, entry) for group in groups for name, entry in group.items()}

    def dtype_in(real: Real) -> np.dtype[np.void]:
        unsigned = f"u{np.dtype(real).itemsize}"
        entries: list[Any] = [(name, unsigned, LANES) for name in index_lanes]
        entries += [(name, real, LANES) for group in lanes for name in group]
        entries += [(name, real, (*shape, LANES)) for shape in tables for name in tables[shape]]
        entries += [(name, np.int64) for name in flags]
        # A whole number of cache lines keeps every lane of every record on a vector boundary.
        entries += [("padding", np.int64, 8 - len(flags) % 8)]
        return np.dtype(entries, align=True)

    return RecordType(attributes, {real: dtype_in(real) for real in (np.float32, np.float64)})


def sum_tables(rows: type[DescribedRows]) -> Tables:
    """Declare the three tables in which a record sums these rows over the steps."""
    return {
        (len(rows),): {
            "total": ("by row", "The sums of the period so far."),
            "year": ("by row", "The sums of the design's cyclic year, once that is found."),
        },
        (PERIODS, len(rows)): {"periods": ("by row", "The sums of each period's latest run.")},
    }
