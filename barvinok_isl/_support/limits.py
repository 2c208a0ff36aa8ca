"""Stated limits on the size of input and output. Past one, the refusal is quick and names it."""

import os

from ..errors import InputError, LimitError

DEFAULTS = {
    "file_bytes": 256 * 2**20,
    "matrix_entries": 10**8,
    "dimension": 1000,
    "nesting": 200,
    "digits": 10**6,
    "degree": 1000,
    "series_degree": 10**5,
    "residue_classes": 10**4,
    "convex_parts": 10**4,
    "table_bytes": 2**30,
    "weight_divisors": 10**6,
    "curve_digits": 60,
    "output_digits": 10**7,
}


def limit(name: str) -> int:
    """The limit in force: its default, or the environment's BARVINOK_ISL_MAX_<NAME>."""
    text = os.environ.get(_variable(name))
    if text is None:
        return DEFAULTS[name]
    if not text.isdecimal():
        raise InputError(f"{_variable(name)} must be a whole number, not {text!r}")
    return int(text)


def enforce(name: str, size: int, what: str) -> None:
    """Raise LimitError when `size` is over the limit `name`. `what` says what was measured, and where."""
    if size > (most := limit(name)):
        shown = size if size < 10**30 else "over 10^30"
        raise LimitError(f"{what} is {shown}, over the limit {name} = {most}; set {_variable(name)} to raise it")


def _variable(name: str) -> str:
    return f"BARVINOK_ISL_MAX_{name.upper()}"
