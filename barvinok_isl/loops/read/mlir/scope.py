"""The SSA values of one call of a function, and the affine expressions over them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Draft, Origin, Storage, Touch
from ..symbolic.truth import Truth
from ..symbolic.walk import Walk
from . import forms
from .forms import AffineText, Malformed, ValueType
from .syntax import Group, Node

Index = Sequence[Integer]


@dataclass(eq=False)
class Register:
    """A value that is no memref. `integer` or `truth` holds what is known of it, and `why` says why not more.

    Data pass from one statement to another through `cell`, which `maker` writes once another statement reads it.
    """

    origin: Origin = field(default_factory=Origin)
    integer: Integer | None = None
    truth: Truth | None = None
    why: str = "it is not an integer"
    maker: Draft | None = None
    cell: Storage | None = None


@dataclass(frozen=True)
class Buffer:
    """A memref. `locate` gives the subscripts in `storage` of the element at an index."""

    storage: Storage
    shape: tuple[Integer | None, ...] | None
    locate: Callable[[Index], Index] = tuple


def plain(name: str) -> str:
    """An SSA name as isl can take it."""
    return f"_{name[1:]}" if name[1].isdigit() else name[1:]


class Scope:
    def __init__(self, walk: Walk) -> None:
        self.walk = walk
        self.values: dict[str, Register | Buffer] = {}

    def __getitem__(self, name: str) -> Register | Buffer:
        if name not in self.values:
            raise Malformed(f"{name} is not defined")
        return self.values[name]

    def __setitem__(self, name: str, value: Register | Buffer) -> None:
        self.values[name] = value

    def read(self, name: str) -> Register:
        """The value, as an operand of the statement under way."""
        value = self[name]
        if isinstance(value, Buffer):
            self.lose(value)
            return self.data(f"{name} is a memref")
        if value.integer is None and value.maker is not self.walk.draft:
            if value.cell is None and value.maker is not None:
                value.cell = Storage(plain(name))
                value.maker.touches.append(Touch(value.cell, True, (), value.maker.cursor))
            if value.cell is not None:
                self.walk.touch(value.cell)
        return value

    def data(self, why: str, origin: Origin | None = None) -> Register:
        return Register(origin or Origin(), why=why, maker=self.walk.draft)

    def lose(self, buffer: Buffer) -> None:
        draft = self.walk.draft
        self.walk.lose(buffer.storage, f"{buffer.storage.name} is not followed through line {draft.line}")

    def buffer(self, name: str, declared: ValueType) -> Buffer:
        """The memref of this name. Nothing is known of the uses of one whose origin was not followed."""
        value = self[name]
        if not isinstance(value, Buffer):
            value = self[name] = self.new_buffer(plain(name), declared)
            self.walk.lose(value.storage, f"it is not known which array {name} is")
        return value

    def new_buffer(self, name: str, declared: ValueType, dynamic: Sequence[Integer | None] = ()) -> Buffer:
        """`dynamic` gives the extents that the type leaves open."""
        pending, shape = iter(dynamic), None
        if declared.shape is not None:
            shape = tuple(next(pending, None) if extent is None else extent for extent in declared.shape)
        laid_out = (None,) * len(shape) if declared.layout and shape else shape
        unsized = None if declared.size else f"the size of an element of {name} is not known"
        storage = Storage(name, laid_out, declared.size, unsized=unsized, strided=not declared.has_dense_rows)
        return Buffer(storage, shape)

    def subscript(self, text: AffineText) -> Integer:
        value = self.steering(text)
        return self.walk.somewhere(value.why) if value.integer is None else value.integer

    def steering(self, text: AffineText) -> Register:
        """The value of an expression that serves as a bound, a subscript or a condition."""
        value = self.evaluate(text)
        self.walk.steer(value.origin)
        return value

    def evaluate(self, text: AffineText) -> Register:
        reader = _AffineReader(self, text)
        integer = reader.sum(text.items)
        origin = Origin([operand.origin for operand in reader.operands])
        return Register(origin, integer, why=reader.why, maker=self.walk.draft)

    def arithmetic(self, left: Integer, operator: str, right: Integer) -> Integer | None:
        """`*`, `floordiv`, `ceildiv` or `mod`; None where the result is not affine in the loops."""
        assumptions = self.walk.assumptions
        if operator == "*":
            return assumptions.product(left, right)
        quotient = assumptions.quotient(-left if operator == "ceildiv" else left, right, self.walk.cursor.where)
        if quotient is None or operator != "mod":
            return -quotient if quotient is not None and operator == "ceildiv" else quotient
        multiple = assumptions.product(quotient, right)
        return None if multiple is None else left - multiple

    def constraint(self, text: AffineText) -> Truth:
        for relation in ("==", ">=", "<="):
            if len(sides := forms.split(text.items, relation)) == 2:
                left, right = (self.steering(AffineText(side, text.operands)) for side in sides)
                if left.integer is None or right.integer is None:
                    return self.undecided(left if left.integer is None else right)
                return Truth.exactly(integers.compare(left.integer, relation, right.integer))
        raise Malformed("a constraint has no ==, >= or <=")

    def undecided(self, value: Register) -> Truth:
        return Truth.unknown(f"the condition on line {self.walk.draft.line} is not affine: {value.why}")


NOT_AFFINE = "it multiplies or divides by a value that is not a constant; give values with -p or params="


class _AffineReader:
    """Reads an expression by precedence. A result is None where it is not affine, and `why` then says why."""

    def __init__(self, scope: Scope, text: AffineText) -> None:
        self.scope, self.names = scope, text.operands
        self.operands: list[Register] = []
        self.why = NOT_AFFINE

    def sum(self, items: Sequence[Node]) -> Integer | None:
        pending = list(reversed(items))
        total = self._product(pending)
        while pending:
            if (sign := pending.pop()) not in ("+", "-"):
                raise Malformed("an affine expression lacks an operator")
            term = self._product(pending)
            total = None if total is None or term is None else total + term if sign == "+" else total - term
        return total

    def _product(self, pending: list[Node]) -> Integer | None:
        result = self._factor(pending)
        while pending and pending[-1] in ("*", "floordiv", "ceildiv", "mod"):
            operator, right = str(pending.pop()), self._factor(pending)
            result = None if result is None or right is None else self.scope.arithmetic(result, operator, right)
        return result

    def _factor(self, pending: list[Node]) -> Integer | None:
        match pending.pop() if pending else None:
            case "-":
                negated = self._factor(pending)
                return None if negated is None else -negated
            case "symbol":
                return self._factor(pending)
            case Group("(", inside):
                return self.sum(inside)
            case str(word) if word in self.names or word[0] == "%":
                value = self.scope.read(self.names.get(word, word.removesuffix("#0")))
                self.operands.append(value)
                self.why = value.why if value.integer is None else self.why
                return value.integer
            case str(word) if re.fullmatch("-?[0-9]+|0x[0-9a-fA-F]+", word):
                return int(word, 16 if "x" in word else 10)
        raise Malformed("an affine expression lacks an operand")
