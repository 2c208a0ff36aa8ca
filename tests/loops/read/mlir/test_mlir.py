"""The MLIR front end, against Python twins of the same loops."""

import pytest
from support.model_runs import accesses_in_order, flops
from support.random_mlir import RandomMlir

from barvinok_isl import InputError, ParseError, count, loops, read

HEAD = """\
func.func @f(%n: index, %A: memref<6x8xf32>, %x: memref<48xf64>, %k: memref<?xindex>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %v = arith.constant 1.5 : f64
"""
STORE = "memref.store %v, %x[{}] : memref<48xf64>"


def nest_of(body, after="", **keywords):
    return loops.from_mlir_source(HEAD + body.replace("|", "\n") + "\nreturn\n}\n" + after, "k.mlir", **keywords)


def written(nest, n=7):
    return [index if index[1:] else index[0] for _, index, write in accesses_in_order(nest, {"n": n}) if write]


@pytest.mark.parametrize("seed", range(8))
def test_random_functions_make_the_accesses_of_their_twins_in_order(seed):
    program = RandomMlir(seed)
    nest = loops.from_mlir_source(program.text, params={"n": 5} if seed % 2 else None)
    assert (accesses_in_order(nest, {"n": 5}), flops(nest, {"n": 5})) == program.run(5)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("%j = arith.subi %i, %c3 : index|%q = arith.divsi %j, %c3 : index|%r = arith.addi %q, %c1 : index",
         [int((i - 3) / 3) + 1 for i in range(7)]),
        ("%j = arith.subi %c3, %i : index|%q = arith.remsi %j, %c3 : index|%r = arith.addi %q, %c3 : index",
         [3, 5, 4, 3, 2, 1, 3]),
        ("%c = arith.cmpi ult, %i, %c3 : index|%r = arith.select %c, %i, %n : index", [0, 1, 2, 7, 7, 7, 7]),
        ('%c = cmpi "sge", %i, %c3 : index|%r = select %c, %c3, %i : index', [0, 1, 2, 3, 3, 3, 3]),
        ("%t = arith.constant 255 : i8|%e = arith.index_cast %t : i8 to index|%r = arith.subi %i, %e : index",
         [1, 2, 3, 4, 5, 6, 7]),
        ("%t = arith.constant -1 : i1|%f = arith.constant false|%c = arith.cmpi slt, %t, %f : i1|"
         "%r = arith.select %c, %i, %n : index", [0, 1, 2, 3, 4, 5, 6]),
        ("%r = scf.for %j = %c1 to %i step %c3 iter_args(%h = %c1) -> index {|%e = arith.addi %h, %c3 : index|"
         "scf.yield %e : index|}", [1, 1, 4, 4, 4, 7, 7]),
        ("%j = index.shl %i, %c1|%r = index.mins %j, %n", [0, 2, 4, 6, 7, 7, 7]),
        ("%d:2 = affine.delinearize_index %i into (%n, %c3) : index, index|%r = arith.muli %d#0, %c3 : index",
         [0, 0, 0, 3, 3, 3, 6]),
        ("%r = affine.max affine_map<(d0)[s0] -> (d0, s0 - d0)>(%i)[%n]", [7, 6, 5, 4, 4, 5, 6]),
        ("%c = arith.cmpi eq, %i, %c1 : index|%r = scf.if %c -> index { scf.yield %n : index }"
         "else { scf.yield %i : index }",
         [0, 7, 2, 3, 4, 5, 6]),
    ],
)  # fmt: skip
def test_arithmetic_on_indices_is_followed_and_not_counted(body, expected):
    nest = nest_of(f"scf.for %i = %c0 to %n step %c1 {{|{body}|{STORE.format('%r')}|}}")
    assert written(nest) == expected
    assert loops.analyze(nest, {"n": 7}).operations.value == 0


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("affine.parallel (%j, %i) = (0, max(1, %n - 2)) to (2, min(symbol(%n), 9)) step (1, 1) { @ }", [5, 6] * 2),
        ("scf.parallel (%i) = (%c1) to (%n) step (%c3) { @ scf.reduce }", [1, 4]),
        ("scf.forall (%i) in (%c3) { @ }", [0, 1, 2]),
        ("loop.for %i = %c3 to %n step %c3 { @ }", [3, 6]),
        ("%e = affine.for %j = -1 to 2 iter_args(%i = %c1) -> index { @|%s = arith.addi %i, %c3 : index|"
         "affine.yield %s : index }", [1, 4, 7]),
        ('"scf.for"(%c1, %n, %c3) ({|^bb0(%i: index loc("k":1:2)):|@|"scf.yield"() : () -> ()|}) : '
         "(index, index, index) -> () loc(unknown)", [1, 4]),
        ('"affine.for"(%n) ({|^bb0(%i: index):|@|}) {lower_bound = affine_map<() -> (2)>, step = 2 : index, '
         "upper_bound = affine_map<()[s0] -> (s0)>} : (index) -> ()", [2, 4, 6]),
        ('"affine.parallel"(%n) <{lowerBoundsGroups = dense<1> : tensor<1xi32>, '
         'lowerBoundsMap = affine_map<() -> (1)>, '
         "reductions = [], steps = [2], upperBoundsGroups = dense<2> : tensor<1xi32>, "
         "upperBoundsMap = affine_map<()[s0] -> (s0, 5)>}> ({|^bb0(%i: index):|@|}) : (index) -> ()", [1, 3]),
    ],
)  # fmt: skip
def test_kinds_of_loops(loop, expected):
    assert written(nest_of(loop.replace("@", STORE.format("%i")))) == expected


