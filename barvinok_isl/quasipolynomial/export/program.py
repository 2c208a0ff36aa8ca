"""What the Python and C printers share: identifiers, and the statements of the function."""

from __future__ import annotations

import unicodedata
from abc import abstractmethod
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count
from typing import ClassVar

from ..._support.control import checkpoint
from ..model import FloorPolynomial, Piecewise, degree_of
from .notation import Notation, Signed, distinct, signed_sum

_LINE = 90


def identifier(name: str, ascii_only: bool) -> str:
    """`name` with each character that an identifier cannot hold replaced."""
    name = unicodedata.normalize("NFKC", name).replace("'", "_prime")  # Python compares names in this form.
    letters = (
        "_" if not f"_{c}".isidentifier() else f"u{ord(c):04x}" if ascii_only and not c.isascii() else c for c in name
    )
    name = "".join(letters)
    return name if name.isidentifier() else f"v{name}"


class Program(Notation):
    """A notation for machines: each division computed once, and integer terms over one denominator."""

    CONSTANT: ClassVar[str] = "{} = {}"
    VARIABLE: ClassVar[str] = "{} = {}"
    IF: ClassVar[str] = "if {}:"
    END_IF: ClassVar[tuple[str, ...]] = ()
    END: ClassVar[str] = ""

    def __init__(self, model: Piecewise, variables: Sequence[str], taken: Container[str] = ()) -> None:
        self.variables = distinct(variables, taken)
        super().__init__(self.variables)
        self.model = model
        self._total = distinct(["total"], self.variables)[0]
        self._fresh = (name for n in count(1) if (name := f"t{n}") not in self.variables)

    @abstractmethod
    def result(self, total: str, polynomial: FloorPolynomial) -> str:
        """The function's value, from the text of the polynomial's numerator."""

    def statements(self) -> list[str]:
        """The body, which is flat: no nesting and no expression grows with the number of pieces or terms."""
        if (value := self.model.everywhere()) is not None:
            return list(self._return(value, set()))
        lines: list[str] = []
        known: set[int] = set()
        for piece in self.model.pieces:
            checkpoint()
            lines += self._define(piece.condition_slots(), known)
            lines.append(self.IF.format(self.domain(piece.alternatives)))
            lines += indent(self._return(piece.value, set(known)))
            lines += self.END_IF
        return [*lines, f"return 0{self.END}"]

    def _define(self, slots: Iterable[int], known: set[int]) -> Iterator[str]:
        for slot in self.model.slots.needs(slots):
            if slot not in self.names:
                self.names[slot] = next(self._fresh)
            if slot not in known:
                known.add(slot)
                yield self.CONSTANT.format(self.names[slot], self.division(self.model.slots.divisions[slot])) + self.END

    def _return(self, value: FloorPolynomial | float, known: set[int]) -> Iterator[str]:
        if isinstance(value, float):
            yield f"return {self.SPECIAL[str(value)]}{self.END}"
            return
        yield from self._define(value.used(), known)
        yield from self.return_polynomial(value)

    def return_polynomial(self, value: FloorPolynomial) -> Iterator[str]:
        terms = sorted(value.terms, key=lambda term: (degree_of(term[0]), [(slot, -n) for slot, n in term[0]]))
        first, *others = _lines([(c < 0, self.product(abs(c), monomial)) for monomial, c in terms])
        if others:
            yield self.VARIABLE.format(self._total, first) + self.END
            yield from (f"{self._total} += {line}{self.END}" for line in others)
        yield f"return {self.result(self._total if others else first, value)}{self.END}"


def indent(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _lines(terms: list[Signed]) -> list[str]:
    """The sum of `terms`, cut into sums that fit a line."""
    lines: list[list[Signed]] = [[]]
    width = 0
    for term in terms:
        if width and width + len(term[1]) > _LINE:
            lines.append([])
            width = 0
        lines[-1].append(term)
        width += len(term[1]) + 3
    return [signed_sum(line) for line in lines]
