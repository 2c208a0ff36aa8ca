"""Finished piecewise quasi-polynomials as text, LaTeX, sympy, Python, C and numpy arrays.

Each format has a module of its own, and `phrasing` finds the form that the first three print. Every printer takes
the PwQPolynomial and the names of its variables: the parameters, then the dimensions of the domain.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    import islpy as isl
    from sympy import Expr

__all__ = ["Convertible"]


class Convertible:
    """Gives the printed forms to a class that has `to_isl()` and `variables`."""

    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def variables(self) -> Sequence[str]: ...

        def to_isl(self) -> isl.PwQPolynomial: ...

    def __str__(self) -> str:
        from .text import to_text

        return to_text(self.to_isl(), self.variables)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.to_latex()}$"

    def to_latex(self) -> str:
        """LaTeX for math mode, with amsmath's `cases` for the pieces."""
        from .latex import to_latex

        return to_latex(self.to_isl(), self.variables)

    def to_sympy(self) -> Expr:
        """A sympy expression in plain symbols that bear the variables' names. Needs the `sympy` extra."""
        from .sympy import to_sympy

        return to_sympy(self.to_isl(), self.variables)

    def to_python(self, name: str = "count") -> str:
        """The source of a stand-alone Python function, exact for integers of any size."""
        from .python import to_python

        return to_python(self.to_isl(), self.variables, name)

    def to_c(self, name: str = "count") -> str:
        """The source of a stand-alone C99 function on `int64_t`. Its comment gives the range in which it is exact."""
        from .c import to_c

        return to_c(self.to_isl(), self.variables, name)
