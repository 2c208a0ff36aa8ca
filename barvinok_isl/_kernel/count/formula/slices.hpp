// Writes a piece's waves as floors, after cutting the piece into slices where that is shorter.
//
// A wave of 5 M + 7 N modulo 210 takes up to 209 floors. On a cell where N is 1 or 2, it is two waves in M alone, of
// 42 residues; on a cell of three points, it is three numbers.
#pragma once
#include "formula/piece.hpp"

namespace barvinok {

// Disjoint pieces without waves, whose cells make up the piece's own, which is tidy. Their floors join the atoms.
std::vector<Piece> without_waves(Atoms& atoms, Piece piece);

}  // namespace barvinok
