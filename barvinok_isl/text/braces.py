"""The frame of isl text, `[N] -> { S[i, j] : ...; ... }`: its parameters, and the tuples and condition of each part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from .._support.syntax import Node, Parser, unexpected
from .._support.tokens import END, NAME, Misread
from ..errors import LimitError
from ..presburger.objects import as_integer
from .affine import AffineReader, compare
from .constraints import Condition, Form, joined
from .screen import error_at


@dataclass(frozen=True)
class Part:
    """What stands between two semicolons. Each entry of a tuple is a variable; `condition` includes their values."""

    offset: int
    kind: str  # "set", "map" or "quasi-polynomial"
    tuples: str  # as isl text, with {} for each variable; "" for a set of parameters
    variables: list[str]
    unnamed: frozenset[str]  # the variables whose names were made up
    condition: Condition
    value: Node | None

    def head(self) -> str:
        return self.tuples.format(*self.variables)


@contextmanager
def placing_errors(code: str, source: str | None) -> Iterator[None]:
    """Turns a Misread into a ParseError with its line and column in `code`."""
    try:
        yield
    except Misread as error:
        raise error_at(error.reason, code, error.offset, source) from None
    except RecursionError:
        raise LimitError(f"{source or 'the text'} is nested too deeply") from None


class Braces:
    """The `parameters` and `parts` of screened text. A name with a value in `params` is read as that value.

    Each part's condition then holds `name = value`, unless `pinned` is false.
    """

    def __init__(self, code: str, params: Mapping[str, int] | None, *, pinned: bool = True) -> None:
        self._parser = parser = Parser(code)
        self._given = params if isinstance(params, Mapping) else {}
        self._code, self._pinned = code, pinned
        self.parameters: list[str] = []
        self.parts: list[Part] = []
        if parser.peek().kind == "[":
            self._read_parameters()
            parser.expect("->")
        parser.expect("{")
        if parser.peek().text == "Sym" and parser.peek(1).kind == "=":
            parser.take()
            parser.take()
            self._read_parameters()
        while not parser.accept("}"):
            self.parts.append(self._part())
            if parser.peek().kind != "}":
                parser.expect(";")
        parser.expect(END)

    def _read_parameters(self) -> None:
        parser = self._parser
        parser.expect("[")
        while not parser.accept("]"):
            name = parser.expect(NAME)
            if name.text in self.parameters:
                raise Misread(f"the parameter {name.text} is declared twice", name.offset)
            self.parameters.append(name.text)
            if parser.peek().kind != "]":
                parser.expect(",")

    def _part(self) -> Part:
        parser = self._parser
        offset = parser.peek().offset
        parser.names = set(self.parameters)
        self._reader = AffineReader({}, {name: name for name in self.parameters}, self._code)
        self._variables: list[str] = []
        self._unnamed: set[str] = set()
        self._conditions: list[Condition] = []
        for name in self.parameters:
            self._declare(name)
        if parser.peek().text.lower() == "rat" and parser.peek(1).kind == ":":
            parser.take()
            parser.take()
        kind, tuples, value = "set", self._tuple() if self._at_tuple() else "", None
        if parser.accept("->") if tuples else parser.peek().kind != ":":
            if tuples and self._at_tuple():
                kind, tuples = "map", f"{tuples} -> {self._tuple()}"
            else:
                kind, value = "quasi-polynomial", parser.formula(("|",))
        if (parser.accept(":") or parser.accept("|")) and parser.peek().kind not in (";", "}"):
            self._conditions.append(self._reader.condition(parser.formula()))
        condition = joined("and", self._conditions)
        return Part(offset, kind, tuples, self._variables, frozenset(self._unnamed), condition, value)

    def _declare(self, name: str) -> Form:
        variable = self._reader.scope[name] = Form({name: 1})
        self._parser.names.add(name)
        if name in self._given and (self._pinned or name in self.parameters):
            value = self._reader.scope[name] = Form({}, as_integer(name, self._given[name]))
            self._conditions += [compare(variable, "=", value)] * self._pinned
        return variable

    def _at_tuple(self) -> bool:
        first = self._parser.peek().kind
        return first == "[" or (first == NAME and self._parser.peek(1).kind == "[")

    def _tuple(self) -> str:
        parser = self._parser
        name = parser.take().text if parser.peek().kind == NAME else ""
        parser.expect("[")
        if self._at_tuple():
            inside = self._tuple()
            parser.expect("->")
            inside += f" -> {self._tuple()}"
            parser.expect("]")
            return f"{name}[{inside}]"
        first = len(self._variables)
        while not parser.accept("]"):
            self._entry()
            if parser.peek().kind == "]" and parser.peek(1).kind == "[":  # A[i][j] is A[i, j].
                parser.take()
                parser.take()
            elif parser.peek().kind != "]":
                parser.expect(",")
        return f"{name}[{', '.join(['{}'] * (len(self._variables) - first))}]"

    def _entry(self) -> None:
        """One of `i`, `*`, `2i + 1`, `0:9`, `j = 2i + 1` and `j = 0:9`."""
        parser = self._parser
        token = parser.peek()
        is_new = token.kind == NAME and token.text not in self._reader.scope
        is_new = is_new and parser.peek(1).kind in (",", "]", "=")
        name = parser.take().text if is_new else self._reader.fresh_name()
        self._variables.append(name)
        self._unnamed |= set() if is_new else {name}
        variable = self._declare(name)
        if not parser.accept("=") if is_new else parser.accept("*"):
            return
        low = None if parser.peek().kind == ":" else self._reader.number(parser.formula((",",)))
        is_range = parser.accept(":")
        if low is not None:
            self._conditions.append(compare(variable, ">=" if is_range else "=", low))
        if is_range and parser.peek().kind not in (",", "]"):
            self._conditions.append(compare(variable, "<=", self._reader.number(parser.formula((",",)))))
        if parser.peek().kind not in (",", "]"):
            raise unexpected(parser.peek())
