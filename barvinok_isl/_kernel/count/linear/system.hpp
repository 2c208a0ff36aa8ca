// Systems of affine constraints on integer points, and their simplification.
#pragma once
#include "linear/tableau.hpp"

namespace barvinok {

struct System {
    Rows equalities, inequalities;  // = 0 and >= 0

    std::size_t width() const { return widest(equalities, widest(inequalities)); }
    void resize(std::size_t width);
    void include(const System& other);
    Rows as_inequalities() const;
    bool contains(Entries point) const;  // the point starts with a 1, for the constant
    auto operator<=>(const System&) const = default;
};

// What needs no linear programming: equalities in echelon form by their last columns, substituted where that
// coefficient is 1; inequalities tightened, one for each direction. False when that shows the system empty.
bool normalise(System& system);

enum class Pruned { empty, new_equalities, done };
// Finds the inequalities that are equalities, or if there are none drops those implied by the others and by
// `given`. With `integers`, also drops those that cut off rational points only, and looks for an integer point.
Pruned prune(System& system, const Rows& given, bool integers);

// Keeps, of the rows of one direction, the tightest. The rows are tight and of one length; they come out sorted.
void drop_parallel(Rows& rows);
// The position, in such sorted rows, of the one opposite to `row`; or -1.
int find_opposite(const Rows& rows, const Row& row);
// Adds rows to a tableau, and leaves in `rows` only those that are not implied. False when empty.
bool add_irredundant(Tableau& tableau, Rows& rows, bool integers);

}  // namespace barvinok
