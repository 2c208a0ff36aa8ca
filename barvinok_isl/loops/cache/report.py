"""What the routes find for each reference, added up by statement, by array and in all."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import islpy as isl

from ...presburger.rows import pieces_of
from ..model import parameter_names
from .accesses import Reference
from .estimate import Samples
from .printing import to_table
from .results import Level, MissCounts, MissCurve, NestMisses, ReferenceMisses
from .tally import Tally


@dataclass(frozen=True)
class CacheReport(NestMisses):
    """What `cache_misses` finds: `accesses`, `compulsory` and one of `levels` a size, and as a table when printed.

    `statements`, `references` and `arrays` hold the same three for each part. `exact` is false for an estimate.
    """

    def __str__(self) -> str:
        return to_table(self)


@dataclass(frozen=True)
class Findings:
    """`accesses` and `found` are by reference, and what is found is by the increasing `capacities`."""

    references: Sequence[Reference]
    accesses: Sequence[int]
    found: Sequence[Tally] | Samples
    capacities: Sequence[int]
    line_size: int

    def counts(self, numbers: Iterable[int], sizes: Sequence[int], operations: int | None = None) -> MissCounts:
        """The sum over some references."""
        chosen = list(numbers)
        compulsory = None if isinstance(self.found, Samples) else sum(self.found[k].compulsory for k in chosen)
        levels = tuple(self._level(chosen, size, operations) for size in sizes)
        return MissCounts(sum(self.accesses[k] for k in chosen), compulsory, levels)

    def _level(self, chosen: Sequence[int], size: int, operations: int | None) -> Level:
        capacity = min(size // self.line_size, self.capacities[-1])
        if isinstance(self.found, Samples):
            estimate = self.found.estimate(chosen, sum(self.accesses[k] for k in chosen), capacity)
            return Level(size, None, estimate, None, None)
        misses = sum(self.found[k].misses[self.capacities.index(capacity)] for k in chosen)
        moved = misses * self.line_size
        return Level(
            size, misses, None, moved, Fraction(operations, moved) if moved and operations is not None else None
        )

    def of_statement(self, name: str) -> list[int]:
        return [k for k, reference in enumerate(self.references) if reference.statement.name == name]

    def by_array(self, sizes: Sequence[int]) -> dict[str, MissCounts]:
        numbers: dict[str, list[int]] = {}
        for k, reference in enumerate(self.references):
            numbers.setdefault(reference.access.array, []).append(k)
        return {name: self.counts(own, sizes) for name, own in numbers.items()}

    def by_reference(self, sizes: Sequence[int]) -> tuple[ReferenceMisses, ...]:
        return tuple(
            ReferenceMisses(
                **vars(self.counts([k], sizes)),
                statement=reference.statement.name,
                array=reference.access.array,
                write=reference.access.write,
                element=_element_text(reference),
            )
            for k, reference in enumerate(self.references)
        )

    def curve(self, sizes: Sequence[int]) -> MissCurve:
        accesses = sum(self.accesses) or 1
        ratios = {
            name: tuple(
                (level.estimate.misses if level.estimate else level.misses or 0) / accesses for level in own.levels
            )
            for name, own in self.by_array(sizes).items()
        }
        return MissCurve(tuple(sizes), ratios, not isinstance(self.found, Samples))


def _element_text(reference: Reference) -> str:
    """`A[i][k + 1]`, in the names of the statement's counters; `A[...]` where it is not that simple."""
    access, domain = reference.access, reference.statement.domain
    assert access.relation is not None
    pieces = pieces_of(access.relation) if access.relation.plain_is_single_valued() else []
    if len(pieces) != 1:
        return f"{access.array}[...]"
    ((_, element),) = pieces
    counters = [domain.get_dim_name(isl.dim_type.set, k) or f"i{k}" for k in range(domain.dim(isl.dim_type.set))]
    subscripts = [element.get_at(k) for k in range(element.dim(isl.dim_type.out))]
    parameters = parameter_names(access.relation)
    return access.array + "".join(f"[{_affine_text(each, counters, parameters)}]" for each in subscripts)


def _affine_text(subscript: isl.Aff, counters: Sequence[str], parameters: Sequence[str]) -> str:
    if subscript.dim(isl.dim_type.div):
        return "..."
    terms = [
        (str(subscript.get_coefficient_val(kind, k)), name)
        for kind, names in ((isl.dim_type.in_, counters), (isl.dim_type.param, parameters))
        for k, name in enumerate(names)
    ]
    written = [{"1": name, "-1": f"-{name}"}.get(factor, f"{factor}*{name}") for factor, name in terms if factor != "0"]
    if (constant := str(subscript.get_constant_val())) != "0" or not written:
        written.append(constant)
    return " + ".join(written).replace("+ -", "- ")
