"""The units of prices: a currency or its hundredth, for some amount of energy.

Texts are compared after `units.fold` has put them in lower case. Of a table, `matching` returns the
columns whose headers fit a pattern, `comments` are the lines above the header, and `layout.sample`
holds some cells of each column.
"""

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
# Names that several currencies share, or that are a currency's hundredth. Each has the currencies
# that use it, its worth in them, and the currency that it means in any other scenario.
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
# A word for money that stands alone, or is joined to a word for price, as in spotpricedkk.
_MONEY = re.compile(
    rf"(?:(?<![^\W\d_])|(?<=price)|(?<=pris)|(?<=preis))(?:{_KNOWN})(?:(?<=€)|(?![^\W\d_]))"
)
# Money that is joined to a name or to its energy, as in HubIndexEUR_MWh or priceEurPerMwh.
_CAPITALISED = "|".join(f"{word.upper()}|{word.title()}" for word in [*_CODES.split(), "øre", "ct"])
_GLUED_MONEY = re.compile(
    rf"(?:(?<![^\W\d_])|(?<=[a-zæøå])|(?<=DK\d))({_CAPITALISED}|Euro|Cents?|Kr|Ore"
    r"|(?i:(?:(?<=price)|(?<=pris)|(?<=preis)|(?<=index)|(?<=spot)|\b)(?:eur|dkk|sek|nok)))"
    r"(?:(?i:(per)?(?=[kmg]wh|gj))|(?![^\W\d_]))"
)
# The energy that a price is for: after a slash or a word such as per, or joined to the money.
_ENERGY = re.compile(rf"(?=/|[ _](?:per|pr|pro|je)[ _.]){PER_ENERGY}")
_GLUED_ENERGY = re.compile(PER_ENERGY)
_OTHER_AMOUNT = re.compile(r"\.? ?(?:/|(?:per|pr\.?|pro) )")
# A factor just before the money, as in 1000 kr, mio. EUR or t.kr.
_MULTIPLE = re.compile(r"(\b10+|\b(mio|mill\w*|thousand|tsd)\.?) ?$|\b[ktm]\.?$")
_IN_BRACKETS = re.compile(r"[(\[] ?([^()\[\]]+?) ?$")
# Energinet's and Nord Pool's names say the currency only. Their prices are for a MWh.
_EXCHANGE_NAMES = re.compile(r"(spot|dayahead)price(dkk|eur)")
# A line above the table that only gives the unit, such as "Elspot Prices in EUR/MWh".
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
    """The worth of the unit's money in that currency, such as 0.01 for a cent."""
    energy: str | None
    """The energy that the price is for, such as "mwh", if the unit names it."""
    word: str = ""
    """The word for the money as it was written, or empty if there was none."""
    plain: bool = True
    """False for what cannot be converted, such as EUR/m³ or 1000 kr/MWh."""

    @property
    def name(self) -> str:
        money = self.currency if self.share == 1 else self.word
        return f"{money}/{energy_name(self.energy or 'kwh')}" if self.plain else "a unit of its own"

    def rate(self, money: Money, user_rate: float | None) -> float | None:
        """Return the worth of its currency in the scenario's, by the user's rate or a known one."""
        return (
            1.0 if self.currency == money.currency else user_rate or money.rates.get(self.currency)
        )

    def per_kwh(self, energy: str = "kwh") -> float:
        """Return the factor to whole currency per kWh. `energy` counts if the unit names none."""
        return self.share / kwh_of(self.energy or energy)


def currency_code(name: str) -> str:
    return _SIGNS.get(name.lower(), name.upper())


