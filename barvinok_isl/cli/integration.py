"""The commands `volume` and `integrate`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from . import options, output

if TYPE_CHECKING:
    from ..geometry import Polytope


def configure_volume(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '{ [x, y] : x >= 0 and y >= 0 and 2x + 3y <= 1 }'"
    _add_polytope(parser)


def run_volume(args: argparse.Namespace) -> None:
    from ..counting.integration import volume

    value = volume(_closed_polytope(args), relative=args.relative)
    output.emit(args, value, {"volume": value})


def configure_integrate(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '{ [x, y] : x >= 0 and y >= 0 and x + y <= 1 }' --weight 'x*y'"
    _add_polytope(parser)
    parser.add_argument("--weight", required=True, metavar="POLYNOMIAL", help="in the polytope's variables")


def run_integrate(args: argparse.Namespace) -> None:
    from ..counting.integration import integrate

    value = integrate(_closed_polytope(args), args.weight, relative=args.relative, params=options.parameters(args))
    output.emit(args, value, {"integral": value})


def _add_polytope(parser: argparse.ArgumentParser) -> None:
    options.add_input(parser, "a polytope")
    options.add_parameters(parser)
    parser.add_argument(
        "--relative",
        action="store_true",
        help="measure a flat polytope within its affine hull, in units of its lattice",
    )
    options.add_threads(parser)


def _closed_polytope(args: argparse.Namespace) -> Polytope:
    from ..geometry.half_open import HalfOpenPolytope

    polytope = options.read_polytope(args, options.parameters(args), lattice=args.relative, closed=True)
    return polytope.closure if isinstance(polytope, HalfOpenPolytope) else polytope
