"""The headers of the loop operations, all read into one form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from . import forms
from .forms import AffineText, Malformed
from .syntax import Group, Node, Operation

# The generic syntax numbers the reductions of affine.parallel in this order.
_REDUCTIONS: tuple[str, ...] = (
    "addf",
    "addi",
    "assign",
    "maximumf",
    "maxs",
    "maxu",
    "minimumf",
    "mins",
    "minu",
    "mulf",
    "muli",
    "ori",
)
_REDUCTIONS += ("andi", "maxnumf", "minnumf")


@dataclass(frozen=True)
class Span:
    """`name` runs from the largest of `lower`, by `step`, while it is below all of `upper`."""

    name: str
    lower: Sequence[AffineText]
    upper: Sequence[AffineText]
    step: AffineText


@dataclass(frozen=True)
class Header:
    """`carried` pairs each of the `iter_args` with its first value. `reductions` are those of `affine.parallel`."""

    spans: Sequence[Span]
    carried: Sequence[tuple[str, str]] = ()
    reductions: Sequence[str] = field(default_factory=list)


def loop_header(operation: Operation, name: str) -> Header:
    if not operation.generic:
        return _custom_for(operation.header) if name.endswith(".for") else _custom_parallel(operation.header)
    arguments = forms.values_in(operation.regions[0][0].arguments)
    operands = iter(forms.values_in(operation.header))
    if name == "affine.parallel":
        return _generic_affine_parallel(operation, arguments, operands)
    lower: list[list[AffineText]]
    if name == "affine.for":
        lower = [forms.applied(forms.attribute(operation, "lowerBoundMap", "lower_bound"), operands)]
        upper = [forms.applied(forms.attribute(operation, "upperBoundMap", "upper_bound"), operands)]
        steps = [[AffineText(forms.attribute(operation, "step")[:1])]]
    elif name == "scf.forall":
        lists = (forms.attribute(operation, f"static{part}") for part in ("LowerBound", "UpperBound", "Step"))
        lower, upper, steps = ([[AffineText(entry)] for entry in forms.mixed_list(each, operands)] for each in lists)
    else:
        rank = 1 if name == "scf.for" else len(arguments)
        lower, upper, steps = ([[AffineText([value])] for value in islice(operands, rank)] for _ in range(3))
    spans = _spans(arguments[: len(lower)], lower, upper, [step for (step,) in steps])
    return Header(spans, list(zip(arguments[len(spans) :], operands, strict=False)))


def _spans(
    names: Sequence[str],
    lower: Sequence[Sequence[AffineText]],
    upper: Sequence[Sequence[AffineText]],
    steps: Sequence[AffineText],
) -> list[Span]:
    if not (len(names) == len(lower) == len(upper) == len(steps) and all([*lower, *upper])):
        raise Malformed("it lacks a bound or a step")
    return list(map(Span, names, lower, upper, steps))


def _generic_affine_parallel(operation: Operation, names: list[str], operands: Iterator[str]) -> Header:
    def bounds(side: str) -> list[list[AffineText]]:
        results = iter(forms.applied(forms.attribute(operation, f"{side}BoundsMap"), operands))
        sizes = forms.numbers(forms.attribute(operation, f"{side}BoundsGroups")) or [1] * len(names)
        return [list(islice(results, size)) for size in sizes]

    steps = [AffineText([str(step)]) for step in forms.numbers(forms.attribute(operation, "steps"))]
    reductions = [_REDUCTIONS[kind] for kind in forms.numbers(forms.attribute(operation, "reductions"))]
    return Header(_spans(names, bounds("lower"), bounds("upper"), steps), (), reductions)


def _custom_for(items: Sequence[Node]) -> Header:
    """`%i = bound to bound step s iter_args(%a = %b)`"""
    if items[1:2] != ["="] or "to" not in items:
        raise Malformed("it should read `%i = lower to upper`")
    lower, upper = _bound(items[2 : items.index("to")]), _bound(forms.after(items, "to"))
    step = AffineText(forms.after(items, "step")[:1] or ["1"])
    return Header(_spans([str(items[0])], [lower], [upper], [step]), _carried(items))


def _bound(items: Sequence[Node]) -> list[AffineText]:
    if items and items[0] in ("min", "max"):
        items = items[1:]
    if items and str(items[0]).startswith(("affine_map", "#")):
        return forms.applied(items, iter(forms.values_in(items)))
    return [AffineText(items[: 2 if items[:1] == ["-"] else 1])]


def _carried(items: Sequence[Node]) -> list[tuple[str, str]]:
    names = forms.values_in(forms.group_after(items, "iter_args") or forms.group_after(items, "shared_outs"))
    return list(zip(names[::2], names[1::2], strict=True))


def _custom_parallel(items: Sequence[Node]) -> Header:
    """`(%i, %j) = (lower, ...) to (upper, ...) step (s, ...)`, or `(%i, %j) in (upper, ...)`"""

    def bounds(entries: Sequence[Node]) -> list[list[AffineText]]:
        return [_several(entry) for entry in forms.split(entries)]

    names = forms.values_in(items[:1])
    lower = bounds(forms.group_after(items, "=")) or [[AffineText(["0"])]] * len(names)
    upper = bounds(forms.group_after(items, "to") or forms.group_after(items, "in"))
    steps = [AffineText(step) for step in forms.split(forms.group_after(items, "step")) or [["1"]] * len(names)]
    reductions = [word.strip('"') for word in forms.words(forms.group_after(items, "reduce")) if word != ","]
    return Header(_spans(names, lower, upper, steps), _carried(items), reductions)


def _several(entry: Sequence[Node]) -> list[AffineText]:
    match entry:
        case ["min" | "max", Group(_, inside)]:
            return [AffineText(part) for part in forms.split(inside)]
    return [AffineText(entry)]
