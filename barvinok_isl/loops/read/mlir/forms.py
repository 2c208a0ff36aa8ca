"""The parts of an operation (operands, types, attributes, affine maps), in its custom or its generic syntax."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .syntax import Group, Node, Operation, is_group

_SCALAR_TYPE = re.compile(r"(?:[su]?i|b?f|tf)([0-9]+)(?:E\w+)?")
_INDEX_SIZE = 8
_LAYOUTS = ("strided", "affine_map", "offset", "strides")
_DYNAMIC = -(2**63)  # In a list of numbers, this stands for the next operand.
# Older releases had these in the standard dialect, written without a prefix, or called scf `loop`.
_OLD_MEMREF = {"load", "store", "alloc", "alloca", "dealloc", "dim", "subview", "view", "prefetch"}
_RENAMED = {
    **{"func": "func.func", "builtin.func": "func.func", "return": "func.return", "call": "func.call"},
    **{"module": "builtin.module", "br": "cf.br", "cond_br": "cf.cond_br", "assert": "cf.assert"},
    **{"memref_cast": "memref.cast", "get_global_memref": "memref.get_global", "affine.terminator": "affine.yield"},
    **{"divi_signed": "arith.divsi", "divi_unsigned": "arith.divui", "remi_signed": "arith.remsi"},
    **{"remi_unsigned": "arith.remui", "floordivi_signed": "arith.floordivsi", "ceildivi_signed": "arith.ceildivsi"},
    **{"and": "arith.andi", "or": "arith.ori", "xor": "arith.xori", "shift_left": "arith.shli"},
    **{"shift_right_signed": "arith.shrsi", "shift_right_unsigned": "arith.shrui", "sexti": "arith.extsi"},
    **{"zexti": "arith.extui", "fpext": "arith.extf", "fptrunc": "arith.truncf", "splat": "vector.splat"},
    **{name: f"math.{name}" for name in ("sqrt", "rsqrt", "exp", "log", "sin", "cos", "tanh", "powf", "absf")},
    **{f"index.{name}": f"arith.{name}i" for name in ("add", "sub", "mul", "and", "or", "xor", "shl", "cmp")},
    **{f"index.{name}": f"arith.{name}i" for name in ("divs", "divu", "rems", "remu", "floordivs", "ceildivs")},
    **{f"index.{name}": f"arith.{name}i" for name in ("ceildivu", "mins", "minu", "maxs", "maxu", "shrs", "shru")},
    **{"index.constant": "arith.constant", "index.casts": "arith.index_cast", "index.castu": "arith.index_castui"},
}


class Malformed(ValueError):
    """An operation lacks a part that it must have."""


def current_name(operation: Operation) -> str:
    """The name that the operation has in today's MLIR."""
    name = re.sub(r"^loop\.", "scf.", operation.name.removeprefix("std."))
    if name in _RENAMED or "." in name:
        return _RENAMED.get(name, name)
    return f"memref.{name}" if name in _OLD_MEMREF else f"arith.{name}"


def split(items: Sequence[Node], separator: str = ",") -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for item in items:
        if item == separator:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts if items else []


def words(items: Sequence[Node]) -> Iterator[str]:
    for item in items:
        if isinstance(item, Group):
            yield from words(item.items)
        else:
            yield item


def values_in(items: Sequence[Node]) -> list[str]:
    return [word.removesuffix("#0") for word in words(items) if word[0] == "%"]


def groups(items: Sequence[Node], opener: str) -> list[list[Node]]:
    return [item.items for item in items if isinstance(item, Group) and item.opener == opener]


def after(items: Sequence[Node], keyword: str) -> list[Node]:
    return list(items[items.index(keyword) + 1 :]) if keyword in items else []


def group_after(items: Sequence[Node], keyword: str) -> list[Node]:
    return next(iter(groups(after(items, keyword)[:1], "(")), [])


def numbers(items: Sequence[Node]) -> list[int]:
    """The integers in `3 : index`, `[1, -2]`, `array<i64: 1, -2>` or `dense<[1, -2]> : tensor<2xi32>`."""
    match items:
        case ["dense", Group(_, inside), ":", _, Group(_, [str(length), *_])]:
            found = numbers(inside)
            return found * int(length.rstrip("x")) if len(found) == 1 else found
    listed = list(words(items))
    return [
        (-1 if before == "-" else 1) * int(word, 16 if word.startswith("0x") else 10)
        for before, word in zip(["", *listed], listed, strict=False)
        if re.fullmatch("[0-9]+|0x[0-9a-fA-F]+", word)
    ]


def attribute(operation: Operation, *names: str) -> list[Node]:
    """The value of the attribute or property with one of these names; empty if there is none."""
    properties = [item for inside in groups(operation.header, "<") for item in inside]
    for dictionary in groups([*operation.header, *properties], "{"):
        for entry in split(dictionary):
            if entry and isinstance(entry[0], str) and entry[0].strip('"') in names:
                return entry[2:]
    return []


