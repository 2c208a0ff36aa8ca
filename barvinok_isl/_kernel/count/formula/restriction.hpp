// Shorter polynomials that have the same values on a cell.
//
// An atom that is affine in earlier ones on the cell is replaced. And floors can cancel, as in
// floor(n/3) + floor((n + 1)/3) + floor((n + 2)/3) = n. A floor is (e - r) / g, where r is the remainder of e modulo g;
// some floors cancel when the polynomial is the same for every tuple of remainders that they can have together.
#pragma once
#include "formula/sparse_polynomial.hpp"
#include "parametric/cells.hpp"

namespace barvinok {

// The cell is tidy, and the symbols of the polynomial are atoms.
SparsePolynomial restricted(const Atoms& atoms, const Cell& cell, SparsePolynomial polynomial);

}  // namespace barvinok
