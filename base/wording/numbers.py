"""The one format of numbers, for reports, warnings and the terminal.

A `Label` says how to show a quantity: its `text`, its `unit`, the `scale` from the stored value to
the shown one, and its `decimals`. None there gives about four significant digits, and a negative
number rounds to tens, hundreds and so on.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from solvarme.base.wording.labels import Label

NO_VALUE = "–"


def has_value(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def is_large_money(label: Label) -> bool:
    """Whether the label is for large sums of money, which it shows by rounding to thousands."""
    return label.decimals is not None and label.decimals <= -3


@dataclass(frozen=True)
class InMillions(Label):
    @property
    def scale(self) -> float:
        return 1e-6


def fitted(label: Label, values: Iterable[Any]) -> Label:
    """Return the label for an axis or a column of these values, with large sums in millions."""
    # From 999,500 on, three digits round to a million.
    large = is_large_money(label) and any(
        has_value(value) and abs(value) >= 999_500 for value in values
    )
    if large and not isinstance(label, InMillions):
        return InMillions(label.text, f"million {label.unit}".strip(), label.decimals)
    return label


def two_digits(size: float) -> int:
    """Round a size to two significant digits, for a first guess or the end of a range."""
    return int(round(size, 1 - math.floor(math.log10(max(size, 10)))))


def _three_digits(value: float) -> str:
    rounded = float(f"{value:.3g}")
    decimals = 2 - math.floor(math.log10(abs(rounded))) if abs(rounded) >= 1 else 2
    return f"{rounded:,.{max(decimals, 0)}f}"


def _rounded(value: float, decimals: int | None) -> str:
    if decimals is None:
        if abs(value) >= 1e6:
            return f"{float(f'{value:.5g}'):,.9g}"
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    # A kWh costs a few hundredths of a large currency, which three decimals would blur.
    if decimals == 3 and 5e-5 <= abs(value) < 0.09995:
        decimals = 4
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def number(label: Label, value: Any) -> str:
    """Format a value without its unit. Sums of money are estimates, and keep three digits."""
    if not has_value(value):
        return words(value)
    if isinstance(label, InMillions):
        text = _three_digits(value * label.scale)
    elif is_large_money(label):
        text = f"{float(f'{value:.3g}'):,.0f}"
    else:
        text = _rounded(float(value) * label.scale, label.decimals)
    # A value that was rounded to zero loses its sign.
    return text.replace("-", "−") if text.strip("-0.") else text.lstrip("-")


def words(value: Any) -> str:
    """Format a value as it was given: a number with all its digits, a name, a list or a block."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(
            f"{str(key).replace('_', ' ')} {words(item)}" for key, item in value.items()
        )
    if isinstance(value, list | tuple):
        return ", ".join(map(words, value))
    if has_value(value):
        return f"{value:,.10g}".replace("-", "−")
    return NO_VALUE if value is None or isinstance(value, float) else str(value)


def number_and_unit(label: Label, value: Any) -> tuple[str, str]:
    """Format a value and its unit apart. Millions go into the unit, as in 32.3 and million DKK."""
    if not has_value(value):
        return words(value), ""
    label = fitted(label, [value])
    return number(label, value), label.unit


def with_unit(text: str, unit: str) -> str:
    return text + unit if unit in ("", "%", "°") else f"{text}\N{NO-BREAK SPACE}{unit}"


def amount(label: Label, value: Any) -> str:
    """Format a value with its unit, for a sentence."""
    return with_unit(*number_and_unit(label, value))


def beside(label: Label, value: Any, neighbour: Any) -> str:
    """Format a value next to its `neighbour`. It drops a unit that they share, except %."""
    text, unit = number_and_unit(label, value)
    return text if unit == number_and_unit(label, neighbour)[1] != "%" else with_unit(text, unit)


def span(label: Label, first: Any, last: Any) -> str:
    """Format a range, as in "0.357 to 0.501 DKK/kWh", or one value if both ends look the same."""
    if amount(label, first) == amount(label, last):
        return amount(label, last)
    return f"{beside(label, first, last)} to {amount(label, last)}"


def typed(text: str) -> str:
    """Replace the minus sign and the no-break space by a keyboard's, for a terminal or a log."""
    return text.replace("−", "-").replace("\N{NO-BREAK SPACE}", " ")
