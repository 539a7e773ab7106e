"""Units, as settings name them and as headers show them.

The functions named `…_unit` look for a unit anywhere in a text, and return None if there is none. A
unit of heat or radiation is a `Rate`, and one of temperature is the letter C, K or F.
"""

import re
import unicodedata
from dataclasses import dataclass

from solvarme.model.year import Array

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
# The patterns are for text in lower case. `(?<![^\W\d_])` says that no letter comes before.
# A power or an energy, such as kw, mwh_th or gcal.
_RATE = r"(?:(?P<prefix>[kmgt]?)(?P<base>wh|w|j)|(?P<gcal>gcal))(?:_?th)?"
# Per area, as in /m2, m-2 or cm^2.
_AREA = r"(?:(?:/| per | |[._*·])?(?P<area>c?m)(?:\^|\*\*)?-?2)"
_EACH = r"(?: ?/ ?| per | pr\.? | pro |_per_)"
_PER_HOURS = {"hour|hr|h|time|stunde": 1.0, "s": 1 / 3600, "day|d|dag|døgn|tag": 24.0}
# An optional span of time, as in /h or per 15 min.
_PER = (
    rf"(?:(?:{_EACH}|_(?=h)|(?<=j)_(?=s))(?P<per>{'|'.join(_PER_HOURS)}|[1-9]\d? ?min)(?![a-z]))?"
)
# A unit of heat, but not one per m², m³ or K.
_HEAT = re.compile(rf"(?<![^\W\d_]){_RATE}{_PER}(?![^\W\d_]| ?/ ?(?:c?m[23^*]|k\b))")
_RADIATION = re.compile(rf"(?<![^\W\d_]){_RATE}{_AREA}{_PER}")
_TEMPERATURE = re.compile(
    r"(?:°|º|deg(?:rees?)?[ _.]?|grad ?|[(\[_]|(?<=[te])/|^|(?=kelvin|fahrenheit)"
    r"|(?<=temp)|(?<=temperatur)|(?<=temperature)|(?<=supply)|(?<=return))"
    r"(c|k|f|celsius|kelvin|fahrenheit)(?:[)\]]|$)"
)
_HEAT_WORDS = (
    r"heat|load|demand|power|energy|output|varme|behov|forbrug|effekt|energi|produktion|vaerk"
    r"|waerme|bedarf|leistung|last|verbrauch|energie|menge|absatz|erzeugung|einspeisung|\b[qpe]"
)
# The place between a name and a unit that is joined to it, as in HeatMW or loadkw. PeakW has none.
_GLUED = re.compile(
    r"((?i:heat|load|demand|power|energy|varme|behov|forbrug|effekt|wärme|waerme|leistung|ghi|dni|dhi)"
    r"(?=(?i:[kmg]?(?:wh?|j)(?:c?m2)?)(?![^\W\d_]))"
    r"|[a-zæøåäöü]{2}(?<![Ee]ur|[Dd]kk|[Øø]re)(?=(?:[KMG][Ww]h?|[MG]J|Wh?m2)(?![a-z])))"
)
# A unit of heat or of a price among other words, and a time zone.
_NAMED = r"(?:(?:[^\W\d_]+|[€$£]) ?/ ?)?(?<![^\W\d_])(?:[kmg]wh?|[mg]j)\b(?!/)"
_ZONE = r"\b(?:utc|gmt|[ce]et|mez)\b(?:[-+]\d+)?"
TO_CELSIUS = {"C": (1.0, 0.0), "K": (1.0, -273.15), "F": (1 / 1.8, -32 / 1.8)}
"""For each unit of temperature, the factor and then the offset that turn it into °C."""
# What else a row of units holds: anything in brackets, %, bar, m/s, or a format such as dd.mm.yyyy.
_OTHER_UNIT = re.compile(
    r"[(\[].*[)\]]|[-%°1]|deg\w*|[mh]?(?:bar|pa)|[a-z0-9^]{1,4}/[a-z0-9^]{1,4}|m3?|mm|utc|cet|ts"
    r"|[dmyhjtås]{1,4}(?:[-./: ][dmyhjtås]{1,4})+|h"
)


@dataclass(frozen=True)
class Rate:
    """A unit of power, or of energy in each step."""

    name: str
    factor: float
    """The factor that turns it into W, or into Wh if `per_step`."""
    per_step: bool

    def watts(self, values: Array, step_h: Array | float) -> Array:
        # An energy is divided by the length of its step in hours.
        return values * self.factor / (step_h if self.per_step else 1.0)


