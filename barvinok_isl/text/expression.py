"""A quasi-polynomial as people write it, such as N(N+1)/2, or as formulas are printed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import islpy as isl

from .._support import limits
from .._support.arithmetic import calculate, check_arguments, digits, enforce_digits, misplaced, natural, reading
from .._support.conversions import quotient, to_val
from .._support.syntax import Node, Parser, fold, unexpected, unknown_name
from .._support.tokens import END, NAME, Misread
from .._support.vectors import Rational
from ..presburger.interruptible import run_isl
from ..presburger.objects import as_integer
from ..quasipolynomial.piecewise import added, from_affine, from_pieces, restricted
from .affine import AffineReader, ask_for_values, refuse_ambiguous_division
from .constraints import Condition, Form, compared, denied, joined

_INFINITY, _NAN = isl.QPolynomial.infty_on_domain, isl.QPolynomial.nan_on_domain
_SPECIAL = {"infty": _INFINITY, "infinity": _INFINITY, "nan": _NAN}


def parse_expression(text: str, space: isl.Space, params: Mapping[str, int] | None = None) -> isl.PwQPolynomial:
    """`text` as a function of the parameters and variables of `space`, at the values in `params`.

    It is one or more pieces `value if condition`, a line each or split by `;`, which add up. The conditions are
    optional, and `value otherwise` holds where none of them does.

    >>> parse_expression("N(N+1)/2 if N >= 0", isl.Set("[N] -> { : }").get_space())
    PwQPolynomial("[N] -> { (1/2 * N + 1/2 * N^2) : N >= 0 }")
    """
    reader = FunctionReader(space, _positions(space), params, within_braces=False)
    with reading(text, "quasi-polynomial"):
        pieces, conditions = list[isl.PwQPolynomial](), list[Condition]()
        for value, node in _pieces(Parser(text, reader.positions)):
            if node is None or node.kind != "otherwise":
                conditions.append(reader.conditions.condition(node or Node("true", 0)))
                pieces.append(reader.function(value, conditions[-1]))
            else:
                pieces.append(reader.function(value, denied(joined("or", conditions))))
    return reduce(added, pieces)


def _pieces(parser: Parser) -> list[tuple[Node, Node | None]]:
    """Each value with its condition, which may be the word "otherwise"."""
    pieces: list[tuple[Node, Node | None]] = []
    while not pieces or parser.peek().kind != END:
        value = parser.formula()
        if value.kind == "if":
            pieces.append((value.children[0], value.children[1]))
        elif parser.accept("otherwise"):
            pieces.append((value, Node("otherwise", value.offset)))
        else:
            pieces.append((value, parser.formula(one_line=True) if parser.accept(":") else None))
        if not (parser.accept(";") or parser.peek().kind == END or (parser.peek().starts_line and pieces[-1][1])):
            raise unexpected(parser.peek())
    return pieces


def _positions(space: isl.Space) -> dict[str, int]:
    """The parameters and then the variables, by name. The second `i` is `i'` to isl, and `i_2` in printed formulas."""
    kinds = ((isl.dim_type.param, "p"), (isl.dim_type.set, "i"))
    names = [space.get_dim_name(kind, i) or f"{prefix}{i}" for kind, prefix in kinds for i in range(space.dim(kind))]
    positions: dict[str, int] = {}
    for position, name in enumerate(names):
        primed, number = name, 2
        while primed in positions:
            primed += "'"
        positions[primed] = position
        while primed != name and ((numbered := f"{name.removesuffix('_')}_{number}") in positions or numbered in names):
            number += 1
        if primed != name:
            positions[numbered] = position
    return positions


class _Function(NamedTuple):
    """A value that is not a number. It stays an isl.PwAff while it can, as only those have floors and minima."""

    pieces: isl.PwAff | isl.PwQPolynomial
    degree: int = 1
    digits: float = 0.0  # about those of its largest coefficient


_Value = Rational | _Function


def _digits(*values: _Value) -> float:
    return max(value.digits if isinstance(value, _Function) else digits(value) for value in values)


class FunctionReader:
    """Reads trees as functions on `space`. `positions` numbers its parameters and then its variables, by name."""

    def __init__(
        self, space: isl.Space, positions: Mapping[str, int], params: Mapping[str, int] | None, *, within_braces: bool
    ) -> None:
        self.positions = positions
        self._space, self._local = space, isl.LocalSpace.from_space(space)
        self._parameters = space.dim(isl.dim_type.param)
        self._given = {name: as_integer(name, value) for name, value in (params or {}).items() if name in positions}
        self._settable = [name for name, position in positions.items() if position < self._parameters]
        # Conditions reach isl as text, in which any name is safe as v0, v1, ...
        scope = {name: Form({f"v{position}": 1}) for name, position in positions.items()}
        self._pins = [compared(scope[name], "=", Form({}, value)) for name, value in self._given.items()]
        scope |= {name: Form({}, value) for name, value in self._given.items()}
        self.conditions = AffineReader(scope, {f"v{positions[name]}": name for name in self._settable})
        self._within_braces = within_braces

    def function(self, value: Node, where: Condition | None = None) -> isl.PwQPolynomial:
        """The function that is `value` where the condition holds, and 0 elsewhere."""
        function = self._polynomial(fold(value, self._visit, _operands))
        return function if where is None else restricted(function, self._set(joined("and", [where, *self._pins])))

    def _set(self, condition: Condition) -> isl.Set:
        names = [f"v{i}" for i in range(self._parameters + self._space.dim(isl.dim_type.set))]
        variables = "" if self._space.is_params() else f"[{', '.join(names[self._parameters :])}]"
        text = f"[{', '.join(names[: self._parameters])}] -> {{ {variables} : {condition} }}"
        return run_isl(isl.Set.read_from_str, self._space.get_ctx(), text).reset_space(self._space)

    def _visit(self, node: Node, operands: list[_Value]) -> _Value:
        if node.kind == NAME:
            return self._named(node)
        if node.kind in ("if", "?:"):
            return self._chosen(node, operands)
        if self._within_braces:
            refuse_ambiguous_division(node)
        numbers = [operand for operand in operands if not isinstance(operand, _Function)]
        if len(numbers) == len(operands):
            return calculate(node, numbers)
        check_arguments(node)
        return self._operation(node, operands)

    def _named(self, node: Node) -> _Value:
        if node.text in self._given:
            return self._given[node.text]
        if (position := self.positions.get(node.text)) is not None:
            is_parameter = position < self._parameters
            slot = (isl.dim_type.param, position) if is_parameter else (isl.dim_type.set, position - self._parameters)
            return _Function(isl.Aff.var_on_domain(self._local, *slot).to_pw_aff())
        if node.text.lower() not in _SPECIAL:
            raise unknown_name(node, list(self.positions))
        return _Function(isl.PwQPolynomial.from_qpolynomial(_SPECIAL[node.text.lower()](self._space)))

    def _chosen(self, node: Node, branches: list[_Value]) -> _Function:
        condition = self.conditions.condition(node.children[1 if node.kind == "if" else 0])
        sets = (self._set(condition), self._set(denied(condition)))
        pieces = [restricted(self._polynomial(branch), where) for branch, where in zip(branches, sets, strict=False)]
        return _Function(
            reduce(added, pieces), max(getattr(each, "degree", 0) for each in branches), _digits(*branches)
        )

    def _operation(self, node: Node, operands: list[_Value]) -> _Value:
        match node.kind, operands:
            case "(", [value]:
                return value
            case "negate", [value]:
                return self._product(-1, value)
            case "+", [left, right]:
                return self._sum(left, right)
            case "-", [left, right]:
                return self._sum(left, self._product(-1, right))
            case "*", [left, right]:
                return self._product(left, right)
            case "/", [left, right]:
                return self._quotient(node, left, right)
            case "//" | "floord" | "ceild", [left, right]:
                return self._rounded(node, self._quotient(node, left, right))
            case "%", [left, right]:
                whole = self._rounded(node, self._quotient(node, left, right))
                return self._sum(left, self._product(-1, self._product(right, whole)))
            case "floor" | "ceil", [value]:
                return self._rounded(node, value)
            case "abs", [value]:
                return self._extreme(node, [value, self._product(-1, value)])
            case "min" | "max", _:
                return self._extreme(node, operands)
            case "^", [_Function() as base, exponent] if not isinstance(exponent, _Function):
                return self._power(base, natural(exponent, "an exponent", node))
            case "^", [_, _]:
                raise self._needs_number("an exponent", node)
            case "binomial", [top, size]:
                return self._binomial(top, natural(size, "the second argument of binomial", node))
        raise misplaced(node)

    def _sum(self, left: _Value, right: _Value) -> _Function:
        affines = self._affine(left), self._affine(right)
        if affines[0] is not None and affines[1] is not None:
            return _Function(run_isl(isl.PwAff.add, *affines), 1, _digits(left, right))
        degree = max(value.degree for value in (left, right) if isinstance(value, _Function))
        return _Function(added(self._polynomial(left), self._polynomial(right)), degree, _digits(left, right))

    def _product(self, left: _Value, right: _Value) -> _Value:
        if not isinstance(right, _Function):
            return self._product(right, left) if isinstance(left, _Function) else left * right
        if isinstance(left, _Function):
            size = _checked_size(left.degree + right.degree, left.digits + right.digits)
            return _Function(run_isl(isl.PwQPolynomial.mul, self._polynomial(left), self._polynomial(right)), *size)
        size = _checked_size(right.degree, _digits(left) + right.digits)
        return _Function(right.pieces.scale_val(to_val(self._space.get_ctx(), left)), *size) if left else 0

    def _quotient(self, node: Node, dividend: _Value, divisor: _Value) -> _Value:
        if isinstance(divisor, _Function):
            raise self._needs_number("a modulus" if node.kind == "%" else "a divisor", node)
        if not divisor:
            raise Misread("division by zero", node.children[1].offset)
        return self._product(quotient(1, divisor), dividend)

    def _power(self, base: _Function, exponent: int) -> _Value:
        if exponent < 2:
            return base if exponent else 1
        size = _checked_size(base.degree * exponent, base.digits * min(exponent, 10**40))
        return _Function(run_isl(isl.PwQPolynomial.pow, self._polynomial(base), exponent), *size)

    def _binomial(self, top: _Value, size: int) -> _Value:
        """The polynomial top (top - 1) ... (top - size + 1) / size!, which is not zero for a negative top."""
        _checked_size(size, 0)
        factors: list[_Value] = [quotient(1, math.factorial(size)), *(self._sum(top, -k) for k in range(size))]
        return reduce(self._product, factors)

    def _rounded(self, node: Node, value: _Value) -> _Function:
        affine = self._argument(node, value)
        return _Function(affine.ceil() if node.kind.startswith("ceil") else affine.floor(), 1, _digits(value))

    def _extreme(self, node: Node, values: list[_Value]) -> _Function:
        choose = isl.PwAff.min if node.kind == "min" else isl.PwAff.max
        affines = [self._argument(node, value) for value in values]
        return _Function(reduce(lambda left, right: run_isl(choose, left, right), affines), 1, _digits(*values))

    def _argument(self, node: Node, value: _Value) -> isl.PwAff:
        if (affine := self._affine(value)) is None:
            raise Misread("floor, ceil, //, mod, min, max and abs take no product of variables", node.offset)
        return affine

    def _affine(self, value: _Value) -> isl.PwAff | None:
        if isinstance(value, _Function):
            return value.pieces if isinstance(value.pieces, isl.PwAff) else None
        return self._constant(value)

    def _constant(self, number: Rational) -> isl.PwAff:
        return isl.Aff.val_on_domain(self._local, to_val(self._space.get_ctx(), number)).to_pw_aff()

    def _polynomial(self, value: _Value) -> isl.PwQPolynomial:
        function = value.pieces if isinstance(value, _Function) else self._constant(value)
        if isinstance(function, isl.PwQPolynomial):
            return function
        return from_pieces(self._space, [(domain, from_affine(affine)) for domain, affine in function.get_pieces()])

    def _needs_number(self, what: str, node: Node) -> Misread:
        """The error for the second operand of `node`."""
        operand = node.children[1]
        names: set[str] = fold(operand, lambda each, inner: {each.text} if each.kind == NAME else set().union(*inner))
        names -= self._given.keys()
        hint = ask_for_values(sorted(names)) if names and names <= set(self._settable) else ""
        return Misread(f"{what} must be a number{hint}", operand.offset)


def _operands(node: Node) -> Sequence[Node]:
    """The children that are values. A condition has a reader of its own."""
    return node.children[:1] if node.kind == "if" else node.children[1:] if node.kind == "?:" else node.children


def _checked_size(degree: int, length: float) -> tuple[int, float]:
    limits.enforce("degree", degree, "the degree of the quasi-polynomial")
    enforce_digits(length)
    return degree, length
