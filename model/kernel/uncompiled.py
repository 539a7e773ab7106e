"""Runs a kernel as plain Python, for a debugger. `NUMBA_DISABLE_JIT=1` turns this on."""

from collections.abc import Callable
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel.block import LANES

LANES_IN_USE = ContextVar("lanes_in_use", default=LANES)
"""How many lanes a loop over `lanes()` visits in plain Python."""

# The log of a single design's steps keeps a sum of its own in the second lane.
_LEAST_LANES = 2


def _as_objects(records: NDArray[np.void]) -> NDArray[np.object_]:
    """Turn each record into an object with attributes, as numba reads it.

    Its lanes are views of the record. Its single numbers, such as flags, are copies.
    """
    objects, names = np.empty(records.shape, object), records.dtype.names or ()
    for index, record in np.ndenumerate(records):
        objects[index] = SimpleNamespace(**{name: record[name] for name in names})
    return objects


def _copy_numbers_back(objects: NDArray[np.object_], records: NDArray[np.void]) -> None:
    """Write the single numbers that the kernel has changed in the objects into their records."""
    for name in records.dtype.names or ():
        if not records.dtype[name].shape:
            numbers = np.reshape([getattr(record, name) for record in objects.flat], records.shape)
            if (numbers != records[name]).any():
                records[name] = numbers


def _count_lanes_in_use(tables: list[NDArray[Any]]) -> int:
    """Count a block's lanes up to its last design, copies of which fill the lanes after it."""
    differs_from_last = np.zeros(LANES, bool)
    for table in tables:
        differs_from_last |= (table != table[..., -1:]).reshape(-1, LANES).any(axis=0)
    return max(int(np.flatnonzero(differs_from_last).max(initial=-1)) + 2, _LEAST_LANES)


def run(kernel: Callable[..., Any], *arguments: Any) -> Any:
    """Call a kernel's Python function with the arguments that its compiled form would get.

    Lanes that only repeat the last design are skipped and filled in afterwards. That makes a
    single design about ten times faster.
    """
    records_at = {
        position: argument
        for position, argument in enumerate(arguments)
        if isinstance(argument, np.ndarray) and argument.dtype.names
    }
    lane_tables = [
        records[name]
        for records in records_at.values()
        for name in records.dtype.names
        if records.dtype[name].shape[-1:] == (LANES,)
    ]
    objects_at = {position: _as_objects(records) for position, records in records_at.items()}
    in_use = _count_lanes_in_use(lane_tables)
    token = LANES_IN_USE.set(in_use)
    try:
        with np.errstate(all="ignore"):  # The kernel works out values that it then discards.
            result = kernel(*(dict(enumerate(arguments)) | objects_at).values())
    finally:
        LANES_IN_USE.reset(token)
    for position, records in records_at.items():
        _copy_numbers_back(objects_at[position], records)
    for table in lane_tables:
        table[..., in_use:] = table[..., in_use - 1 : in_use]
    return result
