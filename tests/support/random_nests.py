"""Seeded loop nests in C and in Python, with parameters n and m and one statement a line."""

import random

C_MACROS = """\
#include <math.h>
#include <stdlib.h>
#define min(x, y) ((x) < (y) ? (x) : (y))
#define max(x, y) ((x) > (y) ? (x) : (y))
#define floord(n, d) (((n) < 0) ? -((-(n) + (d) - 1) / (d)) : (n) / (d))
#define ceild(n, d) ((int) ceil(((double) (n)) / ((double) (d))))
"""


class _Nests:
    """What the two languages share."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def linear(self, names):
        terms = [f"{self.random.choice(['', '', '', '2 * ', '-'])}{name}" for name in self.random.sample(names, 2)]
        return " + ".join([*terms[: self.random.choice([0, 1, 1, 1, 2])], str(self.random.randint(-2, 4))])

    def value(self, names, depth=1):
        if depth == 0 or self.random.random() < 0.55:
            return self.linear(names)
        parts = {"a": self.value(names, depth - 1), "b": self.linear(names), "c": self.comparison(names, 0)}
        return self.random.choice(self.VALUES).format(**parts, k=self.random.randint(2, 4))

    def comparison(self, names, depth=1):
        relation = self.random.choice(["<", "<=", ">", ">=", "==", "!="])
        return f"{self.value(names, depth)} {relation} {self.random.choice(names)}"

    def condition(self, names):
        return self.random.choice(self.CONDITIONS).format(a=self.comparison(names), b=self.comparison(names, 0))

    def block(self, names, depth, in_loop):
        lines = []
        for _ in range(self.random.randint(1, 2)):
            choice = self.random.random()
            if depth and (choice < 0.6 or not in_loop):
                lines += self.loop(names, f"i{depth}", depth)
            elif depth and choice < 0.85:
                arms = [self.block(names, depth - 1, in_loop) for _ in range(self.random.randint(1, 2))]
                lines += self.branch(self.condition(names), arms)
            elif choice > 0.93:
                lines += self.branch(self.condition(names), [[self.CONTINUE]])
            else:
                lines.append(self.statement(names))
        return lines


class CNests(_Nests):
    CONTINUE = "continue;"
    CONDITIONS = ("{a}", "{a}", "{a} && {b}", "{a} || {b}", "!({a})", "!({a} && {b})")
    VALUES = (
        *("min({a}, {b})", "max({a}, {b})", "floord({a}, {k})", "ceild({a}, {k})", "({a}) / {k}", "({a}) % {k}"),
        *("({a}) / -{k}", "({c} ? {a} : {b})", "abs({a})", "(({a}) >> 1)", "(({a}) & 3)", "(({a}) & ~1)", "({c})"),
        *("(unsigned char) ({a}) % 8", "(int) ((unsigned) ({a}) % 4u)"),
    )

    def function(self, name):
        body = self.block(["n", "m"], 3, False)
        return "\n".join(
            [f"void {name}(int n, int m) {{", "long s;", "#pragma scop", *body, "#pragma endscop", "}", ""]
        )

    def statement(self, names):
        return "s++;"

    def branch(self, condition, arms):
        return [f"if ({condition}) {{", *arms[0], *(["} else {", *arms[1]] if arms[1:] else []), "}"]

    def loop(self, names, iterator, depth):
        step, inner = self.random.choice([1, 1, 1, 2, 3, -1, -2]), [*names, iterator]
        test = f"{iterator} {self.random.choice(['<', '<='] if step > 0 else ['>', '>='])} ({self.value(names)})"
        if self.random.random() < 0.2:
            test += f" && ({self.comparison(inner)})"
        start = self.value(names) if step > 0 else f"{self.value(names)} + n"
        lines = [
            "{",
            f"int {iterator}, t{depth} = {start};",
            f"for ({iterator} = t{depth}; {test}; {iterator} += {step}) {{",
        ]
        lines += [*self.block(inner, depth - 1, True), "}"]
        if self.random.random() < 0.2:
            lines += [f"for (; {iterator} < {self.linear(names)}; {iterator}++)", "s++;"]
        return [*lines, "}"]


class PythonNests(_Nests):
    """The statements use a matrix A and a vector x, with subscripts that stay above -OFFSET."""

    OFFSET = 1000
    CONTINUE = "continue"
    CONDITIONS = ("{a}", "{a}", "{a} and {b}", "{a} or {b}", "not {a}", "{b} <= 3")
    VALUES = ("min({a}, {b})", "max({a}, {b}, 0)", "({a}) // {k}", "({a}) % {k}", "({a}) // -{k}", "({a}) % -{k}")
    VALUES += ("({a} if {c} else {b})", "abs({a})", "({a} or {b})", "int(({a}) / {k})")

    def function(self, name, depth=3):
        return "\n".join([f"def {name}(n, m, A, x):", *_indented(self.block(["n", "m"], depth, False)), ""])

    def statement(self, names):
        def element():
            first, second = (f"{self.linear(names)} + {self.OFFSET}" for _ in range(2))
            return self.random.choice([f"A[{first}, {second}]", f"x[{first}]"])

        shapes = ["{} = {} * {}", "{} += {}", f"{{}} = {{}} + 1 if {self.comparison(names, 0)} else {{}}"]
        return self.random.choice(shapes).format(element(), element(), element())

    def branch(self, condition, arms):
        return [f"if {condition}:", *_indented(arms[0]), *(["else:", *_indented(arms[1])] if arms[1:] else [])]

    def loop(self, names, iterator, depth):
        step = self.random.choice([1, 1, 1, 2, 3, -1, -2])
        low, high = self.value(names), f"{self.value(names)} + {self.random.choice('nm')}"
        span = f"range({low}, {high}, {step})" if step > 0 else f"range({high}, {low}, {step})"
        span = f"reversed({span})" if self.random.random() < 0.15 else span
        return [f"for {iterator} in {span}:", *_indented(self.block([*names, iterator], depth - 1, True))]


def _indented(lines):
    return [f"    {line}" for line in lines]
