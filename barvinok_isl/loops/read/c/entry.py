"""Loop nests from C source."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from ...._support import textfile
from ...model import LoopNest
from ..recursion import stack_guard

FilePath = str | os.PathLike[str]
Defines = Iterable[str] | Mapping[str, object]


def from_c(
    path: FilePath,
    *,
    include_dirs: Iterable[FilePath] = (),
    defines: Defines = (),
    function: str | None = None,
    params: Mapping[str, int] | None = None,
) -> LoopNest:
    """The `#pragma scop` regions of a C file, or else the body of `function`, or of its only function with a loop.

    `defines` holds `NAME` or `NAME=VALUE` as for -D, or maps names to values. `params` are values of parameters,
    which are put in where the code is not affine without them.
    """
    text = textfile.read_text(path)
    return _read_c(text, os.fspath(path), Path(path).parent, include_dirs, defines, function, params)


def from_c_source(
    text: str,
    source: str | None = None,
    *,
    include_dirs: Iterable[FilePath] = (),
    defines: Defines = (),
    function: str | None = None,
    params: Mapping[str, int] | None = None,
) -> LoopNest:
    """Like `from_c`, for text. `source` names it in errors; its own headers are looked for beside that file.

    >>> from_c_source("void f(int n, double *x) { for (int i = n; i > 0; i -= 2) x[i] = 0; }").domain
    UnionSet("[n] -> { S0[i] : (n + i) mod 2 = 0 and 0 < i <= n }")
    """
    folder = Path(source).parent if source and os.path.isfile(source) else Path()
    return _read_c(textfile.clean(text), source, folder, include_dirs, defines, function, params)


def _read_c(
    text: str,
    source: str | None,
    folder: Path,
    include_dirs: Iterable[FilePath],
    defines: Defines,
    function: str | None,
    params: Mapping[str, int] | None,
) -> LoopNest:
    from .reader import read

    if isinstance(include_dirs, str | os.PathLike):
        include_dirs = [include_dirs]
    if isinstance(defines, Mapping):
        defines = [name if value is None else f"{name}={value}" for name, value in defines.items()]
    listed = [defines] if isinstance(defines, str) else list(defines)
    with stack_guard(source):
        return read(text, source, folder, [Path(path) for path in include_dirs], listed, function, params)
