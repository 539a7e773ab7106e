"""The units of prices: a currency or its hundredth, for some amount of energy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from solvarme.base.wording.phrases import listing
from solvarme.readers.series.quantities import (
    PER_ENERGY,
    Quantity,
    Unit,
    energy_name,
    kwh_of,
)
from solvarme.readers.tables import units
from solvarme.readers.tables.table import Table

_CODES = "dkk eur sek nok isk gbp usd chf pln czk huf ron bgn rsd uah cad aud nzd cny jpy"
_SIGNS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "sfr": "CHF"}
_SIGNS |= {"zł": "PLN", "zl": "PLN", "kč": "CZK", "dkr": "DKK", "skr": "SEK", "nkr": "NOK"}
_CROWNS = ("DKK", "SEK", "NOK", "ISK", "KR", "KR.")
_DOLLARS = ("USD", "CAD", "AUD", "NZD", "$")
# Names that several currencies share: who uses them, their worth, and what others mean by them.
_SHARED = {
    "kr|kroner|kronor": (_CROWNS, 1.0, "kr"),
    r"\$": (_DOLLARS, 1.0, "USD"),
    "øre|oere|ore": (_CROWNS, 0.01, "kr"),
    "öre": ((), 0.01, "SEK"),
    "c€|€c|ceur|euro? ?(?:ct|cents?)": ((), 0.01, "EUR"),
    "ct|cents?|¢|c(?=/)": (("EUR", *_DOLLARS), 0.01, "EUR"),
    "pence|p(?=/kwh)": ((), 0.01, "GBP"),
    "rp|rappen": ((), 0.01, "CHF"),
}
_KNOWN = "|".join([*_SHARED, *_CODES.split(), *map(re.escape, sorted(_SIGNS, reverse=True))])
_MONEY = re.compile(
    rf"(?:(?<![^\W\d_])|(?<=price)|(?<=pris)|(?<=preis))(?:{_KNOWN})(?:(?<=€)|(?![^\W\d_]))"
)
_ENERGY = re.compile(rf"(?=/|[ _](?:per|pr|pro|je)[ _.]){PER_ENERGY}")
_GLUED_ENERGY = re.compile(PER_ENERGY)
_OTHER_AMOUNT = re.compile(r"\.? ?(?:/|(?:per|pr\.?|pro) )")
_MULTIPLE = re.compile(r"(\b10+|\b(mio|mill\w*|thousand|tsd)\.?) ?$|\b[ktm]\.?$")
_IN_BRACKETS = re.compile(r"[(\[] ?([^()\[\]]+?) ?$")
# Energinet's and Nord Pool's names say the currency only. Their prices are for a MWh.
_EXCHANGE_NAMES = re.compile(r"(spot|dayahead)price(dkk|eur)")
_TITLE = re.compile(
    r"[# ]*(((elspot|day.ahead|spot|all) )?(prices?|priser|preise) in?|units?:) \S+"
)

# The units that messages and forms give as examples. Many others are understood.
PRICE_UNITS = ("DKK/kWh", "øre/kWh", "EUR/MWh", "ct/kWh", "DKK/GJ")
_CHOICES = f"one such as {listing(PRICE_UNITS, 'or')}"


@dataclass(frozen=True)
class Money:
    """A scenario's currency, and what one unit of each other known one is worth in it."""

    currency: str
    rates: Mapping[str, float]


@dataclass(frozen=True)
class PriceUnit:
    currency: str
    share: float
    """Of that currency, as 0.01 for a cent."""
    energy: str | None
    word: str = ""
    """For the money, as it was written. Empty if none was."""
    plain: bool = True
    """False for what cannot be converted, such as EUR/m³ or 1000 kr/MWh."""

    @property
    def name(self) -> str:
        money = self.currency if self.share == 1 else self.word
        return f"{money}/{energy_name(self.energy or 'kwh')}" if self.plain else "a unit of its own"

    def rate(self, money: Money, given: float | None) -> float | None:
        return 1.0 if self.currency == money.currency else given or money.rates.get(self.currency)

    def per_kwh(self, energy: str = "kwh") -> float:
        """The factor within its own currency. `energy` counts if it names none."""
        return self.share / kwh_of(self.energy or energy)


