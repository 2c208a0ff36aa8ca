"""A polytope that knows its count."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

from .._support import limits
from .._support.vectors import Vector, unit_vector
from ..geometry.polytope import Polytope, Rows


class ReferencePolytope(Polytope):
    """A Polytope whose `count` comes, on first use, from a closed form or a method made for its family.

    >>> from barvinok_isl.polytopes import cube
    >>> cube(3, 9).count
    1000
    """

    def __init__(
        self,
        inequalities: Rows,
        equations: Rows = (),
        dim: int | None = None,
        *,
        names: Iterable[str] | None = None,
        counter: Callable[[], int | None] | None = None,
    ) -> None:
        super().__init__(inequalities, equations, dim, names=names)
        self._counter = counter

    @cached_property
    def count(self) -> int | None:
        """The number of integer points, or None where no independent method reaches."""
        return self._counter() if self._counter else None

    def __getstate__(self) -> dict[str, object]:
        return {**super().__getstate__(), "_counter": self._counter}


def orthant(dim: int) -> list[Vector]:
    """The rows x_i >= 0."""
    limits.enforce("dimension", dim, "the dimension")
    return [unit_vector(i + 1, dim + 1) for i in range(dim)]