@pytest.mark.parametrize(
    ("view", "shape", "expected"),
    [
        ("memref.subview %A[%c1, 2] [1, 3] [1, 2] : memref<6x8xf32> to", "3", [(1, 2), (1, 4), (1, 6)]),
        ("memref.subview %A[1, %n] [3, 1] [2, 1] : memref<6x8xf32> to", "3", [(1, 7), (3, 7), (5, 7)]),
        ("memref.collapse_shape %A [[0, 1]] : memref<6x8xf32> into", "48", [(0, 0), (0, 1), (0, 2)]),
        ("memref.reinterpret_cast %A to offset: [7], sizes: [3], strides: [5] : memref<6x8xf32> to", "3",
         [(0, 7), (1, 4), (2, 1)]),
    ],
)  # fmt: skip
def test_an_access_through_a_view_is_one_to_its_array(view, shape, expected):
    store = f"affine.store %v, %w[%i] : memref<{shape}xf32>"
    nest = nest_of(f"%w = {view} memref<{shape}xf32>|affine.for %i = 0 to 3 {{ {store} }}")
    assert (written(nest), list(nest.arrays)) == (expected, ["A"])


def test_vectors_count_by_the_lane_and_transfers_stop_at_the_edge():
    nest = nest_of(
        "affine.for %i = 0 to 8 step 3 {|%w = vector.transfer_read %A[%c1, %i], %v : memref<6x8xf32>, vector<3xf32>|"
        "%p = vector.fma %w, %w, %w : vector<3xf32>|"
        "vector.transfer_write %p, %A[%c0, %i] : vector<3xf32>, memref<6x8xf32>|}"
    )
    assert (written(nest), flops(nest)) == ([(0, j) for j in range(8)], 18)


def test_calls_are_followed_and_the_caller_is_chosen():
    callee = "func.func private @g(%m: index, %x: memref<48xf64>, %v: f64)"
    callee += f"{{ affine.for %j = 0 to %m {{ {STORE} }} return }}"
    call = "affine.for %i = 0 to 4 { func.call @g(%i, %x, %v) : (index, memref<48xf64>, f64) -> () }"
    assert written(nest_of(call, callee.replace("[{}]", "[%j]"))) == [0, 0, 1, 0, 1, 2]


