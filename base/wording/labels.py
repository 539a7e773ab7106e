"""How values and scenario keys are shown to people: words, unit and honest precision."""

import re
from dataclasses import dataclass

from solvarme.base.wording.phrases import capital


@dataclass(frozen=True)
class Label:
    text: str
    unit: str = ""
    decimals: int | None = None
    """The decimals to show. None gives four significant digits. A negative number rounds to tens,
    hundreds and so on."""

    @property
    def scale(self) -> float:
        """The factor from the stored value to the shown one.

        Shares are stored as fractions, and prices of energy per kWh.
        """
        return 100.0 if self.unit == "%" else 1000.0 if self.unit.endswith("/MWh") else 1.0

    @property
    def heading(self) -> str:
        return f"{self.text}, {self.unit}" if self.unit else self.text


@dataclass(frozen=True)
class Display:
    """How a result's money is shown."""

    currency: str = ""
    per: str = "kWh"
    adjusted: bool = False
    """Whether a subsidy, tax or a residual value sets the owner's cost of heat apart."""

    def label(self, text: str, unit: str, decimals: int | None = None) -> Label:
        """Make a label in this currency and unit of energy. `¤` in the unit is the currency."""
        if unit == "¤/kWh" and self.per == "MWh":
            # A price for a MWh needs one decimal. None and 0 stay as they are.
            unit, decimals = "¤/MWh", decimals and 1
        return Label(text, unit.replace("¤", self.currency), decimals)


PLAIN = Display()

# A key's unit is the end of its name; the longest ending wins. Each ending has the words that
# replace it, its unit and its decimals. "¤" is the currency.
_ENDINGS = {
    "_price_per_kwh": (" price", "¤/kWh", None),
    "_tariff_per_kwh": (" tariff", "¤/kWh", None),
    "_subsidy_per_kwh": (" subsidy", "¤/kWh", None),
    "_per_mwh": ("", "¤ per MWh", None),
    "_per_land_m2": (" for land", "¤/m²", None),
    "_price_per_m2": (" price", "¤/m²", None),
    "_price_per_kw": (" price", "¤/kW", None),
    "_price_per_t": (" price", "¤/t", None),
    "_kwh_m2": ("", "kWh/m²", None),
    "_kg_kwh": ("", "kg/kWh", None),
    "_kg_m2h": ("", "kg/m²h", None),
    "_w_m2k": ("", "W/m²K", None),
    "_j_m2k": ("", "J/m²K", 0),
    "_mj_m3k": ("", "MJ/m³K", None),
    "_w_m2": ("", "W/m²", 0),
    "_w_mk": ("", "W/mK", None),
    "_years": ("", "years", 0),
    "_rate": (" rate", "%", 1),
    "_escalation": (" escalation", "%", 1),
    "_degradation": (" degradation", "%", 2),
    "_mwh": ("", "MWh", 0),
    "_min": ("", "min", 0),
    "_deg": ("", "°", 1),
    "_m2": ("", "m²", 0),
    "_m3": ("", "m³", 0),
    "_mw": ("", "MW", 2),
    "_m": ("", "m", None),
    "_c": (" temperature", "°C", 1),
    "_k": ("", "K", 1),
}
# Keys whose own words would say too little.
_WHOLE_KEYS = {
    "_years": ("Period", "years", 0),
    "_exchange_rate": ("Exchange rate", "", None),
    "_dkk_per_unit": ("Value of the currency", "DKK", None),
    "_prices": ("Price set for the parts", "", None),
    "_show_per": ("Show prices per", "", None),
    "_stamp": ("Moment of the time stamps", "", None),
    "_decimal": ("Decimal mark", "", None),
    "_where": ("Rows to read", "", None),
    "_ghi_kwh_m2": ("Global radiation (GHI)", "kWh/m²", None),
    "_dni_kwh_m2": ("Direct normal radiation (DNI)", "kWh/m²", None),
    "_dhi_kwh_m2": ("Diffuse radiation (DHI)", "kWh/m²", None),
    "_annual_mwh": ("Heat in a year", "MWh", 0),
    "_monthly_mwh": ("Heat in each month", "MWh", 0),
}
_ABBREVIATION = re.compile(r"\b(co2|[gbd][hn]i|cop|orc)\b")
# A label leaves out these blocks at the start of a path.
_UNNAMED_BLOCKS = {"fields", "network", "economics", "control", "producers"}


def path_label(path: str, display: Display = PLAIN) -> Label:
    """Make a label from a dotted path, such as "Storage volume" in m³ from `storage.volume_m3`."""
    keys = path.split(".")
    words = "_" + "_".join(keys[1:] if keys[0] in _UNNAMED_BLOCKS and len(keys) > 1 else keys)
    if words in _WHOLE_KEYS:
        return display.label(*_WHOLE_KEYS[words])
    ending = next((ending for ending in _ENDINGS if words.endswith(ending)), "")
    noun, unit, decimals = _ENDINGS.get(ending, ("", "", None))
    text = (words.removesuffix(ending) + noun).replace("_", " ").strip() or keys[-1]
    text = _ABBREVIATION.sub(lambda match: match[0].upper().replace("2", "₂"), text)
    return display.label(capital(text), unit, decimals)


def choice_name(word: str) -> str:
    """Return what the web page's form shows for one of the words that a key allows."""
    return {"chp": "engine (CHP)", "orc": "ORC"}.get(word) or word.replace("_", " ")
