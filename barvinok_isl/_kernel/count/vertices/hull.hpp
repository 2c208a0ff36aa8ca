// From the constraints of a cone to its generators; and by duality from the vertices of a polytope to its facets.
//
// Method: double description (Motzkin et al., 1953; Fukuda and Prodon, 1996). Start with the whole space and add one
// constraint at a time. The rays that break it go, and each edge from a ray that stays to one that goes gives a new ray
// where it crosses the constraint. Two rays share an edge if no third is tight on all that both are tight on.
// Adding x >= y to the quadrant drops (0, 1), and its edge to (1, 0) gives (1, 1).
#pragma once
#include <optional>

#include "arithmetic/rows.hpp"
#include "vertices/index_set.hpp"

namespace barvinok {

struct Generators {
    Rows rays;   // primitive, sorted, and extreme modulo the lines
    Rows lines;  // a basis
};

// Of the cone with inequalities . x >= 0 and equations . x = 0, whose rows all have `width` entries.
// Nothing if more than `most_rays` rays arise on the way.
std::optional<Generators> cone_generators(Rows inequalities, const Rows& equations, int width, std::size_t most_rays);

// For each of the `vectors`, the positions of the rows that are zero on it.
std::vector<IndexSet> incidences(const Rows& vectors, const Rows& rows);

// The positions of the sets that have at least `fewest` members and lie in no other; of equal ones, the first.
// Among the incidences of points with facets, these are the vertices.
std::vector<int> maximal_sets(const std::vector<IndexSet>& sets, int fewest);

}  // namespace barvinok
