"""From a formula's tree to affine forms and conditions on them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .._support.arithmetic import calculate, check_arguments, digits, enforce_digits, misplaced
from .._support.conversions import excerpt, quotient
from .._support.syntax import FUNCTIONS, RELATIONS, Node, fold, unknown_name
from .._support.tokens import NAME, NUMBER, Misread
from .constraints import Call, Condition, Exists, Form, compared, denied, joined

_ARITHMETIC = FUNCTIONS | {NUMBER, "negate", "//", *"+-*/%^"}


@dataclass(frozen=True)
class Choice:
    """condition ? then : otherwise"""

    condition: Condition
    then: Number
    otherwise: Number


Number = Form | Choice
_Value = Number | Condition | list[Number] | str  # The str is a variable that `exists` declares.


class AffineReader:
    """Reads trees in a `scope`, which gives each name its form: a variable, or the value given for it.

    `settable` has the users' name of each variable that could have been given a value, which an error then suggests.
    `code` is the isl text that the trees are part of, if they are.
    """

    def __init__(self, scope: Mapping[str, Form], settable: Mapping[str, str], code: str | None = None) -> None:
        self.scope = dict(scope)
        self._settable = settable
        self._code = code
        self._definitions: dict[str, Condition] = {}
        self._fresh = 0

    def number(self, node: Node) -> Number:
        return _as_number(fold(node, self._visit), node)

    def condition(self, node: Node) -> Condition:
        return _as_condition(fold(node, self._visit), node)

    def fresh_name(self) -> str:
        """A variable's name that the text does not use."""
        self._fresh += 1
        while f"e{self._fresh}" in (self._code or ""):
            self._fresh += 1
        return f"e{self._fresh}"

    def _visit(self, node: Node, values: list[_Value]) -> _Value:
        kind = node.kind
        if kind == NAME:
            return self._named(node)
        if kind == "(":
            return values[0]
        if kind in _ARITHMETIC:
            return self._distributed(node, list(map(_as_number, values, node.children)))
        if kind == ",":
            return list(map(_as_number, values, node.children))
        if kind in RELATIONS:
            return _related(node, *map(_as_list, values, node.children))
        if kind == "?:":
            return Choice(_as_condition(values[0], node), *map(_as_number, values[1:], node.children[1:]))
        if kind == "declare":
            return self._declared(node, list(map(_as_number, values, node.children)))
        if kind == "exists":
            return self._quantified(node, values)
        if kind == "if":
            raise Misread("this 'if' needs an 'else'", node.offset)
        return _logical(node, list(map(_as_condition, values, node.children)))

    def _named(self, node: Node) -> Form:
        if node.text in self.scope:
            return self.scope[node.text]
        if self._code is None:
            raise unknown_name(node, list(self.scope))
        hint = f"a parameter is declared in front, as in [{node.text[:40]}] -> {{ ... }}"
        raise Misread(f"unknown name {excerpt(node.text)}; {hint}", node.offset)

    def _declared(self, node: Node, definition: list[Number]) -> str:
        if node.text in self.scope:
            raise Misread(f"{excerpt(node.text)} is declared twice", node.offset)
        name = self.fresh_name()
        self.scope[node.text] = variable = Form({name: 1})
        self._definitions[name] = joined("and", [compare(variable, "=", value) for value in definition])
        return name

    def _quantified(self, node: Node, values: list[_Value]) -> Exists:
        names = tuple(map(str, values[:-1]))
        for declaration in node.children[:-1]:
            del self.scope[declaration.text]
        body = [*map(self._definitions.pop, names), _as_condition(values[-1], node.children[-1])]
        return Exists(names, joined("and", body), node.offset)

    def _distributed(self, node: Node, operands: list[Number]) -> Number:
        """The operation, done in both branches of each choice."""
        forms = []
        for i, operand in enumerate(operands):
            if isinstance(operand, Choice):
                branches = ([*operands[:i], each, *operands[i + 1 :]] for each in (operand.then, operand.otherwise))
                return Choice(operand.condition, *(self._distributed(node, branch) for branch in branches))
            forms.append(operand)
        if self._code is not None:
            refuse_ambiguous_division(node)
        if not any(form.terms for form in forms):
            return Form({}, calculate(node, [form.constant for form in forms]))
        check_arguments(node)
        return self._operation(node, forms)

    def _operation(self, node: Node, forms: list[Form]) -> Form:
        def floor(form: Form) -> Form:
            return Form.call("floor", [form], node.offset)

        match node.kind, forms:
            case "+" | "-", [left, right]:
                return left.plus(right, 1 if node.kind == "+" else -1)
            case "negate", [form]:
                return form.times(-1)
            case "*", [left, right]:
                return self._product(node, left, right)
            case "/", [left, right]:
                return self._quotient(node, left, right)
            case "//" | "floord", [left, right]:
                return floor(self._quotient(node, left, right))
            case "ceild", [left, right]:
                return floor(self._quotient(node, left, right).times(-1)).times(-1)
            case "%", [left, right]:
                return left.plus(floor(self._quotient(node, left, right)), -right.constant)
            case "floor", [form]:
                return floor(form)
            case "ceil", [form]:
                return floor(form.times(-1)).times(-1)
            case "abs", [form]:
                return Form.call("max", [form, form.times(-1)], node.offset)
            case "min" | "max", _:
                return Form.call(node.kind, forms, node.offset)
            case "^", [base, exponent] if exponent.terms:
                raise self._not_affine("an exponent must be a number", node.children[1], [exponent])
            case "^", [base, exponent] if exponent.constant in (0, 1):
                return base if exponent.constant else Form({}, 1)
        raise self._not_affine("constraints are affine, so they hold no power of a variable", node, forms[:1])

    def _product(self, node: Node, left: Form, right: Form) -> Form:
        if left.terms and right.terms:
            reason = "constraints are affine, so variables are not multiplied"
            raise self._not_affine(reason, node.children[1], [left, right])
        form, factor = (left, right.constant) if left.terms else (right, left.constant)
        enforce_digits(digits(factor) + max(map(digits, form.terms.values())))
        return form.times(factor)

    def _quotient(self, node: Node, dividend: Form, divisor: Form) -> Form:
        if divisor.terms:
            what = "modulus" if node.kind == "%" else "divisor"
            raise self._not_affine(f"a {what} must be a number", node.children[1], [divisor])
        if not divisor.constant:
            raise Misread("division by zero", node.children[1].offset)
        return self._product(node, dividend, Form({}, quotient(1, divisor.constant)))

    def _not_affine(self, reason: str, node: Node, culprits: list[Form]) -> Misread:
        """`reason`, and the parameters whose values would make one of the `culprits` a number."""
        for form in culprits:
            if (names := _variables(form)) and names <= set(self._settable):
                return Misread(reason + ask_for_values(sorted(self._settable[name] for name in names)), node.offset)
        return Misread(reason, node.offset)


