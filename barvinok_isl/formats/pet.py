"""The YAML that pet prints: a context, a schedule tree, arrays, and statements with their expression trees."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import islpy as isl

from .._support.control import checkpoint
from .._support.numerals import parse_integer
from ..loops.model import Access, Array, Branch, LoopNest, Statement
from .documents import Node, load, without_title
from .matrices import DIM
from .schedule_tree import Key, flatten, key_of

_ARITHMETIC = frozenset(
    operator + suffix for operator in ("+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^") for suffix in ("", "=")
)
_LOOPS = ("for", "while", "infinite_loop")
_SUBTREES = ("expr", "variable", "initialization", "condition", "increment")
_CONDITIONAL_SUBTREES = ("then", "else", "body")


class _Reach(NamedTuple):
    """Which instances evaluate an expression: see `Access` for `guard` and `certain`."""

    guard: isl.Set | None = None
    certain: bool = True


def read(text: str, source: str | None) -> LoopNest:
    root = load(without_title(text), source)
    context = root["context"].context() if root.get("context") else None
    schedules: dict[Key, isl.Map] = {}
    if tree := root.get("schedule"):
        schedules = flatten(load(tree.text, source, "the schedule", tree.line)).schedules
    extents = {}
    arrays = {}
    for node in root.items_at("arrays"):
        if (extent := node["extent"].part(isl.Set)) is not None and (name := extent.get_tuple_name()):
            extents[name] = extent.flatten().set_tuple_name(name)
            arrays[name] = Array(name, _shape(extents[name]), node.integer_at("element_size") or None)
    statements: dict[str, Statement] = {}
    for node in root["statements"].items:
        checkpoint()
        body = node["body"].get("expr") or node["body"]
        if body.text_at("operation") in ("kill", "assume") or (domain := _domain(node)) is None:
            continue
        statement = _statement(node, domain, schedules.get(key_of(domain)), extents)
        if statement.name in statements:
            raise node.error(f"two statements are named {statement.name}")
        statements[statement.name] = statement
    return LoopNest(tuple(statements.values()), context, arrays, source)


def _shape(extent: isl.Set) -> tuple[int | isl.PwAff | None, ...]:
    shape: list[int | isl.PwAff | None] = []
    for position in range(extent.dim(DIM.set)):
        axis = extent.project_out(DIM.set, position + 1, extent.dim(DIM.set) - position - 1)
        axis = axis.project_out(DIM.set, 0, position)
        if axis.is_empty() or not axis.is_bounded():
            shape.append(None)
            continue
        size = axis.dim_max(0).add_constant_val(isl.Val(1))
        pieces = size.get_pieces()
        if len(pieces) == 1 and pieces[0][1].is_cst():
            shape.append(parse_integer(pieces[0][1].get_constant_val().to_str()))
        else:
            shape.append(isl.PwAff.from_aff(pieces[0][1]) if len(pieces) == 1 else size)
    return tuple(shape)


def _domain(node: Node) -> isl.Set | None:
    domain = node["domain"].part(isl.Set)
    if domain is None:
        return None
    instances = domain.unwrap().domain() if domain.is_wrapping() else domain
    name = None if instances.is_params() else instances.get_tuple_name()
    if not name:
        raise node["domain"].error("a domain needs a named tuple, as in { S_0[i] : ... }")
    if domain.is_wrapping() or node.items_at("arguments"):
        raise node["domain"].error(
            f"the statement {name} (source line {node.text_at('line') or '?'}) has a data-dependent domain, "
            "so its executions cannot be counted"
        )
    return domain


def _statement(node: Node, domain: isl.Set, schedule: isl.Map | None, extents: dict[str, isl.Set]) -> Statement:
    if schedule is None and node.get("schedule"):  # Before schedule trees, each statement had its own.
        schedule = _on_instances(node["schedule"], node["schedule"].part(isl.Map), domain)
    accesses: list[Access] = []
    branches = []
    operations, has_loop = 0, False
    for part, reach in _walk(node["body"], domain):
        kind, operation = part.text_at("type"), part.text_at("operation")
        has_loop = has_loop or kind in _LOOPS
        if kind == "access":
            accesses += _accesses(part, domain, reach, extents)
        elif operation in ("++", "--") or (operation in _ARITHMETIC and len(part.items_at("arguments")) == 2):
            if reach.guard is None and reach.certain:
                operations += 1
            else:
                branches.append(Branch(1, *reach))
    line = node.integer_at("line")
    return Statement(
        domain.get_tuple_name() or "",
        domain,
        line if line and line > 0 else None,
        schedule,
        tuple(accesses),
        None if has_loop else operations,
        tuple(branches),
    )


def _walk(body: Node, domain: isl.Set) -> Iterator[tuple[Node, _Reach]]:
    """All trees and expressions in a statement's body. Arithmetic in subscripts is left out, but not their reads."""
    stack = [(body, _Reach(), False)]
    while stack:
        node, reach, in_subscript = stack.pop()
        is_access = node.text_at("type") == "access"
        if is_access or not in_subscript:
            yield node, reach
        arguments = node.items_at("arguments")
        reaches = [reach] * len(arguments)
        operation = node.text_at("operation") or ("?:" if node.text_at("type") == "ternary" else "")
        if operation in ("?:", "&&", "||") and len(arguments) > 1:
            if_true, if_false = _arms(arguments[0], domain, reach)
            reaches[1:] = [if_false if operation == "||" else if_true] + [if_false] * (len(arguments) - 2)
        below = list(zip(arguments, reaches, strict=True))
        below += [(child, reach) for key in _SUBTREES if (child := node.get(key))]
        below += [(child, reach) for child in node.items_at("children")]
        below += [(child, reach._replace(certain=False)) for key in _CONDITIONAL_SUBTREES if (child := node.get(key))]
        stack += [(child, child_reach, in_subscript or is_access) for child, child_reach in reversed(below)]


