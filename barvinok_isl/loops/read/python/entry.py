"""Loop nests from Python source."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence

from ...._support import textfile
from ....errors import InputError
from ...model import LoopNest
from ..recursion import stack_guard

FilePath = str | os.PathLike[str]


def from_python(
    path_or_function: FilePath | Callable[..., object],
    *,
    function: str | None = None,
    params: Mapping[str, int] | None = None,
    shapes: Mapping[str, Sequence[int | str]] | None = None,
    args: Sequence[object] | None = None,
    kwargs: Mapping[str, object] | None = None,
) -> LoopNest:
    """The body of a function object, or of the function named `function` in a file. Nothing is run.

    `params` gives integers their values and `shapes` arrays their shapes, or `args` and `kwargs` give both by example.

    >>> import numpy as np
    >>> nest = from_python("examples/stencil.py", function="smooth", args=(np.ones((5, 6)), np.ones((5, 6))))
    >>> nest.statements[-1].domain
    Set("{ S1[i, j] : 0 < i <= 3 and 0 < j <= 4 }")
    """
    if not callable(path_or_function):
        text, source = textfile.read_text(path_or_function), os.fspath(path_or_function)
        return from_python_source(
            text, source, function=function, params=params, shapes=shapes, args=args, kwargs=kwargs
        )
    if function is not None:
        raise InputError("function= chooses among the functions of a file, and cannot go with a function object")
    from .reader import Request, read_function  # It imports numpy, which is slow to load.

    with stack_guard(getattr(path_or_function, "__name__", None)):
        return read_function(path_or_function, Request(params, shapes, args, kwargs))


def from_python_source(
    text: str,
    source: str | None = None,
    *,
    function: str | None = None,
    params: Mapping[str, int] | None = None,
    shapes: Mapping[str, Sequence[int | str]] | None = None,
    args: Sequence[object] | None = None,
    kwargs: Mapping[str, object] | None = None,
) -> LoopNest:
    r"""Like `from_python`, for text. `source` names it in errors.

    >>> from_python_source("for i in range(1, n):\n    x[i] = x[i - 1]").domain
    UnionSet("[n] -> { S0[i] : 0 < i < n }")
    """
    from .reader import Request, read

    with stack_guard(source):
        return read(textfile.clean(text), source, function, Request(params, shapes, args, kwargs))
