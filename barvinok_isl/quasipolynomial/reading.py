"""The one reader of isl's quasi-polynomials, affine expressions and sets into the model."""

from __future__ import annotations

import math
from collections.abc import Sequence

import islpy as isl

from .._support.control import checkpoint
from .._support.conversions import from_digits, int_from_val
from ..errors import InputError
from .model import Alternatives, Condition, Division, FloorPolynomial, Linear, Monomial, Piece, Piecewise, Slots

_PARAM, _SET, _IN, _DIV = isl.dim_type.param, isl.dim_type.set, isl.dim_type.in_, isl.dim_type.div


def is_finite(polynomial: isl.QPolynomial) -> bool:
    """False for isl's infty, -infty and NaN."""
    return not (polynomial.is_nan() or polynomial.is_infty() or polynomial.is_neginfty())


def read_polynomial(polynomial: isl.QPolynomial) -> FloorPolynomial:
    """A finite quasi-polynomial, over slots of its own. All its divisions are floors.

    >>> (_, value), = isl.PwQPolynomial("[n] -> { 1/2 * n * floor(n/3) }").get_pieces()
    >>> read_polynomial(value)[1:]
    (((((0, 1), (1, 1)), 1),), 2)
    """
    return Reader(polynomial.dim(_PARAM), polynomial.dim(_IN)).polynomial(polynomial)


def read_affine(affine: isl.Aff) -> FloorPolynomial:
    """An affine expression, over slots of its own."""
    reader = Reader(affine.dim(_PARAM), affine.dim(_IN))
    form, denominator, _ = reader.fraction(affine)
    return FloorPolynomial.linear(reader.slots, form, denominator)


def read_piecewise(function: isl.PwQPolynomial, variables: Sequence[object] | None = None) -> Piecewise:
    """`variables`, if given, has one entry for each parameter and each dimension of the domain."""
    reader = Reader.of(function, variables)
    pieces = []
    for domain, polynomial in function.get_pieces():
        checkpoint()
        if alternatives := reader.alternatives(domain):
            pieces.append(Piece(alternatives, reader.value(polynomial)))
    return Piecewise(reader.slots, pieces)


