"""Loop nests from C and Python source."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .. import textfile
from ..errors import InputError, LimitError
from .model import LoopNest

FilePath = str | os.PathLike[str]
Defines = Iterable[str] | Mapping[str, object]


def from_c(
    path: FilePath, *, include_dirs: Iterable[FilePath] = (), defines: Defines = (), function: str | None = None
) -> LoopNest:
    """The `#pragma scop` regions of a C file, or else the body of `function`, or of its only function with a loop.

    `defines` holds `NAME` or `NAME=VALUE` as for -D, or maps names to values.
    """
    text = textfile.read_text(path)
    return _read_c(text, os.fspath(path), Path(path).parent, include_dirs, defines, function)


def from_c_source(
    text: str,
    source: str | None = None,
    *,
    include_dirs: Iterable[FilePath] = (),
    defines: Defines = (),
    function: str | None = None,
) -> LoopNest:
    """Like `from_c`, for text. `source` names it in errors; its own headers are looked for beside that file.

    >>> from_c_source("void f(int n, double *x) { for (int i = n; i > 0; i -= 2) x[i] = 0; }").domain
    UnionSet("[n] -> { S0[i] : (n + i) mod 2 = 0 and 0 < i <= n }")
    """
    folder = Path(source).parent if source and os.path.isfile(source) else Path()
    return _read_c(textfile.clean(text), source, folder, include_dirs, defines, function)


def from_python(path_or_function: FilePath | Callable[..., Any], *, function: str | None = None) -> LoopNest:
    """The body of a function object, or of the function named `function` in a file. Nothing is run.

    Without `function`, a file's only function with a loop is taken, or else its top-level statements.
    """
    if not callable(path_or_function):
        return from_python_source(textfile.read_text(path_or_function), os.fspath(path_or_function), function=function)
    if function is not None:
        raise InputError("function= chooses among the functions of a file, and cannot go with a function object")
    from .python.reader import read_function

    with _stack_guard(getattr(path_or_function, "__name__", None)):
        return read_function(path_or_function)


def from_python_source(text: str, source: str | None = None, *, function: str | None = None) -> LoopNest:
    r"""Like `from_python`, for text. `source` names it in errors.

    >>> from_python_source("for i in range(1, n):\n    x[i] = x[i - 1]").domain
    UnionSet("[n] -> { S0[i] : 0 < i < n }")
    """
    from .python.reader import read

    with _stack_guard(source):
        return read(textfile.clean(text), source, function)


def _read_c(
    text: str,
    source: str | None,
    folder: Path,
    include_dirs: Iterable[FilePath],
    defines: Defines,
    function: str | None,
) -> LoopNest:
    from .c.reader import read

    if isinstance(include_dirs, str | os.PathLike):
        include_dirs = [include_dirs]
    if isinstance(defines, Mapping):
        defines = [name if value is None else f"{name}={value}" for name, value in defines.items()]
    listed = [defines] if isinstance(defines, str) else list(defines)
    with _stack_guard(source):
        return read(text, source, folder, [Path(path) for path in include_dirs], listed, function)


@contextmanager
def _stack_guard(source: str | None) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError(
            f"{source or 'the source'} is nested too deeply for Python's recursion limit; split the expression, "
            "or raise the limit with sys.setrecursionlimit"
        ) from None
