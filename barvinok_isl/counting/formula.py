"""Counts and sums as functions of the parameters."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import islpy as isl

from .._support import control
from ..errors import InputError, UnboundedError
from ..presburger.objects import PARAM, as_integer, check_known, parameter_names
from ..quasipolynomial.export import Convertible
from ..text.nested_floors import read_nested
from .card import COUNTABLE, SUMMABLE, by_result_space
from .inputs import as_isl
from .parametric.expansion import Expansion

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
                return self._over_arrays(args)
            args = tuple(map(as_integer, self._variables, args))
        return self._evaluate(args)

    def to_isl(self, *, timeout: float | None = None) -> isl.PwQPolynomial:
        """The formula in disjoint pieces, which are found on the first call and kept for printing and converting."""
        with control.Run(timeout):
            if self._pieces is None:
                self._pieces = self._make_isl()
        return self._pieces

    def fix(self, /, **values: int) -> Formula:
        """The formula in the other variables, with these at the values given."""
        check_known(self._variables, values)
        return _fixed(self, {name: as_integer(name, value) for name, value in values.items()})

    def __add__(self, other: Formula | int | Fraction) -> Formula:
        return _extended("+", self, other)

    def __sub__(self, other: Formula | int | Fraction) -> Formula:
        operand = _operand(other)
        return NotImplemented if operand is None else self + -operand

    def __rsub__(self, other: int | Fraction) -> Formula:
        return _extended("+", -self, other)

    def __mul__(self, other: Formula | int | Fraction) -> Formula:
        return _extended("*", self, other)

    def __neg__(self) -> Formula:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe[0], self._recipe[1:]

    def __repr__(self) -> str:
        try:
            text = str(self)
        except UnboundedError as error:
            text = f"<{error}>"
        return f"Formula({', '.join(self._variables)}): " + text.replace("\n", "\n    ")

    def _over_arrays(self, arrays: Sequence[Any]) -> Any:
        from ..quasipolynomial.export.arrays import evaluate_arrays, evaluate_each

        try:
            pieces = self.to_isl()
        except UnboundedError:
            return evaluate_each(self._evaluate, arrays)
        values = evaluate_arrays(pieces, arrays)
        if values.dtype == object and (values != values).any():
            return evaluate_each(self._evaluate, arrays)  # raises the error that a NaN piece stands for
        return values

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
        return _expanded(_Source(members, space))


class _Source:
    """What a formula counts or sums. It pickles as isl text, with the names apart: isl cannot read all it prints."""

    __slots__ = ("members", "space")

    def __init__(self, members: Sequence[Any], space: isl.Space) -> None:
        self.members, self.space = members, space

    def __reduce__(self) -> tuple[Any, ...]:
        names = [(kind, i) for kind in (PARAM, isl.dim_type.set) for i in range(self.space.dim(kind))]
        given = [self.space.get_dim_name(kind, i) for kind, i in names]
        texts = [(type(each).__name__, _plain_text(each)) for each in (isl.Set.universe(self.space), *self.members)]
        return _read_source, (texts, given)


def _plain_text(obj: Any) -> str:
    kinds = {isl.Set: ["set"], isl.Map: ["in_", "out"], isl.PwQPolynomial: ["in_"]}[type(obj)]
    for kind in ("param", *kinds):
        for i in range(obj.dim(getattr(isl.dim_type, kind))):
            obj = obj.set_dim_name(getattr(isl.dim_type, kind), i, f"{kind}{i}")
    text = obj.to_str()
    if isinstance(obj, isl.PwQPolynomial):
        read_nested(text, "the weight to pickle")  # raises now, if the pickle could not be opened
    return text


def _read_plain(kind: str, text: str) -> Any:
    nested = read_nested(text, None) if kind == "PwQPolynomial" else None
    return nested[0] if nested else getattr(isl, kind)(text)


# Users' pickles name _read_source, _expanded, _combined and _fixed: keep these here, with their arguments.
def _read_source(texts: Sequence[tuple[str, str]], names: Sequence[str | None]) -> _Source:
    universe, *members = itertools.starmap(_read_plain, texts)
    space, parameters = universe.get_space(), universe.dim(PARAM)
    for i, name in enumerate(names):
        kind, position = (PARAM, i) if i < parameters else (isl.dim_type.set, i - parameters)
        space = space.set_dim_name(kind, position, name or f"{'p' if i < parameters else 'i'}{position}")
    return _Source(members, space)


def _expanded(source: _Source) -> Formula:
    expansion = Expansion(source.members, source.space)
    return Formula(_variable_names(source.space), expansion.value, expansion.to_isl, (_expanded, source))


def _variable_names(space: isl.Space) -> list[str]:
    names = parameter_names(space)
    for i in range(space.dim(isl.dim_type.set)):
        name = space.get_dim_name(isl.dim_type.set, i) or f"i{i}"
        while name in names:
            name += "_"
        names.append(name)
    return names


def _operand(value: Any) -> Formula | int | Fraction | None:
    if isinstance(value, Formula | Fraction):
        return value
    try:
        return operator.index(value)
    except TypeError:
        return None


def _extended(symbol: str, left: Formula, right: Any) -> Formula:
    """Chains stay flat, so that the sum of thousands of formulas needs no deep recursion."""
    if (operand := _operand(right)) is None:
        return NotImplemented
    formulas, numbers = left._recipe[2:] if left._recipe[:2] == (_combined, symbol) else ((left,), ())
    if isinstance(operand, Formula):
        return _combined(symbol, (*formulas, operand), numbers)
    return _combined(symbol, formulas, (*numbers, operand))


def _combined(symbol: str, formulas: Sequence[Formula], numbers: Sequence[int | Fraction]) -> Formula:
    names = list(dict.fromkeys(name for each in formulas for name in each._variables))
    operation = _sum if symbol == "+" else _product

    def evaluate(values: Sequence[int]) -> Value:
        given = dict(zip(names, values, strict=True))
        found = [each._evaluate([given[name] for name in each._variables]) for each in formulas]
        return _plain(reduce(operation, [*found, *numbers]))

    def make_isl() -> isl.PwQPolynomial:
        from .parametric.algebra import combine

        return combine(symbol, [(each.to_isl(), each.variables) for each in formulas], numbers, names)

    return Formula(names, evaluate, make_isl, (_combined, symbol, formulas, numbers))


def _fixed(whole: Formula, fixed: dict[str, int]) -> Formula:
    names = [name for name in whole.variables if name not in fixed]

    def evaluate(values: Sequence[int]) -> Value:
        given = iter(values)
        return whole._evaluate([fixed[name] if name in fixed else next(given) for name in whole.variables])

    def make_isl() -> isl.PwQPolynomial:
        from .parametric.algebra import substitute

        return substitute((whole.to_isl(), whole.variables), fixed)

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
