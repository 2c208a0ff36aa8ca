"""The denominators of a polytope's vertices, or multiples of them where the vertices are too many to list.

A vertex solves a square system of rows. If these have whole constants, its denominator divides their determinant, and
rows that bound one variable drop out of that. Twenty digits with a given sum have 184,756 vertices, but only the
determinant 1. See Schrijver, Theory of Linear and Integer Programming (1986), chapter 19, for total unimodularity.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from flint import fmpz_mat

from ..._support.control import checkpoint
from ..._support.shortcuts import Shortcut
from ..._support.vectors import Vector
from ...geometry.lattice import rank
from ...geometry.polytope import Polytope

MOST_VALUES = 4000
"""Counts to interpolate from, dim + 1 for each residue. Tables take from a millisecond to a second for each."""

_MANY_DIMENSIONS = 8
_MANY_EXTRA_WALLS = 10  # With so many more walls than dimensions, the vertices are often thousands.
_MANY_VERTICES = 1000
_MOST_MINORS = 50_000  # a few tenths of a second

_UNLISTED = Shortcut("ehrhart: denominators from minors", "each vertex's denominator divides one of those found")


def vertex_denominators(polytope: Polytope, tight: Sequence[int], stride: int) -> tuple[Counter[int], bool]:
    """How many vertices of `stride` * `polytope` have each denominator, and whether the vertices are many.

    `tight` numbers the inequalities that are equations. Many vertices may not be listed: then the result has
    multiples of the denominators, each counted dim + 1 times, which is all that one simplex can use.
    """
    dim = polytope.dim - rank([*polytope.equations, *(polytope.inequalities[i] for i in tight)])
    multiples: set[int] = set()
    if dim >= _MANY_DIMENSIONS and len(polytope.inequalities) - len(tight) >= dim + _MANY_EXTRA_WALLS:
        rows = [(c * stride, *a) for c, *a in (*polytope.inequalities, *polytope.equations)]
        multiples = denominator_multiples(rows) or multiples
    if _UNLISTED.when(bool(multiples) and math.lcm(*multiples) * (dim + 1) <= MOST_VALUES):
        return Counter(dict.fromkeys(multiples, dim + 1)), True
    listed = Counter(math.lcm(*((x * stride).denominator for x in vertex)) for vertex in polytope.vertices)
    return listed, dim >= _MANY_DIMENSIONS and listed.total() >= _MANY_VERTICES


def denominator_multiples(rows: Iterable[Vector]) -> set[int] | None:
    """Numbers such that the denominator of each vertex divides one. None if there are too many minors to try.

    >>> denominator_multiples([(0, 1, 0), (0, 0, 1), (1, -1, 0), (7, -2, -3)])
    {1, 2, 3}
    """
    scale, normals = 1, []
    for constant, *normal in rows:
        if common := math.gcd(*normal):
            scale = math.lcm(scale, common // math.gcd(common, constant))
            normals.append(tuple(a // common for a in normal))
    matrix = _essential(normals)
    found = _by_pattern(matrix) or _by_pattern(_transposed(matrix)) or _minors(_essential(_transposed(matrix)))
    return found and {scale * each for each in found}


def _essential(rows: Iterable[Vector]) -> list[Vector]:
    """Without unit rows, repeats and negatives, which give no new minors."""
    signed = (max(row, tuple(-a for a in row)) for row in rows if sum(map(abs, row)) > 1)
    return list(dict.fromkeys(signed))


def _transposed(rows: Sequence[Vector]) -> list[Vector]:
    return list(zip(*rows, strict=True))


def _by_pattern(rows: Sequence[Vector]) -> set[int] | None:
    """For runs of ones, and for the edges of a graph with signs, whose square submatrices have inverses in halves."""
    entries = [[(column, a) for column, a in enumerate(row) if a] for row in rows]
    if any(abs(a) > 1 for row in entries for _, a in row):
        return None
    if all(row[-1][0] - row[0][0] + 1 == abs(sum(a for _, a in row)) for row in entries if row):
        return {1}
    if any(len(row) > 2 for row in entries):
        return None
    return {1} if _is_balanced([row for row in entries if len(row) == 2]) else {2}


def _is_balanced(edges: Iterable[Sequence[tuple[int, int]]]) -> bool:
    """Whether negating some columns leaves a 1 and a -1 in each row, which makes the matrix totally unimodular."""
    neighbours = defaultdict(list)
    for (first, a), (second, b) in edges:
        neighbours[first].append((second, -a * b))
        neighbours[second].append((first, -a * b))
    signs: dict[int, int] = {}
    for start in neighbours:
        pending = [] if start in signs else [(start, 1)]
        while pending:
            column, sign = pending.pop()
            if column not in signs:
                signs[column] = sign
                pending += [(other, sign * factor) for other, factor in neighbours[column]]
            elif signs[column] != sign:
                return False
    return True


def _minors(rows: Sequence[Vector]) -> set[int] | None:
    """The absolute values of the square submatrices' determinants, but 0."""
    width = len(rows[0]) if rows else 0
    if math.comb(len(rows) + width, width) > _MOST_MINORS:
        return None
    found = {1}
    for size in range(1, min(len(rows), width) + 1):
        for chosen in combinations(rows, size):
            checkpoint()
            found.update(
                abs(int(fmpz_mat([*map(list, part)]).det())) for part in combinations(_transposed(chosen), size)
            )
    return found - {0}
