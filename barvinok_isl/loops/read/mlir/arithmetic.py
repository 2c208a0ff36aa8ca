"""Operations on scalars and vectors: what they cost, and the integers and conditions that they give."""

from __future__ import annotations

import operator
import re
from functools import reduce

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Origin
from ..symbolic.truth import Truth
from . import forms
from .forms import AffineText, Malformed, ValueType
from .scope import NOT_AFFINE, Register, Scope
from .syntax import Operation

_FREE = re.compile(
    r"arith\.(cmp[if]|select|index_cast(ui)?|ext[sfu]i?|trunc[if]|[su]itofp|fpto[su]i|bitcast)"
    r"|vector\.(broadcast|splat|extract\w*|insert\w*|shuffle|shape_cast|transpose|(create|constant)_mask|print)"
    r"|complex\.(create|re|im|constant|n?eq)|llvm\.mlir\.(undef|constant|zero|null|addressof)|ub\.poison"
)
_FLOATING = re.compile(r"arith\.(add|sub|mul|div|rem|neg|(min|max)(imum|num)?)f|(math|complex)\.\w+|vector\.fma")
_INTEGRAL = re.compile(
    r"arith\.(add|sub|mul|and|or|xor|shl|((floor|ceil)?div|rem|min|max|shr)[su])i|math\.(absi|ipowi|ct(lz|tz|pop))"
)
# The generic syntax numbers the predicates of arith.cmpi in this order.
_PREDICATES = ("eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge")
_RELATIONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_DIVISIONS = {"div": "floordiv", "floordiv": "floordiv", "ceildiv": "ceildiv", "rem": "mod"}
_BITWISE = {"andi": operator.and_, "ori": operator.or_, "xori": operator.xor}
_WIDEST = 2**12
WIDE = 32  # Integers of this many bits are taken not to overflow, as C's int is.


def compute(scope: Scope, operation: Operation, name: str) -> bool:
    """Record the operation if it is one of these, and say whether it is."""
    if name == "arith.constant":
        results = [_constant(operation)]
    elif name in ("affine.apply", "affine.min", "affine.max"):
        results = [_affine(scope, operation, name)]
    elif name == "affine.delinearize_index":
        results = _delinearized(scope, operation)
    elif name == "vector.reduction" or any(kind.fullmatch(name) for kind in (_FREE, _FLOATING, _INTEGRAL)):
        if any(
            each.kind == "tensor" or (each.kind == "vector" and not each.lanes) for each in forms.types_in(operation)
        ):
            return False
        results = [_computed(scope, operation, name)]
    else:
        return False
    for result, value in zip(operation.results, results, strict=False):
        scope[result] = value
    return True


def _constant(operation: Operation) -> Register:
    items = forms.attribute(operation, "value") if operation.generic else operation.header
    items = [item for item in items if not forms.groups([item], "{")]
    if items and items[0] in ("true", "false"):
        return Register(integer=int(items[0] == "true"))
    literal, *declared = forms.split(items, ":")
    kind = forms.value_type(declared[0]) if declared else ValueType("index")
    found = forms.numbers(literal) if kind.kind in ("index", "integer") else []
    if len(found) != 1:
        return Register()
    # A constant is a pattern of bits, so 255 : i8 is -1. An i1 is kept as 0 or 1.
    half = 2 ** (min(kind.bits, _WIDEST) - 1) if kind.bits > 1 else 0
    return Register(integer=(found[0] + half) % max(2 * half, 2) - half)


def _affine(scope: Scope, operation: Operation, name: str) -> Register:
    items = forms.attribute(operation, "map") if operation.generic else operation.header
    values = [scope.evaluate(text) for text in forms.applied(items, iter(forms.values_in(operation.header)))]
    origin = Origin([value.origin for value in values])
    known = [value.integer for value in values if value.integer is not None]
    if len(known) < len(values):
        return scope.data(next(value.why for value in values if value.integer is None), origin)
    if not known:
        raise Malformed("its affine map has no result")
    return Register(origin, reduce(scope.walk.largest if name == "affine.max" else scope.walk.smallest, known))


def _delinearized(scope: Scope, operation: Operation) -> list[Register]:
    position, *operands = forms.values_in(operation.header)
    basis = forms.split(forms.group_after(operation.header, "into")) or [[operand] for operand in operands]
    if constants := forms.attribute(operation, "static_basis"):
        basis = forms.mixed_list(constants, iter(operands))
    inner = [scope.evaluate(AffineText(extent)) for extent in basis[len(basis) + 1 - len(operation.results) :]]
    extents = [extent.integer for extent in inner if isinstance(extent.integer, int)]
    linear = scope.read(position)
    if linear.integer is None or len(extents) < len(inner):
        why = linear.why if linear.integer is None else NOT_AFFINE
        return [scope.data(why, linear.origin) for _ in operation.results]
    return [Register(linear.origin, part) for part in integers.unravel(linear.integer, extents)]


