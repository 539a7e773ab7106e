"""A scenario's currency, and its rates to those that are built in."""

from solvarme.model.plant import Value
from solvarme.readers.series.prices import Money, currency_code
from solvarme.scenarios.schema.prices import DKK_PER_EUR
from solvarme.scenarios.schema.scenario import Scenario

DKK_PER_UNIT = {"DKK": 1.0, "EUR": DKK_PER_EUR}


def dkk_per_unit(scenario: Scenario) -> Value | None:
    economics = scenario.economics
    known = DKK_PER_UNIT.get(currency_code(economics.currency))
    return known if economics.dkk_per_unit is None else economics.dkk_per_unit


def money_in(currency: str, given_dkk: Value | None) -> Money:
    """For the readers of prices."""
    code = currency_code(currency)
    own = DKK_PER_UNIT.get(code) if given_dkk is None else given_dkk
    return Money(
        code, {} if own is None else {c: it / float(own) for c, it in DKK_PER_UNIT.items()}
    )


def money_of(scenario: Scenario) -> Money:
    return money_in(scenario.economics.currency, scenario.economics.dkk_per_unit)
