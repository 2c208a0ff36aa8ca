"""Unions of strided references, whose many cones are added by residues."""

from __future__ import annotations

from random import Random

from ..case import Family, SolvedCase


def strided_references(rng: Random) -> SolvedCase:
    """The elements A[a i + b j + c] of a few references. From some dozens of cones on, they are added by residues."""
    references = [(rng.randint(1, 5), rng.randint(2, 6), rng.randint(0, 4)) for _ in range(rng.randint(1, 3))]
    rows, columns = (rng.randint(0, rng.choice((4, 25))) for _ in range(2))
    elements = {a * i + b * j + c for a, b, c in references for i in range(rows) for j in range(columns)}
    images = (f"(exists i, j : 0 <= i < N and 0 <= j < M and e = {a}i + {b}j + {c})" for a, b, c in references)
    text = f"[N, M] -> {{ [e] : {' or '.join(images)} }}"
    return SolvedCase(text, len(elements), "a list of the elements", ("formula", "card"), {"N": rows, "M": columns})


FAMILIES = [Family("strided references", strided_references, 1)]
