"""isl text to the islpy object that it describes."""

from __future__ import annotations

import os
import re
import threading
from bisect import bisect_left
from collections.abc import Mapping
from functools import reduce
from itertools import accumulate
from typing import Any

import islpy as isl

from .._support import control
from ..errors import ParseError
from ..presburger.combining import in_pairs
from ..presburger.interruptible import run_isl
from .conjunctions import short_conjunctions
from .nested_floors import read_nested
from .screen import error_at, screen

IslObject = isl.Set | isl.UnionSet | isl.Map | isl.UnionMap | isl.PwQPolynomial | isl.UnionPwQPolynomial

_UNIONS: dict[Any, tuple[Any, str]] = {
    isl.Set: (isl.UnionSet, "get_set_list"),
    isl.Map: (isl.UnionMap, "get_map_list"),
    isl.PwQPolynomial: (isl.UnionPwQPolynomial, "get_pw_qpolynomial_list"),
}
_TUPLE = re.compile(r"\s*(?:[A-Za-z_]\w*'*\s*)?\[")
_SCHEDULE = re.compile(r"\s*domain\s*:")
_TOKEN = r"[A-Za-z_]\w*'*|\d+|->|<<=?|>>=?|[<>=!:]=|&&|\|\||/[/\\]|\\/|\S"
_ISL_REPORT = r"syntax error \(\d+, (\d+)\): (.*)\n|(got (?:\w+ )*'.*'|got token type \d+)\n|\S*isl\S*\.c:\d+: (.*)\n"
_capturing = threading.Lock()


def parse(text: str, source: str | None = None, params: Mapping[str, int] | None = None) -> IslObject:
    """The set, map or quasi-polynomial in `text`; a union type only if it has several spaces, or none.

    `source` names the text in errors.

    >>> parse("{ [i] -> [j] : 0 <= j < i }")
    Map("{ [i] -> [j] : 0 <= j < i }")
    >>> parse("{ [i] : 0 <= i < }", "a.isl")
    Traceback (most recent call last):
    barvinok_isl.errors.ParseError: a.isl:1:18: unexpected '}'
    """
    code = screen(text, source)
    body = code.index("{") + 1
    if "rat" in code.lower() and (rational := re.search(r"[{;]\s*(rat)\s*:", code, re.IGNORECASE)):
        raise error_at("'rat:' makes a set of rational points; remove it", code, rational.start(1), source)
    if code.lstrip()[0] not in "[{" or _SCHEDULE.match(code, body):
        raise error_at("expected a set, a map or a quasi-polynomial", code, len(code) - len(code.lstrip()), source)
    plain = _plain_type(code, body)
    if plain is not isl.PwQPolynomial and (runs := short_conjunctions(code)):
        return _intersection(plain, code, *runs, source)
    union, list_parts = _UNIONS[plain]
    is_blank = code[body:].lstrip().startswith("}")
    kind = union if is_blank or ";" in code else plain
    try:
        parsed = run_isl(kind.read_from_str, isl.DEFAULT_CONTEXT, code)
    except isl.Error:
        raise _diagnose(kind, code, source) from None
    if plain is isl.PwQPolynomial and (functions := read_nested(code, source)):
        if len(functions) == 1:
            return functions[0]
        return reduce(union.add_pw_qpolynomial, functions[1:], union.from_pw_qpolynomial(functions[0]))
    if kind is plain or is_blank:
        return parsed
    parts = getattr(parsed, list_parts)()
    if len(parts) == 0:  # A union forgets the space of an empty part.
        try:
            return run_isl(plain.read_from_str, isl.DEFAULT_CONTEXT, code)
        except isl.Error:
            return parsed
    return parts.get_at(0) if len(parts) == 1 else parsed


def _intersection(kind: Any, code: str, head: int, spans: list[tuple[int, int]], source: str | None) -> IslObject:
    """Read each run of rows by itself. Convex ones meet in pairs as basic sets, which isl does not test for points."""
    convex: list[Any] = []
    others: list[Any] = []
    for done, (start, end) in enumerate(spans):
        control.checkpoint("reading", done, len(spans))
        try:
            # isl takes an empty condition for a true one, which would hide a stray `and`.
            run = run_isl(
                kind.read_from_str, isl.DEFAULT_CONTEXT, f"{code[:head]} true and {code[start:end]} and true}}"
            )
        except isl.Error:
            # Blanks stand for the rows that were read, so that the error keeps its place.
            kept = spans[max(done - 1, 0)][0]
            raise _diagnose(kind, code[:head] + re.sub(".", " ", code[head:kept]) + code[kept:], source) from None
        pieces = run.get_basic_sets() if kind is isl.Set else run.get_basic_maps()
        convex += pieces if len(pieces) == 1 else []
        others += [run] if len(pieces) != 1 else []
    if convex:
        promote: Any = isl.Set.from_basic_set if kind is isl.Set else isl.Map.from_basic_map
        others.append(promote(in_pairs(_intersect, convex)))
    return reduce(_intersect, others)


