"""The names that a function reads and does not set: what is given of them, and what is guessed."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....errors import InputError
from ..source.parameters import plain_name
from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Storage, ancestry
from . import dtypes, layout, scalars
from .dtypes import NumberType
from .machine import Machine
from .names import bound_names, own_nodes
from .objects import Items, Literal, Opaque, Scalar, Value, View, storages_of, whole

Shapes = Mapping[str, Sequence[int | str]]
_MOST_NAMES = 8  # in one note


@dataclass(frozen=True)
class Description:
    """`shape` is None where the rank is unknown. An extent is a number, a parameter's name, or None where unknown."""

    shape: tuple[int | str | None, ...] | None = None
    type: NumberType = dtypes.UNKNOWN


def described(name: str, entries: Sequence[int | str]) -> Description:
    """An entry of `shapes=`, whose last item may be the type of the elements."""
    if isinstance(entries, str) or not isinstance(entries, Sequence):
        raise InputError(f"the shape of {name} must be a sequence such as (12, 'n'), not {entries!r}")
    last = entries[-1] if entries else None
    kind = dtypes.named(last) if isinstance(last, str) else None
    if isinstance(last, type | np.dtype):
        kind = dtypes.of_dtype(np.dtype(last))
    extents: list[int | str | None] = []
    for entry in entries[: -1 if kind else None]:
        if isinstance(entry, str) and entry.isidentifier():
            extents.append(entry)
        elif isinstance(entry, int | np.integer) and entry >= 0:
            extents.append(operator.index(entry))
        else:
            raise InputError(f"an extent of {name} must be a name or an integer that is not negative, not {entry!r}")
    return Description(tuple(extents), kind or dtypes.UNKNOWN)


def annotated(annotation: ast.expr | None) -> Description:
    """`float`, `float32[n, :]`, `NDArray[np.float32]`, `Float32[Array, "n m"]` and the like."""
    if annotation is None:
        return Description()
    text = annotation.value if isinstance(annotation, ast.Constant) else ast.unparse(annotation)
    text = text if isinstance(text, str) else ""
    if re.search(r"Optional|Union|\||[Tt]uple(?!\[\w+(, \w+)*\], )", text):
        return Description()
    kinds = (dtypes.named(word.lower()) for word in re.findall(r"\w+", re.sub(r"[Tt]uple\[.*?\]", "", text)))
    kind = next(filter(None, kinds), dtypes.UNKNOWN)
    head, _, inside = text.removesuffix("]").partition("[")
    if not inside and kind != dtypes.UNKNOWN:
        return Description((), replace(kind, weak="." not in head))
    if quoted := re.fullmatch(r"""[\w.]+, *['"]([\w ]+)['"]""", inside):
        axes = quoted[1].split()
        kind = NumberType(floating=head.endswith("Float")) if head.endswith(("Float", "Int")) else kind
    elif inside and dtypes.named(head):
        axes = [axis.strip() for axis in inside.split(",")]
    else:
        return Description(None, kind)
    return Description(tuple(int(a) if a.isdecimal() else a if a.isidentifier() else None for a in axes), kind)


def suggested_names(body: Sequence[ast.AST], taken: frozenset[str]) -> dict[tuple[str, int | None], str]:
    """Names for extents, by array and axis: after `n = len(A)`, users know that one as n. Axis None is the size."""

    def extent(node: ast.AST) -> tuple[str, int | None] | None:
        match node:
            case ast.Call(ast.Name("len"), [ast.Name(array)]):
                return array, 0
            case ast.Call(ast.Name("len"), [ast.Subscript(ast.Name(array), ast.Constant(0))]):
                return array, 1
            case ast.Subscript(ast.Attribute(ast.Name(array), "shape"), ast.Constant(int(axis))):
                return array, axis
            case ast.Subscript(ast.Attribute(ast.Name(array), "shape"), ast.UnaryOp(ast.USub(), ast.Constant(int(k)))):
                return array, -k
            case ast.Attribute(ast.Name(array), "size"):
                return array, None
        return None

    names: dict[tuple[str, int | None], str] = {}
    nodes, bound = list(own_nodes(body)), bound_names(body)
    for node in nodes:
        pairs: list[tuple[ast.AST, tuple[str, int | None] | None]] = []
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Attribute(ast.Name(array), "shape")):
                pairs = [(target, (array, axis)) for axis, target in enumerate(targets)]
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                pairs = list(zip(targets, map(extent, values), strict=False))
            case ast.Assign([target], value):
                pairs = [(target, extent(value))]
        for name, key in pairs:
            if (
                key
                and isinstance(name, ast.Name)
                and not bound[key[0]]
                and bound[name.id] == 1
                and name.id not in (*taken, "_", *names.values())
            ):
                names.setdefault(key, name.id)
    for array, axis in filter(None, map(extent, nodes)):
        measure = "size" if axis is None else f"shape_{axis}" if axis >= 0 else f"shape_minus_{-axis}"
        names.setdefault((array, axis), f"{array}_{measure}")
    return names


