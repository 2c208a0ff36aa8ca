// A count or a sum as a sum of products over shared atoms. It is evaluated as it is, with no chambers.
//
// A reduced polyhedron gives one product: a number on its context, the lengths of its intervals, and the counts of its
// other factors. [N, M] -> { [i, j, k] : 0 <= j <= i < N and 0 <= k < M } is 1 where N, M >= 1, times the length M,
// times the count of a triangle.
#pragma once
#include "formula/piece.hpp"
#include "parametric/guarded.hpp"

namespace barvinok {

// The factors after the first are valid only where `scale` is not zero.
struct Product {
    std::vector<Piece> scale;  // disjoint, with tidy cells
    Rows lengths;
    std::vector<GuardedCones> polytopes;

    // As a numerator and a denominator. The polytopes are decomposed, and the point has every atom.
    std::pair<Int, Int> value_at(Entries point) const;
};

class Products {
public:
    explicit Products(int parameters) : atoms(parameters) {}

    // Adds `number` times the lengths times the counts of the factors, on the context. The factors without parameters
    // are left out and returned: the caller has many ways to count them, and multiplies the last product by that.
    std::vector<Factor> add(Cell context, Int number, Rows lengths, std::vector<Factor> factors);
    // The same for a multiple of a polyhedron's count. Nothing, and no product, if the polyhedron is unbounded.
    std::optional<std::vector<Factor>> add_count(Polyhedron polyhedron, const Int& multiplicity);

    // Comes after the last addition, since the many floors of cones would widen every later row.
    void decompose();

    Atoms atoms;
    std::vector<Product> products;
    int summed_directly = 0;  // factors that needed no cones
};

}  // namespace barvinok
