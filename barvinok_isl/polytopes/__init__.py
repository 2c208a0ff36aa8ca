"""Well-known polytopes, each with a count that owes nothing to Barvinok's algorithm.

>>> from barvinok_isl import count, polytopes
>>> squares = polytopes.magic_square(3, 3 * 10**9)
>>> squares.count, count(squares)
(2000000002000000001, 2000000002000000001)
"""

from .families import cross_polytope, cube, knapsack, simplex
from .reference import ReferencePolytope
from .regions import chebyshev_window, disc_hull, hyperbola_complement, manhattan_window, trapezoid
from .tables import birkhoff, contingency_table, magic_square

__all__ = [
    "ReferencePolytope",
    "birkhoff",
    "chebyshev_window",
    "contingency_table",
    "cross_polytope",
    "cube",
    "disc_hull",
    "hyperbola_complement",
    "knapsack",
    "magic_square",
    "manhattan_window",
    "simplex",
    "trapezoid",
]
