"""The command `count`."""

from __future__ import annotations

import argparse

import islpy as isl

from ..errors import InputError
from . import options, output

# As in counting/count.py, which --help should not have to import.
METHODS = (
    "auto",
    "kernel",
    "enumerate",
    "reference",
    "partial-sums",
    "tree-search",
    "eliminate",
    "preimages",
    "listing",
    "sumset",
)


def configure_count(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '[N] -> { [i, j] : 0 <= j <= i < N }' -p N=10^9"
    options.add_input(parser)
    options.add_parameters(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        metavar="NAME",
        default="auto",
        help="force a route, where it applies: %(choices)s (default: %(default)s)",
    )
    options.add_threads(parser)
    options.add_scheduler(parser)


def run_count(args: argparse.Namespace) -> None:
    from ..counting.count import count

    params = options.parameters(args)
    points = options.read_input(args)
    if not isinstance(points, isl.Set | isl.UnionSet):
        raise InputError("count takes a set; use the command card for a map, and sum for a quasi-polynomial")
    with options.executor(args) as executor:
        total = count(points, params, method=args.method, executor=executor)
    output.emit(args, total, {"count": total})
