"""Counts and sums as functions of the parameters."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, SupportsIndex, cast, overload

import islpy as isl

from .._support import control
from ..errors import InputError, UnboundedError
from ..presburger.objects import as_integer, check_known
from ..quasipolynomial.export import Convertible
from .arithmetic import Combination, Fixing, Value, bottom_up
from .card import COUNTABLE, SUMMABLE, by_result_space
from .formula_source import FormulaSource, Texts
from .inputs import as_isl
from .parametric.expansion import Expansion

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..geometry import Polytope
    from ..quasipolynomial.export.arrays import Array

    _Sets = isl.BasicSet | isl.Set | isl.UnionSet | isl.BasicMap | isl.Map | isl.UnionMap | Polytope
    _Weights = isl.QPolynomial | isl.PwQPolynomial | isl.UnionPwQPolynomial

_Call = tuple["Formula", tuple[int, ...]]
_Step = tuple[str, Sequence[int], Sequence[int | Fraction] | Mapping[str, int]]
"""In a pickle: "+", "*" or "fix", the numbers of earlier formulas, and the numbers or the values that go with them."""


class _Counting(NamedTuple):
    source: FormulaSource
    expansion: Expansion


class Formula(Convertible):
    """A count or a sum as a function of its `variables`: the parameters, then a map's domain variables.

    `formula` makes one. Its values are int, Fraction or math.inf.

    >>> triangle = formula("[N] -> { [i, j] : 0 <= j <= i < N }")
    >>> triangle(10), (2 * triangle + formula("[M] -> { [i] : 0 <= i < M }")).fix(M=5)(N=10)
    (55, 115)
    """

    __slots__ = ("_operands", "_operation", "_pieces", "_variables")

    def __init__(
        self, variables: Sequence[str], operation: _Counting | Combination | Fixing, operands: Sequence[Formula] = ()
    ) -> None:
        self._variables, self._operation, self._operands = tuple(variables), operation, tuple(operands)
        self._pieces: isl.PwQPolynomial | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the arguments, in order."""
        return self._variables

    @overload
    def __call__(self, /, *args: int, **named: int) -> Value: ...
    @overload
    def __call__(self, /, *args: ArrayLike, **named: ArrayLike) -> Array: ...
    def __call__(self, /, *args: ArrayLike, **named: ArrayLike) -> Value | Array:
        """The exact value. Given numpy arrays or lists, an array: int64 if all values fit, else of objects."""
        if named or len(args) != len(self._variables):
            args = self._arguments(args, named)
        if all(type(value) is int for value in args):
            return self._evaluate(cast("tuple[int, ...]", args))
        if any(getattr(value, "ndim", 0) or isinstance(value, list | tuple | range) for value in args):
            return self._over_arrays(args)
        return self._evaluate(tuple(map(as_integer, self._variables, args)))

    def to_isl(self, *, timeout: float | None = None) -> isl.PwQPolynomial:
        """The formula in disjoint pieces, which are found on the first call and kept for printing and converting."""
        with control.Run(timeout):
            for each, _ in bottom_up(self, lambda each: each._operands if each._pieces is None else ()):
                if each._pieces is None:
                    each._pieces = each._find_pieces()
        assert self._pieces is not None
        return self._pieces

    def fix(self, /, **values: int) -> Formula:
        """The formula in the other variables, with these at the values given."""
        check_known(self._variables, values)
        return _fixed(self, {name: as_integer(name, value) for name, value in values.items()})

    def maximum(self, /, **fixed: int) -> tuple[Value, dict[str, int]]:
        """The exact largest value over the variables that are not `fixed`, and values of them that reach it.

        It is an UnboundedError if the formula grows without limit.

        >>> formula("[N] -> { [i] -> [j, k] : 0 <= j < i <= k < N }").maximum(N=1000)
        (250000, {'i': 500})
        """
        from ..quasipolynomial.maximum import largest_value

        rest = self.fix(**fixed) if fixed else self
        if not rest.variables:
            return rest(), {}
        value, point = largest_value(rest.to_isl())
        return value, dict(zip(rest.variables, point, strict=True))

    def equals(self, other: Formula | int | Fraction, *, timeout: float | None = None) -> bool:
        """Whether the two have the same value at every integer point. Variables are matched by name.

        >>> evens, odds = (formula(f"[N] -> {{ [i] : 0 <= i < N and i mod 2 = {r} }}") for r in (0, 1))
        >>> (evens + odds).equals(formula("[N] -> { [i] : 0 <= i < N }")), evens.equals(odds)
        (True, False)
        """
        from ..quasipolynomial.vanishing import are_equal
        from .parametric.algebra import aligned

        if (operand := _operand(other)) is None:
            raise InputError(f"equals() takes a Formula, an integer or a Fraction, not {type(other).__name__}")
        both = self, operand if isinstance(operand, Formula) else formula("{ [] }") * operand
        names = list(dict.fromkeys(name for each in both for name in each.variables))
        with control.Run(timeout):
            return are_equal(*aligned([(each.to_isl(), each.variables) for each in both], names))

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

    def __reduce__(self) -> tuple[Callable[..., Formula], tuple[object, ...]]:
        """A flat list of steps, since pickle itself recurses."""
        if isinstance(self._operation, _Counting):
            return _from_texts, self._operation.source.to_texts()
        ordered = [each for each, _ in bottom_up(self, lambda each: each._operands)]
        counts = [each for each in ordered if not each._operands]
        numbers = {each: number for number, each in enumerate(counts)}
        steps: list[_Step] = []
        for each in ordered:
            operation, operands = each._operation, [numbers[operand] for operand in each._operands]
            if isinstance(operation, Combination):
                steps.append((operation.symbol, operands, operation.numbers))
            elif isinstance(operation, Fixing):
                steps.append(("fix", operands, operation.values))
            numbers.setdefault(each, len(numbers))
        return _replayed, (counts, steps)

    def __repr__(self) -> str:
        try:
            text = str(self)
        except UnboundedError as error:
            text = f"<{error}>"
        return f"Formula({', '.join(self._variables)}): " + text.replace("\n", "\n    ")

    def _evaluate(self, point: Sequence[int]) -> Value:
        if isinstance(self._operation, _Counting):
            return self._operation.expansion.value(point)
        values: dict[_Call, Value] = {}
        for call, operands in bottom_up((self, tuple(point)), _operand_calls):
            operation = call[0]._operation
            if isinstance(operation, _Counting):
                values[call] = operation.expansion.value(call[1])
            else:
                values[call] = operation.value([values[operand] for operand in operands])
        return values[self, tuple(point)]

    def _find_pieces(self) -> isl.PwQPolynomial:
        """From those of the operands, which are known."""
        if isinstance(self._operation, _Counting):
            return self._operation.expansion.to_isl()
        from .parametric.algebra import combine, substitute

        functions = [(each.to_isl(), each.variables) for each in self._operands]
        if isinstance(self._operation, Fixing):
            return substitute(functions[0], self._operation.values)
        return combine(self._operation.symbol, functions, self._operation.numbers, self._variables)

    def _over_arrays(self, arrays: Sequence[ArrayLike]) -> Array:
        from ..quasipolynomial.export.arrays import evaluate_arrays, evaluate_each

        try:
            pieces = self.to_isl()
        except UnboundedError:
            return evaluate_each(self._evaluate, arrays)
        values = evaluate_arrays(pieces, arrays)
        if values.dtype == object and (values != values).any():
            return evaluate_each(self._evaluate, arrays)  # raises the error that a NaN piece stands for
        return values

    def _arguments(self, args: Sequence[ArrayLike], named: dict[str, ArrayLike]) -> tuple[ArrayLike, ...]:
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
    obj: str | _Sets | _Weights,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Formula:
    """The count of a set, of each point's image under a map, or the sum of a quasi-polynomial, as a Formula.

    With a `timeout`, the work that a weighted sum would leave to its first evaluations is done here, within the limit.

    >>> tiles = formula("[N] -> { [t] -> [i] : 0 <= i < N and 32t <= i < 32t + 32 }")
    >>> tiles.variables, tiles(100, 3)
    (('N', 't'), 4)
    """
    with control.Run(timeout, progress, threads, stats):
        given = as_isl(obj, COUNTABLE + SUMMABLE, "formula")
        groups = by_result_space(given) or [(given.get_space().params(), [])]
        if len(groups) > 1:
            spaces = " and ".join(str(space) for space, _ in groups[:2])
            raise InputError(f"a formula has one domain, but this union has {spaces}; card() and summate() take it")
        space, members = groups[0]
        return _expanded(FormulaSource(members, space), prepared=timeout is not None)


