"""A quasi-polynomial as people write it, such as N*(N+1)/2, without isl's braces."""

from __future__ import annotations

import re

import islpy as isl

from ..errors import ParseError
from ..numerals import excerpt
from .parse import parse


def parse_expression(text: str, space: isl.Space) -> isl.PwQPolynomial:
    """`text`, with an optional `: condition`, as a function of the parameters and variables of `space`.

    >>> parse_expression("N*(N+1)/2 : N >= 0", isl.Set("[N] -> { : }").get_space())
    PwQPolynomial("[N] -> { (1/2 * N + 1/2 * N^2) : N >= 0 }")
    """
    head = str(space).rstrip(" }:") + ("" if space.is_params() else " ->")
    value, colon, condition = text.replace("**", "^").partition(":")
    try:
        parsed = parse(f"{head} ({_quotients_as_products(value)}) {colon}{condition} }}")
        if not isinstance(parsed, isl.PwQPolynomial):
            raise ParseError("it has several parts")
    except ParseError as error:
        reason = error.reason.partition("; a parameter")[0]
        raise ParseError(f"cannot read {excerpt(text)} as a quasi-polynomial on {space}: {reason}") from None
    return parsed


def _quotients_as_products(text: str) -> str:
    """isl divides only numbers and the argument of a floor, so elsewhere x/2 becomes x * 1/2."""
    in_floor = [False]

    def rewrite(token: re.Match[str]) -> str:
        if token[0] in ")]":
            if len(in_floor) == 1:
                raise ParseError(f"unexpected {token[0]!r}")
            in_floor.pop()
        elif token[0][0] != "/":
            in_floor.append(in_floor[-1] or token[0] != "(")
        elif not in_floor[-1]:
            if not re.match(r"\s*0*[1-9]", text[token.end() :]):
                raise ParseError("a divisor must be a positive number")
            return " * 1/"
        return token[0]

    return re.sub(r"(?:\b(?:floor|ceil)d?\s*)?\(|[][)/]", rewrite, text)
