// A polytope as the tables need it: a box, and bounds on sums of few variables, all in machine words.
#pragma once
#include <optional>

#include "linear/system.hpp"

namespace barvinok {

struct Monomial {
    int variable;
    Word coefficient;
    auto operator<=>(const Monomial&) const = default;
};
using LinearSum = std::vector<Monomial>;  // by increasing variable

// The integers from `low` to `high`.
struct Span {
    Word low = 0;
    Word high = 0;

    bool empty() const { return low > high; }
    Word length() const { return high - low + 1; }
    Span operator+(Span other) const { return {low + other.low, high + other.high}; }
    Span operator&(Span other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
    // The x for which factor * x lies in the span.
    Span divided(Word factor) const {
        if (factor == 1)
            return *this;
        if (factor == -1)
            return {-high, -low};
        if (factor > 0)
            return {ceil_div(low, factor), floor_div(high, factor)};
        return {ceil_div(high, factor), floor_div(low, factor)};
    }
};

struct BoundedSum {
    LinearSum terms;
    Span allowed;
};

struct BoxedSystem {
    // Sums stay below 2^SUM_BITS, which leaves room to add a few of them.
    static constexpr int SUM_BITS = 58;

    std::vector<Word> sizes;       // variable j runs from 0 to sizes[j] > 0
    std::vector<BoundedSum> sums;  // each cuts the box
    bool empty = false;

    Span reach(Monomial term) const {
        const Word end = term.coefficient * sizes[term.variable];
        return {std::min<Word>(end, 0), std::max<Word>(end, 0)};
    }
    Span reach(const LinearSum& terms) const;
    // For each variable, the positions of the sums that have it.
    std::vector<std::vector<int>> sums_of_variables() const;
};

// A system with as many integer points, or nothing if a variable is unbounded or a sum too long for words.
// Bounds are propagated through the rows; linear programs find those that this leaves open.
// Precondition: the rows are a constant and `dimension` coefficients.
std::optional<BoxedSystem> boxed(System system, std::size_t dimension);

struct Bounds {
    std::optional<Int> low;
    std::optional<Int> high;
};

// For each column, bounds that hold at all integer points, as far as passing them from row to row finds any.
std::vector<Bounds> propagated_bounds(const System& system);

}  // namespace barvinok
