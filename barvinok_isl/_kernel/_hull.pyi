SIZE_BITS: int
HAS_VECTORS: bool
"""Both functions take 0 <= n < 2**SIZE_BITS, and release the GIL. `vectors=False` keeps to the portable loop."""

def circle_columns(n: int, first: int, end: int, vectors: bool = True) -> int:
    """The sum of isqrt(n - x*x) for 1 <= first <= x < end <= isqrt(n // 2) + 1."""

def hyperbola_columns(n: int, first: int, end: int, vectors: bool = True) -> int:
    """The sum of n // x for 1 <= first <= x < end <= isqrt(n) + 1."""

def count_shortcuts(counting: bool) -> bool:
    """As in `_count`."""

def shortcuts() -> list[tuple[str, int, int, str]]: ...
