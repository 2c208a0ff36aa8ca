"""Loop nests: one model, front ends for C, Python and MLIR, and what can be counted in them."""

from typing import TYPE_CHECKING

from .._support.lazy import lazy_exports
from .model import Access, Array, Branch, LoopNest, Statement
from .read.c.entry import from_c, from_c_source
from .read.python.entry import from_python, from_python_source

# Reading a nest needs none of the counting code, so that is imported on first use.
_HOMES = {
    "CacheReport": "cache",
    "Quantity": "report",
    "Report": "report",
    "analyze": "report",
    "cache_misses": "cache",
    "from_mlir": "read.mlir.entry",
    "from_mlir_source": "read.mlir.entry",
}

__all__ = [
    "Access",
    "Array",
    "Branch",
    "CacheReport",
    "LoopNest",
    "Quantity",
    "Report",
    "Statement",
    "analyze",
    "cache_misses",
    "from_c",
    "from_c_source",
    "from_mlir",
    "from_mlir_source",
    "from_python",
    "from_python_source",
]

if TYPE_CHECKING:
    from .cache import CacheReport, cache_misses
    from .read.mlir.entry import from_mlir, from_mlir_source
    from .report import Quantity, Report, analyze
else:
    __getattr__, __dir__ = lazy_exports(__name__, _HOMES)
