"""A scenario's currency, and its rates to those that are built in."""

from solvarme.model.plant import Value
from solvarme.readers.series.prices import Money, currency_code
from solvarme.scenarios.schema.prices import DKK_PER_EUR
from solvarme.scenarios.schema.scenario import Scenario

DKK_PER_UNIT = {"DKK": 1.0, "EUR": DKK_PER_EUR}


def dkk_per_unit(scenario: Scenario) -> Value | None:
    """Return the DKK for one unit of the scenario's currency, or None if that is unknown."""
    economics = scenario.economics
    known = DKK_PER_UNIT.get(currency_code(economics.currency))
    return known if economics.dkk_per_unit is None else economics.dkk_per_unit


def money_in(currency: str, stated_dkk: Value | None) -> Money:
    """Describe a currency for the readers of prices, with what a DKK and a EUR are worth in it.

    `stated_dkk` is what the user says that one unit is worth in DKK. If neither that nor a built-in
    rate is known, the result has no rates.
    """
    code = currency_code(currency)
    unit_dkk = DKK_PER_UNIT.get(code) if stated_dkk is None else stated_dkk
    return Money(
        code,
        {}
        if unit_dkk is None
        else {
            known_code: known_dkk / float(unit_dkk)
            for known_code, known_dkk in DKK_PER_UNIT.items()
        },
    )


def money_of(scenario: Scenario) -> Money:
    return money_in(scenario.economics.currency, scenario.economics.dkk_per_unit)
