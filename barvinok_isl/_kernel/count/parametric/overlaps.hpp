// Which pieces of a long union can meet, by their bounding boxes.
// That takes 2d linear programs for each piece, where testing all pairs would take one for each pair.
#pragma once
#include "parametric/reduction.hpp"

namespace barvinok {

// For each polyhedron, the earlier ones whose boxes meet its own, in the atoms and the first `shared` variables.
std::vector<std::vector<int>> may_overlap(const std::vector<Polyhedron>& polyhedra, std::size_t shared);

}  // namespace barvinok
