// Guesses at the integer forms that vary least over an intersection of slabs.
//
// Scale each slab to width 1, and reduce the basis of the lattice in the resulting norm (Lenstra, Lenstra and Lovasz).
// A late basis vector that is long after orthogonalisation crosses the whole body in one step, so its coordinate takes
// few values: the idea of Lenstra's algorithm for integer programs (Mathematics of Operations Research 8, 1983).
// Floating point does all of this, so the forms are proposals for the caller to check.
#pragma once
#include "arithmetic/rows.hpp"

namespace barvinok {

// 0 <= row <= width
struct Slab {
    const Row* row;
    Int width;
};

// Forms without a constant, the thinnest first. None if the numbers are too long for doubles.
// Precondition: there is a slab, and the rows are of one length.
Rows thin_directions(const std::vector<Slab>& slabs);

}  // namespace barvinok
