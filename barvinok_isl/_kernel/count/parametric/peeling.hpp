// Shows without a linear program that a system needs no pruning, as most systems from loop nests do not.
//
// A row that alone uses some column can be made to hold or to fail whatever the others say, so it is neither implied
// nor tight, and the others do not depend on it. The same goes for two opposite rows that alone use a column. Such rows
// are peeled off until none is left: from 0 <= j <= i < N go first i < N, then j <= i, then 0 <= j.
#pragma once
#include "linear/system.hpp"

namespace barvinok {

// True only if the system has an integer point, no row is implied by the others, and no inequality is an equality.
// `normalise` has run, and the columns are independent: none is a floor.
bool peels_away(const System& system);

}  // namespace barvinok
