"""Tell a file's format from its content, and from its name only where the content cannot."""

from __future__ import annotations

import os
import re
import warnings

from ..errors import ParseError
from ..numerals import excerpt

_SOURCE_SUFFIXES = {".c": "c", ".h": "c", ".i": "c", ".py": "python"}
_MATRIX_SUFFIXES = {"vrep": "latte-vrep", "hrep": "latte", "latte": "latte", "equ": "latte", "polylib": "polylib"}

# What a line starts with in each format and, within reason, in no other. The first that matches anywhere decides.
_SIGNATURES = (
    ("openscop", r"<openscop>"),
    ("c", r"#[ \t]*(?:pragma[ \t]+scop|include[ \t]*[<\"])"),
    ("normaliz", r"(?:.*\*/[ \t]*)?amb_space\b"),
    ("cdd", r"(?:[hv]-representation[ \t]+)?begin[ \t]*(?:$|[0-9*#])|[hv]-representation[ \t]*$"),
    ("jscop", r"(?:.*[{,][ \t]*)?\"statements\"[ \t]*:"),
    ("pet", r"(?:statements|arrays)[ \t]*:[ \t]*(?:\[[ \t]*\])?[ \t]*$|indent[ \t]*:[ \t]*[\"']"),
    ("schedule", r"\{?[ \t]*\"?domain\"?[ \t]*:[ \t]*(?:$|[\"'{[])"),
    ("c", r"(?:[^#\n]*[{;][ \t]*)?for[ \t]*\([^\n]*;"),
    ("python", r"def[ \t]+\w+[ \t]*\(|for[ \t][^\n]*[ \t]in[ \t][\w.]*range[ \t]*\("),
)
_ISL_START = r"^[ \t]*(?:\[[^]]*\]\s*->\s*)?\{"


def by_name(source: str | None) -> str | None:
    """The format of a source file, which its suffix settles."""
    return _SOURCE_SUFFIXES.get(os.path.splitext(source or "")[1].lower())


def isl_start(text: str) -> int | None:
    """Where the line that opens isl text begins."""
    found = re.search(_ISL_START, text, re.MULTILINE)
    return found.start() if found else None


def detect(text: str, source: str | None) -> str:
    """The name of the format of `text`."""
    if format := by_name(source):
        return format
    # Regular expressions take time to compile, and plain numbers or one isl object need none of them.
    if text.strip("0123456789+-/ \t\n") and not _is_plain_isl(text):
        for format, signature in _SIGNATURES:
            if re.search(rf"^[ \t]*(?:{signature})", text, re.IGNORECASE | re.MULTILINE):
                return format
    return "isl" if _is_plain_isl(text) else _matrix_format(text, source)


def _is_plain_isl(text: str) -> bool:
    text = text.strip()
    return text.startswith(("{", "[")) and text.endswith("}") and text.count("{") == 1 and '"' not in text


def _matrix_format(text: str, source: str | None) -> str:
    from ._words import Words, is_number, is_numeric

    words = Words(text, source)
    if not words.peek():
        raise ParseError("there is nothing to read: the input is empty, or holds only comments", source)
    first, first_line = " ".join(words.ahead), words.line
    while words.peek() and not all(map(is_number, words.ahead[:2])):
        if words.peek().startswith(("{", "[")) and isl_start(text) is not None:
            return "isl"
        line = [word.lower() for word in words.take_line()]
        if line in (["c"], ["f"], ["fortran"]):
            return "cloog"
        if line == ["scop"]:
            raise words.error("this is the old ScopLib format, which is not supported; have the tool write OpenScop")
        if line in (["vertices"], ["vertices:"]):
            return "polylib"
    if not words.peek():
        if "{" in text or "->" in text:
            return "isl"
        raise ParseError(f"cannot tell the format from {excerpt(first)}; name it with --from", source, first_line)
    header, header_line = words.take_line(), words.last_line
    if sum(map(is_numeric, header[:2])) == 1 or (len(header) == 6 and words.peek()):
        return "polylib"  # the number of parts of a union, or isl's longer header

    lines = iter(words.take_line, [])
    starts = [line[0].lower() for line in lines]
    return _single_matrix_format(text, source, header, header_line, starts)


def _single_matrix_format(text: str, source: str | None, header: list[str], line: int, starts: list[str]) -> str:
    """LattE, PolyLib and old Normaliz all begin with a size and a matrix. `starts`: the first word of each line."""
    from ._normaliz_syntax import is_old_type

    height = int(header[0]) if header[0].isdecimal() and len(header[0]) < 20 else len(starts)
    rows, after = starts[:height], starts[height:]
    suffixes = os.path.basename(source or "").lower().split(".")[1:]
    named = next((format for suffix, format in _MATRIX_SUFFIXES.items() if suffix in suffixes), None)
    if any(map(is_old_type, after[:1])):
        return "normaliz"
    if "linearity" in starts or "nonnegative" in starts:
        return "latte-vrep" if named == "latte-vrep" else "latte"
    if named:
        return named
    flags = sum(word in ("0", "1") for word in rows)
    if after and flags == len(rows):
        return "polylib"  # a context, or the lines E and P
    if flags < len(rows) or not rows:
        return "latte"
    return _guess(text, source, line, set(rows) == {"1"}, "in" in suffixes)


def _guess(text: str, source: str | None, line: int, may_be_vertices: bool, named_like_polylib: bool) -> str:
    """Decide on one matrix whose first column holds only 0 and 1.

    The columns of a PolyLib row (f, a, c) are LattE's f + a.x + c*y >= 0, which the origin satisfies. A point x of
    PolyLib's reading is a ray (x, 1) of LattE's, so at most one of the two is a polytope with any points.
    """
    from . import _matrices, latte, polylib

    try:
        as_latte = latte.read(text, source)
    except ParseError:
        polylib.read(text, source)
        return "polylib"  # Its rows have remarks after them.
    # No one writes a PolyLib row without variables that is plainly false.
    absurd = as_latte.dim < 2 or any(
        not any(row[1:-1]) and (row[-1] < 0 if row[0] else row[-1]) for row in as_latte.inequalities
    )
    others = ["latte-vrep"] * may_be_vertices + ["polylib"] * (not absurd)
    if not others:
        return "latte"
    if _matrices.integer_points(as_latte).is_bounded():
        choice = None if named_like_polylib and not absurd else "latte"
    else:
        rows = as_latte.inequalities
        choice = "polylib" if not absurd and _matrices.points(rows, as_latte.dim - 1).is_bounded() else None
    meanings = {"latte": "LattE inequalities", "latte-vrep": "LattE vertices", "polylib": "PolyLib constraints"}
    choices = [f"--from {name} for {meanings[name]}" for name in ("latte", *others) if name != choice]
    if choice is None:
        raise ParseError(f"the format of this matrix is ambiguous; use {', or '.join(choices)}", source, line)
    doubt = ParseError(f"this matrix was read as {meanings[choice]}; use {', or '.join(choices)}", source, line)
    warnings.warn(str(doubt), stacklevel=2)
    return choice
