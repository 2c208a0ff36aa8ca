"""CLooG's input: language, context, parameter names, domains, iterator names, and scattering functions."""

from __future__ import annotations

from collections.abc import Sequence

import islpy as isl

from ..errors import ParseError
from ..loops.model import LoopNest, Statement, parameter_names
from ..presburger.combining import unite
from ..text.parse import parse
from . import matrices
from .detection import is_cloog_language
from .matrices import DIM, Columns, Matrix, identifier
from .words import Words, is_numeric, leading_numbers


def read(text: str, source: str | None) -> LoopNest:
    words = Words(text, source)
    while words.peek() and not is_cloog_language(words.ahead):
        words.take_line()
    words.take("the language, c or f")
    words.finish_line()
    context = _read_relation(words, "the context", None, 0).range()
    count = context.dim(DIM.param)
    written = [context.get_dim_name(DIM.param, i) or "" for i in range(count)]
    given = _read_names(words, "parameter", count) or (written if all(written) else [])
    parameters = matrices.parameter_names(words, given, count, "M")
    spellings = [written, parameters]
    domains = []
    for number in range(1, _read_count(words, "the number of statements") + 1):
        domains.append(_read_relation(words, f"the domain of statement {number}", spellings, 0).range())
        if len(leading_numbers(words.ahead)) != 3:
            raise words.unexpected(f"the line '0 0 0' after the domain of statement {number}")
        words.take_line()
    depth = max((domain.dim(DIM.set) for domain in domains), default=0)
    iterators = [identifier(name) for name in _read_names(words, "iterator", depth)] if words.peek() else []
    scatterings = _read_count(words, "the number of scattering functions") if words.peek() else 0
    if scatterings not in (0, len(domains)):
        raise words.error(f"there are {len(domains)} statements, so as many scattering functions or none")
    statements = []
    for number, domain in enumerate(domains, 1):
        name = f"S{number}"
        domain = matrices.named(matrices.named(domain, DIM.param, parameters), DIM.set, iterators)
        schedule = None
        if scatterings:
            schedule = _read_relation(words, f"the scattering of statement {number}", spellings, domain.dim(DIM.set))
            schedule = matrices.named(schedule, DIM.param, parameters).set_tuple_name(DIM.in_, name)
        statements.append(Statement(name, domain.set_tuple_name(name), schedule=schedule))
    return LoopNest(tuple(statements), matrices.named(context, DIM.param, parameters).params(), source=source)


def _read_count(words: Words, what: str) -> int:
    """A number on a line of its own."""
    words.skip_prose()
    if len(leading_numbers(words.ahead)) != 1:
        raise words.unexpected(what)
    count = words.count(what)
    words.finish_line()
    return count


def _read_names(words: Words, kind: str, count: int) -> list[str]:
    """A flag, and if it is set, a line of names."""
    if not _read_count(words, f"0 or 1, for whether {kind} names follow") or not count:
        return []
    if len(words.ahead) < count or any(map(is_numeric, words.ahead[:count])):
        raise words.unexpected(f"{count} {kind} name{'s' * (count > 1)}")
    return words.take_line()[:count]


def _read_relation(words: Words, what: str, spellings: Sequence[Sequence[str]] | None, inputs: int) -> isl.Map:
    """Matrices or isl text. Dimensions that it does not declare as such are, from the last: parameters, inputs.

    `spellings` holds the parameters as the context and as the line of names call them. Without it, all dimensions
    are parameters.
    """
    line = words.line
    parameters = None if spellings is None else len(spellings[0])
    if words.peek().startswith(("{", "[")):
        parts = [_in_order(words, _read_isl_text(words), spellings or (), what, line)]
    else:
        parts = [_from_matrix(matrix) for matrix in matrices.read_union(words, what)]
    parts = [_divided(part, parameters, inputs) for part in parts]
    for part in parts:
        wanted = (parts[0].dim(DIM.param) if parameters is None else parameters, inputs, parts[0].dim(DIM.out))
        if (part.dim(DIM.param), part.dim(DIM.in_), part.dim(DIM.out)) != wanted:
            raise words.error(
                f"the columns of {what} do not fit the parameters, the iterators or its other parts", line
            )
    return unite(parts)


def _in_order(words: Words, relation: isl.Map, spellings: Sequence[Sequence[str]], what: str, line: int) -> isl.Map:
    """`relation` with all parameters in the order of the context. Only wholly other names go by their position."""
    own = parameter_names(relation)
    if not own:
        return relation
    for names in spellings:
        if all(names) and set(own) <= set(names):
            space = matrices.named(matrices.points((), 0, 0, len(names)), DIM.param, names).get_space()
            return relation.align_params(space)
    for names in spellings:
        if any(name in names and names.index(name) != position for position, name in enumerate(own)):
            stray = next(name for name in own if name not in names)
            raise words.error(f"{what} has the parameter {stray}, which is none of {', '.join(names)}", line)
    return relation


def _from_matrix(matrix: Matrix) -> isl.Map:
    return matrices.relation(matrix.rows, matrix.columns or Columns(matrix.variables, 0, 0, 0))


def _divided(relation: isl.Map, parameters: int | None, inputs: int) -> isl.Map:
    outputs = relation.dim(DIM.out)
    if parameters is None:
        return relation.move_dims(DIM.param, relation.dim(DIM.param), DIM.out, 0, outputs)
    if not relation.dim(DIM.param) and parameters <= outputs:
        outputs -= parameters
        relation = relation.move_dims(DIM.param, 0, DIM.out, outputs, parameters)
    if not relation.dim(DIM.in_) and inputs <= outputs:
        relation = relation.move_dims(DIM.in_, 0, DIM.out, outputs - inputs, inputs)
    return relation


def _read_isl_text(words: Words) -> isl.Map:
    first = words.line
    while not any("}" in word for word in words.take_line()):
        if not words.peek():
            raise words.error("this isl text has no closing '}'", first)
    try:
        parsed = parse("\n".join(words.lines[first - 1 : words.last_line]))
    except ParseError as error:
        raise words.error(error.reason, first + (error.line or 1) - 1) from None
    if isinstance(parsed, isl.Set):
        parsed = isl.Map.from_range(isl.Set.from_params(parsed) if parsed.is_params() else parsed)
    if not isinstance(parsed, isl.Map):
        raise words.error("expected a set or a map in one space", first)
    return parsed.flatten().reset_tuple_id(DIM.in_).reset_tuple_id(DIM.out)
