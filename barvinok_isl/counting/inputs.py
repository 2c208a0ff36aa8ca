"""What callers pass, as islpy objects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import islpy as isl

from ..errors import InputError

_PLAIN: dict[type, Any] = {isl.BasicSet: isl.Set.from_basic_set, isl.BasicMap: isl.Map.from_basic_map}


def as_isl(obj: Any, allowed: tuple[type, ...], function: str, params: Mapping[str, int] | None = None) -> Any:
    """`obj` as an islpy object of an `allowed` type: text is parsed, and basic sets and maps are promoted."""
    if type(obj) in allowed:
        return obj
    if isinstance(obj, str):
        from ..text.parse import parse

        obj = parse(obj, None, params)
    elif type(obj) in _PLAIN:
        obj = _PLAIN[type(obj)](obj)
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
