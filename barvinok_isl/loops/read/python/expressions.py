"""Lowers Python expressions."""

from __future__ import annotations

import ast
import re

from ..source import syntax
from ..source.syntax import Assign, Choice, Constant, Element, Escape, Expression, Jump, Let, Operation, Read, Variable
from .names import Function, Names, integer, own_nodes

OPERATORS: dict[type[ast.AST], str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "**"},
    **{ast.LShift: "<<", ast.RShift: ">>", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
    **{ast.USub: "negate", ast.Invert: "~", ast.Not: "not", ast.And: "and", ast.Or: "or"},
}
_AFFINE_CALLS = {"abs": "abs", "int": "trunc"} | {
    f"{module}.{name}": name for module in ("math", "numpy") for name in ("floor", "ceil", "trunc")
}
_MATHEMATICS = re.compile(
    r"c?math\.\w+|round|pow|numpy\.(sqrt|exp2?|log(2|10)?|(arc)?(sin|cos|tan)h?|f?abs|power|m(in|ax)imum)"
)
_ALLOCATORS = re.compile(r"numpy\.(empty|zeros|ones|full)(_like)?")
_EXITS = {"exit", "quit", "sys.exit", "os._exit", "os.abort"}
_RESIZING = {"append", "extend", "insert", "pop", "remove", "clear", "resize", "add", "discard", "update", "popleft"}
ZERO = Constant(0)