def _intersect(left: Any, right: Any) -> Any:
    return run_isl(type(left).intersect, left, right)


def _plain_type(code: str, body: int) -> Any:
    """Set, Map or PwQPolynomial, by how the first part begins: `[..]`, `[..] -> [..]` or `[..] -> term`."""
    if "Sym" in code and (declared := re.compile(r"\s*Sym\s*=\s*\[[^]]*\]").match(code, body)):
        body = declared.end()
    first = _TUPLE.match(code, body)
    if not first:
        return isl.Set if code[body:].lstrip()[0] in ":}" else isl.PwQPolynomial
    if code.find("->", body) < 0:
        return isl.Set
    end = first.end()
    depth = 1
    while depth and (closing := code.find("]", end)) >= 0:
        depth += code.count("[", end, closing) - 1
        end = closing + 1
    rest = code[end:].lstrip()
    if not rest.startswith("->"):
        return isl.Set
    return isl.Map if _TUPLE.match(rest, 2) else isl.PwQPolynomial


def _diagnose(kind: Any, code: str, source: str | None) -> ParseError:
    """Where and why isl refuses `code`."""
    # isl's column is exact only for a token with blanks before it, so each token gets some.
    tokens = list(re.finditer(_TOKEN, code))
    reports = _isl_reports(kind, "".join(f"  {token[0]}" for token in tokens))
    if not reports or not reports[0][1]:
        reason = reports[0][4] if reports else "isl cannot read this text"
        if "positive" in reason and (zero := re.search(r"(?:[/%]|\bmod)\s*(0+)\b", code)):
            return error_at("division by zero", code, zero.start(1), source)
        if "obj.type" in reason:
            reason = "expected sets, maps or quasi-polynomials; a max or min of polynomials is none of these"
        return error_at(reason, code, code.index("{"), source)
    ends = list(accumulate(2 + len(token[0]) for token in tokens))
    token = tokens[min(bisect_left(ends, int(reports[0][1])), len(tokens) - 1)]
    offset, found, reason = token.start(), token[0][:40], reports[0][2]
    if reason == "unknown identifier":
        reason = f"unknown name {found!r}; a parameter is declared in front, as in [{found}] -> {{ ... }}"
    elif reason == "attempt to combine incompatible objects":
        reason = "the parts of a union must be all sets, all maps or all quasi-polynomials"
    elif reason == "expecting constant value":
        reason = f"expected a number, not {found!r}; constraints are affine, so variables are not multiplied"
    elif found == "/" and kind in (isl.PwQPolynomial, isl.UnionPwQPolynomial):
        reason = "unexpected '/'; write a quotient as 1/2 * i or floor(i/2)"
    elif reason in ("unexpected isl_token", "expecting other token"):
        reason = f"unexpected {found!r}"
    elif any(report[3] for report in reports[1:2]):
        reason = f"{reason}, at {found!r}"
    return error_at(reason, code, offset, source)


def _isl_reports(kind: Any, code: str) -> list[re.Match[str]]:
    """What isl says about `code`. It tells the place of an error only to file descriptor 2.

    So that is redirected for one reading, in a context of our own. What other threads write meanwhile is passed on.
    """
    import contextlib
    import tempfile

    context = isl.Context()
    context.set_on_error(0)  # ISL_ON_ERROR_WARN
    try:
        with _capturing, tempfile.TemporaryFile() as capture, open(os.dup(2), "wb") as stderr:
            try:
                os.dup2(capture.fileno(), 2)
                with contextlib.suppress(isl.Error):
                    kind.read_from_str(context, code)
            finally:
                os.dup2(stderr.fileno(), 2)
            capture.seek(0)
            captured = capture.read().decode("latin-1")
            stderr.write(re.sub(_ISL_REPORT, "", captured).encode("latin-1"))
    except OSError:
        return []
    return list(re.finditer(_ISL_REPORT, captured))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_capturing.acquire, after_in_parent=_capturing.release, after_in_child=_capturing.release
    )
