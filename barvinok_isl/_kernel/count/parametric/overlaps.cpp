#include "parametric/overlaps.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// The greatest integer value of each coordinate, and of its negative, where there is one.
using Box = std::vector<std::optional<Int>>;

Box box_of(const Polyhedron& polyhedron, std::size_t shared) {
    assert(shared <= polyhedron.dimension);
    Box box(2 * (polyhedron.first_variable - 1 + shared));
    Tableau tableau(polyhedron.first_variable - 1 + polyhedron.dimension);
    if (!tableau.add_all(polyhedron.as_inequalities()))
        return box;
    for (std::size_t side = 0; side < box.size(); ++side) {
        Row axis(side / 2 + 2);
        axis.back() = side % 2 ? -1 : 1;
        if (auto highest = tableau.maximum(axis))
            box[side] = highest->floor();
    }
    return box;
}

bool meet(const Box& a, const Box& b) {
    assert(a.size() == b.size());
    for (std::size_t side = 0; side < a.size(); ++side)
        if (a[side] && b[side ^ 1] && *a[side] + *b[side ^ 1] < 0)
            return false;
    return true;
}

}  // namespace

std::vector<std::vector<int>> may_overlap(const std::vector<Polyhedron>& polyhedra, std::size_t shared) {
    std::vector<Box> boxes;
    std::vector<std::vector<int>> result;
    for (const Polyhedron& polyhedron : polyhedra) {
        Box box = box_of(polyhedron, shared);
        std::vector<int>& earlier = result.emplace_back();
        for (std::size_t i = 0; i < boxes.size(); ++i)
            if (meet(box, boxes[i]))
                earlier.push_back(i);
        Watch::spend(4 * boxes.size());
        boxes.push_back(std::move(box));
    }
    return result;
}

}  // namespace barvinok
