"""The command `cache`."""

from __future__ import annotations

import argparse
import os

from . import options, output, source_options

_DEFAULT_SIZES = "32K,1M"


def configure_cache(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s gemm.c -p ni=1000,nj=1100,nk=1200 --size 32K,1M --plot misses.png"
    add = parser.add_argument
    add("input", metavar="FILE", help="C, Python or MLIR source, a polyhedral tool's file, or - for stdin")
    add("--from", dest="input_format", metavar="FORMAT", help="the file's format (default: told from its content)")
    options.add_parameters(parser)
    source_options.add_source(add, "model")
    add(
        "--size",
        action="append",
        metavar="BYTES",
        help=f"of a cache, as in 512, 48K or 2M; repeat it, or use commas (default: {_DEFAULT_SIZES})",
    )
    add("--line-size", type=int, default=64, metavar="BYTES", help="of a cache line (default: %(default)s)")
    add("--aligned-rows", action="store_true", help="start every row of an array on a line")
    add("--element-size", type=int, metavar="BYTES", help="of arrays whose type is unknown (default: 8)")
    add(
        "--method",
        choices=("auto", "symbolic", "trace", "sample"),
        default="auto",
        help="count by geometry, run every access, or estimate (default: %(default)s)",
    )
    add(
        "--budget",
        type=float,
        default=60.0,
        metavar="SECONDS",
        help="time for an exact answer, after which comes an estimate; inf waits (default: %(default)g)",
    )
    add("--seed", type=int, default=0, metavar="N", help="of an estimate's samples (default: %(default)s)")
    add("--plot", metavar="FILE", help="draw the miss ratio against the cache size, as .png or .svg")
    options.add_threads(parser)


def run_cache(args: argparse.Namespace) -> None:
    from ..loops.cache import cache_misses, printing

    picture_format = args.plot and output.picture_format(args.plot)
    sizes = [size for option in args.size or [_DEFAULT_SIZES] for size in option.split(",")]
    report = cache_misses(
        source_options.read_nest(args),
        sizes,
        options.parameters(args),
        line_size=args.line_size,
        aligned_rows=args.aligned_rows,
        element_size=args.element_size,
        method=args.method,
        budget=args.budget,
        seed=args.seed,
        curve=bool(args.plot),
    )
    output.emit(args, "" if args.json else str(report), printing.to_data(report) if args.json else None)
    if args.plot:
        from ..plot import save
        from ..plot.miss_curve import draw_miss_curves

        assert report.curve is not None
        title = args.function or os.path.basename(report.nest.source or "")
        save(
            draw_miss_curves({title: report.curve}, [level.size for level in report.levels]), args.plot, picture_format
        )
