"""Loop nests from Python source."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from ...._support import textfile
from ....errors import InputError
from ...model import LoopNest
from ..recursion import stack_guard

FilePath = str | os.PathLike[str]


def from_python(path_or_function: FilePath | Callable[..., Any], *, function: str | None = None) -> LoopNest:
    """The body of a function object, or of the function named `function` in a file. Nothing is run.

    Without `function`, a file's only function with a loop is taken, or else its top-level statements.
    """
    if not callable(path_or_function):
        return from_python_source(textfile.read_text(path_or_function), os.fspath(path_or_function), function=function)
    if function is not None:
        raise InputError("function= chooses among the functions of a file, and cannot go with a function object")
    from .reader import read_function

    with stack_guard(getattr(path_or_function, "__name__", None)):
        return read_function(path_or_function)


def from_python_source(text: str, source: str | None = None, *, function: str | None = None) -> LoopNest:
    r"""Like `from_python`, for text. `source` names it in errors.

    >>> from_python_source("for i in range(1, n):\n    x[i] = x[i - 1]").domain
    UnionSet("[n] -> { S0[i] : 0 < i < n }")
    """
    from .reader import read

    with stack_guard(source):
        return read(textfile.clean(text), source, function)
