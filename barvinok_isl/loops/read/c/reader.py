"""From C source to a loop nest: chooses the code to count, and settles what is known before it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ....errors import InputError, ParseError
from ...model import LoopNest
from ..source import traversal
from ..source.build import Program
from ..source.syntax import Expression, Operation, Region
from .calls import UNSEEN
from .declarations import FRAGMENT, Declaration, TranslationUnit
from .preprocess import preprocess
from .resolve import Resolver
from .statements import Function, Statements
from .tokens import tokenize


def read(
    text: str,
    source: str | None,
    folder: Path,
    include_dirs: Sequence[Path],
    defines: Sequence[str],
    name: str | None,
    params: Mapping[str, int] | None,
) -> LoopNest:
    unit = TranslationUnit(tokenize(preprocess(text, source, folder, include_dirs, defines), source))
    statements, functions = _lowered(unit, _choose(unit, name, source))
    resolver = Resolver(statements.symbols, [node for function in functions for node in function.body])
    regions = [region for function in functions for region in _regions(function, resolver)]
    declared = [variable for function in functions for variable in function.variables]
    declared += [symbol.variable for symbol in statements.symbols.globals.values() if symbol.variable]
    declared += [child for child in resolver.points.parents if child.kind == "argument"]
    notes = _notes(unit, regions)
    notes += [
        f"{function.declaration.name} is recursive; the executions are those of its outermost call"
        for function in functions
        if function.declaration in statements.recursive
    ]
    return Program(regions, source, declared, notes).nest(params)


def _lowered(unit: TranslationUnit, chosen: list[tuple[Declaration, list[range]]]) -> tuple[Statements, list[Function]]:
    """Structures that turn out to be used both as wholes and by members are copied by members in a second pass."""
    statements = Statements(unit)
    functions = [statements.lower(*each) for each in chosen]
    if mixed := statements.locations.copied & statements.locations.opened:
        statements = Statements(unit)
        statements.locations.apart = mixed
        functions = [statements.lower(*each) for each in chosen]
    return statements, functions


def _choose(unit: TranslationUnit, name: str | None, source: str | None) -> list[tuple[Declaration, list[range]]]:
    """The functions to read, each with the ranges of its tokens to count."""
    own = {name: function for name, function in unit.functions.items() if not unit.is_system(function)}
    listing = ", ".join(name for name in own if name != FRAGMENT) or "none"
    if name is not None and name not in own:
        raise InputError(f"{source or 'the source'} defines no function {name}; it defines: {listing}")
    candidates = [own[name]] if name is not None else list(own.values())
    marked = [
        (function, spans)
        for function in candidates
        if (spans := [span for span in unit.tokens.regions if span.start in function.span])
    ]
    if marked:
        return marked
    if name is None:
        places = unit.tokens.places
        local = [function for function in candidates if places[function.span[-1]].source == source] or candidates
        looping = [function for function in local if {"for", "while"} & set(unit.words(function))]
        candidates = looping or local
    if not candidates:
        raise ParseError("there is no function and no #pragma scop region to count", source)
    if len(candidates) > 1:
        names = ", ".join(function.name or "" for function in candidates)
        raise ParseError(f"there is no #pragma scop; choose a function with --function or function=: {names}", source)
    return [(candidates[0], [candidates[0].span])]


def _regions(function: Function, resolver: Resolver) -> list[Region]:
    resolver.block([*function.body, *(node for part in function.parts.values() for node in part.before)])
    _settle(function, resolver)
    if function.declaration.span in function.parts:
        return [Region(function.body)]
    return [Region(part.body, set(traversal.writes(part.before))) for part in function.parts.values()]


def _settle(function: Function, resolver: Resolver) -> None:
    """Give the variables that are set once, from values that never change, their definitions."""
    written = traversal.writes(function.body)

    def steady(expression: Expression) -> bool:
        """Whether it has the same value wherever in the function it is evaluated."""
        return all(
            variable.definition is not None
            if variable.kind == "global" and not variable.is_pointer
            else len(written.get(variable, ())) <= (variable in function.initial)
            for variable in traversal.variables_read(expression)
        )

    for variable, initial in function.initial.items():
        if len(written.get(variable, ())) == 1 and steady(value := resolver.expression(initial)):
            variable.definition = value


def _notes(unit: TranslationUnit, regions: list[Region]) -> list[str]:
    unseen = {
        part.operator.removeprefix(UNSEEN): None
        for region in regions
        for _, expressions in traversal.placed_expressions(region.body)
        for part in traversal.subexpressions(*expressions)
        if isinstance(part, Operation) and part.operator.startswith(UNSEEN)
    }
    notes = []
    if unseen:
        names = ", ".join(list(unseen)[:8]) + ", ..." * (len(unseen) > 8)
        notes.append(f"functions with no body here ({names}) are taken to return and to touch only their arguments")
    if unit.tokens.parallel_lines:
        notes.append(f"the omp parallel block on line {unit.tokens.parallel_lines[0]} is counted for one thread")
    return notes
