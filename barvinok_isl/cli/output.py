"""What commands print: results on stdout, everything else on stderr."""

from __future__ import annotations

import argparse
import math
import os
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from .._support import control, limits
from .._support.extras import require
from .._support.numerals import show
from ..errors import InputError

if TYPE_CHECKING:
    from fractions import Fraction

    from ..counting.ehrhart import QuasiPolynomial
    from ..counting.formula import Formula

PROGRAM = "barvinok-isl"
DONE, MISMATCH, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 130, 141
ERASE_LINE = "\r\x1b[K"
_CONTROLS = (*range(0x20), *range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
_ESCAPES = {
    code: f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}" for code in _CONTROLS if chr(code) not in "\n\t"
}


def harmless(text: str) -> str:
    r"""`text` with the characters that would command a terminal, or reorder its lines, written as escapes.

    >>> print(harmless("a\x1b[2Jb"))
    a\x1b[2Jb
    """
    return text.translate(_ESCAPES)


def number_text(value: int | Fraction | float) -> str:
    """An integer of any length, a fraction as 7/3, or `infty` as isl spells it."""
    if isinstance(value, float):
        return {math.inf: "infty", -math.inf: "-infty"}.get(value, repr(value))
    bits = max(int(value.numerator).bit_length(), int(value.denominator).bit_length())
    limits.enforce("output_digits", int(bits * math.log10(2)), "the number of digits in the result")
    return show(value)


def json_text(data: object) -> str:
    """JSON on one line. Integers of any length are numbers; fractions and infinity are strings."""
    import json

    if isinstance(data, Mapping):
        return "{" + ", ".join(f"{json.dumps(str(key))}: {json_text(value)}" for key, value in data.items()) + "}"
    if isinstance(data, list | tuple):
        return "[" + ", ".join(map(json_text, data)) + "]"
    if data is None or isinstance(data, bool | str) or (isinstance(data, float) and math.isfinite(data)):
        return json.dumps(data)
    text = number_text(cast("int | Fraction | float", data))
    return text if getattr(data, "denominator", None) == 1 else json.dumps(text)


def formula_text(formula: Formula | QuasiPolynomial, style: str, name: str = "count") -> str:
    """A formula in one of the styles of `--format`. `name` names the function in Python and C."""
    if style == "isl":
        return str(formula.to_isl())
    if style == "latex":
        return formula.to_latex()
    if style == "python":
        return formula.to_python(name)
    if style == "c":
        return formula.to_c(name)
    return str(formula)


def emit(args: argparse.Namespace, result: str | int | Fraction | float, data: object) -> None:
    """Print `result`, which is text or a number, or else `data` under --json."""
    if args.json:
        result = json_text(data)
    text = result if isinstance(result, str) else number_text(result)
    _clear_progress()
    print(harmless(text).removesuffix("\n"), flush=True)


def complain(message: str) -> None:
    """Print an error or a warning."""
    _clear_progress()
    print(f"{PROGRAM}: {harmless(message)}", file=sys.stderr, flush=True)


def print_stats(stats: control.Stats, total_seconds: float, as_json: bool) -> None:
    """Print what --stats shows."""
    seconds = {**stats.seconds, "total": total_seconds}
    if as_json:
        lines = [json_text({"strategies": stats.strategies, "counts": stats.counts, "seconds": seconds})]
    else:
        rows = [(f"strategy {name}", f"{uses:,}") for name, uses in stats.strategies.items()]
        rows += [(name, f"{number:,}") for name, number in stats.counts.items()]
        rows += [(f"seconds {phase}", f"{spent:.3f}") for phase, spent in seconds.items()]
        width = max(len(label) + len(value) for label, value in rows) + 2
        lines = [label + value.rjust(width - len(label)) for label, value in rows]
    print("\n".join(lines), file=sys.stderr, flush=True)


def _clear_progress() -> None:
    if clear := getattr(control.current().progress, "clear", None):
        clear()


def picture_format(path: str) -> str:
    """The format that the name of a picture asks for. Checks all that can be checked before the work is done."""
    extension = os.path.splitext(path)[1].lower().removeprefix(".")
    if extension not in ("png", "svg"):
        raise InputError(f"the name of the picture must end in .png or .svg, unlike {path}")
    if not os.path.isdir(folder := os.path.dirname(path) or os.curdir):
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    require("matplotlib", "plot")
    return extension
