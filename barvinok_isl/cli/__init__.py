"""The command `barvinok-isl`.

`COMMANDS` gives each command's module, which is imported only when that command runs. For the command
`floor-sum` the module defines

    def configure_floor_sum(parser: argparse.ArgumentParser) -> None: ...
    def run_floor_sum(args: argparse.Namespace) -> int | None: ...

`configure_*` adds the command's own arguments, the shared ones from `cli.options`. `run_*` imports what it
needs, prints through `cli.output.emit`, and returns the exit status (None is 0).

Every command gets `--json`, `--timeout`, `--stats` and `--no-progress` from here. `run_*` is called inside a
`control.Run` that holds these and `--threads`, so library calls inherit them and need no arguments for them.
`run_*` raises, and never prints, its errors: a `BarvinokError` or `OSError` becomes one line on stderr and status 2.
"""

from __future__ import annotations

import argparse
import importlib
import os
import re
import sys
import time
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

from .. import __version__
from .._support.control import Run, Stats
from ..errors import BarvinokError
from . import options, output, supervisor

if TYPE_CHECKING:
    from .progress import ProgressBar

__all__ = ["main"]

_NO_OPTION = "\0"  # no argument of a program can hold this

COMMANDS = {
    "count": ("count", "count the integer points of a set"),
    "card": ("formulas", "count a set, or each image of a map, as a formula"),
    "sum": ("formulas", "sum a piecewise quasi-polynomial over its domain"),
    "ehrhart": ("ehrhart", "the Ehrhart quasi-polynomial or series of a polytope"),
    "volume": ("integration", "the volume of a polytope"),
    "integrate": ("integration", "integrate a polynomial over a polytope"),
    "points": ("points", "list the integer points of a set, or draw some at random"),
    "genfunc": ("genfunc", "the rational generating function of a set"),
    "loops": ("loops", "count the executions, operations and footprints of a loop nest"),
    "cache": ("cache", "count the cache misses of a loop nest"),
    "polygon": ("plane", "count, or sum a weight over, the points of a polygon"),
    "floor-sum": ("plane", "sum floor((a*i + b)/m) for 0 <= i < n"),
    "circle": ("plane", "count the points with x*x + y*y <= n"),
    "hyperbola": ("plane", "count the points with x, y >= 1 and x*y <= n"),
    "diameter": ("plane", "count the sets of lattice points with a given diameter"),
    "check": ("check", "compare a count or a formula with isl's enumeration"),
    "convert": ("convert", "write a set in another file format"),
    "iscc": ("iscc", "run a script of barvinok's calculator iscc"),
    "plot": ("plot", "draw a set, a cone's decomposition or a formula's pieces"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status.

    With `argv` it runs in this process. Without, it is the program: `sys.argv` runs in a child that can be stopped.
    """
    bar = None
    if sys.stderr is not None and sys.stderr.isatty():
        from .progress import ProgressBar

        bar = ProgressBar(sys.stderr)
    if argv is not None:
        return _exit_status(list(argv), bar)
    sys.set_int_max_str_digits(0)
    return supervisor.supervise(lambda: _exit_status(sys.argv[1:], bar), bar)


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, usage: str | None = None, epilog: str | None = None) -> None:
        super().__init__(prog, usage, description, epilog, formatter_class=argparse.RawDescriptionHelpFormatter)
        # -7/3, -1e6 and -1,2 are values, not options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        message = output.harmless(message.replace(_NO_OPTION, ""))
        self.exit(output.BAD_INPUT, f"{output.PROGRAM}: {message}\nsee '{self.prog} --help'\n")


def _overview(argv: list[str]) -> NoReturn:
    """Answer a command line that does not start with a command."""
    listing = "\n".join(f"  {name:<11}{summary}" for name, (_, summary) in COMMANDS.items())
    parser = _Parser(
        output.PROGRAM,
        f"Exact counting of integer points, as numbers and as formulas.\n\ncommands:\n{listing}",
        "%(prog)s COMMAND [ARGUMENTS]",
        "example:\n  %(prog)s count '[N] -> { [i, j] : 0 <= j <= i < N }' -p N=1000\n\n"
        "'%(prog)s COMMAND --help' describes one command.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    if not argv:
        parser.exit(output.BAD_INPUT, parser.format_help())
    if argv[0] == "help":
        parser.exit(_run([*argv[1:2], "--help"], None))
    if argv[0].startswith("-"):
        parser.parse_known_args(argv[:1])
        parser.error(f"the command comes first, before {argv[0]}")
    import difflib

    guesses = difflib.get_close_matches(argv[0], COMMANDS, 1) or (["count"] if "{" in argv[0] else [])
    parser.error(f"unknown command {argv[0][:40]!r}" + (f"; did you mean {guesses[0]!r}?" if guesses else ""))


def _with_signed_values(arguments: list[str]) -> list[str]:
    """argparse would take the -x of `--weight -x` for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in ("--claim", "--weight") and re.match("-[^-]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _parsed(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    """`--` ends the options. argparse's intermixed parsing loses it, so what follows is hidden behind a mark."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    marked = [_NO_OPTION + word if word.startswith("-") else word for word in arguments[end + 1 :]]
    args = parser.parse_intermixed_args([*_with_signed_values(arguments[:end]), *marked])
    for name, value in vars(args).items():
        if isinstance(value, str):
            setattr(args, name, value.removeprefix(_NO_OPTION))
        elif isinstance(value, list):
            setattr(args, name, [each.removeprefix(_NO_OPTION) if isinstance(each, str) else each for each in value])
    return args


def _run(argv: list[str], bar: ProgressBar | None) -> int:
    if not argv or argv[0] not in COMMANDS:
        _overview(argv)
    module_name, summary = COMMANDS[argv[0]]
    module = importlib.import_module(f"{__name__}.{module_name}")
    suffix = argv[0].replace("-", "_")
    parser = _Parser(f"{output.PROGRAM} {argv[0]}", f"{summary[0].upper()}{summary[1:]}.")
    getattr(module, f"configure_{suffix}")(parser)
    options.add_common(parser)
    args = _parsed(parser, argv[1:])

    stats = Stats() if args.stats else None
    bar = bar if args.progress else None
    if bar and not ("-" in argv and os.isatty(0)):  # It would erase what the user is typing.
        bar.start()
    started = time.perf_counter()
    try:
        with Run(args.timeout, bar, getattr(args, "threads", None), stats), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: output.complain(f"warning: {message}")
            supervisor.stop_after(args.timeout)
            return getattr(module, f"run_{suffix}")(args) or output.DONE
    finally:
        if bar:
            bar.clear()
        if stats:
            output.print_stats(stats, time.perf_counter() - started, args.json)


def _exit_status(argv: list[str], bar: ProgressBar | None) -> int:
    try:
        try:
            return _run(argv, bar)
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        output.complain("interrupted")
        return output.INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough. Python flushes stdout again on exit, so point it somewhere harmless.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return output.BROKEN_PIPE
    except BarvinokError as error:
        output.complain(str(error))
    except OSError as error:
        output.complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
    except MemoryError:
        output.complain("out of memory")
    except Exception as error:
        if os.environ.get("BARVINOK_ISL_TRACEBACK"):
            raise
        output.complain(f"internal error, {type(error).__name__}: {error}\nset BARVINOK_ISL_TRACEBACK=1 to see where")
    return output.BAD_INPUT
