// Counting point by point, for polytopes that have few: reduce the basis to the polytope's shape, project
// (Fourier and Motzkin), then lift one coordinate at a time. The last coordinate is counted, not visited.
#pragma once
#include "tableau.hpp"

namespace barvinok {

class Enumeration {
public:
    // The rows are of one length, and bound a non-empty polytope.
    explicit Enumeration(Rows rows);
    // Knuth's estimate, from random descents, of the base-2 logarithm of the row evaluations that count() needs.
    double log2_work() const;
    Int count(int threads) const;

private:
    void project(const Rows& rows);
    template <class T>
    class Lifting;

    int d_;
    bool empty_ = false, words_ = true;
    Row sizes_;               // coordinate k runs within [0, sizes_[k]]
    std::vector<Rows> levels_;  // level k: rows over the first k coordinates that bound the last of them
};

}  // namespace barvinok
