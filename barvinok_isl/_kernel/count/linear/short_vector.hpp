// The short vector of Barvinok's (1994) signed decomposition.
//
// A cone of dimension d and index D is known here by its lattice: d rows of d + 1 entries. Entries 1 to d are D
// times the coordinates, in the cone's generators, of a basis of Z^d; entry 0 is carried along, and counts modulo D.
// Putting a vector u of this lattice in the place of generator j gives a cone of index |u_j|. By Minkowski's theorem
// there is a u with every |u_j| <= D^((d-1)/d), and lattice reduction finds one nearly as short.
//
// The generators (1, 0) and (2, 5) have index 5 and the lattice {(5, 0), (-2, 1)}. The vector (-2, 1), which is the
// point (0, 1), gives cones of index 2 and 1.
#pragma once
#include "arithmetic/rows.hpp"

namespace barvinok {

// Reduces the rows of a cone with D > 1, and writes to `chosen` a vector of the lattice that makes cheap subcones:
// its entries 1 to d lie in [-D/2, D/2] and one is positive; entry 0 lies in (-D, 0].
void choose_short_vector(Int* rows, int d, const Int& index, Int* chosen);

// The same in machine words, guided by floating point. False, with the lattice intact, when words do not suffice.
class WordReducer {
public:
    // The most that an index or an entry may have. It leaves room for sums of a few entries.
    static constexpr int BITS = 58;
    explicit WordReducer(int d) : d_(d), real_(d * d), gram_(d * d), mu_(d * d), inverse_norm_(d) {}
    bool choose_short_vector(Word* rows, Word index, Word* chosen);

private:
    bool reduce(Word* rows, Word index);
    void orthogonalise(int k);

    int d_;
    std::vector<double> real_;  // the rows, without entry 0
    std::vector<double> gram_;  // row k . the orthogonal part of row j
    std::vector<double> mu_;    // the same, over that part's squared length
    std::vector<double> inverse_norm_;
};

}  // namespace barvinok
