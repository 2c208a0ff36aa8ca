// The image of a polyhedron P under a projection, without eliminating anything: keep of each point's preimages the
// lexicographically least. This works with parameters, and brings no new floor.
//
// Two preimages of one point differ by a *step* in the hidden variables, which changes no row by more than that row
// can vary. Where these bounds leave only the step 0, the projection is one to one, and P itself is the answer.
// Otherwise a preimage e is the least unless e - g is in P for a positive step g. A step that is the sum of two others,
// which move every row the same way as it does, need not be tried: both lead from e into P too, and one is positive.
// What is left is part of a Graver basis (Graver, Mathematical Programming 9, 1975), and the answer is
//
//     P minus the union of P + g, cut into disjoint polyhedra.
//
// For a = i + j with 0 <= i, j < 9, the one step is (1, -1), and the least preimages have i = 0 or j = 8.
// A union is taken by inclusion and exclusion, since an intersection of images is again an image.
#pragma once
#include "parametric/reduction.hpp"

namespace barvinok {

using SignedPolyhedra = std::vector<std::pair<int, Polyhedron>>;

// Polyhedra over the same atoms whose points, with these signs, cover each point of the image once. The image is that
// of the union of `pieces` in the atoms and the first `visible` variables. Nothing if the steps are infinitely many or
// too many to list, or if more than `most` polyhedra are needed.
// Precondition: the atoms are parameters, and the pieces have the same ones.
std::optional<SignedPolyhedra> least_preimages(const std::vector<Polyhedron>& pieces, std::size_t visible,
                                               std::size_t most);

}  // namespace barvinok
