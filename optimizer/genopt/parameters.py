"""A command file's `Parameter` sections.

A parameter is a variable of the search: a range from Min to Max, or a list of Values. Ini is its
initial value, or for a list that value's position from 1. On a section, `[key]` gives a required
entry and `get` an optional one. An entry's `number`, `whole(least, most)` and `choice` read and
check its value, and `fault` makes an error that names its line. `single_precision` rounds to a
32-bit float and `java_text` writes a number, both as GenOpt does.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvarme.optimizer.external.numbers import java_text, parse_number, single_precision
from solvarme.optimizer.genopt.syntax import Entry, GenOptSection

MAX_VALUES = 10_000
_KEYS = ("Name", "Ini", "Step", "Min", "Max", "Values", "Type")


@dataclass(frozen=True)
class Continuous:
    name: str
    section: GenOptSection
    start: float
    step: float
    low: float
    high: float

    def spaced(self) -> list[float]:
        """Return the values that GenOpt's Mesh and Parametric algorithms try.

        They take Step as the number of intervals from Min to Max. With 0, only the start is tried.
        """
        return (
            [single_precision(point) for point in _spaced_points(self.section)]
            if self.step
            else [self.start]
        )


@dataclass(frozen=True)
class Discrete:
    name: str
    section: GenOptSection
    start: int
    """The position of the initial value in `texts`."""
    texts: tuple[str, ...]
    """The values as they were typed, with the blank after each comma."""

    @property
    def values(self) -> list[Any]:
        """The values: numbers if all are, whole ones if all were typed so, and else texts."""
        texts = [text.strip() for text in self.texts]
        numbers = [number for text in texts if (number := parse_number(text)) is not None]
        # 1 and 1.0, or 7 and 007, may well name different things.
        if len(numbers) < len(texts) or len({*numbers}) < len({*texts}):
            return texts
        if all(text.lstrip("+-").isdecimal() and len(text) < 16 for text in texts):
            return [int(number) for number in numbers]
        return numbers


Parameter = Continuous | Discrete


def _spaced_points(section: GenOptSection) -> list[float]:
    """Divide Min to Max into Step intervals, which are logarithmic if Step is negative."""
    step = section["Step"].whole(1 - MAX_VALUES, MAX_VALUES - 1)
    low, high = section["Min"].number(), section["Max"].number()
    if step < 0 and (low <= 0 or high <= 0):
        raise section["Step"].fault("is negative, for logarithmic spacing; expected Min, Max > 0")
    if step < 0:
        return [float(f"{value:.12g}") for value in np.geomspace(low, high, 1 - step)]
    # Rounded at the range's scale, so that the middle of -1 to 1 is zero.
    digits = 12 - math.floor(math.log10(max(abs(low), abs(high), 1e-280)))
    return [
        round(low + (high - low) * index / (step or 1), digits) + 0.0 for index in range(step + 1)
    ]


def _read_bound(entry: Entry | None, word: str, infinity: float) -> float:
    # `word` is GenOpt's name for no bound, SMALL or BIG, which gives `infinity`.
    if entry is None or entry.text == word:
        return infinity
    if parse_number(entry.text) is None and "," not in entry.text:
        raise entry.fault(f"is {entry.text[:80]!r}; expected a number or {word}")
    return entry.number()


def _read_values(entry: Entry) -> list[str]:
    texts = entry.text.split(",")
    if not all(text.strip() for text in texts):
        raise entry.fault('has an empty value; expected a list as in "1.5, 2.5"')
    if len(texts) > MAX_VALUES:
        raise entry.fault(f"has {len(texts):,} values; expected at most {MAX_VALUES:,}")
    # "0,5, 1,5" would silently be four values. Its first, third and further odd commas are tight:
    # a digit follows at once. The even ones are not.
    tight = [text[0].isdecimal() for text in texts[1:]]
    if len(tight) % 2 and all(tight[::2]) and not any(tight[1::2]):
        numbers = all(text.strip().lstrip("-").isdecimal() for text in texts)
        if numbers and len(texts) > 2:
            raise entry.fault(
                f"is {entry.text[:80]!r}, which looks like decimal commas; expected decimal "
                "points, and a blank after every comma"
            )
    return texts


def read_name(entry: Entry) -> str:
    if not entry.text.strip() or "\t" in entry.text or len(entry.text) > 200:
        raise entry.fault(f"is {entry.text[:80]!r}; expected a name of 1 to 200 characters")
    return entry.text


def read_parameter(section: GenOptSection) -> Parameter:
    section.allow(_KEYS)
    name, listed, kind = read_name(section["Name"]), section.get("Values"), section.get("Type")
    if listed:
        if kind:
            kind.choice("SET")
        texts = _read_values(listed)
    elif kind and kind.choice("CONTINUOUS", "SET") == "SET":
        # A SET without Values is the list of the points from Min to Max.
        texts = [java_text(single_precision(value)) for value in _spaced_points(section)]
    else:
        low = _read_bound(section.get("Min"), "SMALL", -math.inf)
        high = _read_bound(section.get("Max"), "BIG", math.inf)
        start, step = section["Ini"].number(), section["Step"].number()
        return Continuous(name, section, start, step, low, high)
    start = section["Ini"].number()
    if not (start.is_integer() and 1 <= start <= len(texts)):
        raise section["Ini"].fault(
            f"is {section['Ini'].text}; expected the position of a value, from 1 to {len(texts)}"
        )
    return Discrete(name, section, int(start) - 1, tuple(texts))
