"""A site's year as the kernel reads it: one record for each step, shared by all designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvarme.base.memo import Memo
from solvarme.model.climate.sky import Sky
from solvarme.model.kernel.block import PERIODS, STEP, ProducerSeries, Real
from solvarme.model.year import HOURS, Array

_FACTORS = ("backup_price_factor", "backup_co2_factor", "electricity_price_factor")
_MOST_KNOWN_RUNS = 16
_LIGHT = ("dni", "dhi", "ghi", "circumsolar", "isotropic", "horizon")


@dataclass(frozen=True, eq=False)
class Site:
    steps: NDArray[np.void]
    step_s: float
    hdkr: bool
    has_prices: bool
    """Prices or emissions change through the year."""
    darkest_period: int
    mean_air_c: float
    mean_return_c: float
    top_return_c: float
    least_gap_k: float
    """Between supply and return."""
    timed: Array
    """By step, producer and `block.ProducerSeries`. The backup follows the producers."""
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
        step = [(name, np.float32) for name in STEP.names or ()]
        return self.steps.astype(step), self.timed.astype(np.float32)

    def series(self, real: Real) -> tuple[NDArray[np.void], NDArray[Any]]:
        """`steps` and `timed` in this precision."""
        return self._in_single if real is np.float32 else (self.steps, self.timed)


def _dark_steps_left(sky: Sky) -> Array:
    """Until the next light, or the year's end."""
    count = len(sky.ghi_w_m2)
    lit = np.flatnonzero(sky.ghi_w_m2 + sky.dni_w_m2 + sky.dhi_w_m2 > 0)
    steps = np.arange(count)
    return np.asarray(np.append(lit, count)[np.searchsorted(lit, steps)] - steps, float)


def build_site(
    sky: Sky,
    producers: Sequence[Mapping[ProducerSeries, float | Array]] = (),
    **series: float | Array,
) -> Site:
    """`series` gives `block.STEP`'s entries other than sun and sky; its factors default to 1."""
    steps = np.zeros(len(sky.ghi_w_m2), STEP)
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
    timed = np.ones((len(steps), len(producers) + 1 if producers else 0, len(ProducerSeries)))
    for position, own in enumerate([*producers, backup] if producers else []):
        for kind, values in own.items():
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
