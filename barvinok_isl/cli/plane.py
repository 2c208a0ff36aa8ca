"""The commands `polygon`, `floor-sum`, `circle`, `hyperbola` and `diameter`."""

from __future__ import annotations

import argparse
import os
import re

from .. import plane
from .._support.numerals import excerpt, parse_integer, parse_number
from .._support.vectors import Rational
from ..errors import InputError, ParseError
from ..planar.fan import Point
from ..plane.diameter import METRICS
from . import options, output


def configure_polygon(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s 0,0 100,0 0,100/3\n  %(prog)s 0,0 100,0 0,100/3 --weight 'x^2*y + 7'\n"
        "  %(prog)s points.txt --hull --ehrhart"
    )
    parser.add_argument(
        "vertices", nargs="+", metavar="X,Y", help="the vertices in order, or a file with one on each line, or -"
    )
    parser.add_argument("--hull", action="store_true", help="take the convex hull of the points, in any order")
    parser.add_argument("--weight", metavar="POLYNOMIAL", help="sum this polynomial in x and y")
    result = parser.add_mutually_exclusive_group()
    result.add_argument("--dilate", metavar="T", help="first multiply the vertices by this number")
    result.add_argument("--ehrhart", action="store_true", help="print the result for t times the polygon, for all t")
    result.add_argument("--coefficient", metavar="I", help="print only the coefficient of t^I in that formula")


def run_polygon(args: argparse.Namespace) -> None:
    points = _read_points(args.vertices)
    if args.dilate is not None:
        factor = parse_number(args.dilate)
        points = [(factor * x, factor * y) for x, y in points]
    wants_formula = args.ehrhart or args.coefficient is not None
    if args.weight is None and not wants_formula:
        count = plane.count_polygon(plane.convex_hull(points) if args.hull else points)
        output.emit(args, count, {"count": count})
        return
    if not args.hull:
        _require_convex(points)
    if wants_formula:
        function = plane.ehrhart_polygon(points, 1 if args.weight is None else args.weight)
        text = str(function if args.ehrhart else function.coefficient(_integer("--coefficient", args.coefficient)))
        output.emit(args, text, {"formula": text, "period": function.period})
    else:
        total = plane.sum_polygon(points, args.weight)
        output.emit(args, total, {"value": total})


def configure_floor_sum(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s 10^18 7 -3 5"
    for name, meaning in zip("nmab", ("number of terms", "divisor", "step", "first dividend"), strict=True):
        parser.add_argument(name, help=f"the {meaning}")


def run_floor_sum(args: argparse.Namespace) -> None:
    total = plane.floor_sum(*(_integer(name, getattr(args, name)) for name in "nmab"))
    output.emit(args, total, {"value": total})


def configure_circle(parser: argparse.ArgumentParser) -> None:
    _configure_conic(parser, "the square of the radius")


def run_circle(args: argparse.Namespace) -> None:
    _run_conic(args, "circle")


def configure_hyperbola(parser: argparse.ArgumentParser) -> None:
    _configure_conic(parser, "the largest product")


def run_hyperbola(args: argparse.Namespace) -> None:
    _run_conic(args, "hyperbola")


def configure_diameter(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s 2 --metric manhattan --grid 3x3\n  %(prog)s 10^9 --metric chebyshev --modulus 10^9+7"
    )
    parser.add_argument("d", help="the diameter")
    parser.add_argument("--metric", choices=METRICS, required=True, help="|dx| + |dy|, or the larger of the two")
    parser.add_argument("--grid", metavar="UxV", help="count subsets of U by V points (default: up to translation)")
    parser.add_argument("--modulus", metavar="M", help="print the count modulo M")


def run_diameter(args: argparse.Namespace) -> None:
    grid = None
    if args.grid is not None:
        sides = re.split("[xX\u00d7,]", args.grid)
        if len(sides) != 2:
            raise InputError(f"--grid takes two sides, such as 5x4, not {excerpt(args.grid)}")
        grid = _integer("--grid", sides[0]), _integer("--grid", sides[1])
    modulus = None if args.modulus is None else _integer("--modulus", args.modulus)
    count = plane.diameter_sets(_integer("d", args.d), args.metric, grid=grid, modulus=modulus)
    output.emit(args, count, {"count": count})


def _configure_conic(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.epilog = "example:\n  %(prog)s 10^21"
    parser.add_argument("n", help=f"{meaning}, such as 1_000_000, 10^24 or 1e24")
    options.add_threads(parser)
    options.add_scheduler(parser)


def _run_conic(args: argparse.Namespace, name: str) -> None:
    n = _integer("n", args.n)
    with options.executor(args) as executor:
        count = getattr(plane, name)(n, executor=executor)
    output.emit(args, count, {"count": count})


def _integer(name: str, text: str) -> int:
    try:
        return parse_integer(text)
    except ParseError as error:
        raise InputError(f"{name}: {error}") from None


def _read_points(arguments: list[str]) -> list[Point]:
    """The points that the arguments are, or that the file they name holds."""
    from ..formats.point_tables import read_points

    text, source = "\n".join(arguments), None
    if len(arguments) == 1 and (os.path.exists(text) or not re.search(r"\d\s*[, ]", text)):
        text, source = options.argument_text(text)
    return read_points(text, source)


def _require_convex(points: list[Point]) -> None:
    """Sums are over the convex hull, which must not silently replace an outline."""
    try:
        plane.count_polygon(points)
    except InputError as error:
        raise InputError(f"{error}; add --hull to take the convex hull") from None
    if abs(_twice_area(points)) != _twice_area(plane.convex_hull(points)):
        raise InputError("sums and formulas need a convex polygon; add --hull to take the convex hull")


def _twice_area(points: list[Point]) -> Rational:
    return sum(x * v - y * u for (x, y), (u, v) in zip(points, points[1:] + points[:1], strict=True))
