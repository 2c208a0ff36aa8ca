"""Random Python functions in which integers pass through loops and jumps, and then decide how much is written."""

import random

_NAMES = "abc"


class RandomIntegers:
    """`source` defines `f(n, x, y)`, for vectors `x` and `y`. With `on_data`, some conditions read `y`."""

    def __init__(self, seed, on_data=False):
        self.random, self.on_data = random.Random(seed), on_data
        lines = ["a, b, c = 0, 1, 2", *self.loop([]), *(f"x[:{name} + 9] = 1.0" for name in _NAMES)]
        self.source = "def f(n, x, y):\n" + "".join(f" {line}\n" for line in lines)

    def integer(self, counters):
        name = self.random.choice([*_NAMES, *counters, *counters, "n"])
        return self.random.choice([name, name, f"{name} + 1", f"{name} - 2", "3", f"{name} // 2"])

    def block(self, counters):
        return [f" {line}" for _ in range(self.random.randint(1, 3)) for line in self.statement(counters)]

    def loop(self, counters):
        name = "ij"[len(counters)]
        body, stop = self.block([*counters, name]), self.random.choice(["n", "3", *counters])
        if self.random.random() < 0.3:
            return [f"{name} = 0", f"while {name} < {stop}:", f" {name} += 1", *body]
        span = self.random.choice([stop, f"1, {stop}, 2", f"{stop}, 0, -1"])
        return [f"for {name} in range({span}):", *body, *(["else:", " c = 5"] if self.random.random() < 0.15 else [])]

    def statement(self, counters):
        pick, target, value = self.random, self.random.choice(_NAMES), self.integer(counters)
        simple = [f"{target} = {value}", f"{target} += 1", "a, b = b, a", f"x[:{value} + 9] *= 2.0"]
        if (kind := pick.random()) < 0.2 and len(counters) < 2:
            return self.loop(counters)
        if kind < 0.55:
            return [pick.choice(simple)]
        test = f"{pick.choice([value, counters[-1]])} {pick.choice(['<', '==', '>'])} {pick.randint(1, 3)}"
        test = f"y[{counters[-1]}] > 0" if self.on_data and pick.random() < 0.3 else test
        return [f"if {test}:", " " + pick.choice([*simple, simple[0], "break", "continue"])]
