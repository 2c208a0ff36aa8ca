"""Shortcuts: routes that a size, a bit length or a clock switches on.

Small random inputs seldom pass a threshold, so a fault behind one can hide from any number of them. Each shortcut is
therefore declared with what it assumes, and counts how often it was taken and passed by. The random cross-check
reports these counts, and a test requires that it reaches both sides of each.
"""

from __future__ import annotations

DECLARED: dict[str, Shortcut] = {}


class Shortcut:
    """Declared once, beside its threshold, and asked where the route is chosen: `if _LONG.when(rows > 40): ...`."""

    __slots__ = ("assumes", "name", "passed_by", "taken")

    def __init__(self, name: str, assumes: str) -> None:
        self.name, self.assumes = name, assumes
        self.taken = self.passed_by = 0
        DECLARED[name] = self

    def when(self, condition: bool) -> bool:
        """`condition`, which says whether the shortcut is taken."""
        if condition:
            self.taken += 1
        else:
            self.passed_by += 1
        return condition
