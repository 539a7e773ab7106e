"""Converts prices that are typed with a unit, such as `85 EUR/MWh`, to their keys' own units.

A price's *denominator* is what it is paid for, such as the MWh. A `Money` holds the scenario's
`currency`, and in `rates` what a DKK and a EUR are worth in it, if that is known. `origins` says
where each key was given, for messages.
"""

import re
from typing import Any, NamedTuple

from solvarme.base.config.checking import typed_number
from solvarme.base.config.documents import Data, Origins
from solvarme.base.config.paths import mapped, value_at
from solvarme.base.errors import InputError
from solvarme.readers.series.prices import Money, set_unit
from solvarme.readers.series.quantities import KWH
from solvarme.scenarios.schema.currency import money_in
from solvarme.scenarios.schema.scenario import PART_CLASSES

_MOST_CHARACTERS = 80
_TYPED_PRICE = re.compile(
    r"(?P<symbol>[€£$])? ?"  # as in € 300
    r"(?P<number>[-+]?\d[\d., ]{0,30}?) ?"
    r"(?P<million>million |mio\.? )?"
    r"(?P<currency>[^\d\s/.,%+-]{1,12}\.?)?"  # as in EUR, kr. or ct
    r"(?:(?: ?/ ?| per | pr\.? )(?P<per>[a-z]{1,5}[23²³]?))?",  # as in /MWh or per m²
    re.IGNORECASE,
)
# In much of Europe, 1.250 means 1250.
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


class _Denominators(NamedTuple):
    """The amounts that one kind of price may be typed for."""

    sizes: dict[Any, float]
    """The size of each amount, such as `mwh`, in the key's own unit. None stands for a lump sum."""
    example: str


_MW = {"kw": 1e-3, "mw": 1.0}
_BY_UNIT_OF_SIZE = {
    "m²": _Denominators({"m2": 1.0, "m²": 1.0, "ha": 1e4}, "300 EUR/m²"),
    "m³": _Denominators({"m3": 1.0, "m³": 1.0}, "200 EUR/m³"),
    "m": _Denominators({"m": 1.0, "km": 1e3}, "900 EUR/m"),
    "MW": _Denominators(_MW, "900 EUR/kW"),
}
# Each key is a pattern for the dotted paths that hold such a price.
_BY_PATH = {
    r".*_per_kwh(\.mean|\.deviation)?": _Denominators(KWH, "85 EUR/MWh or 8.5 ct/kWh"),
    r".*_per_mwh": _Denominators({name: kwh / 1000 for name, kwh in KWH.items()}, "2 EUR/MWh"),
    r".*_per_(land_)?m2": _BY_UNIT_OF_SIZE["m²"],
    r".*_per_t": _Denominators({"t": 1.0, "ton": 1.0, "tonne": 1.0, "kg": 1e-3}, "80 EUR/t"),
    r".*_per_kw": _Denominators({name: mw * 1000 for name, mw in _MW.items()}, "30 EUR/kW"),
    r".*\.(subsidy|subsidy_cap|residual_value|investment|once|yearly|fixed)": _Denominators(
        {None: 1.0}, "250000 EUR or 2 million DKK"
    ),
} | {
    # The unit price of a part, also under its `existing` or its `collector`, and in its tiers.
    rf"{re.escape(place.removesuffix('.*'))}\.(.*\.)?price((\.tiers\.\d+)?\.per_unit)?": (
        _BY_UNIT_OF_SIZE[part_class.spec.unit]
    )
    for place, part_class in PART_CLASSES.items()
}


def _denominators_at(path: str) -> _Denominators | None:
    return next((kind for pattern, kind in _BY_PATH.items() if re.fullmatch(pattern, path)), None)


def takes_a_unit(path: str) -> bool:
    return _denominators_at(path) is not None


def _converted(typed: re.Match[str], denominators: _Denominators, money: Money) -> float:
    """Convert a match of `_TYPED_PRICE` to the key's unit and to the scenario's currency, `money`.

    If that cannot be done, it raises a `ValueError` that says what to type instead.
    """
    sizes, example = denominators
    digits, per = typed["number"].strip(), typed["per"] and typed["per"].lower()
    number = typed_number(digits)
    # Only a price for a kWh is small enough to have three decimals for sure.
    if number is None or (per != "kwh" and _MAY_BE_THOUSANDS.fullmatch(digits)):
        raise ValueError(
            "write its number without grouping, and with fewer or more than three decimals"
        )
    currencies = [word for word in (typed["currency"], typed["symbol"]) if word]
    # The readers' parser takes only prices of energy. Just its currency is used here.
    unit = set_unit(f"{currencies[0]}/kWh", money) if len(currencies) == 1 else None
    if unit and per and per not in sizes and "kwh" in sizes:
        raise ValueError(
            f"give it for an amount of energy, such as {example}; divide the price of a m³, "
            "a litre or a tonne of fuel by its lower heating value"
        )
    if unit is None or per not in sizes:
        raise ValueError(f"give a plain number, or one with a unit such as {example}")
    exchange_rate = unit.rate(money, None)
    if exchange_rate is None and money.rates:
        raise ValueError(f"give it in {' or '.join(dict.fromkeys([money.currency, 'DKK', 'EUR']))}")
    if exchange_rate is None:
        raise ValueError(f"give it in {money.currency}, or give economics.dkk_per_unit")
    # `unit.share` is 0.01 for cents or øre, and else 1.
    value = number * (1e6 if typed["million"] else 1.0) * unit.share * exchange_rate / sizes[per]
    return float(f"{value:.15g}")


def _typed_price(path: str, value: Any) -> re.Match[str] | None:
    """Match a value that is a number with a unit. A price set takes only plain numbers."""
    is_short_text = isinstance(value, str) and len(value) <= _MOST_CHARACTERS
    if not is_short_text or path.startswith("economics.prices."):
        return None
    typed = _TYPED_PRICE.fullmatch(" ".join(value.split()))
    return typed if typed and (typed["currency"] or typed["symbol"] or typed["per"]) else None


def _currency_in(data: Data) -> Money:
    """Read the scenario's currency from unchecked keys. A faulty rate is reported elsewhere."""
    dkk_per_unit = value_at(data, "economics.dkk_per_unit")
    usable = isinstance(dkk_per_unit, int | float) and 1e-6 <= dkk_per_unit <= 1e6
    currency = value_at(data, "economics.currency") or "DKK"
    return money_in(str(currency), dkk_per_unit if usable else None)


def with_plain_prices(data: Data, origins: Origins) -> Data:
    """Copy a scenario's keys, with a plain number for each price that was typed with a unit.

    It raises an `InputError` that names each price whose unit does not fit its key.
    """
    money, faults = _currency_in(data), []

    def plain(path: str, value: Any) -> Any:
        if isinstance(value, list) and path.endswith(".price.tiers"):
            return [mapped(tier, plain, f"{path}.{row}") for row, tier in enumerate(value)]
        if isinstance(value, list):
            return [plain(path, month) if isinstance(month, str) else month for month in value]
        if (typed := _typed_price(path, value)) and (denominators := _denominators_at(path)):
            try:
                return _converted(typed, denominators, money)
            except ValueError as advice:
                faults.append(origins.fault(path, f"is {value!r}; {advice}"))
        return value

    converted: Data = mapped(data, plain)
    if faults:
        raise InputError(*faults)
    return converted
