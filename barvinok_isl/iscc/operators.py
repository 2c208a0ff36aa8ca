"""The table of operators. Each row gives the types of the operands, and then the function to call on them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial

import islpy as isl
from islpy import Schedule

from ..errors import InputError
from ..presburger.interruptible import run_isl
from . import bounds, folds, functions, polyhedra, programs
from .values import Fold, Function, Map, Set, Value, converted, text_of, type_name

_Operation = Callable[..., Value]
_Row = tuple[tuple[type, ...], _Operation]


def _row(*kinds: type, call: _Operation) -> list[_Row]:
    return [(kinds, call)]


def _isl(method: str, *kinds: type) -> list[_Row]:
    """A method of the first operand's class in islpy, which a timeout can stop."""
    return [(kinds, partial(run_isl, getattr(kinds[0], method)))]


def _each(method: str, *kinds: type) -> list[_Row]:
    return [row for kind in kinds for row in _isl(method, kind)]


def _alike(method: str, *kinds: type) -> list[_Row]:
    return [row for kind in kinds or (Set, Map) for row in _isl(method, kind, kind)]


def _swapped(rows: Sequence[_Row]) -> list[_Row]:
    return [(kinds[::-1], partial(lambda call, left, right: call(right, left), call)) for kinds, call in rows]


def _on_domain(method: str, on_parameters: str, *kinds: type) -> list[_Row]:
    """An operation with a set, which may also be a condition on the parameters."""

    def call(left: Set | Map | Fold, right: Set) -> Value:
        if right.is_params():
            return run_isl(getattr(type(left), on_parameters), left, isl.Set.from_union_set(right))
        return run_isl(getattr(type(left), method), left, right)

    return [((kind, Set), call) for kind in kinds]


def _entry(entries: tuple[Value, ...], position: int) -> Value:
    if not 0 <= position < len(entries):
        raise InputError(f"the list has {len(entries)} entries, counted from 0, so no entry {position}")
    return entries[position]


_JOIN = [
    *_alike("apply_range", Map),
    *_row(Map, Function, call=functions.sum_over),
    *_row(Map, Fold, call=bounds.bound_over),
]
_SAME_FUNCTION = [*_row(Function, Function, call=functions.are_equal), *_alike("plain_is_equal", Fold)]
_SCALING = [((kind, int), functions.scaled) for kind in (Function, Fold)]
_FOLD_PLUS = _row(Fold, Function, call=folds.plus)
_DOMAIN = [*_each("domain", Map, Function, Fold), *_isl("get_domain", Schedule)]

UNARY: dict[str, Sequence[_Row]] = {
    "-": [*_row(int, call=operator.neg), *_isl("neg", Function)],
    "aff": _each("affine_hull", Set, Map),
    "card": [((kind,), functions.count) for kind in (Set, Map)],
    "coalesce": [*_each("coalesce", Set, Map, Fold), *_row(Function, call=functions.simplified)],
    "coefficients": _isl("coefficients", Set),
    "deltas": _isl("deltas", Map),
    "deltas_map": _isl("deltas_map", Map),
    "dom": _DOMAIN,
    "domain": _DOMAIN,
    "domain_map": _isl("domain_map", Map),
    "identity": _isl("identity", Set),
    "lattice_width": _row(Set, call=polyhedra.lattice_width),
    "lb": _row(Function, call=partial(bounds.bound, isl.fold.min)),
    "lexmax": _each("lexmax", Set, Map),
    "lexmin": _each("lexmin", Set, Map),
    "lift": _isl("lift", Set),
    "lpoly": _row(Function, call=partial(functions.without_floors, -1)),
    "map": _isl("get_map", Schedule),
    "params": [((kind,), lambda value: Set.from_set(value.params())) for kind in (Set, Map)],
    "parse_file": _row(str, call=programs.parse_file),
    "poly": [*_each("polyhedral_hull", Set, Map), *_row(Function, call=partial(functions.without_floors, 0))],
    "pow": _isl("power", Map),
    "ran": _isl("range", Map),
    "range": _isl("range", Map),
    "range_map": _isl("range_map", Map),
    "sample": [((kind,), polyhedra.sample) for kind in (Set, Map)],
    "scan": [((kind,), polyhedra.scan) for kind in (Set, Map)],
    "solutions": _isl("solutions", Set),
    "sum": _row(Function, call=functions.total),
    "ub": _row(Function, call=partial(bounds.bound, isl.fold.max)),
    "unwrap": _isl("unwrap", Set),
    "upoly": _row(Function, call=partial(functions.without_floors, 1)),
    "vertices": _row(Set, call=polyhedra.vertices),
    "wrap": _isl("wrap", Map),
    "zip": _isl("zip", Map),
}

