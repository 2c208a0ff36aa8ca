"""A formula as the source of a C99 function.

The function computes in the widest integer type at hand. It first checks its arguments against a limit up to
which, by `Bounds`, no step overflows, and last that the value is an integer that fits the result.
"""

from __future__ import annotations

import bisect
import functools
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import ClassVar

import islpy as isl

from ..._support.control import checkpoint
from ...errors import InputError, LimitError
from ..model import Division, FloorPolynomial, Linear, Piecewise
from ..reading import read_piecewise
from .bounds import Bounds
from .notation import Chain
from .program import Program, identifier, indent

_INT64, _INT128 = 2**63 - 1, 2**127 - 1
_LARGEST_VALUE = _INT64 - 4  # The values next to both ends of int64_t are the BI_ codes.
_MOST_PRODUCTS = 150  # Past this, terms go into tables: compilers take quadratic time over 128-bit products.
_LIMITS = [*range(1, 100), *(n for power in range(17) for m in range(100, 1000) if (n := m * 10**power) < _INT64)]

# The keywords of C up to C23, and the macros that compilers and the common headers define in lower case.
_KEYWORDS = """alignas alignof asm auto bool break case char complex const constexpr continue default do double else
enum errno extern false float for goto i386 if inline int linux long main nullptr register restrict return short
signed sizeof static static_assert stderr stdin stdout struct switch thread_local true typedef typeof typeof_unqual
union unix unsigned void volatile while EOF INFINITY NAN NULL"""
_RESERVED = re.compile("|".join([*_KEYWORDS.split(), r"u?int.*_t", r"[A-Z0-9_]*_(MAX|MIN|WIDTH|C)"]))
_RESERVED_PREFIXES = ("_", "bi_", "BI_")

_PRELUDE = """\
#ifndef BI_PRELUDE
#define BI_PRELUDE
#include <stdint.h>

#define BI_INFINITY INT64_MAX
#define BI_MINUS_INFINITY INT64_MIN
#define BI_NOT_INTEGER (INT64_MIN + 1) /* the value is a fraction, or NaN */
#define BI_OVERFLOW (INT64_MIN + 2)    /* the value, or a step towards it, may be too large */

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 bi_wide;
#define BI_LIMIT(with_128_bits, with_64_bits) with_128_bits
#else
typedef int64_t bi_wide;
#define BI_LIMIT(with_128_bits, with_64_bits) with_64_bits
#endif
#endif
"""
_HELPERS = {
    "bi_floor": "static inline bi_wide bi_floor(bi_wide a, bi_wide b) { return a / b - (a % b < 0); }",
    "bi_mod": "static inline bi_wide bi_mod(bi_wide a, bi_wide b) { return a % b + (a % b < 0 ? b : 0); }",
    "bi_sum": """\
/* The sum of n terms: each a coefficient times the entries of x listed in `factors` up to the next -1. */
static inline bi_wide bi_sum(int n, const bi_wide *coefficients, const int *factors, const bi_wide *x)
{
    bi_wide total = 0;
    for (int i = 0; i < n; i++, factors++) {
        bi_wide term = coefficients[i];
        for (; *factors >= 0; factors++) term *= x[*factors];
        total += term;
    }
    return total;
}""",
    "bi_ratio": """\
static inline int64_t bi_ratio(bi_wide a, bi_wide b)
{
    if (a % b != 0) return BI_NOT_INTEGER;
    return a / b > BI_OVERFLOW && a / b < BI_INFINITY ? (int64_t)(a / b) : BI_OVERFLOW;
}""",
}


def to_c(pwqp: isl.PwQPolynomial, variables: Sequence[str], name: str = "count") -> str:
    """The source of `int64_t name(int64_t, ...)`, which returns the exact value or one of four BI_ codes.

    >>> source = to_c(isl.PwQPolynomial("[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }"), ["N"])
    >>> print(source[source.index("/* count") :].splitlines()[0])
    /* count(N) is exact when every argument lies in [-4290000000, 4290000000].
    """
    if not isinstance(name, str) or name != _identifier(name):
        raise InputError(f"{name!r} cannot be the name of a C function: it is reserved, or not an identifier")
    model = read_piecewise(pwqp, variables)
    program = _C(model, [_identifier(variable) for variable in variables], name)
    body = program.statements()
    names, divisions = program.variables, model.used()
    in_use = {slot for piece in model.pieces for slot in piece.condition_slots() | piece.value_slots()}
    in_use.update(slot for division in divisions for slot, _ in model.slots.divisions[division].dividend.terms)
    body[:0] = [f"(void){each};" for slot, each in enumerate(names) if slot not in in_use]

    sizes = functools.cache(lambda limit: _sizes(model, divisions, limit))
    wide = _largest(lambda limit: sizes(limit)[0] <= _INT128)
    if not wide:
        raise LimitError("this formula needs integers of more than 128 bits, which C lacks; to_python() has no limit")
    narrow = _largest(lambda limit: sizes(limit)[0] <= _INT64)
    exact = min(wide, _largest(lambda limit: sizes(limit)[1] <= _LARGEST_VALUE))

    def declare(kind: str) -> str:
        return ", ".join(f"{kind} {each}" for each in names) or "void"

    helpers = [
        f"#ifndef {helper.upper()}\n#define {helper.upper()}\n{source}\n#endif\n"
        for helper, source in _HELPERS.items()
        if any(f"{helper}(" in line for line in body)
    ]
    if not narrow:
        helpers.append(f'#ifndef __SIZEOF_INT128__\n#error "{name} needs __int128"\n#endif\n')
    guard = [f"const int64_t bi_limit = BI_LIMIT({wide}, {narrow});"] if names else []
    guard += [f"if ({each} < -bi_limit || {each} > bi_limit) return BI_OVERFLOW;" for each in names]
    lines = [_PRELUDE, *helpers, f"static int64_t bi_value_{name}({declare('bi_wide')})", "{", *indent(body), "}", ""]
    lines += [_comment(f"{name}({', '.join(names)})", bool(names), exact, min(exact, narrow))]
    lines += [f"int64_t {name}({declare('int64_t')})", "{"]
    return "\n".join([*lines, *indent([*guard, f"return bi_value_{name}({', '.join(names)});"]), "}", ""])


