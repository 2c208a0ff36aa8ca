"""OpenScop, as Clan, Candl and Pluto write it: relations as PolyLib matrices, with extensions between tags."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import islpy as isl

from ..loops.model import Access, LoopNest, Statement
from ..presburger.combining import unite
from . import matrices
from .matrices import DIM, Columns, Matrix, identifier
from .words import Words, is_numeric

_RELATION_TYPES = ("domain", "scattering", "read", "write", "may_write", "undefined")
_OPENING_TAG = re.compile(r"<\w{1,40}>")


class _Relation(NamedTuple):
    kind: str
    parts: list[Matrix]


class _Statement(NamedTuple):
    """A statement as written. It is built later, as the names of arrays come at the end of a scop."""

    relations: list[_Relation]
    iterators: list[str]
    text: str | None
    line: int


def read(text: str, source: str | None) -> LoopNest:
    words = Words(text, source, _split)
    scops: list[LoopNest] = []
    statements = 0
    while words.peek():
        if words.accept("<openscop>"):
            scops.append(_read_scop(words, statements))
            statements += len(scops[-1].statements)
        elif scops and words.peek() in ("context", "domain", "</openscop>"):
            raise words.unexpected("<OpenScop>")
        else:
            words.take_line()
    if not scops:
        raise words.unexpected("<OpenScop>")
    if len(scops) == 1:
        return scops[0]
    in_order = (_in_sequence(statement, scop, i) for i, scop in enumerate(scops) for statement in scop.statements)
    note = f"the file has {len(scops)} scops; they run in order, and share parameters and arrays of the same name"
    return LoopNest(tuple(in_order), source=source, notes=(note,))


def _split(line: str) -> list[str]:
    line = line.partition("#")[0]
    return re.sub(r"</?\w+>", r" \g<0> ", line).split() if "<" in line else line.split()


def _in_sequence(statement: Statement, scop: LoopNest, position: int) -> Statement:
    """A statement that comes after those of earlier scops, and that carries its own scop's context."""
    schedule = statement.schedule
    if schedule is not None:
        schedule = schedule.insert_dims(DIM.out, 0, 1).fix_val(DIM.out, 0, isl.Val(position))
    domain = statement.domain if scop.context is None else statement.domain.intersect_params(scop.context)
    return replace(statement, domain=domain, schedule=schedule)


def _read_scop(words: Words, earlier_statements: int) -> LoopNest:
    if words.peek() != "context":
        words.take_line()  # the language
    words.expect("CONTEXT")
    context = _read_parts(words, "context")
    count = _columns(words, context[0]).parameters
    names = [f"P{i + 1}" for i in range(count)]
    if words.count("0 or 1, for whether the parameters have names"):
        tag, lines = _read_extension(words)
        given = [word for line in lines for word in _split(line)]
        if tag == "strings" and len(given) != count:
            raise words.error(f"the context has {count} parameters, but {len(given)} names are given")
        names = matrices.parameter_names(words, given, count, "P") if tag == "strings" else names
    written = [_read_statement(words) for _ in range(words.count("the number of statements"))]
    arrays: dict[int, str] = {}
    while not words.accept("</openscop>"):
        if is_numeric(words.peek()):
            raise words.error("the scop goes on past its declared number of statements", words.line)
        tag, lines = _read_extension(words)
        if tag == "arrays":
            pairs = [entry[:2] for entry in map(_split, lines) if len(entry) > 1]
            arrays = {int(number): name for number, name in pairs if re.fullmatch(r"[0-9]{1,18}", number)}
    builder = _Builder(words, names, arrays)
    statements = (builder.statement(f"S{i}", entry) for i, entry in enumerate(written, earlier_statements + 1))
    return LoopNest(tuple(statements), builder.relation(context, 0, 0).range().params(), source=words.source)


def _read_parts(words: Words, kind: str) -> list[Matrix]:
    words.finish_line()
    return matrices.read_union(words, f"the {kind.upper()} relation")


def _read_statement(words: Words) -> _Statement:
    line = words.line
    relations = []
    for _ in range(words.count("the number of relations of a statement")):
        if words.peek() not in _RELATION_TYPES:
            raise words.unexpected("DOMAIN, SCATTERING, READ, WRITE or MAY_WRITE")
        kind = words.take().lower()
        relations.append(_Relation(kind, _read_parts(words, kind)))
    if len(words.ahead) > 1 and is_numeric(words.ahead[1]):
        raise words.error("the relation goes on past its declared number of rows", words.line)
    iterators: list[str] = []
    text = None
    for _ in range(words.count("the number of extensions of a statement")):
        tag, lines = _read_extension(words)
        if tag in ("body", "extbody"):
            iterators, text = _body(lines, tag == "extbody")
    return _Statement(relations, iterators, text, line)


