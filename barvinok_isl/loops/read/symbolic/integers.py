"""Integers that are quasi-affine functions of symbols, and conditions on them.

Parameters and loop counters alike are named isl parameters here, so a value means the same at any depth. Counters
become the dimensions of a statement only when the nest is assembled.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

import islpy as isl

from ...._support.conversions import int_from_val, to_val
from ....presburger.combining import coalesced
from ...model import parameter_names

_PARAM, _IN, _SET = isl.dim_type.param, isl.dim_type.in_, isl.dim_type.set
COUNTER_PREFIX = "#"  # No name in a source starts with it.
Condition = isl.Set
ALWAYS = isl.Set("{ : }")
NEVER = isl.Set("{ : false }")
_MOST_CASES = 24
_MOST_DIVISIONS = 5


class Symbolic:
    """An integer that is not a constant. Division rounds down, as Python's does."""

    __slots__ = ("function",)

    def __init__(self, function: isl.PwAff) -> None:
        self.function = function

    def __add__(self, other: Integer) -> Integer:
        if isinstance(other, Symbolic):
            return from_function(self.function.add(other.function))
        return Symbolic(self.function.add_constant_val(_val(other))) if other else self

    def __mul__(self, factor: int) -> Integer:
        return self if factor == 1 else from_function(self.function.scale_val(_val(factor)))

    def __floordiv__(self, divisor: int) -> Integer:
        if divisor < 0:
            return -self // -divisor
        return self if divisor == 1 else from_function(self.function.scale_down_val(_val(divisor)).floor())

    def __mod__(self, divisor: int) -> Integer:
        return self - self // divisor * divisor

    def __neg__(self) -> Integer:
        return Symbolic(self.function.neg())

    def __sub__(self, other: Integer) -> Integer:
        return self + -other

    def __rsub__(self, other: int) -> Integer:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


Integer = int | Symbolic


def _val(number: int) -> isl.Val:
    return to_val(ALWAYS.get_ctx(), int(number))


def _space(names: Sequence[str]) -> isl.Space:
    space = isl.Space.params_alloc(ALWAYS.get_ctx(), len(names))
    for position, name in enumerate(names):
        space = space.set_dim_name(_PARAM, position, name)
    return space


def symbol(name: str) -> Symbolic:
    return Symbolic(isl.PwAff.var_on_domain(isl.LocalSpace.from_space(_space([name])), _PARAM, 0))


def from_function(function: isl.PwAff) -> Integer:
    if function.n_piece() == 0:
        return 0  # It is defined nowhere, so any value does.
    if function.is_cst():
        numbers = {int_from_val(piece.get_constant_val()) for _, piece in function.get_pieces()}
        if len(numbers) == 1:
            return numbers.pop()
    return Symbolic(function)


def to_function(value: Integer) -> isl.PwAff:
    return value.function if isinstance(value, Symbolic) else isl.PwAff.val_on_domain(ALWAYS, _val(value))


def symbols_in(*parts: Integer | isl.Set) -> set[str]:
    objects = [part.function if isinstance(part, Symbolic) else part for part in parts if not isinstance(part, int)]
    return {name for part in objects for name in parameter_names(part.drop_unused_params())}


def counters_in(*parts: Integer | isl.Set) -> frozenset[str]:
    return frozenset(name for name in symbols_in(*parts) if name.startswith(COUNTER_PREFIX))


def at_least(left: Integer, right: Integer) -> isl.Set:
    difference = left - right
    if isinstance(difference, int):
        return ALWAYS if difference >= 0 else NEVER
    return difference.function.nonneg_set()


def below(left: Integer, right: Integer) -> isl.Set:
    return at_least(right, left + 1)


def equal(left: Integer, right: Integer) -> isl.Set:
    difference = left - right
    if isinstance(difference, int):
        return NEVER if difference else ALWAYS
    return difference.function.zero_set()


def compare(left: Integer, relation: str, right: Integer) -> isl.Set:
    """`relation` is one of Python's six comparisons."""
    if relation in ("==", "!="):
        return equal(left, right) if relation == "==" else below(left, right).union(below(right, left))
    small, large = (left, right) if relation[0] == "<" else (right, left)
    return at_least(large, small) if relation.endswith("=") else below(small, large)


def between(low: Integer, value: Integer, stop: Integer) -> isl.Set:
    """Where low <= value < stop."""
    return at_least(value, low).intersect(below(value, stop))


def all_of(conditions: Iterable[isl.Set]) -> isl.Set:
    return reduce(isl.Set.intersect, conditions, ALWAYS)


