// Counting by a table of partial sums: the dynamic programme of the knapsack problem, for several rows at once
// (Kellerer, Pferschy and Pisinger, Knapsack Problems, 2004, sections 2.3 and 9.3).
//
// A slack variable makes each row an equation. The variables are fixed one at a time, and a dense table holds, for each
// vector t of the partial sums of the rows that are begun and unfinished, the ways to reach it. For a variable with
// column a and values 0 to n,
//
//     next[t] = table[t] + table[t - a] + ... + table[t - n a],
//
// which is a difference of two running sums along a. So the time is the total size of the tables, whatever n is.
// For three digits that add up to 2, the tables over t = 0, 1, 2 are (1 1 1) and (1 2 3), and then (6) at t = 2.
#pragma once
#include "tables/orders.hpp"

namespace barvinok {

class PartialSums {
public:
    explicit PartialSums(const BoxedSystem& system);

    // The machine words that count() writes, and the bytes that it holds at once. Either may be infinite.
    double work() const { return work_; }
    double bytes() const { return bytes_; }
    // Precondition: bytes() can be had.
    Int count(int threads) const;

private:
    // The variables in `order`, each slack right after the last other variable of its row.
    VariableOrder with_slacks(const VariableOrder& order, std::size_t first_slack) const;
    void consider(VariableOrder order);
    template <class Step>
    void each_step(const VariableOrder& order, Step step) const;

    BoxedSystem system_;  // of equations
    std::vector<std::vector<std::pair<int, Word>>> columns_;
    VariableOrder order_;
    double work_;
    double bytes_;
};

}  // namespace barvinok
