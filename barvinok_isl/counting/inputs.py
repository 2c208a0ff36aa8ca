"""What callers pass, as islpy objects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import islpy as isl

from ..errors import InputError


def as_isl(obj: object, allowed: tuple[type, ...], function: str, params: Mapping[str, int] | None = None) -> Any:
    """`obj` as an islpy object of an `allowed` type: text is parsed, and basic sets and maps are promoted.

    In text, a parameter with a value in `params` may be a factor, a divisor or a modulus.
    """
    if type(obj) in allowed:
        return obj
    if isinstance(obj, str):
        from ..text.parse import parse

        obj = parse(obj, None, params)
    elif isinstance(obj, isl.BasicSet):
        obj = isl.Set.from_basic_set(obj)
    elif isinstance(obj, isl.BasicMap):
        obj = isl.Map.from_basic_map(obj)
    elif isinstance(obj, isl.QPolynomial):
        obj = isl.PwQPolynomial.from_qpolynomial(obj)
    else:
        from ..geometry import Polytope

        if isinstance(obj, Polytope):
            return as_isl(obj.to_isl(), allowed, function)
    if not isinstance(obj, allowed):
        kinds = ", ".join(kind.__name__ for kind in allowed)
        raise InputError(f"{function}() takes {kinds} or the isl text of one, not {type(obj).__name__}")
    return obj
