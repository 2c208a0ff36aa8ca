"""The parameters of a nest as they turn up, and the values of them for which the model holds."""

from __future__ import annotations

import re
from collections.abc import Mapping

import islpy as isl

from ....presburger.combining import coalesced
from . import values
from .syntax import Variable

_ISL_KEYWORD = re.compile(
    "exists|and|or|implies|not|infty|infinity|nan|min|max|rat|true|false|ceild|floord|mod|ceil|floor", re.IGNORECASE
)
_ORDINARY = 2**15


class Names:
    """Gives distinct variables distinct names that isl can read back."""

    def __init__(self) -> None:
        self.given: dict[Variable, str] = {}
        self._holders: dict[str, Variable] = {}
        self._last_suffix: dict[str, int] = {}

    def of(self, variable: Variable) -> str:
        """Arguments of different functions share a name that they have in common, unless they are arrays."""
        if variable not in self.given:
            name = stem = plain_name(variable.name)
            while (holder := self._holders.get(name)) and not _shareable(holder, variable):
                self._last_suffix[stem] = self._last_suffix.get(stem, 1) + 1
                name = f"{stem}_{self._last_suffix[stem]}"
            self.given[variable], self._holders[name] = name, variable
        return self.given[variable]


def _shareable(holder: Variable, variable: Variable) -> bool:
    alike = holder.kind == variable.kind == "argument" and holder.bounds == variable.bounds
    return alike and holder is not variable and not (holder.is_array or variable.is_array)


def plain_name(name: str) -> str:
    name = re.sub(r"\W", lambda odd: "_" if odd[0].isascii() else f"u{ord(odd[0]):04x}", name, flags=re.ASCII)
    return f"{name}_" if _ISL_KEYWORD.fullmatch(name) else name


class Parameters:
    def __init__(self, given: Mapping[str, int] | None = None) -> None:
        self.given = given or {}
        self.names = Names()
        self.context = isl.Set("{ : }")
        self.notes: dict[str, None] = {}
        self._functions: dict[str, isl.PwAff] = {}

    def value(self, variable: Variable) -> int | isl.PwAff:
        """The parameter that stands for `variable`, as a function outside all loops."""
        name = self.names.of(variable)
        if name in self.given:
            return self.given[name]
        if name not in self._functions:
            function = self._functions[name] = isl.PwAff(f"[{name}] -> {{ [] -> [{name}] }}")
            space = function.get_domain_space()
            low, high = variable.bounds or (0 if variable.kind == "extent" else None, None)
            for relation, bound in ((">=", low), ("<=", high)):
                if bound is not None:
                    self.context = self.context.intersect(values.compare(function, relation, bound, space).params())
        return self._functions[name]

    def exclude(self, points: isl.Set) -> None:
        """Give up the parameter values for which there are such points."""
        self.context = coalesced(self.context.subtract(points.params().compute_divs()))

    def are_extreme(self, points: isl.Set) -> bool:
        """Whether there are such points only when some parameter is negative or large."""
        for position in range(points.dim(isl.dim_type.param)):
            points = points.lower_bound_val(isl.dim_type.param, position, 0)
            points = points.upper_bound_val(isl.dim_type.param, position, _ORDINARY)
        return points.is_empty()
