"""The names in a study's tables, as a reader sees them.

A study's cases set inputs, named by dotted paths, to each of some listed values, and its variables
are the inputs that it searches. `known` holds the study's metrics and variables by name.

A `Label` is a quantity's text, unit and decimals. Its `scale` turns a stored value into the shown
one. `amount` rounds a value by its label and adds the unit, `words` keeps all digits, and
`has_value` tells whether a value is a finite number.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvarme.base.wording.labels import Display, Label, path_label
from solvarme.base.wording.numbers import amount, has_value, with_unit, words
from solvarme.base.wording.phrases import capital, file_name, in_sentence
from solvarme.optimizer.expressions import ExpressionError, name_pattern, parse_expression
from solvarme.studies.storing.folder import jsonable


@dataclass(frozen=True)
class Quantity:
    """A case's path, a variable, a metric or an expression."""

    name: str
    """Its column in the tables."""
    label: Label
    listed: Sequence[Any] = ()
    """The values of a case's path or of a listed variable."""
    log: bool = False
    words: str = ""
    """Its name inside a sentence, if that is not the label's text in lower case."""
    display: Display | None = None
    """How money is shown for a plant's input. It is None for another simulator's input."""

    @property
    def noun(self) -> str:
        return self.words or in_sentence(self.label.text)

    @cached_property
    def is_numeric(self) -> bool:
        return all(map(has_value, self.listed))

    def exact(self, value: Any) -> str:
        """Format a listed value with no unit or rounding: two cases must never look the same."""
        if has_value(value):
            return words(value * self.label.scale)
        if isinstance(value, dict) and self.display is not None:
            keys = (
                Quantity(key, path_label(key, self.display), display=self.display) for key in value
            )
            return ", ".join(f"{key.noun} {key.unrounded(value[key.name])}" for key in keys)
        # A file's path is cut to its name, unless two of the listed files share a name.
        if isinstance(value, str) and re.search(r"[/\\].*\.\w+$", value):
            names = [file_name(path) for path in self.listed if isinstance(path, str)]
            return file_name(value) if len(set(names)) == len(names) else value
        return "none" if value is None and None in self.listed else words(value)

    def amount(self, value: Any) -> str:
        return self.unrounded(value) if self.listed else amount(self.label, value)

    def named(self, value: Any) -> str:
        """Format a value with its name: "tilt 35.0°", or "x = 1.5" for another simulator."""
        joint = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}" if self.display is None else " "
        return self.noun + joint + self.amount(value)

    def unrounded(self, value: Any) -> str:
        return with_unit(self.exact(value), self.label.unit if has_value(value) else "")

    def in_order(self) -> "Quantity":
        # Listed numbers are sorted, and names keep the user's order.
        return replace(self, listed=sorted(self.listed)) if self.is_numeric else self

    def legend(self, value: Any) -> str:
        """Format a listed value so that it explains itself: a bare number gets the name too."""
        bare = has_value(value) and not self.label.unit
        return f"{self.label.text} {self.amount(value)}" if bare else self.amount(value)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {_hashable(value): position for position, value in enumerate(self.listed)}

    def position(self, value: Any) -> int | None:
        return self._positions.get(_hashable(value))


def _hashable(value: Any) -> Any:
    value = jsonable(value)  # Also turns the NaN that pandas puts for None back into None.
    return repr(value) if isinstance(value, dict | list) else value


def spelled_out(text: str, known: Mapping[str, Quantity]) -> str:
    """Replace the names in an expression or a constraint by their words."""
    # The pattern matches each known name as a whole word.
    text = name_pattern(known).sub(lambda match: known[match[0]].noun, text)
    return text.replace("<=", "≤").replace(">=", "≥")


def expression_quantity(text: str, known: Mapping[str, Quantity]) -> Quantity:
    """Make the quantity of an expression.

    A sum, difference or mean of quantities with one unit keeps that unit.
    """
    noun, label = spelled_out(text, known), Label("")
    with suppress(ExpressionError):
        expression = parse_expression(text, known)
        labels = [known[name].label for name in sorted(expression.names)]
        # With all names at 1, a sum gives a small whole number, and with all at 2 twice that.
        at_1, at_2 = expression(dict.fromkeys(expression.names, np.array([1.0, 2.0])))
        if len({term_label.unit for term_label in labels}) == 1 and at_1 in range(len(labels) + 1):
            label = labels[0] if at_2 == 2 * at_1 and (at_1 or "/" not in text) else label
    return Quantity(text, replace(label, text=capital(noun)), words=noun)


def constraint_text(text: str, known: Mapping[str, Quantity]) -> str:
    """Put a constraint into words, with the unit where one quantity is compared with numbers."""
    # The split keeps the operators, so the operands are every second term.
    terms = [term.strip() for term in re.split(r"(<=|>=|<|>)", text)]
    names = [term for term in terms[::2] if term in known]
    if len(names) == 1:
        label = known[names[0]].label
        with suppress(ValueError):
            terms[::2] = [
                term if term in names else with_unit(words(float(term) * label.scale), label.unit)
                for term in terms[::2]
            ]
    return spelled_out(" ".join(terms), known)
