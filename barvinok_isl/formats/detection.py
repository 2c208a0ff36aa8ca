"""Tell a file's format from its content, and from its name only where the content cannot."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from .._support.numerals import excerpt
from ..errors import ParseError
from .words import Row, Words, is_number, is_numeric, leading_numbers

_SOURCE_SUFFIXES = {".c": "c", ".h": "c", ".i": "c", ".py": "python", ".mlir": "mlir", ".iscc": "iscc"}
_OTHER_LANGUAGES = {
    "C++": (".cc", ".cpp", ".cxx", ".c++", ".hh", ".hpp", ".hxx", ".ii"),
    "CUDA": (".cu", ".cuh"),
    "Fortran": (".f", ".for", ".f77", ".f90", ".f95", ".f03", ".f08"),
}
_MATRIX_NAMES = {"vrep": "latte-vrep", "hrep": "latte", "equ": "latte", "polylib": "polylib"}

# What a line starts with in each format and, within reason, in no other. The first that matches anywhere decides.
_SIGNATURES = (
    ("openscop", r"<openscop>"),
    ("normaliz", r"(?:.*\*/[ \t]*)?amb_space\b"),
    ("cdd", r"begin:?\s+[0-9*#]|[hv]-representation[ \t:.,;]*(?:$|begin|linearity)|.*\bbegin\s+[0-9]+\s+[0-9]+\s+[ir]"),
    ("iscc", r"[a-z_]\w*[ \t]*:=(?s:.*);"),
    # The size of a matrix: the remarks around one may well quote a loop or a domain.
    (None, r"[0-9]+[ \t]+[0-9]+[ \t]*(?:#|$)"),
    ("mlir", r"(?:%.*=[ \t]*)?\"?(?:func\.func|builtin\.module|(?:affine|scf)\.(?:for|parallel))\b[ \t\"]"),
    ("mlir", r"#\w+[ \t]*=[ \t]*affine_(?:map|set)<|module[ \t]*(?:@|\{|attributes)|func[ \t]+@"),
    ("CUDA", r"(?:(?:static|extern[ \t]+\"C\")[ \t]+)?__(?:global|device)__\b"),
    ("C++", r"template[ \t]*<|using[ \t]+namespace\b|namespace[ \t]+\w+\s*\{|#[ \t]*include[ \t]*<\w+>"),
    ("Fortran", r"end[ \t]*(?:do|subroutine)[ \t]*\w*[ \t]*$|subroutine[ \t]+\w+[ \t]*\("),
    ("c", r"#[ \t]*(?:pragma[ \t]+scop|include[ \t]*[<\"])"),
    ("jscop", r"(?:.*[{,][ \t]*)?\"statements\"[ \t]*:"),
    ("pet", r"(?:statements|arrays)[ \t]*:[ \t]*(?:\[[ \t]*\][ \t]*)?$|indent[ \t]*:[ \t]*[\"']"),
    ("schedule", r"\{?[ \t]*\"?domain\"?[ \t]*:[ \t]*(?:$|[\"'{[])"),
    ("c", r"(?:[^#\n]*[{;][ \t]*)?for[ \t]*\(.*;"),
    ("python", r"def[ \t]+\w+[ \t]*\(|for[ \t].*[ \t]in[ \t][\w.]*range[ \t]*\("),
    ("c", r"(?:[^#\n]*[{;}][ \t]*)?while[ \t]*\((?s:.*);"),
    ("iscc", r"(?:card|print|assert|codegen|sum|[ul]b|lexm(?:in|ax)|source)\b(?s:.*);\s*+(?:#.*+\s*+)*+\Z"),
)
_OLD_NORMALIZ_TYPES = """cone polytope vertices inequalities equations congruences signs grading dehomogenization
    inhom_inequalities inhom_equations inhom_congruences strict_inequalities strict_signs
    integral_closure normalization polyhedron rees_algebra lattice_ideal toric_ideal normal_toric_ideal monoid
    lattice saturation cone_and_lattice rational_lattice offset rational_offset subspace open_facets
    excluded_faces inhom_excluded_faces support_hyperplanes extreme_rays""".split()  # noqa: SIM905
_ISL_START = r"^[ \t]*(?:\[[^][]*\]\s*->\s*)?\{"
_MEANINGS = {"latte": "LattE inequalities", "latte-vrep": "LattE vertices", "polylib": "PolyLib constraints"}


def isl_start(text: str) -> int | None:
    """Where the line that opens isl text begins."""
    found = re.search(_ISL_START, text, re.MULTILINE)
    return found.start() if found else None


def detect(text: str, source: str | None) -> str:
    """The name of the format of `text`."""
    suffix = os.path.splitext(source or "")[1].lower()
    language = next((name for name, suffixes in _OTHER_LANGUAGES.items() if suffix in suffixes), None)
    format = language or _SOURCE_SUFFIXES.get(suffix) or _by_content(text, source)
    if format in _OTHER_LANGUAGES:
        advice = "" if format == "Fortran" else "; if this file is also plain C, add --from c"
        raise ParseError(f"{format} is not supported: loop nests are read from C, Python and MLIR{advice}", source)
    if format == "iscc":
        raise ParseError("this is an iscc script; run it with 'barvinok-isl iscc FILE', or pipe it to that", source)
    return format


def _by_content(text: str, source: str | None) -> str:
    # Regular expressions take time to compile, and one isl object or plain numbers need none of them.
    bare = text.strip()
    if bare.startswith(("{", "[")) and bare.endswith("}") and bare.count("{") == 1 and '"' not in bare:
        return "isl"
    for format, signature in _SIGNATURES if bare.strip("0123456789+-/ \t\n") else ():
        if re.search(rf"^[ \t]*+(?:{signature})", text, re.IGNORECASE | re.MULTILINE):
            return format or _by_first_data(text, source)
    return _by_first_data(text, source)


def _by_first_data(text: str, source: str | None) -> str:
    """Go by the first line that is not a comment or a title."""
    words = Words(text, source)
    if not words.peek():
        raise ParseError("there is nothing to read: the input is empty, or holds only comments", source)
    first, first_line = " ".join(words.ahead), words.line
    has_isl = "{" in text and isl_start(text) is not None
    while words.peek() and not all(map(is_number, words.ahead[:2])):
        if has_isl and words.peek().startswith(("{", "[")):
            return "isl"
        line = words.take_line()
        if is_cloog_language(line):
            return "cloog"
        if is_vertices_mark(line):
            return "polylib"
        if line == ["SCoP"]:
            raise words.error("this is the old ScopLib format, which is not supported; have the tool write OpenScop")
        if line == ["OpenScop"]:
            raise words.error("this is an early draft of OpenScop, without the tag <OpenScop>, and is not supported")
    if words.peek():
        return _matrix_format(words)
    if "{" in text or "->" in text:
        return "isl"
    raise ParseError(f"cannot tell the format from {excerpt(first)}; name it with --from", source, first_line)


def is_cloog_language(line: list[str]) -> bool:
    """Whether the words of a line are the one that opens a CLooG file."""
    return len(line) == 1 and line[0].lower() in ("c", "f", "fortran")


def is_vertices_mark(line: list[str]) -> bool:
    """Whether the words of a line announce generators in a PolyLib file."""
    return len(line) == 1 and line[0].lower() in ("vertices", "vertices:")


def _matrix_format(words: Words) -> str:
    """LattE, PolyLib and old Normaliz all begin with a size and a matrix, so go by what follows it."""
    header, header_line = leading_numbers(words.ahead), words.line
    lines = list(iter(words.take_line, []))
    if len(header) == 1 and len(lines) > 1 and len(lines[1]) == 1 and is_number(lines[1][0]):
        header = header + lines[1]  # Old Normaliz files give the rows and the columns a line each.
    # Rows may be wrapped or share a line, so the type is the first word after the numbers.
    if next((word.lower() for line in lines for word in line if not is_numeric(word)), None) in _OLD_NORMALIZ_TYPES:
        return "normaliz"
    size = [int(word) if word.isascii() and word.isdecimal() and len(word) < 20 else -1 for word in header]
    if min(size[:2]) < 0:
        return "latte"
    stem, *suffixes = os.path.basename(words.source or "").lower().split(".")
    hints = [*suffixes, *(word for word in re.split("[^a-z]+", stem) if word.endswith("rep"))]
    named = next((format for hint, format in _MATRIX_NAMES.items() if hint in hints), None)
    if len(size) == 1:  # The number of parts of a union, unless LattE's size is broken after its first number.
        return named or ("latte" if "latte" in suffixes else "polylib")
    if len(size) == 6 and sum(size[2:]) + 2 == size[1]:  # isl's longer header, unless these are wrapped rows
        is_wrapped = sum(len(leading_numbers(line)) for line in lines) == 2 + size[0] * size[1]
        return "latte" if is_wrapped else "polylib"
    if any(line[0].lower() in ("linearity", "nonnegative") for line in lines):
        return "latte-vrep" if named == "latte-vrep" else "latte"
    if named:
        return named
    height, width = size[:2]
    entries = [word for line in lines for word in leading_numbers(line)][2:]
    flags = set(entries[: height * width : width or 1])
    if not flags <= {"0", "1"}:
        return "latte"
    may_be_polylib = len(header) == 2 and "latte" not in suffixes
    has_split = any(len(line) > 1 and line[0].upper() in ("E", "P") and is_number(line[1]) for line in lines)
    if may_be_polylib and (has_split or len(entries) > height * width):
        return "polylib"
    if len(entries) != height * width or width < 2:
        return "latte"  # That reader says what is wrong.
    if "ext" in suffixes and flags == {"1"}:  # cdd's suffix for vertices
        return "latte-vrep"
    values = words.values(entries)
    rows = [values[at : at + width] for at in range(0, len(values), width)]
    may_be_polylib &= width > 2 and sum(len(leading_numbers(line)) == width for line in lines[1:]) == height
    return _guess(words, header_line, rows, width - 2, may_be_polylib, "in" in suffixes)


def _guess(
    words: Words, line: int, given: Sequence[Row], variables: int, may_be_polylib: bool, named_like_polylib: bool
) -> str:
    """Decide on one matrix whose first column holds only 0 and 1.

    LattE reads PolyLib's row (f, a, c) as f + a.x + c*y >= 0. A point x of PolyLib's reading is then a ray (x, 1)
    of LattE's, so at most one of the two is a polytope with any points.
    """
    # No one writes a PolyLib row that has no variable and is false, but isl: its empty basic set is that row alone.
    is_absurd = len(given) > 1 and any(not any(row[1:-1]) and (row[-1] < 0 if row[0] else row[-1]) for row in given)
    may_be_vertices = {row[0] for row in given} == {1}
    readings = ["latte", *["latte-vrep"] * may_be_vertices, *["polylib"] * (may_be_polylib and not is_absurd)]
    if len(readings) == 1:
        return "latte"
    from .._support.vectors import clear_denominators
    from ..presburger.interruptible import run_isl
    from . import matrices

    choice = None
    as_latte = matrices.points([(1, *clear_denominators((*row[1:], row[0]))) for row in given], variables + 1)
    if run_isl(type(as_latte).is_bounded, as_latte):
        choice = None if named_like_polylib and "polylib" in readings else "latte"
    elif "polylib" in readings:
        as_polylib = matrices.points([(int(row[0]), *clear_denominators(row[1:])) for row in given], variables)
        choice = "polylib" if run_isl(type(as_polylib).is_bounded, as_polylib) else None
    others = ", or ".join(f"--from {name} for {_MEANINGS[name]}" for name in readings if name != choice)
    if choice is None:
        raise words.error(f"the format of this matrix is ambiguous; use {others}", line)
    words.warn(f"read as {_MEANINGS[choice]}; use {others}", line)
    return choice
