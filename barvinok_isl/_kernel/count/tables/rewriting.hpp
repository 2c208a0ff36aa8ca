// Rows as a person would have written them. isl keeps a system in echelon form, which turns 0 <= z and x + y + z = 9
// into x + y <= 9, and two equations with small coefficients into two with large ones. Tables pay dearly for both.
// Each function here keeps the integer solutions. Precondition: the rows are of one length.
#pragma once
#include "linear/system.hpp"

namespace barvinok {

// The columns in which a row has a variable.
std::vector<int> support(const Row& row);

// Subtracts multiples of the equalities from the other rows, wherever that cancels most of an equality.
void make_sparse(System& system);

// Replaces a few independent equalities by a reduced basis of all the integer equalities that they imply.
// False if they have no integer solution.
bool shorten_equalities(Rows& equalities);

}  // namespace barvinok
