"""isl text to the islpy object that it describes.

isl reads plain isl text, which is quickest. What it refuses or would misread goes to our own reader, which takes text
as people type it and knows the cause and place of each error.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import cast

import islpy as isl

from .._support.shortcuts import Shortcut
from ..errors import ParseError
from ..presburger.interruptible import run_isl
from .conjunctions import read_in_runs, short_conjunctions
from .nested_floors import read_nested
from .objects import IslObject, Plain, union_of
from .screen import error_at, screen

__all__ = ["IslObject", "parse"]

_UNIONS: dict[type[Plain], type[isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial]] = {
    isl.Set: isl.UnionSet,
    isl.Map: isl.UnionMap,
    isl.PwQPolynomial: isl.UnionPwQPolynomial,
}
_TUPLE = re.compile(r"\s*(?:[A-Za-z_]\w*'*\s*)?\[")
_SCHEDULE = re.compile(r"\s*domain\s*:")
_IN_RUNS = Shortcut("conjunction read in runs", "no operator of the condition binds more loosely than its `and`s")


def parse(text: str, source: str | None = None, params: Mapping[str, int] | None = None) -> IslObject:
    """The set, map or quasi-polynomial in `text`; a union type only if it has several spaces, or none.

    `source` names the text in errors. A parameter with a value in `params` may be a factor, a divisor or a modulus.

    >>> parse("[k] -> { [i] : i mod k == 0 }", params={"k": 7})
    Set("[k] -> { [i] : k = 7 and (i) mod 7 = 0 }")
    >>> parse("{ [i] : 0 <= i < }", "a.isl")
    Traceback (most recent call last):
    barvinok_isl.errors.ParseError: a.isl:1:18: unexpected '}'
    """
    code, suits_isl = screen(text, source)
    body = code.index("{") + 1
    if "rat" in code.lower() and (rational := re.search(r"[{;]\s*(rat)\s*:", code, re.IGNORECASE)):
        raise error_at("'rat:' makes a set of rational points; remove it", code, rational.start(1), source)
    if code.lstrip()[0] not in "[{" or _SCHEDULE.match(code, body):
        raise error_at("expected a set, a map or a quasi-polynomial", code, len(code) - len(code.lstrip()), source)
    if suits_isl:
        try:
            return _read_by_isl(code)
        except (isl.Error, ParseError):
            pass
    from .typed import read_typed  # Plain isl text starts faster without it.

    return read_typed(code, source, params, _read_by_isl)


def _read_by_isl(code: str) -> IslObject:
    body = code.index("{") + 1
    plain = _plain_type(code, body)
    runs = None if plain is isl.PwQPolynomial else short_conjunctions(code)
    if _IN_RUNS.when(runs is not None) and runs:
        return read_in_runs(code, *runs, is_set=plain is isl.Set)
    is_blank = code[body:].lstrip().startswith("}")
    kind = _UNIONS[plain] if is_blank or ";" in code else plain
    parsed = cast(IslObject, run_isl(kind.read_from_str, isl.DEFAULT_CONTEXT, code))
    if plain is isl.PwQPolynomial and (functions := read_nested(code)):
        return union_of(functions)
    if isinstance(parsed, Plain) or is_blank:
        return parsed
    members = _members(parsed)
    if len(members) == 0:  # A union forgets the space of an empty part.
        try:
            return cast(Plain, run_isl(plain.read_from_str, isl.DEFAULT_CONTEXT, code))
        except isl.Error:
            return parsed
    return members.get_at(0) if len(members) == 1 else parsed


def _members(
    union: isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial,
) -> isl.SetList | isl.MapList | isl.PwQPolynomialList:
    if isinstance(union, isl.UnionPwQPolynomial):
        return union.get_pw_qpolynomial_list()
    return union.get_set_list() if isinstance(union, isl.UnionSet) else union.get_map_list()


def _plain_type(code: str, body: int) -> type[Plain]:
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
