"""Sizes of memory as people write them."""

from __future__ import annotations

import operator
import re
from fractions import Fraction

from ..errors import InputError

_PREFIXES = ("", "K", "M", "G", "T")
_SIZE = re.compile(r"(\d{1,30}(?:\.\d{1,30})?) ?(?:([KMGT])i?)?B?", re.IGNORECASE | re.ASCII)


def parse_size(size: int | str) -> int:
    """A positive number of bytes. K, M, G and T are powers of 1024.

    >>> parse_size("32K"), parse_size("1.25 MiB"), parse_size(512)
    (32768, 1310720, 512)
    """
    number = Fraction(0)
    if isinstance(size, str):
        if match := _SIZE.fullmatch(size.strip()):
            number = Fraction(match[1]) * 1024 ** _PREFIXES.index((match[2] or "").upper())
    elif hasattr(size, "__index__"):
        number = Fraction(operator.index(size))
    if number < 1 or number.denominator > 1:
        raise InputError(f"a size is a positive whole number of bytes, such as 512, 48K or 1.25M, not {size!r}")
    return int(number)


def size_text(size: int) -> str:
    """With the largest prefix that leaves a whole number.

    >>> size_text(32768), size_text(1000)
    ('32 KiB', '1000 B')
    """
    power = max(power for power in range(len(_PREFIXES)) if size % 1024**power == 0)
    return f"{size // 1024**power} {_PREFIXES[power]}{'iB' if power else 'B'}"
