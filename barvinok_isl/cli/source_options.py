"""Arguments of the commands that read a loop nest."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..errors import InputError
from . import options

if TYPE_CHECKING:
    from ..geometry import Polytope
    from ..loops import LoopNest
    from ..text.parse import IslObject


def add_source(add: Callable[..., object], verb: str) -> None:
    """-I, -D, --function and --shape, through the `add_argument` of a parser or a group."""
    add("-I", dest="include_dirs", action="append", default=[], metavar="DIR", help="look for C headers here")
    add("-D", dest="defines", action="append", default=[], metavar="NAME[=VALUE]", help="define a C macro")
    add("--function", metavar="NAME", help=f"{verb} this function (default: the scop regions, or the only loop nest)")
    add("--shape", action="append", default=[], metavar="A=12,10", help="of a Python array; an extent may be a name")


def add_source_group(parser: argparse.ArgumentParser, verb: str) -> None:
    """The same, under a heading, for a command whose INPUT is most often not source code."""
    add_source(parser.add_argument_group("source files").add_argument, verb)


def load_input(args: argparse.Namespace) -> IslObject | Polytope | LoopNest:
    """As `options.load_input`, but an option of `add_source` says that INPUT is source code."""
    return read_nest(args) if _any_given(args) else options.load_input(args)


def read_input(args: argparse.Namespace) -> IslObject:
    """The same as an islpy object."""
    return read_nest(args).domain if _any_given(args) else options.read_input(args)


def _any_given(args: argparse.Namespace) -> bool:
    return bool(args.include_dirs or args.defines or args.function or args.shape)


def read_nest(args: argparse.Namespace) -> LoopNest:
    """The loop nest that INPUT describes, read with the values of -p if the command has that option."""
    from .. import formats

    text, source = options.argument_text(args.input)
    return formats.load_nest(
        text,
        args.input_format,
        source,
        include_dirs=args.include_dirs,
        defines=args.defines,
        function=args.function,
        params=options.parameters(args) if hasattr(args, "param") else None,
        shapes=_shapes(args.shape) or None,
    )


def _shapes(given: list[str]) -> dict[str, tuple[int | str, ...]]:
    """The extents of each array. `--shape s=` declares a scalar."""
    shapes: dict[str, tuple[int | str, ...]] = {}
    for option in given:
        name, equals, listed = (part.strip() for part in option.partition("="))
        listed = listed.strip("()[]").removesuffix(",")
        extents = [extent.strip() for extent in listed.split(",")] if listed else []
        if not (name and equals and all(extent.isdecimal() or extent.isidentifier() for extent in extents)):
            raise InputError(f"--shape takes one array and its extents, such as A=12,10 or A=n,m, not {option!r}")
        shape = tuple(int(extent) if extent.isdecimal() else extent for extent in extents)
        if shapes.setdefault(name, shape) != shape:
            raise InputError(f"--shape gives {name} two different shapes")
    return shapes
