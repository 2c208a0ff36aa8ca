"""The number of lattice points under a line, by Euclid's algorithm."""


def floor_sum(n: int, m: int, a: int, b: int) -> int:
    """The sum of floor((a*i + b)/m) for 0 <= i < n, given n >= 0 and m > 0."""
    total = 0
    while True:
        whole_a, a = divmod(a, m)
        whole_b, b = divmod(b, m)
        total += (whole_a * (n - 1) + 2 * whole_b) * n >> 1
        # What is left lies under a line of slope a/m < 1. Count it by rows, from the top right corner.
        n, b = divmod(a * n + b, m)
        if not n:
            return total
        m, a = a, m
