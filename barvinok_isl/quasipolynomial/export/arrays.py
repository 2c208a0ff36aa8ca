"""A formula's values over numpy arrays.

The points are taken a block at a time. Each step runs on int64 where `Bounds`, from the block's own extremes,
proves that nothing overflows, and on Python's integers otherwise.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import islpy as isl
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._support.control import checkpoint
from ...errors import InputError
from ..model import Condition, FloorPolynomial, Linear, Piecewise
from ..reading import read_piecewise
from .bounds import Bounds

Array = NDArray[Any]

_INT64 = 2**63 - 1
_BLOCK = 2**15


def evaluate_arrays(pwqp: isl.PwQPolynomial, arrays: Sequence[ArrayLike]) -> Array:
    """The values at `arrays`, one of integers for each variable, broadcast together.

    The result is int64 if every value fits it, and else has dtype object and holds int, Fraction and math.inf.

    >>> square = isl.PwQPolynomial("[N] -> { N^2 : N > 0 }")
    >>> evaluate_arrays(square, [np.array([-1, 3])]).tolist(), evaluate_arrays(square, [[2**32]])
    ([0, 9], array([18446744073709551616], dtype=object))
    """
    model = read_piecewise(pwqp, arrays)
    shape, inputs = _broadcast(arrays)
    inputs = [array.reshape(-1) if array.flags.c_contiguous else array for array in inputs]
    result: Array = np.zeros(shape, np.int64).reshape(-1)
    in_conditions = model.slots.needs(slot for piece in model.pieces for slot in piece.condition_slots())
    in_values = [model.slots.needs(piece.value_slots()) for piece in model.pieces]
    for start in range(0, result.size, _BLOCK):
        block = slice(start, min(start + _BLOCK, result.size))
        columns = [array[block] if array.ndim == 1 else array.flat[block] for array in inputs]
        bounds = Bounds(model, _extremes(columns), in_conditions)
        peak = max([bounds.peak, *map(bounds.conditions, model.pieces)])
        points = _Points(model, columns, block.stop - start, in_conditions, peak)
        for piece, divisions in zip(model.pieces, in_values, strict=True):
            checkpoint()
            inside = np.flatnonzero(points.satisfy(piece.alternatives))
            if inside.size:
                values = _values(model, piece.value, divisions, [column[inside] for column in columns], inside.size)
                if values.dtype == object:
                    result = result.astype(object, copy=False)
                result[block][inside] = values
    return result.reshape(shape)


def evaluate_each(function: Callable[[Sequence[int]], object], arrays: Sequence[ArrayLike]) -> Array:
    """As `evaluate_arrays`, for a function that has no pieces and takes one point at a time."""
    shape, inputs = _broadcast(arrays)
    values = [function(point) for point in zip(*(array.reshape(-1).tolist() for array in inputs), strict=True)]
    fits = all(isinstance(value, int) and ~_INT64 <= value <= _INT64 for value in values)
    return np.array(values, dtype=np.int64 if fits else object).reshape(shape)


def _broadcast(arrays: Sequence[ArrayLike]) -> tuple[tuple[int, ...], list[Array]]:
    inputs = [_integers(array, position) for position, array in enumerate(arrays, 1)]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in inputs))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in inputs)
        raise InputError(f"arrays of the shapes {shapes} cannot be broadcast together") from None
    return shape, [np.broadcast_to(array, shape) for array in inputs]


def _integers(argument: ArrayLike, position: int) -> Array:
    try:
        array = np.asarray(argument)
        # numpy makes floats of a list that is empty, or mixes negative numbers with those past int64.
        if array.dtype.kind == "f" and isinstance(argument, list | tuple | range):
            array = np.array(argument, dtype=object)
        if array.dtype == object:
            return np.array([operator.index(entry) for entry in array.flat], dtype=object).reshape(array.shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"argument {position} must be an array of integers: {error}") from None
    if array.dtype.kind not in "iu":
        raise InputError(f"argument {position} must be an array of integers, not of {array.dtype}")
    return array


def _extremes(columns: Iterable[Array]) -> list[int]:
    return [max(-int(column.min()), int(column.max())) for column in columns]


def _values(
    model: Piecewise, value: FloorPolynomial | float, divisions: list[int], columns: list[Array], size: int
) -> Array:
    """int64, unless some value does not fit it."""
    if isinstance(value, float):
        return np.full(size, value, dtype=object)
    bounds = Bounds(model, _extremes(columns), divisions)
    peak = max(bounds.peak, bounds.numerator(value), value.denominator)
    values = numerators = _Points(model, columns, size, divisions, peak).numerator(value)
    if value.denominator != 1:
        values = numerators // value.denominator
        fractional = np.flatnonzero(numerators % value.denominator)
        if fractional.size:
            values = values.astype(object)
            values[fractional] = [Fraction(top, value.denominator) for top in numerators[fractional].tolist()]
            return values
    return values.astype(np.int64) if peak > _INT64 and ~_INT64 <= values.min() <= values.max() <= _INT64 else values


class _Points:
    """The slots at `size` points, in a type that holds every number up to `peak`."""

    def __init__(self, model: Piecewise, columns: list[Array], size: int, divisions: list[int], peak: int) -> None:
        self._size, self._type = size, np.int64 if peak <= _INT64 else object
        self._slots = {slot: column.astype(self._type, copy=False) for slot, column in enumerate(columns)}
        self._truths: dict[Condition, Array] = {}
        for slot in divisions:
            dividend, divisor, is_remainder = model.slots.divisions[slot]
            values = self._linear(dividend)
            self._slots[slot] = values % divisor if is_remainder else values // divisor

    def _linear(self, form: Linear) -> Array:
        total = np.full(self._size, form.constant, dtype=self._type)
        for slot, coefficient in form.terms:
            total += self._slots[slot] if coefficient == 1 else self._slots[slot] * coefficient
        return total

    def numerator(self, polynomial: FloorPolynomial) -> Array:
        total = np.zeros(self._size, dtype=self._type)
        powers: dict[tuple[int, int], Array] = {}
        for monomial, coefficient in polynomial.terms:
            checkpoint()
            term = np.full(self._size, coefficient, dtype=self._type)
            for slot, exponent in monomial:
                if (slot, exponent) not in powers:
                    powers[slot, exponent] = self._slots[slot] ** exponent
                term *= powers[slot, exponent]
            total += term
        return total

    def satisfy(self, alternatives: Iterable[Iterable[Condition]]) -> Array:
        some = np.zeros(self._size, dtype=bool)
        for conditions in alternatives:
            every = np.ones(self._size, dtype=bool)
            for condition in conditions:
                if condition not in self._truths:  # Neighbouring pieces share their conditions.
                    values = self._linear(condition.form)
                    self._truths[condition] = values == 0 if condition.is_equality else values >= 0
                every &= self._truths[condition]
            some |= every
        return some
