"""Formulas for a nest that was read with values put in, and so has only numbers of its own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import islpy as isl

from ..._support.conversions import to_val
from ...errors import BarvinokError
from ..model import parameter_names
from .analysis import Analysis
from .counts import ARRAY_METRICS, ArrayCounts, NestCounts
from .quantity import Quantity, Unknown, View, within


def with_general_formulas(counts: NestCounts, element_size: int | None, budget: float | None) -> NestCounts:
    """`counts` with the formulas of the nest as read without values, where that can be done and holds for them."""
    if counts.nest.general is None or counts.executions.value is None:
        return counts
    try:
        nest = within(budget, counts.nest.general)
        values = nest.all_values(counts.params)
        if nest.context is not None and View(nest.context, values).fix(nest.context).is_empty():
            return counts
        general = Analysis(nest, {}, counts.line_size, element_size, budget, optional=True).counts(())
    except (Unknown, BarvinokError):
        return counts

    def merged(own: Quantity, other: Quantity | None) -> Quantity:
        """A formula that is only a bound, or rests on an assumption, does not go beside a number that differs."""
        if own.value is None:
            return own
        formula = (
            other.formula if other and other.exact == own.exact and (other.note is None or not own.exact) else None
        )
        return replace(own, formula=formula if formula is not None and _is(formula, values, own.value) else None)

    arrays = {
        name: ArrayCounts(
            own.element_size,
            *(merged(getattr(own, key), getattr(general.arrays.get(name), key, None)) for key in ARRAY_METRICS),
        )
        for name, own in counts.arrays.items()
    }
    by_source = {(each.line, each.text): general.statements[each.name] for each in nest.statements}
    statements = {
        each.name: merged(counts.statements[each.name], by_source.get((each.line, each.text)))
        for each in counts.nest.statements
    }
    if [(each.line, each.text) for each in nest.statements] == [(s.line, s.text) for s in counts.nest.statements]:
        statements = {name: merged(own, general.statements[name]) for name, own in counts.statements.items()}
    elif len(by_source) < len(nest.statements):
        statements = {name: merged(own, None) for name, own in counts.statements.items()}
    return replace(
        counts,
        statements=statements,
        executions=merged(counts.executions, general.executions),
        operations=merged(counts.operations, general.operations),
        flops=merged(counts.flops, general.flops),
        arrays=arrays,
        bytes=merged(counts.bytes, general.bytes),
        flow_dependences=merged(counts.flow_dependences, general.flow_dependences),
        general=nest,
    )


def _is(formula: isl.PwQPolynomial, values: Mapping[str, int], number: int | float) -> bool:
    """Whether the formula has the value `number`. It may have parameters without a value, if it does not use them."""
    point = isl.Point.zero(formula.get_domain_space())
    for position, name in enumerate(parameter_names(formula)):
        if name in values:
            point = point.set_coordinate_val(isl.dim_type.param, position, to_val(formula.get_ctx(), values[name]))
        elif formula.involves_dims(isl.dim_type.param, position, 1):
            return False
    return isinstance(number, int) and formula.eval(point).eq(to_val(formula.get_ctx(), number))
