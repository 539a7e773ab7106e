"""The money metrics, all read from the cash flow.

The levelised costs are those of Tian et al. 2018, doi:10.1016/j.enconman.2018.03.034, section
2.2.2.

A flow of money has a row for each year from 0 and a column for each design, and income is positive.
A `CashFlow` holds a plan's flows in `items`, counted against the existing plant, and their sum in
`net`. `cash` is that sum without the value at the period's end. The `OPERATING` items add up to a
year's saving. `cost_before` is the yearly cost of all heat if nothing is built, and `own_money` the
investment less its subsidy. The period is the `terms.years` that are appraised.

`time.present` discounts a flow to year 0 and sums it, and `total` only sums it. `time.level` is a
payment of 1 in each year, and `flow.end` one at the period's end. `ratio` divides, with NaN where
the divisor is not positive.
"""

import numpy as np

from solvarme.model.costs import ratio
from solvarme.model.finance.cash_flow import OPERATING, CashFlow
from solvarme.model.finance.returns import internal_rate, payback
from solvarme.model.finance.timeline import total
from solvarme.model.plant import Value
from solvarme.model.year import Array


def present_costs(flow: CashFlow) -> dict[str, Value]:
    """Return the present cost of each added part with its renewals, and of each running item.

    A part's renewals are the flow of buying it again, and the worth of its `unused` life is
    credited.
    """
    present = flow.time.present
    costs: dict[str, Value] = {
        name: flow.accounts.parts[name].investment + present(renewals - unused * flow.end)
        for name, (renewals, unused) in flow.renewals.items()
    }
    return costs | {name: -present(flow.items[name]) for name in OPERATING if name != "savings"}


def present_heat_kwh(flow: CashFlow) -> Array:
    """Return the solar plant's added heat, discounted, as the divisor of its levelised cost.

    It is 0 where that cost has no meaning: if the plan adds at most 1 kWh of solar heat to the
    existing plant (`before`), or if it also changes the producers, whose cost would be mixed in.
    """
    accounts, heat_kwh = flow.accounts, flow.time.present(flow.heat_kwh)
    if before := accounts.before:
        heat_kwh = np.where(accounts.solar_kwh > before.solar_kwh + 1, heat_kwh, 0.0)
    return np.where(np.greater(accounts.changed_producers_mw, 0), 0.0, heat_kwh)


def _payback_years(flow: CashFlow) -> Array:
    """Return the simple payback time. Past the period, the last whole year's saving goes on."""
    time, terms = flow.time, flow.terms
    within_years, shortfall = payback(flow.cash), -total(flow.cash)
    last_saving = total((time.year == np.floor(terms.years)) * flow.sum_of(*OPERATING))
    beyond_years = terms.years + ratio(shortfall, last_saving * (1 - terms.tax_rate))
    return np.where(np.isnan(within_years) & (shortfall > 0), beyond_years, within_years)


def appraise(flow: CashFlow) -> dict[str, Value]:
    """Return the money metrics by name. LCOH is the levelised cost of heat, for each kWh."""
    time, investment, kept_after_tax = flow.time, flow.accounts.investment, 1 - flow.terms.tax_rate
    npv, saved = time.present(flow.net), time.present(flow.items["savings"])
    later = flow.sum_of("upkeep", "electricity", "extra_costs", "renewals") + flow.unused_life
    cost, cost_before = investment - time.present(later), time.present(flow.cost_before)
    added_kwh = present_heat_kwh(flow)
    demand_kwh = flow.accounts.demand_kwh * time.present(time.level)
    return {
        "net_lcoh": ratio(cost, added_kwh),  # eq. 3
        "system_lcoh": ratio(cost + cost_before - saved, demand_kwh),  # eq. 4
        "general_lcoh": ratio(saved * kept_after_tax - npv, added_kwh),  # eq. 2
        # The price of heat at which the plan earns just the discount rate.
        "general_system_lcoh": ratio(cost_before - npv / kept_after_tax, demand_kwh),
        "backup_lcoh": ratio(cost_before, demand_kwh),
        "investment": investment,
        "investment_subsidy": investment - flow.own_money,
        "npv": npv,
        "irr": internal_rate(flow.net),
        "payback_years": _payback_years(flow),
        "discounted_payback_years": payback(flow.cash * time.discount),
        "annual_saving": flow.sum_of(*OPERATING)[1],  # in year 1
    }