@dataclass
class Given:
    """What the user, the annotations and the function's surroundings say."""

    descriptions: dict[str, Description] = field(default_factory=dict)
    examples: dict[str, object] = field(default_factory=dict)
    extent_names: Mapping[tuple[str, int | None], str] = field(default_factory=dict)


class Inputs:
    def __init__(self, machine: Machine, given: Given) -> None:
        self.machine, self.given = machine, given
        self.values: dict[str, Value] = {}
        self.constants: dict[str, int] = {}
        self.owners: dict[str, str] = {}  # for an attribute, the input that has it
        self._arrays: dict[int, View] = {}

    def __getitem__(self, name: str) -> Value:
        if name not in self.values:
            value = self.values[name] = self._changing(name, self._value(name))
            for axis, extent in enumerate(value.shape if isinstance(value, View) else ()):
                if isinstance(extent, int) and (alias := self.given.extent_names.get((name, axis))):
                    self.constants[alias] = extent
        return self.values[name]

    def attribute(self, owner: str, attribute: str) -> Value:
        """`p.rows` is the input `p_rows`."""
        name = f"{owner}_{attribute}"
        self.owners[name] = owner
        members = getattr(self.given.examples.get(owner), "__dict__", {})
        if attribute in members:
            self.given.examples[name] = members[attribute]
        return self[name]

    def _changing(self, name: str, value: Value) -> Value:
        lessons = self.machine.lessons
        replaced = name in lessons.replaced or lessons.list_sites.get(name) in lessons.changed_lists
        if replaced or (name in lessons.assigned and not isinstance(value, Scalar)):
            return Opaque(f"{name} is resized or replaced", storages_of(value))
        if name in lessons.assigned and isinstance(value, Scalar):
            return Scalar(dtypes.UNKNOWN, why=f"{name} is an attribute that is assigned")
        return value

    def _value(self, name: str) -> Value:
        description = self.given.descriptions.get(name, Description())
        if name in self.given.examples and description.shape is None:
            return self._example(name, self.given.examples[name])
        shape, kind, guess = description.shape, description.type, None
        if shape is None:
            shape, guess = (None,) * self.machine.lessons.ranks.get(name, 0), name
        if shape:
            extents = tuple(self._extent(name, axis, len(shape), extent) for axis, extent in enumerate(shape))
            guessed = bool(integers.symbols_in(*extents) & self.machine.made_up)
            return whole(Storage(name, extents, kind.size, guessed=guessed), extents, kind.strong, guess)
        if kind.floating:
            return Scalar(kind, why=f"{name} is not an integer", guess=guess)
        value = self.machine.walk.assumptions.parameter(name)
        if isinstance(value, int) or plain_name(name) in self.machine.walk.assumptions.sizes:
            return Scalar(dtypes.INT if kind == dtypes.UNKNOWN else kind, integer=value)
        return Scalar(kind, integer=value, guess=guess)

    def _extent(self, array: str, axis: int, rank: int, extent: int | str | None) -> Integer:
        if isinstance(extent, int):
            return extent
        if isinstance(example := self.given.examples.get(extent or ""), int):
            return example
        assumptions, names = self.machine.walk.assumptions, self.given.extent_names
        if extent is None:
            choices = (axis, axis - rank, *([None] if rank == 1 else []))
            plain = f"{array}_shape_{axis}"
            extent = next((names[array, each] for each in choices if (array, each) in names), plain)
            extent = plain if plain in assumptions.given else extent
            self.machine.made_up.add(plain_name(extent))
        return assumptions.parameter(extent, is_size=True)

    def _example(self, name: str, example: object) -> Value:
        if isinstance(example, int | float | complex | np.number | np.bool_):
            number = replace(scalars.literal(example), literal=False, why=f"{name} is not an integer")
            if isinstance(number.integer, int):
                self.constants[plain_name(name)] = number.integer
            return number
        if example is None or isinstance(example, str):
            return Literal(example)
        if isinstance(example, np.dtype) or (
            isinstance(example, type) and issubclass(example, np.generic | int | float)
        ):
            return Literal(dtypes.of_dtype(np.dtype(example)))
        if isinstance(example, np.ndarray) and example.ndim and not isinstance(example, np.matrix):
            return self._array(name, example)
        if isinstance(example, list | tuple):
            return self._sequence(name, example)
        if hasattr(example, "__dict__") and not callable(example) and not hasattr(type(example), "shape"):
            return Scalar(dtypes.UNKNOWN, why=f"{name} is an object", guess=name)
        return Opaque(f"{name} is a {type(example).__name__}, which is not followed")

    def _array(self, name: str, example: np.ndarray[tuple[int, ...], np.dtype[np.generic]]) -> View:
        if id(example) not in self._arrays:
            by_columns = example.flags.f_contiguous and not example.flags.c_contiguous
            shape = example.shape[:: -1 if by_columns else 1]
            storage = Storage(name, shape, example.itemsize, strided=not (by_columns or example.flags.c_contiguous))
            view = whole(storage, shape, dtypes.of_dtype(example.dtype))
            self._arrays[id(example)] = layout.transpose(self.machine, view) if by_columns else view
        return self._arrays[id(example)]

    def _sequence(self, name: str, example: Sequence[object]) -> Value:
        """A list of numbers, or of such lists of one length, is an array; a tuple is its items."""
        shape, level = [], [example]
        while level and all(isinstance(each, list) and len(each) == len(level[0]) for each in level):
            shape.append(len(level[0]))
            leaves = [part for each in level for part in each]
            if leaves and all(isinstance(leaf, int | float | complex) for leaf in leaves):
                kind = dtypes.either([dtypes.of_number(leaf) for leaf in leaves])
                view = whole(Storage(name, tuple(shape), kind.size), tuple(shape), kind)
                return replace(view, listed=self._list_site(name))
            level = (
                [leaf for leaf in leaves if isinstance(leaf, list)] if all(isinstance(x, list) for x in leaves) else []
            )
        items = tuple(self._example(f"{name}_{place}", each) for place, each in enumerate(example))
        return Items(items, self._list_site(name) if isinstance(example, list) else None)

    def _list_site(self, name: str) -> ast.AST:
        return self.machine.lessons.list_sites.setdefault(name, ast.Name(name))

    def finish(self) -> None:
        """Give up the arrays in objects that were handed over, and note what was guessed."""
        machine, walk = self.machine, self.machine.walk
        for name, value in self.values.items():
            owner = self.owners.get(name)
            while owner is not None and owner not in machine.handed_over:
                owner = self.owners.get(owner)
            if owner is not None and isinstance(value, View):
                machine.lose(machine.handed_over[owner], value)
        guessed = {name: value for name, value in self.values.items() if getattr(value, "guess", None) == name}
        touched = {touch.storage for draft in walk.statements for touch in draft.touches}
        ranks = [
            f"{name} {len(v.shape)}" for name, v in guessed.items() if isinstance(v, View) and v.storages & touched
        ]
        steering = ancestry(origin for origin in walk.origins if origin.steers)
        computing = ancestry([*(o for o in walk.origins if o.is_data), *(o for d in walk.statements for o in d.work)])
        single = [name for name, v in guessed.items() if isinstance(v, Scalar) and v.origin in computing - steering]
        if ranks:
            walk.note(f"ranks are taken from the subscripts ({_listing(ranks)}); --shape or shapes= says otherwise")
        if single:
            walk.note(f"taken for scalars: {_listing(single)}; for an array, give --shape {single[0]}=... or shapes=")


def _listing(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
