"""Seeded loop nests in C, each with a Python twin that lists its accesses, and an LRU cache in plain Python."""

import math
import random
from collections import defaultdict

_SIZES = {"char": 1, "float": 4, "double": 8}


class CachedNest:
    """`wild` allows steps, strides, residues and subscripts that leave their row. `scale` is the loops' length."""

    def __init__(self, seed, wild=True, scale=14):
        self.random, self.wild, self.scale = random.Random(seed), wild, scale
        self.arrays = {name: self._array() for name in "ABC"[: self.random.randint(1, 3)]}
        self.references = 0
        self.c, self.python = [], []
        for _ in range(self.random.choice([1, 1, 2])):
            self._loop([], self.random.choice([2, 2, 3]), "")

    @property
    def source(self):
        arrays = (f"{kind} {name}{''.join(f'[{n}]' for n in shape)}" for name, (kind, shape) in self.arrays.items())
        head = ["#define min(x, y) ((x) < (y) ? (x) : (y))", f"void f({', '.join(arrays)}) {{"]
        return "\n".join([*head, *self.c, "}", ""])

    def accesses(self, line_size, aligned_rows=False):
        """(reference, line) for each line that each access touches."""
        trace = []

        def touch(reference, name, *subscripts):
            kind, shape = self.arrays[name]
            row = shape[-1] * _SIZES[kind]
            row = -(-row // line_size) * line_size if aligned_rows else row
            rows = sum(index * math.prod(shape[k + 1 : -1]) for k, index in enumerate(subscripts[:-1]))
            first = rows * row + subscripts[-1] * _SIZES[kind]
            lines = range(first // line_size, (first + _SIZES[kind] - 1) // line_size + 1)
            trace.extend((reference, (name, line)) for line in lines)

        exec("\n".join(self.python), {"touch": touch})
        return trace

    def _array(self):
        choose = self.random
        extents = [choose.randint(self.scale + 4, 2 * self.scale + 6) for _ in range(choose.choice([1, 2, 2, 2, 3]))]
        if self.wild and choose.random() < 0.15:
            extents[-1] = 3
        return choose.choice(["char", "float", "double", "double", "double"]), extents

    def _emit(self, indent, c, python):
        self.c.append(indent + c)
        self.python.append(indent + python.replace(" / ", " // "))

    def _loop(self, names, depth, indent):
        choose, name = self.random, f"i{len(names)}"
        outer = choose.choice(names) if names else "1"
        end = choose.randint(self.scale // 2, self.scale)
        low, high = choose.choice([(0, end), (1, end), (outer, end), (0, f"{outer} + 2")])
        step = choose.choice([1, 1, 1, 1, -1, *([2, 3] if self.wild else [])])
        if choose.random() < 0.15:
            tile, width = f"t{len(names)}", choose.choice([3, 4, 8])
            self._emit(
                indent,
                f"for (int {tile} = 0; {tile} < {end}; {tile} += {width})",
                f"for {tile} in range(0, {end}, {width}):",
            )
            low, high, indent = tile, f"min({tile} + {width}, {end})", indent + " "
        if step > 0:
            header = f"int {name} = {low}; {name} < {high}; {name} += {step}", f"{low}, {high}, {step}"
        else:
            header = f"int {name} = {high} - 1; {name} >= {low}; {name}--", f"{high} - 1, {low} - 1, -1"
        self._emit(indent, f"for ({header[0]}) {{", f"for {name} in range({header[1]}):")
        inner = [True] if depth > 1 else []
        for is_loop in choose.sample([*inner, False], len(inner) + 1) if choose.random() < 0.4 else inner or [False]:
            if is_loop:
                self._loop([*names, name], depth - 1, indent + " ")
            else:
                self._statement([*names, name], indent + " ")
        self._emit(indent, "}", "")

    def _statement(self, names, indent):
        choose = self.random
        if choose.random() < 0.2:
            a, b = choose.choice(names), choose.choice(names)
            condition = choose.choice(
                [f"{a} != 3", f"{a} + {b} < 9", *([f"({a} + {b}) % 3 == 0"] if self.wild else [])]
            )
            self._emit(indent, f"if ({condition})", f"if {condition}:")
            indent += " "
        *reads, written = (self._element(names) for _ in range(choose.randint(2, 3)))
        updates = choose.random() < 0.4
        touches = []
        for name, subscripts in [*([written] if updates else []), *reads, written]:
            touches.append(f"touch({self.references}, {name!r}, {', '.join(subscripts)})")
            self.references += 1
        target, *terms = (name + "".join(f"[{each}]" for each in subscripts) for name, subscripts in (written, *reads))
        self._emit(indent, f"{target} {'+=' if updates else '='} {' * '.join(terms)};", "; ".join(touches))

    def _element(self, names):
        name = self.random.choice(list(self.arrays))
        return name, [self._subscript(names) for _ in self.arrays[name][1]]

    def _subscript(self, names):
        a, b = self.random.choice(names), self.random.choice(names)
        forms = [a] * 8 + [f"{a} + 1", f"{a} + 2", "2", f"{self.scale + 3} - {a}"]
        if self.wild:
            forms += [f"{a} + {b}", f"2 * {a}", f"{a} / 2", f"{a} - 1", f"{self.scale + 9} * {a} + {b}"]
        return self.random.choice(forms)


def misses_by_reference(accesses, references, capacities):
    """For each reference: its accesses, its compulsory misses, and its misses at each capacity in lines."""
    stack, distances = [], defaultdict(list)
    for reference, line in accesses:
        distance = stack.index(line) if line in stack else math.inf
        if distance != math.inf:
            del stack[distance]
        stack.insert(0, line)
        distances[reference].append(distance)
    return [
        (len(own), own.count(math.inf), [sum(distance >= capacity for distance in own) for capacity in capacities])
        for own in (distances[reference] for reference in range(references))
    ]
