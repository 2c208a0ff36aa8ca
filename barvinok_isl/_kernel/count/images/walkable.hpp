// The integer points of a polytope, seen through their first coordinates, for those who visit them one by one.
#pragma once
#include "fixed/enumeration.hpp"
#include "parametric/reduction.hpp"

namespace barvinok {

class Walkable {
public:
    // Nothing if the polyhedron is unbounded or too long for words. Its atoms count as its first coordinates.
    // The points visited may be fewer than it has, but they have the same first `visible` coordinates.
    static std::optional<Walkable> of(Polyhedron polyhedron, std::size_t visible);

    bool empty() const { return empty_; }
    // The visible coordinates as forms over the points visited, and bounds on them. Precondition: not empty().
    const Rows& forms() const { return walk_ ? walk_->forms() : constants_; }
    const Row& lowest() const { return lowest_; }
    const Row& highest() const { return highest_; }

    double work() const;  // in row evaluations
    Int count(int threads) const;
    void each_run(int threads, const Enumeration::Visitor& visit) const;

private:
    bool empty_ = false;
    std::optional<Enumeration> walk_;  // none for a single point
    Rows constants_;                   // then, with one variable that is 0
    Row lowest_;
    Row highest_;
};

// The polyhedron with its atoms as its first variables.
inline Polyhedron atoms_as_variables(Polyhedron polyhedron) {
    polyhedron.dimension += std::exchange(polyhedron.first_variable, 1) - 1;
    return polyhedron;
}

}  // namespace barvinok
