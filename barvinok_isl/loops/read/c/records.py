"""The members, sizes and alignments of structures and unions, as the usual C ABIs lay them out."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pycparser import c_ast

from ..source.affine import constant_value
from .types import Type


class Field(NamedTuple):
    type: Type
    shared: bool  # whether it may share its storage with other members
    is_bits: bool


class Extent(NamedTuple):
    size: int
    alignment: int


class Records:
    """`definition` finds the body of a structure, and `is_plain` says that nothing packs or realigns it."""

    def __init__(
        self,
        type_of: Callable[[c_ast.Node], Type],
        definition: Callable[[c_ast.Node], c_ast.Node | None],
        is_plain: Callable[[c_ast.Node], bool],
    ) -> None:
        self._type_of, self._definition, self._is_plain = type_of, definition, is_plain
        self._fields: dict[c_ast.Node, dict[str, Field]] = {}
        self._extents: dict[c_ast.Node, Extent | None] = {}

    def fields(self, record: Type) -> dict[str, Field]:
        """The members by name, with those of members that have no name."""
        node = self._definition(record.node) if record.kind == "record" else None
        if node is None:
            return {}
        if node not in self._fields:
            fields = self._fields[node] = {}
            for member in _members(node):
                type_, shared = self._type_of(member.type), isinstance(node, c_ast.Union)
                if member.name is not None:
                    fields[member.name] = Field(type_, shared, member.bitsize is not None)
                else:
                    fields |= {
                        name: own._replace(shared=own.shared or shared) for name, own in self.fields(type_).items()
                    }
        return self._fields[node]

    def extent(self, type_: Type) -> Extent | None:
        """None where the size is not known, or not a constant."""
        if type_.realigned:
            return None
        if type_.kind == "array":
            element = self.extent(type_.target) if type_.target else None
            length = 0 if type_.extent is None else constant_value(type_.extent)
            return None if element is None or length is None else Extent(element.size * length, element.alignment)
        if type_.kind != "record":
            return Extent(type_.size, type_.size // (2 if type_.kind == "complex" else 1)) if type_.size else None
        node = self._definition(type_.node)
        if node is not None and node not in self._extents:
            self._extents[node] = None  # A structure that holds itself has no size.
            self._extents[node] = self._laid_out(node) if self._is_plain(node) else None
        return self._extents.get(node)

    def _laid_out(self, node: c_ast.Node) -> Extent | None:
        size, alignment = 0, 1
        for member in _members(node):
            own = self.extent(self._type_of(member.type))
            if own is None or member.bitsize is not None:
                return None
            start = 0 if isinstance(node, c_ast.Union) else _rounded_up(size, own.alignment)
            size, alignment = max(size, start + own.size), max(alignment, own.alignment)
        return Extent(_rounded_up(size, alignment), alignment) if size else None


def _members(node: c_ast.Node) -> list[c_ast.Decl]:
    return [member for member in node.decls if isinstance(member, c_ast.Decl)]


def _rounded_up(size: int, alignment: int) -> int:
    return -(-size // alignment) * alignment
