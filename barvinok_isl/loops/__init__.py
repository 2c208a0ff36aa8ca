"""Loop nests: one model, front ends for C and Python, and what can be counted in them."""

from .front_ends import from_c, from_c_source, from_python, from_python_source
from .model import Access, Array, Branch, LoopNest, Statement

__all__ = [
    "Access",
    "Array",
    "Branch",
    "LoopNest",
    "Statement",
    "from_c",
    "from_c_source",
    "from_python",
    "from_python_source",
]
