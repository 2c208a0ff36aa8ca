"""The one grammar of numbers, weights, claims and isl's conditions: from tokens to a tree.

The parser works by operator precedence. Its stacks are explicit, as is that of `fold`, so a long or deep formula never
meets Python's recursion limit.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple, TypeVar

from . import control, limits
from .conversions import excerpt
from .tokens import END, NAME, NUMBER, Misread, Token, tokens

Value = TypeVar("Value")

RELATIONS = frozenset(("<", "<=", "=", "!=", ">=", ">", "<<", "<<=", ">>", ">>="))
FUNCTIONS = frozenset(("floor", "ceil", "floord", "ceild", "min", "max", "abs", "binomial"))

# Loosest first. Brackets are 0, and a function binds tightest.
_LEVELS = (("exists",), ("else", "?:"), ("if",), ("implies",), ("or",), ("and",), ("not",), RELATIONS, (",",))
_PRECEDENCE = {
    operator: level
    for level, operators in enumerate((*_LEVELS, ("+", "-"), ("*", "/", "//", "%"), ("negate",), ("^",), FUNCTIONS), 1)
    for operator in operators
}
_PREFIXES = FUNCTIONS | {"exists", "not", "negate"}
_INFIXES = _PRECEDENCE.keys() - _PREFIXES
_TO_THE_RIGHT = ("^", "else", "implies")
_WORDS = {"mod": "%", **{word: word for word in ("and", "or", "implies", "if", "else", "otherwise")}}
_CLOSING = {"(": ")", "[": "]", "|": "|", "?": ":"}
_BRACKETED = {"(": "(", "[": "floor", "|": "abs"}  # barvinok writes a floor as [i/2]
_NOT_OURS = frozenset(("sqrt", "exp", "log", "log2", "ln", "sin", "cos", "pow", "gcd", "lcm", "round", "int", "sum"))
_FUNCTION_LIST = "floor, ceil, min, max, abs and binomial"
_TOKENS_PER_CHECKPOINT = 4096


class Node(NamedTuple):
    """`kind` is NUMBER or NAME with its `text`, an operator, a function, or one of these:

    "(" for parentheses, "negate", "true", "false", "chain" for the two halves of a < b < c, "?:" for (condition, value,
    other value), and "exists" for (declarations..., condition), where a "declare" has a name and maybe a definition.
    """

    kind: str
    offset: int
    children: Sequence[Node] = ()
    text: str = ""


def fold(
    root: Node, visit: Callable[[Node, list[Value]], Value], opened: Callable[[Node], Sequence[Node]] | None = None
) -> Value:
    """`visit(node, values of its children)`, from the leaves up and left to right. `opened` may choose the children."""
    values: list[Value] = []
    pending = [(root, -1)]
    while pending:
        node, start = pending.pop()
        if start >= 0:
            control.checkpoint()
            values[start:] = [visit(node, values[start:])]
        elif children := opened(node) if opened else node.children:
            pending.append((node, len(values)))
            pending += [(child, -1) for child in reversed(children)]
        else:
            values.append(visit(node, []))
    return values[0]


class Parser:
    """Reads formulas from a text, one after another. The variables in `names` hide the keywords spelt like them."""

    def __init__(self, text: str, names: Iterable[str] = (), *, implicit_products: bool = True) -> None:
        self.names = set(names)
        self._tokens = tokens(text, self.names)
        self._position = 0
        self._implicit_products = implicit_products

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._position + ahead, len(self._tokens) - 1)]

    def take(self) -> Token:
        if not self._position % _TOKENS_PER_CHECKPOINT:
            control.checkpoint()
        token = self._tokens[self._position]
        self._position += token.kind != END
        return token

    def accept(self, kind: str) -> bool:
        """Whether the next token is of this kind, or is this keyword. If so, it is taken."""
        found = kind in (self.peek().kind, self._keyword(self.peek()))
        if found:
            self.take()
        return found

    def expect(self, kind: str) -> Token:
        if self.peek().kind != kind:
            raise unexpected(self.peek())
        return self.take()

    def whole(self) -> Node:
        """The formula that fills the text."""
        node = self.formula()
        self.expect(END)
        return node

    def formula(self, stops: Container[str] = (), *, one_line: bool = False) -> Node:
        """The longest formula from here on. Outside brackets it ends at an operator in `stops`.

        With `one_line`, and after an `if`, it also ends with its line, unless `and` or `or` comes next.
        """
        stack = _Stack()
        while True:
            self._operand(stack)
            while stack.brackets and self.peek().kind == _CLOSING[stack.brackets[-1]] != ":":
                self.take()
                stack.close()
            token = self.peek()
            kind = _WORDS.get(self._keyword(token), token.kind)
            if not stack.brackets:
                ends_line = one_line and token.starts_line and kind not in ("and", "or", "else")
                if kind in stops or ends_line:
                    return stack.finish(token)
                one_line = kind == "if" or (one_line and kind != "else")
            if not self._operator(stack, kind):
                return stack.finish(token)

    def _keyword(self, token: Token) -> str:
        return token.text.lower() if token.kind == NAME and token.text not in self.names else ""

    def _operand(self, stack: _Stack) -> None:
        """Prefix operators and opening brackets, and then a number or a name."""
        while True:
            token = self.take()
            word = self._keyword(token) or token.kind
            if token.kind in _BRACKETED:
                stack.open(token.kind, token.offset)
            elif word == "-":
                stack.prefix("negate", token.offset)
            elif word == "not" or (word in FUNCTIONS and self.peek().kind == "("):
                stack.prefix(word, token.offset)
            elif word == "exists":
                if self.peek().kind == "(":
                    stack.open("(", self.take().offset)
                stack.prefix(word, token.offset, self._declarations())
            elif word in FUNCTIONS:
                raise Misread(f"a '(' must follow {token.text}", self.peek().offset)
            elif word in _NOT_OURS and self.peek().kind == "(":
                raise Misread(f"unknown function {excerpt(token.text)}; there are {_FUNCTION_LIST}", token.offset)
            elif token.kind in (NUMBER, NAME) and word not in _WORDS:
                kind = word if word in ("true", "false") else token.kind
                stack.nodes.append(Node(kind, token.offset, (), _unquoted(token)))
                return
            elif word != "+":
                raise Misread("a value is missing", token.offset) if token.kind == END else unexpected(token)

    def _declarations(self) -> list[Node]:
        """What follows `exists`, as in `a, b = floor(i/2) :`."""
        declarations: list[Node] = []
        while not declarations or self.accept(","):
            name = self.expect(NAME)
            self.names.add(name.text)
            definition = [self.formula((",",))] if self.accept("=") else []
            declarations.append(Node("declare", name.offset, definition, name.text))
        self.expect(":")
        return declarations

    def _operator(self, stack: _Stack, kind: str) -> bool:
        """Whether the next token, of this kind, carries the formula on."""
        offset = self.peek().offset
        if kind in (NAME, "(") and self._implicit_products:
            stack.infix("*", offset)
            return True
        if kind == "?":
            stack.reduce(_PRECEDENCE["implies"])
            stack.open("?", offset)
        elif kind == ":" and stack.brackets[-1:] == ["?"]:
            stack.close()
        elif kind in _INFIXES or kind == "|":
            stack.infix("or" if kind == "|" else kind, offset)
        else:
            return False
        self.take()
        return True


def unexpected(token: Token) -> Misread:
    return Misread("it ends too early" if token.kind == END else f"unexpected {excerpt(token.text)}", token.offset)


def unknown_name(node: Node, known: Sequence[str]) -> Misread:
    return Misread(f"unknown name {excerpt(node.text)}; the variables are {', '.join(known) or 'none'}", node.offset)


def _unquoted(token: Token) -> str:
    """A name in quotes, as formulas print an odd one, without them."""
    if not token.text.startswith('"'):
        return token.text
    import json

    try:
        return str(json.loads(token.text))
    except ValueError:
        raise unexpected(token) from None


class _Stack:
    """The finished nodes of one formula, and the operators and brackets that still wait for their last operand."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.brackets: list[str] = []
        self._waiting: list[Node] = []
        self._deepest = 0

    def open(self, bracket: str, offset: int) -> None:
        self.brackets.append(bracket)
        self._waiting.append(Node(bracket, offset))
        if len(self.brackets) > self._deepest:
            self._deepest += 1
            limits.enforce("nesting", self._deepest, "the depth of parentheses")

    def close(self) -> None:
        self.reduce(1)
        bracket, offset, inner = self.brackets.pop(), self._waiting.pop().offset, self.nodes.pop()
        if bracket == "?":
            self.prefix("?:", offset, [self.nodes.pop(), inner])
        else:
            self.nodes.append(Node(_BRACKETED[bracket], offset, [inner]))

    def prefix(self, operator: str, offset: int, operands: Sequence[Node] = ()) -> None:
        self._waiting.append(Node(operator, offset, operands))

    def infix(self, operator: str, offset: int) -> None:
        self.reduce(_PRECEDENCE[operator] + (operator in _TO_THE_RIGHT))
        self.prefix(operator, offset, [self.nodes.pop()])

    def reduce(self, precedence: int) -> None:
        while self._waiting and _PRECEDENCE.get(self._waiting[-1].kind, 0) >= precedence:
            self.nodes.append(_completed(self._waiting.pop(), self.nodes.pop()))

    def finish(self, following: Token) -> Node:
        if self.brackets and following.kind in (END, "}", ";"):
            raise Misread(f"a '{_CLOSING[self.brackets[-1]]}' is missing", following.offset)
        if self.brackets:
            raise unexpected(following)
        self.reduce(1)
        return self.nodes[0]


def _completed(operator: Node, last: Node) -> Node:
    """`operator` with its last operand. Lists, conjunctions and disjunctions become flat."""
    kind, offset, earlier, _ = operator
    if kind in FUNCTIONS:
        (inner,) = last.children
        return Node(kind, offset, inner.children if inner.kind == "," else [inner])
    if kind in (",", "and", "or") and earlier[0].kind == kind and isinstance(earlier[0].children, list):
        earlier[0].children.append(last)
        return earlier[0]
    if kind in RELATIONS and (earlier[0].kind in RELATIONS or earlier[0].kind == "chain"):
        previous = earlier[0].children[1] if earlier[0].kind == "chain" else earlier[0]
        return Node("chain", offset, [earlier[0], Node(kind, offset, [previous.children[1], last])])
    if kind == "else":
        if earlier[0].kind != "if":
            raise Misread("an 'else' needs an 'if' before it", offset)
        return Node("?:", offset, [*reversed(earlier[0].children), last])
    return Node(kind, offset, [*earlier, last])