def test_a_product_of_parameters_bounds_a_loop():
    body = "%e = memref.dim %k, %c0 : memref<?xindex>|%m = arith.muli %n, %e : index|"
    body += f"affine.for %i = 0 to %m {{ {STORE} }}"
    values = {"n": 3, "k_shape_0": 5}
    for known in (None, values):
        assert loops.analyze(nest_of(body.replace("[{}]", "[%i]"), params=known), values).executions.value == 15


def test_data_give_bounds_and_leave_the_rest_exact():
    load = "affine.for %i = 0 to %n {|%j = affine.load %k[%i] : memref<?xindex>|"
    indirect, guarded, looped = (
        loops.analyze(nest_of(load + rest + "|}"), {"n": 100}).arrays
        for rest in (
            STORE.format("%j"),
            f"%c = arith.cmpi sgt, %j, %c0 : index|scf.if %c {{ {STORE.format('%c0')} }}",
            f"scf.for %t = %c0 to %j step %c1 {{ {STORE.format('%t')} }}",
        )
    )
    assert {(each["k"].reads.value, each["k"].reads.exact) for each in (indirect, guarded, looped)} == {(100, True)}
    assert (indirect["x"].writes.value, indirect["x"].writes.exact) == (100, True)
    assert (indirect["x"].elements.value, indirect["x"].elements.exact) == (48, False)
    assert (guarded["x"].writes.value, guarded["x"].writes.exact) == (100, False)
    assert looped["x"].writes.value is None


def test_what_is_not_understood_spoils_only_what_it_touches():
    odd = 'func.func @odd() { my.thing <1, "}"> {a = [1]} with { my.end } cf.br ^next ^next: return }'
    nest = nest_of(
        f"linalg.fill ins(%v : f32) outs(%A : memref<6x8xf32>)|affine.for %i = 0 to 4 {{ {STORE.format('%i')} }}", odd
    )
    report = loops.analyze(nest)
    assert (report.arrays["x"].writes.value, report.arrays["A"].writes.value, report.operations.value) == (
        4,
        None,
        None,
    )
    assert "linalg.fill on line 6" in report.operations.note


def test_sizes_rows_and_dependences_through_registers():
    nest = loops.from_mlir("examples/triangle.mlir", params={"L_shape_1": 10})
    assert (nest.arrays["L"].shape[1], nest.arrays["L"].element_size) == (10, 4)
    # Each term follows the one before or the start of its row, and each store the last term.
    assert loops.analyze(nest, {"n": 10}, budget=None).flow_dependences.value == 55 + 10


@pytest.mark.parametrize(
    ("body", "line", "reason"),
    [
        ("affine.for %i = 0 to %m { }", 6, "%m is not defined"),
        ("affine.for %i = 0 to #missing(%n) { }", 6, "map or set is not defined"),
        ("affine.for %i = 0 { }", 6, "lower to upper"),
        ("scf.for %i = %c0 to %n step %c0 { }", 6, "step is not positive"),
        ("scf.while (%i = %c0) : (index) -> () { scf.yield }", 6, "two regions"),
        ("|%a = affine.load %A[0] : memref<6x8xf32>", 7, "1 subscripts for a memref of rank 2"),
        ("%a = affine.load %A[0, 0) : memref<6x8xf32>", 6, "closes no bracket"),
        ("cf.br ^next|^next:", 6, "branches between blocks"),
    ],
)
def test_bad_input_is_refused_with_its_line(body, line, reason):
    with pytest.raises(ParseError, match=reason) as refusal:
        nest_of(body)
    assert (refusal.value.source, refusal.value.line) == ("k.mlir", line)


