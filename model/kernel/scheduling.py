"""Shares designs among blocks and threads, and gathers their sums.

A block is `LANES` designs that the kernel runs side by side, each in its own lane. It repeats the
year until each design is cyclic, or settled: a whole year has ended as it began. A period is one of
the `PERIODS` equal parts of the year.

`Designs` are indices of designs, and `real` is the precision, `np.float32` or `np.float64`.
`Packed` holds the starting values of all designs, and `lay_out` makes the blocks' records from
them. A `log` is an array in which the kernel writes a row for each step, or an empty one.
"""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel import kernel
from solvarme.model.kernel.block import (
    LANES,
    LEVELS,
    PERIODS,
    FieldTotal,
    ProducerTotal,
    Real,
    Total,
)
from solvarme.model.kernel.cycle import MOST_PERIODS
from solvarme.model.kernel.layout import Blocks, Designs, lay_out, regroup
from solvarme.model.kernel.packing import Packed, distinct_designs, pack
from solvarme.model.kernel.precision import needs_double
from solvarme.model.kernel.site import Site
from solvarme.model.plant import Plant
from solvarme.model.year import HOURS, Array

# Enough blocks to make a task's set-up small, and few enough that Ctrl-C is soon noticed.
_TASK_BLOCKS = 32
_MANY_BLOCKS = 6
# Designs that have not settled move into new blocks once they fit into this share of the old.
_WORTH_REGROUPING = 0.75


class Sums(NamedTuple):
    """The sums over the steps of each design's cyclic year. The last axis is the design."""

    totals: Array
    by_field: Array
    by_producer: Array
    stored_change_w: Array
    cyclic_after_periods: Array
    """How long each design ran until it was cyclic; 0 for one that never was."""


def _empty_sums(packed: Packed, designs: int) -> Sums:
    return Sums(
        np.empty((len(Total), designs)),
        np.empty((len(packed.fields), len(FieldTotal), designs)),
        np.empty((len(packed.producers), len(ProducerTotal), designs)),
        np.empty(designs),
        np.empty(designs),
    )


def _gather(blocks: Blocks, sums: Sums, designs: Designs) -> None:
    """Copy the results from the blocks into `sums`. `designs` names the design in each lane."""
    plants = blocks.plants
    years = (plants["year"], blocks.fields["year"], blocks.producers["year"])
    results = (*years, plants["stored_change_w"], plants["cyclic_after_periods"])
    for gathered, lanes in zip(sums, results, strict=True):
        by_design = np.moveaxis(lanes, 0, -2).reshape(*gathered.shape[:-1], len(plants) * LANES)
        gathered[..., designs] = by_design[..., : len(designs)]


def _blocks_for(designs: int) -> int:
    return -(-designs // LANES)


class _Run:
    """The designs of one call. Threads run different ones, and write into the same `sums`."""

    def __init__(self, packed: Packed, site: Site, designs: int, log: Array) -> None:
        self.packed, self.site, self.log = packed, site, log
        self.sums = _empty_sums(packed, designs)

    def _advance(self, blocks: Blocks, real: Real, until: int) -> None:
        """Run each block until it is cyclic, or has run `until` periods in all."""
        hours = HOURS if self.packed.plant["follows_prices"] else 1
        # This is room for the store's plan: the content wanted by hour, price level and design.
        outlook = np.empty((hours, LEVELS, LANES), np.float32)
        lines: Any = self.packed.iam_lines.astype(real, copy=False)
        kernel.run_blocks(*blocks, *self.site.series(real), lines, outlook, self.log, until)

    def to_the_end(self, designs: Designs, real: Real) -> None:
        """Run these designs until they are cyclic, and gather their sums.

        A block runs as long as its slowest design, so the slow ones are brought together.
        """
        blocks, until = lay_out(self.packed, designs, real), PERIODS + 1
        # A store's plan is for the lanes of one block, and is not kept.
        may_move = not self.packed.plant["follows_prices"]
        while may_move and len(designs) > LANES and until < MOST_PERIODS:
            self._advance(blocks, real, until)
            cyclic_after = blocks.plants["cyclic_after_periods"].ravel()[: len(designs)]
            unsettled = np.flatnonzero(cyclic_after == 0)
            if not len(unsettled):
                break
            running = (blocks.plants["is_finished"] == 0).sum()
            if _blocks_for(len(unsettled)) <= _WORTH_REGROUPING * running:
                _gather(blocks, self.sums, designs)
                blocks, designs = regroup(blocks, unsettled), designs[unsettled]
            # Each look costs as much as a period of several blocks.
            until += 2 if running >= _MANY_BLOCKS else PERIODS // 2
        self._advance(blocks, real, MOST_PERIODS)
        _gather(blocks, self.sums, designs)

    def once(self, designs: Designs, real: Real) -> None:
        """Run these designs until they are cyclic, and gather their sums, reusing an earlier run.

        A single block's result is kept in `site.known_runs`, under a hash of its inputs. More
        designs than one block holds are always run anew.
        """
        if len(designs) > LANES:
            self.to_the_end(designs, real)
            return
        blocks = lay_out(self.packed, designs, real)
        inputs = b"".join(array.tobytes() for array in (*blocks, self.packed.iam_lines))

        def finished() -> Blocks:
            self._advance(blocks, real, MOST_PERIODS)
            return blocks

        key = hashlib.sha256(inputs).digest()
        _gather(self.site.known_runs.get(key, finished), self.sums, designs)


def _alike_together(plant: Plant, designs: int) -> Designs:
    """Order the designs so that those whose stores get about as full share a block.

    A stage runs if any design of a block needs it, which depends on how full its store gets.
    """
    area_m2 = sum(field.area_m2 for field in plant.fields)
    fullness = area_m2 / np.sqrt(plant.store.volume_m3 + 1)
    return np.argsort(np.broadcast_to(fullness, designs), kind="stable")


def _tasks(order: Designs, doubles: NDArray[np.bool_], jobs: int) -> list[tuple[Designs, Real]]:
    """Split the designs in `order` into tasks of one precision each, for `jobs` threads.

    Blocks are dealt out in turn, so that each task gets quick ones and slow ones.

    `doubles` says for each design whether it needs double precision.
    """
    tasks: list[tuple[Designs, Real]] = []
    is_double = doubles[order]
    for designs, real in ((order[~is_double], np.float32), (order[is_double], np.float64)):
        blocks = _blocks_for(len(designs))
        count = min(jobs * -(-blocks // (jobs * _TASK_BLOCKS)), blocks)
        task_of = np.arange(len(designs)) // LANES % max(count, 1)
        tasks += [(designs[task_of == task], real) for task in range(count)]
    return tasks


def run_designs(
    plant: Plant, site: Site, designs: int, jobs: int, log: Array, *, repeats: bool
) -> Sums:
    """Run the designs on `jobs` threads. With `repeats`, designs that are alike run only once."""
    packed = pack(plant, site, designs)
    run = _Run(packed, site, designs, log)
    order = _alike_together(plant, designs)
    # For each design, this is the index of the first that equals it. Only those first ones run.
    alike = distinct_designs(packed, designs) if repeats else np.arange(designs)
    doubles = np.broadcast_to(needs_double(plant, site), designs)
    tasks = _tasks(order[alike[order] == order], doubles, jobs)
    work = run.once if repeats else run.to_the_end
    if jobs == 1 or len(tasks) == 1:
        for task in tasks:
            work(*task)
    else:
        with ThreadPoolExecutor(jobs) as pool:
            list(pool.map(lambda task: work(*task), tasks))
    return Sums(*(sums[..., alike] for sums in run.sums)) if repeats else run.sums
