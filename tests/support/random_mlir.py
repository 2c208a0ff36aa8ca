"""Random MLIR functions, each with a Python twin that records what a run does."""

import random
from collections import Counter

SIDE = 400  # Subscripts are kept inside arrays of this extent by an offset of half of it.
TYPES = {"A": f"memref<{SIDE}x{SIDE}xf32>", "x": f"memref<{SIDE}xf32>"}


class RandomMlir:
    """`text` is the function `@f(%n, %A, %x)`, and `run(n)` gives its accesses in order and its flops."""

    def __init__(self, seed):
        self.random, self.serial = random.Random(seed), 0
        self.mlir, self.python = [], []
        self.loop([], 0)
        self.loop([], 0)
        head = f"func.func @f(%n: index, %A: {TYPES['A']}, %x: {TYPES['x']}) {{"
        self.text = "\n".join([head, "%zero = arith.constant 0.0 : f32", *self.mlir, "return", "}"])

    def run(self, n):
        scope = {"n": n, "trace": [], "work": Counter()}
        exec("\n".join(self.python), scope)
        return scope["trace"], scope["work"]["flops"]

    def name(self, stem):
        self.serial += 1
        return f"{stem}{self.serial}"

    def emit(self, depth, mlir, python=None):
        self.mlir.append(mlir)
        if python:
            self.python.append(" " * depth + python)

    def affine(self, names, offset=0):
        """One expression as it is written in a map over d0, d1, ... and s0, and in Python."""
        pick = self.random
        terms = [(f"d{k}", name) for k, name in enumerate(names)] + [("s0", "n")]
        (left, python), (right, other) = pick.choice(terms), pick.choice(terms)
        size, constant = pick.randint(2, 3), pick.randint(-2, 3) + offset
        return pick.choice(
            [
                (f"{left} + {constant}", f"{python} + {constant}"),
                (f"{left} + {constant}", f"{python} + {constant}"),
                (f"{left} * 2 - {right} + {constant}", f"{python} * 2 - {other} + {constant}"),
                (f"({left} - 1) floordiv {size} + {constant}", f"({python} - 1) // {size} + {constant}"),
                (f"{left} ceildiv {size} + {constant}", f"-(-{python} // {size}) + {constant}"),
                (f"-{left} mod {size} + {right} + {constant}", f"-{python} % {size} + {other} + {constant}"),
            ]
        )

    def applied(self, names, results, kind="map"):
        inputs = ", ".join(f"d{k}" for k in range(len(names)))
        arrow, operands = "->" if kind == "map" else ":", ", ".join(f"%{name}" for name in names)
        return f"affine_{kind}<({inputs})[s0] {arrow} ({', '.join(results)})>({operands})[%n]"

    def loop(self, names, depth):
        pick, name = self.random, self.name("i")
        low = [("0", "0"), self.affine(names, -3)][: pick.choice([1, 1, 2])]
        high = [("s0", "n"), self.affine(names, 3)][: pick.randint(1, 2)]
        step = pick.choice([1, 1, 2, 3])
        lower, upper = (self.applied(names, [text for text, _ in side]) for side in (low, high))
        start, stop = (", ".join(text for _, text in side) for side in (low, high))
        self.emit(
            depth,
            f"affine.for %{name} = max {lower} to min {upper} step {step} {{",
            f"for {name} in range(max([{start}]), min([{stop}]), {step}):",
        )
        self.body([*names, name], depth + 1)
        self.emit(depth, "}")

    def body(self, names, depth):
        for _ in range(self.random.randint(1, 2)):
            kind = self.random.random()
            if kind < 0.35 and len(names) < 3:
                self.loop(names, depth)
            elif kind < 0.55:
                (text, python), relation = self.affine(names, -2), self.random.choice([">=", "=="])
                condition = self.applied(names, [f"{text} {relation} 0"], "set")
                self.emit(depth, f"affine.if {condition} {{", f"if {python} {relation} 0:")
                self.statement(names, depth + 1)
                self.emit(depth, "} else {", "else:")
                self.statement(names, depth + 1)
                self.emit(depth, "}")
            else:
                self.statement(names, depth)

    def element(self, names, depth, write):
        array, subscripts, index = self.random.choice("Ax"), [], []
        for _ in range(2 if array == "A" else 1):
            (text, python), name = self.affine(names, SIDE // 2), self.name("%k")
            self.emit(depth, f"{name} = affine.apply {self.applied(names, [text])}")
            subscripts.append(name)
            index.append(python)
        record = f"trace.append(({array!r}, ({', '.join(index)},), {write}))"
        return f"%{array}[{', '.join(subscripts)}] : {TYPES[array]}", record

    def statement(self, names, depth):
        total = "%zero"
        for _ in range(self.random.randint(1, 2)):
            (element, record), loaded, product = self.element(names, depth, False), self.name("%v"), self.name("%v")
            self.emit(depth, f"{loaded} = affine.load {element}", record)
            self.emit(depth, f"{product} = arith.mulf {loaded}, {total} : f32", "work['flops'] += 1")
            total = product
        element, record = self.element(names, depth, True)
        self.emit(depth, f"affine.store {total}, {element}", record)
