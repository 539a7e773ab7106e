"""Lays designs out in blocks, and moves them from one block to another.

A block is `LANES` designs that run side by side, each in its own lane. Its state is held in numpy
records. A record begins with rows of `LANES` cells, one row for each quantity, and ends with flags:
64-bit integers that hold for the whole block. `Designs` are indices of designs. `LaneValues` map a
quantity's name to one value for all designs, or to an array whose last axis is the design.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel.block import LANES, Real
from solvarme.model.kernel.packing import Packed
from solvarme.model.kernel.records.declaring import LaneValues, RecordType
from solvarme.model.kernel.records.field import FIELD
from solvarme.model.kernel.records.plant import PLANT
from solvarme.model.kernel.records.producer import PRODUCER
from solvarme.model.kernel.records.store import SECTION, STORE

Records = NDArray[np.void]
Designs = NDArray[np.intp]


class Blocks(NamedTuple):
    """The records of a run. The first axis is the block; a second is the part, such as a field."""

    plants: Records
    fields: Records
    producers: Records
    stores: Records
    sections: Records


def _aligned_zeros(shape: tuple[int, ...], dtype: np.dtype[np.void]) -> Records:
    """Return records of zeros that begin on a cache line of 64 bytes."""
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def _in_blocks(designs: Designs) -> Designs:
    """Arrange designs by block and lane. The last design fills the lanes that are left over."""
    return np.concatenate([designs, np.full(-len(designs) % LANES, designs[-1])]).reshape(-1, LANES)


def _fill(records: Records, lanes: LaneValues, chosen: Designs) -> None:
    """Write the values of the `chosen` designs, by block and lane, into a record for each block."""
    for name, value in lanes.items():
        if getattr(value, "ndim", 0):
            records[name] = value[..., chosen].swapaxes(0, -2)
        elif value:
            records[name] = value


def lay_out(packed: Packed, designs: Designs, real: Real = np.float64) -> Blocks:
    """Make the records with which these designs start their run, in the precision `real`.

    `packed` holds the starting values of all designs, for each part of the plant.
    """
    chosen = _in_blocks(designs)

    def records_of(parts: list[LaneValues], kind: RecordType) -> Records:
        records = _aligned_zeros((len(chosen), len(parts)), kind.dtypes[real])
        for position, lanes in enumerate(parts):
            _fill(records[:, position], lanes, chosen)
        return records

    return Blocks(
        records_of([packed.plant], PLANT).reshape(-1),
        records_of(packed.fields, FIELD),
        records_of(packed.producers, PRODUCER),
        records_of([packed.store], STORE).reshape(-1),
        records_of(packed.sections, SECTION),
    )


def _rows_and_flags(records: Records) -> tuple[NDArray[Any], NDArray[np.uint8]]:
    """Return two views of records: their cells by block, lane, part and row, and their flags."""
    kinds: Any = records.dtype.fields
    flags_at = min(at for kind, at, *_ in kinds.values() if kind.base == np.int64)
    raw = records.reshape(len(records), records.size // len(records), 1).view(np.uint8)
    row = records.dtype[0]
    cells = raw[..., :flags_at].view(f"u{row.base.itemsize}")
    rows = cells.reshape(*cells.shape[:2], flags_at // row.itemsize, LANES)
    return np.moveaxis(rows, -1, 1), raw[..., flags_at:]


def regroup(blocks: Blocks, places: Designs) -> Blocks:
    """Move the designs at `places` into new blocks, with their state.

    A place is the old block's number times `LANES`, plus the lane.
    """
    block, lane = np.divmod(_in_blocks(places), LANES)

    def moved(old: Records) -> Records:
        new = _aligned_zeros((len(block), *old.shape[1:]), old.dtype)
        old_rows, old_flags = _rows_and_flags(old)
        rows, flags = _rows_and_flags(new)
        rows[...], flags[...] = old_rows[block, lane], old_flags[block[:, 0]]
        return new

    return Blocks(*map(moved, blocks))