def _named_money(text: str, words: list[re.Match[str]], scenario_currency: str) -> PriceUnit:
    """Work out the currency from the `words` for money that were found in a text.

    A code says whose a shared name is, as in SEK öre. Without a code, the name is the scenario's if
    its currency uses that name.

    A code is a word for one currency only, such as SEK or €. A shared name is one in `_SHARED`,
    such as kr or cent. The unit that is returned names no energy yet.
    """
    shared, codes = [], set()
    for word in words:
        meanings = (
            meaning
            for pattern, meaning in _SHARED.items()
            if re.compile(pattern).match(text, word.start())
        )
        if word[0] in _SIGNS or word[0] in _CODES.split():
            codes.add(currency_code(word[0]))
        else:
            shared.append((word[0], *next(meanings)))
    # The name with the least worth counts, since kr in "øre (kr)" only says whose øre it is.
    name, users, share, fallback = min(
        shared, key=lambda entry: entry[2], default=(words[0][0], (), 1, "")
    )
    currency = min(codes, default=scenario_currency if scenario_currency in users else fallback)
    multiple = any(_MULTIPLE.search(text[: word.start()]) for word in words)
    return PriceUnit(
        currency, share, energy=None, word=name, plain=len(codes) <= 1 and not multiple
    )


def _set_apart(money: re.Match[str]) -> str:
    # Spaces go only where letters touch, so that a factor such as the k in kEUR stays a factor.
    before, after = money.string[: money.start()], money.string[money.end() :]
    is_joined = re.search(r"[^\W\d_]{2}$", before)
    return f"{' ' if is_joined else ''}{money[1]}{'/' if after[:1].isalpha() else ''}"


def price_unit(text: str, money: Money) -> PriceUnit | None:
    """Return the unit of price in a text such as "Spot (øre/kWh)", or None if it shows none."""
    text = re.sub(r"(?<=[a-z])Per(?=[kKMG][WwJ])", " per ", text)
    text = units.fold(_GLUED_MONEY.sub(_set_apart, text))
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
    """Return the unit of price that a `unit` setting gives, if it can be converted."""
    unit = price_unit(f"[{text}]", money)
    return unit if unit and unit.plain else None


def _with_currency_column(table: Table, unit: PriceUnit) -> PriceUnit:
    """Complete a unit from a column that names the currency, as ENTSO-E's files have."""
    for column in table.matching("currency|valuta|waehrung"):
        codes = {cell.strip().upper() for cell in table.layout.sample[column] if cell.strip()}
        if len(codes) == 1 and unit.word in ("", "currency"):
            return replace(unit, currency=codes.pop(), word="currency", plain=True)
        if codes - {unit.currency}:
            return replace(unit, plain=False)
    return unit


def shown_unit(table: Table, column: int, money: Money) -> PriceUnit | None:
    """Return the unit of price that the file shows for a column, if any.

    It comes from the header, the legend, the exchange's layout, or a title that is only a unit.
    """
    header = table.explained(column)
    unit = price_unit(header, money)
    if unit and not unit.energy:
        # A power exchange's prices are for a MWh. A column "Delivery Start" marks such a file.
        of_exchange = _EXCHANGE_NAMES.fullmatch(units.fold(header))
        if of_exchange or table.matching("delivery start"):
            unit = replace(unit, energy="mwh")
    lines = [line for line in table.comments if _TITLE.fullmatch(units.fold(line))]
    titles = {stated for line in lines if (stated := price_unit(line, money))}
    if len(titles) == 1:
        title = titles.pop()
        if unit is None or not unit.word:
            unit = replace(title, energy=(unit and unit.energy) or title.energy)
        elif title.currency == unit.currency:
            unit = replace(unit, energy=unit.energy or title.energy)
    return _with_currency_column(table, unit) if unit else None


def price_quantity(money: Money) -> Quantity:
    """Make the quantity of a price per kWh. It may be negative, as spot prices sometimes are."""

    def unit_in(text: str) -> Unit | None:
        unit = price_unit(text, money)
        return Unit(unit.name, unit.per_kwh()) if unit else None

    return Quantity(
        "price", f"{money.currency}/kWh", low=-1e9, high=1e9, choices=_CHOICES, unit_in=unit_in
    )
