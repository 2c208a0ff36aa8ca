"""The command `ehrhart`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from . import options, output

if TYPE_CHECKING:
    from ..geometry import Polytope


def configure_ehrhart(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '{ [x, y] : x >= 0 and y >= 0 and 2x + 3y <= 1 }' --weight 'x*y' -p t=10^6"
    options.add_input(parser, "a polytope")
    options.add_parameters(parser, "t=VALUE prints the value at that dilation")
    parser.add_argument("--weight", metavar="POLYNOMIAL", help="sum this polynomial in the polytope's variables")
    parser.add_argument("--series", action="store_true", help="print the Ehrhart series, a rational function of z")
    options.add_format(parser)
    parser.set_defaults(format=None)
    options.add_threads(parser)


def run_ehrhart(args: argparse.Namespace) -> None:
    from ..counting.ehrhart import ehrhart
    from ..formats import load_polytope
    from ..presburger.objects import check_known

    values = options.parameters(args)
    check_known(["t"], values)
    if args.series and (values or args.weight is not None or args.format in ("isl", "c")):
        raise InputError("--series takes no -p and no --weight, and its formats are text, latex and python")
    text, source = options.argument_text(args.input)
    polytope = load_polytope(text, args.input_format, source)
    if args.series:
        _print_series(args, polytope)
        return
    points: Any = ehrhart(polytope, args.weight)  # It prints as a Formula does.
    if values:
        value = points(values["t"])
        output.emit(args, value, {"value": value})
        return
    style = args.format or "isl"
    formula = output.formula_text(points, style, "ehrhart")
    details = {"degree": points.degree, "period": points.period} if args.json else {}
    output.emit(args, formula, {"format": style, "formula": formula, **details})


def _print_series(args: argparse.Namespace, polytope: Polytope) -> None:
    from ..counting.ehrhart import ehrhart_series

    series = ehrhart_series(polytope)
    text = {"latex": series.to_latex, "python": series.to_python}.get(args.format, series.__str__)()
    output.emit(args, text, {"series": text, "numerator": series.numerator, "factors": list(series.factors.items())})
