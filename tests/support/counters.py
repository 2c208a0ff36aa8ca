"""Executions counted by running code: C compiled with counters, and Python with arrays that record their accesses."""

import ast
import re
import subprocess
from collections import Counter

import islpy as isl

_NOT_A_STATEMENT = re.compile(r"(for|if|else|continue|return|typedef|do)\b|[#{};]")
_DECLARATION = re.compile(r"(const|int|long|unsigned|signed|short|size_t|u?int\d+_t|double|float|REAL)\b")


def instrumented(source):
    """Each statement between the scop pragmas, which must stand on a line of its own, bumps its line's counter."""
    lines, inside = source.split("\n"), False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        inside = text == "#pragma scop" or (inside and text != "#pragma endscop")
        if inside and text.endswith(";") and not _NOT_A_STATEMENT.match(text):
            if not _DECLARATION.match(text):
                lines[number - 1] = f"counters[{number}]++, {text}"
            elif "=" in text:
                lines[number - 1] = f"counters[{number}]++; {text}"
    return "\n".join(lines)


def run_c(folder, source, calls, flags=()):
    """For each call, such as `f(3, 4)`, the executions by line."""
    size = source.count("\n") + 2
    show = (
        f'for (int k = 0; k < {size}; k++) {{ if (counters[k]) printf("%d:%ld ", k, counters[k]); counters[k] = 0; }}'
    )
    (folder / "counted.c").write_text(
        f"#include <stdio.h>\nstatic long counters[{size}];\n#define main unused_main\n{instrumented(source)}\n"
        f'#undef main\nstatic void show(void) {{ {show} puts(""); }}\n'
        f"int main(void) {{ {' '.join(f'{call}; show();' for call in calls)} return 0; }}\n"
    )
    subprocess.run(["cc", "-w", *flags, "counted.c", "-o", "counted", "-lm"], cwd=folder, check=True)
    printed = subprocess.run([folder / "counted"], capture_output=True, text=True, check=True, timeout=60).stdout
    return [dict(tuple(map(int, pair.split(":"))) for pair in row.split()) for row in printed.splitlines()]


class Trace:
    """What a run of a Python kernel did. `accesses` holds (array, index, write, number of the execution)."""

    def __init__(self):
        self.executions, self.accesses, self.operations, self.clock = {}, [], 0, 0

    def execute(self, line):
        self.executions[line] = self.executions.get(line, 0) + 1
        self.clock += 1


class _Traced:
    """An array, and also each number read from it."""

    def __init__(self, trace, name):
        self.trace, self.name = trace, name

    def __getitem__(self, index, write=False):
        self.trace.accesses.append((self.name, index, write, self.trace.clock))
        return self

    def __setitem__(self, index, _):
        self.__getitem__(index, write=True)

    def __add__(self, _):
        self.trace.operations += 1
        return self

    __mul__ = __add__


class _Counting(ast.NodeTransformer):
    def visit_Assign(self, node):
        return [ast.parse(f"execute({node.lineno})").body[0], node] if node.col_offset else node

    visit_AugAssign = visit_Assign


def run_python(source, n, m):
    """The trace of `f(n, m, A, x)`."""
    trace = Trace()
    namespace = {"execute": trace.execute}
    exec(ast.unparse(_Counting().visit(ast.parse(source))), namespace)
    namespace["f"](n, m, _Traced(trace, "A"), _Traced(trace, "x"))
    return trace


def at(points, values):
    """A set with values for its parameters."""
    for name, value in values.items():
        if (position := points.find_dim_by_name(isl.dim_type.param, name)) >= 0:
            points = points.fix_val(isl.dim_type.param, position, isl.Val(str(value)))
    return points


def enumerated(nest, values):
    """The executions by line according to the model, counted by isl; None outside its context."""
    if at(nest.context, values).is_empty():
        return None
    counts = Counter()
    for statement in nest.statements:
        counts[statement.line] += at(statement.domain, values).count_val().to_python()
    return dict(+counts)


def evaluate(formula, **values):
    """A PwQPolynomial at values for its parameters and variables, by name."""
    space = formula.get_domain_space()
    point = isl.Point.zero(space)
    for kind in (isl.dim_type.param, isl.dim_type.set):
        for position in range(space.dim(kind)):
            point = point.set_coordinate_val(kind, position, isl.Val(str(values[space.get_dim_name(kind, position)])))
    return formula.eval(point).to_python()
