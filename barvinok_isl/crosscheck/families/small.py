"""Random sets, maps and sums, as isl text. They have few points, so that isl can enumerate them."""

from __future__ import annotations

from random import Random

from ..case import Case, Family

_DIMENSION_WEIGHTS = {0: 1, 1: 22, 2: 42, 3: 22, 4: 7, 5: 3, 6: 3}
_KIND_WEIGHTS = {"set": 50, "union of sets": 4, "map": 16, "union of maps": 2, "sum": 11, "sum over a map": 3}
_WORD_SIZES = (31, 32, 62, 63, 64, 127)


def generate(rng: Random) -> Case:
    """A set, map or sum with parameters, strides, unions, existentials, equalities and huge coefficients."""
    (dimension,) = rng.choices(list(_DIMENSION_WEIGHTS), list(_DIMENSION_WEIGHTS.values()))
    (kind,) = rng.choices(list(_KIND_WEIGHTS), list(_KIND_WEIGHTS.values()))
    inputs = ["u", "v"][: rng.choice((1, 1, 1, 2))] if "map" in kind else []
    params = ["N", "M"][: min(rng.choice((0, 0, 1, 1, 1, 2)), 2 - len(inputs))]
    is_union = kind.startswith("union")
    members = []
    for name in "AB" if is_union else [rng.choice(("", "S"))]:
        size = min(dimension, rng.randint(1, 2)) if name == "B" else dimension
        variables = [f"x{i}" for i in range(size)]
        head = f"{name}[{', '.join(variables)}]"
        if inputs:
            head = f"{rng.choice('CD') if is_union else ''}[{', '.join(inputs)}] -> {head}"
        writer = _Writer(rng, variables, params + inputs)
        weight = writer.weight() if "sum" in kind else None
        if weight:
            head = f"{f'[{head}]' if inputs else head} -> {weight}"
        members.append(f"{head} : {writer.condition(weight)}")
    declared = f"[{', '.join(params)}] -> " if params else ""
    return Case(f"{declared}{{ {'; '.join(members)} }}", dimension)


