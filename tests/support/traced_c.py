"""Random C programs with pointers, and runs of them that record each access and each floating-point operation.

The programs mark reads with R, writes with W and arithmetic with F. These are empty macros for the front end.
"""

import random
import subprocess

ARRAYS = ("x", "y", "z")
PLAIN = """#include <stdlib.h>
#include <string.h>
#ifndef R
#define R(e) (e)
#define W(e) (e)
#define F(e) (e)
#define COPY(to, from, count) memcpy(to, from, (count) * sizeof(float))
#endif
struct box { int rows; float *data; };
static void scale(int count, float *v, int step) {
  for (int e = 0; e < count; e++) W(v[e * step]) = F(R(v[e * step]) * 3);
}
static float *row_of(struct box b, int row) { return b.data + row * b.rows; }
static int advance(int *cursor, int by) { if (by < 0) return *cursor; *cursor += by; return *cursor - 1; }
static float first_large(const float *v, int count) {
  for (int e = 0; e < count; e++) if (R(v[e]) > 0.8f) return R(v[e + 1]);
  return 0;
}
"""
SIGNATURE = "int n, int m, float *x, float *y, float *z, const int *pick"
_TRACING = """#include <stdio.h>
#include <string.h>
enum { SIZE = 1 << 16 };
static float memory[3][SIZE];
static char seen[3][SIZE];
static int picks[SIZE];
static long counts[3][2], flops;
static float *note(const float *at, int write) {
  long offset = at - memory[0];
  counts[offset / SIZE][write]++;
  seen[offset / SIZE][offset % SIZE] = 1;
  return (float *) at;
}
static void copy(float *to, const float *from, long count) {
  for (long e = 0; e < count; e++) *note(to + e, 1) = *note(from + e, 0);
}
static float flop(float result) { flops++; return result; }
#define R(e) (*note(&(e), 0))
#define W(e) (*note(&(e), 1))
#define F(e) flop(e)
#define COPY copy
static void reset(void) {
  for (int e = 0; e < SIZE; e++) {
    picks[e] = e * 7 % 5;
    for (int a = 0; a < 3; a++) memory[a][e] = (e * 37 + a * 11) % 100 / 100.0f, seen[a][e] = 0;
  }
  memset(counts, 0, sizeof counts);
  flops = 0;
}
static void show(void) {
  printf("%ld", flops);
  for (int a = 0; a < 3; a++) {
    long elements = 0, lines = 0, last = -1;
    for (int e = 0; e < SIZE; e++) if (seen[a][e]) elements++, lines += e / 16 != last, last = e / 16;
    printf(" %ld %ld %ld %ld", counts[a][0], counts[a][1], elements, lines);
  }
  puts("");
}
#define MIDDLE(a) (memory[a] + SIZE / 2)
#define RUN(f, n, m) reset(), f(n, m, MIDDLE(0), MIDDLE(1), MIDDLE(2), picks + 99), show()
"""
METRICS = ("reads", "writes", "elements", "cache_lines")


def run_traced(folder, source, calls):
    """For each (function, n, m): the flops under "flops", and each metric under (array, metric)."""
    runs = " ".join(f"RUN({name}, {n}, {m});" for name, n, m in calls)
    (folder / "traced.c").write_text(f"{_TRACING}{source}\nint main(void) {{ {runs} }}\n")
    subprocess.run(["cc", "-w", "traced.c", "-o", "traced", "-lm"], cwd=folder, check=True)
    printed = subprocess.run([folder / "traced"], capture_output=True, text=True, check=True, timeout=120).stdout
    keys = ["flops", *((array, metric) for array in ARRAYS for metric in METRICS)]
    return [dict(zip(keys, map(int, row.split()), strict=True)) for row in printed.splitlines()]