def mixed_list(constants: Sequence[Node], operands: Iterator[str]) -> list[list[Node]]:
    """A generic list of numbers in which some stand for operands, as the custom syntax would write it."""
    return [[next(operands)] if number == _DYNAMIC else [str(number)] for number in numbers(constants)]


def symbol_name(operation: Operation) -> str:
    """The name that a function defines, or that a call or `get_global` refers to."""
    found = attribute(operation, "sym_name", "callee", "name") if operation.generic else operation.header
    for word in found:
        if isinstance(word, str) and word[0] in ('@"' if operation.generic else "@"):
            return word.removeprefix("@").strip('"')
    raise Malformed("it names no symbol")


@dataclass(frozen=True)
class ValueType:
    """`kind` is memref, vector, tensor, index, integer, float or other. `shape` is None where the rank is unknown.

    `size` is the number of bytes of one element, and `layout` holds the words of a memref's layout, if it has one.
    """

    kind: str
    shape: tuple[int | None, ...] | None = ()
    size: int | None = None
    bits: int = 64
    layout: tuple[str, ...] = ()
    floating: bool = False

    @property
    def has_dense_rows(self) -> bool:
        """Whether neighbours along the last axis are known to be neighbours in memory."""
        return not self.layout or bool(re.match(r"strided(.*,)?1(,offset|$)", "".join(self.layout)))

    @property
    def lanes(self) -> int | None:
        """The number of scalars in a value; None where that is not known."""
        if self.shape is None or None in self.shape:
            return None
        return math.prod(extent or 0 for extent in self.shape)


def value_type(items: Sequence[Node]) -> ValueType:
    """The type with which the items start."""
    match items:
        case ["memref" | "vector" | "tensor" as kind, Group("<", [str(), *_] as inside), *_]:
            first, *rest = split(inside)
            extents = str(first.pop(0)).split("x")[:-1] if re.fullmatch(r"[0-9?*\[].*x", str(first[0])) else []
            shape = None if "*" in extents else tuple(int(extent) if extent.isdigit() else None for extent in extents)
            element = value_type(first)
            size = element.size and element.lanes and element.size * element.lanes
            layout = tuple(word for part in rest if part[0] in _LAYOUTS for word in words(part))
            return ValueType(str(kind), shape, None if element.kind == "memref" else size, 64, layout, element.floating)
        case ["complex", Group("<", inside), *_]:
            return ValueType("float", size=2 * (value_type(inside).size or 0) or None, floating=True)
        case ["index", *_]:
            return ValueType("index", size=_INDEX_SIZE)
        case [str(name), *_] if match := _SCALAR_TYPE.fullmatch(name):
            bits, floating = int(match[1]), "f" in name[:2]
            size = 1 << max((bits + 7) // 8 - 1, 0).bit_length()
            return ValueType("float" if floating else "integer", size=size, bits=bits, floating=floating)
    return ValueType("other")


def types_in(operation: Operation) -> list[ValueType]:
    """The types after the operation's colon, in order: those of the results come last."""
    signature = after(operation.header, ":")
    flat = [
        part
        for item in signature
        for part in (item.items if isinstance(item, Group) and is_group(item, "(") else [item])
    ]
    found = (value_type(flat[position : position + 2]) for position in range(len(flat)))
    return [each for each in found if each.kind != "other"]


def type_of_kind(operation: Operation, kind: str, position: int = 0) -> ValueType:
    found = [each for each in types_in(operation) if each.kind == kind]
    if not found:
        raise Malformed(f"it has no {kind} type")
    return found[position]


def typed_names(items: Sequence[Node]) -> list[tuple[str, ValueType]]:
    """The arguments of a function or a block."""
    return [(str(part[0]), value_type(part[2:])) for part in split(items)]


@dataclass(frozen=True)
class AffineText:
    """An affine expression, and the SSA values for which the names in it stand."""

    items: Sequence[Node]
    operands: Mapping[str, str] = field(default_factory=dict)


def applied(items: Sequence[Node], operands: Iterator[str]) -> list[AffineText]:
    """The results of the `affine_map`, or the constraints of the `affine_set`, among the items."""
    for keyword, inside in pairwise(items):
        if keyword in ("affine_map", "affine_set") and isinstance(inside, Group):
            *inputs, _, results = inside.items
            names = {name: next(operands, "") for name in words(inputs) if name != ","}
            if "" in names.values() or not isinstance(results, Group):
                raise Malformed("its affine map lacks operands")
            return [AffineText(part, names) for part in split(results.items)]
    raise Malformed("its affine map or set is not defined")
