"""The kernel against the slow reference in tests/slow_plant.py."""

from dataclasses import replace

import numpy as np
import pytest
import slow_plant
from plants import DOUBLE, WEAK_SUN, plant_and_site

from solvarme import load_scenario
from solvarme.model.running import run_steps, run_years

PLANTS = {
    "as built": {},
    "weak sun is used": WEAK_SUN,
    "no tank": WEAK_SUN | {"storage.volume_m3": 0},
    "a tank smaller than an hour's flow": WEAK_SUN | {"storage.volume_m3": 20},
    "plates only, dumping": WEAK_SUN | {"fields.trough.area_m2": 0, "storage.volume_m3": 150},
    "a large field on a small load": {
        "fields.flat.area_m2": 25_000,
        "network.demand_scale": 0.3,
        "storage.volume_m3": 4000,
    },
    "troughs only": {"fields.flat.area_m2": 0, "fields.foil.area_m2": 0, "storage.volume_m3": 300},
    "cool network, soiled, turned": WEAK_SUN
    | {
        "network.supply_c": {"air_c": [0, 15], "water_c": [80, 62]},
        "network.return_c": 33,
        "control.outlet_c": 70,
        "fields.flat.azimuth_deg": 140,
        "fields.flat.performance_factor": 0.9,
        "fields.trough.axis_azimuth_deg": 90,
        "fields.trough.collector.a8": 5e-8,
        "storage.volume_m3": 600,
    },
    "heat pump": WEAK_SUN | {"heat_pump.capacity_mw": 0.8, "storage.volume_m3": 1500},
    "absorption, a heat exchanger and more layers": WEAK_SUN
    | {
        "heat_pump": {"kind": "absorption", "capacity_mw": 1.5},
        "storage": {"volume_m3": 1500, "heat_exchanger_k": 4, "layers": 20},
    },
    "a rising outlet and little flow": WEAK_SUN
    | {"control.outlet_c": 76, "control.max_flow_kg_m2h": 8, "storage.volume_m3": 700},
    "cooling at night": WEAK_SUN
    | {
        "control": {"outlet_c": 80, "night_cooling": True},
        "fields.trough.area_m2": 0,
        "fields.flat.area_m2": 9000,
        "storage.volume_m3": 1500,
    },
}


def secant_modifier(b0):
    def modifier(angle_deg):
        near = 1 - b0 * (1 / np.cos(np.radians(np.minimum(angle_deg, 60))) - 1)
        return near * np.interp(angle_deg, [60, 90], [1, 0])

    return modifier


def setting(overrides):
    plant, site = plant_and_site(overrides | DOUBLE)
    fields = load_scenario("taars", overrides).fields.values()
    return plant, [secant_modifier(field.collector.iam.b0) for field in fields], site


def both_years(overrides):
    """Return the kernel's balance and the slow plant's, for the same shortened year."""
    plant, modifiers, site = setting(overrides)
    # Three days of each month keep the reference quick.
    days = (np.arange(12)[:, None] * 30 + np.arange(10, 13)).ravel()
    site = replace(site, steps=site.steps.reshape(365, 24)[days].ravel())
    return run_years(plant, site).wh, slow_plant.run_year(plant, modifiers, site.steps)


@pytest.mark.slow
def test_the_flow_is_found_when_a_field_in_the_shade_follows_one_in_the_sun():
    # Two flows then reach the outlet. The low one would give 8% less heat in a year.
    west = {"azimuth_deg": 264, "tilt_deg": 78, "area_m2": 30_000, "performance_factor": 0.83}
    got, expected = both_years(
        {
            "fields": {"flat": west, "foil": {"area_m2": 6500}, "trough": {"area_m2": 0}},
            "control": {"outlet_c": 86, "min_outlet_c": 78, "reserve_kwh_m2": 0},
            "network": {"demand_scale": 0.34, "supply_c": 89, "return_c": 47.5},
        }
    )
    assert got.collected[0] == pytest.approx(expected[0] + expected[1], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", PLANTS)
def test_kernel_agrees_with_the_slow_reference(name):
    got, expected = both_years(PLANTS[name])
    # The kernel takes a fixed number of steps towards the flow, and a series for the exponential.
    close = {"abs": 0.003 * (expected["solar"] + expected["dumped"])}
    flows = ("solar", "dumped", "defocused", "store_loss", "heat_pump_electricity")
    for flow in (*flows, "drive", "night_cooled"):
        assert getattr(got, flow)[0] == pytest.approx(expected[flow], **close), flow
    for position, collected in enumerate(got.collected_by_field):
        assert collected[0] == pytest.approx(expected[position], **close), position


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"fields.flat.azimuth_deg": 250, "fields.flat.row_pitch_m": 2.5},
        {"fields.trough.axis_azimuth_deg": 110, "fields.trough.row_pitch_m": 7},
        {"fields.trough": {"max_rotation_deg": 55, "min_dni_w_m2": 120}},
        {"fields.flat": {"tracking": True, "tilt_deg": None, "max_rotation_deg": 44}},
        {"fields.flat": {"tracking": True, "tilt_deg": None, "min_dni_w_m2": 200}},
    ],
)
def test_light_inside_a_field_follows_pvlibs_shading_and_view_factors(overrides):
    plant, modifiers, site = setting(overrides)
    absorbed = run_steps(plant, site)[1].absorbed_w_m2_by_field
    for field, modifier, got in zip(plant.fields, modifiers, absorbed, strict=True):
        expected = slow_plant.absorbed_w_m2(field, modifier, site.steps)
        day = site.steps["up"] > 0
        np.testing.assert_allclose(got[day], expected[day], atol=0.2)
