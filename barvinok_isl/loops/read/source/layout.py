"""Turns all the accesses to one variable into relations on one set of elements."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import islpy as isl

from ...model import Access, Array
from . import addresses, products, strides, syntax, values
from .delinearise import delinearise
from .parameters import Parameters
from .strides import NotAffine, Number, Strided
from .syntax import Variable
from .touches import Touch
from .values import Value

Extent = int | isl.PwAff | None
_IN, _SET = isl.dim_type.in_, isl.dim_type.set


@dataclass(frozen=True)
class _Placed:
    """The subscripts of a touch, in elements. If it spans several, `where` has one more dimension to number them."""

    rows: list[Value]
    last: Number | None
    where: isl.Set
    spans: bool = False


class Layout:
    """`shape` is the declared one. `overlap` says why subscripts do not identify the storage, if they do not."""

    def __init__(
        self, variable: Variable, name: str, shape: tuple[Extent, ...], overlap: str | None, parameters: Parameters
    ) -> None:
        self.variable, self.name, self.shape, self.overlap, self.parameters = variable, name, shape, overlap, parameters
        self.element_size = variable.element_size

    def arrange(self, touches: Sequence[Touch]) -> tuple[Array, dict[Touch, Access]]:
        """The array, and an access for each touch, whose relation has unnamed tuples."""
        variable = self.variable
        if any(touch.size is not None for touch in touches):
            self._flatten(touches)
        placed: dict[Touch, _Placed] = {}
        accesses: dict[Touch, Access] = {}
        for touch in touches:
            try:
                placed[touch] = self._placed(touch)
            except NotAffine as cause:
                accesses[touch] = self._unplaced(touch, cause)
        try:
            subscripts = self._subscripts(placed)
        except NotAffine as cause:
            plain = {touch: each for touch, each in placed.items() if not isinstance(each.last, Strided)}
            accesses |= {touch: self._unplaced(touch, cause) for touch in placed if touch not in plain}
            subscripts = self._subscripts(plain)
        for touch, own in subscripts.items():
            relation = _relation(own, placed[touch])
            accesses[touch] = Access(self.name, touch.write, relation, touch.reach.guard, touch.reach.certain)
        for touch, access in accesses.items():
            if access.relation is None and self.parameters.valid(touch.where).is_empty():
                nothing = _Placed([], None, touch.where)
                accesses[touch] = Access(
                    self.name, touch.write, _relation([0] * len(self.shape), nothing), access.guard
                )
            elif access.relation is None:
                self.parameters.could_use_values()
            else:
                accesses[touch] = replace(access, alternative=touch.alternative)
        size = None if self.element_size == syntax.UNKNOWN_SIZE else self.element_size
        return Array(self.name, self.shape, size, variable.strided, None if size else variable.unsized), accesses

    def _flatten(self, touches: Sequence[Touch]) -> None:
        """Pointers see each block as one row. Storage without a type has the elements that its accesses have."""
        rows, block = self.shape[: self.variable.rows], self.shape[self.variable.rows :]
        if len(block) > 1:
            known = [extent for extent in block if isinstance(extent, int)]
            self.shape = (*rows, math.prod(known) if len(known) == len(block) else None)
        if self.element_size is None:
            sizes = [touch.size for touch in touches if isinstance(touch.size, int) and not touch.bulk]
            typed = self.variable.unsized or syntax.UNKNOWN_SIZE in sizes
            self.element_size = syntax.UNKNOWN_SIZE if typed else math.gcd(*sizes) or 1

    def _placed(self, touch: Touch) -> _Placed:
        if touch.subscripts is None or self.overlap:
            raise NotAffine(self.overlap or "")
        if not touch.subscripts:
            return _Placed([], None, touch.where)
        rows = [products.affine(row, touch.where, self.parameters) for row in touch.subscripts[:-1]]
        last, valid = touch.subscripts[-1], self.parameters.valid(touch.where)
        if isinstance(last, Strided):
            last = strides.from_terms(term for term in last.terms.items() if not strides.vanishes(term[1], valid))
        for monomial in strides.terms_of(last):
            products.sizes_of(monomial)
        if touch.size is None:
            return _Placed(rows, last, touch.where)
        first, count = self._in_elements(last, touch)
        if len(self.shape) == len(rows):
            if values.constant_of(count) != 1 or not products.is_zero(first, touch.where, self.parameters):
                raise NotAffine(f"it reaches beyond the member {self.variable.name}")
            return _Placed(rows, None, touch.where)
        if values.constant_of(count) == 1:
            return _Placed(rows, first, touch.where)
        depth = touch.where.dim(_SET) + 1
        where = touch.where.add_dims(_SET, 1)
        space = where.get_space()
        position = values.iterator(space, depth - 1)
        where = where.lower_bound_val(_SET, depth - 1, 0)
        where = where.intersect(values.compare(position, "<", values.deepen(count, depth), space))
        rows = [values.deepen(row, depth) for row in rows]
        return _Placed(rows, strides.add(strides.deepen(first, depth), position), where, spans=True)

    def _in_elements(self, offset: Number, touch: Touch) -> tuple[Number, Value]:
        """The first element that holds a byte of an access, and how many do."""
        size, element = 0 if touch.size is None else touch.size, self.element_size or 1
        first, count = addresses.divided(offset, element), addresses.divided(size, element)
        if first is not None and count is not None:
            return first, products.affine(count, touch.where, self.parameters)
        if syntax.UNKNOWN_SIZE in (element, strides.constant_of(size)):
            raise NotAffine(f"the size of the elements of {self.variable.name} is not known")
        start, length = (products.affine(part, touch.where, self.parameters) for part in (offset, size))
        lowest = values.floor_divide(start, element)
        if isinstance(size, int) and size and element % size == 0 and not touch.bulk:
            return lowest, 1
        count = values.subtract(values.ceil_divide(values.add(start, length), element), lowest)
        return lowest, values.choose(values.compare(length, ">", 0, touch.where.get_space()), count, 0, touch.where)

    def _subscripts(self, placed: dict[Touch, _Placed]) -> dict[Touch, list[Value]]:
        if not any(isinstance(each.last, Strided) for each in placed.values()):
            return {
                touch: each.rows if each.last is None else [*each.rows, strides.terms_of(each.last)[()]]
                for touch, each in placed.items()
            }
        self.parameters.could_use_values()
        digits, extents = delinearise(
            [(0 if each.last is None else each.last, each.where) for each in placed.values()], self.parameters
        )
        if extents:
            self.shape = (*self.shape[:-1], None, *extents)
        return {touch: [*each.rows, *own] for (touch, each), own in zip(placed.items(), digits, strict=True)}

    def _unplaced(self, touch: Touch, cause: NotAffine) -> Access:
        reason = touch.reason or self.overlap or f"a subscript on line {touch.place.line} is not affine: {cause.reason}"
        most = None if touch.countless else self._most_elements(touch)
        certain = touch.reach.certain and most == 1
        return Access(
            self.name,
            touch.write,
            None,
            touch.reach.guard,
            certain,
            reason,
            None if certain else most,
            repeated=touch.repeated,
        )

    def _most_elements(self, touch: Touch) -> int | None:
        size, element = 0 if touch.size is None else strides.constant_of(touch.size), self.element_size or 1
        if touch.size is None or size == element:
            return 1
        if size is None or syntax.UNKNOWN_SIZE in (size, element):
            return None
        return max(-(-size // element), 0) + (touch.bulk and size % element != 0)


def _relation(subscripts: Sequence[Value], placed: _Placed) -> isl.Map:
    space = placed.where.get_space()
    rows = [isl.Map.from_pw_aff(values.function_of(subscript, space)) for subscript in subscripts]
    relation = reduce(isl.Map.flat_range_product, rows) if rows else isl.Map.from_domain(isl.Set.universe(space))
    if placed.spans:
        return relation.intersect_domain(placed.where).project_out(_IN, placed.where.dim(_SET) - 1, 1)
    return relation
