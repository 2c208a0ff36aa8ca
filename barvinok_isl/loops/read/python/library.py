"""The functions of numpy, `math` and the built-ins that are followed, by name.

Each takes the machine and then the arguments of its namesake. A call with an argument that it lacks is not followed.
"""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from ..symbolic import integers
from . import dtypes, elementwise, indexing, layout, reductions, scalars, series
from .dtypes import NumberType
from .layout import number_type
from .machine import Machine
from .objects import NONE, Array, Items, Literal, Opaque, Scalar, Series, Unfollowed, Value, View, known

Function = Callable[..., Value]
_ZERO = scalars.literal(0)
# These are not followed, but are known to leave their arguments as they are and to give no view of them.
_HARMLESS = re.compile(
    r"print|repr|str|format|(warnings|logging|random|numpy\.(linalg|fft))\.\w+"
    r"|numpy\.(sort|argsort|unique|median|histogram|bincount|convolve|correlate|cov|interp|pad|tile|kron|cross|isclose"
    r"|allclose|array_equal|nonzero|searchsorted|gradient|percentile|where|sum|mean|std|var|a?max|a?min|dot|copy"
    r"|concatenate|[hv]?stack|(zeros|ones|empty|full)(_like)?|arange|linspace|outer|repeat|roll)"
)