def test_choice_of_function():
    one = "func @{}() {{ affine.for %i = 0 to {} {{ %a = alloc() : memref<f32> "
    one += "%b = load %a[] : memref<f32> store %b, %a[] : memref<f32> }} return }}"
    text = "#place = loc(unknown)\nmodule {\n" + one.format("f", 2) + one.format("g", 3) + "} loc(#place)"
    assert loops.analyze(loops.from_mlir_source(text, function="g")).executions.value == 3
    with pytest.raises(ParseError, match="function=: f, g"):
        loops.from_mlir_source(text)
    with pytest.raises(InputError, match="no function h; it defines: f, g"):
        loops.from_mlir_source(text, function="h")


def while_loop(condition, step="%c3"):
    """From 1 by `step`, and then a store at the index where it stopped."""
    return (
        f"%end = scf.while (%h = %c1) : (index) -> index {{|{condition}|scf.condition(%c) %h : index|}} do {{|"
        f"^bb0(%i: index):|{STORE.format('%i')}|%next = arith.addi %i, {step} : index|scf.yield %next : index|}}|"
        + STORE.format("%end")
    )


@pytest.mark.parametrize("n", [-1, 1, 2, 7, 8])
def test_a_counted_while_loop_is_exact(n):
    indices = list(range(1, n, 3))
    assert written(nest_of(while_loop("%c = arith.cmpi slt, %h, %n : index")), n) == [*indices, 1 + 3 * len(indices)]


def test_a_while_loop_in_generic_syntax_that_works_before_its_test():
    loop = '"scf.while"(%n) ({|^bb0(%i: index):|@|%j = arith.subi %i, %c3 : index|'
    loop += '%c = arith.cmpi sgt, %j, %c0 : index|"scf.condition"(%c, %j) : (i1, index) -> ()|}, {|^bb0(%h: index):|'
    loop += '"scf.yield"(%h) : (index) -> ()|}) : (index) -> index'
    assert written(nest_of(loop.replace("@", STORE.format("%i")))) == [7, 4, 1]


def test_while_loops_that_are_not_counted_give_bounds_or_nothing():
    def writes(*parts):
        found = loops.analyze(nest_of(while_loop(*parts)), {"n": 8}).arrays["x"].writes
        return found.value, found.value is not None and found.exact

    on_data = "%e = memref.load %k[%h] : memref<?xindex>|%d = arith.cmpi ne, %e, %c0 : index|"
    assert writes(on_data + "%b = arith.cmpi slt, %h, %n : index|%c = arith.andi %b, %d : i1") == (4, False)
    assert writes(on_data + "%c = arith.andi %d, %d : i1") == (None, False)
    assert writes("%c = arith.cmpi slt, %h, %n : index", "%i") == (None, False)
    assert writes("%c = arith.cmpi ne, %h, %n : index", "%c1") == (8, True)


def test_values_given_to_the_report_make_steps_and_quotients_exact():
    body = "%s = memref.dim %k, %c0 : memref<?xindex>|scf.for %i = %c1 to %n step %s {|%j = arith.remui %i, %s : index|"
    nest = nest_of(body + STORE.format("%j") + "|}")
    assert loops.analyze(nest).executions.exact
    counts = loops.analyze(nest, {"n": 11, "k_shape_0": 3}).arrays["x"]
    assert (counts.writes.value, counts.elements.value, counts.elements.exact) == (4, 1, True)


@pytest.mark.parametrize(
    "view",
    [
        "memref.transpose %A (i, j) -> (j, i) : memref<6x8xf32> to @",
        '"memref.transpose"(%A) <{permutation = affine_map<(d0, d1) -> (d1, d0)>}> : (memref<6x8xf32>) -> @',
    ],
)
def test_transposed_views(view):
    body = f"%w = {view}|affine.for %i = 6 to 8 {{ affine.store %v, %w[%i, 1] : @ }}"
    assert written(nest_of(body.replace("@", "memref<8x6xf32, strided<[1, 8]>>"))) == [(1, 6), (1, 7)]


def test_the_instances_read_with_values_are_counted_with_them():
    values = {"n": 10}
    assert count(read("examples/triangle.mlir", params=values), values) == 75
