"""The points of a set themselves: all of them in order, or some drawn at random."""

from .listing import points
from .sampling import sample

__all__ = ["points", "sample"]
