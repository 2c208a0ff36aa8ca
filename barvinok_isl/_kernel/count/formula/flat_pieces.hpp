// A piece whose cell has equalities joins a neighbour whose polynomial has the same values there.
//
// Ties between chambers leave many such pieces: N^2 for N >= 2, and 1 for N = 1, are N^2 for N >= 1.
#pragma once
#include "formula/piece.hpp"

namespace barvinok {

// The pieces are disjoint and their cells tidy. Those with waves stay as they are.
void absorb_flat_pieces(const Atoms& atoms, std::vector<Piece>& pieces);

}  // namespace barvinok
