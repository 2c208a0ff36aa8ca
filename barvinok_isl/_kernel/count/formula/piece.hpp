// What the routes to a formula give: a function that holds on one cell of the parameters.
#pragma once
#include "formula/harmonics.hpp"
#include "parametric/cells.hpp"

namespace barvinok {

struct Piece {
    Cell cell;
    Harmonics value;
};

// The product of two functions that are zero outside their disjoint pieces. The cells are tidy.
std::vector<Piece> product_of(Atoms& atoms, const std::vector<Piece>& left, const std::vector<Piece>& right);

}  // namespace barvinok
