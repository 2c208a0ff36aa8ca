// Lattice reduction (Lenstra, Lenstra and Lovasz, 1982): a basis of short, nearly orthogonal rows.
//
// Subtract from each row the nearest multiples of the rows before it; where that leaves its orthogonal part clearly
// shorter than its predecessor's, exchange the two and go back. {{1, 0}, {100, 1}} becomes {{1, 0}, {0, 1}}.
// Every step is exact and unimodular, so a poor reduction costs time and never changes a count.
#pragma once
#include <cmath>

#include "arithmetic/rows.hpp"

namespace barvinok {

// Reduces `count` independent rows of length `width`, stored one after another. The first `carried` entries of
// each follow the row operations and are not measured. All in integers, by de Weger's variant (Cohen, 1993, 2.6.7).
void reduce_basis(Int* rows, int count, int width, int carried);

// The same for rows with nothing carried, but shorter: with Schnorr and Euchner's deep insertions, where words suffice.
void reduce_basis_deeply(Int* rows, int count, int width);

// In floating point, a row counts as reduced up to this coefficient: 1/2, with room so that rounding cannot cycle.
constexpr double SIZE_REDUCED = 0.51;

// Adding 1.5 * 2^52 pushes the fraction out of a double. That is quicker than a call of nearbyint.
inline double nearest_integer(double x) { return std::fabs(x) < 0x1p51 ? (x + 0x1.8p52) - 0x1.8p52 : x; }

}  // namespace barvinok