BINARY: dict[str, Sequence[_Row]] = {
    "+": [
        *_row(bool, bool, call=operator.or_),
        *_row(int, int, call=operator.add),
        *_alike("union"),
        *_row(Function, Function, call=functions.add),
        *_FOLD_PLUS,
        *_swapped(_FOLD_PLUS),
    ],
    "-": [
        *_row(int, int, call=operator.sub),
        *_alike("subtract"),
        *_isl("subtract_domain", Map, Set),
        *_row(Function, Function, call=lambda left, right: functions.add(left, right.neg())),
    ],
    "*": [
        *_row(bool, bool, call=operator.and_),
        *_row(int, int, call=operator.mul),
        *_alike("intersect"),
        *_on_domain("intersect_domain", "intersect_params", Map, Fold),
        *_row(Function, Set, call=functions.on),
        *_row(Function, Function, call=functions.multiply),
        *_SCALING,
        *_swapped(_SCALING),
    ],
    "%": [
        *_alike("gist"),
        *_on_domain("gist_domain", "gist_params", Map),
        *_on_domain("gist", "gist_params", Fold),
        *_row(Function, Set, call=functions.simplified),
    ],
    "->": _row(Set, Set, call=Map.from_domain_and_range),
    "->-": _isl("subtract_range", Map, Set),
    "->*": _isl("intersect_range", Map, Set),
    ".": [*_JOIN, *_row(Fold, Fold, call=folds.merged)],
    "before": _JOIN,
    "after": _swapped(_JOIN),
    "@": [((kind, Set), functions.at) for kind in (Function, Fold)],
    "cross": _alike("product"),
    "cross_range": _alike("range_product", Map),
    "=": [*_alike("is_equal"), *_SAME_FUNCTION, *(((kind, kind), operator.eq) for kind in (bool, int, str))],
    "==": _SAME_FUNCTION,
    "<=": _alike("is_subset"),
    "<": _alike("is_strict_subset"),
    ">=": _swapped(_alike("is_subset")),
    ">": _swapped(_alike("is_strict_subset")),
    **{
        symbol: [*_alike(f"lex_{order}_union_set", Set), *_alike(f"lex_{order}_union_map", Map)]
        for symbol, order in (("<<", "lt"), ("<<=", "le"), (">>", "gt"), (">>=", "ge"))
    },
}

# An operand follows each word.
PHRASES: dict[str, Sequence[_Row]] = {
    "any before under": [((Map, Map, order), programs.any_before) for order in (Schedule, Map)],
    "last before under": [((Map, Map, order), programs.last_before) for order in (Schedule, Map)],
    "any last before under": [((Map, Map, Map, order), programs.any_last_before) for order in (Schedule, Map)],
    "schedule respecting minimizing": _isl("compute_schedule", Set, Map, Map),
}

# What the parser finds by its own rules.
_OTHERS: dict[str, Sequence[_Row]] = {
    "()": [
        *_swapped(_isl("apply", Set, Map)),
        *_swapped(_row(Set, Function, call=functions.sum_over)),
        *_swapped(_row(Set, Fold, call=bounds.bound_over)),
        *_swapped(_JOIN),
    ],
    "[]": _row(tuple, int, call=_entry),
    "^": _row(Map, int, call=polyhedra.power),
    "^+": _isl("transitive_closure", Map),
    "codegen": [(kinds, programs.codegen) for kinds in ((Schedule,), (Map,), (Map, Map))],
}


def operate(name: str, *operands: Value) -> Value:
    """Call the first row that fits the operands as they are, or else the first that they can be converted to.

    >>> operate("+", 1, 2), operate("+", "n = ", 2)
    (3, 'n = 2')
    """
    tables = (UNARY, BINARY, PHRASES, _OTHERS)
    rows = [row for table in tables for row in table.get(name, ()) if len(row[0]) == len(operands)]
    given = tuple(map(type, operands))
    for kinds, call in sorted(rows, key=lambda row: row[0] != given):
        fitted = operands if kinds == given else [converted(*pair) for pair in zip(operands, kinds, strict=True)]
        if not any(value is None for value in fitted):
            return call(*fitted)
    if name == "+":  # iscc joins any other two values as text.
        return "".join(map(_as_string, operands))
    raise InputError(f"'{name}' is not defined on a {' and a '.join(map(type_name, operands))}")


def _as_string(value: Value) -> str:
    if isinstance(value, tuple) and len(value) == 2:
        value = value[0]
    return value if isinstance(value, str) else text_of(value, as_input=True)
