"""Code written for an islpy built with barvinok runs on the stock wheel after one call."""

import islpy as isl

import barvinok_isl as bi

bi.install()

statements = isl.UnionSet("[N] -> { Scale[k, i] : 0 <= k < i < N; Update[k, i, j] : 0 <= k < i < N and k < j < N }")
flops = isl.UnionPwQPolynomial("{ Scale[k, i] -> 1; Update[k, i, j] -> 2 }")
print("executions in an LU factorisation:", statements.card())
print("floating-point operations:", statements.apply_union_pw_qpolynomial(flops))

readers = isl.Map("[N] -> { A[k, j] -> Update[k, i, j] : 0 <= k < i < N and k < j < N }")
print("reads of each entry of a pivot row:", readers.card())
