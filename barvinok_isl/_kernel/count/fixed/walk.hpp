// Brion's theorem on the relaxed polytope, whose vertices are listed by reverse search (Avis and Fukuda).
#pragma once
#include <functional>

#include "runtime/share.hpp"
#include "linear/tableau.hpp"

namespace barvinok {

struct ModularCount {
    Int residue, modulus;  // the modulus is 0 after an unlucky choice of mu or primes: try the next attempt
    long bases = 0, cones = 0;
};

// The number of integer points with all rows >= 0, or one share of it, modulo a number above it.
// The rows are primitive and of one length, and bound a non-empty polytope.
// `spare_primes` widens the modulus, so that a caller can tell when shares do not fit together.
ModularCount count_by_cones(const Rows& rows, int threads, Share share, int attempt, int spare_primes,
                            const std::function<void(long cones)>& report);

// A proven upper bound on the number of integer points.
Int count_bound(const Rows& rows, Tableau polytope);

}  // namespace barvinok
