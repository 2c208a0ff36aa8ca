"""From the record of a walk to the loop-nest model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import islpy as isl

from ...._support import control
from ....presburger.combining import coalesced
from ...model import Access, Array, Branch, Derived, LoopNest, Statement, parameter_names
from ..source.parameters import plain_name
from . import integers
from .integers import Integer
from .records import Cursor, Draft, Origin, Storage, Touch, ancestry
from .walk import Walk

_IN, _OUT, _SET = isl.dim_type.in_, isl.dim_type.out, isl.dim_type.set


@dataclass(frozen=True)
class _Again:
    nest_at: Callable[[Mapping[str, int]], LoopNest]
    first: LoopNest

    def nest(self, params: Mapping[str, int]) -> LoopNest:
        return self.nest_at(params)

    def instances(self, params: Mapping[str, int]) -> LoopNest:
        return self.first


def assemble(walk: Walk, spare: Mapping[str, int | None], nest_at: Callable[[Mapping[str, int]], LoopNest]) -> LoopNest:
    """`spare` is as in `LoopNest`, and `nest_at` reads the source again with other values of the parameters."""
    if walk.faults:
        raise walk.faults[0]
    assembler, assumptions = _Assembler(walk), walk.assumptions
    statements = tuple(assembler.statement(f"S{number}", draft) for number, draft in enumerate(assembler.drafts))
    # Parameters that have values stay in the context, so that the set of instances accepts those values.
    given = [integers.equal(integers.symbol(name), value) for name, value in assumptions.used.items()]
    nest = LoopNest(
        statements,
        integers.all_of([assembler.context, *given]),
        {array.name: array for array in assembler.arrays.values()},
        walk.source,
        tuple(assumptions.notes),
        {**dict.fromkeys(assumptions.declared), **spare},
        values=dict(assumptions.used),
        derived=_needed(assumptions.derived, statements),
        general=partial(nest_at, {}) if assumptions.used else None,
    )
    is_open = assumptions.declared.keys() - assumptions.used.keys()
    improvable = is_open and (assumptions.has_excluded or not all(map(_is_exact, statements)))
    return replace(nest, reread=_Again(nest_at, nest)) if improvable else nest


def _is_exact(statement: Statement) -> bool:
    vague = any(access.reason or not access.certain for access in statement.accesses or ())
    return not (vague or statement.doubt or statement.unknown_work) and all(each.certain for each in statement.branches)


def _needed(derived: Mapping[str, Derived], statements: Iterable[Statement]) -> dict[str, Derived]:
    """The derived parameters that the statements hold, and those that they are derived from."""
    if not derived:
        return {}
    parts: list[isl.Set | isl.Map | isl.PwAff | None] = []
    for statement in statements:
        parts += [statement.domain, *(branch.guard for branch in statement.branches)]
        parts += [part for access in statement.accesses or () for part in (access.relation, access.guard)]
    names = {name for part in parts if part is not None for name in parameter_names(part)}
    for name, definition in reversed(list(derived.items())):
        if name in names:
            names.update(*map(parameter_names, (*definition.factors, *definition.divisors)))
    return {name: definition for name, definition in derived.items() if name in names}


class _Assembler:
    def __init__(self, walk: Walk) -> None:
        steering = ancestry(origin for origin in walk.origins if origin.steers)
        self.uncounted = steering - ancestry(origin for origin in walk.origins if origin.is_data)
        self.drafts = self._kept(walk.statements)
        self.depth = max((len(draft.cursor.levels) for draft in self.drafts), default=0)
        self.unknown_indices = walk.unknowns
        self.known = walk.assumptions.context
        self.arrays = _arrays(touch.storage for draft in self.drafts for touch in draft.touches)

        self.domains = {id(draft.cursor): draft.cursor.where for draft in self.drafts}
        self.domains = {key: self._simplified(where) for key, where in self.domains.items()}
        used = integers.symbols_in(*self.domains.values())
        assumptions = walk.assumptions
        order = [name for name in (*assumptions.declared, *assumptions.derived) if name in used]
        self.space = isl.Set(f"[{', '.join(order)}] -> {{ : }}").get_space()
        # That an extent which no domain holds is not negative goes without saying.
        idle = [integers.at_least(integers.symbol(name), 0) for name in assumptions.sizes - used]
        context = integers.for_some(self.known, assumptions.derived.keys() - used)
        self.context = context.gist(integers.all_of(idle)).drop_unused_params().align_params(self.space)

    def _work(self, draft: Draft) -> list[Origin]:
        return [origin for origin in draft.work if origin not in self.uncounted]

    def _kept(self, drafts: Collection[Draft]) -> list[Draft]:
        """The statements of the source, those that do something, and those that pass a scalar on to another."""

        def scalars(draft: Draft, write: bool) -> set[Storage]:
            return {touch.storage for touch in draft.touches if touch.write == write and touch.storage.named}

        kept = {d for d in drafts if not d.optional or d.unknown_work or d.touches_arrays or self._work(d)}
        added = kept
        while added:
            read = set().union(*(scalars(draft, write=False) for draft in added))
            added = {draft for draft in drafts if draft not in kept and scalars(draft, write=True) & read}
            kept |= added
        return [draft for draft in drafts if draft in kept]

    def _simplified(self, condition: isl.Set) -> isl.Set:
        if not self.known.plain_is_universe():
            condition = coalesced(condition.intersect(self.known)).gist(self.known)
        return condition.drop_unused_params()

    def statement(self, name: str, draft: Draft) -> Statement:
        control.checkpoint()
        cursor = draft.cursor
        domain = integers.as_set(self.domains[id(cursor)], cursor.counters).align_params(self.space)
        for position, level in enumerate(cursor.levels):
            domain = domain.set_dim_name(_SET, position, plain_name(level.name))
        always: list[Origin] = []
        branches = []
        for origin in self._work(draft):
            guard, certain = self._guard(name, draft, origin.cursor), origin.cursor.doubt is None
            if guard is None and (certain or cursor.doubt):
                always.append(origin)
            else:
                branches.append(Branch(origin.operations, guard, certain, _flops([origin])))
        unknown = draft.unknown_work
        return Statement(
            name,
            domain.set_tuple_name(name),
            draft.line,
            self._schedule(name, draft),
            tuple(self._access(name, draft, touch) for touch in draft.touches),
            None if unknown else sum(origin.operations for origin in always),
            tuple(branches),
            draft.text,
            tuple(level.order for level in cursor.levels),
            flops=None if unknown else _flops(always),
            doubt=cursor.doubt,
            unbounded=cursor.unbounded,
            unknown_work=unknown,
        )

    def _guard(self, name: str, draft: Draft, cursor: Cursor) -> isl.Set | None:
        whole = draft.cursor.where
        if cursor.where is whole or whole.intersect(self.known).is_subset(cursor.where):
            return None
        guard = cursor.where.gist(whole.intersect(self.known)).drop_unused_params()
        return integers.as_set(guard, draft.cursor.counters).set_tuple_name(name)

    def _schedule(self, name: str, draft: Draft) -> isl.Map:
        levels, entries = draft.cursor.levels, []
        for position, level in enumerate(levels):
            entries += [str(level.order), f"i{position}" if level.rising else f"-i{position}"]
        entries += [str(draft.order), *["0"] * (2 * (self.depth - len(levels)))]
        counters = ", ".join(f"i{position}" for position in range(len(levels)))
        return isl.Map(f"{{ {name}[{counters}] -> [{', '.join(entries)}] }}")

    def _access(self, name: str, draft: Draft, touch: Touch) -> Access:
        array, guard = self.arrays[touch.storage].name, self._guard(name, draft, touch.cursor)
        if touch.subscripts is None:
            return Access(array, touch.write, None, guard, False, touch.reason)
        certain, counters, reason = touch.cursor.doubt is None, draft.cursor.counters, None
        relation = integers.as_map([], counters)
        for axis, subscript in enumerate(touch.subscripts):
            unknown = self.unknown_indices and integers.counters_in(subscript) & self.unknown_indices.keys()
            if not unknown:
                row = integers.as_map([integers.simplified(subscript, touch.cursor.where & self.known)], counters)
            else:
                reason = self.unknown_indices[min(unknown)]
                extent = touch.storage.shape[axis] if touch.storage.shape and not touch.storage.guessed else None
                if extent is None or integers.counters_in(extent):
                    return Access(array, touch.write, None, guard, certain, reason, None if certain else 1)
                row = _anywhere_below(extent, counters)
            relation = relation.flat_range_product(row)
        relation = relation.drop_unused_params().set_tuple_name(_IN, name).set_tuple_name(_OUT, array)
        return Access(array, touch.write, relation, guard, certain, reason, indirect=reason is not None)


def _anywhere_below(extent: Integer, counters: list[str]) -> isl.Map:
    index = f"{integers.COUNTER_PREFIX}index"
    points = integers.as_set(integers.between(0, integers.symbol(index), extent), [*counters, index])
    return isl.Map.from_range(points).move_dims(_IN, 0, _OUT, 0, len(counters))


def _flops(work: list[Origin]) -> int | None:
    if any(origin.floating is None for origin in work):
        return None
    return sum(origin.operations for origin in work if origin.floating)


def _arrays(storages: Iterable[Storage]) -> dict[Storage, Array]:
    """Of those with one name, an array that the source names keeps it, and the others get `_2`, `_3` and so on."""
    ranked = sorted(dict.fromkeys(storages), key=lambda storage: (not storage.named, storage.shape == ()))
    stems = {plain_name(storage.name) for storage in ranked}
    seen: Counter[str] = Counter()
    arrays = {}
    for storage in ranked:
        name = stem = plain_name(storage.name)
        seen[stem] += 1
        while seen[stem] > 1 and (name := f"{stem}_{seen[stem]}") in stems:
            seen[stem] += 1
        shape = None if storage.shape is None else tuple(map(_extent, storage.shape))
        arrays[storage] = Array(name, shape, storage.element_size, storage.strided, storage.unsized)
    return arrays


def _extent(extent: Integer | None) -> int | isl.PwAff | None:
    if extent is None or isinstance(extent, int):
        return extent
    return None if integers.counters_in(extent) else extent.function.drop_unused_params()
