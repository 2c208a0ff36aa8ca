"""The command `loops`."""

from __future__ import annotations

import argparse

from ..errors import InputError
from . import options, output, source_options


def configure_loops(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s gemm.c -I utilities -p ni=1000,nj=1100,nk=1200 --tile i=32,j=32"
    parser.add_argument(
        "input", metavar="FILE", help="C, Python or MLIR source, a polyhedral tool's file, or - for stdin"
    )
    parser.add_argument(
        "--from", dest="input_format", metavar="FORMAT", help="the file's format (default: told from its content)"
    )
    options.add_parameters(parser)
    add = parser.add_argument
    source_options.add_source(add, "count")
    add("--tile", action="append", default=[], metavar="LOOP=SIZE", help="tile a loop; repeat it, or use i=32,j=32")
    add("--line-size", type=int, default=64, metavar="BYTES", help="of a cache line (default: %(default)s)")
    add("--element-size", type=int, metavar="BYTES", help="of arrays whose type is unknown (default: 8)")
    add(
        "--budget",
        type=float,
        default=2.0,
        metavar="SECONDS",
        help="time for each footprint or formula; 0 gives executions only, inf waits (default: %(default)g)",
    )
    options.add_threads(parser)


def run_loops(args: argparse.Namespace) -> None:
    from ..loops import analyze, printing

    params, tile = options.parameters(args), _tile_sizes(args.tile)
    nest = source_options.read_nest(args)
    report = analyze(
        nest, params, line_size=args.line_size, element_size=args.element_size, tile=tile, budget=args.budget
    )
    output.emit(args, "" if args.json else str(report), printing.to_data(report) if args.json else None)


def _tile_sizes(given: list[str]) -> dict[str, int]:
    sizes = {}
    for assignment in (part for option in given for part in option.split(",")):
        name, _, size = (part.strip() for part in assignment.partition("="))
        if not (name and size.isdecimal()) or name in sizes:
            raise InputError(f"--tile takes LOOP=SIZE, such as i=32, once for each loop, not {assignment!r}")
        sizes[name] = int(size)
    return sizes
