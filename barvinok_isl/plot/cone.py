"""The picture of a vertex cone as a signed sum of unimodular cones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import TYPE_CHECKING

import islpy as isl

from .._support.vectors import show_vector
from ..errors import InputError
from ..planar.fan import Normal, Point, UnimodularCone, cross, inward_normal, level, unimodular_path
from .canvas import BLUE, GREEN, RED, Canvas, new_figure
from .regions import Window, convex_parts, far_outline
from .subjects import Subject, plane_set

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = 2.5
_PER_ROW = 4
_MOST_CONES = 23


def draw_cone(subject: Subject, vertex: Point | None = None) -> Figure:
    """A figure of the cone at a vertex of a convex set, then of its terms."""
    normals = _vertex_normals(plane_set(subject))
    if vertex is None:
        vertex = max(normals, key=lambda corner: cross(*normals[corner]))
    if vertex not in normals:
        raise InputError(f"{show_vector(vertex)} is not one of the vertices {', '.join(map(show_vector, normals))}")
    cones = [UnimodularCone(vertex, *pair) for pair in pairwise(unimodular_path(*normals[vertex]))]
    if len(cones) > _MOST_CONES:
        raise InputError(f"this vertex has {len(cones)} cones, and a picture holds {_MOST_CONES}")

    (a, b), (c, d) = normals[vertex]
    reach = min(max(map(abs, (a, b, c, d, 3))) + 1, 15)
    window = Window(vertex[0] - reach, vertex[0] + reach, vertex[1] - reach, vertex[1] + reach).checked()
    rows, columns = math.ceil((len(cones) + 1) / _PER_ROW), min(len(cones) + 1, _PER_ROW)
    figure = new_figure(_INCHES * columns, (_INCHES + 0.35) * rows)

    def panel(number: int, sides: Sequence[Normal], rays: Sequence[Normal], colour: str, title: str) -> None:
        canvas = Canvas(figure.add_subplot(rows, columns, number), window, _INCHES - 0.4)
        canvas.shade([(-level(normal, vertex), *normal) for normal in sides], colour)
        lattice = product(window.columns(), window.rows())
        canvas.dots([p for p in lattice if all(level(side, p) >= level(side, vertex) for side in sides)], colour)
        for x, y in rays:
            canvas.arrow(vertex, (vertex[0] + x, vertex[1] + y))
        canvas.title(f"{title}\nrays {show_vector(rays[0])}, {show_vector(rays[1])}")

    heading = f"index {cross(*normals[vertex])} at {show_vector(vertex)}"
    panel(1, normals[vertex], [(d, -c), (-b, a)], BLUE, heading)
    for index, cone in enumerate(cones):
        sign, colour = ("+", GREEN) if cone.sign > 0 else ("\u2212", RED)
        panel(index + 2, cone[1:], cone.rays, colour, f"{sign} cone {index + 1}")
    figure.supxlabel("The blue cone is the signed sum of the others, up to cones that hold a line.", fontsize=9)
    return figure


def _vertex_normals(points: isl.Set) -> dict[Point, tuple[Normal, Normal]]:
    """The inward normals of the two sides at each vertex, counter-clockwise."""
    parts = convex_parts(points.coalesce())
    if len(parts) > 1 or not points.remove_divs().is_equal(points):
        raise InputError("a cone is drawn for a convex set, without unions, floors or strides")
    outline, is_vertex = far_outline(parts[0]) if parts else ([], [])
    if len(outline) < 3 or not any(is_vertex):
        raise InputError("a cone is drawn at a vertex of a set with an area, and this set has none")
    sides = [inward_normal(outline[i - 1], corner) for i, corner in enumerate(outline)]
    return {corner: (sides[i], sides[(i + 1) % len(sides)]) for i, corner in enumerate(outline) if is_vertex[i]}
