"""The files of other polyhedral tools, read into islpy objects and written from them.

>>> print(read_string("2 2\\n7 -2\\n0 1"))
{ [x] : 0 <= x <= 3 }
"""

from __future__ import annotations

import importlib
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from .._support import textfile
from ..errors import InputError, ParseError
from . import detection

if TYPE_CHECKING:
    import islpy as isl

    from ..geometry.half_open import HalfOpenPolytope
    from ..geometry.polytope import Polytope
    from ..loops.model import LoopNest
    from ..text.parse import IslObject
    from .lattices import LatticePolytope

    Loaded = IslObject | Polytope | LoopNest

__all__ = ["FORMATS", "OUTPUT_FORMATS", "read", "read_nest", "read_polytope", "read_string", "to_string"]

# A format's module, which is imported only when it is needed, and the function there that reads it.
_POLYTOPE_READERS = {
    "latte": ("latte", "read"),
    "latte-vrep": ("latte", "read_vertices"),
    "cdd": ("cdd", "read"),
    "polylib": ("polylib", "read"),
    "normaliz": ("normaliz", "read"),
}
_NEST_READERS = {
    "openscop": ("openscop", "read"),
    "cloog": ("cloog", "read"),
    "jscop": ("jscop", "read"),
    "pet": ("pet", "read"),
    "schedule": ("schedule_tree", "read"),
}
_SOURCES = ("c", "python", "mlir")

FORMATS = ("isl", *_POLYTOPE_READERS, *_NEST_READERS, *_SOURCES)
OUTPUT_FORMATS = ("isl", "latte", "cdd", "polylib", "normaliz")

Path = str | os.PathLike[str]
Params = Mapping[str, int]
ArrayShapes = Mapping[str, Sequence[int | str]]


def read(path: Path, format: str | None = None, *, params: Params | None = None) -> IslObject:
    """The islpy object in a file: a Set for a polytope, a UnionSet of the statements' domains for a loop nest.

    `format` is one of `FORMATS`, and is told from the content by default. `params` holds the values known so far,
    which lets isl text and sources multiply and divide by those parameters.

    >>> print(read("examples/files/triangle.latte"))
    { [x, y] : x >= 0 and y >= 0 and 5y <= 100 - 3x }
    """
    return read_string(textfile.read_text(path), format, os.fspath(path), params=params)


def read_string(
    text: str, format: str | None = None, source: str | None = None, *, params: Params | None = None
) -> IslObject:
    """Like `read`, for the text of a file. `source` names it in errors.

    >>> print(read_string("amb_space 2  polytope 2  0 5"))
    { [x] : 0 <= x <= 5 }
    """
    return as_isl(load(text, format, source, params=params))


def read_polytope(path: Path, format: str | None = None, *, lattice: bool = True) -> Polytope | HalfOpenPolytope:
    """The rational polytope in a file. An islpy set cannot stand in for it, as isl rounds constraints inwards.

    A sublattice in a Normaliz file adds variables, and its excluded faces are left out, so that each dilation has
    the right count; `lattice=False` gives the closed polytope in the file's own variables.

    >>> read_polytope("examples/files/triangle.latte").vertices
    ((0, 0), (0, 20), (Fraction(100, 3), 0))
    """
    return load_polytope(textfile.read_text(path), format, os.fspath(path), lattice=lattice)


def read_nest(
    path: Path,
    format: str | None = None,
    *,
    include_dirs: Iterable[Path] = (),
    defines: Iterable[str] = (),
    function: str | None = None,
    params: Params | None = None,
    shapes: ArrayShapes | None = None,
) -> LoopNest:
    """The loop nest in a C, Python or MLIR source, or in the file of a polyhedral tool. The keywords are for sources.

    >>> [statement.name for statement in read_nest("examples/files/matvec.scop").statements]
    ['S1', 'S2']
    """
    text, source = textfile.read_text(path), os.fspath(path)
    return load_nest(
        text,
        format,
        source,
        include_dirs=include_dirs,
        defines=defines,
        function=function,
        params=params,
        shapes=shapes,
    )


def to_string(obj: Loaded | isl.BasicSet | str, format: str) -> str:
    """The text of a file in one of `OUTPUT_FORMATS`, for an islpy set, isl text or a Polytope.

    >>> print(to_string("{ [i] : 3 <= i <= 9 }", "latte"), end="")
    2 2
    -3 1
    9 -1
    """
    from .writing import text_of

    return text_of(obj, _known(format, OUTPUT_FORMATS))


