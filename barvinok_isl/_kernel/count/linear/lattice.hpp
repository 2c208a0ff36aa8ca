// Lattice reduction (Lenstra, Lenstra and Lovasz) and the short vector of Barvinok's signed decomposition.
#pragma once
#include "arithmetic/rows.hpp"

namespace barvinok {

// Reduces `count` independent rows of length `width`, stored one after another. The first `carried` entries of
// each follow the row operations and are not measured. Exact, by de Weger's integral variant.
void reduce_basis(Int* rows, int count, int width, int carried);

// The same for rows with nothing carried, but shorter: with Schnorr and Euchner's deep insertions, where words suffice.
void reduce_basis_deeply(Int* rows, int count, int width);

// A cone of dimension d and index D is known here by its lattice: d rows of d + 1 entries. Entries 1 to d are D
// times the coordinates, in the cone's generators, of a basis of Z^d; entry 0 is carried along, and counts modulo D.
//
// Reduces the rows, and writes to `chosen` a vector of the lattice that makes cheap subcones: its entries 1 to d
// lie in [-D/2, D/2] and one is positive; entry 0 lies in (-D, 0].
void choose_short_vector(Int* rows, int d, const Int& index, Int* chosen);

// The same in machine words, guided by floating point. False, with the lattice intact, when words do not suffice.
class WordReducer {
public:
    static constexpr int BITS = 58;  // the most that an index or an entry may have
    explicit WordReducer(int d) : d_(d), real_(d * d), gram_(d * d), mu_(d * d), inverse_norm_(d) {}
    bool choose_short_vector(Word* rows, Word index, Word* chosen);

private:
    bool reduce(Word* rows, Word index);
    void orthogonalise(int k);
    int d_;
    std::vector<double> real_, gram_, mu_, inverse_norm_;
};

}  // namespace barvinok
