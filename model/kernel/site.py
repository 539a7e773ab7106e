"""A site's year as the kernel reads it: one record for each step, shared by all designs.

A period is one of the `PERIODS` equal parts of the year. A producer is a boiler, an engine or a
heat pump, and its `ProducerSeries` are its price factors, its availability and its source's
temperature.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.base.memo import Memo
from solvarme.model.climate.sky import Sky
from solvarme.model.kernel.block import PERIODS, ProducerSeries, Real
from solvarme.model.kernel.records.step import STEP
from solvarme.model.year import HOURS, Array

_FACTORS = ("backup_price_factor", "backup_co2_factor", "electricity_price_factor")
_MOST_KNOWN_RUNS = 16
_LIGHT = ("dni", "dhi", "ghi", "circumsolar", "isotropic", "horizon")


@dataclass(frozen=True, eq=False)
class Site:
    steps: NDArray[np.void]
    step_s: float
    hdkr: bool
    """Whether the sky model is HDKR, whose horizon band has another shape than Perez's."""
    has_prices: bool
    """Whether prices or emissions change through the year."""
    darkest_period: int
    mean_air_c: float
    mean_return_c: float
    top_return_c: float
    least_gap_k: float
    """The smallest difference between the supply and the return temperature."""
    timed: Array
    """The producers' series, by step, producer and `ProducerSeries`. The backup comes last."""
    known_runs: Memo[Any] = field(default_factory=lambda: Memo(_MOST_KNOWN_RUNS))
    """Blocks that were run in this year, and will be asked for again."""

    @cached_property
    def mean_load_w(self) -> float:
        return float(self.steps["load_w"].mean())

    @cached_property
    def mean_ghi_w_m2(self) -> float:
        return float(self.steps["ghi_w_m2"].mean())

    @cached_property
    def _in_single(self) -> tuple[NDArray[np.void], NDArray[Any]]:
        return self.steps.astype(STEP.dtypes[np.float32]), self.timed.astype(np.float32)

    def series(self, real: Real) -> tuple[NDArray[np.void], NDArray[Any]]:
        """Return `steps` and `timed` in this precision."""
        return self._in_single if real is np.float32 else (self.steps, self.timed)


def _dark_steps_left(sky: Sky) -> Array:
    """Count for each step the steps until the next light, or until the year's end."""
    count = len(sky.ghi_w_m2)
    lit = np.flatnonzero(sky.ghi_w_m2 + sky.dni_w_m2 + sky.dhi_w_m2 > 0)
    steps = np.arange(count)
    return np.asarray(np.append(lit, count)[np.searchsorted(lit, steps)] - steps, float)


def build_site(
    sky: Sky,
    producers: Sequence[Mapping[ProducerSeries, float | Array]] = (),
    **series: float | Array,
) -> Site:
    """Build a site from its sky, and from the series of each producer but the backup.

    `series` gives `air_c`, `load_w`, `must_run_w`, `supply_c`, `return_c` and the `_FACTORS`, each
    as one number or one for each step. Factors default to 1, and the rest to 0.
    """
    steps = np.zeros(len(sky.ghi_w_m2), STEP.dtypes[np.float64])
    steps["east"], steps["north"], steps["up"] = sky.sun.east, sky.sun.north, sky.sun.up
    for name in _LIGHT:
        steps[f"{name}_w_m2"] = getattr(sky, f"{name}_w_m2")
    for name, values in (dict.fromkeys(_FACTORS, 1.0) | series).items():
        steps[name] = values
    steps["dark_steps_left"] = _dark_steps_left(sky)
    backup = {
        ProducerSeries.FUEL_PRICE: steps["backup_price_factor"],
        ProducerSeries.FUEL_CO2: steps["backup_co2_factor"],
    }
    with_backup = [*producers, backup] if producers else []
    timed = np.ones((len(steps), len(with_backup), len(ProducerSeries)))
    for position, producer in enumerate(with_backup):
        for kind, values in producer.items():
            timed[:, position, kind] = values
    return Site(
        steps,
        step_s=HOURS * 3600 / len(steps),
        hdkr=sky.model == "hdkr",
        has_prices=any(np.any(steps[name] != 1) for name in _FACTORS),
        darkest_period=int(np.argmin(sky.ghi_w_m2.reshape(PERIODS, -1).sum(axis=1))),
        mean_air_c=float(steps["air_c"].mean()),
        mean_return_c=float(steps["return_c"].mean()),
        top_return_c=float(steps["return_c"].max()),
        least_gap_k=float((steps["supply_c"] - steps["return_c"]).min()),
        timed=timed,
    )
