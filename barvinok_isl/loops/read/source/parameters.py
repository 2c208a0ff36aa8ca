"""The parameters of a nest as they turn up, and the values of them for which the model holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import islpy as isl

from ....errors import InputError
from ....presburger.combining import coalesced
from ...model import Derived
from . import values
from .strides import NotAffine, Size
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


class ValuesWanted(Exception):
    """Ends a reading without values at the first point where those that were given could make it better."""


class Parameters:
    """`given` are values to put in. A `probing` reading raises ValuesWanted; a `strict` one assumes nothing."""

    def __init__(self, given: Mapping[str, int] | None = None, *, probing: bool = False, strict: bool = False) -> None:
        self.given, self.probing, self.strict = given or {}, probing, strict
        self.names = Names()
        self.context = isl.Set("{ : }")
        self.notes: dict[str, None] = {}
        self.derived: dict[str, Derived] = {}
        self.improvable = False
        self._functions: dict[str, isl.PwAff] = {}
        self._derived_names: dict[str, str] = {}

    def value(self, variable: Variable) -> int | isl.PwAff:
        """The parameter that stands for `variable`, as a function outside all loops."""
        name = self.names.of(variable)
        if name in self.given:
            low, high = variable.bounds or (self.given[name],) * 2
            if not low <= self.given[name] <= high:
                raise InputError(f"the value of {name} lies outside the context: its type holds {low} to {high}")
            return self.given[name]
        if name not in self._functions:
            function = self._functions[name] = isl.PwAff(f"[{name}] -> {{ [] -> [{name}] }}")
            for relation, bound in zip((">=", "<="), variable.bounds or (), strict=False):
                allowed = values.compare(function, relation, bound, function.get_domain_space())
                self.context = self.context.intersect(allowed.params())
        return self._functions[name]

    def sizes(self, names: Iterable[str]) -> list[Size]:
        return [Size(name, self._functions[name]) for name in names]

    def valid(self, points: isl.Set) -> isl.Set:
        return points if self.context.plain_is_universe() else points.intersect_params(self.context)

    def could_use_values(self) -> None:
        """Note that the model is not the plain, exact one that values of the parameters might give."""
        if self.probing:
            raise ValuesWanted
        self.improvable = True

    def exclude(self, points: isl.Set) -> None:
        """Give up the parameter values for which there are such points."""
        self.context = coalesced(self.context.subtract(points.params().compute_divs()))

    def assume(self, allowed: isl.Set, where: isl.Set) -> None:
        """Narrow the context to `allowed`, unless that leaves no point of `where`."""
        if self.context.is_subset(allowed):
            return
        self.could_use_values()
        if self.strict or self.valid(where).intersect_params(allowed).is_empty():
            raise NotAffine("it holds a product or a quotient of variables; give values with -p or params=")
        self.context = coalesced(self.context.intersect(allowed))

    def assume_at_least(self, least: int, sizes: Iterable[Size], where: isl.Set) -> None:
        for size in sizes:
            self.assume(values.compare(size.function, ">=", least, size.function.get_domain_space()).params(), where)

    def product(self, factors: Sequence[Size]) -> int | isl.PwAff:
        """A product of sizes. They are taken to be positive where that is possible, which keeps formulas short."""
        if len(factors) < 2:
            return factors[0].function if factors else 1
        ordered = sorted(factors, key=lambda size: size.text)
        text = "*".join(_bracketed(size.text) for size in ordered)
        product = self._derive(text, "_times_", "product", ordered, [])
        with suppress(NotAffine):
            self.assume_at_least(1, [*ordered, product], isl.Set("{ [] }"))
        return product.function

    def quotient(self, dividend: Size, divisor: Size) -> isl.PwAff:
        """The floor of a quotient of sizes, whose divisor is positive in the context."""
        text = f"floor({_bracketed(dividend.text)}/{_bracketed(divisor.text)})"
        quotient = self._derive(text, "_over_", "quotient", [dividend], [divisor])
        if self.context.is_subset(dividend.function.nonneg_set().params()):
            self.assume_at_least(0, [quotient], isl.Set("{ [] }"))
        return quotient.function

    def _derive(self, text: str, joint: str, stem: str, factors: list[Size], divisors: list[Size]) -> Size:
        self.could_use_values()
        if text not in self._derived_names:
            parts = [size.text for size in (*factors, *divisors)]
            name = self.names.of(Variable(joint.join(parts) if all(map(str.isidentifier, parts)) else stem, "bound"))
            self._derived_names[text] = name
            self._functions[name] = isl.PwAff(f"[{name}] -> {{ [] -> [{name}] }}")
            above, below = (
                tuple(size.function.project_domain_on_params() for size in sizes) for sizes in (factors, divisors)
            )
            self.derived[name] = Derived(text, above, below)
        return self.sizes([self._derived_names[text]])[0]

    def are_extreme(self, points: isl.Set) -> bool:
        """Whether there are such points only when some parameter is negative or large."""
        for position in range(points.dim(isl.dim_type.param)):
            points = points.lower_bound_val(isl.dim_type.param, position, 0)
            points = points.upper_bound_val(isl.dim_type.param, position, _ORDINARY)
        return points.is_empty()


def _bracketed(text: str) -> str:
    return text if text.isalnum() or text.isidentifier() else f"({text})"
