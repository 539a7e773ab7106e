"""What a series may hold: each quantity's range, and the units that it is converted from.

A series is a column with a value for each time step. Each private function here looks in a header
or a setting for a unit of one quantity, and returns it with its conversion to that quantity's unit,
or None if there is none.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from solvarme.base.wording.phrases import listing
from solvarme.model.year import Array
from solvarme.readers.tables import units

# The kWh in each unit of energy, and the kg in each unit of mass.
KWH = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3, "gwh": 1e6, "mj": 1 / 3.6, "gj": 1e3 / 3.6}
KWH |= {"tj": 1e6 / 3.6, "gcal": 1163.0}
_KG = {"g": 1e-3, "kg": 1.0, "t": 1e3, "ton": 1e3, "tons": 1e3, "tonne": 1e3, "tonnes": 1e3}

# The end of a unit such as "/mwh", " per kwh_th" or "kwh", in lower case.
PER_ENERGY = (
    rf"[ _]?(?:/|per|pr\.?|pro|je)?[ _]?(?P<energy>{'|'.join(KWH)})(?:_?(?:th|el|e))?(?![a-z])"
)
# A unit such as "g/kwh" or "kg co2e per mwh".
_EMISSION = re.compile(
    rf"(?<![a-z])(?P<mass>{'|'.join(_KG)})[ _]?(?:co2[ _-]?(?:e|eq|ækv|äq)?\.?)?"
    rf"(?=[ _/]|per)" + PER_ENERGY
)


@dataclass(frozen=True)
class Unit:
    """A column's unit, with the conversion to the unit of its quantity."""

    name: str
    factor: float = 1.0
    offset: float = 0.0
    per_step: bool = False
    """Whether the numbers are amounts in each row, such as kWh, and not rates."""
    assumed: bool = False
    """Whether the numbers are taken as they are, and not by a unit in a header or a setting."""

    def convert(self, values: Array, step_h: Array) -> Array:
        # `step_h` is each row's length in hours, which turns an amount into a rate.
        return values * self.factor / (step_h if self.per_step else 1.0) + self.offset


@dataclass(frozen=True)
class Quantity:
    noun: str
    unit: str
    """The unit in which the scenario's key holds this quantity."""
    low: float
    high: float
    choices: str
    """The units that a message offers, as part of a sentence."""
    unit_in: Callable[[str], Unit | None]
    """Finds a unit of this quantity in a header or a setting."""
    dead_below: float | None = None
    """A value in the range but below this is what a dead sensor logs."""


def kwh_of(energy: str) -> float:
    return KWH[energy]


def energy_name(energy: str) -> str:
    # Restore the usual capitals, as in kWh, MWh, GJ and Gcal.
    return energy.upper().replace("K", "k").replace("H", "h").replace("CAL", "cal")


def _heat(text: str, target_w: float) -> Unit | None:
    """Return the unit of heat in a text, converting to a unit of `target_w` watts."""
    rate = units.heat_unit(text)
    # `rate.factor` converts to W, or to Wh if the unit is an energy in each step.
    return Unit(rate.name, rate.factor / target_w, per_step=rate.per_step) if rate else None


def _heat_in_mw(text: str) -> Unit | None:
    """Return the unit of heat in a text, converting to MW.

    A column without a unit is taken to be in MW, so only what is surely a unit counts. A multiple
    such as 1000 kWh does not.
    """
    text = re.sub(r"(?<=[a-z]{3})(?=[kKMG][WJ]h?$)", " ", text)  # as in "heatMW"
    text = re.sub(r"(?i)\b(k)ilowatts?\b|\b(m)egawatts?\b", r"\1\2W", text)
    # The slash in "Waste/MW" only separates a name from its unit, unless a currency is named.
    text = re.sub(r"(?i)^(?!.*(?:€|\b(?:dkk|eur|kr)\b))([^(\[/]{4,})/", r"\1 ", text)
    text = re.sub(r"(?i)(?<!\bin) [wj]\b", " ", text)  # as in "line J"
    return None if units.is_multiple(text) else _heat(text, 1e6)


def _temperature(text: str) -> Unit | None:
    # The letter is C, K or F, and `tenths` says that the numbers are in 0.1 degrees.
    letter, tenths = units.temperature_unit(text), units.in_tenths(text)
    if tenths and not letter and (match := re.search(r"(?i)(?:0[.,]1|1/10) ?(k)\b", text)):
        letter = match[1].upper()
    if not (letter or tenths):
        return None
    factor, offset = units.TO_CELSIUS[letter or "C"]
    name = "K" if letter == "K" else f"°{letter or 'C'}"
    return Unit(f"0.1 {name}", factor / 10, offset) if tenths else Unit(name, factor, offset)


def _percent(text: str) -> Unit | None:
    return Unit("%", 0.01) if "%" in text else None


def _emission(text: str) -> Unit | None:
    match = _EMISSION.search(units.fold(text))
    if not match:
        return None
    mass, energy = match["mass"], match["energy"]
    return Unit(f"{mass}/{energy_name(energy)}", _KG[mass] / KWH[energy])


POWER_UNITS = ("W", "kW", "MW", "GW")
ENERGY_UNITS = ("Wh", "kWh", "MWh", "GWh", "MJ", "GJ")
_HEAT_UNITS = (
    f"{listing(POWER_UNITS, 'or')} for power, "
    f"or {listing(ENERGY_UNITS, 'or')} for the energy in each step"
)

LOAD = Quantity("heat", "W", -1e15, 1e15, _HEAT_UNITS, partial(_heat, target_w=1.0))
"""The heat demand. Its range allows negative values, which have a rule of their own."""
HEAT = Quantity("heat", "MW", 0.0, 1e9, _HEAT_UNITS, _heat_in_mw)
WATER = Quantity("temperature", "°C", 0.0, 250.0, "C, K, F or 0.1 C", _temperature, dead_below=1.0)
SOURCE = replace(WATER, low=-30.0, high=120.0, dead_below=None)
"""The temperature of a heat pump's source."""
SHARE = Quantity("share", "shares", 0.0, 1.0, "%", _percent)
EMISSION = Quantity("CO₂ factor", "kg/kWh", 0.0, 1e9, "g/kWh, kg/kWh, kg/MWh or kg/GJ", _emission)