def fold(text: str) -> str:
    """Prepare text for comparing: in lower case, with ² as 2 and with plain single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").lower().split())


def named_in(text: str, *, zones: bool = False) -> set[str]:
    """Return the units of heat and of prices that a title names, and on request its time zones."""
    found = re.findall(f"{_NAMED}|{_ZONE}" if zones else _NAMED, text[:5000], re.IGNORECASE)
    return {fold(name) if zones else name for name in found}


def _rate_from_match(match: re.Match[str]) -> Rate:
    """Make the unit that `_HEAT` or `_RADIATION` has matched, such as kWh, MJ/h or J/cm2.

    An energy over a stated span of time is a power. Radiation is converted to one square metre.
    """
    # A Gcal is 1.163 MWh.
    factor = 1.163e6 if match["gcal"] else _PREFIXES[match["prefix"]]
    factor /= 3600 if match["base"] == "j" else 1
    if match["per"] and match["base"] != "w":
        spans = (hours for words, hours in _PER_HOURS.items() if re.fullmatch(words, match["per"]))
        factor /= next(spans, None) or int(match["per"].removesuffix("min")) / 60
    factor *= 1e4 if match.groupdict().get("area") == "cm" else 1
    unit, *span = re.split(f"({_EACH})", match[0], maxsplit=1)
    name = unit.upper().replace("K", "k").replace("H", "h").replace("CAL", "cal") + "".join(span)
    return Rate(name, factor, match["base"] != "w" and not match["per"])


def _is_denominator(before: str) -> bool:
    """Whether a unit that comes after this text divides another, as in EUR/MWh.

    In Wärme/MWh the slash only separates a quantity from its unit, as ISO 80000 writes it.
    """
    if not re.search(r"(/|per.|pr\.) ?$", before):
        return False
    return not re.search(rf"({_HEAT_WORDS})( ?th)?$", bare_name(before)) or "/" not in before[-2:]


def heat_unit(text: str) -> Rate | None:
    """Return the unit of heat that a header shows, if any. A price's, as in EUR/MWh, is none."""
    text = fold(_GLUED.sub(r"\1 ", text))
    text = re.sub(r"(?<![^\W\d_])([kmgt]) ?(w|j)(?: (h)\b)?", r"\1\2\3", text)  # K W h
    matches = [
        match for match in _HEAT.finditer(text) if not _is_denominator(text[: match.start()])
    ]
    # A lone W or J may be any abbreviation, so a longer unit wins.
    best = max(reversed(matches), key=lambda match: len(match[0]) > 1, default=None)
    return _rate_from_match(best) if best else None


def is_multiple(text: str) -> bool:
    """Whether a unit has a factor, as 1000 kWh has, or is for a long span, as MWh/a is.

    The latter may be a rate, or only say what the rows add up to.
    """
    spans = "a|yr?|year|år|jahr|week|uge|woche"
    return bool(
        re.search(
            rf"(?:\b|(?<=[a-z]))10+ ?[kmg]?[wj]|(wh|j) ?(/|per|pr\.?|pro) ?({spans})\b", fold(text)
        )
    )


def radiation_unit(text: str) -> Rate | None:
    match = _RADIATION.search(fold(_GLUED.sub(r"\1 ", text)))
    return _rate_from_match(match) if match else None


def temperature_unit(text: str) -> str | None:
    match = _TEMPERATURE.search(fold(text))
    return match[1][0].upper() if match else None


def is_lacking(header: str) -> bool:
    """Whether a header shows no unit of its own."""
    shown = heat_unit(header) or radiation_unit(header) or temperature_unit(header)
    return not (shown or named_in(header) or re.search(r"[(\[]", header))


def agrees(unit: str, header: str) -> bool:
    """Whether a header shows no other unit of heat, radiation, temperature or price than `unit`."""
    if (stated := named_in(header)) and "/" in unit and named_in(unit):
        energies = {fold(name).rpartition("/")[2].strip() for name in (*stated, unit)}
        return len(energies) == 1
    finders = (heat_unit, radiation_unit, temperature_unit)
    pairs = ((find(f"[{unit}]"), find(header)) for find in finders)
    return all(ours == theirs for ours, theirs in pairs if ours and theirs)


def in_tenths(header: str) -> bool:
    """Whether a header gives its temperatures in 0.1 °C, as weather services and controllers do."""
    header = fold(header)
    if re.search(r"accura|resol|precis|uncert|toler|genau|auflös|nøjagt|opløs", header):
        return False
    return bool(re.search(r"(^|[(\[]|\bin? )(0[.,]1|1/10) ?(°|º|deg|grad|[ck]\b)", header))


def celsius(values: Array, unit: str | None) -> Array:
    factor, offset = TO_CELSIUS[unit or "C"]
    return values * factor + offset


def is_unit_row(cells: list[str]) -> bool:
    """Whether a row holds units, and not names that end in their units."""
    patterns = (_HEAT, _RADIATION, _TEMPERATURE, _OTHER_UNIT)
    texts = [fold(cell) for cell in cells if cell]
    if len(texts) > 1 and re.fullmatch(
        r"(unit|enhed|einheit)(s|er|en)?:?|te?xt|date|time", texts[0]
    ):
        # The first cell only labels the row or the column of times.
        del texts[0]
    known = [any(pattern.fullmatch(text) for pattern in patterns) for text in texts]
    return sum(known) > len(known) / 2


def bare_name(header: str) -> str:
    """Return a header's words in lower case, without brackets or punctuation, and with ø as oe."""
    text = re.sub(r" ?\[[^\]]*\]| \([^)]*\)", " ", fold(header))
    for letter, spelled in zip("æøåäöü", ("ae", "oe", "aa", "ae", "oe", "ue"), strict=True):
        text = text.replace(letter, spelled)
    return " ".join(re.findall(r"[^\W_]+", text))
