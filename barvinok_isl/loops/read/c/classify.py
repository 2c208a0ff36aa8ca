"""Decides, from all the accesses that may reach it, whether a variable is one scalar or an array, and of what shape."""

from __future__ import annotations

from ..source import syntax
from ..source.syntax import POINTEE, Assign, Constant, Expression, Variable
from .points_to import PointsTo
from .storage import Member, Offset, Stored

Subscripts = tuple[Expression, list[list[Expression]]]
"""A pointer to the start of an array, and for each dimension the terms of its subscript."""


class Classes:
    def __init__(self, points: PointsTo) -> None:
        self.points = points
        accesses = [part for part in points.parts if isinstance(part, Stored)]
        self._indexed: set[Variable] = set()
        self._tables: set[Variable] = set()
        for part in points.parts:
            for variable, moved in points.of(part.operands[0]) if isinstance(part, Stored | Member) else ():
                if moved or (isinstance(part, Stored) and not _is_whole(part, variable)):
                    self._indexed.add(variable)
                if isinstance(part, Stored) and part.type is not None and part.type.is_address:
                    self._tables.add(variable)
        for variable in points.symbols.types:  # Parents come before their children.
            self._settle(variable)
        for part in points.parts:
            if isinstance(part, Assign) and isinstance(part.target, Stored) and not self.scalar(part.target):
                for variable in self.reached(part.target):
                    for each in (variable, *variable.members()):
                        each.unusable = each.unusable or "may be changed through a pointer"
        self._flat = {variable for part in accesses if not self._as_declared(part) for variable in self.reached(part)}

    def is_table(self, variable: Variable) -> bool:
        """Whether it is an array of pointers."""
        return variable.is_array and variable in self._tables

    def reached(self, stored: Stored) -> tuple[Variable, ...]:
        targets = dict.fromkeys(each.variable for each in self.points.of(stored.operands[0]))
        return tuple(targets) or (self.points.elsewhere,)

    def start_of(self, address: Expression) -> Variable | None:
        """The variable at whose start the address always lies."""
        targets = list(self.points.of(address))
        if len(targets) != 1 or targets[0].moved or targets[0].variable.rows:
            return None
        return targets[0].variable

    def scalar(self, stored: Stored) -> Variable | None:
        """The scalar that the access is to."""
        variable = self.start_of(stored.operands[0])
        return variable if variable and not variable.is_array and _is_whole(stored, variable) else None

    def subscripts(self, stored: Stored) -> Subscripts | None:
        """The access as one to an element, if all accesses to its array follow the declaration."""
        return None if self._flat.intersection(self.reached(stored)) else self._as_declared(stored)

    def _as_declared(self, stored: Stored) -> Subscripts | None:
        base, offsets = stored.operands[0], []
        while isinstance(base, Offset):
            offsets.append(base)
            base = base.operands[0]
        array = self.start_of(base)
        if array is None or not array.is_array or not _is_whole(stored, array):
            return None
        declared = self.points.symbols.types[array].extents
        terms: list[list[Expression]] = [[] for _ in declared]
        for offset in reversed(offsets):
            inner = offset.element.extents
            if len(inner) >= len(declared) or inner != declared[len(declared) - len(inner) :]:
                return None
            terms[-1 - len(inner)].append(offset.operands[1])
        return (base, terms) if all(terms) else None

    def _settle(self, variable: Variable) -> None:
        symbols, parent = self.points.symbols, self.points.parents.get(variable)
        type_ = symbols.types[variable]
        behind_pointer = parent is not None and parent.children.get(POINTEE) is variable
        if parent is not None:
            has_block = parent.is_array and len(parent.shape) > parent.rows
            variable.rows = parent.rows + (has_block and parent in self._indexed)
            variable.overlap = variable.overlap or parent.overlap
            variable.strided = bool(variable.rows) and not behind_pointer and (parent.strided or type_.kind != "array")
            variable.in_memory = not (variable.is_array or variable.rows) and (parent.in_memory or parent.is_array)
        if variable.rows:
            variable.is_array, variable.shape = True, (None,) * variable.rows + variable.shape
        elif behind_pointer and type_.extents == (None,) and variable not in self._indexed and type_.target:
            symbols.describe(variable, type_.target)
            variable.in_memory = True
        if variable.overlap and not variable.is_array:
            variable.unusable = variable.unusable or "may stand for several objects"


def _is_whole(stored: Stored, variable: Variable) -> bool:
    """Whether the access is to one element of the variable, neither more nor less."""
    return stored.type is not None and stored.operands[1] == Constant(variable.element_size or syntax.UNKNOWN_SIZE)
