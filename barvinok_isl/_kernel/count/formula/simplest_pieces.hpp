// A sum of products as few, short, disjoint pieces.
//
// Each product is cut into the chambers of its factors. The cells of all products are laid over one another, and
// neighbours with equal values are joined. Each value is then simplified on its cell, and a cell with equalities joins
// a neighbour whose polynomial has the same values on it.
#pragma once
#include "formula/products.hpp"

namespace barvinok {

// A polynomial, which is not zero, and the cells on which it holds.
struct FinalPiece {
    std::vector<Cell> cells;
    SparsePolynomial polynomial;
};

// How the cones of the factors become functions; see chamber_values.hpp.
enum class ChamberRoute { cheaper, by_floors, by_residues };

// The products are decomposed. Those with a number in `cofactors` are multiplied by these disjoint pieces first.
// The floors of the result join the atoms, which are the products' or a copy.
std::vector<FinalPiece> simplest_pieces(Atoms& atoms, const std::vector<Product>& products,
                                        const std::map<std::size_t, std::vector<Piece>>& cofactors, ChamberRoute route);

}  // namespace barvinok
