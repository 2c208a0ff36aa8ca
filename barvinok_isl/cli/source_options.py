"""Arguments of the commands that read a loop nest."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from .options import argument_text

if TYPE_CHECKING:
    from ..loops import LoopNest


def add_source(add: Callable[..., object], verb: str) -> None:
    """-I, -D and --function, through the `add_argument` of a parser or a group."""
    add("-I", dest="include_dirs", action="append", default=[], metavar="DIR", help="look for C headers here")
    add("-D", dest="defines", action="append", default=[], metavar="NAME[=VALUE]", help="define a C macro")
    add("--function", metavar="NAME", help=f"{verb} this function (default: the scop regions, or the only loop nest)")


def read_nest(args: argparse.Namespace) -> LoopNest:
    """The loop nest that INPUT describes."""
    from .. import formats

    text, source = argument_text(args.input)
    return formats.load_nest(
        text, args.input_format, source, include_dirs=args.include_dirs, defines=args.defines, function=args.function
    )
