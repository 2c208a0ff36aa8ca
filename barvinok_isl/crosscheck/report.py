"""What a cross-check found."""

from __future__ import annotations

import shlex
from collections import Counter
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from .._support.conversions import show

Value = int | Fraction | float
"""A count or a sum. The only floats are the infinities and NaN."""

ENUMERATION = "isl's enumeration"
SPLIT = "a split by a hyperplane"
CHANGE_OF_BASIS = "a unimodular change of basis"
_MISMATCHES_SHOWN = 5


@dataclass(frozen=True)
class Mismatch:
    """At `point`, `subject` gave `got` (a value, or the text of its error) and `route` gave `expected`."""

    input: str
    point: dict[str, int]
    subject: str
    got: Value | str
    route: str
    expected: Value | str
    claim: str | None = None

    @property
    def command(self) -> str:
        """A shell command that shows the mismatch again."""
        words = ["barvinok-isl", "check", self.input]
        if self.point:
            words += ["-p", ",".join(f"{name}={show(value)}" for name, value in self.point.items())]
        return shlex.join(words if self.claim is None else [*words, f"--claim={self.claim}"])

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {show(value)}" for name, value in self.point.items())
        got, expected = (
            value if isinstance(value, str | float) else show(value) for value in (self.got, self.expected)
        )
        head = f"at {place}, " if place else ""
        return f"{head}{self.subject} gives {got} but {self.route} gives {expected}\n  {self.command}"


class Reach(NamedTuple):
    """How often a shortcut was taken and how often passed by, and what it assumes."""

    taken: int
    passed_by: int
    assumes: str


@dataclass
class Report:
    """The outcome of a cross-check. It is true when something was compared and everything agreed.

    `comparisons` counts by (subject, route), `points` by why the point was chosen, and `skipped` by reason.
    For generated cases, `families` counts those of each kind and `shortcuts` says which routes they took.
    """

    comparisons: Counter[tuple[str, str]] = field(default_factory=Counter)
    points: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)
    mismatches: list[Mismatch] = field(default_factory=list)
    cases: int = 1
    families: Counter[str] = field(default_factory=Counter)
    shortcuts: dict[str, Reach] = field(default_factory=dict)

    @property
    def compared(self) -> int:
        """How many pairs of values were compared."""
        return self.comparisons.total()

    @property
    def ok(self) -> bool:
        """Whether something was compared and everything agreed."""
        return self.compared > 0 and not self.mismatches

    def __bool__(self) -> bool:
        return self.ok

    def as_dict(self) -> dict[str, Any]:
        """The report as plain dictionaries and lists."""
        return {
            "ok": self.ok,
            "cases": self.cases,
            "compared": self.compared,
            "comparisons": [
                {"subject": subject, "route": route, "count": count}
                for (subject, route), count in sorted(self.comparisons.items())
            ],
            "points": dict(self.points),
            "skipped": dict(self.skipped),
            "mismatches": [{**asdict(mismatch), "command": mismatch.command} for mismatch in self.mismatches],
            "families": dict(self.families),
            "shortcuts": {name: reach._asdict() for name, reach in self.shortcuts.items()},
        }

    def shortcut_table(self) -> str:
        """One line for each shortcut: how often it was taken, and how often passed by."""
        rows = [("taken", "passed by", "shortcut"), *((*reach[:2], name) for name, reach in self.shortcuts.items())]
        return "\n".join(f"{taken:>12} {passed_by:>12}  {name}" for taken, passed_by, name in rows)

    def __str__(self) -> str:
        scope = f"{_number(self.compared, 'comparison')} at {_number(self.points.total(), 'point')}"
        scope += f" of {self.cases} cases" if self.cases != 1 else ""
        if self.mismatches:
            lines = [f"MISMATCH in {scope}", *map(str, self.mismatches[:_MISMATCHES_SHOWN])]
            if self.mismatches[_MISMATCHES_SHOWN:]:
                lines.append(f"and {len(self.mismatches) - _MISMATCHES_SHOWN} more")
        else:
            lines = [f"ok: no mismatch in {scope}" if self.ok else "NOT CHECKED: nothing could be compared"]
        for route in sorted({route for _, route in self.comparisons}, key=lambda name: (name != ENUMERATION, name)):
            tally = Counter({subject: n for (subject, other), n in self.comparisons.items() if other == route})
            lines.append(
                f"against {route}{' (not enumerated)' if route in (SPLIT, CHANGE_OF_BASIS) else ''}: {_tally(tally)}"
            )
        if self.points.total() > 1:
            lines.append(f"points: {_tally(self.points)}")
        lines += [f"skipped{f' {n} times' if n > 1 else ''}: {reason}" for reason, n in self.skipped.items()]
        return "\n".join(lines)


def _number(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
