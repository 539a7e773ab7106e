"""Runs a kernel as plain Python, for a debugger. `NUMBA_DISABLE_JIT=1` turns this on.

A kernel's arguments include numpy records for a block of `LANES` designs. In a record, most
attributes are arrays whose last axis has a lane for each design. The others are single numbers, or
flags.
"""

from collections.abc import Callable
from contextvars import ContextVar, copy_context
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel.block import LANES

LANES_IN_USE = ContextVar("lanes_in_use", default=LANES)
"""The number of lanes that a loop over `lanes()` visits in plain Python."""


def _as_objects(records: NDArray[np.void]) -> NDArray[np.object_]:
    """Turn each record into an object with attributes, as numba reads it.

    Its lanes are views of the record. Its single numbers, such as flags, are copies.
    """
    objects, names = np.empty(records.shape, object), records.dtype.names or ()
    for index, record in np.ndenumerate(records):
        objects[index] = SimpleNamespace(**{name: record[name] for name in names})
    return objects


def _copy_numbers_back(objects: NDArray[np.object_], records: NDArray[np.void]) -> None:
    """Write the objects' single numbers, which the kernel may have changed, into their records."""
    for name in records.dtype.names or ():
        if records.flags.writeable and not records.dtype[name].shape:
            records[name].flat[:] = [getattr(record, name) for record in objects.flat]


def _count_lanes_in_use(tables: list[NDArray[Any]]) -> int:
    """Count a block's lanes up to its last design, copies of which fill the lanes after it.

    It is at least two, since the log of one design's steps keeps a sum in the second lane.
    """
    for count in range(2, LANES):
        if all((table[..., count - 1 :] == table[..., -1:]).all() for table in tables):
            return count
    return LANES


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
        for name in records.dtype.names or ()
        if records.dtype[name].shape[-1:] == (LANES,)
    ]
    python_arguments = [
        _as_objects(argument) if position in records_at else argument
        for position, argument in enumerate(arguments)
    ]
    in_use, context = _count_lanes_in_use(lane_tables), copy_context()
    context.run(LANES_IN_USE.set, in_use)
    # The kernel works out values that it then discards, such as quotients by zero.
    result = context.run(np.errstate(all="ignore")(kernel), *python_arguments)
    for position, records in records_at.items():
        _copy_numbers_back(python_arguments[position], records)
    for table in lane_tables:
        table[..., in_use:] = table[..., in_use - 1 : in_use]
    return result
