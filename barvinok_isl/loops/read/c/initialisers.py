"""Takes a list in braces apart into assignments, so that the integers and pointers in it can be followed."""

from __future__ import annotations

from pycparser import c_ast

from ..source.syntax import Constant, Expression
from . import types
from .locations import Location, Locations

_Part = tuple[Location, c_ast.Node | None]
"""A scalar or a pointer, and its initialiser unless that is left out."""


class _NotPlain(Exception):
    pass


def assignments(locations: Locations, whole: Location, initial: c_ast.Node) -> list[Expression] | None:
    """None unless `whole` is an array of pointers or a structure without arrays, unions and bit-fields."""
    if not isinstance(initial, c_ast.InitList):
        return None
    try:
        parts = (_pointers if whole.type.kind == "array" else _members)(locations, whole, initial.exprs)
    except _NotPlain:
        return None
    return [
        locations.assign(location, locations.lower(node) if node else (Constant(0), types.INT))
        for location, node in parts
    ]


def _pointers(locations: Locations, table: Location, given: list[c_ast.Node]) -> list[_Part]:
    element = table.type.target
    nested = any(isinstance(node, c_ast.InitList | c_ast.NamedInitializer) for node in given)
    if element is None or element.kind != "pointer" or nested:
        raise _NotPlain
    return [
        (Location(locations.offset((table.address, table.type), Constant(position)), element, table.name), node)
        for position, node in enumerate(given)
    ]


def _members(locations: Locations, record: Location, given: list[c_ast.Node]) -> list[_Part]:
    fields = locations.symbols.records.fields(record.type)
    if not fields or any(field.shared or field.is_bits for field in fields.values()):
        raise _NotPlain
    by_name = _by_name(list(fields), given)
    parts: list[_Part] = []
    for name in {**by_name, **fields}:
        member, node = locations.member(record, name), by_name.get(name)
        if member.type.kind == "record" and (node is None or isinstance(node, c_ast.InitList)):
            parts += _members(locations, member, node.exprs if node else [])
        elif member.type.kind in ("record", "array", "vector", "unknown") or isinstance(node, c_ast.InitList):
            raise _NotPlain
        else:
            parts.append((member, node))
    return parts


def _by_name(names: list[str], given: list[c_ast.Node]) -> dict[str, c_ast.Node]:
    """An entry without a designator is for the member after the last one."""
    found, position = {}, 0
    for node in given:
        if isinstance(node, c_ast.NamedInitializer):
            designator = getattr(node.name[0], "name", None)
            if len(node.name) > 1 or designator not in names:
                raise _NotPlain
            position, node = names.index(designator), node.expr
        if position == len(names):
            raise _NotPlain
        found[names[position]] = node
        position += 1
    return found