class Expressions:
    def __init__(self, names: Names, inlining: tuple[Function, ...] = ()) -> None:
        self.names, self.inlining = names, inlining
        self.unseen: dict[str, None] = {}

    def lower(self, node: ast.AST) -> Expression:
        if extent := self.extent(node):
            return Read(extent)
        match node:
            case ast.Constant(value):
                return integer(value)
            case ast.Name(name):
                return self._name(name)
            case ast.Subscript():
                return self.element(node)
            case ast.BinOp(left, operator, right):
                return self.binary(operator, self.lower(left), self.lower(right))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.lower(operand)
            case ast.UnaryOp(ast.Not(), operand):
                return Operation("not", (self.truth(operand),))
            case ast.UnaryOp(operator, operand):
                return Operation(OPERATORS[type(operator)], (self.lower(operand),), 1)
            case ast.Compare():
                return self._comparison(self.lower(node.left), node.ops, node.comparators)
            case ast.BoolOp(operator, [first, *rest]):
                # Its value is one of its operands, not just true or false.
                held = Variable("operand", "bound")
                arms = (self.lower(ast.BoolOp(operator, rest) if rest[1:] else rest[0]), Read(held))
                return Let(
                    held, self.lower(first), Choice(Read(held), *arms[:: 1 if isinstance(operator, ast.And) else -1])
                )
            case ast.IfExp(test, body, orelse):
                return Choice(self.truth(test), self.lower(body), self.lower(orelse))
            case ast.NamedExpr(target, value):
                return Assign(self.lower(target), self.lower(value))
            case ast.Call():
                return self._call(node)
            case ast.Attribute() if self.names.dotted(node):
                return Constant(None)
            case ast.Attribute(ast.Name(), "shape" | "dtype" | "ndim"):
                return Operation(f"the attribute {node.attr}")
            case ast.Attribute(owner, attribute):
                return self._attribute(owner, attribute)
            case ast.Tuple(items) | ast.List(items):
                return Operation("a sequence", tuple(map(self.lower, items)))
            case ast.Yield() | ast.YieldFrom():
                return Jump("yield")
        return self._unfollowed(node)

    def truth(self, node: ast.expr) -> Expression:
        """An expression of which only the truth matters."""
        if not isinstance(node, ast.BoolOp):
            return self.lower(node)
        result = self.truth(node.values[0])
        for operand in node.values[1:]:
            result = Operation(OPERATORS[type(node.op)], (result, self.truth(operand)))
        return result

    def binary(self, operator: ast.operator, left: Expression, right: Expression) -> Expression:
        if type(operator) not in OPERATORS:
            return Operation("a matrix product", (left, right), None)
        return Operation(OPERATORS[type(operator)], (left, right), 1)

    def extent(self, node: ast.AST) -> Variable | None:
        """The extent that `len(A)`, `len(A[0])`, `A.size` or `A.shape[k]` stands for."""
        match node:
            case ast.Attribute(ast.Name(name), "size") if not self.names.dotted(node):
                return self.names.extent(self.names.variable(name), "size")
            case ast.Subscript(
                ast.Attribute(ast.Name(name), "shape"), ast.UnaryOp(ast.USub(), ast.Constant(int(back)))
            ):
                return self.names.extent(self.names.variable(name), f"shape_minus_{back}")
            case ast.Subscript(ast.Attribute(ast.Name(name), "shape"), ast.Constant(int(axis))):
                return self.names.extent(self.names.variable(name), axis)
            case ast.Call(function, [ast.Name(name)]) if self.names.dotted(function) == "len":
                return self.names.extent(self.names.variable(name), 0)
            case ast.Call(function, [ast.Subscript(ast.Name(name), ast.Constant(0))]):
                if self.names.dotted(function) == "len":
                    return self.names.extent(self.names.variable(name), 1)
        return None

    def element(self, node: ast.Subscript) -> Expression:
        indices: list[ast.expr] = []
        base: ast.expr = node
        placed = True
        while isinstance(base, ast.Subscript):
            group = base.slice.elts if isinstance(base.slice, ast.Tuple) else [base.slice]
            # After a slice, further brackets index the slice and not the next axis.
            placed = placed and not (indices and any(isinstance(index, ast.Slice) for index in group))
            indices, base = [*group, *indices], base.value
        stored = self.lower(base)
        if not isinstance(stored, Read) or not placed:
            return Operation("an indirect access", (stored, *(self._unfollowed(index) for index in indices)), None)
        array = stored.variable
        self.names.note_rank(array, len(indices))
        return Element(array, tuple(self._subscript(array, axis, index) for axis, index in enumerate(indices)))

    def _subscript(self, array: Variable, axis: int, node: ast.expr) -> Expression:
        extent = Read(self.names.extent(array, axis))

        def from_end(index: ast.expr) -> Expression:
            held = Read(Variable("index", "bound"))
            wrapped = Choice(Operation("<", (held, ZERO)), Operation("+", (held, extent)), held)
            return Let(held.variable, self.lower(index), wrapped)

        if isinstance(node, ast.List | ast.Tuple | ast.Starred | ast.ListComp) or _changes_axes(node):
            several = Operation("an index that is not a single integer", (self.lower(node),))
            return syntax.Slice(several, ZERO, Constant(1))
        if not isinstance(node, ast.Slice):
            return from_end(node)
        step = self.lower(node.step) if node.step else Constant(1)
        backwards = Operation("<", (step, ZERO))
        start = from_end(node.lower) if node.lower else Choice(backwards, Operation("-", (extent, Constant(1))), ZERO)
        stop = from_end(node.upper) if node.upper else Choice(backwards, Constant(-1), extent)
        return syntax.Slice(start, stop, step)

    def _name(self, name: str) -> Expression:
        fresh = name not in self.names.variables
        variable = self.names.variable(name)
        outside = self.names.outside
        if fresh and variable.kind == "global" and name in outside.constants and not variable.unusable:
            value = outside.constants[name]
            if isinstance(value, ast.Constant) and not isinstance(value.value, int):
                variable.unusable = "is not an integer"
            elif name not in (node.id for node in ast.walk(value) if isinstance(node, ast.Name)):
                definition = Expressions(Names(outside, [], {}), self.inlining).lower(value)
                if all(used.definition is not None for used in syntax.variables_read(definition)):
                    variable.definition = definition
        return Read(variable)

    def _attribute(self, owner: ast.expr, attribute: str) -> Expression:
        stored = self.lower(owner)
        if not isinstance(stored, Read) or attribute in ("T", "real", "imag", "flat"):
            return Operation(f"the attribute {attribute}", (stored,))
        root, name = stored.variable, f"{stored.variable.name}.{attribute}"
        if name not in self.names.variables:
            member = self.names.variables[name] = Variable(name, root.kind)
            member.unusable = "is an attribute; pass it to the function as an argument"
            root.parts.append(member)
        return Read(self.names.variables[name])

    def _comparison(self, left: Expression, operators: list[ast.cmpop], rest: list[ast.expr]) -> Expression:
        name = OPERATORS.get(type(operators[0]), "a test of identity or membership")
        if len(rest) == 1:
            return Operation(name, (left, self.lower(rest[0])))
        held = Read(Variable("middle", "bound"))
        both = Operation("and", (Operation(name, (left, held)), self._comparison(held, operators[1:], rest[1:])))
        return Let(held.variable, self.lower(rest[0]), both)

    def _call(self, node: ast.Call) -> Expression:
        name = self.names.dotted(node.func) or ""
        if name in _EXITS:
            return Jump(f"a call to {name}")
        if _ALLOCATORS.fullmatch(name):
            return Operation(syntax.ALLOCATION)
        operands = tuple(self.lower(argument) for argument in (*node.args, *(given.value for given in node.keywords)))
        plain = not node.keywords and not any(isinstance(argument, ast.Starred) for argument in node.args)
        if plain and name in ("min", "max") and len(operands) > 1:
            return Operation(name, operands)
        if plain and name in _AFFINE_CALLS and len(operands) == 1:
            return Operation(_AFFINE_CALLS[name], operands, int(name != "int"))
        if name in ("print", "float", "complex", "bool", "len") or _MATHEMATICS.fullmatch(name):
            return Operation(f"a call to {name}", operands, int("." in name or name in ("round", "pow")))
        shown = name or ast.unparse(node.func)
        function = None
        if isinstance(node.func, ast.Name) and node.func.id not in self.names.local:
            function = self.names.outside.functions.get(node.func.id)
        if function and plain and (inlined := self._inline(function, operands)):
            return inlined
        if not name:
            self.unseen[shown] = None
        changed = [] if name else [self._handed_over(argument) for argument in node.args]
        if isinstance(node.func, ast.Attribute) and not name:
            changed.append(owner := self.lower(node.func.value))
            if node.func.attr in _RESIZING:
                changed += self.resized(owner)
            if node.func.attr == "resize" and isinstance(owner, Read):
                changed.append(Assign(owner, Operation("a resized array")))  # Every extent may change.
        return Operation(f"a call to {shown}", (*operands, *changed), None)

    def _handed_over(self, node: ast.expr) -> Expression:
        """A function may write to a slice that it is given."""
        stored = self.lower(node) if isinstance(node, ast.Subscript) else None
        if isinstance(stored, Element) and any(isinstance(index, syntax.Slice) for index in stored.subscripts):
            return Escape(stored.array, "has a slice passed to a function")
        return Constant(None)

    def resized(self, stored: Expression) -> list[Expression]:
        """What changing the length of a list, or of one of its rows, does to its extents."""
        if not isinstance(stored, Read | Element):
            return []
        array = stored.variable if isinstance(stored, Read) else stored.array
        extent = self.names.extent(array, len(stored.subscripts) if isinstance(stored, Element) else 0)
        return [Assign(Read(extent), Operation(f"a change to the length of {array.name}"))]

    def _inline(self, function: Function, operands: tuple[Expression, ...]) -> Expression | None:
        """The value of a function of scalars whose body is one `return`."""
        body = function.body[1:] if ast.get_docstring(function) else function.body
        formals = [*function.args.posonlyargs, *function.args.args]
        if len(body) != 1 or not isinstance(body[0], ast.Return) or body[0].value is None:
            return None
        if len(formals) != len(operands) or function in self.inlining or function.args.kwonlyargs:
            return None
        decorators = (getattr(decorator, "func", decorator) for decorator in function.decorator_list)
        if not all(
            (self.names.dotted(decorator) or "").startswith(("numba.", "functools.")) for decorator in decorators
        ):
            return None
        if any(isinstance(part, ast.Subscript | ast.Attribute | ast.NamedExpr) for part in own_nodes(body)):
            return None
        bound = {formal.arg: Variable(formal.arg, "bound") for formal in formals}
        inner = Expressions(Names(self.names.outside, [], bound), (*self.inlining, function))
        result = inner.lower(body[0].value)
        if any(used.kind != "bound" and used.definition is None for used in syntax.variables_read(result)):
            return None
        self.unseen |= inner.unseen
        for variable, operand in reversed(list(zip(bound.values(), operands, strict=True))):
            result = Let(variable, operand, result)
        return result

    def _unfollowed(self, node: ast.AST) -> Expression:
        """A comprehension or the like: whatever it names may be used any number of times."""
        private = {
            name.id
            for part in ast.walk(node)
            if isinstance(part, ast.comprehension)
            for name in ast.walk(part.target)
            if isinstance(name, ast.Name)
        }
        effects: list[Expression] = []
        for part in ast.walk(node):
            if isinstance(part, ast.NamedExpr):
                effects.append(Assign(self.lower(part.target), Operation("an assignment expression")))
            elif isinstance(part, ast.Subscript) and isinstance(part.value, ast.Name) and part.value.id not in private:
                self.names.variable(part.value.id).is_array = True
            elif isinstance(part, ast.Call) and isinstance(part.func, ast.Attribute) and part.func.attr in _RESIZING:
                effects += self.resized(self.lower(part.func.value))
            elif isinstance(part, ast.Name) and part.id not in private and not self.names.dotted(part):
                effects.append(self._name(part.id))
        kind = "a comprehension" if private else f"a Python {type(node).__name__} expression"
        unsure = Choice(Operation(kind), Operation(kind, tuple(effects)), Constant(None))
        return Operation(kind, (unsure,), None)


def _changes_axes(index: ast.expr) -> bool:
    """Whether an index is `...`, `None` or `numpy.newaxis`."""
    if isinstance(index, ast.Constant):
        return index.value is None or index.value is ...
    return isinstance(index, ast.Attribute) and index.attr == "newaxis"
