"""Polly's JScop: JSON with a context, arrays, and statements whose domains, schedules and accesses are isl text."""

from __future__ import annotations

import re

import islpy as isl

from .._support.control import checkpoint
from .._support.numerals import excerpt
from ..loops.model import Access, Array, LoopNest, Statement, parameter_names
from .documents import Node, load, without_title
from .matrices import DIM, identifier

_FLOAT_BYTES = {"half": 2, "bfloat": 2, "float": 4, "double": 8, "fp128": 16, "ppc_fp128": 16}


def read(text: str, source: str | None) -> LoopNest:
    root = load(without_title(text), source)
    context = root["context"].context() if root.get("context") else None
    statements: dict[str, Statement] = {}
    for node in root["statements"].items:
        checkpoint()
        if (statement := _statement(node)) is None:
            continue
        if statement.name in statements:
            raise node.error(f"two statements are named {statement.name}")
        statements[statement.name] = statement
    arrays = [_array(node, context) for node in root.items_at("arrays")]
    return LoopNest(tuple(statements.values()), context, {array.name: array for array in arrays}, source)


def _statement(node: Node) -> Statement | None:
    domain = node["domain"].part(isl.Set)
    if domain is None:
        return None
    if domain.is_params():
        raise node["domain"].error("a domain needs a tuple, as in { Stmt[i] : ... }")
    name = domain.get_tuple_name() or identifier(node["name"].text or "Stmt")
    domain = domain.flatten().set_tuple_name(name)
    schedule = _relation(node["schedule"], domain) if node.get("schedule") else None
    if schedule is not None:
        schedule = schedule.flatten_range().reset_tuple_id(DIM.out)
    accesses = None
    if node.get("accesses"):
        accesses = tuple(access for entry in node["accesses"].items if (access := _access(entry, domain)))
    return Statement(name, domain, schedule=schedule, accesses=accesses)


def _relation(node: Node, domain: isl.Set) -> isl.Map | None:
    """A map on the statement's instances. Like Polly, this goes by the number of dimensions and not by the name."""
    relation = node.part(isl.Map)
    if relation is None:
        return None
    if relation.dim(DIM.in_) != domain.dim(DIM.set):
        raise node.error(
            f"{node.key} has {relation.dim(DIM.in_)} input dimensions, "
            f"but {domain.get_tuple_name()} has {domain.dim(DIM.set)}"
        )
    return relation.flatten_domain().set_tuple_name(DIM.in_, domain.get_tuple_name() or "")


def _access(node: Node, domain: isl.Set) -> Access | None:
    kind = node["kind"].text.lower()
    if kind not in ("read", "write"):
        raise node["kind"].error(f"an access is a read or a write, not {excerpt(kind)}")
    relation = _relation(node["relation"], domain)
    if relation is None:
        return None
    if not (array := relation.get_tuple_name(DIM.out)):
        raise node["relation"].error("the access names no array")
    # Polly widens a subscript that is not affine to the whole array, and exports no mark of that.
    is_exact = relation.intersect_domain(domain).is_single_valued()
    if not is_exact and not _elements_of_one_instance(relation, domain).is_bounded():
        return Access(array, kind == "write", None, reason="Polly found its subscript not affine")
    return Access(array, kind == "write", relation.flatten_range().set_tuple_name(DIM.out, array), certain=is_exact)


def _elements_of_one_instance(relation: isl.Map, domain: isl.Set) -> isl.Set:
    relation = relation.intersect_domain(domain)
    return relation.move_dims(DIM.param, relation.dim(DIM.param), DIM.in_, 0, relation.dim(DIM.in_)).range()


def _array(node: Node, context: isl.Set | None) -> Array:
    parameters = [] if context is None else parameter_names(context)
    shape: list[int | isl.PwAff | None] = []
    for size in (entry.text for entry in node.items_at("sizes")):
        if re.fullmatch(r"[0-9]{1,30}", size):
            shape.append(int(size))
        elif (name := size.removeprefix("%")) in parameters:
            shape.append(isl.PwAff(f"[{name}] -> {{ [({name})] }}"))
        else:
            shape.append(None)
    kind = node.text_at("type")
    element_size = int(kind[1:]) // 8 if re.fullmatch(r"i(8|16|32|64|128)", kind) else _FLOAT_BYTES.get(kind)
    return Array(identifier(node["name"].text), tuple(shape) if node.get("sizes") else None, element_size)
