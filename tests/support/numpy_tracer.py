"""Runs numpy code and counts what it does. numpy itself says where each element lies, through its address."""

import ast
import operator
from collections import Counter, defaultdict

import numpy as np

_UFUNCS = {
    **{"Add": np.add, "Sub": np.subtract, "Mult": np.multiply, "Div": np.divide, "Pow": np.power, "USub": np.negative},
    **{"FloorDiv": np.floor_divide, "Mod": np.remainder, "BitAnd": np.bitwise_and, "BitOr": np.bitwise_or},
    **{"BitXor": np.bitwise_xor, "LShift": np.left_shift, "RShift": np.right_shift, "Invert": np.invert},
    **{"Lt": np.less, "LtE": np.less_equal, "Gt": np.greater, "GtE": np.greater_equal, "Eq": np.equal},
    **{"NotEq": np.not_equal, "UAdd": np.positive, "MatMult": np.matmul},
}
_OPERATORS = {"Mult": "mul", "Div": "truediv", "USub": "neg", "UAdd": "pos", "BitAnd": "and_", "BitOr": "or_"}
_OPERATORS |= {"BitXor": "xor", "LtE": "le", "GtE": "ge", "NotEq": "ne", "MatMult": "matmul"}
_NO_ARITHMETIC = ("less", "greater", "equal", "not_equal", "logical", "positive", "isnan")
# For each reduction: the passes over its operand, and the operations for each element read and each given.
_REDUCTIONS = {"mean": (1, 1, 1), "var": (2, 4, 2), "std": (2, 4, 3), "norm": (1, 2, 1), "cumsum": (1, 1, 0)}
_REDUCTIONS |= dict.fromkeys(("sum", "prod", "max", "min", "amax", "amin"), (1, 1, 0))
_REDUCTIONS |= dict.fromkeys(("argmax", "any", "all"), (1, 0, 0))
_COPIES = {"copy", "astype", "array", "flatten", "triu", "tril", "roll", "repeat"}


class _Instrument(ast.NodeTransformer):
    def _call(self, name, *arguments):
        arguments = [each if isinstance(each, ast.AST) else ast.Constant(each) for each in arguments]
        return ast.Call(ast.Attribute(ast.Name("tracer_", ast.Load()), name, ast.Load()), arguments, [])

    def _operator(self, node, kind, *operands):
        parts = list(ast.walk(node))
        names = {ast.unparse(part) for part in parts if isinstance(part, ast.Name | ast.Attribute)}
        if names <= {"np", "np.pi"} and not any(isinstance(part, ast.Call) for part in parts):
            return node
        return self._call("operate", type(kind).__name__, *map(self.visit, operands))

    def visit_BinOp(self, node):
        return self._operator(node, node.op, node.left, node.right)

    def visit_UnaryOp(self, node):
        return self.generic_visit(node) if isinstance(node.op, ast.Not) else self._operator(node, node.op, node.operand)

    def visit_Compare(self, node):
        if len(node.ops) > 1 or type(node.ops[0]).__name__ not in _UFUNCS:
            return self.generic_visit(node)
        return self._operator(node, node.ops[0], node.left, node.comparators[0])

    def visit_Subscript(self, node):
        self.generic_visit(node)
        return ast.Subscript(self._call("watched", node.value), node.slice, node.ctx)

    def visit_AugAssign(self, node):
        target, kind, value = node.target, type(node.op).__name__, self.visit(node.value)
        if isinstance(target, ast.Name):
            return ast.Assign([target], self._call("update", kind, ast.Name(target.id, ast.Load()), value))
        index = ast.Subscript(ast.parse("tracer_.index").body[0].value, self.visit(target.slice), ast.Load())
        return ast.Expr(self._call("update_item", kind, self.visit(target.value), index, value))

    def visit_Call(self, node):
        is_range = ast.unparse(node.func).rpartition(".")[2] in ("range", "prange")
        self.generic_visit(node)
        if is_range:
            return self._call("steering", ast.Lambda(ast.parse("lambda: 0").body[0].value.args, node))
        return ast.Call(self._call("call").func, [node.func, *node.args], node.keywords)

    def visit_For(self, node):
        self.generic_visit(node)
        node.iter = self._call("items", node.iter)
        return node

    visit_comprehension = visit_For

    def visit_FunctionDef(self, node):
        node.decorator_list = []
        return self.generic_visit(node)


def _addresses(array):
    steps = np.indices(array.shape, sparse=True)
    start = np.full(array.shape, array.__array_interface__["data"][0])
    return start + sum(step * stride for step, stride in zip(steps, array.strides, strict=True))


