// A sum of products as few, short, disjoint pieces.
//
// Each product is cut into the chambers of its factors. The cells of all products are laid over one another, and
// neighbours with equal values are joined. Each value is then simplified on its cell, and a cell with equalities joins
// a neighbour whose polynomial has the same values on it.
#pragma once
#include "formula/piece.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {

// The product of a function, which is zero outside some disjoint pieces, and of lengths and counts of polytopes.
// The cells are tidy, and the cones decomposed.
struct Product {
    std::vector<Piece> scale;
    Rows lengths;
    std::vector<const GuardedCones*> factors;
};

// A polynomial, which is not zero, and the cells on which it holds.
struct FinalPiece {
    std::vector<Cell> cells;
    SparsePolynomial polynomial;
};

// How the cones of the factors become functions; see chamber_values.hpp.
enum class ChamberRoute { cheaper, by_floors, by_residues };

// The floors of the result join the atoms.
std::vector<FinalPiece> simplest_pieces(Atoms& atoms, std::vector<Product> products, ChamberRoute route);

}  // namespace barvinok
