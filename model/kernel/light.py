"""The kernel's optics on their own: the light on one field, step by step, without a plant.

The kernel works on blocks of designs, with an array over the designs for each quantity. Here there
is one design, so index 0 is read. A `Site` is the weather as a record for each step.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvarme.model.climate.sky import Sky
from solvarme.model.climate.sun import Sun
from solvarme.model.iam import TABLE_ANGLES_DEG
from solvarme.model.kernel.block import PERIODS, FieldTotal
from solvarme.model.kernel.compiling import entry
from solvarme.model.kernel.layout import lay_out
from solvarme.model.kernel.optics import absorb, set_views
from solvarme.model.kernel.packing import pack
from solvarme.model.kernel.site import Site, build_site
from solvarme.model.plant import Collector, Control, Field, Network, Plant, RowLayout, Store
from solvarme.model.year import Array

# Both optical efficiencies and the modifier are 1, and the losses and the heat capacity are 0.
BLACK = Collector(1.0, 1.0, 0.0, 0.0, 0.0, 0.0, np.ones_like(TABLE_ANGLES_DEG))
"""A collector that absorbs all that reaches it."""


@dataclass(frozen=True, eq=False)
class Light:
    """The light in each step, in W/m² of aperture, as the mean over the field's rows."""

    cos_incidence: Array
    beam_w_m2: Array
    """The beam that is absorbed."""
    diffuse_w_m2: Array
    """The diffuse light that is absorbed."""
    plane_w_m2: Array
    """The unshaded light on the aperture: the beam for a concentrator, and else all light."""

    @property
    def absorbed_w_m2(self) -> Array:
        return self.beam_w_m2 + self.diffuse_w_m2


@entry
def _follow(fields: Any, steps: Any, iam_lines: Array, out: Array) -> None:
    """Fill `out` with a row for each series of `Light`, and a column for each step.

    `fields` holds one field's record, in which `absorb` sets a step's light. `iam_lines` holds the
    tables of its incidence angle modifier.
    """
    field = fields[0]
    set_views(field)
    for t in range(out.shape[1]):
        field.total[FieldTotal.IRRADIANCE, 0] = 0.0
        absorb(fields, steps[t], iam_lines)
        out[0, t] = field.cos_incidence[0]
        out[1, t] = field.absorbed_w_m2[0] - field.diffuse_w_m2[0]
        out[2, t] = field.diffuse_w_m2[0]
        out[3, t] = field.total[FieldTotal.IRRADIANCE, 0]


def light_on(field: Field, site: Site, steps: int | None = None) -> Light:
    """Return the light on a field in all of the site's steps, or in its first `steps`."""
    # Only a whole plant can be packed into records, so the field gets a dummy one around it.
    idle = Plant((field,), Control(0.0, 0.0, 0.0), Store("tank", 0.0, 0.0, 0.0, 0.0), Network())
    packed = pack(idle, site, 1)
    out = np.empty((4, len(site.steps) if steps is None else steps))
    _follow(lay_out(packed, np.zeros(1, np.intp)).fields[0], site.steps, packed.iam_lines, out)
    return Light(*out)


def light_under(field: Field, sky: Sky) -> Light:
    """Return the light on a field under a series of skies of any length, such as a log's."""
    count = len(sky.ghi_w_m2)

    def padded(series: Sky | Sun) -> dict[str, Any]:
        """Return its arrays by name, with zeros added up to a whole number of steps per period."""
        return {
            name: np.pad(values, (0, PERIODS - count % PERIODS))
            for name, values in vars(series).items()
            if isinstance(values, np.ndarray)
        }

    # A site's steps must divide into `PERIODS` equal parts.
    whole = replace(sky, sun=replace(sky.sun, **padded(sky.sun)), **padded(sky))
    return light_on(field, build_site(whole), count)


def arriving(rows: RowLayout, sky: Sky) -> Light:
    """Return the light that reaches these rows, before any collector's losses."""
    return light_under(Field(BLACK, rows, 1.0), sky)