class PointerPrograms:
    """`on_data` allows conditions and subscripts that depend on the contents of arrays."""

    def __init__(self, seed, on_data):
        self.random, self.on_data, self.names = random.Random(seed), on_data, 0

    def function(self, name):
        start = "int k = 0; float *p = x, *q = y + 1, s = 0; struct box b; b.rows = m; b.data = z;"
        return f"void {name}({SIGNATURE}) {{\n{start}\n{self.loop([])}\n{self.block([], 1)}\nend:;\n}}\n"

    def pick(self, *choices):
        return self.random.choice(choices)

    def block(self, loops, most=2):
        return "\n".join(self.statement(loops) for _ in range(self.random.randint(1, most)))

    def statement(self, loops):
        chance = self.random.random()
        if chance < 0.3 and len(loops) < 2:
            return self.loop(loops)
        if chance < 0.42:
            other = f" else {{ {self.plain(loops)} }}" if self.random.random() < 0.5 else ""
            return f"if ({self.condition(loops)}) {{ {self.block(loops, 1)} }}{other}"
        if chance < 0.52 and loops:
            return f"if ({self.condition(loops)}) {self.pick('break', 'break', 'continue', 'return', 'goto end')};"
        if chance < 0.56:
            one, two, rest = (self.plain(loops) for _ in range(3))
            return f"switch ({self.small(loops)}) {{ case 1: {one} case 2: {two} break; default: {rest} }}"
        return self.plain(loops)

    def loop(self, loops):
        self.names += 1
        i, bound = f"i{self.names}", self.pick("n", "n", "m", "4", "n * m", "n / m", "n - 1", *loops[-1:])
        body = self.block([*loops, i]) + self.plain([*loops, i])
        return self.pick(
            f"for (int {i} = 0; {i} < {bound}; {i}++) {{\n{body}\n}}",
            f"for (int {i} = 0; {i} < {bound}; {i}++) {{\n{body}\n}}",
            f"for (int {i} = {bound}; {i} > 0; {i} -= 2, k++) {{\n{body}\n}}",
            f"for (int {i} = 1; {i} < {bound}; {i} {self.pick('+= m', '*= 2')}) {{\n{body}\n}}",
            f"{{ int {i} = -1; while ({i} < {bound}) {{\n{i}++;\n{body}\n}} k += {i}; }}",
            f"{{ int {i} = 0; do {{\n{body}\n}} while (++{i} < {bound}); }}",
            f"{{ unsigned u{i} = abs({bound}); while (u{i}--) {{ int {i} = u{i};\n{body}\n}} }}",
            f"for (float *w{i} = z; w{i} < z + {bound}; w{i}++) {{ int {i} = w{i} - z; W(*w{i}) = 0;\n{body}\n}}",
            f"for (int {i} = 0;; {i}++) {{ if ({i} >= {bound}) break;\n{body}\n}}",
        )

    def small(self, loops):
        return self.pick(*loops, *loops, "m", "1")

    def condition(self, loops):
        affine = self.pick(f"{self.small(loops)} > 2", f"{self.small(loops)} % 2", f"{self.small(loops)} == n - 2")
        data = f"R({self.element(loops)}) > 0.6f"
        return self.pick(affine, data, f"{affine} && {data}", f"{data} || {affine}") if self.on_data else affine

    def subscript(self, loops):
        i, j = self.small(loops), self.small(loops)
        forms = [i, f"{i} + {j} - 1", f"{i} * m + {j}", f"{i} * n + {j}", f"({i} + 1) * m - {j}", "k", f"2 * {i} * m"]
        return self.pick(*forms, *[f"pick[{i}]"] * self.on_data)

    def element(self, loops):
        return f"{self.pick(*ARRAYS, *ARRAYS, 'p', 'q', 'b.data')}[{self.subscript(loops)}]"

    def plain(self, loops):
        one, two, three = (self.element(loops) for _ in range(3))
        i = self.small(loops)
        forms = [f"W({one}) = F(R({two}) + R({three}));"] * 3 + [
            f"W(*p++) = R(y[{i}]);",
            f"W(z[k++]) = F(R(*q) * 2); q += {self.pick('1', 'm')};",
            f"k += {self.pick('2', 'm', i)};",
            f"{{ float *row = row_of(b, {i}); W(row[{self.small(loops)}]) = s; }}",
            f"scale({self.small(loops)}, {self.pick('x', 'q', 'y + n')}, {self.pick('1', 'n')});",
            f"{{ int at = advance(&k, {i} - 1); s = F(s + R(x[at])); }}",
            f"COPY(x + {i} * m, z + {i}, m);",
            f"W({one}) = {self.condition(loops)} ? F(R({two}) * 2) : R({three});",
            "{ float *t = p; p = q; q = t; }",
        ]
        return self.pick(*forms, *[f"s = first_large(y + {i}, m);"] * self.on_data)
