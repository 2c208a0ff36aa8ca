"""The commands `card` and `sum`."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import reduce

import islpy as isl

from .._support.conversions import to_val
from ..errors import InputError
from ..presburger.objects import PARAM, check_known, parameter_names, parts
from ..quasipolynomial.piecewise import restricted
from . import options, output, source_options

_Union = isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial
_Input = isl.Set | isl.Map | isl.PwQPolynomial | _Union
_POLYNOMIALS = (isl.PwQPolynomial, isl.UnionPwQPolynomial)


def configure_card(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '[N] -> { [i, j] : 0 <= j <= i < N }' --format latex"
    options.add_input(parser, "a set or a map")
    _add_formula_options(parser)
    source_options.add_source_group(parser, "count")


def run_card(args: argparse.Namespace) -> None:
    from ..counting.card import card

    points = source_options.read_input(args)
    if isinstance(points, _POLYNOMIALS):
        raise InputError("card takes a set or a map; for a quasi-polynomial, use the command sum")
    _answer(args, points, card, "count")


def configure_sum(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s '[N] -> { [i] -> i^2 : 0 <= i < N }'\n"
        "  %(prog)s '[N] -> { [i] : 0 <= i < N }' --weight 'i^2' -p N=100"
    )
    options.add_input(parser, "a quasi-polynomial, or a set with --weight")
    parser.add_argument("--weight", metavar="EXPRESSION", help="what to sum over a set, in the names of its variables")
    _add_formula_options(parser)


def run_sum(args: argparse.Namespace) -> None:
    from ..counting.card import summate

    summand = options.read_input(args)
    if args.weight is not None:
        summand = _weighted(summand, args.weight, options.parameters(args))
    if not isinstance(summand, _POLYNOMIALS):
        raise InputError("sum takes a quasi-polynomial, such as { [i] -> i^2 : 0 <= i < 10 }, or a set and --weight")
    _answer(args, summand, summate, "total")


def _add_formula_options(parser: argparse.ArgumentParser) -> None:
    options.add_parameters(parser, "fix a parameter or a domain variable; with all of them fixed, print the value")
    options.add_format(parser)
    options.add_threads(parser)


def _weighted(points: _Input, weight: str, values: dict[str, int]) -> isl.PwQPolynomial:
    from ..text.expression import parse_expression

    if isinstance(points, isl.Map):
        points = points.wrap()
    if not isinstance(points, isl.Set):
        raise InputError("--weight needs a set or a map in one space")
    return restricted(parse_expression(weight, points.get_space(), values), points)


def _answer(args: argparse.Namespace, obj: _Input, in_pieces: Callable[..., object], function_name: str) -> None:
    from ..counting.card import by_result_space
    from ..counting.formula import formula

    values = options.parameters(args)
    if args.format == "isl" and not values:
        text = str(in_pieces(obj))
    elif isinstance(obj, _Union) and len(by_result_space(obj)) > 1:
        if args.format != "isl":
            raise InputError(f"the input has several domains, and --format {args.format} prints one; use --format isl")
        text = str(in_pieces(_at_parameters(obj, values)))
    else:
        result = formula(obj)
        if values and set(values) == set(result.variables):
            value = result(**values)
            output.emit(args, value, {"value": value})
            return
        text = output.formula_text(result.fix(**values) if values else result, args.format, function_name)
    output.emit(args, text, {"format": args.format, "formula": text})


def _at_parameters(union: _Union, values: dict[str, int]) -> _Union:
    context = isl.Set.universe(union.get_space().params())
    names = parameter_names(context.get_space())
    check_known(names, values)
    for name, value in values.items():
        context = context.fix_val(PARAM, names.index(name), to_val(context.get_ctx(), value))
    if not isinstance(union, isl.UnionPwQPolynomial):
        return union.intersect_params(context)
    members = [restricted(member, context) for member in parts(union)]
    return reduce(isl.UnionPwQPolynomial.add_pw_qpolynomial, members, isl.UnionPwQPolynomial.zero(union.get_space()))