def _identifier(name: str) -> str:
    name = identifier(name, ascii_only=True)
    name = f"v{name}" if name.startswith(_RESERVED_PREFIXES) else name
    return f"{name}_" if _RESERVED.fullmatch(name) else name


def _sizes(model: Piecewise, divisions: list[int], limit: int) -> tuple[int, int]:
    """Bounds on every step, and on the value, for arguments in [-limit, limit]."""
    bounds = Bounds(model, [limit] * model.slots.arity, divisions)
    step, value = bounds.peak, 0
    for piece in model.pieces:
        checkpoint()
        step = max(step, bounds.conditions(piece))
        if isinstance(piece.value, FloorPolynomial):
            # A piece out of reach is never run, but its literals are still compiled.
            step = max(step, piece.value.denominator, *(abs(c) for _, c in piece.value.terms))
            if bounds.may_reach(piece):
                numerator = bounds.numerator(piece.value)
                step, value = max(step, numerator), max(value, numerator // piece.value.denominator)
    return step, value


def _largest(fits: Callable[[int], bool]) -> int:
    """The largest limit of three significant digits that fits, or 0."""
    position = bisect.bisect_left(_LIMITS, True, key=lambda limit: not fits(limit))
    return _LIMITS[position - 1] if position else 0


def _comment(call: str, has_arguments: bool, exact: int, narrow: int) -> str:
    if not exact:
        lines = [f"{call} returns the exact value or BI_OVERFLOW; no range is proven to be free of the latter."]
    elif not has_arguments:
        lines = [f"{call} is exact."]
    else:
        lines = [f"{call} is exact when every argument lies in [-{exact}, {exact}]."]
        if 0 < narrow < exact:
            lines.append(f"On a compiler without __int128 that range is [-{narrow}, {narrow}].")
        lines.append("Beyond it, the result is the exact value or BI_OVERFLOW, never a wrong number.")
    lines.append("An infinite value gives BI_INFINITY or BI_MINUS_INFINITY; a fraction or NaN gives BI_NOT_INTEGER.")
    return "/* " + "\n * ".join(lines) + " */"


def _degrees(value: FloorPolynomial | float) -> int:
    return 0 if isinstance(value, float) else sum(n for monomial, _ in value.terms for _, n in monomial)


def _array(declaration: str, entries: Iterable[str]) -> list[str]:
    text = f"{declaration}[] = {{{', '.join(entries)}}};"
    return textwrap.wrap(text, 110, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)


class _C(Program):
    AND = " && "
    OR = " || "
    RELATIONS: ClassVar[Mapping[str, str]] = {"=": "=="}
    SPECIAL: ClassVar[Mapping[str, str]] = {"inf": "BI_INFINITY", "-inf": "BI_MINUS_INFINITY", "nan": "BI_NOT_INTEGER"}
    CONSTANT = "const bi_wide {} = {}"
    VARIABLE = "bi_wide {} = {}"
    IF = "if ({}) {{"
    END_IF = ("}",)
    END = ";"

    def __init__(self, model: Piecewise, variables: Sequence[str], name: str) -> None:
        super().__init__(model, variables, {name})
        self._uses_tables = sum(_degrees(piece.value) for piece in model.pieces) > _MOST_PRODUCTS

    def return_polynomial(self, value: FloorPolynomial) -> Iterator[str]:
        if not self._uses_tables or _degrees(value) <= 4:
            yield from super().return_polynomial(value)
            return
        position = {slot: i for i, slot in enumerate(sorted(value.used()))}
        factors = (i for term, _ in value.terms for i in [*(position[s] for s, n in term for _ in range(n)), -1])
        yield from _array("const bi_wide bi_x", (self.names[slot] for slot in position))
        yield from _array("static const bi_wide bi_coefficients", (self.linear(Linear((), c)) for _, c in value.terms))
        yield from _array("static const int bi_factors", map(str, factors))
        yield f"return {self.result(f'bi_sum({len(value.terms)}, bi_coefficients, bi_factors, bi_x)', value)};"

    def number(self, number: int) -> str:
        if number <= _INT64:
            return str(number)
        if number > _INT128:
            raise LimitError(
                "this formula holds a number of more than 128 bits, which C lacks; to_python() has no limit"
            )
        high, low = divmod(number, 10**18)
        return f"((bi_wide){self.number(high)}*{10**18} + {low})"

    def power(self, slot: int, exponent: int) -> str:
        return "*".join([self.names[slot]] * exponent)

    def division(self, division: Division) -> str:
        helper = "bi_mod" if division.is_remainder else "bi_floor"
        return f"{helper}({self.linear(division.dividend)}, {self.number(division.divisor)})"

    def chain(self, chain: Chain) -> str:
        links = zip(pairwise(chain[0]), chain[1], strict=True)
        return self.AND.join(Program.chain(self, (list(sides), [relation])) for sides, relation in links)

    def result(self, total: str, polynomial: FloorPolynomial) -> str:
        return f"bi_ratio({total}, {self.number(polynomial.denominator)})"
