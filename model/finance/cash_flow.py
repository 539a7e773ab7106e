"""Builds a plan's yearly cash flow, as the difference from the existing plant.

A plan is what is to be built. Its `Accounts` hold its parts and one simulated year's heat and
costs, and `accounts.before` holds those of the existing plant, if there is one. The backup makes
the heat that nothing else gives, and producers are any other boilers, engines and heat pumps. A
cost named `fuel_` is the backup's, and one named `other_` is that of must-run heat and emissions.

A flow has a row for each year from 0 and a column for each design. In `CashFlow.items`, money that
comes in is positive. The period is the `terms.years` that are appraised. An amount becomes a flow
when it is multiplied by one of the `Timeline`'s flows of 1:

- `start` pays 1 in year 0, and `once(years)` pays 1 at that time.
- `level` pays 1 in each year of the period, and `lasting(years)` in its first `years` only.
- `growing(escalation)` pays a yearly 1 that rises by that share each year.
- `ageing(renewed, escalation, years)` also falls as the collectors degrade. `accounts.renewed`
  lists the fields that are bought again, and whose share of the heat then starts as new.
"""

from functools import cached_property

import numpy as np

from solvarme.model.finance.accounts import Accounts, Terms
from solvarme.model.finance.capital import end_value, investment_subsidy
from solvarme.model.finance.timeline import Timeline, geometric_sum
from solvarme.model.year import Array

OPERATING = ("savings", "upkeep", "electricity", "extra_costs")
"""The items whose sum is a year's saving."""
_WITH_END_VALUE = ("tax", "residual_value")


def _saved_by_the_sun(accounts: Accounts, time: Timeline) -> Array:
    """Return the yearly saving by solar heat on the backup, must-run heat, CO₂ and producers."""
    saved = accounts.fuel_saved * time.ageing(accounts.renewed, time.terms.backup_escalation)
    saved = saved + accounts.other_saved * time.ageing(accounts.renewed)
    for outlay in accounts.producers:
        if np.any(spared := outlay.without_solar - outlay.amount):
            saved = saved + spared * time.ageing(accounts.renewed, outlay.escalation)
    return np.asarray(saved)


def _supply_without_sun(accounts: Accounts, time: Timeline) -> Array:
    """Return what all the heat would cost each year without the solar plant."""
    cost = accounts.fuel_without_solar * time.growing(time.terms.backup_escalation)
    cost = cost + accounts.other_without_solar * time.level
    for outlay in accounts.producers:
        cost = cost + outlay.without_solar * time.growing(outlay.escalation)
    return np.asarray(cost + accounts.backup_investment * time.start)


def _upkeep(accounts: Accounts, time: Timeline) -> Array:
    fixed = sum((part.yearly_upkeep for part in accounts.parts.values()), 0.0)
    return fixed * time.level + accounts.running_cost * time.ageing(accounts.renewed)


def _electricity(accounts: Accounts, time: Timeline) -> Array:
    growth = time.terms.electricity_escalation
    return accounts.electricity_cost * time.ageing(accounts.renewed, growth)


def _heat_subsidy(accounts: Accounts, time: Timeline) -> Array:
    """Return the yearly subsidy for the solar heat that the plan adds, and for producers' heat."""
    terms, paid = time.terms, 0.0 * time.start
    if np.any(terms.solar_subsidy_per_kwh):
        new_kwh, old_kwh = (
            plant.solar_kwh * time.ageing(plant.renewed, years=terms.solar_subsidy_years)
            if plant
            else 0
            for plant in (accounts, accounts.before)
        )
        paid = terms.solar_subsidy_per_kwh * np.maximum(new_kwh - old_kwh, 0.0)
    for support in accounts.support:
        paid = paid + support.amount * time.lasting(support.years)
    return np.asarray(paid)


def _running_flows(accounts: Accounts, time: Timeline) -> dict[str, Array]:
    """Return the flows that follow from the simulated year, by name.

    They are counted against the existing plant, or else against the backup alone. Four are items of
    the cash flow. `cost_before` is the cost of all the heat if nothing is built, and `heat_kwh` is
    the heat that the plan adds from the solar plant.
    """
    cost_before, savings = _supply_without_sun(accounts, time), _saved_by_the_sun(accounts, time)
    upkeep, electricity = -_upkeep(accounts, time), -_electricity(accounts, time)
    heat_kwh = accounts.heat_kwh * time.ageing(accounts.renewed)
    if before := accounts.before:
        old_supply = _supply_without_sun(before, time) - _saved_by_the_sun(before, time)
        old_upkeep, old_electricity = _upkeep(before, time), _electricity(before, time)
        savings = old_supply - (cost_before - savings)
        upkeep, electricity = upkeep + old_upkeep, electricity + old_electricity
        cost_before = old_supply + old_upkeep + old_electricity
        heat_kwh = heat_kwh - before.heat_kwh * time.ageing(before.renewed)
    return {
        "savings": savings,
        "heat_subsidy": _heat_subsidy(accounts, time),
        "upkeep": upkeep,
        "electricity": electricity,
        "cost_before": cost_before,
        "heat_kwh": heat_kwh,
    }