class Reader:
    """Reads objects of one space. They share the `slots`, in which each distinct division stands once."""

    __slots__ = ("_inputs", "_parameters", "slots")

    def __init__(self, parameters: int, inputs: int) -> None:
        self._parameters, self._inputs = parameters, inputs
        self.slots = Slots(parameters + inputs)

    @staticmethod
    def of(function: isl.PwQPolynomial, variables: Sequence[object] | None = None) -> Reader:
        reader = Reader(function.dim(_PARAM), function.dim(_IN))
        if variables is not None and len(variables) != reader.slots.arity:
            raise InputError(f"the formula has {reader.slots.arity} variables, not {len(variables)}")
        return reader

    def value(self, polynomial: isl.QPolynomial) -> FloorPolynomial | float:
        if is_finite(polynomial):
            return self.polynomial(polynomial)
        return math.nan if polynomial.is_nan() else math.inf if polynomial.is_infty() else -math.inf

    def polynomial(self, polynomial: isl.QPolynomial) -> FloorPolynomial:
        terms = polynomial.get_terms()
        places = self._places(_SET)
        divs = range(terms[0].dim(_DIV) if terms else 0)
        floors: dict[int, int] = {}  # isl keeps floors that no term uses, so each is read when it is met
        found = []
        for term in terms:
            monomial = tuple([(slot, power) for kind, i, slot in places if (power := term.get_exp(kind, i))])
            if divs:
                checkpoint()
                powers = [(i, power) for i in divs if (power := term.get_exp(_DIV, i))]
                for i, _ in powers:
                    if i not in floors:
                        floors[i] = self.slots.add(self.fraction(term.get_div(i)))
                monomial += Linear.of([(floors[i], power) for i, power in powers]).terms
            top, _, bottom = term.get_coefficient_val().to_str().partition("/")
            found.append((monomial, from_digits(top), from_digits(bottom) if bottom else 1))
        common = math.lcm(*[bottom for _, _, bottom in found])
        merged: dict[Monomial, int] = {}
        for monomial, numerator, denominator in found:
            merged[monomial] = merged.get(monomial, 0) + numerator * (common // denominator)
        return FloorPolynomial(self.slots, tuple([term for term in merged.items() if term[1]]), common)

    def fraction(self, affine: isl.Aff) -> Division:
        """`affine` as a form over a divisor."""
        divisor = affine.get_denominator_val()
        whole = affine.scale_val(divisor)
        terms = [(slot, _integer(whole.get_coefficient_val(kind, i))) for kind, i, slot in self._places(_IN)]
        for i in range(whole.dim(_DIV)):
            if coefficient := _integer(whole.get_coefficient_val(_DIV, i)):
                terms.append((self.slots.add(self.fraction(whole.get_div(i))), coefficient))
        return Division(Linear.of(terms, _integer(whole.get_constant_val())), _integer(divisor))

    def alternatives(self, domain: isl.Set) -> Alternatives:
        return tuple(map(self.conditions, domain.compute_divs().get_basic_sets()))

    def conditions(self, part: isl.BasicSet) -> tuple[Condition, ...]:
        """The constraints of a set whose divs are known, with remainders where they are shorter than floors."""
        local = [self.slots.add(self.fraction(part.get_div(i))) for i in range(part.dim(_DIV))]
        slots = [*range(self.slots.arity), *local]
        conditions = []
        for (constant, *row), is_equality in constraint_rows(part):
            form = self._with_remainders(Linear.of(zip(slots, row, strict=True), constant))
            conditions += self._tidy(Condition(form, is_equality))
        return tuple(dict.fromkeys(conditions))

    def _places(self, kind: isl.dim_type) -> list[tuple[isl.dim_type, int, int]]:
        """For each variable, isl's kind and position, and the slot. `kind` is isl's name for the inputs."""
        places = [(_PARAM, i, i) for i in range(self._parameters)]
        return places + [(kind, i, self._parameters + i) for i in range(self._inputs)]

    def _with_remainders(self, form: Linear) -> Linear:
        """`form` after d * floor(e/d) = e - (e mod d), wherever that shortens it."""
        for slot, _ in reversed(form.terms):
            coefficient = dict(form.terms).get(slot, 0)
            if slot < self.slots.arity or not coefficient or coefficient % self.slots.divisions[slot].divisor:
                continue
            dividend, divisor, _ = self.slots.divisions[slot]
            factor = coefficient // divisor
            scaled = dividend.times(factor, form.constant)
            rest = Linear.of([*form.terms, (slot, -coefficient), *scaled.terms], scaled.constant)
            if len(rest.terms) + 1 < len(form.terms):
                if dividend.terms and dividend.terms[0][1] < 0:  # e mod d = d - 1 - ((-e - 1) mod d)
                    rest = rest.times(1, -factor * (divisor - 1))
                    dividend, factor = dividend.times(-1, -1), -factor
                remainder = Division(Linear(dividend.terms, dividend.constant % divisor), divisor, True)
                form = Linear.of([*rest.terms, (self.slots.add(remainder), -factor)], rest.constant)
        return form

    def _tidy(self, condition: Condition) -> list[Condition]:
        """Drop what holds of every remainder, and write a congruence with its residue alone on the right."""
        terms, constant = condition.form
        if len(terms) != 1 or not self.slots.is_remainder(terms[0][0]):
            return [condition]
        ((slot, coefficient),) = terms
        dividend, divisor, _ = self.slots.divisions[slot]
        if condition.is_equality:
            low, high = -(constant // coefficient), -constant // coefficient
        elif coefficient > 0:
            low, high = -(constant // coefficient), divisor - 1
        else:
            low, high = 0, constant // -coefficient
        low, high = max(low, 0), min(high, divisor - 1)
        if high - low == divisor - 1:
            return []
        if low != high:
            return [condition]
        terms, residue = dividend.terms, low - dividend.constant
        if len(terms) == 1 and math.gcd(terms[0][1], divisor) == 1:
            terms, residue = ((terms[0][0], 1),), residue * pow(terms[0][1], -1, divisor)
        slot = self.slots.add(Division(Linear(terms), divisor, True))
        return [Condition(Linear(((slot, 1),), -(residue % divisor)), True)]


def constraint_rows(part: isl.BasicSet) -> list[tuple[list[int], bool]]:
    """Each constraint's constant and coefficients, and whether it is an equality. The equalities come first."""
    order = isl.dim_type.cst, _PARAM, _SET, _DIV
    return [
        ([_integer(matrix.get_element_val(i, j)) for j in range(matrix.cols())], is_equality)
        for matrix, is_equality in ((part.equalities_matrix(*order), True), (part.inequalities_matrix(*order), False))
        for i in range(matrix.rows())
    ]


def _integer(value: isl.Val) -> int:
    return 0 if value.is_zero() else int_from_val(value)