def ask_for_values(names: Sequence[str]) -> str:
    """The end of an error message."""
    return f"; give {' and '.join(names)} a value, as in -p {names[0]}=8 or params={{'{names[0]}': 8}}"


def compare(left: Number, relation: str, right: Number) -> Condition:
    """`compared`, for choices too."""
    if isinstance(left, Choice):
        return _by_cases(left, lambda branch: compare(branch, relation, right))
    if isinstance(right, Choice):
        return _by_cases(right, lambda branch: compare(left, relation, branch))
    return compared(left, relation, right)


def _by_cases(choice: Choice, test: Callable[[Number], Condition]) -> Condition:
    cases = ([choice.condition, test(choice.then)], [denied(choice.condition), test(choice.otherwise)])
    return joined("or", [joined("and", case) for case in cases])


def _related(node: Node, lefts: list[Number], rights: list[Number]) -> Condition:
    """Each of one list with each of the other; or for << and its kin, the two lists in lexicographic order."""
    if node.kind[:2] not in ("<<", ">>"):
        return joined("and", [compare(left, node.kind, right) for left in lefts for right in rights])
    if len(lefts) != len(rights):
        raise Misread(f"the lists on the two sides of {node.kind} differ in length", node.offset)
    pairs = list(zip(lefts, rights, strict=True))
    equal = [compare(left, "=", right) for left, right in pairs]
    cases = [[*equal[:i], compare(left, node.kind[0], right)] for i, (left, right) in enumerate(pairs)]
    return joined("or", [joined("and", case) for case in cases + [equal] * node.kind.endswith("=")])


def _logical(node: Node, parts: list[Condition]) -> Condition:
    if node.kind == "not":
        return denied(parts[0])
    if node.kind == "implies":
        return joined("or", [denied(parts[0]), parts[1]])
    return joined("or" if node.kind in ("or", "false") else "and", parts)


def refuse_ambiguous_division(node: Node) -> None:
    """isl reads 2*x mod 3 as 2*(x mod 3), and people as (2*x) mod 3. Unless all is plain isl, either may be meant."""
    if node.kind in ("%", "//"):
        dividend, word = node.children[0], "mod" if node.kind == "%" else "//"
        if dividend.kind == "*" or (dividend.kind == "negate" and dividend.children[0].kind != NUMBER):
            reason = f"isl reads 2*x {word} 3 as 2*(x {word} 3), and -x {word} 3 as -(x {word} 3); add parentheses"
            raise Misread(f"this '{word}' is ambiguous: {reason}", node.offset)


def _variables(form: Form) -> set[str]:
    inner = [_variables(each) for atom in form.terms if isinstance(atom, Call) for each in atom.arguments]
    return {atom for atom in form.terms if isinstance(atom, str)}.union(*inner)


def _as_number(value: _Value, node: Node) -> Number:
    if isinstance(value, Number):
        return value
    if isinstance(value, list):
        raise misplaced(node.children[0] if node.kind == "(" else node)
    raise Misread("expected a value, not a condition", node.offset)


def _as_list(value: _Value, node: Node) -> list[Number]:
    return value if isinstance(value, list) else [_as_number(value, node)]


def _as_condition(value: _Value, node: Node) -> Condition:
    if isinstance(value, Condition):
        return value
    raise Misread("expected a condition, such as i < 10, but this value is compared with nothing", node.offset)
