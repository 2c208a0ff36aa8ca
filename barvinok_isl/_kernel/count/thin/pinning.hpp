// What thin slabs, such as the two rows that define a floor, say about the integer points of a polyhedron.
#pragma once
#include "parametric/reduction.hpp"

namespace barvinok {

// The polyhedron with equalities that hold at all its integer points though not at all its rational ones, or nothing
// if none is found. In a tile 20 k <= t < 20 k + 20, the floor q of t / 20 has -1 < q - k < 1, so q = k.
// thin_directions() proposes the forms, and two exact linear programs prove each.
// Precondition: the atoms are parameters, which are integers too.
std::optional<Polyhedron> with_hidden_equalities(const Polyhedron& polyhedron);

// Whether each variable after the first `visible` is plainly a function of those and the atoms: one after another,
// each is left at most one value by an equality or a slab. Then the polyhedron has as many points as its image.
bool hidden_are_pinned(const Polyhedron& polyhedron, std::size_t visible);

}  // namespace barvinok
