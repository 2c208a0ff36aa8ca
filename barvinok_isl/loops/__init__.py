"""Loop nests: one model, front ends for C and Python, and what can be counted in them."""

from typing import TYPE_CHECKING

from .._support.lazy import lazy_exports
from .model import Access, Array, Branch, LoopNest, Statement
from .read.c.entry import from_c, from_c_source
from .read.python.entry import from_python, from_python_source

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
else:
    __getattr__, __dir__ = lazy_exports(__name__, dict.fromkeys(("Quantity", "Report", "analyze"), "report"))
