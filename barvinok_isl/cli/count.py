"""The command `count`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import islpy as isl

from ..errors import InputError
from . import options, output, source_options

if TYPE_CHECKING:
    from ..geometry import Polytope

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
    "lifting",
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
    source_options.add_source_group(parser, "count")


def run_count(args: argparse.Namespace) -> None:
    from ..counting.count import count  # not needed by --help

    params = options.parameters(args)
    points = _points(args)
    with options.executor(args) as executor:
        total = count(points, params, method=args.method, executor=executor)
    output.emit(args, total, {"count": total})


def _points(args: argparse.Namespace) -> isl.Set | isl.UnionSet | Polytope:
    """A file's polytope stays one, since it may know its vertices."""
    loaded = source_options.load_input(args)
    if not type(loaded).__module__.startswith("islpy"):
        from ..formats import as_isl  # Both are slow to import, and isl text does without them.
        from ..geometry import Polytope

        if isinstance(loaded, Polytope):
            return loaded
        loaded = as_isl(loaded)
    if not isinstance(loaded, isl.Set | isl.UnionSet):
        raise InputError("count takes a set; use the command card for a map, and sum for a quasi-polynomial")
    return loaded