def load(text: str, format: str | None, source: str | None, *, params: Params | None = None) -> Loaded:
    """All that a text holds: a Polytope if it is one, a LoopNest, or else an islpy object."""
    text, format = _prepared(text, format, source)
    if format == "isl":
        from ..text.parse import parse

        return parse(_without_title(text), source, params)
    if format not in _POLYTOPE_READERS:
        return load_nest(text, format, source, params=params)
    from .lattices import LatticePolytope

    loaded = _read_polytope_file(text, format, source)
    if not isinstance(loaded, LatticePolytope):
        return loaded
    if loaded.strict:
        note = "the points on the excluded faces count, as in Normaliz's LatticePoints; ehrhart leaves them out"
        warnings.warn(str(ParseError(note, source)), stacklevel=2)
    return loaded.closed_points() if loaded.congruences else loaded.closure


@overload
def load_polytope(
    text: str,
    format: str | None,
    source: str | None,
    *,
    params: Params | None = None,
    lattice: Literal[False],
    closed: bool = False,
) -> Polytope: ...
@overload
def load_polytope(
    text: str,
    format: str | None,
    source: str | None,
    *,
    params: Params | None = None,
    lattice: bool = True,
    closed: bool = False,
) -> Polytope | HalfOpenPolytope: ...
def load_polytope(
    text: str,
    format: str | None,
    source: str | None,
    *,
    params: Params | None = None,
    lattice: bool = True,
    closed: bool = False,
) -> Polytope | HalfOpenPolytope:
    """`read_polytope` for the text of a file. With `closed`, the strict inequalities of isl text count as weak."""
    from ..geometry.polytope import Polytope
    from .lattices import LatticePolytope

    text, format = _prepared(text, format, source)
    if format == "isl":
        return Polytope.from_isl(_without_title(text), params, source=source, closed=closed)
    if format not in _POLYTOPE_READERS:
        polytope = Polytope.from_isl(load_nest(text, format, source, params=params).domain)
        note = "a loop nest has only integer points, so this polytope has its constraints rounded inwards"
        warnings.warn(str(ParseError(note, source)), stacklevel=2)
        return polytope
    loaded = _read_polytope_file(text, format, source)
    if isinstance(loaded, LatticePolytope):
        return loaded.lifted() if lattice else loaded.closure
    if not isinstance(loaded, Polytope):
        raise ParseError("this is not one polytope: it has parameters, existential variables or several parts", source)
    return loaded


def load_nest(
    text: str,
    format: str | None,
    source: str | None,
    *,
    include_dirs: Iterable[Path] = (),
    defines: Iterable[str] = (),
    function: str | None = None,
    params: Params | None = None,
    shapes: ArrayShapes | None = None,
) -> LoopNest:
    """`read_nest` for the text of a file."""
    from .. import loops

    text, format = _prepared(text, format, source)
    if shapes and format != "python":
        raise InputError(f"only the arrays of Python sources take shapes, and {source or 'this'} is read as {format}")
    known = _given(params=params, shapes=shapes)
    if format == "c":
        return loops.from_c_source(text, source, include_dirs=include_dirs, defines=defines, function=function, **known)
    if format == "python":
        return loops.from_python_source(text, source, function=function, **known)
    if format == "mlir":
        return loops.from_mlir_source(text, source, function=function, **known)
    if function is not None:
        raise InputError(f"only C, Python and MLIR sources have functions, and {source or 'this'} is read as {format}")
    if format not in _NEST_READERS:
        raise InputError(f"{source or 'the input'} is read as {format}, which holds no loop nest")
    return _reader(*_NEST_READERS[format])(text, source)


def as_isl(loaded: Loaded) -> IslObject:
    """The islpy object for what `load` returned."""
    if type(loaded).__module__.startswith("islpy"):  # This spares isl text the imports below.
        return cast("IslObject", loaded)
    from ..geometry.polytope import Polytope
    from .matrices import integer_points

    return integer_points(loaded) if isinstance(loaded, Polytope) else cast("LoopNest", loaded).domain


def _read_polytope_file(text: str, format: str, source: str | None) -> Polytope | LatticePolytope | isl.Set:
    return _reader(*_POLYTOPE_READERS[format])(text, source)


def _reader(module: str, function: str) -> Callable[[str, str | None], Any]:
    return getattr(importlib.import_module(f"{__name__}.{module}"), function)


def _given(**keywords: Any) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value}


def _prepared(text: str, format: str | None, source: str | None) -> tuple[str, str]:
    text = textfile.without_fence(textfile.clean(text))
    return text, detection.detect(text, source) if format is None else _known(format, FORMATS)


def _known(format: str, names: tuple[str, ...]) -> str:
    if not isinstance(format, str) or format.lower() not in names:
        raise InputError(f"unknown format {format!r}; the formats are {', '.join(names)}")
    return format.lower()


def _without_title(text: str) -> str:
    """isl text with blank lines for the lines of prose above it."""
    start = detection.isl_start(text) or 0
    title = "\n".join(line.partition("#")[0] for line in text[:start].split("\n"))
    return text if "{" in title or "->" in title else "\n" * title.count("\n") + text[start:]