def _computed(scope: Scope, operation: Operation, name: str) -> Register:
    operands = [scope.read(operand) for operand in forms.values_in(operation.header)]
    types = forms.types_in(operation) or [ValueType("index")]
    narrow = types[-1].kind == "integer" and types[-1].bits < WIDE
    logical = narrow and types[-1].bits == 1
    cost, floating = types[-1].lanes or 1, not _INTEGRAL.fullmatch(name)
    if name == "vector.reduction":
        cost, floating = types[0].lanes or 1, types[0].floating
    elif name.endswith(".fma"):
        cost *= 2
    elif logical or _FREE.fullmatch(name):
        cost = 0
    origin = scope.walk.compute((operand.origin for operand in operands), cost, floating)
    why = next((operand.why for operand in operands if operand.integer is None), None)
    result = scope.data(why or f"it comes from {operation.name} on line {operation.line}", origin)
    short = name.removeprefix("arith.")
    if types[-1].kind not in ("index", "integer") or short == name:
        return result
    if short == "cmpi":
        result.truth = _comparison(scope, operation, operands)
    elif short == "select":
        _select(scope, result, *operands)
    elif logical and short in _BITWISE:
        left, right = (truth_of(scope, operand) for operand in operands)
        result.truth = {"andi": left & right, "ori": left | right, "xori": (left & ~right) | (~left & right)}[short]
    elif not narrow and why is None and (types[0].bits > 1 or short in ("extui", "index_castui")):
        result.integer = _integer(scope, short, [each.integer for each in operands if each.integer is not None])
        result.why = NOT_AFFINE if re.match("mul|rem|.*div", short) else result.why
    if result.truth is not None and result.truth.doubt is None:
        result.integer = scope.walk.choose(result.truth.holds, 1, 0)
    return result


def truth_of(scope: Scope, value: Register) -> Truth:
    if value.truth is not None:
        return value.truth
    return scope.undecided(value) if value.integer is None else ~Truth.exactly(integers.equal(value.integer, 0))


def _select(scope: Scope, result: Register, condition: Register, then: Register, otherwise: Register) -> None:
    truth = truth_of(scope, condition)
    if truth.doubt is None:
        result.origin.sources.remove(condition.origin)
        scope.walk.steer(condition.origin)
        if then.integer is not None and otherwise.integer is not None:
            result.integer = scope.walk.choose(truth.holds, then.integer, otherwise.integer)


def _comparison(scope: Scope, operation: Operation, operands: list[Register]) -> Truth | None:
    items = forms.attribute(operation, "predicate", "pred") if operation.generic else operation.header[:1]
    named = [word.strip('"') for word in forms.words(items) if word.strip('"') in _PREDICATES]
    predicate = named[0] if named else _PREDICATES[forms.numbers(items)[0]]
    left, right = (operand.integer for operand in operands)
    if left is None or right is None or (predicate[0] == "u" and not _unsigned(scope, left, right)):
        return None
    if predicate[0] == "s" and any(each.bits == 1 for each in forms.types_in(operation)[:1]):
        left, right = -left, -right  # With a sign, true is -1.
    return Truth.exactly(integers.compare(left, _RELATIONS[predicate[-2:]], right))


def _unsigned(scope: Scope, *values: Integer) -> bool:
    """Whether the values mean the same with a sign as without."""
    signless = integers.all_of(integers.at_least(value, 0) for value in values)
    return scope.walk.assume(signless, "an unsigned integer is negative")


def _integer(scope: Scope, name: str, operands: list[Integer]) -> Integer | None:
    if name.endswith("ui") and not _unsigned(scope, *operands):
        return None
    if name in ("index_cast", "index_castui", "extsi", "extui", "trunci"):
        return operands[0]
    if len(operands) != 2:
        return None
    left, right = operands
    stem = re.sub("[su]i$", "", name)
    if name in ("addi", "subi"):
        return left + right if name == "addi" else left - right
    if name == "muli":
        return scope.arithmetic(left, "*", right)
    if stem in ("min", "max"):
        return scope.walk.smallest(left, right) if stem == "min" else scope.walk.largest(left, right)
    if name in ("divsi", "remsi"):
        return _truncated(scope, left, _DIVISIONS[stem], right)
    if stem in _DIVISIONS:
        return scope.arithmetic(left, _DIVISIONS[stem], right)
    if not isinstance(right, int):
        return None
    if (name == "shli" or stem == "shr") and 0 <= right < 64:
        return left * 2**right if name == "shli" else left // 2**right
    if name == "andi" and right >= 0 and right & (right + 1) == 0:
        return left % (right + 1)
    return _BITWISE[name](left, right) if name in _BITWISE and isinstance(left, int) else None


def _truncated(scope: Scope, left: Integer, operator: str, right: Integer) -> Integer | None:
    """A quotient rounded towards zero, or the remainder that goes with it."""
    if not isinstance(right, int):
        return scope.arithmetic(left, operator, right) if _unsigned(scope, left, right) else None
    positive, negative = (scope.arithmetic(dividend, operator, abs(right)) for dividend in (left, -left))
    if positive is None or negative is None:
        return None
    result = scope.walk.choose(integers.at_least(left, 0), positive, -negative)
    return -result if right < 0 and operator != "mod" else result
