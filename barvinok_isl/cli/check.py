"""The command `check`."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from .. import crosscheck
from ..errors import InputError
from . import options, output, source_options

if TYPE_CHECKING:
    from ..crosscheck.question import Checkable
    from ..loops.model import LoopNest


def configure_check(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s '[N] -> { [i, j] : 0 <= j <= i < N }' --claim 'N*(N+1)/2 : N >= 0'\n"
        "  %(prog)s --random 1000 --seed 1\n\n"
        "The status is 0 if all comparisons agree, 1 if one does not, and 2 if none could be made."
    )
    options.add_input(parser, "a set, map, quasi-polynomial or loop nest", optional=True)
    options.add_parameters(parser, "check only at this value of a parameter or domain variable")
    parser.add_argument("--claim", metavar="FORMULA", help="check this instead: an expression, isl text, or a file")
    parser.add_argument("--samples", type=int, metavar="N", help="points at which to compare a formula")
    parser.add_argument("--max-steps", type=int, metavar="N", help="isl operations allowed for one enumeration")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="seed of all random choices (default: 0)")
    options.add_threads(parser)
    source_options.add_source_group(parser, "check")
    group = parser.add_argument_group("generated cases, instead of INPUT")
    group.add_argument("--random", type=int, metavar="N", help="check N generated sets, maps and sums")
    group.add_argument("--family", metavar="NAME", help="generate only cases of this family")
    group.add_argument("--shortcuts", action="store_true", help="list how often each shortcut was taken and passed by")
    group.add_argument("--first", type=int, default=0, metavar="K", help="start at case number K (default: 0)")
    group.add_argument(
        "--case-timeout", type=float, default=10, metavar="SECONDS", help="time allowed for one case (default: 10)"
    )


def run_check(args: argparse.Namespace) -> int:
    if (args.input is None) == (args.random is None):
        raise InputError("check takes either INPUT or --random N")
    if args.random is None and (args.family or args.shortcuts):
        raise InputError("--family and --shortcuts need --random N")
    effort = {name: getattr(args, name) for name in ("samples", "max_steps") if getattr(args, name) is not None}
    if args.random is None:
        checked, values = _read(args), options.parameters(args)
        report = crosscheck.cross_check(checked, values, claim=_claim(args.claim), seed=args.seed, **effort)
    elif args.claim is not None or args.param:
        raise InputError("--claim and -p need an INPUT, not --random")
    else:
        report = crosscheck.check_random(
            args.random,
            args.seed,
            first=args.first,
            family=args.family,
            case_timeout=args.case_timeout,
            notify=output.complain,
            **effort,
        )
    text = f"{report}\n{report.shortcut_table()}" if args.shortcuts else str(report)
    output.emit(args, text, report.as_dict())
    return output.MISMATCH if report.mismatches else output.DONE if report.ok else output.BAD_INPUT


def _read(args: argparse.Namespace) -> Checkable | LoopNest:
    """As `options.read_input`, but a loop nest keeps its accesses."""
    from .. import formats
    from ..loops.model import LoopNest

    loaded = source_options.load_input(args)
    return loaded if isinstance(loaded, LoopNest) else formats.as_isl(loaded)


def _claim(argument: str | None) -> str | None:
    if argument is not None and (argument == "-" or os.path.exists(argument)):
        return options.argument_text(argument)[0]
    return argument
