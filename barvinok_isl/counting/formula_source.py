"""What a formula counts or sums, and its form in a pickle: isl text, with the names apart.

isl cannot read all the names that it prints, such as `floor` or `a b`, so the text has plain ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import islpy as isl

from ..presburger.objects import PARAM, parameter_names
from ..text.nested_floors import read_nested

Member = isl.Set | isl.Map | isl.PwQPolynomial
Texts = Sequence[tuple[str, str]]
"""The name of an islpy class, and the text of an object of it."""

_SET = isl.dim_type.set


class FormulaSource(NamedTuple):
    """Sets, maps or quasi-polynomials, whose counts or sums add up to a function on `space`."""

    members: Sequence[Member]
    space: isl.Space

    def variables(self) -> list[str]:
        """The parameters, then the domain's variables under names that differ from all before."""
        names = parameter_names(self.space)
        for i in range(self.space.dim(_SET)):
            name = self.space.get_dim_name(_SET, i) or f"i{i}"
            while name in names:
                name += "_"
            names.append(name)
        return names

    def to_texts(self) -> tuple[Texts, list[str | None]]:
        """The space and the members as text, and the names of the space's dimensions."""
        names = [self.space.get_dim_name(kind, i) for kind in (PARAM, _SET) for i in range(self.space.dim(kind))]
        objects: list[Member] = [isl.Set.universe(self.space), *self.members]
        return [(type(each).__name__, _plain_text(each)) for each in objects], names

    @staticmethod
    def from_texts(texts: Texts, names: Sequence[str | None]) -> FormulaSource:
        universe, *members = (_read_plain(kind, text) for kind, text in texts)
        space, parameters = universe.get_space(), universe.dim(PARAM)
        for i, name in enumerate(names):
            kind, position = (PARAM, i) if i < parameters else (_SET, i - parameters)
            space = space.set_dim_name(kind, position, name or f"{'p' if i < parameters else 'i'}{position}")
        return FormulaSource(members, space)


def _plain_text(obj: Member) -> str:
    kinds = {isl.Set: ["set"], isl.Map: ["in_", "out"], isl.PwQPolynomial: ["in_"]}[type(obj)]
    for kind in ("param", *kinds):
        for i in range(obj.dim(getattr(isl.dim_type, kind))):
            obj = obj.set_dim_name(getattr(isl.dim_type, kind), i, f"{kind}{i}")
    text = obj.to_str()
    if isinstance(obj, isl.PwQPolynomial):
        read_nested(text, "the weight to pickle")  # raises now, if the pickle could not be opened
    return text


def _read_plain(kind: str, text: str) -> Member:
    if kind == "PwQPolynomial":
        nested = read_nested(text, None)
        return nested[0] if nested else isl.PwQPolynomial(text)
    return isl.Set(text) if kind == "Set" else isl.Map(text)
