"""The command `iscc`."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from .._support import textfile
from ..errors import InputError, ParseError
from . import options, output

if TYPE_CHECKING:
    from ..iscc import Value


def configure_iscc(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "examples:\n  %(prog)s < script.iscc\n  %(prog)s 'S := [n] -> { [i] : 0 <= i < n }; card S;'"
    parser.add_argument("script", metavar="FILE", nargs="?", default="-", help="a file or a script (default: stdin)")
    parser.add_argument("--no-io", action="store_true", help="forbid the script to read and write files")
    options.add_threads(parser)
    parser.set_defaults(progress=False)  # A bar would run while the next statement is awaited.


def run_iscc(args: argparse.Namespace) -> int:
    """Like iscc, this goes on after an error, and stops at a false assertion."""
    from ..iscc import FailedAssertionError, Interpreter, statements, type_name

    def show(text: str, value: Value | None) -> None:
        output.emit(args, text, {"type": "code" if value is None else type_name(value), "text": text.rstrip("\n")})

    lines, source = _script(args.script)
    is_prompt = args.script == "-" and sys.stdin.isatty()
    session = Interpreter(show, may_use_files=not args.no_io)
    status = output.DONE
    for statement in statements(lines):
        try:
            session.run(statement, source)
        except ParseError as error:
            output.complain(str(error))
            if not is_prompt and isinstance(error, FailedAssertionError):
                return output.MISMATCH
            status = output.DONE if is_prompt else output.BAD_INPUT
    return status


def _script(argument: str) -> tuple[Iterable[str], str]:
    """The lines and their name. stdin is read line by line, for a program that waits for each answer."""
    if ";" in argument and not os.path.exists(argument):
        return textfile.clean(argument).split("\n"), "<argument>"
    if argument != "-":
        text, source = options.argument_text(argument)
        return text.split("\n"), source
    if sys.stdin is None:
        raise InputError("stdin is closed")
    if sys.stdin.isatty():
        return _typed_lines(), "<stdin>"
    return textfile.read_lines(sys.stdin.buffer, "<stdin>"), "<stdin>"


def _typed_lines() -> Iterator[str]:
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401  (It gives `input` a history and line editing.)

    print("Statements end with ';'. Ctrl-D leaves.", file=sys.stderr)
    is_inside = False
    while True:
        try:
            line = textfile.clean(input("  ... " if is_inside else "iscc> "))
        except EOFError:
            print(file=sys.stderr)
            return
        if code := line.partition("#")[0].strip():
            is_inside = not code.endswith(";")
        yield line
