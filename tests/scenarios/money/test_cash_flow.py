"""The cash flow, subsidies, extra costs, the loan and the break-even points."""

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from plants import year

import solvarme
from solvarme import InputError, evaluate, load_scenario, simulate

PUMP = "producers.heat pump"
PLAN = {"fields.new.area_m2": 9000, f"{PUMP}.capacity_mw": 2, "storage.volume_m3": 3500}


def random_terms(seed):
    random = np.random.default_rng(seed)
    ranges = {
        "discount_rate": (-0.01, 0.12),
        "tax_rate": (0, 0.4),
        "depreciation_years": (3, 40),
        "subsidy_share": (0, 0.5),
        "solar_subsidy_per_kwh": (0, 0.1),
        "solar_subsidy_years": (1, 15),
        "residual_share": (-0.05, 0.2),
        "degradation": (0, 0.02),
        "backup_escalation": (-0.02, 0.04),
        "electricity_escalation": (-0.02, 0.04),
        "extra_costs.lease.yearly_per_land_m2": (0, 3),
        "extra_costs.planning.once_share": (0, 0.1),
    }
    keys = {f"economics.{key}": random.uniform(*it) for key, it in ranges.items()}
    keys["economics.years"] = (
        random.uniform(8, 40) if seed % 3 == 0 else int(random.integers(8, 40))
    )
    keys["economics.loan"] = {"share": 0.7, "rate": 0.02, "years": int(random.integers(5, 45))}
    field = "fields.new" if seed % 2 else "fields.flat"
    keys |= {
        f"{field}.area_m2": random.uniform(0, 2e4),
        f"{field}.lifetime_years": random.uniform(8, 40),
    }
    keys |= {f"{PUMP}.capacity_mw": random.uniform(0, 6)} if seed % 2 else {}
    return load_scenario("utility" if seed % 2 else "taars", keys)


@pytest.mark.parametrize("seed", range(16))
def test_all_figures_agree_with_the_cash_flow(seed):
    result = simulate(scenario := random_terms(seed))
    flow, m, rate = result.cash_flow, result.metrics, scenario.economics.discount_rate
    net, close = flow["net"].to_numpy(), {"abs": 1e-9 * m["investment"]}
    assert flow.loc[:, :"residual_value"].sum(axis=1).tolist() == pytest.approx(net, **close)
    assert npf.npv(rate, net) == pytest.approx(m["npv"], **close)
    assert -flow["investment"][0] == m["investment"]
    if not np.isnan(m["irr"]):
        assert npf.npv(m["irr"], net) == pytest.approx(0, **close)
    # The paybacks leave out the end value, and the tax on its difference from the book value.
    terms = scenario.economics
    book_value = -net[0] * max(1 - terms.years / terms.depreciation_years, 0)
    end = flow["residual_value"].to_numpy()
    cash = net - (1 - terms.tax_rate) * end - terms.tax_rate * book_value * end / end.sum()
    for name, own in (
        ("payback_years", cash),
        ("discounted_payback_years", cash / (1 + rate) ** flow.index),
    ):
        summed = np.cumsum(own)
        assert (m[name] <= flow.index[-1]) == (summed[-1] > 0)
        if summed[-1] > 0:
            assert np.interp(m[name], flow.index, summed) == pytest.approx(0, **close)
    assert (m["general_system_lcoh"] < m["backup_lcoh"]) == (m["npv"] > 0)
    # The loan is repaid, and costs nothing at its own rate.
    assert npf.npv(0.02, flow[["loan", "interest", "repayment"]].sum(axis=1)) == pytest.approx(
        0, **close
    )


def test_a_design_has_the_same_figures_in_any_batch():
    designs = pd.DataFrame(
        {"economics.years": [12, 35.5, 20], "storage.lifetime_years": [7, 50, 11.5]}
    )
    together = evaluate(random_terms(2), designs)
    for row in range(3):
        np.testing.assert_array_equal(
            evaluate(random_terms(2), designs[row : row + 1]), together[row : row + 1]
        )


def test_a_loan_is_an_annuity_and_leaves_the_npv():
    result = year({"economics.loan": {"share": 0.8, "rate": 0.025, "years": 20}})
    borrowed, flow = 0.8 * result.metrics["investment"], result.cash_flow
    assert result.metrics["npv"] == year().metrics["npv"]
    paid = (flow["interest"] + flow["repayment"])[1:].tolist()
    assert paid == pytest.approx([npf.pmt(0.025, 20, borrowed)] * 20 + [0] * 10)
    assert flow["interest"][5] == pytest.approx(npf.ipmt(0.025, 5, 20, borrowed))
    assert flow["owner_net"][0] == pytest.approx(-borrowed / 4)


def test_each_subsidy_raises_the_npv_by_its_present_value():
    # No part outlives the period, so no subsidy lowers a value at the end.
    lives = {"fields.new.lifetime_years": 25, "storage.lifetime_years": 25}
    plain = simulate(load_scenario("utility", PLAN | lives))
    m, items = plain.metrics, plain.investment_by_item
    new_kwh = 1000 * (m["solar_mwh"] - plain.existing["solar_mwh"])
    for keys, worth in (
        ({"economics.subsidy_share": 0.4}, 0.4 * m["investment"]),
        ({"economics": {"subsidy_share": 0.4, "subsidy_cap": 1e6}}, 1e6),
        (
            {"economics.subsidy_share": 0.4, "storage.subsidy_share": 0},
            0.4 * (m["investment"] - items["storage"]),
        ),
        (
            {"economics": {"solar_subsidy_per_kwh": 0.07, "solar_subsidy_years": 10}},
            npf.pv(0.03, 10, -0.07 * new_kwh),
        ),
        (
            {PUMP: {"subsidy_per_kwh": 0.1, "subsidy_years": 40}},
            npf.pv(0.03, 25, -100 * m["heat pump.heat_mwh"]),
        ),
        ({"producers.engine.subsidy_per_kwh": 0.1}, 0),
    ):
        found = simulate(load_scenario(plain.scenario, keys)).metrics
        assert found["npv"] - m["npv"] == pytest.approx(worth, abs=1e-3)
        assert found["system_lcoh"] == m["system_lcoh"]


