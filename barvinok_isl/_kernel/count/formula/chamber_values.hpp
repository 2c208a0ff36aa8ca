// The count of a parametric polytope on each of its chambers, from its guarded cones, in two ways.
//
// A unimodular cone in d dimensions contributes a polynomial of degree d in y, which is linear in the floors of its
// apex. Multiplying that out is short for a few cones, whatever their periods. Thousands of cones give far more terms
// than the count needs, since nearly all cancel. But the apexes of one basis all move with its vertex v: y is
// 2 mu . v plus a number that depends only on v modulo the lattice. So if the indices are small, each basis is a table
// of polynomials in mu . v; and its waves, which do cancel, are added instead.
#pragma once
#include "formula/piece.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {

// The cones must have been decomposed with these atoms.
std::vector<Piece> chamber_values_by_floors(const Atoms& atoms, const GuardedCones& cones);
// Nothing if the bases have more than `most_classes` classes of vertices in all.
std::optional<std::vector<Piece>> chamber_values_by_residues(const Atoms& atoms, const GuardedCones& cones,
                                                             std::size_t most_classes);

std::size_t number_of_cones(const GuardedCones& cones);

}  // namespace barvinok
