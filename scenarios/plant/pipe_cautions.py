"""Warnings of a transmission pipe that is too thin, or that is built and cannot be chosen.

`batch` is the simulated year of one design. A pipe is *kept* if it is built and stays in the plan.
A warning is `notice(code, key, **values)`: its name, the dotted key that it is about, and the
values for its text. A size below 1 m² or 1 m counts as not built.
"""

from collections.abc import Iterator

from solvarme.base.wording.notices import Notice, notice
from solvarme.model.transmission import PEAK_W_M2, most_flow_w_k
from solvarme.scenarios.plant.batch import Batch
from solvarme.scenarios.plant.part_cautions import NOON_W_M2, widest_span_k
from solvarme.scenarios.schema.pipe_size import (
    built_area_m2,
    pipe_diameter_m,
    planned_diameter_m,
    stated_diameter_m,
)

_DIAMETER = "network.transmission.diameter_m"


def pipe_cautions(batch: Batch) -> Iterator[Notice]:
    """Yield the warnings on the transmission pipe's diameter."""
    scenario, pipe = batch.scenario, batch.scenario.network.transmission
    if pipe.length_m < 1 or batch.area_m2 < 1:
        return
    diameter_m, stated_m = float(pipe_diameter_m(scenario)), stated_diameter_m(pipe)
    deciding_key = _DIAMETER
    if "diameter_m" in pipe.built_values:
        deciding_key = "network.transmission.existing.diameter_m"
    if planned_diameter_m(pipe) not in (0, stated_m):
        built = f"a diameter of {stated_m:g} m" if stated_m else "the diameter that its fields need"
        yield notice("pipe_is_built", _DIAMETER, built=built)
    if pipe.kept_size >= 1 and not stated_m and batch.area_m2 >= built_area_m2(scenario) + 1:
        yield notice("built_pipe_assumed_wide", deciding_key, diameter_m=diameter_m)
    if not pipe.exists and any(field.kept_size >= 1 for field in scenario.fields.values()):
        yield notice("new_pipe_for_built_fields", "network.transmission.existing")
    carried_w = most_flow_w_k(diameter_m) * widest_span_k(batch)
    if 0 < carried_w < NOON_W_M2 * batch.area_m2:
        powers = {"carried_mw": carried_w / 1e6, "peak_mw": PEAK_W_M2 * batch.area_m2 / 1e6}
        yield notice("pipe_limits_heat", deciding_key, **powers)
