"""A cone as a signed sum of unimodular cones, up to cones of lower dimension.

Triangulation follows Lee and Santos, "Subdivisions and triangulations of polytopes", and the signed decomposition
De Loera, Hemmecke, Tauzer and Yoshida, "Effective lattice point counting in rational convex polytopes".
"""

from __future__ import annotations

from collections.abc import Iterator

from .._support.control import checkpoint
from .._support.vectors import dot, primitive, unit_vector
from ..errors import InputError
from .cone import Cone, short_vector
from .hulls import cone_generators
from .lattice import rank


def triangulate(cone: Cone) -> list[Cone]:
    """Simplicial cones on the primitive rays of `cone` that cover it and meet only in common faces.

    >>> triangulate(Cone([(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)]))
    [Cone([(1, 0, 1), (0, 1, 1), (-1, 0, 1)]), Cone([(1, 0, 1), (-1, 0, 1), (0, -1, 1)])]
    """
    rays = list(dict.fromkeys(primitive(ray) for ray in cone.rays if any(ray)))
    dim = rank(rays)
    if len(rays) == dim:
        return [cone.with_rays(rays)]
    # Lift each ray by its sum of squares. With the upward direction added, the lower facets are those without it.
    lifted = [(*ray, dot(ray, ray)) for ray in rays] + [unit_vector(cone.d, cone.d + 1)]
    facets = cone_generators(lifted, (), cone.d + 1).tight
    cells = [facet for facet in facets if len(rays) not in facet]
    simplices = sorted(sorted(simplex) for cell in cells for simplex in _pull(cell, dim, facets))
    return [cone.with_rays([rays[i] for i in simplex]) for simplex in simplices]


def _pull(cell: frozenset[int], dim: int, facets: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Triangulate a cell that the lift left flat, as if ray i were lowered by eps^i.

    Its first ray is joined to each side without that ray. All cells use one order, so neighbours agree.
    """
    pending = [(frozenset[int](), cell)]
    while pending:
        checkpoint()
        apexes, face = pending.pop()
        if len(apexes) + len(face) == dim:
            yield apexes | face
            continue
        apex = min(face)
        parts = {face & facet for facet in facets} - {face}
        sides = [part for part in parts if apex not in part and not any(part < other for other in parts)]
        pending += [(apexes | {apex}, side) for side in sides]


def unimodular_decomp(cone: Cone) -> list[Cone]:
    """Signed unimodular cones that add up to the full-dimensional `cone`, except on their boundaries.

    >>> unimodular_decomp(Cone([(1, 0), (1, 5)]))
    [Cone([(1, 0), (0, 1)]), Cone([(0, 1), (1, 5)], sign=-1)]
    """
    return [part for simplex in triangulate(cone) for part in unimodular_decomp_simplicial(simplex)]


def unimodular_decomp_simplicial(cone: Cone) -> list[Cone]:
    """`unimodular_decomp` of a cone whose rays are a basis of the space.

    >>> len(unimodular_decomp_simplicial(Cone([(1, 0), (1, 10**100)])))
    2
    """
    if not cone.get_index():
        raise InputError(f"a cone to decompose needs {cone.d} independent rays in dimension {cone.d}")
    pending, unimodular = [cone.with_rays([primitive(ray) for ray in cone.rays])], []
    while pending:
        checkpoint()
        cone = pending.pop()
        if cone.get_index() == 1:
            unimodular.append(cone)
            continue
        # Putting w = sum of l_i * ray_i in place of ray i multiplies the index by |l_i| and the sign by that of l_i.
        vector, weights = short_vector(cone.rays)
        for i, weight in enumerate(weights):
            if weight:
                pending.append(cone.with_rays([*cone.rays[:i], vector, *cone.rays[i + 1 :]], 1 if weight > 0 else -1))
    return unimodular