def currency_code(name: str) -> str:
    return _SIGNS.get(name.lower(), name.upper())


def _named_money(text: str, found: list[re.Match[str]], own: str) -> PriceUnit:
    """A code says whose a shared name is, as in SEK öre."""
    shared, codes = [], set()
    for word in found:
        kinds = (it for key, it in _SHARED.items() if re.compile(key).match(text, word.start()))
        if word[0] in _SIGNS or word[0] in _CODES.split():
            codes.add(currency_code(word[0]))
        else:
            shared.append((word[0], *next(kinds)))
    name, users, share, other = min(shared, key=lambda it: it[2], default=(found[0][0], (), 1, ""))
    currency = min(codes, default=own if own in users else other)
    multiple = any(_MULTIPLE.search(text[: word.start()]) for word in found)
    return PriceUnit(currency, share, None, name, len(codes) <= 1 and not multiple)


def price_unit(text: str, money: Money) -> PriceUnit | None:
    text = units.fold(text)
    words, amount = list(_MONEY.finditer(text)), _ENERGY.search(text)
    if words:
        amount = amount or _GLUED_ENERGY.match(text, words[-1].end())
        unit = _named_money(text, words, money.currency)
        if amount:
            return replace(unit, energy=amount["energy"])
        per_other = any(_OTHER_AMOUNT.match(text, word.end()) for word in words)
        return replace(unit, plain=unit.plain and not per_other)
    if not amount:
        return None
    # What stands before the slash inside brackets is money, whether it is known or not.
    before = _IN_BRACKETS.search(text[: amount.start()])
    word = before[1] if before else ""
    currency = word.upper() or money.currency
    plain = currency == money.currency or bool(re.fullmatch("[a-z]{3}", word))
    return PriceUnit(currency, 1.0, amount["energy"], word, plain)


def set_unit(text: str, money: Money) -> PriceUnit | None:
    """That of a `unit` setting, if it can be converted."""
    found = price_unit(f"[{text}]", money)
    return found if found and found.plain else None


def _with_currency_column(table: Table, found: PriceUnit) -> PriceUnit:
    """ENTSO-E's files name the currency in a column of its own."""
    for column in table.matching("currency|valuta|waehrung"):
        codes = {it.strip().upper() for it in table.layout.sample[column] if it.strip()}
        if len(codes) == 1 and found.word in ("", "currency"):
            return replace(found, currency=codes.pop(), word="currency", plain=True)
        if codes - {found.currency}:
            return replace(found, plain=False)
    return found


def shown_unit(table: Table, column: int, money: Money) -> PriceUnit | None:
    """From the header, the legend, the exchange's layout, or a title that is only a unit."""
    header = table.explained(column)
    found = price_unit(header, money)
    if found and not found.energy:
        of_exchange = _EXCHANGE_NAMES.fullmatch(units.fold(header))
        found = (
            replace(found, energy="mwh")
            if of_exchange or table.matching("delivery start")
            else found
        )
    lines = [line for line in table.comments if _TITLE.fullmatch(units.fold(line))]
    titles = {it for line in lines if (it := price_unit(line, money))}
    if len(titles) == 1:
        title = titles.pop()
        if found is None or not found.word:
            found = replace(title, energy=(found and found.energy) or title.energy)
        elif title.currency == found.currency:
            found = replace(found, energy=found.energy or title.energy)
    return _with_currency_column(table, found) if found else None


def price_quantity(money: Money) -> Quantity:
    """Spot prices are negative in some hours."""

    def unit_in(text: str) -> Unit | None:
        found = price_unit(text, money)
        return Unit(found.name, found.per_kwh()) if found else None

    return Quantity("price", f"{money.currency}/kWh", -1e9, 1e9, _CHOICES, unit_in)
