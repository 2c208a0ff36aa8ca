// Shrinks a parametric polyhedron without changing its count: no equalities, no redundant rows, no variables
// that the others determine; then splits it into independent factors.
#pragma once
#include "parametric/cells.hpp"

namespace barvinok {

// Rows of one length: the constant and atoms in the columns before `first_variable`, then the variables.
struct Polyhedron : System {
    std::size_t first_variable = 1;
    std::size_t dimension = 0;
};

struct Factor : Polyhedron {
    std::vector<int> variables;  // its own, among those of the reduced polyhedron
    bool parametric = false;
};

struct Reduced {
    Cell context;        // outside it the polyhedron is empty
    Polyhedron rest;     // the rows that have variables
    Int multiplier = 1;  // the count is multiplier * the product of the lengths * the product of the factors' counts
    Rows lengths;
    std::vector<Factor> factors;
    Rows tracked;  // the forms given, in the columns of `rest`
    bool bounded = true;
};

// Nothing when the polyhedron is found to be empty. A variable that a tracked form depends on is never dropped,
// and while there is one, every variable belongs to a factor.
std::optional<Reduced> reduce(Atoms& atoms, Polyhedron polyhedron, Rows tracked);

}  // namespace barvinok
