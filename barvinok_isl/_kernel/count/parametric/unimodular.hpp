// Signed decomposition all the way to unimodular cones, with explicit rays: what a formula needs.
//
// Method: Barvinok's (1994), as in fixed/decomposition.hpp, which explains the dual and the half-open primal variant.
// The parts do not depend on the apex, so one decomposition serves all values of the parameters.
#pragma once
#include "arithmetic/rows.hpp"

namespace barvinok {

// apex + the cone of the rays; normal j is 1 on ray j and 0 on the others, and facet j is left out if open[j].
struct UnimodularCone {
    int sign;
    Rows rays;
    Rows normals;
    std::vector<bool> open;
};

// `normals` are the facets of a simplicial cone, and normal i . ray j = index if i = j, else 0.
std::vector<UnimodularCone> unimodular_cones(Rows normals, Rows rays, Int index);

// The constant term of exp(s e) / prod (1 - exp(s w_j)), as a polynomial in y = 2 e - sum w_j:
// (coefficient 0 * y^d + coefficient 1 * y^(d - 2) + ...) / denominator.
struct ToddPolynomial {
    Row coefficients;
    Int denominator;
};

// 1 / (1 - exp(x)) = -exp(-x/2) / x * (x/2) / sinh(x/2). So the constant term is the coefficient of t^d in
//
//     exp(t y) * prod (t w_j / sinh(t w_j)) / ((-2)^d * prod w_j),       where t = s / 2.
//
// The product is even in t. It is the moment series of a sum of independent variables, whose cumulants add up, and
// cumulants and moments give each other by a recurrence with binomial coefficients: O(d^2) operations in integers.
class ToddTable {
public:
    explicit ToddTable(int d);
    // For d weights, none of them zero.
    ToddPolynomial polynomial(const Row& weights) const;

private:
    int d_;
    Int base_ = 1;  // the moments of degree 2k are integers once multiplied by base^k
    Int denominator_;
    Rows binomials_;
    Row cumulants_;  // of x / sinh x, by half the degree
};

}  // namespace barvinok
