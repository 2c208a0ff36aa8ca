"""The loop-nest model that every front end and file format produces."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import islpy as isl

from ..presburger.combining import unite


@dataclass(frozen=True)
class Access:
    """One reference to an array, or to a scalar, which is an array with no dimension.

    `relation` maps instances of the statement to the elements they touch; it need not be restricted to the
    statement's domain. It is None where the subscript is not affine, and `reason` then says why.
    `guard` holds the instances that reach the reference; None stands for all of them.
    `certain` is false where data decide whether the elements are touched (a may-access).
    """

    array: str
    write: bool
    relation: isl.Map | None
    guard: isl.Set | None = None
    certain: bool = True
    reason: str | None = None


@dataclass(frozen=True)
class Array:
    """What is known of an array's layout, which is taken to be row-major.

    `shape` has one extent a dimension: an int, a function of the parameters, or None where unknown.
    `shape` itself is None where even the rank is unknown. `element_size` is in bytes.
    `strided` is true for a member of an array of structures, whose elements are not adjacent.
    """

    name: str
    shape: tuple[int | isl.PwAff | None, ...] | None = None
    element_size: int | None = None
    strided: bool = False


@dataclass(frozen=True)
class Branch:
    """Operations in an arm of a conditional expression. `guard` and `certain` are as in `Access`."""

    operations: int
    guard: isl.Set | None = None
    certain: bool = True


@dataclass(frozen=True)
class Statement:
    """A statement, executed once for each point of `domain`, whose tuple is named `name`.

    `schedule` maps instances to flat integer vectors, executed in lexicographic order (shorter ones are padded
    with zeros). `operations` is the arithmetic that every execution does, and `branches` that which only some do.
    `loops` numbers the enclosing loops, so that statements in one loop have the same number for it.
    `line`, `schedule`, `accesses`, `operations`, `text` and `loops` are None where the input does not give them.
    """

    name: str
    domain: isl.Set
    line: int | None = None
    schedule: isl.Map | None = None
    accesses: tuple[Access, ...] | None = None
    operations: int | None = None
    branches: tuple[Branch, ...] = ()
    text: str | None = None
    loops: tuple[int, ...] | None = None

    @property
    def reads(self) -> isl.UnionMap | None:
        """Instances to the elements they may read, without the references whose subscript is not affine."""
        return self._relations(write=False)

    @property
    def writes(self) -> isl.UnionMap | None:
        """Instances to the elements they may write, without the references whose subscript is not affine."""
        return self._relations(write=True)

    def instances(self, guard: isl.Set | None) -> isl.Set:
        """The instances that pass the guard of an access or a branch."""
        return self.domain if guard is None else self.domain.intersect(guard)

    def _relations(self, write: bool) -> isl.UnionMap | None:
        if self.accesses is None:
            return None
        relations = [
            isl.UnionMap.from_map(access.relation.intersect_domain(self.instances(access.guard)))
            for access in self.accesses
            if access.write == write and access.relation is not None
        ]
        return unite([isl.UnionMap.empty(self.domain.get_space().params()), *relations])


@dataclass(frozen=True)
class LoopNest:
    """Statements with distinct names, and the arrays they touch.

    `context` holds the parameter values for which the model is valid; None stands for all of them.
    `arrays` may leave out an array of which nothing is known. `source` names the file, and `notes` are
    assumptions that a report repeats. `spare` holds integer variables of the source that are not parameters, each
    with the value that the source gives it, or None; a report accepts values for them.
    """

    statements: tuple[Statement, ...]
    context: isl.Set | None = None
    arrays: Mapping[str, Array] = field(default_factory=dict)
    source: str | None = None
    notes: tuple[str, ...] = ()
    spare: Mapping[str, int | None] = field(default_factory=dict)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters of the context and the domains, in order of first appearance."""
        sets = [] if self.context is None else [self.context]
        sets += [statement.domain for statement in self.statements]
        return tuple(dict.fromkeys(name for part in sets for name in parameter_names(part)))

    @cached_property
    def domain(self) -> isl.UnionSet:
        """All instances of all statements, for the parameter values in the context."""
        context = isl.Set("{ : }") if self.context is None else self.context
        domains = [isl.UnionSet.from_set(statement.domain.intersect_params(context)) for statement in self.statements]
        return unite([isl.UnionSet.empty(context.get_space()), *domains])


def parameter_names(obj: isl.Set | isl.Map | isl.PwAff | isl.PwQPolynomial) -> list[str]:
    """The names of the parameters in the space of `obj`, with "" for one that has no name yet."""
    space = obj.get_space()
    return [space.get_dim_name(isl.dim_type.param, i) or "" for i in range(space.dim(isl.dim_type.param))]
