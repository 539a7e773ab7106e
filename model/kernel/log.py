"""Writes down one design's year, step by step. All lanes of its block hold that design.

A row has the plant's flows, the tenths of its store and its outlet; then for each field its flows,
its temperature and the light that it absorbs; last, each producer's heat.

A lane is a design's place in a block, and the last index of each array. A record's `total` holds
sums over the steps, a row for each flow of heat. They start again from 0 with each period, one of
the equal parts of the year. A constant with `_AT` is a column of the log, or of a field's part of
it.
"""

from solvarme.model.kernel.block import (
    LAYERS,
    FieldBlocks,
    FieldTotal,
    PlantBlock,
    ProducerBlocks,
    ProducerTotal,
    Sections,
    Total,
)
from solvarme.model.kernel.compiling import stage
from solvarme.model.kernel.store.content import read_tenths
from solvarme.model.year import Array

LAYERS_AT = len(Total)
OUTLET_AT = LAYERS_AT + LAYERS
FIELDS_AT = OUTLET_AT + 1
FIELD_MEAN_AT = len(FieldTotal)
FIELD_ABSORBED_AT = FIELD_MEAN_AT + 1
FIELD_WIDTH = FIELD_ABSORBED_AT + 1


@stage
def _take_flow(total: Array, k: int, ends_period: bool) -> float:
    """Return this step's term of the sum in row `k`.

    The second lane is emptied after each step, since a difference of long sums would lose digits.
    At a period's end it gets the first lane's sum, so that both find the same cyclic year.
    """
    flow: float = total[k, 1]
    total[k, 1] = total[k, 0] if ends_period else 0.0
    return flow


@stage
def log_step(
    plant: PlantBlock,
    fields: FieldBlocks,
    producers: ProducerBlocks,
    sections: Sections,
    row: Array,
    ends_period: bool,
) -> None:
    """Fill the log's `row` for the step that has just been run.

    `ends_period` says that it was a period's last. `sections` hold the store's layers.
    """
    for p in range(len(producers)):
        heat_w = _take_flow(producers[p].total, ProducerTotal.HEAT.value, ends_period)
        row[len(row) - len(producers) + p] = heat_w
    for k in range(LAYERS_AT):
        row[k] = _take_flow(plant.total, k, ends_period)
    read_tenths(sections, 0, row[LAYERS_AT:OUTLET_AT])
    row[OUTLET_AT] = plant.inlet_c[0] + plant.rise_k[0]
    for f in range(len(fields)):
        start = FIELDS_AT + f * FIELD_WIDTH
        for k in range(FIELD_MEAN_AT):
            row[start + k] = _take_flow(fields[f].total, k, ends_period)
        row[start + FIELD_MEAN_AT] = fields[f].mean_c[0]
        row[start + FIELD_ABSORBED_AT] = fields[f].absorbed_w_m2[0]