def test_extra_costs_are_paid_only_if_something_is_built():
    lines = {
        "Planning": {"once": 1e6, "once_share": 0.1, "once_per_land_m2": 2},
        "running": {"yearly": 5e4, "yearly_share": 0.01, "yearly_per_land_m2": 1.5},
    }
    plain, m = year().metrics, year({"economics.extra_costs": lines}).metrics
    once = 1e6 + 0.1 * plain["investment"] + 2 * m["land_m2"]
    yearly = 5e4 + 0.01 * m["investment"] + 1.5 * m["land_m2"]
    assert m["investment"] == pytest.approx(plain["investment"] + once)
    assert plain["annual_saving"] - m["annual_saving"] == pytest.approx(yearly)
    assert plain["npv"] - m["npv"] == pytest.approx(once + npf.pv(0.03, 30, -yearly))
    assert year({"economics.extra_costs": lines}, "utility").metrics["npv"] == 0


def test_no_pipe_is_laid_to_an_empty_field():
    assert year({"network.transmission.length_m": 3000}, "german-town").metrics["investment"] == 0


def test_the_co2_that_is_saved_and_what_it_costs():
    m = year().metrics
    assert m["co2_saved_t"] == pytest.approx(0.202 * m["solar_mwh"])
    assert m["co2_cost_per_t"] == pytest.approx(npf.pmt(0.03, 30, m["npv"]) / m["co2_saved_t"])
    assert m["gross_area_m2"] == pytest.approx(5960 * 13.57 / 12.6 + 4039)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("taars", {"economics": {"tax_rate": 0.2, "subsidy_share": 0.3, "subsidy_cap": 8e6}}),
        ("taars", {"economics": {"backup_price_per_kwh": 0.2, "investment_scale": 1.5}}),
        ("dronninglund", {"heat_pump.runs": "when_cheaper"}),
        ("utility", PLAN),
        ("german-town", PLAN),
    ],
)
def test_the_npv_is_zero_at_each_break_even_point(name, keys):
    result = year(keys, name)
    assert len(result.break_even) == 2
    for point in result.break_even.values():
        again = simulate(load_scenario(result.scenario, {point["key"]: point["value"]}))
        assert abs(again.metrics["npv"]) < 1e-3 * result.metrics["investment"]


def test_the_common_factors_are_those_of_each_part_and_fuel():
    common = {"economics.investment_scale": 1.3, "economics.fuel_price_scale": 0.8}
    own = {f"{it}.price_scale": 1.3 for it in ("fields.new", "storage", PUMP)}
    own |= {"economics.land_price_per_m2": 39, "economics.backup_price_scale": 0.8}
    own |= {"producers.engine.fuel_price_scale": 0.8}
    first, second = (year(PLAN | it, "utility").metrics["npv"] for it in (common, own))
    assert first == pytest.approx(second)


def test_the_sensitivity_is_that_of_the_changed_scenarios():
    found = year(PLAN, "utility").sensitivity
    for name, keys in {
        "investment": {"economics.investment_scale": 0.8},
        "electricity_prices": {"economics.electricity_price_scale": 0.8},
        "demand": {"network.demand_scale": 0.9},
        "yield": {f"fields.{it}.performance_factor": 0.9 for it in ("old", "new")},
        "discount_rate": {"economics.discount_rate": 0.01},
    }.items():
        assert found[name]["npv_if_lower"] == pytest.approx(
            year(PLAN | keys, "utility").metrics["npv"]
        )


def test_a_search_can_maximise_and_limit_the_irr():
    keys = {
        "scenario": "taars",
        "variables": {"v": {"path": "storage.volume_m3", "range": [0, 9000]}},
    }
    keys["algorithm"] = {"evaluations": 200}
    best = solvarme.run_study(keys | {"objectives": {"irr": "max"}}, out=False).best["irr"][0]
    assert best > year().metrics["irr"]
    limited = keys | {"objectives": {"solar_mwh": "max"}, "constraints": ["irr >= 0.055"]}
    assert solvarme.run_study(limited, out=False).best["irr"][0] == pytest.approx(0.055, abs=1e-4)


def test_a_sample_without_an_irr_counts_as_the_worst():
    price = {
        "path": "economics.backup_price_per_kwh",
        "distribution": "listed",
        "values": [0.0, 0.57],
    }
    block = {"inputs": {"price": price}, "samples": 64, "sobol_samples": 0}
    study = solvarme.run_study({"scenario": "taars", "uncertainty": block}, out=False)
    irr = study.summary["cases"][0]["uncertainty"]["statistics"]["irr"]
    assert (irr["p10"], irr["p90"]) == (None, pytest.approx(year().metrics["irr"]))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"economics.subsidy": 1e9}, "subsidy_pays_all"),
        ({"economics.subsidy_cap": 1e6}, "cap_without_share"),
        ({"economics.residual_share": 0.1, "storage.lifetime_years": 40}, "residual_twice"),
        ({"economics.solar_subsidy_per_kwh": 75}, "energy_price_unlikely"),
    ],
)
def test_doubtful_terms_are_told(keys, code):
    assert code in [it.code for it in year(keys).notices]


def test_a_residual_value_is_given_one_way():
    with pytest.raises(InputError, match="keep one"):
        year({"economics": {"residual_share": 0.1, "residual_value": 5e6}})
