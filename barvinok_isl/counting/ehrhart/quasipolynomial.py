"""Quasi-polynomials in one variable."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, overload

import islpy as isl
from flint import fmpz

from ..._support.control import checkpoint
from ..._support.conversions import quotient, to_val
from ..._support.vectors import Rational, integer_vector
from ...errors import InputError, LimitError
from ...quasipolynomial.export import Convertible
from ...quasipolynomial.model import FloorPolynomial
from ...quasipolynomial.writing import write_polynomial
from .periodic import constant, floors_period, periodic_coefficients, slowed

if TYPE_CHECKING:
    from ...quasipolynomial.export.arrays import Array

# Different sums of floors can be the same function. Only the values over a whole period tell.
_LONGEST_COMPARED_PERIOD = 10**4


class QuasiPolynomial(Convertible):
    """c_0(t) + c_1(t) * t + ... + c_n(t) * t^n with periodic c_i, for every integer t. `ehrhart` returns one.

    >>> from barvinok_isl import ehrhart
    >>> points = ehrhart("{ [x] : 0 <= 1000000007x <= 1 }")
    >>> print(points)
    floor(t/1000000007) + 1
    >>> points(10**18), points.degree, points.period, points.coefficient(1)(0)
    (999999994, 1, 1000000007, Fraction(1, 1000000007))
    """

    variables = ("t",)

    def __init__(self, value: FloorPolynomial, stride: int = 1, period: int = 0, origin: Hashable = None) -> None:
        """`value` at s = t/stride where that is whole, and 0 elsewhere. `period` is a period in s, if known.

        `origin` says what was summed, if known. It proves two functions equal whose period is too long to try.
        """
        self._value, self._stride, self._origin = value.compact(), stride if value.terms else 1, origin
        self._period = math.gcd(period, floors_period(self._value))

    def __reduce__(self) -> tuple[type, tuple[FloorPolynomial, int, int, Hashable]]:
        return QuasiPolynomial, (self._value, self._stride, self._period, self._origin)

    @overload
    def __call__(self, t: int) -> Rational: ...
    @overload
    def __call__(self, t: Sequence[int] | Array) -> Array: ...
    def __call__(self, t: int | Sequence[int] | Array) -> Rational | Array:
        """The value, an int or Fraction; for an array of integers, an array."""
        if isinstance(t, list | tuple | range) or getattr(t, "ndim", 0) > 0:
            from ...quasipolynomial.export.arrays import evaluate_arrays

            return evaluate_arrays(self.to_isl(), [t])
        s, rest = divmod(integer_vector([t], "t")[0], self._stride)
        return 0 if rest else self._value.at(self._value.slots.values([s]))

    @cached_property
    def _coefficients(self) -> list[QuasiPolynomial]:
        return [
            QuasiPolynomial(part, self._stride, self._period, self._origin and (self._origin, power))
            for power, part in enumerate(periodic_coefficients(self._value, self._stride))
        ]

    def coefficient(self, i: int) -> QuasiPolynomial:
        """The periodic coefficient of t^i: callable at t, and equal to a number if it is constant."""
        (power,) = integer_vector([i], "the power of t")
        if power < 0:
            raise InputError("the power of t must be at least 0")
        return self._coefficients[power] if power < len(self._coefficients) else QuasiPolynomial(constant(0))

    @cached_property
    def degree(self) -> int:
        """The highest power of t with a coefficient other than zero, or -1.

        With a period above 10^4, a coefficient counts as zero only if its floors cancel.
        """
        powers = reversed(list(enumerate(self._coefficients)))
        return next((i for i, c in powers if c._value.terms and not _vanishes(c, c._stride, c._period)), -1)

    @cached_property
    def period(self) -> int:
        """A common period of the coefficients. It is the least one if the vertices' denominator is at most 10^4."""
        if self.degree < 0:
            return 1
        period = self._period
        if period <= _LONGEST_COMPARED_PERIOD:
            for prime, times in fmpz(period).factor():
                for _ in range(times):
                    if not self._repeats_after(period // int(prime)):
                        break
                    period //= int(prime)
        return period * self._stride

    def _repeats_after(self, steps: int) -> bool:
        def repeats(part: QuasiPolynomial) -> bool | None:
            return _vanishes(lambda t: part(t + steps * self._stride) - part(t), self._stride, part._period)

        return all(map(repeats, self._coefficients))

    def __eq__(self, other: object) -> bool:
        """Whether the values agree at every t."""
        if isinstance(other, numbers.Rational):
            other = QuasiPolynomial(constant(quotient(int(other.numerator), int(other.denominator))))
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        powers = range(max(len(self._coefficients), len(other._coefficients)))
        verdicts = {self.coefficient(i)._agrees_with(other.coefficient(i)) for i in powers}
        if None in verdicts and False not in verdicts and (self._origin is None or self._origin != other._origin):
            raise LimitError(f"cannot prove two sums of floors equal over a period above {_LONGEST_COMPARED_PERIOD}")
        return False not in verdicts

    def __hash__(self) -> int:
        return hash(self(1))

    def _agrees_with(self, other: QuasiPolynomial) -> bool | None:
        """For two periodic functions; None if it cannot be told."""
        ours, theirs = ((each._value.slots.divisions, each._value[1:], each._stride) for each in (self, other))
        if ours == theirs:
            return True
        step = math.gcd(self._stride, other._stride)
        period = math.lcm(self._stride * self._period, other._stride * other._period)
        return _vanishes(lambda t: self(t) - other(t), step, period // step)

    def to_isl(self) -> isl.PwQPolynomial:
        """An islpy object with the parameter t."""
        t = isl.Aff("[t] -> { [t] }")
        stride = to_val(t.get_ctx(), self._stride)
        domain = t.mod_val(stride).zero_basic_set().to_set()
        return isl.PwQPolynomial.alloc(
            domain, write_polynomial(slowed(self._value, self._stride), t.get_domain_space())
        )

    def __repr__(self) -> str:
        lines = (" ".join(line.split()) for line in str(self).splitlines())
        return f"<QuasiPolynomial {'; '.join(lines)}>"


def _vanishes(function: Callable[[int], Rational], step: int, steps: int) -> bool | None:
    """Whether a function with the period step * steps is 0 at all multiples of step; None if it cannot be told."""
    scattered = (pow(7, 101 + i, steps) for i in range(min(steps, 50)))
    for i in chain(scattered, range(steps if steps <= _LONGEST_COMPARED_PERIOD else 50)):
        checkpoint()
        if function(i * step):
            return False
    return True if steps <= _LONGEST_COMPARED_PERIOD else None
