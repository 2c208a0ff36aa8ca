"""The loop-nest model that every front end and file format produces."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import islpy as isl

from ..errors import InputError, ParseError
from ..presburger.combining import unite
from ..presburger.objects import without_parameters


@dataclass(frozen=True)
class Access:
    """One reference to an array, or to a scalar, which is an array with no dimension.

    `relation` maps instances of the statement to the elements they touch; it need not be restricted to the
    statement's domain. It is None where the subscript is not affine, and `reason` then says why.
    `guard` holds the instances that reach the reference; None stands for all of them.
    `certain` is false where data decide whether the elements are touched (a may-access).
    Without a relation, a certain access touches one element an instance; an uncertain one touches
    `most_elements` at most, or any number if that is None.
    An `indirect` access touches just one of the elements that its relation gives an instance, and data decide which.
    Uncertain accesses with one number as `alternative` are alike, and each instance makes exactly one of them.
    A `repeated` access touches what an earlier one of its instance did, as the write in `x[at[i]] += 1` does.
    """

    array: str
    write: bool
    relation: isl.Map | None
    guard: isl.Set | None = None
    certain: bool = True
    reason: str | None = None
    most_elements: int | None = None
    indirect: bool = False
    alternative: int | None = None
    repeated: bool = False


@dataclass(frozen=True)
class Array:
    """What is known of an array's layout, which is taken to be row-major.

    `shape` has one extent a dimension: an int, a function of the parameters, or None where unknown.
    `shape` itself is None where even the rank is unknown. `element_size` is in bytes.
    `strided` is true for a member of an array of structures, whose elements are not adjacent.
    `unsized` says why the element size cannot even be assumed.
    """

    name: str
    shape: tuple[int | isl.PwAff | None, ...] | None = None
    element_size: int | None = None
    strided: bool = False
    unsized: str | None = None


@dataclass(frozen=True)
class Branch:
    """Operations in an arm of a conditional expression. `guard` and `certain` are as in `Access`.

    `flops` is the floating-point share of the operations, None where types are unknown.
    """

    operations: int
    guard: isl.Set | None = None
    certain: bool = True
    flops: int | None = None


@dataclass(frozen=True)
class Statement:
    """A statement, executed once for each point of `domain`, whose tuple is named `name`.

    `schedule` maps instances to flat integer vectors, executed in lexicographic order (shorter ones are padded
    with zeros). `operations` is the arithmetic that every execution does, and `branches` that which only some do.
    `loops` numbers the enclosing loops, so that statements in one loop have the same number for it.
    `line`, `schedule`, `accesses`, `operations`, `text` and `loops` are None where the input does not give them.

    `accesses` are in the order of the source: reads from left to right, then the write.
    `flops` is the floating-point share of `operations`, None where types are unknown.
    `doubt` is set where only some points of `domain` may run, and says why; all its counts are then upper bounds,
    and none of its accesses or branches is `certain`. `unknown_work` says why `operations` is None.
    `unbounded` is set, with `doubt`, where data decide how long a loop runs, so that `domain` bounds nothing.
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
    flops: int | None = None
    doubt: str | None = None
    unknown_work: str | None = None
    unbounded: bool = False

    def __post_init__(self) -> None:
        if self.doubt is not None:
            object.__setattr__(self, "accesses", self.accesses and tuple(map(_doubted, self.accesses)))
            object.__setattr__(self, "branches", tuple(replace(arm, certain=False) for arm in self.branches))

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


def _doubted(access: Access) -> Access:
    if not access.certain:
        return access
    return replace(access, certain=False, most_elements=1 if access.relation is None else None)


@dataclass(frozen=True)
class Derived:
    """A parameter that stands for the product of `factors`, rounded down after division by that of `divisors`.

    Each is a function of other parameters. `text` is how to show it, as in `n*m`.
    """

    text: str
    factors: tuple[isl.PwAff, ...]
    divisors: tuple[isl.PwAff, ...] = ()


class Rereader(Protocol):
    """Source that can be read again."""

    def nest(self, params: Mapping[str, int]) -> LoopNest:
        """The nest with these values put in."""

    def instances(self, params: Mapping[str, int]) -> LoopNest:
        """The nest without the assumptions that only its subscripts need."""


