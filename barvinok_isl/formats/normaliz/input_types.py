"""Normaliz's input types: the length of their rows, and which of them go together."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..words import Row, Words

# The columns of each type, less the dimension of the ambient space.
MATRIX_TYPES = {
    "polytope": -1,
    "rees_algebra": -1,
    "cone": 0,
    "cone_and_lattice": 0,
    "subspace": 0,
    "vertices": 1,
    "polyhedron": 1,
    "lattice": 0,
    "rational_lattice": 0,
    "saturation": 0,
    "inequalities": 0,
    "equations": 0,
    "congruences": 1,
    "excluded_faces": 0,
    "strict_inequalities": 0,
    "inhom_inequalities": 1,
    "inhom_equations": 1,
    "inhom_congruences": 2,
    "inhom_excluded_faces": 1,
    "support_hyperplanes": 0,
    "hilbert_basis_rec_cone": 1,
}
VECTOR_TYPES = (
    "grading",
    "dehomogenization",
    "signs",
    "strict_signs",
    "offset",
    "rational_offset",
    "projection_coordinates",
)
# Older names, and the names for data that an earlier run computed.
SYNONYMS = {
    "integral_closure": "cone",
    "normalization": "cone_and_lattice",
    "extreme_rays": "cone",
    "maximal_subspace": "subspace",
    "generated_lattice": "lattice",
}
INTEGER_TYPES = (
    "rees_algebra",
    "cone_and_lattice",
    "lattice",
    "congruences",
    "strict_inequalities",
    "inhom_congruences",
    "grading",
    "dehomogenization",
    "offset",
)
INHOMOGENEOUS_TYPES = (
    "vertices",
    "polyhedron",
    "offset",
    "rational_offset",
    "strict_inequalities",
    "strict_signs",
    "inhom_inequalities",
    "inhom_equations",
    "inhom_congruences",
    "inhom_excluded_faces",
)
_NOT_A_POLYTOPE = "it describes a monoid or an ideal, not the lattice points of a polyhedron"
UNSUPPORTED = {
    **dict.fromkeys(("monoid", "lattice_ideal", "toric_ideal", "normal_toric_ideal"), _NOT_A_POLYTOPE),
    **dict.fromkeys(("number_field", "scale"), "coordinates must be rational"),
    **dict.fromkeys(
        ("polynomial_equations", "polynomial_inequalities", "fusion_type", "fusion_type_for_partition"),
        "constraints must be linear",
    ),
    **dict.fromkeys(
        (f"add_{kind}" for kind in MATRIX_TYPES), "it changes a cone after a first run; list its rows with the others"
    ),
    "open_facets": "it describes an unbounded cone; use excluded_faces",
}

_CONE_GENERATORS = ("polytope", "rees_algebra", "cone", "cone_and_lattice", "polyhedron")
_LATTICE_GENERATORS = ("cone_and_lattice", "lattice", "rational_lattice", "saturation")
_NEEDING_INTEGER_POINTS = (
    *(kind for kind in INTEGER_TYPES if kind not in ("grading", "dehomogenization")),
    "strict_signs",
)
# No type on the left goes with another type on its right.
_RIVALS = (
    (_CONE_GENERATORS, _CONE_GENERATORS),
    (_LATTICE_GENERATORS, _LATTICE_GENERATORS),
    (("polytope",), ("grading",)),
    (("polytope", "rees_algebra", "polyhedron"), ("subspace",)),
    (("polytope", "rees_algebra", "dehomogenization"), ("dehomogenization", *INHOMOGENEOUS_TYPES)),
    (("rational_lattice", "rational_offset"), _NEEDING_INTEGER_POINTS),
)


class Block(NamedTuple):
    """All rows of one input type, and the line where it first appears."""

    rows: list[Row]
    line: int


def check(blocks: Mapping[str, Block], words: Words) -> None:
    """Refuse what Normaliz refuses."""
    if not blocks:
        raise words.error("the file describes nothing: it has no input type")
    for kinds, rivals in _RIVALS:
        for kind, rival in ((kind, rival) for kind in kinds for rival in rivals if kind != rival):
            if kind in blocks and rival in blocks:
                line = max(blocks[kind].line, blocks[rival].line)
                raise words.error(f"{kind} cannot be combined with {rival}", line)
    for kind, (rows, line) in blocks.items():
        if kind in VECTOR_TYPES and not kind.endswith("signs") and len(rows) != 1:
            raise words.error(f"there must be exactly one {kind}", line)
        if kind.endswith("signs") and any(sign not in (-1, 0, 1) for row in rows for sign in row):
            raise words.error(f"{kind} must be -1, 0 or 1", line)
        if kind.endswith("congruences") and not all(row[-1] for row in rows):
            raise words.error("a congruence has the modulus 0", line)
        if kind == "vertices" and any(row[-1] <= 0 for row in rows):
            raise words.error("the last entry of a vertex is its denominator, and must be positive", line)
        if kind == "polyhedron" and any(row[-1] < 0 for row in rows):
            raise words.error("the last entry of a row of polyhedron is a denominator, or 0 for a ray", line)
