"""Reads a number, or a small sum, as a spreadsheet user types it. Nothing is ever run as code."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable

from cohortlab.errors import DataError

LONGEST = 200  # characters
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "^": "**"})
_NUMBER = re.compile(r"(?<![\w.,])([.,]?\d(?:[\d.,'’]| (?=\d{3}\b))*)([eE][-+]?\d+)?(\s*%)?")
_FORMS = [  # a way to write a number, and its decimal mark; the first that fits is taken
    (r"\d*\.?\d*", "."),
    (r"[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d*)?", "."),
    (r"\d*,\d+", ","),
    (r"[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d+)?", ","),
]
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "ln": math.log,
    "log": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "abs": math.fabs,
}


def typed_number(text: str) -> float:
    """The value of a typed number or sum. A comma before exactly three digits marks thousands.

    >>> [typed_number(text) for text in ("25%", "1,000", "0,25", "=19/0.25", "2^3")]
    [0.25, 1000.0, 0.25, 76.0, 8.0]
    """
    if len(text) > LONGEST:
        raise DataError(f"That is over {LONGEST} characters long. Type a number, or a shorter sum.")
    if not text.strip():
        raise DataError("Nothing was typed. Type a number, such as 0.25.")
    try:
        value = _value(ast.parse(_as_python(text), mode="eval").body)
    except (SyntaxError, LookupError, RecursionError):
        raise DataError(
            f"“{text.strip()}” is not a number or a sum that can be read. Type something like "
            "0.25, 25%, 19/0.25 or EXP(-0.2), with no units, and a * for each multiplication."
        ) from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise DataError(
            f"“{text.strip()}” has no value. Look for a division by zero, a number far too "
            "large, or the logarithm or root of a number that has none."
        )
    return value


def _as_python(text: str) -> str:
    text = re.sub("[²³]", lambda power: f"^{power[0]}", text)
    text = unicodedata.normalize("NFKC", text).strip()
    # A spreadsheet's LOG is to base 10. The lessons' `log`, in small letters, is natural.
    text = re.sub(r"(?i)log\b" if text.startswith("=") else r"LOG\b", "log10", text)
    text = _NUMBER.sub(_plain, text.removeprefix("=").translate(_SIGNS)).lower().strip()
    if not re.fullmatch(r"[a-z0-9.+\-*/() ]*", text):
        raise SyntaxError(text)
    return text


def _plain(number: re.Match[str]) -> str:
    digits, exponent, percent = number.groups("")
    for form, mark in _FORMS:
        if re.fullmatch(form, digits):
            value = float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent)
            if math.isinf(value):
                raise OverflowError(digits)
            return f" {value / 100 if percent else value!r} "
    raise SyntaxError(digits)


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=float(value)):
            return value
        case ast.Name(id="e"):
            return math.e
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_value(operand))
        case ast.BinOp(left=left, op=sign, right=right):
            return _OPERATORS[type(sign)](_value(left), _value(right))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            return _FUNCTIONS[name](_value(argument))
    raise SyntaxError(node)
