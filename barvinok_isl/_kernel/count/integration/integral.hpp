// The exact integral of a polynomial over a polytope, by either sum of integrand.hpp, on all cores.
//
// Bases suit a polytope with fewer facets than vertices: a cube has 2^d of them, and d! simplices.
// Simplices suit the others: a cross-polytope has 2^(d - 1) of them, and about 2 d! bases.
#pragma once
#include <atomic>

#include "integration/integrand.hpp"

namespace barvinok {

// The rows, each >= 0, bound a non-empty polytope of one dimension or more; they may be redundant, and it may be flat.
// Its bases are walked twice: for the denominators of the vertices, and for the sum. `terms` counts those of the sum.
Ratio integrate_by_bases(const Rows& rows, const Monomials& polynomial, int threads, std::atomic<long>& terms);

// The polytope has full dimension, exactly these `vertices` (q, p), and its facets among the `rows`.
// Method: the pulling triangulation (Bueler, Enge and Fukuda, 2000, after Cohen and Hickey). A face is the union of the
// pyramids from its first vertex over those of its own facets that miss that vertex.
Ratio integrate_by_simplices(const Rows& vertices, const Rows& rows, const Monomials& polynomial, int threads,
                             std::atomic<long>& terms);

}  // namespace barvinok
