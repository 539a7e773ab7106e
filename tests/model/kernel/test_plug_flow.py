"""The kernel's warming and cooling of fields, against water followed parcel by parcel."""

import numba
import numpy as np
import pytest
from plants import plant_and_site, year

from solvarme.model.running import run_steps

PARCELS, TICKS = 1500, 120


@numba.njit
def follow(gains, air_c, field_of, area_m2, capacity_j_k, a1, a2, approach_k):
    """Return the Wh delivered. Parcels leave once they average 95 °C, and others enter at 42 °C."""
    water_c, heat_j = np.full(PARCELS, 10.0), 0.0
    for hour in range(len(air_c)):
        ticks = TICKS if gains[:, hour].any() else 6
        for _ in range(ticks):
            for k, f in enumerate(field_of):
                excess_k = water_c[k] + approach_k[f] - air_c[hour]
                net = gains[f, hour] - excess_k * (a1[f] + a2[f] * max(excess_k, 0))
                water_c[k] += net * area_m2[f] * 3600 / ticks / capacity_j_k
            out, spare_k = 0, 0.0
            while out < PARCELS and spare_k + water_c[-1 - out] >= 95:
                spare_k += water_c[-1 - out] - 95
                out += 1
            if out:
                heat_j += capacity_j_k * (spare_k + out * (95 - 42))
                water_c[out:] = water_c[:-out].copy()
                water_c[:out] = 42
    return heat_j / 3600


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plates_m2", "troughs_m2", "tolerance"),
    [(2980, 4039, 0.01), (2980, 300, 0.025)],
)
def test_heat_with_no_limit_of_demand(plates_m2, troughs_m2, tolerance):
    areas = {"flat": plates_m2, "foil": plates_m2, "trough": troughs_m2}
    keys = {f"fields.{name}.area_m2": area_m2 for name, area_m2 in areas.items()}
    plant, site = plant_and_site(keys | {"network.demand_scale": 100, "storage.volume_m3": 0})
    years, steps = run_steps(plant, site)

    def each(value):
        return np.array([value(field) for field in plant.fields], float)

    held_j_k = each(lambda f: f.area_m2 * (f.collector.a5 + f.pipe_capacity_j_m2k))
    counts = np.diff(np.round(PARCELS * held_j_k.cumsum() / held_j_k.sum()), prepend=0).astype(int)
    expected_wh = follow(
        np.array(steps.absorbed_w_m2_by_field),
        site.steps["air_c"].copy(),
        np.repeat(np.arange(3), counts),
        each(lambda f: f.area_m2) / np.maximum(counts, 1),
        held_j_k.sum() / PARCELS,
        each(lambda f: f.collector.a1 + f.pipe_loss_w_m2k),
        each(lambda f: f.collector.a2),
        each(lambda f: f.heat_exchanger_k),
    )
    assert years.wh.solar[0] == pytest.approx(expected_wh, rel=tolerance)


def test_heat_held_in_fields_and_pipes_comes_out_no_faster_at_short_steps():
    # The pipe is wide enough for the highest flow of the pumps.
    pipe = {"network.transmission": {"length_m": 5000, "diameter_m": 0.46}}
    long, short = (year(pipe | {"time_step_min": n}, "dronninglund") for n in (60, 5))
    assert short.metrics["peak_dump_mw"] < long.hourly["flat.absorbed_mw"].max()
    assert short.metrics["peak_dump_mw"] == pytest.approx(long.metrics["peak_dump_mw"], rel=0.15)
