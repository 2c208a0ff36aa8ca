// Sums a weight over a parametric polytope without cones: one variable at a time, by Faulhaber's formulas.
//
// The sum of f(x) for lower <= x <= upper is F(floor(upper)) - F(ceil(lower) - 1), where F is an antidifference of f.
// This holds wherever lower <= upper over the rationals, so that row is all that is left of x. A variable with several
// bounds gives one sum for each choice of the tightest two.
//
// The sum of i over 0 <= i <= j <= N is that of j (j + 1)/2 over 0 <= j <= N, which is N (N + 1) (N + 2)/6 for N >= 0.
#pragma once
#include "formula/piece.hpp"
#include "parametric/reduction.hpp"

namespace barvinok {

// The symbols of the polynomial, and the columns of the floors' rows, are the polyhedron's columns and then the floors.
struct Weight {
    SparsePolynomial polynomial;
    std::vector<Atoms::Floor> floors;
};

// Both give nothing if they give up, or if the polyhedron is unbounded; then the atoms are as they were.

// Disjoint pieces. The weight's floors become variables, and the method gives up where the bound of a variable would be
// a floor of other variables. This gives the fewest floors.
std::optional<std::vector<Piece>> sum_directly(Atoms& atoms, Polyhedron polyhedron, const Weight& weight);

// Pieces that may overlap, and add up to the sum. The weight is kept as a table by residues, so any bounds will do. The
// method gives up where a table would pass `most_classes`, or where the choices of bounds are as many.
std::optional<std::vector<Piece>> sum_by_residues(Atoms& atoms, Polyhedron polyhedron, const Weight& weight,
                                                  std::size_t most_classes);

}  // namespace barvinok
