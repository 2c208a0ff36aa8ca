"""Arguments that commands share. Each `add_*` declares some; the function after it gives their value."""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

from .._support.extras import require
from ..errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..geometry import Polytope
    from ..geometry.half_open import HalfOpenPolytope
    from ..loops.model import LoopNest
    from ..text.parse import IslObject


FORMULA_STYLES = ("isl", "text", "latex", "python", "c")
_CONNECT_SECONDS = 10


def add_common(parser: argparse.ArgumentParser) -> None:
    """The options of every command; `cli.main` adds them."""
    group = parser.add_argument_group("options of every command")
    group.add_argument("--json", action="store_true", help="print the result as JSON")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="give up after this long, with status 2")
    group.add_argument("--stats", action="store_true", help="print strategies, sizes and times on stderr")
    group.add_argument("--no-progress", dest="progress", action="store_false", help="show no progress bar")


def add_input(parser: argparse.ArgumentParser, what: str = "a set", *, optional: bool = False) -> None:
    """INPUT and --from, as `args.input` and `args.input_format`."""
    parser.add_argument(
        "input", metavar="INPUT", nargs="?" if optional else None, help=f"{what}: isl text, a file, or - for stdin"
    )
    parser.add_argument(
        "--from", dest="input_format", metavar="FORMAT", help="the input's format (default: told from its content)"
    )


def is_inline(argument: str) -> bool:
    """Whether an argument is the input itself, and not the name of a file."""
    return any(mark in argument for mark in ("{", "}", "->", "\n")) and not os.path.exists(argument)


def argument_text(argument: str) -> tuple[str, str]:
    """The text that an argument stands for (itself, a file or stdin), and its name for error messages."""
    from .._support import textfile

    if argument == "-":
        if sys.stdin is None:
            raise InputError("stdin is closed")
        return textfile.read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    if is_inline(argument):
        return textfile.clean(argument), "<argument>"
    return textfile.read_text(argument), argument


def read_input(args: argparse.Namespace) -> IslObject:
    """The islpy object that INPUT describes. In isl text, a parameter given with -p may be a factor or divisor."""
    loaded = load_input(args)
    if type(loaded).__module__.startswith("islpy"):
        return cast("IslObject", loaded)
    from .. import formats

    return formats.as_isl(loaded)


def load_input(args: argparse.Namespace) -> IslObject | Polytope | LoopNest:
    """Like `read_input`, but a polytope file stays a Polytope, which knows its vertices, and a loop nest a LoopNest."""
    params = parameters(args) if hasattr(args, "param") else None
    _check_format(args)
    text, source = argument_text(args.input)
    if _is_inline_isl(args, text, source):
        from ..text.parse import parse

        return parse(text, source, params)
    from .. import formats

    return formats.load(text, args.input_format, source, params=params)


def read_polytope(
    args: argparse.Namespace,
    params: dict[str, int],
    *,
    also: Sequence[str] = (),
    lattice: bool = True,
    closed: bool = False,
) -> Polytope | HalfOpenPolytope:
    """The rational polytope in INPUT, at `params`. `also` are the other names that the command takes with -p.

    `lattice` keeps a file's own lattice, and `closed` reads the strict inequalities of isl text as weak ones.
    """
    from ..geometry import Polytope
    from ..presburger.objects import check_known

    _check_format(args)
    text, source = argument_text(args.input)
    check_known(
        [*also, *(name for name in params if re.search(rf"\b{re.escape(name)}\b.*->", text, re.DOTALL))], params
    )
    if _is_inline_isl(args, text, source):
        return Polytope.from_isl(text, params, source=source, closed=closed)
    from .. import formats

    return formats.load_polytope(text, args.input_format, source, params=params, lattice=lattice, closed=closed)


def _is_inline_isl(args: argparse.Namespace, text: str, source: str) -> bool:
    """This is the common case, and needs none of the file readers. A quote betrays JSON."""
    return source == "<argument>" and args.input_format is None and text.lstrip()[:1] in "{[" and '"' not in text


def _check_format(args: argparse.Namespace) -> None:
    if args.input_format is not None:
        from .. import formats

        if args.input_format not in formats.FORMATS:
            raise InputError(f"unknown format {args.input_format!r}; --from takes {', '.join(formats.FORMATS)}")


def add_parameters(parser: argparse.ArgumentParser, help: str = "the value of a parameter") -> None:
    """-p NAME=VALUE, any number of times."""
    parser.add_argument(
        "-p", "--param", action="append", default=[], metavar="NAME=VALUE", help=f"{help}; repeat it, or use N=1,M=2"
    )


def parameters(args: argparse.Namespace) -> dict[str, int]:
    """The values given with -p."""
    values: dict[str, int] = {}
    for assignment in (part for option in args.param for part in option.split(",")):
        from .._support.numerals import parse_integer

        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"-p takes NAME=VALUE, such as N=10, not {assignment!r}")
        try:
            value = parse_integer(text)
        except InputError as error:
            raise InputError(f"-p {name}: {error}") from None
        if values.setdefault(name, value) != value:
            raise InputError(f"-p gives {name} two different values")
    return values


def add_format(parser: argparse.ArgumentParser, default_help: str = "isl") -> None:
    """--format, as `args.format`, for `output.formula_text`."""
    parser.add_argument(
        "--format", choices=FORMULA_STYLES, default="isl", help=f"how to print a formula (default: {default_help})"
    )


def add_threads(parser: argparse.ArgumentParser) -> None:
    """--threads, which reaches library calls through the run in progress."""
    parser.add_argument("--threads", type=int, metavar="N", help="threads to use (default: all cores)")


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    """--scheduler, for `executor`."""
    parser.add_argument("--scheduler", metavar="ADDRESS", help="spread the work over this dask.distributed cluster")


@contextlib.contextmanager
def executor(args: argparse.Namespace) -> Iterator[Executor | None]:
    """The executor of the cluster at --scheduler, or None without that option."""
    if args.scheduler is None:
        yield None
        return
    distributed = require("distributed", "dask")
    import logging

    # Dask logs a traceback for each unit that a timeout or Ctrl-C cancels. Real failures reach us as exceptions.
    for name in ("distributed", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(args.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {args.scheduler}: {error}") from None
    try:
        yield client.get_executor(pure=False)
    finally:
        with contextlib.suppress(Exception):  # A scheduler that has died would be waited for, and then reported.
            client.close(timeout=1)
