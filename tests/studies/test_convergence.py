"""Searches of a real plant end, and say so."""

import pytest

import solvarme


@pytest.mark.slow
def test_a_search_says_that_it_converged(cli):
    tank = ["--set", "cases={storage.volume_m3: [2430]}"]
    assert "The search converged: a new start" in cli("run", "storage", *tank, "--out", "out").out
    (case,) = solvarme.load_result("out").summary["cases"]
    assert case["converged"]
    assert case["evaluations"] < 5000


@pytest.mark.slow
@pytest.mark.parametrize("name", ["polish", "quasi-newton", "hooke-jeeves", "nelder-mead"])
def test_local_searches_converge_in_spite_of_rounding(name):
    study = {
        "scenario": "taars",
        "variables": {
            "flat": {"path": "fields.flat.area_m2", "range": [100, 6000]},
            "tilt": {"path": "fields.flat.tilt_deg", "range": [20, 60]},
            "axis": {"path": "fields.trough.axis_azimuth_deg", "range": [20, 160]},
        },
        "objectives": {"net_lcoh": "min"},
        "algorithm": {"name": name},
    }
    single, double = (
        solvarme.run_study(study, overrides={"precision": it}, out=False)
        for it in ("auto", "double")
    )
    assert single.summary["evaluations"] < 2000
    assert single.best["net_lcoh"][0] == pytest.approx(double.best["net_lcoh"][0], rel=1e-4)