def any_of(conditions: Iterable[isl.Set]) -> isl.Set:
    return coalesced(reduce(isl.Set.union, conditions, NEVER))


def by_cases(cases: Iterable[tuple[isl.Set, Integer]]) -> Integer:
    """The function with these values on these disjoint sets."""
    parts = [to_function(value).intersect_params(condition) for condition, value in cases]
    return from_function(reduce(isl.PwAff.union_add, parts).coalesce())


def is_unwieldy(value: Integer) -> bool:
    """Cases multiply in each sum, and each division is a dimension to count in. With many, a bound is more use."""
    pieces = [] if isinstance(value, int) else value.function.get_pieces()
    divisions = max((piece.dim(isl.dim_type.div) for _, piece in pieces), default=0)
    return divisions > _MOST_DIVISIONS or sum(where.n_basic_set() for where, _ in pieces) > _MOST_CASES


def simplified(value: Integer, where: isl.Set) -> Integer:
    """A value that is the same at the points `where`, without the cases that do not arise there."""
    if isinstance(value, int) or value.function.isa_aff():
        return value
    return from_function(value.function.gist_params(where).coalesce())


def as_set(condition: isl.Set, names: Sequence[str]) -> isl.Set:
    """The condition as a set whose dimensions are the symbols `names`."""
    aligned = isl.Set.from_params(condition.align_params(_space(names)))
    return aligned.move_dims(_SET, 0, _PARAM, 0, len(names))


def as_map(values: Sequence[Integer], names: Sequence[str]) -> isl.Map:
    """The map from the symbols `names` to `values`."""
    result = isl.Map.from_domain(as_set(ALWAYS, names))
    for value in values:
        result = result.flat_range_product(isl.Map.from_pw_aff(_over(to_function(value), names)))
    return result


def _over(function: isl.PwAff, names: Sequence[str]) -> isl.PwAff:
    return function.align_params(_space(names)).from_range().move_dims(_IN, 0, _PARAM, 0, len(names))


def _point(values: Iterable[Integer]) -> isl.MultiPwAff:
    return reduce(isl.MultiPwAff.flat_range_product, (isl.MultiPwAff.from_pw_aff(to_function(part)) for part in values))


def substitute(value: Integer, replacements: Mapping[str, Integer]) -> Integer:
    """The value with all the symbols replaced at once."""
    if isinstance(value, int) or not replacements:
        return value
    function = _over(value.function, list(replacements))
    return from_function(function.pullback_multi_pw_aff(_point(replacements.values())))


def substitute_in(condition: isl.Set, replacements: Mapping[str, Integer]) -> isl.Set:
    if not replacements or condition.plain_is_universe():
        return condition
    return as_set(condition, list(replacements)).preimage_multi_pw_aff(_point(replacements.values())).params()


def for_some(condition: isl.Set, names: Iterable[str]) -> isl.Set:
    """Where the condition holds for some values of the symbols `names`."""
    return coalesced(as_set(condition, list(names)).params().compute_divs())


def last_value(condition: isl.Set, name: str, rising: bool) -> Integer:
    """The largest value of a symbol that meets the condition, or the smallest if it is not `rising`."""
    points = as_set(condition, [name])
    return from_function((points.lexmax_pw_multi_aff() if rising else points.lexmin_pw_multi_aff()).get_pw_aff(0))


def progression(value: Integer, start: Integer, step: int) -> isl.Set:
    """Where the value is one of start, start + step, start + 2 * step, ..."""
    reached = at_least(value, start) if step > 0 else at_least(start, value)
    return reached if abs(step) == 1 else reached.intersect(equal((value - start) % abs(step), 0))


def ravel(index: Sequence[Integer], shape: Sequence[int]) -> Integer:
    """The position of an element in row-major order."""
    position: Integer = 0
    for subscript, extent in zip(index, shape, strict=True):
        position = position * extent + subscript
    return position


def unravel(position: Integer, inner_extents: Sequence[int]) -> list[Integer]:
    """The index of the element at a position, given all extents but the first."""
    index = []
    for extent in reversed(inner_extents):
        index.append(position % max(extent, 1))
        position = position // max(extent, 1)
    return [position, *reversed(index)]


def precedes(left: Sequence[Integer], right: Sequence[Integer]) -> isl.Set:
    """Where one point comes before another in lexicographic order."""
    return any_of(all_of([*map(equal, left[:k], right[:k]), below(left[k], right[k])]) for k in range(len(left)))
