"""A quasi-polynomial as people write it, such as N(N+1)/2, without isl's braces."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import islpy as isl

from .._support import control, limits
from .._support.numerals import Arithmetic, excerpt
from ..errors import ParseError
from ..presburger.interruptible import run_isl
from ..presburger.objects import to_val
from ..quasipolynomial.piecewise import added, from_affine, from_pieces, restricted
from .parse import parse

_CONDITION = re.compile(r":|\bif\b")
_NUMBERS = (int, Fraction)


def parse_expression(text: str, space: isl.Space) -> isl.PwQPolynomial:
    """`text` as a function of the parameters and variables of `space`.

    It is one or more pieces `value : condition`, split by `;`, which add up. The conditions are optional.

    >>> parse_expression("N(N+1)/2 : N >= 0", isl.Set("[N] -> { : }").get_space())
    PwQPolynomial("[N] -> { (1/2 * N + 1/2 * N^2) : N >= 0 }")
    """
    head = str(space).rstrip(" }:")
    pieces = []
    for piece in text.strip().removesuffix(";").split(";"):
        value, *condition = _CONDITION.split(piece, maxsplit=1)
        try:
            domain = parse(f"{head} : {''.join(condition).replace('==', '=')} }}")
        except ParseError as error:
            reason = error.reason.partition("; a parameter")[0].replace("unexpected '}'", "it ends too early")
            raise ParseError(f"cannot read {excerpt(''.join(condition).strip())} as a condition: {reason}") from None
        assert isinstance(domain, isl.Set)
        reader = _Reader(value.strip(), domain.get_space())
        pieces.append(restricted(reader.polynomial(reader.value()), domain))
    return reduce(added, pieces)


class _Term(NamedTuple):
    """A value that is not a number. It stays an isl.PwAff while it can, as only those have floors and minima."""

    function: Any
    degree: int = 1
    digits: float = 0.0  # about those of its largest coefficient


def _digits(*values: Any) -> float:
    return max(
        value.digits if isinstance(value, _Term) else math.log10(max(abs(value.numerator), value.denominator))
        for value in values
    )


class _Reader(Arithmetic):
    kind = "quasi-polynomial"
    implicit_products = True
    functions = frozenset(("floor", "ceil", "min", "max", "abs", "binomial"))
    operators = Arithmetic.operators | {"//", "%", ","}

    def __init__(self, text: str, space: isl.Space) -> None:
        super().__init__(text.replace("[", "floor(").replace("]", ")"))  # as barvinok writes a floor
        self._space = isl.LocalSpace.from_space(space)
        self._slots: dict[str, tuple[isl.dim_type, int]] = {}
        for kind, prefix in ((isl.dim_type.param, "p"), (isl.dim_type.set, "i")):
            for i in range(space.dim(kind)):
                name = space.get_dim_name(kind, i) or f"{prefix}{i}"
                while name in self._slots:
                    name += "'"
                self._slots[name] = kind, i
        self.functions = self.functions.difference(self._slots)

    def name(self, name: str) -> _Term:
        if name in self._slots:
            return _Term(isl.Aff.var_on_domain(self._space, *self._slots[name]).to_pw_aff())
        if name != "infty":
            raise self.error(f"unknown name {excerpt(name)}; the variables are {', '.join(self._slots) or 'none'}")
        return _Term(isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.infty_on_domain(self._space.get_space())))

    def polynomial(self, value: Any) -> isl.PwQPolynomial:
        self._refuse_lists(value)
        function = self._affine(value) if isinstance(value, _NUMBERS) else value.function
        if not isinstance(function, isl.PwAff):
            return function
        pieces = [(domain, from_affine(affine)) for domain, affine in function.get_pieces()]
        return from_pieces(function.get_domain_space(), pieces)

    def negate(self, value: Any) -> Any:
        return self.apply("*", -1, value)

    def apply(self, operator: str, left: Any, right: Any) -> Any:
        control.checkpoint()
        if operator == ",":
            return [*left, right] if isinstance(left, list) else [left, right]
        self._refuse_lists(left, right)
        if operator in ("//", "%"):
            quotient = self.call("floor", self.apply("/", left, right))
            return quotient if operator == "//" else self.apply("-", left, self.apply("*", right, quotient))
        if isinstance(left, _NUMBERS) and isinstance(right, _NUMBERS):
            return super().apply(operator, left, right)
        if operator == "/":
            if not isinstance(right, _NUMBERS):
                raise self.error("a divisor must be a number")
            return self.apply("*", super().apply("/", 1, right), left)
        if operator == "^":
            return self._raised(left, right)
        if operator != "*":
            return self._added(left, self.negate(right) if operator == "-" else right)
        if isinstance(left, _Term) and isinstance(right, _Term):
            size = self._size(left.degree + right.degree, left.digits + right.digits)
            return _Term(run_isl(isl.PwQPolynomial.mul, self.polynomial(left), self.polynomial(right)), *size)
        term, factor = (left, right) if isinstance(left, _Term) else (right, left)
        size = self._size(term.degree, _digits(term) + _digits(factor))
        return _Term(term.function.scale_val(to_val(self._space.get_ctx(), factor)), *size) if factor else 0

    def call(self, name: str, argument: Any) -> Any:
        values = argument if isinstance(argument, list) else [argument]
        self._refuse_lists(*values)
        if name in ("min", "max"):
            if all(isinstance(value, _NUMBERS) for value in values):
                return min(values) if name == "min" else max(values)
            choose = isl.PwAff.min if name == "min" else isl.PwAff.max
            chosen = reduce(lambda left, right: run_isl(choose, left, right), map(self._affine, values))
            return _Term(chosen, 1, _digits(*values))
        if len(values) != 1 + (name == "binomial"):
            raise self.error(f"{name} takes {'two arguments' if name == 'binomial' else 'one argument'}")
        if name == "binomial":
            return self._binomial(*values)
        if name == "abs":
            return self.call("max", [values[0], self.negate(values[0])])
        if isinstance(values[0], _NUMBERS):
            return getattr(math, name)(values[0])
        return _Term(getattr(self._affine(values[0]), name)(), 1, _digits(*values))

    def _added(self, left: Any, right: Any) -> _Term:
        terms = [value for value in (left, right) if isinstance(value, _Term)]
        if all(isinstance(term.function, isl.PwAff) for term in terms):
            return _Term(run_isl(isl.PwAff.add, self._affine(left), self._affine(right)), 1, _digits(left, right))
        total = added(self.polynomial(left), self.polynomial(right))
        return _Term(total, max(term.degree for term in terms), _digits(left, right))

    def _raised(self, base: Any, exponent: Any) -> Any:
        if not isinstance(exponent, int) or exponent < 0:
            raise self.error("an exponent must be a whole number of at least 0")
        if exponent < 2:
            return base if exponent else 1
        size = self._size(base.degree * exponent, base.digits * min(exponent, 10**40))
        return _Term(run_isl(isl.PwQPolynomial.pow, self.polynomial(base), exponent), *size)

    def _binomial(self, top: Any, size: Any) -> Any:
        """The polynomial top (top - 1) ... (top - size + 1) / size!, which is not zero for a negative top."""
        if not isinstance(size, int) or size < 0:
            raise self.error("the second argument of binomial must be a whole number of at least 0")
        product: Any = 1
        self._size(size, 0)
        for k in range(size):
            product = self.apply("*", product, self.apply("/", self.apply("-", top, k), k + 1))
        return product

    def _affine(self, value: Any) -> isl.PwAff:
        if isinstance(value, _NUMBERS):
            return isl.Aff.val_on_domain(self._space, to_val(self._space.get_ctx(), value)).to_pw_aff()
        if not isinstance(value.function, isl.PwAff):
            raise self.error("floor, ceil, //, %, min, max and abs take no product of variables")
        return value.function

    def _size(self, degree: int, digits: float) -> tuple[int, float]:
        limits.enforce("degree", degree, f"the degree of {excerpt(self.text)}")
        self._enforce_digits(int(digits))
        return degree, digits

    def _refuse_lists(self, *values: Any) -> None:
        if any(isinstance(value, list) for value in values):
            raise self.error("a ',' belongs between the arguments of a function")
