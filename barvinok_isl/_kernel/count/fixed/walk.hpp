// The number of integer points of a polytope, by cones.
//
// Method. By Brion's theorem (1988) the generating function of the points is the sum of those of the vertex cones.
// ReverseSearch gives the cones, a ConeSum splits each until its index is small, and a Substitution takes the value
// at x = 1 of each part. Those values are fractions with enormous denominators, so they are added modulo primes whose
// product exceeds a proven bound on the count, and the Chinese remainder theorem gives the count itself.
#pragma once
#include <functional>

#include "linear/tableau.hpp"
#include "runtime/share.hpp"

namespace barvinok {

struct ModularCount {
    Int residue;
    Int modulus;  // 0 after an unlucky choice of mu or primes: try the next attempt
    long bases = 0;
    long cones = 0;
};

// The number of integer points with all rows >= 0, or one share of it, modulo a number above it.
// The rows are primitive and of one length, and bound a non-empty polytope; some may be redundant.
// From the second `attempt` on, mu depends on the rows, and from the third the primes do: no input fails them all.
// `spare_primes` widens the modulus, so that a caller can tell when shares do not fit together.
ModularCount count_by_cones(const Rows& rows, int threads, Share share, int attempt, int spare_primes,
                            const std::function<void(long cones)>& report);

// A proven upper bound on the number of integer points. `polytope` holds the rows, labelled by their positions.
Int count_bound(const Rows& rows, Tableau polytope);

}  // namespace barvinok
