"""A polytope as a product of polytopes on disjoint sets of variables. A cube has 2^d vertices, but its factors two."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._support.vectors import Vector
from ..geometry.polytope import Polytope


class Factor(NamedTuple):
    """`variables` and `inequalities` are the positions, in the whole polytope, of those of this one."""

    polytope: Polytope
    variables: list[int]
    inequalities: list[int]


def factors(polytope: Polytope) -> list[Factor]:
    """The finest such product. If it has several factors, the first has no variable, and the rows without any."""
    blocks = [{i} for i in range(polytope.dim)]
    for row in (*polytope.inequalities, *polytope.equations):
        if len(blocks) == 1:
            break
        touched = [block for block in blocks if any(row[i + 1] for i in block)]
        if len(touched) > 1:
            blocks = [block for block in blocks if block not in touched] + [set().union(*touched)]
    if len(blocks) <= 1:
        return [Factor(polytope, list(range(polytope.dim)), list(range(len(polytope.inequalities))))]
    found = []
    for block in [[], *map(sorted, blocks)]:
        inequalities, equations = _rows_on(polytope.inequalities, block), _rows_on(polytope.equations, block)
        found.append(Factor(Polytope(inequalities.values(), equations.values(), len(block)), block, list(inequalities)))
    return found


def _rows_on(rows: Sequence[Vector], block: list[int]) -> dict[int, list[int]]:
    return {
        number: [row[0], *(row[i + 1] for i in block)]
        for number, row in enumerate(rows)
        if (any(row[i + 1] for i in block) if block else not any(row[1:]))
    }
