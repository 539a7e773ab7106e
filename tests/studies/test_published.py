"""The bundled studies and scenarios against Tian et al. 2018 and the thesis."""

import pytest

from solvarme import load_scenario, run_study, simulate


@pytest.mark.slow
def test_the_cheapest_heat_is_near_the_published_at_both_trough_prices(tmp_path):
    smaller = {"cases.fields.trough.price_scale": [1.0, 0.5], "algorithm.evaluations": 1500}
    best = run_study("ptc-price", overrides=smaller, out=tmp_path).best
    assert best["net_lcoh"].tolist() == pytest.approx([0.367, 0.247], rel=0.1)


def test_as_built_east_west_beats_north_south(tmp_path):
    axes = {"cases.fields.trough.axis_azimuth_deg": [0, 90]}
    north_south, east_west = run_study("orientation", overrides=axes, out=tmp_path).best.iloc
    assert east_west["net_yield_kwh_m2"] > north_south["net_yield_kwh_m2"]
    assert east_west["defocused_mwh"] < north_south["defocused_mwh"]


def test_the_measured_years_sums_give_about_its_heat():
    metrics = simulate(load_scenario("taars-measured-year")).metrics
    assert metrics["demand_mwh"] == pytest.approx(18_460)
    # Another order of clear and dull days moves the heat by up to 4%.
    assert metrics["collected_mwh"] == pytest.approx(4100, rel=0.05)


@pytest.mark.parametrize(
    ("name", "metric", "published"),
    [("taars-high-demand", "net_lcoh", 0.363), ("taars-high-fuel-price", "system_lcoh", 0.67)],
)
def test_a_ready_variant_gives_about_its_published_cost(name, metric, published):
    assert simulate(load_scenario(name)).metrics[metric] == pytest.approx(published, rel=0.05)


def test_cheap_troughs_save_half_of_the_troughs_price():
    full, half, none = (
        simulate(load_scenario(name, overrides)).metrics["investment"]
        for name, overrides in (
            ("taars", {}),
            ("taars-cheap-troughs", {}),
            ("taars", {"fields.trough": None}),
        )
    )
    assert half == pytest.approx((full + none) / 2)
