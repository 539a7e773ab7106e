"""The units in which the kernel's quantities are declared."""

from typing import Any

UNITS = {
    *("W", "W/m²", "W/K", "K/W", "W/m²K", "W/m²K²", "W/m²K⁴", "m²K/W", "W°C", "1/W"),
    *("m²", "°C", "K"),
    *("money/kWh", "(money/kWh)²", "kWh/money"),  # Money is in the scenario's currency.
    *("steps", "periods", "layers"),
    "1",  # a share, a factor, a cosine or another pure number
    "yes/no",  # 1 or 0
    "index",  # a position, from 0
    "by row",  # Each row of the table has its own unit: see `Total` and its like in block.py.
}


def checked(name: str, entry: Any) -> tuple[str, str]:
    """Return the unit and the meaning that a declaration holds. Refuse one that lacks either."""
    match entry:
        case (str(unit), str(meaning)) if unit in UNITS and meaning.endswith("."):
            return unit, meaning
    raise TypeError(f"{name} needs one of UNITS and a sentence on its meaning, but has {entry!r}")
