"""Inputs that take minutes or more, each in a different phase."""

from random import Random


def knapsack(dimension, digits, parameter=False):
    rng = Random(dimension)
    names = [f"x{i}" for i in range(dimension)]
    cost = " + ".join(f"{rng.randrange(10 ** (digits - 1), 10**digits)}{name}" for name in names)
    head, bound = ("[N] -> ", "N") if parameter else ("", 10 ** (digits + 6))
    return f"{head}{{ [{', '.join(names)}] : {', '.join(names)} >= 0 and {cost} <= {bound} }}"


def cube(dimension):
    names = ", ".join(f"x{i}" for i in range(dimension))
    return f"{{ [{names}] : 0 <= {names} <= 1 }}"


MANY_CONES = knapsack(14, 9)
LONG_EXPANSION = "{ [a, b, c, d, e, f] -> (a + b + c + d + e + f)^300 : 0 <= a, b, c, d, e, f <= 1 }"
# isl reads a numeral in quadratic time, within what it counts as one operation.
LONG_NUMERALS = "{ [i] : " + " and ".join(f"0 <= i < {str(k) * 999_000}" for k in range(1, 6)) + " }"
