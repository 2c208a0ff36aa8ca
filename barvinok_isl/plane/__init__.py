"""Fast exact counts in the plane: under lines, in polygons, in circles, under hyperbolas, and sets by diameter.

>>> from barvinok_isl import plane
>>> plane.count_polygon([(0, 0), (100, 0), (0, "100/3")]), plane.circle(10**12)
(1751, 3141592649625)
"""

from .bernoulli import PeriodicCoefficient
from .conics import circle, hyperbola
from .diameter import diameter_sets
from .ehrhart import PolygonEhrhart, ehrhart_polygon
from .hull_walk import HullEdge, count_under_curve, walk_hull
from .polygon import convex_hull, count_polygon, floor_sum, sum_polygon

__all__ = [
    "HullEdge",
    "PeriodicCoefficient",
    "PolygonEhrhart",
    "circle",
    "convex_hull",
    "count_polygon",
    "count_under_curve",
    "diameter_sets",
    "ehrhart_polygon",
    "floor_sum",
    "hyperbola",
    "sum_polygon",
    "walk_hull",
]
