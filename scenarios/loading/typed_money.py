"""Prices that are typed with their unit, such as `85 EUR/MWh`, as numbers in their keys' units."""

import re
from typing import Any

from solvarme.base.config.checking import typed_number
from solvarme.base.config.documents import Data, Origins
from solvarme.base.config.paths import mapped, value_at
from solvarme.base.errors import InputError
from solvarme.readers.series.prices import Money, set_unit
from solvarme.readers.series.quantities import KWH
from solvarme.scenarios.schema.currency import money_in

_TYPED = re.compile(
    r"(?P<sign>[€£$])? ?(?P<number>[-+]?\d[\d., ]{0,30}?) ?(?P<million>million |mio\.? )?"
    r"(?P<money>[^\d\s/.,%+-]{1,12}\.?)?(?:(?: ?/ ?| per | pr\.? )(?P<per>[a-z]{1,5}[23²³]?))?",
    re.IGNORECASE,
)
_AREA = {"m2": 1.0, "m²": 1.0, "ha": 1e4}
_POWER_MW = {"kw": 1e-3, "mw": 1.0}
_PRICE = r"\.price((\.tiers\.\d+)?\.per_unit)?"
# For the paths of each kind of price: what it may be for, in the key's own unit, and an example.
_KINDS: dict[str, tuple[dict[Any, float], str]] = {
    r".*_per_kwh(\.mean|\.deviation)?": (KWH, "85 EUR/MWh or 8.5 ct/kWh"),
    r".*_per_mwh": ({name: it / 1000 for name, it in KWH.items()}, "2 EUR/MWh"),
    rf".*_per_(land_)?m2|fields\..*{_PRICE}": (_AREA, "300 EUR/m²"),
    r".*_per_t": ({"t": 1.0, "ton": 1.0, "tonne": 1.0, "kg": 1e-3}, "80 EUR/t"),
    r".*_per_kw": ({name: it * 1000 for name, it in _POWER_MW.items()}, "30 EUR/kW"),
    f"storage{_PRICE}": ({"m3": 1.0, "m³": 1.0}, "200 EUR/m³"),
    rf"network\.transmission{_PRICE}": ({"m": 1.0, "km": 1e3}, "900 EUR/m"),
    rf"(heat_pump|orc|producers\..*){_PRICE}": (_POWER_MW, "900 EUR/kW"),
    r".*\.(subsidy|subsidy_cap|residual_value|investment|once|yearly|fixed)": (
        {None: 1.0},
        "250000 EUR or 2 million DKK",
    ),
}


def takes_a_unit(path: str) -> bool:
    return any(re.fullmatch(it, path) for it in _KINDS)


def _converted(typed: re.Match[str], per: dict[Any, float], example: str, money: Money) -> float:
    """Raises `ValueError` with the advice."""
    digits, word = typed["number"].strip(), typed["money"] or typed["sign"]
    number, amount = typed_number(digits), typed["per"] and typed["per"].lower()
    # Only a price for a kWh is small enough to have three decimals for sure.
    if number is None or (amount != "kwh" and re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", digits)):
        raise ValueError(
            "write its number without grouping, and with fewer or more than three decimals"
        )
    unit = (
        set_unit(f"{word}/kWh", money) if word and not (typed["sign"] and typed["money"]) else None
    )
    if unit and amount and amount not in per and "kwh" in per:
        raise ValueError(
            f"give it for an amount of energy, such as {example}; divide the price of a m³, "
            "a litre or a tonne of fuel by its lower heating value"
        )
    if unit is None or amount not in per:
        raise ValueError(f"give a plain number, or one with a unit such as {example}")
    if (rate := unit.rate(money, None)) is None:
        known = " or ".join(dict.fromkeys([money.currency, "DKK", "EUR"]))
        other = f"{money.currency}, or give economics.dkk_per_unit"
        raise ValueError(f"give it in {known if money.rates else other}")
    value = number * (1e6 if typed["million"] else 1.0) * unit.share * rate / per[amount]
    return float(f"{value:.15g}")


def with_plain_prices(data: Data, origins: Origins) -> Data:
    """Raises `InputError` for each price whose unit does not fit its key."""
    currency, rate = (value_at(data, f"economics.{it}") for it in ("currency", "dkk_per_unit"))
    usable = isinstance(rate, int | float) and 1e-6 <= rate <= 1e6
    money, faults = money_in(str(currency or "DKK"), rate if usable else None), []

    def plain(path: str, value: Any) -> Any:
        if isinstance(value, list):
            if path.endswith(".price.tiers"):
                return [mapped(it, plain, f"{path}.{row}") for row, it in enumerate(value)]
            return [plain(path, it) if isinstance(it, str) else it for it in value]
        if not isinstance(value, str) or len(value) > 80 or path.startswith("economics.prices."):
            return value
        typed = _TYPED.fullmatch(" ".join(value.split()))
        if typed and (typed["money"] or typed["sign"] or typed["per"]):
            for pattern, (per, example) in _KINDS.items():
                if re.fullmatch(pattern, path):
                    try:
                        return _converted(typed, per, example, money)
                    except ValueError as advice:
                        faults.append(origins.fault(path, f"is {value!r}; {advice}"))
        return value

    converted: Data = mapped(data, plain)
    if faults:
        raise InputError(*faults)
    return converted
