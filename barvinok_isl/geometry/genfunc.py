"""Short rational generating functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast, overload

from .._support.conversions import show
from .._support.extras import require
from .._support.vectors import Exact, Rational, Vector, exact_vector, integer_vector, items, show_rows, variable_names
from ..errors import InputError
from .substitution import RationalTerm, value_at

if TYPE_CHECKING:
    import sympy

_MOST_TERMS_TYPESET = 100  # A notebook stalls on a longer formula, so it gets the plain text.


class GenFunc:
    """The sum over i of signs[i] * x^num_exps[i] / (the product of 1 - x^d for d in den_exps[i]).

    It acts as a list of terms (sign, numerator exponent, denominator exponents), and a call evaluates it.

    >>> f = GenFunc([1, -1], [(0,), (4,)], [[(1,)], [(1,)]])
    >>> print(f)
    1/(1 - x) - x^4/(1 - x)
    >>> f[1], f(10), f(1)
    ((-1, (4,), [(1,)]), 1111, 4)
    """

    def __init__(
        self,
        signs: Iterable[int] = (),
        num_exps: Iterable[Iterable[int]] = (),
        den_exps: Iterable[Iterable[Iterable[int]]] = (),
        *,
        names: Iterable[str] | None = None,
    ) -> None:
        self.signs = list(integer_vector(signs, "signs"))
        numerators, denominators = items(num_exps, "num_exps"), items(den_exps, "den_exps")
        if not len(self.signs) == len(numerators) == len(denominators):
            raise InputError("signs, num_exps and den_exps must have one entry for each term")
        if not set(self.signs) <= {1, -1}:
            raise InputError("the sign of a term is 1 or -1")
        self.num_exps: list[Vector] = []
        self.den_exps: list[list[Vector]] = []
        dim = None
        for number, (numerator, factors) in enumerate(zip(numerators, denominators, strict=True), 1):
            self.num_exps.append(integer_vector(numerator, f"the numerator of term {number}", dim))
            dim, what = len(self.num_exps[0]), f"a denominator of term {number}"
            self.den_exps.append([integer_vector(factor, what, dim) for factor in items(factors, what)])
            if not all(map(any, self.den_exps[-1])):
                raise InputError(f"{what} has the exponent zero, which divides by zero")
        given = None if names is None else tuple(names)
        self.names = variable_names(given, len(given or ()) if dim is None else dim)

    @classmethod
    def from_terms(cls, terms: Iterable[RationalTerm], *, names: Iterable[str] | None = None) -> GenFunc:
        """The sum of triples (sign, numerator exponent, denominator exponents).

        >>> print(GenFunc.from_terms([(1, (2, -1), [(1, 1)])], names=["i", "j"]))
        i^2*j^-1/(1 - i*j)
        """
        return cls(*zip(*terms, strict=True), names=names)

    def add(self, other: GenFunc) -> GenFunc:
        """A new function with the terms of both; also written `f + g`."""
        if not isinstance(other, GenFunc):
            raise InputError(f"only a GenFunc can be added to a GenFunc, not {type(other).__name__}")
        if self and other and len(self.names) != len(other.names):
            raise InputError(f"cannot add functions of {len(self.names)} and {len(other.names)} variables")
        return GenFunc.from_terms([*self, *other], names=(self or other).names)

    def __add__(self, other: GenFunc) -> GenFunc:
        return self.add(other) if isinstance(other, GenFunc) else NotImplemented

    def __radd__(self, other: int) -> GenFunc:
        return self if other == 0 else NotImplemented  # For sum().

    def __len__(self) -> int:
        return len(self.signs)

    def __iter__(self) -> Iterator[RationalTerm]:
        return zip(self.signs, self.num_exps, self.den_exps, strict=True)

    @overload
    def __getitem__(self, index: int) -> RationalTerm: ...
    @overload
    def __getitem__(self, index: slice) -> GenFunc: ...
    def __getitem__(self, index: int | slice) -> RationalTerm | GenFunc:
        if isinstance(index, slice):
            return GenFunc(self.signs[index], self.num_exps[index], self.den_exps[index], names=self.names)
        return self.signs[index], self.num_exps[index], self.den_exps[index]

    def evaluate(self, point: Iterable[Exact]) -> Rational:
        """The exact value at a rational point without a zero coordinate. Poles of single terms may cancel there.

        >>> GenFunc([1], [(0,)], [[(1,)]]).evaluate(["1/3"])
        Fraction(3, 2)
        """
        coordinates = exact_vector(point, "the point", len(self.names) if self else None)
        if 0 in coordinates:
            raise InputError("a generating function has negative powers, so no coordinate of the point may be zero")
        return value_at(self, coordinates)

    def __call__(self, *point: Exact | Iterable[Exact]) -> Rational:
        whole_point = len(point) == 1 and isinstance(point[0], Iterable) and not isinstance(point[0], str)
        return self.evaluate(cast("Iterable[Exact]", point[0] if whole_point else point))

    def __eq__(self, other: object) -> bool:
        """The same terms in the same order. Two sums for the same function may differ."""
        return list(self) == list(other) if isinstance(other, GenFunc) else NotImplemented

    def to_text(self, separator: str = " ") -> str:
        """The sum as text, with `separator` before the sign of each term after the first."""
        terms = []
        for sign, numerator, factors in self:
            below = "*".join(f"(1 - {_monomial(self.names, factor)})" for factor in factors)
            below = f"/({below})" if len(factors) > 1 else f"/{below}" if factors else ""
            terms.append((sign, _monomial(self.names, numerator) + below))
        return _signed_sum(terms, separator)

    def to_latex(self) -> str:
        r"""The sum for math mode, without dollar signs.

        >>> print(GenFunc([1, -1], [(0,), (4,)], [[(1,)], [(1,), (-2,)]]).to_latex())
        \frac{1}{1 - x} - \frac{x^{4}}{(1 - x) (1 - x^{-2})}
        """
        from ..quasipolynomial.export.latex import latex_name  # It imports islpy, which is slow.

        monomial = partial(_monomial, list(map(latex_name, self.names)), power="{}^{{{}}}", times=" ")
        terms = []
        for sign, numerator, factors in self:
            below = " ".join(("1 - {}" if len(factors) == 1 else "(1 - {})").format(monomial(each)) for each in factors)
            terms.append((sign, rf"\frac{{{monomial(numerator)}}}{{{below}}}" if factors else monomial(numerator)))
        return _signed_sum(terms, " ")

    def _repr_latex_(self) -> str | None:
        return rf"$\displaystyle {self.to_latex()}$" if len(self) <= _MOST_TERMS_TYPESET else None

    def to_sympy(self) -> sympy.Expr:
        """A sympy expression in symbols of its `names`. Needs the `sympy` extra.

        >>> GenFunc([1, -1], [(0,), (3,)], [[(1,)], [(1,)]]).to_sympy().cancel()
        x**2 + x + 1
        """
        sympy = require("sympy", "sympy")
        symbols = [sympy.Symbol(name) for name in self.names]
        terms = []
        for sign, numerator, factors in self:
            above, *below = (sympy.Mul(*map(pow, symbols, exponents)) for exponents in (numerator, *factors))
            terms.append(sign * above / sympy.Mul(*(1 - monomial for monomial in below)))
        return sympy.Add(*terms)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        names = "" if self and self.names == variable_names(None, len(self.names)) else f", names={self.names!r}"
        denominators = ", ".join(map(show_rows, self.den_exps))
        return f"GenFunc({self.signs}, {show_rows(self.num_exps)}, [{denominators}]{names})"


def _monomial(names: Sequence[str], exponents: Vector, power: str = "{}^{}", times: str = "*") -> str:
    powers = [name if e == 1 else power.format(name, show(e)) for name, e in zip(names, exponents, strict=True) if e]
    return times.join(powers) or "1"


def _signed_sum(terms: list[tuple[int, str]], separator: str) -> str:
    leads = (("", "-"), ("+ ", "- "))
    return separator.join(leads[i > 0][sign < 0] + text for i, (sign, text) in enumerate(terms)) or "0"
