// Visits each vertex of the relaxed polytope once, on all cores, in memory that does not grow with their number.
//
// Relax constraint i by eps^i. The polytope becomes simple: each vertex is a basis, d constraints that are tight
// there, and its cone is simplicial. A degenerate vertex falls into several bases, whose normals triangulate its normal
// cone. So any valuation that ignores cones with lines is the sum over the bases, at eps = 0: Brion's formula for
// the integer points, Lawrence's for the volume.
//
// Method: reverse search (Avis and Fukuda, 1992). Take an objective that one basis, the root, alone minimises. From
// any other basis, the simplex method with Bland's rule makes one definite pivot towards the root. These pivots form a
// tree, which is walked backwards from the root, depth first. A basis costs O(d * rows).
#pragma once
#include <functional>

#include "linear/tableau.hpp"
#include "runtime/share.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

class ReverseSearch {
public:
    // With D = basis.denominator(), which is |det| of the tight constraints' coefficients, i < d and 1 <= j <= d:
    //     basis[i][0] / D                   is coordinate i of the vertex,
    //     normals()[basis.column_label(j)]  is tight constraint j, and
    //     basis[i][j] / D                   is coordinate i of edge j, along which that constraint's slack grows by 1.
    // The edges therefore have |det| = 1 / D. `share` matters only where processes split the search.
    // No two calls with the same `worker` overlap, so a visitor keeps one sum for each.
    using Visitor = std::function<void(const Tableau& basis, Share share, int worker)>;

    // The rows, each >= 0, are of one length. They may be redundant, and the polytope flat.
    // Throws std::invalid_argument unless they bound a non-empty polytope.
    explicit ReverseSearch(const Rows& rows);

    const Tableau& root() const { return root_; }
    // The rows, in the order of their labels.
    const Rows& normals() const { return normals_; }
    // `workers` has not run before. The visitor may give it tasks of its own.
    void run(Workers& workers, const Visitor& visit, Share share = {}) const;

private:
    Tableau root_;
    Rows normals_;
};

}  // namespace barvinok
