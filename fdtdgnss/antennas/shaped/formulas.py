"""Arithmetic on named dimensions, as in "side / 2 - 1". The text is parsed, and never run."""

import ast
import math
import operator
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from fdtdgnss.quantities import as_number
from fdtdgnss.wording import spell, suggestion

Formula = float | str

MAX_CHARACTERS = 200
_FORMS = 'a number, or a formula in quotes such as "side / 2 - 1"'
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
}
RESERVED = {*_FUNCTIONS, "pi"}


def read_formula(value: Any) -> Formula:
    """Raises ValueError with the rest of a sentence, as the readers of keys do."""
    if not isinstance(value, str):
        return as_number(value, _FORMS)
    if len(value) > MAX_CHARACTERS:
        raise ValueError(f"is longer than {MAX_CHARACTERS} characters")
    text = " ".join(unicodedata.normalize("NFC", value).lower().replace("−", "-").split())
    names_in(text)
    return text


def names_in(formula: Formula) -> set[str]:
    return _names(_parsed(formula)) if isinstance(formula, str) else set()


def evaluate(formula: Formula, dimensions: Mapping[str, float]) -> float:
    """Raises ValueError with a whole clause."""
    if not isinstance(formula, str):
        return formula
    for name in sorted(names_in(formula) - dimensions.keys()):
        advice = suggestion(name, dimensions) or " Add it to dimensions."
        raise ValueError(f'"{name}" is no dimension.{advice}')
    try:
        value = _value(_parsed(formula), {**dimensions, "pi": math.pi})
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{spell(formula)} has no finite value with these dimensions.")
    return value


@lru_cache(maxsize=1024)
def _parsed(text: str) -> ast.expr:
    try:
        if "#" in text:  # would start a comment, and drop the rest
            raise SyntaxError
        return ast.parse(text.replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise ValueError(f"must be {_FORMS}") from None


def _names(node: ast.expr) -> set[str]:
    """It also refuses all that `_value` does not know."""
    match node:
        case ast.Constant(value) if type(value) in (int, float):
            return set()
        case ast.Name(name) if name not in _FUNCTIONS:
            return {name} - RESERVED
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _names(operand)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _names(left) | _names(right)
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            return _names(argument)
    raise ValueError(
        f"may hold only dimensions, numbers with a decimal point, + - * / ^, brackets, pi, and "
        f"{', '.join(_FUNCTIONS)}"
    )


def _value(node: ast.expr, known: Mapping[str, float]) -> float:
    match node:
        case ast.Name(name):
            return known[name]
        case ast.UnaryOp(op, operand):
            return _OPERATORS[type(op)](_value(operand, known))
        case ast.BinOp(left, op, right):
            return _OPERATORS[type(op)](_value(left, known), _value(right, known))
        case ast.Call(ast.Name(name), [argument]):
            return _FUNCTIONS[name](_value(argument, known))
    return float(ast.literal_eval(node))
