"""Accesses to memory as C spells them. `resolve` replaces these nodes once `points_to` knows what they reach."""

from __future__ import annotations

from dataclasses import dataclass

from ..source import syntax
from ..source.syntax import Constant, Expression, Operation
from . import types
from .types import Type

SAME_ELEMENT = Constant(0)
"""The index of `*p` and `p->x`. Unlike `p[0]`, these do not show that there is an array."""


@dataclass(frozen=True)
class Offset(Operation):
    """The operands are a pointer and an index, which counts elements of `size` bytes."""

    element: Type = types.UNKNOWN
    size: Expression = SAME_ELEMENT


@dataclass(frozen=True)
class Stored(Operation):
    """The operands are an address and a size in bytes. Without a type, it is a `memcpy`'s block of bytes."""

    type: Type | None = None


@dataclass(frozen=True)
class Member(Operation):
    """The address of a member, from that of a structure of `stride` bytes. `shared` members are part of a union."""

    name: str = ""
    type: Type = types.UNKNOWN
    stride: int = syntax.UNKNOWN_SIZE
    shared: bool = False


@dataclass(frozen=True)
class Exposed(Operation):
    """An address handed to code that we do not follow. A `copied` structure exposes only what it points to."""

    changes: bool = True
    copied: bool = False


def block(address: Expression, size: Expression) -> Stored:
    return Stored("an access", (address, size))


def in_turn(*expressions: Expression) -> Operation:
    """Evaluates the expressions in order, and has the value of the last."""
    return Operation(syntax.SEQUENCE, expressions)


def index(expression: Expression) -> Operation:
    """The same value, with its arithmetic not counted."""
    return Operation(syntax.INDEX, (expression,))
