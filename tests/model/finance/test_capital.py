"""The value at the period's end, its tax and the paybacks, against sums that are done by hand."""

from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest

from solvarme.model.finance.accounts import Accounts, CostItem, Terms
from solvarme.model.finance.appraisal import appraise
from solvarme.model.finance.cash_flow import CashFlow


def flow_of(*parts, saving=0.0, years=10, discount_rate=0.05, **terms):
    accounts = Accounts(dict(enumerate(parts)), 1e3, 1e3, fuel_saved=saving)
    return CashFlow(accounts, Terms(years, discount_rate, **terms))


@pytest.mark.parametrize(
    ("parts", "terms", "worth"),
    [
        ([CostItem(100, 40)], {}, 75),
        ([CostItem(100, 40)], {"subsidy_share": 0.4}, 0.75 * 60),
        ([CostItem(100, 40)], {"subsidy_share": 0.4, "subsidy_cap": 20}, 0.75 * 80),
        ([CostItem(100, 40, 0, 0.0), CostItem(100)], {"subsidy_share": 0.4}, 75),
        # 50 and 100 are left to pay, so the first part has a third of the lump sum.
        ([CostItem(100, 40, 0, 0.5), CostItem(100)], {"subsidy": 30}, 0.75 * 40),
        ([CostItem(100, 40)], {"subsidy": 500, "residual_value": 50}, 0),
        ([CostItem(100, 8)], {"subsidy_share": 0.4}, 75),
        ([CostItem(100)], {"subsidy_share": 0.4, "residual_share": 0.5}, 30),
        ([CostItem(100)], {"subsidy_share": 0.4, "residual_share": -0.5}, -50),
        ([CostItem(100)], {"subsidy_share": 0.4, "residual_value": 50}, 50),
        ([CostItem(100, 40)], {"subsidy_share": 0.4, "residual_value": 50}, 60),
        ([CostItem(100)], {"subsidy_share": 0.4, "residual_value": -500}, -100),
    ],
)
def test_the_end_value_counts_on_what_the_owner_paid(parts, terms, worth):
    assert flow_of(*parts, **terms).items["residual_value"][-1] == pytest.approx(worth)


@pytest.mark.parametrize(
    ("life", "terms", "profit"),
    [
        (40, {"depreciation_years": 40}, 30 - 2.5),
        (40, {"depreciation_years": 5}, 30 + 75),
        (10, {"depreciation_years": 40}, 30 - 2.5 - 75),
        (10, {"residual_share": -0.2}, 30 - 10 - 20),
        (10, {"residual_share": 0.2}, 30 - 10 + 20),
    ],
)
def test_tax_falls_on_the_end_value_less_the_book_value(life, terms, profit):
    flow = flow_of(CostItem(100, life), saving=30, tax_rate=0.2, **terms)
    assert flow.items["tax"][-1] == pytest.approx(-0.2 * profit)


def test_the_cost_of_heat_before_subsidy_keeps_the_full_unused_life():
    found = appraise(flow_of(CostItem(100, 40), subsidy_share=0.4))["net_lcoh"]
    assert found == pytest.approx((100 - 75 / 1.05**10) / npf.pv(0.05, 10, -1e3))


def test_the_paybacks_leave_out_the_end_value():
    found = appraise(flow_of(CostItem(100, 200), saving=8))
    assert found["npv"] > 0
    assert found["payback_years"] == pytest.approx(12.5)
    assert np.isnan(found["discounted_payback_years"])
    # Ten years bring 8 less a tax of (8 - 1) / 4 each, and later years 6.
    taxed = appraise(flow_of(CostItem(100, 200), saving=8, tax_rate=0.25, depreciation_years=100))
    assert taxed["payback_years"] == pytest.approx(10 + (100 - 62.5) / 6)


def test_demolition_leaves_a_rate_of_return():
    found = appraise(flow_of(CostItem(100), saving=30, residual_share=-0.6))
    assert found["irr"] == pytest.approx(npf.irr([-100, *[30] * 9, -30]))


@pytest.mark.parametrize("seed", range(6))
def test_a_part_that_does_nothing_never_raises_the_npv(seed):
    random, count = np.random.default_rng(seed), 1500

    def between(low, high):
        """Either end is as likely as a sixth of the range."""
        return low + (high - low) * np.clip(random.uniform(-0.2, 1.2, count), 0, 1)

    def part(has_life, has_share):
        life, share = between(1, 60), between(0, 1)
        return CostItem(
            between(0, 100), life if has_life else None, 0, share if has_share else None
        )

    years = between(1, 30)
    terms = Terms(
        np.where(random.random(count) < 0.5, years, np.round(years)),
        between(0, 0.1) ** 2 * 10,
        subsidy=between(0, 15) ** 2,
        subsidy_share=between(0, 1),
        subsidy_cap=between(0, 150) if seed % 3 else None,
        tax_rate=between(0, 0.9),
        depreciation_years=between(1, 60) if seed % 3 != 1 else None,
    )
    residual = {"residual_value": between(-100, 300)} if seed % 2 else {}
    terms = replace(terms, **(residual or {"residual_share": between(-1, 1)}))

    def npv(parts):
        flow = CashFlow(Accounts(parts, 0.0, 0.0), terms)
        return flow.time.present(flow.net)

    others = {"a": part(True, True), "b": part(True, False), "land": part(False, False)}
    idle = {"idle": part(seed != 4, seed < 3)}
    assert npv(idle).max() < 1e-9
    assert (npv(others | idle) - npv(others)).max() < 1e-9
