"""Counts and sums as functions of the parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import islpy as isl

from .. import control
from ..errors import InputError, UnboundedError
from ..presburger.objects import as_integer, as_isl, check_known, parameter_names
from .card import COUNTABLE, SUMMABLE, by_result_space
from .expansion import Expansion
from .export import Convertible

Value = int | Fraction | float


class Formula(Convertible):
    """A count or a sum as a function of its `variables`: the parameters, then a map's domain variables.

    `formula` makes one. Its values are int, Fraction or math.inf.

    >>> triangle = formula("[N] -> { [i, j] : 0 <= j <= i < N }")
    >>> triangle(10), (2 * triangle + formula("[M] -> { [i] : 0 <= i < M }")).fix(M=5)(N=10)
    (55, 115)
    """

    __slots__ = ("_evaluate", "_make_isl", "_pieces", "_recipe", "_variables")

    def __init__(
        self,
        variables: Sequence[str],
        evaluate: Callable[[Sequence[int]], Value],
        make_isl: Callable[[], isl.PwQPolynomial],
        recipe: tuple[Any, ...],
    ) -> None:
        """`recipe` is a function and the arguments that make this formula again."""
        self._variables, self._evaluate, self._make_isl, self._recipe = tuple(variables), evaluate, make_isl, recipe
        self._pieces: isl.PwQPolynomial | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the arguments, in order."""
        return self._variables

    def __call__(self, /, *args: Any, **named: Any) -> Any:
        """The exact value. Given numpy arrays or lists, an array: int64 if all values fit, else of objects."""
        if named or len(args) != len(self._variables):
            args = self._arguments(args, named)
        if not all(type(value) is int for value in args):
            if any(getattr(value, "ndim", 0) or isinstance(value, list | tuple | range) for value in args):
                from .export.arrays import evaluate_arrays

                return evaluate_arrays(self.to_isl(), args)
            args = tuple(map(as_integer, self._variables, args))
        return self._evaluate(args)

    def to_isl(self) -> isl.PwQPolynomial:
        """The formula in disjoint pieces, which are found on the first call."""
        if self._pieces is None:
            self._pieces = self._make_isl()
        return self._pieces

    def fix(self, /, **values: int) -> Formula:
        """The formula in the other variables, with these at the values given."""
        check_known(self._variables, values)
        return _fixed(self, {name: as_integer(name, value) for name, value in values.items()})

    def __add__(self, other: Formula | int | Fraction) -> Formula:
        return _combined("+", self, other)

    def __sub__(self, other: Formula | int | Fraction) -> Formula:
        return self + -other if isinstance(other, Formula | int | Fraction) else NotImplemented

    def __rsub__(self, other: int | Fraction) -> Formula:
        return _combined("+", -self, other)

    def __mul__(self, other: Formula | int | Fraction) -> Formula:
        return _combined("*", self, other)

    def __neg__(self) -> Formula:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe[0], self._recipe[1:]

    def __repr__(self) -> str:
        return f"Formula({', '.join(self._variables)}): " + str(self).replace("\n", "\n    ")

    def _arguments(self, args: Sequence[Any], named: dict[str, Any]) -> tuple[Any, ...]:
        names = self._variables
        listed = f"the variables are {', '.join(names)}" if names else "there are no variables"
        if len(args) > len(names):
            raise InputError(f"{len(args)} values are too many; {listed}")
        check_known(names, named)
        if twice := [name for name in names[: len(args)] if name in named]:
            raise InputError(f"two values for {', '.join(twice)}")
        if missing := [name for name in names[len(args) :] if name not in named]:
            raise InputError(f"no value for {', '.join(missing)}; {listed}")
        return (*args, *(named[name] for name in names[len(args) :]))


def formula(
    obj: Any,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Formula:
    """The count of a set, of each point's image under a map, or the sum of a quasi-polynomial, as a Formula.

    >>> tiles = formula("[N] -> { [t] -> [i] : 0 <= i < N and 32t <= i < 32t + 32 }")
    >>> tiles.variables, tiles(100, 3)
    (('N', 't'), 4)
    """
    with control.Run(timeout, progress, threads, stats):
        obj = as_isl(obj, COUNTABLE + SUMMABLE, "formula")
        groups = by_result_space(obj) or [(obj.get_space().params(), [])]
        if len(groups) > 1:
            spaces = " and ".join(str(space) for space, _ in groups[:2])
            raise InputError(f"a formula has one domain, but this union has {spaces}; card() and summate() take it")
        space, members = groups[0]
        expansion = Expansion(members, space)
    return Formula(_variable_names(space), expansion.value, expansion.to_isl, (formula, obj))


def _variable_names(space: isl.Space) -> list[str]:
    names = parameter_names(space)
    for i in range(space.dim(isl.dim_type.set)):
        name = space.get_dim_name(isl.dim_type.set, i) or f"i{i}"
        while name in names:
            name += "_"
        names.append(name)
    return names


def _combined(symbol: str, left: Formula, right: Any) -> Formula:
    if not isinstance(right, Formula | int | Fraction):
        return NotImplemented
    operation = _sum if symbol == "+" else _product
    if not isinstance(right, Formula):

        def evaluate_with_number(values: Sequence[int]) -> Value:
            return _plain(operation(left._evaluate(values), right))

        def make_with_number() -> isl.PwQPolynomial:
            from .algebra import combine, constant

            return combine(symbol, left.to_isl(), constant(left.to_isl(), right))

        return Formula(left.variables, evaluate_with_number, make_with_number, (_combined, symbol, left, right))
    names = (*left.variables, *(name for name in right.variables if name not in left.variables))
    positions = [names.index(name) for name in right.variables]

    def evaluate(values: Sequence[int]) -> Value:
        first, second = left._evaluate(values[: len(left.variables)]), right._evaluate([values[i] for i in positions])
        return _plain(operation(first, second))

    def make_isl() -> isl.PwQPolynomial:
        from .algebra import combine, over_parameters

        first, second = left.to_isl(), right.to_isl()
        if left.variables != right.variables or not first.get_space().is_equal(second.get_space()):
            first, second = (over_parameters(each.to_isl(), each.variables, names, {}) for each in (left, right))
        return combine(symbol, first, second)

    return Formula(names, evaluate, make_isl, (_combined, symbol, left, right))


def _fixed(whole: Formula, fixed: dict[str, int]) -> Formula:
    names = [name for name in whole.variables if name not in fixed]

    def evaluate(values: Sequence[int]) -> Value:
        given = iter(values)
        return whole._evaluate([fixed[name] if name in fixed else next(given) for name in whole.variables])

    def make_isl() -> isl.PwQPolynomial:
        from .algebra import over_parameters

        return over_parameters(whole.to_isl(), whole.variables, names, fixed)

    return Formula(names, evaluate, make_isl, (_fixed, whole, fixed))


def _sum(a: Value, b: Value) -> Value:
    infinite = {value for value in (a, b) if isinstance(value, float)}
    if len(infinite) > 1:
        raise UnboundedError("the difference of two infinite counts has no value")
    return infinite.pop() if infinite else a + b


def _product(a: Value, b: Value) -> Value:
    """As in counting the product of two sets, 0 times infinity is 0."""
    if isinstance(a, float) or isinstance(b, float):
        return 0 if 0 in (a, b) else math.inf if (a > 0) == (b > 0) else -math.inf
    return a * b


def _plain(value: Value) -> Value:
    return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value
