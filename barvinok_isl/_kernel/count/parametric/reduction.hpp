// Shrinks a parametric polyhedron without changing its count: no equalities, no variables that the others determine,
// and few redundant rows; then splits it into independent factors (after Verdoolaege and others, 2007).
//
// Equalities are solved over the integers by unimodular changes of the variables. In
//
//     [N] -> { [i, j, q] : 0 <= i < N and i = 3q and 0 <= j < 5 }
//
// i gives way to 3q. Then j and q share no row, and each is an interval: the count is 5 * (floor((N - 1) / 3) + 1).
//
// A factor's rows are primitive, and no two have one direction. A long system may keep redundant rows (see `prune`).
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