class _Writer:
    """Writes conditions and weights on `variables`, in which `symbols` are the parameters and a map's inputs."""

    def __init__(self, rng: Random, variables: list[str], symbols: list[str]) -> None:
        self._rng, self._names, self._symbols = rng, variables, symbols
        self._is_wide = len(variables) > 3
        self._variables = list(variables)
        # A huge shift or shear moves the points without changing their number.
        if variables and rng.random() < 0.12:
            moved = rng.randrange(len(variables))
            along = f"*{rng.choice(variables[:moved])}" if moved and rng.random() < 0.5 else ""
            self._variables[moved] = f"({variables[moved]} {rng.choice('+-')} {self._huge()}{along})"

    def condition(self, weight: str | None) -> str:
        # The cost of a formula grows fast with its floors, so costly cases get fewer features.
        rng = self._rng
        burden = self._is_wide + (weight is not None) + (weight or "").count("floor")
        extras = rng.choice(((0, 1, 1, 1, 2, 2), (0, 0, 1, 1, 1, 1, 2), (0, 0, 1))[min(burden, 2)])
        if rng.random() < 0.2 / 4**burden:
            return f"({self._conjunction(not weight, min(extras, 1))}) or ({self._conjunction(False, extras // 2)})"
        return self._conjunction(not weight, extras)

    def weight(self) -> str:
        rng = self._rng
        names = self._names + self._symbols
        terms: list[str] = []
        for _ in range(rng.randint(1, 2)):
            factors = [rng.choice(("1", "1", "2", "-3", "1/2", "-5/3", str(self._huge())))]
            for _ in range(rng.randint(0, 2) if names else 0):
                # One floor at most, and rarely on a wide set: their cost would crowd out all other cases.
                if rng.random() < (0.05 if self._is_wide else 0.18) and "floor" not in "".join(terms + factors):
                    argument = self._affine(rng.sample(names, min(len(names), 2)), 1)
                    factors.append(f"floor(({argument})/{rng.choice((2, 2, 3, 3, 4))})")
                else:
                    factors.append(rng.choice(names) + rng.choice(("", "", "", "^2")))
            terms.append(" * ".join(factors))
        return f"({' + '.join(terms)})"

    def _conjunction(self, may_be_infinite: bool, extras: int) -> str:
        rng = self._rng
        constraints = [side for i in range(len(self._variables)) for side in self._bounds(i)]
        if constraints and may_be_infinite and rng.random() < 0.04:
            constraints.pop(rng.randrange(len(constraints)))
        if self._variables:
            writers = (self._cut, self._stride, self._equality, self._existential, self._hole, self._huge_cut)
            weights = (6, 2, 3, 0.3, 0.3, 0) if self._is_wide else (6, 3, 2, 2, 1, 1)
            constraints += [write() for write in rng.choices(writers, weights, k=extras)]
        if self._symbols and rng.random() < 0.15:
            constraints.append(f"{self._affine(self._symbols, 2)} >= 0")
        return " and ".join(constraints) or "true"

    def _bounds(self, i: int) -> list[str]:
        """Bounds in the earlier variables and the symbols, as in a loop nest."""
        rng, variable = self._rng, self._variables[i]
        outer = self._variables[:i] + self._symbols * 2
        low, high = str(rng.randint(-2, 1)), str(rng.randint(1, 2 if self._is_wide else 7))
        if outer and rng.random() < 0.25:
            low += f" + {rng.choice((-1, 1))}*{rng.choice(outer)}"
        if outer and rng.random() < (0.4 if self._is_wide else 0.65):
            high += f" + {rng.choice(outer)}"
        elif not self._is_wide and rng.random() < 0.03:
            high = str(self._huge())
        scale = rng.choice((2, 3)) if rng.random() < (0.05 if self._is_wide else 0.15) else 1
        return [f"{low} <= {variable}", f"{scale}*{variable} <= {high}"]

    def _mixed(self, size: int) -> str:
        symbol = f" + {self._rng.choice((-1, 1))}*{self._rng.choice(self._symbols)}" if self._symbols else ""
        return self._affine(self._variables, 1 if self._is_wide else size) + self._rng.choice((symbol, ""))

    def _cut(self) -> str:
        return f"{self._mixed(self._rng.choice((1, 2, 3) if self._symbols else (1, 3, 9)))} >= -2"

    def _stride(self) -> str:
        period = self._rng.randint(2, 4)
        return f"({self._mixed(1)}) mod {period} {self._rng.choice(('=', '=', '<='))} {self._rng.randrange(period - 1)}"

    def _equality(self) -> str:
        return f"{self._mixed(3)} = 0"

    def _existential(self) -> str:
        rng = self._rng
        if rng.random() < 0.25:
            return f"exists (a, b : a, b >= 0 and {rng.choice(self._variables)} = 2a + {rng.choice((3, 5))}b)"
        tile, value = rng.randint(2, 5), self._mixed(1)
        return f"exists (a : {tile}a <= {value} <= {tile}a + {rng.randrange(tile + 1)} and a <= {self._mixed(1)})"

    def _hole(self) -> str:
        return f"{self._mixed(1)} != 0"

    def _huge_cut(self) -> str:
        """A hyperplane next to one with small coefficients: rounding would put points on the wrong side."""
        rng, factor = self._rng, self._huge()
        pair = rng.sample(self._variables, min(2, len(self._variables)))
        terms = [f"{factor * rng.choice((-2, -1, 1, 2)) + rng.randint(-2, 2)}*{variable}" for variable in pair]
        return f"{' + '.join(terms)} <= {factor * rng.randint(0, 5) + rng.randint(-2, 2)}"

    def _affine(self, names: list[str], size: int) -> str:
        rng = self._rng
        used = rng.sample(names, min(len(names), rng.randint(1, 3)))
        terms = [f"{rng.choice((-1, 1)) * rng.randint(1, size)}*{name}" for name in used]
        return " + ".join([*terms, str(rng.randint(-2, 3))])

    def _huge(self) -> int:
        return 2 ** self._rng.choice(_WORD_SIZES) + self._rng.randint(-2, 2)


FAMILIES = [Family("small", generate, weight=100)]
