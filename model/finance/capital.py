"""What the owner pays for a plan's parts, and what they are worth at the end of the period.

The period is the `terms.years` that are appraised. Each amount is one number for all designs, or an
array with one for each. The owner is never credited with more than was paid, so a part that does
nothing cannot gain from a subsidy.
"""

from collections.abc import Mapping

import numpy as np

from solvarme.model.costs import ratio
from solvarme.model.finance.accounts import Accounts, Terms
from solvarme.model.plant import Value


def _subsidy_by_share(accounts: Accounts, terms: Terms) -> dict[str, Value]:
    """Return each part's subsidised share of its investment, as a sum and before any cap."""
    return {
        name: part.investment
        * (terms.subsidy_share if part.subsidy_share is None else part.subsidy_share)
        for name, part in accounts.parts.items()
    }


def _capped(subsidy: Value, terms: Terms) -> Value:
    return subsidy if terms.subsidy_cap is None else np.minimum(subsidy, terms.subsidy_cap)


def investment_subsidy(accounts: Accounts, terms: Terms) -> Value:
    """Return the lump sum plus the capped shares of the parts' cost, up to the whole investment."""
    shared = _capped(sum(_subsidy_by_share(accounts, terms).values(), 0.0), terms)
    return np.minimum(terms.subsidy + shared, accounts.investment)


def owners_shares(accounts: Accounts, terms: Terms) -> dict[str, Value]:
    """Return the share of each part's first purchase that the owner pays, by the part's name.

    A cap lowers all parts' subsidies by one factor. The lump sum is spread over the parts in
    proportion to what is then left to pay.
    """
    asked = _subsidy_by_share(accounts, terms)
    all_asked = sum(asked.values(), 0.0)
    granted = _capped(all_asked, terms)
    granted_share = np.nan_to_num(ratio(granted, all_asked))
    left = accounts.investment - granted
    after_lump_sum = np.nan_to_num(ratio(np.maximum(left - terms.subsidy, 0.0), left))
    return {
        name: after_lump_sum
        * (1 - granted_share * np.nan_to_num(ratio(asked[name], part.investment)))
        for name, part in accounts.parts.items()
    }


def end_value(
    accounts: Accounts, terms: Terms, own_money: Value, unused: Mapping[str, Value]
) -> Value:
    """Return what the plan's parts are worth to the owner at the end of the period, before tax.

    `own_money` is the investment less its subsidy, and `unused` holds the worth of each part's
    unused life at its full price. The unused life of first purchases and a positive residual value
    count on what the owner paid, and together never exceed that. A renewal is paid in full and
    credited in full. A negative residual value, as for demolition, falls on the whole investment.
    """
    shares = owners_shares(accounts, terms)
    first_purchases: Value = 0.0
    renewals: Value = 0.0
    for name, part in accounts.parts.items():
        is_first = part.lifetime_years is None or np.greater_equal(part.lifetime_years, terms.years)
        worth = np.maximum(terms.residual_share, 0.0) * part.investment + is_first * unused[name]
        # Each part has its own limit, or a useless one could gain from what the others lose.
        first_purchases = first_purchases + shares[name] * np.minimum(worth, part.investment)
        renewals = renewals + np.where(is_first, 0.0, unused[name])
    residual = np.maximum(terms.residual_value, -accounts.investment)
    residual = residual + np.minimum(terms.residual_share, 0.0) * accounts.investment
    return np.minimum(first_purchases + residual, own_money) + renewals
