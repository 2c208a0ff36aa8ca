// Systems of affine constraints on integer points, and their simplification.
//
// Two stages, the cheap one first. `normalise` looks at rows singly and in opposite pairs: it turns 2x + 2y >= 1 and
// x + y <= 1 into x + y = 1. `prune` asks a Tableau about each row. Both keep the integer points, and neither
// promises the shortest system: whoever takes their result must cope with redundant rows and with empty sets.
#pragma once
#include "linear/tableau.hpp"

namespace barvinok {

struct System {
    Rows equalities;    // = 0
    Rows inequalities;  // >= 0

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
// Without `integers`, a long system whose rows seem independent keeps them all, implied or not.
Pruned prune(System& system, const Rows& given, bool integers);

// Keeps, of the rows of one direction, the tightest. The rows are tight and of one length; they come out sorted.
void drop_parallel(Rows& rows);
// The position, in such sorted rows, of the one opposite to `row`; or -1.
int find_opposite(const Rows& rows, const Row& row);
// Adds rows to a tableau, and leaves in `rows` only those that are not implied. False when empty.
bool add_irredundant(Tableau& tableau, Rows& rows, bool integers);

}  // namespace barvinok
