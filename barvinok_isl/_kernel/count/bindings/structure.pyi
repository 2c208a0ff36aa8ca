"""Counting by tables, listing images, and stopping isl."""

from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

class IslContext:
    """An isl_ctx whose calls can be stopped from outside. See stopping/watchdog.hpp."""

    @staticmethod
    def find(library: str, slot: int, mark: int) -> IslContext | None:
        """The context that the word at the address `slot` leads to, known by its quota of `mark` operations."""
    def call(
        self, seconds: float, function: Callable[..., _Result], arguments: tuple[object, ...]
    ) -> tuple[_Result] | None:
        """The result, or None if the `seconds` or Ctrl-C stopped isl."""
