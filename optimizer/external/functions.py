"""GenOpt's function objects, such as `add(%a%, multiply(%b%, 2))`. The text is never run.

A term is a parsed part of such a text: a callable that takes values by name and returns a number. A
`Function` is the term of a whole text, with the `names` that it uses. A `SetupError` is a fault
that the user must mend, while a `RunError` fails only one run of the simulator.
"""

import difflib
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from solvarme.optimizer.external.errors import RunError, SetupError
from solvarme.optimizer.external.numbers import NUMBER, parse_number

MAX_LENGTH = 10_000
_MAX_DEPTH = 100

_ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "sqrt", "cbrt", "ulp")},
    **{name: getattr(math, name) for name in ("exp", "expm1", "log", "log10", "log1p")},
    "abs": abs,
    "ceil": math.ceil,
    "floor": math.floor,
    "rint": round,
    "signum": np.sign,
    "toDegrees": math.degrees,
    "toRadians": math.radians,
    "nextUp": lambda value: math.nextafter(value, math.inf),
    "nextDown": lambda value: math.nextafter(value, -math.inf),
}
_TWO_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "subtract": operator.sub,
    "divide": operator.truediv,
    "pow": math.pow,
    "min": min,
    "max": max,
    "atan2": math.atan2,
    "hypot": math.hypot,
    "IEEEremainder": math.remainder,
    "copySign": math.copysign,
    "nextAfter": math.nextafter,
}
_MANY_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "add": lambda *terms: sum(terms),
    "multiply": lambda *terms: math.prod(terms),
}
_FUNCTIONS = _ONE_ARGUMENT | _TWO_ARGUMENTS | _MANY_ARGUMENTS
# A token is a %name%, a number, a word or any other single character.
_TOKEN = re.compile(rf"%[^%]+%|{NUMBER.pattern}|\w+|\S")

_Term = Callable[[Mapping[str, Any]], float]


@dataclass(frozen=True)
class _Name:
    name: str

    def __call__(self, values: Mapping[str, Any]) -> float:
        value = values[self.name]
        number = parse_number(value) if isinstance(value, str) else float(value)
        if number is None:
            raise ValueError(f"{self.name} is {value!r}")
        return number


@dataclass(frozen=True)
class _Constant:
    value: float

    def __call__(self, values: Mapping[str, Any]) -> float:
        return self.value


@dataclass(frozen=True)
class _Call:
    function: str
    arguments: tuple[_Term, ...]

    def __call__(self, values: Mapping[str, Any]) -> float:
        value = float(_FUNCTIONS[self.function](*(argument(values) for argument in self.arguments)))
        if not math.isfinite(value):
            raise OverflowError("the result is too large")
        return value


class _Parser:
    def __init__(self, text: str) -> None:
        # The tokens are a stack, with the next one last. The empty one marks the end of the text.
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.names: set[str] = set()

    def take(self, *wanted: str) -> str:
        """Remove and return the next token, which must be one of `wanted`. "" is the text's end."""
        if (token := self.tokens.pop()) not in wanted:
            choices = " or ".join(repr(choice) if choice else "no more" for choice in wanted)
            raise self.unexpected(token, choices)
        return str(token)

    def unexpected(self, token: str, wanted: str) -> SetupError:
        hint = "; write arithmetic as in add(%a%, multiply(%b%, 0.5))"
        return SetupError(f"{f'has {token!r}' if token else 'ends'}; expected {wanted}{hint}")

    def term(self, depth: int = 0) -> _Term:
        token = self.tokens.pop()
        if depth > _MAX_DEPTH:
            raise SetupError(f"is nested deeper than the limit of {_MAX_DEPTH} calls")
        # GenOpt writes a name's value into the text, so a sign before the name is that number's.
        if token in ("-", "+") and self.tokens[-1].startswith("%"):
            return _Call("multiply", (_Constant(float(f"{token}1")), self.term(depth)))
        if len(token) > 2 and token[0] == "%":
            self.names.add(token[1:-1])
            return _Name(token[1:-1])
        if (number := parse_number(token)) is not None:
            return _Constant(number)
        if token not in _FUNCTIONS:
            if token.isidentifier() and self.tokens[-1] == "(":
                close = difflib.get_close_matches(token, _FUNCTIONS, n=1) or sorted(_FUNCTIONS)
                raise SetupError(f"has the unknown function {token}; expected {', '.join(close)}")
            raise self.unexpected(token, "a number, a %name% or a function")
        self.take("(")
        arguments = [self.term(depth + 1)]
        while self.take(",", ")") == ",":
            arguments.append(self.term(depth + 1))
        wanted = 1 if token in _ONE_ARGUMENT else 2
        if len(arguments) < wanted or (len(arguments) > wanted and token not in _MANY_ARGUMENTS):
            more = " or more" if token in _MANY_ARGUMENTS else ""
            raise SetupError(f"gives {token} {len(arguments)} arguments; expected {wanted}{more}")
        return _Call(token, tuple(arguments))


@dataclass(frozen=True)
class Function:
    term: _Term
    names: frozenset[str]

    @classmethod
    def parse(cls, text: str) -> "Function":
        """Parse a text, or raise a `SetupError` whose message reads on from the function's name."""
        if len(text) > MAX_LENGTH:
            raise SetupError(f"is longer than the limit of {MAX_LENGTH:,} characters")
        parser = _Parser(text)
        term = parser.term()
        parser.take("")
        return cls(term, frozenset(parser.names))


class CircleError(SetupError):
    def __init__(self, names: list[str]) -> None:
        # `names` is the circle as `graphlib` gives it, where each name is needed by the next.
        super().__init__(f"depends on itself ({' needs '.join(reversed(names))}); break the circle")
        self.name = names[0]


def in_order(functions: Mapping[str, Function], inputs: Collection[str]) -> dict[str, Function]:
    """Sort the functions so that each follows those that it needs.

    A name in `inputs` has a value already, and hides a function of that name.
    """
    needs = {
        name: sorted(function.names & functions.keys() - {*inputs})
        for name, function in functions.items()
    }
    try:
        return {name: functions[name] for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        raise CircleError(error.args[1]) from None


def compute(functions: Mapping[str, Function], inputs: Mapping[str, Any]) -> dict[str, float]:
    """Return each function's value by name, from `inputs` and from the other functions."""
    results: dict[str, float] = {}
    for name, function in in_order(functions, inputs).items():
        try:
            results[name] = function.term({**results, **inputs})
        except (ValueError, ArithmeticError) as error:
            raise RunError(f"the function {name} has no value ({error})") from None
    return results
