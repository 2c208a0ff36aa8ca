"""The command `ehrhart`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from ..errors import InputError
from . import options, output

if TYPE_CHECKING:
    from ..geometry import Polytope
    from ..geometry.half_open import HalfOpenPolytope


def configure_ehrhart(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '{ [x, y] : x >= 0 and y >= 0 and 2x + 3y <= 1 }' --weight 'x*y' -p t=10^6"
    options.add_input(parser, "a polytope")
    options.add_parameters(parser, "t=VALUE prints the value at that dilation; other names are parameters of the text")
    parser.add_argument("--weight", metavar="POLYNOMIAL", help="sum this polynomial in the polytope's variables")
    parser.add_argument("--series", action="store_true", help="print the Ehrhart series, a rational function of z")
    options.add_format(parser, "isl, or text with --series")
    parser.set_defaults(format=None)
    options.add_threads(parser)


def run_ehrhart(args: argparse.Namespace) -> None:
    from ..counting.ehrhart import ehrhart
    from ..geometry.half_open import HalfOpenPolytope

    values = options.parameters(args)
    t = values.pop("t", None)
    if args.series and (t is not None or args.weight is not None or args.format in ("isl", "c")):
        raise InputError("--series takes no -p t and no --weight, and its formats are text, latex and python")
    polytope = options.read_polytope(args, values, also=["t"])
    if args.series:
        _print_series(args, polytope)
        return
    points = ehrhart(polytope, args.weight)
    if t is not None:
        # A polytope without some faces has no point in its dilation by 0, whatever the quasi-polynomial says.
        value = 0 if t == 0 and isinstance(polytope, HalfOpenPolytope) else points(t)
        output.emit(args, value, {"value": value})
        return
    style = args.format or "isl"
    formula = output.formula_text(points, style, "ehrhart")
    details = {"degree": points.degree, "period": points.period} if args.json else {}
    output.emit(args, formula, {"format": style, "formula": formula, **details})


def _print_series(args: argparse.Namespace, polytope: Polytope | HalfOpenPolytope) -> None:
    from ..counting.ehrhart import ehrhart_series

    series = ehrhart_series(polytope)
    text = {"latex": series.to_latex, "python": series.to_python}.get(args.format, series.__str__)()
    output.emit(args, text, {"series": text, "numerator": series.numerator, "factors": list(series.factors.items())})
