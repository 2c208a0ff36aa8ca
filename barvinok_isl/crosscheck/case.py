"""What a generator of random cases gives, and how it is listed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING

from .report import Value

if TYPE_CHECKING:
    from ..geometry import Polytope


@dataclass(frozen=True)
class Case:
    """A set, map or sum that isl can enumerate. `dimension` counts the variables that are counted or summed over."""

    text: str
    dimension: int


@dataclass(frozen=True)
class SolvedCase:
    """A set or sum whose value at `params` the generator worked out by `oracle`, which shares no code with the engine.

    Each of `calls` gets the input as it stands, so the reader of text is checked too. They are "count",
    "count[METHOD]", "formula", and "card" or "summate". For "formula", `params` are in the order of the text.
    """

    input: str | Polytope
    value: Value
    oracle: str
    calls: tuple[str, ...] = ("count",)
    params: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Family:
    """A generator, and how often a campaign draws from it: the small sets have a weight of 100."""

    name: str
    generate: Callable[[Random], Case | SolvedCase]
    weight: float = 2
