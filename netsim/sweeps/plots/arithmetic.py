"""Arithmetic on a row's columns, such as messages/n or n*log2(n). It is never run as code."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from netsim.sweeps.base.errors import SweepError, suggestion
from netsim.sweeps.base.values import Cell, Row

FUNCTIONS: dict[str, Callable[..., float]] = {
    "log": math.log,
    "ln": math.log,
    "log2": math.log2,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "abs": abs,
    "ceil": math.ceil,
    "floor": math.floor,
    "min": min,
    "max": max,
}
# All on floats, so that 9**9**9 overflows at once instead of taking all memory.
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_LONGEST = 500

Formula = Callable[[Row], float]


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


class Quantity:
    """A column, or arithmetic on columns. Call it with a row: None if that has no value for it."""

    def __init__(self, text: str, columns: Sequence[str]) -> None:
        self._text, self._known = text, columns
        self.columns: list[str] = [text] if text in columns else []
        """The columns that it reads."""
        self._formula = None if self.columns else self._parse()

    def __call__(self, row: Row) -> Cell:
        if self._formula is None:
            return row.get(self._text)
        if not all(is_number(row.get(name)) for name in self.columns):
            return None
        try:
            value = float(self._formula(row))
        except (ArithmeticError, ValueError):  # Division by zero, the logarithm of 0 and so on.
            return None
        if not is_number(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value

    def _parse(self) -> Formula:
        # A column may be called max-rounds, rounds.spread or from, so each gets a plain stand-in.
        names = sorted((n for n in self._known if re.search(r"[^\d.]", n)), key=len, reverse=True)
        column = re.compile(rf"(?<![\w.])(?:{'|'.join(map(re.escape, names))})(?![\w.(])")

        def stand_in(found: re.Match[str]) -> str:
            self.columns.append(found[0])
            return f"_column{len(self.columns) - 1}"

        text = column.sub(stand_in, self._text) if names else self._text
        try:
            if len(text) > _LONGEST:
                raise SyntaxError
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text.strip().replace("^", "**"), mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._not_arithmetic() from None
        return self._compile(tree.body)

    def _compile(self, node: ast.expr) -> Formula:
        match node:
            case ast.Constant(int() | float() as number) if is_number(number):
                return lambda row: float(number)
            case ast.Name(name) if re.fullmatch(r"_column\d+", name) and name not in self._text:
                column = self.columns[int(name.removeprefix("_column"))]
                return lambda row: float(row[column] or 0)
            case ast.Name() | ast.Attribute(ast.Name()):
                typed = ast.unparse(node)
                raise SweepError(f"it has no column {typed!r}{suggestion(typed, self._known)}")
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._applied(_OPERATORS[type(sign)], [left, right])
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._applied(_OPERATORS[type(sign)], [operand])
            case ast.Call(ast.Name(name), arguments, []):
                if name not in FUNCTIONS:
                    raise SweepError(f"there is no function {name!r}{suggestion(name, FUNCTIONS)}")
                try:
                    FUNCTIONS[name](*[2.0] * len(arguments))
                except TypeError:
                    raise SweepError(f"{self._text!r} gives {name} the wrong arguments") from None
                return self._applied(FUNCTIONS[name], arguments)
        raise self._not_arithmetic()

    def _applied(self, function: Callable[..., float], arguments: Sequence[ast.expr]) -> Formula:
        parts = [self._compile(argument) for argument in arguments]
        return lambda row: float(function(*(part(row) for part in parts)))

    def _not_arithmetic(self) -> SweepError:
        return SweepError(
            f"{self._text[:_LONGEST]!r} is neither a column nor arithmetic such as n*log2(n), "
            f"with + - * / ^ and {', '.join(FUNCTIONS)}"
        )
