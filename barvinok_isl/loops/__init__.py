"""Loop nests: one model, front ends for C and Python, and what can be counted in them."""

from typing import TYPE_CHECKING, Any

from .front_ends import from_c, from_c_source, from_python, from_python_source
from .model import Access, Array, Branch, LoopNest, Statement

__all__ = [
    "Access",
    "Array",
    "Branch",
    "LoopNest",
    "Quantity",
    "Report",
    "Statement",
    "analyze",
    "from_c",
    "from_c_source",
    "from_python",
    "from_python_source",
]

if TYPE_CHECKING:
    from .report import Quantity, Report, analyze


def __getattr__(name: str) -> Any:
    """The report is imported on first use: reading a nest needs none of the counting code."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import report

    return getattr(report, name)
