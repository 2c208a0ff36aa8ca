"""isl text as people type it, such as `abs(x) + 0.5y == 1e3`, made into islpy objects."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import islpy as isl

from .._support.tokens import Misread
from ..presburger.interruptible import run_isl
from ..quasipolynomial.piecewise import restricted
from .braces import Braces, Part, placing_errors
from .expression import FunctionReader
from .objects import IslObject, union_of


def read_typed(
    code: str, source: str | None, params: Mapping[str, int] | None, read_plain: Callable[[str], IslObject]
) -> IslObject:
    """The object in screened text. Sets and maps are spelt anew as plain isl text, for `read_plain`."""
    with placing_errors(code, source):
        braces = Braces(code, params)
        if odd := [part for part in braces.parts if part.kind != braces.parts[0].kind]:
            raise Misread("the parts of a union must be all sets, all maps or all quasi-polynomials", odd[0].offset)
        try:
            if braces.parts and braces.parts[0].value is not None:
                return union_of([_function(braces.parameters, part, params) for part in braces.parts])
            return read_plain(_plain_text(braces.parameters, braces.parts))
        except isl.Error as error:
            raise Misread(f"isl cannot use this text: {error}", code.index("{")) from None


def _plain_text(parameters: list[str], parts: list[Part]) -> str:
    return f"[{', '.join(parameters)}] -> {{ {'; '.join(f'{part.head()} : {part.condition}' for part in parts)} }}"


def _function(parameters: list[str], part: Part, params: Mapping[str, int] | None) -> isl.PwQPolynomial:
    assert part.value is not None
    domain = run_isl(isl.Set.read_from_str, isl.DEFAULT_CONTEXT, _plain_text(parameters, [part]))
    positions = {name: i for i, name in enumerate([*parameters, *part.variables]) if name not in part.unnamed}
    reader = FunctionReader(domain.get_space(), positions, params, within_braces=True)
    return restricted(reader.function(part.value), domain)