class CashFlow:
    """A plan's money as flows: arrays with a row for each year from 0, and a column per design.

    `items` holds the flows by name, and `net` is their sum. `own_money` is the investment less its
    subsidy. `renewals` holds, for each part, the flow of buying it again and the worth of its
    unused life. `end` is a payment of 1 at the period's end, and `unused_life` is the flow that
    credits all parts' unused life then, at their full price. `cash` is `net` without the value at
    the period's end and the tax on it.
    """

    def __init__(self, accounts: Accounts, terms: Terms) -> None:
        self.accounts, self.terms = accounts, terms
        self.time = time = Timeline(terms)
        self.own_money = accounts.investment - investment_subsidy(accounts, terms)
        self.renewals = {name: time.renewals(part) for name, part in accounts.parts.items()}
        self.end = time.once(terms.years)
        self.unused_life = sum((unused for _, unused in self.renewals.values()), 0.0) * self.end

        running = _running_flows(accounts, time)
        # A new pit loses more while the ground warms, so its first year has accounts of its own.
        # `shares` is how much of their difference from the usual year is left, by year.
        if settling := accounts.settling:
            first_year = _running_flows(settling.first_year, time)
            running = {
                name: usual + settling.shares * (first_year[name] - usual)
                for name, usual in running.items()
            }
        self.cost_before = running.pop("cost_before")
        """The yearly cost of all the heat if nothing is built."""
        self.heat_kwh = running.pop("heat_kwh")
        """The yearly heat that the plan adds from the solar plant."""
        taxed = running | {
            "extra_costs": -accounts.extra_costs * time.level,
            "renewals": -sum((flow for flow, _ in self.renewals.values()), 0.0 * time.start),
        }
        # Tian et al. 2018, eq. 2, with straight-line depreciation. A loss lowers other tax.
        span = terms.years if terms.depreciation_years is None else terms.depreciation_years
        written_off = self.own_money / span * time.lasting(span)
        profit = sum(taxed.values()) - written_off
        # At the end, tax falls on the parts' value less what is not yet written off.
        unused = {name: worth for name, (_, worth) in self.renewals.items()}
        residual = end_value(accounts, terms, self.own_money, unused)
        book_value = self.own_money * np.maximum(1 - terms.years / span, 0.0)
        self._tax_on_profit = terms.tax_rate * profit
        tax_at_end = terms.tax_rate * (residual - book_value) * self.end
        self.items: dict[str, Array] = {
            "investment": -accounts.investment * time.start,
            "investment_subsidy": (accounts.investment - self.own_money) * time.start,
            **taxed,
            "tax": -self._tax_on_profit - tax_at_end,
            "residual_value": residual * self.end,
        }

    def sum_of(self, *names: str) -> Array:
        return sum((self.items[name] for name in names), 0.0 * self.time.start)

    @cached_property
    def net(self) -> Array:
        return self.sum_of(*self.items)

    @cached_property
    def cash(self) -> Array:
        before_tax = self.sum_of(*(name for name in self.items if name not in _WITH_END_VALUE))
        return np.asarray(before_tax - self._tax_on_profit)

    def loan(self, share: float, rate: float, years: float) -> dict[str, Array]:
        """Return the flows of an annuity loan for a share of what the subsidy leaves, by name.

        What is still owed at the period's end is repaid then.
        """
        year, loan = self.time.year, share * self.own_money
        # The debt is what the payments that are still to come are worth.
        # `geometric_sum` adds 1 + q + q² + ... over the years left, for q = 1 / (1 + rate).
        annuity_factor = geometric_sum(-np.log1p(rate), np.maximum(years - year, 0.0))
        debt = loan * annuity_factor / annuity_factor[0] * (year < self.terms.years)
        opening_debt = np.vstack([0 * debt[:1], debt[:-1]])
        return {
            "loan": loan * self.time.start,
            "interest": -rate * opening_debt,
            "repayment": np.where(year > 0, debt - opening_debt, 0.0),
            "tax_relief": self.terms.tax_rate * rate * opening_debt,
        }
