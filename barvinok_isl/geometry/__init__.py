"""Barvinok's algorithm step by step, in plain exact Python.

>>> from barvinok_isl.geometry import Polytope, count_integer_points
>>> count_integer_points(Polytope.from_vertices([(0, 0), (100, 0), (0, "100/3")]))
1751
"""

from typing import TYPE_CHECKING

from .._support.lazy import lazy_exports

# Each name is imported on first use: most of them need cdd and flint, which take time to load.
_HOMES = {
    "Cone": "cone",
    "GenFunc": "genfunc",
    "Polytope": "polytope",
    "count_integer_points": "brion",
    "get_non_orth_vector": "substitution",
    "polytope_gen_func": "brion",
    "set_gen_func": "unions",
    "substitute_with_one_vector": "substitution",
    "supporting_cone": "brion",
    "triangulate": "decomposition",
    "unimodular_decomp": "decomposition",
    "unimodular_decomp_simplicial": "decomposition",
    "unimodular_gen_func": "brion",
}

__all__ = [
    "Cone",
    "GenFunc",
    "Polytope",
    "count_integer_points",
    "get_non_orth_vector",
    "polytope_gen_func",
    "set_gen_func",
    "substitute_with_one_vector",
    "supporting_cone",
    "triangulate",
    "unimodular_decomp",
    "unimodular_decomp_simplicial",
    "unimodular_gen_func",
]

if TYPE_CHECKING:
    from .brion import count_integer_points, polytope_gen_func, supporting_cone, unimodular_gen_func
    from .cone import Cone
    from .decomposition import triangulate, unimodular_decomp, unimodular_decomp_simplicial
    from .genfunc import GenFunc
    from .polytope import Polytope
    from .substitution import get_non_orth_vector, substitute_with_one_vector
    from .unions import set_gen_func
else:
    __getattr__, __dir__ = lazy_exports(__name__, _HOMES)
