"""Generating functions of general integer sets: unions, strides, floors and existential variables."""

from __future__ import annotations

from collections.abc import Iterator

import islpy as isl

from .._support import limits
from .._support.control import checkpoint
from .._support.conversions import int_from_val
from .._support.vectors import Vector, negated
from ..errors import InputError, UnboundedError
from .brion import polytope_gen_func
from .cone import Cone
from .genfunc import GenFunc
from .isl_sets import as_set, names_of, rows_of
from .lattice import rank
from .polytope import Polytope
from .substitution import RationalTerm

_DIM = isl.dim_type


def set_gen_func(points: isl.BasicSet | isl.Set | isl.UnionSet) -> GenFunc:
    """The sum of x^p over the points p of an islpy set without parameters.

    >>> print(set_gen_func(isl.Set("{ [i] : i = 1 or (i >= 10 and i mod 5 = 0) }")))
    i + i^10/(1 - i^5)
    """
    points = as_set(points).drop_unused_params()
    if parameters := points.get_var_names(_DIM.param):
        raise InputError(f"a generating function needs values for the parameters {', '.join(map(str, parameters))}")
    dim = points.dim(_DIM.set)
    terms: list[RationalTerm] = []
    rays: list[Vector] = []
    for piece in points.compute_divs().make_disjoint().get_basic_sets():
        lifted, remainders = _lift(piece)
        if found := list(_projected_terms(lifted, remainders, dim)):
            terms += found
            rays += [ray[:dim] for ray in lifted.rays]
    if rank(Cone(rays, d=dim).dual().rays) < dim:
        raise UnboundedError("the set is unbounded in opposite directions, so its series converges nowhere")
    return GenFunc.from_terms(terms, names=names_of(points))


def _lift(piece: isl.BasicSet) -> tuple[Polytope, list[tuple[Vector, int]]]:
    """The piece with a variable q for each floor(e/m) in it, and for each the remainder e - m*q as a row, and m."""
    dim, floors = piece.dim(_DIM.set), piece.dim(_DIM.div)
    columns = (_DIM.cst, _DIM.set, _DIM.div, _DIM.param)
    inequalities = rows_of(piece.inequalities_matrix(*columns))
    remainders = []
    for i in range(floors):
        quotient = piece.get_div(i)
        divisor = quotient.get_denominator_val()
        values = [quotient.get_constant_val()]
        values += [quotient.get_coefficient_val(_DIM.in_, j) for j in range(dim)]
        values += [quotient.get_coefficient_val(_DIM.div, j) for j in range(i)]
        modulus = int_from_val(divisor)
        row = (*(int_from_val(value.mul(divisor)) for value in values), -modulus, *[0] * (floors - i - 1))
        inequalities += [row, (modulus - 1 - row[0], *negated(row[1:]))]
        remainders.append((row, modulus))
    return Polytope(inequalities, rows_of(piece.equalities_matrix(*columns)), dim + floors), remainders


def _projected_terms(
    lifted: Polytope, remainders: list[tuple[Vector, int]], dim: int, classes: int = 1
) -> Iterator[RationalTerm]:
    """The terms of `lifted` with 1 put for the variables of the floors, which the first `dim` variables determine.

    That makes a denominator zero if its exponent moves the floors alone. No exponent can once all the remainders are
    fixed, so then the polytope is cut into the residue classes of one floor after another.
    """
    function = polytope_gen_func(lifted)
    if all(any(factor[:dim]) for factors in function.den_exps for factor in factors):
        yield from ((sign, point[:dim], [factor[:dim] for factor in factors]) for sign, point, factors in function)
        return
    (row, modulus), *others = remainders
    normals = [equation[1:] for equation in lifted.equations]
    if rank([*normals, row[1:]]) == rank(normals):  # A stride has fixed this remainder already.
        yield from _projected_terms(lifted, others, dim, classes)
        return
    limits.enforce("residue_classes", classes * modulus, "the number of residue classes of the set's floors")
    for residue in range(modulus):
        checkpoint()
        part = Polytope(lifted.inequalities, [*lifted.equations, (row[0] - residue, *row[1:])])
        yield from _projected_terms(part, others, dim, classes * modulus)
