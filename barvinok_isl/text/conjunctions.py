"""A long conjunction in isl text, cut into short ones.

isl's reader simplifies the set again after each `and`, which takes quadratic time or worse in the number of rows.
"""

from __future__ import annotations

import re
from functools import reduce

import islpy as isl

from .._support import control
from ..presburger.combining import in_pairs
from ..presburger.interruptible import run_isl

_ROWS_AT_ONCE = 32
_FEWEST_ROWS = 200
_MARK = r"[][(){};:?|]|&&?|/\\|\\/|[A-Za-z_]\w*'*"
_REACHES_OVER = (*"{};:?|", "\\/", "or", "implies")
_AND = ("and", "&&", "&", "/\\")


def short_conjunctions(code: str) -> tuple[int, list[tuple[int, int]]] | None:
    """For `head : c1 and c2 and ... }` with many rows: where `head :` ends, and the spans of runs of rows.

    None for any other text, such as one where an `or` or an `exists` reaches over the `and`s.
    """
    if len(code) < 4 * _FEWEST_ROWS:
        return None
    depth, head, joints = 0, 0, []
    for mark in re.compile(_MARK).finditer(code, code.index("{") + 1, code.rindex("}")):
        word = mark[0].lower()
        depth += (word in ("(", "[")) - (word in (")", "]"))
        if depth < 0:
            return None
        if depth:
            continue
        if word == ":" and not head:
            head = mark.end()
        elif word in _AND and head:
            joints.append(mark.span())
        elif word in _REACHES_OVER or (word == "exists" and code[mark.end() : mark.end() + 80].lstrip()[:1] != "("):
            return None
    if depth or len(joints) < _FEWEST_ROWS:
        return None
    cuts = joints[_ROWS_AT_ONCE::_ROWS_AT_ONCE]
    starts, ends = [head, *(end for _, end in cuts)], [*(start for start, _ in cuts), code.rindex("}")]
    return head, list(zip(starts, ends, strict=True))


def read_in_runs(code: str, head: int, spans: list[tuple[int, int]], *, is_set: bool) -> isl.Set | isl.Map:
    """Read each run of rows by itself. Convex ones meet in pairs as basic sets, which isl does not test for points."""
    convex: list[isl.BasicSet] = []
    others: list[isl.Set] = []
    for done, (start, end) in enumerate(spans):
        control.checkpoint("reading", done, len(spans))
        # isl takes an empty condition for a true one, which would hide a stray `and`.
        text = f"{code[:head]} true and {code[start:end]} and true}}"
        if is_set:
            run = run_isl(isl.Set.read_from_str, isl.DEFAULT_CONTEXT, text)
        else:
            run = run_isl(isl.Map.read_from_str, isl.DEFAULT_CONTEXT, text).wrap()
        pieces = run.get_basic_sets()
        convex += pieces if len(pieces) == 1 else []
        others += [run] if len(pieces) != 1 else []
    if convex:
        others.append(in_pairs(lambda left, right: run_isl(isl.BasicSet.intersect, left, right), convex).to_set())
    points = reduce(lambda left, right: run_isl(isl.Set.intersect, left, right), others)
    return points if is_set else points.unwrap()
