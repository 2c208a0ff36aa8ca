"""Summands as few, short, disjoint pieces."""

from __future__ import annotations

from collections.abc import Sequence

from ..._kernel._count import Atoms, Cell
from ..._support import control
from ...quasipolynomial.results import Piece
from .periodic import without_cancelling_floors
from .rings import Polynomial, columns_of, ring, total
from .summands import Summand


class _Part:
    """A cell with a polynomial, which is simplified by what is constant or affine on the cell."""

    __slots__ = ("cell", "flat", "polynomial", "text")

    def __init__(self, atoms: Atoms, cell: Cell, polynomial: Polynomial) -> None:
        self.cell, self.flat = cell, cell.flat
        self.polynomial = _restricted(atoms, cell, polynomial)
        self.text = str(self.polynomial)


def simplest_pieces(atoms: Atoms, summands: Sequence[Summand]) -> list[Piece]:
    """Each piece has its own polynomial, which is not zero."""
    if len(summands) == 1 and not summands[0].factors:
        only = summands[0]
        if not only.lengths and isinstance(only.scale, int) and 0 < only.scale < 2**64:
            return [([only.cell], str(only.scale))]
    cells = [piece for summand in summands for piece in summand.pieces(atoms)]
    if len(summands) > 1:
        cells = _overlaid(atoms, cells)
    # Cells join first under the polynomials as they are: simplifying against each cell would set them apart.
    parts = [_Part(atoms, cell, polynomial) for cell, polynomial in _coalesced(atoms, cells)]
    parts = [part for part in parts if part.text != "0"]
    if len(parts) > 1:
        parts = _absorb_flat_parts(atoms, parts)
    by_text: dict[str, list[Cell]] = {}
    for part in parts:
        by_text.setdefault(part.text, []).append(part.cell)
    return [(atoms.coalesce(group) if len(group) > 1 else group, text) for text, group in by_text.items()]


def _overlaid(atoms: Atoms, pieces: Sequence[tuple[Cell, Polynomial]]) -> list[tuple[Cell, Polynomial]]:
    by_cell: dict[Cell, Polynomial] = {}
    for cell, polynomial in pieces:
        if not polynomial.is_zero():
            by_cell[cell] = by_cell[cell] + polynomial if cell in by_cell else polynomial
    if len(by_cell) < 2:
        return list(by_cell.items())
    polynomials = list(by_cell.values())
    return [(cell, total([polynomials[i] for i in covering])) for cell, covering in atoms.overlay(list(by_cell))]


def _coalesced(atoms: Atoms, pieces: list[tuple[Cell, Polynomial]]) -> list[tuple[Cell, Polynomial]]:
    if len(pieces) < 2:
        return pieces
    groups: dict[str, tuple[Polynomial, list[Cell]]] = {}
    for cell, polynomial in pieces:
        groups.setdefault(str(polynomial), (polynomial, []))[1].append(cell)
    groups.pop("0", None)
    return [
        (cell, polynomial)
        for polynomial, cells in groups.values()
        for cell in (atoms.coalesce(cells) if len(cells) > 1 else cells)
    ]


def _absorb_flat_parts(atoms: Atoms, parts: list[_Part]) -> list[_Part]:
    """A cell with equalities joins a neighbour whose polynomial gives the same values on it."""
    flat = [i for i, part in enumerate(parts) if part.flat]
    if not flat:
        return parts
    flat.sort(key=lambda i: len(parts[i].cell.equalities))
    owner = list(range(len(parts)))
    for i, near in zip(flat, atoms.neighbours([part.cell for part in parts], flat), strict=True):
        part = parts[i]
        for j in near:
            while owner[j] != j:
                j = owner[j]
            other = parts[j]
            if j == i or _restricted(atoms, part.cell, other.polynomial) != part.polynomial:
                continue
            if (both := atoms.join(other.cell, part.cell)) is not None:
                other.cell, owner[i] = both, j
                break
    return [part for i, part in enumerate(parts) if owner[i] == i]


def _restricted(atoms: Atoms, cell: Cell, polynomial: Polynomial) -> Polynomial:
    """An equal polynomial on the cell, without the atoms that are affine in earlier ones there."""
    first = atoms.first_floor
    if atoms.width == first and not cell.flat:
        return polynomial
    control.checkpoint()
    used = columns_of(polynomial)
    floors = [column for column in used if column >= first]
    if used and (floors or cell.flat):
        relations = [relation for relation in atoms.relations(cell, floors) if relation[0] in used]
        if relations:
            polynomial = ring(atoms.width).replace(polynomial, relations)
            floors = [column for column in columns_of(polynomial) if column >= first]
    return without_cancelling_floors(atoms, polynomial, floors) if floors else polynomial
