"""Runs statements as it parses them.

    statement  = NAME ":=" expression | [ "print" | "assert" | "write" STRING ] expression | "source" STRING
    expression = operand { BINARY operand }
    operand    = UNARY operand | phrase | atom { "(" expression ")" | "[" NUMBER "]" | "^" exponent }
    atom       = constant | NAME | "(" expression ")" | "read" STRING

As in iscc, no binary operator binds more tightly than another: 1 + 2 * 3 is 9.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

import islpy as isl

from .._support import limits, textfile
from .._support.control import checkpoint
from .._support.conversions import from_digits
from .._support.numerals import excerpt
from ..errors import InputError, ParseError, UnboundedError
from .constants import from_isl_text, from_matrices
from .operators import BINARY, PHRASES, UNARY, operate
from .script import Statement, Token, statements, tokens
from .values import Value, text_of, type_name

_CONSTANTS = {"True": True, "False": False}
_COMMANDS = ("print", "assert", "write", "source", "read", "typeof", "codegen")
_RESERVED = {*_CONSTANTS, *_COMMANDS, *UNARY, *BINARY, *(word for phrase in PHRASES for word in phrase.split())}
# Each level takes a few of Python's frames, which are limited to a thousand.
_DEEPEST = 100


class FailedAssertionError(ParseError):
    """An `assert` whose condition is false."""


class Interpreter:
    """The variables of a session. `show` is handed the text of each result, and the value if it is one.

    >>> Interpreter(lambda text, value: print(text, end="")).run(Statement("card [n] -> { [i] : 0 <= i < n }", 1))
    [n] -> { n : n > 0 }
    """

    def __init__(self, show: Callable[[str, Value | None], None], *, may_use_files: bool = True) -> None:
        self.show, self.may_use_files = show, may_use_files
        self.variables: dict[str, Value] = {}
        self.depth = 0

    def run(self, statement: Statement, source: str | None = None) -> None:
        """Run one statement. An error in it is a ParseError with its line."""
        checkpoint()
        _Reader(self, statement, source).statement()


class _Reader:
    """A cursor over the tokens of one statement, with a method for each rule of the grammar."""

    def __init__(self, session: Interpreter, statement: Statement, source: str | None) -> None:
        self.session, self.source, self.is_closed = session, source, statement.is_closed
        self.tokens = tokens(statement, source)[::-1]

    def statement(self) -> None:
        first = self.tokens[-1]
        if first.kind == "end":
            return
        if not self.is_closed:
            raise self._error("the last statement does not end with ';'", self.tokens[0])
        if first.kind == "name" and self.tokens[-2].text == ":=":
            self._assignment()
        elif self._accept("assert"):
            self._assertion(first)
        elif self._accept("source"):
            path = self._path()
            self._end()
            with self._placed(first), self._nested(first):
                for statement in statements(textfile.read_text(path).split("\n")):
                    self.session.run(statement, path)
        elif self._accept("write"):
            path, value = self._path(), self._last_expression()
            with self._placed(first), open(path, "w", encoding="utf-8") as file:
                file.write(text_of(value, as_input=True) + "\n")
        elif self._accept("codegen"):
            operands = [self._expression(), *([self._expression()] if self._accept("using") else [])]
            self._end()
            self.session.show(str(self._operate(first, "codegen", *operands)), None)
        else:
            self._accept("print")
            value = self._last_expression()
            self.session.show(text_of(value) + "\n", value)

    def _assignment(self) -> None:
        name = self.tokens.pop()
        self.tokens.pop()
        if name.text in _RESERVED:
            raise self._error(f"{name.text} is a word of the language, and cannot name a variable", name)
        try:
            self.session.variables[name.text] = self._last_expression()
        except InputError:
            # Later statements must not go on with the old value, as if nothing had happened.
            self.session.variables.pop(name.text, None)
            raise

    def _assertion(self, keyword: Token) -> None:
        condition = self._last_expression()
        if not isinstance(condition, bool):
            raise self._error(f"assert takes a boolean, not a {type_name(condition)}", keyword)
        if not condition:
            raise FailedAssertionError("assertion failed", self.source, keyword.line)

    def _last_expression(self) -> Value:
        value = self._expression()
        self._end()
        return value

    def _expression(self) -> Value:
        value = self._operand()
        while self.tokens[-1].text in BINARY:
            operator = self.tokens.pop()
            value = self._operate(operator, operator.text, value, self._operand())
        return value

    def _operand(self) -> Value:
        first = self.tokens[-1]
        with self._nested(first):
            if self._accept("typeof"):
                return type_name(self._expression())
            if first.text in UNARY:
                return self._operate(first, self.tokens.pop().text, self._operand())
            if any(phrase.split()[0] == first.text for phrase in PHRASES):
                return self._phrase()
            return self._with_suffixes(self._atom())

    def _phrase(self) -> Value:
        """Keywords with an operand after each, such as `last W before R under S`."""
        first = self.tokens[-1]
        words: list[str] = []
        operands: list[Value] = []
        while " ".join(words) not in PHRASES:
            fitting = [phrase.split() for phrase in PHRASES if phrase.split()[: len(words)] == words]
            words.append(self._expect(*dict.fromkeys(phrase[len(words)] for phrase in fitting)))
            operands.append(self._operand())
        return self._operate(first, " ".join(words), *operands)

    def _with_suffixes(self, value: Value) -> Value:
        while (suffix := self.tokens[-1]).text in ("(", "[", "^"):
            self.tokens.pop()
            if suffix.text != "^":
                value = self._operate(suffix, "()" if suffix.text == "(" else "[]", value, self._expression())
                self._expect(")" if suffix.text == "(" else "]")
            elif self._accept("+"):
                value = self._operate(suffix, "^+", value)
            elif self._accept("-"):
                value = self._operate(suffix, "^", value, self._operate(suffix, "-", self._atom()))
            else:
                value = self._operate(suffix, "^", value, self._atom())
        return value

    def _atom(self) -> Value:
        token = self.tokens[-1]
        if self._accept("("):
            value = self._expression()
            self._expect(")")
            return value
        if self._accept("read"):
            path = self._path()
            with self._placed(token):
                return _Reader(self.session, Statement(textfile.read_text(path), 1), path)._last_expression()
        if token.kind in ("symbol", "end") or token.text in _RESERVED - _CONSTANTS.keys():
            raise self._unexpected("a set, a map, a number or a name")
        self.tokens.pop()
        if token.kind == "name":
            known = _CONSTANTS.get(token.text, self.session.variables.get(token.text))
            if known is None:
                raise self._error(f"{excerpt(token.text)} is neither a variable nor an operation", token)
            return known
        if token.kind in ("number", "string"):
            return from_digits(token.text) if token.kind == "number" else token.text[1:-1]
        with self._placed(token):
            return from_isl_text(token.text) if token.kind == "isl" else from_matrices(token.text)

    def _operate(self, token: Token, name: str, *operands: Value) -> Value:
        if name == "parse_file":
            self._require_files(token)
        with self._placed(token):
            return operate(name, *operands)

    def _path(self) -> str:
        self._require_files(self.tokens[-1])
        if self.tokens[-1].kind != "string":
            raise self._unexpected("the name of a file, in double quotes")
        return self.tokens.pop().text[1:-1]

    def _require_files(self, token: Token) -> None:
        if not self.session.may_use_files:
            raise self._error("--no-io forbids reading and writing files", token)

    def _accept(self, text: str) -> bool:
        return self.tokens[-1].text == text and bool(self.tokens.pop())

    def _expect(self, *texts: str) -> str:
        if self.tokens[-1].text not in texts:
            raise self._unexpected(" or ".join(map(repr, texts)))
        return self.tokens.pop().text

    def _end(self) -> None:
        if self.tokens[-1].kind != "end":
            raise self._unexpected("an operator or ';'")

    def _unexpected(self, what: str) -> ParseError:
        token = self.tokens[-1]
        return self._error(f"expected {what}, found {excerpt(token.text or ';')}", token)

    def _error(self, reason: str, token: Token) -> ParseError:
        return ParseError(reason, self.source, token.line)

    @contextlib.contextmanager
    def _nested(self, token: Token) -> Iterator[None]:
        deepest = min(limits.limit("nesting"), _DEEPEST)
        if self.session.depth >= deepest:
            raise self._error(f"operations or files are nested more than {deepest} deep", token)
        self.session.depth += 1
        try:
            yield
        finally:
            self.session.depth -= 1

    @contextlib.contextmanager
    def _placed(self, token: Token) -> Iterator[None]:
        """Give the line of `token` to errors, unless they lie in another file."""
        try:
            yield
        except ParseError as error:
            if error.source is not None:
                raise
            raise ParseError(error.reason, self.source, token.line + (error.line or 1) - 1) from None
        except (InputError, UnboundedError, isl.Error) as error:
            raise self._error(str(error), token) from None
        except OSError as error:
            if error.filename is None:  # a closed stdout
                raise
            raise self._error(f"cannot write {error.filename}: {error.strerror}", token) from None
