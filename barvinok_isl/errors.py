"""The exceptions of the package."""

from __future__ import annotations


class BarvinokError(Exception):
    """Base class of every error that barvinok_isl raises about its input."""


class InputError(BarvinokError, ValueError):
    """An argument that is well formed but cannot be used, such as a missing parameter."""


class UnboundedError(BarvinokError, ArithmeticError):
    """The set has infinitely many integer points."""


class LimitError(BarvinokError):
    """A timeout or a stated size limit was passed."""


class MissingExtraError(BarvinokError, ImportError):
    """An optional dependency is not installed."""


class ParseError(InputError):
    """Text or a file that cannot be read. `line` and `column` count from 1 and may be None."""

    def __init__(self, reason: str, source: str | None = None, line: int | None = None, column: int | None = None):
        super().__init__(reason, source, line, column)
        self.reason, self.source, self.line, self.column = reason, source, line, column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line, self.column) if part is not None)
        return f"{place}: {self.reason}" if place else self.reason
