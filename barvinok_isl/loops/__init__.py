"""Loop nests: one model, front ends for C and Python, and what can be counted in them."""

from .model import Access, Array, Branch, LoopNest, Statement

__all__ = ["Access", "Array", "Branch", "LoopNest", "Statement"]