def _read_extension(words: Words) -> tuple[str, list[str]]:
    """The name of the next tag, and the lines inside it, as they are."""
    if not _OPENING_TAG.fullmatch(words.peek()) or words.peek() == "<openscop>":
        raise words.unexpected("an extension such as <body>, or </OpenScop>")
    first = words.line
    tag = words.take().lower()[1:-1]
    closing = f"</{tag}>"
    while not words.accept(closing):
        if words.peek() in ("", "</openscop>", f"<{tag}>"):
            raise words.error(f"<{tag}> is never closed", first)
        words.take()
    inside = "\n".join(words.lines[first - 1 : words.last_line])
    match = re.search(f"<{tag}>(.*){closing}", inside, re.IGNORECASE | re.DOTALL)
    return tag, match[1].split("\n") if match else []


def _body(lines: list[str], has_positions: bool) -> tuple[list[str], str | None]:
    """The iterators and the text. An extbody starts with the number of accesses and a line for each."""
    kept = [line.strip() for line in lines if _split(line)]

    def leading_count() -> int:
        word = _split(kept.pop(0))[0] if kept else ""
        return int(word) if re.fullmatch(r"[0-9]{1,9}", word) else 0

    if has_positions:
        del kept[: leading_count()]
    iterators = _split(kept.pop(0)) if leading_count() and kept else []
    return iterators, " ".join(kept) or None


def _columns(words: Words, matrix: Matrix) -> Columns:
    if matrix.columns is None:
        raise words.error("a header needs six numbers: rows, columns, output, input, local, parameters", matrix.line)
    return matrix.columns


class _Builder:
    """Makes islpy objects from the matrices of one scop."""

    def __init__(self, words: Words, parameters: list[str], arrays: dict[int, str]) -> None:
        self.words, self.parameters, self.arrays = words, parameters, arrays

    def relation(self, parts: list[Matrix], inputs: int, outputs: int | None = None) -> isl.Map:
        if outputs is None:
            outputs = _columns(self.words, parts[0]).outputs
        maps = []
        for part in parts:
            columns = _columns(self.words, part)
            for what, found, wanted in (
                ("parameters", columns.parameters, len(self.parameters)),
                ("input dimensions", columns.inputs, inputs),
                ("output dimensions", columns.outputs, outputs),
            ):
                if found != wanted:
                    raise self.words.error(f"this relation should have {wanted} {what}, but has {found}", part.line)
            maps.append(matrices.relation(part.rows, columns))
        return matrices.named(unite(maps), DIM.param, self.parameters)

    def statement(self, name: str, written: _Statement) -> Statement:
        if not written.relations:  # CLooG generates no code for it.
            return Statement(name, isl.Set("{ [] : false }").set_tuple_name(name), accesses=(), text=written.text)
        domains = [parts for kind, parts in written.relations if kind == "domain"]
        scatterings = [parts for kind, parts in written.relations if kind == "scattering"]
        if len(domains) != 1 or len(scatterings) > 1:
            raise self.words.error("a statement needs one DOMAIN, and at most one SCATTERING", written.line)
        iterators = [identifier(iterator) for iterator in written.iterators]
        domain = matrices.named(self.relation(domains[0], 0).range(), DIM.set, iterators).set_tuple_name(name)
        depth = domain.dim(DIM.set)
        schedule = self.relation(scatterings[0], depth).set_tuple_name(DIM.in_, name) if scatterings else None
        accesses = tuple(self._accesses(name, written, depth))
        return Statement(name, domain, schedule=schedule, accesses=accesses, text=written.text)

    def _accesses(self, name: str, written: _Statement, depth: int) -> Iterator[Access]:
        for kind, parts in written.relations:
            if kind not in ("read", "write", "may_write"):
                continue
            relation = self.relation(parts, depth)
            number = self._array_number(parts)
            array = self.arrays.get(number, f"A{number}")
            # Clan lists the iterators and parameters in an expression as scalars that are read.
            if kind == "read" and relation.dim(DIM.out) == 1 and array in (*written.iterators, *self.parameters):
                continue
            array = identifier(array)
            relation = relation.project_out(DIM.out, 0, 1).set_tuple_name(DIM.in_, name).set_tuple_name(DIM.out, array)
            yield Access(array, kind != "read", relation, certain=kind != "may_write")

    def _array_number(self, parts: list[Matrix]) -> int:
        """The value at which an equation holds the first output dimension."""
        numbers: set[int | None] = set()
        for part in parts:
            rows = part.rows if _columns(self.words, part).outputs else []
            fixing = [row for row in rows if not row[0] and row[1] and not any(row[2:-1]) and not row[-1] % row[1]]
            numbers.add(-fixing[0][-1] // fixing[0][1] if fixing else None)
        number = numbers.pop()
        if numbers or number is None or not 0 <= number < 10**18:
            raise self.words.error(
                "the first output dimension of an access must equal one array's number", parts[0].line
            )
        return number
