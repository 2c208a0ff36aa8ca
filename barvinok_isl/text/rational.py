"""A set in isl text as a union of rational polyhedra, with no constraint rounded."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .._support import control, limits
from .._support.tokens import Misread
from .._support.vectors import Vector, clear_denominators, distinct_names
from ..errors import InputError
from .braces import Braces, Part, placing_errors
from .constraints import Call, Comparison, Condition, Exists, Form, joined
from .screen import screen

_NOT_AFFINE = "a polytope has only affine constraints, but this is"
_INSTEAD = "to count such a set, write its dilation with a parameter and use card"

Conjunction = list[Comparison]


class RationalPolyhedron(NamedTuple):
    """Integer rows (c, a) for c + a.x >= 0, > 0 and = 0."""

    weak: list[Vector]
    strict: list[Vector]
    equations: list[Vector]


def read_polyhedra(
    text: str, source: str | None = None, params: Mapping[str, int] | None = None
) -> tuple[list[RationalPolyhedron], tuple[str, ...]]:
    """The polyhedra whose union is the set in `text`, and the names of its variables.

    >>> read_polyhedra("{ [x] : abs(x) <= 0.5 }")
    ([RationalPolyhedron(weak=[(1, -2), (1, 2)], strict=[], equations=[])], ('x',))
    """
    code = screen(text, source).code
    with placing_errors(code, source):
        braces = Braces(code, params, pinned=False)
        if others := [part.kind.capitalize() for part in braces.parts if part.kind != "set"]:
            raise InputError(f"expected a set, not {others[0]}")
        if len(spaces := {part.tuples for part in braces.parts}) > 1:
            raise InputError(f"expected a set in one space, but this one has {len(spaces)}")
        polyhedra = [_rows(rows, part.variables) for part in braces.parts for rows in _alternatives(part.condition)]
    return polyhedra, _names(braces.parts[0]) if braces.parts else ()


def _names(part: Part) -> tuple[str, ...]:
    return distinct_names([None if name in part.unnamed else name for name in part.variables])


def _rows(conjunction: Conjunction, variables: list[str]) -> RationalPolyhedron:
    if parameters := {str(atom) for row in conjunction for atom in row.form.terms}.difference(variables):
        names = ", ".join(sorted(parameters))
        raise InputError(f"a polytope has no parameters, but this set depends on {names}; give values by params= or -p")
    rows: dict[str, list[Vector]] = {">=": [], ">": [], "=": []}
    for row in conjunction:
        entries = [row.form.constant, *(row.form.terms.get(name, 0) for name in variables)]
        rows[row.relation].append(clear_denominators(entries))
    return RationalPolyhedron(*rows.values())


def _alternatives(condition: Condition) -> list[Conjunction]:
    """The disjunctive normal form, without calls and existential variables."""
    control.checkpoint()
    if isinstance(condition, Exists):
        return _projected(condition)
    if isinstance(condition, Comparison):
        call = next((atom for atom in condition.form.terms if isinstance(atom, Call)), None)
        return [[condition]] if call is None else _alternatives(_without_call(condition, call))
    if condition.word == "or":
        return [conjunction for part in condition.parts for conjunction in _alternatives(part)]
    product: list[Conjunction] = [[]]
    for choices in map(_alternatives, condition.parts):
        if len(choices) == 1:
            for conjunction in product:
                conjunction += choices[0]
        else:
            limits.enforce("convex_parts", len(product) * len(choices), "the number of parts of the union")
            product = [conjunction + choice for conjunction in product for choice in choices]
    return product


def _without_call(comparison: Comparison, call: Call) -> Condition:
    """max(a, b) <= c holds if both a <= c and b <= c do, and max(a, b) >= c if one of a >= c and b >= c does."""
    if call.function == "floor":
        raise Misread(f"{_NOT_AFFINE} a floor or a stride; {_INSTEAD}", call.offset)
    form = comparison.form
    if comparison.relation == "=":
        return joined("and", [Comparison(form, ">="), Comparison(form.times(-1), ">=")])
    factor = form.terms[call]
    rest = form.plus(Form({call: 1}), -factor)
    cases = [Comparison(rest.plus(argument, factor), comparison.relation) for argument in call.arguments]
    return joined("or" if (factor > 0) == (call.function == "max") else "and", cases)


def _projected(exists: Exists) -> list[Conjunction]:
    refusal = Misread(f"{_NOT_AFFINE} an existential variable that may make a stride; {_INSTEAD}", exists.offset)
    if exists.denied:
        raise refusal
    conjunctions = _alternatives(exists.body)
    for name in exists.names:
        if any(not _has_unit_step(row, name) for conjunction in conjunctions for row in conjunction):
            raise refusal
        conjunctions = [_eliminated(conjunction, name) for conjunction in conjunctions]
    return conjunctions


def _has_unit_step(row: Comparison, name: str) -> bool:
    """Whether the row bounds the variable by an integer in each dilation. Then a rational value implies a whole one."""
    return name not in row.form.terms or (abs(row.form.terms[name] * row.form.denominator) == 1 and row.relation != ">")


def _eliminated(conjunction: Conjunction, name: str) -> Conjunction:
    """Fourier-Motzkin elimination, or substitution where an equation gives the variable."""
    kept = [row for row in conjunction if name not in row.form.terms]
    bounds = [Comparison(row.form.times(row.form.denominator), row.relation) for row in conjunction]
    bounds = [row for row in bounds if name in row.form.terms]
    if equation := next((row.form for row in bounds if row.relation == "="), None):
        factors = (-row.form.terms[name] * equation.terms[name] for row in bounds)
        return kept + [
            Comparison(row.form.plus(equation, k), row.relation) for row, k in zip(bounds, factors, strict=True)
        ]
    lower, upper = ([row.form for row in bounds if row.form.terms[name] == sign] for sign in (1, -1))
    limits.enforce("convex_parts", len(lower) * len(upper), "the number of constraints of the projection")
    return kept + [Comparison(low.plus(high), ">=") for low in lower for high in upper]