class _Watched:
    def __init__(self, tracer, array):
        self.tracer, self.array = tracer, array

    def _picked(self, index):
        for part in index if isinstance(index, tuple) else (index,):
            self.tracer.touch(part)
        return _addresses(self.array)[index]

    def __getitem__(self, index):
        result, picked = self.array[index], self._picked(index)
        if not (isinstance(result, np.ndarray) and np.may_share_memory(result, self.array)):
            self.tracer.record(picked, False)
        return result

    def __setitem__(self, index, value):
        picked = self._picked(index)
        self.tracer.touch(value, picked.size // max(np.size(value), 1))
        self.tracer.record(picked, True)
        self.array[index] = value


class Tracer:
    """`counts[name, write]` and `elements[name]` are for the arrays among the arguments.

    `operations` leaves out arithmetic on Python's integers alone, of which only some counts.
    """

    index = np.s_

    def __init__(self, source, function, arguments):
        self.counts, self.elements, self.operations, self.flops = Counter(), defaultdict(set), 0, 0
        tree, scope = ast.fix_missing_locations(_Instrument().visit(ast.parse(source))), {"tracer_": self}
        self.arrays = {}
        exec(compile(tree, "<traced>", "exec"), scope)
        self.operations = self.flops = 0
        arguments = [each.copy("K") if isinstance(each, np.ndarray) else each for each in arguments]
        named = zip(scope[function].__code__.co_varnames, arguments, strict=False)
        self.arrays = {name: each for name, each in named if isinstance(each, np.ndarray)}
        with np.errstate(all="ignore"):
            scope[function](*arguments)

    def record(self, addresses, write, times=1):
        for name, array in self.arrays.items():
            start, flat = array.__array_interface__["data"][0], np.ravel(addresses)
            if times and len(inside := flat[(start <= flat) & (flat < start + array.nbytes)]):
                self.counts[name, write] += len(inside) * times
                self.elements[name].update(inside.tolist())

    def touch(self, value, times=1, write=False):
        if isinstance(value, np.ndarray):
            self.record(_addresses(value), write, times)

    def work(self, number, *values):
        floating = any(np.asarray(value).dtype.kind in "fc" for value in values)
        if floating or any(isinstance(value, np.ndarray | np.generic) for value in values):
            self.operations += number
            self.flops += number * floating

    def steering(self, header):
        """Arithmetic in a loop's header is not counted."""
        before, result = (self.operations, self.flops), header()
        self.operations, self.flops = before
        return result

    def watched(self, value):
        return _Watched(self, value) if isinstance(value, np.ndarray) else value

    def items(self, value):
        return (self.watched(value)[k] for k in range(len(value))) if isinstance(value, np.ndarray) else value

    def spread(self, operands, result, each):
        for operand in operands:
            self.touch(operand, np.size(result) // max(np.size(operand), 1))
        self.work(np.size(result) * each, result, *operands)

    def _ufunc(self, ufunc, operands, result):
        if ufunc is np.matmul:
            terms = np.size(result) * operands[0].shape[-1]
            for operand in operands:
                self.touch(operand, terms // max(operand.size, 1))
            self.work(2 * terms, result)
        else:
            self.spread(operands, result, int(not ufunc.__name__.startswith(_NO_ARITHMETIC)))

    def operate(self, kind, *operands):
        result = getattr(operator, _OPERATORS.get(kind, kind.lower()))(*operands)
        if not isinstance(result, tuple | list):
            self._ufunc(_UFUNCS[kind], operands, result)
        return result

    def update(self, kind, target, value):
        if isinstance(target, np.ndarray):
            return self.call(_UFUNCS[kind], target, value, out=target)
        return self.operate(kind, target, value)

    def update_item(self, kind, array, index, value):
        old = self.watched(array)[index]
        new = self.update(kind, old, value)
        if not (isinstance(old, np.ndarray) and np.may_share_memory(old, array)):
            self.watched(array)[index] = new

    def call(self, function, *arguments, **keywords):
        result, owner = function(*arguments, **keywords), getattr(function, "__self__", None)
        name = getattr(function, "__name__", "")
        arguments = (owner, *arguments) if isinstance(owner, np.ndarray) else arguments
        first = arguments[0] if arguments else None
        if hasattr(function, "__code__") and function.__code__.co_filename == "<traced>":
            return result
        if function is abs:
            function = np.absolute
        if isinstance(function, np.ufunc):
            self._ufunc(function, arguments[: function.nin], result)
        elif name == "dot":
            self._ufunc(np.matmul if all(map(np.ndim, arguments)) else np.multiply, arguments, result)
        elif name == "where" and len(arguments) == 1:
            self.touch(first)
        elif name in ("outer", "where", "clip"):
            self.spread(arguments, result, {"outer": 1, "where": 0, "clip": 2}[name])
        elif name in _REDUCTIONS and isinstance(first, np.ndarray):
            passes, each, last = _REDUCTIONS[name]
            self.touch(first, passes)
            self.work((first.size * each + np.size(result) * last) * (function not in (min, max)), first, result)
        elif name in ("concatenate", "hstack", "vstack", "stack"):
            for part in first:
                self.touch(part)
        elif name in _COPIES or (name in ("reshape", "ravel") and not np.may_share_memory(first, result)):
            self.spread([first], result, 0)
        elif name == "fill":
            self.touch(first, write=True)
        if "out" in keywords or (isinstance(function, np.ufunc) and len(arguments) > function.nin):
            self.touch(result, write=True)
        return result


def disagreements(report, tracer):
    """Hold a report against a run. The result is what is wrong, and how many numbers were exact, bounds or unknown."""
    pairs = {"flops": (report.flops, tracer.flops)}
    for name in tracer.arrays:
        found = (tracer.counts[name, False], tracer.counts[name, True], len(tracer.elements[name]))
        if (counts := report.arrays.get(name)) is None:
            assert found == (0, 0, 0), f"{name} is missing from the report"
            continue
        claimed = (counts.reads, counts.writes, counts.elements)
        pairs |= {
            f"{name} {what}": pair for what, *pair in zip(("reads", "writes", "elements"), claimed, found, strict=True)
        }
    wrong, kinds = {}, Counter()
    for what, (quantity, number) in pairs.items():
        kinds["unknown" if quantity.value is None else "exact" if quantity.exact else "bound"] += 1
        if quantity.value is not None and (quantity.value != number if quantity.exact else quantity.value < number):
            wrong[what] = (quantity.value, number)
    if report.operations.value is not None and report.operations.value < tracer.operations:
        wrong["operations"] = (report.operations.value, tracer.operations)
    return wrong, kinds