def call(machine: Machine, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    function, keywords = _function(name), dict(keywords)
    values, has_out = [*arguments, *keywords.values()], "out" in keywords
    try:
        if function is None:
            raise Unfollowed
        takes_out = "out" in inspect.signature(function).parameters
        out = NONE if takes_out else keywords.pop("out", NONE)
        try:
            inspect.signature(function).bind(machine, *arguments, **keywords)
        except TypeError:
            raise Unfollowed("it has an argument that is not understood") from None
        result = function(machine, *arguments, **keywords)
        if name in _ITERATORS and isinstance(result, Series):
            result = replace(result, is_iterator=True)
        if out != NONE:
            elementwise.assign(machine, _output(out), result)
        return result if out == NONE else out
    except Unfollowed as cause:
        reason = f"{name} on line {machine.line} is not followed{f': {cause}' if cause.args else ''}"
        reason = next((each.why for each in values if isinstance(each, Opaque)), reason)
    harmless = _HARMLESS.fullmatch(name) and name != "random.shuffle" and len(arguments) < 3 and len(values) < 4
    if (ufunc := _ufunc(name)) is not None:
        harmless = len(values) == ufunc.nin
    written = not harmless or has_out
    if name == "print":
        return machine.lose(reason, *values, written=False)
    unknown = machine.give_up(reason, *values, written=written)
    return (None if keywords else _solution(machine, name, arguments)) or unknown


def _solution(machine: Machine, name: str, arguments: Sequence[Value]) -> View | None:
    """The results of these have a known shape, though their work is not known."""
    if name in ("numpy.linalg.inv", "numpy.linalg.cholesky", "numpy.linalg.solve"):
        arrays = [each for each in arguments if isinstance(each, Array) and len(each.shape) <= 2]
        if arrays and len(arrays) == len(arguments):
            result = machine.allocate(arrays[-1].shape, dtypes.result(np.divide, [arrays[0].type, arrays[-1].type]))
            machine.fill(result, lambda _: None)
            return result
    if name in ("numpy.sort", "numpy.argsort") and len(arguments) == 1 and isinstance(array := arguments[0], Array):
        result = machine.allocate(array.shape, array.type if name == "numpy.sort" else dtypes.INT, array.guess)
        machine.fill(result, lambda _: None)
        return result
    return None


def _output(out: Value) -> View:
    if not isinstance(out, View):
        raise Unfollowed("its output is not an array of known shape")
    return out


def _ufunc(name: str) -> np.ufunc | None:
    found = vars(np).get(name.removeprefix("numpy.")) if name.startswith("numpy.") else None
    return found if isinstance(found, np.ufunc) and found.signature is None and found.nout == 1 else None


def _function(name: str) -> Function | None:
    owner, _, method = name.rpartition(".")
    if name in _FUNCTIONS:
        return _FUNCTIONS[name]
    if (ufunc := _ufunc(name)) is not None:
        return _bound(_elementwise, ufunc)
    if (ufunc := _ufunc(owner)) is not None and ufunc.nin == 2 and method in ("outer", "reduce"):
        return _bound(_outer if method == "outer" else _reduce, ufunc)
    if owner in ("math", "cmath") and method not in ("prod", "fsum", "dist", "sumprod", "frexp", "modf", "polar"):
        return _bound(_mathematical, name)
    if (kind := dtypes.named(name)) is not None:
        return _bound(_converted, kind if owner else replace(kind, weak=True))
    return None


def _bound(function: Function, first: object) -> Function:
    return partial(function, first)


def _elementwise(function: np.ufunc, machine: Machine, *values: Value, out: Value = NONE) -> Value:
    if len(values) == function.nin + 1:
        values, out = values[:-1], values[-1]
    if len(values) != function.nin:
        raise Unfollowed("it has the wrong number of arguments")
    if isinstance(out, Scalar):
        machine.lessons.raise_rank(out.guess, 1)
    result = elementwise.apply(machine, function, values, None if out == NONE else _output(out))
    return replace(result, type=result.type.strong) if isinstance(result, Scalar) else result


def _outer(function: np.ufunc, machine: Machine, a: Value, b: Value) -> Value:
    return reductions.outer(machine, a, b, function)


def _reduce(function: np.ufunc, machine: Machine, array: Value, axis: Value = _ZERO) -> Value:
    return _reduction(function, machine, array, axis)


def _flag(machine: Machine, value: Value) -> bool:
    return value != NONE and bool(machine.constant(value))


def _total_type(function: np.ufunc, kind: NumberType) -> NumberType:
    if function in (np.add, np.multiply) and kind.kind in "biu":
        return dtypes.INT.strong
    return dtypes.result(function, [kind, kind])


def _reduction(
    function: np.ufunc, machine: Machine, a: Value, axis: Value = NONE, *, dtype: Value = NONE, keepdims: Value = NONE
) -> Value:
    if isinstance(a, Scalar) and not a.guess:
        return a
    array = machine.array(a)
    kind = number_type(dtype, _total_type(function, array.type))
    return reductions.reduce_axes(machine, array, axis, _flag(machine, keepdims), kind, scalars.cost(function))


def _position_of_extreme(machine: Machine, a: Value, axis: Value = NONE, *, keepdims: Value = NONE) -> Value:
    return reductions.reduce_axes(machine, machine.array(a), axis, _flag(machine, keepdims), dtypes.INT, 0)


def _mean(machine: Machine, a: Value, axis: Value = NONE, *, keepdims: Value = NONE) -> Value:
    return reductions.mean(machine, machine.array(a), axis, _flag(machine, keepdims))


def _variance(machine: Machine, a: Value, axis: Value = NONE, *, ddof: Value = NONE, keepdims: Value = NONE) -> Value:
    return reductions.variance(machine, machine.array(a), axis, _flag(machine, keepdims))


def _deviation(machine: Machine, a: Value, axis: Value = NONE, *, ddof: Value = NONE, keepdims: Value = NONE) -> Value:
    return elementwise.apply(machine, np.sqrt, [_variance(machine, a, axis, keepdims=keepdims)])


def _norm(machine: Machine, x: Value, *, axis: Value = NONE, keepdims: Value = NONE) -> Value:
    array = machine.array(x)
    kind = dtypes.result(np.absolute, [dtypes.result(np.divide, [array.type, dtypes.FLOAT])])
    return reductions.reduce_axes(machine, array, axis, _flag(machine, keepdims), kind, 2, 1)


def _running(function: np.ufunc, machine: Machine, a: Value, axis: Value = NONE) -> Value:
    array = machine.array(a)
    return reductions.running(machine, array, axis, _total_type(function, array.type))


def _where(machine: Machine, condition: Value, x: Value = NONE, y: Value = NONE, /) -> Value:
    if x == y == NONE:
        return indexing.nonzero(machine, condition)
    operands = [elementwise.operand(machine, each) for each in (condition, x, y)]
    return elementwise.combine(machine, operands, dtypes.common([each.type for each in operands[1:]]), 0)


def _clip(machine: Machine, a: Value, a_min: Value, a_max: Value) -> Value:
    operands = [elementwise.operand(machine, each) for each in (a, a_min, a_max) if each != NONE]
    kind = dtypes.common([each.type for each in operands])
    return elementwise.combine(machine, operands, kind, len(operands) - 1, kind.floating)


def _numbers(values: Sequence[Value]) -> list[Scalar]:
    numbers = [value for value in values if isinstance(value, Scalar)]
    if len(numbers) < len(values) or not numbers:
        raise Unfollowed("its arguments are not single numbers")
    return numbers


def _mathematical(name: str, machine: Machine, *values: Value) -> Scalar:
    numbers, method = _numbers(values), name.rpartition(".")[2]
    if method in ("floor", "ceil", "trunc"):
        return scalars.rounded(machine, method, numbers[0], dtypes.INT, 1)
    kind = dtypes.COMPLEX if name[0] == "c" else dtypes.FLOAT
    kind = dtypes.INT if method in ("gcd", "lcm", "isqrt", "comb", "perm", "factorial") else kind
    kind = dtypes.BOOL if method in ("isnan", "isinf", "isfinite", "isclose") else kind
    kind = (dtypes.INT if len(numbers) == 1 else numbers[0].type) if name == "round" else kind
    result = scalars.derived(machine, kind, numbers, int(kind != dtypes.BOOL), f"it holds a call to {name}")
    if method == "isqrt" and isinstance(square := numbers[0].integer, int) and square >= 0:
        return replace(result, integer=math.isqrt(square))
    return scalars.folded(result, method, numbers)


def _converted(kind: NumberType, machine: Machine, *values: Value) -> Value:
    if len(values) == 1 and isinstance(values[0], Array) and not kind.weak:
        return layout.as_array(machine, values[0], Literal(kind))
    if len(values) == 1 and isinstance(values[0], Literal):
        return Scalar(kind, literal=True)
    numbers = _numbers(values)
    if kind.kind == "b":
        return scalars.from_truth(machine, Scalar(kind, numbers[0].origin), scalars.truth_of(machine, numbers[0]))
    if kind.kind == "i" and (kind.size or 0) >= 4:
        return scalars.rounded(machine, "trunc", numbers[0], kind, 0)
    converted = scalars.derived(machine, kind, numbers, 0, "it is converted to a type that is not a wide integer")
    exact = kind.kind == "f" and numbers[0].integer is not None
    return replace(converted, ratio=(numbers[0].integer or 0, 1)) if exact else converted


def _extreme(function: np.ufunc, machine: Machine, *values: Value) -> Value:
    """The built-in `min` and `max`, which only compare."""
    if len(values) == 1 and not isinstance(values[0], Items):
        return _along_first_axis(machine, values[0], 0)
    numbers = _numbers(values[0].values if isinstance(values[0], Items) else values)
    result = scalars.derived(machine, dtypes.either([number.type for number in numbers]), numbers, 0, "")
    exact = [number.integer for number in numbers if number.integer is not None]
    pick = machine.walk.smallest if function is np.minimum else machine.walk.largest
    return replace(result, integer=reduce(pick, exact)) if len(exact) == len(numbers) else result


def _along_first_axis(machine: Machine, value: Value, operations: int) -> Value:
    array = layout.ranked(machine, value)
    return reductions.reduce_axes(machine, array, _ZERO if array.shape[1:] else NONE, False, array.type, operations)


def _length(machine: Machine, value: Value) -> Value:
    if isinstance(value, Scalar | Array | Items | Series):
        found = Series(value.shape[0], known) if isinstance(value, Array) else series.of(machine, value)
        if found.length is not None:
            return known(found.length)
    return Scalar(dtypes.INT, why=value.why if isinstance(value, Opaque) else "it is a length that is not known")


def _filled(content: Value | None, machine: Machine, shape: Value, dtype: Value = NONE, order: Value = NONE) -> View:
    return layout.new(machine, shape, number_type(dtype, dtypes.FLOAT), content, order)


def _filled_like(content: Value | None, machine: Machine, a: Value, dtype: Value = NONE) -> View:
    return layout.like(machine, a, dtype, content)


def _full(machine: Machine, shape: Value, fill_value: Value, dtype: Value = NONE) -> View:
    return layout.new(machine, shape, number_type(dtype, elementwise.operand(machine, fill_value).type), fill_value)


def _eye(machine: Machine, N: Value, M: Value = NONE, k: Value = NONE, dtype: Value = NONE) -> View:
    return _filled(_ZERO, machine, Items((N, N if M == NONE else M)), dtype)


def _arange(machine: Machine, *limits: Value, dtype: Value = NONE) -> Value:
    length = series.range_of(machine, *limits).length
    if length is None:
        raise Unfollowed("its length is not affine")
    return layout.generated(machine, [length], number_type(dtype, dtypes.INT))


def _linspace(
    machine: Machine,
    start: Value,
    stop: Value,
    num: Value | None = None,
    endpoint: Value = NONE,
    *,
    dtype: Value = NONE,
) -> Value:
    machine.walk.use(*(number.origin for number in _numbers([start, stop])))
    return layout.generated(machine, [machine.integer(num or known(50))], number_type(dtype, dtypes.FLOAT))


def _random(machine: Machine, *extents: Value, size: Value | None = None) -> Value:
    shape = size or (extents[0] if len(extents) == 1 else Items(extents))
    return layout.generated(machine, layout.extents_of(machine, shape), dtypes.FLOAT)


def _fill(machine: Machine, a: Value, value: Value) -> Value:
    elementwise.assign(machine, machine.stored(layout.ranked(machine, a)), value)
    return NONE


def _take(machine: Machine, a: Value, indices: Value) -> Value:
    return indexing.get(machine, machine.array(layout.flattened(machine, a)), elementwise.operand(machine, indices))


def _broadcast_to(machine: Machine, array: Value, shape: Value) -> Value:
    return elementwise.stretched(
        machine, machine.stored(machine.array(array)), tuple(layout.extents_of(machine, shape))
    )


def _diag(machine: Machine, v: Value) -> Value:
    array = machine.array(v)
    if len(array.shape) != 1:
        return layout.diagonal(machine, array)
    result = _filled(_ZERO, machine, Items((known(array.shape[0]),) * 2), Literal(array.type.strong))
    elementwise.assign(machine, layout.diagonal(machine, result), array)
    return result


def _rounded(machine: Machine, a: Value, decimals: Value = NONE) -> Value:
    operand = elementwise.operand(machine, a)
    return elementwise.combine(machine, [operand], operand.type, 1, operand.type.floating)


def _given_number(kind: NumberType, machine: Machine, *ignored: Value) -> Value:
    """The result of a clock, a generator of random numbers or a test of a type, none of which is arithmetic."""
    machine.walk.use(*(each.origin for each in ignored if isinstance(each, Scalar)))
    return Scalar(kind, why=f"it comes from the call on line {machine.line}")


def _as_tuple(machine: Machine, value: Value) -> Value:
    if isinstance(value, Items):
        return Items(value.values, guess=value.guess)
    raise Unfollowed("its argument is not written out")


def grid(machine: Machine, slices: Sequence[tuple[Value, Value]]) -> Value:
    """`numpy.mgrid[start:stop, ...]`"""
    shape = [machine.walk.largest(machine.integer(stop) - machine.integer(start), 0) for start, stop in slices]
    return layout.generated(machine, shape if len(shape) == 1 else [len(shape), *shape], dtypes.INT)


def size_of(machine: Machine, array: Array) -> Scalar:
    try:
        return known(machine.size(array.shape))
    except Unfollowed as cause:
        return Scalar(dtypes.INT, why=str(cause), blame=integers.counters_in(*array.shape))


def _flat_outer(machine: Machine, a: Value, b: Value) -> Value:
    return reductions.outer(machine, layout.flattened(machine, a), layout.flattened(machine, b))


_REDUCERS = {"sum": np.add, "prod": np.multiply, "max": np.maximum, "min": np.minimum}
_REDUCERS |= {"amax": np.maximum, "amin": np.minimum, "any": np.logical_or, "all": np.logical_and}
_CONTENTS = {"empty": None, "ndarray": None, "zeros": _ZERO, "ones": _ZERO}
_NUMPY: dict[str, Function] = {
    **{name: _bound(_reduction, function) for name, function in _REDUCERS.items()},
    **dict.fromkeys(("argmax", "argmin", "count_nonzero"), _position_of_extreme),
    **{"mean": _mean, "var": _variance, "std": _deviation, "linalg.norm": _norm},
    **{"cumsum": _bound(_running, np.add), "cumprod": _bound(_running, np.multiply), "diff": layout.difference},
    **{"matmul": reductions.matmul, "dot": reductions.dot, "inner": reductions.inner},
    **{"tensordot": reductions.tensordot, "einsum": reductions.einsum},
    "outer": _flat_outer,
    "vdot": lambda machine, a, b: reductions.dot(machine, *(layout.flattened(machine, each) for each in (a, b))),
    "trace": lambda machine, a: _reduction(np.add, machine, layout.diagonal(machine, a)),
    **{"where": _where, "clip": _clip, "take": _take, "copyto": _fill, "ndarray.fill": _fill},
    **{name: _bound(_filled, content) for name, content in _CONTENTS.items()},
    **{f"{name}_like": _bound(_filled_like, content) for name, content in _CONTENTS.items()},
    **{"full": _full, "eye": _eye, "arange": _arange, "linspace": _linspace, "diag": _diag},
    "full_like": lambda machine, a, fill_value, dtype=NONE: layout.like(machine, a, dtype, fill_value),
    "identity": lambda machine, n, dtype=NONE: _eye(machine, n, dtype=dtype),
    **dict.fromkeys(("random.rand", "random.randn", "random.random"), _random),
    **{"array": layout.copy, "ndarray.astype": layout.copy, "asarray": layout.as_array},
    "copy": lambda machine, a: layout.copy(machine, a),
    "ascontiguousarray": lambda machine, a: layout.contiguous(machine, a),
    "ravel": lambda machine, a: layout.contiguous(machine, a, flat=True),
    "ndarray.flatten": lambda machine, a: layout.flattened(machine, layout.copy(machine, a)),
    **{"reshape": layout.reshape, "transpose": layout.transpose, "swapaxes": layout.swapaxes},
    **{"moveaxis": layout.moveaxis, "expand_dims": layout.expand_dims, "broadcast_to": _broadcast_to},
    **{"flip": layout.flip, "diagonal": layout.diagonal, "triu": layout.triangle, "tril": layout.triangle},
    "flipud": lambda machine, m: layout.flip(machine, m, known(0)),
    "fliplr": lambda machine, m: layout.flip(machine, m, known(1)),
    **{"roll": layout.roll, "repeat": layout.repeat, "concatenate": layout.concatenate, "stack": layout.stack},
    **{"round": _rounded, "around": _rounded, "squeeze": layout.squeeze, "pad": layout.pad, "tile": layout.tile},
    **{"meshgrid": layout.meshgrid, "nonzero": indexing.nonzero, "average": _mean},
    "real": lambda machine, val: val if machine.array(val).type.kind in "biuf" else layout.complex_part(machine, val),
    "imag": layout.complex_part,
    "flatnonzero": lambda machine, a: indexing.nonzero(machine, layout.flattened(machine, a)).values[0],
    "shape": lambda machine, a: Items(tuple(map(known, (array := layout.ranked(machine, a)).shape)), guess=array.guess),
    "size": lambda machine, a: size_of(machine, layout.ranked(machine, a)),
    **{"hstack": layout.hstack, "vstack": layout.vstack},
}
_ITERATORS: dict[str, Function] = {"reversed": series.backwards, "enumerate": series.numbered, "zip": series.zipped}
_ITERATORS |= {"itertools.product": series.product, "numpy.ndindex": series.indices}
RANGES = ("range", "numba.prange", "numba.misc.special.prange", "cython.parallel.prange", "tqdm.trange")
_FUNCTIONS: dict[str, Function] = {
    **{f"numpy.{name}": function for name, function in _NUMPY.items()},
    **dict.fromkeys(RANGES, series.range_of),
    **_ITERATORS,
    **{"len": _length, "tuple": _as_tuple},
    **{"min": _bound(_extreme, np.minimum), "max": _bound(_extreme, np.maximum)},
    "sum": lambda machine, values, /: _along_first_axis(machine, values, 1),
    "abs": lambda machine, x, /: elementwise.apply(machine, np.absolute, [x]),
    "pow": lambda machine, base, exp: elementwise.apply(machine, np.power, [base, exp]),
    "round": _bound(_mathematical, "round"),
    **dict.fromkeys(("time.time", "time.perf_counter", "random.random"), _bound(_given_number, dtypes.FLOAT)),
    **dict.fromkeys(("random.randint", "random.randrange"), _bound(_given_number, dtypes.INT)),
    **dict.fromkeys(("isinstance", "numpy.isscalar"), _bound(_given_number, dtypes.BOOL)),
    "divmod": lambda machine, a, b, /: Items(
        tuple(scalars.apply(machine, each, _numbers([a, b])) for each in (np.floor_divide, np.remainder))
    ),
}
_METHODS = {*_REDUCERS, "argmax", "argmin", "mean", "var", "std", "cumsum", "cumprod", "dot", "trace", "clip", "take"}
_METHODS |= {"copy", "ravel", "reshape", "transpose", "swapaxes", "diagonal", "repeat", "conj", "conjugate"}
_METHODS |= {"round", "squeeze", "nonzero", "argsort"}


def method_function(name: str) -> str | None:
    """The function that an array's method of this name is, with the array as its first argument."""
    if name in _METHODS:
        return f"numpy.{name}"
    return f"numpy.ndarray.{name}" if f"ndarray.{name}" in _NUMPY else None
