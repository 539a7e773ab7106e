"""Arithmetic on named columns. The text is parsed into a tree and never run as code.

`Columns` map each name to an array with a value for each design, and `known` holds the names that a
text may use. A term is a function from the columns to the values of one part of the tree. An
`Expression` is the term of a whole formula, with the `names` that it uses.
"""

import ast
import re
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from solvarme.optimizer.space import Columns, Floats, is_number

MAX_LENGTH = 500
_MAX_DEPTH = 150

_Term = Callable[[Columns], Any]
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_ONE_ARGUMENT: dict[str, Any] = {"abs": np.abs, "sqrt": np.sqrt, "log": np.log, "exp": np.exp}
_MANY_ARGUMENTS: dict[str, Any] = {"min": np.minimum, "max": np.maximum}
_GRAMMAR = "use names, plain numbers, + - * / **, brackets, abs, sqrt, log, exp, min and max"
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "×": "*", "−": "-", "\n": " "})


class ExpressionError(ValueError):
    """A text is no valid expression. The message follows its key, and says what to change."""


class UnknownNameError(ExpressionError):
    def __init__(self, name: str) -> None:
        super().__init__(f"has the unknown name {name}")
        self.name = name


@dataclass(frozen=True)
class Expression:
    term: _Term
    names: frozenset[str]

    def __call__(self, columns: Columns) -> Floats:
        """Compute the value for each row. It is NaN where the arithmetic has no finite answer."""
        with np.errstate(all="ignore"):
            value = np.asarray(self.term(columns), dtype=float)
        return np.where(np.isfinite(value), value, np.nan)


@dataclass(frozen=True)
class Inequality:
    smaller: Expression
    larger: Expression
    strict: bool


def name_pattern(known: Collection[str]) -> re.Pattern[str]:
    """Return a pattern that finds these names whole, except where one is called as a function."""
    choices = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?<![\w.])({choices})(?![\w.]|\s*\()")


def _depth(tree: ast.AST) -> int:
    depth, level = 0, [tree]
    while level:
        depth += 1
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    return depth


class _Parser:
    def __init__(self, text: str, known: Collection[str]) -> None:
        if len(text) > MAX_LENGTH:
            raise ExpressionError(f"is longer than the limit of {MAX_LENGTH} characters")
        # Known names may hold dots, hyphens or keywords, so Python's parser sees stand-ins.
        self.names: dict[str, str] = {}
        source = name_pattern(known).sub(self._stand_in, text.translate(_SIGNS))
        if "%" in source:
            raise ExpressionError("has a % sign; write a share as a plain number, as in 0.3")
        try:
            with warnings.catch_warnings(action="ignore"):  # Python's advice on its own syntax
                self.tree = ast.parse(source.strip(), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise ExpressionError(f"cannot be read; {_GRAMMAR}") from None
        if _depth(self.tree) > _MAX_DEPTH:
            raise ExpressionError(f"is nested deeper than the limit of {_MAX_DEPTH}; simplify it")
        if isinstance(self.tree, ast.Tuple):
            raise ExpressionError("has a comma; write numbers as in 40000 and 0.3")

    def _stand_in(self, match: re.Match[str]) -> str:
        stand_in = f"_known_{len(self.names)}_"
        self.names[stand_in] = match[0]
        return stand_in

    def expression(self, node: ast.expr) -> Expression:
        used = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
        names = frozenset(name for stand_in, name in self.names.items() if stand_in in used)
        return Expression(self._term(node), names)

    def _term(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value) if is_number(value):
                number = float(str(value))
                return lambda columns: number
            case ast.Name(stand_in) if stand_in in self.names:
                name = self.names[stand_in]
                return lambda columns: np.asarray(columns[name], dtype=float)
            case ast.Name() | ast.Attribute():
                raise UnknownNameError(ast.unparse(node))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return self._call(_OPERATORS[type(operator)], [left, right])
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._call(_OPERATORS[type(sign)], [operand])
            case ast.Call(ast.Name(function), [argument], []) if function in _ONE_ARGUMENT:
                return self._call(_ONE_ARGUMENT[function], [argument])
            case ast.Call(ast.Name(function), [_, _, *_] as arguments, []) if (
                function in _MANY_ARGUMENTS
            ):
                return self._call(
                    lambda *terms: reduce(_MANY_ARGUMENTS[function], terms), arguments
                )
        raise ExpressionError(f"is not plain arithmetic; {_GRAMMAR}")

    def _call(self, function: Any, arguments: list[ast.expr]) -> _Term:
        terms = list(map(self._term, arguments))
        return lambda columns: function(*[term(columns) for term in terms])


def parse_expression(text: str, known: Collection[str]) -> Expression:
    parser = _Parser(text, known)
    expression = parser.expression(parser.tree)
    if not expression.names:
        raise ExpressionError("names no metric or variable; add one")
    return expression


def parse_inequalities(text: str, known: Collection[str]) -> list[Inequality]:
    """Parse a comparison into an inequality for each sign: `0.2 <= x <= 0.3` gives two."""
    parser = _Parser(text, known)
    tree = parser.tree
    if not isinstance(tree, ast.Compare):
        raise ExpressionError("is not one comparison; write it as in x <= 10 or 1 <= x <= 10")
    sides = [parser.expression(node) for node in (tree.left, *tree.comparators)]
    inequalities = []
    for sign, (left, right) in zip(tree.ops, pairwise(sides), strict=True):
        if not isinstance(sign, ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            raise ExpressionError("needs <=, >=, < or >; for an equality give a narrow band")
        if not (left.names or right.names):
            raise ExpressionError("compares two numbers; name a metric or a variable")
        pair = (left, right) if isinstance(sign, ast.Lt | ast.LtE) else (right, left)
        inequalities.append(Inequality(*pair, strict=isinstance(sign, ast.Lt | ast.Gt)))
    return inequalities