@dataclass(frozen=True)
class LoopNest:
    """Statements with distinct names, and the arrays they touch.

    `context` holds the parameter values for which the model is valid; None stands for all of them.
    `arrays` may leave out an array of which nothing is known. `source` names the file, and `notes` are
    assumptions that a report repeats. `spare` holds integer variables of the source that are not parameters, each
    with the value that the source gives it, or None; a report accepts values for them.

    `values` were put in for parameters while reading, so the model holds for them alone; `general` then reads the
    source again without them. `derived` defines the parameters that stand for products and quotients of others.
    `reread` is set where values would make the model better; see `at`.
    """

    statements: tuple[Statement, ...]
    context: isl.Set | None = None
    arrays: Mapping[str, Array] = field(default_factory=dict)
    source: str | None = None
    notes: tuple[str, ...] = ()
    spare: Mapping[str, int | None] = field(default_factory=dict)
    values: Mapping[str, int] = field(default_factory=dict)
    derived: Mapping[str, Derived] = field(default_factory=dict)
    general: Callable[[], LoopNest] | None = field(default=None, compare=False, repr=False)
    reread: Rereader | None = field(default=None, compare=False, repr=False)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters of the context and the domains, in order of first appearance."""
        sets = [] if self.context is None else [self.context]
        sets += [statement.domain for statement in self.statements]
        return tuple(dict.fromkeys(name for part in sets for name in parameter_names(part) if name not in self.derived))

    @cached_property
    def domain(self) -> isl.UnionSet:
        """All instances of all statements, for the parameter values in the context.

        It is refused where it would be a mere bound, or would hold a product of parameters.
        """
        if self.reread is not None:
            return self.reread.instances(self.values).domain
        for statement in self.statements:
            if statement.doubt is not None:
                reason = f"{statement.doubt}, so there is no exact set of instances; `loops` gives upper bounds"
                raise ParseError(reason, self.source, statement.line)
            for name in self.derived.keys() & parameter_names(statement.domain.drop_unused_params()):
                reason = f"a bound holds {self.derived[name].text}, which is not affine; give values with -p or params="
                raise ParseError(reason, self.source, statement.line)
        context = isl.Set("{ : }") if self.context is None else self.context
        domains = [isl.UnionSet.from_set(statement.domain.intersect_params(context)) for statement in self.statements]
        return unite([isl.UnionSet.empty(context.get_space()), *domains])

    def at(self, params: Mapping[str, int] | None) -> LoopNest:
        """The best model for these values: this one, or the source read again with them put in."""
        if self.reread is None or not params or params.items() <= self.values.items():
            return self
        return self.reread.nest({**self.values, **params})

    def all_values(self, params: Mapping[str, int]) -> dict[str, int]:
        """`params`, with the values given while reading and those of the derived parameters that they settle."""
        values = {**self.values, **params}
        for name, value in self.values.items():
            if values[name] != value:
                raise InputError(f"the nest was read with {name} = {value}; read it again for {name} = {values[name]}")
        for name, derived in self.derived.items():
            above, below = (_product_at(part, values) for part in (derived.factors, derived.divisors))
            if above is not None and below is not None:
                values[name] = above // below if below else 0  # A divisor of 0 lies outside the context.
        return values


def value_at(function: isl.PwAff, values: Mapping[str, int]) -> int | None:
    """A function of the parameters at `values`; None if they do not settle it."""
    graph = isl.Set.from_pw_aff(function) if function.get_space().is_set() else isl.Map.from_pw_aff(function).range()
    graph = without_parameters(graph, values).drop_unused_params()
    if parameter_names(graph) or graph.is_empty() or not graph.is_singleton():
        return None
    return graph.sample_point().get_coordinate_val(isl.dim_type.set, 0).to_python()


def _product_at(functions: tuple[isl.PwAff, ...], values: Mapping[str, int]) -> int | None:
    product = 1
    for function in functions:
        if (factor := value_at(function, values)) is None:
            return None
        product *= factor
    return product


def parameter_names(obj: isl.Set | isl.Map | isl.PwAff | isl.PwQPolynomial) -> list[str]:
    """The names of the parameters in the space of `obj`, with "" for one that has no name yet."""
    space = obj.get_space()
    return [space.get_dim_name(isl.dim_type.param, i) or "" for i in range(space.dim(isl.dim_type.param))]


def as_nest(given: object, function: str) -> LoopNest:
    """`given`, if it is a LoopNest; a path or source text in its place is a usual slip."""
    if not isinstance(given, LoopNest):
        raise InputError(
            f"{function}() takes a LoopNest, not {type(given).__name__}; "
            "read one with loops.from_c, from_python or from_mlir, or with formats.read_nest"
        )
    return given
