// Orders in which to fix the variables of a boxed system. The best is NP-hard to find, so each method prices these
// few guesses and takes the cheapest.
#pragma once
#include "tables/boxed.hpp"

namespace barvinok {

using VariableOrder = std::vector<int>;

// Orders that keep few sums begun and unfinished: as written; sum by sum, disjoint ones first, which walks a
// contingency table by rows or by columns; and always the variable that adds least to the open sums' ranges.
std::vector<VariableOrder> sweeping_orders(const BoxedSystem& system);

// Last comes the variable whose neighbours lack the fewest links among themselves; they are linked, and so on
// (min-fill: Dechter, Constraint Processing, 2003, section 4.1). Neighbours share a sum. The seed breaks ties.
VariableOrder min_fill_order(const BoxedSystem& system, int seed);

// The values that the fixed part of a sum can have and still end in `allowed`.
inline Span open_values(Span allowed, Span whole, Span fixed) {
    return fixed & Span{allowed.low - (whole.high - fixed.high), allowed.high - (whole.low - fixed.low)};
}

}  // namespace barvinok
