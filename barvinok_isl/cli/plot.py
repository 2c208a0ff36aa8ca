"""The command `plot`."""

from __future__ import annotations

import argparse
import re

from .._support.numerals import excerpt, parse_number
from .._support.vectors import Rational
from ..errors import InputError
from . import options, output, source_options


def configure_plot(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s '{ [x, y] : x, y >= 0 and 3x + 5y <= 40 }' -o set.png\n"
        "  %(prog)s '{ [x, y] : x, y >= 0 and 3x + 5y <= 40 }' --kind cone -o cone.svg\n"
        "  %(prog)s '[N, M] -> { [i, j] : 0 <= i < N and i <= j < M }' -o pieces.png"
    )
    options.add_input(parser, "a set, a map or a quasi-polynomial")
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the .png or .svg file to write")
    parser.add_argument(
        "--kind",
        choices=("set", "cone", "pieces"),
        help="a set with its points, a vertex cone's decomposition, or the pieces of the count "
        "(default: set if there are no parameters, else pieces)",
    )
    parser.add_argument("--vertex", metavar="X,Y", help="the vertex of the cone (default: one with the largest index)")
    parser.add_argument("--window", metavar="X0:X1,Y0:Y1", help="the part of the plane to show of a set or pieces")
    options.add_parameters(parser)
    source_options.add_source_group(parser, "draw")


def run_plot(args: argparse.Namespace) -> None:
    from .. import plot

    format = output.picture_format(args.output)
    window = _numbers("--window", args.window, "(.+):(.+),(.+):(.+)", "0:40,-5:5") if args.window else ()
    vertex = _numbers("--vertex", args.vertex, "(.+),(.+)", "0,7/3") if args.vertex else ()
    subject = plot.with_parameters(source_options.read_input(args), options.parameters(args))
    kind = args.kind or ("cone" if vertex else plot.natural_kind(subject))
    if window if kind == "cone" else vertex:
        raise InputError(f"{'--window' if kind == 'cone' else '--vertex'} does not apply to --kind {kind}")
    if kind == "cone":
        figure = plot.draw_cone(subject, (vertex[0], vertex[1]) if vertex else None)
    else:
        figure = (plot.draw_set if kind == "set" else plot.draw_pieces)(subject, window)
    plot.save(figure, args.output, format)
    if args.json:
        output.emit(args, "", {"kind": kind, "file": args.output})


def _numbers(option: str, text: str, pattern: str, example: str) -> tuple[Rational, ...]:
    if not (match := re.fullmatch(pattern, text)):
        raise InputError(f"{option} takes numbers such as {example}, not {excerpt(text)}")
    return tuple(map(parse_number, match.groups()))
