"""Random numpy programs. A line is drawn again until numpy runs it, so the shapes fit without being worked out."""

import random
import warnings

import numpy as np

HEAD = """\
import numpy as np
def scaled(v, by=2.0):
    w = v * by
    return w + 1.0
def f(n, A, B, x, y, k):
    s, j, u, M = 0.5, 0, y[1:], B.T
"""
N = 4


def example_arguments():
    numbers = np.random.default_rng(0)
    arrays = [numbers.normal(size=shape) for shape in ((6, 6), (4, 6), 6, 7)]
    return [N, *arrays, np.array([3, 0, 3, 1])]


class RandomNumpy:
    """`source` defines `f`. With `on_data`, it has masks, arrays of indices and conditions on data."""

    def __init__(self, seed, on_data=False):
        self.random, self.on_data, self.lines, self.names = random.Random(seed), on_data, [], ["n", "j"]
        self.add(1, self.statement)
        self.loop(1, "i")
        self.add(1, self.statement)
        self.add(1, lambda: f"return {self.value(2)}")
        self.source = self.text(self.lines)

    def text(self, lines):
        return HEAD + "".join(f"{line}\n" for line in lines)

    def trials(self):
        """Data of one sign take each side of the conditions, so that the lines behind those are tried too."""
        yield example_arguments()
        for sign in (1, -1) if self.on_data else ():
            n, *arrays, k = example_arguments()
            yield [n, *(sign * (abs(array) + 1) for array in arrays), k]

    def add(self, depth, draw):
        for _ in range(200):
            lines = [*self.lines, *("    " * depth + line for line in draw().split("|"))]
            scope = {}
            try:
                with warnings.catch_warnings(action="error"), np.errstate(all="ignore"):
                    exec(self.text(lines), scope)
                    for arguments in self.trials():
                        scope["f"](*arguments)
            except (ValueError, IndexError, TypeError, AttributeError, ArithmeticError, Warning):
                continue
            self.lines = lines
            return

    def one_of(self, *forms):
        form = self.random.choice(forms)
        parts = {"i": self.integer, "v": self.view, "e": lambda: self.value(1), "c": self.cut}
        while "{" in form:
            start = form.index("{")
            form = form[:start] + parts[form[start + 1]]() + form[start + 3 :]
        return form

    def loop(self, depth, name):
        span = self.random.choice(["n", "1, n", "n - 1, -1, -1", "0, n + 1, 2", "3"])
        self.lines += ["    " * depth + f"for {name} in range({span}):", "    " * (depth + 1) + "pass"]
        self.names += [name, name]
        for _ in range(self.random.randint(2, 3)):
            self.add(depth + 1, self.statement)
        if depth == 1 and self.random.random() < 0.3:
            self.loop(2, "h")
        del self.names[-2:]

    def integer(self):
        name = self.random.choice(self.names)
        return self.random.choice([name, name, f"{name} + 1", f"{name} - 2", f"-{name}", f"2 * {name}", "1", "2", "-1"])

    def cut(self):
        return self.one_of(":", ":", "{i}:", ":{i}", "{i}:{i}", "::2", "::-1", "{i}::-2", "1:-1", "{i}:{i}:3")

    def view(self):
        matrix, vector = self.random.choice("AABM"), self.random.choice("xxyu")
        forms = [matrix + tail for tail in ("", "[{i}]", "[{c}, {i}]", "[{i}, {c}]", "[{c}, {c}]", "[{i}, {i}]")]
        forms += [
            matrix + tail for tail in (".T[{c}]", "[{c}][{i}]", "[..., {i}]", ".reshape(-1)[{c}]", "[::2].ravel()")
        ]
        forms += [vector + tail for tail in ("", "[{c}]", "[{c}]", "[{i}]", "[{c}, None]")] + [f"np.flip({vector})"]
        if self.on_data:
            forms += [
                f"{vector}[k]",
                f"{vector}[{vector} > 0]",
                f"{matrix}[k[:2], {{c}}]",
                f"{matrix}[{{c}}, k[{{i}}]]",
            ]
            forms += [f"{vector}[k[1]:k[{{i}}]]"]
        return self.one_of(*forms)

    def value(self, depth):
        if self.random.random() < 0.4 / depth:
            return self.one_of("{v}", "{v}", "{v}", "s", "1.5")
        return self.one_of(
            *(
                "({e} + {v})",
                "({v} * {e})",
                "({v} - 2.0 * s)",
                "np.abs({e} - s)",
                "np.maximum({v}, {v})",
                "({v} @ {v})",
            ),
            *(
                "np.sum({e})",
                "{v}.sum(axis=0)",
                "np.mean({e}, axis=-1, keepdims=True)",
                "np.dot({e}, {v})",
                "{v}.copy()",
            ),
            *(
                "np.multiply.outer({v}, {v})",
                "np.where({v} > 0, {v}, 0.0)",
                "scaled({v})",
                "np.std({v})",
                "np.roll({v}, 1, 0)",
            ),
            *("np.concatenate(({v}, {v}))", "({v} if {i} > 1 else {v})", "np.cumsum({v}, axis=0)"),
        )

    def statement(self):
        pick, target = self.random.random(), self.view()
        if pick < 0.5 and target.endswith("]"):
            return self.one_of(f"{target} = {{e}}", f"{target} += {{e}}", f"{target} *= {{e}}")
        forms = [
            "s += np.sum({e})",
            "s = {e}",
            "u = {v}",
            "u = u * 0.5",
            "M = {e}",
            "x, u = u, x",
            "x += {e}",
            "j += 1",
        ]
        forms += ["np.add({v}, {e}, out={v})", "j = {i}", "if {i} > 1:|    u = {v}|else:|    A[0] -= s"]
        forms += ["for w in {v}:|    s = s + w"]
        if len(self.names) > 2:
            forms += ["if {i} == 2:|    continue", "if {i} > 2:|    break"]
        if self.on_data:
            forms += [
                "if np.sum({v}) > 0:|    {v}[...] = {e}",
                "if x[{i}] > 0:|    u = {v}",
                "if y[{i}] > 0.5:|    return s",
            ]
            forms += ["if A[{i}, 0] < 0:|    break", "if A[{i}, 1] < 0:|    continue"] * (len(self.names) > 2)
        return self.one_of(*forms)
