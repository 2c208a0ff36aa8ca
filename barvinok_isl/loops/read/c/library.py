"""What the functions of the C library do, and the SIMD intrinsics of x86 and Arm."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..source import syntax
from ..source.syntax import Assign, Constant, Expression, Let, Operation, Read, Variable
from . import types
from .storage import Exposed, block, in_turn, index
from .tokens import INLINE_ASSEMBLY
from .types import Type, Typed, convert

NO_RETURN = re.compile(r"_?[eE]xit|quick_exit|abort|_?(sig)?longjmp|(pthread|thrd)_exit|v?errx?|trap|unreachable")
ERROR_HANDLERS = re.compile(
    r"(cblas_|LAPACKE_)?xerbla_?|(gsl_|nr|file_|malloc_)?error|(\w+_)?(die|panic|fatal|abort)(_error)?|__assert\w*"
)
ALLOCATORS = {"malloc", "calloc", "aligned_alloc", "memalign", "alloca", "_mm_malloc", "polybench_alloc_data"}
WITHOUT_EFFECT = {"free", "_mm_free", "prefetch", "_mm_prefetch"}
_MATHEMATICS = re.compile(
    r"(c?(?:a?(?:sin|cos|tan)h?|atan2|sqrt|cbrt|exp(?:2|10|m1)?|log(?:2|10|1p|b)?|pow|hypot|erfc?|[lt]gamma|fabs|fmod"
    r"|fma|fmin|fmax|fdim|floor|ceil|trunc|l*round|l*rint|nearbyint|copysign|remainder|ldexp|scalbn|abs))([fl]?)"
)
_EXACT = {"floor": "floor", "ceil": "ceil", "trunc": "trunc", "fmin": "min", "fmax": "max", "fabs": "abs"}
_BOUNDS = {"min": "min", "max": "max", "floord": "//", "ceild": "ceil/"}
_ABSOLUTE = {"abs": types.INT, "labs": types.LONG, "llabs": types.LONG_LONG}
_X86 = re.compile(r"_mm(256|512)?_([a-z0-9]+)_(p[sd]|s[sd]|ep[iu](\d+)x?|si\d+)")
_NEON = re.compile(r"v([a-z0-9]+?)(q?)(?:_n)?_([fsu])(8|16|32|64)")
_PER_LANE = {
    **dict.fromkeys(("add", "sub", "mul", "mullo", "div", "sqrt", "rsqrt", "rcp", "min", "max", "abs", "neg"), 1),
    **dict.fromkeys(("fmadd", "fmsub", "fnmadd", "fnmsub", "fma", "fms", "mla", "mls"), 2),
    **dict.fromkeys(("set", "setr", "set1", "setzero", "dup", "mov", "shuffle", "unpacklo", "unpackhi"), 0),
}


def known_call(name: str, arguments: Sequence[Typed], result: Type) -> Typed | None:
    """A call of the library, or of a function that CLooG's output expects to be given."""
    operands = tuple(operand for operand, _ in arguments)
    match name, operands:
        case "expect" | "assume_aligned", (first, *rest):
            return in_turn(*rest, first), arguments[0][1]
        case "realloc", (pointer, size):
            return in_turn(index(size), pointer), types.pointer_to(types.VOID)
        case "memcpy" | "memmove", (destination, source, size):
            return _filled(destination, size, source, copying=True), types.pointer_to(types.VOID)
        case "memset", (destination, value, size):
            return _filled(destination, size, value, copying=False), types.pointer_to(types.VOID)
        case "bzero", (destination, size):
            return _filled(destination, size, Constant(0), copying=False), types.VOID
        case _ if name in WITHOUT_EFFECT:
            return in_turn(*map(index, operands), Constant(None)), types.VOID
        case _ if name == INLINE_ASSEMBLY:
            return Operation(syntax.ASSEMBLY, cost=None), result
        case _, (_, _) if name.lower() in _BOUNDS:
            type_ = types.common_type(arguments[0][1], arguments[1][1])
            operator, converted = _BOUNDS[name.lower()], tuple(convert(*each, type_) for each in arguments)
            return Operation(operator, converted, int("/" in operator), type_.floating), type_
        case _, (_,) if name in _ABSOLUTE:
            return Operation("abs", (convert(*arguments[0], _ABSOLUTE[name]),), 1, False), _ABSOLUTE[name]
    if mathematics := _MATHEMATICS.fullmatch(name):
        operator = _EXACT.get(name, f"a call to {name}")
        plain = types.FLOAT if mathematics[2] == "f" else types.DOUBLE
        return Operation(operator, operands or (Constant(None),), 1, True), result if result.size else plain
    return _intrinsic(name, operands, result)


def _filled(destination: Expression, size: Expression, source: Expression, copying: bool) -> Expression:
    start, length = Variable("the destination", "bound", is_pointer=True), Variable("the size", "bound")
    target = block(Read(start), Read(length))
    write: Expression = Assign(target, source)
    if copying:
        # Pointers among the bytes are not followed, so what they lead to is no longer known.
        origin = Variable("the source", "bound", is_pointer=True)
        lost = Exposed("has its address copied as bytes", (Read(origin),), copied=True)
        write = Let(origin, index(source), in_turn(Assign(target, block(Read(origin), Read(length))), lost))
    return Let(start, destination, Let(length, index(size), in_turn(write, Read(start))))


def _intrinsic(name: str, operands: tuple[Expression, ...], result: Type) -> Typed | None:
    """A load, a store, or an operation on each lane. Other intrinsics are left to be unknown."""
    if x86 := _X86.fullmatch(name):
        operation, kind = x86[2], x86[3]
        floating = kind in ("ps", "pd", "ss", "sd")
        lane = (4 if kind[1] == "s" else 8) if floating else int(x86[4] or 8) // 8
        width = lane if kind in ("ss", "sd") else int(x86[1] or 128) // 8
        if kind in ("si16", "si32", "si64"):
            return None
    elif neon := _NEON.fullmatch(name):
        operation, floating, lane, width = neon[1], neon[3] == "f", int(neon[4]) // 8, 16 if neon[2] else 8
    else:
        return None
    match operation, operands:
        case "load" | "loadu" | "lddqu" | "ld1", (address,):
            return block(address, Constant(width)), result
        case "load1", (address,):
            return block(address, Constant(lane)), result
        case "broadcast", (address,) if name[-2] == "s":
            return block(address, Constant(lane)), result
        case "store" | "storeu" | "stream" | "st1", (address, value):
            return Assign(block(address, Constant(width)), value), types.VOID
    if operation not in _PER_LANE:
        return None
    # The operand that is no literal keeps a vector of constants from passing for an integer that is folded.
    lanes = Operation(
        f"a call to {name}", (*operands, Operation("a vector")), _PER_LANE[operation] * width // lane, floating
    )
    return lanes, result
