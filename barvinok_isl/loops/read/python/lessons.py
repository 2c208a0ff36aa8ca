"""What a walk can find out only when it is too late, and so starts again with."""

from __future__ import annotations

import ast
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_HIGHEST_RANK = 16


class StartAgain(Exception):
    """A lesson has been learnt. There are finitely many, so the walks come to an end."""


@dataclass
class Lessons:
    """Inputs are taken for scalars, lists for constant, and loops for uniform, until the code shows otherwise."""

    ranks: dict[str, int] = field(default_factory=dict)
    assigned: set[str] = field(default_factory=set)  # attributes that are given other numbers
    replaced: set[str] = field(default_factory=set)  # inputs that are resized, or given other objects
    changed_lists: set[ast.AST] = field(default_factory=set)
    list_sites: dict[str, ast.AST] = field(default_factory=dict)  # stand-ins for the syntax of example lists
    lambdas: dict[ast.Lambda, ast.FunctionDef] = field(default_factory=dict)  # each as one definition
    unrolled: set[ast.AST] = field(default_factory=set)
    too_long_to_unroll: set[ast.AST] = field(default_factory=set)
    outliving: set[tuple[ast.AST, str]] = field(default_factory=set)  # variables that are read after their loop
    peeled: set[ast.AST] = field(default_factory=set)
    # For a loop and a place that allocates in it, how many of its arrays are in use at one time.
    generations: dict[tuple[ast.AST, Hashable], int] = field(default_factory=dict)

    def raise_rank(self, name: str | None, missing: int) -> None:
        """Start again with more axes for the input, if its rank is a guess."""
        if name is not None and missing > 0 and (rank := self.ranks.get(name, 0) + missing) <= _HIGHEST_RANK:
            self.ranks[name] = rank
            raise StartAgain


def learn(lesson: set[_Key], key: _Key | None) -> None:
    """Start again if this is new."""
    if key is not None and key not in lesson:
        lesson.add(key)
        raise StartAgain
