"""C's types, as far as they decide values and layouts. Sizes are those of the machine that runs us."""

from __future__ import annotations

import ctypes
import re
from dataclasses import dataclass, replace
from typing import Literal

from pycparser import c_ast

from ..source.syntax import CONVERSION, Constant, Expression, Operation, Wrap


@dataclass(frozen=True)
class Type:
    kind: Literal[
        "integer",
        "boolean",
        "character",
        "bits",
        "real",
        "complex",
        "vector",
        "pointer",
        "array",
        "record",
        "function",
        "void",
        "unknown",
        "undeclared",
    ]
    size: int | None = None
    signed: bool = True
    target: Type | None = None  # of a pointer, array, vector or function
    extent: Expression | None = None
    node: c_ast.Node | None = None  # the syntax of a struct or union
    formals: tuple[Type, ...] = ()  # of a function
    qualifiers: frozenset[str] = frozenset()
    realigned: bool = False  # by an attribute, so that the layout of a structure that holds it is not known

    @property
    def floating(self) -> bool | None:
        """Whether arithmetic on it is floating-point; None if that is not known."""
        if self.kind == "vector" and self.target:
            return self.target.floating
        return None if self.kind in ("unknown", "undeclared") else self.kind in ("real", "complex")

    @property
    def lanes(self) -> int:
        return (self.size or 1) // (self.target.size or 1) if self.kind == "vector" and self.target else 1

    @property
    def extents(self) -> tuple[Expression | None, ...]:
        """Those of an array, outermost first."""
        return (self.extent, *self.target.extents) if self.kind == "array" and self.target else ()

    @property
    def element(self) -> Type:
        """What an array holds, below all its dimensions."""
        return self.target.element if self.kind == "array" and self.target else self

    @property
    def is_constant(self) -> bool:
        return "const" in self.element.qualifiers

    @property
    def is_integer(self) -> bool:
        return self.kind in ("integer", "boolean")

    @property
    def is_address(self) -> bool:
        return self.kind in ("pointer", "array")

    @property
    def range(self) -> tuple[int, int]:
        if self.kind == "boolean":
            return 0, 1
        count = 256 ** (self.size or 0)
        return (-count // 2, count // 2 - 1) if self.signed else (0, count - 1)

    @property
    def wraps(self) -> bool:
        """Overflow of int and wider signed types is undefined, so these are taken to be unbounded."""
        return self.is_integer and (not self.signed or (self.size or 0) < _INT_SIZE)

    def qualified(self, qualifiers: list[str]) -> Type:
        return replace(self, qualifiers=self.qualifiers | set(qualifiers)) if qualifiers else self


Typed = tuple[Expression, Type]
_INT_SIZE = ctypes.sizeof(ctypes.c_int)
INT = Type("integer", _INT_SIZE)
LONG = Type("integer", ctypes.sizeof(ctypes.c_long))
LONG_LONG = Type("integer", ctypes.sizeof(ctypes.c_longlong))
SIZE = Type("integer", ctypes.sizeof(ctypes.c_size_t), signed=False)
BOOLEAN = Type("boolean", 1, signed=False)
FLOAT, DOUBLE = Type("real", 4), Type("real", 8)
LONG_DOUBLE = Type("real", ctypes.sizeof(ctypes.c_longdouble))
UNKNOWN, UNDECLARED, VOID = Type("unknown"), Type("undeclared"), Type("void")
_SIZED_REALS = {
    "_Float16": 2,
    "__fp16": 2,
    "__bf16": 2,
    "_Float32": 4,
    "_Float64": 8,
    "_Float32x": 8,
    "_Float128": 16,
    "__float128": 16,
}
_EXACT_IN_DOUBLE = 2**53


def pointer_to(target: Type) -> Type:
    return Type("pointer", ctypes.sizeof(ctypes.c_void_p), target=target)


def array_of(element: Type) -> Type:
    return Type("array", target=element)


def basic_type(words: list[str]) -> Type | None:
    """The type that keywords such as `unsigned long` spell; None for the name of a typedef."""
    if words[-1] in _SIZED_REALS:
        return Type("real", _SIZED_REALS[words[-1]])
    if words[-1] in ("__int128_t", "__uint128_t"):
        return Type("integer", 16, "u" not in words[-1])
    if "float" in words or "double" in words:
        real = FLOAT if "float" in words else LONG_DOUBLE if "long" in words else DOUBLE
        return Type("complex", 2 * (real.size or 0)) if "_Complex" in words else real
    if words in (["_Bool"], ["bool"]):
        return BOOLEAN
    if words == ["char"]:
        return Type("character", 1)  # Whether it is signed depends on the target.
    if words == ["void"]:
        return VOID
    if not set(words) <= {"signed", "unsigned", "char", "short", "int", "long", "__int128"}:
        return None
    sizes = {"char": 1, "short": 2, "__int128": 16, "long": (LONG_LONG if words.count("long") > 1 else LONG).size}
    return Type("integer", next((sizes[word] for word in words if word in sizes), INT.size), "unsigned" not in words)


def promoted(type_: Type) -> Type:
    return INT if type_.is_integer and (type_.size or 0) < _INT_SIZE else type_


def common_type(left: Type, right: Type) -> Type:
    """The usual arithmetic conversions."""
    if left.is_integer and right.is_integer:
        return max(promoted(left), promoted(right), key=lambda type_: (type_.size, not type_.signed))
    for kinds in (("pointer", "array"), ("vector",), ("unknown", "undeclared"), ("complex",), ("real",)):
        if chosen := [type_ for type_ in (left, right) if type_.kind in kinds]:
            return max(chosen, key=lambda type_: type_.size or 0)
    return right if left.is_integer else left


def wrap(expression: Expression, type_: Type) -> Expression:
    """Reduce into the range of `type_`. Reductions inside a sum or product that this one makes needless are dropped."""
    low, high = type_.range

    def bare(part: Expression) -> Expression:
        while isinstance(part, Wrap) and part.bounds[1] - part.bounds[0] >= high - low:
            part = part.operand
        return part

    expression = bare(expression)
    if isinstance(expression, Operation) and expression.operator in ("+", "-", "*", "negate"):
        expression = replace(expression, operands=tuple(map(bare, expression.operands)))
    if isinstance(expression, Constant) and expression.value is not None and low <= expression.value <= high:
        return expression
    return Wrap(expression, (low, high))


def convert(expression: Expression, source: Type, target: Type) -> Expression:
    """An integer keeps its value as a double, which makes `floor((double) a / b)` affine."""
    if target.kind == "boolean":
        return expression if source.kind == "boolean" else Operation("!=", (expression, Constant(0)))
    if target.kind == "integer":
        if source.is_address:
            return Operation("an address as an integer", (expression,))
        if not source.is_integer:
            truncated = Operation("trunc", (expression,))
            return wrap(truncated, target) if target.wraps else truncated
        fits = target.range[0] <= source.range[0] and source.range[1] <= target.range[1]
        return expression if fits else wrap(expression, target)
    if target.is_address and source.is_integer and not isinstance(expression, Constant):
        return Operation("an integer as an address", (expression,))
    if target.is_address or target.kind == "record" or (target.kind == "real" and (target.size or 0) >= 8):
        return expression
    return Operation(CONVERSION, (expression,))


def literal(text: str) -> tuple[Expression, Type]:
    """A number, character or string as C spells it."""
    if text[-1] == '"':
        return Constant(None), UNKNOWN
    if text[-1] == "'":
        return Constant(ord(text[1]) if len(text) == 3 and text.isascii() else None), INT
    if text in ("true", "false"):
        return Constant(int(text == "true")), BOOLEAN
    whole = re.fullmatch(r"(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d{0,40})([ul]*)", text.lower())
    if not whole:
        if text[-1] in "fF":
            return Constant(None), FLOAT
        number = float(text) if re.fullmatch(r"[\d.]+([eE][-+]?\d+)?", text) else 0.5
        return Constant(int(number) if number.is_integer() and number < _EXACT_IN_DOUBLE else None), DOUBLE
    digits, suffix = whole.groups()
    value = int(digits, 8 if digits[0] == "0" and digits.isdigit() else 0)
    signs = [False] if "u" in suffix else [True, False] if digits[0] == "0" else [True]
    options = [replace(type_, signed=sign) for type_ in (INT, LONG, LONG_LONG)[suffix.count("l") :] for sign in signs]
    fitting = next((type_ for type_ in options if value <= type_.range[1]), None)
    return (Constant(value), fitting) if fitting else (Constant(None), UNKNOWN)
