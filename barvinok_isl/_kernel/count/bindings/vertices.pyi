"""From vertices to facets and back, and counts from vertices. A point p/q is the row (q, p), with q > 0."""

from collections.abc import Sequence
from typing import TypeAlias, overload

_Rows: TypeAlias = Sequence[Sequence[int]]
_RaysAndLines: TypeAlias = tuple[list[list[int]], list[list[int]]]

@overload
def cone_generators(inequalities: _Rows, equations: _Rows, width: int) -> _RaysAndLines:
    """The sorted primitive rays, and a basis of the lines, of the cone with rows . x >= 0 and = 0."""

@overload
def cone_generators(inequalities: _Rows, equations: _Rows, width: int, most_rays: int) -> _RaysAndLines | None:
    """None if more rays than that arise on the way."""

def incidences(vectors: _Rows, rows: _Rows) -> list[list[int]]:
    """For each vector, the positions of the rows that are zero on it."""

def vertices_among(points: _Rows, facets: _Rows, dimension: int) -> list[int]:
    """The positions of the vertices, each once, among points whose hull has these facets and this dimension."""

def count_by_lifting(points: _Rows, rows: _Rows, threads: int, most_work: float) -> int | None:
    """The integer points of the hull, which `rows` >= 0 describe. None if more rows would be evaluated than that."""
