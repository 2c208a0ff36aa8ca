"""The command `genfunc`."""

from __future__ import annotations

import argparse

from . import options, output


def configure_genfunc(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '[N] -> { [i, j] : 0 <= j <= i < N }' -p N=1000"
    options.add_input(parser)
    options.add_parameters(parser)
    parser.add_argument("--at", metavar="X,Y,...", help="print the value at this rational point")


def run_genfunc(args: argparse.Namespace) -> None:
    import islpy as isl

    from .._support.numerals import parse_number
    from ..geometry import set_gen_func
    from ..geometry.isl_sets import as_set
    from ..presburger.objects import parameter_names, values_in_order
    from ..presburger.polyhedra import fix_parameters

    point = None if args.at is None else [parse_number(text) for text in args.at.split(",")]
    given = options.read_input(args)
    points = as_set(given).align_params(given.get_space().params())
    values = values_in_order(parameter_names(points.get_space()), options.parameters(args))
    function = set_gen_func(as_set(fix_parameters(points, values)).project_out(isl.dim_type.param, 0, len(values)))
    if point is not None:
        value = function.evaluate(point)
        output.emit(args, value, {"value": value})
        return
    terms = [{"sign": sign, "numerator": above, "denominators": below} for sign, above, below in function]
    output.emit(args, function.to_text("\n"), {"variables": function.names, "terms": terms})
