"""PolyLib's files, as the programs of barvinok read them.

A matrix or a union of matrices comes first. Then nothing, a context matrix over the parameters, or the lines
"E n" and "P m" for the numbers of existential variables and of parameters. Then the parameters' names.
"""

from __future__ import annotations

import islpy as isl

from .._support.vectors import variable_names
from ..geometry.polytope import Polytope
from ..presburger.combining import unite
from . import matrices, polyhedra
from .detection import is_vertices_mark
from .matrices import DIM, Columns, Matrix
from .parts import Parts
from .words import Words, is_number, leading_numbers


def read(text: str, source: str | None) -> Polytope | isl.Set:
    words = Words(text, source)
    words.skip_title()
    generators = any(is_vertices_mark(words.split(line)) for line in words.lines[: words.line])
    union = matrices.read_union(words, "the matrix", may_be_empty=True)
    if not union:
        # This is how isl writes an empty set, without its dimension.
        if is_number(words.peek()):
            raise words.error("a union of no parts should end the file", words.line)
        return Polytope([(-1,)])
    if generators:
        union = [_from_generators(words, matrix) for matrix in union]
    first = union[0]
    local, parameters, context = _read_split(words, first)
    layouts = [_columns(words, matrix, local, parameters) for matrix in union]
    names = _read_names(words, parameters)
    variables = layouts[0].outputs
    for matrix, columns in zip(union, layouts, strict=True):
        if columns.outputs != variables:
            raise words.error(f"this part has {columns.outputs} variables, but the first has {variables}", matrix.line)
    if len(union) == 1 and variables == first.variables and (context is None or not context.variables):
        # A context without variables is true or false, and must not cost the polytope its rational vertices.
        false = [(1, *(0,) * variables, -1) for flag, c in (context.rows if context else ()) if (c < 0 if flag else c)]
        return matrices.polytope_of([*first.rows, *false], variables)
    result = unite(matrices.relation(m.rows, columns).range() for m, columns in zip(union, layouts, strict=True))
    result = matrices.named(matrices.named(result, DIM.param, names), DIM.set, variable_names(None, variables))
    if context is None:
        return result
    allowed = matrices.points(context.rows, 0, context.variables - parameters, parameters)
    return result.intersect_params(matrices.named(allowed, DIM.param, names).params())


def _from_generators(words: Words, matrix: Matrix) -> Matrix:
    """The hull of rows (1, point, denominator), (1, ray, 0) and (0, line, 0)."""
    if any(row[-1] < 0 for row in matrix.rows):
        raise words.error("a vertex of this matrix has a negative denominator", matrix.line)
    linear = [i for i, row in enumerate(matrix.rows) if not row[0]]
    hull = polyhedra.from_generators([(row[-1], *row[1:-1]) for row in matrix.rows], linear, matrix.variables)
    return matrix._replace(rows=matrices.flagged_rows(hull))


def _marker(words: Words) -> str | None:
    """Read the letter of a line "E n" or "P n", if that comes next."""
    line = words.ahead
    if len(line) > 1 and words.peek() in ("e", "p") and is_number(line[1]):
        return words.take().upper()
    return None


def _read_split(words: Words, first: Matrix) -> tuple[int, int, Matrix | None]:
    """The numbers of existential variables and of parameters, and the context if there is one."""
    stated: dict[str, int] = {}
    start = words.line if words.peek() else None
    while words.peek() and "P" not in stated and not is_number(words.peek()):
        if (letter := _marker(words)) is None:
            words.take_line()
            continue
        stated[letter] = words.count(f"a number after {letter}")
        words.finish_line()
    if "E" in stated and "P" not in stated:
        raise words.unexpected("the line 'P n' with the number of parameters")
    if stated:
        return stated.get("E", 0), stated["P"], None
    if not words.peek():
        parameters = first.columns.parameters if first.columns else 0
        if start is not None:
            words.rewind(start)  # What was passed as remarks may be the names.
        if not parameters and words.peek() in ("linearity", "nonnegative"):
            raise words.error(f"{words.peek()} belongs to LattE's format, not to PolyLib's", words.line)
        return 0, parameters, None
    if len(leading_numbers(words.ahead)) == first.variables + 2 not in (2, 6):
        words.end_matrix(len(first.rows))
    context = matrices.read_matrix(words, "the context")
    return 0, context.variables - (context.columns.local if context.columns else 0), context


def _read_names(words: Words, parameters: int) -> list[str]:
    line = words.ahead
    if line and leading_numbers(line) == line:
        raise words.error("these numbers belong to no matrix; check the sizes above", words.line)
    given = words.take_line()[:parameters]
    # Titles often stand where the names would.
    are_names = all(name.rstrip("'").isidentifier() for name in given)
    return matrices.parameter_names(words, given if are_names else [], parameters, "P")


def _columns(words: Words, matrix: Matrix, local: int, parameters: int) -> Columns:
    stated = matrix.columns or Columns(matrix.variables, 0, 0, 0)
    if stated.inputs:
        raise words.error("this matrix is a relation, not a set: it has input dimensions", matrix.line)
    if (stated.local or stated.parameters) and (local or stated.parameters != parameters):
        raise words.error("this header and the lines after the matrix divide the columns differently", matrix.line)
    local += stated.local
    if local + parameters > matrix.variables:
        raise words.error(
            f"this matrix has {matrix.variables} variables, too few for its parameters and existential variables",
            matrix.line,
        )
    return Columns(matrix.variables - local - parameters, 0, local, parameters)


def write(parts: Parts) -> str:
    width = parts.variables + parts.local + len(parts.parameters) + 2
    text = f"{len(parts.matrices)}\n" if len(parts.matrices) > 1 else ""
    text += "".join(f"{len(rows)} {width}\n{matrices.rows_text(rows)}\n" for rows in parts.matrices)
    text += f"E {parts.local}\nP {len(parts.parameters)}\n" if parts.local else f"0 {len(parts.parameters) + 2}\n"
    return text + (" ".join(parts.parameters) + "\n" if parts.parameters else "")
