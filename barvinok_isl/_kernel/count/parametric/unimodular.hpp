// Signed decomposition all the way to unimodular cones, with explicit rays: what a formula needs.
#pragma once
#include "arithmetic/rows.hpp"

namespace barvinok {

// apex + the cone of the rays; normal j is 1 on ray j and 0 on the others, and facet j is left out if open[j].
struct UnimodularCone {
    int sign;
    Rows rays, normals;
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

class ToddTable {
public:
    explicit ToddTable(int d);
    ToddPolynomial polynomial(const Row& weights) const;

private:
    int d_;
    Int base_ = 1, denominator_;  // the moments of degree 2k are integers once multiplied by base^k
    Rows binomials_;
    Row cumulants_;  // of x / sinh x, by half the degree
};

}  // namespace barvinok