# Users' pickles name the six functions from here to _fixed: keep them in this module, with their arguments.
def _from_texts(texts: Texts, names: Sequence[str | None]) -> Formula:
    return _expanded(_read_source(texts, names))


def _replayed(counts: Sequence[Formula], steps: Sequence[_Step]) -> Formula:
    made = list(counts)
    for symbol, numbers, given in steps:
        operands = [made[number] for number in numbers]
        made.append(_fixed(operands[0], given) if isinstance(given, Mapping) else _combined(symbol, operands, given))
    return made[-1]


def _read_source(texts: Texts, names: Sequence[str | None]) -> FormulaSource:
    return FormulaSource.from_texts(texts, names)


def _expanded(source: FormulaSource, *, prepared: bool = False) -> Formula:
    expansion = Expansion(source.members, source.space)
    if prepared:
        expansion.prepare()
    return Formula(source.variables(), _Counting(source, expansion))


def _combined(symbol: str, formulas: Sequence[Formula], numbers: Sequence[int | Fraction]) -> Formula:
    names = dict.fromkeys(name for each in formulas for name in each.variables)
    return Formula(list(names), Combination(symbol, tuple(numbers)), formulas)


def _fixed(whole: Formula, fixed: Mapping[str, int]) -> Formula:
    return Formula([name for name in whole.variables if name not in fixed], Fixing(dict(fixed)), [whole])


def _operand_calls(call: _Call) -> list[_Call]:
    whole, point = call
    given = dict(zip(whole.variables, point, strict=True))
    if isinstance(whole._operation, Fixing):
        given |= whole._operation.values
    return [(each, tuple([given[name] for name in each.variables])) for each in whole._operands]


def _operand(value: object) -> Formula | int | Fraction | None:
    if isinstance(value, Formula | Fraction):
        return value
    try:
        return operator.index(cast("SupportsIndex", value))
    except TypeError:
        return None


def _extended(symbol: str, left: Formula, right: object) -> Formula:
    """A chain of one operation stays flat, so that its pieces are simplified once and not at every link."""
    if (operand := _operand(right)) is None:
        return NotImplemented
    formulas: tuple[Formula, ...] = (left,)
    numbers: tuple[int | Fraction, ...] = ()
    if isinstance(left._operation, Combination) and left._operation.symbol == symbol:
        formulas, numbers = left._operands, left._operation.numbers
    if isinstance(operand, Formula):
        return _combined(symbol, (*formulas, operand), numbers)
    return _combined(symbol, formulas, (*numbers, operand))
