"""The pictures of the command `plot`. Drawing needs the `plot` extra."""

from .canvas import save
from .cone import draw_cone
from .sets import draw_pieces, draw_set
from .subjects import natural_kind, with_parameters

__all__ = ["draw_cone", "draw_pieces", "draw_set", "natural_kind", "save", "with_parameters"]
