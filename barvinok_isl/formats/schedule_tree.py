"""isl's schedule trees, in block or flow style.

The tree is walked here, and not by `isl.Schedule`, whose reader crashes on some malformed trees and names no line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import islpy as isl

from .._support.control import checkpoint
from ..loops.model import LoopNest, Statement
from ..presburger.combining import unite
from .documents import Node, load, without_title
from .matrices import DIM

Key = tuple[str, int]
_NODE_TYPES = ("schedule", "context", "expansion", "extension", "filter", "guard", "mark", "sequence", "set", "leaf")
_ATTRIBUTES = ("child", "coincident", "contraction", "options", "permutable")
_PARAMETERS = r"\[[^][{}]*\]\s*->\s*"
_BAND_MEMBER = re.compile(rf"({_PARAMETERS})?(\{{[^{{}}]*\}})")


class Tree(NamedTuple):
    """For each statement, by name and dimension, its instances mapped to their flat schedule."""

    schedules: dict[Key, isl.Map]
    context: isl.Set | None


def read(text: str, source: str | None) -> LoopNest:
    tree = flatten(load(without_title(text), source))
    statements: dict[str, Statement] = {}
    for (given, _), schedule in tree.schedules.items():
        name = given or "S"
        while name in statements or (name != given and any(name == other for other, _ in tree.schedules)):
            name += "_"  # isl tells S[i] from S[i, j], but statements need names of their own.
        schedule = schedule.set_tuple_name(DIM.in_, name)
        statements[name] = Statement(name, schedule.domain(), schedule=schedule)
    return LoopNest(tuple(statements.values()), tree.context, source=source)


def key_of(instances: isl.Set) -> Key:
    return instances.get_tuple_name() or "", instances.dim(DIM.set)


def flatten(root: Node) -> Tree:
    """The schedule at the leaves of a tree. A position in a sequence or a set is one more dimension."""
    if unknown := [key for key in root.fields if key not in ("domain", "child")]:
        raise root[unknown[0]].error(f"the root of a schedule tree has 'domain' and 'child', not {unknown[0]!r}")
    start = {key: isl.Map.from_domain(instances) for key, instances in _sets(root["domain"]).items()}
    leaves: dict[Key, list[isl.Map]] = {}
    context = None
    stack = [(root.get("child"), dict(sorted(start.items())))]
    while stack:
        checkpoint()
        node, active = stack.pop()
        if node is None or node.value in ("", "leaf"):
            for key, schedule in active.items():
                leaves.setdefault(key, []).append(schedule)
            continue
        kind = _node_type(node)
        if kind in ("sequence", "set"):
            if node.get("child"):
                raise node["child"].error(f"a child belongs to a filter of the {kind}, not to the {kind} itself")
            stack += reversed(list(_branches(node[kind], active)))
            continue
        if kind == "extension":
            raise node[kind].error("an extension node adds statements outside the domain; these are not supported")
        if kind == "filter":
            active = _filtered(node[kind], active)
        elif kind == "schedule":
            active = _with_band(node[kind], active)
        elif kind == "expansion":
            active = _expanded(node[kind], active)
        elif kind == "context" and node is root.get("child"):
            context = node[kind].context()
        stack.append((node.get("child"), active))
    return Tree({key: unite(_padded(parts)) for key, parts in leaves.items()}, context)


def _node_type(node: Node) -> str:
    for key, value in node.fields.items():
        if key not in _NODE_TYPES and key not in _ATTRIBUTES:
            raise value.error(f"a schedule tree has no node or attribute {key!r}")
    kinds = [key for key in node.fields if key in _NODE_TYPES]
    if len(kinds) != 1:
        raise node.error(f"a node should have exactly one of {', '.join(_NODE_TYPES)}")
    return kinds[0]


def _sets(node: Node) -> dict[Key, isl.Set]:
    found: dict[Key, isl.Set] = {}
    for part in node.parts(isl.Set):
        if part.is_params():
            raise node.error(f"{node.key} should hold statement instances, not only a condition on parameters")
        key = key_of(part)
        if key in found:
            raise node.error(f"two statements are named {key[0]!r} and differ only in their nesting")
        found[key] = _flat(isl.Map.from_domain(part)).domain()
    return found


def _flat(relation: isl.Map) -> isl.Map:
    """`relation` with a domain that is not nested and keeps its name."""
    if not relation.domain_is_wrapping():
        return relation
    name = relation.get_tuple_name(DIM.in_)
    return relation.flatten_domain().set_tuple_name(DIM.in_, name) if name else relation.flatten_domain()


def _filtered(node: Node, active: dict[Key, isl.Map]) -> dict[Key, isl.Map]:
    return {key: active[key].intersect_domain(kept) for key, kept in sorted(_sets(node).items()) if key in active}


def _branches(node: Node, active: dict[Key, isl.Map]) -> Iterator[tuple[Node | None, dict[Key, isl.Map]]]:
    for position, child in enumerate(node.items):
        checkpoint()
        if _node_type(child) != "filter":
            raise child.error(f"an entry of {node.key} should be a filter")
        kept = _filtered(child["filter"], active)
        yield child.get("child"), {key: _appended(schedule, position) for key, schedule in kept.items()}


def _appended(schedule: isl.Map, value: int) -> isl.Map:
    return schedule.add_dims(DIM.out, 1).fix_val(DIM.out, schedule.dim(DIM.out), isl.Val(value))


def _padded(schedules: list[isl.Map]) -> Iterator[isl.Map]:
    length = max(schedule.dim(DIM.out) for schedule in schedules)
    for schedule in schedules:
        while schedule.dim(DIM.out) < length:
            schedule = _appended(schedule, 0)
        yield schedule


def _with_band(node: Node, active: dict[Key, isl.Map]) -> dict[Key, isl.Map]:
    """A band is `[N] -> name[{ ... }, { ... }]`, with one function a member."""
    shared = re.match(rf"[\s(]*({_PARAMETERS})?", node.text)
    members = node.text[: node.text.rfind("] : ")] if node.text.lstrip().startswith("(") else node.text
    if re.search(r"[{}]", _BAND_MEMBER.sub("", members)):
        raise node.error(f"the braces in {node.key} do not match")
    for own, body in _BAND_MEMBER.findall(members):
        member = node.parts(isl.Map, (own or (shared and shared[1]) or "") + body)
        functions = {key_of(part.domain()): _flat(part) for part in member}
        for key, schedule in active.items():
            if key not in functions and not schedule.is_empty():
                raise node.error(f"the band does not schedule the statement {key[0]!r}")
        active = {key: _extended(node, active[key], functions[key]) for key in active if key in functions}
    return active


def _extended(node: Node, schedule: isl.Map, function: isl.Map) -> isl.Map:
    if not function.plain_is_universe() and not schedule.domain().is_subset(function.domain()):
        raise node.error(f"the band leaves out instances of the statement {schedule.get_tuple_name(DIM.in_)!r}")
    return schedule.flat_range_product(function)


def _expanded(node: Node, active: dict[Key, isl.Map]) -> dict[Key, isl.Map]:
    """Each group of instances gives way to its members, which inherit its schedule."""
    members: dict[Key, list[isl.Map]] = {}
    for expansion in node.parts(isl.Map):
        if (group := key_of(expansion.domain())) in active:
            inherited = _flat(_flat(expansion).reverse()).apply_range(active[group])
            members.setdefault(key_of(expansion.range()), []).append(inherited)
    return {key: unite(_padded(parts)) for key, parts in sorted(members.items())}
