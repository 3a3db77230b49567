"""From JSON, JSON Lines or a printed Python value to lists and dicts. Nothing is ever run."""

import ast
import json
import re
import warnings
from typing import Any

from graphs._base.errors import ReadError
from graphs._base.limits import Limits
from graphs._base.text import line_at

_STRING = re.compile(r'"[^"\\]*+(?>(?:\\.[^"\\]*+)*)"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_SPACE = re.compile(r"\s*")
_OPENING = r"(?>(?:\s*+#.*+)*)\s*+(?:\w+ *= *)?(?P<call>(?:\w+\.)?(?:\w*View|array|tensor)\()?"
_SCALAR = r"""(?:[-+]?[\w.]++(?:\([^()]*\))?|'[^'\n]*+'|"[^"\n]*+")"""
_TUPLE = rf"\( *{_SCALAR}(?: *, *{_SCALAR})+ *(?:, *\{{[^{{}}\n]*\}})?\)"
PYTHON = re.compile(
    rf"{_OPENING}(?:[\[{{(]\s*+[\[({{]|\{{\s*+{_SCALAR}\s*+:"
    rf"|{_TUPLE}(?:,|[ \t]*(?:\n|$)| (?:{_TUPLE} ){{2}}))"
)
_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")
_CONSTANTS = {"true": True, "false": False, "null": None}
_ONCE = ("nodes", "links", "edges", "id", "source", "target")


def parse(text: str, limits: Limits) -> Any:
    """Return the value. Several values, one after another, are returned as a list."""
    depth, deepest = 0, limits.of("levels of nesting")
    bare = _STRING.sub("", text)
    for found in _BRACKET.finditer(bare):
        depth += 1 if found[0] in "[{" else -1
        if depth > deepest:
            raise limits.passed("levels of nesting", line_at(bare, found.start()))
    try:
        return _json(text)
    except json.JSONDecodeError as error:
        # Python's parser is slow and greedy, and no help to long JSON that is broken far down.
        value = _python(text) if error.pos < 100_000 else None
        if value is None:
            raise ReadError(
                f"expected strict and complete JSON or a Python list or dict of plain values "
                f"({error.msg}, column {error.colno})",
                error.lineno,
            ) from None
        return value
    except ReadError:
        raise
    except (RecursionError, ValueError):
        raise ReadError("the JSON is nested too deeply, or has too long a number") from None


def _json(text: str) -> Any:
    decoder, at = json.JSONDecoder(object_pairs_hook=_object), _skip(text, 0)
    values: list[Any] = []
    while not values or at < len(text):
        value, at = decoder.raw_decode(text, at)
        values.append(value)
        at = _skip(text, at)
    return values[0] if len(values) == 1 else values


def _skip(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    made = dict(pairs)
    if len(made) < len(pairs):
        seen = set()
        for key, value in pairs:
            if key in seen and (key in _ONCE or isinstance(value, list)):
                raise ReadError(f'expected "{key!s:.60}" once in an object, found it twice')
            seen.add(key)
    return made


def _python(text: str) -> Any:
    """Return what `print` showed, such as `[(1, 2), (2, 3)]`, or None."""
    opening = re.match(_OPENING, text)
    assert opening is not None
    body = _NUMPY_SCALAR.sub(r"\1", text[opening.end() :].rstrip())
    body = body.removesuffix(")") if opening["call"] else body
    if re.fullmatch(r"[-+\[\]\d.e\s]*", body):  # NumPy prints no commas.
        body = re.sub(r"(?<=[\d.\]])\s+(?=[-\d\[])", ",", body)
    elif body.startswith("("):  # A pair a line.
        body = re.sub(r"\)(?=\s+\()", "),", body)
    if not body.endswith((")", "]", "}", "),")) and "#" not in body:  # It is cut short.
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            value = _plain(ast.parse(f"({body}\n)", mode="eval").body)
    except ReadError:
        raise
    except (SyntaxError, ValueError, TypeError, RecursionError, OverflowError):
        return None
    lone_pair = body.startswith("(") and isinstance(value, list) and list not in map(type, value)
    return [value] if lone_pair else value


def _plain(node: ast.expr | None) -> Any:
    """Return a Python value as JSON would hold it. A bare name, as in `(a, b)`, is a label."""
    match node:
        case ast.Constant(value=None | int() | float() | str() as value):
            str(value)  # Raises ValueError for a number too long to be written.
            return value
        case ast.Name(id=name):
            return _CONSTANTS.get(name, name)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant() as number):
            return -_plain(number)
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            return list(map(_plain, items))
        case ast.Dict(keys=keys, values=values):
            pairs = list(zip(map(_plain, keys), map(_plain, values), strict=True))
            if pairs and all(isinstance(k, list) and type(v) in (int, float) for k, v in pairs):
                return [[*ends, weight] for ends, weight in pairs]  # {(u, v): weight}
            return _object([(json.dumps(k) if isinstance(k, list) else k, v) for k, v in pairs])
    raise TypeError(node)
