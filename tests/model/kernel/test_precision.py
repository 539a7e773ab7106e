"""Single precision against double, and which designs get which."""

import numpy as np
import pandas as pd
import pytest
from plants import DOUBLE, plant_and_site, year
from random_plants import KINDS, ROUNDING, designs_of

from solvarme import evaluate, load_scenario
from solvarme.model.kernel.precision import needs_double


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_yearly_sum_is_that_of_double_precision(kind):
    scenario, designs = designs_of(kind, 256)
    single, double = evaluate(scenario, designs), evaluate(load_scenario(scenario, DOUBLE), designs)
    gaps = (single - double).filter(regex="_mwh$").abs().max(axis=1) / double["demand_mwh"]
    assert (gaps > 0).mean() > 0.5
    # Rounding can tip a switch, such as whether a pump starts, in about one of a thousand.
    assert (gaps > ROUNDING[scenario.storage.kind]).sum() <= 1
    assert gaps.max() < 3e-3


@pytest.mark.parametrize(
    ("name", "overrides", "double"),
    [
        ("taars", {}, False),
        ("taars", {"time_step_min": 10}, False),
        ("taars", DOUBLE, True),
        ("taars", {"network.demand_scale": 0.001}, True),
        ("dronninglund", {"storage.volume_m3": 400_000}, False),
        ("dronninglund", {"storage.volume_m3": 400_000, "time_step_min": 2}, True),
        ("utility", {}, True),
    ],
)
def test_the_choice(name, overrides, double):
    assert needs_double(*plant_and_site(overrides, name)) == double


def test_the_demand_keeps_all_its_digits():
    flat = {"network.demand": {"annual_mwh": 12_345.678, "constant_share": 1}}
    assert year(flat).metrics["demand_mwh"] == pytest.approx(12_345.678, rel=1e-13)


def test_the_smallest_plants_are_valued_by_their_heat_and_not_by_rounding():
    scenario = {"fields.foil": None, "fields.trough": None, "storage.volume_m3": 0}
    scenario["economics.electricity_price_per_kwh"] = {"mean": 0.6, "deviation": 0.4}
    designs = pd.DataFrame({"fields.flat.area_m2": np.geomspace(1e-3, 10, 32)})
    single, double = (
        evaluate(load_scenario("taars", scenario | keys), designs)["npv"] for keys in ({}, DOUBLE)
    )
    np.testing.assert_allclose(single, double, atol=0.5)


def test_fields_that_share_their_optics_give_the_same_bits_as_those_that_do_not():
    tilts = pd.DataFrame({"fields.flat.tilt_deg": [40.0, 30], "fields.foil.tilt_deg": [40.0, 55]})
    shared, apart = evaluate("taars", tilts[:1]), evaluate("taars", tilts)[:1]
    pd.testing.assert_frame_equal(shared, apart, check_exact=True)