def _arms(condition: Node, domain: isl.Set, reach: _Reach) -> tuple[_Reach, _Reach]:
    """Who gets past a condition when it holds, and when it fails. pet folds an affine one into an unnamed access."""
    if condition.text_at("type") == "access" and not condition.items_at("arguments"):
        index = _index(condition)
        value = _on_instances(index, index.part(isl.Map), domain)
        if value is not None and not value.get_tuple_name(DIM.out) and value.dim(DIM.out) == 1:
            reached = domain if reach.guard is None else reach.guard
            fails = value.fix_val(DIM.out, 0, isl.Val(0)).domain()
            return reach._replace(guard=reached.subtract(fails)), reach._replace(guard=reached.intersect(fails))
    return reach._replace(certain=False), reach._replace(certain=False)


def _index(access: Node) -> Node:
    return access.get("index") or access["relation"]


def _on_instances(node: Node, relation: isl.Map | None, domain: isl.Set) -> isl.Map | None:
    if relation is not None and (relation.domain_is_wrapping() or key_of(relation.domain()) != key_of(domain)):
        raise node.error(f"{node.key} is not a function of the instances of {domain.get_tuple_name()}")
    return relation


def _accesses(node: Node, domain: isl.Set, reach: _Reach, extents: dict[str, isl.Set]) -> Iterator[Access]:
    index = _index(node)
    for write, flag in enumerate(("read", "write")):
        if not node.integer_at(flag):
            continue
        # pet prints the elements themselves where the index does not give them: slices and whole structures.
        stated = node.get(f"may_{flag}") or node.get("relation")
        for relation in (stated or index).parts(isl.Map):
            if not (array := relation.get_tuple_name(DIM.out)):
                continue  # an affine expression
            if relation.domain_is_wrapping():
                yield Access(array, bool(write), None, *reach, reason="its subscript is not affine")
                continue
            _on_instances(stated or index, relation, domain)
            relation = relation.flatten_range()
            extent = extents.get(array)
            if extent is not None and extent.dim(DIM.set) > relation.dim(DIM.out):
                relation = relation.add_dims(DIM.out, extent.dim(DIM.set) - relation.dim(DIM.out))
            relation = relation.set_tuple_name(DIM.out, array)
            is_slice = not relation.is_single_valued()
            if is_slice and extent is not None and extent.dim(DIM.set) == relation.dim(DIM.out):
                relation = relation.intersect_range(extent)
            must = node.get("must_write") if write else None
            certain = must.text == stated.text if must and stated else not is_slice
            yield Access(array, bool(write), relation, reach.guard, reach.certain and certain)
