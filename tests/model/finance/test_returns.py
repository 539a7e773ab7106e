"""Rates of return and paybacks, against numpy-financial and flows with known roots."""

import numpy as np
import numpy_financial as npf
import pytest
from numpy.polynomial import polynomial

from solvarme.model.finance.accounts import CostItem, Terms
from solvarme.model.finance.returns import internal_rate, payback, rates_of_return
from solvarme.model.finance.timeline import Timeline


def column(values):
    return np.array(values, float)[:, None]


def with_rates(*rates):
    return column(polynomial.polyfromroots([1 / (1 + it) for it in rates]))


@pytest.mark.parametrize("rate", [-0.98, -0.3, 0.0, 1e-9, 0.07, 40.0])
def test_one_root_is_found(rate):
    assert internal_rate(with_rates(rate)) == pytest.approx(rate, abs=1e-10)


def test_a_root_below_minus_99_percent_does_not_count():
    assert internal_rate(with_rates(0.1, -0.995)) == pytest.approx(0.1)
    assert np.isnan(internal_rate(with_rates(-0.995)))


@pytest.mark.parametrize("rates", [(-0.98, 0.05), (-0.5, -0.4, 0.1), (-0.01, 0.004), (0.0, 0.2)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_only_positive_root_is_the_rate(rates, sign):
    assert internal_rate(sign * with_rates(*rates)) == pytest.approx(rates[-1])


@pytest.mark.parametrize("rates", [(0.1, 0.2), (-0.5, -0.4), (0.05, 0.051, 0.4), (-0.5, 0.1, 0.2)])
def test_several_roots_give_no_rate(rates):
    assert np.isnan(internal_rate(with_rates(*rates)))
    assert rates_of_return(with_rates(*rates)[:, 0]) == pytest.approx(rates)


@pytest.mark.parametrize("flow", [[0, 0, 0], [-1, -1, 0], [0, 1, 2], [-1, 3, -3]])
def test_no_root_gives_no_rate(flow):
    assert np.isnan(internal_rate(column(flow)))


def test_random_flows_with_renewals_against_all_their_roots():
    random = np.random.default_rng(1)
    flows = random.uniform(0.01, 0.3, 400) * np.ones((31, 1))
    flows[0] = -1
    for design in range(400):
        flows[random.integers(1, 31, random.integers(0, 4)), design] -= random.uniform(0, 1)
    found = internal_rate(flows)
    for flow, rate in zip(flows.T, found, strict=True):
        roots = np.roots(flow[::-1])
        rates = 1 / roots.real[(roots.imag == 0) & (roots.real > 0) & (roots.real < 100)] - 1
        rates = rates[rates > 0] if len(rates) > 1 else rates
        assert rate == pytest.approx(rates[0] if len(rates) == 1 else np.nan, abs=1e-9, nan_ok=True)
    assert 5 < np.isnan(found).sum() < 200
    alone = internal_rate(np.vstack([flows[:, 7:8], np.zeros((5, 1))]))
    np.testing.assert_array_equal(alone, found[7:8])


@pytest.mark.parametrize(
    ("flow", "years"),
    [
        ([-10, 4, 4, 4], 2.5),
        ([-4, 5, -3, 4], 2.5),
        ([-10, 4, 4], np.nan),
        ([0, 1], 0),
        ([0, 0], np.nan),
    ],
)
def test_the_payback_is_when_the_sum_stays_above_zero(flow, years):
    assert payback(column(flow)) == pytest.approx(years, nan_ok=True)


def test_a_period_and_a_lifetime_need_not_be_whole():
    time = Timeline(Terms(22.5, 0.04))
    assert time.present(time.level) == pytest.approx(npf.pv(0.04, 22.5, -1))
    renewals, unused = time.renewals(CostItem(100.0, 9.25))
    assert renewals.sum() == pytest.approx(200)
    assert time.present(renewals) == pytest.approx(100 * (1.04**-9.25 + 1.04**-18.5))
    assert unused == pytest.approx(100 * (27.75 - 22.5) / 9.25)
